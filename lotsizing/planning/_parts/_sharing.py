"""The time limit shared out among the parts of a network.

Each part gets a share of the time that is left, by its size, so what the first ones spare goes to the later ones. If
time is left after all have had their turn, those that are not proved get another.
"""

import math
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from functools import cached_property, partial

from lotsizing._arrays import Floats
from lotsizing.planning._parts._cores import Cores
from lotsizing.planning._parts._jobs import Job, Jobs
from lotsizing.solver import Budget, Progress, Solution, Threads, first_plans, relative_gap

_POLL_SECONDS = 0.05
_AT_ONCE = 512
"""Parts given to an executor of unknown size: enough for a large cluster."""
_GRACE_SECONDS, _START_SECONDS = 0.5, 120.0
"""The wait for answers past the end; and for those of workers that first had to import, and load or compile kernels."""
_SECONDS_A_PART = 0.01
"""With less than this for each, some parts may get no turn."""


class Sharing:
    """Solves `jobs`, and keeps each one's best solution in `solved`."""

    def __init__(self, jobs: Jobs, method: str, budget: Budget, cores: Cores) -> None:
        self._jobs, self._method, self._budget, self._cores = jobs, method, budget, cores
        self.solved: dict[int, tuple[Job, Solution]] = {}
        self._seconds, self._greeting = [0.0] * len(jobs), None
        if cores.executor:
            with suppress(Exception):  # The parts will fail to travel as well, and are then solved here.
                self._greeting = cores.executor.submit(int)
        # What a callback is told. Until a part has had its turn, it counts with its first plan.
        is_urgent = len(jobs) > 1 and (budget.callback is not None or budget.remaining < _SECONDS_A_PART * len(jobs))
        self._costs = list(self.first[1]) if is_urgent else [math.inf] * len(jobs)
        self._bounds, self._reported = [0.0] * len(jobs), -math.inf

    @cached_property
    def first(self) -> tuple[Floats, list[float]]:
        """A first plan for all parts at once, and what it costs in each."""
        return first_plans(self._jobs.whole.problem, self._jobs.groups, self._budget, self._jobs.start)

    def run(self) -> None:
        budget, executor, lanes = self._budget, self._cores.executor, 1.0
        waiting = list(range(len(self._jobs)))
        while waiting and not self._is_over():
            if executor:
                started = budget.elapsed
                self._on(executor, waiting, lanes, _AT_ONCE)
                lanes = max(sum(self._seconds[number] for number in waiting) / (budget.elapsed - started), 1.0)
                # A part whose worker died, or that could not travel, is solved here.
                self._here([number for number in waiting if number not in self.solved])
            else:
                self._here(waiting)
                lanes = self._cores.threads
            waiting = [number for number in waiting if not self._is_proved(number)]
            size = sum(len(self._jobs.groups[number]) for number in waiting)
            waiting = [
                n for n in waiting if self._share(n, size, lanes) > 2 * self._seconds[n] and self._seconds[n] < math.inf
            ]

    def _here(self, numbers: list[int]) -> None:
        """Single echelons take less time than handing them to a thread would, unless the caller asks for workers."""
        groups, threads = self._jobs.groups, self._cores.threads
        shared = [number for number in numbers if self._cores.workers or len(groups[number]) > 1]
        left = sum(len(groups[number]) for number in numbers)
        # Where one part is most of the work, it makes better use of two cores than the others would beside it.
        if threads == 1 or len(shared) < 2 or (threads == 2 and 2 * len(groups[shared[-1]]) >= left):
            shared = []
        for number in numbers[: len(numbers) - len(shared)]:
            if self._is_over():
                return
            job, budget = self._jobs[number], self._part(number, self._share(number, left, 1), shown=True)
            self._keep(number, job, *self._timed(job, budget, threads))
            left -= len(groups[number])
        if shared:
            with Threads() as pool:
                self._on(pool, shared[::-1], threads, threads)

    def _on(self, executor: Executor, numbers: list[int], lanes: float, at_once: int) -> None:
        budget, is_own = self._budget, executor is not self._cores.executor
        waiting, running = deque(numbers), dict[Future[tuple[Solution, float]], tuple[int, Job]]()
        left, deadline = sum(len(self._jobs.groups[number]) for number in numbers), budget.time_limit
        with budget.interruptible():
            while (waiting or running) and not self._is_over():
                while waiting and len(running) < at_once:
                    number = waiting.popleft()
                    job, seconds = self._jobs[number], self._share(number, left, lanes)
                    here = partial(self._timed, job, self._part(number, seconds, shown=False), 1)
                    try:
                        future = executor.submit(
                            here if is_own else partial(job.solve_elsewhere, self._method, seconds, budget.gap)
                        )
                    except Exception:  # The executor is broken or shut down, or the job cannot be pickled.
                        continue
                    running[future] = number, job
                left -= self._collect(running, _POLL_SECONDS, FIRST_COMPLETED, is_own)
                self._report()
            # A worker's clock leaves out its start. Its answer is awaited, unless the executor has shown no life.
            while running and not is_own and deadline <= budget.elapsed < deadline + self._patience():
                self._collect(running, _POLL_SECONDS, FIRST_COMPLETED, is_own)
        self._collect(running, None if is_own else _GRACE_SECONDS, "ALL_COMPLETED", is_own)
        for future in running:
            future.cancel()

    def _patience(self) -> float:
        is_alive = self.solved or (self._greeting is not None and self._greeting.done())
        return 0.0 if self._budget.clock.interrupted else _START_SECONDS if is_alive else 4 * _GRACE_SECONDS

    def _collect(
        self,
        running: dict[Future[tuple[Solution, float]], tuple[int, Job]],
        seconds: float | None,
        until: str,
        is_own: bool,
    ) -> int:
        """Keep what is finished, and give its size."""
        size = 0
        for future in wait(running, seconds, until).done:
            number, job = running.pop(future)
            size += len(self._jobs.groups[number])
            if is_own or not (future.cancelled() or future.exception()):
                self._keep(number, job, *future.result())
        return size

    def _timed(self, job: Job, budget: Budget, cores: int) -> tuple[Solution, float]:
        """A search that ends unproved before its time would only do so again, and counts as endless."""
        started, limit = budget.elapsed, budget.time_limit
        solution = job.solve(self._method, budget, cores)
        return solution, limit - started if budget.remaining <= 0 else math.inf

    def _share(self, number: int, left: int, lanes: float) -> float:
        return self._budget.remaining * min(lanes * len(self._jobs.groups[number]) / left, 1.0)

    def _part(self, number: int, seconds: float, *, shown: bool) -> Budget:
        def note(progress: Progress) -> bool:
            self._note(number, progress.cost, progress.lower_bound)
            if shown:
                self._report()
            return self._is_over()

        return self._budget.part(seconds, callback=note)

    def _keep(self, number: int, job: Job, solution: Solution, seconds: float) -> None:
        _, before = self.solved.get(number, (job, solution))
        better = before.with_best_of(solution)
        self.solved[number] = job._replace(line=None), better
        self._seconds[number] = seconds
        self._note(number, better.cost, solution.bound)

    def _note(self, number: int, cost: float, bound: float) -> None:
        self._costs[number], self._bounds[number] = min(self._costs[number], cost), max(self._bounds[number], bound)
        if bound == math.inf:
            self._budget.time_limit = 0.0

    def _report(self) -> None:
        # Adding up many parts for each report of each would take longer than solving them.
        if self._budget.callback and self._budget.elapsed - self._reported >= 1e-5 * (len(self._jobs) - 1):
            self._reported = self._budget.elapsed
            self._budget.report(math.fsum(self._costs), math.fsum(self._bounds))

    def _is_proved(self, number: int) -> bool:
        solution = self.solved[number][1] if number in self.solved else None
        return solution is not None and relative_gap(solution.cost, solution.bound) <= self._budget.gap

    def _is_over(self) -> bool:
        return self._budget.remaining <= 0
