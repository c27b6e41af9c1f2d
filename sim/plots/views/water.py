"""The parts that the side views share: the vertical scale, the body of water, and the particles in it."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from sim.arrays import FloatArray
from sim.display import DisplayUnit, length_unit
from sim.plots.film.stage import Stage
from sim.plots.history import History
from sim.plots.labels import LINE_HEIGHT
from sim.plots.patch import is_undersampled, max_time_step
from sim.plots.style import SMALL_FONT
from sim.results.result import Result

SAMPLES_PER_ORBIT = 16  # enough for a trail to look round
DRIFT_TRAIL_PERIODS = 3  # the length of a drifting particle's trail; a closed orbit needs only one period
TRUE_SCALE_TOLERANCE = 0.05  # a scale factor this close to 1 is not mentioned


def max_depth(result: Result) -> float:
    return float(result["bed/depth"].max()) if result.has.bed else result.settings.water.depth


def depth_to_show(result: Result, wavelengths: float) -> float:
    """The depth of the picture in metres: a number of wavelengths, or enough to include every particle.

    The picture extends to the bed if the bed is shaped, or is not much deeper than that.
    """
    lowest_particle = result["particles/rest_z"].min() if result.has.particles else 0.0
    depth = max(wavelengths * result.facts["wavelength"], -1.15 * lowest_particle)
    if result.has.shaped_bed or max_depth(result) < 1.3 * depth:
        return max_depth(result)
    return depth


def round_magnification(target: float) -> float:
    """A round factor near the target and at least 1: one significant digit below 10, and a multiple of 5 above."""
    if target < 10:
        return max(1.0, float(f"{target:.1g}"))
    multiple_of_five = 5 * round(float(f"{target:.2g}") / 5)
    return float(multiple_of_five)


def vertical_exaggeration(axes: Axes) -> float:
    """The drawn length of a vertical metre / the drawn length of a horizontal metre."""
    box = axes.get_position(original=True).transformed(axes.figure.transFigure)
    return float(box.height / np.ptp(axes.get_ylim()) / (box.width / np.ptp(axes.get_xlim())))


def scale_note(exaggeration: float, magnification: float) -> str:
    """States the vertical exaggeration of the depths, and of the waves, which are also magnified."""
    if magnification == 1:
        factors = {"heights": exaggeration}
    else:
        factors = {"depths": exaggeration, "waves": exaggeration * magnification}
    parts = []
    for name, factor in factors.items():
        if abs(factor - 1) > TRUE_SCALE_TOLERANCE:
            rounded = float(f"{factor:.2g}")
            parts.append(f"{name} ×{DisplayUnit('', 1.0).figure(rounded)}")
    return ", ".join(parts) or "true scale"


def mark_levels(
    stage: Stage, axes: Axes, amplitude: float, magnification: float, depth: float, bed_offset: float = 0.0
) -> None:
    """Sets ticks that give true elevations among the magnified waves, and true depths below them.

    Lengths are in metres. Everything under the waves is drawn ``bed_offset`` below its true level.
    """
    axis_unit = stage.units.x.size
    height_unit = stage.units.z
    depth_unit = length_unit(depth, stage.result.units)
    axis_units_per_inch = float(np.ptp(axes.get_ylim()) * axes.figure.dpi / axes.bbox.height)
    min_spacing = LINE_HEIGHT * axis_units_per_inch * axis_unit

    # The keys are drawn levels, and the values are the ticks' labels.
    ticks: dict[float, str] = {}
    crest = height_unit.size * round_near(amplitude / height_unit.size)
    drawn_crest = magnification * crest
    shows_crest = 2 * drawn_crest > min_spacing
    if shows_crest:
        ticks[drawn_crest] = f"+{height_unit.text(crest)}"
    if drawn_crest > min_spacing or not shows_crest:
        ticks[0.0] = "0"
    if shows_crest:
        ticks[-drawn_crest] = height_unit.text(-crest)
    elevation_tick_count = len(ticks)

    round_depths = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, depth / depth_unit.size)
    depths = depth_unit.size * np.asarray(round_depths)
    if bed_offset:
        depths = np.r_[stage.result["bed/depth"].min(), depths]
    highest_free = min(-magnification * amplitude - 0.3 * min_spacing, min(ticks) - min_spacing)
    for z in -depths:
        if -depth * (1 + 1e-9) <= z < 0 and z - bed_offset < highest_free:
            ticks[z - bed_offset] = depth_unit.text(z)
            highest_free = z - bed_offset - min_spacing

    # A single depth tick does not show that the scale changes, so under the trough's tick it would be misread.
    if shows_crest and magnification != 1 and len(ticks) - elevation_tick_count == 1:
        del ticks[-drawn_crest]
        elevation_tick_count -= 1

    axes.set_yticks(np.array(list(ticks)) / axis_unit, list(ticks.values()), fontsize=SMALL_FONT)
    if magnification != 1:
        for label in axes.get_yticklabels()[:elevation_tick_count]:
            label.set_color(stage.colours.surface)
    # The label goes above the ticks, because their units leave no space beside them.
    axes.set_ylabel("z", rotation=0, ha="right", va="bottom")
    axes.yaxis.set_label_coords(-0.012, 1.01)


def round_near(value: float) -> float:
    """The largest round number that is at most 5% above the value."""
    candidates = 10 ** np.floor(np.log10(value)) * np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
    return float(candidates[candidates <= 1.05 * value][-1])


def empty_polygon(axes: Axes, colour: str) -> Polygon:
    """A filled polygon for an update to shape."""
    polygon = Polygon(np.zeros((3, 2)), facecolor=colour, linewidth=0)
    axes.add_artist(polygon)
    return polygon


def fill_to(polygon: Polygon, x: FloatArray, surface: FloatArray, level: float) -> None:
    """Shapes a polygon to fill the area between a surface and a horizontal level."""
    polygon.set_xy(np.column_stack([np.concatenate([x, x[[-1, 0]]]), np.concatenate([surface, [level, level]])]))


@dataclass(frozen=True)
class Orbits:
    rest: FloatArray
    """The rest positions x and z in metres, shaped (2, particle)."""
    displacement: History
    """From the rest positions, shaped (time, 2, particle)."""
    drifts: bool

    @classmethod
    def stored(cls, stage: Stage) -> "Orbits | None":
        """The result's particles, or None if it has none that this film can show."""
        result = stage.result
        period = result.facts["period"]
        drifts = result.settings.particles.method == "advected" or bool(result.settings.water.current)
        if not result.has.particles or is_undersampled(result) or (drifts and stage.options.loop):
            return None
        rest = np.array([result["particles/rest_x"], result["particles/rest_z"]])
        # The span starts a period early, so that the first frame has whole trails.
        span = (stage.span[0] - period, stage.span[1])
        step = min(max_time_step(result, stage.span), period / SAMPLES_PER_ORBIT)
        x = History.read(result, "particles/x", span, step)
        z = History.read(result, "particles/z", span, step)
        return cls(rest, History(x.time, np.stack([x.values, z.values], axis=1) - rest), drifts)


