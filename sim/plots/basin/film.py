"""The film of a basin: its surface from above, beside its gauges' records or its map of steady height."""

import contourpy
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import LineCollection
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from sim.plots.basin.panels import clipped_ends, draw_heights, draw_surface, nearest_water
from sim.plots.basin.plan import Plan, aspect_of
from sim.plots.basin.rays import main_rays
from sim.plots.basin.subject import has_one_period, is_steady
from sim.plots.film.stage import COLOUR_BAR_MARGIN, LEFT_MARGIN, RIGHT_MARGIN, Stage
from sim.plots.film.timeline import is_steady_cycle
from sim.plots.history import History
from sim.plots.labels import Sprite
from sim.plots.patch import is_undersampled, max_time_step
from sim.plots.style import outlined
from sim.plots.views.records import add_stacked_records

MAX_IMAGE_POINTS = 700  # along each side; about the panel's size in pixels
STACKED_ASPECT = 3.2  # A basin that is wider than this, for its height, has its second panel underneath.
MIN_SECOND_WIDTH = 3.2  # inches
HEIGHT_BAR_MARGIN = 1.2  # inches
MAP_GAP = 2.05  # inches between two maps, for a colour bar and the second map's ticks
PANEL_GAP = 2.45  # inches between a map and the records, for a colour bar and the gauges' names
MIN_BAR_LENGTH = 1.3  # inches
BAR_TICK_SPACING = 0.4  # inches
MAX_RAYS = 20
MIN_RAYS = 4
RAY_SPACING = 0.14  # inches; closer rays would hide the waves
RAY_COLOUR = "#F0C442"
PARTICLE_COLOUR = "#2FD6A5"
PARTICLE_EXCURSION = 0.25  # of a wavelength; the particles' motion is magnified up to this
TRAIL_POINTS = 24  # over one period
_ROUND_FACTORS = np.outer(10.0 ** np.arange(7), [1, 2, 5]).ravel()


def basin_view(stage: Stage) -> None:
    result = stage.result
    if is_undersampled(result):
        stage.warnings.append("time.step is too coarse for this view, so crests may seem to run backwards. Lower it.")
    shows_heights = is_steady(result) and stage.layers.envelope
    shows_records = not shows_heights and stage.layers.traces and result.has.gauges
    axes, second = _panels(stage, shows_heights, shows_records)

    plan = Plan(axes, result, stage.colours, stage.label)
    _add_surface(stage, plan)
    if stage.layers.front and result.has.front_times and not stage.options.loop:
        _add_front(stage, plan)
    plan.draw_boundaries()
    if stage.layers.gauges:
        plan.draw_gauges()
    plan.draw_contours(labelled=False)
    if stage.layers.rays:
        _draw_rays(plan)
    stage.add(_Overlay(axes, [*plan.artists, *axes.spines.values()]))
    stage.keys = plan.keys | stage.keys
    if stage.layers.particles and result.has.particles:
        _add_particles(stage, plan)
    if second and shows_heights:
        _draw_height_map(stage, second, is_beside=second.bbox.x0 > axes.bbox.x1)
    elif second:
        add_stacked_records(stage, second)
        # The note on the records' scale is at the right end of this line.
        second.set_xlabel(second.get_xlabel(), loc="left")


def _panels(stage: Stage, shows_heights: bool, shows_records: bool) -> tuple[Axes, Axes | None]:
    """The axes of the surface, as large as fits, and those of the second panel if there is one."""
    figure = stage.figure
    aspect = aspect_of(stage.result)
    if not (shows_heights or shows_records):
        return figure.add_subplot(stage.grid([1], right=COLOUR_BAR_MARGIN)[0]), None
    width, height = figure.get_size_inches()
    if aspect > STACKED_ASPECT * min(1, width / height / 1.5) ** 2:
        grid = stage.grid([1, 1 if shows_heights else 0.6], right=COLOUR_BAR_MARGIN)
    else:
        right, gap = (HEIGHT_BAR_MARGIN, MAP_GAP) if shows_heights else (RIGHT_MARGIN, PANEL_GAP)
        room = width - LEFT_MARGIN - right - gap
        full_height = stage.grid([1])[0].get_position(figure).height * height
        surface_width = min(aspect * full_height, room - MIN_SECOND_WIDTH)
        second_width = min(room - surface_width, surface_width) if shows_heights else room - surface_width
        grid = stage.grid([1], [surface_width, second_width], right=right, column_gap=gap)
    return figure.add_subplot(grid[0]), figure.add_subplot(grid[1])


