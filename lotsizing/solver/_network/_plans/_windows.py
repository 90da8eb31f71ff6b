"""Better plans from small programs: a few neighbouring echelons over a window of periods, with all else fixed.

Unlike a pattern, a program can split a lot to fit a full resource. It may also start from a plan that overloads one.
"""

import math
from functools import cached_property

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._highs import Highs
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import needs_of
from lotsizing.solver._network._parts import part_within
from lotsizing.solver._network._plans._annealing import Annealer
from lotsizing.solver._network._problem import Problem, cost_of, has_setup, loads_of
from lotsizing.solver._network._programs import (
    WITHOUT_HEURISTICS,
    Formulation,
    exact_values,
    money_of,
    overload_fines,
    reach_around,
    without_fine_multiples,
)

_TINY = 1e-30
"""A lower limit that makes a release pay its setup, and asks nothing of its quantity."""
_UNDECIDED, _FLEXIBLE = 60, 500
"""The releases in a window that may open or close, and those whose quantity may change."""
_EASY = 0.25
"""The work within which a window must be solved for the next to grow."""
_SHORTEST, _MARGIN = 4, 4
"""The fewest periods in a window, and those on either side of it that are flexible too."""
_MOST_SETTLED = 4000
"""The most releases whose quantities are solved for at once."""
# Restarts, strong branching and HiGHS's own searches of smaller programs take most of its time here, and gain little.
_OPTIONS = WITHOUT_HEURISTICS | {
    "mip_max_nodes": 100,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.2,
    "mip_pscost_minreliable": 0,
}
_OPTIONS |= {"mip_detect_symmetry": False, "mip_allow_restart": False}


def solve_windows(best: Best, random: np.random.Generator) -> Steps:
    """Solve one window after another. While there is no plan, they take the overload out of the best hint."""
    windows = _Windows(best, random)
    plan = Annealer(best, random).start_from_pattern() if best.plan is None else best.plan
    while True:
        plan = (
            best.plan
            if best.plan is not None
            else min(plan, plan if best.hint is None else best.hint, key=windows.value)
        )
        if windows.value(plan) < math.inf:
            best.offer(plan := windows.step(plan))
        yield 0.0 if windows.value(plan) < math.inf else WAITING


def settled(best: Best, plan: Floats, random: np.random.Generator) -> Floats:
    """`plan` with the best quantities for its own setups, unless it is far behind or too large for one program.

    Where that leaves it far from the bound, further setups are tried too.
    """
    if best.guide.size > _MOST_SETTLED:
        return plan
    windows, cost = _Windows(best, random), cost_of(best.problem, plan)
    if cost == math.inf or cost - best.cost <= (best.cost - best.bound) / 2:
        everyone, none = np.arange(len(best.guide.stores.level)), np.zeros(plan.shape, dtype=bool)
        plan = windows.solved(plan, everyone, none, slice(None))
    if min(windows.overtime(plan), best.cost - best.bound) > best.bound / 2 > 0 and not best.done:
        return min(plan, windows.loosened(plan), key=windows.value)
    return plan


