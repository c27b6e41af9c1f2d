"""Loops that NumPy would run ten times slower."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """On its first call. The machine code is kept for later runs, where there is a folder to keep it in.

    It is made anew only when the function's own file changes: touch that after changing a constant that it imports.
    """
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(Function, numba.njit(error_model="numpy")(function))
