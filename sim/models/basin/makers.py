"""How each source makes a wave of a given frequency and direction: a paddle, the open sea, or dippers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.entry import SIDE_SAMPLES, entry_of
from sim.engine.basin.geometry import NORMALS, Basin
from sim.engine.basin.open_sea import MAX_ANGLE, MIN_ENTRY_COSINE, OpenSea
from sim.engine.basin.sources import DIPPER_PHASE, Dippers, SegmentedPaddle, Source
from sim.scenario.basin import BasinScenario
from sim.theory.wavemaker import height_to_stroke

MAX_SEGMENTS = 2000
DEFAULT_SEGMENTS_PER_WAVE = 10
# Segments of width b make the wave sinc(kb sin θ / 2) times lower. The signal makes up for that down to this factor.
MIN_SEGMENT_EFFICIENCY = 0.3
PATH_SAMPLES = 16

Spreading = Callable[[ComplexArray], FloatArray]
"""The relative weight of the waves that travel along each vector."""


@dataclass(frozen=True)
class Maker(ABC):
    """A heading is the unit vector along which waves travel. Amplitudes are shaped (channel, component)."""

    scenario: BasinScenario
    basin: Basin

    @property
    def default_heading(self) -> complex:
        return 1 + 0j

    @abstractmethod
    def can_make(self, headings: ComplexArray) -> BoolArray: ...

    @abstractmethod
    def entry_points(self, heading: complex) -> ComplexArray:
        """Points where the waves enter."""

    @abstractmethod
    def source(self, headings: ComplexArray, wavelength: float) -> Source:
        """The source for waves of these distinct headings, whose default segments must resolve this wavelength."""

    @abstractmethod
    def plane_waves(self, source: Source, omega: FloatArray, heading: ComplexArray) -> ComplexArray:
        """The signals for components of unit amplitude. Over a level bed their phase is k·x − ωt."""

    def entry_depth(self, heading: complex) -> float:
        """The mean depth of the water where the waves enter."""
        points = self.entry_points(heading)
        depths = self.basin.depth_at(points[self.basin.is_wet(points)])
        if not depths.size:
            self.scenario.refuse(("waves",), "would enter the basin on dry land. Check the direction, sides and bed.")
        return float(depths.mean() if np.ptp(np.minimum(depths, 1e30)) else depths[0])


class DirectionalMaker(Maker):
    """A source along the sides, which can aim its waves."""

    @abstractmethod
    def focusing(self, source: Source, omega: FloatArray, focus: complex, weight: Spreading) -> ComplexArray:
        """The signals for components that have zero phase and about unit amplitude at the focus."""

    def _mean_wavenumber(self, omega: FloatArray, start: ComplexArray, stop: complex) -> FloatArray:
        """Along the straight line from each start to the stop, shaped (start, component)."""
        along = (np.arange(PATH_SAMPLES) + 0.5) / PATH_SAMPLES
        depth = self.basin.depth_at(start[:, None] + (stop - start[:, None]) * along)
        depth = np.maximum(depth, max(self.basin.breaker_depth, self.basin.depth_range[0]))
        return np.column_stack([real_wavenumber(self.basin, each, depth).mean(axis=1) for each in omega])

    def _side_points(self, side: str) -> ComplexArray:
        return np.linspace(*self.basin.side_ends(side), SIDE_SAMPLES)


class PaddleMaker(DirectionalMaker):
    @property
    def side(self) -> str:
        return self.scenario.paddle_sides[0]

    @property
    def default_heading(self) -> complex:
        return -NORMALS[self.side]

    def can_make(self, headings: ComplexArray) -> BoolArray:
        return np.asarray(np.abs(np.angle(headings / self.default_heading)) <= MAX_ANGLE + 1e-9)

    def entry_points(self, heading: complex) -> ComplexArray:
        return self._side_points(self.side)

    def source(self, headings: ComplexArray, wavelength: float) -> SegmentedPaddle:
        wavemaker = self.scenario.wavemaker
        length = abs(np.subtract(*self.basin.side_ends(self.side)))
        points = self._side_points(self.side)
        is_straight = np.allclose(headings, self.default_heading) and not np.ptp(self.basin.depth_at(points))
        if wavemaker.segment_width:
            count = max(1, round(length / wavemaker.segment_width))
            if count > MAX_SEGMENTS:
                self.scenario.refuse(
                    ("wavemaker", "segment_width"),
                    f"makes {count:,} segments, above the limit of {MAX_SEGMENTS:,}. Widen it.",
                )
        else:
            count = 1 if is_straight else min(math.ceil(DEFAULT_SEGMENTS_PER_WAVE * length / wavelength), MAX_SEGMENTS)
        return SegmentedPaddle(
            self.basin, self.side, count, wavemaker.hinge_depth if wavemaker.type == "flap" else math.inf
        )

    def plane_waves(self, source: Source, omega: FloatArray, heading: ComplexArray) -> ComplexArray:
        assert isinstance(source, SegmentedPaddle)
        k = real_wavenumber(self.basin, omega, np.array(self.entry_depth(self.default_heading)))
        phase = np.exp(1j * k * (source.centres[:, None] * heading.conj()).real)
        return np.asarray(1j * phase * self._signal_per_amplitude(source, omega, heading))

    def amplitude_of_stroke(self, source: SegmentedPaddle, omega: float, heading: complex, stroke: float) -> float:
        """The amplitude of the wave for which the segments' signal has this stroke, peak to peak."""
        ratio = self._signal_per_amplitude(source, np.array([omega]), np.array([heading]))
        return stroke / 2 / float(ratio.max()) * float(self._absorption_gain(np.array([heading]))[0])

    def focusing(self, source: Source, omega: FloatArray, focus: complex, weight: Spreading) -> ComplexArray:
        """Each segment sends out the wave (H/S) X (kb/2) H₀(kr), and its phase is advanced to match."""
        assert isinstance(source, SegmentedPaddle)
        to_focus = focus - source.centres
        distance = np.maximum(np.abs(to_focus), source.width)[:, None]
        k = self._mean_wavenumber(omega, source.centres, focus)
        weights = (weight(to_focus) * source.is_wet)[:, None]
        arriving = np.sum(weights * source.width * np.sqrt(k / (2 * np.pi * distance)), axis=0)
        normal = np.full(omega.size, self.default_heading)
        phase = np.exp(1j * (np.pi / 4 - k * distance))
        return np.asarray(1j * weights * phase / arriving * self._signal_per_amplitude(source, omega, normal))

    def _absorption_gain(self, heading: ComplexArray) -> FloatArray:
        """An absorbing paddle also absorbs a part of its own waves, which its signal must make up for."""
        absorption = self.scenario.wavemaker.absorption
        return np.asarray(1 + absorption / (2 - absorption) / (heading / self.default_heading).real)

    def _signal_per_amplitude(self, paddle: SegmentedPaddle, omega: FloatArray, heading: ComplexArray) -> FloatArray:
        """X / a = cos θ / ((H/S) sinc(kb sin θ / 2)), shaped (segment, component)."""
        relative = heading / self.default_heading
        depths, segments = np.unique(paddle.depths, return_inverse=True)
        k = real_wavenumber(self.basin, omega, depths[:, None])
        hinge = depths[:, None] if paddle.hinge_depth is None else paddle.hinge_depth
        ratio = height_to_stroke(k, depths[:, None], hinge_depth=hinge, **self.scenario.water.fluid)
        efficiency = np.maximum(np.sinc(k * paddle.width * relative.imag / (2 * np.pi)), MIN_SEGMENT_EFFICIENCY)
        signal = relative.real * self._absorption_gain(heading) / (ratio * efficiency)
        return np.asarray(signal[segments] * paddle.is_wet[:, None])


