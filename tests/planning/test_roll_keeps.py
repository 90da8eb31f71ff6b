"""What a roll carries over: open orders, calendars, patterns, debts and news."""

import math

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from tests.bakery import RELEASES, bakery
from tests.plans import one_stage, two_stage_plan

pytestmark = pytest.mark.filterwarnings("error:no pattern", "ignore::lotsizing.OddOrderWarning")


def idle(periods, beyond=None, **fields):
    """A shop without demand, so that releasing nothing is a plan."""
    return ls.SupplyChain(periods=periods, echelons=[{"name": "shop", **fields}], beyond=beyond or {})


def rolled_on(model, labels, through=None, **options):
    """The model after a roll for each new period, and perhaps `through` a file each time."""
    for label in labels:
        plan = ls.evaluate(model, np.zeros((len(model.index), 1)))
        model = ls.roll_forward(plan, demand=pd.DataFrame({"shop": [0]}, [label]), **options)
        if through:
            ls.save(model, through)
            assert ls.load(through) == model
    return model


def capacities(model):
    return list(np.broadcast_to(model.echelons[0].production.capacity, len(model.index)))


@pytest.mark.parametrize("name", ["model.toml", "model.json"])
@pytest.mark.parametrize(
    "labels",
    [
        list(range(1, 9)),
        [f"W{week}" for week in range(1, 9)],
        pd.date_range("2027-03-01", periods=8, freq="W-MON", tz="Europe/Berlin"),
        pd.period_range("2027-01", periods=8, freq="M"),
        pd.period_range("2027-01-04", periods=8, freq="W"),
    ],
)
def test_what_is_due_after_the_horizon_waits_through_rolls_and_files(labels, name, tmp_path):
    beyond = {"shop.receipts": {labels[6]: 70}, "shop.production.capacity": {labels[5]: None, labels[7]: 0}}
    model = rolled_on(idle(labels[:3], beyond, production={"capacity": 9}), labels[3:], tmp_path / name)
    assert (model.echelons[0].receipts, capacities(model)) == ((0, 70, 0), [math.inf, 9, 0])


def test_an_open_order_is_not_placed_again_once_the_horizon_reaches_it():
    model = one_stage([5, 5], production={"cost": {"setup": 9}}, storage={"initial": 10})
    plan = ls.solve(ls.roll_forward(ls.solve(model), news={"shop.receipts": {3: 5}}))
    assert (plan.chain.format, plan.chain.beyond) == (3, {"shop.receipts": {"3": 5}})
    last = ls.roll_forward(plan, demand=pd.DataFrame({"shop": [5]}, [3]))
    assert (ls.solve(last).total_cost, last.format) == (0, 1)


def test_goods_due_on_a_day_that_is_no_period_come_on_the_next():
    days = pd.bdate_range("2027-01-06", periods=4)
    beyond = {"shop.receipts": {"2027-01-09": 3, "2027-01-11": 4}, "shop.production.capacity": {"2027-01-10": 0}}
    model = rolled_on(idle(days[:3], beyond, production={"capacity": 9}), days[3:])
    assert (model.echelons[0].receipts, capacities(model), model.beyond) == ((0, 0, 7), [9, 9, 9], {})


def test_demand_and_firm_orders_wait_beyond_the_horizon_too():
    plan = ls.evaluate(bakery(), RELEASES)
    news = {"cake.demand": {4: 6}, "flour.production.firm": {4: 50, 5: 60}}
    model = ls.roll_forward(plan, demand=pd.DataFrame({"shop": [1]}, [4]), news=news)
    assert (model.echelons[3].demand, model.echelons[1].production.firm) == ((5, 5, 6), (("4", 50),))
    assert model.beyond == {"flour.production.firm": {"5": 60}}


@pytest.mark.parametrize("freq", ["D", "B"])
@pytest.mark.parametrize("count", [10, 12, 14])
def test_order_days_go_on_whatever_day_the_horizon_ends(count, freq, tmp_path):
    days = pd.date_range("2027-01-04", periods=count + 16, freq=freq)
    wanted = [math.inf if day.day_name() in ("Tuesday", "Friday") else 0 for day in days]
    model = idle(days[:count], production={"capacity": wanted[:count]})
    assert capacities(rolled_on(model, days[count:], tmp_path / "model.toml")) == wanted[-count:]


