"""Made-up lines with changeovers, and every order in which tiny ones can run, priced without the package."""

import itertools

import numpy as np

import lotsizing as ls

TIMES = {"water": {"cola": 1, "juice": 2}, "cola": {"water": 6, "juice": 4}, "juice": {"water": 5, "cola": 4}}
RELEASES = {"still": [10, 0, 10], "cola": [20, 0, 0], "diet": [10, 0, 0], "juice": [0, 30, 10]}
ORDER = [("filler", "W1", "cola"), ("filler", "W2", "juice"), ("filler", "W3", "water")]


def bottling(changes=None):
    """`RELEASES` is its demand. In `ORDER` the changes take 1, 4 and 5 hours, and the loads are 10, 10 and 9."""
    families = {"still": "water", "cola": "cola", "diet": "cola", "juice": None}
    changeovers = ls.Changeovers(time=TIMES, cost=300, carry_over=True, initial="water")
    echelons = [
        ls.Echelon(
            name=name,
            production=ls.Production(uses={"filler": ls.Use(unit=0.2, setup=int(name == "diet"), family=family)}),
            storage=ls.Storage(cost=2),
            demand=RELEASES[name],
        )
        for name, family in families.items()
    ]
    filler = ls.Resource(name="filler", capacity=12, changeovers=changeovers)
    return ls.vary(ls.Network(periods=["W1", "W2", "W3"], echelons=echelons, resources=[filler]), changes or {})


def table(order):
    return [dict(zip(("resource", "period", "after"), row, strict=True)) for row in order]


def bottling_plan(changes=None, order=ORDER):
    return ls.evaluate(bottling(changes), RELEASES, changeovers=table(order))


def tiny_line(seed, periods=3):
    """Three families of one item each, as a dictionary. Short cuts and idle periods are common."""
    rng, names = np.random.default_rng(seed), ["a", "b", "c"]
    carry_over = seed % 4 > 0

    def values(most):
        forms = (
            int(rng.integers(most)),
            {name: int(rng.integers(most)) for name in names},
            {one: {other: int(rng.integers(most)) for other in names if other != one} for one in names},
        )
        return forms[min(rng.integers(5), 2) if carry_over else rng.integers(2)]

    rules = {"time": values(6), "cost": values(40), "carry_over": carry_over}
    rules |= {"initial": names[rng.integers(3)]} if carry_over and rng.random() < 0.6 else {}
    echelons = [
        {
            "name": name,
            "production": {"uses": {"line": 1}, "multiple": 1},
            "storage": {"cost": 3},
            "demand": (rng.integers(1, 3, periods) * (rng.random(periods) < 0.55)).tolist(),
        }
        for name in names
    ]
    line = {"name": "line", "capacity": rng.integers(4, 13, periods).tolist(), "changeovers": rules}
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": [line]}


def price_of(model, order):
    """What the changes of an `order`, a list of families for each period, cost in making just the demand; or None."""
    (line,), names = model["resources"], [echelon["name"] for echelon in model["echelons"]]
    rules, demand = line["changeovers"], {echelon["name"]: echelon["demand"] for echelon in model["echelons"]}

    def value(field, before, after):
        given = rules[field]
        if not isinstance(given, dict):
            return given
        return (given[before][after] if before else 0) if isinstance(given[after], dict) else given[after]

    def is_short_cut(via):
        ends = itertools.permutations(set(names) - {via})
        return any(value(by, a, via) + value(by, via, b) < value(by, a, b) for a, b in ends for by in ("time", "cost"))

    family, must_run, cost = rules.get("initial"), False, 0
    for period, changes in enumerate(order):
        family, needed = family if rules["carry_over"] else None, {name for name in names if demand[name][period]}
        load, must_run = sum(demand[name][period] for name in names), must_run and family not in needed
        if needed - {family, *changes}:
            return None
        for after in changes:
            if after == family or must_run:
                return None
            load, cost = load + value("time", family, after), cost + value("cost", family, after)
            family, must_run = after, after not in needed and is_short_cut(after)
        if load > line["capacity"][period]:
            return None
    return cost


def all_orders(periods):
    each = [changes for count in range(4) for changes in itertools.permutations("abc", count)]
    return list(itertools.product(each, repeat=periods))
