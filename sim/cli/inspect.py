import math
import re
import sys
from dataclasses import fields, is_dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.cli.console import print_json, print_table, progress_bar
from sim.cli.options import (
    AsJson,
    Despike,
    Encoding,
    End,
    Gains,
    LengthUnit,
    Offsets,
    Picture,
    SampleRate,
    Sheet,
    Start,
    Station,
    TimeColumn,
    for_each,
)
from sim.errors import InputError
from sim.parsing.places import shown_place

if TYPE_CHECKING:
    from sim.workflows.inspect.gauges import GaugeFileSummary
    from sim.workflows.inspect.ocean import SeaState, SeaStateSummary, StormFix, TrackSummary

# The library's notes name its arguments.
_FLAGS = {"track_storm": "--storm", "track_model": "--model", "track_start": "--forecast-start"}
_FLAGS |= {"time_column": "--time-column", "sample_rate": "--sample-rate"}
_KEYS = re.compile(rf"(?<!\S)(?:{'|'.join(_FLAGS)})(?=[.,]?(?:\s|$))")
# Units are read in lower case.
_SYMBOLS = {each.lower(): each for each in ("V", "mV", "mA", "mV/V", "Pa", "hPa", "kPa", "kN", "Hz", "°C")}


def inspect(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files of gauges, sea states or tracks.")],
    start: Start = None,
    end: End = None,
    time_column: TimeColumn = None,
    sample_rate: SampleRate = None,
    unit: LengthUnit = None,
    sheet: Sheet = None,
    gain: Gains = None,
    offset: Offsets = None,
    despike: Despike = False,
    station: Station = None,
    track_storm: Annotated[
        str | None, typer.Option("--storm", help="One of a file's several storms: a name or an id.")
    ] = None,
    track_model: Annotated[str | None, typer.Option("--model", help="The forecast model in an ATCF a-deck.")] = None,
    track_start: Annotated[
        str | None,
        typer.Option("--forecast-start", metavar="DATE", help="When that forecast starts. Default: the latest."),
    ] = None,
    out: Picture = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Say what a file is and how it is read, and sum up its waves."""
    import sim
    from sim.workflows.inspect.gauges import GaugeFileSummary
    from sim.workflows.inspect.ocean import TrackSummary

    with progress_bar("Reading"):
        found = sim.inspect(
            files,
            start=start,
            end=end,
            time_column=time_column,
            sample_rate=sample_rate,
            unit=unit,
            sheet=sheet,
            gain=for_each("--gain", gain),
            offset=for_each("--offset", offset),
            despike=despike,
            station=station,
            track_storm=track_storm,
            track_model=track_model,
            track_start=track_start,
            out=out,
        )
    if as_json:
        print_json({name: _plain(getattr(found, name)) for name in ("files", "errors", "plot")})
    for file in () if as_json else found.files:
        notes = [_KEYS.sub(lambda key: _FLAGS[key[0]], note) for note in file.notes]
        title = f"{file.path}: {file.holds}, {file.format}"
        if isinstance(file, GaugeFileSummary):
            _print_gauges(title, file, notes)
        else:
            print_table(title, (), _track(file) if isinstance(file, TrackSummary) else _sea_states(file), notes)
    if out and not as_json:
        print(f"Wrote {out}")
    if found.errors:
        sys.stdout.flush()
        raise InputError("\n".join(found.errors))


def _plain(value: object) -> object:
    """For JSON, without the arrays."""
    if is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name)) for each in fields(value) if each.repr}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return value.isoformat() if isinstance(value, datetime) else str(value) if isinstance(value, Path) else value


def _shown(value: object, style: str = "{:.4g}") -> str:
    return "-" if value is None else style.format(value)


def _print_gauges(title: str, file: "GaugeFileSummary", read_notes: list[str]) -> None:
    digits = max(2, math.ceil(math.log10(max(each.sample_rate or 1 for each in file.channels))))

    def span(first: float | None, last: float | None) -> str:
        return "-" if first is None or last is None else f"{round(first, digits):z.13g} to {round(last, digits):.13g}"

    gauges = [each for each in file.channels if each.is_gauge]

    rows = [
        (
            str(each.column),
            # A file's only gauge goes by the file's name in every command.
            each.name if gauges == [each] else each.name_in_file,
            _SYMBOLS.get(each.unit or "", each.unit) or "none",
            *map(_shown, (each.x, each.sample_rate)),
            span(each.start, each.end),
            span(*each.window or (None, None)),
            *map(_shown, (each.hm0, each.tp, each.h_third, each.h_max, each.tz)),
        )
        for each in gauges or file.channels
    ]
    header = ("Column", "Name", "Unit", "x, m", "Rate, Hz", "Span, s", "Window, s")
    others = ", ".join(f"{each.name_in_file} ({each.column})" for each in file.channels if not each.is_gauge)
    notes = [f"Columns that are not the surface: {others}."] if others else []
    notes += [f"The header gives a depth of {file.depth:g} m."] if file.depth else []
    print_table(title, (*header, "Hm0, m", "Tp, s", "H1/3, m", "Hmax, m", "Tz, s"), rows, [*notes, *read_notes])


def _date(moment: datetime | None) -> str:
    return _shown(moment, "{:%Y-%m-%d %H:%M}")


def _sea_states(file: "SeaStateSummary") -> list[tuple[str, str]]:
    def told(sea: "SeaState") -> str:
        figures = (
            f"Hs {_shown(sea.hs, '{:.3f} m')}, Tp {_shown(sea.tp, '{:.2f} s')}, from {_shown(sea.direction, '{:.0f}°')}"
        )
        return f"{_date(sea.time)}: {figures}" if sea.time else figures

    place = "" if file.latitude is None or file.longitude is None else shown_place(file.latitude, file.longitude)
    # A site with no name is called by its position.
    name = "" if re.fullmatch(r"[\d.]+[NS] [\d.]+[EW]", file.station) else file.station
    site = ", ".join(filter(None, (name, place, f"{file.depth:g} m deep" if file.depth else "")))
    spectra = f"{file.frequencies} frequencies, {file.band[0]:.4g} to {file.band[1]:.4g} Hz" if file.band else "none"
    return [
        ("Site", site or "not in the file"),
        ("Records", f"{file.records}" + (f", usually {file.step / 60:.4g} min apart" if file.step else "")),
        ("Span", f"{_date(file.start)} to {_date(file.end)} UTC" if file.start else "no dates"),
        ("Spectra", spectra + (f"; {file.directions} directions" if file.directions else "")),
        ("Mean Hs", _shown(file.mean_hs, "{:.3f} m")),
        ("First sea", told(file.first)),
        ("Highest sea", told(file.highest)),
    ]


def _track(file: "TrackSummary") -> list[tuple[str, str]]:
    from sim.readers.tracks.fixes import KNOT

    def told(fix: "StormFix") -> str:
        wind = f"{fix.wind:.1f} m/s ({fix.wind / KNOT:.0f} kn) over {fix.averaging_period / 60:g} min"
        eye = f", at {fix.radius_of_max_wind / 1e3:.3g} km from the eye" if fix.radius_of_max_wind else ""
        return f"{_date(fix.time)}: {shown_place(fix.latitude, fix.longitude)}, {wind}{eye}"

    return [
        ("Storm", file.name),
        ("Fixes", f"{file.fixes}, of which {file.fixes_with_radii} have wind radii"),
        ("Span", f"{_date(file.start)} to {_date(file.end)} UTC"),
        ("First fix", told(file.first)),
        ("Strongest", told(file.strongest)),
    ]
