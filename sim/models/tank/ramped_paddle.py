"""A paddle that ramps up to a sum of harmonic motions, and the band of frequencies that it then makes."""

import math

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

# The share of the amplitude that may be left out with the highest frequencies: a fifth of the promised 0.1%.
LEFT_OUT = 2e-4
# The band ends here at the latest, as multiples of the highest frequency and wavenumber asked for.
WIDEST_FREQUENCY = 400
WIDEST_WAVENUMBER = 1600
MAX_TONES = 32


def ramp_of(scenario: TankScenario, sea: Sea) -> float:
    return 2 * sea.period if scenario.wavemaker.ramp is None else scenario.wavemaker.ramp


def ramped_paddle(
    flume: Flume, motion: FreeWaves, ramp: float, stop: float | None, sea: Sea
) -> tuple[PaddleForcing, tuple[str, ...]]:
    """The forcing, and any warning about it."""

    def displacement(clock: Clock) -> FloatArray:
        return share_of_motion(clock.times(), ramp, stop) * sample(motion, clock, np.zeros(1))[:, 0]

    passband_edge, slowest, complete = _band(flume, motion, ramp, sea)
    warning = (
        f"wavemaker.ramp = {ramp:g} s is so short that the start sheds ripples above "
        f"{passband_edge / (2 * math.pi):.3g} Hz, which are left out: η may be over 0.1% of the amplitude off. "
        f"Use a ramp of {sea.period:.3g} s or more."
    )
    return PaddleForcing(Signal(displacement, 0.0, passband_edge, 1.5 * passband_edge, slowest)), () if complete else (
        warning,
    )


def share_of_motion(time: FloatArray, ramp: float, stop: float | None) -> FloatArray:
    return _rise(time, ramp) * (1 - _rise(time - stop, ramp) if stop else 1)


def _rise(time: FloatArray, ramp: float) -> FloatArray:
    share = np.clip(time / ramp, 0, 1) if ramp else np.heaviside(time, 0)
    return np.asarray((1 - np.cos(np.pi * share)) / 2)


def _band(flume: Flume, motion: FreeWaves, ramp: float, sea: Sea) -> tuple[float, float, bool]:
    """The highest frequency that matters near the paddle, that at the far end, and whether the first is wide enough.

    The ramp's corners spread the paddle's motion over all frequencies. An upper bound on that spectrum shows where
    the rest is too weak to matter.
    """
    tones = motion.omega
    sizes = np.abs(motion.amplitude)
    top = float(motion.omega.max())
    least = 2 * top
    if tones.size > MAX_TONES:
        # A sea's many tones count as a few, and its weak upper edge needs little room above it.
        variance, edges = np.histogram(tones, MAX_TONES // 4, weights=sizes**2)
        tones = (edges[1:] + edges[:-1]) / 2
        sizes = np.sqrt(variance)
        least = 1.4 * top
    omega = np.geomspace(0.75 * least, 100 * WIDEST_FREQUENCY * top, 2000)
    offsets = np.abs(omega[:, None, None] + tones[:, None] * np.array([-1, 1]))
    corners = 1 / (offsets * np.maximum((offsets * ramp / np.pi) ** 2 - 1, 1))
    spectrum = flume.height_to_stroke(omega) * (corners.mean(axis=2) @ sizes) / (sea.height / 2)

    above = np.cumsum((spectrum * np.gradient(omega))[::-1])[::-1] / np.pi
    needed = float(np.max(omega[above > LEFT_OUT], initial=least))
    shortest = angular_frequency(WIDEST_WAVENUMBER * flume.wavenumber(top), flume.depth, **flume.fluid)
    passband_edge = min(needed, WIDEST_FREQUENCY * top, float(shortest))
    # By stationary phase, the amplitude with which a frequency passes the far end.
    far = spectrum * math.sqrt(flume.gravity / flume.length)
    slowest = min(float(np.max(omega[far > LEFT_OUT], initial=least)), 1.5 * passband_edge)
    return passband_edge, slowest, bool(np.interp(passband_edge, omega, above) < 5 * LEFT_OUT)
