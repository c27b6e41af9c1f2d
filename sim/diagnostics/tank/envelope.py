"""A wave-maker's envelope: the highest regular wave that it can make at each period."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.tank.hazards import run_demand
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.layout import round_down
from sim.models.tank.model import TankModel
from sim.theory.dispersion import angular_frequency
from sim.theory.limits import breaking_height

# The periods run over this range of kh, and this factor beyond those of the test.
USUAL_KH = (12.0, 0.4)
ROOM = 1.5
MIN_ROWS = 15
# Each limit, with how many times the displacement is differentiated for it.
_ORDERS = {"stroke": 0, "velocity": 1, "acceleration": 2}


@dataclass(frozen=True)
class EnvelopeRow:
    """The greatest height of a regular wave by each limit, in metres. None for a limit that is not given."""

    period: float
    stroke: float | None
    velocity: float | None
    acceleration: float | None
    breaking: float
    height: float
    """The least of them."""
    limit: str
    """Which one that is."""


@dataclass(frozen=True)
class MarkedWave:
    """One of the test's waves, beside the ``greatest`` height at its period."""

    name: str
    period: float
    height: float
    greatest: float


@dataclass(frozen=True)
class Usage:
    """The most that the test's own signal needs of the paddle, beside its limit."""

    name: str
    needed: float
    limit: float | None
    unit: str


@dataclass(frozen=True)
class Envelope:
    """All values are the tank's, in SI."""

    rows: tuple[EnvelopeRow, ...]
    waves: tuple[MarkedWave, ...]
    usage: tuple[Usage, ...]


def greatest_heights(tank: TankModel, period: FloatArray) -> dict[str, FloatArray]:
    """By each limit that is given, and by breaking in the depth at the paddle."""
    flume = tank.flume
    omega = 2 * np.pi / period
    ratio = flume.height_to_stroke(omega) * (tank.transfer.gain(omega) if tank.transfer else 1.0)
    if flume.paddle_absorbs:
        # Room to absorb all the echoes, should each come back in the worst phase.
        echo = np.minimum(np.abs(round_trip_reflection(flume, omega)), 1.0)
        ratio = ratio / (1 + flume.absorption * echo / (1 - (1 - flume.absorption) * echo))
    heights = {
        # A stroke is from peak to peak, and the other limits are amplitudes.
        name: ratio * limit * (2 if order else 1) / omega**order
        for name, order in _ORDERS.items()
        if (limit := getattr(tank.scenario.wavemaker, f"max_{name}"))
    }
    return heights | {"breaking": breaking_height(flume.wavenumber(omega), flume.depth)}


def envelope_of(tank: TankModel, periods: FloatArray | None = None) -> Envelope:
    """By default at round periods, and at the test's main one."""
    wavemaker = tank.scenario.wavemaker
    waves = _marked_waves(tank)
    periods = _usual_periods(tank, [wave.period for wave in waves]) if periods is None else periods
    heights = greatest_heights(tank, periods)
    rows = []
    for index, period in enumerate(periods.tolist()):
        each = {name: float(values[index]) for name, values in heights.items()}
        least = min(each, key=each.__getitem__)
        paddle = each.get("stroke"), each.get("velocity"), each.get("acceleration")
        rows.append(EnvelopeRow(period, *paddle, each["breaking"], each[least], least))
    usage = (
        Usage(name, needed, getattr(wavemaker, f"max_{name}"), unit)
        for name, (needed, unit) in run_demand(tank).items()
    )
    return Envelope(tuple(rows), waves, tuple(usage))


def _marked_waves(tank: TankModel) -> tuple[MarkedWave, ...]:
    sea = tank.sea
    components = tank.drive.components
    if components is not None:
        name = "regular wave" if components.omega.size == 1 else "train"
        marks = [
            (name, 2 * math.pi / omega, 2 * abs(a))
            for omega, a in zip(components.omega, components.amplitude, strict=True)
        ]
        marks += [("all trains in step", sea.period, sea.height)] * (len(marks) > 1)
    elif sea.is_random:
        marks = [("Hm0 at Tp", sea.period, sea.height), ("one wave in a hundred", sea.period, sea.highest_height)]
    else:
        marks = [("highest waves", sea.period, sea.height)]
    greatest = np.min(list(greatest_heights(tank, np.array([period for _, period, _ in marks])).values()), axis=0)
    return tuple(
        MarkedWave(name, float(period), float(height), float(most))
        for (name, period, height), most in zip(marks, greatest, strict=True)
    )


def _usual_periods(tank: TankModel, marked: list[float]) -> FloatArray:
    depth = tank.flume.depth
    shortest, longest = 2 * np.pi / angular_frequency(np.array(USUAL_KH) / depth, depth, **tank.flume.fluid)
    shortest = min(shortest, min(marked) / ROOM)
    longest = max(longest, max(marked) * ROOM)
    step = round_down((longest - shortest) / MIN_ROWS)
    multiples = np.arange(max(math.floor(shortest / step), 1), math.ceil(longest / step) + 1)
    ends = [round_down(shortest)] if shortest < step else []
    return np.unique([float(f"{period:.12g}") for period in (*ends, *(step * multiples), tank.sea.period)])
