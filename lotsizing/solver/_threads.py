"""Work on a thread of its own. A pool would not do: it takes no more work once the main thread has ended."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, TypeVar

_R = TypeVar("_R")


def in_thread(function: Callable[[], _R], *, or_here: bool = True) -> Future[_R]:
    """Start `function`. Where no thread can be started, it runs here, or else that is a RuntimeError."""
    future = Future[_R]()

    def run() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    future.set_running_or_notify_cancel()
    try:
        threading.Thread(target=run, name="lotsizing").start()
    except RuntimeError:
        if not or_here:
            raise
        run()
    return future


class Threads(Executor):
    """Runs each task `in_thread` at once, and waits for them all when it is shut down."""

    def __init__(self, *, or_here: bool = True) -> None:
        self._or_here, self._running = or_here, set[Future[Any]]()

    def submit(self, fn: Callable[..., _R], /, *args: Any, **kwargs: Any) -> Future[_R]:
        future = in_thread(partial(fn, *args, **kwargs), or_here=self._or_here)
        self._running.add(future)
        future.add_done_callback(self._running.discard)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for future in self._running.copy() if wait else ():
            future.exception()
