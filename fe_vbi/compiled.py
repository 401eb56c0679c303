"""How kernels are compiled: cached on disk, and with the GIL released so that threads scale."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
_OPTIONS["no_cfunc_wrapper"] = True  # No kernel is passed as a value, and it takes time to compile.


def kernel(function: Function) -> Function:
    """Compile a function over plain arrays.

    The cache notices a change only in the kernel's own file, so a kernel calls no compiled
    function from another file.
    """
    return _cached(function, _OPTIONS)


def lean(function: Function) -> Function:
    """Compile a kernel that makes no array, and so need not count its references to any.

    Counting them is atomic, and can take a third of a loop's time.
    """
    return _cached(function, _OPTIONS | {"_nrt": False})


def brief(function: Function) -> Function:
    """Compile a kernel of microseconds. It keeps the GIL, as getting it back takes longer."""
    return _cached(function, _OPTIONS | {"nogil": False})


def _cached(function: Function, options: dict[str, Any]) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder to cache in is writable: compile in each process.
        return cast(Function, numba.njit(**options)(function))


def inline(function: Function) -> Function:
    """Compile a small step of a kernel into its callers."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def usable_cores() -> int:
    """How many threads can run kernels at once."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
