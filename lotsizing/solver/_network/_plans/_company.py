"""The routes that a move involves besides its own: those that move along with it, and those that may respond."""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Ints
from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._plans._dice import chance, one_below
from lotsizing.solver._network._plans._draft import KEEPS, NOWHERE, Draft, mark, release
from lotsizing.solver._network._problem import Problem

ALONE, SUPPLIERS, CUSTOMERS, RIVAL, SHARERS, FAMILY = range(6)
"""A route's *company*: nobody, its suppliers, its customers, one or all other users of a resource, or its family."""
_RIVALS = 4
"""How many of a resource's users respond."""
_FOLLOWING = 0.85
"""The chance that a supplier or customer moves along."""
_FAMILY_RESPONDING = 0.5
"""The chance that the members of a family which has moved then respond."""


class Party(NamedTuple):
    """Who is involved in the present move.

    Attributes
    ----------
    company
        Its one entry says who moves along.
    route, old, new
        A stack of the lots that have moved, and whose company has not yet.
    guest, inviting, guests
        The routes that are to respond, the company that each invites in turn if it gains, and how many there are.
    """

    company: Ints
    route: Ints
    old: Ints
    new: Ints
    guest: Ints
    inviting: Ints
    guests: Ints


def new_party(problem: Problem) -> Party:
    one, (route, old, new) = np.zeros(1, dtype=np.int64), np.zeros((3, 200), dtype=np.int64)
    guest, inviting = np.zeros((2, len(problem.routes.target) + 8), dtype=np.int64)
    return Party(one, route, old, new, guest, inviting, one.copy())


@subroutine
def move_lot(draft: Draft, party: Party, route: int, old: int, new: int) -> None:
    """Close the period `old` and open `new`, and do likewise for the company. Either may be `NOWHERE`."""
    (stores, routes, inputs, uses, _), rules, company = draft.problem, draft.rules, party.company[0]
    family = family_of(draft, route) if company == FAMILY else NO_FAMILY
    if family != NO_FAMILY:
        switch_family(draft, party, family, old, new)
        return
    if not switch(draft, route, old, new) or company == ALONE:
        return
    if company == RIVAL:
        for _ in range(8):
            other = rival(draft, route)
            if other == route or switch(draft, other, new, old):
                return
    elif company == SHARERS and uses.first[route + 1] > uses.first[route]:
        # Only a resource whose cost jumps, as with a joint fee or trucks, gives all its users a reason to move.
        resource = uses.resource[use_of(draft, route)]
        for at in range(
            rules.users.first[resource], 0 if draft.fines.smooth[resource] else rules.users.first[resource + 1]
        ):
            switch(draft, rules.users.route[at], old, new)
    depth, party.route[0], party.old[0], party.new[0] = int(company in (SUPPLIERS, CUSTOMERS)), route, old, new
    while depth:
        depth -= 1
        route, old, new, is_up = party.route[depth], party.old[depth], party.new[depth], company == SUPPLIERS
        first, row = (inputs.first, route) if is_up else (rules.customers.first, routes.target[route])
        for at in range(first[row], first[row + 1]):
            other = stores.first[inputs.echelon[at]] if is_up else rules.customers.route[at]
            offset = -routes.lead[other] if is_up else routes.lead[route]
            was, now = NOWHERE if old == NOWHERE else old + offset, NOWHERE if new == NOWHERE else new + offset
            if depth < len(party.route) and chance(draft.dice, _FOLLOWING) and switch(draft, other, was, now):
                party.route[depth], party.old[depth], party.new[depth] = other, was, now
                depth += 1


@subroutine
def switch_family(draft: Draft, party: Party, family: int, old: int, new: int) -> None:
    """`switch` for all its members."""
    first, last = draft.runs.first_member[family], draft.runs.first_member[family + 1]
    respond = last > first + 1 and chance(draft.dice, _FAMILY_RESPONDING)
    for at in range(first, last):
        switch(draft, draft.runs.member[at], old, new)
        if respond and party.guests[0] < len(party.guest):
            party.guest[party.guests[0]], party.inviting[party.guests[0]] = draft.runs.member[at], ALONE
            party.guests[0] += 1


