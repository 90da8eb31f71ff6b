"""A plan that is nearly as cheap as the best, and leaves as many orders as it can in the periods of an earlier one."""

import math

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._curves import Curves
from lotsizing.solver._network._leeway import guide_of
from lotsizing.solver._network._problem import Problem, cost_of
from lotsizing.solver._network._solve import first_plans, solve_network
from lotsizing.solver._task import Budget

_ROUNDS = 5
_FIRST_CHARGE, _FACTOR = 4.0, 4.0
"""The first charge for a change, in all that may be given up for each change of the best plan; and its first step."""


def calmed(
    problem: Problem, curves: Curves, best: Floats, old: Floats, keep: float, budget: Budget, cores: int
) -> list[Floats]:
    """Plans that are no shorter than the `best`, the calmest first. `old` is NaN where the earlier plan says nothing.

    Each round charges every new order, and takes as much off the setup of every old one. The charge rises after a plan
    that gives up no more than the share to `keep`, and falls after any other.
    """
    problem, is_known, was_open = guide_of(problem, best), ~np.isnan(old), old > 0
    # A changeover is no order.
    is_known[len(old) - problem.families :] = False

    def changes(plan: Floats) -> int:
        return int(np.count_nonzero(((plan > 0) != was_open) & is_known))

    cost, found, calmest = cost_of(problem, best), [best], best
    charge, factor, last = _FIRST_CHARGE * keep * cost / max(changes(best), 1), _FACTOR, 0
    for left in range(_ROUNDS, 0, -1):
        if not changes(calmest) or budget.remaining <= 0 or not 0 < charge < math.inf:
            break
        charged = _charged(problem, np.where(was_open, -charge, charge) * is_known)
        mended = first_plans(charged, [np.arange(len(problem.stores.level))], budget, np.nan_to_num(old))[0]
        start = min([mended, *found], key=lambda plan: cost_of(charged, plan))
        share = budget.part(budget.remaining / left, gap=max(budget.gap, keep / 10), callback=budget.callback)
        plan = solve_network(charged, curves, "auto", share, cores, start).plan
        if plan is None:
            break
        found = sorted([*found, plan], key=changes)
        step = 1 if cost_of(problem, plan) <= (1 + keep) * cost else -1
        calmest = min(calmest, plan, key=changes) if step > 0 else calmest
        factor, last = factor ** (0.5 if step == -last else 1), step
        charge *= factor**step
    return found


def _charged(problem: Problem, charge: Floats) -> Problem:
    costs = problem.routes.costs
    charge = np.maximum(charge, -np.minimum.reduceat(costs.fixed, costs.first[:-1]).clip(0))
    return problem._replace(
        routes=problem.routes._replace(costs=costs._replace(fixed=costs.fixed + charge[owners(costs.first)]))
    )
