"""The last stage: a table's numbers, what is wrong with any of them, and how it was understood."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools, Ints
from lotsizing._errors import InputError, naming
from lotsizing._wording import amount, counted, listing
from lotsizing.model import label_text
from lotsizing.reading._cells import Sheet, check_size, is_named, read_sheet, table_cells
from lotsizing.reading._entries import Entries, entries_of
from lotsizing.reading._layout import find_roles
from lotsizing.reading._options import BUCKET, Reading, setting
from lotsizing.reading._periods import buckets, timeline
from lotsizing.reading._roles import Roles, demand_among
from lotsizing.reading._words import Names, find_name, fold

_MOST_NOTES = 10


@dataclass(frozen=True)
class Table:
    """Periods × series.

    Attributes
    ----------
    source
        The file or the sheet, for messages.
    frame
        NaN where a cell could not be read.
    faults
        For each series with such a cell, what is wrong with the first.
    blanks
        For each series with a 0 that the file does not spell out, where the first one is.
    labelled
        Whether the file labels its periods. If not, they are 1 to T.
    roles
        Those of the file's columns.
    where
        Where in the file the name of the series at a position stands.
    """

    source: Path
    frame: pd.DataFrame
    faults: dict[str, str]
    blanks: dict[str, str]
    labelled: bool
    notes: tuple[str, ...]
    roles: Roles
    where: Callable[[int], str]

    @property
    def heading(self) -> str | None:
        """In a long table, the name of the column of values."""
        return self.roles.table.title(self.roles.values[0]) if self.roles.items else None

    @cached_property
    def names(self) -> Names:
        return Names(self.frame.columns.tolist())

    def has(self, column: str) -> bool:
        return self.names.get(column) is not None

    def pick(
        self, column: str | None = None, *, demand: bool = False, besides: Iterable[str] = ()
    ) -> "pd.Series[float]":
        """The series named `column`; or else the only one, or the demand. Bad cells of the others do not matter."""
        column = None if column == self.roles.only_item and not self.has(column or "") else column
        found, taken = None if column is None else self.names.get(column), set(map(self.names.get, besides))
        places = [found] if found is not None else [at for at in range(self.frame.shape[1]) if at not in taken]
        names: list[str] = self.frame.columns[places].tolist()
        with naming(self.source):
            whole = column is None or (found is None and len(names) == 1 and fold(column) == fold(self.heading or ""))
            chosen = demand_among(names, self.roles.not_demand) if whole else find_name(column or "", names, "series")
            if chosen is None:
                raise InputError(f"it has {len(names):,} series, {listing(names)}; {setting('column')} to one of them")
            if demand and not (column and whole):
                self.refuse_as_demand(names[chosen] if whole else None)
            if names[chosen] in self.faults:
                raise InputError(self.faults[names[chosen]])
        return self.frame[names[chosen]]

    def refuse_as_demand(self, series: str | None = None) -> None:
        """Money and limits are read like any numbers, but are planned for only where the user names them."""
        if (name := self.heading or series) in self.roles.not_demand:
            option = setting("value_column" if self.heading else "column")
            raise InputError(f"{name!r:.40} seems to hold money or a limit, not demand; if it is the demand, {option}")

    def refuse_blanks(self, series: str, *, limit: bool) -> None:
        """In a cost or a `limit`, the 0 of an empty cell would mean free or closed."""
        if blank := self.blanks.get(series):
            remedy = "0 for closed or inf for no limit" if limit else "a number"
            raise InputError(f"{self.source}: {blank}; write {remedy}")

    @np.errstate(all="ignore")
    def summary(self, column: object = None, uses: dict[str, str] | None = None) -> str:
        """What was read: of all series, or of `column` and of those that have other `uses`."""
        names, index, uses = self.frame.columns, self.frame.index, uses or {}
        column = names[0] if len(names) == 1 else column
        span = f" ({label_text(index[0])} to {label_text(index[-1])})" if self.labelled else ""
        series = f"{len(names):,} series" if column is None else f"{'column ' * is_named(str(column))}{column}"
        used = set() if column is None else set(map(self.names.get, [str(column), *uses.values()]))
        others = [] if column is None else [name for at, name in enumerate(names.tolist()) if at not in used]
        unused = counted(len(others), "other item") if self.heading or len(others) > 8 else listing(others)
        left = [title for title in self.roles.left if Names(list(uses.values())).get(title) is None]
        total = float(np.nansum((self.frame if column is None else self.frame[column]).to_numpy()))
        ending = [f"{use} from {name!r:.40}" for use, name in uses.items()] + [f"left out {listing(left)}"] * bool(left)
        ending += [f"not used: {unused}"] * (len(others) > 0) + [f"{amount(total, 3)} in all"]
        return ", ".join([f"{self.source.name}: {counted(len(index), 'period')}{span}", series, *self.notes, *ending])


def read(path: Path, reading: Reading) -> Table:
    """Read the table in a file. A bad cell is a fault of its series alone; anything else is an InputError."""
    notes: list[str] = []
    with naming(path):
        return table_of(path, read_sheet(path, reading, notes), reading, notes)


@np.errstate(all="ignore")
def table_of(source: Path, sheet: Sheet, reading: Reading, notes: list[str]) -> Table:
    """Cells become columns with roles, those become entries, and each entry is put in its place."""
    if (reading.start or reading.end) and not reading.bucket:
        raise InputError(f"{'start' if reading.start else 'end'} is for dated lines; also {BUCKET}")
    roles = find_roles(table_cells(sheet, reading.cells, notes), reading, notes)
    entries = entries_of(roles, reading, notes)
    index, period_of = _periods(entries, reading, notes)
    numbers, names, shape = entries.numbers, entries.names, (len(index), len(entries.names))
    check_size(*shape)
    # Lines after the end go to a further row, which is cut off.
    counts, size = period_of >= 0, math.prod(shape)
    places = np.where(counts, period_of, len(index)) * len(names) + entries.name_of
    filled = numbers.cells.filled
    times = np.bincount(places.ravel(), filled.ravel(), size)[:size].reshape(shape)
    values = np.bincount(places.ravel(), numbers.values.ravel(), size)[:size].reshape(shape)
    if times.max() > 1:
        _allow_repeats(entries, places, index, reading, notes)
        values = np.where((times > 1) & (abs(values) < 1e6), values.round(9), values)
    blanks = _first_cells(entries, ~filled & counts, lambda *at: f"cell {numbers.cells.address(*at)} is empty")
    lacking, first = (times == 0).any(axis=0), times.argmin(axis=0)
    missing = {at: f"period {label_text(index[at])} is missing" for at in np.unique(first[lacking]).tolist()}
    blanks = {names[column]: missing[first[column]] for column in np.flatnonzero(lacking).tolist()} | blanks
    empty, negative = int((~filled & counts).sum()), int((numbers.values < 0).sum())
    unlisted = int((times[times.any(axis=1)] == 0).sum()) - empty if roles.items and not reading.bucket else 0
    notes += filter(None, [numbers.note, f"{counted(empty, 'empty cell')} read as 0" * (empty > 0)])
    notes += [f"{counted(unlisted, 'unlisted pair')} of item and period read as 0"] * (unlisted > 0)
    notes += [f"{counted(negative, 'negative line')} taken off"] * (negative > 0 and bool(reading.bucket))
    notes = list(dict.fromkeys(notes))
    return Table(
        source,
        pd.DataFrame(values, index=index, columns=pd.Index(names)),
        _first_cells(entries, np.isnan(numbers.values) & counts, numbers.fault),
        blanks,
        entries.labels is not None,
        (*notes[:_MOST_NOTES], *["and more"] * (len(notes) > _MOST_NOTES), *roles.said),
        roles,
        entries.where,
    )


def _periods(entries: Entries, reading: Reading, notes: list[str]) -> tuple[pd.Index, Ints]:
    if entries.labels is None:
        if reading.bucket:
            raise InputError(f"bucket needs dates, and it has none; {setting('period_column')}")
        return pd.RangeIndex(1, len(entries.label_of) + 1, name="period"), entries.label_of
    if reading.bucket:
        index, positions = buckets(entries.labels, np.bincount(entries.label_of.ravel()), reading, notes)
    else:
        index, positions = timeline(entries.labels, reading, notes)
    return index, np.array(positions)[entries.label_of]


def _first_cells(entries: Entries, marked: Bools, say: Callable[[int, int], str]) -> dict[str, str]:
    """For each series, what `say` says of its first `marked` cell."""
    rows, columns = np.nonzero(marked)
    series, firsts = np.unique(np.broadcast_to(entries.name_of, marked.shape)[rows, columns], return_index=True)
    return {entries.names[name]: say(rows[at], columns[at]) for name, at in zip(series, firsts, strict=True)}


def _allow_repeats(entries: Entries, places: Ints, index: pd.Index, reading: Reading, notes: list[str]) -> None:
    if reading.repeated or reading.bucket:
        return notes.extend(["repeated entries added up"] * (not reading.bucket))
    given = np.flatnonzero(entries.numbers.cells.filled)
    flat = places.ravel()[given]
    second = int(pd.Series(flat).duplicated().argmax())
    first = int((flat == flat[second]).argmax())
    period, name = divmod(int(flat[second]), len(entries.names))
    cells = " and ".join(entries.numbers.cells.address(*divmod(given[at], places.shape[1])) for at in (first, second))
    twins = "".join(f" ({note})" for note in notes if repr(entries.names[name]) in note)
    raise InputError(
        f"cells {cells} both give {entries.names[name]!r:.40}{twins} in period {label_text(index[period])}; remove "
        f"one, {setting('repeated', 'sum')} to add them up, {setting('bucket')} for order lines, or "
        f"{setting('item_column')} to the columns that tell them apart"
    )
