import math
import re
import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.cli.console import cell, print_json, print_table, progress_bar
from sim.cli.measured import band_text, json_value, print_written
from sim.cli.options import (
    AsJson,
    Density,
    Depth,
    Despike,
    Encoding,
    End,
    Gains,
    LengthUnit,
    MaxFrequency,
    MinFrequency,
    Offsets,
    Picture,
    SampleRate,
    SensorHeights,
    Sheet,
    Start,
    Station,
    TimeColumn,
    TimeZone,
    per_column,
)
from sim.cli.wind_table import wind_rows
from sim.display import length_unit, time_unit
from sim.errors import InputError
from sim.parsing.places import shown_place

if TYPE_CHECKING:
    from sim.readers.beds.description import BedSummary
    from sim.workflows.inspect import Summary
    from sim.workflows.inspect.gauges import GaugeFileSummary
    from sim.workflows.inspect.ocean import SeaState, SeaStateSummary, StormFix, TrackSummary

# The library's notes name its arguments, which are replaced by these flags.
_FLAGS = {
    "track_storm": "--storm",
    "track_model": "--model",
    "track_start": "--forecast-start",
    "time_column": "--time-column",
    "sample_rate": "--sample-rate",
    "min_frequency": "--min-frequency",
    "max_frequency": "--max-frequency",
    "sensor_height": "--sensor-height",
}
_ARGUMENT_NAMES = re.compile(rf"(?<!\S)(?:{'|'.join(_FLAGS)})(?=[.,]?(?:\s|$))")


