"""The performance envelope of a wave-maker: the highest regular wave that it can generate at each period."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.tank.hazards import limit_warnings, paddle_demand
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.layout import round_down
from sim.models.tank.model import TankModel
from sim.theory.dispersion import angular_frequency
from sim.theory.limits import breaking_height

DEFAULT_KH_RANGE = (12.0, 0.4)  # The default periods run from deep water to nearly shallow water.
PERIOD_MARGIN = 1.5  # They also extend by this factor beyond the periods of the test.
MIN_ROWS = 15


@dataclass(frozen=True)
class EnvelopeRow:
    """The maximum height of a regular wave that each limit allows, in metres. It is None if the limit is not given."""

    period: float
    stroke: float | None
    velocity: float | None
    acceleration: float | None
    breaking: float
    height: float
    """The lowest of these heights."""
    limit: str
    """The name of the limit that sets ``height``."""


@dataclass(frozen=True)
class MarkedWave:
    """One of the test's waves. ``greatest`` is the maximum height at its period."""

    name: str
    period: float
    height: float
    greatest: float


@dataclass(frozen=True)
class Usage:
    """The stroke, peak velocity or peak acceleration that the test needs, and the paddle's limit for it."""

    name: str
    needed: float
    limit: float | None
    unit: str
    travel: tuple[float, float] | None = None
    """For the stroke, the least and the greatest displacement from the start."""


@dataclass(frozen=True)
class Envelope:
    """All values are at model scale, in SI units."""

    rows: tuple[EnvelopeRow, ...]
    waves: tuple[MarkedWave, ...]
    usage: tuple[Usage, ...]
    warnings: tuple[str, ...] = ()


def greatest_heights(tank: TankModel, period: FloatArray) -> dict[str, FloatArray]:
    """The maximum wave height in m for each paddle limit that is given, and for breaking at the paddle."""
    flume = tank.flume
    wavemaker = tank.scenario.wavemaker
    omega = 2 * np.pi / period
    height_to_stroke = flume.height_to_stroke(omega)
    if tank.transfer:
        height_to_stroke = height_to_stroke * tank.transfer.gain(omega)
    if flume.paddle_absorbs:
        # Some stroke is reserved to absorb all the reflections, with each arriving in the worst phase.
        reflection = np.minimum(np.abs(round_trip_reflection(flume, omega)), 1.0)
        reserve = flume.absorption * reflection / (1 - (1 - flume.absorption) * reflection)
        height_to_stroke = height_to_stroke / (1 + reserve)
    # A stroke S is peak to peak, so the peak velocity is ωS/2 and the peak acceleration is ω²S/2.
    heights = {}
    if wavemaker.max_stroke:
        heights["stroke"] = height_to_stroke * wavemaker.max_stroke
    if wavemaker.max_velocity:
        heights["velocity"] = height_to_stroke * wavemaker.max_velocity * 2 / omega
    if wavemaker.max_acceleration:
        heights["acceleration"] = height_to_stroke * wavemaker.max_acceleration * 2 / omega**2
    heights["breaking"] = breaking_height(flume.wavenumber(omega), flume.depth)
    return heights


def envelope_of(tank: TankModel, periods: FloatArray | None = None) -> Envelope:
    """The envelope at these periods, in s. The default is a range of round periods, plus the test's main period."""
    waves = _marked_waves(tank)
    if periods is None:
        periods = _default_periods(tank, [wave.period for wave in waves])
    heights = greatest_heights(tank, periods)
    rows = []
    for index, period in enumerate(periods.tolist()):
        by_limit = {name: float(values[index]) for name, values in heights.items()}
        governing = min(by_limit, key=by_limit.__getitem__)
        row = EnvelopeRow(
            period=period,
            stroke=by_limit.get("stroke"),
            velocity=by_limit.get("velocity"),
            acceleration=by_limit.get("acceleration"),
            breaking=by_limit["breaking"],
            height=by_limit[governing],
            limit=governing,
        )
        rows.append(row)
    usage = tuple(Usage(name, *demand) for name, demand in paddle_demand(tank).items())
    return Envelope(tuple(rows), waves, usage, (*tank.drive.warnings, *limit_warnings(tank)))


def _marked_waves(tank: TankModel) -> tuple[MarkedWave, ...]:
    sea = tank.sea
    components = tank.drive.components
    if components is not None:
        name = "regular wave" if components.omega.size == 1 else "component"
        marks = [
            (name, 2 * math.pi / omega, 2 * abs(amplitude))
            for omega, amplitude in zip(components.omega, components.amplitude, strict=True)
        ]
        if len(marks) > 1:
            marks.append(("all components in phase", sea.period, sea.height))
    elif sea.is_random:
        marks = [("Hm0 at Tp", sea.period, sea.height), ("one wave in a hundred", sea.period, sea.highest_height)]
    else:
        marks = [("highest waves", sea.period, sea.height)]
    periods = np.array([period for _, period, _ in marks])
    max_heights = np.min(list(greatest_heights(tank, periods).values()), axis=0)
    return tuple(
        MarkedWave(name, float(period), float(height), float(max_height))
        for (name, period, height), max_height in zip(marks, max_heights, strict=True)
    )


def _default_periods(tank: TankModel, test_periods: list[float]) -> FloatArray:
    depth = tank.flume.depth
    shortest, longest = 2 * np.pi / angular_frequency(np.array(DEFAULT_KH_RANGE) / depth, depth, **tank.flume.fluid)
    shortest = min(shortest, min(test_periods) / PERIOD_MARGIN)
    longest = max(longest, max(test_periods) * PERIOD_MARGIN)
    step = round_down((longest - shortest) / MIN_ROWS)
    multiples = np.arange(max(math.floor(shortest / step), 1), math.ceil(longest / step) + 1)
    periods = [*(step * multiples), tank.sea.period]
    if shortest < step:
        periods.append(round_down(shortest))
    # Rounding merges periods that differ only by floating-point error.
    return np.unique([float(f"{period:.12g}") for period in periods])
