"""The moves of annealing. Each changes a draft near a route and a period that were drawn at random, or does nothing.

A move only opens, closes or pins lots. Sizing the others, and all that follows upstream and downstream, is left to
`settle`. To add one, write it with the same arguments and give it a weight in `MOVES`.
"""

import numpy as np

from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._plans._company import (
    CUSTOMERS,
    SUPPLIERS,
    Party,
    invite,
    move_lot,
    rival,
    set_lot,
    switch,
    use_of,
)
from lotsizing.solver._network._plans._dice import chance, one_below, roll
from lotsizing.solver._network._plans._draft import NOWHERE, RESPONDS, Draft, mark
from lotsizing.solver._network._plans._fines import CAPACITY, REGULAR
from lotsizing.solver._network._plans._quantities import rounded_down, rounded_up

_LONGEST_RUN, _LONGEST_EXCHANGE = 5, 16
"""The most lots that shift together, and the most periods in which two rivals trade places."""
_PASSING_ON = 0.4
"""The chance that a rival takes the load which a lot gives up, or gives up what it takes."""


@subroutine
def open_or_close(draft: Draft, party: Party, route: int, period: int) -> None:
    is_open = draft.is_open[route, period]
    move_lot(draft, party, route, period if is_open else NOWHERE, NOWHERE if is_open else period)


@subroutine
def shift_lot(draft: Draft, party: Party, route: int, period: int) -> None:
    """A lot comes one period earlier or later, and now and then two."""
    lot = _open_from(draft, route, period, -1)
    if lot != NOWHERE:
        move_lot(draft, party, route, lot, lot + _direction(draft) * (1 + chance(draft.dice, 0.2)))


@subroutine
def merge_lots(draft: Draft, party: Party, route: int, period: int) -> None:
    """Two lots become one between them."""
    before, after = _open_from(draft, route, period, -1), _open_from(draft, route, period + 1, 1)
    if min(before, after) != NOWHERE:
        move_lot(draft, party, route, after, NOWHERE)
        move_lot(draft, party, route, before, max(period, before + 1))


@subroutine
def split_lot(draft: Draft, party: Party, route: int, period: int) -> None:
    """One lot becomes two, on either side of it."""
    lot = _open_from(draft, route, period, -1)
    if lot != NOWHERE:
        move_lot(draft, party, route, lot, lot - 1)
        move_lot(draft, party, route, NOWHERE, max(period, lot + 1))


@subroutine
def shift_run(draft: Draft, party: Party, route: int, period: int) -> None:
    """Several lots shift by one period, the first of them perhaps out of the plan."""
    step, lot, leaves = _direction(draft), _open_from(draft, route, period, -1), chance(draft.dice, 1 / 3)
    for number in range(2 + one_below(draft.dice, _LONGEST_RUN - 1)):
        if lot != NOWHERE:
            move_lot(draft, party, route, lot, NOWHERE if leaves and not number else lot + step)
            lot = _open_from(draft, route, lot - step, -step)


@subroutine
def change_route(draft: Draft, party: Party, route: int, period: int) -> None:
    """Another way into the echelon takes over a lot."""
    stores, routes, _, _, _ = draft.problem
    first = stores.first[routes.target[route]]
    count = stores.first[routes.target[route] + 1] - first
    lot, other = _open_from(draft, route, period, -1), first + one_below(draft.dice, count)
    if lot != NOWHERE and other != route:
        switch(draft, route, lot, NOWHERE)
        switch(draft, other, NOWHERE, lot + routes.lead[route] - routes.lead[other])


