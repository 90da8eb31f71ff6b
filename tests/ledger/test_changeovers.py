import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from lotsizing.ledger import running_order
from tests.bottling import ORDER, RELEASES, all_orders, bottling, bottling_plan, price_of, table, tiny_line
from tests.networks import built

SHORT_CUT = {"filler.changeovers.time.cola.water": 20, "juice.production.min_lot": 10, "filler.capacity": 40}


def test_each_change_has_a_row_and_counts_in_the_load_and_the_cost():
    plan = bottling_plan()
    assert plan.changeovers.to_dict("list") == {
        "resource": ["filler"] * 3,
        "period": ["W1", "W2", "W3"],
        "before": ["water", "cola", "juice"],
        "after": ["cola", "juice", "water"],
        "time": [1, 4, 5],
        "cost": [300] * 3,
    }
    assert plan.loads["filler"].tolist() == [10, 10, 9]
    assert plan.costs.loc["filler", "changeover"] == plan.costs.sum().sum() == plan.total_cost == 900


def test_without_carry_over_each_period_begins_with_no_family():
    plan = ls.evaluate(bottling({"filler.changeovers": ls.Changeovers(time=1, cost=10)}), RELEASES)
    assert plan.changeovers["before"].isna().tolist() == [True, False, True, True, False]
    assert plan.total_cost == 50


def test_a_change_may_make_ready_for_the_next_period():
    plan = ls.evaluate(bottling({"filler.capacity": [14, 6, 9]}), RELEASES)
    assert plan.changeovers[["period", "after"]].to_numpy().tolist() == [
        ["W1", "cola"],
        ["W1", "juice"],
        ["W3", "water"],
    ]


@pytest.mark.parametrize(
    ("changes", "order", "period", "words"),
    [
        ({}, ORDER[:2], "W3", "releases still, but filler is not set up for water"),
        ({}, [("filler", "W1", "water"), *ORDER], "W1", "filler is changed to water, but already is set up for it"),
        (
            {"filler.capacity": 40},
            [ORDER[0], ("filler", "W1", "water"), *ORDER],
            "W1",
            "filler is changed to cola, but already was changed to it",
        ),
        (
            SHORT_CUT,
            [ORDER[0], ("filler", "W1", "juice"), ("filler", "W1", "water"), *ORDER[1:]],
            "W1",
            "filler is changed from juice to water, but juice is a short cut and has not run",
        ),
        (
            {"filler.capacity": [12, 9, 12]},
            ORDER,
            "W2",
            "changeovers to 'juice' load filler with 10, but its capacity is 9",
        ),
    ],
)
def test_a_breach_names_the_resource_the_period_and_the_family(changes, order, period, words):
    with pytest.raises(ls.InfeasibleError, match=f"^In {period} .*{words}") as caught:
        bottling_plan(changes, order)
    assert (caught.value.resource, caught.value.period) == ("filler", period)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (table([("filer", "W1", "cola")]), "row 1: there is no resource with changeovers 'filer'; did you mean"),
        (table([ORDER[0], ("filler", "W9", "cola")]), "row 2: there is no period 'W9'"),
        (table([("filler", "W1", "diet")]), "row 1: on filler there is no family 'diet'"),
        (pd.DataFrame({"after": ["cola"]}), "a table with the columns 'resource', 'period', 'after'"),
        ({"filler": "cola"}, "a table with the columns"),
        (table([("filler", "W1", ["cola"])]), "there is no family"),
    ],
)
def test_a_bad_order_is_refused_by_its_row(order, words):
    with pytest.raises(ls.InputError, match=words):
        ls.evaluate(bottling(), RELEASES, changeovers=order)


@pytest.mark.parametrize("seed", range(40))
def test_orders_are_judged_and_the_best_is_found_as_by_enumeration(seed):
    model = tiny_line(seed)
    network, releases = built(model), {each["name"]: each["demand"] for each in model["echelons"]}

    def priced(order):
        rows = order and table(("line", at, family) for at, changes in enumerate(order, 1) for family in changes)
        try:
            return ls.evaluate(network, releases, changeovers=rows).total_cost
        except ls.InfeasibleError:
            return None

    prices = {order: price_of(model, order) for order in all_orders(3)}
    valid = [order for order, price in prices.items() if price is not None]
    assert priced(None) == min(map(prices.get, valid), default=None)
    rng = np.random.default_rng(seed)
    for orders in (valid, list(prices)):
        for at in rng.permutation(len(orders))[:8]:
            assert priced(orders[at]) == prices[orders[at]]


def test_the_running_order_has_each_release_after_its_change_and_fills_the_load():
    plan = bottling_plan()
    steps = running_order(plan)
    assert steps.query("period == 'W1'")[["action", "family", "start", "time"]].to_numpy().tolist() == [
        ["run", "water", 0, 2],
        ["change to", "cola", 2, 1],
        ["run", "cola", 3, 4],
        ["run", "cola", 7, 3],
    ]
    assert steps.groupby("period")["time"].sum().tolist() == plan.loads["filler"].tolist()
    assert steps.groupby("echelon")["quantity"].sum().to_dict() == plan.releases.sum().to_dict()


def test_a_plan_prints_its_changeovers_and_what_runs_first():
    lines = [line.split() for line in repr(bottling_plan()).splitlines()]
    assert ["filler", "29", "80.6%", "83.3%", "0", "3", "10", "900.00"] in lines
    assert lines.index(["filler", "W1", "run", "water", "still", "10", "2"]) + 1 == lines.index(
        ["filler", "W1", "change", "to", "cola", "1"]
    )


@pytest.mark.parametrize(("capacity", "cause"), [([10, 8, 4], "filler.capacity"), ([10, 8, 8], "cheaper")])
def test_a_line_that_has_time_for_a_release_but_not_for_its_changeover_is_the_cause(capacity, cause):
    model = bottling({"allow_shortages": True, "filler.capacity": capacity, "still.demand": [0, 0, 10]})
    model = ls.vary(model, {"still.production.capacity": [0, 0, 50], "filler.capacity": {"W2": 10}})
    plan = ls.evaluate(model, RELEASES | {"still": 0}, changeovers=table(ORDER[:2]))
    assert plan.shortages[["echelon", "cause"]].to_numpy().tolist() == [["still", cause]]
