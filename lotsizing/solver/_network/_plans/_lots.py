"""One echelon's lots, sized as in MRP: as late as its open periods allow, and rounded up to its lot rules.

Only the lots around the periods on the agenda change. Elsewhere the plan keeps what it has, and also what it lacks.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._plans._dice import chance
from lotsizing.solver._network._plans._draft import Draft, release
from lotsizing.solver._network._plans._fines import REGULAR, UNLIMITED
from lotsizing.solver._network._plans._quantities import fitting, for_minimums, rounded_down, rounded_up
from lotsizing.solver._network._problem import Problem

_STAYING_AT_BREAK = 0.7
"""The chance that a lot which has reached a price break or a resource's minimum stays there, though less is needed."""


class Temper(NamedTuple):
    """How a move goes about what follows from it.

    Attributes
    ----------
    spill_at, stop_at
        The levels of `Fines.full` at which a lot leaves the rest to earlier ones, and at which it leaves it undone.
    opening
        The chance that an echelon opens further lots rather than be short.
    pays
        Whether those may be on a dear route.
    responds
        Whether suppliers choose their periods anew.
    is_pushy
        Whether a part that is short is first taken from the customers that the move has not touched.
    """

    spill_at: int
    stop_at: int
    opening: float
    pays: bool
    responds: bool
    is_pushy: bool


class Sheet(NamedTuple):
    """One echelon's running sums of arrivals, by period.

    Attributes
    ----------
    come
        What has come before each period, as the plan stands.
    need
        What must have come by its end.
    goal, bridge
        What must have come before the next regular lot, for that and all later ones to have room for the rest; and
        what is needed before the next lot of any kind.
    room, parts
        The echelon's routes × periods of release: the most that each lot should be, and how much more its inputs allow
        the route to have released by then.
    taken
        For each of those routes, how much more it has.
    """

    come: Floats
    need: Floats
    goal: Floats
    bridge: Floats
    room: Floats
    parts: Floats
    taken: Floats


def new_sheet(problem: Problem) -> Sheet:
    routes, (come, need, goal, bridge) = np.diff(problem.stores.first).max(), np.zeros((4, problem.periods + 1))
    room, parts = np.zeros((2, routes, problem.periods))
    return Sheet(come, need, goal, bridge, room, parts, np.zeros(routes))


@inlined
def net(draft: Draft, sheet: Sheet, echelon: int) -> None:
    """Fill in `come` and `need`."""
    gained, arrived, kept = draft.gained[echelon], draft.arrived[echelon], draft.rules.kept[echelon]
    first, last, drift = draft.agenda.first[echelon], draft.agenda.last[echelon], draft.agenda.drift[echelon]
    used = come = most = 0.0
    for period in range(len(gained)):
        sheet.come[period] = come
        used, come = used - gained[period], come + arrived[period]
        enough = come if period < first else come - drift if period > last else math.inf
        most = sheet.need[period] = max(most, min(used + kept[period], enough))
    sheet.come[len(gained)] = come


@subroutine
def size_lots(draft: Draft, sheet: Sheet, temper: Temper, echelon: int, within_parts: bool) -> None:
    """Size the lots, after `net`. Unless they stay `within_parts`, their inputs are taken for granted."""
    (stores, routes, _, _, _), rules, agenda = draft.problem, draft.rules, draft.agenda
    first, last, noise = stores.first[echelon], stores.first[echelon + 1], rules.noise[echelon]
    start, periods = _set_goals(draft, sheet, temper, echelon), draft.arrived.shape[1]
    for route in range(first, last if within_parts else first):
        _count_parts(draft, route, sheet.parts[route - first])
        sheet.taken[route - first] = 0.0
    # Behind a route's capacity, a shortage is fined lightly so that the customers can work it off.
    come, may_open = sheet.come[start], chance(draft.dice, temper.opening) and not draft.fines.firmness[echelon]
    for arrival in range(start, periods):
        if arrival > agenda.last[echelon] and abs(come - sheet.come[arrival] + agenda.drift[echelon]) <= noise:
            break
        for route in range(first, last):
            period, own = arrival - routes.lead[route], route - first
            if period < 0:
                continue
            if not draft.is_open[route, period]:
                until = arrival + (arrival + 1 < periods and not rules.room[route, period + 1])
                if sheet.need[until] - come <= noise or not may_open or (rules.is_dear[route] and not temper.pays):
                    continue
                sheet.room[own, period] = _room(draft, route, period, temper.spill_at)
            now = draft.released[route, period]
            quantity = now if agenda.pinned[route] == period else _wish(draft, sheet, temper, route, period, come)
            if within_parts and quantity > now + sheet.parts[own, period] - sheet.taken[own]:
                quantity = rounded_down(draft, route, period, now + sheet.parts[own, period] - sheet.taken[own])
            if abs(quantity - now) > noise / 16 or (quantity > 0) != (now > 0):
                release(draft, route, period, quantity, True)
                sheet.taken[own] += quantity - now
            come += quantity
    draft.log.ticks[0] += (periods + 10) * (1 + last - first + within_parts)


