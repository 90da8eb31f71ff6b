"""The tables of `compare`, `sweep` and `bottlenecks` as charts."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lotsizing._errors import InputError
from lotsizing._wording import money
from lotsizing.ledger import short_by
from lotsizing.plots import _style


def plot_comparison(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw how much more each row of a `lotsizing.compare` table costs than the first, the cheapest on top."""
    _check(table, "compare", "saving_percent")
    ax = _style.axes_or_new(ax, *_size(table))
    best = table.iloc[0]
    table = marked(table).iloc[1:].sort_values("saving", kind="stable")
    notes = [
        _without_saving(row) if pd.isna(row["saving"]) else f"{money(row['saving'])}  ({row['saving_percent']:.1f}%)"
        for _, row in table.iterrows()
    ]
    _bars(ax, table["saving"], _with_shortages(notes, table))
    _style.heading(ax, f"What the {_style.literal(best.name)}, at {money(best['total_cost'])}, saves against each rule")
    return ax


def plot_sweep(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the total cost in a `lotsizing.sweep` table: a point for each number tried, or a bar for each scenario."""
    _check(table, "sweep", "total_cost")
    ax = _style.axes_or_new(ax, *_size(table))
    costs = table["total_cost"]
    if _is_curve(table):
        _curve(ax, table.sort_index())
        _style.heading(ax, "Total cost")
    else:
        notes = [status if pd.isna(cost) else money(cost) for cost, status in zip(costs, table["status"], strict=True)]
        _bars(ax, costs, _with_shortages(notes, table))
        _style.heading(ax, f"Total cost by {_style.literal(table.index.name or 'scenario', 60)}")
    return ax


def plot_bottlenecks(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw what each capacity in a `lotsizing.bottlenecks` table saves with the increase, and with no limit."""
    _check(table, "bottlenecks", "unlimited_saving")
    ax = _style.axes_or_new(ax, *_size(table))
    pairs = zip(table["saving"].fillna(0), table["unlimited_saving"].fillna(0), strict=True)
    notes = [f"{money(more)} of {money(most)}" for more, most in pairs]
    _bars(ax, table["unlimited_saving"], _with_shortages(notes, table), color=_style.SKY, label="with no limit")
    ax.barh(np.arange(len(table)), table["saving"].fillna(0), _style.BAR, color=_style.BLUE, label="with the increase")
    _style.heading(ax, "What more capacity saves" if len(table) else "No capacity binds")
    if len(table):
        _style.legend_above(ax)
    return ax


def marked(comparison: pd.DataFrame) -> pd.DataFrame:
    """A `lotsizing.compare` table, in which the name of a rule says so if its plan had to be levelled."""
    levelled = [rule for rule, row in comparison.iterrows() if row.get("levelled")]
    return comparison.rename(index={rule: f"{rule}, levelled" for rule in levelled})


def table_image(plot: Callable[..., Axes], table: pd.DataFrame) -> bytes:
    """One of these plots as a PNG file."""
    return _style.image_bytes(_size(table), lambda figure: plot(table, ax=figure.subplots()))


def _without_saving(row: "pd.Series[Any]") -> str:
    return str(row["status"]) if pd.isna(row["total_cost"]) else "the cheaper plan is shorter"


def _with_shortages(notes: list[str], table: pd.DataFrame) -> list[str]:
    return [f"{note}\n{short}" if short else note for note, short in zip(notes, short_by(table), strict=True)]


def _bars(ax: Axes, values: "pd.Series[float]", notes: list[str], color: str = _style.BLUE, label: str = "") -> None:
    rows, lengths = np.arange(len(values)), values.fillna(0.0).to_numpy()
    ax.barh(rows, lengths, _style.BAR, color=color, label=label)
    for row, (note, value) in enumerate(zip(notes, values, strict=True)):
        colour, end = _style.RED if pd.isna(value) else _style.INK, (max(lengths[row], 0.0), row)
        ax.annotate(note, end, (4, 0), textcoords="offset points", va="center", fontsize=9, color=colour)
    _style.tidy(ax, values="x")
    if not lengths.any():
        ax.set_xticks([])
    _style.label_rows(ax, values.index)
    ax.set(xlim=(lengths.min(initial=0), 1.35 * lengths.max(initial=0) or 1.0), ylim=(max(len(rows), 1) - 0.5, -0.5))


def _curve(ax: Axes, table: pd.DataFrame) -> None:
    """The cost jumps between the values tried, so the line that joins them is only a guide."""
    finite = table[np.isfinite(table.index)]
    ax.plot(finite.index, finite["total_cost"], "o:", color=_style.BLUE)
    for point, short in zip(finite["total_cost"].items(), short_by(finite), strict=True):
        if short:
            note = short.replace(", ", "\n")
            ax.annotate(note, point, (0, 6), textcoords="offset points", ha="center", fontsize=8, color=_style.RED)
            ax.margins(0.12, 0.25)
    for status, rows in finite[finite["total_cost"].isna()].groupby("status"):
        for number, value in enumerate(rows.index):
            ax.axvline(value, color=_style.RED, label=None if number else status)
    for cost in table.loc[np.isinf(table.index), "total_cost"].dropna():
        ax.axhline(cost, color=_style.GREY, linestyle="--", label="no limit")
    _style.tidy(ax)
    _style.label_x(ax, _style.literal(table.index.name or "", 60))
    _style.legend_above(ax)


def _is_curve(table: pd.DataFrame) -> bool:
    return table.index.dtype.kind in "iuf" and len(table) > 1


def _size(table: pd.DataFrame) -> tuple[float, float]:
    return 8, 3.5 if _is_curve(table) else min(1.1 + 0.36 * max(len(table), 1), 40)


def _check(table: object, source: str, column: str) -> None:
    if not isinstance(table, pd.DataFrame) or not {"status", column} <= set(table.columns):
        raise InputError(f"this plot needs the table that ls.{source} returns, with its status and {column} columns")
