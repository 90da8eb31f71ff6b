import json
from pathlib import Path

import pandas as pd
import pytest

import lotsizing as ls
from tests.commands import run
from tests.plans import one_stage

REPLAY = "replay model.toml --window 3 --rule lot-for-lot --workers 1"


@pytest.fixture(autouse=True)
def _beside_a_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shop = one_stage([10] * 6, production={"cost": {"setup": 50}}, storage={"cost": 1}, lost_sales=20)
    ls.save(shop, "model.toml")


def test_a_planners_history_is_replayed():
    Path("sales.csv").write_text("week,Shop\n1,12\n2,10\n3,10\n")
    best, rule = json.loads(run(f"{REPLAY} --actual sales.csv --json").stdout)["rows"]
    assert (rule["rule"], rule["total_cost"], rule["on_time"]) == ("lot-for-lot", 6 * 50 + 2 * 20, round(60 / 62, 4))
    assert best["total_cost"] == rule["total_cost"] - rule["saving"] < 200


def test_made_up_errors_give_a_verdict_a_table_and_a_plot():
    result = run(f"{REPLAY} --error 0.2 --draws 3 --out found")
    assert "less than the cheapest rule, lot-for-lot. It serves" in result.stdout
    assert Path("found/replay.png").read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv("found/replay.csv", index_col=0)
    ax = ls.plots.plot_replay(table)
    assert [bar.get_width() for bar in ax.patches] == table["saving_percent"].tolist()
    assert ax.texts[1].get_text() == f"{table['on_time'].iloc[1]:.1%} on time, {table['moved'].iloc[1]:.0f} moved"


@pytest.mark.parametrize(
    ("options", "words"), [("--error 20", "such as 0.2"), ("--sheet a", "--actual"), ("--rule grof", "'groff'")]
)
def test_a_bad_replay_writes_nothing(options, words):
    result = run(f"{REPLAY} {options} --out found")
    assert (result.exit_code, words in result.stderr, Path("found").exists()) == (2, True, False)
