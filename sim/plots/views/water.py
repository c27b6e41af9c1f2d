"""Water from the side: its body, its surface, and the particles in it."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from sim.arrays import FloatArray
from sim.display import DisplayUnit, length_unit
from sim.plots.film.stage import Stage
from sim.plots.history import History
from sim.plots.labels import LINE
from sim.plots.patch import is_coarse, longest_step
from sim.plots.style import INK, SMALL, SOLID, SURFACE
from sim.results.result import Result


def deepest(result: Result) -> float:
    return float(result["bed/depth"].max()) if result.has.bed else result.settings.water.depth


def depth_to_show(result: Result, wavelengths: float) -> float:
    """Down to a shaped bed, or else to where the waves are no longer felt or the last particle is."""
    lowest = result["particles/rest_z"].min() if result.has.particles else 0.0
    reach = max(wavelengths * result.facts["wavelength"], -1.15 * lowest)
    return deepest(result) if result.has.shaped_bed or deepest(result) < 1.3 * reach else reach


def round_factor(wanted: float) -> float:
    """A magnification that is easy to read."""
    return max(1.0, float(f"{wanted:.1g}" if wanted < 10 else f"{5 * round(float(f'{wanted:.2g}') / 5):g}"))


def exaggeration(axes: Axes) -> float:
    """How many times longer a vertical metre is drawn than a horizontal one."""
    box = axes.get_position(original=True).transformed(axes.figure.transFigure)
    return float(box.height / np.ptp(axes.get_ylim()) / (box.width / np.ptp(axes.get_xlim())))


def stretches(depths: float, lift: float) -> str:
    """How far the picture is from a true scale, where the waves are drawn ``lift`` times higher still."""
    parts = {"depths": depths, "waves": depths * lift} if lift != 1 else {"heights": depths}
    times = DisplayUnit("", 1.0)
    texts = [f"{name} ×{times.figure(float(f'{by:.2g}'))}" for name, by in parts.items() if abs(by - 1) > 0.05]
    return ", ".join(texts) or "true scale"


def _inch(axes: Axes) -> float:
    """Upwards, in the axes' own units."""
    return float(np.ptp(axes.get_ylim()) * axes.figure.dpi / axes.bbox.height)


def mark_levels(stage: Stage, axes: Axes, amplitude: float, lift: float, depth: float, sunk: float = 0.0) -> None:
    """Ticks that give true heights among waves that are drawn ``lift`` times too high, and true depths below them.

    The others are in metres. What lies under the waves is drawn ``sunk`` lower than it is.
    """
    size = stage.units.x.size
    apart = LINE * _inch(axes) * stage.units.x.size
    height = stage.units.z
    down = length_unit(depth, stage.result.units)
    reach = height.size * _round_near(amplitude / height.size)
    levels = [reach, 0.0, -reach] if lift * reach > apart else [reach, -reach] if 2 * lift * reach > apart else [0.0]
    depths = down.size * np.asarray(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, depth / down.size))
    if sunk:
        depths = np.r_[stage.result["bed/depth"].min(), depths]
    ticks = {lift * level: "+" * (level > 0) + height.text(level) if level else "0" for level in levels}
    among_waves = len(ticks)
    lowest = min(-lift * amplitude - 0.3 * apart, min(ticks) - apart)
    for z in -depths:
        if -depth * (1 + 1e-9) <= z < 0 and z - sunk < lowest:
            ticks[z - sunk] = down.text(z)
            lowest = z - sunk - apart
    axes.set_yticks(np.array(list(ticks)) / size, list(ticks.values()), fontsize=SMALL)
    for label in axes.get_yticklabels()[: among_waves * (lift != 1)]:
        label.set_color(SURFACE)
    # Over the ticks, which with their units leave no room beside them.
    axes.set_ylabel("z", rotation=0, ha="right", va="bottom")
    axes.yaxis.set_label_coords(-0.012, 1.01)


def _round_near(value: float) -> float:
    """A round figure that is not much above it."""
    rounds = 10 ** np.floor(np.log10(value)) * np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
    return float(rounds[rounds <= 1.05 * value][-1])


def band(axes: Axes, colour: str) -> Polygon:
    polygon = Polygon(np.zeros((3, 2)), facecolor=colour, linewidth=0)
    axes.add_artist(polygon)
    return polygon


def fill_to(polygon: Polygon, x: FloatArray, surface: FloatArray, level: float) -> None:
    polygon.set_xy(np.column_stack([np.concatenate([x, x[[-1, 0]]]), np.concatenate([surface, [level, level]])]))


@dataclass(frozen=True)
class Orbits:
    rest: FloatArray
    """Shaped (2, particle)."""
    motion: History
    """From rest, shaped (time, 2, particle)."""
    drifts: bool

    @classmethod
    def stored(cls, stage: Stage) -> "Orbits | None":
        result = stage.result
        period = stage.result.facts["period"]
        drifts = result.settings.particles.method == "advected" or bool(result.settings.water.current)
        if not result.has.particles or is_coarse(result) or (drifts and stage.options.loop):
            return None
        rest = np.array([result[f"particles/rest_{axis}"] for axis in "xz"])
        span = (stage.span[0] - period, stage.span[1])
        step = min(longest_step(result, stage.span), period / 16)
        x, z = (History.read(result, f"particles/{axis}", span, step) for axis in "xz")
        return cls(rest, History(x.time, np.stack([x.values, z.values], axis=1) - rest), drifts)


def add_particles(
    stage: Stage,
    axes: Axes,
    orbits: Orbits,
    lift: float,
    *,
    afloat: History | None = None,
    x: FloatArray | None = None,
    size: float = 6,
) -> None:
    """Orbits are magnified ``lift`` times in z, and in x so that they keep their true shape on the screen.

    Particles at the surface ride on ``afloat``, if that is drawn to another scale.
    """
    result = stage.result
    unit = stage.units.x.size
    scale = lift * np.array([[exaggeration(axes)], [1.0]])
    # A current carries the particles along at its own, true speed.
    carried = np.array([[result.settings.water.current], [0.0]]) * (orbits.motion.time - result.time[0])[:, None, None]
    paths = History(orbits.motion.time, (orbits.rest + carried + scale * (orbits.motion.values - carried)) / unit)
    riding = (orbits.rest[1] == 0) & (afloat is not None)
    length = result.facts["period"] * (3 if orbits.drifts else 1)
    (trails,) = axes.plot([], [], color=SOLID, linewidth=size / 4.5)
    (dots,) = axes.plot([], [], "o", color=INK, markersize=size, markeredgewidth=0)
    gap = np.full((1, 2, np.count_nonzero(~riding)), np.nan)

    def update(time: float) -> None:
        now = paths.wave_at(time)
        first, last = np.searchsorted(paths.time, [time - length, time])
        trail = np.concatenate([paths.values[first:last, :, ~riding], now[None, :, ~riding], gap])
        trails.set_data(*trail.transpose(1, 2, 0).reshape(2, -1))
        if afloat is not None and x is not None:
            now[1, riding] = np.interp(now[0, riding], x, afloat.wave_at(time))
        dots.set_data(*now)

    stage.add(*[trails] * stage.layers.trails, update=update)
    stage.add(dots, label="particles")
