"""Raising the bound: an accelerated, projected gradient ascent on its smoothed form, while the smoothing cools.

A slot's share rises by its probability, and falls by its source's openness, each times its commodity's temperature. One
step of Newton's method sets the openness so that the shares add up to the setup. A row's rate rises with what the row
is exceeded by. Each step first repeats most of the last one.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._kernels import kernel, subroutine
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._bound._lanes import Lanes, give_back, lanes_of
from lotsizing.solver._network._bound._market import Market, Sources, Terms
from lotsizing.solver._network._bound._picking import Scratch, Step, Trade, pick, scratch_for
from lotsizing.solver._network._costs import owners
from lotsizing.solver._vectors import aligned

_MOMENTUM = 0.98
SECONDS_A_SLOT = 3.5e-9
"""What one step takes, roughly."""
_LEEWAY, _FEWEST_STEPS = 1.5, 12
_SLOTS_AT_A_TIME, _STEPS_AT_A_TIME = 30_000_000, 50


class Pace(NamedTuple):
    """The memory of an ascent.

    Attributes
    ----------
    rate, excess
        Each row's rate one step ago, and what it is exceeded by.
    setup, bias
        Each source's setup with the rows' rates, and what `sharpening` has added to it.
    source
        Of each term.
    """

    rate: Floats
    excess: Floats
    setup: Floats
    bias: Floats
    source: Ints


def stages(market: Market, temperatures: Floats) -> list[Floats]:
    """`temperatures` in runs that are short enough to keep the time, and the far sources' prices, between them."""
    steps = min(_SLOTS_AT_A_TIME / market.size, _STEPS_AT_A_TIME if market.terms.row.size else math.inf)
    return np.array_split(temperatures, math.ceil(len(temperatures) / max(steps, 2)))


def timed_stages(best: Best, market: Market, cooling: tuple[float, float, int]) -> list[Floats]:
    """A cooling that is broken off gives a poor bound. So one that the time limit would end takes fewer steps."""
    (first, last, steps), each = cooling, SECONDS_A_SLOT * market.size
    if _LEEWAY * each * steps > (seconds := best.budget.remaining) / 2:
        steps = max(min(int(seconds / 3 / each / _LEEWAY), steps), _FEWEST_STEPS)
    return stages(market, np.geomspace(first, last, steps))


class Ascent:
    """Changes the duals of a market in place."""

    def __init__(self, market: Market) -> None:
        _, rate, openness = market.duals
        self._lanes, self._last = lanes_of(market), 0.0
        self._work = scratch_for(self._lanes)
        self._trade = Trade(np.zeros(len(openness)), openness, np.zeros(len(openness)), aligned(len(openness), 2))
        self._pace = Pace(
            rate.copy(),
            np.zeros(len(rate)),
            np.zeros(len(openness)),
            np.zeros(len(openness)),
            owners(market.sources.first_term),
        )

    def climb(self, market: Market, temperatures: Floats, sharpening: float = 0.0) -> None:
        """Take a step at each of `temperatures`.

        With `sharpening`, each step makes the sources that are mostly open cheaper by that share, and the others
        dearer. That leads to a pattern of whole setups, and not to a better bound.
        """
        # Steps shrink with the temperature, and so must what is repeated of them.
        momentum = float(_MOMENTUM * (temperatures[-1] / temperatures[0]) ** (1 / max(len(temperatures) - 1, 1)))
        step = Step(0.0, self._last, momentum, bool(market.duals.rate.size))
        state = self._lanes, self._trade, self._work, self._pace
        _climb(market.sources, market.terms, market.duals.rate, *state, step, temperatures, sharpening)
        self._last = float(temperatures[-1])
        give_back(self._lanes, market.trees, market.duals, self._last)


@kernel
def _climb(
    sources: Sources,
    terms: Terms,
    rate: Floats,
    lanes: Lanes,
    trade: Trade,
    work: Scratch,
    pace: Pace,
    step: Step,
    temperatures: Floats,
    sharpening: float,
) -> None:
    last = step.last
    for temperature in temperatures:
        _charge_rows(sources, terms, rate, trade, pace, step.momentum)
        pick(lanes, trade, work, Step(temperature, last, step.momentum, step.counting))
        _open(sources, trade, pace, temperature, sharpening)
        _move_rates(terms, rate, trade, pace, temperature)
        last = temperature


@subroutine
def _charge_rows(sources: Sources, terms: Terms, rate: Floats, trade: Trade, pace: Pace, momentum: float) -> None:
    for row in range(len(rate)):
        now = rate[row]
        rate[row], pace.rate[row] = now + momentum * (now - pace.rate[row]), now
    for source in range(len(trade.price)):
        trade.price[source], pace.setup[source] = sources.price[source], sources.setup[source] + pace.bias[source]
    for source in range(len(trade.price)):
        trade.supplied[source] = trade.shares[source, 0] = trade.shares[source, 1] = 0.0
    for term in range(len(terms.row)):
        source, charged = pace.source[term], rate[terms.row[term]]
        trade.price[source] += charged * terms.per_unit[term]
        pace.setup[source] += charged * terms.per_setup[term]


@subroutine
def _open(sources: Sources, trade: Trade, pace: Pace, temperature: float, sharpening: float) -> None:
    """Move each source's openness y towards where ``Σ max(share - weight * y, 0)`` is its setup."""
    for source in range(len(trade.price)):
        over, soft = trade.shares[source, 0] - pace.setup[source], temperature * sources.softness[source]
        openness = (0.5 if soft else trade.openness[source]) + over / max(trade.shares[source, 1] + soft, 1e-100)
        trade.openness[source] = min(max(openness, 1.0 if sources.is_open[source] else 0.0), 1.0)
    for source in range(len(trade.price) if sharpening else 0):
        openness = trade.openness[source]
        change = sharpening * (0.5 - openness) * abs(pace.setup[source] - pace.bias[source])
        pace.bias[source] += change if openness > 0.02 else 0.0


@subroutine
def _move_rates(terms: Terms, rate: Floats, trade: Trade, pace: Pace, temperature: float) -> None:
    for row in range(len(rate)):
        pace.excess[row] = -terms.limit[row]
    for term in range(len(terms.row)):
        source = pace.source[term]
        used = terms.per_unit[term] * trade.supplied[source] + terms.per_setup[term] * trade.openness[source]
        pace.excess[terms.row[term]] += used
    for row in range(len(rate)):
        most = terms.most[row] - (rate[terms.within[row]] if terms.within[row] >= 0 else 0.0)
        rate[row] = max(min(rate[row] + temperature * terms.step[row] * pace.excess[row], most), 0.0)
