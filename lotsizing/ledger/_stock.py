"""The stock and the loads that a schedule leads to, in exact decimals wherever the data has them."""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.counting import EXACT_DECIMALS
from lotsizing.ledger._sequence import NO_CHANGES, Changes
from lotsizing.model import ModelArrays

_RAW_TOLERANCE = 10.0**-EXACT_DECIMALS
STOCK_TOLERANCE = 1e-5
"""With ratios or shared resources the best quantities need not be finite decimals, and stock may miss by this much."""
LOAD_TOLERANCE = 1e-6
"""As a share of the load, or of 1 if that is more."""
FULL = 0.995
"""The share of a capacity that counts as all of it, since whole lots seldom fill one to the last minute."""
_STATED_DECIMALS = 9


class Balance(NamedTuple):
    """Releases by route, lost sales and end-of-period stock by echelon, and loads by resource; each × periods.

    Attributes
    ----------
    stock, owed
        The net stock, and the demand that waits. An echelon that keeps goods back for others has them while it owes.
    decimals
        The decimals in which stock is stated.
    slack, stock_slack
        A rule on releases, or on stock, that is missed by no more than this is met. Exact data misses by a whole last
        decimal or not at all, so there it is half of one, and only tells a breach from float noise.
    changes
        The changeovers, whose time is part of the loads.
    """

    releases: Floats
    lost: Floats
    stock: Floats
    loads: Floats
    owed: Floats
    decimals: int
    slack: float
    stock_slack: float
    changes: Changes = NO_CHANGES

    @property
    def held(self) -> Floats:
        """What is on the shelf."""
        return self.stock + self.owed

    def with_changes(self, arrays: ModelArrays, changes: Changes) -> "Balance":
        loads = _loads(arrays, self.releases, changes.by_resource(arrays, changes.time))
        return self._replace(loads=loads, changes=changes)

    @property
    def load_slack(self) -> Floats:
        return LOAD_TOLERANCE * np.maximum(self.loads, 1.0)


def balance_of(arrays: ModelArrays, releases: Floats, lost: Floats | None = None) -> Balance:
    """Follow the stock of every echelon through the periods. Without `lost`, just what must be is lost."""
    given = () if lost is None else (lost,)
    # No less than the total by which the grid's precision is chosen: what is rounded there is never exact here.
    decimals, exact = precision = arrays.precision(
        releases, *given, total=arrays.volume + max(releases.sum(axis=1).tolist())
    )
    scale, no_loads = precision.scale, np.zeros(arrays.resource_capacity.shape)
    if exact and arrays.is_flow:
        count, state = precision.counts, precision.quantities
        counted = arrays._replace(
            demand=count(arrays.demand), receipts=count(arrays.receipts), initial=count(arrays.initial)
        )
        counts, losses = count(releases) + 0.0, np.zeros(arrays.demand.shape) if lost is None else count(lost) + 0.0
        if lost is None and np.count_nonzero(arrays.may_lose):
            losses = _unserved(counted._replace(least_stock=count(arrays.least_stock)), counts, 0.0)
        stock = raw_stock(counted, counts, losses)
        owed, slack = state(owed_of(counted, stock, losses)), 0.5 / scale
        return Balance(state(counts), state(losses), state(stock), no_loads, owed, decimals, slack, slack)

    slack = _RAW_TOLERANCE if exact else max(_RAW_TOLERANCE, 2 / scale)
    # What another solver leaves in place of 0 is no order, and pays no setup.
    releases = np.where(releases < _RAW_TOLERANCE / 20, 0.0, np.rint(releases * scale) / scale if exact else releases)
    stock_slack = slack if arrays.is_flow else max(slack, STOCK_TOLERANCE, 1e-14 * _largest_flow(arrays, releases))
    lost = _unserved(arrays, releases, stock_slack) if lost is None else lost
    stock = raw_stock(arrays, releases, lost)
    if arrays.is_flow:
        # Rounded up, as on the grid, so that both find the same side of a price break.
        stated = np.ceil(stock * scale - 0.05) / scale
    else:
        stated, decimals = _stated(stock, _largest_flow(arrays, releases)), _STATED_DECIMALS
    stated = np.where(np.abs(stock) <= stock_slack, 0.0, stated)
    owed = owed_of(arrays, stated, lost, stock_slack)
    return Balance(releases, lost, stated, _loads(arrays, releases, no_loads), owed, decimals, slack, stock_slack)


