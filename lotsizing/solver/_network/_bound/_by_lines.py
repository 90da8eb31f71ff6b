"""A bound from the grid engine, for a network that is only lines once its resources are paid for by the unit.

Each line is then solved under all its rules and costs, of which the commodities see only a part. What the prices add to
the lines is given back: each resource gets the most by which they could exceed its own cost.
"""

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._line import solve_line
from lotsizing.solver._network._parts import groups
from lotsizing.solver._network._problem import Problem, Resources, Uses
from lotsizing.solver._network._programs import reach_of


def _is_lines(problem: Problem) -> bool:
    """Whether each echelon has one route, at most one input and one customer, and a backlog only if it has none."""
    stores, _, inputs, *_ = problem
    links = max(np.bincount(inputs.echelon, minlength=1).max(), np.diff(inputs.first).max(initial=0))
    is_one_to_one = links <= 1 and (np.diff(stores.first) == 1).all() and (inputs.ratio == 1).all()
    return bool(is_one_to_one and not problem.machines and (stores.least[inputs.echelon] >= 0).all())


def bound_by_lines(best: Best, random: np.random.Generator) -> Steps:
    """Raise the bound at the prices of another. The lines' plans, which may overload a resource, are a hint."""
    if best.problem.has_plain_echelons or best.problem.stores.is_soft or not _is_lines(best.problem):
        return
    while not best.openness.size:
        yield WAITING
    (stores, routes, _, _, resources), prices = best.problem, np.nan_to_num(best.prices)
    problem, bound = _priced(best.problem, prices), _least_left(resources, prices)
    plan, net, left = np.zeros(routes.upper.shape), stores.supply - stores.demand, reach_of(problem).stored[:, -1]
    for line in groups(problem):
        releases, least = solve_line(problem, line, net[line], float(left[line].sum()), best)
        if releases is None:
            return
        plan[line], bound = releases, bound + least
        yield 0.0
    best.offer(plan)
    best.hint = plan if bound > best.bound else best.hint
    best.raise_bound(bound)


def _priced(problem: Problem, prices: Floats) -> Problem:
    """The problem without resources, in which each release pays for its load."""
    (_, routes, _, uses, resources), none = problem, np.zeros(0, dtype=np.int64)
    fixed, slope = np.zeros((2, *routes.upper.shape))
    np.add.at(fixed, owners(uses.first), uses.setup * prices[uses.resource])
    np.add.at(slope, owners(uses.first), uses.unit * prices[uses.resource])
    costs, route = routes.costs, owners(routes.costs.first)
    return problem._replace(
        routes=routes._replace(
            costs=costs._replace(fixed=costs.fixed + fixed[route], slope=costs.slope + slope[route])
        ),
        uses=Uses(0 * uses.first, none, uses.setup[none], uses.unit[none]),
        resources=Resources(resources.capacity[none], resources.base[none], resources.costs.take(none)),
    )


def _least_left(resources: Resources, prices: Floats) -> float:
    """No loads cost less than this and their `prices`. The least is at 0, or at an end of one of the cost's pieces."""
    costs, owner = resources.costs, owners(resources.costs.first)
    rate = costs.slope + (costs.per_batch / costs.batch - prices)[owner]
    # A price that float noise has lifted above the last piece's would gain without end.
    load = np.where(rate < -1e-12 * prices[owner], np.minimum(costs.end, resources.capacity[owner]), costs.start)
    least = np.zeros(prices.shape)
    np.minimum.at(
        least, owner, np.where((costs.fixed < np.inf) & (costs.start <= costs.end), costs.fixed + rate * load, 0.0)
    )
    return float((least + prices * resources.base).sum())
