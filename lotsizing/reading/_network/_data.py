"""Rows of items and of resources as the data of echelons and resources."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from lotsizing._wording import counted
from lotsizing.reading._fields import ROUTE_FIELDS, SECOND, nested
from lotsizing.reading._network._closures import Shares
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._headings import CONSTANTS, COSTS, OWN
from lotsizing.reading._network._horizon import Horizon
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import PREVIOUS, Stock, Way
from lotsizing.reading._network._units import PIECE, plus, scaled, unit_of

_NO_LIMIT = ("capacity", "free_from")
_SCALARS = ("lead_time", "multiple", "initial", "final", "cover", "shelf_life", "size", "exponent", *CONSTANTS)
_PARTS = ("setup", "unit", "free_from", "size", "per_batch", "exponent")
_TARIFFS = {
    "free_from": "free from",
    "size": "a batch size",
    "exponent": "an exponent",
    "breaks": "price breaks or overtime",
}


@dataclass
class Assembly:
    """Puts the rows together, given the period that each further row changes and the `shares` of a calendar.

    What a calendar says of the time after the horizon is added to `beyond`.
    """

    horizon: Horizon
    positions: Mapping[Row, int]
    shares: Mapping[Way, Shares]
    findings: Findings
    beyond: dict[str, dict[str, Any]]

    def echelon(self, stock: Stock, *, in_chain: int | None) -> dict[str, Any]:
        """`in_chain` is its position, if the model is a chain."""
        own, routes, first = dict[str, Any](stock.given), list[dict[str, Any]](), stock.ways[0]
        whole = (
            {"multiple": 1}
            if stock.unit == PIECE and any(unit_of(way.row["uom"]) == PIECE for way in stock.ways)
            else {}
        )
        second: dict[str, Any] = {}
        for way in stock.ways:
            values = self._values(way.row, way.changes)
            for field in values.keys() & OWN.keys():
                if own.setdefault(field, value := values.pop(field)) != value:
                    other = "another table" if field in stock.given else "another row"
                    self.findings.refuse(
                        f"{way.row.place(field)}: {other} gives {stock.name} another value for this; keep one"
                    )
            extra = {field: values.pop(name) for field in ROUTE_FIELDS if (name := f"{SECOND}.{field}") in values}
            second = second or extra
            routes += self._routes(way, whole | values, way.row["supplier"] if routes else "")
        routes += [self._shut(first, nested(whole | second)) | {"kind": "production", "name": SECOND}] if second else []
        for path in list(COSTS.values())[1:]:
            if (cost := self._cost(first, own, path)) is not None:
                own[path] = cost
        own |= {"backlog.allow_final": True} if first.row.says_yes("allow_final", self.findings) else {}
        for at, route in enumerate(routes):
            kind = route["kind"] if in_chain is None else "transport" if in_chain else "production"
            where = f"{stock.name}.alternatives.{route.get('name')}" if at else f"{stock.name}.{kind}"
            self._keep(f"{where}.capacity", route.pop("later", {}).get("capacity", {}))
        data = nested(own) | {"name": stock.name, "alternatives": routes[1:]}
        if in_chain is None:
            return data | {routes[0]["kind"]: routes[0]}
        main = {field: value for field, value in routes[0].items() if field != "kind"}
        return data | {"transport" if in_chain else "production": main or None}

    def _routes(self, way: Way, values: dict[str, Any], name: str) -> list[dict[str, Any]]:
        """One for each bill, which is closed while another holds."""
        cost = self._cost(way, values, "cost")
        route = self._shut(way, values) | {
            "kind": "transport" if way.origin or way.row["source"] == PREVIOUS else "production"
        }
        given = {"name": name, "origin": way.origin and way.origin.name, "uses": way.uses}
        route |= {field: value for field, value in given.items() if value} | ({} if cost is None else {"cost": cost})
        routes = []
        for count, (bill, spans) in enumerate(way.bills or [({}, [])]):
            own = route | ({"inputs": bill} if bill else {})
            firm = way.firm
            if way.bills[1:]:
                holds = {at for span in spans for at in span}
                own["capacity"] = _times(
                    route.get("capacity", math.inf), [Fraction(at in holds) for at in range(len(self.horizon))]
                )
                own["later"] = own.get("later", {}) if len(self.horizon) - 1 in holds else {}
                firm = {at: quantity for at, quantity in firm.items() if at in holds}
                own |= {"name": f"{name} from {self.horizon.named(spans[0].start)}".strip()} if count else {}
            routes.append(own | ({"firm": {self.horizon.named(at): firm[at] for at in firm}} if firm else {}))
        return routes

    def _shut(self, way: Way, values: dict[str, Any]) -> dict[str, Any]:
        """`values` with the capacity that the calendar leaves, and as "later" what it leaves after the horizon."""
        if way not in self.shares:
            return values
        shares, later = self.shares[way], {}
        for field in ["capacity", *["overtime"] * ("overtime" in values)]:
            given = values.get(field, math.inf)
            last = given[-1] if isinstance(given, list) else given
            own: dict[str, Any] = dict(zip(shares.later, _times(last, shares.later.values()), strict=True))
            is_steady = not isinstance(given, list) and min(*shares.within, *shares.usual) < 1
            later[field] = own | ({"usual": _times(last, shares.usual)} if is_steady else {})
            if min(shares.within) < (1 if field in values else 1e-9):
                values[field] = _times(given, shares.within)
        values["later"] = later if "capacity" in values or not all([*shares.usual, *shares.later.values()]) else {}
        return values

    def _keep(self, path: str, later: dict[str, Any]) -> None:
        if later:
            self.beyond[path] = later | self.beyond.get(path, {})

    def resource(self, way: Way) -> dict[str, Any]:
        """Overtime is a dearer tier above the capacity."""
        values, tiers = self._values(way.row, way.changes), None
        if "overtime" in values and "capacity" not in values:
            self.findings.refuse(
                f"{way.row.place('capacity')}: overtime starts at the capacity, which is empty; fill it in"
            )
            values["capacity"] = 0.0
        dearer = self._shut(way, values).pop("overtime_cost", 0.0)
        later, name = values.pop("later", {}), way.row["resource"]
        hours = later.get("capacity", {})
        if "overtime" in later:
            self._keep(f"{name}.cost.breaks[0]", hours)
            hours = {key: _sum(hours[key], more) for key, more in later["overtime"].items() if key in hours}
        self._keep(f"{name}.capacity", hours)
        if "overtime" in values:
            unit = values.pop("cost.unit", 0.0)
            tiers = {"breaks": [values["capacity"]], "prices": [unit, _sum(unit, dearer)]}
            values["capacity"] = _sum(values["capacity"], values.pop("overtime"))
        elif dearer:
            self.findings.warn(
                f"{way.row.page.name}: an overtime cost without overtime was left out",
                f", as in {way.row.cell()}",
            )
        cost = self._cost(way, values, "cost", tiers)
        values |= {"changeovers": way.changeovers} if way.changeovers else {}
        return values | {"name": name} | ({} if cost is None else {"cost": cost})

    def _values(self, first: Row, changes: list[Row]) -> dict[str, Any]:
        """A row's numbers, where each that a further row changes in its period has become a series."""
        values, seen, count = {} if first["period"] else first.numbers, dict[int, Row](), len(self.horizon)
        for row in (row for row in changes if row in self.positions):
            if (twin := seen.setdefault(self.positions[row], row)) is not row:
                self.findings.refuse(
                    f"{row.place('period')}: this period is listed twice, first in {twin.cell('period')}; keep one row"
                )
            for field, value in row.numbers.items():
                if field.endswith((*_SCALARS, "tier")):
                    if value != values.get(field):
                        self.findings.refuse(
                            f"{row.place(field)}: {row.page.heading(field)} cannot change by period; empty the cell"
                        )
                    continue
                if not isinstance(usual := values.get(field, math.inf if field.endswith(_NO_LIMIT) else 0.0), list):
                    values[field] = [usual] * count
                values[field][self.positions[row]] = value
        if first["period"] and len(changes) < count:
            self.findings.refuse(
                f"{first.place('period')}: it has rows for only {counted(len(changes), 'period')} of {count:,}; "
                "add one without a period for the others"
            )
        return values

    def _cost(self, way: Way, values: dict[str, Any], path: str, tiers: dict[str, Any] | None = None) -> Any:
        """The cost whose parts are taken out of `values`, or None if it has none."""
        cost = {part: values.pop(f"{path}.{part}") for part in _PARTS if f"{path}.{part}" in values}
        cost |= {"unit": values.pop(path)} if path in values else {}
        if cost.keys() <= {"unit"} and not tiers and path not in way.tiers:
            return cost.get("unit")
        listed = self._tiers(way.tiers[path], cost.pop("unit", None)) if path in way.tiers else {}
        cost |= listed or tiers or {}
        kinds = [part for part in _TARIFFS if part in cost] + ["breaks"] * bool(listed and tiers)
        if kinds[1:]:
            fault = f"a cost has {' or '.join(dict.fromkeys(map(_TARIFFS.__getitem__, kinds)))}, not both"
            return self.findings.refuse(f"{way.row.place(f'{path}.{kinds[0]}')}: {fault}; keep one")
        if "per_batch" in cost and "size" not in cost:
            return self.findings.refuse(f"{way.row.place(f'{path}.size')}: a batch cost needs a batch size; fill it in")
        if "size" in cost and "per_batch" not in cost and way.row["item"]:
            remedy = "add its batch cost or, if orders come in whole batches, give it as the multiple"
            return self.findings.refuse(
                f"{way.row.place(f'{path}.size')}: a batch size is the load of a truck; {remedy}"
            )
        if "exponent" in cost:
            return {"kind": "power", "scale": cost.pop("unit", 1.0)} | cost
        return cost | {"kind": "tiers" if "breaks" in cost else "batches" if "size" in cost else "fixed"}

    def _tiers(self, rows: list[Row], unit: Any) -> dict[str, Any]:
        """The first price is that from 0 or 1, or else the `unit` cost."""
        usual = sorted(
            (row for row in rows if not row["period"]), key=lambda row: (row.values.get("tier", 0), row.values["break"])
        )
        changes = [row for row in rows if row["period"]]
        for row in (row for row in changes if not row["tier"] or row["tier"] not in {own["tier"] for own in usual}):
            self.findings.refuse(
                f"{row.place('tier')}: a row with a period changes one without; give both the same tier"
            )
        for before, row in pairwise(usual):
            if (before["tier"], before["break"]) == (row["tier"], row["break"]):
                self.findings.refuse(
                    f"{row.place('break')}: this break is listed twice, first in {before.cell('break')}; keep one"
                )
        tiers = [self._values(row, [own for own in changes if own["tier"] == row["tier"]]) for row in usual]
        breaks, prices = ([tier[field] for tier in tiers] for field in ("break", "price"))
        if breaks and breaks[0] in (0, 1) and unit in (None, prices[0]):
            del breaks[0]
        elif unit is None or (breaks and breaks[0] in (0, 1)):
            self.findings.refuse(
                f"{rows[0].place('break')}: give the first price once: in a row from 0, or as the unit cost"
            )
        prices = prices if len(prices) > len(breaks) else [unit or 0.0, *prices]
        said = {row.says_yes("all_units", self.findings) for row in usual if row["all_units"]}
        falling = all(isinstance(own, float) for own in prices) and prices == sorted(prices, reverse=True)
        if len(said) > 1:
            self.findings.refuse(
                f"{rows[0].place('all_units')}: the rows of one price list differ in this; make them agree"
            )
        elif not said and falling and breaks:
            self.findings.warn(
                f"{rows[0].page.name}: a lower price was taken to hold for the whole order; say so under all units"
            )
        return {"breaks": breaks, "prices": prices, "all_units": said.pop() if said else falling and bool(breaks)}


def _times(capacity: Any, shares: Any) -> list[float]:
    series = capacity if isinstance(capacity, list) else [capacity] * len(shares)
    return [
        own if share == 1 else scaled(own, share) if share else 0.0 for own, share in zip(series, shares, strict=True)
    ]


def _sum(one: Any, other: Any) -> Any:
    """Of numbers or series."""
    if not isinstance(one, list) and not isinstance(other, list):
        return plus(one, other)
    count = len(one if isinstance(one, list) else other)
    sums = list(map(plus, *(own if isinstance(own, list) else [own] * count for own in (one, other))))
    return sums[0] if len(set(sums)) == 1 and isinstance(one, list) and len(set(one)) > 1 else sums
