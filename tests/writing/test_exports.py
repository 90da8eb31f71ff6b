import csv
import datetime
import itertools

import openpyxl
import pandas as pd
import pytest

import lotsizing as ls
from tests.plans import AWKWARD_NAMES, COST, one_stage, two_stage_plan

CALENDARS = [
    4,
    pd.date_range("2027-01-04", periods=4, freq="7D"),
    pd.date_range("2027-01-04", periods=4, freq="8h", tz="Europe/Berlin"),
    pd.period_range("2027-01", periods=4, freq="M"),
    pd.period_range("2027-01", periods=4, freq="W"),
    ["=a", "+b", "-c", "@d"],
]


@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}])
def test_pandas_reads_each_csv_file_back_as_the_table(tmp_path, style):
    plan = two_stage_plan(plant="Köln; Süd, 1.5", store='a "b"')
    plan.to_csv(tmp_path, decimal_comma=bool(style))
    for name in ("production", "shipments", "schedule"):
        read = pd.read_csv(tmp_path / f"{name}.csv", **style)
        pd.testing.assert_frame_equal(read, getattr(plan, name), check_dtype=False)
    assert pd.read_csv(tmp_path / "costs.csv", index_col=0, **style).sum().sum() == pytest.approx(COST)


def test_csv_for_excel_has_a_byte_order_mark_and_plain_decimals(tmp_path):
    ls.evaluate(one_stage([0.1, 1234.2], production={"cost": 3}), [0.1, 1234.2]).to_csv(tmp_path, decimal_comma=True)
    assert (tmp_path / "production.csv").read_bytes() == (
        b"\xef\xbb\xbfperiod;echelon;quantity;arrival;cost\r\n1;shop;0,1;1;0,3\r\n2;shop;1234,2;2;3702,6\r\n"
    )


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "'=1", " =1", "\t=1", "a\x07b"])
def test_no_name_becomes_a_formula_or_a_path(tmp_path, name):
    plan = two_stage_plan(store=name, periods=[name, "b", "c", "d"], name=name)
    plan.to_csv(tmp_path)
    plan.to_excel(tmp_path / "plan.xlsx")
    assert len(list(tmp_path.rglob("*"))) == 5
    for path in tmp_path.glob("*.csv"):
        cells = [cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert book["Schedule"]["A6"].value == name or not name.isprintable()


@pytest.mark.parametrize(
    "labels", [{"store": name} for name in AWKWARD_NAMES] + [{"periods": periods} for periods in CALENDARS]
)
def test_every_export_reads_back_as_the_same_releases(tmp_path, labels):
    plan = two_stage_plan(**labels)
    plan.to_csv(tmp_path)
    plan.to_csv(tmp_path / "comma", decimal_comma=True)
    plan.to_excel(tmp_path / "plan.xlsx")
    for name in ("schedule.csv", "comma/schedule.csv", "plan.xlsx"):
        assert ls.read_schedule(tmp_path / name, plan.chain).equals(plan.releases)


def test_the_workbook_has_numbers_and_dates_under_a_frozen_heading(tmp_path):
    two_stage_plan(periods=CALENDARS[1]).to_excel(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Schedule", "Production", "Shipments", "Costs"]
    assert dict(book["Summary"].values)["Total cost"] == pytest.approx(COST)
    period, _, quantity, _, cost = book["Production"][2]
    assert (period.value, quantity.value, cost.number_format) == (datetime.datetime(2027, 1, 4), 120, "#,##0.00")
    assert book["Schedule"].freeze_panes == "C2"


def test_a_file_of_another_format_is_not_overwritten_by_mistake(tmp_path):
    plan = two_stage_plan()
    for write in (plan.to_excel, plan.to_html):
        with pytest.raises(ls.InputError, match="must end in"):
            write(tmp_path / "model.toml")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("decimal_comma", [False, True])
@pytest.mark.parametrize("name", ["bolt;=1+1;", "bolt,=1+1,", "a\t@b", 'a;"=1";', "a;'=1", "a;b"])
def test_nor_does_part_of_a_name_where_another_country_splits_the_line(tmp_path, name, decimal_comma):
    plan = two_stage_plan(store=name)
    plan.to_csv(tmp_path, decimal_comma=decimal_comma)
    for path, separator in itertools.product(tmp_path.glob("*.csv"), ",;\t"):
        rows = csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=separator)
        assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    schedule = ls.read_schedule(tmp_path / "schedule.csv", plan.chain)
    assert ls.evaluate(plan.chain, schedule).total_cost == plan.total_cost


def test_a_name_with_a_semicolon_is_quoted(tmp_path):
    two_stage_plan(store="a;b").to_csv(tmp_path)
    assert b'\r\n"a;b",' in (tmp_path / "costs.csv").read_bytes()
