"""A problem's leeway: how much of it no plan can do without, and the same problem with less of it or none.

A shortage is *pinned* when a plan's own, echelon by echelon and period by period, becomes an ordinary limit.
"""

import copy
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._network._machines import Machine
from lotsizing.solver._network._needs import attainable, cycles, needs_of
from lotsizing.solver._network._problem import (
    BELOW,
    CUT,
    KINDS,
    LATE,
    OVER,
    UNSERVED,
    Leeway,
    Problem,
    arrivals,
    draws,
    owed_of,
    shortages_of,
    stock_of,
    summed,
)

_UNPRICED = [CUT, OVER, LATE, BELOW]
_MILD = 0.3
"""The urgency of the kinds that come after the one that is being made least."""


def unavoidable(problem: Problem) -> Floats:
    """Kinds × echelons × periods: what is short even if each echelon had all parts and hours to itself."""
    (stores, routes, *_), leeway, most = problem, _leeway(problem), attainable(problem, problem.routes.upper)
    used, found = stores.demand.cumsum(axis=1), np.zeros((len(KINDS), *stores.demand.shape))
    highest = most.come - used - needs_of(problem).drawn
    lowest = (stores.supply + arrivals(problem, routes.lower)).cumsum(axis=1) - used - draws(problem, most.so_far)
    owed = owed_of(stores, highest)
    found[CUT] = summed((routes.promised - most.released).clip(0), routes.target, len(used))
    found[OVER], found[LATE], found[UNSERVED] = lowest - leeway.roof, owed * leeway.is_late, owed * ~leeway.is_late
    found[BELOW] = (stores.target - highest) * leeway.is_below
    return found.clip(0)


def pinned(problem: Problem, plan: Floats, kind: int, where: Bools | bool = True) -> Problem:
    """No more of that `kind` of shortage than `plan` has is allowed, at the echelons `where` that holds."""
    (stores, routes, *_), leeway, stock = problem, _leeway(problem), stock_of(problem, plan)
    rows, short = np.broadcast_to(where, len(stock))[:, None], shortages_of(problem, plan)[kind]
    if kind == CUT:
        is_firm = (routes.promised > 0) & rows[routes.target]
        lower, upper = (np.where(is_firm, plan, limit) for limit in (routes.lower, routes.upper))
        routes = routes._replace(lower=lower, upper=upper, promised=routes.promised * ~is_firm)
    elif kind == OVER:
        stores = stores._replace(most=np.minimum(stores.most, np.where(rows, leeway.roof + short, np.inf)))
        leeway = leeway._replace(roof=np.where(rows, np.inf, leeway.roof))
    elif kind == BELOW:
        cells = leeway.is_below & rows
        least = np.where(cells, np.maximum(stores.least, _clean(stores.target - short)), stores.least)
        stores = stores._replace(least=least, target=stores.target * ~cells)
        leeway = leeway._replace(is_below=leeway.is_below & ~cells)
    else:
        # Demand that waits is simply due later.
        cells = (leeway.is_late == (kind == LATE)) & rows & (stores.least < 0)
        owed = _clean(owed_of(stores, stock)) * cells * (short > 0)
        demand, least = _clean(stores.demand - np.diff(owed, axis=1, prepend=0.0)), stores.least * 1.0
        least[cells] = 0.0
        stores = stores._replace(
            supply=stores.supply - demand.clip(max=0),
            demand=demand.clip(0),
            least=least,
            target=stores.target + owed * (stores.target > 0),
            due=stores.due * (least < 0).any(axis=1, keepdims=True),
        )
        leeway = leeway._replace(is_late=leeway.is_late & ~(rows & (kind == LATE)))
        is_lost = (leeway.is_lost & (kind == UNSERVED))[:, None] & rows[routes.target]
        routes = routes._replace(upper=np.where(is_lost, plan, routes.upper))
    return problem._replace(stores=stores._replace(leeway=leeway), routes=routes)


def has_leeway(problem: Problem) -> Bools:
    """For each kind, whether a plan could have any of it."""
    (stores, routes, *_), leeway = problem, _leeway(problem)
    may_owe, may_lose = stores.least < 0, routes.upper[leeway.is_lost].any()
    found = routes.promised, leeway.roof < np.inf, may_owe & leeway.is_late, (may_owe & ~leeway.is_late) | may_lose
    return np.array([each.any() for each in (*found, leeway.is_below)])


def limited(problem: Problem, plan: Floats, kinds: Sequence[int]) -> Problem:
    """The problem whose plans have in all no more of these `kinds` than `plan` has."""
    most = np.where(has_leeway(problem) & np.isin(KINDS, kinds), shortages_of(problem, plan).sum(axis=(1, 2)), np.inf)
    return _with(problem, _leeway(problem)._replace(most=most))


def as_short_as(problem: Problem, plan: Floats) -> Problem:
    """The same for all kinds that have no price. If all is pinned, it is an ordinary problem."""
    if problem.stores.leeway is None or not has_leeway(problem)[_UNPRICED].any():
        return _with(problem, None)
    return limited(problem, plan, _UNPRICED)


