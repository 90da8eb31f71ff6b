"""One solver on one job, in a process of its own, so that its first-run time and peak memory are its own.

The job comes as JSON on standard input, and the measurement leaves as JSON on standard output.
"""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

_SOLVERS = Path(__file__).with_name("solvers.py")
_REPEAT_SECONDS = 1.0
_TOO_LONG_TO_REPEAT = 20.0


class Measure(NamedTuple):
    """What one solver did.

    Attributes
    ----------
    seconds
        The median of repeated runs once everything is loaded. A run of over 20 s, and any run of HiGHS, is made once.
    first_seconds
        Importing the solver, and the first run.
    finished
        Whether it proved the optimum, or that there is no plan, within its time limit.
    megabytes
        The peak memory of the process, plus that of its largest worker.
    """

    seconds: float
    finished: bool = True
    cost: float = math.nan
    bound: float = math.nan
    first_seconds: float = math.nan
    megabytes: float = math.nan
    method: str = ""

    @property
    def gap(self) -> float:
        return 0.0 if self.cost <= self.bound else 1 - self.bound / self.cost


def measure(solver: str, *, threads: int, environment: dict[str, str] | None = None, **job: Any) -> Measure | None:
    """Run the function `solver` of solvers.py on `job`. None if that solver cannot take the job."""
    return next(iter(measure_each(solver, threads=threads, environment=environment, **job)), None)


def measure_each(solver: str, *, threads: int, environment: dict[str, str] | None = None, **job: Any) -> list[Measure]:
    """The same for a function that may give several measurements."""
    request = json.dumps({"solver": solver, "threads": threads, "job": job})
    environment = {**os.environ, **(environment or {})}
    done = subprocess.run([sys.executable, _SOLVERS], input=request, stdout=subprocess.PIPE, text=True, env=environment)
    done.check_returncode()
    return [Measure(*fields) for fields in json.loads(done.stdout.splitlines()[-1])]


def repeated(run: Callable[[], Measure], started: float) -> Measure:
    """Time `run` for the first time, counting from `started`, and then warm."""
    runs = [run()]
    first_seconds = time.perf_counter() - started
    if runs[0].seconds < _TOO_LONG_TO_REPEAT:
        runs, deadline = [], time.perf_counter() + _REPEAT_SECONDS
        while time.perf_counter() < deadline:
            runs.append(run())
    return sorted(runs)[len(runs) // 2]._replace(first_seconds=first_seconds)
