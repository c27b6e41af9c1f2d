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
    """The runs of consecutive true values, shaped (run, 2): the first index, and the index after the last."""
    return np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)


def edges_between(centres: FloatArray) -> FloatArray:
    """The n + 1 edges of n bins that meet midway between their centres. The two outer bins are symmetric."""
    middles = (centres[1:] + centres[:-1]) / 2
    return np.asarray(np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]])


def signed_degrees(angle: Degrees) -> Degrees:
    """The same angle in degrees, wrapped into the range from −180 to 180."""
    return (angle + 180) % 360 - 180


def fast_length(least: int) -> int:
    """The smallest FFT length of the form 2ᵃ 3ᵇ 5ᶜ that is at least ``least``.

    SciPy's ``next_fast_len`` gives the same length, but is slow to import.
    """
    bits = least.bit_length()
    odd_parts = (3**threes * 5**fives for threes in range(bits) for fives in range(bits // 2 + 1))
    # Each odd part is doubled until it reaches the required length.
    lengths = (odd << ((least - 1) // odd).bit_length() for odd in odd_parts if odd < 2 * least)
    return min(lengths, default=1)
