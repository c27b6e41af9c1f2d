"""A site's phase-resolved record.

Each disc is one emitter, whose waves are carried to the site by their phase kR. Only their strength comes from the
rays, so the times at which they arrive owe nothing to the transport at cg. A spectral sea has no such
emitters, and its waves are drawn from the site's spectrum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import fft, special

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.summation.clock import Clock
from sim.engine.summation.phases import rough_phasors
from sim.engine.summation.roll_off import roll_off
from sim.engine.summation.synthesis import superpose
from sim.engine.summation.threads import in_threads
from sim.models.globe.exposure import RayFan, SiteExposure
from sim.models.globe.sea_states import bin_edges
from sim.models.globe.spectral.record import drawn_record
from sim.models.globe.storms import GlobeStorm
from sim.scenario.storm_seas import RISE_PERIODS

# They fit the processor's cache.
BINS_AT_ONCE = 2**15


@dataclass(frozen=True)
class Emitter:
    """A disc as a point in the middle of its rays, which radiates for longer by the time to cross it."""

    fan: RayFan

    @cached_property
    def share(self) -> float:
        return float(self.fan.share.sum())

    @cached_property
    def chord(self) -> float:
        fan = self.fan
        return float(np.average(fan.far - fan.near, weights=fan.share)) if fan.disc.is_last else 0.0

    @cached_property
    def distance(self) -> float:
        return float(np.average(self.fan.near, weights=self.fan.share)) + self.chord / 2

    def lasts(self, omega: FloatArray | float) -> FloatArray:
        disc = self.fan.disc
        return disc.end - disc.start + self.chord * disc.slowness(omega)

    def middle(self, omega: FloatArray | float) -> FloatArray:
        """When theory expects the middle of a frequency's passage."""
        disc = self.fan.disc
        return (disc.start + disc.end) / 2 + self.distance * disc.slowness(omega)


def buoy_record(
    exposure: SiteExposure,
    storms: list[GlobeStorm],
    clock: Clock,
    site_number: int,
    tell: Callable[[float], None] = lambda share: None,
) -> FloatArray:
    """``tell`` is given the share of the discs that is done."""
    record = _from_discs(exposure, storms, clock, site_number, tell)
    edges = bin_edges(storms)
    if exposure.grown:

        def variance_at(time: FloatArray) -> FloatArray:
            return np.asarray(np.sum([exposure.grown_spectra(n, time, edges)[0] for n in exposure.grown], axis=0))

        record += drawn_record(variance_at, edges, clock, np.random.default_rng(site_number))
    return record


def _from_discs(
    exposure: SiteExposure, storms: list[GlobeStorm], clock: Clock, site_number: int, tell: Callable[[float], None]
) -> FloatArray:
    emitters = [
        (Emitter(fan), np.random.default_rng([storm.seed, site_number, number, disc]))
        for number, (storm, fans) in enumerate(zip(storms, exposure.fans, strict=True))
        for disc, fan in enumerate(fans)
        if fan.share.any()
    ]
    if not emitters:
        return np.zeros(clock.count)
    # Waves that come after the run are faded out, so the sum need only be free of repeats a little beyond it.
    lengths = [float(emitter.lasts(emitter.fan.disc.spectrum.peak)) for emitter, _ in emitters]
    margin = 0.03 * clock.end + max(lengths) / 2 + 3600
    size = fast_length(math.ceil((clock.end - min(clock.start, 0) + 4 * margin) / clock.step))
    width = 2 * math.pi / (size * clock.step)
    # Like a real buoy's, the record leaves out what its clock cannot resolve.
    highest = min(1.5 * max(emitter.fan.disc.spectrum.highest for emitter, _ in emitters), math.pi / clock.step)
    omega = width * np.arange(1, int(highest / width))
    medium = emitters[0][0].fan.disc.medium
    k = medium.wavenumber(omega)
    slowness = 1 / medium.group_speed(k)
    amplitude = np.zeros(omega.size, dtype=np.complex64)

    def arriving(emitter: Emitter, random: np.random.Generator) -> tuple[slice, ComplexArray]:
        bins = _bins(emitter, omega, clock.end + 2 * margin)
        disc = emitter.fan.disc
        if bins.stop - bins.start < 2:
            return slice(0), amplitude[:0]
        middle = (disc.start + disc.end) / 2
        waves = _gated(emitter, omega[bins], random)
        for first in range(bins.start, bins.stop, BINS_AT_ONCE):
            block = slice(first, min(first + BINS_AT_ONCE, bins.stop))
            part = waves[first - bins.start :][:BINS_AT_ONCE]
            if not disc.is_component:
                part *= _colour(emitter, omega[block], slowness[block], width)
            late = emitter.distance * slowness[block] + (middle - clock.end - margin)
            if late.max() > 0:
                part[late > 0] *= roll_off(late[late > 0], 0, margin)
            part *= rough_phasors(k[block] * emitter.distance + omega[block] * (middle - clock.start))
        return bins, waves

    for done, (bins, waves) in enumerate(in_threads(partial(arriving, *each) for each in emitters), 1):
        amplitude[bins] += waves
        tell(done / len(emitters))
    amplitude *= np.sqrt(exposure.shoaling(omega))
    return superpose(np.pad(amplitude, (1, 0))[None], np.r_[0, omega], clock.step, clock.count)[:, 0]


def _bins(emitter: Emitter, omega: FloatArray, latest: float) -> slice:
    disc = emitter.fan.disc
    skirt = 5.5 * disc.spectrum.peak / (2 * math.pi * RISE_PERIODS) if disc.is_component else 0.0
    band = np.linspace(disc.spectrum.lowest - skirt, disc.spectrum.highest + skirt, 500)
    return slice(*np.searchsorted(omega, [band[0], np.interp(latest, emitter.middle(band), band)]))


def _gated(emitter: Emitter, omega: FloatArray, random: np.random.Generator) -> ComplexArray:
    """A train, or white noise, that is on for as long as the emitter is. The phases are those at the middle of that."""
    disc = emitter.fan.disc
    width = omega[1] - omega[0]
    spectrum = disc.spectrum
    repeat = 2 * math.pi / width
    lasts = float(emitter.lasts(spectrum.peak))
    rise = RISE_PERIODS * spectrum.sea.period
    if disc.is_component:
        offset = omega - spectrum.peak
        gate = lasts / repeat * np.sinc(offset * lasts / (2 * math.pi)) * np.exp(-0.5 * (offset * rise) ** 2)
        return np.asarray(gate * spectrum.sea.height * math.sqrt(emitter.share / 8), dtype=np.complex64)
    size = fast_length(omega.size)
    reach = min(int((lasts / 2 + 5 * rise) * size / repeat), (size - 1) // 2)
    on = np.arange(-reach, reach + 1)
    noise = np.zeros(size, dtype=np.complex64)
    gate = special.ndtr((lasts / 2 - np.abs(on) * repeat / size) / rise)
    noise[on] = gate / np.sqrt(np.sum(gate**2)) * rough_phasors(2 * np.pi * random.random(on.size))
    return np.asarray(fft.fft(noise, overwrite_x=True)[: omega.size])


def _colour(emitter: Emitter, omega: FloatArray, slowness: FloatArray, width: float) -> FloatArray:
    """The factor that gives white noise the variance which the emitter sends in bins of this width."""
    disc = emitter.fan.disc
    variance = np.diff(disc.spectrum.variance_below(np.append(omega, omega[-1] + width) - width / 2))
    variance *= disc.end - disc.start + emitter.chord * slowness
    return np.asarray(np.sqrt(np.maximum(variance * (emitter.share * width / math.pi), 0), dtype=np.float32))
