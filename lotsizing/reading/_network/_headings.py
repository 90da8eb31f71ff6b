"""A network's tables and their columns, by the usual names. The first name of each is the one that we use."""

from dataclasses import dataclass, field
from functools import cached_property

from lotsizing._limits import MAX_CALENDAR_ROWS, MAX_CHANGEOVER_ROWS, MAX_COLUMNS_ROWS, MAX_STOCK_ROWS, MAX_TABLE_CELLS
from lotsizing.reading._fields import OWN_FIELDS, ROUTE_FIELDS, SECOND, key_of, keys_of
from lotsizing.reading._network._units import TIMES, is_unit_word, unit_of
from lotsizing.reading._words import DAY

CONSTANTS = {"demand": "constant demand", "receipts": "constant receipts"}
"""The columns of items for what is the same in every period."""
COSTS = {"": "cost", "holding": "storage.cost", "backlog": "backlog.cost"}
"""An echelon's costs, by the word with which their headings start."""
CHANGE_TIME, CHANGE_COST = "use.setup", "cost.setup"
"""The fields of a changeover, whose units go as those of a setup."""
NAMES: tuple[str, ...] = ("item", "location", "source", "supplier", "component", "resource", "period")
NAMES += ("family", "before", "after", "set_up_for", "series")
STATES = ("status", "second_status", "active", "closed")
"""The fields that say whether a row counts. An order and its line may each have a status."""
TEXTS = {*NAMES, "setting", "value", "kind", "table", "heading", "means", "level", "version", "valid_from", "valid_to"}
TEXTS |= {*STATES, "uom", "setup_uom", "lead_uom", "order_days", "allow_final", "all_units", "carry_over"}
"""The fields that hold text. All others hold numbers."""


@dataclass(frozen=True)
class Kind:
    """One of the tables: its `names`, the headings of each field, and the fields that it needs."""

    names: str
    columns: dict[str, str]
    required: tuple[str, ...] = ()
    most_rows: int = MAX_TABLE_CELLS
    more: dict[str, str] = field(default_factory=dict)

    @cached_property
    def fields(self) -> dict[str, str]:
        return keys_of(self.columns) | self.more

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        """Capitals are no sure sign of where a word ends, as "UoM" and "LEADTIME" show."""
        return {key.replace("_", ""): own for key, own in self.fields.items()}

    def title(self, field: str) -> str:
        """Our heading for `field`."""
        names = self.columns.get(field) or f"{SECOND} {self.columns[field.removeprefix(f'{SECOND}.')]}"
        return names.partition(",")[0].strip()

    def field_of(self, heading: str) -> str | None:
        """A heading of numbers may also name their unit, as "LeadTimeDays" and "minutes per unit" do."""
        words = key_of(heading).split("_")
        if found := self._by_letters.get("".join(words)):
            return None if found == "order_days" and not DAY.appear_in(heading) else found
        tries = [["hours" if unit_of(word) in TIMES else word for word in words]]
        while words[1:] and is_unit_word(words[-1]) and (words[-1] != "unit" or words[-2] == "per"):
            tries.append(words := words[:-1])
        return next((own for each in tries if (own := self._by_letters.get("".join(each))) and own not in TEXTS), None)


def _coded(names: str) -> str:
    return ",".join(
        f"{name} {ending}" for name in names.split(",") for ending in ("", "code", "id", "no", "number", "name")
    )


def _counted(states: str) -> str:
    return ",".join(f"{own} quantity,{own} qty,quantity {own},qty {own},{own}" for own in states.split())


