"""Reading a schedule back, after a planner has edited it."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats
from lotsizing._errors import InputError, naming
from lotsizing._limits import MAX_TABLE_BYTES
from lotsizing._wording import as_text, listing, unknown
from lotsizing.model import LOST, Model, arrays_of, label_text
from lotsizing.reading._cells import Sheet, Workbook, clean, is_workbook, read_bytes, read_numbers, read_sheet
from lotsizing.reading._header import HEAD_ROWS
from lotsizing.reading._options import Reading
from lotsizing.reading._periods import find_labels, match_labels
from lotsizing.reading._table import table_of
from lotsizing.reading._words import TOTAL, Names, words_of

_COLUMNS = ("echelon", "period", "released", "lost_sales")
_ORDER = ("resource", "period", "after")


def read_schedule(path: str | os.PathLike[str], chain: Model, **options: Any) -> pd.DataFrame:
    """Read the releases of a chain or network from a file, as the periods × echelons that `evaluate` takes.

    The file is an exported ``schedule.csv`` or workbook, of which only the columns echelon, period, released and
    lost_sales count; or any table that `read_table` reads, with a series for each echelon. An empty cell is no
    release. Alternatives are columns ``ECHELON/NAME``, and lost sales, where the file has them, ``ECHELON/lost``.

    A table with the columns resource, period and after, such as ``changeovers.csv`` or ``sheet="Changeovers"``, is
    read as the `changeovers` that `evaluate` takes.

    Parameters
    ----------
    **options
        Those of `read_table`.

    Raises
    ------
    InputError
        If a cell is not a number, or the file's periods and echelons are not the model's.
    """
    path, reading, notes = Path(path), Reading(**options), list[str]()
    with naming(path):
        sheet = read_sheet(path, reading, notes, usual_sheet="schedule")
        cells = (sheet.within(reading.cells) if reading.cells else sheet).trimmed()
        if (exported := exported_columns(cells)) is None and _below(cells, _ORDER) is not None:
            return _order(cells, chain)
        series = _plain(path, sheet, chain, reading) if exported is None else _exported(exported, chain, reading)
    return pd.DataFrame(np.column_stack(list(series.values())), index=chain.index, columns=list(series))


def read_order(path: Path, model: Model) -> pd.DataFrame:
    """The order of changeovers in a table, or in an exported workbook."""
    with naming(path):
        return _order(read_sheet(path, Reading(), [], usual_sheet="changeovers").trimmed(), model)


def read_order_beside(schedule: Path, model: Model) -> tuple[str, pd.DataFrame] | None:
    """The order that was exported with a `schedule`, if there is one, and where it stands."""
    if not any(resource.changeovers for resource in model._resources):
        return None
    if schedule.name == "schedule.csv":
        path = schedule.with_name("changeovers.csv")
        return (str(path), read_order(path, model)) if path.is_file() else None
    data = read_bytes(schedule, MAX_TABLE_BYTES)
    if is_workbook(data) and "Changeovers" in (book := Workbook(data)).names:
        with naming(place := f"the sheet Changeovers of {schedule}"):
            # A model's own workbook has such a sheet too.
            sheet = book.sheet("Changeovers").trimmed()
            return None if _below(sheet, _ORDER) is None else (place, _order(sheet, model))
    return None


def exported_columns(sheet: Sheet) -> Sheet | None:
    return _below(sheet, _COLUMNS)


def _below(sheet: Sheet, headings: tuple[str, ...]) -> Sheet | None:
    """The columns with these `headings`, if the first three are there."""
    for row in range(min(len(sheet.rows), HEAD_ROWS)):
        names = ["_".join(words_of(text)) for text in sheet.texts(row, slice(100))]
        if set(headings[:3]) <= set(names):
            body = sheet.take(slice(row + 1, None), [names.index(name) for name in headings if name in names])
            return body.take(body.filled[:, 1:].any(axis=1))
    return None


def _order(sheet: Sheet, model: Model) -> pd.DataFrame:
    if (body := _below(sheet, _ORDER)) is None:
        raise InputError("an order of changeovers needs the columns resource, period and after; add those headings")
    machines = {model._resources[each.resource].name: each.names for each in arrays_of(model).machines}
    texts = [body.texts(slice(None), column) for column in range(3)]
    labels = list(dict.fromkeys(texts[1]))
    found = find_labels(labels, model._labels) if labels else []
    known = {labels[at]: label for at, label in zip(found, model._labels, strict=False) if at is not None}

    @cache
    def meant(text: str, names: tuple[str, ...]) -> str | None:
        return text if text in names else next(iter(positions_of([text], list(names))), None)

    def own(row: int, column: int, what: str, names: tuple[str, ...]) -> str:
        if name := meant(texts[column][row], names):
            return name
        raise InputError(f"cell {body.address(row, column)}: {unknown(what, texts[column][row], names)}")

    rows = []
    for row, period in enumerate(texts[1]):
        resource = own(row, 0, "resource with changeovers", tuple(machines))
        if period not in known:
            raise InputError(
                f"cell {body.address(row, 1)}: {unknown('period', period, map(label_text, model._labels))}"
            )
        rows.append((resource, known[period], own(row, 2, "family", machines[resource])))
    return pd.DataFrame(rows, columns=list(_ORDER))


def exported_values(body: Sheet, reading: Reading, model: Model | None = None) -> tuple[list[str], list[Any], Floats]:
    """The names, the periods, and (releases, lost sales) × those. The names must be those of any `model`."""
    totals = [row for row in np.flatnonzero(~body.filled[:, 1]).tolist() if TOTAL.appear_in(body.text(row, 0))]
    body = body.take(np.delete(np.arange(len(body.rows)), totals))
    if not len(body.rows):
        raise InputError("there are no rows below the header")
    for row, column in np.argwhere(~body.filled[:, :2])[:1]:
        raise InputError(f"cell {body.address(row, column)} names no {_COLUMNS[column]}; fill it in")
    cells = body.take(columns=slice(2, None))
    numbers = read_numbers(cells, reading.decimal or _exported_mark(cells))
    for row, column in np.argwhere(np.isnan(numbers.values))[:1]:
        raise InputError(numbers.fault(row, column))
    (name_of, names), (period_of, labels) = body.labels(0), body.labels(1)
    for row in np.flatnonzero(pd.Series(period_of * len(names) + name_of).duplicated())[:1]:
        raise InputError(f"{body.line(row)} repeats {body.text(row, 0)} in period {body.text(row, 1)}; keep one row")
    if model and (others := set(range(len(names))) - set(_positions(names, model, []).values())):
        cell = body.address(int(np.argmax(name_of == min(others))), 0)
        raise InputError(f"cell {cell} names {names[min(others)]!r:.40}, which is not in the {model._noun}")
    values = np.full((len(cells.columns), len(names), len(labels)), np.nan)
    values[:, name_of, period_of] = numbers.values.T
    for name, period in np.argwhere(np.isnan(values[0]))[:1]:
        raise InputError(f"there is no row for {names[name]} in period {labels[period]}; add it, with 0 for none")
    return names, labels, values


def _exported(body: Sheet, model: Model, reading: Reading) -> dict[str, Floats]:
    names, labels, values = exported_values(body, reading, model)
    found, values = _positions(names, model, []), values[:, :, match_labels(labels, model._labels)]
    series = {name: values[0, at] for name, at in found.items()}
    losing = {echelon.name for echelon in model.echelons if echelon.lost_sales is not None}
    for lost in values[1:]:
        for name in (name for name in list(found)[len(model.echelons) :] if lost[found[name]].any()):
            raise InputError(f"{name} is an alternative, and has no lost sales; move them to its echelon's rows")
        # Where none may be lost, `evaluate` is told all the same, and names the breach.
        series |= {f"{name}/{LOST}": lost[at] for name, at in found.items() if name in losing or lost[at].any()}
    return series


def _exported_mark(cells: Sheet) -> str | None:
    """Exports mark no thousands, so 1.125 is a fraction wherever the separator goes with that mark."""
    mark, other = (",", ".") if cells.separator == ";" else (".", ",")
    return None if any(other in str(value) for value in cells.distinct.values) else mark


def _plain(path: Path, sheet: Sheet, model: Model, reading: Reading) -> dict[str, Floats]:
    # The model says which periods there are, so a gap that it has too is no fault.
    table = table_of(path, sheet, replace(reading, missing=reading.missing or "skip"), [])
    names, count = table.frame.columns.tolist(), len(model._labels)
    lost = [f"{name}/{LOST}" for name in model._names]
    found = {model._names[0]: 0} if len(names) == len(model.echelons) == 1 else _positions(names, model, lost)
    for name in table.faults.keys() & {names[at] for at in found.values()}:
        raise InputError(table.faults[name])
    echelons, unused = set(model._names), set(names) - {names[at] for at in found.values()}
    for name in (name for name in unused if name.rpartition("/")[0].strip() in echelons):
        raise InputError(f"{name!r:.60} is no alternative of its echelon; correct it, or remove it")
    labels = table.frame.index.tolist()
    by_position = not table.labelled or (labels == list(range(count)) and set(labels) != set(model._labels))
    periods = list(range(count)) if by_position and len(labels) == count else match_labels(labels, model._labels)
    values = table.frame.to_numpy()[periods]
    return {name: values[:, at] for name, at in found.items()}


def _positions(names: list[str], model: Model, also: list[str]) -> dict[str, int]:
    """Where the model's echelons stand among `names`, and those of its alternatives and of `also` that are there."""
    found = positions_of(names, [*(route.name for route in model._routes), *also])
    for name in (name for name in model._names if name not in found):
        raise InputError(f"there is no echelon {name!r:.60}; choose from {listing(names)}")
    return found


def positions_of(names: list[str], wanted: list[str]) -> dict[str, int]:
    """Where those of the `wanted` names stand that are among a file's `names`."""
    known, found = Names(names), dict[str, int]()
    for name in wanted:
        written = str(clean(as_text(name)))
        # A spreadsheet turns the name 0012 into 12.
        position = known.get(written) if known.get(written) is not None else known.get(written.lstrip("0"))
        if position is not None:
            found[name] = position
    return found
