"""Orders that are right by the model, and that no planner would place. They show what the model leaves out."""

import numpy as np

from lotsizing._wording import amount, listing
from lotsizing.ledger._ledger import Ledger
from lotsizing.model import label_text

_LITTLE = 0.1
"""The share of a lot that is too little use for it, and of all that is made that is too much of a surplus."""
_LARGE = 2.0
"""A large lot, in periods of the echelon's use."""


def odd_orders(plan: Ledger) -> list[str]:
    """A message for each kind of odd order, with its remedy."""
    if not plan._stock[:, -1].any():
        return []
    arrays, routes, (releases, _, stock, *_) = plan._arrays, plan._tables.routes, plan._balance
    surplus, periods = (stock - arrays.target_stock)[:, ::-1], stock.shape[1]
    surplus = np.minimum.accumulate(surplus, axis=1)[:, ::-1]
    parked, forced, on_the_way = [], [], False
    for row in np.flatnonzero(releases.any(axis=1) & (surplus[arrays.target, -1] > 1e-3)).tolist():
        route, free = routes[row], np.flatnonzero((releases[row] > 0) & np.isnan(arrays.firm[row]))
        if not free.size:
            continue
        last, arrivals = int(free[-1]), free + arrays.lead_time[row]
        lot, smallest = releases[row, last], max(arrays.min_lot[row, last], arrays.multiple[row])
        unused = float(np.minimum(surplus[route.echelon, arrivals], releases[row, free].cumsum()).max())
        sources = [source for source, _ in route.inputs]
        has_reason = route.inbound.cost._drops or np.isfinite(arrays.storage_capacity[sources]).any()
        has_reason = has_reason or any(
            each.minimum or each.cost._drops for each in plan.chain._resources if each.name in route.inbound.uses
        )
        is_avoidable = unused >= max(arrays.multiple[row], min(lot, smallest), _LITTLE * releases[row].sum())
        if sources and is_avoidable and not has_reason and _is_dearer_to_keep(plan, row):
            parked.append((unused, route.name))
            on_the_way |= arrays.lead_time[row] > 0 and not plan.chain.hold_in_transit
        elif (
            0 < (used := lot - surplus[route.echelon, arrivals[-1]]) <= _LITTLE * lot
            and lot < smallest + arrays.multiple[row] + 1e-6
        ):
            usual = (releases[row].sum() + arrays.initial[route.echelon] - stock[route.echelon, -1]) / periods
            if lot >= _LARGE * usual:
                forced.append((lot, route.name, used, label_text(plan.chain._labels[last])))
    return [*([_parked(parked, on_the_way)] if parked else []), *([_forced(forced)] if forced else [])]


def _is_dearer_to_keep(plan: Ledger, row: int) -> bool:
    """Whether keeping a route's inputs costs anything."""
    echelons, periods = plan.chain.echelons, plan._stock.shape[1]
    return any(np.any(echelons[at].storage.cost._per_unit(periods)) for at, _ in plan._tables.routes[row].inputs)


def _parked(found: list[tuple[float, str]], on_the_way: bool) -> str:
    (quantity, name), *others = sorted(found, reverse=True)
    remedy = "set hold_in_transit, and " * on_the_way
    return (
        f"{amount(quantity, 3)} of {name} are released for no demand, only to save the storage cost of what they take"
        f"{_too(others)}; {remedy}give each a storage cost of at least that of its inputs"
    )


def _forced(found: list[tuple[float, str, float, str]]) -> str:
    (lot, name, used, period), *others = sorted(found, reverse=True)
    return (
        f"a whole lot of {amount(lot, 3)} of {name} is released in {period} for the last {amount(used, 3)} of the "
        f"horizon{_too(others)}; add later periods, lower its min_lot or multiple, or let the last demand wait with a "
        "backlog that has allow_final"
    )


def _too(others: list[tuple[float, str]] | list[tuple[float, str, float, str]]) -> str:
    return f", and likewise {listing(each[1] for each in others)}" if others else ""
