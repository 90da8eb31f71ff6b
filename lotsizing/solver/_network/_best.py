"""What a search knows: its best plan, its best bound, and what its ways pass on to each other."""

import math
from collections.abc import Callable, Generator

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._network._needs import needs_of
from lotsizing.solver._network._problem import Problem, cost_of
from lotsizing.solver._task import Budget, relative_gap

Steps = Generator[float, None, None]
"""A way at work. At each pause it says how much work its next step takes, if that is much; or that it is `WAITING`."""
WAITING = math.inf
"""There is nothing to do until another way has found something."""
Rounding = Callable[["Best", np.random.Generator], Bools]
"""Gives another pattern of open periods each time, and counts the work towards a `Best`."""


class Best:
    """Keeps the cheapest feasible `plan` and its `cost`, which is infinite while there is none.

    Attributes
    ----------
    guide
        The problem that moves and windows work on. It stands in for one with leeway, which they cannot add up.
    bound
        No plan costs less. It is infinite once it is proved that there is none.
    own_bound, sure_bound
        The best that the way at work has found by itself, and the best that does not rest on HiGHS's word.
    prices
        Resources × periods: what a unit of load is worth in the bound, where that is known.
    openness
        Routes × periods: how far, from 0 to 1, the bound takes each setup to be paid. It may be empty.
    rounding
        Gives patterns near the bound.
    hint
        The latest releases that seemed good, but miss a limit or a lot rule.
    method
        "milp" if HiGHS gave the bound, and else "engine".
    work
        About the seconds spent, but counted in steps, so that a search that goes by it never depends on timing.
    """

    def __init__(self, problem: Problem, budget: Budget, guide: Problem | None = None) -> None:
        self.problem, self.guide, self.needs, self.budget = problem, guide or problem, needs_of(problem), budget
        self.plan: Floats | None = None
        self.cost, self.own_bound = math.inf, 0.0
        self.bound = self.sure_bound = 0.0 if self.needs.possible else math.inf
        self.prices = np.full(problem.resources.base.shape, np.nan)
        self.openness: Floats = np.zeros(0)
        self.rounding: Rounding | None = None
        self.hint: Floats | None = None
        self.method, self.work = "engine", 0.0

    @property
    def gap(self) -> float:
        return relative_gap(self.cost, self.bound)

    @property
    def proved(self) -> bool:
        """Whether the gap asked for is closed, with a little to spare for rounding the plan."""
        return self.gap <= 0.9 * self.budget.gap

    @property
    def done(self) -> bool:
        return self.proved or self.budget.remaining <= 0

    @property
    def cutoff(self) -> float:
        """Plans that cost this much or more need not be looked at."""
        return self.cost * (1 - 0.8 * self.budget.gap)

    def offer(self, plan: Floats) -> float:
        """Keep `plan` if it is feasible and the cheapest so far. Give its cost."""
        cost = cost_of(self.problem, plan)
        if cost < self.cost * (1 - 1e-12) or (cost <= self.cost < math.inf and self._wins_tie(plan)):
            self.plan, self.cost = plan.copy(), cost
            if self._refutes(self.bound):
                self.bound, self.method = self.sure_bound, "engine"
        return cost

    def raise_bound(self, bound: float, method: str = "engine") -> None:
        if method == "milp" and self._refutes(bound):
            return
        self.own_bound = max(self.own_bound, bound)
        self.sure_bound = self.sure_bound if method == "milp" else max(self.sure_bound, bound)
        if bound > self.bound:
            self.bound, self.method = bound, method

    def relaxed_to(self, bound: float, prices: Floats, openness: Floats, method: str = "engine") -> None:
        """Raise the bound, and keep what it says of resources and setups unless a better one has."""
        if bound >= self.bound or not self.openness.size:
            self.prices, self.openness = prices, openness
        self.raise_bound(bound, method)

    def learn(self, other: "Best", before: "Best") -> None:
        """Take over what another search has found since it was a copy of `before`."""
        start, own, theirs = before.plan, self.plan, other.plan
        if theirs is not None and theirs is not start:
            self.offer(theirs)
            # Both have improved on one plan, and their changes may fit together.
            if not (start is None or own is None or own is start or self.proved):
                self.offer(np.where(np.abs(own - start) > np.abs(theirs - start), own, theirs))
        if other.openness is not before.openness:
            self.prices, self.openness = other.prices, other.openness
        self.rounding = self.rounding if other.rounding is before.rounding else other.rounding
        self.hint = self.hint if other.hint is before.hint else other.hint
        self.raise_bound(other.sure_bound)
        self.raise_bound(other.bound, other.method)

    def report(self) -> None:
        self.budget.report(self.cost, self.bound)

    def _wins_tie(self, plan: Floats) -> bool:
        if self.guide is self.problem or self.plan is None:
            return False
        return cost_of(self.guide, plan) < cost_of(self.guide, self.plan) * (1 - 1e-12)

    def _refutes(self, bound: float) -> bool:
        return bound > self.cost * (1 + 1e-7)
