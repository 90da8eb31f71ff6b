"""Seeded tiny lines with changeovers, and their optimum by trying every release and order. It uses no solver."""

import math
from collections import defaultdict
from itertools import permutations, product

import numpy as np

MOST = 4
"""No release is larger."""


def random_line(seed, *, items=3, periods=4):
    """Items on one machine in whole lots. Tables by pairs are drawn at will, and so have short cuts."""
    rng = np.random.default_rng(seed)

    def whole(least, most):
        return int(rng.integers(least, most + 1))

    periods, carries, echelons = whole(periods - 2, periods), rng.random() < 0.8, []
    families = [f"family {number if rng.random() < 0.8 else 0}" for number in range(items)]
    for number, family in enumerate(families):
        use = {"unit": whole(0, 2), "setup": whole(0, 3) // 3, "family": family}
        way = {"cost": {"setup": whole(0, 1) * whole(1, 6)}, "capacity": MOST, "multiple": 1, "uses": {"line": use}}
        way |= {"inputs": {"item 0": 1}} if number and rng.random() < 0.2 else {}
        way |= {"min_lot": 2} if rng.random() < 0.2 else {}
        way |= {"firm": {periods: whole(1, 2)}} if rng.random() < 0.1 else {}
        demand = [whole(0, 2) * (rng.random() < 0.6) for _ in range(periods)]
        storage = {"cost": whole(1, 4), "initial": whole(0, 2)}
        echelons.append({"name": f"item {number}", "production": way, "storage": storage, "demand": demand})
        echelons[-1] |= {"backlog": {"cost": whole(3, 20), "allow_final": True}} if number and whole(0, 1) else {}
    names = sorted(set(families))

    def table(most):
        kind = whole(0, 4 if carries and len(names) > 1 else 1)
        if kind < 2:
            return {name: whole(0, most) for name in names} if kind else whole(0, most)
        return {one: {other: whole(0, most) ** 2 // most for other in names if other != one} for one in names}

    rules = {"time": table(4), "cost": table(30), "carry_over": bool(carries)}
    rules |= {"initial": names[whole(0, len(names) - 1)]} if carries and whole(0, 2) else {}
    line = {"name": "line", "capacity": [whole(4, 10) * (rng.random() < 0.85) for _ in range(periods)]}
    line |= {"cost": {"kind": "tiers", "breaks": [4], "prices": [0, 3]}} if rng.random() < 0.3 else {}
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": [line | {"changeovers": rules}]}


def line_optimum(model):
    """A state is the stocks, the family, and whether that is a short cut which has not been released."""
    items, (line,) = model["echelons"], model["resources"]
    ways, rules = [item["production"] for item in items], line["changeovers"]
    uses = [way["uses"]["line"] for way in ways]
    names = sorted({use["family"] for use in uses})
    states = {(tuple(item["storage"]["initial"] for item in items), rules.get("initial"), False): 0.0}
    for period in range(model["periods"]):
        later, orders = defaultdict(lambda: math.inf), {}
        for lots in product(*(_lots(way, period) for way in ways)):
            load = sum(use["unit"] * lot + use["setup"] for use, lot in zip(uses, lots, strict=True) if lot)
            running = frozenset(use["family"] for use, lot in zip(uses, lots, strict=True) if lot)
            setups = sum(way["cost"]["setup"] for way, lot in zip(ways, lots, strict=True) if lot)
            gains = [lot - item["demand"][period] for item, lot in zip(items, lots, strict=True)]
            gains[0] -= sum(lot for way, lot in zip(ways, lots, strict=True) if "inputs" in way)
            for (stocks, family, is_unused), cost in states.items() if load <= line["capacity"][period] else ():
                stocks = tuple(map(sum, zip(stocks, gains, strict=True)))
                cost += setups + sum(map(_stock_cost, items, stocks))
                if (key := (family, is_unused, running)) not in orders:
                    orders[key] = list(_orders(rules, names, *key))
                for end, time, price in orders[key] if cost < math.inf else ():
                    if load + time <= line["capacity"][period]:
                        overtime = 3 * max(load + time - 4, 0) * ("cost" in line)
                        later[stocks, *end] = min(later[stocks, *end], cost + price + overtime)
        states = later
    return min(states.values(), default=math.inf)


def _lots(way, period):
    firm = way.get("firm", {}).get(period + 1)
    return [0, *range(way.get("min_lot", 1), MOST + 1)] if firm is None else [firm]


def _stock_cost(item, stock):
    return stock * item["storage"]["cost"] if stock >= 0 else -stock * item.get("backlog", {}).get("cost", math.inf)


def _orders(rules, names, first, is_unused, running):
    for order in (order for count in range(len(names) + 1) for order in permutations(names, count)):
        steps = list(zip((first, *order), order, strict=False))
        idle = [
            is_unused and first not in running,
            *(_is_short_cut(rules, names, to) and to not in running for to in order),
        ]
        if running <= {first, *order} and all(before != after for before, after in steps) and not any(idle[:-1]):
            end = ((first, *order)[-1], idle[-1]) if rules["carry_over"] else (None, False)
            yield end, *(sum(_entry(rules[field], *step) for step in steps) for field in ("time", "cost"))


def _entry(table, before, after):
    if not isinstance(table, dict):
        return table
    return table[after] if not isinstance(table[after], dict) else 0 if before is None else table[before][after]


def _is_short_cut(rules, names, via):
    return any(
        _entry(table, before, via) + _entry(table, via, after) < _entry(table, before, after)
        for table in (rules["time"], rules["cost"])
        for before, after in permutations(set(names) - {via}, 2)
    )
