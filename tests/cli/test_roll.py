import json
from pathlib import Path

import pandas as pd
import pytest

import lotsizing as ls
from tests.bakery import RELEASES, bakery
from tests.commands import run
from tests.plans import one_stage

ROLL = "roll model.json week1/schedule.csv"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def last_week(changes=None, news=""):
    ls.save(bakery(changes), "model.json")
    ls.evaluate(bakery(changes), RELEASES).to_csv("week1")
    Path("news.csv").write_text(news)


def test_a_week_is_rolled_inside_its_fence_and_its_files_start_the_next():
    last_week(news="week,Shop,cake\n3,30,5\n4,0,0\n")
    result = run(f"{ROLL} --demand news.csv --freeze 1 --out week2")
    actions = pd.read_csv("week2/actions.csv")
    assert actions[["echelon", "action", "period", "quantity"]].to_numpy().tolist() == [
        ["shop", "more", 3, 30],
        ["flour", "more", 3, 25],
        ["bread", "more", 3, 30],
    ]
    assert "flour    more" in result.stdout
    assert "grows by 1 period, to 4" in result.stderr
    assert "No order changes" in run("roll week2/rolled.json week2/schedule.csv").stdout


@pytest.mark.parametrize(
    ("periods", "labels", "new"),
    [
        (["Jan", "Feb", "Mar"], ("Mar", "Apr"), "Apr"),
        (["1", "2", "3"], ("3", "4"), "4"),
        (pd.date_range("2027-01-04", periods=3, freq="W-MON"), ("18.01.2027", "25.01.2027"), "2027-01-25"),
        (pd.period_range("2027-01", periods=3, freq="M"), ("2027-03", "2027-04"), "2027-04"),
    ],
)
def test_new_periods_are_labelled_as_the_models_are(periods, labels, new):
    last_week({"periods": periods}, "period,shop,cake\n{},20,5\n{},9,0\n".format(*labels))
    found = json.loads(run(f"{ROLL} --demand news.csv --freeze 2 --json").stdout)
    assert {(row["action"], row["old_period"], row["period"]) for row in found["rows"]} == {("new", None, new)}
    assert (found["cost_change"], found["added_cost"]) == (0, 36)


@pytest.mark.parametrize(
    ("options", "news", "status", "words"),
    [
        ("--demand news.csv", "week,shp\n2,1\n3,1\n", 2, "did you mean 'shop'"),
        ("--demand news.csv", "week,shop\n2,1\n3,x\n", 2, "B3"),
        ("--demand news.csv", "shop\n7\n9\n", 2, "which periods"),
        ("--demand news.csv", "week,shop\n1,25\n2,10\n", 2, "5 more than it had"),
        ("--demand news.csv --freeze 1", "week,shop\n2,15\n3,10\n", 3, "firm at 10"),
        ("--sheet demand", "", 2, "--demand"),
        ("--periods 3", "", 2, "none is left"),
    ],
)
def test_what_cannot_be_rolled_is_refused_and_nothing_is_written(options, news, status, words):
    last_week(news=news)
    result = run(f"{ROLL} {options} --out week2")
    assert (result.exit_code, result.stdout, Path("week2").exists()) == (status, "", False)
    assert words in result.stderr


def test_demand_may_come_by_item_and_location():
    network = ls.vary(bakery(), {"shop.name": "bread north"})
    ls.save(network, "model.json")
    ls.solve(network).to_csv("week1")
    Path("news.csv").write_text("item,location,week,demand\nbread,north,2,11\nbread,north,3,25\n")
    assert run(f"{ROLL} --demand news.csv --out week2").exit_code == 0
    assert ls.load("week2/rolled.json").echelons[0].demand == (11, 25)


def test_last_weeks_schedule_is_never_overwritten():
    last_week()
    assert "is an input" in run(f"{ROLL} --out week1").stderr


def test_news_comes_as_a_table():
    last_week(news="week,shop,cake\n3,10,5\n4,10,5\n")
    Path("facts.csv").write_text(
        "Name;What;Period;Value;Note\nCake;released;1;7;\nflour;stock;;12,5;counted\noven;capacity;4;0;\n"
        "flour;receipts;2;8;\nflour;slipped;2;6;\n"
    )
    assert run(f"{ROLL} --demand news.csv --news facts.csv --out week2").exit_code == 0
    model = ls.load("week2/rolled.json")
    assert [echelon.storage.initial for echelon in model.echelons] == [0, 12.5, 0, 2]
    assert (model.resources[0].capacity[-1], model.beyond["flour.receipts"]) == (0, {"6": 8})


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("flour,stock,,many", "D2 holds 'many'"),
        ("flour,stock,,", "D2 is the value"),
        ("flour,stock,1,4", "C2 is the period; a count"),
        ("oven,capacity,,4", "C2 is the period; fill"),
        ("oven,capacity,2,4\nOven,capacity,2,5", "row 3 repeats"),
        ("flor,stock,,4", "did you mean 'flour'"),
    ],
)
def test_a_bad_table_of_news_is_refused_by_its_cell(rows, words):
    last_week(news=f"name,what,period,value\n{rows}\n")
    result = run(f"{ROLL} --news news.csv --out week2")
    assert (result.exit_code, words in result.stderr, Path("week2").exists()) == (2, True, False)


def test_more_can_be_sold_than_was_there_if_shortages_are_allowed():
    last_week(news="week,shop\n1,25\n2,10\n")
    assert run(f"{ROLL} --demand news.csv --allow-shortages --out week2").exit_code == 0
    model = ls.load("week2/rolled.json")
    assert (model.allow_shortages, model.echelons[0].demand[0]) == (True, 5 + 10)


@pytest.mark.parametrize(("keep", "actions"), [(0, ["less", "earlier"]), (0.3, ["more", "less"])])
def test_keep_leaves_the_orders_of_the_schedule_in_their_periods(keep, actions):
    shop = one_stage([0, 30, 20, 10, 60, 20], production={"cost": {"setup": 100}}, storage={"cost": 1})
    ls.save(shop, "model.json")
    ls.solve(shop).to_csv("week1")
    Path("news.csv").write_text("week,shop\n4,60\n5,20\n")
    rows = json.loads(run(f"{ROLL} --demand news.csv --keep {keep} --json").stdout)["rows"]
    assert [row["action"] for row in rows] == actions


@pytest.mark.parametrize(("source", "rolled"), [("plant", "rolled"), ("plant.xlsx", "rolled.xlsx")])
def test_a_model_that_came_as_tables_rolls_into_tables(source, rolled):
    last_week()
    ls.save(bakery(), source)
    for _ in range(2):
        assert run(f"roll {source} week1/schedule.csv --out week2").exit_code == 0
    assert ls.load(f"week2/{rolled}") == ls.load("week2/rolled.json")
    assert "No order changes" in run(f"roll week2/{rolled} week2/schedule.csv").stdout
