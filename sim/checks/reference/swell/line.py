"""Swell on a line: the Fourier series of what the storms radiate, with each term carried by its own wavenumber."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.open_water.free_waves import MAX_TIMES, WaveSum
from sim.checks.reference.solution import Part
from sim.checks.reference.swell.storms import Burst, TargetStorm, slowness
from sim.scenario.sections import Water
from sim.scenario.spectra import TAPER_ENDS, blocking_taper

ROUTE = "the Fourier series of the asked storms"
# Gauges are read at a multiple of this prime number of samples, so that a round period is not always met in one phase.
ODD_STRIDE = 19
KNOTS = 2000


def wavenumbers(water: Dispersion, omega: FloatArray) -> FloatArray:
    """There may be millions, so a table gives them to 1e-5 or better, and Newton's method takes them on from there."""
    knots = np.geomspace(omega[0], omega[-1], KNOTS)
    table = water.wavenumber(knots)
    k = np.interp(omega, knots, table)
    speed = np.interp(omega, knots, water.group_speed(table))
    for _ in range(3 if water.current else 2):
        k += (omega - water.omega(k)) / speed
    return np.asarray(k)


def passage_of(bursts: Sequence[Burst], water: Water, reach: float) -> tuple[float, float]:
    """The first and the last time at which any of these waves are within reach."""
    highest = np.minimum([burst.band[1] for burst in bursts], TAPER_ENDS * water.blocking_omega)
    early, late = np.transpose([burst.span for burst in bursts])
    return float(early.min()), float(np.max(late + 1.05 * reach * slowness(Dispersion.of(water), highest)))


