import math
import time

import highspy
import pandas as pd
import pytest

import lotsizing as ls
from lotsizing.planning._explain import _failure, explain_infeasible
from lotsizing.solver._task import Budget
from tests.chains import random_model
from tests.enumeration import optimum


def explained(periods, *echelons):
    return explain_infeasible(ls.SupplyChain(periods=periods, echelons=echelons), Budget(60, 0))


def test_a_shortage_names_the_first_period_the_quantities_and_the_capacity():
    weeks = pd.period_range("2027-01-04", periods=6, freq="W")
    error = explained(
        weeks,
        {"name": "plant", "production": {"capacity": 250}},
        {"name": "store", "storage": {"initial": 100}, "demand": [100, 200, 300, 640, 0, 9000]},
    )
    assert str(error) == (
        f"By {weeks[3]}, store needs 1,240 units, but at most 1,100 can reach it (counting 100 in stock or on order), "
        f"which is 140 short: plant production is capped at 250 a week in {weeks[0]} to {weeks[3]}. "
        "Ease plant.production.capacity, lower the demand, add stock or receipts, add an alternative source, or allow "
        "backlog or lost sales. In all, 1 echelon falls short: plant by 8,640. Set allow_shortages, or "
        "--allow-shortages, for the plan that is least short."
    )
    assert (error.echelon, error.period, error.shortfall, error.cut.shortfall) == ("store", weeks[3], 140, 140)
    assert error.limits == (ls.Limit("plant", "production.capacity", tuple(weeks[:4])),)


def test_the_shortfall_is_that_of_the_tightest_limit():
    error = explained(
        1,
        {"name": "plant", "production": {"capacity": 9}},
        {"name": "store", "transport": {"capacity": 4}, "demand": 10},
    )
    assert (error.shortfall, error.limits) == (6, (ls.Limit("store", "transport.capacity", (1,)),))


@pytest.mark.parametrize(
    ("echelon", "period", "shortfall", "fields"),
    [
        ({"production": {"lead_time": 2}, "demand": [0, 0.3, 0]}, 2, 0.3, ["production.lead_time"]),
        (
            {"production": {"capacity": 5}, "storage": {"capacity": 2}, "demand": [0, 0, 8]},
            3,
            1,
            ["production.capacity", "storage.capacity"],
        ),
        ({"production": {"capacity": 1}, "storage": {"final": 5}}, 3, 2, ["production.capacity", "storage.final"]),
        (
            {"production": {"capacity": 1}, "demand": 2, "backlog": {"cost": 1}},
            3,
            3,
            ["production.capacity", "backlog.allow_final"],
        ),
        ({"production": {"firm": {1: 2}}, "demand": 3}, 1, 1, ["production.firm"]),
        ({"production": {"firm": {2: 9}}, "storage": {"capacity": 5}}, 2, 4, ["storage.capacity", "production.firm"]),
        ({"production": {"firm": {2: 9}, "capacity": 7}}, 2, 2, ["production.firm", "production.capacity"]),
        ({"production": {"firm": {3: 9}, "lead_time": 1}}, 3, 9, ["production.firm", "production.lead_time"]),
        ({"storage": {"cover": 2, "shelf_life": 2}, "demand": 4}, 1, 4, ["storage.cover", "storage.shelf_life"]),
        (
            {"production": {"lead_time": 1}, "storage": {"initial": -2}},
            1,
            2,
            ["production.lead_time", "storage.initial"],
        ),
        (
            {"production": {"capacity": 1}, "storage": {"final": 5}, "demand": 9, "lost_sales": 1},
            3,
            2,
            ["production.capacity", "storage.final"],
        ),
        (
            {
                "production": {"lead_time": 2},
                "demand": 3,
                "alternatives": [ls.Production(name="near", capacity=[4, 1, 0])],
            },
            2,
            1,
            ["production.lead_time", "alternatives.near.capacity"],
        ),
        (
            {"storage": {"capacity": 5}, "alternatives": [ls.Production(name="far", lead_time=1, firm={2: 9})]},
            3,
            4,
            ["storage.capacity", "alternatives.far.firm"],
        ),
        ({"storage": {"safety_stock": [0, 6, 0], "capacity": 5}}, 2, 1, ["storage.safety_stock", "storage.capacity"]),
    ],
)
def test_each_kind_of_limit_is_named_where_it_binds(echelon, period, shortfall, fields):
    error = explained(3, {"name": "site", **echelon})
    assert (error.period, error.shortfall, [limit.field for limit in error.limits]) == (period, shortfall, fields)
    assert all(f"site.{field}" in str(error) for field in fields)
    assert error.cut.shortfall == shortfall


