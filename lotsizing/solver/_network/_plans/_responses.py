"""An echelon's best response: the periods that suit it best while all other echelons keep theirs.

That is Wagner and Whitin's recursion, with each lot charged for its load, and for its inputs at what one more unit of
them would cost. Those prices are only estimates, so the draft judges the result.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._plans._draft import NOWHERE, Draft, mark, release
from lotsizing.solver._network._plans._fines import charge, price
from lotsizing.solver._network._plans._lots import Sheet
from lotsizing.solver._network._plans._quantities import rounded_up
from lotsizing.solver._network._plans._runs import best_place
from lotsizing.solver._network._problem import Problem

_LOTS_AROUND = 2
"""How many lots on either side of a change may move in response."""
_LONGEST = 100
"""Periods that a lot is tried for at most."""


class Labels(NamedTuple):
    """The recursion's best way to meet the needs before each period.

    Attributes
    ----------
    cost, come
        What that costs, and what it brings.
    route, arrival
        Its last lot. The route is `NOWHERE` if the period before needs none.
    worth
        Echelons × periods: what drawing one more unit cost, when that was last looked at.
    """

    cost: Floats
    come: Floats
    route: Ints
    arrival: Ints
    worth: Floats


def new_labels(problem: Problem) -> Labels:
    (cost, come), (route, arrival) = np.zeros((2, problem.periods + 1)), np.zeros((2, problem.periods + 1), np.int64)
    return Labels(cost, come, route, arrival, np.zeros(problem.stores.demand.shape))


@subroutine
def respond(draft: Draft, sheet: Sheet, labels: Labels, echelon: int) -> None:
    """Open the best periods around those on the agenda and close the others, after `net`."""
    (stores, routes, inputs, _, _), agenda = draft.problem, draft.agenda
    first_route, last_route = stores.first[echelon], stores.first[echelon + 1]
    for entry in range(inputs.first[first_route], inputs.first[last_route]):
        supplier = inputs.echelon[entry]
        for behind in range(inputs.first[stores.first[supplier]], inputs.first[stores.first[supplier + 1]]):
            _appraise(draft, labels.worth, inputs.echelon[behind])
        _appraise(draft, labels.worth, supplier)
    start = _lots_away(draft, echelon, agenda.first[echelon], -1)
    stop = _lots_away(draft, echelon, agenda.last[echelon], 1)
    start = _recur(draft, sheet, labels, echelon, max(start, 0), stop)
    if labels.cost[stop] == math.inf:
        return
    end = stop
    for arrival in range(stop - 1, start - 1, -1):
        chosen = labels.route[end] if labels.arrival[end] == arrival else NOWHERE
        end = arrival if labels.arrival[end] == arrival else end
        for route in range(first_route, last_route):
            period = arrival - routes.lead[route]
            if period >= 0 and not draft.rules.is_dear[route] and draft.is_open[route, period] != (route == chosen):
                mark(draft, echelon, arrival, -draft.released[route, period])
                release(draft, route, period, 0.0, route == chosen)


@inlined
def _lots_away(draft: Draft, echelon: int, period: int, step: int) -> int:
    arrived, lots = draft.arrived[echelon], 0
    while lots < _LOTS_AROUND and 0 <= period < len(arrived):
        period += step
        lots += 0 <= period < len(arrived) and arrived[period] > draft.rules.noise[echelon]
    return period


@inlined
def _recur(draft: Draft, sheet: Sheet, labels: Labels, echelon: int, start: int, stop: int) -> int:
    """``cost[t + 1]`` is the best ``cost[a]`` plus that of a lot which arrives in a and lasts through t.

    Gives the first period in which a lot can arrive. What is needed before is late in any case.
    """
    (stores, routes, _, _, _), rules, lead = draft.problem, draft.rules, stop
    for route in range(stores.first[echelon], stores.first[echelon + 1]):
        lead = lead if rules.is_dear[route] else min(lead, routes.lead[route])
    start = max(start, lead)
    for period in range(start, stop + 1):
        labels.cost[period] = math.inf
    labels.cost[start], labels.come[start] = 0.0, sheet.come[start]
    for arrival in range(start, stop):
        cost, spare = labels.cost[arrival], labels.come[arrival] - sheet.need[arrival]
        if spare >= -rules.noise[echelon]:
            held = spare * stores.costs.slope[stores.costs.first[echelon], arrival]
            _label(labels, arrival + 1, cost + held, labels.come[arrival], NOWHERE, arrival)
        for route in range(stores.first[echelon], stores.first[echelon + 1] if cost < math.inf else 0):
            if arrival >= routes.lead[route] and not rules.is_dear[route]:
                carried = max(labels.come[arrival] - sheet.need[arrival - 1], 0.0) if arrival > start else 0.0
                _try_lots(draft, sheet, labels, route, arrival, stop, carried)
    return start


@inlined
def _try_lots(draft: Draft, sheet: Sheet, labels: Labels, route: int, arrival: int, stop: int, carried: float) -> None:
    """What a lot rule adds to a lot is paid for by the next one, into which it is `carried`."""
    (stores, routes, _, _, _), need, come = draft.problem, sheet.need, labels.come[arrival]
    echelon, period = routes.target[route], arrival - routes.lead[route]
    holding, inputs = stores.costs.slope[stores.costs.first[echelon]], _inputs(draft, labels.worth, route, period)
    unit, held, used = inputs + routes.costs.slope[routes.costs.first[route], period], 0.0, 0.0
    so_far = labels.cost[arrival] + unit * carried - _loading(draft, route, period, 0.0)
    so_far += _changing(draft, route, period) if len(draft.runs.members) else 0.0
    for through in range(arrival, min(arrival + min(int(2 * draft.rules.cycle[echelon]) + 3, _LONGEST), stop)):
        held, used = held + holding[through], used + holding[through] * need[through]
        lot = rounded_up(draft, route, period, need[through] - come)
        if lot > draft.rules.room[route, period]:
            return
        if lot:
            cost = so_far + price(routes.costs, route, period, lot, draft.rules.noise[echelon]) + inputs * lot
            cost += held * (come + lot) - used + _loading(draft, route, period, lot)
            cost -= unit * (come + lot - need[through]) if through + 1 < len(holding) else 0.0
            _label(labels, through + 1, cost, come + lot, route, arrival)


@inlined
def _loading(draft: Draft, route: int, period: int, lot: float) -> float:
    """What a route's resources are charged with that `lot` in place of its present one."""
    (_, _, _, uses, resources), now, cost = draft.problem, draft.released[route, period], 0.0
    for entry in range(uses.first[route], uses.first[route + 1]):
        more = uses.unit[entry, period] * (lot - now) + uses.setup[entry, period] * (int(lot > 0) - int(now > 0))
        cost += charge(
            resources, draft.fines, uses.resource[entry], period, draft.load[uses.resource[entry], period] + more
        )
    draft.log.ticks[0] += 1 + 2 * (uses.first[route + 1] - uses.first[route])
    return cost


