"""The tables that add to the rows of items: stock on hand, firm orders, price breaks, and what comes later."""

from typing import Any

import pandas as pd

from lotsizing._wording import listing, unknown
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._headings import COSTS
from lotsizing.reading._network._horizon import Horizon
from lotsizing.reading._network._links import positions_of
from lotsizing.reading._network._measures import convert_amount, convert_item
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import Resources, Stock, Stocks, Way
from lotsizing.reading._network._units import plus
from lotsizing.reading._periods import readings_of, stamp_of
from lotsizing.reading._words import fold


def add_stock(rows: list[Row], stocks: Stocks, findings: Findings) -> None:
    """Rows add up to the initial stock. Where items have no locations, those of these rows are shelves."""
    for row in rows:
        if stock := stocks.find(row["item"], row["location"] * bool(stocks.locations.all), row, "item"):
            amount = convert_amount(row, "quantity", stock, findings)
            stock.given["storage.initial"] = plus(stock.given.get("storage.initial", 0.0), amount)
            if not stock.ways[0].row.values.get("storage.initial", 1):
                del stock.ways[0].row.values["storage.initial"]
    for page in {row.page for row in rows if row["location"] and not stocks.locations.all}:
        places = listing(filter(None, page.body.labels(page.columns["location"]).values))
        findings.notes.append(f"{page.name}: the stock at {places} added up, since items have no locations")


def add_firm(rows: list[Row], stocks: Stocks, horizon: Horizon, findings: Findings) -> None:
    """Orders in one period add up. A date stands for the period that it is in."""
    for row in (row for row in rows if horizon.starts):
        stamp = stamp_of(row["period"])
        dates = (
            readings_of([stamp], row.page.source.options.get("date_order")) if stamp and stamp.unit == "date" else []
        )
        if len(dates) == 1 and (at := horizon.find([pd.Timestamp(dates[0][0])])[0]) in range(len(horizon)):
            row.values["period"] = horizon.text(at or 0)
    for row, at in positions_of(rows, horizon, findings).items():
        for stock, way in _one_way(row, stocks):
            way.firm[at] = plus(way.firm.get(at, 0.0), convert_amount(row, "quantity", stock, findings))


def _one_way(row: Row, stocks: Stocks) -> list[tuple[Stock, Way]]:
    """An order goes to one place, which it must name if there are several."""
    ways = stocks.ways(row)
    return ways if len(ways) < 2 or stocks.find(row["item"], "", row, "item") else []


def add_tiers(rows: list[Row], stocks: Stocks, resources: Resources, horizon: Horizon, findings: Findings) -> None:
    for row in rows:
        if (path := COSTS.get(fold(row["kind"]).removesuffix(" cost"))) is None or (row["resource"] and row["kind"]):
            findings.refuse(
                f"{row.place('kind')}: {unknown('cost', row['kind'], filter(None, COSTS))}, or empty the cell"
            )
        elif bool(row["item"]) == bool(row["resource"]):
            findings.refuse(f"{row.place('item')}: a price break is an item's or a resource's; name one of the two")
        elif row["item"]:
            for count, (stock, way) in enumerate(stocks.ways(row)):
                if not count:
                    convert_item(row, stock, horizon, 5, findings)
                way.tiers.setdefault(path, []).append(row)
        elif name := resources.find(row):
            resources.ways[name].tiers.setdefault(path, []).append(row)


def beyond_of(rows: list[Row], stocks: Stocks, findings: Findings) -> dict[str, dict[str, Any]]:
    """What other tables hold for the time after the horizon, and the `rows` of its own. A cycle has one a value."""
    found = {f"{stock.name}.{path}": own for stock in stocks.all for path, own in stock.later.items()}
    for row in rows:
        own, period, value = found.setdefault(row["series"], {}), row["period"], row.values["quantity"]
        if period == "usual":
            own.setdefault(period, []).append(value)
        elif own.setdefault(period, value) is not value:
            findings.refuse(f"{row.place('period')}: {row['series']!r:.60} has another value for this period; keep one")
    return found
