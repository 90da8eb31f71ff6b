"""How kernels are handed to Numba, so that compiling them takes a fraction of the usual time.

Left to itself, Numba copies every field of every array in a named tuple at each use, and optimises and assembles
each subroutine once alone and again within each of its callers. This module is imported only to compile or to load.
"""
# mypy: disable-error-code="no-untyped-call, untyped-decorator"

import functools
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numba
from llvmlite import binding
from numba import types
from numba.core import cgutils, codegen, compiler_lock, registry
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from lotsizing.solver._vector_code import register_primitive

# Kernels never make a NaN, and saying so lets their minima use vector instructions. Nothing is rounded differently.
# They never allocate either, and counting references to their arrays would cost more than their work.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"nnan", "nsz"},
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_KNOWN = numba.version_info.short <= (0, 68)
"""Whether the short cuts that reach into Numba have been tried on this release. Without them it is only slower."""


class Record(types.NamedTuple):
    """A named tuple that Python has passed in. Kernels hold only its address, and load each field where they use it."""

    @property
    def fields_type(self) -> Any:
        return types.Tuple(self.types)


@register_model(Record)
class _RecordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, record: Record) -> None:
        super().__init__(manager, record, manager.lookup(record.fields_type).get_value_type().as_pointer())


@unbox(Record)
def _unbox(record: Record, value: Any, call: Any) -> Any:
    fields = call.unbox(record.fields_type, value)
    return NativeValue(cgutils.alloca_once_value(call.builder, fields.value), fields.is_error, fields.cleanup)


def _field(builder: Any, address: Any, number: int) -> Any:
    field = builder.load(cgutils.gep_inbounds(builder, address, 0, number))
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field


@lower_getattr_generic(Record)
def _by_name(context: Any, builder: Any, record: Record, address: Any, name: str) -> Any:
    return _field(builder, address, record.fields.index(name))


@lower_builtin("static_getitem", Record, types.IntegerLiteral)
def _by_number(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _field(builder, arguments[0], arguments[1] % len(signature.args[0]))


def type_of(value: Any) -> Any:
    """The type of a kernel's argument."""
    kind = numba.typeof(value)
    return Record(tuple(map(type_of, value)), type(value)) if isinstance(kind, types.NamedTuple) else kind


def register(function: Any) -> None:
    """Let kernels call a subroutine or a primitive."""
    if hasattr(function, "write"):
        register_primitive(function)
        return
    options: dict[str, Any] = {**OPTIONS, "no_cpython_wrapper": True, "forceinline": hasattr(function, "inlined")}
    dispatcher = numba.njit(function, **options)
    # A type holds its dispatcher only weakly.
    vars(function).update(_numba_type_=_Subroutine(dispatcher), dispatcher=dispatcher)


class _Subroutine(types.Dispatcher):
    """Compiled once for any whole numbers, and not again for each constant that it is called with."""

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return super().get_call_type(context, tuple(map(types.unliteral, args)), kws)


register_model(_Subroutine)(models.OpaqueModel)


class _Library(codegen.JITCodeLibrary):
    """Leaves all but the `kernel`'s own code as it was written, until that takes it in."""

    kernel = ""
    _final_module: Any

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        if self.name == self.kernel:
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        whole = self._final_module
        if self.name != self.kernel:
            # Numba goes on to set the function's environment, so that variable alone is given an address.
            stub = self._codegen._create_empty_module(self.name)
            for name in (variable.name for variable in whole.global_variables if "NumbaEnv" in variable.name):
                cgutils.add_global_variable(stub, cgutils.voidptr_t, name).linkage = "common"
                stub.get_global(name).initializer = cgutils.voidptr_t(None)
            self._final_module = binding.parse_assembly(str(stub))
        super()._finalize_final_module()
        self._final_module, self._assembled = whole, self._final_module


_signatures: dict[Any, Any] = {}


def _remembered(resolve: Any, function: Any, args: Any, kws: Any) -> Any:
    """The signature of a call. Numba would try dozens of templates anew for each index and each operator."""
    key = function, tuple(args), tuple(dict(kws).items())
    _signatures[key] = _signatures.get(key) or resolve(function, args, kws)
    return _signatures[key]


_helpers: dict[Any, Any] = {}


@contextmanager
def own_helpers() -> Iterator[None]:
    """Numba compiles helpers such as that of ``**`` once for all, with the first caller's flags. Keep ours apart."""
    context = registry.cpu_target.target_context
    with compiler_lock.global_compiler_lock:
        theirs, context.cached_internal_func = context.cached_internal_func, _helpers
        try:
            yield
        finally:
            context.cached_internal_func = theirs


@contextmanager
def compiling(kernel: str) -> Iterator[None]:
    """Take the short cuts while the function named `kernel` is compiled, within `own_helpers` and its lock."""
    context = registry.cpu_target.target_context
    with ExitStack() as undo:
        context.refresh()
        if _KNOWN:
            generator, typing = context.codegen(), context.typing_context
            undo.callback(setattr, generator, "_library_class", generator._library_class)
            generator._library_class, _Library.kernel = _Library, kernel
            typing.resolve_function_type = functools.partial(_remembered, typing.resolve_function_type)
            undo.callback(delattr, typing, "resolve_function_type")
        yield
