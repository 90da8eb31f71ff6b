"""Compiled kernels kept on disk, so that neither a stale nor a damaged file can cost a plan.

Numba stamps a cached function with its own file alone, though the machine code also holds the subroutines, constants
and tuple layouts of other files. So each kernel is cached under a name that ends in a digest of all of these.
"""

import hashlib
import inspect
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

_DIGEST_LENGTH = 16


class Hooks(NamedTuple):
    """`before_compiling` is told whether there is a cache. Either function may raise, to stop Numba."""

    before_compiling: Callable[[bool], None]
    between_passes: Callable[[], None]
    takes_short_cuts: bool


def entry_point(function: Any, arguments: tuple[Any, ...], hooks: Hooks) -> Any:
    """`function` in machine code for such `arguments`: from a cache, or else compiled and kept if that is possible.

    It must always be given the same types, since an entry point does not check them. That spares the search for a
    matching signature, which is slow for named tuples.
    """
    import numba

    from lotsizing.solver._lowering import OPTIONS, type_of

    signature = tuple(map(type_of, arguments))
    stamped = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
    stamped.__qualname__ = f"{function.__qualname__}_{digest(function, arguments, OPTIONS)}"
    new_dispatcher: Callable[..., Any] = partial(numba.njit, stamped, nogil=True, **OPTIONS)
    with suppress(Exception):
        dispatcher = new_dispatcher()
        dispatcher._cache = _read_only_cache(stamped)
        return _compile(dispatcher, signature, hooks, _refuse)
    for _ in range(2):
        try:
            # Numba caches beside the source, or in the user's cache folder where that is read-only.
            dispatcher = new_dispatcher(cache=True)
        except (RuntimeError, OSError):
            break
        try:
            entry = _compile(dispatcher, signature, hooks, lambda: hooks.before_compiling(True))
        except Exception:
            if dispatcher.signatures:  # It is compiled, but could not be saved.
                return dispatcher.compile(signature)
            if dispatcher.stats.cache_misses:  # The cache was read, so the fault is not there.
                raise
            _forget(dispatcher, function, but=None)
        else:
            if dispatcher.stats.cache_misses:
                _forget(dispatcher, function, but=stamped.__qualname__)
            return entry
    return _compile(new_dispatcher(), signature, hooks, lambda: hooks.before_compiling(False))


def _read_only_cache(stamped: Any) -> Any:
    """The first of Numba's caches that holds `stamped` and cannot be written, and which Numba would so pass over."""
    from numba.core import caching

    def holds_it(locator: Any) -> None:
        if any(Path(locator.get_cache_path()).glob(f"*.{stamped.__qualname__}-*.nbi")):
            try:
                tempfile.TemporaryFile(dir=locator.get_cache_path()).close()
            except OSError:
                return
        raise FileNotFoundError

    def variant(original: Any, **changes: Any) -> Any:
        return type(original.__name__, (original,), changes)

    usual: Any = caching.FunctionCache
    locators = [variant(each, ensure_cache_path=holds_it) for each in usual._impl_class._locator_classes]
    return variant(usual, _impl_class=variant(usual._impl_class, _locator_classes=locators))(stamped)


def _refuse() -> None:
    raise LookupError


def digest(function: Any, arguments: tuple[Any, ...], options: Mapping[str, Any]) -> str:
    """A name for all that goes into the machine code. It is taken from memory, since files change under a process."""
    from lotsizing.solver._vector_code import Code

    settings = {name: sorted(value) if isinstance(value, set) else value for name, value in options.items()}
    parts = [repr(settings), *_ingredients(function, set()), *_ingredients(Code, set()), *_layouts(arguments)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:_DIGEST_LENGTH]


def _ingredients(value: Any, seen: set[int], names: Mapping[str, Any] | None = None) -> Iterator[str]:
    """A function's bytecode, and whatever it refers to by a global name, all the way down."""
    if isinstance(value, FunctionType):
        yield value.__qualname__
        if id(value) not in seen:
            seen.add(id(value))
            yield repr(value.__defaults__)
            yield from _ingredients(value.__code__, seen, value.__globals__)
            for part in (getattr(value, "write", None), *(cell.cell_contents for cell in value.__closure__ or ())):
                yield from _ingredients(part, seen)
    elif isinstance(value, CodeType) and names is not None:
        yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames}"
        for part in (*value.co_consts, *(names[name] for name in value.co_names if name in names)):
            yield from _ingredients(part, seen, names)
    elif isinstance(value, type):
        yield f"{value.__name__} {getattr(value, '_fields', '')} {getattr(value, '_field_defaults', '')}"
        if not issubclass(value, tuple):
            for method in filter(inspect.isfunction, vars(value).values()):
                yield from _ingredients(inspect.unwrap(method), seen)
    else:
        yield value.__name__ if isinstance(value, ModuleType) else repr(value)


def _layouts(value: Any) -> Iterator[str]:
    if isinstance(value, tuple):
        yield repr(getattr(value, "_fields", len(value)))
        for entry in value:
            yield from _layouts(entry)


def _compile(dispatcher: Any, signature: tuple[Any, ...], hooks: Hooks, on_miss: Callable[[], None]) -> Any:
    from numba.core import event

    from lotsizing.solver._lowering import compiling, own_helpers

    thread = threading.get_ident()

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data.get("dispatcher") is dispatcher:
                on_miss()
            elif threading.get_ident() == thread:
                hooks.between_passes()

        def on_end(self, ended: Any) -> None:
            pass

    with (
        event.install_listener("numba:compile", Listener()),
        event.install_listener("numba:run_pass", Listener()),
        own_helpers(),
        compiling(dispatcher.py_func.__qualname__) if hooks.takes_short_cuts else nullcontext(),
    ):
        return dispatcher.compile(signature)


def _forget(dispatcher: Any, function: Any, *, but: str | None) -> None:
    """Delete the cached forms of `function`, as far as that is allowed."""
    module = Path(function.__code__.co_filename).stem
    with suppress(OSError):
        pattern = f"{module}.{function.__qualname__}_{'[0-9a-f]' * _DIGEST_LENGTH}-*.nb[ic]"
        for path in Path(dispatcher.stats.cache_path).glob(pattern):
            if but is None or but not in path.name:
                path.unlink()
