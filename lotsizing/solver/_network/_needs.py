"""What every plan must have brought to each echelon by each period: an MRP run with nothing to choose."""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._machines import least_into
from lotsizing.solver._network._problem import Problem, levels, shifted, summed

_NOISE, _LEAST_SLACK = 1e-12, 1e-8
_VAST = 1e100
_FEW_LOTS, _FEW_PERIODS = 50, 30
"""Within these, it is worth telling a bound that a part of a lot cannot be made."""


class Needs(NamedTuple):
    """Lower limits that hold for every plan.

    Attributes
    ----------
    arrived
        Echelons × periods: the least that all of an echelon's routes have brought by then. It never falls.
    drawn
        Likewise: the least that its customers have taken.
    possible
        False if that much cannot be brought, which proves that there is no plan.
    typical
        For each echelon, a positive quantity of about the size of one period's use.
    """

    arrived: Floats
    drawn: Floats
    possible: bool
    typical: Floats


def needs_of(problem: Problem) -> Needs:
    """Net each level's demand and its customers' least releases, and round and advance that as the routes require."""
    stores, routes, inputs, *_ = problem
    drawn, arrived = np.zeros((2, *stores.demand.shape))
    gross = stores.demand.sum(axis=1) + stores.kept.max(axis=1)
    user, multiple = owners(inputs.first), routes.common_multiple
    promised = np.bincount(routes.target, routes.promised.sum(axis=1), len(gross))
    possible = bool((routes.lower <= routes.upper).all() and (stores.least <= stores.most).all())
    for echelons, ways, taken in reversed(list(levels(problem))):
        target, count = routes.target[ways] - echelons.start, echelons.stop - echelons.start
        lower, upper = (shifted(limit[ways], routes.lead[ways]) for limit in (routes.lower, routes.upper))
        slack = _LEAST_SLACK + _NOISE * gross[echelons, None]
        short = stores.least[echelons] + drawn[echelons] + (stores.demand[echelons] - stores.supply[echelons]).cumsum(1)
        need = np.maximum.accumulate(np.where(short > slack, short, 0.0), axis=1)
        firm = summed(lower, target, count).cumsum(axis=1)
        need = np.maximum.accumulate(np.maximum(need - firm, 0.0), axis=1) + firm

        alone = np.bincount(target, minlength=count)[target] == 1
        rows = target[alone]
        smallest = np.where(upper > 0, shifted(routes.min_lot[ways], routes.lead[ways]), np.inf)[alone].min(axis=1)
        need[rows] = _in_lots(
            need[rows], np.where(smallest < np.inf, smallest, 0.0), multiple[ways][alone], slack[rows]
        )
        # No release exceeds all that is needed, which keeps the sums of unlimited ones finite and exact.
        room = np.minimum(summed(upper, target, count), need[:, -1:]).cumsum(axis=1)
        possible &= not (need > room + 100 * slack).any()
        early = np.maximum.accumulate((need - room)[:, ::-1], axis=1)[:, ::-1] + room
        arrived[echelons] = need = np.maximum.accumulate(np.where(early > need + 100 * slack, early, need), axis=1)

        released = routes.lower[ways].cumsum(axis=1)
        by_release = np.minimum(np.arange(problem.periods) + routes.lead[ways][alone, None], problem.periods - 1)
        released[alone] = np.take_along_axis(need[rows], by_release, axis=1)
        own, ratio = user[taken] - ways.start, inputs.ratio[taken]
        np.add.at(drawn, inputs.echelon[taken], np.minimum(ratio[:, None] * released[own], _VAST))
        gross[echelons] = np.maximum(gross[echelons], need[:, -1] + promised[echelons])
        np.add.at(gross, inputs.echelon[taken], np.minimum(ratio * gross[echelons][target[own]], _VAST))
    gross = np.where(gross > 0, gross, stores.supply.sum(axis=1))
    return Needs(arrived, drawn, possible, np.where(gross > 0, gross / problem.periods, 1.0))


class Attainable(NamedTuple):
    """Upper limits that hold for every plan: on each release, on a route's `so_far`, and on all that has `come`."""

    released: Floats
    so_far: Floats
    come: Floats


