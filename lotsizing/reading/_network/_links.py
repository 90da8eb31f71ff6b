"""What each way takes: its inputs from the bill of materials, and its uses from the routing."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from lotsizing._wording import listing
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._horizon import Horizon
from lotsizing.reading._network._measures import convert_amount, per_unit
from lotsizing.reading._network._outline import flattened
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import Resources, Stock, Stocks, Way, respell
from lotsizing.reading._network._units import exact, plus, scaled
from lotsizing.reading._network._validity import check_together, in_force

_Line = tuple[Row, range, Any, Any]
"""A row, its periods, what it takes, and how much."""


def add_inputs(rows: list[Row], stocks: Stocks, horizon: Horizon, findings: Findings) -> None:
    """Rows for the same component add up. Where they change within the horizon, a way has several bills."""
    lines: dict[Way, list[_Line]] = {}
    is_plain = not rows or (
        {"base", "scrap", "yield"}.isdisjoint(rows[0].page.columns) and not rows[0].page.measures["quantity"].per
    )
    held = in_force(flattened(rows, findings), "component", horizon, findings)
    for row, periods in held.items():
        if not (ways := stocks.ways(row, shipped_too=False)):
            stocks.items.find(row["component"], row, "component")
        for stock, way in ways:
            component = stocks.find(row.values["component"], stock.location, row, "component")
            if component and (quantity := convert_amount(row, "quantity", component, findings)):
                quantity = quantity if is_plain else scaled(quantity, _surcharge(row, stock, findings))
                lines.setdefault(way, []).append((row, periods, component.name, quantity))
                way.links[component] = row
    bare = {row["item"] for row in rows if row not in held and row["component"] and not (row.live and row["level"])} - {
        ""
    }
    bare -= {row["item"] for row in held} if bare else set()
    for way, own in lines.items():
        for periods, together in _stretches(own, "component", len(horizon), findings):
            bill: dict[str, float] = {}
            for _, _, name, quantity in together:
                bill[name] = plus(bill[name], quantity) if name in bill else quantity
            if same := [spans for other, spans in way.bills if other == bill]:
                same[0].append(periods)
            else:
                way.bills.append((bill, [periods]))
            bare |= set() if bill else {way.row["item"]}
    if bare:
        findings.warn(
            f"{rows[0].page.name}: none of the rows of {listing(sorted(bare))} holds in some periods, in which it is "
            "planned without components; check their dates and states"
        )


def _surcharge(row: Row, stock: Stock, findings: Findings) -> Fraction:
    scrap, share = exact(row.values.get("scrap", 0)), exact(row.values.get("yield", 1))
    for name in ["scrap"] * (scrap >= 1) + ["yield"] * (not 0 < share < 10):
        findings.refuse(f"{row.place(name)}: {name} is {row.values[name]:g}; write a share, such as 0.05 or 5%")
    return (1 + scrap) / (share or 1) * per_unit(row, stock, findings)


def _stretches(lines: list[_Line], part: str, count: int, findings: Findings) -> list[tuple[range, list[_Line]]]:
    """The runs of periods in which the same `lines` hold, each with those."""
    cuts = sorted({0, count}.union(*((own.start, own.stop) for own in {line[1] for line in lines})))
    found = [
        (range(*run), [line for line in lines if run[0] in line[1]] if cuts[2:] else lines) for run in pairwise(cuts)
    ]
    for _, together in found:
        if together[1:]:
            check_together([line[0] for line in together], part, findings)
    return found


def add_uses(rows: list[Row], stocks: Stocks, resources: Resources, horizon: Horizon, findings: Findings) -> None:
    """Operations on the same resource add up. A row with a period changes that sum, in that period."""
    lines: dict[Way, list[_Line]] = {}
    respell(rows, "family")
    for row, periods in in_force(rows, "resource", horizon, findings).items():
        ways, resource = stocks.ways(row), resources.find(row)
        for stock, way in ways if resource else ():
            times = {name: row.values[f"use.{name}"] for name in ("unit", "setup") if f"use.{name}" in row.values}
            times |= {"unit": scaled(times["unit"], per_unit(row, stock, findings))} if "unit" in times else {}
            lines.setdefault(way, []).append((row, periods, resource, times))
    positions = positions_of([row for row in rows if row["period"]], horizon, findings)
    for way, own in lines.items():
        usual = [line for line in own if not line[0]["period"]]
        _stretches(usual, "resource", len(horizon), findings)
        for row, periods, resource, times in usual + [line for line in own if line[0] in positions]:
            use = way.uses.setdefault(resource, {})
            if row["family"] and use.setdefault("family", row["family"]) != row["family"]:
                findings.refuse(
                    f"{row.place('family')}: another row puts {row['item']!r:.60} in the family "
                    f"{use['family']!r:.40} on this resource; give it one"
                )
            for name, time in times.items():
                so_far = use.get(name, 0.0)
                if len(periods) == len(horizon) and row not in positions and not isinstance(so_far, list):
                    use[name] = plus(so_far, time)
                    continue
                series = use[name] = so_far if isinstance(so_far, list) else [so_far] * len(horizon)
                for at in [positions[row]] if row in positions else periods:
                    series[at] = time if row in positions else plus(series[at], time)


def positions_of(rows: list[Row], horizon: Horizon, findings: Findings) -> dict[Row, int]:
    """The period that each row names."""
    texts = list(dict.fromkeys(row["period"] for row in rows))
    found = dict(zip(texts, horizon.find(texts), strict=True))
    for row in (row for row in rows if found[row["period"]] is None):
        findings.refuse(
            f"{row.place('period')}: {row['period']!r:.40} is none of the demand's periods, {horizon}; correct it"
        )
    return {row: at for row in rows if (at := found[row["period"]]) is not None and not horizon.lost}
