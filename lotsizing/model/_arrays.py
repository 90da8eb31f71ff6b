"""A model's quantities as arrays, for the code that computes with them."""

import math
from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.counting import Precision, precision_of
from lotsizing.model._changeovers import Machine, machines_of
from lotsizing.model._costs import lot_size, threshold
from lotsizing.model._model import Model
from lotsizing.model._periods import label_text
from lotsizing.model._routes import Route, levels_of

_QUANTITIES = 10
"""The first fields of `ModelArrays`, which are quantities of goods."""


class InputArrays(NamedTuple):
    """An entry for each input of each route: one unit of `route` takes `ratio` of the stock of `echelon`."""

    route: Ints
    echelon: Ints
    ratio: Floats


class UseArrays(NamedTuple):
    """An entry for each use of each route. `setup` and `unit` have a column for each period."""

    route: Ints
    resource: Ints
    setup: Floats
    unit: Floats


_NONE = np.zeros(0, dtype=int)
_NO_INPUTS = InputArrays(_NONE, _NONE, np.zeros(0))


class ModelArrays(NamedTuple):
    """Rows are echelons, or routes where a field is about releases. Route e is echelon e's own; alternatives follow.

    Attributes
    ----------
    target_stock, least_stock
        Echelons × periods: the safety stock or cover, and in the last period at least the final stock; and the same
        where that has no `below_safety_cost`.
    storage_capacity
        Likewise: the capacity, or less where the shelf life allows less.
    firm
        Routes × periods. NaN where the release is free.
    multiple
        One entry a route. 0 where there is none.
    lead_time
        One entry a route, and at most the number of periods.
    target
        The echelon that each route supplies.
    level
        How many echelons stand before each on its longest path of supply. A supplier's is lower than its customer's.
    may_owe
        Echelons × periods: where a backlog is allowed.
    may_lose, has_backlog, may_end_owing
        The echelons with lost sales, those with a backlog, and those whose backlog need not be cleared.
    transit
        Routes × periods: what a unit that is released pays for holding its inputs on the way.
    machines
        The resources with changeovers.
    """

    demand: Floats
    receipts: Floats
    target_stock: Floats
    least_stock: Floats
    storage_capacity: Floats
    release_capacity: Floats
    min_lot: Floats
    firm: Floats
    initial: Floats
    multiple: Floats
    lead_time: tuple[int, ...]
    target: Ints
    level: Ints
    may_owe: Bools
    may_lose: Bools
    has_backlog: Bools
    may_end_owing: Bools
    inputs: InputArrays
    uses: UseArrays
    resource_capacity: Floats
    resource_minimum: Floats
    transit: Floats
    allow_shortages: bool
    machines: tuple[Machine, ...]

    @property
    def volume(self) -> float:
        """A limit on the sums that a plan needs. Safety stock and firm releases are both supplied and demanded."""
        kept = (self.target_stock, np.fmax(self.firm, 0.0)) * 2
        return float(np.concatenate([self.demand, self.receipts, *kept, np.abs(self.initial)], axis=None).sum())

    @property
    def is_flow(self) -> bool:
        """Whether goods only move, one for one and without shared resources. The best quantities are then exact."""
        route, _, ratio = self.inputs
        return not self.uses.route.size and (not route.size or bool((ratio == 1).all() and np.diff(route).all()))

    def precision(self, *others: Any, total: float | None = None) -> Precision:
        """The decimals to count these quantities and `others` in, for sums up to a `total` of by default `volume`."""
        return precision_of(np.concatenate([*self[:_QUANTITIES], *others], axis=None), total or self.volume)


