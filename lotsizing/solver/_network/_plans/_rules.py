"""What a search for plans works out about a problem once: who supplies whom, and what each route is good for."""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import Needs, cycles
from lotsizing.solver._network._problem import Problem, has_setup, levels, without_firm


class Members(NamedTuple):
    """Lists of routes, laid end to end. List i is ``route[first[i] : first[i + 1]]``."""

    first: Ints
    route: Ints


class Rules(NamedTuple):
    """A `problem` whose firm releases have become supply, demand and load. Its machines are left to a draft's runs.

    Attributes
    ----------
    customers, users
        The routes that draw on each echelon, and those that load each resource.
    room
        Routes × periods: the largest release that keeps the route's own limits and lot rules.
    has_setup, has_minimum
        The routes for which it matters whether anything is released, and those on a resource with a minimum.
    is_dear
        The routes that are a last resort, as lost sales and express orders are. Others are not cut down for their sake.
    can_wait
        The echelons whose shortage might end with demand that may be late or lost.
    is_simple, has_target
        The echelons whose stock and backlog each have one price a unit, and those with a price for falling short.
    kept
        Echelons × periods: the stock that lots are sized for.
    noise, cycle
        For each echelon: the float noise in its sums, and about how many periods a lot lasts.
    """

    problem: Problem
    customers: Members
    users: Members
    room: Floats
    has_setup: Bools
    has_minimum: Bools
    is_dear: Bools
    can_wait: Bools
    is_simple: Bools
    has_target: Bools
    kept: Floats
    noise: Floats
    cycle: Floats


def rules_of(problem: Problem, needs: Needs) -> Rules:
    stores, routes, inputs, uses, resources = problem = without_firm(problem)
    lot = np.where(routes.multiple > 0, routes.multiple, 1.0)[:, None]
    room = np.where(routes.multiple[:, None] > 0, np.floor(routes.upper / lot * (1 + 1e-12)) * lot, routes.upper)
    room[room < routes.min_lot] = 0.0
    cycle, with_setup = cycles(problem, needs), has_setup(problem)
    for machine in problem.machines:
        room[machine.rows], with_setup[machine.route] = 0.0, True
    is_dear, has_target = _dear_routes(problem, cycle), stores.target.max(axis=1) > 0
    can_wait: Bools = (stores.least.min(axis=1) < 0) | (np.diff(stores.first) > 1) | has_target
    for _, _, taken in reversed(list(levels(problem))):
        np.logical_or.at(can_wait, inputs.echelon[taken], can_wait[routes.target[owners(inputs.first)[taken]]])
    return Rules(
        problem._replace(resources=resources._replace(machines=())),
        _members(inputs.first, inputs.echelon, len(stores.level)),
        _members(
            uses.first[: len(room) + 1 - problem.families],
            uses.resource[: len(uses.resource) - problem.families],
            len(resources.base),
        ),
        room,
        with_setup,
        np.bincount(owners(uses.first), resources.costs.minimum[uses.resource].any(axis=1), len(room)) > 0,
        is_dear,
        can_wait,
        (np.diff(stores.costs.first) == 1) & stores.costs.is_linear & stores.backlog_costs.is_linear,
        has_target,
        stores.kept,
        1e-8 + 1e-13 * problem.periods * needs.typical,
        cycle,
    )


def _members(first: Ints, named: Ints, count: int) -> Members:
    order = np.argsort(named, kind="stable")
    return Members(np.searchsorted(named[order], np.arange(count + 1)), owners(first)[order])


def _dear_routes(problem: Problem, cycle: Floats) -> Bools:
    """Those whose unit, with its inputs, costs more than one from the cheapest route that is held for a cycle."""
    stores, routes, inputs, uses, resources = problem
    unit, cheapest = routes.costs.least_slope.mean(axis=1), np.full(len(stores.level), np.inf)
    np.add.at(unit, owners(uses.first), (uses.unit * resources.costs.least_slope[uses.resource]).mean(axis=1))
    user = owners(inputs.first)
    for _, ways, taken in levels(problem):
        np.add.at(unit, user[taken], np.minimum(inputs.ratio[taken] * cheapest[inputs.echelon[taken]], 1e100))
        np.minimum.at(cheapest, routes.target[ways], unit[ways])
    return np.asarray(unit > (cheapest + cycle * stores.costs.least_slope.mean(axis=1))[routes.target])
