"""A scenario's waves as the signals of its source: steady components, or time series that start from rest."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.mesh import USUAL_SIDE
from sim.engine.basin.open_sea import MAX_ANGLE
from sim.engine.basin.solver import COARSEST_SIDE, Case
from sim.engine.basin.sources import SegmentedPaddle, Source
from sim.engine.summation.clock import Clock
from sim.engine.summation.synthesis import superpose
from sim.models.basin.geometry import with_surf_zone
from sim.models.basin.makers import DirectionalMaker, Maker, PaddleMaker
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import travel_direction
from sim.models.random_sea import RandomSea, SeaSpectrum
from sim.models.tank.ramped_paddle import ramp_factor
from sim.scenario.base import keyed_components
from sim.scenario.sections import Water
from sim.scenario.source import KeyPath
from sim.scenario.spectra import direction_quantiles, drawn_phases
from sim.scenario.waves import EASTWARD, USUAL_SPREAD, BasinFocused, SpreadSpectrum
from sim.theory.spreading import directional_density

DEFAULT_RAMP_PERIODS = 3
# A ramp of duration τ spreads a frequency by about this many times 2π/τ. What lies beyond is 0.3% of the wave.
RAMP_BANDWIDTH = 1.95
MAX_BAND_RATIO = 3.0  # the band's edge / the highest frequency, however short the ramp is
DIRECTIONS = 21  # A spread sea has this many, each with an equal part of the variance.
SHORT_WAVE_ALLOWANCE = 2.5  # By default, the shortest wave may span this many times fewer segments than the main one.
STEADY_FREQUENCIES = 24  # A sea's steady map has this many, each with an equal part of the variance.


class BasinDrive(ABC):
    """The waves at the source. The basin of its ``maker`` has the surf zone of these waves."""

    sea: Sea
    source: Source
    headings: ComplexArray
    """The distinct unit vectors along which the incident waves travel."""

    def __init__(self, maker: Maker, direction: float | None, key: KeyPath) -> None:
        self.maker = maker
        self.scenario = maker.scenario
        self.heading = self._heading(direction, key)
        """That of the main wave."""
        self.depth = maker.entry_depth(self.heading)
        water = self.scenario.water
        self.medium = Medium(Water.model_construct(**{**dict(water), "depth": self.depth}))
        """The water where the waves enter."""

    @property
    def ramp(self) -> float:
        ramp = self.scenario.wavemaker.ramp
        return DEFAULT_RAMP_PERIODS * self.sea.period if ramp is None else ramp

    @property
    def band_edge(self) -> float:
        """The highest angular frequency that a run from rest includes."""
        highest = self.sea.highest_omega
        spread = RAMP_BANDWIDTH * 2 * math.pi / self.ramp if self.ramp else math.inf
        return min(max(highest + spread, self.sea.omega), MAX_BAND_RATIO * highest)

    @property
    def resolved_sections(self) -> dict[str, Any]:
        """The default ramp, and the default width of a paddle's segments, both of which depend on the waves."""
        wavemaker = self.scenario.wavemaker
        filled = {"ramp": self.ramp}
        if isinstance(self.source, SegmentedPaddle) and self.source.count > 1:
            filled["segment_width"] = wavemaker.segment_width or self.source.width
        return {"wavemaker": wavemaker.model_copy(update=filled)}

    def is_singular_at(self, point: complex) -> bool:
        """Whether η has no one value there: on a thin wall, or close to a dipper."""
        to_dippers = (abs(point - complex(dipper.x, dipper.y)) for dipper in self.scenario.dippers)
        return self.maker.basin.is_on_wall(point) or min(to_dippers, default=math.inf) < self.sea.wavelength / 2

    @abstractmethod
    def steady_cases(self) -> list[Case]:
        """In order of rising frequency."""

    @abstractmethod
    def components(self, duration: float) -> tuple[FloatArray, ComplexArray]:
        """The angular frequencies of a run of this duration, and their signals, shaped (channel, component)."""

    def signals(self, duration: float, clock: Clock, phase: float = 0.0) -> FloatArray:
        """Shaped (time, channel), for a clock that starts at t = 0. The phase, in rad, is added to every component."""
        omega, amplitudes = self.components(duration)
        ramp = ramp_factor(clock.times(), self.ramp, self._stop)
        return superpose(amplitudes * np.exp(1j * phase), omega, clock.step, clock.count) * ramp[:, None]

    @property
    def _stop(self) -> float | None:
        return self.scenario.wavemaker.stop

    def _heading(self, direction: float | None, key: KeyPath) -> complex:
        heading = self.maker.default_heading if direction is None else travel_direction(direction)
        if not self.maker.can_make(np.array([heading]))[0]:
            bearing = (EASTWARD - np.angle(heading, deg=True)) % 360
            self.scenario.refuse(
                (*key, "direction"),
                f"is {bearing:g}, but waves from there cannot enter the basin. Give the compass bearing that they come "
                f"from, within {math.degrees(MAX_ANGLE):g}° of facing the paddle, or an open side that has water.",
            )
        return heading

    def _build_source(self, sea: Sea, headings: ComplexArray) -> None:
        self.sea = sea
        self.headings = headings
        self.maker = replace(self.maker, basin=with_surf_zone(self.maker.basin, sea, self.depth))
        shortest = 2 * math.pi / sea.highest_wavenumber
        self.source = self.maker.source(headings, min(sea.wavelength, SHORT_WAVE_ALLOWANCE * shortest))

    def _spread_headings(self, spread: float | None) -> ComplexArray:
        """Headings that divide the spreading function equally. Those that cannot enter give their part to the rest."""
        angle = np.linspace(-np.pi, np.pi, 721)
        density = directional_density(angle, spread or USUAL_SPREAD)
        cumulative = np.cumsum(density * self.maker.can_make(self.heading * np.exp(1j * angle)))
        middles = angle + (angle[1] - angle[0]) / 2
        chosen = np.interp((np.arange(DIRECTIONS) + 0.5) / DIRECTIONS, cumulative / cumulative[-1], middles)
        return np.asarray(self.heading * np.exp(1j * chosen))


