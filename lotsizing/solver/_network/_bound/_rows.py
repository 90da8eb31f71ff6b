"""The limits that a relaxation charges for instead of keeping them."""

from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import whole_lots
from lotsizing.solver._network._problem import Problem, shifted

_LARGE, _TIGHT, _SMALL = 4.0, 2.0, 0.3
"""In usual lots: the room that gives a lot its own row, the capacity that has its setups counted, the least minimum."""
_MOST_TERMS = 3
"""For each release, in the rows that count setups."""

Kink = tuple[Floats, Floats]
"""The quantity from which on a further rate is due, and that rate."""


class Rows(NamedTuple):
    """Row i says ``Σ per_unit * quantity + per_setup * setup ≤ limit[i]``, or charges `most` for each unit beyond.

    The first four fields have an entry for each term. A *source* is a route and period, or after those a resource and
    period, whose setup is that of the resource's own cost, and then come the changeovers. `resource` says which
    resource and period a row is about, or -1.
    A row that lies `within` an earlier one charges for the same excess, so their rates together stay under `most`.
    """

    source: Ints
    row: Ints
    per_unit: Floats
    per_setup: Floats
    limit: Floats
    most: Floats
    resource: Ints
    within: Ints


class RowList:
    """Collects the rows of a problem, whose routes have such a `usual_lot`."""

    def __init__(self, problem: Problem, usual_lot: Floats) -> None:
        self._problem, self._usual_lot, routes = problem, usual_lot[:, None], len(problem.routes.target)
        sources = np.arange(problem.size + problem.resources.base.size).reshape(-1, problem.periods)
        self.own, self._shared, self._user = sources[:routes], sources[routes:], owners(problem.uses.first)
        self.usable = problem.routes.upper > 0
        self._terms: list[list[Any]] = [[np.zeros(0, kind) for kind in (int, int, float, float)]]
        self._limits: list[list[Any]] = [[np.zeros(0, kind) for kind in (float, float, int, int)]]

    def rows(self) -> Rows:
        return Rows(
            *(np.concatenate(field) for part in (self._terms, self._limits) for field in zip(*part, strict=True))
        )

    def add_route_kink(self, start: Floats, rate: Floats) -> None:
        """``quantity - start * setup ≤ 0``."""
        self.term(self.own, self.new((rate > 0) & (start < np.inf) & self.usable, 0.0, rate), 1.0, -start)

    def add_load_kink(self, start: Floats, rate: Floats) -> Ints:
        """The same for a resource's load, whose rows it gives. And for each large lot, lest half a setup spread it."""
        (_, resource, setup, unit), base, own = self._problem.uses, self._problem.resources.base, self.own[self._user]
        row = self.new((rate > 0) & (start < np.inf), -base, rate, self._shared - self.own.size)
        self.term(self._shared, row, 0.0, -start)
        self.term(own, row[resource], unit, setup)
        room = (start - base)[resource]
        large = (room > setup) & (room < setup + _LARGE * unit * self._usual_lot[self._user]) & self.usable[self._user]
        # A capacity has already limited each release.
        alone = self.new(large & ((row >= 0) & (rate < np.inf))[resource], 0.0, rate[resource], -1, row[resource])
        self.term(own, alone, unit, setup - room)
        return row

    def add_joint_setups(self, joint: Bools) -> None:
        """A release pays the setups of its `joint` resources."""
        _, resource, setup, unit = self._problem.uses
        row = self.new(joint[resource] & (setup + unit > 0) & self.usable[self._user], 0.0, np.inf)
        self.term(self.own[self._user], row, 0.0, 1.0)
        self.term(self._shared[resource], row, 0.0, -1.0)

    def add_least_lots(self, price: Floats) -> None:
        """``least lot * setup - quantity ≤ 0``. What no demand takes pays its `price`, if none is a reward."""
        routes = self._problem.routes
        if (price[self.usable] < -1e-12 * np.abs(price).max(initial=0.0)).any():
            return
        pack = routes.multiple[:, None]
        packs = np.ceil(routes.min_lot / np.where(pack > 0, pack, 1.0) - 1e-9).clip(1)
        least = np.where(pack > 0, packs * pack, routes.min_lot)
        row = self.new(self.usable & (price > 0) & (least > _SMALL * self._usual_lot), 0.0, price)
        self.term(self.own, row, -1.0, least)

    def add_least_setups(self, arrived: Floats) -> None:
        """A route with a tight capacity needs a whole number of setups to bring what must have `arrived`."""
        (stores, routes, *_), periods = self._problem, self._problem.periods
        largest = routes.upper.max(axis=1, keepdims=True)
        alone = (np.diff(stores.first) == 1)[routes.target, None]
        tight = np.flatnonzero(alone & (largest > 0) & (largest < _TIGHT * self._usual_lot))
        need = shifted(arrived[routes.target[tight]], -routes.lead[tight])
        count = np.ceil(need / largest[tight] - 1e-7)
        rises = np.diff(count, axis=1, prepend=0.0) > 0
        if (rises * np.arange(periods)).sum() <= _MOST_TERMS * self._problem.size:
            route, last = np.nonzero(rises)
            row = self.new(rises, -count, np.inf)[rises, None]
            self.term(self.own[tight[route]], np.where(np.arange(periods) <= last[:, None], row, -1), 0.0, -1.0)

    def add_whole_lots(self) -> None:
        route, within, most = whole_lots(self._problem)
        row = self.new(np.ones(len(route), dtype=bool), most, np.inf)
        self.term(self.own[route], np.where(within, row[:, None], -1), 1.0, 0.0)

    def new(self, where: Bools, limit: Any, most: Any, resource: Any = -1, within: Any = -1) -> Ints:
        numbers = np.full(where.shape, -1)
        numbers[where] = sum(len(each[0]) for each in self._limits) + np.arange(where.sum())
        self._limits.append([np.broadcast_to(field, where.shape)[where] for field in (limit, most, resource, within)])
        return numbers

    def term(self, source: Ints, row: Ints, per_unit: Any, per_setup: Any) -> None:
        self._terms.append(
            [np.broadcast_to(field, row.shape)[row >= 0] for field in (source, row, per_unit, per_setup)]
        )
