"""Worker processes that can be stopped at any moment, and leave nothing behind.

The processes are loky's. Unlike the standard library's they neither run the user's script again nor fork its threads,
so a call needs no ``if __name__ == "__main__"`` guard and works in a notebook. loky's executor is not used: it needs
psutil or pgrep to stop its workers, and its queue's thread outlives it and leaks semaphores. Here each process has a
thread and a pipe to itself, so that there is no semaphore, and a death fails only the task that caused it.
"""

import multiprocessing.resource_tracker
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from loky.backend import get_context, resource_tracker
from loky.backend.reduction import dumps

_MOST_DEATHS = 20


class WorkerDied(Exception):
    """A task's process ended before it gave a result."""


class Processes(ThreadPoolExecutor):
    """An executor that breaks once too many of its processes have died, or none can be started.

    Attributes
    ----------
    deaths
        How many have died at a task.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(workers, "lotsizing")
        self.deaths = 0
        self._workers: dict[int, tuple[Any, Connection]] = {}
        self._starting = threading.Lock()
        self._open = True

    @property
    def gave_up(self) -> bool:
        """Whether it broke over its tasks, which might then end the caller's process too."""
        return self.deaths >= _MOST_DEATHS

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the processes, whatever they are doing."""
        with self._starting:
            self._open = False
            for process, _ in self._workers.values():
                process.terminate()
        super().shutdown(cancel_futures=True)
        for thread in list(self._workers):
            self._bury(thread)

    def _call(self, task: bytes) -> Any:
        pipe = self._own_pipe()
        try:
            pipe.send_bytes(task)
            answer = pipe.recv_bytes()
        except (EOFError, OSError):
            with self._starting:
                self._bury(threading.get_ident())
                self.deaths += 1
                if not self._open:
                    raise BrokenExecutor from None
            raise WorkerDied("its process died, perhaps for lack of memory") from None
        result, error = pickle.loads(answer)
        if error:
            raise error
        return result

    def _own_pipe(self) -> Connection:
        thread = threading.get_ident()
        with self._starting:
            if not self._open or self.gave_up:
                raise BrokenExecutor
            if thread in self._workers:
                return self._workers[thread][1]
            try:
                _, pipe = self._workers[thread] = _start()
            except (OSError, NotImplementedError) as error:
                raise BrokenExecutor from error
        try:
            pipe.recv_bytes()
        except (EOFError, OSError) as error:  # It is no Python, or one without this library.
            self._open = False
            raise BrokenExecutor from error
        return pipe

    def _bury(self, thread: int) -> None:
        process, pipe = self._workers.pop(thread)
        pipe.close()
        process.terminate()
        process.join()


def _start() -> tuple[Any, Connection]:
    if hasattr(signal, "pthread_sigmask"):
        # A process inherits this thread's mask, which guards it until `_serve` runs. Starting a tracker lifts the mask.
        resource_tracker.ensure_running()
        multiprocessing.resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    context = get_context("loky")
    ours, theirs = context.Pipe()
    with theirs:
        process = context.Process(target=_serve, args=(theirs,))
        process.start()
    return process, ours


def _serve(pipe: Connection) -> None:
    """Say that this process is up, and answer each task with its result and its error, until the caller is gone."""
    # Ctrl-C reaches the workers too. It is the caller's to handle, and would make each of them print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"up")
        while task := pipe.recv_bytes():
            try:
                function, args, kwargs = pickle.loads(task)
                answer = dumps((function(*args, **kwargs), None))
            except (Exception, KeyboardInterrupt) as error:
                answer = dumps((None, error))
            pipe.send_bytes(answer)
