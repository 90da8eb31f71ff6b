"""The least that any plan must release, by plain arithmetic on netted cumulative requirements.

From the customers to the suppliers, a level at a time: stock and receipts are netted, what the echelon's other routes
could bring is taken off, and the rest is released as late as lead time and capacity allow. Whatever may be lost is.
"""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.model import ModelArrays

_NOISE = 1e-6


class Netting(NamedTuple):
    """Sums from the first period to the end of each.

    Attributes
    ----------
    drawn
        By echelon: the least that its customers take.
    needed
        By echelon: the least that its routes must bring.
    possible
        By echelon: the most that they could bring if their inputs and resources never ran out.
    released
        By route: the least that it releases.
    due
        By route: the same if it had no capacity to release ahead for.
    """

    drawn: Floats
    needed: Floats
    possible: Floats
    released: Floats
    due: Floats


def net(arrays: ModelArrays) -> Netting:
    """Net every echelon once, however many others take from it."""
    room, firm = free_room(arrays), np.fmax(arrays.firm, 0.0)
    possible, by_others = _possible(arrays, (room + firm).cumsum(axis=1))
    own = (arrays.demand * ~arrays.may_lose[:, None] - arrays.receipts).cumsum(axis=1) - arrays.initial[:, None]
    own = np.where(
        arrays.may_owe, -arrays.receipts.cumsum(axis=1) - arrays.initial.clip(0)[:, None], own + arrays.least_stock
    )
    (drawn, needed), (released, due) = np.zeros((2, *own.shape)), np.zeros((2, *room.shape))
    periods, lead_time, inputs = own.shape[1], np.array(arrays.lead_time), arrays.inputs
    firm, count, level = firm.cumsum(axis=1), int(arrays.level.max()) + 1, arrays.level[arrays.target]
    levels = zip(*(grouped(keys, count)[::-1] for keys in (arrays.level, level, level[inputs.route])), strict=True)
    for rows, routes, links in levels:
        needed[rows] = np.maximum.accumulate(np.maximum(own[rows] + drawn[rows], 0.0), axis=1)
        arrival = np.minimum(np.arange(periods) + lead_time[routes, None], periods - 1)
        left = np.take_along_axis(needed[arrays.target[routes]] - by_others[routes], arrival, axis=1) - firm[routes]
        free = _in_lots(np.maximum.accumulate(np.maximum(left, 0.0), axis=1), arrays, routes)
        due[routes], released[routes] = free + firm[routes], _ahead(free, room[routes]) + firm[routes]
        np.add.at(drawn, inputs.echelon[links], inputs.ratio[links, None] * released[inputs.route[links]])
    return Netting(drawn, needed, possible, released, due)


def free_room(arrays: ModelArrays) -> Floats:
    """Routes × periods: the largest release that a plan may choose. It is 0 where that is firm or would be too late."""
    periods, multiple = arrays.demand.shape[1], arrays.multiple[:, None]
    room, packed = arrays.release_capacity.copy(), arrays.multiple > 0
    room[packed] = np.floor((room[packed] + _NOISE / 10) / multiple[packed]) * multiple[packed]
    in_time = np.arange(periods) + np.array(arrays.lead_time)[:, None] < periods
    return np.where(in_time & np.isnan(arrays.firm) & (room + _NOISE / 10 >= arrays.min_lot), room, 0.0)


def grouped(keys: Ints, count: int) -> list[Ints]:
    """For each number below `count`, the positions at which `keys` has it."""
    order = np.argsort(keys, kind="stable")
    ends = np.searchsorted(keys[order], np.arange(count + 1)).tolist()
    return [order[ends[key] : ends[key + 1]] for key in range(count)]


def _possible(arrays: ModelArrays, most: Floats) -> tuple[Floats, Floats]:
    """What can have arrived at each echelon, and for each route what can have by the other routes into its echelon."""
    release = np.arange(most.shape[1]) - np.array(arrays.lead_time)[:, None]
    most = np.where(release >= 0, np.take_along_axis(most, np.maximum(release, 0), axis=1), 0.0)
    # Vast capacities are counted apart, since the others would be lost in a sum with them.
    vast = most > 1e15
    parts, totals = np.array([np.where(vast, 0.0, most), vast]), np.zeros((2, *arrays.demand.shape))
    np.add.at(totals.swapaxes(0, 1), arrays.target, parts.swapaxes(0, 1))
    others = totals[:, arrays.target] - parts
    return np.where(totals[1], np.inf, totals[0]), np.where(others[1], np.inf, others[0])


def _in_lots(needs: Floats, arrays: ModelArrays, routes: Ints) -> Floats:
    smallest, multiple = np.minimum.accumulate(arrays.min_lot[routes], axis=1), arrays.multiple[routes, None]
    needs = np.maximum.accumulate(np.where(needs > 20 * _NOISE, np.maximum(needs, smallest), 0.0), axis=1)
    packs = np.ceil(np.maximum(needs - 20 * _NOISE, 0.0) / np.where(multiple, multiple, 1.0) * (1 - 1e-13))
    return np.where(multiple, packs * multiple, needs)


def _ahead(needs: Floats, room: Floats) -> Floats:
    """Cumulative `needs`, raised by what later periods have no room for."""
    so_far = np.minimum(room, needs[:, -1:]).cumsum(axis=1)
    ahead = np.maximum.accumulate((needs - so_far)[:, ::-1], axis=1)[:, ::-1] + so_far
    return np.where(ahead > needs + 1e-14 * so_far, ahead, needs)