_ITEM = {"item": _coded("item, sku, product, part, material, article, artikel")}
_PLACE = {"location": _coded("location, site, plant, warehouse, standort")}
_WAY = _ITEM | _PLACE | {"supplier": _coded("supplier, vendor, alternative")}
_RESOURCE = {"resource": _coded("resource, machine, work center, work centre, ressource")}
_PERIOD = {"period": "period, week, month, day, date"}
_QUANTITY = "quantity, qty, menge"
_UNIT = {"uom": "unit, units, uom, unit of measure, base unit, stock unit, einheit"}
_STATE = {
    "status": "status, state",
    "active": "active, is active",
    "closed": ",".join(f"{own},is {own}" for own in ("closed", "cancelled", "canceled", "deleted", "inactive")),
}
_DATED = _STATE | {
    "valid_from": "valid from, effective from, effective date, start date",
    "valid_to": "valid to, valid until, effective to, end date",
    "version": "version, bom version, bom revision, alternative bom, routing version",
}
_TARIFF = {
    "cost.setup": ROUTE_FIELDS["cost.setup"],
    "cost.free_from": ROUTE_FIELDS["cost.free_from"],
    "cost.size": "batch size, truck size",
    "cost.per_batch": "batch cost, cost per batch, truck cost",
    "cost.exponent": "exponent",
}
OWN = (
    OWN_FIELDS
    | CONSTANTS
    | {"storage.below_safety_cost": "below safety cost"}
    | {
        COSTS[word] + path.removeprefix("cost"): f"{word} {names.partition(',')[0]}"
        for word in ("holding", "backlog")
        for path, names in _TARIFF.items()
    }
)
"""The numbers in a row of items that are about the echelon, and not about one way into it."""
_LINES = (
    _ITEM
    | _PLACE
    | _UNIT
    | _STATE
    | {
        "status": "status, state, order status, line status, po status",
        "period": _PERIOD["period"] + ", due, due date, delivery date",
        "quantity": f"{_QUANTITY}, demand, {_counted('order ordered').replace(',order,', ',')}",
        "open": _counted("open outstanding remaining"),
        "done": _counted("delivered received shipped"),
        "placed": "order date, ordered on, po date, created, created on, document date",
        "type": "type",
        "forecast": "forecast, forecast quantity, forecast qty",
        "orders": "orders, customer orders",
    }
)
_EXPECTED = "expected date, eta," + ",".join(
    f"{word} {event} date" for word in ("expected", "confirmed", "promised") for event in ("", "receipt", "delivery")
)
KINDS = {
    "columns": Kind("columns", {name: name for name in ("table", "heading", "means")}, ("means",), MAX_COLUMNS_ROWS),
    "settings": Kind("settings", {"setting": "setting, option", "value": "value", "table": "table"}, ("setting",)),
    "items": Kind(
        "items, item, item master, products, materials, parts, articles, skus, artikel",
        _WAY
        | _PERIOD
        | ROUTE_FIELDS
        | _TARIFF
        | OWN
        | _UNIT
        | {
            "source": "source, source location, origin, from, ship from, shipped from, supplied from",
            "lead_uom": "lead time unit",
            "order_days": "order days",
            "allow_final": "allow final, allow final backlog",
        },
        ("item",),
        more={key: f"{SECOND}.{field}" for key, field in keys_of(ROUTE_FIELDS, SECOND).items()}
        | {key_of(path): field for field in ROUTE_FIELDS for path in (f"production.{field}", f"transport.{field}")}
        | {key_of(field): field for field in OWN_FIELDS}
        | {f"{key}_level": field for key, field in keys_of(OWN_FIELDS).items() if "stock" in key or "inventory" in key},
    ),
    "bom": Kind(
        "bom, boms, bill of materials, bills of materials, bill of material, recipes, components, stückliste",
        _WAY
        | _UNIT
        | _DATED
        | {
            "item": _ITEM["item"] + "," + _coded("parent, parent item, assembly"),
            "component": _coded("component, component item, child, child item, ingredient, input, komponente"),
            "quantity": f"{_QUANTITY}, quantity per, qty per, quantity per unit, qty per unit, usage, amount",
            "base": "base quantity, base qty",
            "scrap": "scrap, scrap rate, scrap factor, waste",
            "yield": "yield",
            "level": "level, bom level",
        },
        ("item", "component", "quantity"),
    ),
    "routing": Kind(
        "routing, routings, operations, arbeitsplan",
        _WAY
        | _RESOURCE
        | _DATED
        | {
            "period": "period",
            "use.unit": "time per unit, unit time, run time, hours per unit, processing time, cycle time",
            "use.setup": "setup time, setup, setup hours, changeover time, changeover",
            "base": "base quantity, base qty",
            "uom": _UNIT["uom"] + ", time unit, run time unit",
            "setup_uom": "setup time unit, setup unit",
            "family": "family, setup family, setup group, changeover family, changeover group, product family",
        },
        ("item", "resource"),
    ),
    "resources": Kind(
        "resources, resource, machines, work centers, work centres, capacities, ressourcen",
        _RESOURCE
        | _PERIOD
        | _TARIFF
        | {
            "capacity": "capacity, hours, available hours, regular capacity, kapazität",
            "overtime": "overtime, overtime hours, max overtime, overtime capacity, overtime limit",
            "overtime_cost": "overtime cost, overtime rate, overtime price",
            "cost.unit": "unit cost",
            "minimum": "minimum, minimum order, minimum order value",
            "uom": _UNIT["uom"] + ", time unit, capacity unit",
            "carry_over": "carry over, setup carry over",
            "set_up_for": "set up for, initial family, initial setup, current setup",
        },
        ("resource",),
    ),
    "changeovers": Kind(
        "changeovers, changeover, changeover matrix, changeover times, changeover costs, setup matrix, rüstmatrix",
        _RESOURCE
        | {
            "before": "from, from family, from item, from product, before",
            "after": "to, to family, to item, to product, after, family",
            CHANGE_TIME: "time, changeover time, setup time, duration, hours",
            CHANGE_COST: "cost, changeover cost, setup cost",
            "uom": _UNIT["uom"] + ", time unit",
        },
        most_rows=MAX_CHANGEOVER_ROWS,
    ),
    "stock": Kind(
        "stock, stocks, inventory, on hand, stock on hand",
        _ITEM | _PLACE | _UNIT | _STATE | {"quantity": f"{_QUANTITY}, {OWN_FIELDS['storage.initial']}, on hand qty"},
        ("item", "quantity"),
        MAX_STOCK_ROWS,
    ),
    "price breaks": Kind(
        "price breaks",
        _WAY
        | _RESOURCE
        | _PERIOD
        | {
            "kind": "cost",
            "tier": "tier",
            "break": f"from quantity, from, min quantity, min qty, {_QUANTITY}",
            "price": "unit cost, unit price, price",
            "all_units": "all units",
        },
        ("break", "price"),
    ),
    "firm orders": Kind("firm orders", _WAY | _PERIOD | {"quantity": _QUANTITY}, ("item", "period", "quantity")),
    "calendar": Kind(
        "calendar, holidays",
        _ITEM | _PLACE | _RESOURCE | {"valid_from": "date, day, from, start date", "valid_to": "until, to, end date"},
        ("valid_from",),
        MAX_CALENDAR_ROWS,
    ),
    "periods": Kind("periods", {"number": "number", "period": "period", "kind": "kind"}, ("period",)),
    "beyond": Kind(
        "beyond", {"series": "series", "period": "period", "quantity": "value"}, ("series", "period", "quantity")
    ),
    "demand": Kind("demand, demands, forecast, forecasts, bedarf", _LINES),
    "orders": Kind("orders, customer orders, sales orders, open sales orders", _LINES),
    "receipts": Kind(
        "receipts, scheduled receipts, open orders, purchase orders, open purchase orders, zugänge",
        _LINES | {"expected": _EXPECTED},
    ),
}
SERIES = ("demand", "orders", "receipts")
"""The tables that may have any layout. Each of the others has named columns."""
