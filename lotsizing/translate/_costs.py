"""A planner's costs as the costs of arcs."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.grid import ArcCost, Piece
from lotsizing.model import Batches, Concave, Cost, FixedCharge, Power, Tiers, lot_size, threshold
from lotsizing.solver import Curve, Terms


def pieces_of(cost: Cost) -> list[Piece]:
    """The linear part of `cost`. Each field of a piece is a number or has one entry a period."""
    match cost:
        case FixedCharge() if cost._drops:
            (start,) = cost._drops
            waived = np.isfinite(start)
            return [
                Piece(cost.setup, cost.unit),
                Piece(np.where(waived, 0.0, np.inf), cost.unit, np.where(waived, start, 0.0)),
            ]
        case FixedCharge() | Batches():
            return [Piece(cost.setup, cost.unit)]
        case Power():
            return [Piece(cost.setup, cost.scale if cost.exponent == 1 else 0.0)]
        case Tiers(all_units=True):
            starts = (0.0, *map(threshold, cost.breaks))
            return [Piece(cost.setup, price, start) for price, start in zip(cost.prices, starts, strict=True)]
        case Tiers():
            return _incremental(cost)
    return [Piece()]


def _incremental(cost: Tiers) -> list[Piece]:
    fixed: list[Any] = [cost.setup]
    for start, (before, after) in zip(cost.breaks, pairwise(cost.prices), strict=True):
        fixed.append(fixed[-1] + np.subtract(before, after) * np.asarray(start))
    if not any(np.greater(after, before).any() for before, after in pairwise(cost.prices)):
        # A concave cost is the least of its lines, and pieces without ends give the solver fewer values to try.
        return list(map(Piece, fixed, cost.prices))
    return list(map(Piece, fixed, cost.prices, (0.0, *cost.breaks), (*cost.breaks, math.inf)))


def curve_of(cost: Cost) -> Curve | None:
    """The part of `cost` that no pieces express, as a function of the period's position and a positive quantity."""
    if isinstance(cost, Concave):
        return cost.function
    if isinstance(cost, Power) and cost.exponent < 1:
        scale, exponent = cost.scale, cost.exponent
        return lambda period, quantity: (scale[period] if isinstance(scale, tuple) else scale) * quantity**exponent
    return None


def largest_drop(cost: Cost) -> Any:
    """For each period, or for all, the largest quantity on reaching which `cost` falls; or 0."""
    return np.nan_to_num(cost._drops[-1], posinf=0.0) if cost._drops else 0.0


def terms_of(cost: Cost) -> Terms:
    """`cost` as a row of a network's costs."""
    size, per_batch = (lot_size(cost.size), cost.per_batch) if isinstance(cost, Batches) else (0.0, 0.0)
    return Terms(pieces_of(cost), size, per_batch, largest_drop(cost), curve_of(cost) is not None)


def arc_cost(
    costs: Mapping[int, Cost],
    starts: Sequence[int],
    periods: int,
    shape: tuple[int, int],
    terms: tuple[Floats, Floats] | None = None,
) -> ArcCost:
    """The costs of a family of arcs, given the cost of each row and the column of its first period.

    The `terms` of releases are each one's minimum lot, and what each unit pays besides. Arcs outside a row's
    periods are free. Periods that fall past the last column are left out.
    """
    by_row = {row: pieces_of(cost) for row, cost in costs.items()}
    wide = shape[0], max(shape[1], *(starts[row] + periods for row in costs))
    fixed, slope, start, end = np.zeros((4, max(map(len, by_row.values())), *wide))
    fixed[1:] = end[:] = math.inf
    batch_size, per_batch, curved = np.zeros((3, *wide))
    curves: dict[int, Curve] = {}
    for row, cost in costs.items():
        arcs = row, slice(starts[row], starts[row] + periods)
        for n, piece in enumerate(by_row[row]):
            fixed[n][arcs], slope[n][arcs], end[n][arcs] = piece.fixed, piece.slope, piece.end
            start[n][arcs] = np.maximum(piece.start, terms[0][row]) if terms else piece.start
            slope[n][arcs] += terms[1][row] if terms else 0.0
        if isinstance(cost, Batches):
            batch_size[arcs], per_batch[arcs] = lot_size(cost.size), cost.per_batch
        if curve := curve_of(cost):
            curves[row], curved[arcs] = curve, True

    def oracle(row: int, column: int, flow: float) -> float:
        return curves[row](column - starts[row], flow) if flow > 0 else 0.0

    fixed, slope, start, end, batch_size, per_batch, curved = (
        values[..., : shape[1]] for values in (fixed, slope, start, end, batch_size, per_batch, curved)
    )
    return ArcCost(
        list(map(Piece, fixed, slope, start, end)), batch_size, per_batch, oracle if curves else None, curved
    )
