"""The curves of ``calc``: where each approximation of the dispersion relation reaches an error."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from sim import display
from sim.cli.calc_waves import Case, Worked, gravity_of
from sim.cli.console import print_table
from sim.errors import InputError
from sim.parsing import units

if TYPE_CHECKING:
    from sim.theory.curves import Curve

# A smaller error is lost in the rounding of the approximations' ratios.
MIN_ERROR = 1e-8


@dataclass(frozen=True)
class Limits:
    curve: "Curve"
    error: float
    kh: dict[str, float]
    """By approximation."""

    @property
    def figures(self) -> dict[str, dict[str, float]]:
        """Of each approximation, in SI."""
        figures = {name: {"kh": kh} for name, kh in self.kh.items()}
        if self.curve.name == "frequency":
            for at in figures.values():
                at |= {"wavenumber": at["kh"] / self.curve.depth, "frequency": float(self.curve.exact(at["kh"]))}
        return figures


def curve_named(typed: str) -> str:
    from sim.theory.curves import CURVES

    if typed.lower() not in CURVES:
        raise InputError(f"--curve is {typed!r}. Use speed, dispersion or frequency.")
    return typed.lower()


def find_limits(name: str, error: str | None, cases: list[Case]) -> Limits:
    share = 0.01 if error is None else units.RATIO.option("--error", error)
    if not MIN_ERROR <= share < 1:
        raise InputError(f"--error is {error}. Give a share from {MIN_ERROR:g} to below 1, as in 10% or 0.1.")
    curve = _curve_of(name, cases)
    return Limits(curve, share, curve.limits(share))


def _curve_of(name: str, cases: list[Case]) -> "Curve":
    from sim.theory.curves import Curve

    if name != "frequency":
        return Curve(name)
    (depth, gravity), *others = {(case.values.get("depth", math.inf), gravity_of(case.values)) for case in cases}
    if others or math.isinf(depth):
        raise InputError("The curve of f against k is for one body of water. Give one finite --depth, and one gravity.")
    return Curve(name, depth, gravity)


def print_limits(limits: Limits, system: str) -> None:
    curve = limits.curve
    columns = {"kh": ("kh", "")}
    if curve.name == "frequency":
        columns |= {"wavenumber": ("k", "rad/m"), "frequency": ("Exact f", "Hz")}
    rows = (
        [
            name,
            curve.formulas[name],
            "above" if name == "deep" else "below",
            *(display.shown(at[key], unit, system, 6) for key, (_, unit) in columns.items()),
        ]
        for name, at in limits.figures.items()
    )
    header = ["Approximation", curve.quantity, "Holds", *(label for label, _ in columns.values())]
    print_table(f"Where the error in {curve.quantity} reaches {100 * limits.error:g}%", header, rows)


def draw_curve(path: Path, limits: Limits, waves: list[Worked], system: str) -> None:
    from sim.plots.workflows.dispersion import write_dispersion

    # A wave in deep water has no kh, and one on a current is not on a curve for still water.
    still = (wave for wave in waves if not wave.case.values.get("current"))
    marks = {line.value for wave in still for line in wave.lines if line.name == "relative_depth"}
    write_dispersion(path, limits.curve, limits.error, limits.kh, sorted(marks), system)
    typer.echo(f"Wrote {path}", err=True)
