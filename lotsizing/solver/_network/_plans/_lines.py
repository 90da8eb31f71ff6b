"""Better plans from the grid engine: one line through the network is solved exactly, with all else fixed.

The other releases become the line's demand, and what they leave of each resource its capacities. Unlike a pattern, the
engine sees all that lot rules, price breaks and storage limits can be made to give, over the whole horizon.
"""

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._line import solve_line
from lotsizing.solver._network._problem import Problem, loads_of, stock_of

_LONGEST = 3


def solve_lines(best: Best, random: np.random.Generator) -> Steps:
    while not best.problem.has_plain_echelons:
        while best.plan is None:
            yield WAITING
        best.offer(with_line_solved(best, best.plan, random))
        yield 0.0


def with_line_solved(best: Best, plan: Floats, random: np.random.Generator) -> Floats:
    """`plan` with the best releases that the engine finds for a line drawn at random. The caller must judge it."""
    problem, routes, rest = best.problem, _drawn(best.problem, random), plan.copy()
    # The first route keeps to the plan if it has inputs.
    is_free = (np.diff(problem.inputs.first)[routes] == 0) | (routes != routes[0])
    best.work += 2e-4 + 1e-7 * plan.size
    if not is_free.any():
        return plan
    rest[routes[is_free]] = 0.0
    lower, upper = problem.routes.lower.copy(), _room(problem, plan, routes)
    lower[routes[~is_free]] = upper[routes[~is_free]] = 0.0
    net = np.diff(stock_of(problem, rest)[problem.routes.target[routes]], axis=1, prepend=0.0)
    limited = problem._replace(routes=problem.routes._replace(lower=lower, upper=upper))
    releases = solve_line(limited, routes, net, float(plan[routes].sum()), best)[0]
    if releases is None:
        return plan
    rest[routes[is_free]] = releases[is_free]
    return rest


def _drawn(problem: Problem, random: np.random.Generator) -> Ints:
    """The routes of a line, in which each but the first takes one unit of the echelon before."""
    (stores, routes, inputs, *_), user = problem, owners(problem.inputs.first)
    links = (np.diff(inputs.first) == 1)[user] & (inputs.ratio == 1)
    line = [int(random.integers(len(routes.target)))]
    while len(line) < _LONGEST and (onward := user[links & (inputs.echelon == routes.target[line[-1]])]).size:
        line.append(int(random.choice(onward)))
    while len(line) < _LONGEST and (supplier := inputs.echelon[links & (user == line[0])]).size:
        line.insert(0, int(random.integers(stores.first[supplier[0]], stores.first[supplier[0] + 1])))
    return np.array(line)


def _room(problem: Problem, plan: Floats, routes: Ints) -> Floats:
    """The most that each route can release, if `routes` share out what the resources have left at their first price."""
    (first, resource, setup, unit), (capacity, _, costs) = problem.uses, problem.resources
    loads, user, size = loads_of(problem, plan), owners(first), np.where(costs.size > 0, costs.size, np.nan)[:, None]
    full = np.fmin(np.minimum(capacity, np.maximum(loads, costs.end[costs.first[:-1]])), np.ceil(loads / size) * size)
    sharers = np.bincount(resource, np.isin(user, routes), len(loads)).clip(1)[:, None]
    spare = ((full - loads) / sharers)[resource] - setup * (plan[user] == 0)
    more, room = (
        np.divide(spare, unit, out=np.where(spare < 0, 0.0, np.inf), where=unit > 0),
        problem.routes.upper.copy(),
    )
    np.minimum.at(room, user, plan[user] + more.clip(0))
    return room.round(9)
