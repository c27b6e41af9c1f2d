"""The array types used throughout, and small helpers that need only NumPy."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]
SingleArray = NDArray[np.float32]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
BoolArray = NDArray[np.bool_]
Degrees = TypeVar("Degrees", float, FloatArray)


def runs_of(chosen: BoolArray) -> NDArray[np.intp]:
    """A row for each stretch that is true: its first index, and the one after its last."""
    return np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)


def edges_between(centres: FloatArray) -> FloatArray:
    """Of bins that meet midway between their centres."""
    middles = (centres[1:] + centres[:-1]) / 2
    return np.asarray(np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]])


def signed_degrees(angle: Degrees) -> Degrees:
    """The same angle from −180 to 180."""
    return (angle + 180) % 360 - 180


def fast_length(least: int) -> int:
    """The first length from this one on that has no prime factor above 5. SciPy has one too, but is slow to import."""
    odd = (3**threes * 5**fives for threes in range(least.bit_length()) for fives in range(least.bit_length() // 2 + 1))
    return min((part << (-(-least // part) - 1).bit_length() for part in odd if part < 2 * least), default=1)
