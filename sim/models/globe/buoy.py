"""The phase-resolved record of η at a site, as a buoy would measure it.

Each storm disc acts as a point source, whose waves reach the site with the phase kR. Only their amplitudes come from
the rays, so their arrival times are independent of the energy transport at cg. A spectral sea has no such
sources, and its waves are drawn at random from the site's spectrum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import fft, special

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.summation.clock import Clock
from sim.engine.summation.phases import single_precision_phasors
from sim.engine.summation.roll_off import roll_off
from sim.engine.summation.synthesis import superpose
from sim.engine.summation.threads import in_threads
from sim.models.globe.exposure import RayFan, SiteExposure
from sim.models.globe.sea_states import bin_edges
from sim.models.globe.storms import GlobeStorm
from sim.models.swell_line.storms import HALF_BANDWIDTH
from sim.parsing.units import HOUR
from sim.scenario.storm_seas import RISE_PERIODS
from sim.theory.limits import DEPTH_LIMITED_HEIGHT

BINS_PER_BLOCK = 2**15  # a block of this size fits in the processor's cache
SAMPLES_PER_BLOCK = 2**19  # limits the memory of a spectral sea's record
# A spectral sea's record is drawn in frames that are much longer than a wave group, and much shorter than the hours
# over which the spectrum changes.
FRAME_DURATION = 2400.0  # s


@dataclass(frozen=True)
class PointSource:
    """A storm disc, reduced to a point in the middle of the rays that reach it from the site.

    The point radiates for longer than the disc does, by the time that the waves take to cross the disc.
    """

    fan: RayFan

    @cached_property
    def energy_fraction(self) -> float:
        """The fraction of the disc's energy density that reaches the site."""
        return float(self.fan.share.sum())

    @cached_property
    def chord(self) -> float:
        """The mean length of the rays inside the disc, in m. It is 0 if the disc's sea passes on to the next disc."""
        fan = self.fan
        return float(np.average(fan.far - fan.near, weights=fan.share)) if fan.disc.is_last else 0.0

    @cached_property
    def distance(self) -> float:
        return float(np.average(self.fan.near, weights=self.fan.share)) + self.chord / 2

    def duration(self, omega: FloatArray | float) -> FloatArray:
        disc = self.fan.disc
        return disc.end - disc.start + self.chord * disc.slowness(omega)

    def central_arrival(self, omega: FloatArray | float) -> FloatArray:
        """The time at which the middle of this frequency's waves reaches the site at the group speed."""
        disc = self.fan.disc
        return (disc.start + disc.end) / 2 + self.distance * disc.slowness(omega)


def buoy_record(
    exposure: SiteExposure,
    storms: list[GlobeStorm],
    clock: Clock,
    site_number: int,
    report: Callable[[float], None] = lambda fraction: None,
) -> FloatArray:
    """η in m at the clock's times. ``report`` is called with the fraction of the discs that is done."""
    record = _disc_record(exposure, storms, clock, site_number, report)
    if exposure.spectral_swell:
        edges = bin_edges(storms)

        def variance_at(time: FloatArray) -> FloatArray:
            variances = [exposure.hourly_spectra(storm, time, edges)[0] for storm in exposure.spectral_swell]
            return np.asarray(np.sum(variances, axis=0))

        record += _record_from_spectra(variance_at, edges, clock, np.random.default_rng(site_number))
    return record


def depth_limited_gain(
    record: FloatArray, clock: Clock, time: FloatArray, gain: FloatArray, depth: float
) -> FloatArray:
    """The ``gain`` of refraction at each of these times, lowered where the record's own Hs would exceed 0.78 h.

    Refraction and breaking change slowly, so they are applied to a record as a factor on its elevation.
    """
    half_window = max(time[1] - time[0], FRAME_DURATION) / 2
    ends = np.array([time - half_window, time + half_window])
    first, last = np.clip(np.rint((ends - clock.start) / clock.step), 0, record.size).astype(int)
    energy = np.r_[0, np.cumsum(np.square(record, dtype=float))]
    height = 4 * np.sqrt((energy[last] - energy[first]) / np.maximum(last - first, 1))
    return np.asarray(gain / np.maximum(gain * height / (DEPTH_LIMITED_HEIGHT * depth), 1))


