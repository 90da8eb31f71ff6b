"""Made-up plants as they are found on a Monday: nobody has arranged their stock, orders or hours to fit the demand."""

import numpy as np
from families import Model
from numpy.typing import NDArray

_INTEREST = 0.005
"""What a period in stock costs, as a share of an item's value."""
_LEVELS = (0.4, 0.25, 0.2, 0.15)
"""The shares of bought parts, of two levels of assemblies, and of products."""
_ITEMS_A_MACHINE = 12


def live_plant(items: int, periods: int, seed: int, *, busy: float = 0.85, variety: float = 0.0) -> Model:
    """Whole pieces, lead times, whatever stock was left, and customers who wait or go elsewhere.

    Machines are about so `busy` in their regular hours. Each further feature comes with about the chance `variety`:
    depots, second sources, price breaks, trucks, suppliers' limits, full stores, firm orders and closed periods.
    """
    rng = np.random.default_rng(seed)
    level = np.searchsorted(np.cumsum(_LEVELS), (np.arange(items) + 0.5) / items)
    bills = _bills(rng, level)
    value, need = np.zeros(items), np.zeros(items)
    for item, bill in enumerate(bills):
        parts = sum(ratio * value[part] for part, ratio in bill.items())
        value[item] = rng.uniform(1.1, 1.6) * parts or rng.lognormal(1.5, 1)
    demand = np.array([_demand(rng, periods) * (at == 3 or (at > 0 and rng.random() < 0.1)) for at in level])
    for item in reversed(range(items)):
        need[item] = max(need[item] + demand[item].mean(), 1.0)
        for part, ratio in bills[item].items():
            need[part] += ratio * need[item]
    made = np.flatnonzero(level > 0)
    machine_of = np.arange(len(made)) * max(len(made) // _ITEMS_A_MACHINE, 1) // len(made)
    hours, echelons = np.zeros(machine_of.max() + 1), []
    for item, bill in enumerate(bills):
        cycle = rng.uniform(1.5, 6)
        way = _way(rng, value[item] * need[item], need[item], cycle, longest=2 if bill else 5)
        way["inputs"] = {f"item {part + 1}": ratio for part, ratio in bill.items()}
        if bill:
            machine, run, change = machine_of[item - made[0]], rng.uniform(1, 6), round(rng.uniform(0.3, 3), 1)
            way["uses"] = {f"machine {machine + 1}": {"unit": float(f"{run / need[item]:.3g}"), "setup": change}}
            hours[machine] += run + change / cycle
        echelon = {"name": f"item {item + 1}", "production": way} | _store(rng, value[item], need[item], periods)
        _vary(rng, echelon, value[item], need[item], variety)
        echelons.append(echelon)
        if demand[item].any():
            if level[item] < 3 or rng.random() < variety:
                echelons.append(_depot(rng, echelon["name"], value[item], demand[item]))
            echelons[-1] |= _customers(rng, demand[item], value[item])
    overtime = round(float(np.mean([echelon.get("production", way)["cost"]["setup"] for echelon in echelons])))
    resources = [_machine(rng, n, each / busy, overtime, periods, variety) for n, each in enumerate(hours)]
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": resources}


def _bills(rng: np.random.Generator, level: NDArray) -> list[dict[int, int]]:
    """Each item goes into one of the next level, and each assembly also takes a common part from any level below."""
    bills: list[dict[int, int]] = [{} for _ in level]
    for item, at in enumerate(level):
        if at < 3:
            bills[rng.choice(np.flatnonzero(level == at + 1))][item] = int(rng.choice([1, 1, 2, 4]))
        if at > 0:
            bills[item].setdefault(int((level < at).sum() * rng.random() ** 2), 1)
    return bills


def _demand(rng: np.random.Generator, periods: int) -> NDArray:
    """Steady, or in lumps."""
    often = rng.choice([1.0, 1.0, 0.35])
    return (10 ** rng.uniform(0.7, 2.2) / often * rng.gamma(4, 1 / 4, periods) * (rng.random(periods) < often)).round()


def _way(rng: np.random.Generator, turnover: float, need: float, cycle: float, longest: int) -> Model:
    """Its setup makes a lot for `cycle` periods the economic one."""
    way: Model = {"cost": {"setup": max(round(_INTEREST * turnover * cycle**2 / 4), 1)}, "multiple": 1}
    way["lead_time"] = int(rng.integers(longest + 1))
    way |= {"multiple": max(round(need * cycle / rng.uniform(3, 20)), 1)} if rng.random() < 0.35 else {}
    return way | ({"min_lot": round(need * rng.uniform(0.5, 3))} if rng.random() < 0.3 else {})


def _store(rng: np.random.Generator, value: float, need: float, periods: int) -> Model:
    """Nothing on the shelf, a little, or enough for months; and perhaps an order on its way."""
    receipts = np.zeros(periods)
    receipts[rng.integers(min(5, periods))] = round(need * rng.uniform(1, 4)) * (rng.random() < 0.35)
    initial = round(need * rng.lognormal(0.7, 1)) * (rng.random() < 0.8)
    return {"storage": {"cost": round(_INTEREST * value, 5), "initial": initial}, "receipts": receipts.tolist()}


def _vary(rng: np.random.Generator, echelon: Model, value: float, need: float, chance: float) -> None:
    way, storage, price = echelon["production"], echelon["storage"], round(value, 2)
    setup = way["cost"]["setup"]
    if rng.random() < chance:
        express = {"name": "express", "cost": {"setup": setup, "unit": 0.3 * price}, "multiple": 1}
        echelon["alternatives"] = [express | {"kind": "production", "inputs": way["inputs"]}]
    if rng.random() < chance and not way["inputs"]:
        tiers = {"kind": "tiers", "breaks": [round(5 * need)], "prices": [0.03 * price, 0], "all_units": True}
        trucks = {"kind": "batches", "size": round(3 * need), "per_batch": setup / 2}
        way["cost"] |= tiers if rng.random() < 0.5 else trucks
    if rng.random() < chance:
        way["capacity"] = round(rng.uniform(2, 4) * need) + way.get("min_lot", 0) + way["multiple"]
    elif rng.random() < chance and not way["inputs"]:
        way["firm"] = {1: way["multiple"] * round(4 * need / way["multiple"] + 1)}
    elif rng.random() < chance:
        storage["capacity"] = storage["initial"] + sum(echelon["receipts"]) + round(4 * need)


def _depot(rng: np.random.Generator, origin: str, value: float, demand: NDArray) -> Model:
    need = max(float(demand.mean()), 1.0)
    way = _way(rng, value * need / 2, need, rng.uniform(1, 3), longest=1) | {"origin": origin}
    return {"name": f"{origin} at the depot", "transport": way} | _store(rng, 1.1 * value, need, len(demand))


def _customers(rng: np.random.Generator, demand: NDArray, value: float) -> Model:
    waits = {"backlog": {"cost": round(0.06 * value, 3), "allow_final": True}}
    return {"demand": demand.tolist()} | (waits if rng.random() < 0.75 else {"lost_sales": round(0.5 * value, 2)})


def _machine(rng: np.random.Generator, number: int, hours: float, price: int, periods: int, chance: float) -> Model:
    """A fifth more can be had as overtime."""
    capacity = np.where(rng.random(periods) < chance / 5, 0, round(1.2 * hours))
    cost = {"kind": "tiers", "breaks": [round(hours)], "prices": [0, price]}
    return {"name": f"machine {number + 1}", "capacity": capacity.tolist(), "cost": cost}
