"""The parts' solutions joined, rounded, and checked against the model."""

import dataclasses
import math

import numpy as np

from lotsizing._arrays import Floats
from lotsizing._errors import InfeasibleError
from lotsizing.ledger import Ledger
from lotsizing.model import Model, ModelArrays
from lotsizing.planning._on_grid import Found
from lotsizing.planning._parts._cores import Cores
from lotsizing.planning._parts._jobs import Job, Jobs
from lotsizing.planning._parts._sharing import Sharing
from lotsizing.planning._priced import ledger_of
from lotsizing.planning._start import Start
from lotsizing.solver import Budget, Solution, groups, has_plan, least_short
from lotsizing.translate import Translated, costs_of, problem_of

_SECONDS_TO_FINISH = 3e-6
"""For each release: what is kept back from the search to round, check and price its plan."""


def solve_in_parts(
    model: Model, arrays: ModelArrays, method: str, budget: Budget, cores: Cores, start: Start | None
) -> Found:
    """Solve any model."""
    whole = problem_of(arrays, costs_of(model))
    rows = start and start.rows(arrays, whole)
    if not arrays.allow_shortages:
        return _solve_jobs(
            model, arrays, Jobs(model, arrays, whole, groups(whole.problem), rows), method, budget, cores
        )
    least = least_short(whole.problem, "milp" if method == "milp" else "auto", budget, cores.threads, rows)
    jobs = Jobs(model, arrays, whole._replace(problem=least.problem), least.groups, least.plan)
    found = _solve_jobs(model, arrays, jobs, method, budget, cores)
    assert found.plan
    cut, over, late, _, below = least.bounds.tolist()
    unavoidable = {"firm cut": cut, "over capacity": over, "late": late, "below safety": below}
    return found._replace(
        plan=dataclasses.replace(found.plan, _unavoidable=unavoidable), is_least_short=least.is_proved
    )


def _solve_jobs(model: Model, arrays: ModelArrays, jobs: Jobs, method: str, budget: Budget, cores: Cores) -> Found:
    seconds = budget.remaining - min(_SECONDS_TO_FINISH * jobs.whole.problem.size, budget.time_limit / 4)
    sharing = Sharing(jobs, method, budget.part(seconds, callback=budget.callback and budget.relay()), cores)
    with budget.interruptible():
        sharing.run()
    bound = math.fsum(solution.bound for _, solution in sharing.solved.values())
    solved = {number: each for number, each in sharing.solved.items() if each[1].plan is not None}
    plan = np.zeros(jobs.whole.problem.routes.upper.shape)
    if bound < math.inf and len(solved) < len(jobs):
        # There is always time for a first plan. It leaves out what a curve costs.
        plan, costs = sharing.first
        if any(cost == math.inf and number not in solved for number, cost in enumerate(costs)):
            return Found(None, math.inf if has_plan(jobs.whole.problem, budget.part(0.0)) is False else bound, method)
        solved = {
            number: each
            for number, each in solved.items()
            if each[0].curves or each[1].cost <= costs[number] * (1 + 1e-9)
        }
    if bound == math.inf:
        return Found(None, bound, method)
    ledger = _joined(model, arrays, jobs.whole, plan, list(solved.values()))
    # Rounded releases keep the limits only to within a tolerance, and so may cost a trifle less than any exact plan.
    return Found(ledger, min(bound, ledger.total_cost), solved[max(solved)][1].method if solved else "engine")


def _joined(
    model: Model, arrays: ModelArrays, whole: Translated, plan: Floats, solved: list[tuple[Job, Solution]]
) -> Ledger:
    prices = np.full(arrays.resource_capacity.shape, np.nan if plan.any() else 0.0)
    for job, solution in solved:
        plan[job.part.routes], prices[job.part.resources] = solution.plan, solution.prices
    try:
        ledger = ledger_of(model, arrays, whole, plan)
    except InfeasibleError as error:
        raise AssertionError(f"the solver's plan breaks a rule; please report this model. {error}") from None
    return dataclasses.replace(ledger, _resource_prices=np.maximum(prices, 0.0).round(9))
