"""A network's program without whole numbers, plain or with cuts; and where HiGHS's own search goes on from there."""

from collections.abc import Generator
from contextlib import closing

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._highs import Highs
from lotsizing.solver._network._best import Best, Steps
from lotsizing.solver._network._needs import whole_lots
from lotsizing.solver._network._programs._formulation import Formulation
from lotsizing.solver._network._programs._whole import (
    RECOVERY_SECONDS,
    money_of,
    proved_reach,
    reach_around,
    solve_whole,
)
from lotsizing.solver._program import ABSENT
from lotsizing.solver._task import Budget

_INTERIOR = {"solver": "ipm", "run_crossover": "off"}
_TOLERANCE = 2e-7
"""The share of a linear program's value that is not taken for a bound."""
_TRIAL = 12
"""The pauses within which HiGHS's own cuts must get past ours. If they do, ours would only slow it."""


def solve_plainly(best: Best, _: np.random.Generator) -> Steps:
    """The plain linear program, by the simplex. It says who must wait, and from which source."""
    yield from _solve_linear(best, covers=False)


def solve_tightly(best: Best, _: np.random.Generator) -> Steps:
    """The linear program with cuts, by interior points. Then HiGHS's search, if need be with those that bind."""
    # Setups cost nothing where only shortages count, and then the cuts add little.
    is_step = (leeway := best.problem.stores.leeway) and leeway.price.any()
    covers = [] if is_step else (yield from _solve_linear(best, covers=True))
    bound = best.own_bound
    with closing(solve_whole(best, covers=False)) as steps:
        for pauses, upcoming in enumerate(steps):
            if covers and pauses >= _TRIAL and best.own_bound <= bound:
                break
            yield upcoming
        else:
            return
    yield from solve_whole(best, covers)


def _solve_linear(best: Best, *, covers: bool) -> Generator[float, None, list[Bools]]:
    """Its releases are a hint. Gives the cuts that bind."""
    routes, size = best.problem.routes, best.problem.size
    least = np.maximum(routes.min_lot, routes.multiples * (routes.costs.setup > 0))
    problem = best.problem._replace(routes=routes._replace(multiple=0 * routes.multiple, min_lot=least))
    yield _work(size * (40 if covers else 10), covers)
    best.work += (4e-5 if covers else 1e-5) * size
    formulation, money = Formulation(problem, proved_reach(best, problem), best.needs, covers=covers), money_of(best)
    formulation.limit_sums(*whole_lots(best.problem))
    yield (work := _work(formulation.program.size, covers))
    best.work += work
    answer = Highs(formulation.program, money=money, relaxed=True).run(best.budget, None, **_INTERIOR if covers else {})
    bound = answer.bound * money * (1 - _TOLERANCE)
    if answer.values is None or answer.duals is None or bound > best.cost:
        return []
    best.hint, openness = formulation.quantities(answer.values), formulation.openness(answer.values)
    best.relaxed_to(bound, formulation.prices(answer.duals) * money, openness, "milp")
    return [(rows != ABSENT) & (answer.duals[rows] > 1e-6) for rows in formulation.covers]


def _work(coefficients: int, covers: bool) -> float:
    return float((coefficients / 250_000) ** 1.4 * (6 if covers else 2.5))


def linear_prices(best: Best, budget: Budget) -> Floats:
    """Resources × periods: what a unit of load is worth in the program's linear relaxation. NaN if time runs out."""
    formulation = Formulation(best.problem, reach_around(best.problem, best.plan, best.cost), best.needs)
    money = money_of(best)
    answer = Highs(formulation.program, money=money, relaxed=True).run(budget.with_grace(RECOVERY_SECONDS))
    return best.prices if answer.duals is None else formulation.prices(answer.duals) * money
