"""A plan that is being changed. Each change is priced, noted for undoing, and puts its neighbours on the agenda."""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._plans._fines import Fines, charge, price
from lotsizing.solver._network._plans._rules import Rules
from lotsizing.solver._network._plans._runs import NO_PLACE, Runs, best_place, busy_from, changes_in, place_of, put
from lotsizing.solver._network._problem import Problem

NOWHERE = -1
KEEPS, MAY_RESPOND, RESPONDS = range(3)
"""Whether an echelon on the agenda chooses its open periods anew."""
_LOG = 50_000
"""Changes that one move may make, besides planning one echelon in full."""


class Queue(NamedTuple):
    """A set of echelons: the first ``size[0]`` of `echelon`, in no order."""

    echelon: Ints
    holds: Bools
    size: Ints


class Agenda(NamedTuple):
    """What a move has left to do.

    Attributes
    ----------
    stale, short
        The echelons whose lots must be sized again, and those whose customers must be cut.
    first, last, drift
        For each stale echelon: the periods in which something has changed, and the change in its stock after those.
    earliest, answer
        Likewise: the first arrival that may change, and whether it `KEEPS` its periods.
    first_short, last_short
        For each echelon, the periods in which it was short when it was last priced.
    pinned
        For each route, the period of a release that the move has set, and that keeps its quantity.
    """

    stale: Queue
    short: Queue
    first: Ints
    last: Ints
    drift: Floats
    earliest: Ints
    answer: Ints
    first_short: Ints
    last_short: Ints
    pinned: Ints


class Log(NamedTuple):
    """What releases were before they changed. An entry whose period is `NOWHERE` has an echelon's cost instead.

    Rows count down from -1 for the places of the families, and then for whether each resource makes ready.

    Attributes
    ----------
    size, change, ticks
        The entries; what they have added to the cost; and the work done, in about hundredths of a microsecond.
    """

    row: Ints
    period: Ints
    before: Floats
    was_open: Bools
    size: Ints
    change: Floats
    ticks: Ints


class Draft(NamedTuple):
    """A plan and all that follows from it. It may miss limits, and then pays `fines`.

    Attributes
    ----------
    released, is_open
        Routes × periods. An open period may have an empty lot: for a moment, or on a route without setups.
    gained, arrived
        Echelons × periods: supply less demand and what customers draw; and what the echelon's routes bring.
    load
        Resources × periods.
    paid
        What each echelon's stock costs, with its fines.
    """

    problem: Problem
    rules: Rules
    fines: Fines
    released: Floats
    is_open: Bools
    gained: Floats
    arrived: Floats
    load: Floats
    paid: Floats
    runs: Runs
    agenda: Agenda
    log: Log
    dice: Ints


def new_draft(rules: Rules, fines: Fines, runs: Runs, dice: Ints) -> Draft:
    """A draft that releases nothing, and is not priced yet."""
    problem, echelons = rules.problem, len(rules.noise)
    entries = _LOG + 4 * problem.periods * int(np.diff(problem.stores.first).max()) * (
        1 + int((np.diff(runs.first) > 0).sum())
    )

    def ints(size: int) -> Ints:
        return np.zeros(size, dtype=np.int64)

    stale, short = (Queue(ints(echelons), np.zeros(echelons, dtype=bool), ints(1)) for _ in range(2))
    first, last, earliest, answer, first_short, last_short = (ints(echelons) for _ in range(6))
    return Draft(
        problem,
        rules,
        fines,
        np.zeros(rules.room.shape),
        np.zeros(rules.room.shape, dtype=bool),
        problem.stores.supply - problem.stores.demand,
        np.zeros(problem.stores.demand.shape),
        problem.resources.base.copy(),
        np.zeros(echelons),
        runs,
        Agenda(
            stale,
            short,
            first,
            last,
            np.zeros(echelons),
            earliest,
            answer,
            first_short,
            last_short,
            ints(len(rules.room)) + NOWHERE,
        ),
        Log(ints(entries), ints(entries), np.zeros(entries), np.zeros(entries, bool), ints(1), np.zeros(1), ints(1)),
        dice,
    )


