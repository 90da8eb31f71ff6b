"""A table of demand, orders or receipts, with only what is still open in it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from lotsizing._arrays import Bools
from lotsizing._errors import InputError
from lotsizing._wording import listing
from lotsizing.reading._cells import Sheet, filled_down
from lotsizing.reading._columns import meaning_of
from lotsizing.reading._network._amounts import in_stock_units, less_delivered
from lotsizing.reading._network._findings import IGNORE, Findings, Taken, declaring
from lotsizing.reading._network._headings import STATES
from lotsizing.reading._network._pages import Page, heading_key, is_harmless, warn_of
from lotsizing.reading._network._states import live_rows
from lotsizing.reading._network._stocks import Stocks
from lotsizing.reading._options import Reading
from lotsizing.reading._periods import is_period
from lotsizing.reading._table import Table, table_of
from lotsizing.reading._words import DATE, EVENT, SALES, STATISTIC, TOTAL, Words

_FORECAST = Words.of("forecast forecasts fcst fc prognose prevision")
_ORDER = SALES | Words.of("order so customer firm actual auftrag kundenauftrag")
_OF_OTHERS = ("period", "year", "item", "item name", "reference", "document", "counter", "money", "place")
"""What a column that is left out may plainly hold without changing the quantities."""
_PARTIES = Words.of("customer client kunde supplier vendor lieferant currency")
_SORTS = Words.of("type kind art typ status version scenario")
_MOST_TYPES = 20
_FLAG = re.compile(r" \(--[a-z-]+\)")


@dataclass(frozen=True, kw_only=True)
class _ByItem(Reading):
    stocks: Stocks

    @property
    def items(self) -> dict[str, Any]:
        return self.stocks.of

    @property
    def by_place(self) -> bool:
        return bool(self.stocks.locations.all)


@dataclass(frozen=True)
class Lines:
    """The `cells` of a `page` that are of one `kind`, and the `options` that name their columns."""

    page: Page
    kind: str
    cells: Sheet
    options: dict[str, Any]

    def read(self, stocks: Stocks, **options: Any) -> Table:
        """With the table's own options, as far as `options` leave them. A remedy is for this table alone."""
        source = self.page.source
        own = {name: value for name, value in source.options.items() if value is not None and name != "cells"}
        try:
            reading = _ByItem(**self.options | own | options, stocks=stocks)
            table = table_of(Path(source.name), self.cells, reading, list(source.said))
            table.refuse_as_demand()
        except InputError as error:
            text = str(error)
            if source.kind != "demand" and _FLAG.search(text):
                text = f"{_FLAG.sub('', text)}, in a row of settings that has {source.title} in a column table"
            if re.search("(item|period|value)_column", text):
                text += f". Or {declaring(source.title, 'HEADING', 'quantity')}, and likewise for item and period"
            raise InputError(text) from None
        return table


def lines_of(page: Page, stocks: Stocks, findings: Findings) -> list[Lines]:
    """None if it has no open line, and two where it holds both a forecast and orders."""
    gone, columns = _settle_columns(page, stocks, findings), page.columns
    live = live_rows(page, findings)
    cells = less_delivered(page, live, findings) if {"quantity", "done"} <= columns.keys() else page.cells
    if "item" in columns and ("uom" in columns or ("quantity" in columns and page.measures["quantity"].unit)):
        cells = in_stock_units(cells, page, live, stocks, findings)
    cells = _as_expected(cells, page) if {"period", "expected"} <= columns.keys() else cells
    parts = [(page.source.kind, live, gone)]
    if (is_forecast := _forecast_rows(page, live, findings)) is not None:
        gone.add(columns["type"])
        parts = [("demand", live & is_forecast, gone), ("orders", live & ~is_forecast, gone)]
    elif page.source.kind != "receipts" and {"forecast", "orders"} <= columns.keys():
        parts = [("demand", live, gone | {columns["orders"]}), ("orders", live, gone | {columns["forecast"]})]
    is_cut = is_forecast is not None or not live.all()
    cells, options = _named_throughout(cells, page) if is_cut else cells, _options(page, gone, stocks, is_cut=is_cut)
    found = []
    for kind, rows, left in parts:
        kept = cells.take(np.r_[np.ones(page.header + 1, bool), rows], sorted(set(range(len(page.headings))) - left))
        if (
            page.body.take(rows).valued_rows.any()
            if is_cut
            else kept.take(slice(1, 3)).numeric.any() or kept.rows[2:].any()
        ):
            found.append(Lines(page, kind, kept, options))
    if not found:
        findings.notes.append(", ".join([f"{page.name}: no open line", *page.source.said]))
    return found


