"""Formats line numbers for notes and error messages."""

import numpy as np
from numpy.typing import NDArray

_LISTED_LINES = 5


def name_lines(lines: NDArray[np.int64]) -> str:
    """``line 7``, or ``lines 7, 8, 20`` with a count of the rest."""
    rest = f" and {lines.size - _LISTED_LINES} more" if lines.size > _LISTED_LINES else ""
    noun = "lines" if lines.size > 1 else "line"
    return f"{noun} {', '.join(map(str, lines[:_LISTED_LINES]))}{rest}"
