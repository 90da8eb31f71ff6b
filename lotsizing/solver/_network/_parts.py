"""A problem taken apart: into parts that share nothing, or to a few echelons with the rest of a plan fixed."""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import owners, spans
from lotsizing.solver._network._machines import Machine
from lotsizing.solver._network._problem import (
    Inputs,
    Leeway,
    Problem,
    Resources,
    Routes,
    Stores,
    Uses,
    arrivals,
    draws,
    release_loads,
    running,
)


class Part(NamedTuple):
    """A problem, and where its echelons, routes and resources lie in the one that it was taken from."""

    problem: Problem
    echelons: Ints
    routes: Ints
    resources: Ints


def can_bind(problem: Problem) -> Bools:
    """The resources that their users' own limits do not keep within capacity, and those with changeovers."""
    upper = np.minimum(problem.routes.upper, 1e200)
    found = np.array((release_loads(problem, upper) > problem.resources.capacity * (1 + 1e-12)).any(axis=1))
    found[[machine.resource for machine in problem.machines]] = True
    return found


def groups(problem: Problem) -> list[Ints]:
    """The echelons of each part. A resource that cannot bind, and costs the same for every unit, ties nothing."""
    count, target = len(problem.stores.level), problem.routes.target
    ties = (can_bind(problem) | ~problem.resources.costs.is_linear)[problem.uses.resource]
    one = np.concatenate([target[owners(problem.inputs.first)], target[owners(problem.uses.first)][ties]])
    other = np.concatenate([problem.inputs.echelon, count + problem.uses.resource[ties]])
    label = components(count + len(problem.resources.base), one, other)[:count]
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1)


def labels_of(groups: list[Ints]) -> Ints:
    """For each echelon, the number of its group."""
    label = np.empty(sum(map(len, groups)), dtype=int)
    label[np.concatenate(groups)] = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    return label


def components(count: int, one: Ints, other: Ints) -> Ints:
    """For each of `count` nodes, the lowest that the links from `one` to `other` join it with."""
    label = np.arange(count)
    while (apart := label[one] != label[other]).any():
        one, other = one[apart], other[apart]
        np.minimum.at(label, np.maximum(label[one], label[other]), np.minimum(label[one], label[other]))
        while ((above := label[label]) != label).any():
            label = above
    return label


def part_of(problem: Problem, free: Ints) -> Part:
    """The sorted echelons `free` with their routes, their suppliers without any, and the resources that they use.

    A machine comes with all its families.
    """
    stores, routes, inputs, uses, resources = problem
    machines = [
        each for each in problem.machines if np.isin(routes.target[np.append(each.route, each.rows)], free).any()
    ]
    for machine in machines:
        free = np.union1d(free, routes.target[machine.rows])
    ways = spans(stores.first, free)[1]
    first_input, taken = spans(inputs.first, ways)
    first_use, used = spans(uses.first, ways)
    echelons, loaded = np.union1d(free, inputs.echelon[taken]), np.unique(uses.resource[used])
    target = np.searchsorted(echelons, routes.target[ways])
    smaller = Problem(
        Stores(
            np.searchsorted(target, np.arange(len(echelons) + 1)),
            stores.level[echelons],
            stores.supply[echelons],
            stores.demand[echelons],
            stores.least[echelons],
            stores.most[echelons],
            stores.costs.take(echelons),
            stores.backlog_costs.take(echelons),
            stores.target[echelons],
            stores.below_price[echelons],
            stores.due[echelons],
            stores.leeway and _leeway_of(stores.leeway, echelons, ways),
        ),
        Routes(
            target,
            routes.lead[ways],
            routes.lower[ways],
            routes.upper[ways],
            routes.min_lot[ways],
            routes.multiple[ways],
            routes.costs.take(ways),
            routes.promised[ways],
        ),
        Inputs(first_input, np.searchsorted(echelons, inputs.echelon[taken]), inputs.ratio[taken]),
        Uses(first_use, np.searchsorted(loaded, uses.resource[used]), uses.setup[used], uses.unit[used]),
        Resources(
            resources.capacity[loaded],
            resources.base[loaded],
            resources.costs.take(loaded),
            tuple(_machine_of(each, ways, loaded) for each in machines),
        ),
    )
    return Part(smaller, echelons, ways, loaded)


def _machine_of(machine: Machine, routes: Ints, resources: Ints) -> Machine:
    is_kept = np.isin(machine.route, routes)
    return machine._replace(
        resource=int(np.searchsorted(resources, machine.resource)),
        rows=np.searchsorted(routes, machine.rows),
        route=np.searchsorted(routes, machine.route[is_kept]),
        family=machine.family[is_kept],
    )


def _leeway_of(leeway: Leeway, echelons: Ints, routes: Ints) -> Leeway:
    by_echelon = leeway.roof[echelons], leeway.is_late[echelons], leeway.is_below[echelons]
    return Leeway(*by_echelon, leeway.is_lost[routes], leeway.most, leeway.price)


def part_within(problem: Problem, free: Ints, plan: Floats) -> Part:
    """`part_of`, where all other routes keep to `plan`: as supply, as demand, and as a base load."""
    part, others = part_of(problem, free), plan.copy()
    others[part.routes] = 0.0
    stores, resources = part.problem.stores, part.problem.resources
    machines = (
        _machine_of(each, part.routes, part.resources)
        for each in running(problem, others)
        if each.resource in part.resources
    )
    smaller = part.problem._replace(
        stores=stores._replace(
            supply=stores.supply + arrivals(problem, others)[part.echelons],
            demand=stores.demand + draws(problem, others)[part.echelons],
        ),
        resources=resources._replace(base=release_loads(problem, others)[part.resources], machines=tuple(machines)),
    )
    return part._replace(problem=smaller)
