"""The engine, joined by the MILP on a second core when it is slow.

The engine's cells are ranges of cumulative flow. They do badly where a plan fails by a few units at any level of it,
as with a stock limit just under a minimum lot, and there the MILP does well. Each one's plan and bound is true alone,
so the better plan and the better bound may come from either.
"""

import math
from concurrent.futures import Future
from contextlib import suppress

from lotsizing.grid import Grid
from lotsizing.solver._engine import solve_by_engine
from lotsizing.solver._flow import priced
from lotsizing.solver._kernels import compiler
from lotsizing.solver._milp import solve_by_milp
from lotsizing.solver._task import Budget, Outcome, Progress, relative_gap
from lotsizing.solver._threads import Threads

HEAD_START = 3.0
"""Seconds. The engine proves nearly every model in less, and then nothing else has run."""
_UNCOMPILED_HEAD_START = 0.5
_MOST_NODES = 600
"""A larger grid's MILP might not keep to the memory budget."""


class Race:
    """A solution method that remembers its `winner`: the MILP if that ended the search, and else the engine."""

    def __init__(self) -> None:
        self.winner = "engine"

    def __call__(self, grid: Grid, budget: Budget) -> Outcome:
        if grid.supply.size > _MOST_NODES:
            return solve_by_engine(grid, budget)
        with Threads(or_here=False) as pool:
            rival = _Rival(grid, budget, pool)
            try:
                own = solve_by_engine(grid, budget.part(callback=rival.watch))
            finally:
                rival.budget.time_limit = 0.0
        if rival.future is None:
            return own
        self.winner = "milp" if rival.won else "engine"
        other = rival.future.result()
        cost, flows = min(((priced(grid, side.flows), side.flows) for side in (own, other)), key=lambda pair: pair[0])
        # A bound above a known flow's cost is HiGHS's tolerances at work, and proves nothing.
        sound = relative_gap(other.bound, cost) <= budget.gap
        return Outcome(flows, max(own.bound, min(other.bound, cost)) if sound else own.bound)


class _Rival:
    """The MILP's side of one race, which the engine's progress reports start and consult."""

    def __init__(self, grid: Grid, shared: Budget, pool: Threads) -> None:
        self._grid, self._shared, self._pool = grid, shared, pool
        self._started = shared.elapsed
        self._latest = Progress(math.inf, -math.inf, 0.0)
        self.budget = shared.part(callback=self._note)
        self.future: Future[Outcome] | None = None
        self.won = False

    def watch(self, engine: Progress) -> bool:
        """Pass on the better of both sides' progress, and say whether the engine should stop."""
        head_start = _UNCOMPILED_HEAD_START if compiler.waiting else HEAD_START
        if self.future is None and engine.seconds - self._started > head_start:
            with suppress(RuntimeError):  # No thread can be started.
                self.future = self._pool.submit(self._solve)
        cost = min(engine.cost, self._latest.cost)
        bound = max(engine.lower_bound, self._latest.lower_bound if self._latest.lower_bound <= cost else -math.inf)
        self._shared.report(cost, bound)
        self.won = relative_gap(cost, bound) <= self._shared.gap < engine.gap
        return self.won or self._shared.remaining <= 0

    def _solve(self) -> Outcome:
        flows, bound = solve_by_milp(self._grid, self.budget)
        self.budget.report(priced(self._grid, flows), bound)
        return Outcome(flows, bound)

    def _note(self, progress: Progress) -> None:
        self._latest = progress
