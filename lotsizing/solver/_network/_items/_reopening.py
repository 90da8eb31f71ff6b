"""Better plans for a shop: some of a plan's setups are opened to question, and its tree is searched for those."""

from itertools import takewhile

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._items._shop import Shop, shop_of
from lotsizing.solver._network._items._tree import MANY_ITEMS, Tree
from lotsizing.solver._network._parts import part_within
from lotsizing.solver._network._problem import cost_of

_NODES, _FIRST_COUNT = 250, 60.0
_PATIENCE = 8
"""After so many searches in vain, two lots are barred, to get away from the plan."""
_LEEWAYS = np.linspace(0.15, 0.7, 150)
"""The share of the first bound's gap by which the plan may then get dearer than the best, search after search."""
_FEW_ITEMS, _STEPS_AMONG_FEW = 32, 8
_PERIODS, _ITEMS, _DISPUTED, _RAGGED = _SHAPES = range(4)


def reopen_setups(best: Best, random: np.random.Generator) -> Steps:
    if not (shop := shop_of(best.problem)):
        return
    if not best.openness.size:
        Tree(shop, best).climb()
    while best.plan is None:
        yield WAITING
    reopening = _Reopening(shop, best, random)
    while True:
        reopening.step()
        yield 0.0


class _Reopening:
    """Wanders from plan to plan. Each shape of question grows for as long as it is mostly answered in full."""

    def __init__(self, shop: Shop, best: Best, random: np.random.Generator) -> None:
        self._best, self._tree, self._random = best, Tree(shop, best), random
        self._counts, self._idle, self._stale = np.full(len(_SHAPES), _FIRST_COUNT), 0, 0
        self._plan = best.problem.routes.lower
        self._cost = self._known = self._floor = np.inf

    def step(self) -> None:
        """Search once. There must be a best plan."""
        best, random = self._best, self._random
        if best.plan is not None and best.cost < self._known:
            self._plan, self._cost, self._known, self._stale = best.plan, best.cost, best.cost, 0
        self._floor = min(self._floor, best.bound)
        if len(self._plan) > MANY_ITEMS:
            self._among_few()
            return
        shape = int(random.integers(len(_SHAPES)))
        start, undecided, goal = self._plan, self._undecided(shape), self._cost
        if self._idle >= _PATIENCE:
            barred = random.permutation(np.flatnonzero((undecided & (start > 0)) * np.arange(start.shape[1])))[:2]
            start, goal = start.copy(), best.cost + _LEEWAYS[self._stale % len(_LEEWAYS)] * (best.cost - self._floor)
            start.ravel()[barred], undecided.ravel()[barred] = 0.0, False
        plan, is_complete = self._tree.solved(start, undecided, goal, _NODES)
        self._counts[shape] = min(self._counts[shape] * (1.05 if is_complete else 0.95), start.size)
        self._idle, self._stale = self._idle + 1, self._stale + 1
        if plan is not start:
            self._plan, self._cost, self._idle = plan, cost_of(best.problem, plan), 0

    def _among_few(self) -> None:
        """Search for a while among some items, those on which plan and bound disagree first, with all others fixed."""
        best, plan = self._best, self._plan.copy()
        doubt = (np.abs(best.openness - (plan > 0)).sum(axis=1) + 1) * self._random.random(len(plan))
        part = part_within(best.problem, np.sort(np.argsort(-doubt)[:_FEW_ITEMS]), plan)
        own = Best(part.problem, best.budget.part())
        own.openness, shop = best.openness[part.routes], shop_of(part.problem)
        if shop and own.offer(plan[part.routes]) < np.inf:
            reopening = _Reopening(shop, own, self._random)
            for _ in takewhile(lambda _: not own.done, range(_STEPS_AMONG_FEW)):
                reopening.step()
            plan[part.routes] = own.plan
            best.offer(plan)
        best.work += own.work + 1e-3 + 2e-7 * plan.size

    def _undecided(self, shape: int) -> Bools:
        (items, periods), random = self._plan.shape, self._random
        away, by_item = np.abs(np.arange(periods) - random.uniform(0, periods)), random.random((items, 1))
        order: Floats
        if shape == _DISPUTED:
            order = -(np.abs(self._best.openness - (self._plan > 0)) + 0.1) * random.random((items, periods))
        elif shape == _RAGGED:
            order = away * np.exp(2 * by_item)
        else:
            order = away + by_item * (1 if shape == _PERIODS else 1e3 * periods)
        return np.asarray(order <= np.quantile(order, self._counts[shape] / max(order.size, _FIRST_COUNT)))
