"""The waves that a storm at x = 0 radiates, as free components. Dispersion follows from their phases kx − ωt."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import fft
from scipy import special

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.synthesis import transformed
from sim.errors import InputError
from sim.models.medium import Medium, Sea
from sim.models.random_sea import RandomSea
from sim.scenario.spectra import MAX_COMPONENTS, TAPER_BEGINS, TAPER_ENDS, blocking_taper, require_unblocked
from sim.scenario.storm_seas import SAME_PERIOD, drawn_sea, rise_time
from sim.scenario.storms import Storm
from sim.scenario.waves import Spectrum
from sim.theory.wind_sea import WindSea, wind_sea

# A storm's waves start and stop smoothly, over a rise time τ.
HALF_BANDWIDTH = 5.5  # in units of 1/τ; the rise spreads each frequency this far, where its Gaussian is 3e-7
CALM_RISE_TIMES = 6  # the sea is calm this many τ before the first waves and after the last
MIN_RELATIVE_DENSITY = 1e-3  # a frequency counts as radiated if its spectral density exceeds this fraction of the peak
PERIOD_RATIOS = (1.2, 1.0, 0.8)  # a random sea's default periods in the arrival table, divided by its peak period


def wind_sea_of(storm: Storm, medium: Medium) -> WindSea | None:
    """The wind sea at the end of the storm, or None if the storm is specified by its waves."""
    if storm.wind is None:
        return None
    fetch = storm.wind.fetch or 2 * (storm.radius or math.inf)
    return wind_sea(storm.wind.speed, fetch, storm.duration, gravity=medium.water.gravity)


def _random_sea_of(storm: Storm, medium: Medium) -> RandomSea | None:
    sea = wind_sea_of(storm, medium)
    if sea:
        spectrum = Spectrum(significant_height=sea.significant_height, peak_period=sea.peak_period, seed=0)
        return RandomSea(spectrum, medium)
    return RandomSea(storm.waves, medium) if isinstance(storm.waves, Spectrum) else None


@dataclass(frozen=True)
class LineStorm:
    """A storm with its defaults filled in. ``start`` is in seconds from the start of the earliest storm."""

    storm: Storm
    start: float
    medium: Medium
    random: RandomSea | None

    @classmethod
    def of(cls, storm: Storm, number: int, start: float, medium: Medium) -> "LineStorm":
        random = _random_sea_of(storm, medium)
        resolved = {
            "name": storm.name or f"storm {number}",
            "waves": random.waves if random and storm.waves else storm.waves,
        }
        source = cls(storm.model_copy(update=resolved), start, medium, random)
        require_unblocked(float(source.components.omega.max(initial=0.0)), medium.water)
        return source

    @property
    def is_random(self) -> bool:
        return self.random is not None

    @cached_property
    def components(self) -> FreeWaves:
        """The regular wave components. A random sea has none."""
        waves = self.storm.waves
        if waves is None or isinstance(waves, Spectrum):
            return self.medium.waves(np.empty(0), np.empty(0, dtype=complex))
        return self.medium.components(waves.components)

    @property
    def sea(self) -> Sea:
        return self.random.sea if self.random else Sea.from_components(self.components)

    @property
    def periods(self) -> list[float]:
        """This storm's default periods for the arrival table, in s."""
        if not self.is_random:
            return [float(f"{2 * math.pi / omega:.12g}") for omega in self.components.omega]
        near_peak = [float(f"{ratio * self.sea.period:.3g}") for ratio in PERIOD_RATIOS]
        radiated = [period for period in near_peak if self.amplitude_at(2 * math.pi / period)]
        return radiated or [self.sea.period]

    def amplitude_at(self, omega: float) -> float:
        """The amplitude in m that is radiated at this frequency, or 0.

        For a random sea it is √(2 × variance), for the variance in a band of width 0.1 ω.
        """
        if not self.random:
            matches = np.isclose(self.components.omega, omega, rtol=SAME_PERIOD, atol=0)
            return float(np.abs(self.components.amplitude[matches].sum()))
        at_omega, at_peak = self.random.variance_in(np.array([omega, self.random.peak]), 0.002 * omega)
        is_unblocked = omega < TAPER_BEGINS**2 * self.medium.water.blocking_omega
        if at_omega > MIN_RELATIVE_DENSITY * at_peak and is_unblocked:
            return math.sqrt(2 * self.random.variance_in(np.array([omega]), 0.1 * omega)[0])
        return 0.0

    def fields(self, clock: Clock, farthest: float) -> list[FreeWaves]:
        """One field for each regular component, or one for the random sea.

        The fields do not repeat during the clock's times, from x = 0 to ``farthest``.
        """
        if self.random:
            return [self._random_field(self.random, clock, farthest)]
        components = zip(self.components.omega, self.components.amplitude, strict=True)
        return [self.burst(omega, amplitude, clock, farthest) for omega, amplitude in components]

    def burst(
        self, omega: float, amplitude: complex, clock: Clock, farthest: float, limit: float = MAX_COMPONENTS
    ) -> FreeWaves:
        """The Fourier series of a regular wave that is radiated for the storm's duration D.

        Its spectrum is D sinc(ΔωD/2) exp(−Δω²τ²/2). It is refused if it needs more than ``limit`` components.
        """
        rise = rise_time(omega)
        duration = self.storm.duration
        half_band = HALF_BANDWIDTH / rise
        repeat = self._repeat_period(clock, farthest, omega + half_band, rise, 2 * half_band, limit)
        bins = math.ceil(half_band * repeat / (2 * math.pi))
        offset = 2 * math.pi / repeat * np.arange(-bins, bins + 1)
        transform = duration * np.sinc(offset * duration / (2 * math.pi)) * np.exp(-0.5 * (offset * rise) ** 2)
        time_shift = np.exp(1j * offset * (self.start + duration / 2))
        return self._unblocked_waves(omega + offset, amplitude * transform * time_shift / repeat)

    def mean_envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        """The rms amplitude of a random sea in m, shaped (time, x).

        It includes the frequencies whose first waves have reached x at their group speed, and whose last have not.
        """
        assert self.random
        omega = np.linspace(self.random.lowest, self._below_blocking(self.random.highest), 2000)
        slowness = np.maximum.accumulate(1 / self.medium.group_speed(self.medium.wavenumber(omega)))
        variance_below = self.random.variance_below(omega)

        def variance_arrived(departure: float) -> FloatArray:
            slowest_arrived = (time[:, None] - departure) / np.maximum(x, 1e-9)
            return np.asarray(np.interp(slowest_arrived, slowness, variance_below, left=0.0))

        variance = variance_arrived(self.start) - variance_arrived(self.start + self.storm.duration)
        return np.asarray(np.sqrt(2 * np.maximum(variance, 0)))

    def _random_field(self, random: RandomSea, clock: Clock, farthest: float) -> FreeWaves:
        rise = rise_time(random.peak)
        drawn = drawn_sea(random, self.storm.duration, random.waves.seed)
        highest_omega = random.highest + HALF_BANDWIDTH / rise
        step = drawn.step
        count = drawn.samples
        repeat = self._repeat_period(clock, farthest, highest_omega, rise, math.pi / step)
        # η at the storm is a stationary sea, multiplied by a window that lasts as long as the storm.
        stationary = fft.irfft(drawn.coefficients, count, norm="forward")
        scaled_time = (step * np.arange(count) - drawn.lead) / rise
        eta = stationary * (special.ndtr(scaled_time) - special.ndtr(scaled_time - self.storm.duration / rise))

        # It is transformed at the harmonics of the repeat period, so that an FFT can sum it at the clock's times.
        delta_omega = 2 * np.pi / repeat
        bins = math.ceil(self._below_blocking(highest_omega) * repeat / (2 * np.pi))
        omega = delta_omega * np.arange(bins, dtype=float)
        spectrum = transformed(eta[None] + 0j, step * np.arange(count, dtype=float), delta_omega, omega.size)[0]
        amplitude = 2 * step / repeat * spectrum.conj() * np.exp(1j * omega * (self.start - drawn.lead))
        used = omega > random.lowest / 2
        return self.medium.waves(omega[used], amplitude[used])

    def active_rows(self, clock: Clock, farthest: float, omega: float | None = None) -> slice:
        """The clock's rows at which the storm has waves anywhere from x = 0 to ``farthest``.

        With ``omega``, only the regular wave of that frequency is considered.
        """
        if omega or not self.random:
            omegas = np.array([omega]) if omega else self.components.omega
            rise = rise_time(float(omegas.min()))
            highest_omega = max(each + HALF_BANDWIDTH / rise_time(each) for each in omegas)
        else:
            rise = rise_time(self.random.peak)
            highest_omega = self.random.highest + HALF_BANDWIDTH / rise
        first = self.start - CALM_RISE_TIMES * rise
        last = self._last_arrival(farthest, highest_omega) + CALM_RISE_TIMES * rise
        rows = np.clip(np.ceil((np.array([first, last]) - clock.start) / clock.step), 0, clock.count)
        return slice(int(rows[0]), int(rows[1]))

    def _below_blocking(self, omega: float) -> float:
        """Limits a frequency to those that can travel against the current."""
        return min(omega, TAPER_ENDS * self.medium.water.blocking_omega)

    def _last_arrival(self, distance: float, highest_omega: float) -> float:
        """The time at which the storm's last and slowest waves reach this distance."""
        group_speed = float(self.medium.group_speed(self.medium.wavenumber(self._below_blocking(highest_omega))))
        return self.start + self.storm.duration + distance / group_speed

    def _unblocked_waves(self, omega: FloatArray, amplitude: ComplexArray) -> FreeWaves:
        taper = blocking_taper(omega, self.medium.water.blocking_omega)
        return self.medium.waves(omega[taper > 0], (amplitude * taper)[taper > 0])

    def _repeat_period(
        self,
        clock: Clock,
        farthest: float,
        highest_omega: float,
        rise: float,
        bandwidth: float,
        limit: float = MAX_COMPONENTS,
    ) -> float:
        """A whole number of time steps, in s, that covers both the clock and the passage of the slowest wave."""
        last = max(clock.end, self._last_arrival(farthest, highest_omega))
        repeat = 1.05 * (last - min(clock.start, self.start)) + 2 * CALM_RISE_TIMES * rise
        count = bandwidth * repeat / (2 * math.pi)
        if count > limit:
            raise InputError(
                f"{self.storm.name} would take {count:.1e} components, above the limit of {limit:.0e}. "
                "Shorten the storm, the run or the distance."
            )
        return clock.step * fast_length(math.ceil(repeat / clock.step) + 1)
