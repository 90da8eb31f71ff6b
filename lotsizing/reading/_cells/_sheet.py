"""A file's cells. They are cleaned and typed only where they are looked at, and each distinct value only once."""

import itertools
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lotsizing._arrays import Bools, Ints
from lotsizing._errors import InputError
from lotsizing._limits import MAX_PERIODS, MAX_TABLE_CELLS
from lotsizing.reading._cells._values import COVERED, EMPTY, NUMBER, Pool, clean, days_of
from lotsizing.reading._options import setting

_SAMPLE = 1000


class Distinct(NamedTuple):
    """Values in the order in which they first appear, and for each cell the place of its own."""

    places: Ints
    values: list[Any]


@dataclass(frozen=True)
class Sheet:
    """Some rows and columns of a file.

    Attributes
    ----------
    codes
        For each cell, its place in `pool`.
    rows, columns
        Where they stand in the file, from 0. In a `flipped` sheet, `rows` are the file's columns.
    separator
        Empty for a workbook.
    from_1904
        Whether serial dates count from 1904, as in workbooks from old Macs.
    """

    codes: NDArray[np.int32]
    pool: Pool
    rows: Ints
    columns: Ints
    separator: str = ""
    from_1904: bool = False
    flipped: bool = False

    @cached_property
    def distinct(self) -> Distinct:
        """The cleaned values."""
        places, codes = pd.factorize(self.codes.ravel())
        self.pool.kinds(codes)
        same, values = pd.factorize(self.pool.values[codes])
        return Distinct(same[places].reshape(self.codes.shape), values.tolist())

    @cached_property
    def kinds(self) -> NDArray[np.int8]:
        return self.pool.kinds(self.codes)

    @cached_property
    def filled(self) -> Bools:
        return np.asarray(self.kinds != EMPTY)

    @cached_property
    def numeric(self) -> Bools:
        return np.asarray(self.kinds == NUMBER)

    @cached_property
    def valued_rows(self) -> Bools:
        return np.asarray(self.numeric.any(axis=1))

    @cached_property
    def sample(self) -> Self:
        """The first rows, and as many spread over the rest."""
        count = len(self.rows)
        if count <= 2 * _SAMPLE:
            return self
        return self.take(np.r_[:_SAMPLE, np.linspace(_SAMPLE, count - 1, _SAMPLE).astype(int)])

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> Self:
        return replace(self, codes=self.codes[rows][:, columns], rows=self.rows[rows], columns=self.columns[columns])

    def with_numbers(self, rows: Ints, columns: Ints, numbers: list[float]) -> Self:
        """A copy with `numbers` in the cells at `rows` and `columns`."""
        codes, pool = self.codes.copy(), Pool(np.concatenate([self.pool.raw.astype(object), np.array(numbers, object)]))
        codes[rows, columns] = np.arange(len(self.pool.raw), len(pool.raw))
        return replace(self, codes=codes, pool=pool)

    def flip(self) -> Self:
        return replace(self, codes=self.codes.T, rows=self.columns, columns=self.rows, flipped=not self.flipped)

    def trimmed(self) -> Self:
        """Without the empty rows and columns."""
        used = self.codes > 1
        return self.take(*(slice(None) if kept.all() else kept for kept in (used.any(axis=1), used.any(axis=0))))

    def within(self, cells: str) -> Self:
        """The part in a range such as ``A3:M15``, where the last row may be left open."""
        found = re.fullmatch(r"([A-Z]{1,4})(\d{1,9}):([A-Z]{1,4})(\d{0,9})", cells.upper().replace("$", ""))
        if not found:
            raise InputError(f"cells is {cells!r:.40}; give a range such as A3:M15")
        left, right = column_number(found[1]), column_number(found[3])
        rows = (self.rows >= int(found[2]) - 1) & (self.rows < int(found[4] or MAX_TABLE_CELLS))
        return self.take(rows, (self.columns >= left - 1) & (self.columns < right))

    def text(self, row: int, column: int) -> str:
        return str(clean(self.pool.raw[self.codes[row, column]]))

    def texts(self, rows: Any, columns: Any = slice(None)) -> list[str]:
        """Part of one row, or of one column."""
        return [str(clean(value)) for value in self.pool.raw[self.codes[rows, columns]].tolist()]

    def labels(self, column: int) -> Distinct:
        """A column as text, where a merged cell counts for each row that it covers."""
        if column not in self._labels:
            codes = self.codes[:, column]
            places, values = replace(self, codes=filled_down(codes, codes == 1)).distinct
            self._labels[column] = Distinct(places, list(map(str, values)))
        return self._labels[column]

    @cached_property
    def _labels(self) -> dict[int, Distinct]:
        return {}

    def joined(self, columns: list[int], fill: list[int]) -> Distinct:
        """Each row's labels in `columns`, as a tuple. In those to `fill`, an empty cell takes the label above."""
        places, found = np.zeros(len(self.rows), np.int64), [()]
        for column in columns:
            own, labels = self.labels(column)
            own = filled_down(own, own == labels.index("")) if column in fill and "" in labels else own
            as_it_is = len(columns) == 1 and not fill
            places, pairs = (own, np.arange(len(labels))) if as_it_is else pd.factorize(places * len(labels) + own)
            found = [(*found[pair // len(labels)], labels[pair % len(labels)]) for pair in pairs.tolist()]
        return Distinct(places, found)

    def days(self, column: int) -> Self:
        """One column without its times of day, so that a million lines have few distinct labels."""
        places, codes = pd.factorize(self.codes[:, column])
        same, day = days_of(self.pool.raw[codes].tolist())
        new = np.where(codes > 1, same + 2, codes).astype(np.int32)[places, None]
        return replace(self.take(columns=[column]), codes=new, pool=Pool(np.array(["", COVERED, *day], object)))

    def address(self, row: int, column: int) -> str:
        """The cell's name in a spreadsheet, such as ``B5``."""
        down, along = int(self.rows[row]), int(self.columns[column])
        down, along = (along, down) if self.flipped else (down, along)
        return f"{column_letters(along)}{down + 1}"

    def line(self, row: int) -> str:
        """As in "row 5", or "column E" where the sheet is flipped."""
        return f"column {column_letters(int(self.rows[row]))}" if self.flipped else f"row {self.rows[row] + 1}"


def filled_down(values: NDArray[Any], gaps: Bools) -> NDArray[Any]:
    """`values` with the one above in the place of each gap."""
    return values[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(values))))] if gaps.any() else values


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_number(letters: str) -> int:
    """Counted from 1."""
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters)))