def _disc_record(
    exposure: SiteExposure, storms: list[GlobeStorm], clock: Clock, site_number: int, report: Callable[[float], None]
) -> FloatArray:
    """The sum of the waves from all the storm discs. It omits the frequencies that the clock cannot resolve."""
    sources = []
    generators = []
    for storm_number, (storm, fans) in enumerate(zip(storms, exposure.fans, strict=True)):
        for disc_number, fan in enumerate(fans):
            if fan.share.any():
                sources.append(PointSource(fan))
                generators.append(np.random.default_rng([storm.seed, site_number, storm_number, disc_number]))
    if not sources:
        return np.zeros(clock.count)
    # Waves that arrive after the run are faded out, so the sum's repeat period need only be a little longer than it.
    longest = max(float(source.duration(source.fan.disc.spectrum.peak)) for source in sources)
    margin = 0.03 * clock.end + longest / 2 + HOUR
    size = fast_length(math.ceil((clock.end - min(clock.start, 0) + 4 * margin) / clock.step))
    delta_omega = 2 * math.pi / (size * clock.step)
    highest_omega = min(1.5 * max(source.fan.disc.spectrum.highest for source in sources), math.pi / clock.step)
    omega = delta_omega * np.arange(1, int(highest_omega / delta_omega))
    medium = sources[0].fan.disc.medium
    k = medium.wavenumber(omega)
    slowness = 1 / medium.group_speed(k)
    amplitude = np.zeros(omega.size, dtype=np.complex64)

    def amplitudes_at_site(source: PointSource, random: np.random.Generator) -> tuple[slice, ComplexArray]:
        bins = _arriving_bins(source, omega, clock.end + 2 * margin)
        disc = source.fan.disc
        if bins.stop - bins.start < 2:
            return slice(0), amplitude[:0]
        central_time = (disc.start + disc.end) / 2
        waves = _windowed_spectrum(source, omega[bins], random)
        for first in range(bins.start, bins.stop, BINS_PER_BLOCK):
            block = slice(first, min(first + BINS_PER_BLOCK, bins.stop))
            view = waves[first - bins.start :][:BINS_PER_BLOCK]
            if not disc.is_component:
                view *= _spectral_weights(source, omega[block], slowness[block], delta_omega)
            lateness = source.distance * slowness[block] + (central_time - clock.end - margin)
            if lateness.max() > 0:
                view[lateness > 0] *= roll_off(lateness[lateness > 0], 0, margin)
            view *= single_precision_phasors(k[block] * source.distance + omega[block] * (central_time - clock.start))
        return bins, waves

    tasks = (partial(amplitudes_at_site, source, random) for source, random in zip(sources, generators, strict=True))
    for done, (bins, waves) in enumerate(in_threads(tasks), 1):
        amplitude[bins] += waves
        report(done / len(sources))
    amplitude *= np.sqrt(exposure.shoaling(omega))
    return superpose(np.pad(amplitude, (1, 0))[None], np.r_[0, omega], clock.step, clock.count)[:, 0]


def _arriving_bins(source: PointSource, omega: FloatArray, latest: float) -> slice:
    """The bins of ``omega`` that the source radiates, and that reach the site by the time ``latest``."""
    disc = source.fan.disc
    # Switching a regular wave on and off widens its band.
    widening = HALF_BANDWIDTH * disc.spectrum.peak / (2 * math.pi * RISE_PERIODS) if disc.is_component else 0.0
    band = np.linspace(disc.spectrum.lowest - widening, disc.spectrum.highest + widening, 500)
    highest_in_time = np.interp(latest, source.central_arrival(band), band)
    first, last = np.searchsorted(omega, [band[0], highest_in_time])
    return slice(first, last)


