"""The echelons and the resources that the tables list, and how other rows name them."""

import graphlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Protocol

from lotsizing._wording import listing, suggestion
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._units import unit_of
from lotsizing.reading._words import Names, name_key

PREVIOUS = "(previous)"
"""As a source in a chain: the echelon before, whichever that is."""
_MOST_CYCLES = 10


class Cells(Protocol):
    """What can say where a name stands. It is asked only if the name is wrong."""

    def place(self, field: str | None = None) -> str: ...


@dataclass(eq=False)
class Way:
    """A row of items or resources, with the further rows that change it in some periods.

    Attributes
    ----------
    bills
        Each set of inputs, with the periods in which it holds.
    links
        A row of the bill for each component.
    tiers
        The rows of price breaks, by the path of their cost.
    unit, changeovers
        Of a resource.
    """

    row: Row
    changes: list[Row] = field(default_factory=list)
    origin: "Stock | None" = None
    bills: list[tuple[dict[str, float], list[range]]] = field(default_factory=list)
    links: "dict[Stock, Row]" = field(default_factory=dict)
    uses: dict[str, dict[str, Any]] = field(default_factory=dict)
    tiers: dict[str, list[Row]] = field(default_factory=dict)
    firm: dict[int, float] = field(default_factory=dict)
    unit: str = ""
    changeovers: dict[str, Any] | None = None


@dataclass(eq=False)
class Stock:
    """An item at a location, and the ways into it. The first is its own, and the others are alternatives.

    What other tables give it is `given`, by field; and what is due `later` than the horizon, by field and period.
    """

    item: str
    location: str
    name: str
    ways: list[Way] = field(default_factory=list)
    given: dict[str, Any] = field(default_factory=dict)
    later: dict[str, dict[str, Any]] = field(default_factory=dict)
    unit: str = ""


class Listed:
    """The names in one column, to be found whatever their case and spaces."""

    def __init__(self, names: Iterable[str], what: str, table: str, findings: Findings) -> None:
        self.all = list(dict.fromkeys(filter(None, names)))
        self._names, self._what, self._table, self._findings = Names(self.all), what, table, findings

    def get(self, name: str) -> str | None:
        return None if (at := self._names.get(name)) is None else self.all[at]

    def find(self, name: str, row: Cells, field: str) -> str | None:
        """As `get`, but an unknown name is a mistake."""
        if (found := self.get(name)) is None:
            fault = f"{row.place(field)}: there is no {self._what} {name!r:.60} in {self._table}; "
            lacking = f"give it a column {self._what}, or leave this one out by a row in the table columns"
            self._findings.refuse(
                fault, lambda: suggestion(name, self.all) if self.all or self._what != "location" else lacking
            )
        return found


def respell(rows: list[Row], key: str) -> None:
    """Spell each name in the column `key` as it first is."""
    first: dict[str, str] = {}
    for row in (row for row in rows if key in row.values):
        row.values[key] = first.setdefault(name_key(row[key]), row[key])


def ways_of(rows: list[Row], keys: tuple[str, ...], findings: Findings) -> dict[tuple[str, ...], Way]:
    """One way for each distinct value of `keys`."""
    ways: dict[tuple[str, ...], Way] = {}
    for row in sorted(rows, key=lambda row: "period" in row.values):
        way = ways.setdefault(key := tuple(row[name] for name in keys), Way(row))
        if row["period"]:
            way.changes.append(row)
        elif way.row is not row:
            remedy = "keep one row" + ", or name a supplier in the further one" * (keys[0] == "item")
            name = " ".join(filter(None, key))
            findings.refuse(
                f"{row.place(keys[0])}: {name!r:.60} is listed twice, first in {way.row.cell(keys[0])}; {remedy}"
            )
    return dict(sorted(ways.items(), key=lambda pair: pair[1].row.at))


class Resources:
    """The resources that their table lists."""

    def __init__(self, rows: list[Row], table: str, findings: Findings) -> None:
        self.ways = {name: way for (name,), way in ways_of(rows, ("resource",), findings).items()}
        self.names = Listed(self.ways, "resource", table, findings)

    def find(self, row: Row) -> str | None:
        return self.names.find(row["resource"], row, "resource")


