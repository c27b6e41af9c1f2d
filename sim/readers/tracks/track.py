"""The track of a storm, from a file in any of the formats."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError, naming
from sim.parsing.dates import read_date, zone_option
from sim.parsing.text import explained_by
from sim.parsing.units import DAY
from sim.readers import registry
from sim.readers.tables.dates import ZONE_NOT_USED
from sim.readers.tables.lines import name_lines
from sim.readers.tables.workbook import read_lines
from sim.readers.tracks.choice import TrackChoice
from sim.readers.tracks.fixes import KNOT, QUADRANTS, WIND_THRESHOLDS, Fix, ParsedTrack
from sim.theory.cyclone_sea import one_minute_wind
from sim.theory.sphere import course

if TYPE_CHECKING:
    import xarray

# Room for the whole of IBTrACS.
_MAX_BYTES = 500_000_000
_MAX_TRANSLATION_SPEED = 50.0  # m/s; a faster storm suggests a wrong time or position
_MAX_GAP_IN_DAYS = 3
# The units and the long name of each variable that has one value for each fix.
_TIME_SERIES = {
    "latitude": ("degrees_north", "latitude of the centre"),
    "longitude": ("degrees_east", "longitude of the centre"),
    "wind": ("m s-1", "maximum sustained wind"),
    "averaging_period": ("s", "time over which the wind is a mean"),
    "radius_of_max_wind": ("m", "radius of maximum wind"),
}


@dataclass(frozen=True)
class Track:
    """One storm, with a value in each array for each fix."""

    name: str
    time: FloatArray
    """POSIX seconds, strictly rising."""
    latitude: FloatArray
    longitude: FloatArray
    """Degrees east from −180 to 180, so it jumps at the date line."""
    wind: FloatArray
    """The maximum wind in m/s, as the file gives it."""
    averaging_period: FloatArray
    """The averaging period in s of the maximum wind, and of the winds that define the radii."""
    radius_of_max_wind: FloatArray
    """In m; NaN where not given."""
    radii: FloatArray
    """The extent in m of each threshold wind, with shape (fix, threshold, quadrant). 0 if absent, NaN if unknown."""
    format: str
    notes: tuple[str, ...]
    """Sentences for the user on what was assumed or corrected."""

    @property
    def one_minute_wind(self) -> FloatArray:
        return one_minute_wind(self.wind, self.averaging_period)


def read_track(
    path: str | Path,
    storm: str | None = None,
    *,
    model: str | None = None,
    start: str | datetime | None = None,
    time_zone: str | None = None,
) -> xarray.Dataset:
    r"""Reads a storm's track from HURDAT2, IBTrACS, an ATCF deck, JMA's best track or a plain table.

    Args:
        path: The file. Its format is recognised from its content.
        storm: In a file of several, a name, a name and year as in ``Marie 2014``, or an id, as for ``track_storm``.
        model: In an ATCF a-deck, whose forecast, as for ``track_model``. Default: the official one, or the only one.
        start: The date and time at which that forecast starts, as for ``track_start``. Default: the latest.
        time_zone: The zone of a table's times, such as ``Asia/Tokyo`` or ``UTC+9``, where it states none. Default: UTC.

    Returns:
        On ``time`` (UTC): ``latitude``, ``longitude``, ``wind`` (m/s, as in the file), its ``averaging_period`` (s),
        ``radius_of_max_wind`` (m), and ``radii`` (m) by ``threshold`` (34, 50 and 64 kn) and ``quadrant``. What is not
        known is NaN. The attributes are ``name``, ``format``, ``averaging_period`` and ``notes``, one to a line.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("ana.csv").write_text(
        ...     "time,lat,lon,wind [m/s],r34 [km]\n2020-09-13 00:00,20N,170W,30,150\n2020-09-13 06:00,21N,171W,35,180"
        ... )
        >>> track = sim.read_track("ana.csv")
        >>> track.wind.values.tolist(), track.radii.sel(threshold=34, quadrant="NE").values.tolist()
        ([30.0, 35.0], [150000.0, 180000.0])
    """
    return _as_dataset(load_track(path, storm, model=model, start=start, time_zone=time_zone))


def load_track(
    path: str | Path,
    storm: str | None = None,
    *,
    model: str | None = None,
    start: str | datetime | None = None,
    time_zone: str | None = None,
) -> Track:
    """Like `read_track`, but returns a `Track` of plain arrays."""
    path = Path(path)
    zone = zone_option(time_zone)
    with naming(f"{path}: the forecast's start"):
        date = None if start is None else read_date(start)
    wanted = TrackChoice(None if storm is None else str(storm), model, date, zone)
    read_notes: list[str] = []
    with registry.reading(path, registry.TRACK_FORMATS) as found, explained_by(read_notes):
        parsed = found.read(path, read_lines(path, max_bytes=_MAX_BYTES, notes=read_notes), wanted)
    if not parsed.may_hold_forecasts and (model or start):
        raise InputError(
            f"{path}: only an ATCF a-deck has forecasts to choose from, and this is not one ({found.name}). "
            "Leave track_model and track_start out."
        )
    if zone and not found.plain:
        read_notes.append(ZONE_NOT_USED)
    return _track(path, parsed, found.name, read_notes)


def _track(path: Path, parsed: ParsedTrack, format_name: str, read_notes: list[str]) -> Track:
    notes = [*read_notes, *parsed.notes]
    with explained_by(notes):
        fixes = _without_windless_ends(path, _in_order(path, parsed.fixes, notes), notes)
    line = np.array([fix.line for fix in fixes])
    time, latitude, longitude, wind, period, radius_of_max_wind, *extents = np.array([fix.values for fix in fixes]).T
    radii = _consistent_radii(np.transpose(extents).reshape(-1, len(WIND_THRESHOLDS), len(QUADRANTS)), wind)
    if (gaps := np.isnan(wind)).any():
        wind[gaps] = np.interp(time[gaps], time[~gaps], wind[~gaps])
        period[gaps] = period[~gaps][np.searchsorted(time[~gaps], time[gaps]) - 1]
        notes.append(f"The missing wind at {name_lines(line[gaps])} was interpolated.")
    distance = course(latitude[:-1], longitude[:-1], latitude[1:], longitude[1:])[0]
    if (jumps := distance > _MAX_TRANSLATION_SPEED * np.diff(time)).any():
        notes.append(
            f"The storm moves at over {_MAX_TRANSLATION_SPEED:g} m/s to {name_lines(line[1:][jumps])}. "
            "Check the times and positions there."
        )
    if (pauses := np.diff(time) > _MAX_GAP_IN_DAYS * DAY).any():
        notes.append(
            f"There is no fix for over {_MAX_GAP_IN_DAYS} days before {name_lines(line[1:][pauses])}, and the "
            "storm is assumed to continue. Check the dates, and that this is one storm."
        )
    radius_of_max_wind[radius_of_max_wind == 0] = np.nan
    name = parsed.storm.name or parsed.storm.code or path.stem
    return Track(name, time, latitude, longitude, wind, period, radius_of_max_wind, radii, format_name, tuple(notes))


def _consistent_radii(radii: FloatArray, wind: FloatArray) -> FloatArray:
    """Makes 0 mean "no such wind" and NaN mean "unknown".

    Agencies write 0 for a radius that they do not know, and nothing for a wind that the storm does not reach.
    """
    knots = np.round(wind / KNOT)[:, None, None]
    thresholds = np.array(WIND_THRESHOLDS)[:, None]
    unknown = (knots >= thresholds) & (radii == 0).all(axis=2, keepdims=True)
    return np.select([unknown, (knots < thresholds) & np.isnan(radii)], [np.nan, 0], radii)


def _in_order(path: Path, fixes: list[Fix], notes: list[str]) -> list[Fix]:
    if (np.diff([fix.time for fix in fixes]) <= 0).all() and fixes and fixes[0].time > fixes[-1].time:
        fixes = fixes[::-1]
        notes.append("The file has its newest fix first, and was read from the bottom up.")
    kept = fixes[:1]
    repeats = []
    for fix in fixes[1:]:
        if fix.time > kept[-1].time:
            kept.append(fix)
        elif np.array_equal(fix.values, kept[-1].values, equal_nan=True):
            repeats.append(fix.line)
        else:
            # Sorting would hide a mistyped date, or interleave two storms.
            raise InputError(
                f"{path}:{fix.line}: the time is not later than that of line {kept[-1].line}. "
                "Correct it or move the line; or if another storm starts here, give each its name in a column."
            )
    if repeats:
        notes.append(f"The repeat of a fix at {name_lines(np.array(repeats))} was left out.")
    return kept


def _without_windless_ends(path: Path, fixes: list[Fix], notes: list[str]) -> list[Fix]:
    known = np.flatnonzero(np.isfinite([fix.wind for fix in fixes]))
    if known.size < 2:
        place = f"{path}:{fixes[0].line}" if fixes else path
        raise InputError(f"{place}: a track needs two fixes with a wind, and this has {known.size}. Give more.")
    if dropped := [fix.line for fix in fixes[: known[0]] + fixes[known[-1] + 1 :]]:
        notes.append(f"Fixes with no wind at the ends of the track ({name_lines(np.array(dropped))}) were left out.")
    return fixes[known[0] : known[-1] + 1]


def _as_dataset(track: Track) -> xarray.Dataset:
    import xarray

    variables = {
        name: xarray.Variable("time", getattr(track, name), {"units": units, "long_name": meaning})
        for name, (units, meaning) in _TIME_SERIES.items()
    }
    variables["radii"] = xarray.Variable(
        ("time", "threshold", "quadrant"), track.radii, {"units": "m", "long_name": "extent of the threshold's wind"}
    )
    dates = np.rint(1e6 * track.time).astype(np.int64).astype("datetime64[us]")
    coordinates = {
        "time": ("time", dates, {"long_name": "date, UTC", "standard_name": "time"}),
        "threshold": ("threshold", list(WIND_THRESHOLDS), {"units": "knot", "long_name": "wind whose extent is given"}),
        "quadrant": ("quadrant", list(QUADRANTS)),
    }
    periods = np.unique(track.averaging_period).tolist()
    attributes = {
        "name": track.name,
        "format": track.format,
        "averaging_period": periods if len(periods) > 1 else periods[0],
        "notes": "\n".join(track.notes),
    }
    return xarray.Dataset(variables, coordinates, attributes)
