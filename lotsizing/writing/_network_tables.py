"""A model as the tables that `load` reads."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

from lotsizing._errors import InputError
from lotsizing.model import Changeovers, Cost, Echelon, Model, Network, Route, label_text
from lotsizing.writing._network_columns import COLUMNS
from lotsizing.writing._network_costs import Row, cost_cells, given, limits, overtime_cells, price_breaks
from lotsizing.writing._network_periods import period_cells

_PREVIOUS = "(previous)"
"""The source of a chain's further lane that names no origin."""
_MOST_NAMED = 20
_ALTERED = re.compile(
    r"""[\x00-\x1f\x7f\u200b\u200e\u200f\ufeff\ud800-\ue000\uff10-\uff19]|^(?:="(.*)"|(?:[$€£¥] ?)?[-–—]|)$"""
)
"""What a cell loses when it is read."""


def network_tables(model: Model) -> dict[str, list[Row]]:
    """The rows of each table. Raises InputError with the names that tables cannot keep."""
    tables = _Tables(model)
    if refused := list(dict.fromkeys(tables.refused)):
        more = [f"and {len(refused) - _MOST_NAMED:,} more"] * (len(refused) > _MOST_NAMED)
        raise InputError(
            "\n".join(["tables cannot hold these; save it as .toml or .json", *refused[:_MOST_NAMED], *more])
        )
    return tables.rows


