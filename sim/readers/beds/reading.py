"""Reads a bed's file in any format, and gives the depth over a basin in metres."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray, signed_degrees
from sim.errors import InputError
from sim.readers import registry
from sim.readers.beds.conventions import Units, described, only_wet_direction, units_of, without_codes
from sim.readers.beds.frame import Frame, GlobeFrame, PlaneFrame, continuous_longitudes
from sim.readers.beds.grid import BedGrid
from sim.readers.beds.gridded import as_raster, from_raster
from sim.readers.beds.site import Site
from sim.readers.beds.survey import KEY, BedOptions, Direction, Raster, Soundings, Survey

MAX_RELIEF = 11_100.0  # m; the deepest trench is 10,935 m deep
_MAX_VALUES_FOR_SIGN = 40_000_000  # A larger grid is not loaded whole to find its sign.
_MEANINGS = {"down": "depths, positive under water", "up": "elevations, negative under water"}
_SIGN_REMEDY = f"Give {KEY}.positive: down for {_MEANINGS['down']}, or up for {_MEANINGS['up']}."


def read_survey(path: Path, options: BedOptions) -> tuple[str, Survey]:
    """The name of the file's format, and its contents."""
    with registry.reading(path, registry.BED_FORMATS) as file_format:
        survey = file_format.read(path, options)
    is_matrix = file_format.plain and isinstance(survey.data, Raster)
    if options.spacing and not is_matrix:
        raise InputError(f"{path}: {KEY}.spacing is for a bare matrix, and this file has coordinates. Remove it.")
    if options.variable and not survey.name:
        raise InputError(f"{path}: {KEY}.variable has no use, as the file names nothing. Remove it.")
    if not survey.data.x.size or not (np.isfinite(survey.data.x).all() and np.isfinite(survey.data.y).all()):
        raise InputError(f"{path}: some of its coordinates are missing. Export it again.")
    return file_format.name, survey


def read_bed(path: Path, options: BedOptions, site: Site) -> BedGrid:
    """The bed over the site, with a note for everything that was assumed."""
    _, survey = read_survey(path, options)
    units = units_of(survey, options, site.system)
    data = survey.data
    if units.horizontal is None:
        data = replace(data, x=continuous_longitudes(data.x))
    frame, notes = _frame(path, data, units, options)
    if units.assumed:
        notes.append(
            f"{path.name} states no unit for {described(units.assumed)}, so metres were assumed. "
            f"Confirm that with {KEY}.{units.assumed[0]}: m."
        )
    positive = options.positive or survey.positive
    if positive is None:
        positive = _direction_from_values(survey, units, site)
        notes.append(
            f"{path.name}: its values were read as {_MEANINGS[positive]}, as the other sign leaves no water. "
            f"Confirm that with {KEY}.positive: {positive}."
        )

    def to_depth(values: FloatArray) -> FloatArray:
        return without_codes(values) * (units.vertical if positive == "down" else -units.vertical)

    if isinstance(data, Soundings):
        data = as_raster(path, data) or data
    if isinstance(data, Raster):
        grid = from_raster(path, data, to_depth, frame, site, options)
    else:
        from sim.readers.beds.scattered import from_soundings

        grid = from_soundings(path, data, to_depth(data.values), frame, site, options)
    _require_plausible_size(path, grid, units, site)
    if options.positive is None:
        notes += _check_share_of_land(survey, grid, positive, site)
    return replace(grid, notes=(*survey.notes, *notes, *grid.notes))


def _frame(path: Path, data: Raster | Soundings, units: Units, options: BedOptions) -> tuple[Frame, list[str]]:
    if units.horizontal is not None:
        if options.latitude is not None:
            raise InputError(
                f"{path}: {KEY}.latitude and longitude are for a file in degrees, and this one is not. "
                f"Remove them, and place the bed with {KEY}.origin."
            )
        return PlaneFrame(units.horizontal, complex(*options.origin or (0, 0))), []
    if options.origin:
        raise InputError(f"{path}: the file is in degrees. In place of {KEY}.origin, give its latitude and longitude.")
    if np.abs(data.y).max() > 90 or np.abs(data.x).max() > 360:
        raise InputError(
            f"{path}: longitudes of {data.x.min():g} to {data.x.max():g} and latitudes of {data.y.min():g} to "
            f"{data.y.max():g} are not on the globe. Check that the two are not swapped, and that they are degrees."
        )
    middle_x, middle_y = (round(float(axis.min() + axis.max()) / 2, 6) for axis in (data.x, data.y))
    if options.latitude is None or options.longitude is None:
        frame = GlobeFrame(middle_y, signed_degrees(middle_x), middle_x)
        advice = f", the middle of the file. To choose another origin, give {KEY}.latitude and {KEY}.longitude"
    else:
        frame = GlobeFrame(options.latitude, options.longitude, middle_x)
        advice = ""
    origin = f"latitude {frame.latitude:.9g}°, longitude {frame.longitude:.9g}°"
    return frame, [f"{path.name} was projected with x to the east and y to the north of {origin}{advice}."]


def _direction_from_values(survey: Survey, units: Units, site: Site) -> Direction:
    """The whole file decides, because the part in the basin might be only its land."""
    data = survey.data
    found = ""
    if isinstance(data, Soundings) or data.x.size * data.y.size <= _MAX_VALUES_FOR_SIGN:
        values = without_codes(data.values if isinstance(data, Soundings) else data.load(slice(None), slice(None)))
        if np.isnan(values).all():
            raise InputError(f"{survey.path}: all of its values are missing. Export it again.")
        if direction := only_wet_direction(values * units.vertical, site.level):
            return direction
        found = f", from {np.nanmin(values):.4g} to {np.nanmax(values):.4g},"
    raise InputError(f"{survey.path}: its values{found} could be depths or elevations. {_SIGN_REMEDY}")


def _require_plausible_size(path: Path, grid: BedGrid, units: Units, site: Site) -> None:
    row, column = np.unravel_index(np.argmax(np.abs(grid.depth)), grid.depth.shape)
    relief = abs(grid.depth[row, column])
    found = f"{path}: the bed reaches {site.length(relief)} from still water at "
    found += site.position(complex(grid.x[column], grid.y[row]))
    if relief > MAX_RELIEF:
        raise InputError(f"{found}, which no sea does. Check {KEY}.unit, and write NaN for a missing value.")
    if "unit" in units.assumed and relief > max(site.width, site.height):
        raise InputError(
            f"{found}, which is more than the basin's length, so its unit is in doubt. "
            f"Give {KEY}.unit, such as unit: mm, and xy_unit if that differs."
        )


def _check_share_of_land(survey: Survey, grid: BedGrid, positive: Direction, site: Site) -> list[str]:
    """Many files have negative numbers under the heading "depth", which would turn their sea into land."""
    x, y = site.axes(max(site.width, site.height) / 200)
    land = float(np.mean(grid(x + 1j * y[:, None]) + site.level <= 0))
    if land <= 0.5:
        return []
    found = f"with its values read as {_MEANINGS[positive]}, {land:.0%} of the basin is dry"
    if positive == "down" or land == 1:
        raise InputError(f"{survey.path}: {found}, so its sign is in doubt. {_SIGN_REMEDY} Check water.level too.")
    return [f"{survey.path.name}: {found}. Confirm that with {KEY}.positive: up, or say down."]