def test_a_firm_shipment_counts_as_a_need_of_its_origin():
    error = explained(
        2, {"name": "plant", "production": {"capacity": 3}}, {"name": "store", "transport": {"firm": {2: 10}}}
    )
    assert str(error).startswith("By period 2, plant needs 10 units, but at most 6 can reach it, which is 4 short")


def test_stock_with_nowhere_to_go_is_explained():
    error = explained(
        ["Jan", "Feb"],
        {"name": "plant", "storage": {"initial": 50, "capacity": 20}, "demand": 5},
        {"name": "store", "transport": {"capacity": 15}},
    )
    assert str(error).startswith(
        "In Jan, plant has 50 units in stock or on order, but at most 40 can be used, shipped or stored, which leaves "
        "10 with nowhere to go: plant can store at most 20 at the end of Jan; "
        "transport to store is capped at 15 in Jan."
    )


RULED = (
    {"name": "plant", "production": {"multiple": 5, "capacity": 1000}},
    {"name": "store", "transport": {"min_lot": 100}, "storage": {"capacity": 20}, "demand": [0, 90, 30, 0]},
)


def test_the_lot_rule_at_fault_is_named_and_the_innocent_one_is_not():
    error = explained(4, *RULED)
    assert (error.echelon, error.period, error.cut) == ("store", 3, None)
    assert [limit.field for limit in error.limits] == ["transport.min_lot", "storage.capacity"]
    assert "transport to store has a minimum lot of 100" in str(error)


def test_without_time_to_narrow_them_down_all_lot_rules_are_named():
    error = explain_infeasible(ls.SupplyChain(periods=4, echelons=RULED), Budget(0, 0))
    assert [limit.field for limit in error.limits] == ["production.multiple", "transport.min_lot"]
    assert "no time to narrow down" in str(error)


def test_the_explanation_ends_within_the_time_limit(monkeypatch):
    """On a clock that stands still, but for a second that passes with each run of HiGHS."""
    run, runs = highspy.Highs.run, []
    monkeypatch.setattr(time, "perf_counter", lambda: float(len(runs)))
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: (run(highs), runs.append(1))[0])
    with pytest.raises(ls.InfeasibleError, match="lot rules"):
        ls.solve(ls.SupplyChain(periods=4, echelons=RULED), method="milp", time_limit=2)
    assert 0 < len(runs) <= 2


def test_without_time_for_a_cut_the_sums_still_say_what_is_short(monkeypatch):
    monkeypatch.setattr(_failure, "cut_within", None)
    chain = ls.SupplyChain(periods=2, echelons=[{"name": "site", "production": {"capacity": 4}, "demand": 5}])
    error = explain_infeasible(chain, Budget(0, 0))
    assert (error.echelon, error.period, error.shortfall, error.cut) == ("site", 2, 2, None)


def test_the_period_is_the_first_that_enumeration_cannot_get_through():
    checked = 0
    for seed in range(120):
        model = random_model(seed, echelons=2, rules=seed % 2)
        if optimum(model, spare=6) == math.inf:
            error = explain_infeasible(ls.SupplyChain.model_validate(model), Budget(60, 0))
            assert optimum(model, through=error.period) == math.inf, seed
            assert error.limits, seed
            # With a cut, a lot rule might fail sooner still.
            if error.period > 1 and not (seed % 2 and error.cut):
                assert optimum(model, through=error.period - 1) < math.inf, seed
            checked += 1
    assert checked > 20
