"""The family that a line is left in, from one plan to the next."""

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from tests.commands import run

pytestmark = pytest.mark.filterwarnings("ignore::lotsizing.OddOrderWarning", "ignore::lotsizing.NotProvedWarning")


def line(demand, capacity=None, **changeovers):
    """An item for each family, which takes an hour a unit and is dear to store."""
    made = {"production": {"uses": {"filler": 1}, "multiple": 1}, "storage": {"cost": 200}}
    filler = {"name": "filler", "capacity": capacity, "changeovers": {"cost": 100, "carry_over": True} | changeovers}
    echelons = [{"name": name, "demand": own} | made for name, own in demand.items()]
    return ls.Network(periods=len(echelons[0]["demand"]), echelons=echelons, resources=[filler])


def order(*changes):
    return [{"resource": "filler", "period": period, "after": family} for period, family in changes]


def random_line(seed):
    """Its table from, to often has short cuts, and its hours make it worth changing over ahead."""
    rng = np.random.default_rng(seed)
    time, cost = (pd.DataFrame(rng.choice([1, 2, 9], (3, 3)) * (1 - np.eye(3)), [*"abc"], [*"abc"]) for _ in range(2))
    demand = {name: (rng.integers(1, 4, 5) * (rng.random(5) < 0.5)).tolist() for name in "abc"}
    return ls.vary(line(demand, 12, time=time, cost=50 * cost, initial="a"), {"allow_shortages": True})


@pytest.mark.parametrize(("periods", "family"), [(1, "a"), (2, "b"), (3, "a")])
def test_a_roll_begins_in_the_family_that_was_last_changed_to_also_ahead_of_need(periods, family, tmp_path):
    demand = {"a": [1, 0, 0, 1], "b": [0, 1, 1, 0]}
    plan = ls.evaluate(line(demand, initial="a"), demand, changeovers=order((2, "b"), (3, "a")))
    ls.save(ls.roll_forward(plan, periods), tmp_path / "line.toml")
    assert ls.load(tmp_path / "line.toml").resources[0].changeovers.initial == family


def test_without_carry_over_no_family_is_left():
    plan = ls.solve(line({"a": [1, 1]}, carry_over=False))
    assert ls.solve(ls.roll_forward(plan)).total_cost == 100


def test_the_time_of_a_change_is_no_series_for_the_news():
    with pytest.raises(ls.InputError, match="there is no series"):
        ls.roll_forward(ls.solve(line({"a": [1, 1]})), news={"filler.changeovers.time": {2: 1}})


@pytest.mark.parametrize("rule", [None, "lot-for-lot"])
def test_a_campaign_runs_on_from_window_to_window(rule):
    # The second period has no hour left for a change.
    model = line({"a": [1, 3, 3, 0], "b": [0, 0, 0, 1]}, 3, time=2)
    plan = ls.solve_rolling(model, window=1, rule=rule, bound=False)
    assert (plan.total_cost, plan.changeovers["after"].tolist()) == (200, ["a", "b"])
    assert ls.replay(model, window=1, tail=0, rules=[], workers=1)["total_cost"].tolist() == [200]


def test_a_change_to_a_short_cut_is_taken_back_if_the_demand_for_it_goes():
    time = {"a": {"b": 1, "c": 5}, "b": {"a": 1, "c": 1}, "c": {"a": 5, "b": 1}}
    model = line({"a": [1, 0, 0], "b": [2, 2, 0], "c": [0, 0, 1]}, [9, 2, 9], time=time, initial="a")
    model = ls.vary(model, {"b.storage.initial": 2})
    assert ls.solve(model).changeovers["period"].tolist()[0] == 1
    plan = ls.solve_rolling(model, window=2, actual=pd.DataFrame({"b": [0]}, [1]), bound=False)
    assert not plan.releases["b"].any()
    assert plan.changeovers["after"].tolist() == ["c"]


@pytest.mark.parametrize("seed", [0, 2, 4, 5])
def test_the_rest_of_a_plan_is_a_plan_of_the_rolled_line_and_any_history_can_be_replayed(seed):
    plan = ls.solve(model := random_line(seed))
    rest = ls.evaluate(ls.roll_forward(plan, 2), plan.releases[2:], changeovers=plan.changeovers.query("period > 2"))
    assert ls.changes(plan, rest).cost_change == pytest.approx(0)
    assert ls.solve(rest.chain, start=plan, time_limit=0).total_cost <= rest.total_cost
    assert ls.changes(plan, ls.solve(model, start=plan, keep=0.02)).actions.empty
    actual = pd.DataFrame(np.random.default_rng(seed).integers(0, 3, (5, 3)), model.index, [*"abc"])
    rolled = ls.solve_rolling(model, window=2, actual=actual, bound=False)
    assert ls.evaluate(rolled.chain, rolled.releases, changeovers=rolled.changeovers).total_cost == rolled.total_cost


def test_keep_leaves_the_orders_of_a_line_in_their_periods():
    old = ls.solve(line({"a": [1, 0, 0], "b": [0, 1, 0]}, cost=300))
    model = ls.vary(old.chain, {"b.demand": [0, 1, 1], "b.storage.cost": 5})
    assert ls.solve(model, start=old).releases["b"].tolist() == [0, 1, 1]
    assert ls.solve(model, start=old, keep=0.02).releases["b"].tolist() == [0, 2, 0]


@pytest.mark.parametrize(("source", "rolled"), [("line.toml", "rolled.toml"), ("line", "rolled")])
def test_the_commands_go_by_the_order_that_was_exported(source, rolled, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    demand = {"a": [1, 0], "b": [0, 1]}
    ls.save(model := line(demand, initial="a"), source)
    ls.evaluate(model, demand, changeovers=order((1, "b"))).to_csv("week1")
    printed = run(f"roll {source} week1/schedule.csv --out week2").stdout
    assert printed.partition("Running order:")[2].splitlines()[2].split()[:4] == ["filler", "2", "run", "b"]
    assert ls.load(f"week2/{rolled}").resources[0].changeovers.initial == "b"
    assert "No order changes" in run(f"solve {source} --start week1 --out again").stdout
    assert pd.read_csv("again/changeovers.csv")["period"].tolist() == [1]
