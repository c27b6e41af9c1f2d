"""Compilation with Numba, for loops that NumPy would run ten times slower."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compiles a function on its first call, and caches the machine code if there is a writable folder.

    The cache is renewed only when the file of the function changes. Touch that file after changing a constant that it
    imports.
    """
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(Function, numba.njit(error_model="numpy")(function))
