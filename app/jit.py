"""Numba, set up once.

Search kernels never allocate: callers pass every array in. That lets them run without Numba's reference
counting, whose atomic operations would otherwise cost more than the search itself.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from app.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any  # One element of a structured array. Inside a kernel it is a reference.


def kernel(function: Function) -> Function:
    """Compile a function for Python to call. It releases the GIL, and is cached on disk."""
    return _cached(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays of its own, for training loops."""
    return _cached(function)


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(function, forceinline=True, error_model="numpy", **options))


def _cached(function: Function, **options: bool) -> Function:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder() / "kernels" / _stamp(function.__module__))
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, **options))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _stamp(module: str) -> str:
    """A hash of a module and of the modules whose compiled helpers it imports.

    Numba looks only at the kernel's own file, and would keep running an outdated helper.
    """
    members = vars(sys.modules[module])
    imported = {value.__module__ for value in members.values() if hasattr(value, "py_func")}
    digest = hashlib.sha256(Path(members["__file__"]).read_bytes())
    for name in sorted(imported - {module}):
        digest.update(_stamp(name).encode())
    return digest.hexdigest()[:16]
