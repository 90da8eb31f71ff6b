"""Ways to a plan or a bound that take turns on one core, by how much of the gap each has lately closed."""

import copy
import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotsizing.solver._network._best import WAITING, Best, Steps

SHORTEST, _LONGEST, _TURN = 0.03, 1.0, 0.1
"""The work in a turn: at least, at most, and otherwise as a share of all so far."""
_MEMORY = 0.5
"""Gains and work fade over this share of all work so far."""
_HEAD_START = 0.4
"""The first way starts as if it had closed the gap, and each next one with this share of the gain of the last."""
_LEAST_GAIN, _MOST_GAIN = 0.05, 0.3
"""Shares of the gap: what all ways together are taken to have gained at least, and what one turn counts for at most."""
_PATIENCE, _NOTABLE = 2.0, 0.005
"""The work in vain that halves the trust in a way, and the share of the gap that restores most of it."""
_LARGE = 20_000
"""Releases. Beyond these a way takes long to show anything, so its work counts for so much less against it."""
_FORESIGHT = 0.3
"""The share of a long step that counts against a way before it is taken."""


class Way(NamedTuple):
    """A way to a plan or a bound.

    Attributes
    ----------
    start
        Gives its steps, which tell a `Best` what they find and how much work it was.
    trust
        For each of the two lanes, its weight while no way gains; or 0 if it does not run there. In the lane that
        trusts it less, its gains count for less too.
    """

    start: Callable[[Best, np.random.Generator], Steps]
    trust: tuple[float, float]


@dataclass(eq=False)
class _Record:
    """One way in one lane: what it has lately gained, spent and spent in vain, its next step, and its own bound."""

    way: Way
    steps: Steps
    trust: float
    gain: float
    spent: float = 0.0
    idle: float = 0.0
    upcoming: float = 0.0
    bound: float = 0.0

    def standing(self, cost: float, bound: float) -> float:
        """The gap that another `bound` leaves, over the one that this way's own does."""
        return _share(cost - bound, cost - self.bound) if self.bound else 1.0

    def promise(self, gains: float, cost: float, rivals_bound: float) -> float:
        """If the highest goes first, each way's share of the work comes to be that of its gains and its trust."""
        trust = self.trust * self.standing(cost, rivals_bound) ** 2 / (1 + self.idle / _PATIENCE)
        return (self.gain + trust * gains) / (self.spent + _FORESIGHT * self.upcoming + SHORTEST)


class Lane:
    """The `ways` that lane `number` trusts, with a `best` of their own, whose work is the lane's clock.

    Attributes
    ----------
    news
        For the other lane: `best` after and before each turn.
    """

    def __init__(self, known: Best, ways: Sequence[Way], number: int, seed: int) -> None:
        self.best, self.news, self.is_over = copy.copy(known), deque[tuple[Best, Best]](), False
        self.best.budget, self.best.work = known.budget.part(), 0.0
        self._records = [
            _Record(
                way, way.start(self.best, np.random.default_rng([seed, rank])), way.trust[number], _HEAD_START**rank
            )
            for rank, way in enumerate(way for way in ways if way.trust[number])
        ]

    def take_turn(self, most: float = _LONGEST) -> None:
        """Let the most promising way work. A step that the time limit would end is not begun."""
        best, started = self.best, self.best.work
        end = started + min(max(_TURN * started, SHORTEST), most)
        while best.work == started and not best.done:
            ready = [each for each in self._records if each.upcoming < max(best.budget.remaining, _LONGEST)]
            gains = _LEAST_GAIN + sum(each.gain for each in ready)
            if ready:
                bound = max(each.bound for each in ready)
                self._run(max(ready, key=lambda each: each.promise(gains, best.cost, bound)), end)
            else:
                best.work = end
        for record in self._records:
            record.upcoming = 0.0 if record.upcoming == WAITING else record.upcoming

    def close(self) -> None:
        self.is_over = True
        for record in self._records:
            record.steps.close()

    def _run(self, record: _Record, end: float) -> None:
        best = self.best
        best.own_bound = record.bound
        before = copy.copy(best)
        try:
            record.upcoming = next(record.steps)
            while best.work + record.upcoming < end and not best.done:
                record.upcoming = next(record.steps)
        except (StopIteration, MemoryError):
            self._records.remove(record)
        self._credit(record, before)
        self.news.append((copy.copy(best), before))

    def _credit(self, record: _Record, before: Best) -> None:
        """A bound that rises counts also while it is below the best, but the less the further below."""
        best, spent, earlier = self.best, self.best.work - before.work, record.bound
        gain, record.bound = _share(before.cost - best.cost, before.cost - before.bound), best.own_bound
        if best.cost < math.inf:
            gain += _share(record.bound - earlier, best.cost - earlier) * record.standing(best.cost, best.bound) ** 4
        slowness = max(best.problem.size / _LARGE, 1.0)
        fading = math.exp(-spent / (_MEMORY * best.work + SHORTEST + (slowness - 1) * _LONGEST))
        for each in self._records:
            each.gain, each.spent = each.gain * fading, each.spent * fading
        record.gain += min(gain, _MOST_GAIN) * record.trust / max(record.way.trust)
        record.spent += spent
        record.idle = (record.idle + spent / slowness) * math.exp(-gain / _NOTABLE)


def _share(part: float, whole: float) -> float:
    """Any part of an infinite gap, such as a first plan closes, counts as all of it."""
    return 0.0 if not part > 0 else part / whole if 0 < whole < math.inf else 1.0
