"""Tiny networks that may be short, and their best plans by trying them all. It uses nothing of the package."""

import itertools

import numpy as np

MOST = 3


def tiny_plant(seed):
    """Six releases of up to three pieces, with every field of format 3 at random."""
    rng = np.random.default_rng(seed)
    count, periods = ((2, 3), (3, 2))[seed % 2]

    def whole(low, high, size=None):
        return rng.integers(low, high + 1, size).tolist()

    def some(**fields):
        return {name: value for name, (chance, value) in fields.items() if rng.random() < chance}

    resource = {"name": "saw", "capacity": whole(2, 7, periods)} | some(minimum=(0.3, whole(2, 4)))
    echelons = []
    for row in range(count):
        way = {"cost": {"setup": whole(0, 9), "unit": whole(0, 2)}, "capacity": MOST, "multiple": whole(1, 2)}
        way |= some(lead_time=(0.4, 1), min_lot=(0.25, 2), firm=(0.2, {whole(1, periods): whole(0, 3)}))
        way |= some(uses=(0.6, {"saw": {"unit": whole(1, 2), "setup": whole(0, 1) * ("minimum" not in resource)}}))
        way["inputs"] = {f"item {part}": whole(1, 2) for part in range(row) if rng.random() < 0.7}
        storage = {"cost": whole(0, 3, periods), "initial": whole(-1, 4)}
        storage |= some(
            safety_stock=(0.5, whole(0, 2, periods)), capacity=(0.3, whole(0, 3)), below_safety_cost=(0.3, 4)
        )
        echelon = {"name": f"item {row}", "production": way, "storage": storage, "receipts": whole(0, 1, periods)}
        echelon["demand"] = [each * (rng.random() < 0.7) for each in whole(0, 3, periods)]
        waits = some(backlog=(0.35, {"cost": whole(0, 6), "allow_final": bool(whole(0, 1))}))
        echelons.append(echelon | (waits or some(lost_sales=(0.3 * (row == count - 1), whole(1, 9)))))
    flags = {"allow_shortages": bool(seed % 4), "hold_in_transit": bool(whole(0, 1))}
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": [resource]} | flags


def least_short(model):
    """The firm cut, over capacity, late and below safety that the best plan may have, and its cost. None if none."""
    cut, over, late, unserved, below, cost = totals = _all_plans(model)
    left = np.isfinite(cost)
    if not model["allow_shortages"]:
        left &= (totals[[0, 1, 2, 4]] == 0).all(axis=0)
        return (0, 0, 0, 0, cost[left].min()) if left.any() else None
    for kind in (cut, over, late):
        left &= kind == kind[left].min()
    most_below = below[left & (unserved == unserved[left].min())].min()
    return cut[left].min(), over[left].min(), late[left].min(), most_below, cost[left & (below <= most_below)].min()


def _all_plans(model):
    echelons, periods, (saw,) = model["echelons"], model["periods"], model["resources"]
    losses = [range(each + 1 if "lost_sales" in echelons[-1] else 1) for each in echelons[-1]["demand"]]
    plans = np.array(list(itertools.product(*[range(MOST + 1)] * (len(echelons) * periods), *losses)))
    *releases, lost = plans.reshape(len(plans), -1, periods).swapaxes(0, 1)
    cut, over, late, unserved, below, cost = totals = np.zeros((6, len(plans)))
    load, is_wrong = np.zeros(lost.shape), np.zeros(lost.shape, dtype=bool)
    for echelon, released in zip(echelons, releases, strict=True):
        way, storage, lead = echelon["production"], echelon["storage"], echelon["production"].get("lead_time", 0)
        firm = np.array([way.get("firm", {}).get(period + 1, -1) for period in range(periods)])
        is_odd = (released % way["multiple"] > 0) | ((released > 0) & (released < way.get("min_lot", 0)))
        is_wrong |= np.where(firm < 0, is_odd, released > firm) | (
            (released > 0) & (np.arange(periods) + lead >= periods)
        )
        cut += (firm - released).clip(0).sum(axis=1)
        cost += (way["cost"]["setup"] * (released > 0) + way["cost"]["unit"] * released).sum(axis=1)
        if use := way.get("uses", {}).get("saw"):
            load += use["setup"] * (released > 0) + use["unit"] * released

        moves = np.roll(released, lead, axis=1) + echelon["receipts"]
        for customer, taken in zip(echelons, releases, strict=True):
            drawn = customer["production"]["inputs"].get(echelon["name"], 0) * taken
            moves = moves - drawn
            cost += drawn @ storage["cost"] * model["hold_in_transit"] * customer["production"].get("lead_time", 0)
        there, own_lost = max(storage["initial"], 0) + moves.cumsum(axis=1), lost * (echelon is echelons[-1])
        due = max(-storage["initial"], 0) + (echelon["demand"] - own_lost).cumsum(axis=1)
        served = np.array([np.minimum(due[:, at], there[:, at:].min(axis=1)) for at in range(periods)]).T
        is_wrong |= there < 0
        stock, owed, backlog = there - served, due - served, echelon.get("backlog", {})
        has_price = np.array([bool(backlog)] * (periods - 1) + [backlog.get("allow_final", False)])
        target = np.array(storage.get("safety_stock", [0] * periods))
        short = ((target - there + due).clip(0) * (target > 0)).sum(axis=1)
        over += (stock - storage.get("capacity", np.inf)).clip(0).sum(axis=1)
        late += owed @ ~has_price
        unserved += owed @ has_price + own_lost.sum(axis=1)
        below += short * ("below_safety_cost" not in storage)
        cost += stock @ storage["cost"] + backlog.get("cost", 0) * owed.sum(axis=1)
        cost += storage.get("below_safety_cost", 0) * short + echelon.get("lost_sales", 0) * own_lost.sum(axis=1)
    is_wrong |= (load > saw["capacity"]) | ((load > 0) & (load < saw.get("minimum", 0)))
    cost[is_wrong.any(axis=1)] = np.inf
    return totals
