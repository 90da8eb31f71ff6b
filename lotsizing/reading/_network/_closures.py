"""Closed days and order days, as the share of its capacity that an item or a resource has in each period."""

import datetime
import functools
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from lotsizing.reading._network._days import Days, weekdays_of, with_days
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._horizon import UNDATED, Horizon
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import Resources, Stocks, Way

_KEPT_DAYS = 2 * 366
"""How far past the horizon a calendar is kept."""


class Shares(NamedTuple):
    """For the periods `within` the horizon; the `usual` ones, which repeat; and those `later` that differ, by label."""

    within: tuple[Fraction, ...]
    usual: tuple[Fraction, ...]
    later: dict[str, Fraction]


def open_shares(
    rows: list[Row], stocks: Stocks, resources: Resources, horizon: Horizon, working: frozenset[int], findings: Findings
) -> Mapping[Way, Shares]:
    """For each way and resource that is not always open. A row of the calendar that names neither is about all."""
    ways = [way for stock in stocks.all for way in stock.ways]
    if not horizon.starts:
        timed = [way.row for way in ways if way.row["order_days"] and horizon.span in ("", "day")]
        for row, field in [(row, "valid_from") for row in rows[:1]] + [(row, "order_days") for row in timed[:1]]:
            if not horizon.lost:
                findings.refuse(f"{row.place(field)}: {UNDATED}")
        return {}

    def within(days: Days) -> list[range]:
        first, last = horizon.starts[0].toordinal(), horizon.ends[-1].toordinal() + _KEPT_DAYS
        pairs = ((days.get(row["valid_from"]), days.get(row["valid_to"] or row["valid_from"])) for row in rows)
        return [
            range(max(a.toordinal(), first), min(b.toordinal() + 1, last)) if a and b else range(0) for a, b in pairs
        ]

    closed: dict[Way | str | None, set[int]] = {}
    for row, days in zip(rows, with_days(rows, horizon, findings, within), strict=True):
        for key in _closed_by(row, stocks, resources):
            closed.setdefault(key, set()).update(days)
    latest, longer = max(set[int]().union(*closed.values()), default=0), horizon
    if latest >= horizon.ends[-1].toordinal() and not horizon.shown:
        longer = horizon.reaching([pd.Timestamp(datetime.date.fromordinal(latest))], later=True)
    spans = [range(start.toordinal(), end.toordinal()) for start, end in zip(longer.starts, longer.ends, strict=True)]

    @functools.cache
    def shares(days: frozenset[int], ordering: frozenset[int] | None) -> Shares:
        own, week = [_share(span, days, working, ordering) for span in spans], range(spans[0][0], spans[0][0] + 7)
        usual = [Fraction((day - 1) % 7 in ordering) for day in week] if ordering and horizon.span == "day" else []
        later = {
            longer.text(at): own[at]
            for at in range(len(horizon), len(spans))
            if own[at] != _share(spans[at], frozenset(), working, ordering)
        }
        return Shares(tuple(own[: len(horizon)]), tuple(usual) or (Fraction(1),), later)

    found, everywhere = {}, frozenset(closed.get(None, ()))
    places = {way: stock.location for stock in stocks.all for way in stock.ways}
    for way in [*ways, *resources.ways.values()]:
        own, ordering = [closed[key] for key in (way, places.get(way, way)) if key in closed], None
        if way.row["order_days"]:
            with findings.within(way.row.place("order_days")):
                ordering = weekdays_of(way.row["order_days"])
        if everywhere or own or ordering:
            found[way] = shares(everywhere.union(*own) if own else everywhere, ordering)
    return {way: own for way, own in found.items() if own.later or min(*own.within, *own.usual) < 1}


def _closed_by(row: Row, stocks: Stocks, resources: Resources) -> list[Way | str | None]:
    """Ways and resources, a location by its name, or None for everything."""
    found: list[Way | str | None] = []
    if row["resource"] and (name := resources.find(row)):
        found.append(resources.ways[name])
    if row["item"]:
        found += [way for stock in stocks.named_in(row) for way in stock.ways]
    elif row["location"] and not row["resource"]:
        found += filter(None, [stocks.locations.find(row["location"], row, "location")])
    return found if row["resource"] or row["item"] or row["location"] else [None]


def _share(span: range, closed: frozenset[int], working: frozenset[int], ordering: frozenset[int] | None) -> Fraction:
    """Days are ordinals, of which 1 was a Monday. A period with no day left to order on is closed."""
    worked = [day for day in span if (day - 1) % 7 in working] or span
    if ordering and all(day in closed for day in span if (day - 1) % 7 in ordering):
        return Fraction(0)
    return Fraction(sum(day not in closed for day in worked), len(worked))
