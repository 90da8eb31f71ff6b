"""A plan drawn as the flow that it is on its chain's grid."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing.counting import EXACT_DECIMALS
from lotsizing.grid import DIRECTIONS, Arcs, Grid
from lotsizing.ledger import Ledger, check_plan
from lotsizing.plots import _style
from lotsizing.plots._grids import plot_flow
from lotsizing.solver import Layout
from lotsizing.translate import as_chain, compile_chain


def plot_plan_flow(plan: Ledger, *, ax: Axes | None = None) -> Axes:
    """Draw the plan on the grid of `lotsizing.to_grid`: releases run down, stock right and backlog left.

    Each column is named for the period in which its goods can reach the last echelon, so lead times shift the rows
    above to the right. What is left at the end drains through the last column. Lost sales or a second source come up
    from a row below. With input ratios, quantities are in units of the first echelon.

    Raises
    ------
    InputError
        If the plan's model is not one line.
    """
    check_plan(plan)
    line = as_chain(plan.chain)
    if isinstance(line, str):
        raise InputError(f"this {plan.chain._noun} is no grid, since {line}; plot_network draws any plan")
    grid, layout, *_ = compile_chain(line, cost_to_beat=math.inf, to_solve=False)
    flows = {kind: flow.round(EXACT_DECIMALS) for kind, flow in _flows(plan, layout).items()}
    flows = {kind: flow for kind, flow in flows.items() if kind in grid.arcs or flow.any()}
    ax = plot_flow(_carrying(grid, flows), flows, ax=ax)
    last = line.echelons[-1]
    below = [] if layout.below is None else [f"({last.alternatives[0].name if last.alternatives else 'lost'})"]
    _style.label_rows(ax, ["(source)", *line._names, *below], 26)
    _style.label_periods(ax, plan.chain._labels)
    _style.label_x(ax, f"period at {_style.literal(last.name, 26)}" if any(layout.lead_times) else "period")
    ax.set_ylabel("")
    return ax


def _flows(plan: Ledger, layout: Layout) -> dict[str, Floats]:
    """The plan as flow, from sources that hold just what it takes of them."""
    (rows, columns), routes = layout.shape, plan._tables.routes
    order = np.argsort(plan._arrays.level)
    factors = np.cumprod([routes[row].inputs[0][1] if routes[row].inputs else 1.0 for row in order])[:, None]
    releases, stocks = ((values[order] * factors).round(EXACT_DECIMALS) for values in (plan._releases, plan._stock))
    downward, upward = np.zeros((2, rows - 1, columns))
    along = np.zeros((rows, columns - 1))
    for row, stock in enumerate(stocks):
        downward[row, layout.columns(row)] = releases[row]
        along[row + 1, layout.starts[row + 1] :] = stock[-1]
        along[row + 1, layout.columns(row + 1)] = stock
    along[0] = downward[0, ::-1].cumsum()[::-1][1:]
    downward[: len(order), -1] = along[: len(order), -1].clip(0).cumsum()
    if layout.below is not None:
        second = plan._releases[-1] if len(routes) > len(order) else plan._balance.lost[order[-1]]
        upward[-1, : layout.periods] = (np.roll(second, layout.below) * factors[-1]).round(EXACT_DECIMALS)
        along[-1] = -upward[-1, :-1].cumsum()
    forward, backward = np.maximum(along, 0.0), np.maximum(-along, 0.0)
    return {"forward": forward, "backward": backward, "downward": downward, "upward": upward}


def _carrying(grid: Grid, flows: dict[str, Floats]) -> Grid:
    """`grid` with the supplies that `flows` balance, since its own source holds more than any one plan needs.

    Limits that a plan on raw data meets only to within its tolerance are eased to the flow, and so are those that
    a short plan misses.
    """
    supply, families = np.zeros(grid.shape), dict[str, Any]()
    for kind, flow in flows.items():
        tails, heads = DIRECTIONS[kind].ends(supply)
        tails += flow
        heads -= flow
        most, least = (grid.arcs[kind].capacity, grid.arcs[kind].minimum) if kind in grid.arcs else (0.0, 0.0)
        families[kind] = Arcs(capacity=np.maximum(most, flow), minimum=np.minimum(least, flow))
    return Grid(supply.round(EXACT_DECIMALS), **families)
