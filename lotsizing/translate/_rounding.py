"""A solver's floats as releases of finite decimals.

Running sums are rounded down, from the customers up. So misses never add up, no echelon is asked for more than the
solver gave it, and each supplier makes up for what its customers no longer take.
"""

import math

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.counting import EXACT_DECIMALS, count_down, count_up, precision_of
from lotsizing.model import ModelArrays
from lotsizing.solver import Problem, in_whole_counts, levels, loads_of, owners, stock_of

_MOST_OWED = 5
"""Counts. An echelon may fall this far behind rather than have a release rounded up against a limit."""
_MOST_DECIMALS = 12
_STOCK_MISS, _LOAD_MISS = 0.99e-5, 0.99e-6
"""Just within what a plan is allowed: in a stock, and as a share of a load."""


def rounded(problem: Problem, arrays: ModelArrays, plan: Floats) -> Floats:
    """`plan` in the decimals of the data where goods only move, and else in six, or in the fewest that keep its limits.

    Six can be too few: where a unit takes 250 of a part that cannot be stored, a millionth of it leaves 0.00025.
    """
    stores, routes, *_ = problem
    total = arrays.volume + float(plan.sum(axis=1).max())
    if arrays.is_flow:
        tables = routes.costs, stores.costs, stores.backlog_costs
        decimals, exact = arrays.precision(
            *(step for costs in tables for step in (costs.start, costs.size)), total=arrays.volume + total
        )
        # A limit on a sum of shortages may leave quantities between those of the data.
        if stores.leeway and exact and np.abs(plan - plan.round(decimals)).max() > _STOCK_MISS / 10:
            decimals = max(decimals, precision_of(np.array([math.pi]), 10 * total, rounded=EXACT_DECIMALS).decimals)
        elif stores.leeway and exact:
            return plan.round(decimals) + 0.0
        return in_whole_counts(problem, plan, decimals) if exact else _in_decimals(problem, plan, decimals)
    most = precision_of(np.array([math.pi]), 10 * total, rounded=_MOST_DECIMALS).decimals
    if most < EXACT_DECIMALS:
        return _in_decimals(problem, plan, most)
    for decimals in range(EXACT_DECIMALS, most + 1):
        if _keeps_limits(problem, result := _in_decimals(problem, plan, decimals)):
            return result
    return plan.round(_MOST_DECIMALS) + 0.0


def _keeps_limits(problem: Problem, plan: Floats) -> bool:
    stock, loads = stock_of(problem, plan), loads_of(problem, plan)
    overloaded = loads - problem.resources.capacity > _LOAD_MISS * np.maximum(loads, 1.0)
    missed = np.abs(stock - np.clip(stock, problem.stores.least, problem.stores.most)) > _STOCK_MISS
    return not (overloaded.any() or missed.any())


def _in_decimals(problem: Problem, plan: Floats, decimals: int) -> Floats:
    stores, routes, inputs, *_ = problem
    scale, user, (full, at_break) = 10.0**decimals, owners(inputs.first), _on_edges(problem, plan)
    result = plan.round(decimals) + 0.0
    # What each echelon must have received by each period, for the solver's stock within its limits.
    gains = (stores.supply - stores.demand).cumsum(axis=1)
    wanted = np.clip(stock_of(problem, plan), stores.least, stores.most) - gains
    for echelons, ways, taken in reversed(list(levels(problem))):
        come = np.zeros(wanted[echelons].shape)
        for route in range(ways.start, ways.stop):
            lead = routes.lead[route]
            come[routes.target[route] - echelons.start, lead:] += result[route, : problem.periods - lead]
        uneven = np.abs(come.cumsum(axis=1) - wanted[echelons]).max(axis=1) * scale > 0.01
        endless = (np.abs(result[ways] - plan[ways]) * scale > 0.01).any(axis=1)
        uneven[routes.target[ways][endless] - echelons.start] = True
        for echelon in (np.flatnonzero(uneven) + echelons.start).tolist():
            _follow(problem, echelon, wanted[echelon], (plan, full, at_break), result, decimals)
        np.add.at(wanted, inputs.echelon[taken], inputs.ratio[taken, None] * result[user[taken]].cumsum(axis=1))
    return result


