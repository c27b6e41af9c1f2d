"""The x–t diagram, on which a speed is a slope."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from sim.plots.history import History, Span
from sim.plots.labels import Label, show_apart
from sim.plots.patch import FieldPatch
from sim.plots.style import CREST, ENERGY, ENVELOPE_COLOURS, SURFACE_COLOURS, Units, outlined
from sim.plots.subject import is_hump, is_standing, waves_of
from sim.results.result import Result
from sim.scenario.waves import Focused, Hump

# With fewer pixels than this to a wave, the waves would show as moiré.
PIXELS_A_WAVE = 6
MAX_ROWS = 1200
# Lines at two speeds that differ by less than this share would hide each other.
ALIKE = 0.03


def draw_diagram(
    axes: Axes, result: Result, patch: FieldPatch, span: Span, pixels: tuple[float, float]
) -> tuple[AxesImage, str]:
    """The image, and what it shows: η or its envelope. ``pixels`` is about how large the panel is."""
    facts = result.facts
    units = Units.of(result)
    shown = patch.envelope
    name = "envelope"
    if patch.eta:
        waves = np.ptp(patch.x) / facts["wavelength"], (span[1] - span[0]) / facts["period"]
        shown, name = (
            (patch.eta, "η") if is_hump(result) or np.all(PIXELS_A_WAVE * np.array(waves) < pixels) else (shown, name)
        )
    rows = slice(None, None, 1 + shown.time.size // MAX_ROWS)
    values = shown.values[rows] / units.z.size
    x = patch.x / units.x.size
    time = shown.time[rows] / units.time.size
    top = float(np.abs(values).max()) or 1.0
    image = axes.imshow(
        values,
        SURFACE_COLOURS if name == "η" else ENVELOPE_COLOURS,
        origin="lower",
        aspect="auto",
        extent=(x[0], x[-1], time[0], time[-1]),
        vmin=-top if name == "η" else 0,
        vmax=top,
        interpolation_stage="data",
    )
    axes.set(ylabel=f"time ({units.time.name})", ylim=np.divide(span, units.time.size), autoscale_on=False)
    axes.locator_params("x", nbins=5)
    if not (result.kind == "group" and is_standing(result)):
        _draw_speeds(axes, result, patch, span)
    return image, name


def _draw_speeds(axes: Axes, result: Result, patch: FieldPatch, span: Span) -> None:
    units = Units.of(result)
    fronts = [
        History.read(result, f"front/{name}", span, (span[1] - span[0]) / 600) for name in ("position", "predicted")
    ]
    time = fronts[0].time / units.time.size
    measured, predicted = (front.values.reshape(time.size, -1) / units.x.size for front in fronts)
    known = np.flatnonzero(np.isfinite(predicted[:, 0]))
    if np.isfinite(measured).any():
        axes.plot(measured, time, color=ENERGY, label="measured front", **outlined(4.5))
    theory: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.6}
    if result.has.shaped_bed:
        axes.plot(predicted, time, label="∫dx/cg" if known.size else "", **theory)
        return
    if result.kind == "swell":
        axes.plot(predicted, time, label="at cg", **theory)
        periods = np.tile(result["period"], result["storm"].size)
        labels = []
        for period, front in zip(periods, predicted.T, strict=True):
            if (rows := np.flatnonzero(np.isfinite(front))).size:
                row = rows[int(0.85 * rows.size)]
                labels.append(Label(axes, f"{period:.3g} s"))
                labels[-1].place(front[row], time[row])
        show_apart(labels)
        return
    # Both lines leave from where the front sets out, or else from a hump, a focus or the corner.
    waves = waves_of(result)
    speed = result.facts["group_speed"]
    origin = waves.x if isinstance(waves, Hump) else patch.x[0 if speed > 0 else -1]
    start = span[0]
    if known.size:
        origin = predicted[known[0], 0] * units.x.size
        start = fronts[0].time[known[0]]
    times = np.array([start, span[1]])
    if isinstance(waves, Focused):
        origin = waves.focus_x
        start = waves.focus_time or 0.0
    energy, crests = (
        (origin + value * (times - start)) / units.x.size for value in (speed, result.facts["phase_speed"])
    )
    # Dashes let a line that lies under them show: the measured front, or in shallow water the crests'.
    is_shared = np.isfinite(measured).any() or abs(result.facts["phase_speed"] - speed) < ALIKE * abs(speed)
    style = theory if is_shared else {"color": ENERGY, **outlined(2.5)}
    axes.plot(energy, times / units.time.size, label="at cg", zorder=2.1, **style)
    axes.plot(crests, times / units.time.size, color=CREST, label="at c", **outlined(2.5))
