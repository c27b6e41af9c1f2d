"""What would go wrong in the real tank: the paddle's limits, and sloshing."""

import math
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np
from numpy import fft

from sim.arrays import FloatArray
from sim.display import shown
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.tank.drive import Drive
from sim.models.tank.model import TankModel
from sim.models.tank.signal import paddle_signal
from sim.scenario import TankScenario
from sim.scenario.waves import Focused
from sim.theory.dispersion import angular_frequency

NEAR_A_MODE = 0.05
MODES = (1, 2, 3)
RESONANT_GAIN = 2.0
# The share of the energy that may lie beyond a measured transfer function.
UNMEASURED = 0.05
# The warnings, the facts and the envelope each ask for it.
_DEMANDS: WeakKeyDictionary[TankModel, dict[str, tuple[float, str]]] = WeakKeyDictionary()


def run_demand(tank: TankModel) -> dict[str, tuple[float, str]]:
    """What the run asks of the paddle, from its start."""
    if tank not in _DEMANDS:
        # Fine enough to find a peak within 0.1%; a record knows nothing between its own samples.
        clock, signal = paddle_signal(tank, tank.drive.step or tank.sea.shortest_period / 80)
        _DEMANDS[tank] = paddle_demand(signal, clock.step)
    return _DEMANDS[tank]


def paddle_demand(displacement: FloatArray, step: float) -> dict[str, tuple[float, str]]:
    """The stroke, and the greatest velocity and acceleration, each with its unit."""
    return {
        "stroke": (float(np.ptp(displacement)), "m"),
        "velocity": (float(np.abs(np.diff(displacement)).max(initial=0.0)) / step, "m/s"),
        "acceleration": (float(np.abs(np.diff(displacement, 2)).max(initial=0.0)) / step**2, "m/s^2"),
    }


def limit_warnings(scenario: TankScenario, drive: Drive, demand: dict[str, tuple[float, str]]) -> Iterator[str]:
    units = scenario.display_units
    waves = scenario.waves
    limits = {name: limit for name in demand if (limit := getattr(scenario.wavemaker, f"max_{name}"))}
    share = min(limit / (demand[name][0] or math.nan) for name, limit in limits.items())
    measure = "significant height" if drive.spectrum else "height"
    measure, size = ("crest", waves.crest) if isinstance(waves, Focused) else (measure, drive.sea.height)
    for name, limit in limits.items():
        needed, unit = demand[name]
        if needed > limit:
            full = shown(_rounded_down(waves.full_scale(size * share, "m")), "m", units, 4)
            yield (
                f"The paddle's {name} of {shown(needed, unit, units, 3)} is above wavemaker.max_{name}, "
                f"{shown(limit, unit, units, 3)}. The largest wave that fits has a {measure} of "
                f"{shown(_rounded_down(size * share), 'm', units, 4)}, {math.floor(100 * share)}% of this one."
                + (f" At full scale that is {full}." if waves.scale else "")
            )


def _rounded_down(value: float) -> float:
    """To three digits, so that the value as printed still fits."""
    scale = 10.0 ** (2 - math.floor(math.log10(value)))
    return math.floor(value * scale) / scale


def absorption_warnings(flume: Flume, drive: Drive) -> Iterator[str]:
    if flume.absorption and not flume.paddle_absorbs:
        yield "wavemaker.absorption does nothing to this run: it needs an echo, from tank.reflection or a shaped bed."
    elif flume.absorption and isinstance(drive.forcing, GaugeForcing):
        yield (
            "wavemaker.absorption changes neither these waves nor the paddle's motion, since an elevation is all that "
            "its gauge saw, echoes included. It only sets the signal that export writes with --demand."
        )


def transfer_warnings(tank: TankModel) -> Iterator[str]:
    if not tank.transfer:
        return
    clock = tank.paddle_clock(tank.drive.step or tank.sea.shortest_period / 10)
    if components := tank.drive.endless:
        omega = components.omega
        sizes = np.abs(components.amplitude)
    else:
        omega = 2 * np.pi * fft.rfftfreq(clock.count - 1, clock.step)[1:]
        sizes = np.abs(fft.rfft(np.diff(tank.paddle(clock))))[1:] / omega
    energy = (sizes * tank.flume.height_to_stroke(omega)) ** 2
    (low, high) = tank.transfer.omega[[0, -1]]
    outside = energy[(omega < low * (1 - 1e-9)) | (omega > high * (1 + 1e-9))].sum()
    if outside > UNMEASURED * energy.sum():
        yield (
            f"{outside / energy.sum():.0%} of the waves' energy is outside wavemaker.transfer, which runs from "
            f"{low / (2 * math.pi):.3g} to {high / (2 * math.pi):.3g} Hz. Its nearest row is used there. Add rows."
        )


def sloshing_warnings(flume: Flume, drive: Drive) -> Iterator[str]:
    strong = drive.components.omega if drive.components else np.array([drive.sea.omega])
    across = angular_frequency(np.array(MODES) * np.pi / flume.width, flume.depth, **flume.fluid)
    # Even against a wall, the waves build up to no more than 1 / absorption.
    lengthwise = MODES if flume.absorption * RESONANT_GAIN < 1 else ()
    modes = {f"mode {mode} along the tank": _lengthwise_mode(flume, mode) for mode in lengthwise}
    modes |= {f"mode {mode} across the tank": omega for mode, omega in zip(MODES, across, strict=True) if omega}
    gains = 1 / np.maximum(np.abs(1 - (1 - flume.absorption) * round_trip_reflection(flume, strong)), 1e-9)
    for omega, gain in zip(strong, gains, strict=True):
        wave = f"The {2 * math.pi / omega:.4g} s wave"
        for name, natural in modes.items():
            # A steady paddle also pumps cross-waves, at half its own frequency.
            pumped = drive.components and "across" in name and abs(2 * natural / omega - 1) < NEAR_A_MODE
            if pumped or abs(natural / omega - 1) < NEAR_A_MODE:
                yield (
                    f"{wave} is within {NEAR_A_MODE:.0%} of {'half ' if pumped else ''}the period of sloshing {name}, "
                    f"{2 * math.pi / natural:.4g} s, which a real tank would take up. Change the period or the depth."
                )
        if drive.components and gain > RESONANT_GAIN:
            yield (
                f"{wave} is close to a sloshing mode along the tank: its echoes come back in step, and build it up to "
                f"{'over 20' if gain > 20 else f'{gain:.2g}'} times the asked height. Change the period a little, or "
                "stop before they do."
            )


def _lengthwise_mode(flume: Flume, mode: int) -> float:
    """The frequency at which this many half waves fit into the tank."""
    omega = mode * math.pi / float(flume.travel_time(0.0, flume.length))
    for _ in range(12 if flume.surface_tension else 6):
        turn = float(flume.along(lambda k, _: k, omega, flume.length))
        omega += (mode * math.pi - turn) / float(flume.travel_time(omega, flume.length))
    return omega
