"""The ways to a plan that anneal. They differ in where they start, and in how long they take."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._plans._annealing import Annealer
from lotsizing.solver._network._plans._windows import settled
from lotsizing.solver._network._problem import cost_of

_FIRST_SWEEPS, _BRIEF_SWEEPS = 1.0, 3.0
"""In the first cooling, and in a brief one."""
_LONGER, _LONGER_WITH_CHANGEOVERS = 2.5, 5.0
"""Each cooling afresh takes this many times the last. A whole family takes long to agree on its periods."""
_FAMILY_TEMPERATURE = 0.45
"""The least from which such a cooling starts. A family's move is the size of several lots', and freezes earlier."""
_REHEATING = (0.05, 0.2)
"""The range of a reheating's work, unless a brief cooling takes more."""
_LEEWAY = 0.3
"""A reheating goes on from the last plan that came within this share of the gap of the best."""
_START_SWEEPS, _START_WORK, _START_TEMPERATURE = 40.0, 0.15, 0.04
"""The cooling of a start: its sweeps unless those are more than this work, and a heat that leaves most lots alone."""


def first_drafts(best: Best) -> Iterator[Floats]:
    """MRP runs with economic lots and with lot for lot, each also cut to what is there; and releasing nothing.

    Before those comes any hint: with its own quantities, and with lots that are sized anew for its periods.
    """
    annealer, has_failed = Annealer(best, np.random.default_rng(0)), True
    for mend in (annealer.start_from_hint, lambda hint: annealer.start_from_pattern(hint > 0)):
        if best.hint is not None:
            yield (plan := mend(best.hint))
            if cost_of(best.problem, plan) == math.inf:
                yield annealer.cut(plan)
    for responds in (True, False):
        yield (plan := annealer.start_from_pattern(responds=responds))
        if has_failed := cost_of(best.problem, plan) == math.inf:
            yield annealer.cut(plan)
    if has_failed:
        yield annealer.cut(best.problem.routes.lower)


def first_plan(best: Best) -> None:
    for _ in first_drafts(best):
        pass


def cool_start(best: Best, start: Floats) -> None:
    """Mend an earlier plan by a brief and mild cooling. The ways would come to that late, and with too much heat."""
    annealer = Annealer(best, np.random.default_rng(0))
    (annealer.start_from_plan if cost_of(best.problem, start) < math.inf else annealer.start_from_hint)(start)
    work = max(min(_START_SWEEPS * annealer.sweep, _START_WORK), _BRIEF_SWEEPS * annealer.sweep)
    for _ in annealer.cooling(work, _START_TEMPERATURE, 0.2):
        best.report()


def cool_afresh(best: Best, random: np.random.Generator) -> Steps:
    """Cool from the rounded bound, ever longer. A long cooling finds what no number of short ones does."""
    annealer = Annealer(best, random)
    work = _FIRST_SWEEPS * annealer.sweep * random.uniform(1, _LONGER)
    while True:
        rounding = best.rounding
        annealer.start_from_pattern(rounding and rounding(best, random), responds=not rounding)
        temperature = max(2 * _temperature(best, random), _FAMILY_TEMPERATURE * bool(best.problem.machines))
        for upcoming in _finished(best, annealer.cooling(work, temperature, 0.1), random):
            yield upcoming
            # Without lot rules the bound's pattern is nearly a plan, and worth starting again for.
            if best.rounding and not rounding and best.problem.is_plain:
                break
        else:
            work *= _LONGER_WITH_CHANGEOVERS if best.problem.machines else _LONGER


def reheat(best: Best, random: np.random.Generator) -> Steps:
    """Cool briefly from the best plan, or from one that came near it."""
    while best.plan is None:
        yield WAITING
    annealer, strayed, its_cost = Annealer(best, random), best.plan, best.cost
    while True:
        annealer.start_from_plan(strayed if _is_near(best, its_cost) else best.plan)
        work = max(random.uniform(*_REHEATING), _BRIEF_SWEEPS * annealer.sweep)
        cooling = annealer.cooling(work, _temperature(best, random), random.choice([0.2, 0.2, 0.6]))
        plan, cost = yield from _finished(best, cooling, random)
        if _is_near(best, cost):
            strayed, its_cost = plan, cost


def mend_hints(best: Best, random: np.random.Generator) -> Steps:
    """Make a plan of each hint, and cool it briefly."""
    annealer, mended = None, None
    while True:
        while best.hint is None or best.hint is mended:
            yield WAITING
        annealer, mended = annealer or Annealer(best, random), best.hint
        annealer.start_from_hint(mended)
        cooling = annealer.cooling(_BRIEF_SWEEPS * annealer.sweep, _temperature(best, random) / 2, 0.2)
        yield from _finished(best, cooling, random)
        mended = best.hint if best.plan is None else mended


def _finished(
    best: Best, cooling: Generator[float, None, Floats], random: np.random.Generator
) -> Generator[float, None, tuple[Floats, float]]:
    """A cooling's last plan with its quantities settled, and its cost. While there is no plan, it is a hint."""
    plan = yield from cooling
    if not (best.problem.is_plain or best.done):
        yield 0.0
        plan = settled(best, plan, random)
    cost = best.offer(plan)
    best.hint = plan if best.plan is None else best.hint
    yield 0.0
    return plan, cost


def _is_near(best: Best, cost: float) -> bool:
    return cost < best.cost * (1 + _LEEWAY * min(best.gap, 1.0))


def _temperature(best: Best, random: np.random.Generator) -> float:
    """The nearer the plan is to the bound, the less of it there is to undo by heat."""
    return float(np.interp(best.gap, [0, 0.003, 0.3], [0, 0.06, 0.2]) * 2.5 ** random.uniform(-1, 1))
