import contextlib

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from tests.bakery import RELEASES, bakery
from tests.chains import random_model, scaled, with_raw_forecast
from tests.networks import built, random_network
from tests.plans import one_stage, two_stage_plan

pytestmark = pytest.mark.filterwarnings("ignore::lotsizing.OddOrderWarning")


def shop(demand, **production):
    return one_stage(demand, production={"cost": {"setup": 50}} | production, storage={"cost": 1})


def solved(seeds):
    for seed in seeds:
        model = random_model(seed, periods=8, lot=6, rules=seed % 2, curves=seed % 5 == 0)
        try:
            yield ls.solve(
                ls.SupplyChain(**[model, scaled(model, quantities=0.1), with_raw_forecast(model, 0)][seed % 3])
            )
        except ls.InfeasibleError:
            continue


def test_executed_releases_become_stock_and_receipts():
    chain = ls.roll_forward(two_stage_plan(), 2)
    plant, store = chain.echelons
    assert list(chain.index) == ["Mar", "Apr"]
    assert (plant.storage.initial, store.storage.initial, store.receipts, store.demand) == (30, 0, (150, 0), (80, 70))


def test_a_backlog_is_due_at_once():
    plan = ls.evaluate(one_stage([5, 5, 5], backlog={"cost": 1}), [2, 0, 13])
    assert ls.roll_forward(plan).echelons[0].demand == (8, 5)


def test_the_rest_of_an_optimal_plan_stays_optimal():
    for plan in solved(range(30)):
        rest = plan.schedule.query("period > 2")["total_cost"].sum()
        rolled = ls.roll_forward(ls.solve(ls.roll_forward(plan, freeze=1)))
        assert ls.solve(rolled).total_cost == pytest.approx(rest, rel=1e-5, abs=1e-4)


def test_frozen_releases_are_kept_when_the_forecast_changes():
    plan = ls.evaluate(shop([10, 10, 10, 10]), [10, 30, 0, 0])
    news = pd.DataFrame({"shop": [2, 2, 2]}, index=[2, 3, 4])
    assert ls.solve(ls.roll_forward(plan, freeze=2, demand=news)).releases["shop"].tolist() == [30, 0, 0]
    assert ls.solve(ls.roll_forward(plan, demand=news)).releases["shop"].tolist() == [6, 0, 0]


def test_demand_brings_actuals_forecasts_and_new_periods():
    weeks = pd.date_range("2027-01-04", periods=4, freq="W-MON")
    chain = ls.vary(shop([10, 10, 10], capacity=[40, 50, 60]), {"periods": weeks[:3], "shop.receipts": [0, 0, 1]})
    news = pd.DataFrame({"shop": [7, 12, 20]}, index=weeks[[0, 2, 3]])
    with pytest.warns(UserWarning, match="no pattern is seen in 'shop.production.capacity'"):
        rolled = ls.roll_forward(ls.evaluate(chain, [30, 0, 0]), demand=news)
    (echelon,) = rolled.echelons
    assert list(rolled.index) == list(weeks[1:])
    assert (echelon.storage.initial, echelon.demand, echelon.receipts) == (23, (10, 12, 20), (0, 1, 0))
    assert echelon.production.capacity == (50, 60, 60)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"periods": 4}, "none is left"),
        ({"periods": 0}, "1 or more"),
        ({"freeze": 4}, "too few"),
        ({"demand": [1]}, "DataFrame"),
        ({"demand": pd.DataFrame({"stor": [1]}, ["Jan"])}, "did you mean 'store'"),
        ({"demand": pd.DataFrame({"store": [95]}, ["Jan"])}, "5 more than it had"),
        ({"demand": pd.DataFrame({"store": [1, 1]}, ["Dec", "Jan"])}, "'Dec'"),
        ({"demand": pd.DataFrame({"store": [1, 1]})}, "label the rows"),
        ({"demand": pd.DataFrame({"store": [1]}, ["May"])}, "no column plant"),
    ],
)
def test_a_bad_roll_is_refused(options, words):
    with pytest.raises(ls.InputError, match=words):
        ls.roll_forward(two_stage_plan(), **options)


def test_a_short_window_costs_more_than_the_optimum_and_says_how_much():
    plan = ls.solve_rolling(shop([10, 10, 10]), window=2)
    assert plan.releases["shop"].tolist() == [20, 0, 10]
    assert (plan.status, plan.total_cost, plan.optimum, plan.lower_bound) == ("feasible", 110, 80, 80)
    assert "30.00 more than the optimum of 80.00" in repr(plan)


def test_a_window_over_everything_still_does_not_claim_to_be_optimal():
    plan = ls.solve_rolling(shop([10, 10, 10]), window=9, bound=False)
    assert (plan.status, plan.total_cost, plan.optimum, plan.lower_bound) == ("feasible", 80, None, 0)


def test_a_rolling_plan_obeys_the_chain_and_its_bound_is_true():
    costs = []
    for best in solved(range(30, 60)):
        window = 2 + sum(echelon._inbound.lead_time for echelon in best.chain.echelons)
        try:
            plan = ls.solve_rolling(best.chain, window=window, step=2, bound=False)
        except ls.InfeasibleError as error:
            assert "longer window" in str(error)  # noqa: PT017
            continue
        assert plan.total_cost == pytest.approx(ls.evaluate(best.chain, plan.releases).total_cost)
        costs.append(plan.total_cost - best.lower_bound)
    assert len(costs) > 5
    assert min(costs) > -1e-4


