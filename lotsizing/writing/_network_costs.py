"""A cost as cells of its item's or resource's row, and as rows of price breaks."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from lotsizing.model import Batches, Cost, FixedCharge, Power, Resource, Tiers

Row = dict[str, Any]
"""Cells by heading. Those that are left out are empty."""


def cost_cells(cost: Cost, of: str = "") -> Row:
    """All but price breaks. The headings of a holding or a backlog cost start with that word."""
    cells = given(setup_cost=getattr(cost, "setup", 0.0), unit_cost=getattr(cost, "unit", 0.0))
    if isinstance(cost, FixedCharge):
        cells |= limits(free_from=cost.free_from)
    elif isinstance(cost, Batches):
        cells |= {"batch size": cost.size, "batch cost": cost.per_batch}
    elif isinstance(cost, Power):
        cells |= {"unit cost": cost.scale, "exponent": cost.exponent}
    return {f"{of} {heading}".replace(" unit", "") if of else heading: value for heading, value in cells.items()}


def price_breaks(cost: Cost) -> Iterator[tuple[Row, Row]]:
    """For each tier the cells that tell it from the others, and its values."""
    if isinstance(cost, Tiers):
        breaks = (0.0, *cost.breaks)
        is_plain = not any(isinstance(own, tuple) for own in (*breaks, *cost.prices)) and len(set(breaks)) == len(
            breaks
        )
        for tier, (start, price) in enumerate(zip(breaks, cost.prices, strict=True), start=1):
            values = {"from quantity": start, "unit cost": price, "all units": "yes" if cost.all_units else "no"}
            yield {} if is_plain else {"tier": tier}, values


def overtime_cells(resource: Resource) -> Row | None:
    """Where a resource's cost is no more than a dearer tier above its regular capacity."""
    cost = resource.cost
    if not isinstance(cost, Tiers) or len(cost.breaks) != 1 or cost.all_units:
        return None
    more, dearer = _excess(resource.capacity, cost.breaks[0]), _excess(*cost.prices[::-1])
    if more is None or dearer is None:
        return None
    overtime = {"capacity": cost.breaks[0], "overtime": more, "overtime cost": dearer}
    return overtime | given(setup_cost=cost.setup, unit_cost=cost.prices[0])


def given(**values: Any) -> Row:
    return {name.replace("_", " "): value for name, value in values.items() if value}


def limits(**values: Any) -> Row:
    return {name.replace("_", " "): value for name, value in values.items() if value != math.inf}


def _excess(total: Any, part: Any) -> Any:
    """What `load` must add to `part` to get `total`, numbers or series. None if that is negative or inexact."""
    if isinstance(total, tuple):
        each = tuple(map(_excess, total, part if isinstance(part, tuple) else (part,) * len(total)))
        # A sum that is level though its part is not is read as one number.
        return (
            None
            if None in each or (isinstance(part, tuple) and len(set(total)) == 1 < len(set(part)))
            else _level(each, part)
        )
    if isinstance(part, tuple):
        each = tuple(_excess(total, own) for own in part)
        return None if None in each or len(set(part)) == 1 else each
    if total == math.inf:
        return total
    excess = float(Fraction(repr(total)) - Fraction(repr(part)))
    return excess if excess >= 0 and float(Fraction(repr(part)) + Fraction(repr(excess))) == total else None


def _level(excess: tuple[float, ...], part: Any) -> Any:
    """Beside a series, an excess that is the same in every period is written once."""
    return excess[0] if len(set(excess)) == 1 and isinstance(part, tuple) and len(set(part)) > 1 else excess
