"""Runs the solver's inner loops, compiled by Numba, or as they stand while that is quicker than compiling.

The same functions run either way and give the same numbers, so a result never depends on which did.
"""

import functools
import math
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

from lotsizing._unbroken import unbroken
from lotsizing.solver._cache import Hooks, entry_point
from lotsizing.solver._helper import has_second_core, in_second_process
from lotsizing.solver._task import Clock

_P = ParamSpec("_P")
_R = TypeVar("_R")
_F = TypeVar("_F", bound=Callable[..., Any])

_SMALL = 80
"""A problem with more variables than this is never run uncompiled."""
_LOAD_AFTER, _COMPILE_AFTER = 0.2, 8.0
"""The seconds that a process spends in uncompiled kernels before it loads cached ones, and before it compiles them."""
_KEPT = "which is then kept for later runs"
_NOT_KEPT = "which cannot be kept; set NUMBA_CACHE_DIR to a folder that can be written"


class _NotCachedError(Exception):
    """Stops Numba from compiling while that is not yet worth the wait."""


class _BetterSharedError(Exception):
    """Stops Numba from compiling one kernel, so that two processes can compile them all."""


class _CannotCompileError(Exception):
    """Ends a search that counted on compiled kernels."""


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
    keeps
        Whether there was a cache for all that was compiled.
    """

    def __init__(self) -> None:
        self.plain_seconds = self.seconds = 0.0
        self._served = threading.local()
        self.subroutines: list[Callable[..., Any]] = []
        self._patience = _LOAD_AFTER
        self._announced = self._shared = False
        self._takes_short_cuts = self.keeps = True
        self._lock = threading.RLock()

    @property
    def waiting(self) -> bool:
        """Whether kernels are running uncompiled because there are no compiled ones to load."""
        return self.plain_seconds > _LOAD_AFTER and (self.plain_seconds < self._patience or not self.available)

    @functools.cached_property
    def available(self) -> bool:
        """Whether Numba loads and works, and is not switched off."""
        # An import that is broken off cannot be repeated.
        with unbroken():
            try:
                import numba
            except (ImportError, OSError):
                return False
        return not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

    def or_without(self, search: Callable[[], _R]) -> _R:
        """Run `search`, and again if Numba fails it. It must ask `can_run`."""
        with suppress(_CannotCompileError):
            return search()
        return search()

    def can_run(self, variables: int, clock: Clock) -> bool:
        """Whether kernels are of use on a problem of this size. The `clock` stops while Numba is imported."""
        with clock.stopped():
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
        clock = getattr(self._served, "clock", Clock())
        with clock.stopped(), self._lock:
            started, before = time.perf_counter(), self.seconds
            try:
                return self._compile(function, arguments, clock)
            except _NotCachedError:
                self._patience = _COMPILE_AFTER
                return None
            finally:
                self.seconds = before + time.perf_counter() - started

    def _compile(self, function: Callable[..., _R], arguments: tuple[Any, ...], clock: Clock) -> Callable[..., _R]:
        try:
            return self._entry_point(function, arguments, clock)
        except (_NotCachedError, MemoryError):
            raise
        except _BetterSharedError:
            self._shared = True
        except Exception as error:
            self._step_back(error)
            return self._compile(function, arguments, clock)
        with in_second_process(functools.partial(_compile_at_once, self._served.rehearsals.there)):
            self._served.rehearsals.here()
        return self._compile(function, arguments, clock)

    def _entry_point(self, function: Callable[..., _R], arguments: tuple[Any, ...], clock: Clock) -> Callable[..., _R]:
        """LLVM's calls back into Python swallow Ctrl-C. So it waits until Numba is between two of its passes."""

        def between_passes() -> None:
            if presses or clock.interrupted:
                raise KeyboardInterrupt

        with unbroken() as presses:
            from lotsizing.solver._lowering import register

            while self.subroutines:
                register(self.subroutines[-1])
                self.subroutines.pop()
            hooks = Hooks(self._before_compiling, between_passes, self._takes_short_cuts)
            return entry_point(function, arguments, hooks)  # type: ignore[no-any-return]

    def _step_back(self, error: Exception) -> None:
        """This release of Numba differs from those that were tried. Do without the short cuts, and then without it."""
        was_plain, self._takes_short_cuts = not self._takes_short_cuts, False
        if was_plain and self.available:
            self.available = False
            _warn(error, "models go to the MILP, which is slower")
        if was_plain:
            raise _CannotCompileError from error
        if "lotsizing.solver._lowering" in sys.modules:
            _warn(error, "compiling the plain way, which takes longer")

    def _before_compiling(self, cached: bool) -> None:
        if self.plain_seconds < _COMPILE_AFTER:
            raise _NotCachedError
        if not self._announced and sys.stderr is not None:
            print("lotsizing: compiling part of the solver,", _KEPT if cached else _NOT_KEPT, file=sys.stderr)
        self._announced, self.keeps = True, self.keeps and cached
        if cached and not self._shared and getattr(self._served, "rehearsals", None) and has_second_core():
            raise _BetterSharedError


def _warn(error: Exception, remedy: str) -> None:
    fault = f"{type(error).__name__}: {error}".splitlines()[0][:200]
    message = f"the installed Numba does not work as expected ({fault}); {remedy}. Upgrade lotsizing, or pin numba"
    warnings.warn(message, RuntimeWarning, stacklevel=1)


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
