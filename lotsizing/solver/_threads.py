"""Work on a thread of its own. A pool would not do: it takes no more work once the main thread has ended."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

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
