"""Resources that are changed over from one family to another, and the order of changes that a plan holds.

A plan has a row for each family of each machine, after those of the real routes: its *place* among the changes of each
period, or 0 if it is not changed to. Each such row is a route into an echelon of its own, which has no demand and no
cost. So whatever copies, joins or takes apart plans carries their order along.
"""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints

NO_FAMILY = -1
"""The family of a machine that is not set up."""


class Order(NamedTuple):
    """A machine's changes, one after another; and the family that each period `begins` with, and the end."""

    period: Ints
    before: Ints
    after: Ints
    begins: Ints


class Machine(NamedTuple):
    """One resource with changeovers.

    Attributes
    ----------
    rows
        The plan's row for each family.
    time, cost
        From × to. The last row is from `NO_FAMILY`.
    route, family
        An entry for each route that uses it.
    is_short_cut
        The families that must be released before the next change.
    runs
        Families × periods: where one is released whatever the plan.
    """

    resource: int
    rows: Ints
    time: Floats
    cost: Floats
    carry_over: bool
    initial: int
    route: Ints
    family: Ints
    is_short_cut: Bools
    runs: Bools

    @property
    def is_by_pairs(self) -> bool:
        """Whether it matters which family a change is from."""
        differs = (self.time != self.time[NO_FAMILY]) | (self.cost != self.cost[NO_FAMILY])
        return bool((differs & (np.eye(*differs.shape) == 0)).any())

    def least(self, table: Floats) -> Floats:
        """For each family, the least that any change to it takes or costs."""
        return least_into(table) if self.initial != NO_FAMILY else np.minimum(least_into(table), table[NO_FAMILY])

    def running(self, plan: Floats) -> Bools:
        """Families × periods: where any member is released."""
        found = self.runs.copy()
        member, period = np.nonzero(plan[self.route] > 0)
        found[self.family[member], period] = True
        return found

    def order(self, plan: Floats) -> Order:
        places = plan[self.rows]
        after, period = np.nonzero(places > 0)
        ranks = np.lexsort((places[after, period], period))
        period, states = period[ranks], np.append(self.initial, after[ranks])
        begins = states[np.searchsorted(period, np.arange(plan.shape[1] + 1))]
        if self.carry_over:
            return Order(period, states[:-1], states[1:], begins)
        before = np.where(np.diff(period, prepend=-1) == 0, states[:-1], NO_FAMILY)
        return Order(period, before, states[1:], np.full(len(begins), NO_FAMILY))

    def times(self, plan: Floats) -> Floats:
        """What the changes take in each period."""
        period, before, after, _ = self.order(plan)
        return np.bincount(period, self.time[before, after], plan.shape[1]).astype(float)

    def price(self, plan: Floats) -> float:
        """What the changes cost, or infinity if they break a rule."""
        (period, before, after, begins), running = self.order(plan), self.running(plan)
        is_ready = (plan[self.rows] > 0) | (begins[:-1] == np.arange(len(self.rows))[:, None])
        so_far, left = np.pad(running.cumsum(axis=1), ((0, 0), (1, 0))), after[:-1]
        is_unused = self.is_short_cut[left] & (so_far[left, period[1:] + 1] == so_far[left, period[:-1]])
        is_wrong = (before == after).any() or (running & ~is_ready).any() or is_unused.any()
        return np.inf if is_wrong else float(self.cost[before, after].sum())


def places_of(period: Ints, after: Ints, shape: tuple[int, int]) -> Floats:
    """Families × periods, from changes in their order."""
    places = np.zeros(shape)
    places[after, period] = 1 + np.arange(len(period)) - np.searchsorted(period, period)
    return places


def least_into(table: Floats) -> Floats:
    """For each family, the least that a change from another takes or costs."""
    others = np.where(np.eye(table.shape[1]) > 0, np.inf, table[:-1]).min(axis=0)
    return np.asarray(np.where(others < np.inf, others, table[NO_FAMILY]))
