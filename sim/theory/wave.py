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

    A wave with a negative wavenumber travels towards −x. Periods and speeds are measured over the ground. Velocities,
    displacements and energies belong to the wave alone, relative to the current. With a ``surface_tension`` in N/m,
    `effective_gravity` replaces g in the potential, the dynamic pressure and the energy.

    In the methods, θ = kx − ωt + φ is the phase and σ is the intrinsic frequency, except in the capillary term σk².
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
        """The gravity, surface tension and density, as keyword arguments for the dispersion relation."""
        return Fluid(gravity=self.gravity, surface_tension=self.surface_tension, density=self.density)

    @property
    def effective_gravity(self) -> FloatArray:
        """g + σk²/ρ in m/s²: the restoring acceleration of gravity and the surface tension σ together."""
        return _values(self.gravity * dispersion.capillary_factor(self._k, dispersion.capillary_area(**self.fluid)))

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
    def _intrinsic_group_speed(self) -> FloatArray:
        return _values(np.copysign(dispersion.group_speed(self._k, self.depth, **self.fluid), self._k))

    def _theta(self, x: ArrayLike, t: ArrayLike) -> FloatArray:
        return self._k * _values(x) - self.angular_frequency * _values(t) + _values(self.phase)

    @property
    def angular_frequency(self) -> FloatArray:
        """The apparent frequency in rad/s: ω = σ + kU."""
        return self._sigma + self._k * _values(self.current)

    @property
    def period(self) -> FloatArray:
        """The apparent period in s: T = 2π/ω."""
        return 2 * np.pi / self.angular_frequency

    @property
    def intrinsic_period(self) -> FloatArray:
        """The period in s as seen from the moving water: 2π/σ."""
        return 2 * np.pi / self._sigma

    @property
    def wavelength(self) -> FloatArray:
        """L = 2π / abs(k) in m."""
        return _values(2 * np.pi / np.abs(self._k))

    @property
    def phase_speed(self) -> FloatArray:
        """c = σ/k + U in m/s, positive towards +x."""
        intrinsic = np.copysign(dispersion.phase_speed(self._k, self.depth, **self.fluid), self._k)
        return _values(intrinsic + _values(self.current))

    @property
    def group_speed(self) -> FloatArray:
        """cg = dσ/dk + U in m/s, positive towards +x."""
        return self._intrinsic_group_speed + _values(self.current)

    def elevation(self, x: ArrayLike, t: ArrayLike) -> FloatArray:
        """η = a cos θ in m."""
        return _values(self._a * np.cos(self._theta(x, t)))

    def potential(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> FloatArray:
        """The velocity potential in m²/s: (ga/σ) cosh k(z + h) / cosh kh · sin θ."""
        amplitude_at_z = self.effective_gravity * self._a / self._sigma * pressure_profile(self._k, self.depth, z)
        return _values(amplitude_at_z * np.sin(self._theta(x, t)))

    def orbit_axes(self, z: ArrayLike) -> Pair:
        """The horizontal and vertical semi-axes in m: A = a cosh k(z + h) / sinh kh, B = a sinh k(z + h) / sinh kh."""
        return self._a * horizontal_profile(self._k, self.depth, z), self._a * vertical_profile(self._k, self.depth, z)

    def displacement(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Pair:
        """The displacement in m of the particle whose mean position is (x, z): (−A sin θ, B cos θ) for k > 0."""
        horizontal, vertical = self.orbit_axes(z)
        theta = self._theta(x, t)
        return -np.sign(self._k) * horizontal * np.sin(theta), vertical * np.cos(theta)

    def velocity(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Pair:
        """The orbital velocity in m/s: (u, w) = (σA cos θ, σB sin θ) for k > 0, with A and B from `orbit_axes`."""
        horizontal, vertical = self.orbit_axes(z)
        theta = self._theta(x, t)
        return np.sign(self._k) * self._sigma * horizontal * np.cos(theta), self._sigma * vertical * np.sin(theta)

    def acceleration(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Pair:
        """The particle acceleration in m/s²: −σ² times the displacement."""
        horizontal, vertical = self.displacement(x, z, t)
        return -(self._sigma**2) * horizontal, -(self._sigma**2) * vertical

    def dynamic_pressure(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> FloatArray:
        """The dynamic pressure in Pa: ρgη cosh k(z + h) / cosh kh."""
        return self.density * self.effective_gravity * self.elevation(x, t) * pressure_profile(self._k, self.depth, z)

    def hydrostatic_pressure(self, z: ArrayLike) -> FloatArray:
        """The hydrostatic pressure in Pa, relative to the atmosphere: −ρgz."""
        return -self.density * self.gravity * _values(z)

    def stokes_drift(self, z: ArrayLike) -> FloatArray:
        """The Stokes drift in m/s at the mean level z of a particle: σka² cosh 2k(z + h) / (2 sinh² kh)."""
        horizontal, vertical = self.orbit_axes(z)
        return self._sigma * self._k * (horizontal**2 + vertical**2) / 2

    @property
    def potential_energy(self) -> FloatArray:
        """The mean potential energy in J/m², from gravity and the surface tension σ: ¼ (ρg + σk²) a²."""
        return self.density * self.effective_gravity * self._a**2 / 4

    @property
    def kinetic_energy(self) -> FloatArray:
        """The mean kinetic energy in J/m², which equals the potential energy."""
        return self.potential_energy

    @property
    def energy(self) -> FloatArray:
        """The mean energy density in J/m²: E = ½ (ρg + σk²) a², with σ the surface tension."""
        return self.potential_energy + self.kinetic_energy

    @property
    def energy_flux(self) -> FloatArray:
        """E·cg in W/m, relative to the water and signed along x, so that the fluxes of opposing waves can be added."""
        return self.energy * self._intrinsic_group_speed

    def height_from_pressure(
        self, pressure: ArrayLike, above_bed: ArrayLike = 0.0, *, peak: bool = False
    ) -> FloatArray:
        """The wave height in m from the dynamic pressure amplitude p in Pa: H = 2p cosh kh / (ρg cosh k(z + h)).

        The gauge is ``above_bed`` metres above the bed. With ``peak``, ``pressure`` is the maximum gauge pressure,
        which includes the hydrostatic pressure.
        """
        z = _values(above_bed) - _values(self.depth)
        if not np.all(np.isfinite(z) & (z <= 0) & (_values(above_bed) >= 0)):
            raise InputError("The pressure gauge is not in the water. Give a finite depth, and a height within it.")
        hydrostatic = self.hydrostatic_pressure(z)
        dynamic = _values(pressure) - (hydrostatic if peak else 0)
        if np.any(dynamic < 0):
            raise InputError(
                f"The pressure is too low: still water alone gives {np.max(hydrostatic):.0f} Pa. Check its unit."
            )
        response = pressure_profile(self._k, self.depth, z)
        if np.any(response < 1e-12):
            raise InputError("This wave is too short to be felt at the gauge. Raise the gauge, or check the period.")
        return _values(2 * dynamic / (self.density * self.effective_gravity * response))
