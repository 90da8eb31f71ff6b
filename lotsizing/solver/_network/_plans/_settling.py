"""What follows from a change, in three sweeps through the echelons that it reaches.

1. Upstream, each is *asked* for what its customers now draw.
2. Downstream, each that cannot bring this *cuts* some customers to what is there. They make up for it later, or are
   short in turn, until the shortage has become demand that is late or lost.
3. Upstream again, the other inputs of those customers are *trimmed*.
"""

from typing import NamedTuple

from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._plans._dice import one_below
from lotsizing.solver._network._plans._draft import (
    MAY_RESPOND,
    NOWHERE,
    RESPONDS,
    Draft,
    clear,
    drop,
    furthest,
    mark,
    push,
)
from lotsizing.solver._network._plans._lots import Sheet, Temper, net, size_lots
from lotsizing.solver._network._plans._responses import Labels, respond
from lotsizing.solver._network._plans._stock import reprice

DOWNSTREAM, UPSTREAM = 1, -1
_MOST_CUT = 4
"""Customers that one shortage may cut."""


class Desk(NamedTuple):
    """A draft, and room to work on it."""

    draft: Draft
    sheet: Sheet
    labels: Labels


@subroutine
def replan(desk: Desk, temper: Temper, echelon: int, within_parts: bool) -> None:
    """Size the lots of an echelon that is on the agenda, and take it off."""
    (draft, sheet, labels), answer = desk, desk.draft.agenda.answer[echelon]
    if draft.fines.firmness[echelon] and answer == MAY_RESPOND:
        # Its lots are full, and each bears on all the others.
        draft.agenda.first[echelon], draft.agenda.last[echelon] = 0, draft.released.shape[1] - 1
    net(draft, sheet, echelon)
    if answer == RESPONDS or (answer == MAY_RESPOND and temper.responds and not within_parts):
        respond(draft, sheet, labels, echelon)
        net(draft, sheet, echelon)
    size_lots(draft, sheet, temper, echelon, within_parts)
    drop(draft.agenda.stale, echelon)
    if reprice(draft, echelon) and draft.rules.can_wait[echelon]:
        push(draft.agenda.short, echelon)


@subroutine
def settle(desk: Desk, temper: Temper) -> None:
    stale, short = desk.draft.agenda.stale, desk.draft.agenda.short
    while stale.size[0]:
        replan(desk, temper, furthest(stale, DOWNSTREAM), False)
    while short.size[0]:
        echelon = furthest(short, UPSTREAM)
        drop(short, echelon)
        _cut_customers(desk, temper, echelon)
    while stale.size[0]:
        replan(desk, temper, furthest(stale, DOWNSTREAM), True)
    clear(short)


@inlined
def _cut_customers(desk: Desk, temper: Temper, echelon: int) -> None:
    """Go through those that the temper prefers, and then through the others, until the echelon is short no more."""
    draft, agenda, routes = desk.draft, desk.draft.agenda, desk.draft.problem.routes
    customers, cuts = draft.rules.customers, 0
    first, count = customers.first[echelon], customers.first[echelon + 1] - customers.first[echelon]
    offset, is_short = one_below(draft.dice, count), reprice(draft, echelon)
    for turn in range(2 * count):
        if not is_short or cuts == _MOST_CUT:
            return
        route, period = customers.route[first + (offset + turn) % count], agenda.first_short[echelon]
        while period != NOWHERE and not draft.released[route, period]:
            period -= 1
        is_preferred = _is_touched(draft, route) != temper.is_pushy
        if period != NOWHERE and is_preferred == (turn < count):
            target, last = routes.target[route], draft.arrived.shape[1] - 1
            mark(draft, target, period + routes.lead[route], 0.0)
            mark(draft, target, min(agenda.last_short[echelon] + 1 + routes.lead[route], last), 0.0)
            replan(desk, temper, target, True)
            is_short, cuts = reprice(draft, echelon), cuts + 1


@inlined
def _is_touched(draft: Draft, route: int) -> bool:
    log, found = draft.log, False
    for at in range(log.size[0]):
        found |= log.row[at] == route and log.period[at] != NOWHERE
    return found
