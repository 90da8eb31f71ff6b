"""The report's tables, as text."""

from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools
from lotsizing._wording import money
from lotsizing.ledger import (
    FULL,
    Ledger,
    at_overtime,
    cell_texts,
    flat,
    how_supplied,
    is_full,
    percent,
    resource_summary,
    rounded,
    without_dust,
)
from lotsizing.model import label_text

MOST_ROWS = 1100
"""Three years of days. Longer tables make a page that is slow to open, and belong in the workbook."""
_MOST_PERIODS_NAMED = 6
_LINKED = ("echelon", "origin", "destination", "from")
_ACTIONS = {"shipped in": "Ship to", "made": "Make", "sourced": "Make or buy"}


class Table(NamedTuple):
    """Each cell is its text, and the position of the echelon that it names or else None."""

    headings: list[str]
    numeric: list[bool]
    rows: list[tuple[tuple[str, int | None], ...]]
    left_out: int


def table_of(frame: pd.DataFrame, places: Mapping[str, int], *kept: str, shares: Container[str] = ()) -> Table:
    """`frame` without the columns that are all empty or 0, but for those `kept`. `places` are the echelons'."""
    frame = flat(frame)
    said = frame.notna() & (frame.astype(object) != "")
    said[frame.select_dtypes(float).columns] &= frame.select_dtypes(float) != 0
    columns = [column for name, column in frame.head(MOST_ROWS).items() if name in kept or said[name].any()]
    cells = []
    for column in columns:
        texts = map(percent, column) if column.name in shares else cell_texts(column, rounded)
        links = [places.get(name) if column.name in _LINKED else None for name in column]
        cells.append(zip(texts, links, strict=True))
    return Table(
        headings=[str(column.name).replace("_", " ").capitalize() for column in columns],
        numeric=[pd.api.types.is_numeric_dtype(column) for column in columns],
        rows=list(zip(*cells, strict=True)),
        left_out=max(len(frame) - MOST_ROWS, 0),
    )


def due_table(plan: Ledger, period: int) -> Table:
    """The releases of one period, the costliest first."""
    names, labels, rows = plan.chain._names, plan.chain._labels, np.flatnonzero(plan._releases[:, period])
    routes, kinds = [plan._tables.routes[row] for row in rows], how_supplied(plan)
    columns = {
        "action": [_ACTIONS[kinds[row]] for row in rows],
        "echelon": [names[route.echelon] for route in routes],
        "alternative": [route.inbound.name for route in routes],
        "from": [names[route.inputs[0][0]] if route.kind == "transport" else None for route in routes],
        "quantity": plan._releases[rows, period],
        "arrival": [label_text(labels[period + route.inbound.lead_time]) for route in routes],
        "cost": plan._tables.prices.releases[rows, period],
    }
    table = pd.DataFrame(columns).sort_values("cost", ascending=False, kind="stable")
    return table_of(table, {name: row for row, name in enumerate(names)})


def full_table(plan: Ledger) -> Table:
    """The resources that are ever full, or up to their overtime, the tightest first; then such echelons."""
    labels, tables, capacity = plan.chain._labels, plan._tables, plan._arrays.release_capacity

    def when(full: Bools) -> str:
        periods = np.flatnonzero(full)
        named = ", ".join(label_text(labels[period]) for period in periods[:_MOST_PERIODS_NAMED])
        return named + (f" and {more:,} more" if (more := len(periods[_MOST_PERIODS_NAMED:])) else "")

    resources = pd.DataFrame({"full_in": list(map(when, is_full(plan)))}, tables.resource_names)
    resources["one_more_unit_is_worth"] = [
        f"up to {money(most)}" if most > 0 else "" for most in plan.resource_prices.max()
    ]
    at_limit = (plan._releases > 0) & (plan._releases >= FULL * capacity)
    own = [f"{route.name}: {route.kind}" for route in tables.routes]
    order = resource_summary(plan).index
    regular = resources.assign(full_in=list(map(when, at_overtime(plan) & ~is_full(plan)))).loc[order]
    echelons = pd.DataFrame({"full_in": list(map(when, at_limit))}, own)
    table = pd.concat([resources.loc[order], regular.rename("{}: before overtime".format), echelons])
    return table_of(table[table["full_in"] != ""].rename_axis("capacity"), {})


def service_table(plan: Ledger, places: Mapping[str, int]) -> Table:
    """The echelons that do not serve all of their demand on time, the worst first."""
    table = plan.service.query("on_time < 1").sort_values("on_time", kind="stable")
    return table_of(table, places, "on_time", shares=("on_time", "late", "lost"))


def costs_table(plan: Ledger, places: Mapping[str, int]) -> Table:
    """The costliest first."""
    costs = plan.costs.apply(without_dust, raw=True, args=(plan,))
    table = costs.add_suffix("_cost").assign(total_cost=costs.sum(axis=1))
    return table_of(table.sort_values("total_cost", ascending=False, kind="stable"), places, "total_cost")


def savings_table(rules: pd.DataFrame) -> Table:
    """Rows of a `lotsizing.compare` table."""
    table = rules[["total_cost", "saving"]].assign(share=rules["saving_percent"] / 100, note=rules["reason"])
    return table_of(table, {}, *["saving", "share"] * bool(table["saving"].notna().any()), shares=("share",))
