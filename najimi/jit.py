"""Numba, set up once.

Search kernels never allocate: callers pass every array in. That lets them run without Numba's
reference counting, whose atomic operations would otherwise cost more than the search itself.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import caching, cgutils, event
from numba.core.runtime import rtsys

from najimi.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
COMPILING = "Najimi is compiling its kernels. That is done once, and can take a minute."

Record = Any  # One element of a structured array. Inside a kernel it is a reference.


def kernel(function: Function) -> Function:
    """Compile a function for Python to call. It releases the GIL, and is cached on disk."""
    return _cached(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays of its own, for training loops."""
    return _cached(function)


def undispatched(compiled: Function) -> Function:
    """Call a kernel as it was first compiled. Every call must pass the same types.

    Working out the types of some forty arrays would take longer than converting a short reading.
    """
    dispatcher: Any = compiled
    entry_point: Any = None

    def call(*arguments: Any) -> Any:
        nonlocal entry_point
        if entry_point is None:
            entry_point = dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return entry_point(*arguments)

    return cast(Function, call)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(function, forceinline=True, error_model="numpy", **options))


@cache
def announce_compiling() -> None:
    """From now on, say on standard error when this process first has to compile a kernel."""
    event.register("numba:compile", _Announcer())


class _Announcer(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("najimi."):
            self.said = True
            print(COMPILING, file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        """Numba requires it."""


class _Locator(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Files a kernel under its source alone, so that every copy of Najimi shares it."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder = str(cache_folder() / "kernels" / _stamp(function.__module__))

    def get_cache_path(self) -> str:
        return self._folder


class _Files(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Files

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first load all of its compiler, and SciPy. Its runtime is enough."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def _cached(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(function, nogil=True, **options)
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


@cache
def _stamp(module: str) -> str:
    """A hash of a module, of the numbers that it imports, and of those whose helpers it does.

    Numba looks only at the kernel's own file, and would keep an outdated helper or constant.
    """
    members = vars(sys.modules[module])
    imported = {value.__module__ for value in members.values() if hasattr(value, "py_func")}
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(members["__file__"]).read_bytes())
    numbers = {name: value for name, value in members.items() if isinstance(value, int | float)}
    digest.update(repr(sorted(numbers.items())).encode())
    for name in sorted(imported - {module}):
        digest.update(_stamp(name).encode())
    return digest.hexdigest()[:16]


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading `array[index]`. Any index is safe: nothing is read."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, into_every_cache, as_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, for_reading, into_every_cache, as_data])

    return numba.void(array, index), generate