def _add_surface(stage: Stage, plan: Plan) -> None:
    result = stage.result
    unit = stage.units.z
    shape = result.dataset("eta").shape[1:]
    strides = tuple(slice(None, None, 1 + points // MAX_IMAGE_POINTS) for points in shape)
    eta = History.read(result, "eta", stage.span, max_time_step(result, stage.span), *strides)
    water = nearest_water(result, strides)
    image, label = draw_surface(plan, np.nan_to_num(eta.values[0][water]))
    _colour_bar(stage, plan.axes, image, label, "both")
    stage.add(image, update=lambda time: image.set_data(np.nan_to_num(eta.wave_at(time)[water]) / unit.size))


def _add_front(stage: Stage, plan: Plan) -> None:
    """Adds the contour on which the energy front is due at each time."""
    result = stage.result
    x, y = result["x"], result["y"]
    due = np.ma.masked_invalid(result["basin/front_time"])
    # The time jumps across a thin wall, which would draw the front along it.
    if walls := [barrier.shape for barrier in plan.model.basin.barriers if barrier.is_thin]:
        near_walls = shapely.union_all(walls).buffer(0.51 * max(x[1] - x[0], y[1] - y[0]))
        due[shapely.contains_xy(near_walls, x, y[:, None])] = np.ma.masked
    size = plan.unit.size
    contours = contourpy.contour_generator(x / size, y / size, due, line_type="ChunkCombinedNan", corner_mask=False)
    (line,) = plan.axes.plot([], [], color=stage.colours.energy, **outlined(2.5))

    def update(time: float) -> None:
        points = contours.lines(time)[0][0]
        line.set_data(*(([], []) if points is None else np.transpose(points)))

    stage.add(line, label="energy front, at cg", update=update)


def _draw_rays(plan: Plan) -> None:
    count = int(np.clip(min(plan.axes.bbox.size) / plan.axes.figure.dpi / RAY_SPACING, MIN_RAYS, MAX_RAYS))
    rays = [plan.drawn(ray) for ray in main_rays(plan.model, count)]
    lines = LineCollection(rays, colors=RAY_COLOUR, linewidths=1.3, zorder=1.8)
    plan.artists.append(plan.axes.add_collection(lines, autolim=False))
    is_single = has_one_period(plan.result) and plan.model.drive.headings.size == 1
    plan.keys["rays" if is_single else "rays of the main wave"] = Line2D([], [], color=RAY_COLOUR, linewidth=2)


def _add_particles(stage: Stage, plan: Plan) -> None:
    """Adds the particles with their last period as a trail. Their motion is magnified by a round factor."""
    result = stage.result
    rest = result["particles/rest_x"] + 1j * result["particles/rest_y"]
    period = result.facts["period"]
    span = (stage.span[0] - period, stage.span[1])
    x, y = (History.read(result, f"particles/{axis}", span, max_time_step(result, stage.span)) for axis in "xy")
    motion = History(x.time, np.nan_to_num(x.values + 1j * y.values - rest))
    largest = float(np.abs(motion.values).max())
    limit = PARTICLE_EXCURSION * result.facts["wavelength"] / largest if largest else 1.0
    factor = float(_ROUND_FACTORS[limit >= _ROUND_FACTORS].max(initial=1))
    (trails,) = plan.axes.plot([], [], color=PARTICLE_COLOUR, linewidth=1.5)
    (dots,) = plan.axes.plot([], [], "o", color=PARTICLE_COLOUR, markeredgecolor="black", markersize=7)
    lags = np.linspace(0, period, TRAIL_POINTS if stage.layers.trails else 1)
    start = stage.span[0]
    repeats = is_steady_cycle(result, stage.options)

    def update(time: float) -> None:
        times = start + (time - lags - start) % period if repeats else time - lags
        points = (rest + factor * np.array([motion.wave_at(each) for each in times])) / plan.unit.size
        dots.set_data(points[0].real, points[0].imag)
        separated = np.vstack([points, np.full(rest.size, np.nan)]).T.ravel()
        trails.set_data(separated.real, separated.imag)

    stage.add(trails)
    stage.add(dots, label="particles" if factor == 1 else f"particles, motion × {factor:,.0f}", update=update)


def _draw_height_map(stage: Stage, axes: Axes, *, is_beside: bool) -> None:
    plan = Plan(axes, stage.result, stage.colours)
    image, label = draw_heights(plan)
    plan.draw_boundaries()
    if stage.layers.gauges:
        plan.draw_gauges(named=False)
    plan.draw_contours()
    plan.show_labels()
    if is_beside:
        axes.set_ylabel("")
    _colour_bar(stage, axes, image, label, clipped_ends(image))
    # These entries come last, as a legend that is too wide loses its first ones.
    stage.keys |= plan.keys


def _colour_bar(stage: Stage, axes: Axes, image: AxesImage, label: str, extend: str) -> None:
    bar = stage.colour_bar(axes, image, label, extend, MIN_BAR_LENGTH)
    bar.locator_params("y", nbins=min(int(bar.bbox.height / stage.figure.dpi / BAR_TICK_SPACING), 6))


class _Overlay(Artist):
    """Artists that stand still over a moving image. In a film they are rendered once, and pasted on each frame."""

    def __init__(self, axes: Axes, artists: list[Artist]) -> None:
        super().__init__()
        self._artists = sorted(artists, key=Artist.get_zorder)
        self._sprite: Sprite | None = None
        for artist in artists:
            artist.set_visible(False)
        axes.add_artist(self)

    def draw(self, renderer: RendererBase) -> None:
        for artist in self._artists if self.get_visible() else ():
            artist.set_visible(True)
            artist.draw(renderer)
            artist.set_visible(False)

    def draw_quickly(self, renderer: RendererAgg) -> None:
        self._sprite = self._sprite or Sprite(self.draw, renderer)
        self._sprite.paste(renderer)
