"""The surface seen from above."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sim.arrays import ComplexArray
from sim.models.open_water.pattern import travel_direction
from sim.plots.film.stage import COLOUR_BAR_MARGIN, Stage
from sim.plots.history import History
from sim.plots.labels import LINE_HEIGHT, Label
from sim.plots.panels.from_above import draw_from_above
from sim.plots.patch import is_undersampled, max_time_step
from sim.plots.style import outlined, short_name
from sim.plots.subject import waves_of
from sim.scenario.waves import Hump, Packet

MAX_IMAGE_POINTS = 500  # along each side; about the panel's height in pixels
MAX_GAUGE_LABELS = 8
GAUGE_LABEL_LINES = (-1.0, 1.0)  # a name stands under its gauge, or above it if another name is in the way
STEM_LENGTH = 0.22  # of the panel's height; keeps a marker's label clear of the packet


def above_view(stage: Stage) -> None:
    result = stage.result
    waves = waves_of(result)
    if is_undersampled(result):
        stage.warnings.append("time.step is too coarse for this view, so crests may seem to run backwards. Lower it.")
    strides = [slice(None, None, 1 + points // MAX_IMAGE_POINTS) for points in result.dataset("eta").shape[1:]]
    eta = History.read(result, "eta", stage.span, max_time_step(result, stage.span), *strides)
    axes = stage.figure.add_subplot(stage.grid([1], right=COLOUR_BAR_MARGIN)[0])
    # A low quantile sets the colour range, because ring waves are far lower than the hump that they came from.
    frame_maxima = np.abs(eta.values).max(axis=(1, 2))
    image = draw_from_above(axes, result, eta.values[0], float(np.quantile(frame_maxima, 0.3)))
    axes.apply_aspect()
    stage.colour_bar(axes, image, f"η ({stage.units.z.name})", "both" if isinstance(waves, Hump) else "neither")
    stage.add(image, update=lambda time: image.set_data(eta.wave_at(time) / stage.units.z.size))

    shows_gauges = stage.layers.gauges and result.has.gauges
    if shows_gauges:
        gauge_x = result["gauges/x"] / stage.units.x.size
        gauge_y = result["gauges/y"] / stage.units.x.size
        (marks,) = axes.plot(gauge_x, gauge_y, "^", color="white", markeredgecolor="black", markersize=9)
        stage.add(marks, label="gauges")
    if isinstance(waves, Hump) and stage.layers.front:
        _add_ring(stage, axes, waves)
    elif isinstance(waves, Packet):
        _add_packet_markers(stage, axes, waves)
    # These labels come last, so that they give way to the markers' labels.
    if shows_gauges:
        placed: list[Label] = []
        for name, x, y in zip(result["gauges/name"][:MAX_GAUGE_LABELS], gauge_x, gauge_y, strict=False):
            label = stage.label(axes, short_name(name, 16))
            for lines_up in GAUGE_LABEL_LINES:
                label.place(x, y, up=lines_up * LINE_HEIGHT)
                if not any(label.box and other.box and label.box.overlaps(other.box) for other in placed):
                    break
            placed.append(label)


def _add_ring(stage: Stage, axes: Axes, hump: Hump) -> None:
    """Adds a circle that expands at cg, or at the minimum cg of capillary–gravity waves."""
    facts = stage.result.facts
    minimum_speed = facts.get("least_group_speed")
    speed = minimum_speed or facts["group_speed"]
    label = "calm, inside the minimum cg" if minimum_speed else "energy, at cg"
    (ring,) = axes.plot([], [], color=stage.colours.energy, **outlined(2))
    unit_circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    _add_marker(stage, ring, label, lambda time: complex(hump.x, hump.y) + unit_circle * speed * time, 0.0)


def _add_packet_markers(stage: Stage, axes: Axes, packet: Packet) -> None:
    """Marks the packet's centre and one crest. When that crest fades at the front, a crest at the back is marked."""
    facts = stage.result.facts
    origin = complex(packet.x, packet.y)
    direction = np.array([travel_direction(packet.direction)])
    cg = facts["group_speed"]
    relative_speed = facts["phase_speed"] - cg
    # This is a whole number of wavelengths, so that the marker jumps from one crest to another.
    half_length = facts["wavelength"] * max(1, round(0.6 * packet.length / facts["wavelength"]))

    def centre_at(time: float) -> ComplexArray:
        return np.asarray(origin + direction * cg * time)

    def crest_at(time: float) -> ComplexArray:
        distance = cg * time + (relative_speed * time + half_length) % (2 * half_length) - half_length
        return np.asarray(origin + direction * distance)

    # The crest's dot is the smaller, so that both are seen while it passes the centre of the group.
    def dot(colour: str, size: float) -> Line2D:
        return axes.plot([], [], "o", color=colour, markersize=size, markeredgecolor="white")[0]

    if stage.layers.front:
        _add_marker(stage, dot(stage.colours.energy, 19), "the group, at cg", centre_at, STEM_LENGTH)
    if stage.layers.crest:
        _add_marker(stage, dot(stage.colours.crest, 11), "one crest, at c", crest_at, -STEM_LENGTH)


def _add_marker(
    stage: Stage, line: Line2D, text: str, points_at: Callable[[float], ComplexArray], stem_fraction: float
) -> None:
    """Moves a line to the points x + iy, in metres, that ``points_at`` gives for each time.

    The label is at the end of a vertical stem, whose signed length is a fraction of the panel's height.
    """
    axes = line.axes
    assert isinstance(axes, Axes)
    label = stage.label(axes, text, str(line.get_color()))
    side = -1 if stem_fraction < 0 else 1
    stem_length = stem_fraction * float(np.ptp(axes.get_ylim()))
    (stem,) = axes.plot([], [], color=line.get_color(), linewidth=2)

    def update(time: float) -> None:
        points = points_at(time) / stage.units.x.size
        line.set_data(points.real, points.imag)
        top = points[np.argmax(points.imag)]
        stem.set_data([top.real, top.real], [top.imag, top.imag + stem_length])
        label.place(top.real, top.imag + stem_length, up=0.6 * side * LINE_HEIGHT)

    stage.add(line, stem, label=text, update=update)
