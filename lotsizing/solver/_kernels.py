"""Runs the solver's inner loops, compiled by Numba, or as they stand while that is quicker than compiling.

The same functions run either way and give the same numbers, so a result never depends on which did.
"""

import functools
import math
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

from lotsizing.solver._cache import entry_point
from lotsizing.solver._helper import has_second_core, in_second_process
from lotsizing.solver._task import Clock

_P = ParamSpec("_P")
_R = TypeVar("_R")
_F = TypeVar("_F", bound=Callable[..., Any])

_SMALL = 80
"""A problem with more variables than this is never run uncompiled."""
_LOAD_AFTER, _COMPILE_AFTER = 0.2, 8.0
"""The seconds that a process spends in uncompiled kernels before it loads cached ones, and before it compiles them."""


class _NotCachedError(Exception):
    """Stops Numba from compiling while that is not yet worth the wait."""


class _BetterSharedError(Exception):
    """Stops Numba from compiling one kernel, so that two processes can compile them all."""


class Rehearsals(NamedTuple):
    """Two functions that each call about half of a problem's kernels. `there` is pickled, for a second process."""

    here: Callable[[], None]
    there: Callable[[], None]


class _Compiler:
    """What this process knows about compiling.

    Attributes
    ----------
    plain_seconds
        The time spent in uncompiled kernels. Infinite once a problem has been too large for them.
    seconds
        The time spent compiling kernels, and loading them.
    """

    def __init__(self) -> None:
        self.plain_seconds = self.seconds = 0.0
        self._served = threading.local()
        self.subroutines: list[Callable[..., Any]] = []
        self._patience = _LOAD_AFTER
        self._announced = self._shared = False
        self._lock = threading.RLock()

    @property
    def waiting(self) -> bool:
        """Whether kernels are running uncompiled because there are no compiled ones to load."""
        return self.plain_seconds > _LOAD_AFTER and (self.plain_seconds < self._patience or not self.available)

    @functools.cached_property
    def available(self) -> bool:
        """Whether Numba loads, and is not switched off."""
        try:
            import numba
        except (ImportError, OSError):
            return False
        return not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

    def can_run(self, variables: int) -> bool:
        """Whether kernels are of use on a problem of this size."""
        return variables <= _SMALL or self.available

    def expect(self, variables: int, clock: Clock, rehearsals: Rehearsals | None = None) -> None:
        """Learn the size of this thread's next problem, the clock to stop while compiling for it, and its kernels."""
        self._announced, self._served.clock, self._served.rehearsals = False, clock, rehearsals
        if variables > _SMALL:
            self.plain_seconds = math.inf

    def compiled(self, function: Callable[..., _R], arguments: tuple[Any, ...]) -> Callable[..., _R] | None:
        """`function` compiled for such `arguments`, or None if it should go on running uncompiled."""
        if self.plain_seconds < self._patience or not self.available:
            return None
        with getattr(self._served, "clock", Clock()).stopped(), self._lock:
            started, before = time.perf_counter(), self.seconds
            try:
                return self._compile(function, arguments)
            except _NotCachedError:
                self._patience = _COMPILE_AFTER
                return None
            finally:
                self.seconds = before + time.perf_counter() - started

    def _compile(self, function: Callable[..., _R], arguments: tuple[Any, ...]) -> Callable[..., _R]:
        from lotsizing.solver._lowering import OPTIONS, register

        while self.subroutines:
            register(self.subroutines.pop())
        with suppress(_BetterSharedError):
            return entry_point(function, arguments, OPTIONS, self._before_compiling)  # type: ignore[no-any-return]
        self._shared = True
        with in_second_process(functools.partial(_compile_at_once, self._served.rehearsals.there)):
            self._served.rehearsals.here()
        return self._compile(function, arguments)

    def _before_compiling(self, cached: bool) -> None:
        if self.plain_seconds < _COMPILE_AFTER:
            raise _NotCachedError
        if not self._announced and sys.stderr is not None:
            print("lotsizing: compiling part of the solver, which is then kept for later runs", file=sys.stderr)
        self._announced = True
        if cached and not self._shared and getattr(self._served, "rehearsals", None) and has_second_core():
            raise _BetterSharedError


def _compile_at_once(rehearsal: Callable[[], None]) -> None:
    compiler.expect(sys.maxsize, Clock())
    rehearsal()


compiler = _Compiler()


class kernel(Generic[_P, _R]):
    """Marks an inner loop that Python calls, by position and always with the same types. It must not allocate."""

    def __init__(self, function: Callable[_P, _R]) -> None:
        functools.update_wrapper(self, function)
        self._plain = function
        self._compiled: Callable[_P, _R] | None = None

    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> _R:
        self._compiled = self._compiled or compiler.compiled(self._plain, args)
        if self._compiled:
            return self._compiled(*args, **kwargs)
        started = time.perf_counter()
        result = self._plain(*args, **kwargs)
        compiler.plain_seconds += time.perf_counter() - started
        return result


def subroutine(function: _F) -> _F:
    """Marks a function that kernels call."""
    compiler.subroutines.append(function)
    return function


def inlined(function: _F) -> _F:
    """Marks a subroutine of a hot loop, whose call would cost more than its work."""
    vars(function)["inlined"] = True
    return subroutine(function)


def one_of(first: Callable[..., None], *others: Callable[..., None]) -> Callable[..., None]:
    """A subroutine that calls the one of these whose number is its first argument."""
    rest = one_of(*others) if others else None

    def chosen(number: int, *arguments: Any) -> None:
        if number == 0:
            first(*arguments)
        elif rest is not None:
            rest(number - 1, *arguments)

    return inlined(chosen)


def primitive(write: Callable[..., Any]) -> Callable[[_F], _F]:
    """Marks a subroutine whose machine code `write` gives. It returns a float, a vector or nothing."""

    def mark(function: _F) -> _F:
        vars(function)["write"] = write
        return subroutine(function)

    return mark
