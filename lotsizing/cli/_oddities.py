"""What ``lotsizing check`` finds worth a look in a model that has no mistakes."""

from collections.abc import Iterator

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing._wording import amount, counted, listing
from lotsizing.model import FixedCharge, Model, ModelArrays, arrays_of

_OVERLOAD = 1.2
"""A load of this many times the capacity is past what rounding of lots or a late order would explain."""
_DUST = 1e-5
_YEARS_OF_STOCK = 2
_HORIZONS_OF_STOCK = 10
"""In place of years, where it is not known how long the periods are."""


def oddities(model: Model, days: float | None) -> Iterator[str]:
    """What is no mistake, and yet often shows one in master data. `days` is the length of a period."""
    arrays, names, routes = arrays_of(model), np.array(model._names, object), model._routes
    periods, gross, net = len(model._labels), *_needs(arrays)
    unused = ~arrays.demand.any(axis=1) & ~np.isin(np.arange(len(names)), arrays.inputs.echelon)
    free = np.array([all(cost == FixedCharge() for cost in echelon._costs) for echelon in model.echelons])
    ample = _YEARS_OF_STOCK * 365 / (days * periods) if days else _HORIZONS_OF_STOCK
    lasting = f"{_YEARS_OF_STOCK} years" if days else f"{_HORIZONS_OF_STOCK} times the horizon"
    remedy = "" if model.allow_shortages else ", so that there is no plan without --allow-shortages"
    found = {
        f"short before an order can arrive{remedy}": names[_short_at_once(arrays)],
        "with no demand, and used by nothing": names[unused],
        "without any cost, and so planned at random": names[free],
        "with a lead time past the horizon, so that no order arrives": [
            route.name for route in routes if route.inbound.lead_time >= periods
        ],
        f"with stock for more than {lasting}": names[(gross > 0) & (arrays.initial > ample * gross)],
    }
    yield from (f"{counted(len(own), 'item')} {what}: {listing(own)}" for what, own in found.items() if len(own))
    uses, loads = arrays.uses, np.zeros(len(model._resources))
    np.add.at(loads, uses.resource, net[uses.route] * uses.unit.min(axis=1, initial=np.inf))
    for resource, load, capacity in zip(model._resources, loads, arrays.resource_capacity.sum(axis=1), strict=True):
        if load > _OVERLOAD * capacity:
            asked = f"{amount(load, 1)} over the horizon, against a capacity of {amount(capacity, 1)}"
            yield f"the resource {resource.name!r:.40} is asked for {asked}"


def _needs(arrays: ModelArrays) -> tuple[Floats, Floats]:
    """Over the whole horizon: what is taken of each echelon if nobody has stock, and what each route must release.

    An echelon's need goes to its routes in proportion to the periods in which they are open, its own coming first.
    """
    inputs, count = arrays.inputs, len(arrays.demand)
    is_open, taken = arrays.release_capacity > 0, np.zeros(arrays.demand.shape, bool)
    shares = np.zeros(len(arrays.target))
    for route, echelon in enumerate(arrays.target):
        shares[route] = (is_open[route] & ~taken[echelon]).sum()
        taken[echelon] |= is_open[route]
    shares /= np.maximum(taken.sum(axis=1), 1)[arrays.target]
    gross, need = arrays.demand.sum(axis=1), arrays.demand.sum(axis=1) - arrays.initial - arrays.receipts.sum(axis=1)
    for level in range(int(arrays.level.max()), 0, -1):
        own = arrays.level[arrays.target[inputs.route]] == level
        takers, ratios = arrays.target[inputs.route[own]], inputs.ratio[own] * shares[inputs.route[own]]
        gross = gross + np.bincount(inputs.echelon[own], gross[takers] * ratios, count)
        need = need + np.bincount(inputs.echelon[own], np.maximum(need[takers], 0) * ratios, count)
    return gross, np.maximum(need, 0)[arrays.target] * shares


def _short_at_once(arrays: ModelArrays) -> Bools:
    """The echelons whose own demand takes them below a stock that they must keep, before any order can arrive."""
    periods = arrays.demand.shape[1]
    soonest = np.full(len(arrays.demand), periods)
    np.minimum.at(soonest, arrays.target, arrays.lead_time)
    sold = arrays.demand * ~arrays.may_lose[:, None]
    stock = arrays.initial[:, None] + (arrays.receipts - sold).cumsum(axis=1)
    short = (stock < arrays.least_stock - _DUST) & ~arrays.may_owe & (np.arange(periods) < soonest[:, None])
    return np.asarray(short.any(axis=1))