def _settle_columns(page: Page, stocks: Stocks, findings: Findings) -> set[int]:
    """Let the open quantity be the `quantity`, and return the columns that are used up or ignored."""
    columns, options = page.columns, page.source.options
    named = {heading_key(own) for name in options if name.endswith("_column") for own in str(options[name]).split(",")}
    chosen = "value_column" in options or ("quantity" in columns and page.declared(columns["quantity"]))
    for field, at in list(columns.items()):
        # An item may be called "Forecast", and a column "Shipped" may hold dates.
        unfit = field in ("open", "done") and ((chosen and not page.declared(at)) or not page.holds_numbers(at))
        if field == "expected" and not page.declared(at):
            unfit = "period_column" in options or ("period" in columns and not _is_day(page, columns["period"]))
        taken = field not in ("item", "location", "period", "quantity") and heading_key(page.headings[at]) in named
        if unfit or taken or (stocks.items.get(page.headings[at]) and not page.declared(at)):
            page.others.append(columns.pop(field))
    if "open" in columns:
        for field in [field for field in ("quantity", "done") if field in columns]:
            findings.taken[page.source.title][page.heading(field)] = Taken(IGNORE, "the open quantity counts")
            del columns[field]
        columns["quantity"], page.measures["quantity"] = columns["open"], page.measures["open"]
    if "forecast" in columns and "quantity" in columns and _ORDER.appear_in(page.heading("quantity")):
        columns["orders"] = columns.pop("quantity")
        findings.taken[page.source.title][page.heading("orders")] = Taken("orders")
    used_up = [
        *STATES,
        *["expected"] * ("period" in columns),
        *["uom"] * ("item" in columns),
        *["done"] * ("quantity" in columns),
    ]
    dated = (_is_dated(page, at) or is_period(page.headings[at]) for at in page.others)
    if "placed" in columns and (not {"period", "expected"}.isdisjoint(columns) or any(dated)):
        used_up.append("placed")
        findings.taken[page.source.title][page.heading("placed")] = Taken(IGNORE, "another date counts")
    elif "placed" in columns and page.source.kind == "receipts":
        findings.warn(f"{page.place(columns['placed'])} was taken as the day of arrival; add a column due date")
    ignored = set(range(len(page.headings))) - {*columns.values(), *page.others}
    return ignored | {columns[field] for field in used_up if field in columns}


def _as_expected(cells: Sheet, page: Page) -> Sheet:
    """A receipt arrives when it is expected, and where that is empty, when it is due."""
    at, codes = page.columns["expected"], cells.codes.copy()
    rows = page.header + 1 + np.flatnonzero(page.body.take(columns=[at]).filled[:, 0])
    codes[rows, page.columns["period"]] = codes[rows, at]
    page.source.said.append(f"{page.headings[at]!r:.40} taken for {page.heading('period')!r:.40} where it is given")
    return replace(cells, codes=codes)


def _is_day(page: Page, at: int) -> bool:
    """Whether a column's heading says that it holds the days of single events, and not weeks or the like."""
    return (DATE | EVENT).appear_in(page.declared(at) or page.headings[at])


def _is_dated(page: Page, at: int) -> bool:
    texts = page.body.texts(slice(20), at)
    dated = any(map(is_period, texts)) or (meaning_of(page.headings[at]) == "period" and any(texts))
    return dated and not is_harmless(page.headings[at], "")


def _options(page: Page, gone: set[int], stocks: Stocks, *, is_cut: bool) -> dict[str, str]:
    """The columns that are not left to be told by their values, which a few rows that are cut out show less well."""
    columns, others = page.columns, set(page.others) - gone
    roles = {"period_column": "period", "value_column": "quantity", "item_column": "item"}
    is_long = columns.keys() >= set(roles.values()) and "layout" not in page.source.options
    rivals = any(_is_dated(page, at) or is_period(page.headings[at]) or page.holds_numbers(at) for at in others)
    is_plain = is_long and (not others or (is_cut and not rivals))
    sure = {field for field, at in columns.items() if is_plain or page.declared(at) or at == columns.get("open")}
    sure |= {"quantity"} if {"quantity", "done"} <= columns.keys() else set()
    options = {name: page.heading(field) for name, field in roles.items() if field in sure}
    if "expected" in columns:
        options["period_column"] = page.heading("period" if "period" in columns else "expected")
    if {"item", "location"} <= columns.keys() and {"item", "location"} & sure:
        options["item_column"] = ",".join(map(page.heading, ["item", "location"][: 1 + bool(stocks.locations.all)]))
    return options


