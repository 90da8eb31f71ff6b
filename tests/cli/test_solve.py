import json
import subprocess
import sys
from pathlib import Path

import pytest

import lotsizing as ls
from tests.commands import run
from tests.plans import COST, RELEASES, one_stage, two_stages

FILES = {"production.csv", "shipments.csv", "schedule.csv", "costs.csv", "plan.png"}
EXAMPLE_FILES = FILES | {"model.toml", "causes.csv", "shortages.csv", "advice.csv", "service.csv"}


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ls.save(two_stages(), "chain.toml")
    Path("demand.csv").write_text("month,demand\nJan,90\nFeb,120\nMar,80\nApr,70\n")


def _names(folder):
    return {path.name for path in Path(folder).iterdir()}


def _raising(error):
    def solve(*_, **__):
        raise error

    return solve


def test_solve_prints_the_plan():
    result = run("solve chain.toml")
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.startswith("Optimal plan, total cost 3,717.00")


def test_json_is_all_that_is_printed_while_every_file_is_written():
    result = run("solve chain.toml --json --out plan --decimal-comma --excel plan/a.xlsx --html plan/a.html")
    data = json.loads(result.stdout)
    assert (data["status"], data["periods"], data["releases"]) == ("optimal", ["Jan", "Feb", "Mar", "Apr"], RELEASES)
    assert data["total_cost"] == data["lower_bound"] == pytest.approx(COST)
    assert _names("plan") == FILES | {"a.xlsx", "a.html"}
    assert ";" in Path("plan/costs.csv").read_text("utf-8")


def test_json_is_all_that_is_printed_when_a_workbook_is_read():
    run("solve chain.toml --excel a.xlsx")
    assert json.loads(run("evaluate chain.toml a.xlsx --json").stdout)["releases"] == RELEASES


def test_a_table_of_demand_is_solved_as_one_stage_and_says_what_was_read():
    result = run("solve demand.csv --setup 500 --holding 2 --json")
    assert json.loads(result.stdout)["total_cost"] == 2 * 500 + 2 * (120 + 70)
    assert "4 periods" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.toml", "absent.toml"),
        ("solve chain.toml --setup 5", "--setup is for a table"),
        ("solve chain.toml --sheet a", "--sheet is for a table"),
        ("solve demand.csv --setup 5", "--holding"),
        ("solve chain.toml --method best", "engine"),
        ("solve chain.toml --time-limit -1", "-1"),
        ("solve chain.toml --gap nan", "gap"),
        ("solve chain.toml --decimal-comma", "add --out"),
        ("solve chain.toml --out demand.csv", "not a folder"),
        ("solve chain.toml --excel chain.toml", ".xlsx"),
        ("evaluate chain.toml demand.csv", "plant"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(line, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_infeasible_model_exits_with_3_and_writes_nothing():
    ls.save(one_stage([5], name="[/red]", production={"capacity": 4}), "tight.json")
    result = run("solve tight.json --json --out plan")
    assert (result.exit_code, result.stdout, Path("plan").exists()) == (3, "", False)
    assert "[/red]" in result.stderr


@pytest.mark.parametrize(("error", "status"), [(ls.NoPlanError("raise time_limit"), 4), (KeyboardInterrupt(), 130)])
def test_a_search_that_is_cut_short_has_its_own_status(monkeypatch, error, status):
    monkeypatch.setattr("lotsizing.planning._solve.find_optimum", _raising(error))
    result = run("solve chain.toml")
    assert result.exit_code == status
    assert result.stderr in ("Error: raise --time-limit\n", "Interrupted.\n")


def test_output_never_replaces_a_table_that_the_model_refers_to():
    Path("demand.csv").rename("costs.csv")
    Path("shop.toml").write_text(
        'periods = ["Jan", "Feb", "Mar", "Apr"]\n[[echelons]]\nname = "shop"\ndemand = {file = "costs.csv"}'
    )
    result = run("solve shop.toml --out .")
    assert result.exit_code == 2
    assert "costs.csv is an input" in result.stderr
    assert _names(".") == {"chain.toml", "shop.toml", "costs.csv"}


def test_an_edited_schedule_is_priced_or_refused_and_never_replaced():
    run("solve chain.toml --out plan")
    schedule = Path("plan/schedule.csv")
    schedule.write_bytes(schedule.read_bytes().replace(b"plant,Feb,210", b"plant,Feb,220"))
    priced = json.loads(run("evaluate chain.toml plan/schedule.csv --json").stdout)
    assert priced["total_cost"] == pytest.approx(COST + 10 * (4 + 3 * 0.4))
    assert "is an input" in run("evaluate chain.toml plan/schedule.csv --out plan").stderr

    schedule.write_bytes(schedule.read_bytes().replace(b"plant,Feb,220", b"plant,Feb,260"))
    result = run("evaluate chain.toml plan/schedule.csv")
    assert result.exit_code == 3
    assert "capacity is 250" in result.stderr


def test_the_example_is_written_once_and_never_over_other_work():
    assert run("example").exit_code == run("example").exit_code == 0
    chain = ls.load("model.toml")
    assert (len(chain.echelons), len(chain.index)) == (3, 52)
    before = Path("chain.toml").read_bytes()
    assert run("example chain.toml").exit_code == 2
    assert Path("chain.toml").read_bytes() == before


def test_the_example_is_proved_and_written_with_its_schedules_and_plot():
    assert "optimal plan" in run("example --out demo").stdout
    assert _names("demo") == EXAMPLE_FILES


def test_the_network_example_is_proved_and_written_with_its_loads():
    assert "optimal plan" in run("example --network --out demo").stdout
    assert _names("demo") == EXAMPLE_FILES | {"loads.csv", "lost_sales.csv"}
    assert "workshop,W06,28,28" in Path("demo/loads.csv").read_text("utf-8")


def test_the_version_is_printed_without_loading_solvers_or_plots():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "lotsizing", "--version"], capture_output=True, text=True, check=True
    )
    # What other packages load as Python starts is not ours.
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.split("| site\n")[-1].splitlines()}
    assert result.stdout == f"lotsizing {ls.__version__}\n"
    assert not loaded & {"matplotlib", "numba", "highspy", "xlsxwriter", "jinja2"}
