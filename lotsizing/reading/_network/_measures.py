"""Numbers in the units that the tables state, converted to those of the model."""

import math
from dataclasses import replace
from fractions import Fraction

from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._headings import KINDS, SERIES
from lotsizing.reading._network._horizon import DAYS, Horizon
from lotsizing.reading._network._pages import IN_MONEY, Page
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import Resources, Stock, Way
from lotsizing.reading._network._units import CURRENCY, PIECE, SPANS, TIMES, Measure, exact, factor, scaled, unit_of

_DURATIONS = ("lead_time", "cover", "shelf_life")
_PRICES = ("cost.unit", "storage.cost", "backlog.cost", "lost_sales", "below_safety_cost", "overtime_cost", "price")
_PLAIN = ("cost.setup", "per_batch", "exponent", "scrap", "yield", "tier", "number", "base")
"""The fields that no unit changes. All others are amounts: of an item, or of what a resource gives."""
_OF_TIME = {*TIMES, *SPANS, "workday"}
_ONE = Fraction(1)


def check_headings(page: Page, horizon: Horizon, findings: Findings) -> None:
    """Refuse a heading that says its numbers are something else than its field: money, a time, or another span's."""
    for field in (field for field in page.measures if field in page.columns):
        at, kind, measure = page.columns[field], page.source.kind, page.measures[field]
        if kind not in SERIES and not measure.money:
            measure = measure._replace(money=bool(CURRENCY.search(" ".join(page.body.labels(at).values))))
        if not any(measure) or not page.body.take(columns=[at]).numeric.any():
            continue
        place, title = page.place(at), KINDS[kind].title(field)
        is_goods = kind not in ("routing", "resources", "changeovers", "price breaks") and not field.endswith(
            _PRICES + _PLAIN + _DURATIONS
        )
        every = measure.every or measure.unit * (field.endswith(_PRICES) and measure.unit in SPANS)
        if any(map(str.isdecimal, measure.odd)) or (measure.per in TIMES and (is_goods or field.startswith("use."))):
            findings.refuse(f"{place} is a rate, or is for several units; give the {title} of one, or of one period")
        elif measure.money and is_goods:
            remedy = IN_MONEY if field.endswith(("min_lot", "free_from")) else "give it in the item's unit"
            findings.refuse(f"{place} is in money, but must be a quantity; {remedy}")
        elif measure.unit in _OF_TIME and is_goods:
            remedy = "give a quantity. Stock for a time is the column cover, and a machine's hours are a resource's"
            findings.refuse(f"{place} is a time, but must be a quantity; {remedy}")
        elif measure.unit and field in ("scrap", "yield"):
            findings.refuse(f"{place} is in {measure.unit}s, but must be a share; write it as in 0.05 or 5%")
        elif measure.unit in TIMES and field.endswith("cost.setup"):
            findings.refuse(f"{place} is a time, but would be the {title}; give it as the setup time in the routing")
        elif every and not field.endswith(_DURATIONS) and every != horizon.span and not horizon.lost:
            if horizon.span:
                findings.refuse(f"{place} is in {every}s, but the periods are {horizon.span}s; give it in those")
            else:
                findings.warn(f"{place} is in {every}s, and the periods were taken to be too; {_SAY_LENGTH}")
        elif measure.odd:
            findings.warn(
                f"{place} was read as {title}, whatever {' '.join(measure.odd)!r:.40} means; check it, and rename it"
            )


_SAY_LENGTH = "say what they are in the setting period length"


def in_stock_unit(unit: str, stock: Stock, row: Row, field: str, findings: Findings) -> Fraction:
    """How many of the unit in which `stock` is kept are one `unit`. Without one of its own, it takes the first."""
    if unit and not stock.unit:
        stock.unit = unit
        if unit != PIECE:
            findings.warn(
                f"{row.page.name}: items without a unit of their own were taken to be kept in the one stated here",
                f", as {stock.name!r:.60} is in {unit} by {row.cell(field)}; give items a column unit",
            )
    if not unit or unit == stock.unit:
        return _ONE
    if (found := factor(unit, stock.unit)) is None:
        findings.refuse(
            f"{row.place(field)}: {stock.name!r:.60} is kept in {stock.unit}, to which {unit} cannot be converted; "
            "give it in a unit of that kind"
        )
    return found or _ONE


def unit_in(row: Row, field: str, column: str = "uom") -> str:
    """The unit of a number: that in its heading, or else that in the row's `column` of units."""
    measure = row.page.measures.get(field)
    return (measure and measure.unit) or unit_of(row.values.get(column, ""))


def convert_amount(row: Row, field: str, stock: Stock, findings: Findings) -> float:
    """A quantity of `stock`, in its unit."""
    unit, value = unit_in(row, field), float(row.values[field])
    if not unit or unit == stock.unit:
        return value
    return scaled(value, in_stock_unit(unit, stock, row, "uom" if row["uom"] else field, findings))


def convert_item(row: Row, stock: Stock, horizon: Horizon, working_days: int, findings: Findings) -> None:
    """A row of items or of price breaks: amounts and prices to the item's unit, and durations to periods."""
    own = unit_of(row["uom"])
    for field, value in row.numbers.items():
        measure = row.page.measures[field]
        if field.endswith(_DURATIONS):
            unit = unit_in(row, field, "lead_uom" * field.endswith("lead_time"))
            row.values[field] = _in_periods(row, field, unit, horizon, working_days, findings)
        elif (any(measure) or own not in ("", stock.unit)) and not field.endswith(_PLAIN):
            stated = measure.unit * (measure.unit not in _OF_TIME)
            is_price = field.endswith(_PRICES)
            ratio = in_stock_unit(measure.per * is_price or stated or own, stock, row, field, findings)
            row.values[field] = scaled(value, 1 / ratio if is_price else ratio)


