"""A chain as a flow problem on a grid."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.counting import MAX_TICKS, count_down
from lotsizing.grid import Arcs, Grid
from lotsizing.model import Cost, Echelon, FixedCharge, Model, ModelArrays, SupplyChain, arrays_of
from lotsizing.solver import Layout
from lotsizing.translate._costs import arc_cost
from lotsizing.translate._counts import counts_of
from lotsizing.translate._source import needs, surplus


class Compiled(NamedTuple):
    """A chain's grid. Unless it is `complete`, a cheaper plan with a vast surplus might lie outside it.

    Unless it is `exact`, its quantities are the chain's rounded. The firm releases that are `apart` from their
    multiple have no arc: they are taken from one row's supply and added to the next, and their cost is left out.
    """

    grid: Grid
    layout: Layout
    complete: bool
    exact: bool
    apart: Floats


def off_grid(line: Sequence[Echelon]) -> str | None:
    """What keeps the flow along a `line` of echelons from being planar, if anything does."""
    *earlier, last = line
    for echelon in line:
        if echelon.storage.below_safety_cost is not None:
            return f"{echelon.name} has a below_safety_cost"
    for echelon in earlier:
        if echelon.backlog:
            return f"{echelon.name} has a backlog, and is not the last echelon"
        if echelon.alternatives or echelon.lost_sales is not None:
            what = "alternatives" if echelon.alternatives else "lost sales"
            return f"{echelon.name} has {what}, and is not the last echelon"
    if len(last.alternatives) + (last.lost_sales is not None) > 1:
        return f"{last.name} has more than one other source, counting lost sales"
    for alternative in last.alternatives:
        if alternative.kind == "transport" or alternative._takes or alternative.multiple:
            return (
                f"{last.name}/{alternative.name} {'has a multiple' if alternative.multiple else 'draws on an echelon'}"
            )
    return None


def fits_grid(model: Model) -> bool:
    """Whether `model` is a chain that `compile_chain` takes as it is."""
    return isinstance(model, SupplyChain) and not off_grid(model.echelons)


def compile_chain(
    chain: Model, arrays: ModelArrays | None = None, cost_to_beat: float | None = None, *, to_solve: bool = True
) -> Compiled:
    """Build a grid that holds the optimal plan, or at least one as cheap as `cost_to_beat` if there is any.

    Unless it is `to_solve`, each firm release keeps its arc.
    """
    arrays = arrays or arrays_of(chain)
    echelons, periods = arrays.demand.shape
    below = 0 if arrays.may_lose[-1] else next(iter(arrays.lead_time[echelons:]), None)
    layout = Layout(periods, arrays.lead_time[:echelons], below)
    firm = np.fmax(arrays.firm, 0.0)
    extra, complete = surplus(chain, arrays, cost_to_beat)
    decimals, net, exact = counts_of(chain, arrays)
    scale = 10.0**decimals
    if extra * scale > MAX_TICKS:
        extra, complete = MAX_TICKS / scale, False

    source = needs(net, count_down(arrays.least_stock, decimals), count_down(firm, decimals))
    if extra:
        # A whole number of the data's common divisor, which keeps the grid's tick as large as it can be.
        divisor = int(np.gcd.reduce(net.astype(np.int64), axis=None)) or 1
        source += divisor * math.ceil(extra * scale / divisor)
    supply = np.zeros(layout.shape)
    supply[0, 0] = source
    for row, line in enumerate(net, start=1):
        supply[row, layout.columns(row)] = line
    apart = firm * (_is_odd(arrays, decimals) & to_solve)
    for row in np.flatnonzero(apart.any(axis=1)).tolist():
        moved = np.outer([-1, 1], np.rint(apart[row] * scale))
        supply[row : row + 2, layout.columns(row)] += moved
    arrays, firm = arrays._replace(firm=arrays.firm - apart), firm - apart
    # Not in the row of a second source. The arc down to that would then carry the source's goods as well as the rest,
    # which with a surplus is more than all the supply, and no arc of a grid carries more.
    supply[echelons, -1] = 0.0 - supply.sum()

    grid = Grid(
        supply / scale,
        _stock_arcs(chain, arrays, layout),
        _release_arcs(chain, arrays, layout, firm),
        backward=_backlog_arcs(chain, arrays, layout),
        upward=_second_source_arcs(chain, arrays, layout, firm),
        decimals=decimals,
    )
    return Compiled(grid, layout, complete, exact, apart)


def _is_odd(arrays: ModelArrays, decimals: int) -> Bools:
    """The firm releases that miss their multiple, and keep every other limit."""
    periods, lot = arrays.firm.shape[1], np.rint(arrays.multiple * 10.0**decimals).clip(1.0)[:, None]
    in_time = np.arange(periods) + np.array(arrays.lead_time)[:, None] < periods
    is_odd = np.rint(np.fmax(arrays.firm, 0.0) * 10.0**decimals) % lot > 0
    return np.asarray(is_odd & in_time & (arrays.firm <= arrays.release_capacity))


def _stock_arcs(chain: Model, arrays: ModelArrays, layout: Layout) -> Arcs:
    rows, columns = layout.shape
    capacity, minimum = np.full((rows, columns - 1), math.inf), np.zeros((rows, columns - 1))
    capacity[len(layout.starts) :] = 0.0
    for row in range(1, len(layout.starts)):
        capacity[row, : layout.starts[row]] = 0.0
        capacity[row, layout.columns(row)] = arrays.storage_capacity[row - 1]
        minimum[row, layout.columns(row)] = arrays.least_stock[row - 1]
    costs = {row: echelon.storage.cost for row, echelon in enumerate(chain.echelons, start=1)}
    return Arcs(arc_cost(costs, layout.starts, layout.periods, capacity.shape), capacity, minimum)


def _release_arcs(chain: Model, arrays: ModelArrays, layout: Layout, firm: Floats) -> Arcs:
    rows, columns = layout.shape
    capacity, minimum, multiple = np.zeros((3, rows - 1, columns))
    for row in range(len(layout.lead_times)):
        capacity[row, layout.columns(row)] = np.fmin(arrays.release_capacity[row], arrays.firm[row])
        capacity[row, layout.columns(row + 1).stop :] = 0.0
        minimum[row, layout.columns(row)] = firm[row]
    capacity[:, -1] = math.inf
    multiple[: len(layout.lead_times), :-1] = arrays.multiple[: len(layout.lead_times), None]
    costs = {row: echelon._inbound.cost for row, echelon in enumerate(chain.echelons)}
    cost = arc_cost(costs, layout.starts, layout.periods, (rows - 1, columns), (arrays.min_lot, arrays.transit))
    return Arcs(cost, capacity, minimum, multiple)


def _backlog_arcs(chain: Model, arrays: ModelArrays, layout: Layout) -> Arcs | None:
    backlog, last = chain.echelons[-1].backlog, len(layout.lead_times)
    if backlog is None and layout.below is None:
        return None
    rows, columns = layout.shape
    capacity = np.zeros((rows, columns - 1))
    capacity[last + 1 :] = math.inf
    if backlog is None:
        return Arcs(capacity=capacity)
    capacity[last, : layout.periods] = np.where(arrays.may_owe[-1], math.inf, 0.0)
    capacity[last, layout.periods :] = math.inf if backlog.allow_final else 0.0
    return Arcs(arc_cost({last: backlog.cost}, layout.starts, layout.periods, capacity.shape), capacity)


def _second_source_arcs(chain: Model, arrays: ModelArrays, layout: Layout, firm: Floats) -> Arcs | None:
    if layout.below is None:
        return None
    (rows, columns), last, periods = layout.shape, chain.echelons[-1], layout.periods
    capacity, minimum = np.zeros((2, rows - 1, columns + periods))
    min_lot, arriving = np.zeros((rows - 1, periods)), slice(layout.below, layout.below + periods)
    cost: Cost
    if last.alternatives:
        cost, min_lot[-1] = last.alternatives[0].cost, arrays.min_lot[-1]
        capacity[-1, arriving], minimum[-1, arriving] = np.fmin(arrays.release_capacity[-1], arrays.firm[-1]), firm[-1]
        # What is firm but would arrive too late leaves no plan, wherever its arc lies.
        minimum[-1, periods], minimum[-1, periods + 1 :], capacity[-1, periods:] = minimum[-1, periods:].sum(), 0.0, 0.0
    else:
        cost, capacity[-1, arriving] = FixedCharge(unit=last.lost_sales), arrays.demand[-1]
    costs = arc_cost({rows - 2: cost}, [layout.below] * rows, periods, (rows - 1, columns), (min_lot, 0 * min_lot))
    return Arcs(costs, capacity[:, :columns], minimum[:, :columns])
