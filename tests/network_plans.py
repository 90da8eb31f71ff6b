"""Made-up networks with a schedule, for the tests of what shows a plan."""

import numpy as np

import lotsizing as ls

BAKERY_RELEASES = {
    "flour": [180, 0, 0],
    "bread": [100, 150, 50],
    "north": [60, 100, 20],
    "south": [40, 50, 30],
    "south/buy in": [0, 10, 0],
}
BAKERY_COST = (60 + 144 + 0.02 * 150) + 3 * 90 + (3 * 35 + 2 * 20) + (3 * 25 + 10 * 3 + 5 * 15) + 15 * 4


def bakery_plan(oven="oven", bread="bread"):
    """The oven is full in W2. North then serves 20 late, and south buys in 10 and loses 15."""
    baking = {"inputs": {"flour": 0.6}, "uses": {oven: ls.Use(setup=5, unit=0.1)}}
    network = ls.Network(
        name="Bakery",
        periods=["W1", "W2", "W3"],
        resources=[ls.Resource(name=oven, capacity=20, cost=ls.Tiers(breaks=[16], prices=[0, 15]))],
        echelons=[
            ls.Echelon(name="flour", production={"cost": {"setup": 60, "unit": 0.8}}, storage={"cost": 0.02}),
            ls.Echelon(name=bread, production={"cost": {"setup": 90}, **baking}),
            ls.Echelon(
                name="north",
                transport={"origin": bread, "cost": {"setup": 35}},
                demand=[60, 120, 10],
                receipts=[0, 0, 10],
                backlog={"cost": 2},
            ),
            ls.Echelon(
                name="south",
                transport={"origin": bread, "cost": {"setup": 25}},
                alternatives=[ls.Production(name="buy in", cost=3)],
                demand=[40, 75, 30],
                lost_sales=5,
            ),
        ],
    )
    return ls.evaluate(network, np.array(list(BAKERY_RELEASES.values())).T)


def large_plan(echelons, periods=52):
    """Parts, products on lines, and a stock of each product at three depots. Orders cover one to four periods."""
    rng, products = np.random.default_rng(0), echelons // 5
    parts, lines = echelons - 4 * products, max(products // 12, 1)
    drawn, made, releases = np.zeros((parts, periods)), [], {}

    def add(name, needs, **fields):
        starts = np.arange(0, periods, rng.integers(1, 5))
        releases[name] = np.zeros(periods)
        releases[name][starts] = np.add.reduceat(needs, starts)
        made.append({"name": name, "storage": {"cost": 0.1}} | fields)
        return releases[name]

    loads = np.zeros((lines, periods))
    for number in range(products):
        product, shipped = f"product {number}", 0
        for depot in ("north", "south", "west"):
            demand, lane = rng.integers(0, 90, periods), {"origin": product, "cost": {"setup": 40}}
            shipped += add(f"{product} at {depot}", demand, demand=demand, transport=lane)
        inputs = dict(zip(rng.choice(parts, min(parts, 3), replace=False), (1, 2, 0.375), strict=False))
        takes = {f"part {part}": ratio for part, ratio in inputs.items()}
        production = {"cost": {"setup": 200}, "inputs": takes, "uses": {f"line {number % lines}": 0.01}}
        runs = add(product, shipped, production=production)
        loads[number % lines] += 0.01 * runs
        drawn[list(inputs)] += np.outer(list(inputs.values()), runs)
    for part, needs in enumerate(drawn):
        add(f"part {part}", needs, production={"cost": {"setup": 50, "unit": 0.2}})
    resources = [{"name": f"line {line}", "capacity": load.max()} for line, load in enumerate(loads)]
    return ls.evaluate(ls.Network(periods=periods, echelons=made, resources=resources), releases)


def workshop(**changes):
    """Desks wait for their tops, and shelves for the saw."""
    top = ls.Production(cost=ls.FixedCharge(setup=20), lead_time=3)
    desk = ls.Production(cost=ls.FixedCharge(setup=30), inputs={"top": 1})
    network = ls.Network(
        periods=5,
        allow_shortages=True,
        resources=[ls.Resource(name="saw", capacity=8)],
        echelons=[
            ls.Echelon(name="top", production=top, storage=ls.Storage(cost=1, initial=12)),
            ls.Echelon(name="desk", production=desk, storage=ls.Storage(cost=2), demand=10),
            ls.Echelon(name="shelf", production=ls.Production(uses={"saw": 1}), demand=[10, 10, 4, 4, 4]),
        ],
    )
    return ls.vary(network, changes)