def is_named(title: str) -> bool:
    """Whether a series has a name from the file, rather than the one that `Sheet.line` gives it."""
    return not re.fullmatch(r"column [A-Z]+|row \d+", title)


def check_size(rows: int, columns: int) -> None:
    """Refuse a table before it is allocated."""
    if rows * columns > MAX_TABLE_CELLS:
        raise InputError(
            f"{rows:,} rows × {columns:,} columns are past the limit of {MAX_TABLE_CELLS:,} cells; split it"
        )


def check_periods(count: int, spare: int = 0) -> None:
    """Refuse a horizon past the limit. Up to `spare` of those counted may yet turn out to be titles or totals."""
    if count > MAX_PERIODS + spare:
        raise InputError(f"{count:,} periods are past the limit of {MAX_PERIODS:,}; use fewer, or {setting('bucket')}")


def sheet_of(rows: Iterable[Sequence[Any]], separator: str = "") -> Sheet:
    """The cells of `rows`, which may differ in length."""
    seen: defaultdict[Any, int] = defaultdict(itertools.count(2).__next__, {"": 0, COVERED: 1})
    cells, lengths, width = array("i"), array("i"), 1
    for row in rows:
        cells.extend(map(seen.__getitem__, row))
        lengths.append(len(row))
        if len(row) > width or not len(lengths) % 4096:
            width = max(width, len(row))
            check_size(len(lengths), width)
    codes = np.zeros((len(lengths), width), np.int32)
    codes[np.arange(width) < np.asarray(lengths)[:, None]] = cells
    codes[np.fromiter((isinstance(value, str) and value.isspace() for value in seen), bool)[codes]] = 0
    return Sheet(codes, Pool(np.fromiter(seen, object)), np.arange(len(lengths)), np.arange(width), separator)
