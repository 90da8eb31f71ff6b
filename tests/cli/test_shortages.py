import json
from pathlib import Path

import openpyxl
import pytest

import lotsizing as ls
from tests.commands import run
from tests.network_plans import workshop


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_short_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ls.save(workshop(allow_shortages=False), "plant.toml")
    Path("idle.csv").write_text("period,top,desk,shelf\n" + "".join(f"{period},0,0,0\n" for period in range(1, 6)))


def allowed(line):
    result = run(f"{line} --allow-shortages")
    assert result.exit_code == 0
    return result


def test_without_the_flag_a_short_model_is_refused_with_the_flags_name():
    result = run("solve plant.toml")
    assert result.exit_code == 3
    assert "--allow-shortages" in result.stderr


def test_the_terminal_and_the_workbook_lead_with_the_shortages():
    text = allowed("solve plant.toml --excel plan.xlsx").stdout
    assert text.index("Late: 32") < text.index("top.production.lead_time") < text.index("production cost")
    assert openpyxl.load_workbook("plan.xlsx").sheetnames[:4] == ["Summary", "Causes", "Shortages", "Advice"]


def test_json_has_the_rows_of_the_shortages():
    data = json.loads(allowed("solve plant.toml --json").stdout)
    first = {"echelon": "shelf", "period": "1", "quantity": 2, "kind": "late", "cause": "saw.capacity"}
    assert (data["shortages"][0], data["unavoidable"]["late"]) == (first, {"quantity": 32, "unavoidable": 32})


def test_a_short_schedule_is_priced_only_with_the_flag():
    assert run("evaluate plant.toml idle.csv").exit_code == 3
    assert "Late: 264" in allowed("evaluate plant.toml idle.csv").stdout


@pytest.mark.parametrize("line", ["compare plant.toml", "sweep plant.toml saw.capacity 8 10", "bottlenecks plant.toml"])
def test_a_table_says_once_how_late_each_plan_is_and_leaves_out_the_kinds_that_none_has(line):
    text = allowed(line).stdout
    assert {"firm_cut", "over_capacity", "late", "below_safety"} & set(text.split()) == {"late"}
    assert "it is short" not in text


def test_pegging_and_the_export_take_the_flag():
    rows = json.loads(allowed("pegging plant.toml --json").stdout)["rows"]
    assert sum(row["quantity"] for row in rows if row["echelon"] == "shelf") == 32
    allowed("export plant.toml plant.lp")
    assert "shelf" in Path("plant.lp").read_text()


def test_a_batch_that_is_written_to_files_still_shows_the_items_that_are_short():
    ls.save(workshop(**{"allow_shortages": False, "saw.capacity": 10}), "plant.toml")
    Path("demand.csv").write_text("period,few,many\n" + "".join(f"{period},1,10\n" for period in range(1, 6)))
    result = allowed("batch plant.toml demand.csv --echelon desk --workers 1 --out plans")
    assert result.stdout.split() == ["item", "status", "late", "many", "optimal", "26"]
    assert "1 of them is short" in result.stderr
