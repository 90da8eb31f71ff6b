"""The table of `replay` as a chart."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lotsizing._errors import InputError
from lotsizing.plots import _style


def plot_replay(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the share that the optimum saves against each rule of a `lotsizing.replay` table, with its spread."""
    if not isinstance(table, pd.DataFrame) or not {"least_percent", "on_time", "moved"} <= set(table.columns):
        raise InputError("this plot needs the table that ls.replay returns, with all its columns")
    ax = _style.axes_or_new(ax, 8, 1.1 + 0.36 * len(table))
    table = pd.concat([table.iloc[:1], table.iloc[1:].sort_values("saving_percent", kind="stable")])
    rows, least, most = np.arange(len(table)), table["least_percent"], table["most_percent"]
    ax.barh(rows, table["saving_percent"].fillna(0.0), _style.BAR, color=_style.SKY, label="mean")
    if (least < most).any():
        ax.hlines(rows, least, most, color=_style.INK, linewidth=1.2, label="least to most")
        _style.legend_above(ax)
    ax.axvline(0, color=_style.GREY, linewidth=0.8)
    for at, (_, row) in enumerate(table.iterrows()):
        note, colour = row["status"], _style.RED
        if not pd.isna(row["total_cost"]):
            note, colour = f"{row['on_time']:.1%} on time, {row['moved']:,.0f} moved", _style.INK
        ax.annotate(
            note, (1, at), (6, 0), ("axes fraction", "data"), "offset points", va="center", fontsize=9, color=colour
        )
    _style.tidy(ax, values="x")
    _style.label_rows(ax, table.index)
    _style.label_x(ax, "% of the rule's cost")
    ax.set_ylim(len(rows) - 0.5, -0.5)
    _style.heading(ax, "What the optimum saves")
    return ax
