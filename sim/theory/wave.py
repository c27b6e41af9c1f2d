"""One linear wave: its motion, pressure and energy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory import dispersion
from sim.theory.constants import DENSITY, GRAVITY, Fluid
from sim.theory.currents import wavenumber_on_current
from sim.theory.profiles import horizontal_profile, pressure_profile, vertical_profile

Pair = tuple[FloatArray, FloatArray]


def _values(value: ArrayLike) -> FloatArray:
    return np.asarray(value, dtype=float)[()]


@dataclass(frozen=True)
class Wave:
    """η = a cos(kx − ωt + φ), in SI with φ in radians. Every argument may be an array, and they broadcast.

    A negative wavenumber travels towards −x. Periods and speeds are over the ground; velocities, displacements and
    energies are those of the wave alone, relative to the current. With a ``surface_tension`` in N/m, the g in its
    potential, dynamic pressure and energy is `effective_gravity`.
    """

    wavenumber: ArrayLike
    depth: ArrayLike
    amplitude: ArrayLike = 1.0
    phase: ArrayLike = 0.0
    current: ArrayLike = 0.0
    gravity: float = GRAVITY
    density: float = DENSITY
    surface_tension: float = 0.0

    @classmethod
    def from_period(
        cls,
        period: ArrayLike,
        depth: ArrayLike,
        amplitude: ArrayLike = 1.0,
        *,
        current: ArrayLike = 0.0,
        gravity: float = GRAVITY,
        density: float = DENSITY,
        surface_tension: float = 0.0,
    ) -> Wave:
        """The wave towards +x with this period over the ground."""
        k = wavenumber_on_current(
            2 * np.pi / _values(period),
            depth,
            current,
            gravity=gravity,
            surface_tension=surface_tension,
            density=density,
        )
        return cls(k, depth, amplitude, 0.0, current, gravity, density, surface_tension)

    @property
    def fluid(self) -> Fluid:
        """Its constants, as the keywords of the dispersion relation."""
        return Fluid(gravity=self.gravity, surface_tension=self.surface_tension, density=self.density)

    @property
    def effective_gravity(self) -> FloatArray:
        """g + σk²/ρ: all that pulls the surface level, in m/s²."""
        return _values(self.gravity * dispersion.stiffening(self._k, dispersion.capillary_area(**self.fluid)))

    @property
    def _k(self) -> FloatArray:
        return _values(self.wavenumber)

    @property
    def _a(self) -> FloatArray:
        return _values(self.amplitude)

    @property
    def _sigma(self) -> FloatArray:
        return dispersion.angular_frequency(self._k, self.depth, **self.fluid)

    @property
    def _own_group_speed(self) -> FloatArray:
        return _values(np.copysign(dispersion.group_speed(self._k, self.depth, **self.fluid), self._k))

    def _angle(self, x: ArrayLike, t: ArrayLike) -> FloatArray:
        return self._k * _values(x) - self.angular_frequency * _values(t) + _values(self.phase)

    @property
    def angular_frequency(self) -> FloatArray:
        return self._sigma + self._k * _values(self.current)

    @property
    def period(self) -> FloatArray:
        return 2 * np.pi / self.angular_frequency

    @property
    def intrinsic_period(self) -> FloatArray:
        """As seen from the moving water."""
        return 2 * np.pi / self._sigma

    @property
    def wavelength(self) -> FloatArray:
        return _values(2 * np.pi / np.abs(self._k))

    @property
    def phase_speed(self) -> FloatArray:
        own = np.copysign(dispersion.phase_speed(self._k, self.depth, **self.fluid), self._k)
        return _values(own + _values(self.current))

    @property
    def group_speed(self) -> FloatArray:
        return self._own_group_speed + _values(self.current)

    def elevation(self, x: ArrayLike, t: ArrayLike) -> FloatArray:
        return _values(self._a * np.cos(self._angle(x, t)))

    def potential(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> FloatArray:
        """φ = (ga/σ) cosh k(z + h) / cosh kh · sin θ, whose gradient is the velocity."""
        size = self.effective_gravity * self._a / self._sigma * pressure_profile(self._k, self.depth, z)
        return _values(size * np.sin(self._angle(x, t)))

    def orbit_axes(self, z: ArrayLike) -> Pair:
        """The horizontal and vertical semi-axes."""
        return self._a * horizontal_profile(self._k, self.depth, z), self._a * vertical_profile(self._k, self.depth, z)

    def displacement(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Pair:
        (across, up) = self.orbit_axes(z)
        angle = self._angle(x, t)
        return -np.sign(self._k) * across * np.sin(angle), up * np.cos(angle)

    def velocity(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Pair:
        (across, up) = self.orbit_axes(z)
        angle = self._angle(x, t)
        return np.sign(self._k) * self._sigma * across * np.cos(angle), self._sigma * up * np.sin(angle)

    def acceleration(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Pair:
        """Of the water itself: −σ² times its displacement."""
        across, up = self.displacement(x, z, t)
        return -(self._sigma**2) * across, -(self._sigma**2) * up

    def dynamic_pressure(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> FloatArray:
        """ρgη cosh k(z + h) / cosh kh."""
        return self.density * self.effective_gravity * self.elevation(x, t) * pressure_profile(self._k, self.depth, z)

    def hydrostatic_pressure(self, z: ArrayLike) -> FloatArray:
        """−ρgz, above that of the air."""
        return -self.density * self.gravity * _values(z)

    def stokes_drift(self, z: ArrayLike) -> FloatArray:
        """σka² cosh 2k(z + h) / (2 sinh² kh), at a particle's mean level z."""
        across, up = self.orbit_axes(z)
        return self._sigma * self._k * (across**2 + up**2) / 2

    @property
    def potential_energy(self) -> FloatArray:
        """¼(ρg + σk²)a² in J/m²: of the raised water, and of the stretched surface."""
        return self.density * self.effective_gravity * self._a**2 / 4

    @property
    def kinetic_energy(self) -> FloatArray:
        """Equal to the potential energy."""
        return self.potential_energy

    @property
    def energy(self) -> FloatArray:
        return self.potential_energy + self.kinetic_energy

    @property
    def energy_flux(self) -> FloatArray:
        """E·cg in W/m, relative to the water and signed along x, so that the fluxes of opposing trains add."""
        return self.energy * self._own_group_speed

    def height_from_pressure(
        self, pressure: ArrayLike, above_bed: ArrayLike = 0.0, *, peak: bool = False
    ) -> FloatArray:
        """The wave height that gives this amplitude of pressure, or with ``peak`` this greatest gauge pressure."""
        z = _values(above_bed) - _values(self.depth)
        if not np.all(np.isfinite(z) & (z <= 0) & (_values(above_bed) >= 0)):
            raise InputError("The pressure gauge is not in the water. Give a finite depth, and a height within it.")
        still = self.hydrostatic_pressure(z)
        dynamic = _values(pressure) - (still if peak else 0)
        if np.any(dynamic < 0):
            raise InputError(
                f"The pressure is too low: still water alone gives {np.max(still):.0f} Pa. Check its unit."
            )
        response = pressure_profile(self._k, self.depth, z)
        if np.any(response < 1e-12):
            raise InputError("This wave is too short to be felt at the gauge. Raise the gauge, or check the period.")
        return _values(2 * dynamic / (self.density * self.effective_gravity * response))
