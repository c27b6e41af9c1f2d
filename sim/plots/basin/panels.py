"""The panels of a basin: its surface, its map of wave height, and its layout."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from sim.arrays import FloatArray
from sim.display import length_unit
from sim.plots.basin.plan import Plan
from sim.plots.basin.subject import is_steady, model_of, settings_of
from sim.plots.basin.wording import height_names
from sim.plots.field_image import COLOUR_LEVELS, FieldImage, outer_edges
from sim.plots.style import SURFACE_COLOURS, Units
from sim.plots.subject import round_off, waves_of
from sim.results.result import Result

# The colours span this quantile of the heights, so that a dipper or one antinode does not wash out the rest.
SURFACE_QUANTILE = 0.97
MAX_RANGE_TO_MEDIAN = 3.0  # Where most of the water is far calmer than that, the range shrinks by up to a half.
FOCUS_COLOUR_RANGE = 0.7  # of the crest at a focus; the waves are far lower on their way to it
SEARCHED_SHAPE = (200, 50, 50)  # the most times, rows and columns that are read to choose a time
HEIGHT_QUANTILE = 0.999
MIN_TOP_RATIO = 1.5  # H / H₀ at the top of the colour bar
SHELTERED_COLOURS = ("#1B1A55", "#3B6FB6", "#9CCBE3")
INCIDENT_COLOUR = "#FBF7E8"
AMPLIFIED_COLOURS = ("#F6C667", "#DD6B20", "#7F1710")
TITLE_PAD = 12  # points; clears the top label of a colour bar
BREAKING_HATCH = "xxx"
BREAKING_COLOUR = "#111111"

ImageWithLabel = tuple[AxesImage, str]
Keys = dict[str, Artist]


def nearest_water(result: Result, strides: tuple[slice, ...] = ()) -> tuple[NDArray[np.intp], ...]:
    """Indices that give each grid point the value of the nearest wet one, so that an image reaches every shore."""
    is_dry = ~np.isfinite(result["basin/height"][strides])
    return tuple(distance_transform_edt(is_dry, return_distances=False, return_indices=True))


def surface_row(result: Result) -> int:
    """The stored time that shows the most: a focus, the highest crest of steady waves, or else the last.

    If the source stops, it is the time at which the surface is the most disturbed.
    """
    if is_steady(result):
        heights = np.nan_to_num(result["basin/height"])
        row, column = np.unravel_index(np.argmax(heights), heights.shape)
        return int(np.argmax(result.dataset("eta")[:, row, column]))
    focus_time = getattr(waves_of(result), "focus_time", None)
    if focus_time:
        return int(np.argmin(np.abs(result.time - focus_time)))
    if (settings_of(result).wavemaker.stop or np.inf) >= result.time[-1]:
        return result.time.size - 1
    eta = result.dataset("eta")
    strides = [-(-size // count) for size, count in zip(eta.shape, SEARCHED_SHAPE, strict=True)]
    sampled = eta[tuple(slice(None, None, stride) for stride in strides)]
    return int(strides[0] * np.argmax(np.nansum(np.abs(sampled), axis=(1, 2))))


def draw_surface(plan: Plan, eta: FloatArray) -> tuple[FieldImage, str]:
    """Draws η(y, x), given in metres. The colours are the same at every time."""
    result = plan.result
    unit = Units.of(result).z
    heights = result["basin/height"]
    high = _quantile(heights, SURFACE_QUANTILE)
    highest = float(np.clip(MAX_RANGE_TO_MEDIAN * _quantile(heights, 0.5), high / 2, high)) / 2
    if waves_of(result).type == "focused":
        highest = FOCUS_COLOUR_RANGE * result.facts["height"] / 2
    if not highest > round_off(result):
        highest = result.facts["height"] / 2
    top = highest / unit.size
    return _image(plan, eta / unit.size, SURFACE_COLOURS, Normalize(-top, top)), f"η ({unit.name})"


def draw_heights(plan: Plan) -> tuple[FieldImage, str]:
    """Draws H / H₀ in blue where the water is sheltered and in orange where the waves grow, and hatches breaking."""
    result = plan.result
    ratio = result["basin/height"] / result.facts["height"]
    top = max(np.ceil(10 * _quantile(ratio, HEIGHT_QUANTILE)) / 10, MIN_TOP_RATIO)
    stops = np.r_[np.linspace(0, 1, 4), np.linspace(1, top, 4)[1:]] / top
    names = (*SHELTERED_COLOURS, INCIDENT_COLOUR, *AMPLIFIED_COLOURS)
    if waves_of(result).type == "focused":
        # There is no incident height to be above or below.
        top = np.ceil(10 * _quantile(ratio, 1.0)) / 10 or 1.0
        stops = np.linspace(0, 1, len(names))
    colours = LinearSegmentedColormap.from_list("height", list(zip(stops, names, strict=True)), COLOUR_LEVELS)
    image = _image(plan, ratio[nearest_water(result)], colours, Normalize(0, top))
    breaking = result["basin/breaking"]
    if breaking.any():
        x, y = result["x"] / plan.unit.size, result["y"] / plan.unit.size
        hatching = plan.axes.contourf(x, y, breaking, [0.5, 2], colors="none", hatches=[BREAKING_HATCH], zorder=1.5)
        hatching.set(edgecolor=BREAKING_COLOUR, linewidth=0.8)
        plan.artists.append(hatching)
        plan.keys["waves break"] = Patch(facecolor=INCIDENT_COLOUR, edgecolor=BREAKING_COLOUR, hatch=BREAKING_HATCH)
    return image, height_names(result).ratio


def surface_panel(axes: Axes, result: Result, row: int, keys: Keys | None = None) -> ImageWithLabel:
    plan = Plan(axes, result)
    drawn = draw_surface(plan, result.dataset("eta")[row][nearest_water(result)])
    plan.draw_boundaries()
    plan.draw_gauges()
    plan.draw_contours(labelled=False)
    _finish(plan, f"Surface at t = {Units.of(result).time.text(result.time[row])}", keys)
    return drawn


def height_panel(axes: Axes, result: Result, keys: Keys | None = None) -> ImageWithLabel:
    plan = Plan(axes, result)
    drawn = draw_heights(plan)
    plan.draw_boundaries()
    plan.draw_gauges(named=False)
    plan.draw_contours()
    _finish(plan, height_names(result).title, keys)
    return drawn


def layout_panel(axes: Axes, result: Result, keys: Keys | None = None) -> ImageWithLabel | None:
    """Draws the depth, with what stands in the water. A level bed needs no colour bar."""
    plan = Plan(axes, result)
    axes.set_facecolor(plan.colours.water)
    drawn = None
    if not model_of(result).basin.is_level:
        depth = plan.bed[2]
        deepest = model_of(result).basin.depth_range[1]
        unit = length_unit(deepest, result.units)
        drawn = _image(plan, depth / unit.size, "GnBu", Normalize(0, deepest / unit.size)), f"depth ({unit.name})"
    plan.draw_boundaries()
    plan.draw_gauges()
    plan.draw_contours()
    _finish(plan, "Layout", keys)
    return drawn


def _finish(plan: Plan, title: str, keys: Keys | None) -> None:
    """The legend's entries are added to ``keys``. Without it, the axes get a legend of their own for the hatching."""
    plan.show_labels()
    plan.axes.set_title(title, pad=TITLE_PAD)
    if keys is not None:
        keys |= plan.keys
    elif "waves break" in plan.keys:
        plan.axes.legend([plan.keys["waves break"]], ["waves break"], loc="lower left", frameon=True)


def _image(plan: Plan, values: FloatArray, colours: LinearSegmentedColormap | str, norm: Normalize) -> FieldImage:
    """The first and last values of each row and column lie on the frame of the axes."""
    west, east, south, north = np.divide(plan.extent, plan.unit.size)
    rows, columns = values.shape
    edges = (*outer_edges(np.linspace(west, east, columns)), *outer_edges(np.linspace(south, north, rows)))
    return FieldImage(plan.axes, values, edges, colours, norm, (west, east, south, north))


def _quantile(values: FloatArray, fraction: float) -> float:
    """Of the values in the water, or 0 if there are none."""
    wet = values[np.isfinite(values)]
    return float(np.quantile(wet, fraction)) if wet.size else 0.0


def clipped_ends(image: AxesImage) -> str:
    """The ``extend`` of a colour bar, which is pointed if the image has values beyond it."""
    low, high = image.get_clim()
    if not _quantile(np.abs(np.asarray(image.get_array())), 1.0) > high:
        return "neither"
    return "both" if low < 0 else "max"