class OpenSeaMaker(DirectionalMaker):
    def can_make(self, headings: ComplexArray) -> BoolArray:
        open_normals = np.array([normal for side, normal in NORMALS.items() if self._has_open_water(side)])
        return np.asarray(np.any(-(headings[:, None] * open_normals.conj()).real >= MIN_ENTRY_COSINE, axis=1))

    def entry_points(self, heading: complex) -> ComplexArray:
        entry = entry_of(self.basin, heading)
        assert entry
        crosses_contours = entry.is_from_corner and entry.front_depths.min() < entry.front_depths.max()
        return self._side_points(entry.near if crosses_contours else entry.front)

    def entry_depth(self, heading: complex) -> float:
        entry = entry_of(self.basin, heading)
        return float(entry.front_depths[0]) if entry and entry.is_from_corner else super().entry_depth(heading)

    def source(self, headings: ComplexArray, wavelength: float) -> OpenSea:
        return OpenSea(headings)

    def plane_waves(self, source: Source, omega: FloatArray, heading: ComplexArray) -> ComplexArray:
        assert isinstance(source, OpenSea)
        amplitudes = np.zeros((source.headings.size, omega.size), dtype=complex)
        for channel, own in enumerate(source.headings):
            chosen = heading == own
            k = real_wavenumber(self.basin, omega[chosen], np.array(self.entry_depth(own)))
            amplitudes[channel, chosen] = np.exp(1j * k * (self._first_corner(own) * own.conjugate()).real)
        return amplitudes

    def focusing(self, source: Source, omega: FloatArray, focus: complex, weight: Spreading) -> ComplexArray:
        """The headings already stand for equal parts of the spreading function."""
        assert isinstance(source, OpenSea)
        corners = np.array([self._first_corner(heading) for heading in source.headings])
        distance = ((focus - corners) * source.headings.conj()).real
        k = self._mean_wavenumber(omega, focus - distance * source.headings, focus)
        return np.asarray(np.exp(-1j * k * distance[:, None]) / source.headings.size)

    def _has_open_water(self, side: str) -> bool:
        return self.basin.sides[side] is None and bool(self.basin.is_wet(self._side_points(side)).any())

    def _first_corner(self, heading: complex) -> complex:
        corners = [*self.basin.side_ends("west"), *self.basin.side_ends("east")]
        return min(corners, key=lambda corner: (corner * heading.conjugate()).real)


class DipperMaker(Maker):
    def can_make(self, headings: ComplexArray) -> BoolArray:
        return np.ones(headings.size, dtype=bool)

    def entry_points(self, heading: complex) -> ComplexArray:
        return np.array([complex(dipper.x, dipper.y) for dipper in self.scenario.dippers])

    def entry_depth(self, heading: complex) -> float:
        if not self.basin.is_wet(self.entry_points(heading)).any():
            self.scenario.refuse(("dippers", 0), "is inside a structure or on land. Move it into the water.")
        return super().entry_depth(heading)

    def source(self, headings: ComplexArray, wavelength: float) -> Dippers:
        return Dippers(self.entry_points(1))

    def plane_waves(self, source: Source, omega: FloatArray, heading: ComplexArray) -> ComplexArray:
        phases = np.radians([dipper.phase for dipper in self.scenario.dippers]) - DIPPER_PHASE
        return np.asarray(np.exp(1j * phases)[:, None] * np.ones(omega.size))


def maker_of(scenario: BasinScenario, basin: Basin) -> Maker:
    if scenario.paddle_sides:
        return PaddleMaker(scenario, basin)
    return DipperMaker(scenario, basin) if scenario.dippers else OpenSeaMaker(scenario, basin)
