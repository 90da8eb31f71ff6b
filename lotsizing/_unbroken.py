"""Ctrl-C held back from code that it would leave broken, or that would swallow it."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def unbroken(patience: float = math.inf) -> Iterator[list[int]]:
    """Let up to `patience` presses wait for the end of the block. It gets their list, and may end early for them."""
    usual, presses = signal.default_int_handler, list[int]()
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield presses
        return

    def note(number: int, _: object) -> None:
        presses.append(number)
        if len(presses) > patience:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    try:
        yield presses
    finally:
        signal.signal(signal.SIGINT, usual)
        if presses:
            raise KeyboardInterrupt
