"""A dispersion curve with its approximations, and the points at which their error reaches a given limit."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sim import theory
from sim.display import display_unit, shown
from sim.plots.style import CREST, ENERGY, INK, SERIES, SURFACE, drawing, save
from sim.theory.curves import Curve

# c approaches its deep-water form more slowly than ω does, so its curve needs a longer range.
MIN_KH_RANGE = {"speed": 5.0, "dispersion": 3.0, "frequency": 3.0}
LINE_STYLES = {"deep": ("--", "s", SERIES[0]), "shallow": (":", "o", SERIES[3]), "next-order": ("-.", "^", SERIES[2])}


def write_dispersion(
    path: Path, curve: Curve, error: float, limits: Mapping[str, float], waves: Sequence[float], system: str
) -> None:
    """``limits`` gives the kh at which each approximation has this relative error. ``waves`` are kh values to mark."""
    marked_kh = [*limits.values(), *waves]
    end = max(MIN_KH_RANGE[curve.name], 1.1 * max(marked_kh, default=0.0))
    kh = np.geomspace(1e-4, end, 1500)
    unit, size = display_unit("rad/m", system)
    x_per_kh = 1 / (curve.depth * size) if curve.name == "frequency" else 1.0
    values_at_limits = [curve.approximate(name, limit) for name, limit in limits.items()]
    top = 1.15 * max(curve.exact(kh).max(), *values_at_limits)
    with drawing(900, 680) as figure:
        axes = figure.subplots()
        if curve.name == "speed":
            axes.plot(kh, curve.exact(kh), color=CREST, linewidth=3, label="crests, c")
            axes.plot(kh, theory.group_speed(kh, 1, gravity=1), color=ENERGY, linewidth=3, label="energy, cg")
            axes.set(title="Phase speed and group speed", xlabel="kh", ylabel="speed / √(gh)")
        else:
            axes.plot(x_per_kh * kh, curve.exact(kh), color=SURFACE, linewidth=3, label="exact, ω² = gk tanh kh")
            axes.set(title="The dispersion relation", xlabel="kh", ylabel=curve.quantity)
        if curve.name == "frequency":
            title = f"The dispersion relation in {shown(curve.depth, 'm', system, 6)} of water"
            axes.set(title=title, xlabel=f"k [{unit}]", ylabel="f [Hz]")
        for name, limit in limits.items():
            dashes, marker, colour = LINE_STYLES[name]
            value = curve.approximate(name, limit)
            position = f"kh = {limit:.3g}"
            if curve.name == "frequency":
                position = f"k = {x_per_kh * limit:.3g} {unit}, where f = {curve.exact(limit):.3g} Hz"
            validity = f"within {100 * error:g}% {'above' if name == 'deep' else 'below'} {position}"
            style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1.8}
            axes.plot(x_per_kh * kh, curve.approximate(name, kh), **style)
            label = f"{curve.names[name]}, {curve.formulas[name]}: {validity}"
            axes.plot(x_per_kh * limit, value, marker=marker, markersize=8, label=label, **style)
            axes.vlines(x_per_kh * limit, 0, max(value, curve.exact(limit)), color=colour, linewidth=0.8)
        if waves:
            axes.plot(x_per_kh * np.array(waves), curve.exact(waves), "D", color=INK, label="the given waves")
        axes.set(xlim=(0, x_per_kh * end), ylim=(0, top))
        axes.grid(alpha=0.25)
        figure.legend(loc="outside lower center", handlelength=3.5)
        save(figure, path)
