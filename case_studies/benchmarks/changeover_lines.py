"""Made-up lines that are changed over from one family of products to another."""

from functools import partial

import numpy as np
from families import Family, Model

_HOURS, _RUNNING = 110, 0.62
"""In a line's week, and the share of them that its items run for."""


def filling_lines(items: int, families: int, lines: int, periods: int, seed: int, *, by_pairs: bool = True) -> Model:
    """Families have a shade, and going to a lighter one takes a wash. A third of the items can use a second line."""
    rng = np.random.default_rng(seed)
    shade, wash = rng.permutation(families), rng.integers(3, 9, families)
    echelons, on_line = [], [set() for _ in range(lines)]
    for item in range(items):
        family, mean, value = item % families, 10 ** rng.uniform(1.6, 3), rng.uniform(2, 18)
        unit = _RUNNING * _HOURS * lines / items * rng.uniform(0.5, 1.5) / mean
        ways = []
        for turn in range(1 + (lines > 1 and rng.random() < 1 / 3)):
            on_line[line := (family + turn) % lines].add(family)
            use = {"family": f"family {family + 1}", "unit": float(f"{unit * (1 + turn / 5):.2g}")}
            label = {"cost": {"setup": 15}, "min_lot": round(mean / 3)} if items > families else {}
            ways.append(label | {"uses": {f"line {line + 1}": use | {"setup": 0.4 * bool(label)}}})
        echelons.append(
            {
                "name": f"item {item + 1}",
                "production": ways[0],
                "alternatives": [way | {"kind": "production", "name": "second line"} for way in ways[1:]],
                "storage": {"cost": round(0.01 * value, 3), "initial": round(mean * rng.uniform(0.3, 3))},
                "demand": (mean * rng.gamma(8, 1 / 8, periods)).round().tolist(),
                "backlog": {"cost": round(0.2 * value, 2), "allow_final": True},
            }
        )

    def table(own: list[int], rate: float) -> Model:
        if not by_pairs:
            return {f"family {to + 1}": rate * int(wash[to]) for to in own}
        hours = 2 + wash[:, None] * (shade < shade[:, None])
        return {f"family {a + 1}": {f"family {b + 1}": rate * int(hours[a, b]) for b in own if b != a} for a in own}

    resources = []
    for line, own in enumerate(map(sorted, on_line)):
        rules = {"time": table(own, 1), "cost": table(own, 35), "carry_over": True, "initial": f"family {own[0] + 1}"}
        resources.append({"name": f"line {line + 1}", "capacity": _HOURS, "changeovers": rules})
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": resources}


def whole_lots(items: int, periods: int, seed: int) -> Model:
    """A vat makes one batch a day, and nine days in ten have one that is due."""
    rng, names = np.random.default_rng(seed), [f"item {item + 1}" for item in range(items)]
    due, made = np.zeros((items, periods), dtype=int), np.flatnonzero(rng.random(periods) < 0.9)
    deadline = (made + rng.integers(8, size=len(made))).clip(max=periods - 1)
    np.add.at(due, (rng.integers(items, size=len(made)), deadline), 1)
    cost = {one: {other: int(rng.integers(80, 160)) for other in names if other != one} for one in names}
    way = {"multiple": 1, "uses": {"vat": 1}}
    echelons = [
        {"name": name, "production": way, "storage": {"cost": 8}, "demand": demand}
        for name, demand in zip(names, due.tolist(), strict=True)
    ]
    vat = {"name": "vat", "capacity": 1, "changeovers": {"cost": cost, "carry_over": True}}
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": [vat]}


def tooled_plant(products: int, periods: int, seed: int) -> Model:
    """Each product has three parts of its own. Tools take hours to mount, serve several items, and come off weekly."""
    rng, echelons, hours = np.random.default_rng(seed), [], np.zeros(2)

    def add(name: str, machine: int, tool: int, need: float, **fields: object) -> None:
        use = {"unit": round(rng.uniform(0.5, 1.5), 2), "family": f"tool {tool + 1}"}
        hours[machine] += use["unit"] * need
        way = {"uses": {f"machine {machine + 1}": use}, "inputs": fields.pop("inputs", {})}
        echelons.append({"name": name, "production": way, "storage": {"cost": 1 + 4 * machine}} | fields)

    for product in range(products):
        demand = rng.integers(0, 120, periods)
        parts = {f"part {product + 1}.{part + 1}": 1 for part in range(3)}
        for part in parts:
            add(part, 0, int(rng.integers(6)), demand.mean())
        waits = {"demand": demand.tolist(), "backlog": {"cost": 15, "allow_final": True}}
        add(f"product {product + 1}", 1, product % 4, demand.mean(), inputs=parts, **waits)
    resources = [
        {"name": f"machine {number + 1}", "capacity": round(1.6 * load), "changeovers": {"time": round(0.17 * load)}}
        for number, load in enumerate(hours)
    ]
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": resources}


LINES: dict[str, Family] = {
    "campaigns-15x26": partial(filling_lines, 15, 15, 1, 26, by_pairs=False),
    "filler-40x13": partial(filling_lines, 40, 10, 1, 13),
    "three-lines-60x26": partial(filling_lines, 60, 18, 3, 26),
    "six-lines-300x26": partial(filling_lines, 300, 40, 6, 26),
    "whole-lots-10x100": partial(whole_lots, 10, 100),
    "tooled-plant-32x16": partial(tooled_plant, 8, 16),
}
