"""Annealing's inner loop: make a move, settle what follows, let the neighbours respond, and keep or undo it all."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._kernels import inlined, kernel, one_of
from lotsizing.solver._network._plans._company import ALONE, CUSTOMERS, FAMILY, RIVAL, SHARERS, SUPPLIERS, Party, invite
from lotsizing.solver._network._plans._dice import chance, one_below, roll
from lotsizing.solver._network._plans._draft import Draft, keep, undo
from lotsizing.solver._network._plans._fines import CAPACITY, REGULAR, UNLIMITED, charge
from lotsizing.solver._network._plans._lots import Temper
from lotsizing.solver._network._plans._moves import MOVES, respond
from lotsizing.solver._network._plans._order_moves import ORDER_MOVES
from lotsizing.solver._network._plans._runs import Runs
from lotsizing.solver._network._plans._settling import Desk, settle
from lotsizing.solver._network._plans._stock import pressure, reprice

COMPANIES = {ALONE: 6, CUSTOMERS: 5, SUPPLIERS: 4, RIVAL: 4, SHARERS: 1, FAMILY: 30}
"""How often each moves along. The last does only where some family has several members."""
LOADS = {
    (UNLIMITED, UNLIMITED): 3,
    (REGULAR, UNLIMITED): 3,
    (REGULAR, CAPACITY): 2,
    (CAPACITY, CAPACITY): 1,
    (REGULAR, REGULAR): 1,
}
"""How often a move has each `Temper.spill_at` and `Temper.stop_at`."""
_OPENING, _PAYING, _RESPONDING, _PUSHING = 0.6, 0.3, 0.15, 0.5
"""The chances of the rest of its temper."""
_INVITING, _WAITING = 0.35, 0.15
"""The chances that its neighbours respond, and that its earlier lots stay as they are, so that demand may wait."""
_IN_A_ROW = 4
"""Moves on one route, whose arrays are then in the processor's cache."""

_make_move = one_of(*MOVES, *ORDER_MOVES)


class Decks(NamedTuple):
    """What each move draws from. An entry is in its deck as often as it should be drawn."""

    route: Ints
    move: Ints
    company: Ints
    spill_at: Ints
    stop_at: Ints


def decks_of(weights: Floats, runs: Runs) -> Decks:
    """With such `weights` for the routes."""

    def deck(counts: Mapping[Any, int]) -> Ints:
        return np.repeat(np.array(list(counts)), list(counts.values()), axis=0)

    route = np.repeat(np.arange(len(weights)), np.ceil(4 * weights / (weights.mean() or 1)).astype(int))
    moves = MOVES | ORDER_MOVES if runs.carries.any() else MOVES
    companies = COMPANIES if (np.diff(runs.first_member) > 1).any() else COMPANIES | {FAMILY: 0}
    return Decks(route, deck(dict(enumerate(moves.values()))), deck(companies), *deck(LOADS).T.copy())


class Scales(NamedTuple):
    """At 1: the loss that each route's moves take lightly, and the `stiffness` and `firmness` of `Fines`."""

    heat: Floats
    stiffness: Floats
    firmness: Floats


class Schedule(NamedTuple):
    """Steps of a cooling.

    Attributes
    ----------
    temperature, rigour
        For each step, as multiples of the `Scales`.
    adapting
        After each, the share of the way that prices go towards what a unit of load then costs.
    ticks
        The work in each.
    """

    temperature: Floats
    rigour: Floats
    adapting: Floats
    ticks: int


@kernel
def anneal(desk: Desk, party: Party, decks: Decks, scales: Scales, schedule: Schedule) -> None:
    """Metropolis's rule judges each move: a loss of L is taken with the probability exp(-L / temperature)."""
    draft, log = desk.draft, desk.draft.log
    for step in range(len(schedule.temperature)):
        _stiffen(draft, scales, schedule.rigour[step])
        log.ticks[0] = 0
        while log.ticks[0] < schedule.ticks:
            route = _draw(draft, decks.route)
            for _ in range(_IN_A_ROW):
                _move(desk, party, decks, route, 1e-9 * scales.heat[route])
                if log.change[0] > -schedule.temperature[step] * scales.heat[route] * math.log(roll(draft.dice)):
                    undo(draft, 0, 0.0)
                keep(draft)
        _adapt(draft, schedule.adapting[step])


@inlined
def _move(desk: Desk, party: Party, decks: Decks, route: int, least_gain: float) -> None:
    """A guest's response stays only if it gains, and then invites the next."""
    draft, agenda, log, echelon = desk.draft, desk.draft.agenda, desk.draft.log, desk.draft.problem.routes.target[route]
    period, party.guests[0], party.company[0] = (
        one_below(draft.dice, draft.released.shape[1]),
        0,
        _draw(draft, decks.company),
    )
    _make_move(_draw(draft, decks.move), draft, party, route, period)
    log.ticks[0] += 5
    if not agenda.stale.size[0]:
        return
    if draft.rules.can_wait[echelon] and chance(draft.dice, _WAITING):
        agenda.earliest[echelon] = max(agenda.earliest[echelon], agenda.first[echelon])
    if not party.guests[0] and chance(draft.dice, _INVITING):
        for company in (CUSTOMERS, SUPPLIERS, SHARERS):
            invite(draft, party, route, company)
    temper, heard = _temper(draft, decks), 0
    settle(desk, temper)
    while heard < party.guests[0] and 2 * log.size[0] < len(log.row):
        count, change = log.size[0], log.change[0]
        respond(draft, party, party.guest[heard], period)
        settle(desk, temper)
        if log.change[0] > change - least_gain:
            undo(draft, count, change)
        else:
            invite(draft, party, party.guest[heard], party.inviting[heard])
        heard += 1


@inlined
def _temper(draft: Draft, decks: Decks) -> Temper:
    loads, dice = one_below(draft.dice, len(decks.spill_at)), draft.dice
    pays, responds, is_pushy = chance(dice, _PAYING), chance(dice, _RESPONDING), chance(dice, _PUSHING)
    return Temper(decks.spill_at[loads], decks.stop_at[loads], _OPENING, pays, responds, is_pushy)


@inlined
def _draw(draft: Draft, deck: Ints) -> int:
    return int(deck[one_below(draft.dice, len(deck))])


@inlined
def _stiffen(draft: Draft, scales: Scales, rigour: float) -> None:
    for resource in range(len(scales.stiffness)):
        draft.fines.stiffness[resource] = rigour * scales.stiffness[resource]
    for echelon in range(len(scales.firmness)):
        draft.fines.firmness[echelon] = rigour * scales.firmness[echelon]
        reprice(draft, echelon)
        keep(draft)


@inlined
def _adapt(draft: Draft, share: float) -> None:
    """The method of multipliers, for the limits that are soft."""
    resources, fines = draft.problem.resources, draft.fines
    for resource in range(len(fines.smooth)):
        for period in range(draft.load.shape[1] if share and fines.smooth[resource] else 0):
            load, more = draft.load[resource, period], 1e-6 * (1 + draft.load[resource, period])
            rise = charge(resources, fines, resource, period, load + more) - charge(
                resources, fines, resource, period, load
            )
            fines.price[resource, period] += share * (max(rise / more, 0.0) - fines.price[resource, period])
    for echelon in range(len(fines.firmness)):
        if fines.firmness[echelon]:
            pressure(draft, echelon, share)
