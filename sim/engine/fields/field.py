"""The interface of a wave field, and the linear transfer functions from the surface to the water below it."""

from enum import Enum, auto
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory.dispersion import capillary_factor
from sim.theory.profiles import horizontal_profile, pressure_profile, vertical_profile


class Quantity(Enum):
    """A quantity that is linear in the wave amplitudes and can be sampled at a point. All are in m."""

    DISPLACEMENT_X = auto()
    """Horizontal displacement of the water."""
    DISPLACEMENT_Y = auto()
    """Horizontal displacement of the water towards the north, for waves on a plane."""
    DISPLACEMENT_Z = auto()
    """Vertical displacement of the water; at z = 0 it is the surface elevation η."""
    PRESSURE_HEAD = auto()
    """Dynamic pressure over ρg."""
    PADDLE = auto()
    """Displacement of the paddle that makes the waves, in a tank."""
    ABSORBING_MOTION = auto()
    """The part of the paddle displacement that absorbs reflected waves."""


class WaveField(Protocol):
    """A sum of components: value(point, start + t) = Re Σ response(point) · amplitude(start) · exp(−iωt)."""

    @property
    def omega(self) -> FloatArray:
        """The angular frequency of each component in rad/s."""

    @property
    def intrinsic_omega(self) -> FloatArray:
        """The intrinsic frequency of each component in rad/s: σ = ω − kU on a current U."""

    @property
    def span(self) -> float:
        """The time in s for which one set of amplitudes is valid; inf for free waves."""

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
    """A quantity under progressive waves, shaped (point, component), with one level ``z`` in m for each point.

    With the local surface amplitudes A = ``forward`` (towards +x) and B = ``backward``:

        horizontal displacement   i (A − B) cosh k(z + h) / sinh kh
        vertical displacement     (A + B) sinh k(z + h) / sinh kh
        pressure head             (A + B) (1 + σk²/ρg) cosh k(z + h) / cosh kh
    """
    surface = forward + backward if np.ndim(backward) else forward
    if capillary_area and quantity is Quantity.PRESSURE_HEAD:
        surface = surface * capillary_factor(wavenumber, capillary_area)
    if quantity is not Quantity.DISPLACEMENT_X and not z.any():
        return surface
    rows: slice | NDArray[np.intp] = slice(None)
    if not np.ndim(depth):
        z, rows = np.unique(z, return_inverse=True)
    level = z[:, None]
    if z.max() > 0:
        # Above still water exp(kz) would be huge for a short wave on the crest of a long one, so kz is capped at 1.
        level = np.minimum(level, 1 / np.maximum(np.abs(wavenumber), 1e-150))
    if np.ndim(depth):
        level = np.maximum(level, -depth)
    if quantity is Quantity.DISPLACEMENT_X:
        return np.asarray(1j * (forward - backward) * horizontal_profile(wavenumber, depth, level)[rows])
    profile = pressure_profile if quantity is Quantity.PRESSURE_HEAD else vertical_profile
    return np.asarray(surface * profile(wavenumber, depth, level)[rows])


def rise_over_slope(
    difference: ComplexArray, wavenumber: FloatArray, depth: FloatArray | float, slope: FloatArray, z: FloatArray
) -> ComplexArray:
    """The extra vertical displacement that makes the water slide along a bed of slope dh/dx.

    It is −dh/dx times the horizontal displacement at the bed, and decays upwards as sinh(−kz) / sinh kh.
    ``difference`` is the forward amplitude minus the backward amplitude.
    """
    along_bed = 1j * difference * horizontal_profile(wavenumber, depth, -depth)
    decay = vertical_profile(wavenumber, depth, np.clip(-depth - z[:, None], -depth, 0))
    return np.asarray(-slope * along_bed * decay)
