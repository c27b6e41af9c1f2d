"""A paddle that ramps up to a sum of harmonic motions, and the frequency band that its waves occupy."""

import math
from functools import partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import PaddleForcing, Signal
from sim.models.medium import Sea
from sim.scenario import TankScenario
from sim.theory.dispersion import angular_frequency

DEFAULT_RAMP_PERIODS = 2
SURFACE_TOLERANCE = 1e-3  # the documented accuracy of η, as a fraction of the wave amplitude
TRUNCATION_TOLERANCE = 2e-4  # the fraction of the amplitude that may be lost above the band; a fifth of the accuracy
# The band ends at or below these multiples of the highest target frequency and wavenumber, to limit the cost.
MAX_FREQUENCY_RATIO = 400
MAX_WAVENUMBER_RATIO = 1600
STOPBAND_RATIO = 1.5  # the stopband's edge divided by the passband's edge
MAX_SEPARATE_COMPONENTS = 32  # more components than this are grouped into bins to estimate the band


def ramp_duration(scenario: TankScenario, sea: Sea) -> float:
    ramp = scenario.wavemaker.ramp
    return DEFAULT_RAMP_PERIODS * sea.period if ramp is None else ramp


def ramped_paddle(
    flume: Flume, motion: FreeWaves, ramp: float, stop: float | None, sea: Sea
) -> tuple[PaddleForcing, tuple[str, ...]]:
    """The forcing by a paddle whose displacement is ``motion`` times `ramp_factor`, and any warning about it."""
    passband_edge, highest_at_far_end, is_accurate = _frequency_band(flume, motion, ramp, sea)
    # A partial function can be pickled, and a local function cannot.
    displacement = partial(_displacement, motion, ramp, stop)
    signal = Signal(displacement, 0.0, passband_edge, STOPBAND_RATIO * passband_edge, highest_at_far_end)
    if is_accurate:
        return PaddleForcing(signal), ()
    warning = (
        f"wavemaker.ramp = {ramp:g} s is so short that the start sheds ripples above "
        f"{passband_edge / (2 * math.pi):.3g} Hz, which are left out: η may be over 0.1% of the amplitude off. "
        f"Use a ramp of {sea.period:.3g} s or more."
    )
    return PaddleForcing(signal), (warning,)


def ramp_factor(time: FloatArray, ramp: float, stop: float | None) -> FloatArray:
    """Rises from 0 to 1 as (1 − cos(πt / ramp)) / 2, and falls back to 0 in the same way from t = ``stop``."""
    factor = _cosine_ramp(time, ramp)
    if not stop:
        return factor
    return factor * (1 - _cosine_ramp(time - stop, ramp))


def _cosine_ramp(time: FloatArray, ramp: float) -> FloatArray:
    fraction = np.clip(time / ramp, 0, 1) if ramp else np.heaviside(time, 0)
    return np.asarray((1 - np.cos(np.pi * fraction)) / 2)


def _displacement(motion: FreeWaves, ramp: float, stop: float | None, clock: Clock) -> FloatArray:
    return ramp_factor(clock.times(), ramp, stop) * sample(motion, clock, np.zeros(1))[:, 0]


def _frequency_band(flume: Flume, motion: FreeWaves, ramp: float, sea: Sea) -> tuple[float, float, bool]:
    """The highest significant ω near the paddle and at the far end, and whether the first meets the tolerance.

    The ends of the ramp spread the paddle's motion over all frequencies. An upper bound on that spectrum shows the
    frequency above which the remainder is negligible.
    """
    frequencies = motion.omega
    amplitudes = np.abs(motion.amplitude)
    highest_target = float(motion.omega.max())
    min_edge = 2 * highest_target
    if frequencies.size > MAX_SEPARATE_COMPONENTS:
        variance, edges = np.histogram(frequencies, MAX_SEPARATE_COMPONENTS // 4, weights=amplitudes**2)
        frequencies = (edges[1:] + edges[:-1]) / 2
        amplitudes = np.sqrt(variance)
        # The highest frequencies of a spectrum are weak, so they need less room above them.
        min_edge = 1.4 * highest_target
    omega = np.geomspace(0.75 * min_edge, 100 * MAX_FREQUENCY_RATIO * highest_target, 2000)
    # The transform of the ramp is bounded by 1 / (Δω ((Δω ramp / π)² − 1)), at a distance Δω from each ±frequency.
    offsets = np.abs(omega[:, None, None] + frequencies[:, None] * np.array([-1, 1]))
    ramp_transform = 1 / (offsets * np.maximum((offsets * ramp / np.pi) ** 2 - 1, 1))
    spectrum = flume.height_to_stroke(omega) * (ramp_transform.mean(axis=2) @ amplitudes) / (sea.height / 2)

    amplitude_above = np.cumsum((spectrum * np.gradient(omega))[::-1])[::-1] / np.pi
    needed = float(np.max(omega[amplitude_above > TRUNCATION_TOLERANCE], initial=min_edge))
    max_wavenumber = MAX_WAVENUMBER_RATIO * flume.wavenumber(highest_target)
    omega_at_max_wavenumber = float(angular_frequency(max_wavenumber, flume.depth, **flume.fluid))
    passband_edge = min(needed, MAX_FREQUENCY_RATIO * highest_target, omega_at_max_wavenumber)
    is_accurate = bool(np.interp(passband_edge, omega, amplitude_above) < SURFACE_TOLERANCE)

    # The method of stationary phase gives the amplitude with which each frequency passes the far end.
    far_amplitude = spectrum * math.sqrt(flume.gravity / flume.length)
    highest_at_far_end = float(np.max(omega[far_amplitude > TRUNCATION_TOLERANCE], initial=min_edge))
    return passband_edge, min(highest_at_far_end, STOPBAND_RATIO * passband_edge), is_accurate