class ComponentDrive(BasinDrive):
    """One regular wave or several."""

    def __init__(self, maker: Maker) -> None:
        keyed = list(keyed_components(("waves",), maker.scenario.waves))
        main_key, main = max(
            keyed, key=lambda pair: pair[1].height or 2 * (pair[1].amplitude or 0) or pair[1].stroke or 0
        )
        super().__init__(maker, main.direction, main_key)
        heading = np.array([self._heading(each.direction, key) for key, each in keyed])
        self.omega = np.array([float(f"{self.medium.omega_of(each):.15g}") for _, each in keyed])
        k = self.medium.wavenumber(self.omega)
        provisional = maker.source(np.unique(heading), 2 * math.pi / float(k.max()))
        size = np.empty(len(keyed))
        for index, (_, each) in enumerate(keyed):
            if each.stroke and isinstance(maker, PaddleMaker) and isinstance(provisional, SegmentedPaddle):
                size[index] = maker.amplitude_of_stroke(provisional, self.omega[index], heading[index], each.stroke)
            else:
                size[index] = each.amplitude or (each.height or 0.0) / 2
        self.incident = np.asarray(size * np.exp(1j * np.radians([each.phase for _, each in keyed])), dtype=complex)
        """The complex amplitude of each incident component."""
        self.component_headings = heading
        self._build_source(Sea.from_components(self.medium.waves(self.omega, self.incident)), np.unique(heading))
        self._signals = self.incident * self.maker.plane_waves(self.source, self.omega, heading)
        if not any(np.abs(case.amplitudes).max() > 1e-12 * np.abs(self._signals).max() for case in self.steady_cases()):
            self.scenario.refuse(("waves",), "has components that cancel each other. Change a height or a phase.")

    def steady_cases(self) -> list[Case]:
        """Components of one frequency interfere, so they are one case."""
        return [
            Case(float(omega), self._signals[:, self.omega == omega].sum(axis=1, keepdims=True))
            for omega in np.unique(self.omega)
        ]

    def components(self, duration: float) -> tuple[FloatArray, ComplexArray]:
        order = np.argsort(self.omega)
        return self.omega[order], self._signals[:, order]


class SeaDrive(BasinDrive):
    """A directional random sea. In time, each frequency has one direction, so that no standing pattern forms."""

    def __init__(self, maker: Maker) -> None:
        waves = maker.scenario.waves
        assert isinstance(waves, SpreadSpectrum)
        waves = _able_to_enter(waves, maker)
        super().__init__(maker, waves.direction, ("waves",))
        self.spectrum = RandomSea(waves, self.medium)
        headings = self._spread_headings(waves.spread) if not maker.scenario.dippers else np.array([self.heading])
        self._build_source(self.spectrum.sea, headings)

    @property
    def band_edge(self) -> float:
        """The spectrum's upper end is weak, so it needs less room above it than the peak does."""
        return max(1.05 * self.sea.highest_omega, super().band_edge - self.sea.highest_omega + self.sea.omega)

    @property
    def resolved_sections(self) -> dict[str, Any]:
        return super().resolved_sections | {"waves": self.spectrum.waves}

    def steady_cases(self) -> list[Case]:
        fractions = (np.arange(STEADY_FREQUENCIES) + 0.5) / STEADY_FREQUENCIES
        count = self.headings.size
        amplitude = self.sea.height / 4 * math.sqrt(2 / (STEADY_FREQUENCIES * count))
        phases = drawn_phases(self.spectrum.waves.seed, STEADY_FREQUENCIES * count).reshape(-1, count)
        cases = []
        for fraction, phase in zip(fractions, phases, strict=True):
            omega = self.spectrum.quantile(float(fraction))
            signals = self.maker.plane_waves(self.source, np.full(count, omega), self.headings)
            # A variance needs no exact phase, and the tail's few cases have most of the cost.
            side = float(np.interp(omega / self.sea.omega, [1, 2], [USUAL_SIDE, COARSEST_SIDE]))
            cases.append(Case(omega, amplitude * np.exp(1j * phase) * signals, side))
        return cases

    def components(self, duration: float) -> tuple[FloatArray, ComplexArray]:
        """The tail above the band is left out, and the rest is scaled up to the target Hm0."""
        waves = self.spectrum.realisation(max(duration, 20 * self.sea.period))
        kept = waves.omega <= self.sea.highest_omega
        amplitude = waves.amplitude[kept] * np.linalg.norm(waves.amplitude) / np.linalg.norm(waves.amplitude[kept])
        fraction = direction_quantiles(amplitude.size)
        heading = self.headings[(fraction * self.headings.size).astype(int)]
        return waves.omega[kept], amplitude * self.maker.plane_waves(self.source, waves.omega[kept], heading)


