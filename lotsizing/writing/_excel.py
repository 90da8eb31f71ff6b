"""A plan as a formatted workbook."""

import datetime
import io
import tempfile
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from lotsizing._errors import InputError
from lotsizing._wording import amount, printable
from lotsizing.counting import EXACT_DECIMALS, decimals_of
from lotsizing.ledger import Ledger, flat, how_short, is_money, outline, proof, what_causes
from lotsizing.model import Model, label_text
from lotsizing.writing._sheets import plan_tables, table_of

_MONEY = "#,##0.00"
_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79"}
_TO_EDIT = {"bg_color": "#FFF8DC"}
_LEFT, _RIGHT = {"align": "left"}, {"align": "right", "indent": 2}
_HINT = "Edit the shaded column of the Schedule sheet, then run lotsizing evaluate MODEL WORKBOOK."
_LEADING = ("causes", "shortages", "advice", "schedule")
_WIDEST = 50
_MOST_ROWS = 2**20
_SHARES = ("on_time", "late", "lost")


class _Cell(NamedTuple):
    write: Callable[..., Any]
    value: Any
    style: Any


def check_fits_workbook(model: Model) -> None:
    """Raise InputError if a table of the model's plans has more rows than a sheet."""
    rows = max(len(model._routes), len(model._resources)) * len(model._labels)
    if rows >= _MOST_ROWS:
        raise InputError(f"this plan's tables have up to {rows:,} rows, more than a workbook holds; write CSV files")


def workbook_bytes(plan: Ledger) -> bytes:
    """The content of an XLSX file. Its schedule is the only sheet of releases by period, so edits go to one place."""
    check_fits_workbook(plan.chain)
    content = io.BytesIO()
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as drafts:
            book = Workbook(content, {"constant_memory": True, "tmpdir": drafts})
            _Sheet(book, "summary").add_summary(plan)
            for name in sorted(plan_tables(plan.chain), key=lambda name: name not in _LEADING):
                table = plan.costs.add_suffix("_cost") if name == "costs" else table_of(plan, name)
                _Sheet(book, name).add_table(flat(table))
            book.close()
    except (OSError, FileCreateError) as error:
        raise InputError(f"cannot draft the workbook in the temporary folder: {error}; free some space") from None
    return content.getvalue()


class _Sheet:
    """One sheet, which must be filled row by row."""

    def __init__(self, book: Any, name: str) -> None:
        self._book, self._sheet = book, book.add_worksheet(_spoken(name).capitalize())
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)

    def add_summary(self, plan: Ledger) -> None:
        labels = plan.chain._labels
        alarms = [what_causes(plan) or "None.", *how_short(plan)] if plan.chain.format > 2 else []
        facts = {
            "Status": plan.status,
            "Proof": proof(plan),
            **{" " * row or "Shortages": sentence for row, sentence in enumerate(alarms)},
            "Total cost": plan.total_cost,
            **{f"    {_spoken(str(kind))}": float(cost) for kind, cost in plan.costs.sum().items()},
            "Periods": f"{len(labels):,}, from {label_text(labels[0])} to {label_text(labels[-1])}",
            "Echelons": outline(plan),
            "To try a change": _HINT,
        }
        self._sheet.hide_gridlines(2)
        self._sheet.set_column(0, 0, 18)
        self._sheet.set_column(1, 1, 90)
        self._add_row(0, [self._cell(plan.chain.name or "Plan", bold=True, font_size=14)])
        for row, (name, value) in enumerate(facts.items(), start=2):
            label = self._cell(name, bold=not name.startswith(" "))
            self._add_row(row, [label, self._cell(value, num_format=_MONEY, **_LEFT)])

    def add_table(self, frame: pd.DataFrame) -> None:
        sheet, columns = self._sheet, [column for _, column in frame.items()]
        for number, column in enumerate(columns):
            sheet.set_column(number, number, _width(column))
        sheet.freeze_panes(1, 2 if "released" in frame or "load" in frame else 0)
        sheet.autofilter(0, 0, len(frame), len(columns) - 1)
        sheet.repeat_rows(0)
        sides = (_RIGHT if pd.api.types.is_float_dtype(column) else _LEFT for column in columns)
        self._add_row(0, [self._cell(name, **_HEADING, **side) for name, side in zip(frame, sides, strict=True)])
        for row, cells in enumerate(zip(*map(self._cells, columns), strict=True), start=1):
            self._add_row(row, cells)

    def _add_row(self, row: int, cells: Any) -> None:
        for column, (write, value, style) in enumerate(cells):
            write(row, column, value, style)

    def _cells(self, column: "pd.Series[Any]") -> list[_Cell]:
        codes, values = column.factorize(use_na_sentinel=False)
        style = _number_style(column, self._sheet.name == "Service") if pd.api.types.is_float_dtype(column) else _LEFT
        distinct = [self._cell(value, **style) for value in values.tolist()]
        return [distinct[code] for code in codes.tolist()]

    def _cell(self, value: Any, **style: Any) -> _Cell:
        if pd.isna(value):
            write, value = self._sheet.write_blank, None
        elif isinstance(value, int | float):
            write = self._sheet.write_number
        elif _is_day(value):
            write, value, style = self._sheet.write_datetime, value.date(), style | {"num_format": "yyyy-mm-dd"}
        else:
            write, value = self._sheet.write_string, printable(label_text(value))
            # Without the prefix, Excel takes such a name for a formula once the cell is edited.
            style["quote_prefix"] = value.startswith(("=", "+", "-", "@"))
        key = tuple(style.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(style)
        return _Cell(write, value, self._styles[key])


def _spoken(name: str) -> str:
    return name.replace("_", " ")


def _is_day(value: Any) -> bool:
    return isinstance(value, pd.Timestamp) and not value.tz and value.time() == datetime.time() and value.year > 1900


def _number_style(column: "pd.Series[Any]", is_service: bool) -> dict[str, Any]:
    if column.name in _SHARES and is_service:
        return {"num_format": "0.0%", **_RIGHT}
    decimals = 2 if is_money(column.name) else decimals_of(column.dropna().to_numpy())
    places = "0" * (EXACT_DECIMALS // 2 if decimals is None else decimals)
    return {"num_format": f"#,##0.{places}".rstrip("."), **_RIGHT, **(_TO_EDIT if column.name == "released" else {})}


def _width(column: "pd.Series[Any]") -> int:
    """Wide enough for the heading and its filter button, and for every value."""
    if pd.api.types.is_float_dtype(column):
        longest = len(amount(np.abs(column.dropna().to_numpy()).max(initial=0.0), 1)) + 1 + EXACT_DECIMALS
    else:
        longest = max((len(label_text(value)) for value in column.dropna().unique()), default=0)
    return min(max(longest + 2, len(str(column.name)) + 5), _WIDEST)
