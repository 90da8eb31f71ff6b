"""The first requirement of a chain that no flow can meet, and the cut that shows by how much.

The requirements are the firm releases and the stock limits, in order of period and then of echelon. Enforcing more of
them only removes flows, so bisection finds the first one that fails.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools
from lotsizing.grid import Cut, Grid, Limits, cut_around, cut_within, limits_of
from lotsizing.model import Model, ModelArrays
from lotsizing.planning._explain._horizon import first_failing
from lotsizing.solver import Budget, Layout
from lotsizing.translate import compile_chain

_KINDS = ("downward", "upward", "forward")
"""The arcs of an echelon's requirements in one period: its firm release, that of its alternative, and its stock."""


class Failure(NamedTuple):
    """Where a model first fails, with positions from 0.

    Attributes
    ----------
    firm
        Whether the requirement is a firm release into the echelon, or else its stock.
    region
        Echelons × periods that together are `short`, or else hold too much. Empty if two limits simply contradict.
    """

    echelon: int
    period: int
    firm: bool
    short: bool
    region: Bools
    shortfall: float
    cut: Cut | None = None


def first_failure(chain: Model, arrays: ModelArrays, budget: Budget) -> Failure | None:
    """None if the chain would have a plan but for its lot rules, or if the time runs out."""
    if budget.remaining <= 0:
        return None
    grid, layout, *_ = compile_chain(chain, arrays, math.inf, to_solve=False)
    echelons, periods = arrays.demand.shape
    steps = len(_KINDS) * echelons * periods
    step = first_failing(lambda step: cut_within(grid, *_enforced(grid, layout, step)), steps, budget)
    if step == steps or budget.remaining <= 0:
        return None
    period, echelon, number = map(int, np.unravel_index(step, (periods, echelons, len(_KINDS))))
    kind = _KINDS[number]
    row = echelon + (kind != "downward")
    column = period + (layout.below or 0 if kind == "upward" else layout.starts[row])
    cut = _worst_cut(grid, _enforced(grid, layout, step), kind, (row, column), budget)
    short = bool(cut.nodes[0, 0])
    inside = cut.nodes != short
    region = np.array([inside[row, layout.columns(row)] for row in range(1, echelons + 1)])
    return Failure(echelon, period, kind != "forward", short, region, cut.shortfall, cut)


def _enforced(grid: Grid, layout: Layout, last_step: int) -> tuple[Limits, Limits]:
    """The grid's limits with the requirements after `last_step` lifted, and sources and a drain that never run out."""
    lower = {kind: grid._ticks.lower(arcs.minimum) for kind, arcs in grid.arcs.items()}
    upper, echelons = limits_of(grid)[1], len(layout.lead_times)
    rows, columns = np.indices(grid.shape)
    starts = np.array([*layout.starts, layout.below or 0])[rows]
    steps = len(_KINDS) * ((columns - starts) * echelons + np.minimum(rows, echelons))
    lower["downward"][steps[:-1] > last_step] = 0
    if layout.below is not None:
        lower["upward"][steps[1:] - 2 > last_step] = 0
    lifted = ((steps - 1 > last_step) | (rows == 0) | (rows > echelons))[:, :-1]
    lower["forward"][lifted], upper["forward"][lifted] = -grid._ticks.most, grid._ticks.most
    lower["downward"][:, -1] = -grid._ticks.most
    return lower, upper


def _worst_cut(grid: Grid, limits: tuple[Limits, Limits], kind: str, arc: tuple[int, int], budget: Budget) -> Cut:
    """Every cut crosses `arc`, so ease it by each cut's shortfall until none is left. The last cut is the worst."""
    lower, upper = ({name: limit.copy() for name, limit in side.items()} for side in limits)
    worst = cut = cut_within(grid, lower, upper)
    while cut and cut.nodes.any():
        worst, ticks = cut_around(grid, cut.nodes, *limits), max(1, round(cut.shortfall / grid._ticks.size))
        lower[kind][arc] -= ticks
        upper[kind][arc] += ticks
        cut = cut_within(grid, lower, upper) if budget.remaining > 0 else None
    assert worst is not None
    return worst