@pytest.mark.parametrize("cycle", [[0, 9, 0, 0, 9, 0, 0], [4, 9], [1, 2, 3, 4]])
def test_a_cycle_of_numbered_periods_goes_on_and_needs_no_new_format(cycle):
    wanted = (cycle * 20)[:25]
    model = rolled_on(idle(14, production={"capacity": wanted[:14]}), range(15, 26))
    assert (capacities(model), model.format) == (wanted[-14:], 1)


def test_a_holiday_is_not_taken_for_a_part_of_the_week():
    days = pd.date_range("2027-03-15", periods=35)
    wanted = [0 if day.weekday() > 4 or day == pd.Timestamp("2027-03-26") else 8 for day in days]
    assert capacities(rolled_on(idle(days[:14], production={"capacity": wanted[:14]}), days[14:])) == wanted[-14:]


def test_a_pattern_is_remembered_while_the_horizon_is_too_short_to_show_it():
    plan = ls.evaluate(idle(8, production={"capacity": [1, 2, 3, 4] * 2}), [0] * 8)
    assert capacities(rolled_on(ls.roll_forward(plan, 5), [9, 10, 11])) == [1, 2, 3]


def test_a_closed_period_of_the_calendar_closes_no_other():
    model = rolled_on(idle(3, {"shop.production.capacity": {4: 0}}, production={"capacity": 9}), [4, 5])
    assert capacities(model) == [9, 0, 9]
    assert capacities(rolled_on(ls.vary(model, {"shop.production.capacity": 12}), [6])) == [12] * 3
    assert rolled_on(model, [6, 7]).beyond == {}


@pytest.mark.parametrize(("values", "new"), [([5, 7, 6, 8], 8), ([8, 8, 8, 0], 8), ([8, 0, 0, 0], 0)])
def test_a_series_without_a_pattern_warns_unless_the_news_gives_its_values(values, new):
    model = idle(4, production={"capacity": values})
    with pytest.warns(UserWarning, match="no pattern is seen in 'shop.production.capacity', so from 5 on"):
        assert capacities(rolled_on(model, [5]))[-1] == new
    assert capacities(rolled_on(model, [5], news={"shop.production.capacity": {5: 3}}))[-1] == 3


def test_a_new_price_in_the_last_period_is_not_undone_in_silence():
    model = rolled_on(idle(3, production={"cost": 2}), [4], news={"shop.production.cost.unit": {4: 3}})
    with pytest.warns(UserWarning, match="no pattern"):
        assert rolled_on(model, [5]).echelons[0].production.cost.unit == (2, 3, 3)


def test_overtime_alternatives_and_functions_go_on():
    near = {"kind": "production", "name": "near", "capacity": [1, 2] * 2, "cost": ls.Concave(lambda at, _: at)}
    model = idle(4, production={"cost": ls.Tiers(breaks=[[5, 6] * 2], prices=[0, 1])}, alternatives=[near])
    plan = ls.evaluate(model, {"shop": [0] * 4})
    new = ls.roll_forward(plan, demand=pd.DataFrame({"shop": 0}, [5, 6]), news={"shop/near.capacity": {2: 7}})
    (shop,) = new.echelons
    assert (shop.production.cost.breaks, shop.alternatives[0].capacity) == (((6, 5, 6, 5, 6),), (7, 1, 2, 1, 2))
    assert [shop.alternatives[0].cost.function(at, 1) for at in range(5)] == [1, 2, 3, 3, 3]


@pytest.mark.parametrize(
    ("beyond", "words"),
    [
        ({"shop.receipt": {9: 1}}, "did you mean 'shop.receipts'"),
        ({"shop.receipts": {2: 1}}, "no period after the last, 3"),
        ({"shop.receipts": {"soon": 1}}, "no period after the last"),
        ({"shop.receipts": {9: -1}}, "for shop.receipts in 9 is negative"),
        ({"shop.receipts": {"usual": 1}}, "by period"),
        ({"shop.storage.capacity": {"usual": []}}, "empty"),
        ({"shop.receipts": 4}, "by path and period"),
    ],
)
def test_a_bad_beyond_is_refused(beyond, words):
    with pytest.raises(ValueError, match=words):
        idle(3, beyond)


