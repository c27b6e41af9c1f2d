"""How a note points to the lines of a file."""

import numpy as np
from numpy.typing import NDArray

_LISTED_LINES = 5


def name_lines(lines: NDArray[np.int64]) -> str:
    """``line 7``, or ``lines 7, 8, 20`` with a count of the rest."""
    rest = f" and {lines.size - _LISTED_LINES} more" if lines.size > _LISTED_LINES else ""
    return f"line{'s' * (lines.size > 1)} {', '.join(map(str, lines[:_LISTED_LINES]))}{rest}"
