"""Measured and predicted records, drawn on the same axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.skill import Skill
from sim.analysis.records.statistics import median_period, smoothed_spectrum
from sim.arrays import BoolArray, FloatArray
from sim.display import DisplayUnit
from sim.plots.style import INK, SURFACE, Units, drawing, save, short_name
from sim.results.result import Result

CLOSE_UP_PERIODS = 6
SPECTRUM_CUTOFF = 0.002  # of the peak density; sets the end of the frequency axis


@dataclass(frozen=True)
class Overlay:
    name: str
    time: FloatArray
    predicted: FloatArray
    measured: FloatArray
    skill: Skill
    band: tuple[float, float]


def write_overlays(result: Result, overlays: Sequence[Overlay], path: Path) -> None:
    """Writes a figure with each gauge's whole record, a close-up of its highest measured waves, and its spectrum."""
    unit = Units.of(result).z
    with drawing(1600, 120 + 190 * len(overlays)) as figure:
        panels = figure.subplots(len(overlays), 3, squeeze=False, width_ratios=[5, 2, 2])
        for (whole, close_up, spectrum), overlay in zip(panels, overlays, strict=True):
            time = overlay.time
            half_width = min(CLOSE_UP_PERIODS * result.facts.get("period", np.inf), float(np.ptp(time)) / 4) / 2
            middle = np.clip(time[np.argmax(overlay.measured)], time[0] + half_width, time[-1] - half_width)
            _draw_records(whole, overlay, slice(None), unit, 0.9)
            _draw_records(close_up, overlay, abs(time - middle) <= half_width, unit, 1.8)
            close_up.sharey(whole)
            _draw_spectra(spectrum, overlay, unit)
            whole.axvspan(middle - half_width, middle + half_width, color=INK, alpha=0.08, linewidth=0)
            whole.set_ylabel(f"η ({unit.name})")
            whole.set_title(f"{short_name(overlay.name)}: {_skill_text(overlay.skill)}", loc="left", fontsize=12)
        for axes, label in zip(panels[-1], ("time (s)", "time (s)", "frequency (Hz)"), strict=True):
            axes.set_xlabel(label)
        figure.legend(*panels[0, 1].get_legend_handles_labels(), loc="outside upper right", ncols=2)
        figure.suptitle(short_name(result.name), x=0.05, ha="left")
        save(figure, path)


def _draw_records(axes: Axes, overlay: Overlay, rows: slice | BoolArray, unit: DisplayUnit, line_width: float) -> None:
    time = overlay.time[rows]
    axes.plot(time, overlay.measured[rows] / unit.size, color=INK, lw=line_width, label="measured")
    axes.plot(
        time, overlay.predicted[rows] / unit.size, color=SURFACE, lw=1.3 * line_width, alpha=0.8, label="predicted"
    )
    axes.margins(x=0)


def _draw_spectra(axes: Axes, overlay: Overlay, unit: DisplayUnit) -> None:
    """The measured spectrum over its target. Both have the same resolution, so their heights can be compared."""
    low, high = overlay.band
    step = float(overlay.time[1] - overlay.time[0])
    period = median_period(overlay.predicted, step)
    target, measured = (
        smoothed_spectrum(eta / unit.size, step, period) for eta in (overlay.predicted, overlay.measured)
    )
    axes.fill_between(target.frequency, target.density, color=SURFACE, alpha=0.6, linewidth=0)
    axes.plot(measured.frequency, measured.density, color=INK, lw=1.2)
    either = np.maximum(target.density, measured.density)
    top = target.frequency[np.flatnonzero(either >= SPECTRUM_CUTOFF * either.max())[-1]]
    axes.set(xlim=(low, min(1.2 * top, high) or None), ylim=(0, None), ylabel=f"{unit.name}²/Hz")
    axes.set_title(f"band {low:.3g} to {high:.3g} Hz", fontsize=12)


def _skill_text(skill: Skill) -> str:
    if skill.correlation is None:
        return "one record is flat"
    return (
        f"correlation {skill.correlation:.3f}, NRMSE {skill.nrmse:.2f}, "
        f"height ratio {skill.height_ratio:.2f}, lag {skill.lag:+z.3f} s"
    )
