"""A network in, its best plan and a true bound out."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing._errors import InputError
from lotsizing.solver._kernels import compiler
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._curves import Chords, Curves
from lotsizing.solver._network._leeway import guide_of
from lotsizing.solver._network._needs import narrowed
from lotsizing.solver._network._parts import labels_of
from lotsizing.solver._network._plans import first_drafts
from lotsizing.solver._network._problem import Problem, costs_by_echelon
from lotsizing.solver._network._programs import linear_prices, prove
from lotsizing.solver._network._search import expect_first_plans, search
from lotsizing.solver._task import Budget, relative_gap

_FIRST_GAP = 0.02


class Solution(NamedTuple):
    """The best plan if one was found, its cost, and a lower bound. An infinite bound proves that there is no plan.

    Attributes
    ----------
    prices
        Resources × periods: what a unit of load is worth in the bound, or NaN.
    method
        What gave the bound.
    """

    plan: Floats | None
    cost: float
    bound: float
    prices: Floats
    method: str

    def with_best_of(self, other: "Solution") -> "Solution":
        """The cheaper plan and the higher bound of two solutions of one problem."""
        return min(other, self, key=lambda each: each.cost)._replace(bound=max(self.bound, other.bound))


def solve_network(
    problem: Problem, curves: Curves, method: str, budget: Budget, cores: int = 1, start: Floats | None = None
) -> Solution:
    """Solve `problem` from any `start`, which must fit if it has leeway. Ctrl-C ends it as the time limit does."""
    if method == "columns":
        raise InputError("method 'columns' needs a grid, and this model branches or shares a resource; use 'auto'")
    solve = partial(_solve, method=method, cores=cores)
    return _solve_with_chords(problem, curves, solve, budget, start) if curves else solve(problem, budget, start)


def has_plan(problem: Problem, budget: Budget) -> bool | None:
    """Whether a problem without costs has any plan. None if the time runs out first."""
    best = Best(problem, budget)
    if not best.done:
        prove(best)
    return True if best.plan is not None else False if best.bound == math.inf else None


def first_plans(
    problem: Problem, groups: list[Ints], budget: Budget, start: Floats | None
) -> tuple[Floats, list[float]]:
    """A sensible plan at once, and its cost for each group of echelons that shares nothing: infinite if it fails."""
    plan, costs, group = np.zeros(problem.routes.upper.shape), np.full(len(groups), math.inf), labels_of(groups)
    expect_first_plans(best := _best_of(problem, budget, start))
    drafts = [] if problem.stores.leeway else compiler.or_without(lambda: list(first_drafts(best)))
    for draft in drafts if start is None else [start, *drafts]:
        own = np.bincount(group, costs_by_echelon(problem, draft))
        plan, costs = np.where((own < costs)[group[problem.routes.target], None], draft, plan), np.minimum(own, costs)
    return plan, costs.tolist()


def prices_of(problem: Problem, budget: Budget) -> Floats:
    """The prices of a `Solution`, for a problem that was solved in another way."""
    return linear_prices(Best(problem, budget), budget)


def _solve(problem: Problem, budget: Budget, start: Floats | None, *, method: str, cores: int) -> Solution:
    best = _best_of(problem, budget, start)
    with budget.interruptible():
        compiler.or_without(partial(search, best, method, cores, start))
    return Solution(best.plan, best.cost, min(best.bound, best.cost), best.prices, best.method)


def _best_of(problem: Problem, budget: Budget, start: Floats | None) -> Best:
    problem = narrowed(problem)
    if start is None:
        return Best(problem, budget)
    best = Best(problem, budget, guide_of(problem, start))
    best.hint = start if best.offer(start) == math.inf else None
    return best


def _solve_with_chords(
    problem: Problem, curves: Curves, solve: Callable[..., Solution], budget: Budget, start: Floats | None
) -> Solution:
    chords, gap = Chords(problem, curves), max(_FIRST_GAP, budget.gap / 2)
    best = Solution(None, math.inf, 0.0, problem.resources.base * math.nan, "engine")
    with budget.interruptible():
        while True:
            # A rough round leaves time for the next one, which knows the costs better.
            final = gap <= budget.gap / 2
            relay = budget.relay(best.cost, best.bound, relaxed=True)
            inner = budget.part(budget.remaining / (1 if final else 2), gap=gap, callback=relay)
            found = solve(chords.problem(), inner, start if best.plan is None else best.plan)
            missed = 0.0 if found.plan is None else chords.refine(found.plan)
            better = found._replace(cost=found.cost + missed) if found.cost + missed <= best.cost else best
            best = better._replace(bound=max(best.bound, found.bound))
            left = relative_gap(best.cost, best.bound)
            if left <= 0.9 * budget.gap or budget.remaining <= 0 or (final and not missed):
                break
            gap = max(min(_FIRST_GAP, left / 10) if missed else 0.0, budget.gap / 2)
    return best
