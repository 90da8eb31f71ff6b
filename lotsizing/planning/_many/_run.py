"""A run over many items, in this process or on an executor, that never loses a finished one."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait

from lotsizing.planning._attempts import Attempt
from lotsizing.planning._many._worker import Item, Solver, failed
from lotsizing.solver import compiler

Chunk = Sequence[int]
"""The positions of items that travel to a worker together."""

UNFINISHED = Attempt("unfinished", reason="the run was interrupted")

_LARGEST_CHUNK = 200
_FEWEST_CHUNKS = 64
_SAMPLE_SECONDS = 0.25
_WARM_UP_SECONDS = 2.0
"""The first item may spend this long on imports, which says nothing about the others."""


class Run:
    """Items, and the result of each so far. `advance` is told of every result."""

    def __init__(self, items: Sequence[Item], solver: Solver, advance: Callable[[int], None]) -> None:
        self.attempts = [UNFINISHED] * len(items)
        self._items, self._solver, self._advance = items, solver, advance

    def here(self, hand_over: Callable[[float, int], bool] | None = None) -> None:
        """Solve items in this process, until `hand_over` agrees, given the seconds an item and the items left."""
        left, spent = self.left(), 0.0
        for done, position in enumerate(left, start=1):
            started, used = time.perf_counter() - compiler.seconds, time.process_time()
            self.record([position], [self._solver.one(self._items[position])])
            # Neither compiling nor waiting for a busy machine is work that more processes would share.
            seconds = min(time.perf_counter() - compiler.seconds - started, time.process_time() - used)
            spent = max(spent + seconds - _WARM_UP_SECONDS * (done == 1), 0.0)
            if hand_over and spent > _SAMPLE_SECONDS and hand_over(spent / done, len(left) - done):
                return

    def on(self, executor: Executor, at_once: int) -> bool:
        """Work off what is left, `at_once` chunks at a time. Returns False if the executor broke first."""
        waiting = self._chunks()
        running: dict[Future[list[Attempt]], Chunk] = {}
        lost: list[int] = []
        try:
            while running or (waiting and not lost):
                while waiting and not lost and len(running) < at_once:
                    chunk = waiting.popleft()
                    running[self._submit(executor, chunk)] = chunk
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    lost += self._collect(future, running.pop(future), waiting)
        finally:
            for future, chunk in running.items():
                if future.done():
                    self._collect(future, chunk, waiting)
                else:
                    future.cancel()
        return not lost

    def record(self, chunk: Chunk, attempts: list[Attempt]) -> None:
        """Keep the results of the first items of `chunk`."""
        for position, attempt in zip(chunk, attempts, strict=False):
            self.attempts[position] = attempt
        self._advance(len(attempts))

    def abandon(self, reason: str) -> None:
        """Say why the items that are left were not solved."""
        for position in self.left():
            self.attempts[position] = UNFINISHED._replace(reason=reason)

    def left(self) -> list[int]:
        """The positions of the items without a result."""
        return [position for position, attempt in enumerate(self.attempts) if attempt is UNFINISHED]

    def _chunks(self) -> deque[Chunk]:
        """The items that are left, in chunks large enough to be worth sending."""
        left = self.left()
        return deque(_split(left, min(len(left) // _FEWEST_CHUNKS + 1, _LARGEST_CHUNK)))

    def _submit(self, executor: Executor, chunk: Chunk) -> Future[list[Attempt]]:
        try:
            return executor.submit(self._solver.some, [self._items[position] for position in chunk])
        except Exception as error:
            refused: Future[list[Attempt]] = Future()
            refused.set_exception(error if _takes_work(executor) else BrokenExecutor())
            return refused

    def _collect(self, future: Future[list[Attempt]], chunk: Chunk, waiting: deque[Chunk]) -> Chunk:
        """Keep a future's results and queue what it left undone. Returns the chunk if the executor broke over it."""
        error = CancelledError() if future.cancelled() else future.exception()
        if isinstance(error, BrokenExecutor | CancelledError | KeyboardInterrupt):
            return chunk
        if error is None:
            attempts = future.result()
            self.record(chunk, attempts)
            waiting.extendleft(_split(chunk[len(attempts) :], len(attempts)))
        elif len(chunk) > 1:
            # One item that cannot travel, or that kills its worker, must not take the others with it.
            waiting.extend(_split(chunk, 1))
        else:
            self.record(chunk, [failed(error)])
        return ()


def _takes_work(executor: Executor) -> bool:
    """Tells an item that cannot be pickled from an executor that is closed, for which each has its own error."""
    try:
        executor.submit(float, time.perf_counter())  # Dask would take a task that it has seen without sending it.
    except Exception:
        return False
    return True


def _split(positions: Chunk, size: int) -> list[Chunk]:
    return [positions[start : start + size] for start in range(0, len(positions), size)]
