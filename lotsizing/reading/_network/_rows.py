"""A table with named columns as rows of values."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from lotsizing._arrays import Bools
from lotsizing._errors import InputError
from lotsizing._wording import counted, listing
from lotsizing.reading._cells import Numbers, Sheet, read_numbers, sheet_of
from lotsizing.reading._network._findings import Findings, declaring
from lotsizing.reading._network._headings import CHANGE_COST, CHANGE_TIME, KINDS, NAMES, TEXTS
from lotsizing.reading._network._pages import NO, YES, Page, account_for_others, page_of
from lotsizing.reading._network._sources import Source
from lotsizing.reading._network._states import live_rows
from lotsizing.reading._network._units import measure_of, scaled
from lotsizing.reading._words import TOTAL, fold

_SHARES = ("scrap", "yield")
_NO_SHARE = "write a plain number, since it cannot be told what this would be a percentage of"
_SIGNED = {("items", "storage.initial"), ("stock", "quantity")}


@dataclass(eq=False, slots=True)
class Row:
    """The `values` of the cells that are filled in, by field. A number that cannot be read is told of, and is 1."""

    page: Page
    at: int
    values: dict[str, Any]
    live: bool = True

    def __getitem__(self, field: str) -> str:
        return str(self.values.get(field, ""))

    @property
    def numbers(self) -> dict[str, Any]:
        return {field: value for field, value in self.values.items() if field not in TEXTS}

    def cell(self, field: str | None = None) -> str:
        """As in "cell B5", or "row 5" without a field that the table has."""
        body, columns = self.page.body, self.page.columns
        return f"cell {body.address(self.at, columns[field])}" if field in columns else body.line(self.at)

    def place(self, field: str | None = None) -> str:
        return f"{self.page.name}, {self.cell(field)}"

    def says_yes(self, field: str, findings: Findings) -> bool:
        if self[field] and fold(self[field]) not in YES | NO:
            findings.refuse(f"{self.place(field)}: it holds {self[field]!r:.40}; write yes or no")
        return fold(self[field]) in YES

    def has(self, fields: tuple[str, ...], findings: Findings) -> bool:
        """Whether all `fields` are filled in. It is a mistake if not."""
        for field in fields:
            if field not in self.values:
                title = KINDS[self.page.source.kind].title(field)
                findings.refuse(f"{self.place(field)}: it gives no {title}; fill it in")
                return False
        return True


def read_rows(source: Source, findings: Findings) -> list[Row]:
    """The rows that count. A bill has the others too, since they may name the parent of those that follow."""
    kind = KINDS[source.kind]
    if not (page := page_of(source, kind, findings)):
        return []
    if len(page.body.rows) > kind.most_rows:
        raise InputError(f"its {len(page.body.rows):,} rows are past the limit of {kind.most_rows:,}; use fewer")
    lacking = [
        own for own in kind.required if own not in page.columns and not (own == "item" and "level" in page.columns)
    ]
    account_for_others(page, findings)
    if lacking:
        titles = list(map(kind.title, lacking))
        raise InputError(
            f"it has no column {listing(titles)} among {listing(filter(None, page.headings))}; "
            f"{declaring(source.title, 'HEADING', titles[0])}"
        )
    if source.kind == "changeovers" and {CHANGE_TIME, CHANGE_COST}.isdisjoint(page.columns):
        raise InputError(
            "it has no column 'time' or 'cost', nor the same families down its side as along its top; "
            f"correct them, or {declaring(source.title, 'HEADING', 'time')}"
        )
    rows = _rows(page, findings)
    if source.kind != "bom":
        # A row that changes a price break in one period fills only what it changes.
        rows = [
            row
            for row in rows
            if row.live and ({"period", "tier"} <= row.values.keys() or row.has(kind.required, findings))
        ]
    left = [page.headings[at] for at in page.others if page.headings[at]]
    said = [*dict.fromkeys(source.said), *[f"left out {listing(left)}"] * bool(left)]
    findings.notes.append(", ".join([f"{source.name}: {counted(sum(row.live for row in rows), 'row')}", *said]))
    return rows


@np.errstate(all="ignore")
def _rows(page: Page, findings: Findings) -> list[Row]:
    body, counted_in = page.body, [field for field in page.columns if field not in TEXTS]
    labels = {field: body.labels(at) for field, at in page.columns.items() if field in TEXTS}
    cells = {
        field: np.array([_text(field, text) for text in own.values], object)[own.places]
        for field, own in labels.items()
    }
    numbers, shares = _with_shares(body.take(columns=[page.columns[field] for field in counted_in]), page)
    page.source.said.extend(filter(None, [numbers.note]))
    live, kept = live_rows(page, findings), _data_rows(page, cells, numbers, counted_in)
    for column, field in enumerate(counted_in):
        own = _numbers(page, field, numbers.take(columns=[column]), shares[:, column], kept & live, findings)
        cells[field] = np.where(numbers.cells.filled[:, column], own.astype(object), np.array(None))
    columns = [own[kept].tolist() for own in cells.values()]
    return [
        Row(page, at, {field: value for field, value in zip(cells, values, strict=True) if value is not None}, counts)
        for at, counts, *values in zip(np.flatnonzero(kept).tolist(), live[kept].tolist(), *columns, strict=True)
    ]


def _text(field: str, text: str) -> str | None:
    """A database writes NULL for an empty cell, but that may as well be a name."""
    return text if text and (text != "NULL" or field in NAMES or field == "value") else None


def _data_rows(page: Page, texts: dict[str, Any], numbers: Numbers, counted_in: list[str]) -> Bools:
    """All but a row of units, which the measures take up; the header again after a page break; and a total."""
    body, valued, named = page.body, numbers.cells.valued_rows, [own.astype(bool) for own in texts.values()]
    again = np.all([own == page.heading(field) for field, own in texts.items()], axis=0) & (len(page.columns) > 1)
    again &= numbers.cells.filled.all(axis=1)
    kept = np.asarray(valued | (np.any(named, axis=0) & ~again))
    if len(kept) and not kept[0] and not again[0]:
        for field in (field for field in counted_in if body.text(0, page.columns[field])):
            page.measures[field] = measure_of(f"{page.heading(field)} ({body.text(0, page.columns[field])})")
    if len(kept) > 1 and valued[-1] and all(TOTAL.make_up(own[-1]) for own in texts.values() if own[-1]):
        kept[-1] = not np.allclose(numbers.values[-1], numbers.values[:-1].sum(axis=0) * numbers.cells.filled[-1])
    page.source.said.extend(f"{body.line(at)} left out" for at in np.flatnonzero(~kept)[:10].tolist())
    return kept


def _numbers(page: Page, field: str, numbers: Numbers, shares: Bools, told: Bools, findings: Findings) -> Any:
    """One column's values, with the mistakes in the rows that are to be `told` of."""
    values, heading, filled = numbers.values[:, 0].copy(), page.heading(field), numbers.cells.filled[:, 0]
    if "%" in heading + page.declared(page.columns[field]) and not shares.any():
        # A workbook holds 0.05 where it shows 5%, so there the heading's sign counts only above 1.
        hundredths = (bool(page.body.separator) and field != "yield") or (values > 1).any()
        shares = filled & (hundredths or field not in _SHARES)
        page.source.said.append(f"{heading} read as {'percentages' if hundredths else 'fractions'}")
    below = "it must be 0 or more" + ", and a by-product cannot be planned" * (page.source.kind == "bom")
    faults = {
        _NO_SHARE: shares & (field not in _SHARES),
        below: (values < 0) & ((page.source.kind, field) not in _SIGNED),
        "it must be finite": np.isinf(values)
        & (not field.endswith(("capacity", "free_from", "overtime")))
        & (page.source.kind != "beyond"),
    }
    for at in np.flatnonzero(np.isnan(values) & told).tolist():
        has_unit = re.fullmatch(r"[\d., ]+[^\W\d]+", numbers.cells.text(at, 0))
        findings.refuse(f"{page.name}: {numbers.fault(at, 0)}" + ". A unit goes in the heading" * bool(has_unit))
    for fault, rows in faults.items():
        for at in np.flatnonzero(rows & told).tolist():
            findings.refuse(f"{Row(page, at, {}).place(field)}: {heading} is {numbers.cells.text(at, 0)}; {fault}")
    bad = np.any([np.isnan(values), *faults.values()], axis=0)
    values[shares & ~bad] = [scaled(value, Fraction(1, 100)) for value in values[shares & ~bad].tolist()]
    return np.where(bad, float(field != "scrap"), values)


def _with_shares(cells: Sheet, page: Page) -> tuple[Numbers, Bools]:
    """The numbers, and which of them were written with a per cent sign."""
    places, written = cells.distinct
    shares = np.array([bool(re.fullmatch(r".*\d ?%", str(value))) for value in written], bool)
    if shares.any():
        bare = sheet_of([[str(value)[:-1] if share else value for value, share in zip(written, shares, strict=True)]])
        cells = replace(cells, codes=bare.codes[0][places], pool=bare.pool)
    return read_numbers(cells, page.source.options.get("decimal")), shares[places]
