"""A wave-maker's envelope, as a picture and as tables."""

import io
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from sim.diagnostics.tank.envelope import Envelope, greatest_heights
from sim.display import display_unit, shown
from sim.models.tank.model import TankModel
from sim.plots.style import CREST, ENERGY, ENVELOPE, INK, SOLID, SURFACE, WATER, brief, drawing, save
from sim.plots.tables import ABSENT, Table

PIXELS = (1000, 600)
POINTS = 300
MAX_LISTED = 12
_LINES = {"stroke": (SURFACE, "-"), "velocity": (ENERGY, "-."), "acceleration": (CREST, ":"), "breaking": (SOLID, "--")}


def draw_envelope(axes: Axes, tank: TankModel, envelope: Envelope) -> None:
    waves = tank.settings.waves
    (unit, size) = display_unit("m", tank.settings.display_units)
    shown_periods = [each.period for each in envelope.rows] + [each.period for each in envelope.waves]
    period = np.linspace(0.9 * min(shown_periods), 1.02 * max(shown_periods), POINTS)
    heights = greatest_heights(tank, period)
    greatest = np.min(list(heights.values()), axis=0)
    axes.fill_between(period, greatest / size, color=WATER, linewidth=0, label="within reach")
    for name, values in heights.items():
        axes.plot(period, values / size, color=_LINES[name][0], linestyle=_LINES[name][1], linewidth=2, label=name)
    for name, marker in zip(dict.fromkeys(wave.name for wave in envelope.waves), cycle("o^")):
        points = np.array([(wave.period, wave.height / size) for wave in envelope.waves if wave.name == name])
        axes.plot(*points.T, marker, color=ENVELOPE, markeredgecolor=INK, markersize=9, label=name)
    top = max(1.6 * greatest.max(), 1.15 * max(wave.height for wave in envelope.waves)) / size
    axes.set(xlim=period[[0, -1]], ylim=(0, top), xlabel="period (s)", ylabel=f"height ({unit})")
    axes.legend(loc="upper right", frameon=True, framealpha=0.9, edgecolor="none", fontsize="small")
    if scale := waves.scale:
        root = waves.full_scale(1, "s")
        above = axes.secondary_xaxis("top", (lambda t: np.multiply(t, root), lambda t: np.divide(t, root)))
        beside = axes.secondary_yaxis("right", (lambda h: np.multiply(h, scale), lambda h: np.divide(h, scale)))
        above.set_xlabel("period at full scale (s)")
        beside.set_ylabel(f"height at full scale ({unit})")


def write_envelope(tank: TankModel, envelope: Envelope, target: Path | io.BytesIO) -> None:
    with drawing(*PIXELS) as figure:
        draw_envelope(figure.subplots(), tank, envelope)
        depth = shown(tank.flume.depth, "m", tank.settings.display_units)
        figure.suptitle(
            f"{brief(tank.settings.name)}: the regular waves of the {tank.settings.wavemaker.type} in {depth}"
        )
        save(figure, target)


def envelope_tables(tank: TankModel, envelope: Envelope) -> list[Table]:
    waves = tank.settings.waves
    units = tank.settings.display_units
    full_scale = ("At full scale",) * bool(waves.scale)

    def length(value: float | None) -> str:
        return ABSENT if value is None else shown(value, "m", units, 3)

    def at_full_scale(period: float, height: float) -> list[str]:
        return [f"{length(waves.full_scale(height, 'm'))} at {waves.full_scale(period, 's'):.4g} s"] * len(full_scale)

    rows = tuple(
        (
            f"{row.period:.4g} s",
            *map(length, (row.stroke, row.velocity, row.acceleration, row.breaking, row.height)),
            row.limit,
            *at_full_scale(row.period, row.height),
        )
        for row in envelope.rows
    )
    nearest = sorted(envelope.waves, key=lambda wave: -wave.height / wave.greatest)[:MAX_LISTED]
    marks = tuple(
        (
            wave.name,
            f"{wave.period:.4g} s",
            length(wave.height),
            f"{wave.height / wave.greatest:.0%}",
            *at_full_scale(wave.period, wave.height),
        )
        for wave in nearest
    )
    usage = tuple(
        (
            each.name,
            shown(each.needed, each.unit, units, 3),
            *(
                (shown(each.limit, each.unit, units, 3), f"{each.needed / each.limit:.0%}")
                if each.limit
                else [ABSENT] * 2
            ),
        )
        for each in envelope.usage
    )
    notes = (
        *["The heights leave room to absorb the echoes, in their worst phase."] * tank.flume.paddle_absorbs,
        *["The heights follow the measured wavemaker.transfer."] * bool(tank.transfer),
        *["Breaking is in the depth at the paddle. A run says where shoaled waves break."]
        * (not tank.flume.bed.is_flat),
    )
    header = ("Period", "Stroke", "Velocity", "Acceleration", "Breaking", "Greatest", "Limit", *full_scale)
    return [
        Table("The greatest height of a regular wave, by each limit", header, rows, notes),
        Table("The test's waves", ("", "Period", "Height", "Of the greatest", *full_scale), marks),
        Table("What the test's signal needs of the paddle", ("", "Needed", "Limit", "Used"), usage),
    ]