@subroutine
def trade_places(draft: Draft, party: Party, route: int, period: int) -> None:
    """Two rivals take each other's open periods for a while."""
    other, length = rival(draft, route), 2 + int(roll(draft.dice) * roll(draft.dice) * (_LONGEST_EXCHANGE - 1))
    for at in range(max(period - length // 2, 0), min(period + (length + 1) // 2, draft.is_open.shape[1])):
        if draft.is_open[route, at] != draft.is_open[other, at]:
            giver, taker = (route, other) if draft.is_open[route, at] else (other, route)
            if switch(draft, taker, NOWHERE, at):
                switch(draft, giver, at, NOWHERE)
    for company in (CUSTOMERS, SUPPLIERS):
        if draft.log.size[0]:
            invite(draft, party, route, company)
            invite(draft, party, other, company)


@subroutine
def respond(draft: Draft, party: Party, route: int, period: int) -> None:
    """The echelon takes the periods that suit it best."""
    routes, last = draft.problem.routes, draft.is_open.shape[1] - 1
    echelon, reach = routes.target[route], int(draft.rules.cycle[routes.target[route]])
    mark(draft, echelon, max(period - reach, 0), 0.0)
    mark(draft, echelon, min(period + reach, last), 0.0)
    draft.agenda.answer[echelon] = RESPONDS


@subroutine
def level_load(draft: Draft, party: Party, route: int, period: int) -> None:
    """A lot trades load with the one before or after it, to just fill a resource in either period."""
    uses, step, lot = draft.problem.uses, _direction(draft), _open_from(draft, route, period, -1)
    if lot == NOWHERE or uses.first[route] == uses.first[route + 1]:
        return
    use, partner = use_of(draft, route), _open_from(draft, route, lot + step, step)
    resource, full = uses.resource[use], draft.fines.full[REGULAR if chance(draft.dice, 0.6) else CAPACITY]
    if not uses.unit[use, lot] or full[resource, lot] == np.inf:
        full = draft.fines.full[REGULAR]
    is_here = partner == NOWHERE or chance(draft.dice, 0.6)
    more = (
        full[resource, lot] - draft.load[resource, lot]
        if is_here
        else draft.load[resource, partner] - full[resource, partner]
    )
    if chance(draft.dice, 0.25):
        more = (roll(draft.dice) - 0.55) * uses.unit[use, lot] * 2 * draft.released[route, lot]
    more = _pin_load(draft, route, resource, lot, more, step > 0)
    if more and chance(draft.dice, _PASSING_ON):
        at, users = lot if partner == NOWHERE or chance(draft.dice, 0.5) else partner, draft.rules.users
        for _ in range(8):
            other = users.route[
                users.first[resource] + one_below(draft.dice, users.first[resource + 1] - users.first[resource])
            ]
            if other != route and draft.released[other, at]:
                _pin_load(draft, other, resource, at, -more if at == lot else more, (step > 0) == (at == lot))
                return


@subroutine
def put_off(draft: Draft, party: Party, route: int, period: int) -> None:
    """Some or all of a lot is left to later ones, or to none, so that demand waits or is lost."""
    lot = _open_from(draft, route, period, -1)
    if lot != NOWHERE and draft.rules.can_wait[draft.problem.routes.target[route]]:
        routes, less = draft.problem.routes, draft.released[route, lot] * roll(draft.dice) ** 2 * 1.3
        if chance(draft.dice, 0.5):
            less = 0.0
            for at in range(min(period + routes.lead[route], draft.released.shape[1] - 1) + 1):
                less += draft.gained[routes.target[route], at] + draft.arrived[routes.target[route], at]
        _pin(draft, route, lot, rounded_down(draft, route, lot, draft.released[route, lot] - less), True)


@subroutine
def fill_lot(draft: Draft, party: Party, route: int, period: int) -> None:
    """A lot grows to its price break, or to whole batches; or else by up to its own size."""
    costs, lot = draft.problem.routes.costs, _open_from(draft, route, period, -1)
    if lot == NOWHERE:
        return
    now, size = draft.released[route, lot], costs.size[route]
    quantity = costs.drop[route, lot] if now < costs.drop[route, lot] else now * (1 + roll(draft.dice) ** 2)
    if size:
        quantity = size * (np.floor(now / size + 1e-9) + one_below(draft.dice, 2))
    _pin(draft, route, lot, rounded_up(draft, route, lot, quantity), False)


MOVES = {
    open_or_close: 16,
    shift_lot: 24,
    merge_lots: 7,
    split_lot: 7,
    shift_run: 12,
    change_route: 6,
    trade_places: 15,
    respond: 5,
    level_load: 25,
    put_off: 8,
    fill_lot: 3,
}
"""How often each is tried."""


@inlined
def _direction(draft: Draft) -> int:
    return 1 if chance(draft.dice, 0.5) else -1


@inlined
def _open_from(draft: Draft, route: int, period: int, step: int) -> int:
    """The first open period from `period` on, in the direction of `step`."""
    is_open = draft.is_open[route]
    while 0 <= period < len(is_open) and not is_open[period]:
        period += step
    return period if 0 <= period < len(is_open) else NOWHERE


@subroutine
def _pin(draft: Draft, route: int, period: int, quantity: float, keeps_earlier: bool) -> None:
    """Give a lot that quantity, within its lot rules. Earlier lots make up for it too, unless they are kept."""
    routes, quantity = draft.problem.routes, min(quantity, draft.rules.room[route, period])
    if quantity != draft.released[route, period]:
        set_lot(draft, route, period, quantity, True)
        draft.agenda.pinned[route] = period
        draft.agenda.earliest[routes.target[route]] = (period + routes.lead[route]) * keeps_earlier


@subroutine
def _pin_load(draft: Draft, route: int, resource: int, period: int, more: float, keeps_earlier: bool) -> float:
    """Pin a lot so that it puts at most so much `more` load on a resource. Gives how much more it does."""
    uses, before = draft.problem.uses, draft.load[resource, period]
    for use in range(uses.first[route], uses.first[route + 1]):
        if uses.resource[use] == resource and uses.unit[use, period] and abs(more) < np.inf:
            quantity = draft.released[route, period] + more / uses.unit[use, period]
            _pin(draft, route, period, rounded_down(draft, route, period, quantity), keeps_earlier)
    return float(draft.load[resource, period] - before)