def add_particles(
    stage: Stage,
    axes: Axes,
    orbits: Orbits,
    magnification: float,
    *,
    surface: History | None = None,
    x: FloatArray | None = None,
    marker_size: float = 6,
) -> None:
    """Draws particles and their trails. Orbits are magnified in z, and also in x so that they keep their true shape.

    If a ``surface`` at the points ``x`` is given, surface particles stay on it, although it has another magnification.
    """
    result = stage.result
    times = orbits.displacement.time
    scale = magnification * np.array([[vertical_exaggeration(axes)], [1.0]])
    # The displacement by a current is not magnified.
    by_current = np.array([[result.settings.water.current], [0.0]]) * (times - result.time[0])[:, None, None]
    positions = orbits.rest + by_current + scale * (orbits.displacement.values - by_current)
    paths = History(times, positions / stage.units.x.size)
    on_surface = (orbits.rest[1] == 0) & (surface is not None)
    trail_duration = result.facts["period"] * (DRIFT_TRAIL_PERIODS if orbits.drifts else 1)
    (trails,) = axes.plot([], [], color=stage.colours.solid, linewidth=marker_size / 4.5)
    (dots,) = axes.plot([], [], "o", color=stage.colours.ink, markersize=marker_size, markeredgewidth=0)
    # All trails form one line, with NaN between them.
    separator = np.full((1, 2, np.count_nonzero(~on_surface)), np.nan)

    def update(time: float) -> None:
        now = paths.wave_at(time)
        first, last = np.searchsorted(paths.time, [time - trail_duration, time])
        trail = np.concatenate([paths.values[first:last, :, ~on_surface], now[None, :, ~on_surface], separator])
        trails.set_data(*trail.transpose(1, 2, 0).reshape(2, -1))
        if surface is not None and x is not None:
            now[1, on_surface] = np.interp(now[0, on_surface], x, surface.wave_at(time))
        dots.set_data(*now)

    if stage.layers.trails:
        stage.add(trails)
    stage.add(dots, label="particles", update=update)
