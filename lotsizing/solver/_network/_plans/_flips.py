"""Setups flipped one or two at a time, each time with the best quantities for all releases.

That is far slower than a move of annealing, but it sees what no sizing of lots does: that an hour which is freed here
lets ten other items be made later. It needs a program whose only whole numbers are setups and changeovers.
"""

import math

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._highs import Highs
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._programs import Formulation, money_of, overload_fines, reach_around
from lotsizing.solver._program import ABSENT

_MOST_RELEASES = 15_000
_SECONDS_A_COEFFICIENT, _SECONDS_A_PIVOT = 2.5e-7, 6e-5
_TEMPERATURE = 0.005
"""The loss that is taken lightly, as a share of the gap."""
_DOUBT, _STRANGER = 0.08, 0.4
"""A setup is drawn by how far the bound's is from it, and this much; as a partner on another resource, so much less."""
_ROUNDING, _FURTHER = 0.7, (0.0, 0.03, 0.1, 0.3, 1.0)
"""A setup is paid whenever the bound's add up to another whole one: from this start, and if need be each with more."""


def flip(pattern: Bools, rows: list[int], periods: list[int]) -> None:
    pattern[rows[0], periods[0]] ^= True


def flip_two(pattern: Bools, rows: list[int], periods: list[int]) -> None:
    pattern[rows, periods[0]] ^= True


def shift(pattern: Bools, rows: list[int], periods: list[int]) -> None:
    pattern[rows[0], periods] = pattern[rows[0], periods[::-1]]


def shift_two(pattern: Bools, rows: list[int], periods: list[int]) -> None:
    pattern[np.ix_(rows, periods)] = pattern[np.ix_(rows, periods[::-1])]


FLIPS = flip, flip_two, shift, shift_two
"""Each gets two rows and two neighbouring periods, and is tried equally often."""


def flip_setups(best: Best, random: np.random.Generator) -> Steps:
    """Go on from the bound's setups made whole, or from any plan that is better."""
    problem = best.guide
    if (
        problem.size > _MOST_RELEASES
        or not problem.uses.resource.size
        or any(each.carry_over for each in problem.machines)
    ):
        return
    while not best.openness.size:
        yield WAITING
    flipper, seen = _Flipper(best), None
    if not flipper.suits:
        return
    for more in _FURTHER:
        if flipper.cost == math.inf:
            so_far = np.floor((best.openness + more).cumsum(axis=1) + _ROUNDING)
            flipper.take(np.diff(so_far, axis=1, prepend=0.0) > 0, math.inf)
    while True:
        if best.plan is not seen and best.plan is not None:
            flipper.take(best.plan > 0, flipper.cost)
        elif flipper.cost < math.inf:
            loss = -_TEMPERATURE * (best.cost - best.bound) * math.log(1 - random.random())
            flipper.take(flipper.flipped(random), flipper.cost + (loss if loss < math.inf else 0.0))
        seen = best.plan
        yield 0.0 if flipper.cost < math.inf else WAITING


class _Flipper:
    """A pattern of setups, and its `cost` with the best quantities."""

    def __init__(self, best: Best) -> None:
        problem, self._best, self._money = best.guide, best, money_of(best)
        reach, fines = reach_around(problem, best.plan), overload_fines(best)
        self._formulation = Formulation(problem, reach, best.needs, covers=False, overload=fines)
        setups, program = self._formulation.setups, self._formulation.program
        self._is_free = (setups != ABSENT) & (problem.routes.lower == 0)
        self.suits = self._is_free.sum() > 1 and program.columns.fields()[-1].sum() <= np.count_nonzero(
            setups != ABSENT
        )
        self._highs, self._variables = Highs(program, money=self._money, relaxed=True, warm=True), setups[self._is_free]
        self._resource = np.full(len(setups), -1)
        self._resource[owners(problem.uses.first)] = problem.uses.resource
        self.cost, self._pattern, self._reduced = math.inf, self._is_free.copy(), np.zeros(len(self._variables))
        self._least = dict[bytes, float]()
        best.work += 4e-5 * problem.size

    def flipped(self, random: np.random.Generator) -> Bools:
        pattern, doubt = self._pattern.copy(), (np.abs(self._pattern - self._best.openness) + _DOUBT) * self._is_free
        row, period = divmod(_drawn(doubt.ravel(), random), pattern.shape[1])
        doubt = doubt[:, period] * np.where(self._resource == self._resource[row], 1.0, _STRANGER)
        doubt[row], other = 1e-9, int(np.clip(period + random.choice([-1, 1]), 0, pattern.shape[1] - 1))
        FLIPS[random.integers(len(FLIPS))](pattern, [row, _drawn(doubt, random)], [period, other])
        return np.asarray(pattern)

    def take(self, pattern: Bools, most: float) -> None:
        """Go over to `pattern` if it costs less than `most`."""
        best, highs, values = self._best, self._highs, 1.0 * pattern[self._is_free]
        change, key = values - self._pattern[self._is_free], np.packbits(values > 0).tobytes()
        best.work += 5e-5
        # The cost is convex in the setups, so their reduced costs never promise too little.
        is_hopeless = not change.any() or max(self.cost + self._reduced @ change, self._least.get(key, 0.0)) >= most
        if is_hopeless and self.cost < math.inf:
            return
        highs.change_ranges(self._variables, values, values)
        answer = highs.run(best.budget, objective_bound=most / self._money, simplex_dual_edge_weight_strategy=1)
        best.work += _SECONDS_A_COEFFICIENT * self._formulation.program.size + _SECONDS_A_PIVOT * answer.pivots
        cost = answer.bound * self._money if answer.status == "optimal" else math.inf
        self._least[key] = min(cost, most)
        if answer.values is None or cost >= most:
            highs.go_back()
            return
        self._pattern, self.cost, self._reduced = pattern, cost, highs.settle()[self._variables] * self._money
        plan = self._formulation.plan(answer.values)
        if cost < best.cost or best.guide is not best.problem:
            best.offer(plan)
        if (plan > 0)[self._is_free].sum() < values.sum():
            self.take(plan > 0, cost)


def _drawn(weights: Floats, random: np.random.Generator) -> int:
    so_far = weights.cumsum()
    return int(np.searchsorted(so_far, random.random() * so_far[-1], side="right"))
