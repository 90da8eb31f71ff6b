"""The optimum of a tiny chain with whole quantities, by trying every release. It uses nothing of the package."""

import math


def optimum(model, *, through=None, spare=8):
    """The least cost of a plan for the dictionary `model`, or infinity.

    A state holds each echelon's stock and what is on its way there. With `through`, only that many periods count.
    The chain never holds more than `spare` units beyond all that it is given, asked for or told to keep.
    """
    echelons, periods = model["echelons"], model["periods"]
    start = tuple(
        (echelon["storage"].get("initial", 0), (0,) * _inbound(echelon).get("lead_time", 0)) for echelon in echelons
    )
    kept = spare + sum(_kept(echelon, periods) for echelon in echelons)
    states = {start: 0.0}
    for period in range(through or periods):
        most = kept + sum(
            _at(echelon.get("demand", 0), later) for echelon in echelons for later in range(period, periods)
        )
        for row in range(len(echelons) + 1):
            following = {}
            for state, cost in states.items():
                for after, paid in _steps(model, period, row, state, most):
                    if cost + paid < following.get(after, math.inf):
                        following[after] = cost + paid
            states = following
    return min(states.values(), default=math.inf)


def _steps(model, period, row, state, most):
    """Each release into echelon `row`, after which the echelon before it closes the period."""
    if row == len(model["echelons"]):
        yield state, _stock_cost(model, row - 1, period, state[-1][0])
        return
    echelon = model["echelons"][row]
    stock, on_the_way = state[row]
    stock += _at(echelon.get("receipts", 0), period) - _at(echelon.get("demand", 0), period)
    available = state[row - 1][0] if row else max(0, most - sum(held + sum(coming) for held, coming in state))
    for quantity in range(available + 1):
        paid = _release_cost(_inbound(echelon), period, model["periods"], quantity)
        if row and paid < math.inf:
            paid += _stock_cost(model, row - 1, period, available - quantity)
        if paid < math.inf:
            arriving, *later = (*on_the_way, quantity)
            before = (*state[: row - 1], (available - quantity, state[row - 1][1])) if row else ()
            yield (*before, (stock + arriving, tuple(later)), *state[row + 1 :]), paid


def _release_cost(inbound, period, periods, quantity):
    if quantity != inbound.get("firm", {}).get(period + 1, quantity):
        return math.inf
    in_lots = quantity >= _at(inbound.get("min_lot", 0), period) and not quantity % inbound.get("multiple", 1)
    if quantity and (
        not (in_lots or period + 1 in inbound.get("firm", {}))
        or quantity > _at(inbound.get("capacity", math.inf), period)
        or period + inbound.get("lead_time", 0) >= periods
    ):
        return math.inf
    return _price(inbound.get("cost", 0), period, quantity)


def _stock_cost(model, row, period, stock):
    echelon, final = model["echelons"][row], period == model["periods"] - 1
    storage, backlog = echelon["storage"], echelon.get("backlog")
    least = max(_at(storage.get("safety_stock", 0), period), storage.get("final", 0) * final)
    if stock < 0 and backlog and not least and (backlog.get("allow_final") or not final):
        return _price(backlog["cost"], period, -stock)
    if least <= stock <= _at(storage.get("capacity", math.inf), period):
        return _price(storage.get("cost", 0), period, stock)
    return math.inf


def _price(cost, period, quantity):
    if not quantity:
        return 0.0
    if not isinstance(cost, dict):
        return _at(cost, period) * quantity
    if "function" in cost:
        return cost["function"](period, quantity)
    waived = quantity >= _at(cost.get("free_from", math.inf), period)
    total = _at(cost.get("setup", 0), period) * (not waived) + _at(cost.get("unit", 0), period) * quantity
    match cost.get("kind"):
        case "power":
            total += _at(cost["scale"], period) * quantity ** cost["exponent"]
        case "batches":
            total += _at(cost["per_batch"], period) * math.ceil(quantity / cost["size"])
        case "tiers":
            reached = [quantity] * quantity if cost.get("all_units") else range(quantity)
            total += sum(cost["prices"][sum(count >= start for start in cost["breaks"])] for count in reached)
    return total


def _kept(echelon, periods):
    storage = echelon["storage"]
    receipts = sum(_at(echelon.get("receipts", 0), period) for period in range(periods))
    safety = max(_at(storage.get("safety_stock", 0), period) for period in range(periods))
    firm = sum(_inbound(echelon).get("firm", {}).values())
    return storage.get("initial", 0) + receipts + max(safety, storage.get("final", 0)) + firm


def _inbound(echelon):
    return echelon.get("production") or echelon.get("transport") or {}


def _at(series, period):
    return series[period] if isinstance(series, list) else series