@inlined
def push(queue: Queue, echelon: int) -> None:
    if not queue.holds[echelon]:
        queue.holds[echelon], queue.echelon[queue.size[0]] = True, echelon
        queue.size[0] += 1


@inlined
def furthest(queue: Queue, direction: int) -> int:
    """The echelon that is furthest downstream, or with a `direction` of -1 upstream."""
    best = queue.echelon[0]
    for at in range(1, queue.size[0]):
        best = queue.echelon[at] if direction * (queue.echelon[at] - best) > 0 else best
    return int(best)


@inlined
def drop(queue: Queue, echelon: int) -> None:
    at = queue.size[0] = queue.size[0] - 1
    while queue.echelon[at] != echelon:
        at -= 1
    queue.echelon[at], queue.holds[echelon] = queue.echelon[queue.size[0]], False


@inlined
def clear(queue: Queue) -> None:
    while queue.size[0]:
        drop(queue, queue.echelon[queue.size[0] - 1])


@inlined
def mark(draft: Draft, echelon: int, period: int, more: float) -> None:
    """Note that an echelon has so much `more` from `period` on, and must be planned again around there."""
    agenda = draft.agenda
    if not agenda.stale.holds[echelon]:
        push(agenda.stale, echelon)
        agenda.first[echelon], agenda.last[echelon], agenda.drift[echelon] = period, period, 0.0
        agenda.earliest[echelon], agenda.answer[echelon] = 0, MAY_RESPOND
    agenda.first[echelon], agenda.last[echelon] = min(agenda.first[echelon], period), max(agenda.last[echelon], period)
    agenda.drift[echelon] += more


@subroutine
def release(draft: Draft, route: int, period: int, quantity: float, is_open: bool) -> None:
    """Change one release. The caller sees to the echelon that it supplies."""
    (_, routes, inputs, uses, resources), fines, before = draft.problem, draft.fines, draft.released[route, period]
    if not note(draft.log, route, period, before, draft.is_open[route, period]):
        return
    draft.is_open[route, period] = is_open
    if quantity == before:
        return
    noise, started = draft.rules.noise[routes.target[route]], int(quantity > 0) - int(before > 0)
    change = price(routes.costs, route, period, quantity, noise) if quantity else 0.0
    change -= price(routes.costs, route, period, before, noise) if before else 0.0
    for entry in range(uses.first[route], uses.first[route + 1]):
        resource, more = uses.resource[entry], uses.unit[entry, period] * (quantity - before)
        load = draft.load[resource, period]
        change += charge(resources, fines, resource, period, load + more + uses.setup[entry, period] * started)
        change -= charge(resources, fines, resource, period, load)
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        mark(draft, inputs.echelon[entry], period, inputs.ratio[entry] * (before - quantity))
    draft.log.change[0] += change
    draft.log.ticks[0] += 4 + 4 * (uses.first[route + 1] - uses.first[route])
    book(draft, route, period, quantity)
    if started and len(draft.runs.members):
        _follow_families(draft, route, period, started)


@subroutine
def _follow_families(draft: Draft, route: int, period: int, started: int) -> None:
    """A family joins a period with its first release, and leaves it with its last."""
    uses, runs = draft.problem.uses, draft.runs
    for entry in range(uses.first[route], uses.first[route + 1]):
        family = runs.family[entry]
        if family != NO_FAMILY and runs.members[family, period] == (started > 0):
            worth = draft.fines.price[uses.resource[entry], period]
            reorder(draft, family, period, best_place(runs, family, period, worth)[0] if started > 0 else NO_PLACE)


@subroutine
def reorder(draft: Draft, family: int, period: int, place: int) -> None:
    """Give a family another place in a period."""
    now = place_of(draft.runs, family, period)
    if place != now and note(draft.log, -1 - family, period, now, False):
        put(draft.runs, family, period, place)
        _rebook(draft, draft.runs.resource[family], period)


@subroutine
def switch_ready(draft: Draft, resource: int, period: int) -> None:
    runs = draft.runs
    if note(draft.log, -1 - len(runs.members) - resource, period, 0.0, False):
        runs.makes_ready[resource, period] = not runs.makes_ready[resource, period]
        _rebook(draft, resource, period)


