"""The x–t diagram, on which a speed is a slope."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from sim.arrays import FloatArray
from sim.plots.history import History, Span
from sim.plots.labels import Label, show_without_overlap
from sim.plots.patch import FieldPatch
from sim.plots.speeds import Beat, beat_name, has_one_phase_speed, speed_name
from sim.plots.style import ENVELOPE_COLOURS, SURFACE_COLOURS, Palette, Units, outlined
from sim.plots.subject import is_hump, is_standing, wavemaker_of, waves_of
from sim.results.result import Result
from sim.scenario.waves import Focused, Hump

MIN_PIXELS_PER_WAVE = 6  # with fewer, the waves would show as moiré, so the envelope is drawn instead
MAX_IMAGE_ROWS = 1200  # more than any panel has pixels
FRONT_POINTS = 600
OVERLAP_TOLERANCE = 0.03  # relative; the lines of two speeds that are this close would hide each other
THEORY_STYLE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.6}


def draw_diagram(
    axes: Axes, result: Result, patch: FieldPatch, span: Span, pixels: tuple[float, float], colours: Palette
) -> tuple[AxesImage, str]:
    """Returns the image and the name of what it shows: η or the envelope. ``pixels`` is the panel's rough size."""
    units = Units.of(result)
    eta = patch.eta if patch.eta and _resolves_waves(result, patch, span, pixels) else None
    field = eta or patch.envelope
    rows = slice(None, None, 1 + field.time.size // MAX_IMAGE_ROWS)
    values = field.values[rows] / units.z.size
    x = patch.x / units.x.size
    time = field.time[rows] / units.time.size
    largest = float(np.abs(values).max()) or 1.0
    image = axes.imshow(
        values,
        SURFACE_COLOURS if eta else ENVELOPE_COLOURS,
        origin="lower",
        aspect="auto",
        extent=(x[0], x[-1], time[0], time[-1]),
        vmin=-largest if eta else 0,
        vmax=largest,
        interpolation_stage="data",
    )
    axes.set(ylabel=f"time ({units.time.name})", ylim=np.divide(span, units.time.size), autoscale_on=False)
    axes.locator_params("x", nbins=5)
    if not (result.has.open_water and is_standing(result)):
        _draw_speeds(axes, result, patch, span, colours)
    return image, "η" if eta else "envelope"


def _resolves_waves(result: Result, patch: FieldPatch, span: Span, pixels: tuple[float, float]) -> bool:
    if is_hump(result):
        return True
    wavelengths = np.ptp(patch.x) / result.facts["wavelength"]
    periods = (span[1] - span[0]) / result.facts["period"]
    return bool(MIN_PIXELS_PER_WAVE * wavelengths < pixels[0] and MIN_PIXELS_PER_WAVE * periods < pixels[1])


def _draw_speeds(axes: Axes, result: Result, patch: FieldPatch, span: Span, colours: Palette) -> None:
    """Draws the measured front, and the lines that theory predicts."""
    units = Units.of(result)
    step = (span[1] - span[0]) / FRONT_POINTS
    measured_front = History.read(result, "front/position", span, step)
    predicted_front = History.read(result, "front/predicted", span, step)
    time = measured_front.time / units.time.size
    # Both are shaped (time, front). Swell has one front for each storm and period.
    measured = measured_front.values.reshape(time.size, -1) / units.x.size
    predicted = predicted_front.values.reshape(time.size, -1) / units.x.size
    has_measured = bool(np.isfinite(measured).any())
    if has_measured:
        axes.plot(measured, time, color=colours.energy, label="measured front", **outlined(4.5))
    if result.has.shaped_bed:
        axes.plot(predicted, time, label="∫dx/cg" if np.isfinite(predicted[:, 0]).any() else "", **THEORY_STYLE)
    elif result.has.storms:
        axes.plot(predicted, time, label="at cg", **THEORY_STYLE)
        _label_periods(axes, result, predicted, time, colours)
    else:
        _draw_c_and_cg(axes, result, patch, span, predicted_front, has_measured, colours)


def _label_periods(axes: Axes, result: Result, fronts: FloatArray, time: FloatArray, colours: Palette) -> None:
    """Labels each front with its period, near the end of its line."""
    periods = np.tile(result["period"], result["storm"].size)
    labels = []
    for period, front in zip(periods, fronts.T, strict=True):
        rows = np.flatnonzero(np.isfinite(front))
        if rows.size:
            row = rows[int(0.85 * rows.size)]
            label = Label(axes, f"{period:.3g} s", colours)
            label.place(front[row], time[row])
            labels.append(label)
    show_without_overlap(labels)


def _draw_c_and_cg(
    axes: Axes, result: Result, patch: FieldPatch, span: Span, front: History, has_measured: bool, colours: Palette
) -> None:
    """Draws lines at c and cg through one point: a focus, the start of the front, a hump, or the diagram's corner.

    Groups do not move at the cg of the main wave, so they get a line of their own, and only a front keeps that at cg.
    """
    units = Units.of(result)
    waves = waves_of(result)
    c = result.facts["phase_speed"]
    cg = result.facts["group_speed"]
    front_x = front.values.reshape(front.time.size, -1)[:, 0]
    front_rows = np.flatnonzero(np.isfinite(front_x))
    first_time = front.time[front_rows[0]] if front_rows.size else span[0]
    origin_time = first_time
    if isinstance(waves, Focused):
        origin_x = waves.focus_x
        origin_time = waves.focus_time or 0.0
    elif front_rows.size:
        origin_x = front_x[front_rows[0]]
    elif isinstance(waves, Hump):
        origin_x = waves.x
    else:
        origin_x = patch.x[0] if cg > 0 else patch.x[-1]
    times = np.array([first_time, span[1]])
    energy_x = (origin_x + cg * (times - origin_time)) / units.x.size
    crest_x = (origin_x + c * (times - origin_time)) / units.x.size
    # Dashes leave a line under them visible: the measured front, or in shallow water the line at c.
    overlaps = has_measured or abs(c - cg) < OVERLAP_TOLERANCE * abs(cg)
    energy_style = THEORY_STYLE if overlaps else {"color": colours.energy, **outlined(2.5)}
    beat = Beat.of(result)
    if has_measured or not beat:
        label = f"at {speed_name(result, 'cg')}"
        axes.plot(energy_x, times / units.time.size, label=label, zorder=2.1, **energy_style)
    if beat:
        _draw_beat(axes, result, beat, patch.x, span, colours)
    label = f"at {speed_name(result, 'c')}"
    if result.has.components and not has_one_phase_speed(result):
        label = f"main wave, {label}"
    axes.plot(crest_x, times / units.time.size, color=colours.crest, label=label, **outlined(2.5))


def _draw_beat(axes: Axes, result: Result, beat: Beat, x: FloatArray, span: Span, colours: Palette) -> None:
    """Draws a line along the maximum of one group that crosses the diagram."""
    units = Units.of(result)
    length = float(np.ptp(x))
    start = span[0]
    lead = min(beat.length / 2, length / 4)
    if result.has.tank:
        # The group leaves the paddle late enough to stay behind the front of the slowest component.
        delay = x[-1] / result["components/group_speed"].min() - x[-1] / beat.speed
        start = max(start, (wavemaker_of(result).ramp or 0.0) + delay)
        lead = 0.0
    # At the start, the maximum lies at most ``lead`` inside the edge through which the groups enter.
    entry, direction = (x[0], 1) if beat.speed > 0 else (x[-1], -1)
    start_x = beat.maximum_near(entry + direction * (lead - beat.length / 2), start)
    times = np.array([start, max(start, span[1])])
    positions = (start_x + beat.speed * (times - start)) / units.x.size
    label = beat_name(result)
    axes.plot(positions, times / units.time.size, color=colours.energy, label=label, zorder=2.1, **outlined(2.5))
