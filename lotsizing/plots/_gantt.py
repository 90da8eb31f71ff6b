"""Each line's runs and changeovers in order over time."""

import re
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.patches import Patch
from rich.cells import cell_len

from lotsizing._errors import InputError
from lotsizing._wording import unknown
from lotsizing.ledger import Ledger, Step, check_plan, steps_of
from lotsizing.model import label_text
from lotsizing.plots import _style
from lotsizing.plots._fonts import families

_COLOURS = [to_hex(0.3 + 0.7 * np.array(colormaps["tab20"](at)[:3])) for at in (*range(0, 20, 2), *range(1, 20, 2))]
"""Pale enough to write on."""
_THINNEST = 0.015
"""The share of a period that shows a step which takes no time."""
_MOST_KEYS = 12
_LETTER = 5.0
"""The points that a letter of a bar's name takes."""


class Bar(NamedTuple):
    """A step, on a scale on which period p runs from p to p + 1."""

    step: Step
    left: float
    width: float
    colour: str


def plot_changeovers(plan: Ledger, *, first: object = None, last: object = None, ax: Axes | None = None) -> Axes:
    """Draw a Gantt chart: a row for each resource with changeovers, up to 20, with its runs and changes in order.

    A period's width stands for its capacity, so idle time is white. Without a capacity it is the highest load.

    Parameters
    ----------
    first, last
        The labels of the periods to begin and end with. By default all are drawn.
    """
    check_plan(plan)
    if not plan._arrays.machines:
        raise InputError("this plan's model has no resource with changeovers; plot_load draws any resource")
    periods = _between(plan, first, last)
    lines = list(bars_of(plan, periods).items())[: _style.MOST_ROWS]
    ax = _style.axes_or_new(ax, 12, gantt_height(plan))
    letters = ax.bbox.width * 72 / ax.figure.dpi / len(periods) / _LETTER
    for row, (_, bars) in enumerate(lines):
        corners = [
            [(left - 0.5 + x, row + y) for x, y in ((0, -0.35), (0, 0.35), (width, 0.35), (width, -0.35))]
            for _, left, width, _ in bars
        ]
        ax.add_collection(PolyCollection(corners, facecolors=[bar.colour for bar in bars], linewidth=0))
        _name_campaigns(ax, row, bars, letters)
    if len(periods) <= 110:
        ax.vlines(np.array(periods[1:]) - 0.5, -0.5, len(lines) - 0.5, color=_style.PALE, linewidth=0.8, zorder=0)
    ax.set(xlim=(periods.start - 0.5, periods.stop - 0.5), ylim=(len(lines) - 0.5, -0.5))
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0, labelsize=9)
    _style.label_rows(ax, (name for name, _ in lines), 26)
    _style.label_periods(ax, plan.chain._labels)
    _style.heading(ax, "Runs and changeovers")
    shown = {bar.step.family: bar.colour for _, bars in lines for bar in bars if bar.step.echelon}
    keys = [(re.sub("^_", " _", _style.literal(name, 16)), colour) for name, colour in shown.items()]
    keys = [("changeover", _style.INK), *keys * (len(keys) <= _MOST_KEYS)]
    _style.legend_above(ax, [Patch(color=colour, label=name) for name, colour in keys])
    return ax


def gantt_height(plan: Ledger) -> float:
    return 1.2 + 0.6 * min(len(plan._arrays.machines), _style.MOST_ROWS)


def bars_of(plan: Ledger, periods: range) -> dict[str, list[Bar]]:
    """By resource. A family has one colour on all of them."""
    machines, resources = plan._arrays.machines, plan._tables.resource_names
    names = dict.fromkeys(name for machine in machines for name in machine.names)
    colours = {name: _COLOURS[at % len(_COLOURS)] for at, name in enumerate(names)}
    capacity, loads = plan._arrays.resource_capacity, plan._balance.loads
    lengths = dict(zip(resources, np.where(np.isfinite(capacity), capacity, loads.max(axis=1)[:, None]), strict=True))
    bars = {resources[machine.resource]: list[Bar]() for machine in machines}
    for (name, period), group in groupby(steps_of(plan, periods), key=lambda step: step[:2]):
        steps = list(group)
        times, is_run = np.array([(step.time, step.echelon is not None) for step in steps]).T
        # Runs that take no time still show their order.
        widths = np.maximum(times / (lengths[name][period] or 1.0) if times @ is_run else is_run, _THINNEST)
        widths /= max(widths.sum(), 1.0)
        for step, left, width in zip(steps, period + widths.cumsum() - widths, widths, strict=True):
            bars[name].append(Bar(step, left, width, colours[step.family] if step.echelon else _style.INK))
    return bars


def _between(plan: Ledger, first: object, last: object) -> range:
    labels = list(map(label_text, plan.chain._labels))
    ends = [labels[end] if label is None else label_text(label) for end, label in ((0, first), (-1, last))]
    for label in (label for label in ends if label not in labels):
        raise InputError(unknown("period", label, labels))
    if not (periods := range(labels.index(ends[0]), labels.index(ends[1]) + 1)):
        raise InputError(f"first is {ends[0]}, which comes after {ends[1]}; swap first and last")
    return periods


def _name_campaigns(ax: Axes, row: int, bars: list[Bar], letters: float) -> None:
    """Write each family on its runs of a period, across or upright, if it fits. A period takes so many `letters`."""
    for (_, family, _), group in groupby(bars, key=lambda bar: (bar.step.period, bar.step.family, bar.colour)):
        own, text = list(group), _style.literal(family, 16)
        width = sum(bar.width for bar in own)
        is_across = width * letters >= cell_len(text) + 0.5
        if own[0].step.echelon and (is_across or (width * letters >= 1.8 and cell_len(text) <= 9)):
            style: dict[str, Any] = {
                "rotation": 0 if is_across else 90,
                "fontsize": 7,
                "family": families(text),
                "clip_on": True,
            }
            ax.text(own[0].left - 0.5 + width / 2, row, text, ha="center", va="center", in_layout=False, **style)