def _in_periods(row: Row, field: str, unit: str, horizon: Horizon, working_days: int, findings: Findings) -> float:
    """A lead time is rounded up, and a shelf life down, so that either holds."""
    value, heading = exact(row.values[field]), row.page.heading(field)
    if unit in ("", "period") or horizon.lost:
        if value.denominator > 1 and not unit and not field.endswith("cover"):
            findings.refuse(f"{row.place(field)}: {heading} is {row.values[field]:g}; give whole periods, or a unit")
    elif unit not in DAYS and unit != "workday":
        findings.refuse(f"{row.place(field)}: {heading} is in {unit}; give it in days, weeks, months or periods")
    elif not horizon.days:
        fault = f"{row.page.name}: {heading!r:.40} is in {unit}s, but it is not known how long the periods are"
        if value >= len(horizon) and field.endswith("lead_time"):
            findings.refuse(f"{fault}; {_SAY_LENGTH}")
        findings.warn(f"{fault}, so each was taken to be one; {_SAY_LENGTH}")
    elif not (horizon.span == "day" and (unit == "day" or (unit == "workday" and len(horizon.weekdays) < 7))):
        value *= DAYS.get(unit, Fraction(7, working_days)) / horizon.days
    return (
        float(value) if field.endswith("cover") else math.floor(value) if field.endswith("life") else math.ceil(value)
    )


def convert_loads(routing: list[Row], resources: Resources, findings: Findings) -> None:
    """Bring each resource's numbers, and the routing's, to the unit of its capacity."""
    stated: dict[str | None, set[str]] = {}
    for row in routing:
        stated.setdefault(resources.names.get(row["resource"]), set()).update(filter(None, _times(row).values()))
    for name, way in resources.ways.items():
        own = stated.get(name, set())
        way.unit = unit_in(way.row, "capacity") or unit_in(way.row, "overtime")
        if not way.unit and own:
            way.unit = "hour" if len(own) > 1 else min(own)
            if own != {"hour"} and way.row.numbers:
                findings.warn(
                    f"{way.row.page.name}: a resource without a unit was taken to count in that of the routing",
                    f", as {name!r:.60} does in {way.unit}s; give it a column unit",
                )
        for row in {way.row, *way.changes}:
            for field in (field for field in row.numbers if not field.endswith(_PLAIN)):
                measure = row.page.measures[field]
                unit = (
                    measure.per or measure.unit * (measure.unit in TIMES)
                    if field.endswith(_PRICES)
                    else unit_in(row, field)
                )
                _to_load(row, field, unit, way, findings)
    for row in (row for row in routing if resources.names.get(row["resource"])):
        way, units = resources.ways[resources.names.get(row["resource"]) or ""], _times(row)
        for field, unit in units.items():
            _to_load(row, field, unit, way, findings)
            if not unit and row.values[field] and set(units.values()) - {"", way.unit}:
                findings.warn(f"{row.page.place(row.page.columns[field])} has no unit, and got its resource's; add one")


def convert_change(row: Row, resource: Way, findings: Findings) -> Row:
    """A copy of a changeover, with its time in the unit of `resource`."""
    row = replace(row, values=dict(row.values))
    for field, unit in _times(row).items():
        _to_load(row, field, unit, resource, findings)
        if unit not in ("", "hour") and not resource.unit:
            findings.warn(
                f"{row.page.name}: its times are in {unit}s, and a resource without a unit was taken to be too",
                f", as {resource.row['resource']!r:.60} is; give the resources a column unit",
            )
    return row


def _times(row: Row) -> dict[str, str]:
    """The unit of each time in a row of the routing. A column of units may hold that of the item instead."""
    columns = {"use.unit": "uom", "use.setup": "setup_uom" if row["setup_uom"] else "uom"}
    return {
        field: row.page.measures[field].unit or (unit := unit_of(row[column])) * (unit in _OF_TIME)
        for field, column in columns.items()
        if field in row.values
    }


def per_unit(row: Row, stock: Stock, findings: Findings) -> Fraction:
    """How many of what a row of bom or routing is for make one unit of `stock`."""
    per = row.page.measures.get("use.unit" if row.page.source.kind == "routing" else "quantity", Measure()).per
    if not per and row.page.source.kind == "routing" and (unit := unit_of(row["uom"])) not in _OF_TIME:
        per = unit if factor(unit, stock.unit) else ""
    if not (base := row.values.get("base", 1)):
        findings.refuse(f"{row.place('base')}: the base quantity is 0; empty the cell")
    return 1 / (in_stock_unit(per, stock, row, "item", findings) * exact(base or 1)) if per or base != 1 else _ONE


def _to_load(row: Row, field: str, unit: str, resource: Way, findings: Findings) -> None:
    if not unit or not resource.unit or unit == resource.unit:
        return
    if (ratio := factor(unit, resource.unit)) is None:
        findings.refuse(
            f"{row.place(field)}: {resource.row['resource']!r:.60} counts in {resource.unit}, to which {unit} cannot "
            "be converted; give it in a unit of that kind"
        )
    else:
        row.values[field] = scaled(row.values[field], 1 / ratio if field.endswith(_PRICES) else ratio)
