"""A network's demand, orders and receipts, and the horizon that they give it."""

import datetime
import math
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing._wording import counted, listing
from lotsizing.model import label_text
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._horizon import Horizon
from lotsizing.reading._network._lines import Lines, account_for_columns
from lotsizing.reading._network._settings import Settings
from lotsizing.reading._network._stocks import Stock, Stocks
from lotsizing.reading._network._units import SPANS, plus
from lotsizing.reading._table import Table
from lotsizing.reading._words import Names


class _Name(NamedTuple):
    """Where the name of a table's series stands."""

    table: Table
    at: int

    def place(self, field: str | None = None) -> str:
        return f"{self.table.source}, {self.table.where(self.at)}"


@dataclass
class Series:
    """Reads the tables that have periods, and gives `stocks` their series."""

    stocks: Stocks
    settings: Settings
    findings: Findings

    def add(self, parts: list[Lines], count: int) -> Horizon:
        """The periods are the demand's and reach as far as the other tables need, unless there is a `count` of them."""
        parts = sorted(parts, key=lambda own: own.kind)
        horizon, tables = Horizon(list(range(1, count + 1)) or [1], self.settings.span, lost=not count), []
        for lines in parts:
            with self.findings.within(lines.page.name):
                if lines is parts[0] and lines.kind != "receipts":
                    table = lines.read(self.stocks, **({"repeated": "sum"} if lines.kind == "orders" else {}))
                    horizon = self._horizon(table, lines)
                else:
                    table = self._beside(lines, horizon)
                    horizon = horizon if count or not table.labelled else self._stretched(horizon, table, lines)
                account_for_columns(lines, table, self.findings)
                tables.append((lines.kind, table))
        horizon, kept = self._bounded(horizon)
        found: dict[str, dict[Stock, Floats]] = {"demand": {}, "orders": {}, "receipts": {}}
        for kind, table in tables:
            for stock, series in self._lined_up(kind, table, horizon, kept).items():
                found[kind][stock] = (found[kind][stock] + series).round(9) if stock in found[kind] else series
        for stock, orders in found["orders"].items():
            constant = stock.ways[0].row.values.pop("demand", 0.0) if stock not in found["demand"] else None
            found["demand"][stock] = np.maximum(orders, found["demand"][stock] if constant is None else constant)
        for kind in ("demand", "receipts"):
            for stock, series in found[kind].items():
                stock.given[kind] = series.tolist()
        return replace(horizon, labels=horizon.labels[kept.start : kept.stop], stated=horizon.span)

    def _horizon(self, table: Table, lines: Lines) -> Horizon:
        """How long its periods are may show only in their heading, as with weeks that are numbered."""
        headings = " ".join(table.roles.table.names[at] for at in table.roles.period[-1:])
        headings = headings or lines.page.headings[0] * (len(lines.page.body.rows) == 1)
        named = (span for span, words in SPANS.items() if words.appear_in(headings))
        span = lines.page.source.options.get("bucket") or self.settings.span or next(named, "")
        horizon, start = Horizon(table.frame.index.tolist(), span), self._bound("start")
        if isinstance(start, pd.Timestamp) and not horizon.starts:
            if not horizon.span:
                raise InputError("start dates the first period, but not the others; add the setting period length")
            return replace(horizon, first_day=start.date())
        return horizon

    def _bound(self, name: str) -> Hashable | None:
        """A date, or a period's label."""
        value = self.settings.options.get(name)
        with suppress(ValueError):
            if len(str(value)) >= len("2027-01-04"):
                return pd.Timestamp.fromisoformat(str(value))
        return value

    def _beside(self, lines: Lines, horizon: Horizon) -> Table:
        """Several lines may well fall in one period, and most periods have none."""
        options: dict[str, Any] = {"missing": "skip", "repeated": "sum"}
        if not lines.page.source.options.get("bucket"):
            try:
                table = lines.read(self.stocks, **options)
                given = table.frame.index.tolist()
                is_dated = isinstance(given[0], pd.Timestamp)
                if not horizon.starts or (
                    set(given) <= set(horizon.labels) if is_dated else None not in horizon.find(given)
                ):
                    return table
            except InputError:
                if not horizon.starts:
                    raise
            options["bucket"] = "day"
        bounds = {name: own.date() for name in ("start", "end") if isinstance(own := self._bound(name), pd.Timestamp)}
        bounds |= {name: value for name, value in lines.page.source.options.items() if name in ("start", "end")}
        tries = [dict[str, Any]()]
        if horizon.starts:
            # Where some lines have a date that means "never" or "long ago", the horizon cannot follow them.
            end = {"end": horizon.ends[-1] - datetime.timedelta(1)} if lines.kind == "receipts" else {}
            tries += [end] * bool(end) + [end | {"start": horizon.starts[0]}]
        for within in tries:
            try:
                return lines.read(self.stocks, **options | within | bounds)
            except InputError as error:
                if "bucket needs dates" in str(error) and "bucket" in options:
                    return lines.read(self.stocks, missing="skip", repeated="sum")
                failure = error
        raise failure

    def _stretched(self, horizon: Horizon, table: Table, lines: Lines) -> Horizon:
        """Back to the first receipt or order, and on to the last order."""
        used = table.frame.index[(table.frame != 0).any(axis=1)].tolist()
        longer = horizon.reaching(used, later=lines.kind == "orders") if used else horizon
        if longer.labels[0] != horizon.labels[0] and "start" not in self.settings.options:
            self.findings.warn(
                f"{table.source}: the plan begins with its first line, in {longer.text(0)}, and the demand only in "
                f"{horizon.text(0)}; if such lines are overdue, give the first period as the setting start"
            )
        return longer

    def _bounded(self, horizon: Horizon) -> tuple[Horizon, range]:
        """The periods as far as the settings start and end, and those that lie between the two."""
        bounds = {name: own for name in ("start", "end") if (own := self._bound(name)) is not None and not horizon.lost}
        horizon = horizon.reaching(list(bounds.values()), later="end" in bounds) if bounds else horizon
        places = {"start": 0, "end": len(horizon) - 1}
        for name, bound in bounds.items():
            if (at := horizon.find([bound], arriving=name == "start")[0]) is None or not 0 <= at < len(horizon):
                self.findings.refuse(
                    f"the setting {name} is {label_text(bound)}, but the periods are {horizon}; spell it like them"
                )
            else:
                places[name] = at
        if places["start"] > places["end"]:
            raise InputError("the setting start is after end; swap them")
        kept = range(places["start"], places["end"] + 1)
        if len(kept) < len(horizon):
            self.findings.notes.append(
                f"all before {horizon.text(kept[0])} is due then, and all after {horizon.text(kept[-1])} is left out"
            )
        return horizon, kept

    def _lined_up(self, kind: str, table: Table, horizon: Horizon, kept: range) -> dict[Stock, Floats]:
        """Each series over the `kept` periods."""
        given = table.frame.index.tolist()
        if table.labelled:
            positions = horizon.find(given, arriving=kind == "receipts")
        elif len(positions := list(range(len(given)))) != len(horizon) and not horizon.lost:
            self.findings.refuse(f"{table.source}: it does not say in which periods they are due; add a column period")
        if strays := [label_text(label) for label, at in zip(given, positions, strict=True) if at is None]:
            self.findings.refuse(
                f"{table.source}: the demand's periods, {horizon}, do not include {listing(strays)}; correct them"
            )
        for fault in table.faults.values():
            self.findings.refuse(f"{table.source}: {fault}")
        places = np.clip(np.array([at or 0 for at in positions]) - kept.start, 0, len(kept))
        values, entries = (
            np.zeros((table.frame.shape[1], len(kept) + 1)),
            np.nan_to_num(table.frame.to_numpy(), posinf=math.inf),
        )
        np.add.at(values.T, places, entries)
        late = np.flatnonzero((places == len(kept)) & entries.any(axis=1))
        periods = horizon.periods_of([given[at] for at in late]) if kind == "receipts" and len(late) else []
        if count := int((entries[late] != 0).sum()):
            fate = "kept for a roll" if periods else "left out"
            self.findings.notes.append(f"{table.source}: {counted(count, 'amount')} after the last period {fate}")
        shared = np.bincount(places, minlength=len(kept) + 1) > 1
        values = np.where(shared & (abs(values) < 1e6), values.round(9), values)[:, :-1]
        found: dict[Stock, Floats] = {}
        whole = Names([stock.name for stock in self.stocks.all])
        for at, (name, series) in enumerate(zip(table.frame.columns.tolist(), values, strict=True)):
            stock, cells = self._stock(name, whole, _Name(table, at)), _Name(table, at)
            if series.min() < 0:
                label = horizon.text(kept[int(series.argmin())])
                self.findings.refuse(f"{cells.place()}: {name!r:.60} is below 0 in period {label}; correct it")
            elif stock and found.setdefault(stock, series) is not series:
                self.findings.refuse(f"{cells.place()}: {stock.name!r:.60} has its {kind} under two names; keep one")
            for period, amount in zip(periods, entries[late, at].tolist(), strict=False):
                if stock and amount > 0:
                    later = stock.later.setdefault(kind, {})
                    later[period] = plus(later.get(period, 0.0), amount)
        return found

    def _stock(self, name: str, whole: Names, cells: _Name) -> Stock | None:
        stocks, table = self.stocks, cells.table
        item, _, location = (name, "", "") if stocks.items.get(name) or " / " not in name else name.rpartition(" / ")
        if (position := whole.get(f"{item} {location}".strip())) is not None:
            return stocks.all[position]
        if len(stocks.all) == table.frame.shape[1] == 1 and not table.heading and not stocks.items.get(item):
            return stocks.all[0]
        return stocks.find(item, location, cells, "item")
