"""One part and its solver: the grid engine for a line, and else the network's."""

import math
from functools import partial
from typing import NamedTuple

from lotsizing._arrays import Floats, Ints
from lotsizing.model import Model, ModelArrays, arrays_of
from lotsizing.planning._on_grid import solve_on_grid
from lotsizing.solver import (
    SMALL,
    Budget,
    Curves,
    Part,
    Solution,
    as_short_as,
    cost_of,
    part_of,
    prices_of,
    relative_gap,
    solve_network,
)
from lotsizing.translate import Line, Lines, Translated

_TURN_SECONDS = 5.0


def takes_turns(chain: Model, method: str) -> bool:
    """Whether a chain that fits the grid may go to the network's search too.

    The engine's bound is weak where a second source is nearly as cheap as the chain, and that search's is not.
    """
    last = chain.echelons[-1]
    if method != "auto" or not (last.alternatives or last.lost_sales is not None):
        return False
    return (len(chain.echelons) + 1) * len(chain._labels) > SMALL


class Job(NamedTuple):
    """All that it takes to solve one part, here or in another process."""

    part: Part
    curves: Curves
    line: Line | None
    start: Floats | None

    def solve(self, method: str, budget: Budget, cores: int) -> Solution:
        found = self._solve(method, budget, cores)
        if self.start is None or (self.curves and found.plan is not None):
            return found
        cost = cost_of(self.part.problem, self.start)
        return (
            found._replace(plan=self.start, cost=cost, bound=min(found.bound, cost))
            if cost < found.cost * (1 - 1e-9)
            else found
        )

    def _solve(self, method: str, budget: Budget, cores: int) -> Solution:
        problem, line = self.part.problem, self.line
        if line is None:
            return solve_network(problem, self.curves, method, budget, cores, self.start)
        if not takes_turns(line.chain, method):
            return self._on_grid(line, method, budget)
        limited = (problem.routes.costs.setup > 0) & (problem.routes.upper > 0) & (problem.routes.upper < math.inf)
        if problem.is_plain and not (self.curves or limited.any()):
            return solve_network(problem, self.curves, method, budget, cores, self.start)
        return self._in_turns(line, budget, cores)

    def _on_grid(self, line: Line, method: str, budget: Budget) -> Solution:
        problem = self.part.problem
        with budget.interruptible():
            ledger, bound, used, _ = solve_on_grid(line.chain, arrays_of(line.chain), method, budget)
            if ledger is None:
                return Solution(None, math.inf, max(bound, 0.0), problem.resources.base, used)
            prices = prices_of(problem, budget) if self.part.resources.size else problem.resources.base
            return Solution(
                line.plan(ledger._releases, ledger._balance.lost), ledger.total_cost, max(bound, 0.0), prices, used
            )
        return Solution(None, math.inf, 0.0, problem.resources.base, method)

    def _in_turns(self, line: Line, budget: Budget, cores: int) -> Solution:
        """The grid for a while, then the network's search, and the grid again for the rest of the time."""
        on_grid = partial(self._on_grid, line, "auto")
        as_network = partial(solve_network, self.part.problem, self.curves, "auto", cores=cores, start=self.start)
        best = Solution(None, math.inf, 0.0, self.part.problem.resources.base, "engine")
        turn = min(_TURN_SECONDS, budget.remaining / 2)
        for solve, seconds in ((on_grid, turn), (as_network, turn), (on_grid, math.inf)):
            best = best.with_best_of(solve(budget.part(seconds, callback=budget.relay(best.cost, best.bound))))
            if budget.remaining <= 0 or relative_gap(best.cost, best.bound) <= budget.gap:
                break
        return best

    def solve_elsewhere(self, method: str, seconds: float, gap: float) -> tuple[Solution, float]:
        """The solution within so many `seconds` on one core, and how many it took."""
        budget = Budget(seconds, gap)
        return self.solve(method, budget, 1), budget.elapsed


class Jobs:
    """A model's parts, the smallest first. Each job is made when it is asked for, as there may be many thousand."""

    def __init__(
        self, model: Model, arrays: ModelArrays, whole: Translated, groups: list[Ints], start: Floats | None
    ) -> None:
        self.whole, self.groups, self.start = whole, sorted(groups, key=len), start
        self._lines = Lines(model, arrays, whole)

    def __len__(self) -> int:
        return len(self.groups)

    def __getitem__(self, number: int) -> Job:
        part = part_of(self.whole.problem, self.groups[number])
        if (start := self.start) is not None:
            part = part._replace(problem=as_short_as(part.problem, start := start[part.routes]))
        line = self._lines.of(part)
        return Job(part, self.whole.curves_of(part), line if isinstance(line, Line) else None, start)