def _windowed_spectrum(source: PointSource, omega: FloatArray, random: np.random.Generator) -> ComplexArray:
    """The Fourier amplitudes of a regular wave, or of white noise, that lasts as long as the source radiates.

    The phases refer to the middle of that time.
    """
    disc = source.fan.disc
    spectrum = disc.spectrum
    repeat = 2 * math.pi / (omega[1] - omega[0])
    duration = float(source.duration(spectrum.peak))
    rise = RISE_PERIODS * spectrum.sea.period
    if disc.is_component:
        offset = omega - spectrum.peak
        sinc = np.sinc(offset * duration / (2 * math.pi))
        transform = duration / repeat * sinc * np.exp(-0.5 * (offset * rise) ** 2)
        return np.asarray(transform * spectrum.sea.height * math.sqrt(source.energy_fraction / 8), dtype=np.complex64)
    size = fast_length(omega.size)
    half_count = min(int((duration / 2 + 5 * rise) * size / repeat), (size - 1) // 2)
    samples = np.arange(-half_count, half_count + 1)
    window = special.ndtr((duration / 2 - np.abs(samples) * repeat / size) / rise)
    noise = np.zeros(size, dtype=np.complex64)
    noise[samples] = (
        window / np.sqrt(np.sum(window**2)) * single_precision_phasors(2 * np.pi * random.random(samples.size))
    )
    return np.asarray(fft.fft(noise, overwrite_x=True)[: omega.size])


def _spectral_weights(source: PointSource, omega: FloatArray, slowness: FloatArray, delta_omega: float) -> FloatArray:
    """The factors that give white noise the variance which the source radiates in each bin."""
    disc = source.fan.disc
    edges = np.append(omega, omega[-1] + delta_omega) - delta_omega / 2
    variance = np.diff(disc.spectrum.variance_below(edges))
    variance *= disc.end - disc.start + source.chord * slowness
    variance *= source.energy_fraction * delta_omega / math.pi
    return np.asarray(np.sqrt(np.maximum(variance, 0), dtype=np.float32))


def _record_from_spectra(
    variance_at: Callable[[FloatArray], FloatArray], edges: FloatArray, clock: Clock, random: np.random.Generator
) -> FloatArray:
    """A random record with a spectrum that changes in time. It omits the frequencies that the clock cannot resolve.

    ``variance_at(time)`` is the variance in m², shaped (time, bin), between the angular frequencies ``edges``.
    Frames with independent random phases overlap by half, under sine windows whose squares add up to one.
    """
    hop = fast_length(max(round(FRAME_DURATION / 2 / clock.step), 2))
    delta_omega = np.pi / (hop * clock.step)
    window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop))
    fft_bins = min(hop, int(edges[-1] / delta_omega) + 2)
    fft_edges = delta_omega * (np.arange(fft_bins + 1) - 0.5)
    # The position of each FFT edge among the given bins. The small factor keeps the last edge inside the last bin.
    whole, fraction = np.divmod(np.interp(fft_edges, edges, np.arange(edges.size) * (1 - 1e-12)), 1)
    column = whole.astype(int)
    frames = np.arange(clock.count // hop + 2)
    record = np.zeros((frames.size + 1, hop))
    for block in np.array_split(frames, min(1 + frames.size * hop // SAMPLES_PER_BLOCK, frames.size)):
        variance = variance_at(clock.start + clock.step * hop * block)
        below_bin = np.cumsum(variance, axis=1) - variance
        below_edge = below_bin[:, column] + fraction * variance[:, column]
        amplitude = np.sqrt(np.maximum(np.diff(below_edge), 0) / 2)
        coefficients = amplitude * np.exp(2j * np.pi * random.random(amplitude.shape))
        waves = window * np.fft.irfft(coefficients, 2 * hop, norm="forward")
        record[block] += waves[:, :hop]
        record[block + 1] += waves[:, hop:]
    return record.ravel()[hop : hop + clock.count]
