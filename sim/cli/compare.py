from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.cli.console import cell, in_unit, print_json, print_table, print_warnings, progress_bar, window_ends
from sim.cli.measured import band_text, print_written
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
    ResultFile,
    SampleRate,
    SensorHeights,
    Sheet,
    Start,
    Station,
    TimeColumn,
    TimeZone,
    key_values,
    per_column,
)
from sim.display import display_unit, unit_for
from sim.parsing.units import HOUR

if TYPE_CHECKING:
    from sim.workflows.compare import Comparison
    from sim.workflows.compare.buoy import SiteSkill


def compare(
    path: ResultFile,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Measured gauge files, or a buoy's file.")],
    gauges: Annotated[
        list[str] | None,
        typer.Option("--gauge", metavar="NAME=COLUMN", help="A gauge and its column. Default: by name or position."),
    ] = None,
    start: Start = None,
    end: End = None,
    min_frequency: MinFrequency = None,
    max_frequency: MaxFrequency = None,
    shift: Annotated[
        str | None, typer.Option(metavar="TIME|auto", help="Add this to the files' times; auto aligns the first gauge.")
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
    sensor_height: SensorHeights = None,
    depth: Depth = None,
    density: Density = None,
    out: Picture = None,
    transfer: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A YAML file to write the corrected wavemaker.transfer to.")
    ] = None,
    time_zone: TimeZone = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Compare a result with measurements."""
    import sim

    with progress_bar("Comparing"), sim.open_result(path) as result:
        found = sim.compare(
            result,
            files,
            key_values("--gauge", gauges, "middle=wp3"),
            start=start,
            end=end,
            min_frequency=min_frequency,
            max_frequency=max_frequency,
            shift=shift,
            site=site,
            station=station,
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
            out=out,
            transfer=transfer,
        )
        units = result.units
    print_warnings(found.warnings)
    if as_json:
        print_json(asdict(found) | {"plot": str(found.plot)})
        return
    if found.sites:
        _print_site(found.sites[0], units)
    else:
        _print_gauges(found, units)
    print_written(found.plot, transfer)


def _print_site(site: "SiteSkill", units: str) -> None:
    unit, size = display_unit("m", units)
    rows = [
        ("Hs, mean error", f"{site.height_bias / size:+.2f} {unit}"),
        ("Hs, rms error", f"{site.height_rmse / size:.2f} {unit}"),
        ("Hs, correlation", cell(site.correlation, "{:.2f}")),
        ("Peak Hs, forecast", f"{site.peak_height / size:.2f} {unit}"),
        ("Peak Hs, measured (3 h mean)", f"{site.measured_peak_height / size:.2f} {unit}"),
        ("The measured peak is later by", f"{site.lag / HOUR:+.1f} h"),
        ("Tp, median error near the peak", cell(site.period_bias, "{:+.1f} s")),
        ("Direction, median error near the peak", cell(site.direction_bias, "{:+.0f}°")),
    ]
    note = "Errors are forecast minus buoy. "
    if site.band:
        low, high = site.band
        note += f"Both heights, and the buoy's Tp, refer to the swell band, {low:.3g}–{high:.3g} Hz. "
        note += "A site's background sea is left out."
    else:
        note += "The buoy's Hs includes the local wind sea: give its spectral file to compare in the swell band."
    print_table(f"The forecast against {site.reports} reports at {site.name}", (), rows, [note])


def _print_gauges(comparison: "Comparison", units: str) -> None:
    unit = unit_for(max(gauge.target_hm0 or 0.0 for gauge in comparison.gauges), "m", units)
    rows = []
    for gauge in comparison.gauges:
        scores = [cell(score, "{:z.3f}") for score in (gauge.correlation, gauge.nrmse, gauge.height_ratio, gauge.lag)]
        window = " to ".join(window_ends(gauge.start, gauge.end))
        heights = [in_unit(hm0 or 0.0, unit, 4) for hm0 in (gauge.hm0, gauge.target_hm0)]
        rows.append([gauge.name, gauge.column, *scores, *heights, window, band_text(gauge.band)])
    header = (
        "Gauge",
        "Column",
        "Correlation",
        "NRMSE",
        "Height ratio",
        "Lag, s",
        "Hm0",
        "Target",
        "Window, s",
        "Band, Hz",
    )
    notes = ["The height ratio is predicted / measured. A positive lag means that the measurement is later."]
    if comparison.shift:
        notes.append(f"{comparison.shift:+z.4f} s was added to the measured times.")
    print_table("Prediction against measurement", header, rows, notes)
    bands = [
        [f"{band.frequency:.3g}", f"{band.height_ratio:.3f}", cell(band.lag, "{:z.0f}°")]
        for band in comparison.spectrum
    ]
    if bands:
        header_of_bands = ("Frequency, Hz", "Height, measured / target", "Phase lag")
        print_table("The measured spectrum against its target, over all these gauges", header_of_bands, bands)