class _Windows:
    """Gives plans of no greater `value`, which is the cost and a fine for any overload."""

    def __init__(self, best: Best, random: np.random.Generator) -> None:
        self._best, self._random, problem = best, random, best.guide
        capacity, (first, resource, *_) = problem.resources.capacity, problem.uses
        self._rough = without_fine_multiples(best.guide, best.needs)
        self._is_deciding, self._count = has_setup(problem), float(_UNDECIDED)
        self._real = len(problem.stores.level) - problem.families
        self._is_deciding[problem.routes.target >= self._real] = True
        self._unlimited = problem._replace(
            resources=problem.resources._replace(capacity=np.full(capacity.shape, np.inf))
        )
        target = problem.routes.target[owners(first)]
        self._fine = overload_fines(best)
        into = problem.routes.target
        self._links = np.hstack(
            [
                (into[owners(problem.inputs.first)], problem.inputs.echelon),
                (target, len(problem.stores.level) + resource),
                *((into[each.route], into[each.rows[each.family]]) for each in problem.machines),
            ]
        )

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._best, self._random)

    def step(self, plan: Floats) -> Floats:
        problem, random = self._best.guide, self._random
        periods, count, free = problem.periods, len(problem.stores.level), self._count * random.uniform(0.5, 1)
        longest, deciding = min(periods, free / 2), self._is_deciding.sum()
        length = math.exp(random.uniform(math.log(min(_SHORTEST, longest)), math.log(longest)))
        length = round(min(max(length, free / max(deciding, 1)), periods))
        middle, centre = random.uniform(0, periods), random.integers(count)
        if len(overloads := np.argwhere(_overloads(problem, plan))):
            resource, period = overloads[random.integers(len(overloads))]
            middle, centre = period - random.uniform(-0.2, 0.5) * length, count + resource
        start = min(max(round(middle - length / 2), 0), periods - length)
        flexible, near = slice(max(start - _MARGIN, 0), min(start + length + _MARGIN, periods)), self._near(int(centre))
        deciders = np.bincount(problem.routes.target, self._is_deciding, count)[near].cumsum()
        chosen = int(np.searchsorted(deciders, free / length)) + 1
        undecided = np.zeros(plan.shape, dtype=bool)
        undecided[np.isin(problem.routes.target, near[:chosen]), start : start + length] = True
        return self._adapting(
            plan, near[: max(2 * chosen, _FLEXIBLE // (flexible.stop - flexible.start))], undecided, flexible
        )

    def _adapting(self, plan: Floats, echelons: Ints, undecided: Bools, flexible: slice) -> Floats:
        """Windows grow while they are easy and gain nothing."""
        started, solved = self._best.work, self.solved(plan, echelons, undecided, flexible)
        is_easy = self._best.work - started < _EASY
        self._count = min(max(self._count * (0.9 if not is_easy else 1.1 if solved is plan else 1.0), 20), plan.size)
        return solved

    def loosened(self, plan: Floats) -> Floats:
        """The linear program's plan, if it pays the setups of `plan` in full and any others in part.

        That finds the many small lots which a full machine needs, and which no single move would open.
        """
        best, problem = self._best, self._best.guide
        problem = problem._replace(
            routes=problem.routes._replace(lower=np.maximum(problem.routes.lower, _TINY * (plan > 0)))
        )
        formulation = Formulation(problem, reach_around(problem, plan), best.needs)
        answer = Highs(formulation.program, money=money_of(best), relaxed=True).run(best.budget)
        best.work += 0.03 + answer.pivots * (5e-5 + 1e-8 * formulation.program.rows.count)
        return plan if answer.values is None else formulation.plan(answer.values)

    def _near(self, centre: int) -> Ints:
        """The echelons, by their distance from an echelon or resource over links of random length."""
        (one, other), echelons = self._links, len(self._best.guide.stores.level)
        lengths = self._random.exponential(size=len(one)) + 0.3 * (other >= echelons)
        distance = 1e9 + self._random.random(echelons + len(self._best.guide.resources.base))
        distance[centre] = 0.0
        for _ in range(6):
            np.minimum.at(distance, one, distance[other] + lengths)
            np.minimum.at(distance, other, distance[one] + lengths)
        return np.argsort(distance[:echelons], kind="stable")

    def value(self, plan: Floats) -> float:
        return cost_of(self._unlimited, plan) + self._fines(loads_of(self._best.guide, plan))

    def overtime(self, plan: Floats) -> float:
        """The part of the value that loads cause."""
        loads = loads_of(self._best.guide, plan)
        return float(self._best.guide.resources.costs.price(loads, 0.0).sum()) + self._fines(loads)

    def _fines(self, loads: Floats) -> float:
        return float((self._fine * (loads - self._best.guide.resources.capacity).clip(0)).sum())

    def solved(self, plan: Floats, echelons: Ints, undecided: Bools, flexible: slice) -> Floats:
        best, budget = self._best, self._best.budget
        if budget.remaining <= 0 or echelons.min() >= self._real or cost_of(self._unlimited, plan) == math.inf:
            return plan
        part, money = part_within(self._rough, np.sort(echelons), plan), money_of(best)
        own = plan[part.routes]
        problem = _fixed(part.problem, own, (undecided | ~self._is_deciding[:, None])[part.routes], flexible)
        fine = self._fine[part.resources] if _overloads(problem, own).any() else None
        needs = needs_of(problem)._replace(typical=best.needs.typical[part.echelons])
        formulation = Formulation(problem, reach_around(problem, own), needs, overload=fine)
        highs = Highs(formulation.program, money=money)
        highs.suggest(*formulation.start(own))
        answer = highs.run(budget, None, **_OPTIONS)
        best.work += 0.02 + 2e-6 * best.guide.size + 3e-6 * formulation.program.size + 2.5e-4 * answer.pivots
        if answer.values is None:
            return plan
        changed = plan.copy()
        changed[part.routes] = formulation.plan(answer.values)
        if self._rough is not best.guide and cost_of(self._rough, changed) < cost_of(self._rough, plan):
            changed = self._annealer.mended(changed, part.routes)
        elif (
            self._rough is best.guide
            and cost_of(self._unlimited if fine is not None else best.guide, changed) == math.inf
        ):
            changed[part.routes] = formulation.plan(exact_values(formulation, answer.values, money, budget))
        return changed if self.value(changed) < self.value(plan) * (1 - 1e-9) else plan


def _overloads(problem: Problem, plan: Floats) -> Bools:
    return np.asarray(loads_of(problem, plan) > problem.resources.capacity * (1 + 1e-8))


def _fixed(problem: Problem, plan: Floats, undecided: Bools, flexible: slice) -> Problem:
    """The problem in which only the `undecided` releases may open or close, and only the `flexible` periods change."""
    routes = problem.routes
    frozen = np.ones(plan.shape, dtype=bool)
    frozen[:, flexible] = False
    frozen |= (routes.multiple > 0)[:, None] & ~undecided.any(axis=1, keepdims=True)
    for machine in problem.machines:
        frozen[machine.rows] |= ~undecided[machine.rows]
    lower = np.where(frozen, plan, np.where((plan > 0) & ~undecided, np.maximum(routes.lower, _TINY), routes.lower))
    upper = np.where(frozen | ((plan == 0) & ~undecided), plan, routes.upper)
    return problem._replace(
        routes=routes._replace(lower=lower, upper=upper, min_lot=np.where(frozen, 0.0, routes.min_lot))
    )
