"""Tables as CSV that Excel and pandas both open, and in which no name can become a formula."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from lotsizing._wording import as_text
from lotsizing.ledger import flat
from lotsizing.model import label_text
from lotsizing.writing._sheets import table_of

ROW_END = "\t;\r\n\t;\r\n"
"""Stands for a line's end while rows are written, since the writer then quotes each cell with one of these signs."""


def csv_paths(tables: Iterable[str], folder: Path) -> dict[str, Path]:
    """Where each of `tables` goes."""
    return {table: folder / f"{table}.csv" for table in tables}


def csv_files(result: object, tables: Iterable[str], folder: Path, *, decimal_comma: bool) -> dict[Path, bytes]:
    """The file for each of the `tables` of a plan or a batch."""
    paths = csv_paths(tables, folder)
    return {path: csv_bytes(table_of(result, table), decimal_comma=decimal_comma) for table, path in paths.items()}


def csv_bytes(frame: pd.DataFrame, *, decimal_comma: bool = False) -> bytes:
    """`frame`, with its index if that has a name. With `decimal_comma`, semicolons part the cells."""
    table = flat(frame)
    cells = {position: _cells(column) for position, (_, column) in enumerate(table.items())}
    text = pd.DataFrame(cells).to_csv(
        index=False,
        header=[as_text(str(name)) for name in table.columns],
        sep=";" if decimal_comma else ",",
        decimal="," if decimal_comma else ".",
        float_format="%.15g",
        lineterminator=ROW_END,
    )
    return encoded(text)


def encoded(text: str) -> bytes:
    """Rows that end in `ROW_END`. Without the byte-order mark, Excel reads accents in the system's old code page."""
    return text.replace(ROW_END, "\r\n").encode("utf-8-sig", errors="replace")


def _cells(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if pd.api.types.is_numeric_dtype(column):
        return column
    values = column.dropna().unique()
    cells = {value: value if isinstance(value, int | float) else as_text(label_text(value)) for value in values}
    return column.astype(object).map(cells)