def _able_to_enter(waves: SpreadSpectrum, maker: Maker) -> SpreadSpectrum:
    """The waves, without a direction from a buoy's file if waves from there cannot enter. A warning then says so.

    Such a scenario ran before files gave directions, so it is not refused. One that reads a forecast is.
    """
    record = waves.as_read
    if not record or "direction" not in record.keys_taken or waves.direction is None:
        return waves
    if maker.can_make(np.array([travel_direction(waves.direction)]))[0]:
        return waves
    if record.is_forecast:
        maker.scenario.refuse(
            ("waves", "file"),
            f"gives waves from {waves.direction:.0f}° ({record.label}), which cannot enter the basin. Open the side "
            "that they come from. If the basin's y axis is not north, set waves.direction.",
        )
    taken = tuple(key for key in record.keys_taken if key != "direction")
    record = record.model_copy(update={"mean_direction": None, "keys_taken": taken})
    return waves.model_copy(update={"direction": None, "as_read": record})


class FocusDrive(BasinDrive):
    """Waves of many frequencies and directions whose crests meet at one point. The model scales them to the crest."""

    def __init__(self, maker: Maker) -> None:
        waves = maker.scenario.waves
        assert isinstance(waves, BasinFocused)
        super().__init__(maker, waves.direction, ("waves",))
        self.waves = waves
        self.focus = complex(waves.focus_x, waves.focus_y)
        self.spectrum = SeaSpectrum(waves, waves.crest, self.medium)
        sea = self.spectrum.sea
        self._build_source(
            Sea(
                sea.omega,
                sea.wavenumber,
                2 * waves.crest,
                sea.wavenumber * waves.crest,
                sea.highest_omega,
                sea.highest_wavenumber,
                lowest_omega=sea.lowest_omega,
            ),
            self._spread_headings(waves.spread),
        )
        distance = float(np.abs(maker.entry_points(self.heading) - self.focus).max())
        slowest = float(self.medium.group_speed(sea.highest_wavenumber))
        earliest = float(f"{self.ramp + 2 * sea.period + distance / slowest:.3g}")
        self.focus_time = waves.focus_time or earliest
        nearest = float(np.abs(maker.entry_points(self.heading) - self.focus).min())
        if self.focus_time < (needed := self.ramp + nearest / slowest):
            self.scenario.refuse(
                ("waves", "focus_time"),
                f"is too early for the shortest waves, which need {needed:.3g} s to reach the focus. "
                f"Give {earliest:g} s, or remove it.",
            )

    @property
    def ramp(self) -> float:
        ramp = self.scenario.wavemaker.ramp
        return self.sea.period if ramp is None else ramp

    @property
    def band_edge(self) -> float:
        return 1.1 * self.sea.highest_omega

    @property
    def resolved_sections(self) -> dict[str, Any]:
        return super().resolved_sections | {"waves": self.waves.model_copy(update={"focus_time": self.focus_time})}

    def steady_cases(self) -> list[Case]:
        return []

    def components(self, duration: float) -> tuple[FloatArray, ComplexArray]:
        omega, variance = self.spectrum.lattice(2 * (self.focus_time + 10 * self.sea.period))
        kept = (variance > 0) & (omega <= self.sea.highest_omega)
        omega = omega[kept]
        amplitude = self.waves.crest * variance[kept] / variance[kept].sum() * np.exp(1j * omega * self.focus_time)
        assert isinstance(self.maker, DirectionalMaker)
        return omega, amplitude * self.maker.focusing(self.source, omega, self.focus, self._weight)

    @property
    def _stop(self) -> float:
        """The series repeats, so the source stops once the group has left it."""
        return self.scenario.wavemaker.stop or self.focus_time + 3 * self.sea.period

    def _weight(self, vectors: ComplexArray) -> FloatArray:
        return directional_density(np.angle(vectors / self.heading), self.waves.spread or USUAL_SPREAD)


DRIVES: dict[str, type[ComponentDrive | SeaDrive | FocusDrive]] = {
    "regular": ComponentDrive,
    "components": ComponentDrive,
    "spectrum": SeaDrive,
    "focused": FocusDrive,
}