class _Tables:
    def __init__(self, model: Model) -> None:
        self.rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
        self.refused: list[str] = []
        routes, self._is_chain = model._routes, not isinstance(model, Network)
        self._periods, self.rows["periods"] = period_cells(model)
        self._period_of = dict(zip(map(label_text, model._labels), self._periods, strict=True))
        self._keys = [(name,) for name in model._names] if self._is_chain else _keys(model._names, routes)
        self._made = Counter(
            self._keys[route.echelon][0] for route in routes[: len(self._keys)] if route.kind == "production"
        )
        ways: list[list[Route]] = [[] for _ in self._keys]
        for route in routes:
            ways[route.echelon].append(route)
        for echelon, own in zip(model.echelons, ways, strict=True):
            self._add_echelon(echelon, own)
        for resource in model._resources:
            key = {"resource": resource.name}
            cells = overtime_cells(resource) or limits(capacity=resource.capacity) | self._cost(resource.cost, key)
            changes = self._changeovers(resource.changeovers, key) if resource.changeovers else {}
            self._add("resources", key, cells | given(minimum=resource.minimum) | changes)
        self.rows["beyond"] = [
            {"series": path, "period": period, "value": value}
            for path, own in model.beyond.items()
            for period, values in own.items()
            for value in (values if isinstance(values, tuple) else [values])
        ]
        flags = given(allow_shortages=model.allow_shortages, hold_in_transit=model.hold_in_transit)
        settings = {"name": model.name, "kind": "chain" if self._is_chain else None} | dict.fromkeys(flags, "yes")
        self.rows["settings"] = [{"setting": name, "value": own} for name, own in settings.items() if own is not None]
        for table, heading in ("items", "item"), ("resources", "resource"):
            last = [row[heading] for row in self.rows[table][1:][-1:] if _alike(row[heading]) in ("total", "sum")]
            self.refused += [
                f"the name {name!r} in the last row of {table}, where it would be a total" for name in last
            ]
        self._check_names(model._names)
        self._check_names(row["family"] for row in self.rows["routing"] if "family" in row)
        self._check_names(resource.name for resource in model._resources)
        for name in [
            *(row["period"] for row in self.rows["periods"] + self.rows["beyond"]),
            *(row["value"] for row in self.rows["settings"]),
        ]:
            self._check_names([name] * isinstance(name, str))

    def _check_names(self, names: Iterable[str]) -> None:
        first: dict[str, str] = {}
        for name in names:
            if (
                _ALTERED.search(name)
                or name == _PREVIOUS
                or name != unicodedata.normalize("NFC", " ".join(name.split()))
            ):
                self.refused.append(f"the name {name!r:.60}, which a cell would not keep as it is")
            elif (twin := first.setdefault(_alike(name), name)) != name:
                self.refused.append(f"the names {twin!r:.60} and {name!r:.60}, which differ only in case or spaces")

    def _add(self, table: str, key: Row, values: Row) -> None:
        """A row with the most usual of each series, and one more for each period in which any is otherwise."""
        series = {name: own for name, own in values.items() if isinstance(own, tuple)}
        usual = values | {name: Counter(own).most_common(1)[0][0] for name, own in series.items()}
        self.rows[table].append(key | {name: value for name, value in usual.items() if value is not None})
        changes: dict[int, Row] = {}
        for name, own in series.items():
            for period in [period for period, value in enumerate(own) if value != usual[name]] or [0]:
                changes.setdefault(period, {})[name] = own[period]
        self.rows[table] += [key | {"period": self._periods[period]} | changes[period] for period in sorted(changes)]

    def _cost(self, cost: Cost, key: Row, of: str = "") -> Row:
        """Add its price breaks, and give the cells of the rest."""
        for tier, values in price_breaks(cost):
            self._add("price breaks", key | given(cost=of) | tier, values)
        return cost_cells(cost, of)

    def _changeovers(self, changeovers: Changeovers, key: Row) -> Row:
        """Add their rows, and give the resource's cells. A time and a cost for the same change share a row."""
        rows: dict[tuple[str, str], Row] = {}
        for heading, table in ("time", changeovers.time), ("cost", changeovers.cost):
            for outer, own in table.items() if isinstance(table, Mapping) else [("", table)] * bool(table):
                # The only family has no other to be changed to.
                inner = (own or {outer: 0.0}) if isinstance(own, Mapping) else {}
                for ends, value in {(outer, to): inner[to] for to in inner}.items() or [(("", outer), own)]:
                    rows.setdefault(ends, key | given(**{"from": ends[0], "to": ends[1]}))[heading] = value
        self.rows["changeovers"] += list(rows.values()) or [key | {"time": 0.0}]
        return given(carry_over="yes" * changeovers.carry_over, set_up_for=changeovers.initial)

    def _add_echelon(self, echelon: Echelon, routes: list[Route]) -> None:
        storage, backlog = echelon.storage, echelon.backlog
        key = dict(zip(("item", "location"), self._keys[routes[0].echelon], strict=False))
        own = self._cost(storage.cost, key, "holding") | given(
            initial_stock=storage.initial,
            safety_stock=storage.safety_stock,
            final_stock=storage.final,
            cover=storage.cover,
            shelf_life=storage.shelf_life,
        )
        own |= limits(storage_capacity=storage.capacity)
        own |= {"lost sales cost": echelon.lost_sales, "below safety cost": storage.below_safety_cost}
        if backlog:
            free = {"backlog cost": 0.0} if backlog.cost.kind == "fixed" else {}
            own |= free | self._cost(backlog.cost, key, "backlog") | given(allow_final="yes" * backlog.allow_final)
        for table, series in ("demand", echelon.demand), ("receipts", echelon.receipts):
            if not isinstance(series, tuple):
                own[f"constant {table}"] = series or None
                continue
            periods = [period for period, value in enumerate(series) if value or table == "demand"] or [0]
            heading = "demand" if table == "demand" else "quantity"
            self.rows[table] += [key | {"period": self._periods[at], heading: series[at]} for at in periods]
        self._check_names(route.inbound.name or "" for route in routes[1:])
        # In a chain, an empty row is an echelon that leaves its way in out.
        stated = self._is_chain and (echelon.production or echelon.transport) and routes[0].inbound.cost.kind == "fixed"
        self._add_route(routes[0], key, own | ({"unit cost": 0.0} if stated else {}))
        for route in routes[1:]:
            self._add_route(route, key | {"supplier": route.inbound.name}, {})

    def _add_route(self, route: Route, key: Row, own: Row) -> None:
        inbound, shipped = route.inbound, route.kind == "transport"
        values = given(lead_time=inbound.lead_time, min_lot=inbound.min_lot, multiple=inbound.multiple)
        values |= self._cost(inbound.cost, key) | limits(capacity=inbound.capacity)
        if shipped and (inbound.name or not self._is_chain):
            values["source"] = self._keys[route.inputs[0][0]][-1] if inbound._takes else _PREVIOUS
        self._add("items", key, own | values)
        for label, quantity in inbound.firm:
            self.rows["firm orders"].append(key | {"period": self._period_of[label], "quantity": quantity})
        # A row without a location is about wherever the item is made.
        if not (shipped or inbound.name or self._made[key["item"]] > 1):
            key = {"item": key["item"]}
        for component, ratio in () if shipped else route.inputs:
            self.rows["bom"].append(key | {"component": self._keys[component][0], "quantity": ratio})
        for resource, use in inbound.uses.items():
            values = {"time per unit": use.unit, "setup time": use.setup, "family": use.family}
            self._add("routing", key | {"resource": resource}, values)


def _alike(name: str) -> str:
    """What is the same in two names that would be read as one."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _keys(names: list[str], routes: list[Route]) -> list[tuple[str, ...]]:
    """Each echelon's item and location, if names such as "bread north" bear that out; or else its name alone."""
    keys = [name.rpartition(" ")[::2] for name in names]
    # A lane keeps the item, and making keeps the location.
    kept = all(
        keys[source][side] == keys[route.echelon][side]
        for route in routes
        for source, _ in route.inputs
        for side in [int(route.kind == "production")]
    )
    distinct = all(len(own) == len({_alike(name) for name in own}) for own in map(set, zip(*keys, strict=True)))
    linked = any(route.inputs for route in routes)
    return list(keys) if kept and distinct and linked and all(key[0] for key in keys) else [(name,) for name in names]
