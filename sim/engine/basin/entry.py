"""By which sides a plane wave from the open sea enters a basin, and where it has its given height and direction."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.engine.basin.geometry import NORMALS, Basin

SIDE_OF_NORMAL = {normal: side for side, normal in NORMALS.items()}
# Waves within this angle of a side's normal, in radians, do not travel along it, so its cross-section has no solution.
NORMAL_INCIDENCE = 0.005
SIDE_SAMPLES = 201


@dataclass(frozen=True)
class Entry:
    """The waves travel along ``ahead`` and, less, along ``across``. They enter by the front and the near side."""

    ahead: complex
    across: complex
    cosine: float
    sine: float
    corner: complex
    """Where the front and the near side meet."""
    is_corner_open: bool
    """Whether there is open sea beyond that corner, and not land or a wall."""
    is_from_corner: bool
    """Whether the waves are given in the corner and refract along the front side, or are given all along that side."""
    front_depths: FloatArray
    """Along the front side, from the corner on, wherever it has water outside the surf zone."""

    @property
    def front(self) -> str:
        return SIDE_OF_NORMAL[-self.ahead]

    @property
    def near(self) -> str:
        return SIDE_OF_NORMAL[-self.across]


def entry_of(basin: Basin, heading: complex) -> Entry | None:
    """None if no open side with water faces the waves."""
    along_x = complex(math.copysign(1, heading.real), 0)
    along_y = complex(0, math.copysign(1, heading.imag))
    choices = [(along_x, along_y), (along_y, along_x)]
    for ahead, across in choices if abs(heading.real) >= abs(heading.imag) else choices[::-1]:
        cosine = (heading * ahead.conjugate()).real
        sine = (heading * across.conjugate()).real
        corner, front = _depths_from_corner(basin, -ahead, across)
        if cosine < NORMAL_INCIDENCE or np.isnan(front).all():
            continue
        _, near = _depths_from_corner(basin, -across, ahead)
        is_corner_open = not np.isnan([front[0], near[0]]).any()
        # The offshore side of a real bed is uneven by chance, and must not refract the waves before they enter.
        # A side that ends at a wall is not such a side: the wall's reflection enters across it too.
        is_clear = basin.sides[SIDE_OF_NORMAL[across]] is None and not _meets_barrier(basin, -ahead)
        near_unevenness = math.inf if _meets_barrier(basin, -across) else _unevenness(near)
        is_offshore = is_clear and _unevenness(front) <= near_unevenness and not np.isnan(front).any()
        # Deeper water further along the front side would turn the waves back. Long waves feel it most.
        deepening = 1.0 if basin.is_level else np.nanmax(front) / front[0]
        passes = cosine**2 * deepening < 1 - sine**2 / 2
        is_from_corner = bool(is_corner_open and sine >= NORMAL_INCIDENCE and passes and not is_offshore)
        return Entry(ahead, across, cosine, sine, corner, is_corner_open, is_from_corner, front[~np.isnan(front)])
    return None


def _depths_from_corner(basin: Basin, normal: complex, tangent: complex) -> tuple[complex, FloatArray]:
    """A side's upstream end, and the depths from there on. They are NaN wherever the side is not open water."""
    side = SIDE_OF_NORMAL[normal]
    first, last = sorted(basin.side_ends(side), key=lambda end: (end * tangent.conjugate()).real)
    points = np.linspace(first, last, SIDE_SAMPLES)
    depth = basin.depth_at(points)
    is_open = basin.is_wet(points) & (depth > basin.breaker_depth) & (basin.sides[side] is None)
    return first, np.where(is_open, depth, np.nan)


def _unevenness(depths: FloatArray) -> float:
    if np.isnan(depths).any():
        return math.inf
    return 1.0 if depths.min() == depths.max() else float(depths.max() / depths.min())


def _meets_barrier(basin: Basin, normal: complex) -> bool:
    line = basin.side_line(SIDE_OF_NORMAL[normal])
    return any(barrier.shape.intersects(line) for barrier in basin.barriers)