@subroutine
def _changing(draft: Draft, route: int, period: int) -> float:
    """What the changeovers cost that no other release of the period needs, with their time at its price."""
    uses, runs, total = draft.problem.uses, draft.runs, 0.0
    for entry in range(uses.first[route], uses.first[route + 1]):
        family, worth = runs.family[entry], draft.fines.price[uses.resource[entry], period]
        if family != NO_FAMILY and runs.members[family, period] == (draft.released[route, period] > 0):
            _, time, cost = best_place(runs, family, period, worth)
            total += cost + worth * time
            draft.log.ticks[0] += 2 + runs.length[uses.resource[entry], period]
    return total


@inlined
def _inputs(draft: Draft, worth: Floats, route: int, period: int) -> float:
    inputs, cost = draft.problem.inputs, 0.0
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        cost += inputs.ratio[entry] * worth[inputs.echelon[entry], period]
    return cost


@inlined
def _label(labels: Labels, period: int, cost: float, come: float, route: int, arrival: int) -> None:
    if cost < labels.cost[period]:
        labels.cost[period], labels.come[period] = cost, come
        labels.route[period], labels.arrival[period] = route, arrival


@subroutine
def _appraise(draft: Draft, worth: Floats, echelon: int) -> None:
    """One more unit comes with the last lot that has room for it, and is held from then.

    Before the first such lot it comes out of the stock that is given, which that lot then makes up for.
    """
    (stores, routes, _, uses, _), fines, own = draft.problem, draft.fines, worth[echelon]
    holding, cost, first = stores.costs.slope[stores.costs.first[echelon]], math.inf, len(own)
    for arrival in range(len(own)):
        for route in range(stores.first[echelon], stores.first[echelon + 1]):
            period = arrival - routes.lead[route]
            is_open = period >= 0 and draft.is_open[route, period] and not draft.rules.is_dear[route]
            if is_open and draft.released[route, period] < draft.rules.room[route, period]:
                cost = routes.costs.slope[routes.costs.first[route], period] + _inputs(draft, worth, route, period)
                first = min(first, arrival)
                for entry in range(uses.first[route], uses.first[route + 1]):
                    cost += uses.unit[entry, period] * fines.price[uses.resource[entry], period]
        own[arrival] = cost
        cost += holding[arrival]
    draft.log.ticks[0] += len(own) // 2
    cost, urge = own[first] if first < len(own) else 0.0, 0.0
    is_there = stores.supply[echelon, 0] > 0 or fines.firmness[echelon] > 0
    for period in range(first - 1, -1, -1):
        cost -= holding[period]
        own[period] = cost if is_there else fines.stock[echelon]
    for period in range(len(own) - 1 if fines.firmness[echelon] else -1, -1, -1):
        urge += fines.urge[echelon, period]
        own[period] += urge
