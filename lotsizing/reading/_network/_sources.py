"""The sheets, files or DataFrames that a network may be in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd

from lotsizing._errors import InputError
from lotsizing._wording import listing
from lotsizing.reading._cells import Sheet, Workbook, check_size, is_workbook, read_sheet, sheet_of
from lotsizing.reading._fields import key_of, keys_of
from lotsizing.reading._network._headings import KINDS
from lotsizing.reading._options import Reading

TABLES = {key.replace("_", ""): own for key, own in keys_of({own: KINDS[own].names for own in KINDS}).items()}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_UNREAD = (".json", ".xml", ".parquet", ".feather", ".dbf", ".dat", ".gz", ".zip")


class NoNetworkError(InputError):
    """A workbook has no table of items, and so is at most a table of demand."""


@dataclass(eq=False)
class Source:
    """A table, with its `name` for messages and its `title` for the table of columns.

    Attributes
    ----------
    means
        What the planner has declared of its headings, by their `name_key`.
    promised
        The headings that are declared for this table by name, and so ought to be there.
    options
        Those of `Reading` that hold for it.
    said
        Notes on how it was read.
    """

    name: str
    title: str
    read: Callable[[Reading, list[str]], Sheet]
    path: Path | None = None
    kind: str = ""
    means: dict[str, str] = field(default_factory=dict)
    promised: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)

    def choose(self, options: dict[str, Any]) -> None:
        """Set the options, and forget the cells if they would now be others."""
        if any(options.get(name) != self.options.get(name) for name in ("sheet", "cells", "separator", "encoding")):
            vars(self).pop("cells", None)
        self.options = options

    @cached_property
    def cells(self) -> Sheet:
        reading = Reading(**{name: self.options.get(name) for name in ("sheet", "separator", "encoding")})
        sheet = self.read(reading, self.said)
        return (sheet.within(self.options["cells"]) if self.options.get("cells") else sheet).trimmed()


def kind_of(name: str) -> str:
    """The table that usually has this name, if any."""
    return TABLES.get(key_of(name).replace("_", "").lstrip("0123456789"), "")


def from_workbook(path: Path, data: bytes) -> list[Source]:
    if not is_workbook(data):
        raise NoNetworkError("this is no workbook, whatever its name; save it as XLSX")
    book = Workbook(data)
    if {"items", "columns"}.isdisjoint(map(kind_of, book.names)):
        raise NoNetworkError(
            f"a network needs the sheets items and demand, but it has {listing(book.names)}. A table of demand alone "
            "is planned by lotsizing solve with --setup and --holding"
        )

    def cells(name: str, *_: object) -> Sheet:
        return book.sheet(name)

    return [Source(f"sheet {name}", name, partial(cells, name), path) for name in book.names]


def from_folder(folder: Path) -> list[Source]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.name[0] not in ".~")
    except OSError as error:
        raise InputError(f"it cannot be opened: {error.strerror}") from None
    found = [
        Source(own.name, own.stem, partial(read_sheet, own), own) for own in paths if own.suffix.lower() in _SUFFIXES
    ]
    if not found:
        raise InputError("the folder has no CSV file or workbook; a network needs at least items.csv and demand.csv")
    return found + [Source(own.name, own.name, _unread) for own in paths if own.suffix.lower() in _UNREAD]


def _unread(*_: object) -> Sheet:
    raise InputError("this kind of file is not read; save it as CSV")


def from_frames(frames: Mapping[str, Any]) -> list[Source]:
    return [Source(str(name), str(name), partial(_cells, frame)) for name, frame in frames.items()]


def _cells(frame: Any, *_: object) -> Sheet:
    """As a spreadsheet would show `frame`, with its index where that means something."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"it is a {type(frame).__name__}; give a DataFrame")
    check_size(*frame.shape)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    rows = [frame.columns.tolist(), *frame.astype(object).where(frame.notna(), "").to_numpy().tolist()]
    return sheet_of([cell if type(cell) in (str, float) else str(cell) for cell in row] for row in rows)
