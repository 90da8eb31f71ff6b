"""``lotsizing check``, on made-up tables."""

import re
from pathlib import Path

import pytest

import lotsizing as ls
from tests.commands import run
from tests.reading.tables import WEEKS, write

MANUAL = Path(__file__).parents[2] / "docs" / "files.md"


def test_the_walk_from_an_export_to_a_plan_prints_what_the_manual_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    walk, shown = MANUAL.read_text("utf-8").split("\n## ")[1], 0
    for language, name, text in re.findall(r'```(\w+)(?: title="(.*?)")?\n(.*?)```', walk, re.S):
        if name:
            Path(name).write_text(text, "utf-8")
        elif language == "text":
            checked, shown = run("check ."), shown + 1
            printed = checked.output + (run("solve .").output if not checked.exit_code else "")
            assert checked.exit_code == (2 if shown == 1 else 0)
            assert set(text.splitlines()) <= set(printed.splitlines())
    assert shown == 2


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"bom": "item,component,quantity / desk,leg,4"}, "1 item with no demand, and used by nothing: 'foot'"),
        ({"items": "item,holding cost / desk,"}, "1 item without any cost"),
        ({"items": "item,lead time (days) / desk,40"}, "a lead time past the horizon"),
        ({"items": "item,on hand / desk,2000"}, "stock for more than 2 years: 'desk'"),
        (
            {"routing": "item,resource,run time / desk,saw,30", "resources": "resource,capacity / saw,40"},
            "'saw' is asked for 1,200 over the horizon, against a capacity of 160",
        ),
    ],
)
def test_what_is_odd_is_shown_and_is_no_mistake(tmp_path, tables, words):
    done = run("check", write(tmp_path, **tables))
    assert done.exit_code == 0
    assert words in done.stdout


def test_all_mistakes_come_at_once_and_the_columns_are_written_all_the_same(tmp_path):
    write(tmp_path, items="item,LAGKO,lead time / desk,1,soon", bom="item,component,quantity / desk,lge,4")
    done = run("check", tmp_path, "--columns", tmp_path / "columns.csv")
    assert done.exit_code == 2
    assert all(words in done.stderr for words in ("3 mistakes", "column B: 'LAGKO'", "cell C2", "bom.csv, cell B2"))
    assert {"items,,items", "items,LAGKO,", "items,lead time,lead time"} <= set(
        (tmp_path / "columns.csv").read_text("utf-8").splitlines()
    )


@pytest.mark.parametrize(
    "tables",
    [
        {"items": "SKU,UoM,LeadTimeDays / desk,ea,9 / leg,kg,", "bom": "level,part,qty (g) / 0,desk, / 1,leg,50"},
        {"receipts": "item,ordered,open,order date,due,eta / desk,9,4,2026-12-01,2027-01-05,2027-01-12"},
        {"receipts": "item,ordered,received,due,status,line status / desk,9,4,2027-01-05,open,open"},
        {"demand": f"item,kind,{WEEKS} / desk,forecast,9,9,9,9 / desk,order,5,20,0,0"},
        {"demand": "item,week,forecast,order qty / desk,1,10,5 / desk,2,10,20"},
    ],
)
def test_the_columns_that_it_writes_change_nothing(tmp_path, tables):
    before = ls.load(write(tmp_path, **tables))
    assert run("check", tmp_path, "--columns", tmp_path / "columns.csv").exit_code == 0
    assert ls.load(tmp_path) == before