@subroutine
def run(draft: Draft, family: int, period: int) -> None:
    """Let a family join a period for good."""
    resource = draft.runs.resource[family]
    put(draft.runs, family, period, best_place(draft.runs, family, period, draft.fines.price[resource, period])[0])
    _rebook(draft, resource, period)


@subroutine
def _rebook(draft: Draft, resource: int, period: int) -> None:
    """Price the changeovers anew, from the last busy period before this one to the next."""
    runs, resources, first, last = draft.runs, draft.problem.resources, period, period
    if runs.carries[resource]:
        first, last = busy_from(runs, resource, period - 1, -1), busy_from(runs, resource, period + 1, 1)
    for at in range(max(first, 0), min(last + 1, len(runs.turn))):
        if at in (period, last) or runs.makes_ready[resource, at]:
            time, cost = changes_in(runs, resource, at)
            more, load = time - runs.spent[resource, at], draft.load[resource, at]
            draft.log.change[0] += cost - runs.paid[resource, at]
            if more:
                draft.log.change[0] += charge(resources, draft.fines, resource, at, load + more)
                draft.log.change[0] -= charge(resources, draft.fines, resource, at, load)
            runs.spent[resource, at], runs.paid[resource, at], draft.load[resource, at] = time, cost, load + more
            draft.log.ticks[0] += 4 + runs.length[resource, at]


@inlined
def book(draft: Draft, route: int, period: int, quantity: float) -> None:
    (_, routes, inputs, uses, _), before = draft.problem, draft.released[route, period]
    draft.released[route, period], more, started = quantity, quantity - before, int(quantity > 0) - int(before > 0)
    draft.arrived[routes.target[route], period + routes.lead[route]] += more
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        draft.gained[inputs.echelon[entry], period] -= inputs.ratio[entry] * more
    for entry in range(uses.first[route], uses.first[route + 1]):
        draft.load[uses.resource[entry], period] += (
            uses.unit[entry, period] * more + uses.setup[entry, period] * started
        )
        if draft.runs.family[entry] != NO_FAMILY:
            draft.runs.members[draft.runs.family[entry], period] += started


@inlined
def note(log: Log, row: int, period: int, before: float, was_open: bool) -> bool:
    """A move that overflows the log is changed no further, and becomes too dear to be kept."""
    at = log.size[0]
    if at == len(log.row):
        log.change[0] = math.inf
        return False
    log.row[at], log.period[at], log.before[at], log.was_open[at] = row, period, before, was_open
    log.size[0] = at + 1
    return True


@subroutine
def undo(draft: Draft, count: int, change: float) -> None:
    """Go back to when the log had that `count` of entries, and that `change`."""
    log = draft.log
    for at in range(log.size[0] - 1, count - 1, -1):
        row, period = log.row[at], log.period[at]
        if period == NOWHERE:
            draft.paid[row] = log.before[at]
        elif row < 0:
            _undo_order(draft, -1 - row, period, int(log.before[at]))
        else:
            draft.is_open[row, period], draft.agenda.pinned[row] = log.was_open[at], NOWHERE
            book(draft, row, period, log.before[at])
    log.size[0], log.change[0] = count, change


@subroutine
def _undo_order(draft: Draft, row: int, period: int, place: int) -> None:
    runs, resource = draft.runs, row - len(draft.runs.members)
    if resource < 0:
        put(runs, row, period, place)
    else:
        runs.makes_ready[resource, period] = not runs.makes_ready[resource, period]
    _rebook(draft, runs.resource[row] if resource < 0 else resource, period)


@subroutine
def keep(draft: Draft) -> None:
    """Clear the log, and close the empty lots in it."""
    log = draft.log
    for at in range(log.size[0]):
        route, period = log.row[at], log.period[at]
        if period != NOWHERE and route >= 0:
            draft.agenda.pinned[route] = NOWHERE
            draft.is_open[route, period] &= draft.released[route, period] > 0 or not draft.rules.has_setup[route]
    log.size[0], log.change[0] = 0, 0.0
