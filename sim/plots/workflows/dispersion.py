"""A dispersion curve with its approximations, and the points at which they reach an error."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sim import theory
from sim.display import display_unit
from sim.plots.style import CREST, ENERGY, INK, SERIES, SURFACE, drawing, save
from sim.theory.curves import Curve

# The least span of kh: c needs longer than ω to settle on its deep-water form.
SPANS = {"speed": 5.0, "dispersion": 3.0, "frequency": 3.0}
LOOKS = {"deep": ("--", "s", SERIES[0]), "shallow": (":", "o", SERIES[3]), "next-order": ("-.", "^", SERIES[2])}


def write_dispersion(
    path: Path, curve: Curve, error: float, limits: Mapping[str, float], waves: Sequence[float], system: str
) -> None:
    """``limits`` are the curve's for this error, and ``waves`` are values of kh to mark on it."""
    end = max(SPANS[curve.name], *(1.1 * each for each in (*limits.values(), *waves)))
    kh = np.geomspace(1e-4, end, 1500)
    unit, size = display_unit("rad/m", system)
    scale = 1 / (curve.depth * size) if curve.name == "frequency" else 1.0
    top = 1.15 * max(curve.exact(kh).max(), *(curve.approximate(name, at) for name, at in limits.items()))
    with drawing(900, 680) as figure:
        axes = figure.subplots()
        if curve.name == "speed":
            axes.plot(kh, curve.exact(kh), color=CREST, linewidth=3, label="crests, c")
            axes.plot(kh, theory.group_speed(kh, 1, gravity=1), color=ENERGY, linewidth=3, label="energy, cg")
            axes.set(title="The speeds of crests and of energy", xlabel="kh", ylabel="speed / √(gh)")
        else:
            axes.plot(scale * kh, curve.exact(kh), color=SURFACE, linewidth=3, label="exact, ω² = gk tanh kh")
            axes.set(title="The dispersion relation", xlabel="kh", ylabel=curve.quantity)
        if curve.name == "frequency":
            length, foot = display_unit("m", system)
            title = f"The dispersion relation in {curve.depth / foot:.6g} {length} of water"
            axes.set(title=title, xlabel=f"k [{unit}]", ylabel="f [Hz]")
        for name, at in limits.items():
            (dashes, marker, colour) = LOOKS[name]
            value = curve.approximate(name, at)
            place = f"kh = {at:.3g}"
            if curve.name == "frequency":
                place = f"k = {scale * at:.3g} {unit}, where f = {curve.exact(at):.3g} Hz"
            holds = f"within {100 * error:g}% {'above' if name == 'deep' else 'below'} {place}"
            look: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1.8}
            axes.plot(scale * kh, curve.approximate(name, kh), **look)
            label = f"{name}, {curve.formulas[name]}: {holds}"
            axes.plot(scale * at, value, marker=marker, markersize=8, label=label, **look)
            axes.vlines(scale * at, 0, max(value, curve.exact(at)), color=colour, linewidth=0.8)
        if waves:
            axes.plot(scale * np.array(waves), curve.exact(waves), "D", color=INK, label="the waves asked for")
        axes.set(xlim=(0, scale * end), ylim=(0, top))
        axes.grid(alpha=0.25)
        figure.legend(loc="outside lower center", handlelength=3.5)
        save(figure, path)
