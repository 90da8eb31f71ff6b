"""What a planner does after an MRP run: the echelons that break a limit are planned again, within it.

A round goes from the customers to the suppliers, each of which must bring what is asked of it. Where one cannot, the
round goes back, and the customers make do with what it can bring. A few rounds settle it, or none will.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.planning._netting import net
from lotsizing.planning._rules._limits import (
    Heeded,
    Limits,
    input_space,
    input_supply,
    no_shortage,
    own_stock,
    resources,
)
from lotsizing.planning._rules._orders import Policy, plan_echelon
from lotsizing.planning._rules._sheet import Sheet
from lotsizing.planning._rules._sizing import Sizing
from lotsizing.planning._rules._stage import Stage

_ROUNDS = 8
_PATIENT_ROUNDS = 2
"""For so long, no demand is served late, lost or sent to an alternative for the limits of other echelons."""


def levelled(sheet: Sheet, rule: Callable[[Stage], Sizing]) -> Iterator[tuple[Floats, Floats]]:
    """Level `sheet`, and give its releases and lost sales each time that they seem to keep every limit."""
    arrays, order = sheet.arrays, sheet.customers_first
    on_time = arrays._replace(may_owe=np.zeros_like(arrays.may_owe), may_lose=np.zeros_like(arrays.may_lose))
    for number in range(_ROUNDS):
        is_patient = number < _PATIENT_ROUNDS
        inputs: list[Heeded] = [input_supply, input_space] if number % 2 else [input_space, input_supply]
        shared: list[Heeded] = [resources, *inputs] if number else [resources]
        policy = Policy(rule, given_in_to=() if is_patient else shared)
        for echelon in order:
            if sheet.stale[echelon] or _breaks_a_limit(sheet, echelon):
                first: list[Heeded] = [no_shortage] if sheet.supplies[echelon] and number % 2 else []
                first.append(own_stock)
                plan_echelon(sheet, echelon, policy._replace(heeded=_ranked(sheet, echelon, first, shared, is_patient)))
        sheet.meet_minimums()
        if sheet.is_feasible:
            yield sheet.releases, sheet.lost

        least = partial(_least, net(on_time if is_patient else arrays).released)
        for echelon in reversed(order):
            if _strains_an_input(sheet, echelon) or sheet.stock_misses(echelon):
                first = [least, *inputs, own_stock] if sheet.supplies[echelon] else [own_stock, *inputs]
                heeded = _ranked(sheet, echelon, first, [resources], is_patient)
                plan_echelon(sheet, echelon, policy._replace(heeded=heeded))
        sheet.meet_minimums()
        if sheet.is_feasible:
            yield sheet.releases, sheet.lost
        # Those that share something take turns at having the first pick.
        order = sorted(order, key=lambda echelon: arrays.level[echelon])[::-1]


def _ranked(sheet: Sheet, echelon: int, first: list[Heeded], then: list[Heeded], is_patient: bool) -> list[Heeded]:
    if not sheet.model.echelons[echelon].backlog:
        return first + then
    return [first[0], no_shortage, *first[1:], *then] if is_patient else [*first, *then, no_shortage]


def _least(released: Floats, sheet: Sheet, route: int) -> Limits:
    """However its customers cut their lots, a route must have `released` so much."""
    return Limits(floor=released[route] - sheet.releases[route].cumsum())


def _breaks_a_limit(sheet: Sheet, echelon: int) -> bool:
    resource = sheet.arrays.uses.resource
    return sheet.stock_misses(echelon) or any(
        sheet.release_misses(route)
        or any(sheet.overloads(resource[use]) @ sheet.releases[route] for use in sheet.uses[route])
        for route in sheet.ways[echelon]
    )


def _strains_an_input(sheet: Sheet, echelon: int) -> bool:
    sources = sheet.arrays.inputs.echelon
    return any(sheet.stock_misses(sources[link]) for route in sheet.ways[echelon] for link in sheet.inputs[route])
