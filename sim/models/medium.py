"""The dispersion relation of a scenario's water, and the characteristic parameters of its waves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.errors import InputError
from sim.scenario.sections import Water
from sim.scenario.waves import WESTWARD, Component, Periodicity
from sim.theory import currents, dispersion
from sim.theory.wavemaker import height_to_stroke

# The height that 1% of the waves in a random sea exceed, divided by Hm0: √(ln(100) / 2) by the Rayleigh distribution.
ONE_PERCENT_HEIGHT_RATIO = 1.52
CANCELLED_AMPLITUDE = 1e-12  # relative to the largest component; a smaller sum is only rounding error


@dataclass(frozen=True)
class Sea:
    """The characteristic wave parameters, in SI, on which the defaults, warnings and printed figures are based.

    The dominant wave is the component with the largest amplitude, or the peak of a spectrum.
    """

    omega: float
    """The angular frequency of the dominant wave."""
    wavenumber: float
    """The wavenumber of the dominant wave, which is negative if it travels towards −x."""
    height: float
    """The largest wave height, or the significant height of a random sea."""
    steepness: float
    """The largest ka, or the rms value for a random sea."""
    highest_omega: float
    """The highest angular frequency with significant energy."""
    highest_wavenumber: float
    """The highest wavenumber with significant energy."""
    is_random: bool = False
    lowest_omega: float = 0.0
    """The lowest angular frequency with significant energy, or 0 if it is unknown."""

    @property
    def highest_height(self) -> float:
        """The height to compare with a breaking limit. In a random sea, 1% of the waves exceed it."""
        return self.height * ONE_PERCENT_HEIGHT_RATIO if self.is_random else self.height

    @property
    def period(self) -> float:
        return 2 * math.pi / self.omega

    @property
    def wavelength(self) -> float:
        return 2 * math.pi / abs(self.wavenumber)

    @property
    def shortest_period(self) -> float:
        return 2 * math.pi / self.highest_omega

    @classmethod
    def from_components(cls, components: FreeWaves) -> "Sea":
        """The height and steepness are the values at a point where all the crests coincide."""
        amplitudes = np.abs(components.amplitude)
        # Rounding makes the first of several equal components the dominant one.
        dominant = int(np.argmax(amplitudes.round(12)))
        return cls(
            omega=float(components.omega[dominant]),
            wavenumber=float(components.wavenumber[dominant]),
            height=float(2 * amplitudes.sum()),
            steepness=float(amplitudes @ np.abs(components.wavenumber)),
            highest_omega=float(components.omega.max()),
            highest_wavenumber=float(np.abs(components.wavenumber).max()),
            lowest_omega=float(components.omega.min()),
        )


@dataclass(frozen=True)
class Medium:
    """Water of uniform depth h with a uniform current U: (ω − kU)² = (gk + σk³/ρ) tanh kh.

    ω is the absolute angular frequency, which a fixed observer sees. A wave towards −x has a negative k.
    """

    water: Water

    def wavenumber(self, omega: ArrayLike, sign: ArrayLike = 1) -> FloatArray:
        """The wavenumber in rad/m. ``sign`` is −1 for a wave towards −x."""
        water = self.water
        signs = np.asarray(sign, dtype=float)
        magnitude = currents.wavenumber_on_current(omega, water.depth, signs * water.current, **water.fluid)
        return np.asarray(signs * magnitude)

    def omega(self, wavenumber: ArrayLike) -> FloatArray:
        return currents.apparent_frequency(wavenumber, self.water.depth, self.water.current, **self.water.fluid)

    def group_speed(self, wavenumber: ArrayLike) -> FloatArray:
        """The absolute group velocity along x, U ± cg, in m/s. It is negative if the energy travels towards −x."""
        intrinsic = dispersion.group_speed(wavenumber, self.water.depth, **self.water.fluid)
        return np.asarray(np.copysign(intrinsic, wavenumber) + self.water.current)

    def omega_of(self, periodicity: Periodicity, sign: int = 1) -> float:
        """The angular frequency of a wave that is specified by its period, frequency or wavelength."""
        if periodicity.wavelength is None:
            if periodicity.period:
                return 2 * math.pi / periodicity.period
            return 2 * math.pi * (periodicity.frequency or 0.0)
        k = sign * 2 * math.pi / periodicity.wavelength
        if sign * self.group_speed(k) <= 0:
            raise currents.BlockedWaveError(
                f"The {periodicity.wavelength:.4g} m wave is blocked: the blocking current is "
                f"{self.water.current - self.group_speed(k):.4g} m/s. Lengthen the wave or weaken water.current."
            )
        return float(self.omega(k))

    def waves(self, omega: FloatArray, amplitude: ComplexArray, sign: ArrayLike = 1) -> FreeWaves:
        """Wave components with these angular frequencies, and these complex amplitudes at x = 0."""
        return self._free_waves(omega, self.wavenumber(omega, sign), amplitude)

    def waves_by_wavenumber(self, wavenumber: FloatArray, amplitude: ComplexArray) -> FreeWaves:
        return self._free_waves(self.omega(wavenumber), wavenumber, amplitude)

    def _free_waves(self, omega: FloatArray, wavenumber: FloatArray, amplitude: ComplexArray) -> FreeWaves:
        water = self.water
        return FreeWaves(omega, wavenumber, amplitude, water.depth, water.current, capillary_area=water.capillary_area)

    def plane_waves(self, omega: FloatArray, wavenumber: ComplexArray, amplitude: ComplexArray) -> PlaneWaves:
        """Wave components in two horizontal dimensions, with wavenumbers kx + i ky."""
        return PlaneWaves(omega, wavenumber, amplitude, self.water.depth, capillary_area=self.water.capillary_area)

    def components(self, components: Sequence[Component], hinge_depth: float = math.inf) -> FreeWaves:
        """A scenario's wave components. Components with the same period and direction are added into one."""
        totals: dict[tuple[float, int], complex] = {}
        largest = 0.0
        for component in components:
            sign = -1 if component.direction == WESTWARD else 1
            # Rounding makes a period and the equivalent frequency give the same ω.
            omega = float(f"{self.omega_of(component, sign):.15g}")
            amplitude = self._amplitude(component, omega, hinge_depth)
            largest = max(largest, amplitude)
            key = (omega, sign)
            totals[key] = totals.get(key, 0) + amplitude * np.exp(1j * math.radians(component.phase))
        totals = {key: total for key, total in totals.items() if abs(total) > CANCELLED_AMPLITUDE * largest}
        if not totals:
            raise InputError("The components of waves cancel each other exactly. Change a height or a phase.")
        omegas, signs = np.array(list(totals)).T
        return self.waves(omegas, np.array(list(totals.values())), signs)

    def _amplitude(self, component: Component, omega: float, hinge_depth: float) -> float:
        """The amplitude in m of a component that is specified by its amplitude, height or paddle stroke."""
        if component.stroke is None:
            return component.amplitude or (component.height or 0.0) / 2
        ratio = height_to_stroke(self.wavenumber(omega), self.water.depth, hinge_depth=hinge_depth, **self.water.fluid)
        return component.stroke * float(ratio) / 2
