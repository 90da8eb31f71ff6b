"""A network solved by HiGHS, whose word is checked: plans are priced anew, and a bound that one refutes is dropped."""

import math
from collections.abc import Generator
from contextlib import closing
from typing import Any

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._highs import Answer, Highs
from lotsizing.solver._network._best import Best, Steps
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import Needs
from lotsizing.solver._network._problem import Problem, owed_of, stock_of
from lotsizing.solver._network._programs._formulation import Formulation, Places
from lotsizing.solver._network._programs._reach import Reach, reach_of
from lotsizing.solver._program import Program
from lotsizing.solver._task import Budget

RECOVERY_SECONDS = 0.3
_OBJECTIVE = 1e5
"""The size that costs are scaled to, far above HiGHS's absolute tolerances."""
_WIDEST, _WIDEST_EXPORTED = 1e4, 1e6
"""A big-M of more than this many likely releases would let goods through a setup that counts as unpaid."""
_FEW_RELEASES = 40
"""So small a program is always solved twice, since presolve now and then cuts off the optimum."""
_FINE = 0.1
"""A multiple of less than this share of a typical release is left out at first. It would slow HiGHS, and add little."""
_NEARLY_PROVED, _OVERTIME = 0.15, 5
"""Within this gap, a try at a proof may take so many times its work."""
_CAREFUL = {"presolve": "off", "mip_feasibility_tolerance": 1e-9}
_USUAL = {"mip_feasibility_tolerance": 1e-7}
WITHOUT_HEURISTICS = {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}
"""HiGHS's searches of smaller programs take most of its time, and gain little where a plan is good already."""
_NEAR = 0.2
"""The gap within which a plan is taken to be, if our cuts are what bounds it."""


def solve_whole(best: Best, covers: list[Bools] | bool) -> Steps:
    """HiGHS on the whole program. It is given each better plan, and mostly adds the bound."""
    options = WITHOUT_HEURISTICS if covers and best.gap < _NEAR else {}
    if (rough := without_fine_multiples(best.problem, best.needs)) is not best.problem:
        yield from _proving(best, rough, covers, options)
    yield from _proving(best, best.problem, covers, options)


def prove(best: Best, work: float = math.inf) -> None:
    """Improve the plan and the bound of `best` until they meet, or its budget or so much `work` is spent.

    It goes on for longer where a proof seems near.
    """
    with closing(_proving(best, best.problem, True, {})) as steps:
        for _ in steps:
            is_near = best.gap < _NEARLY_PROVED or best.problem.size <= _FEW_RELEASES
            if best.work >= work * (_OVERTIME if is_near else 1):
                return
            best.report()


def without_fine_multiples(problem: Problem, needs: Needs) -> Problem:
    routes = problem.routes
    is_fine = (routes.multiple > 0) & (
        routes.multiple < _FINE * np.maximum(needs.typical[routes.target], routes.min_lot.max(axis=1))
    )
    return problem._replace(routes=routes._replace(multiple=routes.multiple * ~is_fine)) if is_fine.any() else problem


def _proving(best: Best, problem: Problem, covers: list[Bools] | bool, options: dict[str, Any]) -> Steps:
    """`problem` is that of `best`, or a relaxation of it."""
    reach = proved_reach(best, problem)
    if np.isinf(reach.released).any() and not best.done:
        # The cost of a good plan may narrow the limits.
        likely = Formulation(problem, reach_around(problem, best.plan, best.cost), best.needs, covers=covers)
        yield from _solving(best, likely, False, {"mip_max_nodes": 300} | options)
        reach = proved_reach(best, problem)
    formulation = Formulation(problem, reach, best.needs, covers=covers)
    is_trusted, bounds = problem.size > _FEW_RELEASES, []
    for care in (_USUAL, _CAREFUL):
        answer = yield from _solving(best, formulation, is_trusted, options | care)
        if answer.status != "failed" and answer.bound <= best.cost * (1 + 1e-7):
            bounds.append(answer.bound)
        closed = bounds and best.plan is not None and (bounds[0] >= best.cutoff or problem is not best.problem)
        if answer.status == "stopped" or (closed and is_trusted):
            break
    for bound in bounds:
        best.raise_bound(bound, "milp")


