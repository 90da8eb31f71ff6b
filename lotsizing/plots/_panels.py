"""One echelon or resource over time, against its limits."""

import re
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing._wording import unknown
from lotsizing.ledger import Ledger, check_plan, is_full, normal_capacity, routes_into
from lotsizing.plots import _style
from lotsizing.plots._series import draw_area, draw_bars, draw_dots, draw_steps

_FAR_ABOVE = 3
"""A limit more than this many times the largest quantity is left off the scale, which it would flatten."""
_ALTERNATIVES = (_style.PURPLE, _style.BLUE, _style.YELLOW, _style.GREY)


def plot_releases(plan: Ledger, echelon: str, *, ax: Axes | None = None) -> Axes:
    """Draw what is produced at, or shipped towards, the named echelon, with that capacity and the demand there.

    Its alternatives are stacked on top, and its lost sales hang below the axis.
    """
    check_plan(plan)
    row, arrays, routes = _row_of("echelon", echelon, plan.chain._names), plan._arrays, plan._tables.routes
    ax = _style.axes_or_new(ax)
    into, demand, lost = routes_into(plan)[row], arrays.demand[row], plan._balance.lost[row]
    tops = plan._releases[into].cumsum(axis=0)
    draw_bars(ax, tops[0], color=_style.SKY, label="released")
    for layer, (route, colour) in enumerate(zip(into[1:], cycle(_ALTERNATIVES)), start=1):
        # A label that starts with an underscore would be left out of the legend.
        label = re.sub("^_", " _", _style.literal(routes[route].inbound.name, 16))
        draw_bars(ax, tops[layer], tops[layer - 1], color=colour, label=label)
    if lost.any():
        draw_bars(ax, -lost, color=_style.RED, label="lost sales")
    if demand.any():
        draw_dots(ax, demand, color=_style.INK, label="demand")
    top = _draw_capacity(ax, arrays.release_capacity[row], max(tops[-1].max(), demand.max()))
    quantity = "releases" if into[1:] else "production" if routes[row].kind == "production" else "shipments in"
    _finish(ax, plan, echelon, quantity, -lost.max(), top)
    return ax


def plot_stock(plan: Ledger, echelon: str, *, ax: Axes | None = None) -> Axes:
    """Draw the named echelon's end-of-period stock and backlog, against its safety stock and its capacity."""
    check_plan(plan)
    row, arrays = _row_of("echelon", echelon, plan.chain._names), plan._arrays
    ax = _style.axes_or_new(ax)
    stock, least, owed = plan._balance.held[row], arrays.target_stock[row], plan._balance.owed[row]
    net = plan._stock[row]
    draw_area(ax, stock, color=_style.GREEN, label="stock")
    if owed.any():
        draw_area(ax, -owed, color=_style.RED, label="backlog")
    if (is_below := net.clip(0) < least - plan._balance.stock_slack).any():
        draw_bars(ax, least * is_below, net.clip(0) * is_below, color=_style.YELLOW, label="below safety")
    if not (stock.any() or owed.any() or least.any()):
        ax.text(0.5, 0.45, "no stock is held", color=_style.GREY, ha="center", transform=ax.transAxes)
    if least.any():
        is_soft = arrays.allow_shortages or not arrays.least_stock[row].any()
        draw_steps(
            ax,
            np.where(least > 0, least, np.nan),
            color=_style.INK,
            linestyle=":",
            label="target" if is_soft else "least stock",
        )
    limit = "most stock" if plan.chain.echelons[row].storage.shelf_life else "capacity"
    top = _draw_capacity(ax, arrays.storage_capacity[row], max(stock.max(), least.max()), limit)
    _finish(ax, plan, echelon, "closing stock", -owed.max(), top)
    return ax


def plot_load(plan: Ledger, resource: str, *, ax: Axes | None = None) -> Axes:
    """Draw the named resource's load against its capacity, and against the load at which overtime starts."""
    check_plan(plan)
    row = _row_of("resource", resource, plan._tables.resource_names.tolist())
    ax = _style.axes_or_new(ax)
    load, full, normal = plan._balance.loads[row], is_full(plan)[row], normal_capacity(plan, row)
    draw_bars(ax, load * ~full, color=_style.SKY, label="load")
    if full.any():
        draw_bars(ax, load * full, color=_style.BLUE, label="full")
    if (changing := plan._balance.changes.by_resource(plan._arrays, plan._balance.changes.time)[row]).any():
        draw_bars(ax, changing, color=_style.INK, label="changeovers")
    if np.isfinite(normal).any():
        draw_steps(ax, normal, color=_style.INK, linestyle=":", label="overtime from")
    top = _draw_capacity(ax, plan._arrays.resource_capacity[row], load.max())
    _finish(ax, plan, resource, "load", 0.0, top)
    return ax


def scale_for(capacity: Floats, largest: float) -> float:
    """The highest value to show, given the `largest` quantity: that, or a capacity that is not far above it."""
    finite = capacity[np.isfinite(capacity)]
    return float((finite[finite <= _FAR_ABOVE * largest] if largest > 0 else finite).max(initial=largest))


def _row_of(what: str, name: str, names: Sequence[str]) -> int:
    if name not in names:
        raise InputError(unknown(what, name, names) if names else f"this plan's model has no {what}s")
    return names.index(name)


def _draw_capacity(ax: Axes, capacity: Floats, largest: float, name: str = "capacity") -> float:
    """Returns the highest value that the panel must show."""
    finite, top = capacity[np.isfinite(capacity)], scale_for(capacity, largest)
    if finite.size:
        label = name if finite.max() <= top else f"{name} (off scale)"
        shown = np.where(np.isfinite(capacity), np.minimum(capacity, 2 * top), np.nan)
        draw_steps(ax, shown, color=_style.ORANGE, linestyle="--", label=label)
    return top


def _finish(ax: Axes, plan: Ledger, name: str, quantity: str, bottom: float, top: float) -> None:
    labels = plan.chain._labels
    margin = 0.06 * (top - bottom) or 1.0
    ax.set(xlim=(-0.5, len(labels) - 0.5), ylim=(bottom - margin * (bottom < 0), max(top, 0.0) + margin))
    _style.tidy(ax)
    _style.label_periods(ax, labels)
    _style.heading(ax, _style.literal(name, 24))
    ax.set_ylabel(quantity, fontsize=9)
    _style.legend_above(ax)