def test_the_misses_of_a_raw_forecast_do_not_add_up():
    demand = np.random.default_rng(0).uniform(5, 15, 150)
    plan = ls.solve_rolling(shop(demand), window=2)
    assert plan.releases["shop"].sum() == pytest.approx(demand.sum(), abs=1e-6)


def test_only_the_last_window_keeps_the_final_stock_and_must_clear_its_backlog():
    chain = ls.vary(shop([9, 0, 0], capacity=6), {"shop.storage.final": 2, "shop.backlog.cost": 99})
    assert ls.solve_rolling(chain, window=1).releases["shop"].tolist() == [6, 3, 2]


def test_a_peak_beyond_the_window_is_explained():
    with pytest.raises(ls.InfeasibleError, match=r"window from 3 to 4 .* longer window"):
        ls.solve_rolling(shop([0, 0, 0, 35], capacity=10), window=2)


def test_a_window_must_outlast_the_lead_times():
    with pytest.raises(ls.InputError, match="at least 3"):
        ls.solve_rolling(shop([0, 0, 5, 5], lead_time=2), window=2)


def networks(seeds):
    for seed in seeds:
        with contextlib.suppress(ls.InfeasibleError):
            yield ls.solve(built(random_network(seed, echelons=4, periods=6, lot=4, sourcing=True)))


def test_the_rest_of_a_networks_optimal_plan_stays_optimal():
    plans = list(networks(range(12)))
    for plan in plans:
        rolled = ls.solve(ls.roll_forward(plan, 2, freeze=1))
        found = ls.changes(plan, rolled)
        assert found.cost_change == pytest.approx(0, abs=1e-3)
        assert not (found.actions[["old_period", "period"]] == 3).any(axis=None)
    assert len(plans) > 3


def test_a_network_rolls_with_its_resources_and_new_periods():
    plan = ls.evaluate(bakery({"oven.capacity": [50, 60, 70], "cake.production.uses.oven.unit": [2, 2, 1]}), RELEASES)
    with pytest.warns(UserWarning, match="'cake.production.uses.oven.unit', 'oven.capacity'"):
        rolled = ls.roll_forward(plan, demand=pd.DataFrame({"shop": [1], "cake": [2]}, [4]))
    assert (rolled.resources[0].capacity, rolled.echelons[3].production.uses["oven"].unit) == ((60, 70, 70), (2, 1, 1))
    assert [echelon.storage.initial for echelon in rolled.echelons] == [0, 5, 0, 5]


def test_actual_demand_is_lost_only_where_the_stock_ran_out():
    plan = ls.evaluate(one_stage([5, 5], lost_sales=1), [8, 0], [2, 0])
    stocks = [
        ls.roll_forward(plan, demand=pd.DataFrame({"shop": [actual]}, [1])).echelons[0].storage.initial
        for actual in (5, 6, 20)
    ]
    assert stocks == [5, 2, 0]


@pytest.mark.parametrize(
    ("storage", "expected"),
    [
        ({"cost": 99, "cover": 1.5}, [25, 10, 5, 0]),
        ({"cost": 99, "initial": -4}, [14, 10, 10, 10]),
    ],
)
def test_a_window_keeps_the_cover_of_demand_past_its_end_and_what_is_owed_at_first(storage, expected):
    chain = one_stage([10] * 4, production={"cost": {"setup": 1}}, storage=storage)
    assert ls.solve_rolling(chain, window=1).releases["shop"].tolist() == expected


def test_a_window_buys_nothing_that_would_spoil_past_its_end():
    chain = one_stage([10, 1, 10], production={"cost": {"setup": 9, "free_from": 20}}, storage={"shelf_life": 2})
    assert ls.solve_rolling(chain, window=1).releases["shop"].tolist()[0] <= 11


def test_a_millionth_that_a_ratio_leaves_short_neither_spoils_a_frozen_plan_nor_costs_a_setup():
    plan = ls.evaluate(bakery({"cake.production.inputs.flour": 1 / 3}), RELEASES | {"flour": [29.999998, 0, 0]})
    rolled = ls.solve(ls.roll_forward(plan, freeze=2))
    assert ls.changes(plan, rolled).cost_change == pytest.approx(0, abs=1e-4)


def test_the_misses_of_ratios_do_not_add_up():
    part = {"name": "part", "production": {"cost": {"setup": 3}}, "storage": {"cost": 1}}
    items = [
        {"name": name, "production": {"inputs": {"part": 1 / 7}}, "storage": {"cost": 9}, "demand": demand}
        for name, demand in (("a", 1), ("b", 2))
    ]
    plan = ls.solve_rolling(ls.Network(periods=20, echelons=[part, *items]), window=2, bound=False)
    assert plan.releases["part"].sum() == pytest.approx(60 / 7, abs=1e-5)


def test_a_window_must_outlast_the_longest_path_and_not_all_paths_together():
    lead_times = {f"{name}.production.lead_time": 1 for name in ("flour", "bread", "cake")}
    with pytest.raises(ls.InputError, match="at least 3"):
        ls.solve_rolling(bakery(lead_times), window=2)
