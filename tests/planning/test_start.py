"""Planning again from an earlier plan."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from lotsizing.reading import read_start
from tests.commands import run
from tests.networks import built, random_network, random_tree
from tests.short_plants import tiny_plant

pytestmark = pytest.mark.filterwarnings("ignore::lotsizing.OddOrderWarning", "ignore::lotsizing.NotProvedWarning")


def shops(demand, periods=None, names=("north",)):
    order = ls.Production(cost=ls.FixedCharge(setup=100))
    echelons = [ls.Echelon(name=name, production=order, storage=ls.Storage(cost=1), demand=demand) for name in names]
    return ls.Network(periods=periods or len(demand), echelons=echelons)


def moved(old, new):
    return int(ls.changes(old, new).actions["action"].isin(["new", "cancelled", "earlier", "later"]).sum())


@pytest.mark.parametrize("seed", range(24))
def test_the_result_is_never_dearer_than_a_start_that_fits_even_without_time(seed):
    model = random_network(seed, echelons=4, periods=4, sourcing=True) if seed % 2 else tiny_plant(seed)
    best = ls.solve(built(model | {"allow_shortages": True}))
    again = ls.solve(best.chain, start=best, time_limit=0)
    assert (
        again.total_cost <= best.total_cost + 1e-5
        or (again.unavoidable["quantity"] < best.unavoidable["quantity"]).any()
    )
    assert ls.changes(best, ls.solve(best.chain, start=best, keep=0.02)).actions.empty


def test_a_start_that_no_longer_fits_is_mended_and_does_not_change_the_optimum():
    old = ls.solve(built(random_tree(1)))
    model = ls.vary(old.chain, {"stage 6.demand": lambda demand: 3 * demand + 1})
    assert ls.solve(model, start=old).total_cost == pytest.approx(ls.solve(model).total_cost)
    assert moved(old, ls.solve(model, start=old, time_limit=0)) <= moved(old, ls.solve(model, time_limit=0))


@pytest.mark.parametrize(("keep", "periods"), [(0.0, [1, 3]), (0.25, [1, 3]), (0.3, [1, 4])])
def test_orders_stay_in_their_periods_if_that_costs_no_more_than_the_share_to_keep(keep, periods):
    old = ls.solve(shops([30, 20, 10, 60, 20]))
    assert old.production["period"].tolist() == [1, 4]
    model = shops([30, 20, 60, 20, 20])
    with warnings.catch_warnings(action="error"):
        plan = ls.solve(model, start=old, keep=keep)
    assert plan.production["period"].tolist() == periods
    assert plan.total_cost <= (1 + keep) * plan.lower_bound


def test_a_start_is_lined_up_by_name_and_period():
    old = ls.solve(shops([30, 20, 10, 60, 20], names=("north", "gone")))
    model = shops([40, 20, 60, 20, 20], periods=[0, 1, 2, 3, 4], names=("new", "north"))
    plan = ls.solve(model, start=old.releases, keep=0.5)
    assert np.flatnonzero(plan.releases["north"]).tolist() == [0, 1, 4]
    assert plan.releases["new"].tolist() == ls.solve(model).releases["new"].tolist()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"keep": 0.1}, "give a start too"),
        ({"start": {"north": 1}, "keep": -1}, "keep is -1"),
        ({"start": pd.DataFrame({"south": [1.0]}, index=[1])}, "no echelon and period in common"),
        ({"start": {"north": [1, -2]}}, "negative"),
    ],
)
def test_a_start_that_cannot_be_used_is_refused(options, words):
    with pytest.raises(ls.InputError, match=words):
        ls.solve(shops([1, 2]), **options)


def test_the_command_goes_on_from_last_weeks_export_and_lists_the_changes(tmp_path):
    weeks = [f"W{number}" for number in range(1, 7)]
    ls.solve(shops([30, 20, 10, 60, 20], weeks[:5], ("north", "gone"))).to_csv(tmp_path / "last")
    ls.save(shops([20, 60, 20, 20, 5], weeks[1:], ("north", "new")), tmp_path / "new.toml")
    done = run(
        "solve",
        tmp_path / "new.toml",
        "--start",
        tmp_path / "last/schedule.csv",
        "--keep",
        0.5,
        "--out",
        tmp_path / "last",
    )
    assert done.exit_code == 0, done.stderr
    assert "no longer has 'gone'" in done.stderr
    actions = pd.read_csv(tmp_path / "last/actions.csv").set_index("echelon")
    assert actions.loc["north", ["action", "period"]].to_numpy().tolist() == [["new", "W2"], ["less", "W4"]]
    assert actions.loc["gone", ["action", "old_period", "old_quantity"]].tolist() == ["cancelled", "W4", 80]


@pytest.mark.parametrize(
    "periods",
    [pd.RangeIndex(1, 5), pd.date_range("2027-01-04", periods=4), pd.period_range("2027-01", "2027-04", freq="M")],
)
def test_the_orders_of_an_item_that_is_gone_are_listed_whatever_the_labels(periods, tmp_path):
    ls.solve(shops([0, 0, 30, 20], list(periods), ("north", "gone"))).to_csv(tmp_path)
    ls.save(shops([0, 30, 20], list(periods[1:])), tmp_path / "new.toml")
    (row,) = json.loads(run("solve", tmp_path / "new.toml", "--start", tmp_path, "--json").stdout)["actions"]
    assert (row["echelon"], row["period"], row["extra_cost"], row["old_quantity"]) == ("gone", None, None, 50)
    assert "cancelled" in run("solve", tmp_path / "new.toml", "--start", tmp_path).stdout


def test_a_schedule_keeps_the_sales_that_it_chose_to_give_up(tmp_path):
    shop = {"name": "shop", "production": {"capacity": 0}, "storage": {"initial": 5}, "demand": 5, "lost_sales": [1, 9]}
    model = ls.Network(periods=2, echelons=[shop])
    ls.solve(model).to_csv(tmp_path)
    start = read_start(tmp_path / "schedule.csv", model)
    assert ls.evaluate(model, start).total_cost == 5 < ls.evaluate(model, start[["shop"]]).total_cost


@pytest.mark.parametrize("periods", [4, pd.date_range("2027-01-04", periods=4)])
def test_a_list_of_orders_is_refused_with_the_file_to_take(periods, tmp_path):
    model = ls.vary(shops([0, 30, 90, 90]), {"periods": periods, "north.production.lead_time": 1})
    ls.solve(model).to_csv(tmp_path)
    with pytest.raises(ls.InputError, match=r"production.csv: .* start from an exported schedule.csv"):
        read_start(tmp_path / "production.csv", model)
