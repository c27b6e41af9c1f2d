"""Swell on a line: a Fourier series of the waves that the storms radiate, with each term propagated as exp(ikx)."""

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
from sim.checks.reference.solution import MotionQuantity
from sim.checks.reference.swell.storms import Burst, TargetStorm, slowness
from sim.scenario.sections import Water
from sim.scenario.spectra import TAPER_ENDS, blocking_taper

ROUTE = "the Fourier series of the target storm waves"
# Gauges are compared at a stride that is a multiple of this prime, so that a wave with a round period is not always
# sampled at the same phase.
PRIME_STRIDE = 19
# The number of frequencies in an interpolation table. It gives k to a relative error of 1e-5 or less.
TABLE_POINTS = 2000


def wavenumbers(water: Dispersion, omega: FloatArray) -> FloatArray:
    """k at increasing frequencies. There may be millions, so k is interpolated and then refined by Newton's method."""
    knots = np.geomspace(omega[0], omega[-1], TABLE_POINTS)
    table = water.wavenumber(knots)
    k = np.interp(omega, knots, table)
    speed = np.interp(omega, knots, water.group_speed(table))
    for _ in range(3 if water.current else 2):
        k += (omega - water.omega(k)) / speed
    return np.asarray(k)


def passage_interval(bursts: Sequence[Burst], water: Water, distance: float) -> tuple[float, float]:
    """The first and the last time at which any of these waves are within ``distance`` of the source."""
    highest = np.minimum([burst.band[1] for burst in bursts], TAPER_ENDS * water.blocking_omega)
    early, late = np.transpose([burst.span for burst in bursts])
    return float(early.min()), float(np.max(late + 1.05 * distance * slowness(Dispersion.of(water), highest)))