def least_of(problem: Problem, kind: int, urgency: float) -> Problem:
    """The problem of making one `kind` least, in which nothing else costs anything.

    At an `urgency` of 1, being short of all that a period needs costs about as much as a period of the real plan.
    """
    (stores, routes, _, _, resources), leeway = problem, _leeway(problem)
    machines = tuple(machine._replace(cost=0 * machine.cost) for machine in problem.machines)
    leeway = leeway._replace(price=_unit_prices(problem) * urgency * np.equal(KINDS, kind))
    leeway = leeway._replace(is_below=leeway.is_below & (kind == BELOW))
    stores = stores._replace(
        costs=stores.costs.free(),
        backlog_costs=stores.backlog_costs.free(),
        target=stores.target * leeway.is_below,
        below_price=0 * stores.below_price,
    )
    return problem._replace(
        stores=stores._replace(leeway=leeway),
        routes=routes._replace(costs=routes.costs.free()),
        resources=resources._replace(costs=resources.costs.free(), machines=machines),
    )


def guide_of(problem: Problem, plan: Floats, kind: int = len(KINDS), urgency: float = 1.0) -> Problem:
    """An ordinary problem for moves to work on. What is limited is pinned to `plan`, and the rest has a price."""
    if problem.stores.leeway is None:
        return problem
    is_limited = (problem.stores.leeway.most < np.inf) | np.equal(KINDS, CUT)
    price = _unit_prices(problem) * np.where(np.equal(KINDS, kind), urgency, _MILD) * np.greater_equal(KINDS, kind)
    for limited in np.flatnonzero(is_limited).tolist():
        problem = pinned(problem, plan, limited)
    stores = problem.stores._replace(most=np.minimum(problem.stores.most, _leeway(problem).roof))
    # Overtime is no reason to be short.
    resources = problem.resources._replace(costs=problem.resources.costs.free()) if price.any() else problem.resources
    return _priced(problem._replace(stores=stores, resources=resources), price)


def until(problem: Problem, count: int) -> Problem:
    """The first periods, with only the releases that arrive in them. No plan is short by less in all than in these."""

    def cut(part: Any) -> Any:
        if isinstance(part, Machine):
            return part._replace(runs=cut(part.runs), is_short_cut=np.zeros_like(part.is_short_cut))
        if isinstance(part, tuple):
            return getattr(part, "_make", tuple)(map(cut, part))
        return part[:, :count].copy() if np.ndim(part) == 2 else copy.copy(part)

    stores, routes, _, _, resources = early = cut(problem)
    for limit in (routes.lower, routes.upper, routes.promised):
        limit[np.arange(count) + routes.lead[:, None] >= count] = 0.0
    # Those that are left out might have emptied a full store, made up a resource's minimum, or been a short cut.
    stores.most[:], stores.leeway.roof[:] = np.inf, np.inf
    resources.costs.start[resources.costs.first[:-1]] = 0.0
    return cast(Problem, early)


def relaxed(problem: Problem, rate: float) -> tuple[Problem, float]:
    """An ordinary problem, and what to add to its cost for a bound. Limits on lateness become a price, by a `rate`."""
    leeway = _leeway(problem)
    is_limited = (leeway.most < np.inf) & np.isin(KINDS, (LATE, UNSERVED))
    price = rate * _unit_prices(problem) * is_limited
    return _priced(problem, leeway.price + price), -float(price[is_limited] @ leeway.most[is_limited])


def _priced(problem: Problem, price: Floats) -> Problem:
    (stores, routes, *_), leeway = problem, _leeway(problem)
    stores = stores._replace(
        backlog_costs=stores.backlog_costs.plus(np.where(leeway.is_late, price[LATE], price[UNSERVED])),
        below_price=stores.below_price + price[BELOW] * leeway.is_below,
        leeway=None,
    )
    costs = routes.costs.plus(price[UNSERVED] * leeway.is_lost[:, None])
    return problem._replace(stores=stores, routes=routes._replace(costs=costs))


def _unit_prices(problem: Problem) -> Floats:
    """For each kind: a period's cost of a plan, over all that is needed in a period where it may be short."""
    (stores, routes, *_), leeway, needs = problem, _leeway(problem), needs_of(problem)
    cycle, own = cycles(problem, needs), np.minimum(stores.first[:-1], len(routes.target) - 1)
    rate = stores.costs.least_slope.mean(axis=1) * cycle / 2 + routes.costs.least_slope[own].mean(axis=1)
    cost = float((routes.costs.setup[own].mean(axis=1) / cycle + rate * needs.typical).sum()) or 1.0
    needed = np.full(len(KINDS), needs.typical.sum())
    needed[[LATE, UNSERVED]] = stores.demand.mean(axis=1).sum() or needed[LATE]
    needed[BELOW] = needs.typical[leeway.is_below.any(axis=1)].sum() or needed[BELOW]
    return np.asarray(cost / needed)


def _leeway(problem: Problem) -> Leeway:
    assert problem.stores.leeway
    return problem.stores.leeway


def _with(problem: Problem, leeway: Leeway | None) -> Problem:
    return problem._replace(stores=problem.stores._replace(leeway=leeway))


def _clean(values: Floats) -> Floats:
    """Without the noise of float sums, where the values have few decimals."""
    return np.where(np.abs(values - values.round(7)) < 1e-10 + 1e-14 * np.abs(values), values.round(7), values) + 0.0
