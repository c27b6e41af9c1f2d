from __future__ import annotations

from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.cli.console import print_json, print_table, print_warnings, progress_bar
from sim.cli.options import AsJson, Encoding, Station, TimeZone
from sim.display import length_unit
from sim.parsing.places import shown_place
from sim.parsing.units import HOUR

if TYPE_CHECKING:
    from sim.results.events import Event

Text = str | None


def locate(
    source: Annotated[
        Path,
        typer.Argument(metavar="BUOYFILE", help="A buoy's or a model's spectra, a result, or a record of elevation."),
    ],
    start: Annotated[Text, typer.Option(help="Use arrivals from this date, or from a time such as 12h.")] = None,
    end: Annotated[Text, typer.Option(help="Use arrivals up to this date or time.")] = None,
    latitude: Annotated[Text, typer.Option("--latitude", "--lat", help="The buoy's latitude, as in 40.7N.")] = None,
    longitude: Annotated[Text, typer.Option("--longitude", "--lon", help="The buoy's longitude, as in 72W.")] = None,
    directions: Annotated[Path | None, typer.Option(help="The buoy's NDBC direction file: d or .swdir.")] = None,
    site: Annotated[Text, typer.Option(help="A result's site, by name or number. Default: the first.")] = None,
    station: Station = None,
    column: Annotated[Text, typer.Option(help="A record's column of elevation, by name or number.")] = None,
    time_column: Annotated[Text, typer.Option(help="A record's column of time, by name or number.")] = None,
    sample_rate: Annotated[float | None, typer.Option(help="In Hz, for a record with no time column.")] = None,
    unit: Annotated[Text, typer.Option(help="The unit of a record. Default: as it states, or m.")] = None,
    epoch: Annotated[Text, typer.Option(help="The date of t = 0, for a source with no dates.")] = None,
    out: Annotated[Path | None, typer.Option(help="The plot. Default: outputs/NAME-locate.png.")] = None,
    time_zone: TimeZone = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Find the distance and origin time of storms from the swell that a buoy recorded."""
    import sim

    picture = out or Path("outputs", f"{_stem(source)}-locate.png")
    with progress_bar("Reading") as progress:
        located = sim.locate(
            source,
            start=start,
            end=end,
            latitude=latitude,
            longitude=longitude,
            directions=directions,
            column=column,
            time_column=time_column,
            time_zone=time_zone,
            sample_rate=sample_rate,
            unit=unit,
            site=site,
            station=station,
            epoch=epoch,
            out=picture,
            progress=progress,
        )
    print_warnings(located.warnings)
    if as_json:
        events = [_as_json(event) for event in located.events]
        print_json(
            {"events": events, "statement": located.statement, "warnings": located.warnings, "picture": str(picture)}
        )
        return
    if located.events:
        dated = located.observation.epoch is not None
        rows = [_row(number, event, dated) for number, event in enumerate(located.events, 1)]
        header = list(dict.fromkeys(name for row in rows for name in row))
        time_base = "UTC" if dated else "as in the record"
        title = f"Storms, with 95% intervals; times are {time_base}"
        print_table(title, header, ([row.get(name, "-") for name in header] for row in rows))
    print(located.statement, f"Wrote {picture}", sep="\n")


def _stem(source: Path) -> str:
    """The name for the default plot. Every result file is called result.h5, so its folder's name is used."""
    path = source.resolve().parent if source.name == "result.h5" else source.absolute()
    return path.resolve().name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem


def _as_json(event: Event) -> dict[str, object]:
    def iso(moment: datetime) -> str:
        return moment.isoformat(timespec="seconds").replace("+00:00", "Z")

    values = {field.name: getattr(event, field.name) for field in fields(event) if field.name != "ridge"}
    return values | {"birth": iso(event.birth), "window": [iso(moment) for moment in event.window]}


def _row(number: int, event: Event, dated: bool) -> dict[str, str]:
    if dated:
        birth, first, last = (f"{moment:%Y-%m-%d %H}h" for moment in (event.birth, *event.window))
    else:
        birth, first, last = (f"{time / HOUR:z.1f} h" for time in (event.birth_seconds, *event.ridge.window))
    unit = length_unit(event.distance, "si")
    row = {
        "Storm": str(number),
        "Distance": f"{event.distance / unit.size:.0f} ± {event.distance_uncertainty / unit.size:.0f} {unit.name}",
        "Origin time": f"{birth} ± {event.birth_uncertainty / HOUR:.0f} h",
        "Swell seen": f"{first} to {last}",
        "Periods": f"{1 / event.band[0]:.1f} to {1 / event.band[1]:.1f} s",
    }
    if event.bearing is not None:
        row["Bearing"] = f"{round(event.bearing) % 360} ± {event.bearing_uncertainty:.0f}°"
    if event.latitude is not None and event.longitude is not None:
        row["Position"] = shown_place(event.latitude, event.longitude, "{:.1f}°")
        if event.land:
            row["Position"] += f", {event.land} land"
    return row
