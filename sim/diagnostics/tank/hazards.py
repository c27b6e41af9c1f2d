"""Problems that a test would meet in a real tank: the limits and settings of the wave-maker, and sloshing."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.diagnostics.natural_periods import MODES, natural_frequencies
from sim.diagnostics.validity import no_effect_warning
from sim.display import shown, shown_at_most
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.tank.drive import Drive
from sim.models.tank.model import TankModel
from sim.models.tank.signal import paddle_signal
from sim.scenario import TankScenario
from sim.scenario.waves import Focused
from sim.theory.dispersion import angular_frequency

TRANSVERSE_MODES = (1, 2, 3)  # The number of half wavelengths across the tank.
RESONANCE_BANDWIDTH = 0.05  # A wave excites a mode if their frequencies differ by less than this fraction.
MAX_AMPLIFICATION = 2.0  # Re-reflections may amplify a wave by this factor without a warning.
MAX_QUOTED_AMPLIFICATION = 20  # The linear amplification is unbounded at resonance.
MAX_UNCALIBRATED_ENERGY = 0.05  # The fraction of the energy that may lie outside a measured transfer function.
PEAK_SAMPLES_PER_PERIOD = 80  # This finds a peak of the paddle signal to within 0.1%.
SPECTRUM_SAMPLES_PER_PERIOD = 10


class Demand(NamedTuple):
    """The largest value that a run needs from the paddle, and the paddle's limit if one is given."""

    value: float
    limit: float | None
    unit: str
    travel: tuple[float, float] | None = None
    """For a stroke, the least and the greatest displacement from the start, in m."""

    @classmethod
    def of_stroke(cls, least: float, greatest: float, limit: float | None) -> "Demand":
        return cls(greatest - least, limit, "m", (least, greatest))

    @property
    def from_middle(self) -> float:
        """The limit that is needed by a paddle that starts at mid-stroke, and so has half of its stroke each way."""
        return max(self.value, 2 * max(map(abs, self.travel))) if self.travel else self.value


def paddle_demand(tank: TankModel) -> dict[str, Demand]:
    """The stroke, the peak velocity and the peak acceleration of the paddle, from its start to the end of the run."""
    wavemaker = tank.scenario.wavemaker
    if tank.paddle_peaks is None:
        # The warnings, the facts and the envelope all need these values, so the model keeps them.
        tank.paddle_peaks = _paddle_peaks(tank)
    least, greatest, velocity, acceleration = tank.paddle_peaks
    return {
        "stroke": Demand.of_stroke(least, greatest, wavemaker.max_stroke),
        "velocity": Demand(velocity, wavemaker.max_velocity, "m/s"),
        "acceleration": Demand(acceleration, wavemaker.max_acceleration, "m/s^2"),
    }


def _paddle_peaks(tank: TankModel) -> tuple[float, float, float, float]:
    # A record has no information between its own samples.
    step = tank.drive.step or tank.sea.shortest_period / PEAK_SAMPLES_PER_PERIOD
    clock, displacement = paddle_signal(tank, step)
    velocity = float(np.abs(np.diff(displacement)).max(initial=0.0)) / clock.step
    acceleration = float(np.abs(np.diff(displacement, 2)).max(initial=0.0)) / clock.step**2
    return float(displacement.min()), float(displacement.max()), velocity, acceleration


def limit_warnings(tank: TankModel) -> Iterator[str]:
    waves = tank.scenario.waves
    if isinstance(waves, Focused):
        size = "crest", waves.crest
    else:
        size = "significant height" if tank.drive.spectrum else "height", tank.drive.sea.height
    full_size = waves.full_scale(size[1], "m") if waves.scale else None
    return exceeded_limit_warnings(paddle_demand(tank), *size, tank.scenario.display_units, full_size)


def exceeded_limit_warnings(
    demands: dict[str, Demand], size_name: str, size: float, units: str, full_size: float | None = None
) -> Iterator[str]:
    """Warns of each paddle limit that is exceeded, and gives the largest wave that is within all of them.

    ``size`` is the waves' height or crest in m, and ``full_size`` is the same at full scale.
    """
    limited = {name: (demand, demand.limit) for name, demand in demands.items() if demand.limit and demand.value}
    fraction = min((limit / demand.from_middle for demand, limit in limited.values()), default=1.0)
    if fraction >= 1:
        return
    remedy = (
        f"The largest wave that fits has a {size_name} of {shown_at_most(size * fraction, 'm', units)}, "
        f"{math.floor(100 * fraction)}% of this one."
    )
    if full_size:
        remedy += f" At full scale that is {shown_at_most(full_size * fraction, 'm', units)}."
    for name, (demand, _) in limited.items():
        if problem := limit_problem(name, demand, units):
            yield f"{problem} {remedy}"


def limit_problem(name: str, demand: Demand, units: str) -> str:
    """Sentences on how the paddle exceeds one of its limits, or "" if it does not."""
    value, limit, unit, travel = demand
    if not limit or demand.from_middle <= limit:
        return ""

    def text(amount: float) -> str:
        return shown(amount, unit, units, 3)

    if value > limit or not travel:
        return f"The paddle's {name} of {text(value)} is above wavemaker.max_{name}, {text(limit)}."
    back, forward = -travel[0], travel[1]
    farther, nearer, side = (back, forward, "in front of") if back > forward else (forward, back, "behind")
    return (
        f"The paddle moves {text(back)} back and {text(forward)} forward from its start, but from mid-stroke "
        f"wavemaker.max_stroke allows {text(limit / 2)} each way. Start it between {text(farther - limit / 2)} and "
        f"{text(limit / 2 - nearer)} {side} mid-stroke, or reduce the waves."
    )


