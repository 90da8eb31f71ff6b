"""What a glance at a plan takes in, as text: all of a small plan, and what matters most of a large one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats
from lotsizing._wording import amount, money, shortened
from lotsizing.ledger._attention import costliest, echelon_costs, resource_summary
from lotsizing.ledger._ledger import Ledger
from lotsizing.ledger._record import routes_into
from lotsizing.ledger._runs import first_busy, running_order
from lotsizing.ledger._text import cell_texts, percent, rounded
from lotsizing.model import label_text

Columns = list[list[str]]
"""Columns of text, each under its heading."""

_MOST_PERIODS, _FIRST, _LAST = 26, 12, 4
_MOST_LISTED, _MOST_STEPS = 12, 24
_FEW = 4
"""Where not all echelons or resources are listed, only so many are shown by period."""
_NAME_WIDTH = 30


class Glance(NamedTuple):
    """Tables of totals; the periods, and for each name its columns beside them; and notes on what is left out."""

    totals: list[Columns]
    periods: list[str]
    movements: list[tuple[str, Columns]]
    notes: list[str]


def glance_at(plan: Ledger) -> Glance:
    """What is short and which open orders to move; echelons and their costs; resources; service; what runs first."""
    labels, notes = plan.chain._labels, list[str]()
    echelons = costliest(echelon_costs(plan), _MOST_LISTED)
    if len(echelons) < len(plan.chain.echelons):
        notes.append(f"The {len(echelons)} costliest of {len(plan.chain.echelons):,} echelons are listed.")
    totals = [_causes(plan, notes), _advice(plan, notes)] if plan.chain.format > 2 else []
    totals += [_echelons(plan, echelons), _resources(plan, notes), _service(plan, notes)]
    totals += [_running_order(plan, notes)] if plan._arrays.machines else []
    count = len(labels)
    periods: list[int | None] = [*range(count)]
    if count > _MOST_PERIODS:
        periods[_FIRST:-_LAST] = [None]
        notes.append(f"{_FIRST + _LAST} of {count:,} periods are shown; the schedule has them all.")
    texts = ["period", *("..." if at is None else _name(label_text(labels[at])) for at in periods)]
    return Glance([table for table in totals if table], texts, _movements(plan, echelons, periods), notes)


def _causes(plan: Ledger, notes: list[str]) -> Columns:
    causes = plan.causes
    if len(causes) > _MOST_LISTED:
        notes.append(f"The {_MOST_LISTED} gravest of {len(causes):,} causes are listed; plan.causes has them all.")
    return _columns(causes.loc[:, (causes != 0).any()].reset_index(), _MOST_LISTED)


def _advice(plan: Ledger, notes: list[str]) -> Columns:
    advice = plan.advice.rename(columns={"echelon": "receipt of"})
    advice = advice.assign(saving=advice["saving"].where(advice["spares"] == ""))
    advice = advice.drop(columns=[] if advice["spares"].any() else "spares")
    if len(advice) > _MOST_LISTED:
        notes.append(f"{_MOST_LISTED} of {len(advice):,} receipts to move are listed; plan.advice has them all.")
    return _columns(advice, _MOST_LISTED)


def _columns(table: pd.DataFrame, most: int) -> Columns:
    columns = (column for _, column in table.head(most).items() if len(table))
    return [
        [str(each.name).replace("_", " "), *(shortened(cell, 48) for cell in cell_texts(each, rounded))]
        for each in columns
    ]


def _echelons(plan: Ledger, rows: list[int]) -> Columns:
    """Kinds of cost that no echelon pays are left out."""
    costs, routes = plan.costs.iloc[: len(plan.chain.echelons)], routes_into(plan)
    releases = [plan._releases[routes[row]] for row in rows]
    columns = [
        ["echelon", *map(_name, costs.index[rows])],
        ["orders", *(amount(int(np.count_nonzero(each))) for each in releases)],
        ["quantity", *(rounded(float(each.sum())) for each in releases)],
    ]
    kinds = [kind for kind in costs.columns if costs[kind].any()]
    columns += [[f"{kind.replace('_', ' ')} cost", *map(money, costs[kind].iloc[rows])] for kind in kinds]
    if len(rows) < len(costs):
        others = costs.drop(costs.index[rows])
        orders = np.count_nonzero(plan._releases) - sum(np.count_nonzero(each) for each in releases)
        cells = [f"{len(others):,} more", amount(int(orders)), "", *map(money, others[kinds].sum())]
        columns = [[*column, cell] for column, cell in zip(columns, cells, strict=True)]
    return columns


def _resources(plan: Ledger, notes: list[str]) -> Columns:
    if not (count := len(plan.chain._resources)):
        return []
    table = resource_summary(plan).head(_MOST_LISTED)
    if len(table) < count:
        notes.append(f"The {len(table)} tightest of {count:,} resources are listed.")
    columns = [["resource", *map(_name, table.index)], ["load", *map(rounded, table["load"])]]
    if table["used"].notna().any():
        columns += [[share, *map(percent, table[share])] for share in ("used", "peak")]
        columns.append(["full periods", *map(str, table["full_periods"])])
    if table["changeovers"].any():
        columns += [
            ["changeovers", *map(amount, table["changeovers"])],
            ["taking", *map(rounded, table["changeover_time"])],
        ]
    return [*columns, ["cost", *map(money, table["cost"])]]


def _running_order(plan: Ledger, notes: list[str]) -> Columns:
    """Of the first period in which anything is to be done."""
    steps = running_order(plan, [first_busy(plan)])
    if len(steps) > _MOST_STEPS:
        notes.append(f"{_MOST_STEPS} of {len(steps):,} steps of the running order are listed; the files have them all.")
    return _columns(steps.rename(columns={"resource": "running order"}).drop(columns="start"), _MOST_STEPS)


def _service(plan: Ledger, notes: list[str]) -> Columns:
    short = plan.service.query("on_time < 1").sort_values("on_time", kind="stable")
    if short.empty:
        return []
    table = short.head(_MOST_LISTED)
    if len(table) < len(short):
        notes.append(f"The {len(table)} worst served of {len(short):,} echelons that run short are listed.")
    shares = [[share.replace("_", " "), *map(percent, table[share])] for share in ("on_time", "late", "lost")]
    return [["short at", *map(_name, table.index)], ["demand", *map(rounded, table["demand"])], *shares]


def _movements(plan: Ledger, echelons: list[int], periods: list[int | None]) -> list[tuple[str, Columns]]:
    """For an echelon the releases over each route, its stock and its lost sales; for a resource its load."""

    def column(heading: str, values: Floats, zero: str = "-") -> list[str]:
        texts = ("" if at is None else rounded(float(values[at])) for at in periods)
        return [_name(heading), *(zero if text == "0" else "-" if text == "inf" else text for text in texts)]

    blocks, into, resources = [], routes_into(plan), list(plan._tables.resource_names)
    for row in echelons if len(echelons) == len(into) else echelons[:_FEW]:
        columns = []
        for at in into[row]:
            route = plan._tables.routes[at]
            heading = route.inbound.name or ("produce" if route.kind == "production" else "ship in")
            columns.append(column(heading, plan._releases[at]))
        columns.append(column("stock", plan._stock[row], "0"))
        if plan._balance.lost[row].any():
            columns.append(column("lost", plan._balance.lost[row]))
        blocks.append((_name(plan.chain.echelons[row].name), columns))
    few = len(resources) > _MOST_LISTED or len(echelons) < len(into)
    for name in resource_summary(plan).index[:_FEW] if few else resources:
        row = resources.index(name)
        capacity, columns = plan._arrays.resource_capacity[row], [column("load", plan._balance.loads[row], "0")]
        blocks.append((_name(name), columns + [column("capacity", capacity, "0")] * bool(np.isfinite(capacity).any())))
    return blocks


def _name(name: str) -> str:
    return shortened(name, _NAME_WIDTH)
