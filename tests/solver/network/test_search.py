"""The whole search, on networks too large for HiGHS's first try."""

import pytest

import lotsizing as ls
from tests.networks import built, random_items, random_monday, random_tree


@pytest.mark.parametrize("bill", [False, True], ids=["tree", "bill"])
def test_one_core_and_two_prove_the_same_plan_and_highs_agrees(bill):
    model = built(random_tree(3, echelons=14, periods=10, bill=bill))
    one, two = (ls.solve(model, workers=workers) for workers in (1, 2))
    assert (one.status, one.method) == ("optimal", "engine")
    assert two.releases.equals(one.releases)
    assert one.total_cost == pytest.approx(ls.solve(model, method="milp").total_cost, rel=2e-6)


@pytest.mark.parametrize(
    ("model", "gap"),
    [
        (random_items(3, items=12, periods=12), 1e-3),
        (random_tree(1, echelons=130, periods=24), 0.01),
        (random_monday(0, echelons=30, periods=12, lot=9), 0.05),
    ],
    ids=["a shop", "a first plan beside the bound", "a Monday"],
)
def test_and_so_within_a_gap(model, gap):
    one, two = (ls.solve(built(model), gap=gap, workers=workers) for workers in (1, 2))
    assert one.status == two.status == "optimal"
    assert two.releases.equals(one.releases)


def test_items_with_lot_rules_on_one_machine_have_the_optimum_of_highs():
    items = [
        {
            "name": f"item {number}",
            "production": {"cost": {"setup": 30 + 7 * number}, "min_lot": 8, "uses": {"machine": {"setup": 2}}},
            "storage": {"cost": 1 + number % 3},
            "demand": [(3 * number + 5 * t) % 11 for t in range(6)],
        }
        for number in range(22)
    ]
    resources = [{"name": "machine", "capacity": [280, 170, 170, 170, 170, 170]}]
    model = built({"kind": "network", "periods": 6, "echelons": items, "resources": resources})
    plan, by_highs = ls.solve(model, gap=0.002), ls.solve(model, method="milp", gap=0.002)
    assert plan.status == "optimal"
    assert plan.lower_bound <= by_highs.total_cost
    assert by_highs.lower_bound <= plan.total_cost


def test_a_thousand_levels_get_a_plan_without_recursion():
    levels = [
        {"name": f"level {row}", "production": {"inputs": {f"level {each}": 0.5 for each in range(row)[-2:]}}}
        for row in range(1000)
    ]
    levels[-1] |= {"demand": [3, 4], "storage": {"cost": 1}}
    plan = ls.solve(built({"kind": "network", "periods": 2, "echelons": levels}))
    assert (plan.status, plan.total_cost) == ("optimal", 0)


@pytest.mark.filterwarnings("ignore::lotsizing.NotProvedWarning")
def test_without_time_for_their_turns_many_parts_still_get_economic_lots():
    def item(number):
        demand = [20 + (7 * number + 13 * t) % 17 for t in range(12)]
        return {"name": f"{number}", "production": {"cost": {"setup": 200}}, "storage": {"cost": 1}, "demand": demand}

    model = built({"kind": "network", "periods": 12, "echelons": [item(number) for number in range(60)]})
    assert ls.solve(model, time_limit=0).total_cost <= 1.02 * ls.solve(model).total_cost
