"""Items without inputs, each of which pays a setup and a price a unit, and loads some rows."""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._kernels import inlined
from lotsizing.solver._network._bound import relaxation_of
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._problem import Problem

_MOST_ROWS, _MOST_ITEMS = 160, 1000
"""Beyond these, the first linear program takes too long between two looks at the clock."""
SHUT = -1.0
"""In a *schedule* of lots, a period without a setup. One with a setup may have a lot of 0."""


class Shop(NamedTuple):
    """A plan costs `constant`, its lots and setups, and `most` for each unit by which a row exceeds its `limit`.

    Attributes
    ----------
    dear
        The fine for each unit by which a row without a `most` is exceeded.
    need
        Items × (periods + 1): what must have been released before each period.
    price, setup
        Items × periods. The setup is infinite where nothing can be released.
    scale
        For each item, about what a lot costs.
    first_term, period, row, per_unit, per_setup
        Each item's terms in the rows.
    resource, unit
        For each row: the resource and period that it is about, and the load that counts as 1, about one lot's.
    """

    constant: float
    dear: float
    need: Floats
    price: Floats
    setup: Floats
    scale: Floats
    first_term: Ints
    period: Ints
    row: Ints
    per_unit: Floats
    per_setup: Floats
    limit: Floats
    most: Floats
    resource: Ints
    unit: Floats

    def prices(self, problem: Problem, rates: Floats) -> Floats:
        """Resources × periods: what a unit of load pays at the rows' `rates`."""
        slope = problem.resources.costs.least_slope
        return slope + np.bincount(self.resource, rates / self.unit, slope.size).reshape(slope.shape)


def shop_of(problem: Problem) -> Shop | None:
    """The same problem as a shop, if it is one: its only limits and kinks are those of a few resources."""
    (stores, routes, inputs, uses, resources), periods = problem, problem.periods
    if inputs.echelon.size or not 0 < resources.base.size <= _MOST_ROWS or (np.diff(stores.first) != 1).any():
        return None
    if len(routes.target) > _MOST_ITEMS or not problem.has_plain_echelons:
        return None
    if problem.machines or (stores.least < 0).any() or not resources.costs.is_convex.all():
        return None
    relaxation = relaxation_of(problem, np.zeros(len(routes.target)), apart=True)
    (_, routes, _, _, resources), rows, needs = relaxation.problem, relaxation.rows, relaxation.needs
    need = np.take_along_axis(needs.arrived, np.minimum(np.arange(periods) + routes.lead[:, None], periods - 1), axis=1)
    fits, room = np.repeat(need[:, -1:], periods, axis=1), (resources.capacity - resources.base)[uses.resource]
    each = np.divide(room - uses.setup, uses.unit, out=np.full(room.shape, np.inf), where=uses.unit > 0)
    np.minimum.at(fits, owners(uses.first), each)
    if ((routes.upper > 0) & (routes.upper < fits * (1 - 1e-9))).any() or not 0 < len(rows.limit) <= _MOST_ROWS:
        return None

    own = np.flatnonzero(rows.source < problem.size)
    own, shared = own[np.argsort(rows.source[own], kind="stable")], rows.source >= problem.size
    (item, period), row, count = np.divmod(rows.source[own], periods), rows.row[own], len(rows.limit)
    loads = rows.per_setup[own] + 2 * needs.typical[item] * rows.per_unit[own]
    unit = np.bincount(row, loads, count) / np.bincount(row, minlength=count).clip(1)
    unit[unit == 0] = 1.0
    setup = relaxation.setup[: len(need)]
    scale = setup.mean(axis=1) + needs.typical * relaxation.holding.mean(axis=1)
    return Shop(
        relaxation.constant,
        5 * (float(scale.mean()) or 1.0),
        np.pad(need, ((0, 0), (1, 0))),
        relaxation.price[: len(need)],
        np.where(routes.upper > 0, setup, np.inf),
        np.where(scale > 0, scale, scale.mean() or 1.0),
        np.searchsorted(item, np.arange(len(need) + 1)),
        period,
        row,
        rows.per_unit[own] / unit[row],
        rows.per_setup[own] / unit[row],
        (rows.limit - np.bincount(rows.row[shared], rows.per_setup[shared], count)) / unit,
        rows.most * unit,
        rows.resource,
        unit,
    )


@inlined
def best_schedule(shop: Shop, item: int, rates: Floats, sway: Floats, force: float, work: Floats, last: Ints) -> float:
    """Wagner and Whitin's recursion, with the rows charged at `rates`, and a fine for each setup against its `sway`.

    `sway` is 1 where a setup is asked for, and -1 where it is barred. Gives the least cost, and leaves in `last` the
    period of the last lot before each period, or -1; and in ``work[1]`` what is negative where a setup pays by itself.
    """
    price, setup, start, need = work[0], work[1], work[2], shop.need[item]
    fine, paid = force * shop.scale[item], 0.0
    for t in range(len(price)):
        price[t], setup[t] = shop.price[item, t], shop.setup[item, t] - fine * sway[t]
    for term in range(shop.first_term[item], shop.first_term[item + 1]):
        price[shop.period[term]] += rates[shop.row[term]] * shop.per_unit[term]
        setup[shop.period[term]] += rates[shop.row[term]] * shop.per_setup[term]
    least, earliest = 0.0, 0
    for t in range(len(price)):
        paid += min(setup[t], 0.0) + fine * max(sway[t], 0.0)
        start[t], best = least + max(setup[t], 0.0) - price[t] * need[t], -1
        if need[t + 1] > need[t]:
            least = math.inf
            for at in range(earliest, t + 1):
                cost = start[at] + price[at] * need[t + 1]
                least, best = min(least, cost), at if cost < least else best
            # A lot that has lost, and whose units are no cheaper, cannot win later.
            while earliest < best and price[earliest] >= price[best]:
                earliest += 1
        last[t] = best
    return paid + least


@inlined
def write_schedule(shop: Shop, item: int, work: Floats, last: Ints, lots: Floats) -> None:
    """Fill `lots` with the schedule that `best_schedule` has just found."""
    for t in range(len(lots)):
        lots[t] = 0.0 if work[1, t] <= 0 else SHUT
    t = len(lots) - 1
    while t >= 0:
        if last[t] >= 0:
            lots[last[t]] = shop.need[item, t + 1] - shop.need[item, last[t]]
            t = last[t]
        t -= 1