def inspect(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Gauges, sea states, tracks, beds, winds.")],
    start: Start = None,
    end: End = None,
    min_frequency: MinFrequency = None,
    max_frequency: MaxFrequency = None,
    time_column: TimeColumn = None,
    sample_rate: SampleRate = None,
    unit: LengthUnit = None,
    sheet: Sheet = None,
    gain: Gains = None,
    offset: Offsets = None,
    despike: Despike = False,
    sensor_height: SensorHeights = None,
    depth: Depth = None,
    density: Density = None,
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
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV file to write each gauge's single waves to.")
    ] = None,
    time_zone: TimeZone = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Identify a file, show how it is read, and summarise its waves."""
    import sim

    with progress_bar("Reading"):
        found = sim.inspect(
            files,
            start=start,
            end=end,
            min_frequency=min_frequency,
            max_frequency=max_frequency,
            time_column=time_column,
            time_zone=time_zone,
            sample_rate=sample_rate,
            unit=unit,
            sheet=sheet,
            gain=per_column("--gain", gain),
            offset=per_column("--offset", offset),
            despike=despike,
            sensor_height=per_column("--sensor-height", sensor_height),
            depth=depth,
            density=density,
            station=station,
            track_storm=track_storm,
            track_model=track_model,
            track_start=track_start,
            out=out,
            table=table,
        )
    if as_json:
        print_json(json_value(found))
    else:
        for file in found.files:
            _print_summary(file)
        print_written(out, table)
    if found.errors:
        sys.stdout.flush()
        raise InputError("\n".join(found.errors))


def _print_summary(file: "Summary") -> None:
    from sim.readers.beds.description import BedSummary
    from sim.workflows.inspect.gauges import GaugeFileSummary
    from sim.workflows.inspect.ocean import TrackSummary
    from sim.workflows.inspect.winds import WindSummary

    notes = [_ARGUMENT_NAMES.sub(lambda match: _FLAGS[match[0]], note) for note in file.notes]
    title = f"{file.path}: {file.holds}, {file.format}"
    if isinstance(file, GaugeFileSummary):
        _print_gauges(title, file, notes)
    elif isinstance(file, BedSummary):
        print_table(title, (), _bed_rows(file), notes)
    elif isinstance(file, WindSummary):
        print_table(title, (), wind_rows(file), notes)
    elif isinstance(file, TrackSummary):
        print_table(title, (), _track_rows(file), notes)
    else:
        print_table(title, (), _sea_state_rows(file), notes)


def _print_gauges(title: str, file: "GaugeFileSummary", reader_notes: list[str]) -> None:
    highest_rate = max(channel.sample_rate or 1 for channel in file.channels)
    decimals = max(2, math.ceil(math.log10(highest_rate)))

    def interval(first: float | None, last: float | None) -> str:
        if first is None or last is None:
            return "-"
        return f"{round(first, decimals):z.13g} to {round(last, decimals):.13g}"

    def height(value: float | None) -> str:
        return cell(None if value is None else value / file.height_unit.size)

    gauges = [channel for channel in file.channels if channel.is_gauge]
    rows = []
    wave_rows = []
    for channel in gauges or file.channels:
        # Every command calls a file's only gauge by the name of the file.
        name = channel.name if gauges == [channel] else channel.name_in_file
        unit = channel.unit or "none"
        row = [str(channel.column), name, unit, cell(channel.x), cell(channel.sample_rate)]
        row.append(interval(channel.start, channel.end))
        rows.append(row)
        if channel.window:
            heights = map(height, (channel.hm0, channel.h_third, channel.h_2_percent, channel.h_max))
            where = [name, interval(*channel.window), band_text(channel.band), str(channel.waves)]
            wave_rows.append([*where, *heights, cell(channel.tp), cell(channel.tz)])
    header = ["Column", "Name", "Unit", "x, m", "Rate, Hz", "Span, s"]
    height_names = [f"{name}, {file.height_unit.name}" for name in ("Hm0", "H1/3", "H2%", "Hmax")]
    wave_header = ["Name", "Window, s", "Band, Hz", "Waves", *height_names, "Tp, s", "Tz, s"]

    notes = []
    others = [f"{channel.name_in_file} ({channel.column})" for channel in file.channels if not channel.is_gauge]
    if others:
        notes.append(f"Columns that are not the surface: {', '.join(others)}.")
    if file.depth:
        notes.append(f"The header gives a depth of {file.depth:g} m.")
    notes += reader_notes
    print_table(title, header, rows, [] if wave_rows else notes)
    if wave_rows:
        print_table("Wave statistics", wave_header, wave_rows, notes)


def _date(moment: datetime | None) -> str:
    return cell(moment, "{:%Y-%m-%d %H:%M}")


def _duration(seconds: float) -> str:
    return time_unit(seconds, minutes_from=60).text(seconds)


def _sea_state_rows(file: "SeaStateSummary") -> list[tuple[str, str]]:
    def describe(sea: "SeaState") -> str:
        text = f"Hs {cell(sea.hs, '{:.3f} m')}, Tp {cell(sea.tp, '{:.2f} s')}, from {cell(sea.direction, '{:.0f}°')}"
        return f"{_date(sea.time)}: {text}" if sea.time else text

    site = []
    # The readers name an unnamed site by its position, which is shown below anyway.
    if file.station and not re.fullmatch(r"[\d.]+[NS] [\d.]+[EW]", file.station):
        site.append(file.station)
    if file.latitude is not None and file.longitude is not None:
        site.append(shown_place(file.latitude, file.longitude))
    if file.depth:
        site.append(f"{file.depth:g} m deep")
    records = str(file.records)
    if file.step:
        records += f", usually {_duration(file.step)} apart"
    spectra = f"{file.frequencies} frequencies, {file.band[0]:.4g} to {file.band[1]:.4g} Hz" if file.band else "none"
    if file.directions:
        spectra += f"; {file.directions} directions"
    return [
        ("Site", ", ".join(site) or "not in the file"),
        ("Records", records),
        ("Span", f"{_date(file.start)} to {_date(file.end)} UTC" if file.start else "no dates"),
        ("Spectra", spectra),
        ("Mean Hs", cell(file.mean_hs, "{:.3f} m")),
        ("First sea", describe(file.first)),
        ("Highest sea", describe(file.highest)),
    ]


def _bed_rows(file: "BedSummary") -> list[tuple[str, str]]:
    def span(limits: tuple[float, float] | None, unit: str | None) -> str:
        return f"{limits[0]:.8g} to {limits[1]:.8g} {unit or ''}".strip() if limits else "-"

    layout = f"on a grid of {file.shape[1]} along x by {file.shape[0]} along y" if file.shape else "scattered"
    return [
        ("Points", f"{file.points:,}, {layout}"),
        ("x", span(file.x, file.xy_units[0])),
        ("y", span(file.y, file.xy_units[1])),
        ("Values", span(file.values, file.unit)),
        ("Positive", file.positive or "not in the file"),
        ("Missing", "-" if file.missing is None else str(file.missing)),
    ]


def _track_rows(file: "TrackSummary") -> list[tuple[str, str]]:
    from sim.readers.tracks.fixes import KNOT

    def describe(fix: "StormFix") -> str:
        wind = f"{fix.wind:.1f} m/s ({fix.wind / KNOT:.0f} kn) over {_duration(fix.averaging_period)}"
        text = f"{_date(fix.time)}: {shown_place(fix.latitude, fix.longitude)}, {wind}"
        if radius := fix.radius_of_max_wind:
            text += f", at {length_unit(math.inf, 'si').text(radius)} from the eye"
        return text

    return [
        ("Storm", file.name),
        ("Fixes", f"{file.fixes}, of which {file.fixes_with_radii} have wind radii"),
        ("Span", f"{_date(file.start)} to {_date(file.end)} UTC"),
        ("First fix", describe(file.first)),
        ("Strongest", describe(file.strongest)),
    ]
