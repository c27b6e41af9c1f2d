"""The surface from above."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sim.arrays import ComplexArray
from sim.models.open_water.pattern import towards
from sim.plots.film.stage import Stage
from sim.plots.history import History
from sim.plots.labels import LINE
from sim.plots.panels.from_above import draw_from_above
from sim.plots.patch import is_coarse, longest_step
from sim.plots.style import CREST, ENERGY, brief, outlined
from sim.plots.subject import waves_of
from sim.scenario.waves import Hump, Packet

MAX_SIDE = 500
MAX_NAMES = 8
# As a share of the picture's height.
STEM = 0.22


def above_view(stage: Stage) -> None:
    result = stage.result
    size = stage.units.x.size
    waves = waves_of(stage.result)
    if is_coarse(result):
        stage.warnings.append("time.step is too coarse for this view, so crests may seem to run backwards. Lower it.")
    thin = (slice(None, None, 1 + points // MAX_SIDE) for points in result.dataset("eta").shape[1:])
    eta = History.read(result, "eta", stage.span, longest_step(result, stage.span), *thin)
    heights = np.abs(eta.values).max(axis=(1, 2))
    axes = stage.figure.add_subplot(stage.grid([1], right=1.5)[0])
    # Rings are far lower than the mound that they came from.
    image = draw_from_above(axes, result, eta.values[0], float(np.quantile(heights, 0.3)))
    axes.apply_aspect()
    stage.colour_bar(axes, image, f"η ({stage.units.z.name})", "both" if isinstance(waves, Hump) else "neither")
    stage.add(image, update=lambda time: image.set_data(eta.wave_at(time) / stage.units.z.size))
    if stage.layers.gauges and result.has.gauges:
        places = [result[f"gauges/{axis}"] / size for axis in "xy"]
        stage.add(*axes.plot(*places, "^", color="white", markeredgecolor="black", markersize=9), label="gauges")
    if isinstance(waves, Hump) and stage.layers.front:
        ring = axes.plot([], [], color=ENERGY, **outlined(2))[0]
        around = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
        least = result.facts.get("least_group_speed")
        label = "calm, inside the least cg" if least else "energy, at cg"
        _move(stage, waves, ring, label, lambda time: around * (least or result.facts["group_speed"]) * time)
    elif isinstance(waves, Packet):
        _add_packet_markers(stage, axes, waves)
    if stage.layers.gauges and result.has.gauges:
        for name, x, y in zip(result["gauges/name"][:MAX_NAMES], *places, strict=False):
            stage.label(axes, brief(name, 16)).place(x, y, up=-LINE)


def _add_packet_markers(stage: Stage, axes: Axes, waves: Packet) -> None:
    """When the followed crest has faded at the front, one at the back takes over."""
    facts = stage.result.facts
    heading = np.array([towards(waves.direction)])
    energy = facts["group_speed"]
    gain = facts["phase_speed"] - facts["group_speed"]
    reach = facts["wavelength"] * max(1, round(0.6 * waves.length / facts["wavelength"]))
    marks = [
        (stage.layers.front, ENERGY, "the group, at cg", lambda time: heading * energy * time),
        (
            stage.layers.crest,
            CREST,
            "one crest, at c",
            lambda time: heading * (energy * time + (gain * time + reach) % (2 * reach) - reach),
        ),
    ]
    for _, colour, label, path in (mark for mark in marks if mark[0]):
        _move(
            stage, waves, axes.plot([], [], "o", color=colour, markersize=17, markeredgecolor="white")[0], label, path
        )


def _move(stage: Stage, waves: Hump | Packet, line: Line2D, label: str, path: Callable[[float], ComplexArray]) -> None:
    """``path`` gives x + iy from the waves' first centre."""
    assert isinstance(line.axes, Axes)
    centre = complex(waves.x, waves.y)
    name = stage.label(line.axes, label, str(line.get_color()))
    # A name is at the end of a stem, clear of the waves: the group's upwards, and the crest's downwards.
    side = 1 if line.get_color() == ENERGY else -1
    reach = side * STEM * float(np.ptp(line.axes.get_ylim())) * isinstance(waves, Packet)
    (stem,) = line.axes.plot([], [], color=line.get_color(), linewidth=2)

    def update(time: float) -> None:
        places = (centre + path(time)) / stage.units.x.size
        line.set_data(places.real, places.imag)
        top = places[np.argmax(places.imag)]
        x = top.real
        y = top.imag
        stem.set_data([x, x], [y, y + reach])
        name.place(x, y + reach, up=0.6 * side * LINE)

    stage.add(line, stem, label=label, update=update)
