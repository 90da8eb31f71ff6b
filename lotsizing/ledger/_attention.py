"""What a planner looks at first: where the plan runs full, and what costs most."""

from itertools import pairwise

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools, Floats
from lotsizing.ledger._ledger import Ledger
from lotsizing.ledger._stock import FULL
from lotsizing.ledger._tables import tidy
from lotsizing.model import Batches, Route, Tiers

_DUST = 1e-7
"""A share of the total cost."""


def shares_used(plan: Ledger) -> Floats:
    """Resources × periods: the load as a share of the capacity. NaN where there is no limit, or the limit is 0."""
    loads, capacity = plan._balance.loads, plan._arrays.resource_capacity
    limited = np.isfinite(capacity) & (capacity > 0)
    return loads / np.where(limited, capacity, np.nan)


def is_full(plan: Ledger) -> Bools:
    """Resources × periods."""
    return shares_used(plan) >= FULL


def normal_capacity(plan: Ledger, row: int) -> Floats:
    """For each period, the load from which a resource's price rises, as with overtime. NaN where it does not."""
    cost, normal = plan.chain._resources[row].cost, np.full(len(plan.chain._labels), np.nan)
    if isinstance(cost, Tiers):
        for start, (below, above) in zip(cost.breaks, pairwise(cost.prices), strict=True):
            normal = np.fmin(normal, np.where(np.less(below, above), start, np.nan))
    return np.where(normal < plan._arrays.resource_capacity[row], normal, np.nan)


def at_overtime(plan: Ledger) -> Bools:
    """Resources × periods: where the load takes all that there is before overtime."""
    loads = plan._balance.loads
    normal = np.reshape([normal_capacity(plan, row) for row in range(len(loads))], loads.shape)
    return np.asarray((loads > 0) & (loads >= FULL * normal))


def how_supplied(plan: Ledger) -> list[str]:
    """For each route: "shipped in"; "made", of parts or on a machine; or else "sourced"."""
    machines = {resource.name for row, resource in enumerate(plan.chain._resources) if _is_machine(plan, row)}

    def word(route: Route) -> str:
        is_made = route.inputs or machines.intersection(route.inbound.uses)
        return "shipped in" if route.kind == "transport" else "made" if is_made else "sourced"

    return list(map(word, plan._tables.routes))


def _is_machine(plan: Ledger, row: int) -> bool:
    """It is changed over, or its time is limited or dearer beyond some point, unlike a truck or a supplier's order."""
    resource, limit = (
        plan.chain._resources[row],
        np.fmin(plan._arrays.resource_capacity[row], normal_capacity(plan, row)),
    )
    return bool(resource.changeovers or (np.isfinite(limit).any() and not isinstance(resource.cost, Batches)))


def without_dust(costs: Floats, plan: Ledger) -> Floats:
    """`costs` to be shown, without what only comes of rounding the releases: a millionth of an hour of overtime."""
    return np.where(costs < min(_DUST * plan.total_cost, 0.005), 0.0, costs)


def resource_summary(plan: Ledger) -> pd.DataFrame:
    """A row a resource, the tightest first.

    The columns are load, the shares used in all and at the peak, full_periods, changeovers, changeover_time and cost.
    """
    changes, prices = plan._balance.changes, plan._tables.prices
    loads, capacity, shares = plan._balance.loads, plan._arrays.resource_capacity, shares_used(plan)
    limited = ~np.isnan(shares)
    offered = np.where(limited.any(axis=1), capacity.sum(axis=1, where=limited), np.nan)
    columns = {
        "load": tidy(loads.sum(axis=1)),
        "used": loads.sum(axis=1, where=limited) / offered,
        "peak": np.fmax.reduce(shares, axis=1),
        "full_periods": is_full(plan).sum(axis=1),
        "changeovers": changes.by_resource(plan._arrays, np.ones(len(changes.time))).sum(axis=1).astype(int),
        "changeover_time": tidy(changes.by_resource(plan._arrays, changes.time).sum(axis=1)),
        "cost": tidy(without_dust((prices.resources + prices.changeovers).sum(axis=1), plan)),
    }
    table = pd.DataFrame(columns, plan._tables.resource_names)
    return table.sort_values(["full_periods", "used", "cost"], ascending=False, kind="stable")


def load_lines(plan: Ledger) -> pd.DataFrame:
    """A row for each resource and period: load, capacity (NaN for no limit), cost, and price where that is known."""
    rows, periods = np.indices(plan._balance.loads.shape).reshape(2, -1)
    capacity = plan._arrays.resource_capacity
    numbers = {
        "load": plan._balance.loads,
        "capacity": np.where(np.isfinite(capacity), capacity, np.nan),
        "cost": tidy(plan._tables.prices.resources + plan._tables.prices.changeovers),
    }
    if plan._resource_prices is not None:
        numbers["price"] = plan._resource_prices.round(6)
    labels = {"resource": plan._tables.resource_names[rows], "period": plan.chain.index[periods]}
    return pd.DataFrame(labels | {name: values.ravel() for name, values in numbers.items()})


def lost_lines(plan: Ledger) -> pd.DataFrame:
    """A row for each loss of sales, in order of time: period, echelon, quantity and cost."""
    periods, rows = np.nonzero(plan._balance.lost.T)
    labels = {"period": plan.chain.index[periods], "echelon": plan._tables.echelon_names[rows]}
    cost = tidy(plan._tables.prices.lost_sales[rows, periods])
    return pd.DataFrame(labels | {"quantity": plan._balance.lost[rows, periods], "cost": cost})


def echelon_costs(plan: Ledger) -> Floats:
    """What each echelon pays in all, its alternatives included."""
    return np.asarray(plan.costs.to_numpy()[: len(plan.chain.echelons)].sum(axis=1))


def costliest(costs: Floats, most: int) -> list[int]:
    """The positions of all `costs` as they stand, or else of the `most` largest, from the largest down."""
    return list(range(len(costs))) if len(costs) <= most else np.argsort(-costs, kind="stable")[:most].tolist()
