"""What a storm at x = 0 radiates, as free waves whose phases carry them over the distance."""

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

# In rise times: the band that a rise spreads a wave over, in its inverse, and the calm before and after the waves.
BAND_RISES = 5.5
CALM_RISES = 6


def wind_sea_of(storm: Storm, medium: Medium) -> WindSea | None:
    """The sea that a storm's wind has raised by its end."""
    if storm.wind is None:
        return None
    fetch = storm.wind.fetch or 2 * (storm.radius or math.inf)
    return wind_sea(storm.wind.speed, fetch, storm.duration, gravity=medium.water.gravity)


def random_sea_of(storm: Storm, medium: Medium) -> RandomSea | None:
    if sea := wind_sea_of(storm, medium):
        return RandomSea(
            Spectrum(significant_height=sea.significant_height, peak_period=sea.peak_period, seed=0), medium
        )
    return RandomSea(storm.waves, medium) if isinstance(storm.waves, Spectrum) else None


@dataclass(frozen=True)
class LineStorm:
    """A storm with its defaults settled. ``start`` is in seconds from the earliest storm's."""

    storm: Storm
    start: float
    medium: Medium
    random: RandomSea | None

    @classmethod
    def of(cls, storm: Storm, number: int, start: float, medium: Medium) -> "LineStorm":
        random = random_sea_of(storm, medium)
        settled = {
            "name": storm.name or f"storm {number}",
            "waves": random.waves if random and storm.waves else storm.waves,
        }
        source = cls(storm.model_copy(update=settled), start, medium, random)
        require_unblocked(float(source.components.omega.max(initial=0.0)), medium.water)
        return source

    @property
    def is_random(self) -> bool:
        return self.random is not None

    @cached_property
    def components(self) -> FreeWaves:
        """The steady trains; none for a random sea."""
        waves = self.storm.waves
        if waves is None or isinstance(waves, Spectrum):
            return self.medium.waves(np.empty(0), np.empty(0, dtype=complex))
        return self.medium.components(waves.components)

    @property
    def sea(self) -> Sea:
        return self.random.sea if self.random else Sea.of_components(self.components)

    @property
    def periods(self) -> list[float]:
        """Rows for the arrival table that suit this storm."""
        if self.is_random:
            near_peak = (float(f"{share * self.sea.period:.3g}") for share in (1.2, 1.0, 0.8))
            return [period for period in near_peak if self.amplitude_at(2 * math.pi / period)] or [self.sea.period]
        return [float(f"{2 * math.pi / omega:.12g}") for omega in self.components.omega]

    def amplitude_at(self, omega: float) -> float:
        """Of the train of this frequency, or of the tenth of a random sea's band around it; 0 if none is radiated."""
        if self.random:
            here, peak = self.random.variance_in(np.array([omega, self.random.peak]), 0.002 * omega)
            passes = here > 1e-3 * peak and omega < TAPER_BEGINS**2 * self.medium.water.blocking_omega
            return math.sqrt(2 * self.random.variance_in(np.array([omega]), 0.1 * omega)[0]) if passes else 0.0
        components = self.components
        return float(np.abs(components.amplitude[np.isclose(components.omega, omega, rtol=SAME_PERIOD, atol=0)].sum()))

    def fields(self, clock: Clock, farthest: float) -> list[FreeWaves]:
        """One field for each train, or one for the random sea, free of repeats on the clock out to ``farthest``."""
        if self.random:
            return [self._random_sea(self.random, clock, farthest)]
        components = zip(self.components.omega, self.components.amplitude, strict=True)
        return [self.burst(omega, amplitude, clock, farthest) for omega, amplitude in components]

    def burst(
        self, omega: float, amplitude: complex, clock: Clock, farthest: float, most: float = MAX_COMPONENTS
    ) -> FreeWaves:
        """One train that is radiated for the storm's duration. It is refused above ``most`` components."""
        rise = rise_time(omega)
        duration = self.storm.duration
        reach = BAND_RISES / rise
        repeat = self._repeat(clock, farthest, omega + reach, rise, 2 * reach, most)
        bins = math.ceil(reach * repeat / (2 * math.pi))
        offset = 2 * math.pi / repeat * np.arange(-bins, bins + 1)
        gate = duration * np.sinc(offset * duration / (2 * math.pi)) * np.exp(-0.5 * (offset * rise) ** 2)
        middle = np.exp(1j * offset * (self.start + duration / 2))
        return self._unblocked(omega + offset, amplitude * gate * middle / repeat)

    def mean_envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        """A random sea's rms amplitude, shaped (time, x): the frequencies that have got there and not yet passed."""
        assert self.random
        omega = np.linspace(
            self.random.lowest, min(self.random.highest, TAPER_ENDS * self.medium.water.blocking_omega), 2000
        )
        slowness = np.maximum.accumulate(1 / self.medium.group_speed(self.medium.wavenumber(omega)))
        variance = self.random.variance_below(omega)
        come, gone = (
            np.interp((time[:, None] - left) / np.maximum(x, 1e-9), slowness, variance, left=0.0)
            for left in (self.start, self.start + self.storm.duration)
        )
        return np.asarray(np.sqrt(2 * np.maximum(come - gone, 0)))

    def _random_sea(self, random: RandomSea, clock: Clock, farthest: float) -> FreeWaves:
        rise = rise_time(random.peak)
        drawn = drawn_sea(random, self.storm.duration, random.waves.seed)
        highest = random.highest + BAND_RISES / rise
        step = drawn.step
        count = drawn.samples
        repeat = self._repeat(clock, farthest, highest, rise, math.pi / step)
        endless = fft.irfft(drawn.coefficients, count, norm="forward")
        since = (step * np.arange(count) - drawn.lead) / rise
        sea = endless * (special.ndtr(since) - special.ndtr(since - self.storm.duration / rise))

        # The sea's spectrum, at harmonics that the clock's own FFT can sum.
        top = min(highest, TAPER_ENDS * self.medium.water.blocking_omega)
        omega = 2 * np.pi / repeat * np.arange(math.ceil(top * repeat / (2 * np.pi)), dtype=float)
        spectrum = transformed(sea[None] + 0j, step * np.arange(count, dtype=float), 2 * np.pi / repeat, omega.size)[0]
        amplitude = 2 * step / repeat * spectrum.conj() * np.exp(1j * omega * (self.start - drawn.lead))
        used = omega > random.lowest / 2
        return self.medium.waves(omega[used], amplitude[used])

    def rows(self, clock: Clock, farthest: float, omega: float | None = None) -> slice:
        """Those in which any of its waves, or its train of this frequency, are anywhere out to ``farthest``."""
        if omega or not self.random:
            components = np.array([omega]) if omega else self.components.omega
            rise = rise_time(float(components.min()))
            highest = max(each + BAND_RISES / rise_time(each) for each in components)
        else:
            rise = rise_time(self.random.peak)
            highest = self.random.highest + BAND_RISES / rise
        first = self.start - CALM_RISES * rise
        last = self._passed(farthest, highest) + CALM_RISES * rise
        steps = np.clip(np.ceil((np.array([first, last]) - clock.start) / clock.step), 0, clock.count)
        return slice(*steps.astype(int).tolist())

    def _passed(self, farthest: float, highest: float) -> float:
        highest = min(highest, TAPER_ENDS * self.medium.water.blocking_omega)
        return (
            self.start
            + self.storm.duration
            + farthest / float(self.medium.group_speed(self.medium.wavenumber(highest)))
        )

    def _unblocked(self, omega: FloatArray, amplitude: ComplexArray) -> FreeWaves:
        taper = blocking_taper(omega, self.medium.water.blocking_omega)
        return self.medium.waves(omega[taper > 0], (amplitude * taper)[taper > 0])

    def _repeat(
        self, clock: Clock, farthest: float, highest: float, rise: float, band: float, most: float = MAX_COMPONENTS
    ) -> float:
        """A whole number of steps, long enough to hold both the clock and the passage of the slowest wave."""
        last = max(clock.end, self._passed(farthest, highest))
        repeat = 1.05 * (last - min(clock.start, self.start)) + 2 * CALM_RISES * rise
        if (count := band * repeat / (2 * math.pi)) > most:
            raise InputError(
                f"{self.storm.name} would take {count:.1e} components, above the limit of {most:.0e}. "
                "Shorten the storm, the run or the distance."
            )
        return clock.step * fast_length(math.ceil(repeat / clock.step) + 1)
