"""The dispersion curves of ``calc``, and the kh at which each approximation reaches a given error."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from sim import display
from sim.cli.calc.waves import WaveCase, WaveSheet, gravity_of
from sim.cli.console import print_table
from sim.errors import InputError
from sim.parsing import units

if TYPE_CHECKING:
    from sim.theory.curves import Curve

DEFAULT_ERROR = 0.01
MIN_ERROR = 1e-8  # A smaller relative error is lost in floating-point rounding.


@dataclass(frozen=True)
class ApproximationLimits:
    curve: "Curve"
    error: float
    kh: dict[str, float]
    """The kh at which each approximation reaches the error, by the approximation's name."""

    @property
    def figures(self) -> dict[str, dict[str, float]]:
        """The limit of each approximation in SI: kh, and for the frequency curve also k and f."""
        figures = {name: {"kh": kh} for name, kh in self.kh.items()}
        if self.curve.name == "frequency":
            for limit in figures.values():
                limit |= {
                    "wavenumber": limit["kh"] / self.curve.depth,
                    "frequency": float(self.curve.exact(limit["kh"])),
                }
        return figures

    @property
    def as_json(self) -> dict[str, dict[str, float]]:
        """The `figures`, in which the two-term approximation is also under its own name."""
        return self.figures | {self.curve.names[name]: limit for name, limit in self.figures.items()}


def read_curve_name(typed: str) -> str:
    from sim.theory.curves import CURVES

    if typed.lower() not in CURVES:
        raise InputError(f"--curve is {typed!r}. Use speed, dispersion or frequency.")
    return typed.lower()


def find_limits(name: str, error: str | None, cases: list[WaveCase]) -> ApproximationLimits:
    fraction = DEFAULT_ERROR if error is None else units.RATIO.option("--error", error)
    if not MIN_ERROR <= fraction < 1:
        raise InputError(f"--error is {error}. Give a fraction from {MIN_ERROR:g} to below 1, as in 10% or 0.1.")
    curve = _curve_of(name, cases)
    return ApproximationLimits(curve, fraction, curve.limits(fraction))


def _curve_of(name: str, cases: list[WaveCase]) -> "Curve":
    from sim.theory.curves import Curve

    if name != "frequency":
        return Curve(name)
    waters = {(case.values.get("depth", math.inf), gravity_of(case.values)) for case in cases}
    depth, gravity = next(iter(waters))
    if len(waters) > 1 or math.isinf(depth):
        raise InputError("The curve of f against k is for one body of water. Give one finite --depth, and one gravity.")
    return Curve(name, depth, gravity)


def print_limits(limits: ApproximationLimits, system: str) -> None:
    curve = limits.curve
    columns = {"kh": ("kh", "")}
    if curve.name == "frequency":
        columns |= {"wavenumber": ("k", "rad/m"), "frequency": ("Exact f", "Hz")}
    rows = []
    for name, limit in limits.figures.items():
        side = "above" if name == "deep" else "below"
        values = [display.shown(limit[key], unit, system, 6) for key, (_, unit) in columns.items()]
        rows.append([curve.names[name], curve.formulas[name], side, *values])
    labels = [label for label, _ in columns.values()]
    header = ["Approximation", curve.quantity, "Valid", *labels]
    print_table(f"Where the error in {curve.quantity} reaches {100 * limits.error:g}%", header, rows)


def draw_curve(path: Path, limits: ApproximationLimits, waves: list[WaveSheet], system: str) -> None:
    from sim.plots.workflows.dispersion import write_dispersion

    # A wave in deep water has no kh, and one on a current is not on a curve for still water.
    still = (wave for wave in waves if not wave.case.values.get("current"))
    marks = {line.value for wave in still for line in wave.lines if line.name == "relative_depth"}
    write_dispersion(path, limits.curve, limits.error, limits.kh, sorted(marks), system)
    typer.echo(f"Wrote {path}", err=True)