def correction_warnings(scenario: TankScenario) -> Iterator[str]:
    if scenario.wavemaker.correction != "none" and scenario.wave_order == 1:
        yield no_effect_warning("wavemaker.correction", "order: 2 or 3")


def absorption_warnings(flume: Flume, drive: Drive) -> Iterator[str]:
    if flume.absorption and not flume.paddle_absorbs:
        yield no_effect_warning("wavemaker.absorption", "a reflected wave, from tank.reflection or a bed profile")
    elif flume.absorption and isinstance(drive.forcing, GaugeForcing):
        yield (
            "wavemaker.absorption changes neither these waves nor the paddle's motion, because an elevation record "
            "already includes the reflections. It affects only the signal that export writes with --demand."
        )


def transfer_warnings(tank: TankModel) -> Iterator[str]:
    """Warns if much of the wave energy lies outside the frequencies of the measured transfer function."""
    if not tank.transfer:
        return
    if components := tank.drive.steady_motion:
        omega = components.omega
        amplitudes = np.abs(components.amplitude)
    else:
        clock = tank.paddle_clock(tank.drive.step or tank.sea.shortest_period / SPECTRUM_SAMPLES_PER_PERIOD)
        omega = 2 * np.pi * fft.rfftfreq(clock.count - 1, clock.step)[1:]
        amplitudes = np.abs(fft.rfft(np.diff(tank.paddle(clock))))[1:] / omega
    energy = (amplitudes * tank.flume.height_to_stroke(omega)) ** 2
    low, high = tank.transfer.omega[[0, -1]]
    energy_outside = energy[(omega < low * (1 - 1e-9)) | (omega > high * (1 + 1e-9))].sum()
    if energy_outside > MAX_UNCALIBRATED_ENERGY * energy.sum():
        yield (
            f"{energy_outside / energy.sum():.0%} of the waves' energy is outside wavemaker.transfer, which covers "
            f"{low / (2 * math.pi):.3g} to {high / (2 * math.pi):.3g} Hz. The nearest row is used outside this range. "
            "Add rows to extend it."
        )


class _SloshingMode(NamedTuple):
    name: str
    omega: float
    is_transverse: bool


def sloshing_warnings(flume: Flume, drive: Drive) -> Iterator[str]:
    """Warns of waves near a natural period of the tank.

    Re-reflection amplifies a regular wave by 1 / |1 − (1 − absorption) R|, where R is the complex reflection
    coefficient for one round trip.
    """
    omegas = drive.components.omega if drive.components else np.array([drive.sea.omega])
    modes = _sloshing_modes(flume)
    re_reflection = (1 - flume.absorption) * round_trip_reflection(flume, omegas)
    amplifications = 1 / np.maximum(np.abs(1 - re_reflection), 1e-9)
    for omega, amplification in zip(omegas, amplifications, strict=True):
        wave = f"The {2 * math.pi / omega:.4g} s wave"
        for mode in modes:
            # A periodic paddle motion also excites cross-waves, at half of its own frequency.
            is_subharmonic = abs(2 * mode.omega / omega - 1) < RESONANCE_BANDWIDTH
            if drive.components and mode.is_transverse and is_subharmonic:
                period = "half the period"
            elif abs(mode.omega / omega - 1) < RESONANCE_BANDWIDTH:
                period = "the period"
            else:
                continue
            yield (
                f"{wave} is within {RESONANCE_BANDWIDTH:.0%} of {period} of sloshing {mode.name}, "
                f"{2 * math.pi / mode.omega:.4g} s, so a real tank would resonate. Change the period or the depth."
            )
        if drive.components and amplification > MAX_AMPLIFICATION:
            factor = f"{amplification:.2g}"
            if amplification > MAX_QUOTED_AMPLIFICATION:
                factor = f"over {MAX_QUOTED_AMPLIFICATION}"
            yield (
                f"{wave} is close to a sloshing mode along the tank: its reflections return in phase, and amplify it "
                f"to {factor} times the target height. Change the period slightly, or stop before they return."
            )


def _sloshing_modes(flume: Flume) -> list[_SloshingMode]:
    modes = []
    # Even with a wall at the far end, an absorbing paddle limits the amplification to 1 / absorption.
    if flume.absorption * MAX_AMPLIFICATION < 1:
        if math.isinf(flume.breaker_line):
            longitudinal = natural_frequencies(flume).tolist()
        else:
            longitudinal = [_frequency_with_beach(flume, n) for n in MODES]
        for n, omega in zip(MODES, longitudinal, strict=True):
            modes.append(_SloshingMode(f"mode {n} along the tank", omega, False))
    transverse = angular_frequency(np.array(TRANSVERSE_MODES) * np.pi / flume.width, flume.depth, **flume.fluid)
    for n, omega in zip(TRANSVERSE_MODES, transverse, strict=True):
        # The frequency is zero if the tank's width is not given.
        if omega:
            modes.append(_SloshingMode(f"mode {n} across the tank", omega, True))
    return modes


def _frequency_with_beach(flume: Flume, n: int) -> float:
    """An estimate of the ω of mode n along a tank that ends in a beach, from ∫ k dx = nπ, by Newton's method."""
    omega = n * math.pi / float(flume.travel_time(0.0, flume.length))
    for _ in range(6):
        phase = float(flume.path_integral(lambda k, _: k, omega, flume.length))
        omega += (n * math.pi - phase) / float(flume.travel_time(omega, flume.length))
    return omega
