"""What the engine needs to know of a wave field."""

from enum import Enum, auto
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory.dispersion import stiffening
from sim.theory.profiles import horizontal_profile, pressure_profile, vertical_profile


class Quantity(Enum):
    """Something linear in the waves that can be sampled at a point."""

    DISPLACEMENT_X = auto()
    """Horizontal displacement of the water."""
    DISPLACEMENT_Y = auto()
    """The same to the north, in waves that are seen from above."""
    DISPLACEMENT_Z = auto()
    """Vertical displacement of the water; at z = 0 it is the surface elevation η."""
    PRESSURE_HEAD = auto()
    """Dynamic pressure over ρg."""
    PADDLE = auto()
    """Displacement of the paddle that makes the waves, in a tank."""
    ABSORBING_MOTION = auto()
    """The part of that with which it absorbs echoes."""


class WaveField(Protocol):
    """A sum of components: value(point, start + t) = Re Σ response(point) · amplitude(start) · exp(−iωt)."""

    @property
    def omega(self) -> FloatArray:
        """The components' angular frequencies."""

    @property
    def intrinsic_omega(self) -> FloatArray:
        """The same as the water feels them, which differ on a current."""

    @property
    def span(self) -> float:
        """The seconds for which one set of amplitudes holds; inf for free waves."""

    def amplitudes(self, start: float) -> ComplexArray:
        """The components' complex amplitudes, with their phases at ``start``."""

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        """The quantity at each point for a unit amplitude of each component, shaped (point, component)."""


def travelling_response(
    quantity: Quantity,
    forward: ComplexArray,
    backward: ComplexArray | float,
    wavenumber: FloatArray,
    depth: FloatArray | float,
    z: FloatArray,
    capillary_area: float = 0.0,
) -> ComplexArray:
    """A quantity under waves whose local surface amplitudes are ``forward`` (towards +x) and ``backward``."""
    surface = forward + backward if np.ndim(backward) else forward
    if capillary_area and quantity is Quantity.PRESSURE_HEAD:
        surface = surface * stiffening(wavenumber, capillary_area)
    if quantity is not Quantity.DISPLACEMENT_X and not z.any():
        return surface
    rows: slice | NDArray[np.intp] = slice(None)
    if not np.ndim(depth):
        z, rows = np.unique(z, return_inverse=True)
    # Above still water a short ripple on a long wave's crest would grow without bound; it stops at exp(1).
    level = np.minimum(z[:, None], 1 / np.maximum(np.abs(wavenumber), 1e-150)) if z.max() > 0 else z[:, None]
    if np.ndim(depth):
        level = np.maximum(level, -depth)
    if quantity is Quantity.DISPLACEMENT_X:
        return np.asarray(1j * (forward - backward) * horizontal_profile(wavenumber, depth, level)[rows])
    profile = pressure_profile if quantity is Quantity.PRESSURE_HEAD else vertical_profile
    return np.asarray(surface * profile(wavenumber, depth, level)[rows])


def rise_over_slope(
    difference: ComplexArray, wavenumber: FloatArray, depth: FloatArray | float, slope: FloatArray, z: FloatArray
) -> ComplexArray:
    """The heave that makes the water slide along a sloping bed. ``difference`` is forward less backward."""
    along_bed = 1j * difference * horizontal_profile(wavenumber, depth, -depth)
    fading = vertical_profile(wavenumber, depth, np.clip(-depth - z[:, None], -depth, 0))
    return np.asarray(-slope * along_bed * fading)
