"""Changeovers as planners type them: a row for each family changed from, and a column for each changed to."""

from dataclasses import replace

import numpy as np

from lotsizing._errors import InputError
from lotsizing._wording import counted
from lotsizing.reading._cells import Sheet, read_numbers
from lotsizing.reading._header import HEAD_ROWS
from lotsizing.reading._network._findings import Findings, Taken
from lotsizing.reading._network._headings import CHANGE_COST, CHANGE_TIME, KINDS
from lotsizing.reading._network._pages import Page, account_for_others, heading_key
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._sources import Source
from lotsizing.reading._network._units import TIMES, Measure, measure_of
from lotsizing.reading._words import MONEY, words_of

_MOST_KEYS = 4
"""The columns among which that of the families may stand."""
_MOST_ROWS = 5000
"""Those in which the families of the headings are looked for."""


def matrix_rows(source: Source, findings: Findings) -> list[Row] | None:
    """A row for each cell that is filled in, as in a list of changeovers. None if the table is no matrix."""
    if not (corner := _corner(cells := source.cells)):
        return None
    header, side = corner
    page = Page(source, cells, header, cells.texts(header), cells.take(slice(header + 1, None)))
    for at, heading in enumerate(page.headings[:side]):
        if KINDS[source.kind].field_of(page.declared(at) or heading) == "resource":
            page.columns["resource"] = at
            findings.taken[source.title][heading] = Taken("resource")
        elif heading and not page.declared(at):
            page.others.append(at)
            findings.taken[source.title][heading] = Taken("", "not known")
    account_for_others(page, findings)
    field, measure = _contents(page, side)
    down, along = ("after", "before") if words_of(page.headings[side])[:1] == ("to",) else ("before", "after")
    keys = page.columns | {down: side}
    places, labels = page.body.joined(list(keys.values()), fill=list(page.columns.values()))
    numbers = read_numbers(page.body.take(columns=slice(side + 1, None)), source.options.get("decimal"))
    rows = []
    for column, family in enumerate(page.headings[side + 1 :]):
        own = replace(page, columns=keys | dict.fromkeys((along, field), side + 1 + column), measures={field: measure})
        for at in np.flatnonzero(numbers.cells.filled[:, column]).tolist():
            names, value = dict(zip(keys, labels[places[at]], strict=True)), float(numbers.values[at, column])
            row = Row(own, at, names | {along: family, field: value if value >= 0 else 0.0})
            if not family or not names[down]:
                findings.refuse(f"{row.place(field)}: its row or its column has no family; name it, or empty the cell")
            elif value < 0:
                findings.refuse(f"{row.place(field)}: it is {value:g}; it must be 0 or more")
            elif np.isnan(value) and heading_key(family) != heading_key(names[down]):
                findings.refuse(f"{source.name}: {numbers.fault(at, column)}")
            rows += [row] if family and names[down] else []
    what = counted(len(rows), "cost" if field == CHANGE_COST else "time")
    ways = ("row", "column") if down == "before" else ("column", "row")
    findings.notes.append(f"{source.name}: {what}, each from the family of its {ways[0]} to that of its {ways[1]}")
    return rows


def _corner(cells: Sheet) -> tuple[int, int] | None:
    """The cell below which stand the same families as to its right."""
    for row in range(len(cells.rows))[:HEAD_ROWS]:
        headings = list(map(heading_key, cells.texts(row)))
        for side in range(len(headings))[:_MOST_KEYS]:
            across = set(headings[side + 1 :]) - {""}
            below = set(map(heading_key, cells.texts(slice(row + 1, _MOST_ROWS), side))) - {""}
            if len(across & below) > max(len(across), len(below), 2) / 2 and headings[side + 1] in below:
                return row, side
        fields = set(map(KINDS["changeovers"].field_of, cells.texts(row))) - {None}
        if len(fields) > 1 and fields & {CHANGE_TIME, CHANGE_COST}:
            break
    return None


def _contents(page: Page, side: int) -> tuple[str, Measure]:
    """Times, unless the name of the table, a title or the corner speaks of money; and their unit."""
    titles = [text for row in range(page.header) for text in page.cells.texts(row) if text]
    said = [page.headings[side], *titles, page.source.title]
    measures = [measure_of(f"matrix {text}") for text in said]
    units = [measure.unit for measure in measures if measure.unit in TIMES]
    if not any(map(MONEY.appear_in, said)) and not any(measure.money for measure in measures):
        return CHANGE_TIME, Measure(units[0] if units else "")
    if units:
        raise InputError("its titles speak of both time and money; make one matrix of each, and say which it is")
    return CHANGE_COST, Measure()
