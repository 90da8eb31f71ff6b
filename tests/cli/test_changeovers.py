import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import lotsizing as ls
from tests.bottling import ORDER, RELEASES, bottling, bottling_plan, table
from tests.commands import run

DETOUR = [("filler", "W1", "juice"), *ORDER]
ROOMY = {"filler.capacity": 20}


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_plan_that_takes_a_detour(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = bottling_plan(ROOMY, DETOUR)
    ls.save(plan.chain, "line.toml")
    plan.to_csv("plan")
    plan.to_excel("plan.xlsx")


def evaluated(arguments):
    result = run(f"evaluate line.toml {arguments} --json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout), result.stderr


def test_the_files_have_the_changes_and_the_running_order():
    assert pd.read_csv("plan/changeovers.csv")["after"].tolist() == ["juice", "cola", "juice", "water"]
    assert pd.read_csv("plan/running_order.csv")["echelon"].dropna().tolist()[:3] == ["still", "cola", "diet"]
    assert pd.read_csv("plan/loads.csv")["cost"].sum() == 1200
    book = openpyxl.load_workbook("plan.xlsx")
    assert [cell.value for cell in book["Changeovers"][2]] == ["filler", "W1", "water", "juice", 2, 300]
    assert book["Running order"].max_row == 1 + 4 + 6


@pytest.mark.parametrize("schedule", ["plan/schedule.csv", "plan.xlsx"])
def test_an_export_is_priced_in_its_own_order_and_a_better_one_is_told_of(schedule):
    data, messages = evaluated(schedule)
    first = {"resource": "filler", "period": "W1", "before": "water", "after": "juice", "time": 2, "cost": 300}
    assert (data["total_cost"], data["changeovers"][0]) == (1200, first)
    assert "Another order would save 300.00" in messages


def test_without_the_exported_order_a_good_one_is_found():
    Path("plan/changeovers.csv").unlink()
    assert evaluated("plan/schedule.csv")[0]["total_cost"] == 900


def test_an_order_that_no_longer_fits_gives_way_unless_it_is_asked_for():
    pd.DataFrame(table(ORDER[:2])).to_csv("plan/changeovers.csv", index=False)
    data, messages = evaluated("plan/schedule.csv")
    assert data["total_cost"] == 900
    assert "does not fit the schedule, so another was found. In W3" in messages
    result = run("evaluate line.toml plan/schedule.csv --changeovers plan/changeovers.csv")
    assert (result.exit_code, "filler is not set up for water" in result.stderr) == (3, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("resource,period,after\nfiller,W1,cola\nfiller,W2,juise\n", "cell C3: there is no family 'juise'; did you"),
        ("resource,period,after\nfiller,W7,cola\n", "cell B2: there is no period 'W7'"),
        ("resource,period,after\noven,W1,cola\n", "cell A2: there is no resource with changeovers 'oven'"),
        ("resource,to,time\nfiller,cola,1\n", "needs the columns resource, period and after"),
    ],
)
def test_a_bad_order_is_refused_by_its_cell(text, words):
    Path("order.csv").write_text(text)
    result = run("evaluate line.toml plan.xlsx --changeovers order.csv --out checked")
    assert (result.exit_code, words in result.stderr, Path("checked").exists()) == (2, True, False)


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_an_order_with_dates_and_odd_names_is_read_back_as_it_was(decimal_comma):
    names = {"still": "=1+1", "cola": "007", "diet": "007", "juice": "a;b"}
    changes = {f"{item}.production.uses.filler.family": family for item, family in names.items()}
    days = pd.date_range("2027-01-04", periods=3, freq="7D")
    plan = ls.evaluate(bottling(changes | {"filler.changeovers": ls.Changeovers(time=0.5), "periods": days}), RELEASES)
    plan.to_csv("odd", decimal_comma=decimal_comma)
    plan.to_excel("odd.xlsx")
    for path, options in (("odd/changeovers.csv", {}), ("odd.xlsx", {"sheet": "Changeovers"})):
        order = ls.read_schedule(path, plan.chain, **options)
        assert ls.evaluate(plan.chain, RELEASES, changeovers=order).changeovers.equals(plan.changeovers)


def test_a_plan_without_any_change_goes_through_its_files():
    model = bottling({"allow_shortages": True})
    ls.save(model, "line.toml")
    ls.evaluate(model, dict.fromkeys(RELEASES, 0)).to_excel("idle.xlsx")
    assert evaluated("idle.xlsx --out idle --html idle.html")[0]["changeovers"] == []
    assert evaluated("idle/schedule.csv")[0]["changeovers"] == []