@subroutine
def family_of(draft: Draft, route: int) -> int:
    """A route's family on one of its machines, if it has any."""
    first, found, count = draft.problem.uses.first, NO_FAMILY, 0
    for entry in range(first[route], first[route + 1]):
        family = draft.runs.family[entry]
        count += family != NO_FAMILY
        found = family if family != NO_FAMILY and not one_below(draft.dice, count) else found
    return int(found)


@subroutine
def switch(draft: Draft, route: int, old: int, new: int) -> bool:
    """Move one lot, if `old` is open and `new` can be. Says whether that changed anything."""
    routes, room = draft.problem.routes, draft.rules.room[route]
    if min(old, new) < NOWHERE or max(old, new) >= len(room) or old == new or (new != NOWHERE and not room[new]):
        return False
    if draft.is_open[route, new] if old == NOWHERE else not draft.is_open[route, old]:
        return False
    quantity = 0.0
    if old != NOWHERE:
        quantity = draft.released[route, old] * (0 < routes.costs.drop[route, old] <= draft.released[route, old])
        set_lot(draft, route, old, 0.0, False)
    if new != NOWHERE:
        # A lot that has reached a price break takes its quantity along.
        set_lot(draft, route, new, draft.released[route, new] or min(quantity, room[new]), True)
    return True


@inlined
def set_lot(draft: Draft, route: int, period: int, quantity: float, is_open: bool) -> None:
    """Change a release, and have the lots around it sized anew."""
    echelon, arrival = draft.problem.routes.target[route], period + draft.problem.routes.lead[route]
    mark(draft, echelon, arrival, quantity - draft.released[route, period])
    draft.agenda.answer[echelon] = KEEPS
    release(draft, route, period, quantity, is_open)


@inlined
def use_of(draft: Draft, route: int) -> int:
    """One of a route's uses, of which it must have some."""
    first = draft.problem.uses.first
    return int(first[route] + one_below(draft.dice, first[route + 1] - first[route]))


@subroutine
def rival(draft: Draft, route: int) -> int:
    """A route that shares a resource or a supplier's capacity with this one; or else itself."""
    (_, _, inputs, uses, _), members, row = draft.problem, draft.rules.customers, NOWHERE
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        row = inputs.echelon[entry] if draft.fines.firmness[inputs.echelon[entry]] else row
    if uses.first[route + 1] > uses.first[route]:
        members, row = draft.rules.users, uses.resource[use_of(draft, route)]
    if row == NOWHERE:
        return route
    return int(members.route[members.first[row] + one_below(draft.dice, members.first[row + 1] - members.first[row])])


@subroutine
def invite(draft: Draft, party: Party, route: int, company: int) -> None:
    """Queue the `company` of a route to respond."""
    (stores, routes, inputs, uses, _), customers = draft.problem, draft.rules.customers
    first, row = (inputs.first, route) if company == SUPPLIERS else (customers.first, routes.target[route])
    count = first[row + 1] - first[row] if company in (SUPPLIERS, CUSTOMERS) else 0
    count = _RIVALS if company == SHARERS and uses.first[route + 1] > uses.first[route] else count
    offset = one_below(draft.dice, count)
    for turn in range(min(count, len(party.guest) - party.guests[0])):
        at = first[row] + (offset + turn) % count
        if company == SHARERS:
            other = rival(draft, route)
        else:
            other = stores.first[inputs.echelon[at]] if company == SUPPLIERS else customers.route[at]
        if other != route and other < len(routes.target):
            party.guest[party.guests[0]], party.inviting[party.guests[0]] = (
                other,
                ALONE if company == SHARERS else company,
            )
            party.guests[0] += 1
