"""Seeded, made-up networks to time solvers on, as the dictionaries that model files hold."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from families import Family, Model
from live_plants import live_plant
from numpy.typing import NDArray

_INTEREST = 0.004
"""What a period in stock costs, as a share of an item's value."""


@dataclass
class _Item:
    """An item at a place. Its setup makes a lot of `cycle` periods' `need` the economic one."""

    name: str
    value: float
    cycle: float
    demand: NDArray
    takes: list[tuple["_Item", int]] = field(default_factory=list)
    shipped: bool = False
    lead_time: int = 0
    uses: dict[str, Any] = field(default_factory=dict)
    need: NDArray = field(init=False)

    @property
    def mean(self) -> float:
        return max(float(self.need.mean()), 1.0)

    @property
    def setup(self) -> int:
        added = max(self.value - sum(ratio * part.value for part, ratio in self.takes), self.value / 3)
        return max(round(_INTEREST * added * self.mean * self.cycle**2 / 2), 1)


def distribution(depots: int, shops: int, periods: int, seed: int, *, rules: bool = False) -> Model:
    """A plant feeds depots, and each of those some shops."""
    rng, none = np.random.default_rng(seed), np.zeros(periods)
    plant = _Item("plant", 12, rng.uniform(4, 7), none, lead_time=int(rules))
    middle = [_Item(f"depot {n + 1}", 16, rng.uniform(2.5, 5), none, [(plant, 1)], True) for n in range(depots)]
    ends = [
        _Item(f"shop {n + 1}", rng.uniform(20, 28), rng.uniform(1.5, 4), _sales(rng, periods), [(depot, 1)], True)
        for n, depot in enumerate(rng.choice(np.array(middle), shops))
    ]
    for shop in ends[::2]:
        shop.lead_time = int(rules)
    return _model(rng, _exploded([plant, *middle, *ends]), [], rules)


def lines(items: int, machines: int, periods: int, seed: int, *, rules: bool = False) -> Model:
    """Products of one level, each made on one of the machines."""
    rng = np.random.default_rng(seed)
    made = _products(rng, items, periods)
    return _model(rng, made, [_machine(rng, n, made[n::machines], 0.92) for n in range(machines)], rules)


def factory(levels: tuple[int, ...], machines: int, periods: int, seed: int, *, rules: bool = False) -> Model:
    """Bought parts, assemblies and products. Most parts go into several others."""
    rng, items, below = np.random.default_rng(seed), list[_Item](), list[_Item]()
    for depth, count in enumerate(levels):
        level, above = [], len(levels) - 1 - depth
        for n in range(count):
            chosen = {*range(n, len(below), count), *rng.choice(len(below), 2 if below else 0).tolist()}
            takes = [(below[at], int(rng.choice([1, 1, 2, 3]))) for at in sorted(chosen)]
            value = rng.uniform(1.2, 1.5) * sum(ratio * part.value for part, ratio in takes) or rng.uniform(1, 10)
            demand = _sales(rng, periods) * (not above)
            level.append(_Item(f"part {depth + 1}.{n + 1}", value, rng.uniform(1.5, 4) + above / 2, demand, takes))
            level[-1].lead_time = 2 * (rules and not depth)
        items, below = items + level, level
    made = _exploded(items)[levels[0] :]
    cells = np.array_split(np.array(made), machines) if machines else []
    return _model(rng, items, [_machine(rng, n, list(cell), 0.85) for n, cell in enumerate(cells)], rules)


