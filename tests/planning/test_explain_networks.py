import math

import pytest

import lotsizing as ls
from lotsizing.model import arrays_of
from lotsizing.planning._explain import _search, explain_infeasible
from lotsizing.planning._explain._arithmetic import explain_by_arithmetic
from lotsizing.planning._explain._words import Words
from lotsizing.solver import Budget
from tests.bakery import bakery, ladder
from tests.network_enumeration import network_optimum
from tests.networks import built, random_network


def error_of(model):
    with pytest.raises(ls.InfeasibleError) as raised:
        ls.solve(model)
    return raised.value


def paths(error):
    return [f"{limit.echelon}.{limit.field}" for limit in error.limits]


def test_a_part_that_comes_too_late_is_named_with_the_demand_and_the_remedies():
    late = {"flour.production.lead_time": 2, "flour.storage.initial": 30, "shop.transport.lead_time": 1}
    error = error_of(bakery(late | {"shop.storage.initial": 20}))
    assert str(error) == (
        "By period 2, flour needs 35 units for the demand at shop and cake up to period 3, but at most 30 can reach it "
        "(counting 30 in stock or on order), which is 5 short: flour production takes 2 periods, so nothing new "
        "arrives in periods 1 to 2; transport to shop takes 1 period. Ease flour.production.lead_time or "
        "shop.transport.lead_time, lower the demand, add stock or receipts, add an alternative source, or allow "
        "backlog or lost sales. In all, 1 echelon falls short: flour by 5. Set allow_shortages, or --allow-shortages, "
        "for the plan that is least short."
    )
    assert (error.echelon, error.resource, error.period, error.shortfall) == ("flour", None, 2, 5)


def test_a_machine_that_is_too_small_is_named_with_its_users_and_setup_times():
    error = error_of(bakery({"oven.capacity": 30}))
    assert str(error).startswith(
        "In period 1, bread and cake must load oven with at least 34 for the demand at shop and cake up to period 1, "
        "but it has 30, which is 4 short: oven is capped at 30 in period 1. Ease oven.capacity"
    )
    assert (error.echelon, error.resource, error.period, error.shortfall) == (None, "oven", 1, 4)


@pytest.mark.parametrize(
    ("changes", "place", "expected"),
    [
        (
            {
                "bread.production.capacity": [None, 0, 0],
                "flour.production.capacity": [30, 99, 99],
                "oven.capacity": None,
            },
            ("flour", 1, 5),
            ["flour.production.capacity", "bread.production.capacity"],
        ),
        (
            {"cake.production.multiple": 8, "flour.production.capacity": 25},
            ("flour", 1, 1),
            ["flour.production.capacity", "cake.production.multiple"],
        ),
        (
            {"flour.production.capacity": 9, "flour.alternatives.mill": ls.Production(capacity=9)},
            ("flour", 1, 2),
            ["flour.production.capacity", "flour.alternatives.mill.capacity"],
        ),
        (
            {"shop.transport.capacity": [99, 99, 12], "shop.storage.capacity": 5},
            ("shop", 3, 3),
            ["shop.transport.capacity", "shop.storage.capacity"],
        ),
        ({"cake.receipts": [0, 30, 0], "cake.storage.shelf_life": 2}, ("cake", 2, 20), ["cake.storage.shelf_life"]),
        (
            {"cake.production.firm": {2: 9}, "cake.production.capacity": 7},
            ("cake", 2, 2),
            ["cake.production.firm", "cake.production.capacity"],
        ),
    ],
)
def test_sums_settle_the_usual_cases_without_a_search(changes, place, expected, monkeypatch):
    monkeypatch.setattr(_search, "has_schedule", None)
    error = error_of(bakery(changes))
    assert ((error.echelon, error.period, error.shortfall), paths(error)) == (place, expected)


def test_a_peak_that_cannot_be_built_ahead_overloads_a_machine_without_a_search(monkeypatch):
    monkeypatch.setattr(_search, "has_schedule", None)
    error = error_of(bakery({"cake.demand": [0, 5, 30], "cake.storage.capacity": 4, "oven.capacity": [99, 99, 50]}))
    # 26 cakes at 2 each, and their setup. Bread can be baked ahead.
    assert str(error).startswith("In period 3, cake must load oven with at least 56 for the demand at cake")
    assert (error.shortfall, paths(error)) == (6, ["oven.capacity", "cake.storage.capacity"])


def test_a_search_finds_the_limits_that_fail_only_together_and_by_how_much():
    # Nothing can be kept for period 3, which then takes 34 of the oven.
    storage = {f"{name}.storage.capacity": 0 for name in ("flour", "bread", "cake", "shop")}
    error = error_of(bakery(storage | {"oven.capacity": [99, 99, 31.5]}))
    assert str(error).startswith(
        "By period 3, no plan can serve the demand at shop and cake within the capacity of oven"
    )
    assert (error.resource, error.period, error.shortfall) == ("oven", 3, 2.5)
    assert sorted(paths(error)) == sorted({"oven.capacity", *storage} - {"flour.storage.capacity"})


def test_a_shortage_is_traced_through_a_thousand_levels():
    error = explain_infeasible(ls.vary(ladder(1000), {"a0.production.capacity": [8, 5]}), Budget(60, 0))
    assert "a0 needs 16 units for the demand at a999 and b999 up to period 2" in str(error)


def test_sums_never_refute_a_network_that_enumeration_has_a_plan_for():
    explained = 0
    for seed in range(60):
        data = random_network(seed, sourcing=True)
        model = built(data)
        if error := explain_by_arithmetic(Words(model, arrays_of(model)), Budget(60, 0)):
            assert network_optimum(data, most=8) == math.inf, seed
            assert ls.vary(model, {path: lambda old: old for path in paths(error)}) == model
            explained += 1
    assert explained > 10