@dataclass(frozen=True)
class Lattice:
    """The harmonics of a time so long that nothing comes round again within the run."""

    water: Water
    repeat: float

    @classmethod
    def holding(cls, bursts: Sequence[Burst], water: Water, time: FloatArray, step: float, reach: float) -> "Lattice":
        """The repeat is a whole number of steps."""
        early, passed = passage_of(bursts, water, reach)
        return cls(water, step * fast_length(math.ceil((max(passed, time[-1]) - min(early, time[0])) / step) + 1))

    def series(self, bursts: Sequence[Burst]) -> ComplexArray:
        """The amplitude of each harmonic, from the zeroth."""
        series = np.zeros(math.ceil(max(each.band[1] for each in bursts) * self.repeat / (2 * math.pi)), dtype=complex)
        for is_component in {each.omega.size == 1 for each in bursts}:
            numbers, amplitudes = self.harmonics([each for each in bursts if (each.omega.size == 1) == is_component])
            # A random sea is drawn with the taper already in it.
            taper = (
                blocking_taper(2 * math.pi / self.repeat * numbers, self.water.blocking_omega) if is_component else 1
            )
            series[numbers] += amplitudes * taper
        return series

    def harmonics(self, bursts: Sequence[Burst]) -> tuple[NDArray[np.intp], ComplexArray]:
        """Each term's number and its amplitude, from samples in time."""
        width = 2 * math.pi / self.repeat
        origin = min(each.span[0] for each in bursts)
        edges = np.array([each.band for each in bursts]) / width
        first = math.floor(edges.min())
        last = math.floor(edges.max())
        history = np.zeros(fast_length(last + 2 - first), dtype=complex)
        step = self.repeat / history.size
        for burst in bursts:
            early, late = (math.ceil((edge - origin) / step) for edge in burst.span)
            history[early:late] += burst.sampled(origin + early * step, step, late - early, first * width)
        numbers = np.arange(max(first, 1), min(last, TAPER_ENDS * self.water.blocking_omega / width), dtype=np.intp)
        return numbers, fft.ifft(history)[numbers - first] * np.exp(1j * width * origin * (numbers - first))

    def summed(self, numbers: NDArray[np.intp], each: Iterable[ComplexArray], time: FloatArray) -> ComplexArray:
        """For each set of amplitudes, at times whose step divides the repeat. Shaped (time, set)."""
        return np.column_stack([fft.fft(folded)[: time.size] for folded in self._folded(numbers, each, time)])

    def surface(self, numbers: NDArray[np.intp], amplitudes: ComplexArray, time: FloatArray) -> FloatArray:
        """The real part of that, at half the cost."""
        (folded,) = self._folded(numbers, [amplitudes], time)
        half = folded[: folded.size // 2 + 1].conj()
        half[1:] += folded[: -half.size : -1]
        half[1:] /= 2
        return np.asarray(fft.irfft(half, folded.size, norm="forward")[: time.size])

    def _folded(
        self, numbers: NDArray[np.intp], each: Iterable[ComplexArray], time: FloatArray
    ) -> Iterator[ComplexArray]:
        """The harmonics that these times cannot tell apart are added."""
        size = round(self.repeat * (time.size - 1) / np.ptp(time)) if time.size > 1 else 1
        turning = np.exp(-2j * np.pi * time[0] / self.repeat * numbers) if time[0] else 1
        bins = numbers % size
        for amplitudes in each:
            folded = np.zeros(size, dtype=complex)
            np.add.at(folded, bins, amplitudes * turning)
            yield folded

    def at_source(self, series: ComplexArray, time: FloatArray) -> FloatArray:
        numbers = np.flatnonzero(series)
        return self.surface(numbers, series[numbers], time)

    def swell(self, series: ComplexArray, amplitude: float, stride: int = 1) -> "Swell":
        water = Dispersion.of(self.water)
        numbers = np.flatnonzero(series)
        omega = 2 * math.pi / self.repeat * numbers
        k = wavenumbers(water, omega)
        main = float(water.intrinsic(k[np.argmax(np.abs(series[numbers]))]))
        return Swell(water, k, series[numbers], amplitude, main, ROUTE, lattice=self, numbers=numbers, stride=stride)


@dataclass(kw_only=True)
class Swell(WaveSum):
    lattice: Lattice
    numbers: NDArray[np.intp]
    stride: int

    def rows(self, time: FloatArray) -> slice:
        return slice(0, time.size, self.stride)

    def motion(self, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        """A point at a time, which bounds the memory."""
        at = super().motion
        return np.hstack([at(part, order, time, x[[each]], z[[each]]) for each in range(x.size)])

    def surface(self, time: FloatArray, x: FloatArray) -> FloatArray:
        return np.column_stack([self.lattice.surface(self.numbers, self._carried(place), time) for place in x])

    def _carried(self, x: float) -> ComplexArray:
        return np.asarray(self.amplitudes * np.exp(1j * self.wavenumber * x))

    def _sum(self, factor: ComplexArray | float, time: FloatArray, x: FloatArray) -> ComplexArray:
        if self.water.current != self.lattice.water.current:
            # Seen from the drifting water, the frequencies are no longer harmonics.
            return super()._sum(factor, time, x)
        carried = (np.ravel(factor) * self._carried(place) for place in x)
        return self.lattice.summed(self.numbers, carried, time)


@dataclass(frozen=True)
class LineSolution:
    """For records at these evenly spaced times, of which every ``every``-th is used, and at places up to ``reach``."""

    storms: Sequence[TargetStorm]
    time: FloatArray
    step: float
    every: int
    reach: float

    @property
    def stride(self) -> int:
        """Of the gauges' samples."""
        excess = self.time.size / (self.every * MAX_TIMES)
        return self.every * (ODD_STRIDE * fast_length(round(excess / ODD_STRIDE)) if excess > ODD_STRIDE / 4 else 1)

    @cached_property
    def lattice(self) -> Lattice:
        bursts = [burst for storm in self.storms for burst in storm.bursts]
        return Lattice.holding(bursts, self.storms[0].water, self.time, self.step * self.stride, self.reach)

    def whole(self) -> Swell:
        series = self.lattice.series([burst for storm in self.storms for burst in storm.bursts])
        return self.lattice.swell(series, max(storm.amplitude for storm in self.storms), self.stride)

    def sent(self, storm: TargetStorm) -> tuple[slice, FloatArray]:
        """The samples in which a storm is not calm, of those that are used, and its record in them."""
        time = self.time[:: self.every]
        rows = slice(*np.searchsorted(time, passage_of(storm.bursts, storm.water, 0.0)))
        if not time[rows].size:
            return rows, np.zeros(0)
        lattice = Lattice.holding(storm.bursts, storm.water, time[rows], self.step * self.every, 0.0)
        return rows, lattice.at_source(lattice.series(storm.bursts), time[rows])


def component_envelope(burst: Burst, water: Water, time: FloatArray, step: float, x: FloatArray) -> FloatArray:
    outline = np.zeros((time.size, x.size))
    rows = slice(*np.searchsorted(time, passage_of([burst], water, float(x.max()))))
    if time[rows].size:
        lattice = Lattice.holding([burst], water, time[rows], step, float(x.max()))
        outline[rows] = lattice.swell(lattice.series([burst]), abs(burst.amplitudes[0])).envelope(time[rows], x)
    return outline


def mean_envelope(storm: TargetStorm, time: FloatArray, x: FloatArray) -> FloatArray:
    """A random sea's rms amplitude: that of the frequencies which left within the storm, and are at x now."""
    spectrum = storm.spectrum
    assert spectrum
    omega = np.linspace(spectrum.lowest, min(spectrum.highest, TAPER_ENDS * storm.water.blocking_omega), KNOTS)
    pace = slowness(Dispersion.of(storm.water), omega)
    below = spectrum.variance_below(omega)
    since = time[:, None] - np.array([storm.start, storm.end])
    come, gone = np.transpose([np.interp(since, pace * max(place, 1e-9), below, left=0.0) for place in x])
    return np.asarray(np.sqrt(2 * np.maximum(come - gone, 0)))