def arrays_of(model: Model) -> ModelArrays:
    """Spread every series of `model` over its periods."""
    periods, routes = len(model._labels), model._routes
    demand, receipts, target, least_stock, storage_capacity = np.empty((5, len(model.echelons), periods))
    may_owe = np.zeros(demand.shape, dtype=bool)
    for row, echelon in enumerate(model.echelons):
        storage = echelon.storage
        demand[row], receipts[row] = echelon.demand, echelon.receipts
        target[row], storage_capacity[row] = storage.safety_stock, storage.capacity
        if storage.cover:
            target[row] = np.maximum(target[row], demand_ahead(demand[row], storage.cover))
        if storage.shelf_life:
            within = slice(max(periods + 1 - storage.shelf_life, 0))
            fresh = demand_ahead(demand[row], storage.shelf_life - 1)
            storage_capacity[row, within] = np.minimum(storage_capacity[row], fresh)[within]
        if storage.final:
            target[row, -1] = max(target[row, -1], storage.final)
        least_stock[row] = target[row] if storage.below_safety_cost is None else 0.0
        if echelon.backlog:
            may_owe[row] = least_stock[row] == 0
            may_owe[row, -1] &= echelon.backlog.allow_final
    return ModelArrays(
        demand,
        receipts,
        target,
        least_stock,
        storage_capacity,
        *_release_limits(model, routes),
        initial=np.array([echelon.storage.initial for echelon in model.echelons]),
        multiple=np.array([lot_size(route.inbound.multiple) if route.inbound.multiple else 0.0 for route in routes]),
        lead_time=tuple(min(route.inbound.lead_time, periods) for route in routes),
        target=np.array([route.echelon for route in routes]),
        level=np.array(levels_of(model._names, routes)),
        may_owe=may_owe,
        may_lose=np.array([echelon.lost_sales is not None for echelon in model.echelons]),
        has_backlog=np.array([bool(echelon.backlog) for echelon in model.echelons]),
        may_end_owing=np.array([bool(each.backlog and each.backlog.allow_final) for each in model.echelons]),
        inputs=_inputs(routes),
        uses=_uses(model, routes, periods),
        resource_capacity=_spread([resource.capacity for resource in model._resources], periods),
        resource_minimum=_spread([resource.minimum for resource in model._resources], periods),
        transit=_transit(model, routes, periods),
        allow_shortages=model.allow_shortages,
        machines=machines_of(model._resources, routes),
    )


def demand_ahead(demand: Floats, periods: float) -> Floats:
    """For each period, the demand of so many following `periods`, of the last perhaps a fraction."""
    precision, count = precision_of(demand, float(demand.sum())), len(demand)
    # Summed in whole counts, since the difference of two long float sums is too noisy to pass for a decimal.
    scale = precision.scale if precision.exact else 1.0
    counts = np.append(np.rint(demand * scale) if precision.exact else demand, 0.0)
    whole = min(math.floor(periods), count)
    last, so_far = np.arange(count) + whole, counts.cumsum()
    part = round(periods - whole, 12) * counts[np.minimum(last + 1, count)]
    ahead = so_far[np.minimum(last, count)] - so_far[:count] + part
    return np.asarray(ahead / scale)


def _release_limits(model: Model, routes: list[Route]) -> tuple[Floats, Floats, Floats]:
    capacity, min_lot, firm = np.empty((3, len(routes), len(model._labels)))
    firm[:] = np.nan
    positions: dict[str, int] = {}
    for row, inbound in enumerate(route.inbound for route in routes):
        capacity[row] = inbound.capacity
        min_lot[row] = inbound.min_lot and threshold(inbound.min_lot)
        for label, quantity in inbound.firm:
            positions = positions or {label_text(label): at for at, label in enumerate(model._labels)}
            firm[row, positions[label]] = quantity
            # A firm release is a fact, which no minimum undoes.
            if 0 < quantity < min_lot[row, positions[label]]:
                min_lot[row, positions[label]] = 0.0
    return capacity, min_lot, firm


def _inputs(routes: list[Route]) -> InputArrays:
    if not (entries := [(row, *each) for row, route in enumerate(routes) for each in route.inputs]):
        return _NO_INPUTS
    route, echelon, ratio = zip(*entries, strict=True)
    return InputArrays(np.array(route), np.array(echelon), np.array(ratio, dtype=float))


def _uses(model: Model, routes: list[Route], periods: int) -> UseArrays:
    if not model._resources:
        return UseArrays(_NONE, _NONE, np.empty((0, periods)), np.empty((0, periods)))
    positions = {resource.name: position for position, resource in enumerate(model._resources)}
    uses = [(row, positions[name], use) for row, route in enumerate(routes) for name, use in route.inbound.uses.items()]
    return UseArrays(
        np.array([row for row, _, _ in uses], dtype=int),
        np.array([resource for _, resource, _ in uses], dtype=int),
        _spread([use.setup for _, _, use in uses], periods),
        _spread([use.unit for _, _, use in uses], periods),
    )


def _transit(model: Model, routes: list[Route], periods: int) -> Floats:
    rates = np.zeros((len(routes), periods))
    if model.hold_in_transit:
        holding = _spread([echelon.storage.cost._per_unit(periods) for echelon in model.echelons], periods)
        for row, route in enumerate(routes):
            if route.inputs and 0 < (lead_time := route.inbound.lead_time) < periods:
                so_far = np.append(0.0, np.cumsum(np.sum([ratio * holding[at] for at, ratio in route.inputs], axis=0)))
                rates[row, :-lead_time] = (so_far[lead_time:] - so_far[:-lead_time])[:-1]
    return rates


def _spread(series: list[Any], periods: int) -> Floats:
    rows = np.empty((len(series), periods))
    for row, values in enumerate(series):
        rows[row] = values
    return rows
