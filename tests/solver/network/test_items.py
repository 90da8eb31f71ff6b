"""Branch and price for items that share only resources, against HiGHS."""

import math

import numpy as np
import pytest

from lotsizing.solver._network._items import deepen_tree, reopen_setups
from lotsizing.solver._network._items._shop import shop_of
from lotsizing.solver._network._plans import first_plan
from tests.networks import random_items
from tests.solver.network.test_bound import best_for, by_highs, follow


def two_items(**machine):
    items = [
        {"name": name, "production": {"uses": {"machine": hours}}, "storage": {"cost": 1}, "demand": [0, 10]}
        for name, hours in (("quick", 1), ("slow", 4))
    ]
    return {"kind": "network", "periods": 2, "echelons": items, "resources": [{"name": "machine"} | machine]}


@pytest.mark.parametrize("seed", range(30))
def test_the_tree_proves_the_optimum_of_highs(seed):
    model = random_items(seed)
    best, optimum = follow(deepen_tree, best_for(model), math.inf), by_highs(model)
    assert best.bound <= optimum * (1 + 1e-9)
    assert best.cost == pytest.approx(optimum, rel=2e-6)
    assert best.proved or optimum == math.inf


def test_a_full_machine_has_the_price_of_the_holding_that_one_more_hour_would_save():
    best = follow(deepen_tree, best_for(two_items(capacity=45)), math.inf, steps=1)
    assert best.prices == pytest.approx(np.array([[0, 0.25]]))
    assert (best.cost, best.bound) == pytest.approx((1.25, 1.25))


def test_limits_that_no_mix_keeps_end_the_tree_at_once():
    assert follow(deepen_tree, best_for(two_items(capacity=24)), math.inf).plan is None


@pytest.mark.parametrize(
    "change",
    [{"min_lot": 3}, {"multiple": 5}, {"capacity": 7}, {"inputs": {"slow": 1}}],
    ids=lambda change: next(iter(change)),
)
def test_a_problem_with_any_other_rule_is_no_shop(change):
    model = two_items(capacity=95)
    assert shop_of(best_for(model).problem)
    model["echelons"][0]["production"] |= change
    assert shop_of(best_for(model).problem) is None


def test_reopening_alone_leads_from_lot_for_lot_to_the_optimum():
    model = random_items(3, items=8, periods=10)
    model["resources"] = [
        {"name": each["name"], "cost": {"kind": "tiers", "breaks": [50], "prices": [0, 9]}}
        for each in model["resources"]
    ]
    best = best_for(model)
    first_plan(best)
    best.openness = np.zeros(best.plan.shape)
    follow(reopen_setups, best, math.inf, steps=60)
    assert best.cost == pytest.approx(by_highs(model), rel=1e-3)


def test_nor_is_one_whose_overtime_gets_cheaper_again():
    def shop_with(prices):
        return shop_of(best_for(two_items(cost={"kind": "tiers", "breaks": [20, 30], "prices": prices})).problem)

    assert shop_with([0, 3, 5])
    assert shop_with([0, 5, 3]) is None
