"""Using this machine's cores, where that pays."""

import multiprocessing
import threading

from lotsizing.planning._many._run import Run
from lotsizing.solver import can_start_python

_START_SECONDS = 2.5
"""Workers must save more than this, since each has to start Python and import the library."""


def use_cores(run: Run, workers: int | None) -> None:
    """Finish `run` on `workers` processes. By default, start here, and go on with all cores if the rest is slow."""
    if not _can_start_workers():
        workers = 1
    if workers is None and not multiprocessing.parent_process():
        run.here(_workers_pay)
        workers = _cores() if run.left() else 1
    if workers and workers > 1:
        _on_workers(run, workers)
    # This is all of the run where workers turn out not to start.
    run.here()


def _can_start_workers() -> bool:
    """A daemon, such as a multiprocessing.Pool's worker, may not; and loky cannot once the main thread has ended."""
    return can_start_python() and not multiprocessing.current_process().daemon and threading.main_thread().is_alive()


def _workers_pay(seconds_each: float, left: int) -> bool:
    seconds = seconds_each * left
    return seconds > _START_SECONDS and seconds * (1 - 1 / min(_cores(), left)) > _START_SECONDS


def _cores() -> int:
    try:
        import loky
    except RuntimeError:
        return 1
    return int(loky.cpu_count())


def _on_workers(run: Run, workers: int) -> None:
    try:
        from lotsizing.planning._many._processes import Processes
    except RuntimeError:  # The main thread has ended meanwhile.
        return
    with Processes(workers) as processes:
        if not run.on(processes, 2 * workers) and processes.gave_up:
            run.abandon(f"worker processes died {processes.deaths} times; try fewer workers")
