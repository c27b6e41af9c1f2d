import math
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.cli.console import cell, in_unit, print_json, print_table, print_warnings, progress_bar, window_ends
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
    TimeColumn,
    TimeZone,
    names_with_optional_values,
    per_column,
)
from sim.display import shown, unit_for

if TYPE_CHECKING:
    from sim.workflows.reflect import Reflection


def reflect(
    sources: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A tank's result, or a lab's gauge files.")],
    gauges: Annotated[
        list[str] | None,
        typer.Option("--gauge", metavar="NAME[=X]", help="A gauge of the result, or a column and its x. Default: all."),
    ] = None,
    depth: Depth = None,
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
    density: Density = None,
    out: Picture = None,
    series: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV file to write the incident and reflected time series to.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV file to write the coefficient against frequency to.")
    ] = None,
    time_zone: TimeZone = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Separate incident from reflected waves at two or more gauges."""
    import sim

    with progress_bar("Separating the waves"):
        found = sim.reflect(
            sources,
            names_with_optional_values("--gauge", gauges),
            depth=depth,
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
            density=density,
            out=out,
            series=series,
            table=table,
        )
    print_warnings(found.warnings)
    if as_json:
        print_json(json_value(found))
        return
    _print_tables(found)
    print_written(out, series, table)


def _print_tables(found: "Reflection") -> None:
    extent = max(*map(abs, found.gauges.values()), *found.suggested_spacings)
    x_unit = unit_for(extent, "m", found.display_units)

    def length(value: float | None, digits: int = 4) -> str:
        return "-" if value is None else in_unit(value, found.height_unit, digits)

    def heights(rms_height: float) -> str:
        return f"H (rms) = {length(rms_height)}, Hm0 = {length(math.sqrt(2) * rms_height)}"

    coefficient = f"{found.coefficient:.3f}"
    if found.harmonics:
        coefficient += ", of the fundamental"
    bands = ", ".join(f"{low:.3g}–{high:.3g} Hz" for low, high in found.singular)
    rows = [
        ("Reflection coefficient", coefficient),
        ("Incident", heights(found.incident_height)),
        ("Reflected", heights(found.reflected_height)),
        ("Peak period", shown(found.peak_period, "s", "si", 3)),
        ("Window", "{} s to {} s".format(*window_ends(found.start, found.end))),
        ("Band", f"{band_text(found.band)} Hz"),
        ("Gauges", ", ".join(f"{name} at {in_unit(x, x_unit, 5)}" for name, x in found.gauges.items())),
        ("Unusable frequencies", f"{bands} ({found.left_out:.1%} of the energy)" if bands else "none"),
    ]
    if found.bound_share:
        rows.append(("Left out as bound waves", f"{found.bound_share:.1%} of the energy"))
    spacings = " and ".join(in_unit(spacing, x_unit, 3) for spacing in found.suggested_spacings)
    rows.append(("Suggested spacings", f"{spacings} from the first gauge"))
    print_table("Incident and reflected waves", (), rows)
    series_rows = [
        [
            name,
            str(each.waves),
            *map(length, (each.hm0, each.h_third, each.h_2_percent, each.h_max)),
            cell(each.tz, "{:.4g} s"),
        ]
        for name, each in (("Incident", found.incident), ("Reflected", found.reflected))
        if each
    ]
    note = "These figures weight the whole window equally. The heights above are from a spectrum with tapered ends."
    title = f"The separated time series at {next(iter(found.gauges))}"
    print_table(title, ("", "Waves", "Hm0", "H1/3", "H2%", "Hmax", "Tz"), series_rows, [note])
    if len(found.by_frequency) > 1:
        band_rows = [
            [f"{band.frequency:.3g} Hz", f"{band.coefficient:.3f}", length(band.incident_height, 3)]
            for band in found.by_frequency
        ]
        print_table("The coefficient against frequency", ("Frequency", "Coefficient", "Incident H (rms)"), band_rows)
    if not found.harmonics:
        return

    harmonic_rows = []
    for harmonic in found.harmonics:
        order, *parts = astuple(harmonic)
        harmonic_rows.append([str(order), *(length(height, 3) for height in parts)])
    header = ("Order", "Total", "Bound, incident", "Bound, reflected", "Free, incident", "Free, reflected")
    notes = []
    if any("-" in row for row in harmonic_rows):
        notes.append("These gauges cannot separate the parts marked -. Use three or more, spread over a wavelength.")
    print_table("Heights of the harmonics, which are not in the coefficient", header, harmonic_rows, notes)
