"""The quantities of order lines, less what is delivered and in the units of the items."""

from fractions import Fraction

import numpy as np

from lotsizing._arrays import Bools
from lotsizing._errors import InputError
from lotsizing.reading._cells import Sheet, read_numbers
from lotsizing.reading._columns import AMOUNTS, meaning_of
from lotsizing.reading._network._findings import Findings, declaring
from lotsizing.reading._network._measures import in_stock_unit, unit_in
from lotsizing.reading._network._pages import Page
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import Stocks
from lotsizing.reading._network._units import plus, scaled
from lotsizing.reading._periods import stamp_of


def less_delivered(page: Page, live: Bools, findings: Findings) -> Sheet:
    """The cells of a page that has both an ordered and a delivered quantity, with the rest in place of the first."""
    columns = [page.columns["quantity"], page.columns["done"]]
    numbers = read_numbers(page.body.take(columns=columns), page.source.options.get("decimal"))
    ordered, done = numbers.values.T
    for row in np.flatnonzero(np.isnan(done) & np.isfinite(ordered) & live).tolist():
        findings.refuse(f"{page.name}: {numbers.fault(row, 1)}")
    rows = np.flatnonzero((done > 0) & np.isfinite(ordered + done) & live)
    rest = [max(plus(whole, -part), 0.0) for whole, part in numbers.values[rows].tolist()]
    page.source.said.append(f"{page.heading('done')!r:.40} taken off")
    return page.cells.with_numbers(rows + page.header + 1, np.full(len(rows), columns[0]), rest)


def in_stock_units(cells: Sheet, page: Page, live: Bools, stocks: Stocks, findings: Findings) -> Sheet:
    """The `cells` of a page that names its items, and a unit in a column or in the heading of its quantities."""
    item, first = page.columns["item"], page.header + 1
    places, keys = page.body.joined([item, page.columns.get("uom", item)], fill=[item])
    rows, ratios = np.flatnonzero(live & page.body.valued_rows), dict[int, Fraction]()
    for key, at in zip(*np.unique(places[rows], return_index=True), strict=True):
        row = Row(page, int(rows[at]), {"uom": keys[key][1]} if "uom" in page.columns else {})
        for stock in list(stocks.of.get(stocks.items.get(keys[key][0]) or "", {}).values())[:1]:
            field = "uom" if row["uom"] else "quantity"
            ratios[key] = in_stock_unit(unit_in(row, "quantity"), stock, row, field, findings)
    if not len(rows := rows[np.isin(places[rows], [key for key, ratio in ratios.items() if ratio != 1])]):
        return cells
    columns = _amount_columns(page)
    values = read_numbers(cells.take(slice(first, None), columns), page.source.options.get("decimal")).values[rows]
    down, along = np.nonzero(np.isfinite(values) & (values != 0))
    new = list(map(scaled, values[down, along].tolist(), map(ratios.__getitem__, places[rows[down]].tolist())))
    page.source.said.append("quantities converted to the units of the items")
    return cells.with_numbers(rows[down] + first, np.array(columns)[along], new)


def _amount_columns(page: Page) -> list[int]:
    """That of the quantities, or else all that are headed like periods or like amounts."""
    if "quantity" in page.columns:
        return [page.columns["quantity"]]
    if found := [at for at, own in enumerate(page.headings) if stamp_of(own) or meaning_of(own) in AMOUNTS[:4]]:
        return found
    raise InputError(f"its units differ from the items'; {declaring(page.source.title, 'HEADING', 'quantity')}")
