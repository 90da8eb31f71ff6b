"""One echelon planned by a rule: on its own route, then on its alternatives, and at last by giving up sales."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.planning._rules._fitting import Bounds, fitted
from lotsizing.planning._rules._limits import Heeded, Limits
from lotsizing.planning._rules._sheet import Sheet
from lotsizing.planning._rules._sizing import Sizing
from lotsizing.planning._rules._stage import Stage, stage_of


class Policy(NamedTuple):
    """How to plan an echelon.

    Attributes
    ----------
    heeded
        The limits to keep, the most important first. With any, release capacities are kept too. MRP itself has none.
    given_in_to
        Those for which the next alternative is turned to, beside lead times and, if limits are heeded, capacities.
    """

    rule: Callable[[Stage], Sizing]
    heeded: Sequence[Heeded] = ()
    given_in_to: Sequence[Heeded] = ()


def plan_echelon(sheet: Sheet, echelon: int, policy: Policy) -> None:
    """Replace the orders and lost sales of an echelon. Each resort takes just what those before it cannot bring."""
    ways, may_lose = sheet.ways[echelon], sheet.arrays.may_lose[echelon]
    for route in ways:
        sheet.order(route, 0.0)
    if may_lose:
        sheet.lose(echelon, np.zeros_like(sheet.lost[echelon]))
    scale = sheet.scale(echelon)
    if may_lose:
        _give_up(sheet, echelon, _beyond(sheet, ways, policy, scale, sheet.lack(echelon)), scale)
    for count in range(len(ways) - 1, 0, -1):
        beyond = partial(_beyond, sheet, policy=policy, scale=scale, shortfall=sheet.shortfall(echelon))
        share = beyond(ways[:count]) - beyond(ways[: count + 1])
        _order(sheet, ways[count], share, policy, scale, is_own=False)
    _order(sheet, ways[0], sheet.shortfall(echelon), policy, scale, is_own=True)
    if policy.given_in_to and (len(ways) > 1 or may_lose):
        # Lot rules can keep a route from bringing what its capacity would allow.
        for route in ways[1:]:
            if sheet.stock_misses(echelon):
                sheet.order(route, 0.0)
                _order(sheet, route, sheet.shortfall(echelon), policy, scale, is_own=True)
        if may_lose:
            _give_up(sheet, echelon, np.maximum.accumulate(sheet.lack(echelon).clip(0.0)), scale)
    sheet.stale[echelon] = False


def _order(sheet: Sheet, route: int, shortfall: Floats, policy: Policy, scale: float, *, is_own: bool) -> None:
    arrays, counts = sheet.arrays, np.rint(shortfall * scale)
    lead_time, inbound = arrays.lead_time[route], sheet.routes[route].inbound
    holding = sheet.model.echelons[sheet.routes[route].echelon].storage.cost
    if counts.max() <= 0 and not (policy.heeded and sheet.inputs[route]):
        return
    stage = stage_of(inbound, holding, counts, sheet.is_open[route], scale)
    stage = stage._replace(setup=stage.setup + sheet.changeover_cost(route))
    required, quantity = policy.rule(stage) if stage.mean_need else Sizing(stage.required.tolist(), max)
    pack, usable = round(arrays.multiple[route] * scale) or 1, len(counts) - lead_time
    min_lot = np.ceil(np.rint(arrays.min_lot[route, :usable] * scale).clip(1.0) / pack).tolist()

    def wish(period: int, packs: float) -> float:
        """What rounding adds to one lot is netted from the next."""
        is_due = required[period + lead_time] > packs * pack
        return max(math.ceil(quantity(period + lead_time, packs * pack) / pack), min_lot[period]) if is_due else 0.0

    limits = _limits(sheet, route, policy.heeded)
    if limits and not is_own:
        limits = [Limits(np.roll(shortfall, -lead_time), each.ceiling, each.room) for each in limits]
    bounds = _in_packs(limits, _room(sheet, route, policy), usable, scale, pack)
    orders = np.zeros(len(counts))
    orders[:usable] = fitted(wish, min_lot, bounds) if usable else ()
    sheet.order(route, orders * pack / scale)


def _limits(sheet: Sheet, route: int, kinds: Sequence[Heeded]) -> list[Limits]:
    return [limits for kind in kinds if (limits := kind(sheet, route)) is not None]


def _room(sheet: Sheet, route: int, policy: Policy) -> Floats:
    return np.where(sheet.is_open[route], sheet.arrays.release_capacity[route] if policy.heeded else np.inf, 0.0)


def _in_packs(limits: list[Limits], room: Floats, periods: int, scale: float, pack: int) -> list[Bounds]:
    """Each of `limits` also has the room of those before it."""
    bounds, numbers = [], np.empty((3, len(room)))
    for each in limits:
        room = np.minimum(room, each.room)
        numbers[0], numbers[1], numbers[2] = -each.floor, each.ceiling, room
        packs = np.floor(numbers[:, :periods].clip(-1e250, 1e250) * scale + [[0.5], [0.05], [0.05]]) // pack
        bounds.append(Bounds((-packs[0]).clip(0.0).tolist(), *packs[1:].clip(0.0).tolist()))
    return bounds


def _beyond(sheet: Sheet, routes: list[int], policy: Policy, scale: float, shortfall: Floats) -> Floats:
    """The needs up to each period that `routes` cannot meet, even if they bring all they can as early as they can."""
    arrays, echelon = sheet.arrays, sheet.routes[routes[0]].echelon
    space = (
        arrays.storage_capacity[echelon] - sheet.stock[echelon] if policy.heeded else np.full(len(shortfall), np.inf)
    )
    space = np.minimum(space, shortfall.max())
    offers = [_offer(sheet, route, policy, scale) for route in routes]
    taken, arrived, beyond = [0.0] * len(routes), 0.0, np.zeros(len(shortfall))
    for period, (least, most) in enumerate(zip(shortfall.tolist(), space.tolist(), strict=True)):
        for at, (room, ceiling) in enumerate(offers):
            more = max(min(room[period], ceiling[period] - taken[at], max(most, least) - arrived), 0.0)
            taken[at], arrived = taken[at] + more, arrived + more
        beyond[period], arrived = max(least - arrived, 0.0), max(least, arrived)
    return beyond.cumsum()


def _offer(sheet: Sheet, route: int, policy: Policy, scale: float) -> tuple[list[float], list[float]]:
    """By period of arrival: the largest order of a route, and the most that it can bring by then."""
    room, lead_time = _room(sheet, route, policy), sheet.arrays.lead_time[route]
    ceiling, pack = np.full(len(room), np.inf), sheet.arrays.multiple[route] or 1 / scale
    for each in _limits(sheet, route, policy.given_in_to):
        room, ceiling = np.minimum(room, each.room), np.minimum(ceiling, each.ceiling)
    room, ceiling = (np.floor((np.minimum(most, 1e250) + 0.05 / scale) / pack) * pack for most in (room, ceiling))
    room[np.minimum(room, ceiling) + 0.05 / scale < sheet.arrays.min_lot[route]] = 0.0
    return [0.0] * lead_time + room.tolist(), [0.0] * lead_time + ceiling.tolist()


def _give_up(sheet: Sheet, echelon: int, so_far: Floats, scale: float) -> None:
    """Lose `so_far` more by each period, as late as can be."""
    lost, demand, owed = sheet.lost[echelon].copy(), sheet.arrays.demand[echelon], 0.0
    for period, more in reversed(list(enumerate(np.diff(np.rint(so_far * scale), prepend=0.0).tolist()))):
        wanted = lost[period] + owed + more / scale
        lost[period] = min(round(wanted, 9), demand[period])
        owed = wanted - lost[period]
    sheet.lose(echelon, lost)
