"""Two lanes of ways side by side, on two cores or on one.

Each lane's clock counts work and not seconds, and it learns of the other's turns a fixed while after their end on those
clocks. The first lane says when the search is over. So neither timing nor the number of cores changes a proved result.
"""

import copy
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from functools import partial

from lotsizing.solver._network._best import Best
from lotsizing.solver._network._lane import SHORTEST, Lane, Way
from lotsizing.solver._threads import in_thread

_LEAST_LAG, _LAG = 0.2, 0.4
"""What a lane may be ahead of the other: some work, and a share of its clock. Work is only roughly seconds."""
_POLL_SECONDS, _GRACE_SECONDS = 0.05, 0.3


class Scheduler:
    """Improves `best` by `ways`, and calls `prepare` first on each thread.

    A lane that must wait for the other gives its core to a *spare* one, which counts only if the time runs out.
    """

    def __init__(self, best: Best, ways: Sequence[Way], prepare: Callable[[], None]) -> None:
        self._best, self._prepare, self._is_parallel = best, prepare, False
        self._lanes = [Lane(best, ways, number, seed) for seed, number in enumerate((0, 1, 1))]
        self._spare_lock, self._spare_knows = threading.Lock(), copy.copy(best)

    def run(self, cores: int) -> None:
        """Until `best` is done. This thread only reports, and so is free to take Ctrl-C."""
        budget, (first, second, _), threads = self._best.budget, self._lanes, list[Future[None]]()
        self._is_parallel = cores > 1
        try:
            try:
                threads.append(in_thread(partial(self._drive, first, second), or_here=False))
            except RuntimeError:
                self._is_parallel = False
                self._drive(first, second)
                return
            while wait(threads[:1], _POLL_SECONDS).not_done and budget.remaining > 0:
                # Many small trees are proved before the second lane would be worth its start.
                if self._is_parallel and len(threads) == 1:
                    threads.append(in_thread(partial(self._drive, second, first)))
                budget.report(min(lane.best.cost for lane in self._lanes), max(lane.best.bound for lane in self._lanes))
        finally:
            self._stop(threads)

    def _drive(self, lane: Lane, other: Lane) -> None:
        self._prepare()
        try:
            while not lane.best.done:
                self._advance(lane, other)
                # On one core the lanes share the time evenly, once the first has had its start.
                while not (self._is_parallel or lane.best.done or other.best.done):
                    if other.best.work >= lane.best.work - _LEAST_LAG:
                        break
                    self._advance(other, lane)
                    other.is_over = other.best.done
        finally:
            lane.close()

    def _advance(self, lane: Lane, other: Lane) -> None:
        """Learn what the other lane had found a while ago, and take a turn."""
        until = (1 - _LAG) * lane.best.work - _LEAST_LAG
        while other.best.work < until and not (other.is_over or other.best.budget.remaining <= 0):
            if self._is_parallel:
                self._use_spare(lane.best)
            else:
                self._advance(other, lane)
                other.is_over = other.best.done
        while other.news and other.news[0][0].work < until:
            lane.best.learn(*other.news.popleft())
        lane.take_turn()

    def _use_spare(self, known: Best) -> None:
        spare = self._lanes[-1]
        if spare.best.done or not self._spare_lock.acquire(blocking=False):
            time.sleep(_POLL_SECONDS / 10)
            return
        try:
            spare.best.learn(known, self._spare_knows)
            self._spare_knows = copy.copy(known)
            spare.take_turn(SHORTEST)
            spare.news.clear()
        finally:
            self._spare_lock.release()

    def _stop(self, threads: list[Future[None]]) -> None:
        """End all turns. What the first lane has not learnt yet counts only where it has no proof."""
        best, before, first = self._best, copy.copy(self._best), self._lanes[0]
        for lane in self._lanes:
            lane.best.budget.time_limit = 0.0
        ended = wait(threads, _GRACE_SECONDS)
        for lane in [first] if first.best.proved else self._lanes:
            best.learn(lane.best, before)
        for thread in ended.done:
            thread.result()