def _follow(
    problem: Problem, echelon: int, wanted: Floats, given: tuple[Floats, Bools, Bools], out: Floats, decimals: int
) -> None:
    """Choose the releases into `echelon` so that their running sum keeps just under what is `wanted`."""
    routes, (plan, full, at_break), scale = problem.routes, given, 10.0**decimals
    ways = range(problem.stores.first[echelon], problem.stores.first[echelon + 1])
    orders = sorted(
        (period + routes.lead[way], way, period) for way in ways for period in np.flatnonzero(plan[way]).tolist()
    )
    planned = np.zeros(problem.periods)
    for arrival, way, period in orders:
        planned[arrival] += plan[way, period]
    # In counts: how far the running sum should be ahead of the solver's after each order, and how far it must be, since
    # a later order that cannot grow does not make up for anything.
    drift, following, carried = (wanted - planned.cumsum()) * scale, problem.periods, -math.inf
    steps = []
    for arrival, way, period in reversed(orders):
        own, should = plan[way, period] * scale, drift[arrival : max(following, arrival + 1)].max()
        least, most = _same_terms(problem, way, period, plan[way, period])
        must = max(should - _MOST_OWED, carried)
        steps.append((way, period, should, must, least, most))
        room = 0.0 if routes.multiple[way] or full[way, period] else max(count_down(most, decimals) - own, 0.0)
        following, carried = arrival, must - room
    ahead = 0.0
    for way, period, should, must, least, most in reversed(steps):
        own = plan[way, period] * scale
        if not routes.multiple[way]:
            more = min(should - ahead, 0.0) if full[way, period] else should - ahead
            count = max(math.floor(own + more + 0.01), math.ceil(own - 0.01) * int(at_break[way, period]))
            count = min(max(count, count_down(least, decimals)), count_down(most, decimals))
            out[way, period] = max(count, min(math.ceil(own + must - ahead), count_up(most, decimals))) / scale
        ahead += out[way, period] * scale - own


def _same_terms(problem: Problem, way: int, period: int, quantity: float) -> tuple[Floats, Floats]:
    """The range within which a release keeps its limits, its price breaks and its batches."""
    routes, near = problem.routes, 1e-7 + 1e-12 * quantity
    starts = routes.costs.start[routes.costs.first[way] : routes.costs.first[way + 1], period]
    reached = starts[starts <= quantity + near].max() if routes.costs.drop[way, period] else 0.0
    most, size = routes.upper[way, period], routes.costs.size[way]
    most = min(most, size * math.ceil((quantity - near) / size)) if size else most
    least = max(routes.lower[way, period], routes.min_lot[way, period], reached)
    return np.asarray(least), np.asarray(min(most, 2 * quantity + 1))


def _on_edges(problem: Problem, plan: Floats) -> tuple[Bools, Bools]:
    """The releases that load a resource to its capacity or to whole batches; and the others, just to a break."""
    loads, (capacity, _, costs, _) = loads_of(problem, plan), problem.resources
    batches = loads / np.where(costs.size > 0, costs.size, np.nan)[:, None]
    tight = (loads > capacity * (1 - 1e-4)) | (np.abs(batches - np.rint(batches)) < 1e-4 * batches)
    owner, reached = owners(costs.first), np.zeros(loads.shape, dtype=bool)
    np.logical_or.at(
        reached, owner, (np.abs(loads[owner] - costs.start) < 1e-6 * costs.start) & (costs.drop[owner] > 0)
    )
    full, at_break = np.zeros((2, *plan.shape), dtype=bool)
    for releases, resources in ((full, tight), (at_break, reached)):
        np.logical_or.at(releases, owners(problem.uses.first), resources[problem.uses.resource])
    return full, at_break & ~full