@inlined
def _wish(draft: Draft, sheet: Sheet, temper: Temper, route: int, period: int, come: float) -> float:
    """The lot that a route would release, if so much has `come` before it."""
    (stores, routes, _, _, _), rules, drop = draft.problem, draft.rules, draft.problem.routes.costs.drop[route, period]
    echelon = routes.target[route]
    arrival, room = period + routes.lead[route], sheet.room[route - stores.first[echelon], period]
    needed = (sheet.bridge[arrival] if rules.has_setup[route] else sheet.need[arrival]) - come
    if rules.has_target[echelon] and rules.is_dear[route] and not rules.has_setup[route]:
        # A safety stock is there to be used, before sales are given up.
        is_spared = routes.costs.slope[routes.costs.first[route], period] > stores.below_price[echelon, arrival]
        needed -= is_spared * (rules.kept[echelon, arrival] - max(stores.least[echelon, arrival], 0.0))
    quantity = needed if rules.is_dear[route] else sheet.goal[arrival] - come
    if 0 < quantity < drop <= draft.released[route, period] and chance(draft.dice, _STAYING_AT_BREAK):
        quantity = drop
    if rules.has_minimum[route] and quantity > rules.noise[echelon] and chance(draft.dice, _STAYING_AT_BREAK):
        quantity = max(quantity, for_minimums(draft, route, period))
    quantity = rounded_up(draft, route, period, quantity)
    if min(quantity, needed) > room:
        room = max(room, min(rounded_up(draft, route, period, needed), _room(draft, route, period, temper.stop_at)))
    return float(min(quantity, room))


@inlined
def _set_goals(draft: Draft, sheet: Sheet, temper: Temper, echelon: int) -> int:
    """Go back from the last period, as far as lots must change. Gives the first arrival that may."""
    (stores, routes, _, _, _), rules, agenda, need = draft.problem, draft.rules, draft.agenda, sheet.need
    periods, noise, last = draft.arrived.shape[1], rules.noise[echelon], agenda.last[echelon]
    goal = bridge = need[periods - 1]
    for arrival in range(periods - 1, agenda.earliest[echelon] - 1, -1):
        sheet.goal[arrival], sheet.bridge[arrival] = goal, bridge
        room, before = 0.0, need[arrival - 1] if arrival else 0.0
        for route in range(stores.first[echelon], stores.first[echelon + 1]):
            period = arrival - routes.lead[route]
            if period >= 0 and draft.is_open[route, period]:
                # Later lots take what fits, and those far ahead are not expected to grow.
                own = now = draft.released[route, period]
                if arrival <= last + rules.cycle[echelon] + 2:
                    own = _room(draft, route, period, REGULAR if arrival > last else temper.spill_at)
                sheet.room[route - stores.first[echelon], period] = own
                is_kept = agenda.pinned[route] == period or (rules.is_dear[route] and arrival > last)
                room += now if is_kept else 0.0 if rules.is_dear[route] else own
                bridge = before if rules.has_setup[route] or not rules.is_dear[route] else bridge
        if room:
            is_enough = goal - room <= sheet.come[arrival] + noise and draft.arrived[echelon, arrival] < room - noise
            if arrival < agenda.first[echelon] and is_enough:
                return arrival
            goal = max(goal - room, before)
    return int(agenda.earliest[echelon])


@inlined
def _room(draft: Draft, route: int, period: int, level: int) -> float:
    """A lot may always stay as large as it is."""
    uses = draft.problem.uses
    if level == UNLIMITED or uses.first[route] == uses.first[route + 1]:
        return float(draft.rules.room[route, period])
    fits = rounded_down(draft, route, period, fitting(draft, route, period, level))
    return float(max(fits, draft.released[route, period]))


@inlined
def _count_parts(draft: Draft, route: int, parts: Floats) -> None:
    """Fill in how much more the route can have released by each period, with no input short then or later."""
    stores, _, inputs, _, _ = draft.problem
    for period in range(len(parts)):
        parts[period] = math.inf
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        source, stock, per_part = inputs.echelon[entry], 0.0, 1 / inputs.ratio[entry]
        gained, arrived, least = draft.gained[source], draft.arrived[source], stores.least[source]
        for period in range(len(parts)):
            stock += gained[period] + arrived[period]
            parts[period] = min(parts[period], (stock - least[period]) * per_part)
    # A later lot of its own gives way to an earlier one.
    for period in range(len(parts) - 2, -1, -1):
        parts[period] = min(parts[period], parts[period + 1] + draft.released[route, period + 1])
