"""Functions that numba compiles. Importing this module loads numba, which takes about half a second."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function on its first call. The code is kept on disk if that is possible, and in memory if not."""
    uncached = numba.njit(nogil=True, error_model="numpy")(function)
    current = uncached
    # numba raises this if it finds no folder to write to.
    with suppress(RuntimeError):
        current = numba.njit(nogil=True, error_model="numpy", cache=True)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal current
        try:
            return current(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError):
            # The cache is damaged or the disk is full. Either shows before the function runs.
            current = uncached
            return current(*arguments)

    return cast(Function, call)


def callable_when_compiled(function: Function) -> Function:
    """Let compiled functions call this one. Called from Python, it stays an ordinary function."""
    return cast(Function, register_jitable(error_model="numpy", forceinline=True)(function))
