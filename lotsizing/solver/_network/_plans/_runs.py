"""The order in which a draft's machines run their families, and the changeovers that follow from it.

Each period has a list of the families that it releases. A family is changed to when its turn comes, unless the machine
has it already. A period that *makes ready* also takes on the change to whichever family comes next.
"""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._problem import Problem

NO_PLACE = -1
_LEAST_WORTH = 1e-6
"""What an hour counts for where its resource has no price, so that of equally dear places the quickest wins."""


class Runs(NamedTuple):
    """Families are numbered through all machines, and a machine goes by its resource.

    Attributes
    ----------
    family
        For each of the problem's uses, or `NO_FAMILY`.
    resource, first_member, member
        For each family: its machine, and its routes as lists laid end to end.
    first, first_pair, carries, initial
        For each resource: its first family, where its table starts in `time` and `cost`, and its rules.
    members, wish
        Families × periods: how many of its routes are released; and its place in the plan that the draft started from,
        or 0.
    turn, length
        Periods × families: from a resource's `first` on, the families in their order. Resources × periods: how many.
    makes_ready, spent, paid
        Resources × periods. The last two are what the changes take, which is part of the load, and what they cost.
    """

    family: Ints
    resource: Ints
    first_member: Ints
    member: Ints
    first: Ints
    first_pair: Ints
    carries: Bools
    initial: Ints
    time: Floats
    cost: Floats
    members: Ints
    wish: Floats
    turn: Ints
    length: Ints
    makes_ready: Bools
    spent: Floats
    paid: Floats


def new_runs(problem: Problem) -> Runs:
    """Those of a draft that releases nothing."""
    machines, uses, shape = problem.machines, problem.uses, problem.resources.base.shape
    sizes, carries, initial = np.zeros(shape[0], np.int64), np.zeros(shape[0], bool), np.full(shape[0], NO_FAMILY)
    family, user = np.full(len(uses.resource), NO_FAMILY), owners(uses.first)
    for machine in machines:
        own, first = (uses.resource == machine.resource) & np.isin(user, machine.route), sizes.sum()
        family[own] = first + machine.family[np.searchsorted(machine.route, user[own])]
        sizes[machine.resource], carries[machine.resource] = len(machine.rows), machine.carry_over
        initial[machine.resource] = NO_FAMILY if machine.initial == NO_FAMILY else first + machine.initial
    order, count = np.argsort(family, kind="stable"), problem.families
    return Runs(
        family,
        np.repeat(np.arange(shape[0]), sizes),
        np.searchsorted(family[order], np.arange(count + 1)),
        user[order],
        np.append(0, sizes.cumsum()),
        np.append(0, (sizes * (sizes + 1)).cumsum()),
        carries,
        initial,
        np.concatenate([np.zeros(0), *(machine.time for machine in machines)], axis=None),
        np.concatenate([np.zeros(0), *(machine.cost for machine in machines)], axis=None),
        np.zeros((count, shape[1]), np.int64),
        np.zeros((count, shape[1])),
        np.zeros((shape[1], count), np.int64),
        np.zeros(shape, np.int64),
        np.zeros(shape, bool),
        np.zeros(shape),
        np.zeros(shape),
    )


@inlined
def pair_of(runs: Runs, resource: int, before: int, after: int) -> int:
    """Where a change stands in `time` and `cost`."""
    first, size = runs.first[resource], runs.first[resource + 1] - runs.first[resource]
    return int(runs.first_pair[resource] + (size if before == NO_FAMILY else before - first) * size + after - first)


@inlined
def busy_from(runs: Runs, resource: int, period: int, step: int) -> int:
    """The first period from this one on, in the direction of `step`, that releases anything; or one past the last."""
    while 0 <= period < runs.length.shape[1] and not runs.length[resource, period]:
        period += step
    return period