def supplier(items: int, periods: int, seed: int) -> Model:
    """Items under lot rules from one supplier, who charges for each order and each truck."""
    rng = np.random.default_rng(seed)
    bought = _products(rng, items, periods)
    for item in bought:
        item.lead_time, item.uses = 1, {"truck": round(rng.uniform(0.4, 2) / item.mean, 5)}
    all_setups = sum(item.setup for item in bought)
    cost = {"kind": "batches", "setup": all_setups // 4, "size": 30, "per_batch": all_setups // 8}
    return _model(rng, bought, [{"name": "truck", "cost": cost}], rules=True)


def tight_plant(depots: int, shops: int, periods: int, seed: int) -> Model:
    """Distribution from a plant that can make one and a half periods' demand."""
    model = distribution(depots, shops, periods, seed)
    demand = np.sum([echelon["demand"] for echelon in model["echelons"]], axis=0)
    model["echelons"][0]["production"]["capacity"] = round(1.5 * demand.mean())
    return model


def price_breaks(items: int, periods: int, seed: int) -> Model:
    """Items on one machine that get cheaper from a large lot on, and whose stores hold little more than that."""
    model = lines(items, 1, periods, seed)
    for echelon in model["echelons"]:
        lot, price = round(5 * np.mean(echelon["demand"])), round(2 * echelon["storage"]["cost"], 3)
        echelon["production"]["cost"] |= {"kind": "tiers", "breaks": [lot], "prices": [price, 0], "all_units": True}
        echelon["storage"]["capacity"] = lot
    return model


def _sales(rng: np.random.Generator, periods: int) -> NDArray:
    season = 1 + rng.uniform(0, 0.4) * np.sin(2 * np.pi * (np.arange(periods) / 52 + rng.random()))
    return (10 ** rng.uniform(1.3, 2.6) * season * rng.gamma(6, 1 / 6, periods)).round()


def _products(rng: np.random.Generator, count: int, periods: int) -> list[_Item]:
    values, cycles = rng.uniform(20, 200, count), rng.uniform(2, 5, count)
    return _exploded([_Item(f"item {n + 1}", values[n], cycles[n], _sales(rng, periods)) for n in range(count)])


def _exploded(items: list[_Item]) -> list[_Item]:
    """Work out each item's `need`. Parts must come before what takes them."""
    for item in items:
        item.need = item.demand.copy()
    for item in reversed(items):
        for part, ratio in item.takes:
            part.need += ratio * item.need
    return items


def _machine(rng: np.random.Generator, number: int, items: list[_Item], busy: float) -> Model:
    """A machine that `items` keep so `busy` at their economic lots. An hour of overtime costs about two setups."""
    name, runs, changes = f"machine {number + 1}", rng.uniform(1, 4, len(items)), rng.uniform(0.5, 3, len(items))
    for item, run, change in zip(items, runs, changes, strict=True):
        item.uses[name] = {"unit": float(f"{run / item.mean:.3g}"), "setup": round(float(change), 1)}
    hours = (runs + changes / [item.cycle for item in items]).sum() / busy
    overtime = round(2 * float(np.mean([item.setup for item in items])))
    return {"name": name, "cost": {"kind": "tiers", "breaks": [round(hours)], "prices": [0, overtime]}}


def _model(rng: np.random.Generator, items: list[_Item], resources: list[Model], rules: bool) -> Model:
    """With `rules`, there are packs, minimum lots, safety stocks, and opening stocks that cover the lead times."""
    echelons = []
    for item in items:
        way: Model = {"cost": {"setup": item.setup}, "lead_time": item.lead_time, "uses": item.uses}
        takes = {part.name: ratio for part, ratio in item.takes}
        way |= {"origin": next(iter(takes))} if item.shipped else {"inputs": takes}
        storage: Model = {"cost": round(_INTEREST * float(item.value), 4)}
        if rules:
            lot = item.cycle * item.mean
            way |= {"multiple": max(round(lot / rng.uniform(5, 30)), 1)} if rng.random() < 0.6 else {}
            way |= {"min_lot": round(lot * rng.uniform(0.3, 0.9))} if rng.random() < 0.4 else {}
            storage["safety_stock"] = safety = round(item.mean / 2) * bool(item.demand.any())
            storage["initial"] = round(safety + item.need[: item.lead_time + 1].sum() + rng.uniform(1, 2) * item.mean)
        kind = "transport" if item.shipped else "production"
        echelons.append({"name": item.name, kind: way, "storage": storage, "demand": item.demand.tolist()})
    return {"kind": "network", "periods": len(items[0].demand), "echelons": echelons, "resources": resources}


TREES: dict[str, Family] = {
    "distribution-56x15": partial(distribution, 5, 50, 15),
    "distribution-56x30": partial(distribution, 5, 50, 30),
    "distribution-211x15": partial(distribution, 10, 200, 15),
}
NETWORKS: dict[str, Family] = {
    "distribution-56x52": partial(distribution, 5, 50, 52),
    "distribution-521x52": partial(distribution, 20, 500, 52),
    "distribution-rules-34x26": partial(distribution, 3, 30, 26, rules=True),
    "line-30x26": partial(lines, 30, 1, 26),
    "line-rules-100x52": partial(lines, 100, 1, 52, rules=True),
    "lines-1000x52": partial(lines, 1000, 4, 52),
    "bill-50x52": partial(factory, (25, 15, 10), 0, 52),
    "factory-40x26": partial(factory, (18, 14, 8), 4, 26),
    "factory-rules-150x26": partial(factory, (70, 50, 30), 6, 26, rules=True),
    "supplier-40x26": partial(supplier, 40, 26),
}
TIGHT: dict[str, Family] = {
    "tight-plant-56x15": partial(tight_plant, 5, 50, 15),
    "tight-line-12x15": partial(lines, 12, 1, 15),
    "price-breaks-20x26": partial(price_breaks, 20, 26),
}
LIVE: dict[str, Family] = {
    "live-30x26": partial(live_plant, 30, 26),
    "live-120x26": partial(live_plant, 120, 26),
    "live-overloaded-60x26": partial(live_plant, 60, 26, busy=1.25),
    "live-varied-15x12": partial(live_plant, 15, 12, variety=0.3),
    "live-varied-60x26": partial(live_plant, 60, 26, variety=0.3),
    "live-1000x26": partial(live_plant, 1000, 26, variety=0.1),
}
LARGE: dict[str, tuple[Family, Family]] = {
    "lines-10000x52": (partial(lines, 10_000, 40, 52), partial(lines, 1000, 4, 52)),
    "distribution-5001x52": (partial(distribution, 100, 4900, 52), partial(distribution, 10, 490, 52)),
    "live-10000x26": (partial(live_plant, 10_000, 26), partial(live_plant, 1000, 26)),
}
"""Each beside a tenth of it."""
