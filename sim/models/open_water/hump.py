"""A Gaussian hump of water that is released from rest: the Cauchy–Poisson problem."""

import math

import numpy as np

from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Region
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import FWHM, GAUSSIAN_CUTOFF, Box, Pattern, require_component_limit, wavenumber_axis
from sim.scenario.spectra import MAX_COMPONENTS
from sim.scenario.waves import Hump

DEFAULT_PERIODS_ON_LINE = 15  # the default duration along a line, in dominant periods
# The dominant wavenumber is 1/σ, which contributes most to the hump's slope.
HIGHEST_WAVENUMBER_RATIO = 3  # at this multiple of 1/σ the amplitude spectrum has fallen to 1%
# In deep water the speed of long waves has no limit. Along a line their tail falls as 1/x², to about 1e-5 of the
# hump's height at this multiple of the distance that the dominant wave has travelled.
TAIL_DISTANCE_RATIO = 40
MAX_SPEED_RATIO_2D = 8  # in plan view, waves faster than this multiple of the dominant cg hold under 1e-4 of the hump
VISIBLE_RIPPLE_RATIO = 2.0  # the default grid contains the ripples up to this multiple of the dominant wavenumber


def _ripple_speed(medium: Medium, wavenumber: float) -> float:
    """The group speed of short waves, which surface tension can make the fastest. Without surface tension, 0."""
    return float(medium.group_speed(wavenumber)) if medium.water.surface_tension else 0.0


class ReleasedHump(Pattern):
    """A hump along a line: η(x, 0) = H exp(−(x − x₀)² / 2σ²)."""

    def __init__(self, waves: Hump, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        self._sigma = waves.width / FWHM
        current = medium.water.current
        k = 1 / self._sigma
        highest_k = HIGHEST_WAVENUMBER_RATIO * k
        highest_intrinsic_omega = float(medium.omega(highest_k)) - highest_k * current
        self.sea = Sea(
            omega=float(medium.omega(k)) - k * current,
            wavenumber=k,
            height=waves.height,
            steepness=waves.height * k * math.exp(-0.5),  # the largest slope of the Gaussian
            highest_omega=highest_intrinsic_omega + highest_k * abs(current),
            highest_wavenumber=highest_k,
        )
        self._group_speed = float(medium.group_speed(k)) - current

    @property
    def duration(self) -> float:
        return DEFAULT_PERIODS_ON_LINE * self.sea.period

    def extent(self, start: float, end: float) -> Box:
        speed = max(self._group_speed, _ripple_speed(self.medium, VISIBLE_RIPPLE_RATIO / self._sigma))
        half_length = 1.5 * speed * max(abs(start), abs(end)) + 20 * self._sigma
        centres = self.waves.x + self.medium.water.current * np.array([start, end])
        return centres.min() - half_length, centres.max() + half_length

    def field(self, run: Clock, region: Region) -> FreeWaves:
        """The amplitudes are H σ Δk / √(2π) × exp(−k²σ²/2), for |k| up to 6/σ."""
        water = self.medium.water
        elapsed = region.elapsed
        distance = region.farthest_from(self.waves.x) + abs(water.current) * elapsed + 10 * self._sigma
        fastest = min(math.sqrt(water.gravity * water.depth), TAIL_DISTANCE_RATIO * self._group_speed)
        fastest = max(fastest, _ripple_speed(self.medium, GAUSSIAN_CUTOFF / self._sigma))
        # The sum repeats after 2π/Δk, so the waves from the hump's periodic images must not enter the region.
        tail = min(10 * water.depth, TAIL_DISTANCE_RATIO * distance)
        delta_k = math.pi / (distance + fastest * elapsed + tail)
        count = math.ceil(6 / (self._sigma * delta_k))
        require_component_limit(2 * count, MAX_COMPONENTS)
        k = delta_k * (np.arange(-count, count) + 0.5)
        peak_amplitude = self.waves.height * self._sigma * delta_k / math.sqrt(2 * math.pi)
        amplitude = peak_amplitude * np.exp(-0.5 * (k * self._sigma) ** 2 - 1j * k * self.waves.x)
        return self.medium.waves_by_wavenumber(k, np.asarray(amplitude, dtype=complex))


class RoundHump(Pattern):
    """A hump in plan view, which makes circular waves: η(r, 0) = H exp(−r² / 2σ²)."""

    def __init__(self, waves: Hump, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        self._centre = complex(waves.x, waves.y)
        self.sea = ReleasedHump(waves, medium).sea
        self._sigma = 1 / self.sea.wavenumber
        self._group_speed = float(medium.group_speed(self.sea.wavenumber))

    def extent(self, start: float, end: float) -> Box:
        speed = max(0.9 * self._group_speed, _ripple_speed(self.medium, VISIBLE_RIPPLE_RATIO / self._sigma))
        half_diagonal = (speed * max(abs(start), abs(end)) + 5 * self._sigma) * (1 + 1j)
        return self._centre - half_diagonal, self._centre + half_diagonal

    def field(self, run: Clock, region: Region) -> PlaneWaves:
        """The amplitudes are 2π H (σ/L)² exp(−|k|²σ²/2), for a field that repeats after the length L."""
        water = self.medium.water
        highest_k = GAUSSIAN_CUTOFF / self._sigma
        fastest = min(math.sqrt(water.gravity * water.depth), MAX_SPEED_RATIO_2D * self._group_speed)
        fastest = max(fastest, _ripple_speed(self.medium, highest_k))
        repeat_length = 1.1 * (region.farthest_from(self._centre) + fastest * region.elapsed) + 20 * self._sigma
        count_per_axis = 2 * highest_k * repeat_length / (2 * math.pi)
        axis = wavenumber_axis(highest_k, repeat_length, count_per_axis)
        k = (axis + 1j * axis[:, None]).ravel()
        k = k[np.abs(k) < highest_k]
        peak_amplitude = 2 * math.pi * self.waves.height * (self._sigma / repeat_length) ** 2
        amplitude = peak_amplitude * np.exp(-0.5 * np.abs(k * self._sigma) ** 2)
        return self._waves_focused_at(k, amplitude, self._centre)
