"""The dispersion relation, solved apart from `sim.theory`, so that a fault there cannot reach a prediction."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.scenario.sections import Water
from sim.scenario.waves import Periodicity

# tanh is 1 to the last bit beyond this kh, and sinh 2kh still fits a double.
BOTTOMLESS = 40.0


def relative_depth(k: Any, depth: Any) -> Any:
    """kh for a k that may be complex, and a depth that may be infinite."""
    kh = k * np.minimum(depth, 1e100)
    return np.where(kh.real > BOTTOMLESS, BOTTOMLESS, kh)


def hyperbolic(value: Any) -> tuple[Any, Any]:
    """sinh and cosh. Of a complex value, which is never 0 here, by one exponential: that is four times quicker."""
    if not np.iscomplexobj(value):
        return np.sinh(value), np.cosh(value)
    rise = 0.5 * np.exp(value)
    fall = 0.25 / rise
    return rise - fall, rise + fall


def tanh_of(value: Any) -> Any:
    """Likewise."""
    if not np.iscomplexobj(value):
        return np.tanh(value)
    fall = np.exp(-2 * value)
    return (1 - fall) / (1 + fall)


def group_share(k: Any, depth: Any, area: float = 0.0) -> Any:
    """cg / c. Here and below, ``area`` is σ/ρg."""
    twice = 2 * relative_depth(k, depth)
    share = (1 + twice / np.sinh(twice)) / 2
    return share + area * k * k / pull(k, area) if area else share


def pull(k: Any, area: float) -> Any:
    """What restores the surface, over gravity alone."""
    return 1 + area * k * k if area else 1


def still_wavenumber(omega: Any, depth: Any, gravity: float, area: float = 0.0) -> Any:
    """The root of ω² = gk (1 + area k²) tanh kh, by Newton's method from Eckart's formula. ω may be complex."""
    deep = omega * omega / gravity + 1e-100
    k = omega / np.sqrt(gravity) * np.sqrt(np.abs(deep) / np.tanh(relative_depth(np.abs(deep), depth)))
    if area:
        k = k / np.cbrt(pull(np.abs(k), area))
    for _ in range(12 if area else 4):
        kh = relative_depth(k + 1e-100, depth)
        tanh = tanh_of(kh)
        value = k * tanh
        slope = tanh + kh * (1 - tanh * tanh)
        if area:
            value, slope = value * pull(k, area), slope * pull(k, area) + 2 * area * k * value
        k = k - (value - deep) / slope
    return k


def area_of(water: Water) -> float:
    return water.surface_tension / water.density / water.gravity


@dataclass(frozen=True)
class Dispersion:
    """Of level water on a current. A negative wavenumber travels towards −x, and ω is seen from the ground."""

    depth: float
    gravity: float
    current: float = 0.0
    area: float = 0.0

    @classmethod
    def of(cls, water: Water) -> Self:
        return cls(water.depth, water.gravity, water.current, area_of(water))

    def intrinsic(self, k: ArrayLike) -> FloatArray:
        """ω as the water feels it."""
        size = np.abs(np.asarray(k, dtype=float))
        return np.asarray(
            np.sqrt(self.gravity * pull(size, self.area) * size * np.tanh(relative_depth(size, self.depth)))
        )

    def omega(self, k: ArrayLike) -> FloatArray:
        return np.asarray(self.intrinsic(k) + np.multiply(k, self.current))

    def group_speed(self, k: ArrayLike) -> FloatArray:
        """dω/dk."""
        signed = np.asarray(k, dtype=float)
        return np.asarray(
            self.intrinsic(signed) / signed * group_share(np.abs(signed), self.depth, self.area) + self.current
        )

    def least_group_speed(self, shortest: float) -> float:
        """Of the waves up to this wavenumber."""
        return float(self.group_speed(shortest * np.geomspace(1e-4, 1, 4000) if self.area else shortest).min())

    def wavenumber(self, omega: ArrayLike, sign: int = 1) -> FloatArray:
        """On an opposing current, the longer of the two waves of this frequency."""
        k = sign * still_wavenumber(np.asarray(omega, dtype=float), self.depth, self.gravity, self.area)
        for _ in range(60 if self.current else 0):
            k = k + np.subtract(omega, self.omega(k)) / self.group_speed(k)
        return np.asarray(k)

    def gravity_from(self, omega: float, k: float) -> float:
        """The g with which a measured ω and k would obey the relation."""
        tanh = np.tanh(np.sign(k) * relative_depth(np.abs(k), self.depth))
        return float((omega - k * self.current) ** 2 / (k * pull(k, self.area) * tanh))

    def of_component(self, component: Periodicity, sign: int = 1) -> tuple[float, float]:
        """Its ω and k."""
        if component.wavelength:
            k = sign * 2 * math.pi / component.wavelength
            return float(self.omega(k)), k
        omega = 2 * math.pi * (component.frequency or 1 / (component.period or math.inf))
        return omega, float(self.wavenumber(omega, sign))


def depth_profiles(k: Any, depth: Any, z: Any) -> tuple[Any, Any]:
    """cosh k(z + h) and sinh k(z + h), each over cosh kh."""
    bed = np.minimum(depth, 1e100)
    direct = np.exp(k * z)
    mirrored = np.exp(-k * (z + 2 * bed))
    whole = 1 + np.exp(-2 * k * bed)
    return (direct + mirrored) / whole, (direct - mirrored) / whole
