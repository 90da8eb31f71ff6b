"""The difference between two plans, as the actions that lead from one to the other."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats, Ints
from lotsizing._errors import InputError
from lotsizing._wording import money
from lotsizing.ledger import check_plan, table_text, tidy
from lotsizing.model import label_text
from lotsizing.planning._plan import Plan

_NONE = -1
_SAME = 2e-6
"""Releases have at most six decimals that count."""
_MOST_SHOWN = 60


@dataclass(frozen=True, eq=False, repr=False)
class PlanChanges:
    """What to do differently, and what that costs.

    Attributes
    ----------
    actions
        A row for each order that differs, the most urgent first: its echelon (``ECHELON/NAME`` for an alternative);
        the action, which is "new", "cancelled", "earlier", "later", "more" or "less"; its old_period and old_quantity;
        its new period and quantity; and the extra_cost of the release itself.
    old_cost, cost
        All costs of each plan, over the periods that both have.
    added_cost
        The costs of the periods that only the new plan has.
    """

    actions: pd.DataFrame
    old_cost: float
    cost: float
    added_cost: float

    @property
    def cost_change(self) -> float:
        """What the new plan costs more over the periods that both have."""
        return round(self.cost - self.old_cost, 9) + 0.0

    @property
    def _verdict(self) -> str:
        change = f"{'rises' if self.cost_change > 0 else 'falls'} by {money(abs(self.cost_change))} to"
        added = f" The added periods cost {money(self.added_cost)}." if self.added_cost else ""
        shared = "Over the periods that both plans have, the cost"
        return f"{shared} {change if self.cost_change else 'stays at'} {money(self.cost)}.{added}"

    def __repr__(self) -> str:
        count = len(self.actions)
        more = f"\nand {count - _MOST_SHOWN:,} more, in actions" if count > _MOST_SHOWN else ""
        listed = table_text(self.actions.head(_MOST_SHOWN)) + more if count else "No order changes."
        return f"{listed}\n\n{self._verdict}"


def changes(old: Plan, new: Plan) -> PlanChanges:
    """List the orders to add, cancel, move or resize to get from the `old` plan to the `new` one.

    Periods and echelons are matched by name, so the new plan may be that of `roll_forward`, or of a changed model. The
    old plan's other periods are left out. An order has moved where one is gone and another has come with no order of
    that echelon between them.
    """
    check_plan(old)
    check_plan(new)
    positions = {label_text(label): position for position, label in enumerate(old.chain._labels)}
    matches = np.array([positions.get(label_text(label), _NONE) for label in new.chain._labels])
    shared = matches != _NONE
    if not shared.any():
        raise InputError("the two plans have no period in common; label their periods alike")
    names = new._tables.route_names.union(old._tables.route_names, sort=False)
    (before, paid), (after, pays) = _orders(old, names, matches), _orders(new, names, np.arange(len(matches)))

    differs = np.abs(after - before) > _SAME * (before * after > 0)
    pairs = [
        (route, was, now)
        for route in np.flatnonzero(differs.any(axis=1)).tolist()
        for was, now in _paired(before[route], after[route])
        if was != now or differs[route, now]
    ]
    route, was, now = np.array(pairs, dtype=int).reshape(-1, 3).T
    order = np.argsort(
        np.where((was == _NONE) | (now == _NONE), np.maximum(was, now), np.minimum(was, now)), kind="stable"
    )
    route, was, now = route[order], was[order], now[order]
    cases = [was == _NONE, now == _NONE, now < was, now > was, after[route, now] > before[route, was]]
    columns = {
        "echelon": names[route],
        "action": np.select(cases, ["new", "cancelled", "earlier", "later", "more"], "less"),
        "old_period": _labels(new.chain.index, was),
        "old_quantity": before[route, was],
        "period": _labels(new.chain.index, now),
        "quantity": after[route, now],
        "extra_cost": tidy((pays[route, now] - paid[route, was]).round(9)),
    }
    costs = [_by_period(old)[matches[shared]].sum(), _by_period(new)[shared].sum(), _by_period(new)[~shared].sum()]
    return PlanChanges(pd.DataFrame(columns), *tidy(np.array(costs)).tolist())


def count_moved(before: Floats, after: Floats) -> int:
    """How many orders are new, cancelled or in another period, between two plans' releases for the same periods."""
    routes = np.flatnonzero(((before > 0) != (after > 0)).any(axis=1))
    return sum(was != now for route in routes for was, now in _paired(before[route], after[route]))


def _orders(plan: Plan, names: pd.Index, periods: Ints) -> Floats:
    """The releases and their costs, as `names` × `periods` and one period more. What the plan lacks is 0."""
    padded = np.pad([plan._releases, plan._tables.prices.releases], ((0, 0), (0, 1), (0, 1)))
    return padded[:, plan._tables.route_names.get_indexer(names)][:, :, np.append(periods, _NONE)]


def _paired(before: Floats, after: Floats) -> Iterator[tuple[int, int]]:
    """The old and the new period of each order. As many as can be have moved, and by as little as can be."""
    periods = np.flatnonzero(before + after)
    at, sides = periods.tolist(), (np.sign(after) - np.sign(before))[periods].tolist()
    # best[k]: the moves among the first k periods, and less their length.
    best = [(0, 0), (0, 0)]
    for k in range(1, len(at)):
        moves, nearness = best[k - 1]
        is_move = sides[k] * sides[k - 1] < 0
        best.append(max(best[k], (moves + 1, nearness - at[k] + at[k - 1])) if is_move else best[k])
    k = len(at)
    while k:
        if best[k] != best[k - 1]:
            yield (at[k - 2], at[k - 1]) if sides[k - 1] > 0 else (at[k - 1], at[k - 2])
            k -= 2
        else:
            k -= 1
            yield at[k] if sides[k] <= 0 else _NONE, at[k] if sides[k] >= 0 else _NONE


def _labels(index: pd.Index, positions: Ints) -> pd.Index:
    """With a missing value for none, which must not turn whole numbers into fractions."""
    labels = index.astype("Int64") if index.dtype.kind == "i" else index
    return labels[positions].where(positions != _NONE)


def _by_period(plan: Plan) -> Floats:
    return np.asarray(np.sum([costs.sum(axis=0) for costs in plan._tables.prices], axis=0))
