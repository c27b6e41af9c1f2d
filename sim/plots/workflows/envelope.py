"""A wavemaker's performance envelope, the maximum wave height against period, as a figure and as tables."""

import io
from itertools import cycle
from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.axes import Axes

from sim.diagnostics.tank.envelope import Envelope, envelope_of, greatest_heights
from sim.display import DisplayUnit, shown, unit_for
from sim.models.tank.model import TankModel
from sim.plots.style import CREST, ENERGY, ENVELOPE, INK, SOLID, SURFACE, WATER, drawing, save, short_name
from sim.plots.tables import ABSENT, Table
from sim.results.result import Result

PIXELS = (1000, 600)
CURVE_POINTS = 300
MAX_LISTED_WAVES = 12
_LINE_STYLES = {
    "stroke": (SURFACE, "-"),
    "velocity": (ENERGY, "-."),
    "acceleration": (CREST, ":"),
    "breaking": (SOLID, "--"),
}


def tank_and_envelope(result: Result) -> tuple[TankModel, Envelope]:
    """The model and the envelope of a result that has a tank with paddle limits."""
    tank = cast(TankModel, result.model)
    return tank, envelope_of(tank)


def _height_units(tank: TankModel, envelope: Envelope) -> tuple[DisplayUnit, DisplayUnit]:
    """The units of lengths in the figure and the tables, in the tank and at full scale. They suit the test's waves."""
    height = max(wave.height for wave in envelope.waves)
    system = tank.settings.display_units
    return unit_for(height, "m", system), unit_for(height * (tank.settings.waves.scale or 1), "m", system)


def draw_envelope(axes: Axes, tank: TankModel, envelope: Envelope) -> None:
    waves = tank.settings.waves
    unit, full_unit = _height_units(tank, envelope)
    size = unit.size
    shown_periods = [each.period for each in envelope.rows] + [each.period for each in envelope.waves]
    period = np.linspace(0.9 * min(shown_periods), 1.02 * max(shown_periods), CURVE_POINTS)
    heights = greatest_heights(tank, period)
    max_height = np.min(list(heights.values()), axis=0)
    axes.fill_between(period, max_height / size, color=WATER, linewidth=0, label="achievable")
    for name, values in heights.items():
        colour, dashes = _LINE_STYLES[name]
        axes.plot(period, values / size, color=colour, linestyle=dashes, linewidth=2, label=name)
    for name, marker in zip(dict.fromkeys(wave.name for wave in envelope.waves), cycle("o^")):
        points = np.array([(wave.period, wave.height / size) for wave in envelope.waves if wave.name == name])
        axes.plot(*points.T, marker, color=ENVELOPE, markeredgecolor=INK, markersize=9, label=name)
    top = max(1.6 * max_height.max(), 1.15 * max(wave.height for wave in envelope.waves)) / size
    axes.set(xlim=period[[0, -1]], ylim=(0, top), xlabel="period (s)", ylabel=f"height ({unit.name})")
    axes.legend(loc="upper right", frameon=True, framealpha=0.9, edgecolor="none", fontsize="small")
    if scale := waves.scale:
        time_scale = waves.full_scale(1, "s")
        top_axis = axes.secondary_xaxis(
            "top", (lambda t: np.multiply(t, time_scale), lambda t: np.divide(t, time_scale))
        )
        ratio = scale * unit.size / full_unit.size
        right_axis = axes.secondary_yaxis("right", (lambda h: np.multiply(h, ratio), lambda h: np.divide(h, ratio)))
        top_axis.set_xlabel("period at full scale (s)")
        right_axis.set_ylabel(f"height at full scale ({full_unit.name})")


def write_envelope(tank: TankModel, envelope: Envelope, target: Path | io.BytesIO) -> None:
    with drawing(*PIXELS) as figure:
        draw_envelope(figure.subplots(), tank, envelope)
        depth = shown(tank.flume.depth, "m", tank.settings.display_units)
        name = short_name(tank.settings.name)
        figure.suptitle(f"{name}: the regular waves of the {tank.settings.wavemaker.type} in {depth}")
        save(figure, target)


def envelope_tables(tank: TankModel, envelope: Envelope) -> list[Table]:
    return [_limits_table(tank, envelope), _test_waves_table(tank, envelope), _usage_table(tank, envelope)]


def _height_text(unit: DisplayUnit, height: float | None) -> str:
    return ABSENT if height is None else unit.text(height)


def _full_scale_text(tank: TankModel, unit: DisplayUnit, period: float, height: float) -> str:
    waves = tank.settings.waves
    return f"{unit.text(waves.full_scale(height, 'm'))} at {waves.full_scale(period, 's'):.4g} s"


def _limits_table(tank: TankModel, envelope: Envelope) -> Table:
    is_scaled = bool(tank.settings.waves.scale)
    unit, full_unit = _height_units(tank, envelope)
    header = ["Period", "Stroke", "Velocity", "Acceleration", "Breaking", "Maximum", "Limit"]
    if is_scaled:
        header.append("At full scale")
    rows = []
    for row in envelope.rows:
        heights = (row.stroke, row.velocity, row.acceleration, row.breaking, row.height)
        cells = [f"{row.period:.4g} s", *(_height_text(unit, height) for height in heights), row.limit]
        if is_scaled:
            cells.append(_full_scale_text(tank, full_unit, row.period, row.height))
        rows.append(tuple(cells))
    notes = []
    if tank.flume.paddle_absorbs:
        notes.append("The heights leave the paddle enough motion to absorb reflected waves in their worst phase.")
    if tank.transfer:
        notes.append("The heights follow the measured wavemaker.transfer.")
    if not tank.flume.bed.is_flat:
        notes.append("The breaking limit is for the depth at the paddle. A run reports where shoaling waves break.")
    return Table("The maximum height of a regular wave, by each limit", tuple(header), tuple(rows), tuple(notes))


def _test_waves_table(tank: TankModel, envelope: Envelope) -> Table:
    """The test's waves that come closest to the envelope."""
    is_scaled = bool(tank.settings.waves.scale)
    unit, full_unit = _height_units(tank, envelope)
    header = ["", "Period", "Height", "Of the maximum"]
    if is_scaled:
        header.append("At full scale")
    rows = []
    for wave in sorted(envelope.waves, key=lambda wave: -wave.height / wave.greatest)[:MAX_LISTED_WAVES]:
        fraction = wave.height / wave.greatest
        cells = [wave.name, f"{wave.period:.4g} s", unit.text(wave.height), f"{fraction:.0%}"]
        if is_scaled:
            cells.append(_full_scale_text(tank, full_unit, wave.period, wave.height))
        rows.append(tuple(cells))
    return Table("The test's waves", tuple(header), tuple(rows))


def _usage_table(tank: TankModel, envelope: Envelope) -> Table:
    length, _ = _height_units(tank, envelope)
    rows = []
    for usage in envelope.usage:
        unit = length if usage.unit == "m" else unit_for(usage.needed, usage.unit, tank.settings.display_units)
        needed = unit.text(usage.needed)
        if usage.limit:
            limit = unit.text(usage.limit)
            rows.append((usage.name, needed, limit, f"{usage.needed / usage.limit:.0%}"))
            if usage.travel:
                one_way = max(abs(end) for end in usage.travel)
                used = f"{2 * one_way / usage.limit:.0%}"
                rows.append(("one way, from mid-stroke", unit.text(one_way), unit.text(usage.limit / 2), used))
        else:
            rows.append((usage.name, needed, ABSENT, ABSENT))
    return Table("The paddle motion that the test needs", ("", "Needed", "Limit", "Used"), tuple(rows))
