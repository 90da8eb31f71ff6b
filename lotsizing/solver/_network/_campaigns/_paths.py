"""A bound: a path may make a job any number of times, and earns its `worth` each time, which is paid back once."""

import math
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._kernels import kernel
from lotsizing.solver._network._campaigns._jobs import Jobs

_IDLE = -1
_AVERAGING, _SLOWER, _FASTER, _PATIENCE = 0.05, 0.8, 1.05, 25
"""The latest path's weight in a step's direction, and what its length changes by after so many failures or a gain."""


class Paths(NamedTuple):
    """The cheapest way to each job being the last one made before each period.

    Attributes
    ----------
    cost, came_from
        (Periods + 1) × jobs. The latter is the job before it, or `_IDLE` if it was made earlier.
    leader, made
        For each item, its cheapest job so far; and for each job, how often the cheapest path of all makes it.
    """

    cost: Floats
    came_from: Ints
    leader: Ints
    made: Floats


class Pricing:
    """Raises the `bound` by the volume algorithm of Barahona and Anbil (2000)."""

    def __init__(self, jobs: Jobs) -> None:
        shape, last = (jobs.price.shape[1] + 1, len(jobs.item)), jobs.price.shape[1] - 1
        self._jobs, self._is_needed = jobs, np.append(np.diff(jobs.item) == 0, False)
        self._paths = Paths(
            np.zeros(shape), np.zeros(shape, np.int64), np.zeros(len(jobs.price), np.int64), np.zeros(shape[1])
        )
        cheapest = np.minimum.accumulate(jobs.price, axis=1)[jobs.item, jobs.deadline.clip(0, last)]
        self.worth = np.where(self._is_needed, cheapest.clip(max=1e100) + jobs.change.mean() / 2, 0.0)
        self.bound, self._length, self._failures = self._bound_at(self.worth), 0.3, 0
        self._direction = self._is_needed * (1 - self._paths.made)

    def step(self, goal: float) -> None:
        """Towards a `goal` above the bound."""
        worth = (
            self.worth
            + self._length * (goal - self.bound) / max(self._direction @ self._direction, 1e-9) * self._direction
        )
        bound = self._bound_at(worth)
        self._direction += _AVERAGING * (self._is_needed * (1 - self._paths.made) - self._direction)
        if bound > self.bound:
            self.worth, self.bound, self._length, self._failures = worth, bound, min(self._length * _FASTER, 2.0), 0
        else:
            self._failures += 1
            self._length *= 1.0 if self._failures % _PATIENCE else _SLOWER

    def costs(self) -> Floats:
        """`Paths.cost` at the best worth."""
        self._bound_at(self.worth)
        return self._paths.cost

    def _bound_at(self, worth: Floats) -> float:
        return float(_shortest(self._jobs, worth, self._paths) + worth.sum() + self._jobs.constant)


@kernel
def _shortest(jobs: Jobs, worth: Floats, paths: Paths) -> float:
    """A job follows the one before it of its own item, or the cheapest of another with the change from there."""
    cost, items, periods = paths.cost, len(jobs.lot), jobs.price.shape[1]
    for job in range(len(worth)):
        cost[0, job], paths.made[job] = 0.0 if job == len(worth) - 1 else math.inf, 0.0
    for period in range(periods + 1):
        for item in range(items + 1):
            leader = jobs.first[item]
            for job in range(leader, jobs.first[item + 1]):
                leader = job if cost[period, job] < cost[period, leader] else leader
            paths.leader[item] = leader
        for item in range(items + 1 if period < periods else 0):
            entry, origin, further = math.inf, _IDLE, jobs.first[item + 1] - 1
            for other in range(items + 1 if item < items else 0):
                if other != item and cost[period, paths.leader[other]] + jobs.change[other, item] < entry:
                    entry, origin = cost[period, paths.leader[other]] + jobs.change[other, item], paths.leader[other]
            for job in range(jobs.first[item], further + 1):
                least, before = entry, origin
                for own in range(max(job - 1, jobs.first[item]), job + (job == further)):
                    least, before = (cost[period, own], own) if cost[period, own] < least else (least, before)
                least += jobs.price[item, period] - worth[job] if period <= jobs.deadline[job] else math.inf
                paths.came_from[period + 1, job] = before if least < cost[period, job] else _IDLE
                cost[period + 1, job] = min(least, cost[period, job])
    last = len(worth) - 1
    for leader in paths.leader:
        last = leader if cost[periods, leader] < cost[periods, last] else last
    least = cost[periods, last]
    for period in range(periods, 0, -1):
        if paths.came_from[period, last] != _IDLE:
            paths.made[last] += 1
            last = paths.came_from[period, last]
    return float(least)
