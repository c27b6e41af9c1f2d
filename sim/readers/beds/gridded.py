"""Finds the grid in a table of points, and cuts the part of a grid that a basin needs."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.errors import InputError
from sim.readers.beds.frame import Frame, GlobeFrame
from sim.readers.beds.grid import BedGrid
from sim.readers.beds.site import Site, has_holes, not_covered, outline
from sim.readers.beds.survey import BedOptions, Indices, Raster, Soundings

# Points that fill less than this fraction of the grid of their x and y are scattered.
MIN_FILLED = 0.5
_SAME_COORDINATE = 1e-7  # of the span; this is rounding error
_EDGE_TOLERANCE = 1e-3  # of a step; a side of the basin this near a grid line lies on it
_SAMPLES_PER_STEP = 3  # in projecting a grid
_SKIPPED_LINE = 1.9  # A step this many times both of its neighbours suggests that a line of the grid is missing.


def as_raster(path: Path, soundings: Soundings) -> Raster | None:
    """The grid on which the points lie, in whatever order they come. None if they are scattered."""
    (x, column), (y, row) = _distinct(soundings.x), _distinct(soundings.y)
    if min(x.size, y.size) < 2 or soundings.x.size < MIN_FILLED * x.size * y.size:
        return None
    values = np.full((y.size, x.size), np.nan)
    values[row, column] = soundings.values
    lines = np.zeros(values.shape, dtype=np.int64)
    if soundings.lines is not None:
        lines[row, column] = soundings.lines
    differs = ~np.isclose(values[row, column], soundings.values, equal_nan=True)
    if differs.any():
        at = np.argmax(differs)
        place, other = str(path), ""
        if soundings.lines is not None:
            place, other = f"{path}:{soundings.lines[at]}", f" on line {lines[row[at], column[at]]}"
        raise InputError(
            f"{place}: the point ({soundings.x[at]:.10g}, {soundings.y[at]:.10g}) has another value{other}. "
            "Keep one of them. If the coordinates were rounded, write them with more digits."
        )
    return Raster(x, y, lambda rows, columns: values[rows, columns], lambda row, column: int(lines[row, column]))


def _distinct(coordinates: FloatArray) -> tuple[FloatArray, Indices]:
    """The rising axis of the coordinates, and the index of each on it."""
    values, index = np.unique(coordinates, return_inverse=True)
    is_new = np.r_[True, np.diff(values) > _SAME_COORDINATE * np.ptp(values)]
    return values[is_new], (np.cumsum(is_new) - 1)[index]


def from_raster(
    path: Path,
    raster: Raster,
    to_depth: Callable[[FloatArray], FloatArray],
    frame: Frame,
    site: Site,
    options: BedOptions,
) -> BedGrid:
    """A plane grid keeps its own nodes. A grid in degrees is sampled bilinearly on a finer grid in metres."""
    for axis in (raster.x, raster.y):
        if axis.size < 2 or np.unique(axis).size < axis.size:
            raise InputError(f"{path}: a grid needs two or more distinct values of both x and y. Export it again.")
    wanted_x, wanted_y = frame.to_file(outline(site.x, site.y))
    columns, rows = _window(raster.x, wanted_x, raster.has_cells), _window(raster.y, wanted_y, raster.has_cells)
    if columns is None or rows is None:
        raise not_covered(path, site, frame, _limits(raster.x, raster.has_cells), _limits(raster.y, raster.has_cells))
    block = raster.load(slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1))
    depth = to_depth(block[np.ix_(rows - rows.min(), columns - columns.min())])
    x, y = raster.x[columns], raster.y[rows]
    nodes = frame.to_basin(x, y[:, None])
    notes = [] if isinstance(frame, GlobeFrame) else _skipped_lines(nodes, site)

    is_hole = np.isnan(depth)
    if isinstance(frame, GlobeFrame):
        step = min(np.median(np.abs(np.diff(nodes, axis=axis))) for axis in (0, 1))
        east, north = site.axes(float(step) / _SAMPLES_PER_STEP)
        longitude, latitude = frame.to_file(east + 1j * north[:, None])
        is_hole &= _is_corner_of_cells(x, y, longitude, latitude)
    if count := int(is_hole.sum()):
        depth = _filled(path, nodes, depth, is_hole, options)
        if (left := np.argwhere(is_hole & np.isnan(depth))).size:
            row, column = left[0]
            raise has_holes(path, site, len(left), nodes[row, column], raster.line(rows[row], columns[column]))
        notes.append(f"the bed was filled in at {count:,} of its points in the basin, which have no value.")
    named_notes = tuple(f"{path.name}: {note}" for note in notes)
    if isinstance(frame, GlobeFrame):
        return BedGrid(east, north, BedGrid(x, y, depth)(longitude + 1j * latitude), named_notes)
    return BedGrid(nodes[0].real.copy(), nodes[:, 0].imag.copy(), depth, named_notes)


def _limits(axis: FloatArray, has_cells: bool) -> tuple[float, float]:
    overhang = abs(axis[1] - axis[0]) / 2 if has_cells else 0.0
    return float(axis.min() - overhang), float(axis.max() + overhang)


def _window(axis: FloatArray, wanted: FloatArray, has_cells: bool) -> Indices | None:
    """The indices, in rising order of the axis, of the fewest nodes that span the wanted values. None if none do."""
    order = np.argsort(axis)
    rising = axis[order]
    tolerance = _EDGE_TOLERANCE * min(np.diff(rising).min(), np.ptp(wanted))
    low, high = wanted.min() + tolerance, wanted.max() - tolerance
    least, greatest = _limits(axis, has_cells)
    if not (least <= low and high <= greatest):
        return None
    first = np.clip(np.searchsorted(rising, low, side="right") - 1, 0, axis.size - 2)
    last = np.clip(np.searchsorted(rising, high), first + 1, axis.size - 1)
    return order[first : last + 1]


def _is_corner_of_cells(x: FloatArray, y: FloatArray, at_x: FloatArray, at_y: FloatArray) -> BoolArray:
    """Whether each node of a grid is a corner of a cell that holds one of the points."""
    column = np.clip(np.searchsorted(x, at_x, side="right") - 1, 0, x.size - 2)
    row = np.clip(np.searchsorted(y, at_y, side="right") - 1, 0, y.size - 2)
    is_corner = np.zeros((y.size, x.size), dtype=bool)
    for up, across in np.ndindex(2, 2):
        is_corner[row + up, column + across] = True
    return is_corner


def _filled(path: Path, nodes: ComplexArray, depth: FloatArray, is_hole: BoolArray, options: BedOptions) -> FloatArray:
    """Interpolates across the holes as far as ``max_gap`` allows, and gives the rest any ``hole_depth``."""
    depth = depth.copy()
    if options.max_gap and np.isfinite(depth).any():
        from scipy.ndimage import binary_dilation

        from sim.readers.beds.scattered import triangulated

        is_rim = binary_dilation(is_hole, iterations=2) & np.isfinite(depth)
        values, distance, _ = triangulated(path, nodes[is_rim], depth[is_rim]).sample(nodes[is_hole])
        depth[is_hole] = np.where(distance <= options.max_gap / 2 * (1 + _EDGE_TOLERANCE), values, np.nan)
    if options.hole_depth is not None:
        depth[np.isnan(depth)] = options.hole_depth
    return depth


def _skipped_lines(nodes: ComplexArray, site: Site) -> list[str]:
    notes = []
    for name, axis in (("x", nodes[0].real), ("y", nodes[:, 0].imag)):
        steps = np.diff(axis)
        if steps.size > 2:
            around = np.r_[steps[1], steps, steps[-2]]
            for at in np.flatnonzero(steps > _SKIPPED_LINE * np.maximum(around[:-2], around[2:]))[:1]:
                gap = site.length(axis[at], axis[at + 1], joiner=" and ")
                notes.append(f"its grid has no points between {name} = {gap}, so the bed there was interpolated.")
    return notes
