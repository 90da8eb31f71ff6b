"""What releases, stock, lost sales and loads cost."""

from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.ledger._stock import STOCK_TOLERANCE, Balance, below_target
from lotsizing.model import Batches, Cost, FixedCharge, Model, ModelArrays, lot_size, ways_of


class Prices(NamedTuple):
    """The cost in each period: of two things on each route, of four at each echelon, and of two at each resource."""

    releases: Floats
    transit: Floats
    storage: Floats
    backlog: Floats
    lost_sales: Floats
    below_safety: Floats
    resources: Floats
    changeovers: Floats

    @property
    def total(self) -> float:
        return float(np.concatenate(self, axis=None).sum())


def prices_of(model: Model, arrays: ModelArrays, balance: Balance) -> Prices:
    """Price a balance by the model's own costs."""
    releases, lost, stock, loads, *_ = balance
    by_echelon = [np.zeros(stock.shape) for _ in range(4)]
    changing = balance.changes.by_resource(arrays, balance.changes.cost) if arrays.machines else np.zeros(loads.shape)
    prices = Prices(np.zeros(releases.shape), arrays.transit * releases, *by_echelon, np.zeros(loads.shape), changing)  # type: ignore[call-arg]
    held, slack = balance.held, STOCK_TOLERANCE * (balance.stock_slack >= STOCK_TOLERANCE)
    for row, (_, inbound) in enumerate(ways_of(model.echelons)):
        prices.releases[row] = inbound.cost._price(releases[row])
    for row, echelon in enumerate(model.echelons):
        prices.storage[row] = _price(echelon.storage.cost, held[row], slack)
        if echelon.backlog:
            prices.backlog[row] = _price(echelon.backlog.cost, balance.owed[row], slack)
        if echelon.lost_sales is not None:
            prices.lost_sales[row] = echelon.lost_sales * lost[row]
        if echelon.storage.below_safety_cost is not None:
            prices.below_safety[row] = echelon.storage.below_safety_cost * below_target(arrays, balance, row)
    if model._resources:
        for row, (resource, load_slack) in enumerate(zip(model._resources, balance.load_slack, strict=True)):
            prices.resources[row] = _price(resource.cost, loads[row], load_slack)
    return prices


def _price(cost: Cost, quantities: Floats, slack: Any) -> Floats:
    """A quantity that is known only to within `slack` starts no further batch, and misses no price break, by less."""
    if type(cost) is FixedCharge and not cost.setup:
        return np.asarray(cost.unit * quantities)
    if (cost._drops or isinstance(cost, Batches)) and np.any(slack):
        for drop in cost._drops:
            quantities = np.where((quantities > 0) & (np.abs(quantities - drop) <= slack), drop, quantities)
        if isinstance(cost, Batches):
            full = np.rint(quantities / lot_size(cost.size)) * lot_size(cost.size)
            quantities = np.where((full > 0) & (quantities - full <= slack), np.minimum(full, quantities), quantities)
    return cost._price(quantities)
