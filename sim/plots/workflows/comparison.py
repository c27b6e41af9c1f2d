"""Measured records over predicted ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sim.analysis.records.skill import Skill
from sim.arrays import FloatArray
from sim.plots.style import INK, SURFACE, Units, brief, drawing, save
from sim.results.result import Result

CLOSE_UP_PERIODS = 6


@dataclass(frozen=True)
class Overlay:
    name: str
    time: FloatArray
    predicted: FloatArray
    measured: FloatArray
    skill: Skill


def write_overlays(result: Result, overlays: Sequence[Overlay], path: Path) -> None:
    """Each gauge's whole record, beside a close-up of its highest measured waves."""
    length = Units.of(result).z
    with drawing(1400, 120 + 190 * len(overlays)) as figure:
        panels = figure.subplots(len(overlays), 2, squeeze=False, sharey="row", width_ratios=[5, 2])
        for (whole, close_up), each in zip(panels, overlays, strict=True):
            reach = min(CLOSE_UP_PERIODS * result.facts.get("period", np.inf), float(np.ptp(each.time)) / 4) / 2
            middle = np.clip(each.time[np.argmax(each.measured)], each.time[0] + reach, each.time[-1] - reach)
            for axes, rows, width in ((whole, slice(None), 0.9), (close_up, abs(each.time - middle) <= reach, 1.8)):
                axes.plot(each.time[rows], each.measured[rows] / length.size, color=INK, lw=width, label="measured")
                predicted = each.predicted[rows] / length.size
                axes.plot(each.time[rows], predicted, color=SURFACE, lw=1.3 * width, alpha=0.8, label="predicted")
                axes.margins(x=0)
            whole.axvspan(middle - reach, middle + reach, color=INK, alpha=0.08, linewidth=0)
            whole.set_ylabel(f"η ({length.name})")
            whole.set_title(f"{brief(each.name)}: {_figures(each.skill)}", loc="left", fontsize=12)
        for axes in panels[-1]:
            axes.set_xlabel("time (s)")
        figure.legend(*panels[0, 1].get_legend_handles_labels(), loc="outside upper right", ncols=2)
        figure.suptitle(brief(result.name), x=0.05, ha="left")
        save(figure, path)


def _figures(skill: Skill) -> str:
    if skill.correlation is None:
        return "one record is flat"
    return (
        f"correlation {skill.correlation:.3f}, NRMSE {skill.nrmse:.2f}, "
        f"height ratio {skill.height_ratio:.2f}, lag {skill.lag:+z.3f} s"
    )
