"""Many chains in, a result for each out."""

import warnings
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from concurrent.futures import Executor
from typing import TypeVar

from lotsizing._errors import InputError, NotProvedWarning
from lotsizing.model import Model
from lotsizing.planning._arguments import check_workers
from lotsizing.planning._attempts import Attempt
from lotsizing.planning._batch import BatchResult
from lotsizing.planning._many._cores import use_cores
from lotsizing.planning._many._progress import counting
from lotsizing.planning._many._run import Run
from lotsizing.planning._many._worker import Item, Solver

_Key = TypeVar("_Key", bound=Hashable)

_AT_ONCE = 512
"""Chunks given to an executor of unknown size: enough for a large cluster."""


def solve_many(
    chains: Mapping[_Key, Item],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
    progress: bool | None = None,
) -> BatchResult:
    """Solve independent chains. The options of `solve` apply to each.

    An item that is invalid, is infeasible or fails says so in its row of the summary, and costs no other its plan.
    After Ctrl-C, or if the executor breaks, what was finished is returned with a warning.

    Parameters
    ----------
    chains
        By item: a chain, the dictionary of a model, or a function without arguments that builds a chain.
    executor
        Where to solve: any `concurrent.futures.Executor`, such as a Dask client's ``get_executor()``. It is left open.
    workers
        Without an executor, how many processes to use; 1 is this one. By default all cores, once that is seen to pay.
    progress
        Whether to show a bar on standard error. By default, if that is a terminal.
    """
    _check(chains, executor, workers)
    solver, interrupted = Solver(method, time_limit, gap), False
    with counting(len(chains), progress) as advance:
        run = Run(list(chains.values()), solver, advance)
        try:
            _finish(run, executor, workers)
        except KeyboardInterrupt:
            interrupted = True
    _warn(run.attempts)
    return BatchResult(dict(zip(chains, run.attempts, strict=True)), interrupted)


def solve_variants(
    chains: Sequence[Model], solver: Solver, executor: Executor | None = None, workers: int | None = None
) -> list[Attempt]:
    """Solve chains that answer one question together, so that Ctrl-C ends it as it would any call."""
    with counting(len(chains), None) as advance:
        run = Run(chains, solver, advance)
        _finish(run, executor, workers)
    return run.attempts


def _finish(run: Run, executor: Executor | None, workers: int | None) -> None:
    if executor is None:
        use_cores(run, workers)
    elif not run.on(executor, _AT_ONCE):
        run.abandon("the executor stopped working: a worker died, or it was shut down")


def _check(chains: object, executor: object, workers: object) -> None:
    if not isinstance(chains, Mapping):
        raise InputError(f"chains is a {type(chains).__name__}; give a mapping from item names to chains")
    check_workers(executor, workers)


def _warn(attempts: list[Attempt]) -> None:
    counts = Counter(attempt.status for attempt in attempts)
    if counts["unfinished"]:
        reason = next(attempt.reason for attempt in attempts if attempt.status == "unfinished")
        warnings.warn(f"{counts['unfinished']:,} of {len(attempts):,} items are unfinished: {reason}", stacklevel=3)
    if counts["feasible"]:
        message = f"the search stopped early for {counts['feasible']:,} of {len(attempts):,} items; see the summary"
        warnings.warn(message, NotProvedWarning, stacklevel=3)
