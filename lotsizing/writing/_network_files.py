"""A network's tables as a folder of CSV files, or as a workbook that explains its columns."""

import csv
import datetime
import io
import math
from pathlib import Path
from typing import Any

from lotsizing._errors import InputError
from lotsizing._wording import as_text
from lotsizing.model import Model, label_text
from lotsizing.writing._csv import ROW_END, encoded
from lotsizing.writing._network_columns import COLUMNS, OPTIONAL, RARE, USUAL
from lotsizing.writing._network_costs import Row
from lotsizing.writing._network_tables import network_tables

_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79"}
_NAMES = {"item", "location", "source", "supplier", "component", "resource", "period", "setting", "value", "kind"}
_NAMES |= {
    "unit",
    "order days",
    "allow final",
    "all units",
    "family",
    "carry over",
    "set up for",
    "from",
    "to",
    "series",
}
_NEVER_WRITTEN = ("stock", "orders", "calendar", "columns")
"""The tables whose content a model holds in the others."""
_MOST_ROWS = 2**20
_INTRODUCTION = (
    "Only the sheets Items and Demand are required. An empty cell means none, or no limit.",
    "Columns may be left out or put in any order. Each heading has its meaning as a note.",
    "Sheets named Stock, Orders, Calendar, Changeovers, Price breaks, Firm orders and Columns may be added.",
    "To see how it is read, run: lotsizing check THIS.xlsx. To plan: lotsizing solve THIS.xlsx --out plan",
)


def network_csv_files(network: Model, folder: Path) -> dict[Path, bytes]:
    """An empty table is written too, so that none of an earlier network is left in `folder`."""
    files = {}
    for name in (name for name in _NEVER_WRITTEN if (folder / f"{name}.csv").exists()):
        raise InputError(
            f"its {name}.csv would be read with the new tables, and change the model; choose another folder"
        )
    for name, rows in network_tables(network).items():
        if rows or name not in OPTIONAL or (folder / f"{name}.csv").exists():
            headings, text = _headings(name, rows), io.StringIO()
            csv.writer(text, lineterminator=ROW_END).writerows(
                [headings, *([_text(row.get(heading, "")) for heading in headings] for row in rows)]
            )
            files[folder / f"{name}.csv"] = encoded(text.getvalue())
    return files


def _headings(table: str, rows: list[Row]) -> list[str]:
    used = set(USUAL[table]).union(*rows)
    return [heading for heading in COLUMNS[table] if heading in used]


def _text(value: Any) -> str:
    if not isinstance(value, float):
        return as_text(label_text(value)) if not isinstance(value, int) else str(value)
    # 1.125 might be read as a thousand and more, which 1.1250 cannot.
    text = repr(value).removesuffix(".0")
    return text + "0" * (text[-4:-3] == ".")


def network_workbook(network: Model, *, starter: bool = False) -> bytes:
    """The content of an XLSX file. A `starter` has the empty columns too, and a column for each period of demand."""
    from xlsxwriter import Workbook

    tables, content = network_tables(network), io.BytesIO()
    book = Workbook(content, {"in_memory": True})
    # The same network gives the same bytes.
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})
    headings = {name: _headings(name, rows) for name, rows in tables.items() if rows or name not in OPTIONAL}
    if starter:
        for name in ("items", "bom", "resources"):
            rare = {*RARE, "exponent", *["location", "supplier"] * (name == "bom")}
            headings[name] = [heading for heading in COLUMNS[name] if heading not in rare]
        tables["items"] = list(map(_in_pieces, tables["items"]))
    _add_guide(book, network.name or "A network", headings)
    if starter:
        tables["demand"] = _across(tables["demand"])
        headings["demand"] = list(tables["demand"][0])
    for name, own in headings.items():
        _add_table(book, name, own, tables[name])
    book.close()
    return content.getvalue()


def _in_pieces(row: Row) -> Row:
    """A planner says that an item comes in pieces, rather than in multiples of 1."""
    rest = {heading: value for heading, value in row.items() if (heading, value) != ("multiple", 1)}
    return rest | {"unit": "pcs"} if "multiple" in row else row


def _across(rows: list[Row]) -> list[Row]:
    wide: dict[tuple[Any, ...], Row] = {}
    for row in rows:
        key: Row = {heading: row[heading] for heading in ("item", "location") if heading in row}
        wide.setdefault(tuple(key.values()), key)[row["period"]] = row["demand"]
    return list(wide.values())


def _title(table: str) -> str:
    return "BOM" if table == "bom" else table.capitalize()


def _add_guide(book: Any, title: str, headings: dict[str, list[str]]) -> None:
    sheet, bold = book.add_worksheet("Read me"), book.add_format({"bold": True})
    sheet.hide_gridlines(2)
    for column, width in enumerate((12, 18, 100)):
        sheet.set_column(column, column, width)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_column(1, 0, _INTRODUCTION)
    row = len(_INTRODUCTION) + 2
    sheet.write_row(row, 0, ("Sheet", "Column", "Meaning"), book.add_format(_HEADING))
    for name, own in headings.items():
        sheet.write_string(row + 1, 0, _title(name), bold)
        for heading in own:
            sheet.write_row(row := row + 1, 1, (heading, COLUMNS[name][heading]))
        row += 1


def _add_table(book: Any, name: str, headings: list[str], rows: list[Row]) -> None:
    if len(rows) >= _MOST_ROWS:
        raise InputError(f"the table {name} has {len(rows):,} rows, more than a sheet holds; save it to a folder")
    sheet = book.add_worksheet(_title(name))
    # As text, a code such as 0012 keeps its zeros when it is typed, and a name never becomes a formula.
    text, day = book.add_format({"num_format": "@"}), book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    left, right = (book.add_format(_HEADING | {"align": side}) for side in ("left", "right"))
    sheet.freeze_panes(1, 1 + (headings[1:2] == ["location"]))
    for column, heading in enumerate(headings):
        cells = [(at, row[heading]) for at, row in enumerate(rows, start=1) if heading in row]
        longest = max((len(_text(value)) for _, value in cells[:1000]), default=0)
        is_name = heading in _NAMES and (name, heading) != ("beyond", "value")
        sheet.set_column(
            column,
            column,
            min(max(longest, len(heading), 5) + 3, 50),
            text if is_name and heading != "period" else None,
        )
        sheet.write_string(0, column, heading, left if is_name else right)
        if heading in COLUMNS[name]:
            sheet.write_comment(0, column, COLUMNS[name][heading], {"width": 260, "height": 70})
        for at, value in cells:
            if isinstance(value, datetime.datetime):
                sheet.write_datetime(at, column, value, day)
            elif isinstance(value, str):
                sheet.write_string(at, column, as_text(value) if "'" in value else value, text)
            elif math.isfinite(value) and float(f"{value:.16g}") == value:
                sheet.write_number(at, column, value)
            else:
                # XlsxWriter would round away the seventeenth digit.
                sheet.write_string(at, column, _text(value))