def attainable(problem: Problem, most: Floats) -> Attainable:
    """Cut the `most` of each release to the lots that can be made of what can have come of its inputs."""
    stores, routes, inputs, *_ = problem
    found = Attainable(np.minimum(most, _VAST), np.zeros(most.shape), stores.supply.cumsum(axis=1))
    multiple, user = routes.common_multiple[:, None], owners(inputs.first)
    lot = np.where(multiple > 0, multiple, 1.0)
    for echelons, ways, taken in levels(problem):
        so_far = found.released[ways].cumsum(axis=1)
        np.minimum.at(so_far, user[taken] - ways.start, found.come[inputs.echelon[taken]] / inputs.ratio[taken, None])
        roomy = so_far * (1 + 1e-9) + _LEAST_SLACK
        so_far = np.where(multiple[ways] > 0, np.floor(roomy / lot[ways]) * lot[ways], so_far)
        found.released[ways] = np.where(roomy < routes.min_lot[ways], 0.0, np.minimum(found.released[ways], so_far))
        found.so_far[ways] = np.minimum(so_far, found.released[ways].cumsum(axis=1)).clip(max=_VAST)
        target, count = routes.target[ways] - echelons.start, echelons.stop - echelons.start
        found.come[echelons] += summed(shifted(found.so_far[ways], routes.lead[ways]), target, count)
    return found


def narrowed(problem: Problem) -> Problem:
    """The same problem, in which the first releases are limited to the few lots that their inputs allow."""
    routes, most = problem.routes, attainable(problem, problem.routes.upper).released
    is_few = (most <= _FEW_LOTS * np.maximum(routes.min_lot, routes.multiple[:, None])) & (routes.lower == 0)
    return problem._replace(
        routes=routes._replace(upper=np.where(is_few, np.minimum(routes.upper, most), routes.upper))
    )


def whole_lots(problem: Problem) -> tuple[Ints, Bools, Floats]:
    """Routes, some first periods of each, and the most that they release in those, as only whole lots can be made."""
    routes, most = problem.routes, attainable(problem, problem.routes.upper).so_far
    is_last = np.pad(most[:, 1:] > most[:, :-1], ((0, 0), (0, 1)), constant_values=True)
    is_coarse = (np.diff(problem.inputs.first) > 0)[:, None] & (most < _FEW_LOTS * routes.multiple[:, None])
    route, last = np.nonzero(is_last & is_coarse & (most > 0) & (np.arange(problem.periods) < _FEW_PERIODS))
    return route, np.arange(problem.periods) <= last[:, None], most[route, last]


def setups_of(problem: Problem) -> Floats:
    """For each route, about what a release pays for its setup, with its share of its family's changeover."""
    setup = problem.routes.costs.setup.mean(axis=1)
    for machine in problem.machines:
        setup[machine.route] += least_into(machine.cost)[machine.family] / np.bincount(machine.family)[machine.family]
    return np.asarray(setup)


def cycles(problem: Problem, needs: Needs) -> Floats:
    """For each echelon, about how many periods one lot lasts: Harris's square root, or its minimum lot."""
    stores, routes, inputs, *_ = problem
    holding, user = stores.costs.least_slope.mean(axis=1), owners(inputs.first)
    added = holding[routes.target] - np.bincount(user, inputs.ratio * holding[inputs.echelon], len(routes.target))
    rate = np.maximum(added, 0.1 * holding[routes.target]) * needs.typical[routes.target]
    setup = setups_of(problem)
    lasts = np.sqrt(np.divide(2 * setup, rate, out=np.where(setup > 0, np.inf, 0.0), where=rate > 0))
    found = np.ones(len(holding))
    np.maximum.at(found, routes.target, np.maximum(lasts, routes.min_lot.max(axis=1) / needs.typical[routes.target]))
    return np.minimum(found, problem.periods)


def _in_lots(need: Floats, smallest: Floats, multiple: Floats, slack: Floats) -> Floats:
    need = np.where(need > 0, np.maximum(need, smallest[:, None]), 0.0)
    lot = np.where(multiple > 0, multiple, 1.0)[:, None]
    return np.where(multiple[:, None] > 0, np.ceil((need - slack) / lot) * lot + 0.0, need).clip(0.0)
