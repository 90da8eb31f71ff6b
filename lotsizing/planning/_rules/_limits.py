"""What limits the orders of a route, given the rest of the worksheet."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.planning._rules._sheet import Sheet


class Limits(NamedTuple):
    """By period of release: the least and the most to have ordered by then, and the largest order."""

    floor: Floats | float = 0.0
    ceiling: Floats | float = np.inf
    room: Floats | float = np.inf


Heeded = Callable[[Sheet, int], Limits | None]
"""One kind of limit on a route that has no orders on the sheet, or None where the route has none of that kind."""


def own_stock(sheet: Sheet, route: int) -> Limits:
    """The stock of the route's echelon keeps its limits."""
    echelon = sheet.routes[route].echelon
    least, most = sheet.least_stock[echelon], sheet.arrays.storage_capacity[echelon]
    return Limits(*(_on_release(sheet, route, limit - sheet.stock[echelon]) for limit in (least, most)))


def no_shortage(sheet: Sheet, route: int) -> Limits:
    """The route's echelon serves everything on time, also where it may have a backlog."""
    return Limits(floor=_on_release(sheet, route, sheet.shortfall(sheet.routes[route].echelon)))


def resources(sheet: Sheet, route: int) -> Limits | None:
    """An order fits into what the other routes leave of each resource."""
    uses, rooms = sheet.arrays.uses, []
    for use in sheet.uses[route]:
        capacity, unit = sheet.arrays.resource_capacity[uses.resource[use]], uses.unit[use]
        if capacity.min() < np.inf:
            setup = sheet.setup_time(use)
            left = capacity * (1 + 1e-12) - sheet.loads[uses.resource[use]] - setup
            is_free = (left >= 0) | (setup + unit == 0)
            rooms.append(np.divide(np.maximum(left, 0.0), unit, out=np.where(is_free, np.inf, 0.0), where=unit > 0))
    return Limits(room=np.min(rooms, axis=0)) if rooms else None


def input_supply(sheet: Sheet, route: int) -> Limits | None:
    """The orders take no more of an input than it has to spare, then or later."""
    if not sheet.inputs[route]:
        return None
    spare = _above(sheet, route, sheet.arrays.least_stock, sheet.slack / 2).min(axis=0)
    return Limits(ceiling=np.minimum.accumulate(spare[::-1])[::-1])


def input_space(sheet: Sheet, route: int) -> Limits | None:
    """The orders take what an input cannot store."""
    excess = _above(sheet, route, sheet.arrays.storage_capacity, -sheet.slack / 2).max(axis=0, initial=0.0)
    return Limits(floor=excess) if excess.any() else None


def _above(sheet: Sheet, route: int, limits: Floats, slack: float) -> Floats:
    """Inputs × periods: how many units of the route the stock above `limits` is enough for."""
    inputs, links = sheet.arrays.inputs, sheet.inputs[route]
    rows = inputs.echelon[links]
    return np.asarray((sheet.stock[rows] - limits[rows] + slack) / inputs.ratio[links, None])


def _on_release(sheet: Sheet, route: int, by_arrival: Floats) -> Floats:
    return np.roll(by_arrival, -sheet.arrays.lead_time[route])