def _solving(
    best: Best, formulation: Formulation, is_trusted: bool, options: dict[str, Any]
) -> Generator[float, None, Answer]:
    """Run HiGHS from the best plan, and offer what it finds. If `is_trusted`, so is its bound on the way."""
    money, budget, size = money_of(best), best.budget, best.problem.size
    highs, answer, told, seen = Highs(formulation.program, money=money), Answer(), math.inf, None

    def tell() -> None:
        nonlocal told
        if (
            best.plan is not None
            and best.cost < told
            and (start := _values_of(formulation, best.plan, money, budget)) is not None
        ):
            highs.suggest(np.arange(len(start)), start)
            best.work += 5e-5 * size
        told = best.cost

    best.work += 4e-5 * size
    yield (root := 15 * (formulation.program.size / 250_000) ** 1.6)
    best.work += root
    tell()
    with closing(highs.stepwise(budget, **{"mip_rel_gap": 0.5 * budget.gap} | options)) as answers:
        for answer in answers:
            best.work += answer.effort
            if answer.values is not None and answer.values is not seen:
                seen = answer.values
                if best.offer(formulation.plan(seen)) == math.inf:
                    best.hint = formulation.quantities(seen)
                told = min(told, best.cost)
            if is_trusted and answer.status == "stopped" and answer.bound * money < best.cutoff:
                best.raise_bound(answer.bound * money, "milp")
            yield 0.0
            tell()
    if answer.values is not None:
        best.offer(formulation.plan(exact_values(formulation, answer.values, money, budget)))
    answer.bound *= money
    return answer


def exact_values(formulation: Formulation, values: Floats, money: float, budget: Budget) -> Floats:
    """The best values for the integers among `values`. They lie at a vertex, and so leak through no tolerance."""
    highs = Highs(formulation.program, money=money, relaxed=True)
    integers = np.flatnonzero(formulation.program.columns.fields()[-1])
    highs.change_ranges(integers, np.rint(values[integers]), np.rint(values[integers]))
    answer = highs.run(budget.with_grace(RECOVERY_SECONDS), primal_feasibility_tolerance=1e-9)
    return answer.values if answer.status == "optimal" and answer.values is not None else values


def textbook(problem: Problem, places: Places) -> Program:
    """The program whose optimum is the problem's, in its own units and without cuts."""
    proved, likely = reach_of(problem), reach_of(problem, proved=False)
    wide = (
        limit.clip(max=_WIDEST_EXPORTED * max(size.max(initial=0.0), 1.0))
        for limit, size in zip(proved, likely, strict=True)
    )
    return Formulation(problem, Reach(*wide), places=places).program


def reach_around(problem: Problem, plan: Floats | None, cost_to_beat: float = math.inf) -> Reach:
    """Narrow limits that hold `plan`, and very likely an optimal one."""
    reach = reach_of(problem, cost_to_beat, proved=False)
    if plan is None:
        return reach
    stock = stock_of(problem, plan)
    stock = np.minimum(stock + owed_of(problem.stores, stock), problem.stores.most)
    return Reach(np.maximum(reach.released, plan), np.maximum(reach.stored, stock))


def money_of(best: Best) -> float:
    """The cost that counts as 1 in a program."""
    stores, routes, *_ = best.problem
    usual = best.needs.typical[:, None]
    guess = (routes.costs.setup + routes.costs.least_slope * usual[routes.target]).sum() + (
        stores.costs.least_slope * usual
    ).sum()
    return (best.cost if 0 < best.cost < math.inf else float(guess) or _OBJECTIVE) / _OBJECTIVE


def overload_fines(best: Best) -> Floats:
    """Resources × 1. Overloading by one period's usual load costs as much as a hundred periods of the plan."""
    (_, routes, _, (first, resource, setup, unit), resources), typical = best.guide, best.needs.typical
    loads = (setup + unit * typical[routes.target[owners(first)], None]).mean(axis=1)
    usual = np.bincount(resource, loads, len(resources.base))
    return np.asarray(100 * _OBJECTIVE * money_of(best) / best.guide.periods / np.where(usual > 0, usual, 1.0))[:, None]


def _values_of(formulation: Formulation, plan: Floats, money: float, budget: Budget) -> Floats | None:
    """Every variable's value under `plan`. None if that misses a limit by more than HiGHS allows."""
    highs, (variables, values) = Highs(formulation.program, money=money), formulation.start(plan)
    highs.change_ranges(variables, values, values)
    return highs.run(budget, mip_max_nodes=1).values


def proved_reach(best: Best, problem: Problem) -> Reach:
    """A limit that is too wide is left out. That only relaxes the program, so its bound stays true."""
    proved, typical = reach_of(problem, best.cost), best.needs.typical[:, None]
    likely = reach_around(problem, best.plan, best.cost)
    usual = np.maximum(likely.released, typical[best.problem.routes.target]), np.maximum(likely.stored, typical)
    wide = (np.where(limit > _WIDEST * size, np.inf, limit) for limit, size in zip(proved, usual, strict=True))
    reach = Reach(*wide)
    return reach if best.plan is None else reach._replace(released=np.maximum(reach.released, best.plan))