class Stocks:
    """The echelons that the table of items lists, and their links."""

    def __init__(self, rows: list[Row], table: str, findings: Findings) -> None:
        self._findings = findings
        respell(rows, "location")
        self.items = Listed((row["item"] for row in rows), "item", table, findings)
        self.locations = Listed((row["location"] for row in rows), "location", table, findings)
        self.of: dict[str, dict[str, Stock]] = {}
        self.all: list[Stock] = []
        self._found: dict[tuple[Any, ...], list[tuple[Stock, Way]]] = {}
        units = {row["item"]: unit_of(row["uom"]) for row in rows[::-1] if row["uom"]}
        for (item, location, supplier), way in ways_of(rows, ("item", "location", "supplier"), findings).items():
            if location not in self.of.setdefault(item, {}):
                stock = Stock(item, location, f"{item} {location}".strip(), unit=units.get(item, ""))
                self.all.append(self.of[item].setdefault(location, stock))
            ways = self.of[item][location].ways
            ways.insert(len(ways) if supplier else 0, way)
        self._refuse_twins()
        for stock in self.all:
            for way in (way for way in stock.ways if way.row["source"] not in ("", PREVIOUS)):
                way.origin = self._origin(stock, way.row)

    def _refuse_twins(self) -> None:
        first: dict[str, str] = {}
        for item, stocks in self.of.items():
            if (twin := first.setdefault(name_key(item), item)) != item:
                here, there = (next(iter(own.values())).ways[0].row for own in (stocks, self.of[twin]))
                self._findings.refuse(
                    f"{here.place('item')}: {item!r:.60} is listed twice, first as {twin!r:.60} in "
                    f"{there.cell('item')}; spell them alike, or plainly apart"
                )

    def _origin(self, stock: Stock, row: Row) -> Stock | None:
        """The same item at the source. Where there are no locations, the source is another item."""
        source = row["source"]
        if not self.locations.get(source) and (not stock.location or self.items.get(source)):
            return self.find(source, "", row, "source")
        return self.find(stock.item, source, row, "source")

    def find(self, item: str, location: str, row: Cells, field: str) -> Stock | None:
        """The `item` at `location`, which may be left out where the item has only one."""
        if (stocks := self.of.get(item)) and location in stocks:
            return stocks[location]
        if not (found := self.items.find(item, row, field)):
            return None
        stocks, known = self.of[found], self.locations.get(location)
        if "" in stocks and (not location or known) and known not in stocks:
            return stocks[""]
        if not location and len(stocks) == 1:
            return next(iter(stocks.values()))
        if location and not self.locations.find(location, row, field):
            return None
        if (stock := stocks.get(known or "")) is None:
            fault = f"is not listed at {location!r:.40}, but at" if location else "needs a location, since it is at"
            self._findings.refuse(
                f"{row.place(field)}: {found!r:.60} {fault} {listing(stocks)}; name one of these, or add a row"
            )
        return stock

    def named_in(self, row: Row) -> list[Stock]:
        """A row's item at its location, or else everywhere."""
        if row["location"]:
            return list(filter(None, [self.find(row["item"], row["location"], row, "item")]))
        return list(self.of.get(self.items.find(row["item"], row, "item") or "", {}).values())

    def ways(self, row: Row, *, shipped_too: bool = True) -> list[tuple[Stock, Way]]:
        """What a row of another table is about: wherever its item is made, or else its location and supplier."""
        if found := self._found.get(key := (*map(row.values.get, ("item", "location", "supplier")), shipped_too)):
            return found
        stocks, supplier = self.named_in(row), row["supplier"].casefold()
        ways = [
            (stock, way)
            for stock in stocks
            for way in stock.ways
            if (way.row["supplier"].casefold() == supplier if supplier else way is stock.ways[0])
        ]
        found = self._found[key] = [(stock, way) for stock, way in ways if not way.row["source"]] or ways * shipped_too
        if stocks and not found:
            fault = (
                "is only shipped, and so takes no components" if ways else f"has no supplier {row['supplier']!r:.40}"
            )
            self._findings.refuse(f"{row.place('item')}: {row['item']!r:.60} {fault}; correct this row, or the item's")
        return found

    def check_supply(self) -> None:
        """Name each cycle by the cells that close it, and each shelf life that a supplier of others cannot have."""
        links: dict[Stock, dict[Stock, Row]] = {stock: {} for stock in self.all}
        for stock, own in links.items():
            for way in stock.ways:
                own |= way.links | ({way.origin: way.row} if way.origin else {})
        for source, stock in {source: taker for taker, own in links.items() for source in own}.items():
            if "storage.shelf_life" in (row := source.ways[0].row).values:
                self._findings.refuse(
                    f"{row.place('storage.shelf_life')}: {source.name} supplies {stock.name}, and so can have no "
                    f"{row.page.heading('storage.shelf_life')}; empty the cell"
                )
        for _ in range(_MOST_CYCLES):
            try:
                return graphlib.TopologicalSorter(links).prepare()
            except graphlib.CycleError as error:
                cycle = error.args[1]
                rows = [links[after].pop(before) for before, after in pairwise(cycle)]
                places = [row.place("component" if row["component"] else "source") for row in rows[:9]]
                names = " → ".join(stock.name for stock in cycle[:30]) + " → …" * (len(cycle) > 30)
                others = f", or one of {'; '.join(places[1:])}" * (len(places) > 1)
                self._findings.refuse(f"{places[0]}: the supply runs in a cycle, {names}; remove this link{others}")
        return None
