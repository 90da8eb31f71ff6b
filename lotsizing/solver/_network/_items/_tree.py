"""A shop's tree of setups, walked to raise the bound or to improve a plan."""

import math
from collections.abc import Generator

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.solver._network._best import WAITING, Best, Steps
from lotsizing.solver._network._items._mix import new_mix
from lotsizing.solver._network._items._shop import SHUT, Shop, shop_of
from lotsizing.solver._network._items._walk import AT_PLAN, ENDED, new_path, walk

MANY_ITEMS = 40
"""Among more, a node takes too long for a search of all of them to find plans."""
_NARROW_GAP = 0.002
"""Among many items, branching raises the bound by so little that only such a gap is worth it."""
_SECONDS_A_PERIOD = 20e-9
"""What pricing an item takes for each of its periods, with its part of the pivots."""
_SECONDS_AT_A_TIME = 0.02
_PASSES_A_NODE, _DIVING_NODES = 20, 300
_GROWTH = 2.5
"""Each walk of the whole tree should take about this many times the last."""


class Tree:
    """Searches a shop, and offers its plans to `best`."""

    def __init__(self, shop: Shop, best: Best) -> None:
        self._shop, self._best, self._mix, self._path = shop, best, new_mix(shop), new_path(shop)

    def solved(self, plan: Floats, undecided: Bools, cost: float, nodes: float) -> tuple[Floats, bool]:
        """The best plan under `cost` in about so many `nodes`, with the setups of `plan` but for the `undecided`.

        That is `plan` itself if there is none. Also says whether the search was complete.
        """
        best, work = self._best, _SECONDS_A_PERIOD * _PASSES_A_NODE * nodes * plan.size
        self._start(np.where(undecided | (self._shop.setup == np.inf), 0.0, np.where(plan > 0, 1.0, -1.0)))
        stop = best.work + work
        while True:
            status, found, less = self._walk(cost * (1 - 1e-8), min(work, _SECONDS_AT_A_TIME))
            if less < cost:
                plan, cost = found, less
            if status == ENDED or best.work >= stop or best.done:
                return plan, status == ENDED

    def _start(self, sway: Floats | float) -> None:
        self._mix.sway[:], self._path.state[:] = sway, (0, math.inf)

    def _walk(self, ceiling: float, work: float) -> tuple[int, Floats, float]:
        """Go on for a while. Gives the status, and any plan that it has come to with its cost."""
        best, counts, plan = self._best, self._mix.counts, self._path.plan
        each, counts[2] = _SECONDS_A_PERIOD * best.problem.periods, 0
        status = walk(self._shop, self._mix, self._path, ceiling, work / each)
        best.work += each * int(counts[2]) + 2e-4
        if status != AT_PLAN:
            return status, plan, math.inf
        plan = np.where(plan > 1e-9 * best.needs.typical[:, None], plan, 0.0) + best.problem.routes.lower
        return status, plan, best.offer(plan)

    def climb(self) -> float:
        """Solve the linear program, and dive from there for a plan; or, among many items, round its setups up.

        Gives its bound, or infinity if not even a mix can keep the limits. That is for HiGHS to confirm.
        """
        best, mix, shop = self._best, self._mix, self._shop
        self._walk(math.inf, 1e-12)
        bound = float(self._path.bound[0] if self._path.state[0] > 0 else self._path.state[1])
        best.raise_bound(bound)
        best.prices, best.openness = shop.prices(best.problem, mix.rates), np.zeros_like(shop.price)
        np.add.at(best.openness, mix.item[mix.item >= 0], (mix.weight[:, None] * (mix.lots != SHUT))[mix.item >= 0])
        best.rounding = lambda _, random, openness=best.openness: openness > random.uniform(0.01, 0.8, openness.shape)
        if mix.fined @ mix.weight > 1e-6 * shop.dear:
            return math.inf
        self.solved(
            best.openness.round(7), np.full(shop.price.shape, len(shop.scale) <= MANY_ITEMS), best.cost, _DIVING_NODES
        )
        return bound

    def searched(self, ceiling: float) -> Generator[float, None, float]:
        """Walk the whole tree up to a `ceiling`, and give the bound."""
        self._start(0.0)
        while self._walk(min(ceiling, self._best.cutoff), _SECONDS_AT_A_TIME)[0] != ENDED:
            yield 0.0
        return float(self._path.state[1])


def deepen_tree(best: Best, _: np.random.Generator) -> Steps:
    """If the problem is a shop, walk its whole tree over and over, each time to a higher ceiling."""
    if not (shop := shop_of(best.problem)):
        return
    tree = Tree(shop, best)
    bound, rise, spent = tree.climb(), 0.0, 0.0
    while bound < math.inf:
        yield 0.0
        while best.plan is None or (len(shop.scale) > MANY_ITEMS and best.gap > _NARROW_GAP):
            yield WAITING
        started, ceiling = best.work, bound + rise
        best.raise_bound(bound := (yield from tree.searched(ceiling)))
        if bound < min(ceiling, best.cutoff):
            return
        growth, spent = max((best.work - started) / (spent or math.inf), 1.01), best.work - started
        rise = min(max(math.log(_GROWTH) / math.log(growth), 0.5), 2.0) * rise or 0.01 * float(shop.scale.mean())