def owed_of(arrays: ModelArrays, stock: Floats, lost: Floats, slack: float = 0.0) -> Floats:
    """The demand that waits at a net `stock`. It is served at once, but for what other echelons are yet to take."""
    owed = np.maximum(-stock, 0.0)
    if arrays.inputs.route.size and owed.any():
        rows = np.unique(arrays.inputs.echelon)
        due = (arrays.demand - lost)[rows].cumsum(axis=1)
        waiting = due - np.minimum.accumulate((stock[rows] + due)[:, ::-1], axis=1)[:, ::-1]
        owed[rows] = np.where(waiting > owed[rows] + slack, _stated(waiting, float(due.max())), owed[rows])
    return owed


def below_target(arrays: ModelArrays, balance: Balance, rows: int | slice = slice(None)) -> Floats:
    """How far the net stock lies below the safety stock, where there is one."""
    below = arrays.target_stock[rows] - balance.stock[rows]
    return np.where((below > balance.stock_slack) & (arrays.target_stock[rows] > 0), below.round(balance.decimals), 0.0)


def arrivals_of(arrays: ModelArrays, releases: Floats) -> Floats:
    """Echelons × periods: what the `releases` of all its routes bring to each echelon."""
    echelons, periods = arrays.demand.shape
    arrivals = np.zeros((echelons, periods))
    for row, (echelon, lead_time) in enumerate(zip(arrays.target.tolist(), arrays.lead_time, strict=True)):
        arrivals[echelon, lead_time:] += releases[row, : periods - lead_time]
    return arrivals


def drawn_by(arrays: ModelArrays, releases: Floats) -> Floats:
    """Echelons × periods: what `releases` take out of each echelon's stock, to ship it or to make something of it."""
    drawn, (route, echelon, ratio) = np.zeros(arrays.demand.shape), arrays.inputs
    if route.size:
        np.add.at(drawn, echelon, ratio[:, None] * releases[route])
    return drawn


def raw_stock(arrays: ModelArrays, releases: Floats, lost: Floats | float = 0.0) -> Floats:
    """The stock in plain float arithmetic, with nothing rounded."""
    change = arrays.receipts - arrays.demand + lost + arrivals_of(arrays, releases)
    if arrays.inputs.route.size:
        change -= drawn_by(arrays, releases)
    change[:, 0] += arrays.initial
    return change.cumsum(axis=1)


def _unserved(arrays: ModelArrays, releases: Floats, slack: float) -> Floats:
    """The least sales to lose, as late as can be, for each echelon to keep its least stock."""
    lost, rows = np.zeros(arrays.demand.shape), arrays.may_lose
    if rows.any():
        # Where shortages are allowed, safety stock is there to be used.
        short = (arrays.least_stock * (not arrays.allow_shortages) - raw_stock(arrays, releases))[rows]
        short, demand = np.where(short > slack, short, 0.0), arrays.demand[rows]
        # What a period's own demand cannot make up for must have been lost before.
        wanted = demand.cumsum(axis=1)
        by_then = np.maximum.accumulate((short - wanted)[:, ::-1], axis=1)[:, ::-1] + wanted
        so_far = np.maximum.accumulate(np.clip(by_then, 0.0, wanted), axis=1)
        lost[rows] = _stated(np.minimum(np.diff(so_far, axis=1, prepend=0.0), demand), float(wanted.max()))
    return lost


def _loads(arrays: ModelArrays, releases: Floats, loads: Floats) -> Floats:
    """Adds to the `loads` that are given."""
    route, resource, setup, unit = arrays.uses
    np.add.at(loads, resource, setup * (releases[route] > 0) + unit * releases[route])
    return np.where(loads < 1e-3, loads, _stated(loads, float(loads.max(initial=0.0))))


def _largest_flow(arrays: ModelArrays, releases: Floats) -> float:
    return float((drawn_by(arrays, releases) + arrays.demand).sum(axis=1).max() + np.abs(arrays.initial).max())


def _stated(values: Floats, largest: float) -> Floats:
    """`values` without the noise that sums up to `largest` leave."""
    return values.round(min(_STATED_DECIMALS, 13 - int(np.log10(max(largest, 1.0))))) + 0.0
