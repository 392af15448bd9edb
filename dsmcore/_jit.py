"""The one way that kernels are compiled.

Numba keeps machine code in `NUMBA_CACHE_DIR` if that is set, else beside the source, else (where the package's folder
is read-only) in the user's cache folder. It notices a change only in the file that defines a kernel, so keep a kernel
and the helpers that it calls in one file.
"""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Division follows IEEE 754 (no test for zero, so loops vectorise) and a·b + c may fuse. Nothing is reordered.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "nogil": True}


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code for later processes."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        warnings.warn(
            "No folder can be written to keep compiled code in, so every process compiles it again. "
            "Set NUMBA_CACHE_DIR to a folder of your own.",
            RuntimeWarning,
            stacklevel=1,
        )
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it, and cached with them."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