def test_a_count_replaces_the_stock_and_leaves_what_is_owed():
    assert ls.roll_forward(two_stage_plan(), 2, news={"plant.stock": 27}).echelons[0].storage.initial == 27
    plan = ls.evaluate(one_stage([5, 5], backlog={"cost": 1}), [2, 8])
    (shop,) = ls.roll_forward(plan, news={"shop.stock": 1}).echelons
    assert (shop.storage.initial, shop.demand) == (1, (8,))


def test_a_count_settles_sales_that_the_books_could_not_cover():
    sold = pd.DataFrame({"store": [95]}, ["Jan"])
    store = ls.roll_forward(two_stage_plan(), demand=sold, news={"store.stock": 2}).echelons[1]
    assert (store.storage.initial, store.demand) == (2, (120, 80, 70))


def test_an_order_that_was_made_short_brings_and_takes_less():
    model = ls.roll_forward(ls.evaluate(bakery(), RELEASES), news={"cake.released": {1: 7}})
    assert [echelon.storage.initial for echelon in model.echelons] == [0, 5 + 2 * 3, 0, 5 - 3]


def test_goods_slip_from_the_past_from_the_way_and_across_the_end_of_the_horizon():
    model = one_stage([0] * 4, production={"lead_time": 1}, receipts=[3, 4, 0, 5])
    plan = ls.evaluate(model, [10, 0, 0, 0])
    late = ls.roll_forward(plan, news={"shop.slipped": {1: 2, 2: 3, 4: 6}})
    (shop,) = late.echelons
    assert (shop.storage.initial, shop.receipts, late.beyond) == (0, (3, 14, 0), {"shop.receipts": {"6": 5}})
    sooner = ls.roll_forward(ls.evaluate(late, [0] * 3), news={"shop.slipped": {6: 3}})
    assert (sooner.echelons[0].receipts, sooner.beyond) == ((19, 0), {})


@pytest.mark.parametrize(
    ("news", "words"),
    [
        ([1], "give a mapping"),
        ({"flor.stock": 1}, "did you mean 'flour'"),
        ({"flour.stocks": 1}, "did you mean 'flour.stock'"),
        ({"flour.stock": -1}, "negative"),
        ({"flour.stock": {1: 4}}, "one number"),
        ({"oven.capacity": 40}, "ls.vary"),
        ({"oven.capacity": {0: 40}}, "'0' is none of the periods, 1 to 3"),
        ({"flour.released": {2: 5}}, "flour.production.firm"),
        ({"flour.released": {1: 20}}, "take of flour in period 1 is 10 more than it had"),
        ({"flour.slipped": {2: 3}}, "nothing was due in period 2; goods are due in '1'"),
        ({"flour.slipped": {1: "soon"}, "flour.stock": 0}, "'soon' is none of the periods"),
    ],
)
def test_bad_news_is_refused(news, words):
    with pytest.raises(ls.InputError, match=words):
        ls.roll_forward(ls.evaluate(bakery(), RELEASES), news=news)


def test_actual_demand_does_not_wipe_out_the_backlog_that_was_added_to_its_period(tmp_path):
    model = ls.SupplyChain(periods=3, echelons=[{"name": "shop", "demand": 5, "backlog": {"cost": 1}}])
    ls.save(ls.roll_forward(ls.evaluate(model, [2, 0, 13])), tmp_path / "model.toml")
    plan = ls.evaluate(ls.load(tmp_path / "model.toml"), [0, 13])
    assert ls.roll_forward(plan, demand=pd.DataFrame({"shop": [4]}, [2])).echelons[0].demand == (3 + 4 + 5,)
    assert ls.roll_forward(plan, demand=pd.DataFrame(index=[4])).echelons[0].demand == (3 + 5 + 5, 5)


