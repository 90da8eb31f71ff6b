"""A second process that compiles some kernels into the cache, while this one compiles the others."""

import atexit
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_PROGRAM = "import pickle, sys; sys.path[:], job = pickle.load(sys.stdin.buffer); pickle.loads(job)()"
_LONGEST_WAIT = 120


def usable_cores() -> int:
    """How many cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def can_start_python() -> bool:
    """Within a frozen program or a host such as uWSGI, `sys.executable` is that program."""
    return not getattr(sys, "frozen", False) and bool(re.search("python|pypy", Path(sys.executable or "").name.lower()))


def has_second_core() -> bool:
    """Whether a second Python process can run beside this one."""
    return can_start_python() and usable_cores() > 1


@contextmanager
def in_second_process(rehearsal: Callable[[], None]) -> Iterator[None]:
    """Run `rehearsal` meanwhile, and wait for it. If it fails or takes too long, its kernels are not in the cache.

    The process ends with the block at the latest. A kernel is cached whole or not at all.
    """
    with ExitStack() as at_last:
        process = None
        with suppress(OSError):
            command, silent = [sys.executable, "-P", "-c", _PROGRAM], subprocess.DEVNULL
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=silent, stderr=silent)
            at_last.callback(_end, process)
            atexit.register(_end, process)  # A daemon thread never leaves the block.
            assert process.stdin
            with process.stdin as pipe:
                pickle.dump((sys.path, pickle.dumps(rehearsal)), pipe)
        yield
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_LONGEST_WAIT)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