@dataclass(frozen=True)
class Lattice:
    """The harmonics ωₙ = 2πn / ``repeat`` of a repeat period so long that no wave wraps around during the run."""

    water: Water
    repeat: float

    @classmethod
    def for_bursts(
        cls, bursts: Sequence[Burst], water: Water, time: FloatArray, step: float, distance: float
    ) -> "Lattice":
        """A lattice that is valid at these times and up to this distance. Its period is a whole number of steps."""
        early, passed = passage_interval(bursts, water, distance)
        duration = max(passed, time[-1]) - min(early, time[0])
        return cls(water, step * fast_length(math.ceil(duration / step) + 1))

    def series(self, bursts: Sequence[Burst]) -> ComplexArray:
        """The complex amplitude of every harmonic from n = 0, tapered below the blocking frequency of a current."""
        series = np.zeros(math.ceil(max(each.band[1] for each in bursts) * self.repeat / (2 * math.pi)), dtype=complex)
        for is_component in {each.omega.size == 1 for each in bursts}:
            numbers, amplitudes = self.harmonics([each for each in bursts if (each.omega.size == 1) == is_component])
            # The amplitudes of a random sea already include the taper.
            if is_component:
                amplitudes = amplitudes * blocking_taper(2 * math.pi / self.repeat * numbers, self.water.blocking_omega)
            series[numbers] += amplitudes
        return series

    def harmonics(self, bursts: Sequence[Burst]) -> tuple[NDArray[np.intp], ComplexArray]:
        """The number n and the complex amplitude of each harmonic in the band of the bursts, by an FFT."""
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

    def summed(
        self, numbers: NDArray[np.intp], amplitude_sets: Iterable[ComplexArray], time: FloatArray
    ) -> ComplexArray:
        """Σ aₙ exp(−iωₙt) for each set of amplitudes, shaped (time, set). The time step must divide the period."""
        return np.column_stack(
            [fft.fft(folded)[: time.size] for folded in self._aliased(numbers, amplitude_sets, time)]
        )

    def surface(self, numbers: NDArray[np.intp], amplitudes: ComplexArray, time: FloatArray) -> FloatArray:
        """Re Σ aₙ exp(−iωₙt), by a real FFT that costs half as much as `summed`."""
        (folded,) = self._aliased(numbers, [amplitudes], time)
        half = folded[: folded.size // 2 + 1].conj()
        half[1:] += folded[: -half.size : -1]
        half[1:] /= 2
        return np.asarray(fft.irfft(half, folded.size, norm="forward")[: time.size])

    def _aliased(
        self, numbers: NDArray[np.intp], amplitude_sets: Iterable[ComplexArray], time: FloatArray
    ) -> Iterator[ComplexArray]:
        """Each set of amplitudes as the input of an FFT. Harmonics that alias at these times are added together."""
        size = round(self.repeat * (time.size - 1) / np.ptp(time)) if time.size > 1 else 1
        start_phase = np.exp(-2j * np.pi * time[0] / self.repeat * numbers) if time[0] else 1
        bins = numbers % size
        for amplitudes in amplitude_sets:
            folded = np.zeros(size, dtype=complex)
            np.add.at(folded, bins, amplitudes * start_phase)
            yield folded

    def at_source(self, series: ComplexArray, time: FloatArray) -> FloatArray:
        """η at x = 0."""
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
    """A sum of waves whose frequencies are the harmonics of a lattice, so that an FFT evaluates it."""

    lattice: Lattice
    numbers: NDArray[np.intp]
    stride: int

    def rows(self, time: FloatArray) -> slice:
        return slice(0, time.size, self.stride)

    def motion(self, part: MotionQuantity, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        # One point at a time, which bounds the memory.
        motion_at = super().motion
        return np.hstack([motion_at(part, order, time, x[[point]], z[[point]]) for point in range(x.size)])

    def surface(self, time: FloatArray, x: FloatArray) -> FloatArray:
        return np.column_stack([self.lattice.surface(self.numbers, self._amplitudes_at(place), time) for place in x])

    def _amplitudes_at(self, x: float) -> ComplexArray:
        return np.asarray(self.amplitudes * np.exp(1j * self.wavenumber * x))

    def _sum(self, factor: ComplexArray | float, time: FloatArray, x: FloatArray) -> ComplexArray:
        if self.water.current != self.lattice.water.current:
            # In a frame that moves with the current, the frequencies are no longer harmonics.
            return super()._sum(factor, time, x)
        carried = (np.ravel(factor) * self._amplitudes_at(place) for place in x)
        return self.lattice.summed(self.numbers, carried, time)


@dataclass(frozen=True)
class LineSolution:
    """The swell of all storms, for records at evenly spaced times."""

    storms: Sequence[TargetStorm]
    time: FloatArray
    step: float
    every: int
    """The checks use one sample in this many."""
    max_distance: float
    """The greatest distance from the source at which the solution is needed, in m."""

    @property
    def stride(self) -> int:
        """The number of samples between the times at which the gauges are compared."""
        excess = self.time.size / (self.every * MAX_TIMES)
        if excess > PRIME_STRIDE / 4:
            return self.every * PRIME_STRIDE * fast_length(round(excess / PRIME_STRIDE))
        return self.every

    @cached_property
    def lattice(self) -> Lattice:
        bursts = [burst for storm in self.storms for burst in storm.bursts]
        return Lattice.for_bursts(bursts, self.storms[0].water, self.time, self.step * self.stride, self.max_distance)

    def whole(self) -> Swell:
        """The sum of the waves of all storms."""
        series = self.lattice.series([burst for storm in self.storms for burst in storm.bursts])
        return self.lattice.swell(series, max(storm.amplitude for storm in self.storms), self.stride)

    def source_record(self, storm: TargetStorm) -> tuple[slice, FloatArray]:
        """The rows of ``time[::every]`` in which a storm radiates, and its elevation at the source in those rows."""
        time = self.time[:: self.every]
        rows = slice(*np.searchsorted(time, passage_interval(storm.bursts, storm.water, 0.0)))
        if not time[rows].size:
            return rows, np.zeros(0)
        lattice = Lattice.for_bursts(storm.bursts, storm.water, time[rows], self.step * self.every, 0.0)
        return rows, lattice.at_source(lattice.series(storm.bursts), time[rows])


def component_envelope(burst: Burst, water: Water, time: FloatArray, step: float, x: FloatArray) -> FloatArray:
    """The envelope of one wave component in m, shaped (time, x)."""
    envelope = np.zeros((time.size, x.size))
    rows = slice(*np.searchsorted(time, passage_interval([burst], water, float(x.max()))))
    if time[rows].size:
        lattice = Lattice.for_bursts([burst], water, time[rows], step, float(x.max()))
        envelope[rows] = lattice.swell(lattice.series([burst]), abs(burst.amplitudes[0])).envelope(time[rows], x)
    return envelope


def mean_envelope(storm: TargetStorm, time: FloatArray, x: FloatArray) -> FloatArray:
    """The expected rms amplitude of a random sea in m, shaped (time, x).

    It is √(2 m₀), where m₀ is the variance of the frequencies with start < t − x/cg < end.
    """
    spectrum = storm.spectrum
    assert spectrum
    omega = np.linspace(spectrum.lowest, min(spectrum.highest, TAPER_ENDS * storm.water.blocking_omega), TABLE_POINTS)
    slownesses = slowness(Dispersion.of(storm.water), omega)
    cumulative = spectrum.variance_below(omega)
    elapsed = time[:, None] - np.array([storm.start, storm.end])
    arrived, passed = np.transpose(
        [np.interp(elapsed, slownesses * max(place, 1e-9), cumulative, left=0.0) for place in x]
    )
    return np.asarray(np.sqrt(2 * np.maximum(arrived - passed, 0)))
