from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.cli.console import print_json, print_table, print_warnings, progress_bar
from sim.cli.options import (
    AsJson,
    Despike,
    Encoding,
    End,
    Gains,
    LengthUnit,
    Offsets,
    Picture,
    ResultFile,
    SampleRate,
    Sheet,
    Start,
    Station,
    TimeColumn,
    for_each,
    pairs,
)
from sim.parsing.units import HOUR

if TYPE_CHECKING:
    from sim.workflows.compare import Comparison
    from sim.workflows.compare_buoy import SiteSkill


def compare(
    path: ResultFile,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Measured gauge files, or a buoy's file.")],
    gauges: Annotated[
        list[str] | None,
        typer.Option("--gauge", metavar="NAME=COLUMN", help="A gauge and its column. Default: by name or position."),
    ] = None,
    start: Start = None,
    end: End = None,
    shift: Annotated[
        str | None, typer.Option(metavar="TIME|auto", help="Add this to the files' clock; auto aligns the first gauge.")
    ] = None,
    site: Annotated[str | None, typer.Option(help="The forecast's site that a buoy file was measured at.")] = None,
    station: Station = None,
    time_column: TimeColumn = None,
    sample_rate: SampleRate = None,
    unit: LengthUnit = None,
    sheet: Sheet = None,
    gain: Gains = None,
    offset: Offsets = None,
    despike: Despike = False,
    out: Picture = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Lay measurements over a result."""
    import sim

    with progress_bar("Comparing"), sim.open_result(path) as result:
        found = sim.compare(
            result,
            files,
            pairs("--gauge", gauges, "middle=wp3"),
            start=start,
            end=end,
            shift=shift,
            site=site,
            station=station,
            time_column=time_column,
            sample_rate=sample_rate,
            unit=unit,
            sheet=sheet,
            gain=for_each("--gain", gain),
            offset=for_each("--offset", offset),
            despike=despike,
            out=out,
        )
        units = result.units
    print_warnings(found.warnings)
    if as_json:
        print_json(asdict(found) | {"plot": str(found.plot)})
        return
    if found.sites:
        _print_site(found.sites[0], units)
    else:
        _print_gauges(found)
    print(f"Wrote {found.plot}")


def _print_site(site: "SiteSkill", units: str) -> None:
    from sim.display import display_unit

    unit, size = display_unit("m", units)
    figures = {
        "Hs, mean error": (site.height_bias / size, "{:+.2f} " + unit),
        "Hs, rms error": (site.height_rmse / size, "{:.2f} " + unit),
        "Hs, correlation": (site.correlation, "{:.2f}"),
        "Peak Hs, forecast": (site.peak_height / size, "{:.2f} " + unit),
        "Peak Hs, measured": (site.measured_peak_height / size, "{:.2f} " + unit),
        "The measured peak is later by": (site.lag / HOUR, "{:+.1f} h"),
        "Tp, median error near the peak": (site.period_bias, "{:+.1f} s"),
        "Direction, median error near the peak": (site.direction_bias, "{:+.0f}°"),
    }
    rows = [(name, "-" if value is None else style.format(value)) for name, (value, style) in figures.items()]
    note = "Errors are the forecast less the buoy. " + (
        f"Both heights, and the buoy's Tp, are of the swell's band, {site.band[0]:.3g}–{site.band[1]:.3g} Hz. "
        "A site's background is left out."
        if site.band
        else "The buoy's Hs includes the local sea: give its spectral file to compare in the swell's band."
    )
    print_table(f"The forecast against {site.reports} reports at {site.name}", (), rows, [note])


def _print_gauges(found: "Comparison") -> None:
    rows = [
        (
            gauge.name,
            gauge.column,
            *(
                "-" if v is None else f"{v:z.3f}"
                for v in (gauge.correlation, gauge.nrmse, gauge.height_ratio, gauge.lag)
            ),
            f"{round(gauge.start, 6):zg} to {gauge.end:g}",
        )
        for gauge in found.gauges
    ]
    header = ("Gauge", "Column", "Correlation", "NRMSE", "Height ratio", "Lag, s", "Window, s")
    notes = ["The height ratio is predicted over measured. A positive lag is a measurement that comes later."]
    notes += [f"{found.shift:+z.4f} s was added to the measurement's clock."] if found.shift else []
    print_table("Prediction against measurement", header, rows, notes)