def _named_throughout(cells: Sheet, page: Page) -> Sheet:
    """With the item in each of its rows, since the one in which it is named may be left out."""
    codes, first = cells.codes.copy(), page.header + 1
    marks = [page.columns[field] for field in ("period", "type", *STATES) if field in page.columns]
    for field in [field for field in ("item", "location") if field in page.columns]:
        own = codes[first:, page.columns[field]]
        is_once = field == "item" and len(np.unique(own[own > 1])) == (own > 1).sum()
        own[:] = filled_down(
            own, (own == 1) | ((own == 0) & is_once & page.body.take(columns=marks).filled.any(axis=1))
        )
    return replace(cells, codes=codes)


def _forecast_rows(page: Page, live: Bools, findings: Findings) -> Bools | None:
    """The rows that a column calls a forecast, if one does. That column becomes the `type`."""
    candidates = [page.columns["type"]] if "type" in page.columns else []
    for at in candidates + page.others * ("item" in page.columns) if page.source.kind != "receipts" else ():
        sample = page.body.sample.labels(at).values
        places, texts = (
            page.body.labels(at) if len(sample) < _MOST_TYPES or any(map(_FORECAST.make_up, sample)) else (0, [])
        )
        if (is_forecast := np.array(list(map(_FORECAST.make_up, texts)), bool)).any():
            others = [
                texts[own]
                for own in np.unique(np.asarray(places)[live & page.body.valued_rows])
                if not is_forecast[own]
            ]
            if odd := [text for text in others if not _ORDER.appear_in(text)]:
                findings.warn(f"{page.place(at)} is {listing(odd)} in some rows, which were taken as orders")
            findings.taken[page.source.title][page.headings[at]], page.columns["type"] = Taken("type"), at
            return np.asarray(is_forecast[places])
    return None


def account_for_columns(lines: Lines, table: Table, findings: Findings) -> None:
    """Record the role that each column got, and warn of those that were left out and might matter."""
    page, roles = lines.page, table.roles
    taken, doubtful = findings.taken[page.source.title], []
    found = [] if roles.table.body.flipped else [*zip(("item", "location"), roles.items, strict=False)]
    found += [("period", at) for at in roles.period if not roles.table.body.flipped and not roles.period[1:]]
    used = {roles.table.title(at): means for means, at in found + [("quantity", roles.values[0])] * bool(roles.items)}
    for at, heading in enumerate(page.headings):
        if heading in used and heading in taken and not page.declared(at) and at not in page.columns.values():
            taken[heading] = Taken(used[heading], "by its values")
        elif heading not in roles.left or not heading:
            if heading in taken and not taken[heading].means:
                # It names a period or an item.
                del taken[heading]
        elif not page.body.take(columns=[at]).filled.any():
            taken[heading] = Taken("", "empty")
        elif _is_beside_the_point(page, at) and not _is_another_day(page, at, used):
            taken[heading] = Taken(IGNORE, "harmless")
        else:
            taken[heading] = Taken("", "not known")
            doubtful.append(at)
    warn_of(page, doubtful, findings)
    part = " (orders)" * (lines.kind != page.source.kind == "demand")
    findings.notes.append(replace(table, source=Path(page.name + part)).summary())


def _is_another_day(page: Page, at: int, used: dict[str, str]) -> bool:
    """Whether a column has other dates than the one that gave the periods, and so may be the one that is meant."""
    taken = [own for own, heading in enumerate(page.headings) if used.get(heading) == "period"]
    if not taken or not _is_dated(page, at) or not (_is_day(page, at) and _is_day(page, taken[0])):
        return False
    return any(other not in ("", day) for day, other in page.body.joined([taken[0], at], fill=[]).values)


def _is_beside_the_point(page: Page, at: int) -> bool:
    heading = page.headings[at]
    if _SORTS.appear_in(heading):
        return False
    is_total = TOTAL.make_up(heading) or STATISTIC.make_up(heading)
    meaning = meaning_of(heading, page.holds_numbers(at))
    return is_total or meaning in _OF_OTHERS or is_harmless(heading, "") or _PARTIES.appear_in(heading)
