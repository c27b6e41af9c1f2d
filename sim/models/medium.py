"""A scenario's water, and the waves that the scenario asks for in it."""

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

# One wave in a hundred of a random sea is this much higher than Hm0.
HIGHEST_PERCENT = 1.52
NEIGHBOURS = (0.99, 1.0, 1.01)


def smeared_width(omega: float, below: float, here: float, above: float) -> float:
    """A front's width in seconds, from ∫ d²k/dω² dx along its way at the `NEIGHBOURS` of its frequency."""
    # Long waves have no second-order dispersion, and there the third order sets the width.
    third_order = abs(above - below) / (omega * (NEIGHBOURS[2] - NEIGHBOURS[0]))
    return float(max(math.sqrt(math.pi * abs(here)), 2 * third_order ** (1 / 3)))


@dataclass(frozen=True)
class Sea:
    """The waves in brief: what the defaults, the warnings and the printed figures go by."""

    omega: float
    """Of the main wave."""
    wavenumber: float
    """Of the main wave; negative towards −x."""
    height: float
    """The highest that the waves get."""
    steepness: float
    """The highest ka."""
    highest_omega: float
    """Of the quickest wave that matters."""
    highest_wavenumber: float
    """Of the shortest."""
    is_random: bool = False
    """Then the height is the significant one, and the main wave is the spectrum's peak."""
    lowest_omega: float = 0.0
    """Of the longest wave that matters, where that is known."""

    @property
    def highest_height(self) -> float:
        """That which decides whether the waves break."""
        return self.height * (HIGHEST_PERCENT if self.is_random else 1)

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
    def of_components(cls, components: FreeWaves) -> "Sea":
        size = np.abs(components.amplitude)
        main = int(np.argmax(size.round(12)))
        return cls(
            float(components.omega[main]),
            float(components.wavenumber[main]),
            float(2 * size.sum()),
            float(size @ np.abs(components.wavenumber)),
            float(components.omega.max()),
            float(np.abs(components.wavenumber).max()),
            lowest_omega=float(components.omega.min()),
        )


@dataclass(frozen=True)
class Medium:
    water: Water

    def wavenumber(self, omega: ArrayLike, sign: ArrayLike = 1) -> FloatArray:
        """For ω over the ground. ``sign`` is −1 for a wave towards −x."""
        water = self.water
        way = np.asarray(sign, dtype=float)
        along = currents.wavenumber_on_current(omega, water.depth, way * water.current, **water.fluid)
        return np.asarray(way * along)

    def omega(self, wavenumber: ArrayLike) -> FloatArray:
        return currents.apparent_frequency(wavenumber, self.water.depth, self.water.current, **self.water.fluid)

    def group_speed(self, wavenumber: ArrayLike) -> FloatArray:
        """Over the ground and along x, so negative for a wave towards −x."""
        own = dispersion.group_speed(wavenumber, self.water.depth, **self.water.fluid)
        return np.asarray(np.copysign(own, wavenumber) + self.water.current)

    def omega_of(self, periodicity: Periodicity, sign: int = 1) -> float:
        if periodicity.wavelength is None:
            return (
                2 * math.pi / periodicity.period if periodicity.period else 2 * math.pi * (periodicity.frequency or 0.0)
            )
        k = sign * 2 * math.pi / periodicity.wavelength
        if sign * self.group_speed(k) <= 0:
            raise currents.BlockedWaveError(
                f"The {periodicity.wavelength:.4g} m wave is blocked: the blocking current is "
                f"{self.water.current - self.group_speed(k):.4g} m/s. Lengthen the wave or weaken water.current."
            )
        return float(self.omega(k))

    def waves(self, omega: FloatArray, amplitude: ComplexArray, sign: ArrayLike = 1) -> FreeWaves:
        """Waves with these frequencies, and these amplitudes at x = 0."""
        return self._free_waves(omega, self.wavenumber(omega, sign), amplitude)

    def waves_by_length(self, wavenumber: FloatArray, amplitude: ComplexArray) -> FreeWaves:
        return self._free_waves(self.omega(wavenumber), wavenumber, amplitude)

    def _free_waves(self, omega: FloatArray, wavenumber: FloatArray, amplitude: ComplexArray) -> FreeWaves:
        water = self.water
        return FreeWaves(omega, wavenumber, amplitude, water.depth, water.current, capillary_area=water.capillary_area)

    def plane_waves(self, omega: FloatArray, wavenumber: ComplexArray, amplitude: ComplexArray) -> PlaneWaves:
        return PlaneWaves(omega, wavenumber, amplitude, self.water.depth, capillary_area=self.water.capillary_area)

    def components(self, components: Sequence[Component], hinge_depth: float = math.inf) -> FreeWaves:
        """The steady trains. Those of one period and direction are one train."""
        sums: dict[tuple[float, int], complex] = {}
        largest = 0.0
        for component in components:
            sign = -1 if component.direction == WESTWARD else 1
            omega = float(f"{self.omega_of(component, sign):.15g}")
            if component.stroke is None:
                amplitude = component.amplitude or (component.height or 0.0) / 2
            else:
                ratio = height_to_stroke(
                    self.wavenumber(omega), self.water.depth, hinge_depth=hinge_depth, **self.water.fluid
                )
                amplitude = component.stroke * float(ratio) / 2
            largest = max(largest, amplitude)
            key = (omega, sign)
            sums[key] = sums.get(key, 0) + amplitude * np.exp(1j * math.radians(component.phase))
        sums = {key: total for key, total in sums.items() if abs(total) > 1e-12 * largest}
        if not sums:
            raise InputError("The components of waves cancel each other exactly. Change a height or a phase.")
        omegas, signs = np.array(list(sums)).T
        return self.waves(omegas, np.array(list(sums.values())), signs)
