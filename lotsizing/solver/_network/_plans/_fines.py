"""What a quantity costs in a kernel, and what missing a limit does while a plan is being cooled."""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._kernels import inlined
from lotsizing.solver._network._costs import Costs
from lotsizing.solver._network._problem import Resources

REGULAR, CAPACITY, UNLIMITED = range(3)
"""The loads up to which lots may fill a resource: that from which on more gets dearer, its capacity, or any."""


class Fines(NamedTuple):
    """The fines at one moment of a cooling.

    Attributes
    ----------
    stock
        For each echelon and each unit outside its limits.
    price, stiffness
        A load L is charged as the best ``cost(M) + price * (L - M) + stiffness / 2 * (L - M)**2`` for any M within
        capacity. That rounds off the corner at a full resource, where otherwise no lot could move.
    smooth
        The resources whose cost has no jump. For the others, M is L or the capacity; and a load below their minimum
        is fined for its distance from that, or from 0.
    full
        3 × resources × periods: the `REGULAR` load, the `CAPACITY`, and infinity.
    urge, firmness
        The same as `price` and `stiffness`, for an echelon behind a route's capacity. Its load is what it needs by
        each period, and its capacity the room in its open periods until then. Other echelons have no firmness.
    """

    stock: Floats
    price: Floats
    stiffness: Floats
    smooth: Bools
    full: Floats
    urge: Floats
    firmness: Floats


@inlined
def charge(resources: Resources, fines: Fines, resource: int, period: int, load: float) -> float:
    costs, capacity = resources.costs, resources.capacity[resource, period]
    rate, stiffness = fines.price[resource, period], fines.stiffness[resource]
    if not fines.smooth[resource]:
        minimum = costs.start[costs.first[resource], period]
        over, under = max(load - capacity, 0.0), max(min(load, minimum - load - 1e-9 * load), 0.0)
        within = max(load - over, minimum)
        within = price(costs, resource, period, within, 1e-9 * (1 + load)) if load > 1e-7 and capacity else 0.0
        return float(within + over * (rate + stiffness / 2 * over) + stiffness / 2 * under * minimum)
    least = math.inf
    for piece in range(costs.first[resource], costs.first[resource + 1]):
        start, end, slope = (
            costs.start[piece, period],
            min(costs.end[piece, period], capacity),
            costs.slope[piece, period],
        )
        if start <= end:
            over = load - min(max(load + (rate - slope) / stiffness, start), end)
            rounded = slope * (load - over) + over * (rate + stiffness / 2 * over)
            least = min(least, costs.fixed[piece, period] + rounded)
    return least


@inlined
def price(costs: Costs, row: int, period: int, quantity: float, noise: float) -> float:
    """`Costs.price` for one positive quantity."""
    least = math.inf
    for piece in range(costs.first[row], costs.first[row + 1]):
        if costs.start[piece, period] - noise <= quantity <= costs.end[piece, period] + noise:
            least = min(least, costs.fixed[piece, period] + costs.slope[piece, period] * quantity)
    if costs.size[row]:
        least += costs.per_batch[row, period] * np.ceil((quantity - noise) / costs.size[row])
    return least