@subroutine
def family_beside(runs: Runs, resource: int, period: int, step: int) -> int:
    """The family that is carried over into `period`; or with a `step` of 1, that which comes next after it."""
    if not runs.carries[resource]:
        return NO_FAMILY
    other = busy_from(runs, resource, period + step, step)
    if not 0 <= other < len(runs.turn):
        return int(runs.initial[resource]) if step < 0 else NO_FAMILY
    return int(runs.turn[other, runs.first[resource] + (runs.length[resource, other] - 1) * (step < 0)])


@inlined
def place_of(runs: Runs, family: int, period: int) -> int:
    resource = runs.resource[family]
    for place in range(runs.length[resource, period]):
        if runs.turn[period, runs.first[resource] + place] == family:
            return place
    return NO_PLACE


@subroutine
def best_place(runs: Runs, family: int, period: int, worth: float) -> tuple[int, float, float]:
    """Where a family adds least to the others of a period, if an hour has that `worth`, or where it is wished.

    Also gives the time that this adds to the period, and the cost.
    """
    resource, wish = runs.resource[family], runs.wish[family, period]
    first, count, worth = runs.first[resource], runs.length[resource, period], max(worth, _LEAST_WORTH)
    before, best, least, its_time, its_cost = family_beside(runs, resource, period, -1), 0, np.inf, 0.0, 0.0
    skipped = 0
    for place in range(count + 1):
        after = runs.turn[period, first + place] if place < count else family_beside(runs, resource, period, 1)
        if place < count and after == family:
            skipped = 1
            continue
        pair = pair_of(runs, resource, before, family)
        time, cost, later = runs.time[pair], runs.cost[pair], 0.0
        if after != NO_FAMILY:
            new, old = pair_of(runs, resource, family, after), pair_of(runs, resource, before, after)
            later, cost = runs.time[new] - runs.time[old], cost + runs.cost[new] - runs.cost[old]
        is_wished = wish and (place == count or runs.wish[after, period] > wish)
        if is_wished or cost + worth * (time + later) < least:
            best, least = place - skipped, cost + worth * (time + later)
            its_time, its_cost = time + later * (place < count), cost
        if is_wished:
            break
        before = after
    return best, its_time, its_cost


@inlined
def put(runs: Runs, family: int, period: int, place: int) -> None:
    """Give a family that `place` in a period, or none."""
    resource, now = runs.resource[family], place_of(runs, family, period)
    first, count = runs.first[resource], runs.length[resource, period] - (now != NO_PLACE)
    for at in range(first + now, first + count if now != NO_PLACE else -1):
        runs.turn[period, at] = runs.turn[period, at + 1]
    if place != NO_PLACE:
        for at in range(first + count, first + place, -1):
            runs.turn[period, at] = runs.turn[period, at - 1]
        runs.turn[period, first + place] = family
    runs.length[resource, period] = count + (place != NO_PLACE)


@subroutine
def period_of_first(runs: Runs, resource: int, period: int) -> int:
    """When the change to the first family of a busy `period` is made. No period is changed to a family twice."""
    last = busy_from(runs, resource, period - 1, -1)
    for early in range(max(last, 0), period if runs.carries[resource] else 0):
        if runs.makes_ready[resource, early] and place_of(runs, runs.turn[period, runs.first[resource]], early) < 0:
            return early
    return period


@subroutine
def changes_in(runs: Runs, resource: int, period: int) -> tuple[float, float]:
    """The time and the cost of a period's changes."""
    first, before, time, cost = runs.first[resource], family_beside(runs, resource, period, -1), 0.0, 0.0
    for place in range(runs.length[resource, period]):
        family = runs.turn[period, first + place]
        if place or period_of_first(runs, resource, period) == period:
            pair = pair_of(runs, resource, before, family)
            time, cost = time + runs.time[pair], cost + runs.cost[pair]
        before = family
    following = busy_from(runs, resource, period + 1, 1) if runs.makes_ready[resource, period] else len(runs.turn)
    if following < len(runs.turn) and period_of_first(runs, resource, following) == period:
        pair = pair_of(runs, resource, before, runs.turn[following, first])
        time, cost = time + runs.time[pair], cost + runs.cost[pair]
    return time, cost
