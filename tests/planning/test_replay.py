"""Rolling plans that learn the demand as they go, by the solver and by rules."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from tests.networks import built, random_network
from tests.plans import one_stage

pytestmark = pytest.mark.filterwarnings("ignore::lotsizing.OddOrderWarning")


def shop(demand, setup=50, **fields):
    return one_stage(demand, **{"production": {"cost": {"setup": setup}}, "storage": {"cost": 1}} | fields)


def sold(*demand):
    return pd.DataFrame({"shop": demand}, range(1, len(demand) + 1))


def test_demand_is_learnt_only_after_the_releases_of_its_period():
    chain = shop([10] * 4, setup=1, backlog={"cost": 3})
    plan = ls.solve_rolling(chain, window=4, actual=sold(14, 4, 10, 10))
    assert (plan.releases["shop"].tolist(), plan.stock["shop"].tolist()) == ([10, 14, 4, 10], [-4, 6, 0, 0])
    assert (plan.total_cost, plan.optimum) == (4 + 3 * 4 + 6, 4)
    assert plan.service.loc["shop", "late"] == pytest.approx(4 / 38)


def test_later_demand_changes_no_earlier_release():
    chain, options = shop([10, 30, 20, 10, 25, 5], lost_sales=9), {"window": 3, "tail": 2, "bound": False}
    one, other = (ls.solve_rolling(chain, actual=sold(12, 20, *rest), **options) for rest in ([0, 0], [70, 90]))
    assert one.releases.head(3).equals(other.releases.head(3))
    assert one.lost_sales["shop"].sum() == 12 - 10 < other.lost_sales["shop"].sum()


def test_a_tail_does_not_see_the_demand_after_the_window():
    one, other = (ls.solve_rolling(shop([10, 10, *rest]), window=2, tail=3) for rest in ([0] * 4, [90] * 4))
    assert one.releases["shop"][1] == other.releases["shop"][1] == 30


def test_a_tail_keeps_the_last_lot_of_a_window_whole():
    chain = shop([10] * 12, setup=80)
    short, valued = (ls.solve_rolling(chain, window=5, tail=tail) for tail in (0, 3))
    assert short.releases["shop"].tolist()[:5] == [50, 0, 0, 0, 0]
    assert valued.releases["shop"].tolist() == [40, 0, 0, 0] * 3
    assert short.total_cost > valued.total_cost == valued.optimum


def test_a_tail_that_cannot_be_served_is_left_out():
    chain = shop([10, 10, 0, 0], production={"cost": {"setup": 5}, "capacity": [10, 10, 0, 0]})
    assert ls.solve_rolling(chain, window=2, tail=2).releases["shop"].tolist() == [10, 10, 0, 0]


def test_a_rule_plans_in_place_of_the_solver():
    chain = shop([10, 40, 5, 30, 20, 10])
    plan = ls.solve_rolling(chain, window=6, rule="silver-meal")
    assert plan.releases.equals(ls.apply_rule(chain, "silver-meal").releases)
    assert (plan.method, plan.moved, plan.optimum) == ("rolling silver-meal", 0, ls.solve(chain).total_cost)


def test_an_order_that_moves_is_counted_once_and_one_that_comes_into_view_is_not():
    chain = shop([10, 0, 10, 0, 10], setup=1, backlog={"cost": 9})
    assert ls.solve_rolling(chain, window=3).moved == 0
    # What was not sold lasts for the third period, and more than was expected needs an order in the second.
    assert [ls.solve_rolling(chain, window=3, actual=sold(first)).moved for first in (0, 11)] == [1, 1]


def test_no_bound_is_claimed_for_a_plan_that_is_shorter_than_the_best():
    chain = ls.vary(shop([0, 0, 0, 35], production={"capacity": 10}), {"allow_shortages": True})
    plan = ls.solve_rolling(chain, window=2)
    assert plan.total_cost < ls.solve(chain).total_cost
    assert (plan.optimum, plan.lower_bound, plan.shortages["quantity"].sum()) == (None, 0, 15)
    assert ls.solve_rolling(chain, window=4).optimum == ls.solve(chain).total_cost


def test_a_window_pays_for_missing_a_soft_cover_of_demand_past_its_end():
    chain = shop([10] * 3, setup=0, storage={"cost": 1, "cover": 1, "below_safety_cost": 5})
    assert ls.solve_rolling(chain, window=1).releases["shop"].tolist() == [20, 10, 0]


@pytest.mark.parametrize("rule", [None, "groff"])
def test_any_network_is_replayed_whatever_is_sold_as_rolling_it_by_hand_would(rule):
    for seed in range(6):
        network = built(random_network(seed, echelons=3, periods=4, lot=4, sourcing=True))
        network = ls.vary(network, {"allow_shortages": True})
        forecast = pd.DataFrame({each.name: each.demand for each in network.echelons}, network.index)
        actual = forecast * np.random.default_rng(seed).integers(0, 4, forecast.shape)
        plan = ls.solve_rolling(network, window=4, actual=actual, rule=rule, bound=False)
        assert plan.total_cost == pytest.approx(ls.evaluate(plan.chain, plan.releases, plan.lost_sales).total_cost)
        first = ls.apply_rule(network, rule) if rule else ls.solve(network)
        following = ls.roll_forward(first, demand=actual.head(1))
        second = ls.apply_rule(following, rule) if rule else ls.solve(following)
        assert plan.releases.iloc[1].tolist() == pytest.approx(second.releases.iloc[0].tolist(), abs=1e-4)


def test_the_table_has_the_means_and_the_spread_of_seeded_draws_wherever_they_run():
    chain = shop([10, 30, 20, 10, 25, 5] * 2, backlog={"cost": 4, "allow_final": True})
    options = {"window": 4, "error": 0.3, "draws": 3, "rules": ["lot-for-lot"]}
    table = ls.replay(chain, **options, workers=1)
    with ThreadPoolExecutor(2) as executor:
        assert ls.replay(chain, **options, executor=executor).equals(table)
    assert not ls.replay(chain, **options, seed=1).equals(table)
    best, rule = (table.loc[name] for name in ("optimum", "lot-for-lot"))
    assert rule["saving"] == pytest.approx(rule["total_cost"] - best["total_cost"])
    assert 0 < rule["least_percent"] < rule["saving_percent"] < rule["most_percent"]
    assert (best["spread_of_cost"] > 0, 0.5 < rule["on_time"] < 1) == (True, True)


def test_made_up_errors_have_the_size_that_was_asked_for():
    # Lot for lot makes the forecast, and all that is sold beyond it is lost.
    chain = shop([1000], setup=0, storage={"cost": 1}, lost_sales=1)
    row = ls.replay(chain, window=1, error=0.1, draws=150, rules=[], workers=1).iloc[0]
    assert row["total_cost"] == pytest.approx(100 * np.sqrt(2 / np.pi), rel=0.15)


def test_a_history_is_replayed_once_and_lateness_without_a_price_is_told():
    chain, actual = shop([10] * 4), sold(10, 10, 10, 15)
    table = ls.replay(chain, window=2, tail=0, actual=actual, rules="groff")
    assert table.loc["optimum", "total_cost"] == ls.solve_rolling(chain, window=2, actual=actual).total_cost
    assert table["reason"].tolist() == ["it is short, at no cost: 5 late"] * 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"error": 20}, "such as 0.2"),
        ({"error": 0.1, "actual": sold(1)}, "leave one"),
        ({"error": 0.1, "draws": 0}, "draws is 0"),
        ({"actual": sold(1, 2, 3, 4)}, "actual has the period 4"),
        ({"actual": sold(-1)}, "actual: shop: -1 at 1 is negative"),
        ({"rules": ["silver-mael"]}, "did you mean 'silver-meal'"),
        ({"tail": -1}, "tail is -1"),
    ],
)
def test_a_bad_replay_is_refused(options, words):
    with pytest.raises(ls.InputError, match=words):
        ls.replay(shop([1, 2, 3]), window=2, **options)
