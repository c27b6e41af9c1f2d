"""The linear dispersion relation, solved independently of `sim.theory` so that a fault there cannot affect a check.

    (ω − kU)² = gk (1 + B) tanh kh,   B = σk²/ρg

U is the current and σ is the surface tension. ``capillary_area`` is σ/ρg in m², the square of the capillary length.
Units are SI, with ω in rad/s and k in rad/m.
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.scenario.sections import Water
from sim.scenario.waves import Periodicity

# kh is limited to this value, where tanh kh is 1 to the last bit and sinh 2kh does not yet overflow.
MAX_KH = 40.0
# In m. It replaces an infinite depth, so that 0 · h is not NaN.
MAX_DEPTH = 1e100
# In rad/m. It is added to a wavenumber so that ω = 0 does not divide by zero.
TINY_WAVENUMBER = 1e-100
# Iterations of Newton's method. The first guess is poorer with surface tension, and is the still-water root on a
# current.
GRAVITY_ITERATIONS = 4
CAPILLARY_ITERATIONS = 12
CURRENT_ITERATIONS = 60


def relative_depth(k: Any, depth: Any) -> Any:
    """kh, limited to `MAX_KH`. k may be complex, and the depth may be infinite."""
    kh = k * np.minimum(depth, MAX_DEPTH)
    return np.where(kh.real > MAX_KH, MAX_KH, kh)


def sinh_and_cosh(value: Any) -> tuple[Any, Any]:
    """sinh and cosh. For a complex value, which is never 0 here, one exponential gives both four times faster."""
    if not np.iscomplexobj(value):
        return np.sinh(value), np.cosh(value)
    growing = 0.5 * np.exp(value)
    decaying = 0.25 / growing
    return growing - decaying, growing + decaying


def fast_tanh(value: Any) -> Any:
    """tanh. For a complex value z it is computed as (1 − exp −2z) / (1 + exp −2z), which is faster."""
    if not np.iscomplexobj(value):
        return np.tanh(value)
    decaying = np.exp(-2 * value)
    return (1 - decaying) / (1 + decaying)


def group_speed_ratio(k: Any, depth: Any, capillary_area: float = 0.0) -> Any:
    """n = cg/c = ½ (1 + 2kh / sinh 2kh) + B / (1 + B)."""
    two_kh = 2 * relative_depth(k, depth)
    n = (1 + two_kh / np.sinh(two_kh)) / 2
    if capillary_area:
        return n + capillary_area * k * k / restoring_factor(k, capillary_area)
    return n


def restoring_factor(k: Any, capillary_area: float) -> Any:
    """1 + B: the restoring force of gravity and surface tension together, divided by the force of gravity alone."""
    return 1 + capillary_area * k * k if capillary_area else 1


def still_wavenumber(omega: Any, depth: Any, gravity: float, capillary_area: float = 0.0) -> Any:
    """The root k of ω² = gk (1 + B) tanh kh, with no current. ω may be complex.

    Newton's method starts from the approximation of Eckart (1952), k = k₀ / √(tanh k₀h) with k₀ = ω²/g.
    """
    k0 = omega * omega / gravity + TINY_WAVENUMBER
    k = omega / np.sqrt(gravity) * np.sqrt(np.abs(k0) / np.tanh(relative_depth(np.abs(k0), depth)))
    if capillary_area:
        k = k / np.cbrt(restoring_factor(np.abs(k), capillary_area))
    for _ in range(CAPILLARY_ITERATIONS if capillary_area else GRAVITY_ITERATIONS):
        kh = relative_depth(k + TINY_WAVENUMBER, depth)
        tanh = fast_tanh(kh)
        value = k * tanh
        derivative = tanh + kh * (1 - tanh * tanh)
        if capillary_area:
            derivative = derivative * restoring_factor(k, capillary_area) + 2 * capillary_area * k * value
            value = value * restoring_factor(k, capillary_area)
        k = k - (value - k0) / derivative
    return k


def capillary_area_of(water: Water) -> float:
    """σ/ρg in m²."""
    return water.surface_tension / water.density / water.gravity


@dataclass(frozen=True)
class Dispersion:
    """The dispersion relation for a constant depth and a uniform current.

    A wave with a negative wavenumber travels towards −x. ω is the absolute frequency, as seen from the ground.
    """

    depth: float
    gravity: float
    current: float = 0.0
    capillary_area: float = 0.0
    """The capillary area σ/ρg, in m²."""

    @classmethod
    def of(cls, water: Water) -> Self:
        return cls(water.depth, water.gravity, water.current, capillary_area_of(water))

    def intrinsic(self, k: ArrayLike) -> FloatArray:
        """The intrinsic frequency √(gk (1 + B) tanh kh), as seen by an observer who moves with the current."""
        magnitude = np.abs(np.asarray(k, dtype=float))
        return np.asarray(
            np.sqrt(
                self.gravity
                * restoring_factor(magnitude, self.capillary_area)
                * magnitude
                * np.tanh(relative_depth(magnitude, self.depth))
            )
        )

    def omega(self, k: ArrayLike) -> FloatArray:
        """The absolute frequency: the intrinsic frequency plus kU."""
        return np.asarray(self.intrinsic(k) + np.multiply(k, self.current))

    def group_speed(self, k: ArrayLike) -> FloatArray:
        """dω/dk in m/s, which includes the current."""
        signed = np.asarray(k, dtype=float)
        return np.asarray(
            self.intrinsic(signed) / signed * group_speed_ratio(np.abs(signed), self.depth, self.capillary_area)
            + self.current
        )

    def min_group_speed(self, max_wavenumber: float) -> float:
        """The minimum of cg over the wavenumbers up to ``max_wavenumber``."""
        if not self.capillary_area:
            # The group speed of gravity waves falls steadily with k.
            return float(self.group_speed(max_wavenumber))
        return float(self.group_speed(max_wavenumber * np.geomspace(1e-4, 1, 4000)).min())

    def wavenumber(self, omega: ArrayLike, sign: int = 1) -> FloatArray:
        """k for waves that travel towards +x (``sign`` = 1) or towards −x (``sign`` = −1).

        On an opposing current two waves have the same absolute frequency, and this is the longer one.
        """
        k = sign * still_wavenumber(np.asarray(omega, dtype=float), self.depth, self.gravity, self.capillary_area)
        if self.current:
            for _ in range(CURRENT_ITERATIONS):
                k = k + np.subtract(omega, self.omega(k)) / self.group_speed(k)
        return np.asarray(k)

    def gravity_from(self, omega: float, k: float) -> float:
        """The g with which a measured ω and k satisfy the relation: (ω − kU)² / (k (1 + B) tanh kh)."""
        tanh = np.tanh(np.sign(k) * relative_depth(np.abs(k), self.depth))
        return float((omega - k * self.current) ** 2 / (k * restoring_factor(k, self.capillary_area) * tanh))

    def omega_and_wavenumber(self, component: Periodicity, sign: int = 1) -> tuple[float, float]:
        """ω and k of a wave component that is specified by its wavelength, its frequency or its period."""
        if component.wavelength:
            k = sign * 2 * math.pi / component.wavelength
            return float(self.omega(k)), k
        omega = 2 * math.pi * (component.frequency or 1 / (component.period or math.inf))
        return omega, float(self.wavenumber(omega, sign))


def depth_profiles(k: Any, depth: Any, z: Any) -> tuple[Any, Any]:
    """cosh k(z + h) / cosh kh and sinh k(z + h) / cosh kh, written with exponentials that cannot overflow."""
    h = np.minimum(depth, MAX_DEPTH)
    direct = np.exp(k * z)
    mirrored = np.exp(-k * (z + 2 * h))
    denominator = 1 + np.exp(-2 * k * h)
    return (direct + mirrored) / denominator, (direct - mirrored) / denominator
