"""A problem's bound from start to end: its market built, climbed and branched on, and the patterns that come of it."""

import math
from collections.abc import Generator
from functools import partial

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._network._best import Best, Steps
from lotsizing.solver._network._bound._ascent import SECONDS_A_SLOT, Ascent, timed_stages
from lotsizing.solver._network._bound._branching import Branching, Choice
from lotsizing.solver._network._bound._catalogue import Catalogue
from lotsizing.solver._network._bound._changes import discounted
from lotsizing.solver._network._bound._choices import cheapest
from lotsizing.solver._network._bound._commodities import market_of
from lotsizing.solver._network._bound._market import NEVER, Market
from lotsizing.solver._network._bound._relaxation import relaxation_of
from lotsizing.solver._network._bound._sharpening import sharpened
from lotsizing.solver._network._bound._verdict import verdict_of
from lotsizing.solver._network._leeway import relaxed
from lotsizing.solver._network._needs import cycles
from lotsizing.solver._network._problem import BELOW, CUT, OVER

_WITHOUT_ROWS, _WITH_ROWS = (0.5, 0.0005, 150), (0.5, 0.0003, 500)
"""The first and last temperature, and the steps."""
_VERDICTS = 6
_SECONDS_TO_START = 7e-6
"""For each release: what it takes to come to any bound, during which the clock is hardly looked at."""
_BRANCHING_STEP, _STEPS_A_NODE = 0.02, 200
"""The work between two pauses of branching, and about the steps of ascent in a node's two branches."""
_MOST_FAR = 2e-4
"""Windows are widened if far slots supply more than this share."""
_FIRST_RATE, _RATE_FACTOR, _FINEST_STEP = 1.0, 3.0, 0.2
"""The search for the best rate of `relaxed`: its start, a whole step, and the share of one at which it ends."""


def bound_by_commodities(best: Best, _: np.random.Generator) -> Steps:
    """Climb as far as that goes, and then branch. On a tree or bill without limits and rules, that is a proof."""
    if not best.problem.stores.leeway:
        yield from _bound(best, branches=not best.problem.machines)
    elif not best.problem.routes.promised.any() and not best.problem.stores.leeway.price[[CUT, OVER, BELOW]].any():
        yield from _bound_within_leeway(best)


def _bound_within_leeway(best: Best) -> Steps:
    """The bound is concave in the price of lateness. So that price goes the way that gains, by ever smaller steps."""
    bounds, power, step = dict[float, float](), 0.0, 1.0
    while step > _FINEST_STEP and power not in bounds:
        problem, offset = relaxed(best.problem, _FIRST_RATE * _RATE_FACTOR**power)
        own, before = Best(problem, best.budget), 0.0
        for upcoming in _bound(own, branches=False):
            best.work, before = best.work + own.work - before, own.work
            if own.openness.size:
                best.relaxed_to(own.bound + offset, own.prices, own.openness)
            yield upcoming
        bounds[power] = own.bound + offset
        peak = max(bounds, key=bounds.__getitem__)
        step /= 2 if {peak - step, peak + step} <= bounds.keys() else 1
        power = power if not offset else peak - step if peak + step in bounds else peak + step


def _bound(best: Best, *, branches: bool) -> Steps:
    yield _SECONDS_TO_START * best.problem.size
    cycle, width = cycles(best.problem, best.needs), 1.0
    usual_lots = (cycle * best.needs.typical)[best.problem.routes.target]
    best.work += _SECONDS_TO_START * best.problem.size
    # A deep bill has too many paths for a commodity each. Its echelons are then bounded apart.
    for apart, width in ((False, 1.0), (True, 1.0), (True, 0.2)):
        catalogue = Catalogue(relaxation_of(best.problem, usual_lots, apart=apart), apart=apart)
        if market := market_of(catalogue, cycle, width):
            break
    while market:
        market = yield from _climb(best, catalogue, market)
        is_exact = best.problem.is_plain and not (apart or market.terms.row.size)
        is_narrow = catalogue.far_share(market, cheapest(market, market.duals.share)[1]) > _MOST_FAR
        if not (is_narrow and (wider := _widened(catalogue, cycle, width := 2 * width, market))):
            yield from _branch(best, catalogue, market, is_exact) if branches else ()
            # Where the relaxation is exact, only far slots can have kept the bound from the plan.
            wider = _widened(catalogue, cycle, width := 4 * width, market) if is_exact and not best.done else None
        market = wider


def _widened(catalogue: Catalogue, cycle: Floats, width: float, market: Market) -> Market | None:
    wider = market_of(catalogue, cycle, width)
    return wider if wider and len(wider.trees.source) > len(market.trees.source) else None


def _climb(best: Best, catalogue: Catalogue, market: Market) -> Generator[float, None, Market]:
    ascent, runs = Ascent(market), timed_stages(best, market, _WITH_ROWS if market.terms.row.size else _WITHOUT_ROWS)
    for left, temperatures in zip(reversed(range(len(runs))), runs, strict=True):
        best.work += SECONDS_A_SLOT * market.size * len(temperatures)
        ascent.climb(market, temperatures)
        if changes := catalogue.relaxation.changes:
            market = discounted(market, changes)
        if best.done or not left % math.ceil(len(runs) / _VERDICTS):
            market = catalogue.repriced(market)
            openness = catalogue.by_route(market, market.duals.openness)
            best.relaxed_to(verdict_of(market).bound, catalogue.resource_prices(market), openness)
        if not left:
            best.rounding = partial(sharpened, catalogue, market._replace(duals=market.duals.copy()))
        yield 0.0
    return market


def _branch(best: Best, catalogue: Catalogue, market: Market, is_exact: bool) -> Steps:
    slack = 0.8 * best.budget.gap * best.bound / (float(market.trees.heat.sum()) or 1.0)
    branching = Branching(catalogue, market._replace(duals=market.duals.copy()), best.own_bound, best.cutoff, slack)
    while not branching.done:
        yield SECONDS_A_SLOT * market.size * _STEPS_A_NODE * bool(market.terms.row.size)
        branching.cutoff, choice, work = min(branching.cutoff, best.cutoff), branching.choice, branching.work
        try:
            branching.run(best.budget, _BRANCHING_STEP)
        finally:
            best.raise_bound(branching.bound)
            best.work += branching.work - work
        if branching.choice is not choice:
            best.offer(plan := _plan_of(catalogue, market, branching.choice) + best.problem.routes.lower)
            best.hint = best.hint if is_exact else plan
        if market.terms.row.size and (node := branching.most_promising):
            best.rounding = partial(sharpened, catalogue, node._replace(duals=node.duals.copy()))


def _plan_of(catalogue: Catalogue, market: Market, choice: Choice) -> Floats:
    barred = ~market.sources.is_open & ~np.isin(market.sources.origin, choice.opened)
    return catalogue.by_route(market, cheapest(market, np.where(barred, NEVER, 0.0)[market.trees.source])[1])
