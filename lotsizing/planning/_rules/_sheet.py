"""The worksheet of an MRP run: a schedule that may still break limits, with the stock and loads that it leads to."""

from copy import copy

import numpy as np

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing.counting import EXACT_DECIMALS, precision_of
from lotsizing.ledger import Changes, changes_of, raw_stock
from lotsizing.model import Model, ModelArrays
from lotsizing.planning._netting import grouped
from lotsizing.planning._rules._wheel import Wheel

_MOST_NEEDED = 1e100
_CRUMB = 4e-6
"""Less than the ledger lets the stock of a network miss its limits by."""


class Sheet:
    """It starts with the firm releases alone.

    Attributes
    ----------
    ways, inputs, uses
        The routes into each echelon, its own first; and each route's entries in the arrays' inputs and uses.
    stale
        The echelons whose requirements have changed since they were last planned.
    wheels, seats
        One for each machine; and for each entry of the uses that is on a machine, its wheel and its family.
    slack
        What stock may miss a limit by.
    """

    def __init__(self, model: Model, arrays: ModelArrays) -> None:
        self.model, self.arrays, self.routes = model, arrays, model._routes
        echelons, routes = len(model.echelons), len(self.routes)
        self.ways, self.inputs, self.uses = (
            [group.tolist() for group in grouped(keys, count)]
            for keys, count in ((arrays.target, echelons), (arrays.inputs.route, routes), (arrays.uses.route, routes))
        )
        self.customers_first: list[int] = np.argsort(-arrays.level, kind="stable").tolist()
        self.supplies = np.bincount(arrays.inputs.echelon, minlength=echelons) > 0
        self.is_open = np.isnan(arrays.firm) & (arrays.release_capacity > 0)
        waiting = arrays.demand.cumsum(axis=1) - np.minimum(arrays.initial, 0.0)[:, None]
        self.least_stock = np.where(
            arrays.may_owe, np.where(self.supplies[:, None], -waiting, -np.inf), arrays.least_stock
        )
        self._is_flow, self._decimals = arrays.is_flow, arrays.precision().decimals
        self.slack = 0.6 / 10.0**self._decimals if self._is_flow else _CRUMB

        self.releases, self.lost = np.zeros(arrays.firm.shape), np.zeros(arrays.demand.shape)
        self.stock, self.loads = raw_stock(arrays, self.releases), np.zeros(arrays.resource_capacity.shape)
        self.stale = np.ones(echelons, dtype=bool)
        self.wheels = [Wheel(machine, arrays.firm.shape[1]) for machine in arrays.machines]
        self.seats = {
            use: (wheel, family)
            for wheel in self.wheels
            for use, family in zip(
                np.flatnonzero(arrays.uses.resource == wheel.machine.resource).tolist(),
                wheel.machine.family,
                strict=True,
            )
        }
        self._firm = np.fmax(arrays.firm, 0.0)
        for route in np.flatnonzero(self._firm.any(axis=1)).tolist():
            self.order(route, 0.0)

    def order(self, route: int, orders: Floats | float) -> None:
        """Make a route's releases its firm ones and `orders`."""
        arrays, old, new = self.arrays, self.releases[route], self._firm[route] + orders
        more, lead_time = (new - old).cumsum(), arrays.lead_time[route]
        if not more.any():
            return
        self.stock[arrays.target[route], lead_time:] += more[: len(more) - lead_time]
        for link in self.inputs[route]:
            self.stock[arrays.inputs.echelon[link]] -= arrays.inputs.ratio[link] * more
            self.stale[arrays.inputs.echelon[link]] = True
        for use in self.uses[route]:
            setups = np.sign(new) - np.sign(old)
            self.loads[arrays.uses.resource[use]] += arrays.uses.setup[use] * setups + arrays.uses.unit[use] * (
                new - old
            )
        self.releases[route] = new
        for wheel, _ in (self.seats[use] for use in self.uses[route] if use in self.seats):
            if ((running := wheel.machine.running(self.releases).T) != wheel.running).any():
                self.loads[wheel.machine.resource] -= wheel.time
                wheel.run(running)
                self.loads[wheel.machine.resource] += wheel.time

    def setup_time(self, use: int) -> Floats:
        """For each period: what an order would take for its setup, and for a change to its family."""
        wheel, family = self.seats.get(use, (None, 0))
        return np.asarray(self.arrays.uses.setup[use] + (wheel.added(family) if wheel else 0.0))

    def changeover_cost(self, route: int) -> float:
        """What a rule counts among the setup: the mean cost of a change to its family, shared among the members."""
        seats = [(self.seats[use][0].machine, self.seats[use][1]) for use in self.uses[route] if use in self.seats]
        return float(sum(np.nanmean(each.into(each.cost)[:, at]) / np.sum(each.family == at) for each, at in seats))

    def changes(self, releases: Floats) -> Changes:
        """The order in which the wheels would run any `releases`."""
        steps = []
        for number, wheel in enumerate(map(copy, self.wheels)):
            wheel.run(wheel.machine.running(releases).T)
            steps += [(number, *step) for step in wheel.steps()]
        return changes_of(self.arrays, steps)

    def lose(self, echelon: int, lost: Floats) -> None:
        self.stock[echelon] += (lost - self.lost[echelon]).cumsum()
        self.lost[echelon] = lost

    def shortfall(self, echelon: int) -> Floats:
        """How far the stock of each period lies below the least that is wanted, which is never a backlog."""
        return np.asarray(self.arrays.target_stock[echelon] - self.stock[echelon])

    def lack(self, echelon: int) -> Floats:
        """The same for the least that is allowed. Sales are not given up for a safety stock that may be used."""
        return np.asarray(self.arrays.least_stock[echelon] * (not self.model.allow_shortages) - self.stock[echelon])

    def scale(self, echelon: int) -> float:
        """The counts in one unit: those of the data, or finer where ratios leave the echelon's needs more decimals."""
        if self._is_flow:
            return 10.0**self._decimals
        needs = np.append(self.shortfall(echelon), 10.0**-self._decimals)
        total = float(np.abs(needs).max())
        if total > _MOST_NEEDED:
            name = self.model.echelons[echelon].name
            raise InputError(f"the bill multiplies the needs of {name} past {_MOST_NEEDED:g}; check its ratios")
        return precision_of(needs.round(EXACT_DECIMALS + 1), total, rounded=EXACT_DECIMALS).scale

    def stock_misses(self, rows: int | slice) -> bool:
        stock = self.stock[rows]
        misses = np.maximum(self.least_stock[rows] - stock, stock - self.arrays.storage_capacity[rows])
        return bool(misses.max() > self.slack)

    def release_misses(self, rows: int | slice) -> bool:
        return bool((self.releases[rows] - self.arrays.release_capacity[rows]).max() > self.slack / 10)

    def overloads(self, rows: int | slice) -> Floats:
        """The load above the capacity of some resources, without float noise."""
        return np.asarray(np.maximum(self.loads[rows] * (1 - 1e-7) - 1e-7 - self.arrays.resource_capacity[rows], 0.0))

    @property
    def is_feasible(self) -> bool:
        everything = slice(None)
        misses = self.stock_misses(everything) or self.release_misses(everything)
        return not (misses or self.overloads(everything).any())

    def meet_minimums(self) -> None:
        """Raise the largest order on each resource that is below its minimum, and take that off the later ones."""
        arrays, uses = self.arrays, self.arrays.uses
        for period, resource in np.argwhere(arrays.resource_minimum.T).tolist():
            lacking, own = (
                arrays.resource_minimum[resource, period] - self.loads[resource, period],
                uses.resource == resource,
            )
            loads = own * uses.unit[:, period] * (self.releases - self._firm)[uses.route, period]
            if lacking > 1e-9 and loads.any():
                route, unit = uses.route[loads.argmax()], uses.unit[loads.argmax(), period]
                orders, pack = self.releases[route] - self._firm[route], arrays.multiple[route] or 10.0**-EXACT_DECIMALS
                orders[period] += (spare := np.ceil(lacking / unit / pack - 1e-6) * pack)
                for later in range(period + 1, len(orders)):
                    taken = min(spare, orders[later])
                    taken *= taken == orders[later] or orders[later] - taken >= arrays.min_lot[route, later]
                    orders[later], spare = orders[later] - taken, spare - taken
                self.order(route, orders.round(EXACT_DECIMALS))