def test_what_is_held_and_what_is_owed_both_carry_over():
    part = {"name": "part", "production": {"lead_time": 2}, "storage": {"initial": 6, "cost": 1}, "demand": [4, 0, 0]}
    kit = {"name": "kit", "production": {"inputs": {"part": 1}}, "storage": {"cost": 9}, "demand": [0, 6, 0]}
    plan = ls.solve(ls.Network(periods=3, echelons=[part | {"backlog": {"cost": 1}}, kit]))
    model = ls.roll_forward(plan)
    assert (model.echelons[0].storage.initial, model.echelons[0].demand) == (6, (4, 0))
    assert ls.changes(plan, ls.solve(model)).cost_change == 0


def test_a_firm_release_that_was_cut_arrives_as_cut_and_a_coming_one_stays_as_agreed():
    model = one_stage([0] * 3, production={"firm": {1: 9, 2: 9}, "capacity": 6, "lead_time": 1})
    rolled = ls.roll_forward(ls.solve(ls.vary(model, {"allow_shortages": True})), freeze=1)
    assert (rolled.echelons[0].receipts, rolled.echelons[0].production.firm) == ((6, 0), (("2", 9),))


def test_goods_on_the_way_pay_for_their_transit_once_and_soft_safety_stock_stays_soft():
    changes = {"hold_in_transit": True, "store.storage.safety_stock": 40, "store.storage.below_safety_cost": 0.5}
    plan = ls.solve(ls.vary(two_stage_plan().chain, changes))
    assert ls.changes(plan, ls.solve(ls.roll_forward(plan, 2))).cost_change == pytest.approx(0)
    assert ls.solve_rolling(plan.chain, window=3).total_cost >= plan.total_cost > two_stage_plan().total_cost


def test_goods_balance_over_a_year_of_rolls_whatever_is_sold(tmp_path):
    rng, weeks, path = np.random.default_rng(0), 52, tmp_path / "plant.json"
    shut = {"oven.capacity": {20: 0}, "flour.receipts": {30: 44}}
    changes = {
        "periods": 4,
        "allow_shortages": True,
        "shop.demand": [20] * 4,
        "shop.transport.lead_time": 1,
        "shop.storage.safety_stock": 5,
        "cake.demand": [5] * 4,
        "cake.lost_sales": 30,
        "bread.demand": [3] * 4,
        "bread.storage.capacity": 25,
        "flour.production.capacity": [90, 0] * 2,
    }
    model, names = bakery(changes), ["shop", "bread", "cake"]
    sold = pd.DataFrame(2 * rng.integers(0, 3, (weeks, 3)) * rng.integers(1, 9, (weeks, 3)), range(1, weeks + 1), names)
    made, lost = pd.Series(0.0, ["shop", "flour", "bread", "cake"]), 0.0
    for week in sold.index:
        plan = ls.solve(model, method="milp")
        released, cake = plan.releases.loc[week], model.echelons[3].storage.initial
        assert not (week == 20 and released[["bread", "cake"]].any())
        assert not (week % 2 == 0 and released["flour"])
        made += released
        lost += max(sold.loc[week, "cake"] - cake - released["cake"], 0)
        demand = pd.DataFrame([sold.loc[week].tolist(), [20, 3, 5]], [week, week + 4], names)
        ls.save(ls.roll_forward(plan, demand=demand, news=shut if week == 1 else None), path)
        model = ls.load(path)
    forecast = {"shop": 20, "flour": 0, "bread": 3, "cake": 5}
    left = {
        each.name: each.storage.initial + np.sum(each.receipts) - np.ravel(each.demand)[0] + forecast[each.name]
        for each in model.echelons
    }
    assert lost > 0
    assert left == pytest.approx(
        {
            "shop": made["shop"] - sold["shop"].sum(),
            "flour": 44 + made["flour"] - made["bread"] / 2 - 2 * made["cake"],
            "bread": made["bread"] - made["shop"] - sold["bread"].sum(),
            "cake": made["cake"] - sold["cake"].sum() + lost,
        },
        abs=1e-3,
    )
