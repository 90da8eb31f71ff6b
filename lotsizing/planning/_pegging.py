"""Which demand each release serves, first in, first out.

At each echelon, supplies queue in order of arrival and uses in order of time, and the two queues are laid side by
side. What a customer takes is a use that is already split by what it serves, so the customers are pegged first.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats, Ints
from lotsizing._errors import InputError
from lotsizing.counting import EXACT_DECIMALS, MAX_COUNT
from lotsizing.ledger import check_plan
from lotsizing.planning._netting import grouped
from lotsizing.planning._plan import Plan

_SOURCES = _INITIAL, _RECEIPT, _RELEASE, _UNMET, _LOST = range(5)
_SOURCE_NAMES = ("initial stock", "receipt", "release", "unmet", "lost")
_USES = _OWED, _DEMAND, _ORDER, _FINAL, _SURPLUS = range(5)
_USE_NAMES = ("initial backlog", "demand", "release", "final stock", "surplus")
_MOST_ROWS = 20_000_000
_FINEST_DECIMALS = 9


class _Pegs(NamedTuple):
    """Parts of supplies and what they serve. Each of the two is one number, for its route, kind and period."""

    supply: Ints
    served: Ints
    quantity: Floats


def pegging(plan: Plan, *, direct: bool = False) -> pd.DataFrame:
    """Trace every release, receipt and initial stock to the demand that it serves in the end, through the bill.

    Within a period, receipts are used before arrivals, and an echelon's own demand is served before its customers.

    Parameters
    ----------
    direct
        Go one step only: what a customer takes then serves a "release", with that one's echelon and period.

    Returns
    -------
    pandas.DataFrame
        A row for each part of a supply: its echelon (``ECHELON/NAME`` for an alternative), source ("release",
        "receipt", "initial stock", "lost" for lost sales, or "unmet" for a final backlog) and period; the quantity,
        in that echelon's units; and what it serves ("demand", "initial backlog" for a negative initial stock, "final
        stock" for the least stock at the end, or "surplus"), with served_echelon and served_period. A release's parts
        add up to the release.
    """
    check_plan(plan)
    queues, rows = _Queues(plan, direct), 0
    for echelon in np.argsort(-plan._arrays.level, kind="stable").tolist():
        rows += queues.peg(echelon)
        if rows > _MOST_ROWS:
            raise InputError(
                f"tracing every supply to its end takes more than {_MOST_ROWS:,} rows; peg one step at a time with "
                "direct=True, or --direct"
            )
    supply, served, quantity = map(np.concatenate, zip(*queues.pegs, strict=True))
    (route, source, period), (target, use, when) = (np.unravel_index(each, queues.shape) for each in (supply, served))
    names, index = plan._tables.route_names, plan.chain.index
    return pd.DataFrame(
        {
            "echelon": names[route],
            "source": pd.Index(_SOURCE_NAMES)[source],
            "period": index[period],
            "quantity": quantity,
            "serves": pd.Index(_USE_NAMES)[use],
            "served_echelon": names[target],
            "served_period": index[when],
        }
    )


class _Queues:
    """The pegs of each echelon, and those of each route's releases in the order of their use."""

    def __init__(self, plan: Plan, direct: bool) -> None:
        self._arrays, self._balance, self._direct = plan._arrays, plan._balance, direct
        arrays, (routes, self._periods), echelons = plan._arrays, plan._releases.shape, len(plan._stock)
        self.shape = routes, len(_SOURCES), self._periods
        self.pegs = [_Pegs(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0))] * echelons
        self._released = self.pegs[:1] * routes
        self._ways, self._takers = grouped(arrays.target, echelons), grouped(arrays.inputs.echelon, echelons)
        self._is_exact = arrays.is_flow and plan._balance.decimals <= EXACT_DECIMALS

    def peg(self, echelon: int) -> int:
        """Peg an echelon whose customers are pegged, and say how many rows that takes."""
        (supply, supplied), (served, used) = self._supplies(echelon), self._uses(echelon)
        finest = np.floor(np.log10(MAX_COUNT / max(supplied.sum(), 1.0)))
        scale = 10.0 ** min(self._balance.decimals, _FINEST_DECIMALS, finest)
        slack = 0.0 if self._is_exact else 2 * self._balance.stock_slack * scale
        parts, uses, counts = _matched(np.rint(supplied * scale).cumsum(), np.rint(used * scale).cumsum(), slack)
        pegs = _Pegs(supply[parts], served[uses], counts)
        for route in self._ways[echelon].tolist():
            own = pegs.supply // self._periods == route * len(_SOURCES) + _RELEASE
            self._released[route] = _Pegs(pegs.supply[own], pegs.served[own], counts[own] / scale)
        if (lost := self._balance.lost[echelon]).any():
            unserved = _Pegs(self._keys(echelon, _LOST), self._keys(echelon, _DEMAND), np.rint(lost * scale))
            pegs = _Pegs(*(np.append(each, more[lost > 0]) for each, more in zip(pegs, unserved, strict=True)))
        pegs = _merged(pegs)
        self.pegs[echelon] = pegs._replace(quantity=pegs.quantity / scale)
        return len(pegs.supply)

    def _keys(self, route: int, kind: int) -> Ints:
        return np.asarray((route * len(_SOURCES) + kind) * self._periods + np.arange(self._periods))

    def _supplies(self, echelon: int) -> tuple[Ints, Floats]:
        arrays, (releases, _, stock, *_) = self._arrays, self._balance
        kinds = [
            (self._keys(echelon, _INITIAL)[:1], 0, [max(arrays.initial[echelon], 0.0)]),
            (self._keys(echelon, _RECEIPT), 0, arrays.receipts[echelon]),
            *((self._keys(way, _RELEASE), arrays.lead_time[way], releases[way]) for way in self._ways[echelon]),
            (self._keys(echelon, _UNMET)[-1:], 0, [max(-stock[echelon, -1], 0.0)]),
        ]
        keys, delays, quantities = zip(*kinds, strict=True)
        arrival = np.concatenate([each % self._periods + delay for each, delay in zip(keys, delays, strict=True)])
        order = np.argsort(arrival, kind="stable")
        return np.concatenate(keys)[order], np.concatenate(quantities)[order]

    def _uses(self, echelon: int) -> tuple[Ints, Floats]:
        arrays, left = self._arrays, self._balance.held[echelon, -1]
        kept = min(arrays.target_stock[echelon, -1], left)

        def own(kind: int, periods: slice, quantities: Floats | list[float]) -> _Pegs:
            keys = self._keys(echelon, kind)[periods]
            return _Pegs(keys % self._periods, keys, np.asarray(quantities))

        taken = [self._taken(link) for link in self._takers[echelon].tolist()]
        due = [
            own(_OWED, slice(1), [max(-arrays.initial[echelon], 0.0)]),
            own(_DEMAND, slice(None), arrays.demand[echelon] - self._balance.lost[echelon]),
        ]
        kinds = [
            *([self._when_served(echelon, due)] if taken and self._balance.owed[echelon].any() else due),
            # Where paths of the bill meet, their number would otherwise multiply from level to level.
            *([_merged(_Pegs(*map(np.concatenate, zip(*taken, strict=True))))] if len(taken) > 1 else taken),
            own(_FINAL, slice(-1, None), [kept]),
            own(_SURPLUS, slice(-1, None), [left - kept]),
        ]
        periods, served, quantities = map(np.concatenate, zip(*kinds, strict=True))
        order = np.argsort(periods, kind="stable")
        return served[order], quantities[order]

    def _when_served(self, echelon: int, due: list[_Pegs]) -> _Pegs:
        """Demand that waits while others take from its echelon queues in the period in which it is served."""
        _, keys, quantities = map(np.concatenate, zip(*due, strict=True))
        so_far = quantities.cumsum()
        served = np.maximum.accumulate(np.append(so_far[1:] - self._balance.owed[echelon], so_far[-1]).clip(0))
        periods, uses, parts = _matched(served.round(_FINEST_DECIMALS), so_far.round(_FINEST_DECIMALS), 0.0)
        return _Pegs(periods, keys[uses], parts)

    def _taken(self, link: int) -> _Pegs:
        """What one input of a route takes, with the period in place of a supply."""
        route, ratio = self._arrays.inputs.route[link], self._arrays.inputs.ratio[link]
        if self._direct:
            return _Pegs(np.arange(self._periods), self._keys(route, _ORDER), ratio * self._balance.releases[route])
        supply, served, quantity = self._released[route]
        return _Pegs(supply % self._periods, served, ratio * quantity)


def _matched(supplied: Floats, used: Floats, slack: float) -> tuple[Ints, Ints, Floats]:
    """The supply, use and length of each stretch of two queues, given as running counts, over which neither changes."""
    if slack:
        # Stock is met only to within this, and a use that ends so near a supply's end leaves no sliver.
        nearest = supplied[np.searchsorted(supplied[:-1], used - slack)]
        used = np.where(np.abs(nearest - used) <= slack, nearest, used)
    edges = np.unique(np.concatenate([[0.0], supplied, np.minimum(used, supplied[-1])]))
    return np.searchsorted(supplied, edges[1:]), np.searchsorted(used[:-1], edges[1:]), np.diff(edges)


def _merged(pegs: _Pegs) -> _Pegs:
    """One part for each supply and what it serves, where the first of them stood."""
    supplies, served = pd.factorize(pegs.supply)[0], pegs.served
    groups = pd.factorize(supplies * (served.max(initial=0) + 1) + served)[0]
    first = np.unique(groups, return_index=True)[1]
    return _Pegs(pegs.supply[first], served[first], np.bincount(groups, pegs.quantity).astype(float))
