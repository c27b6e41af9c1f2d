from dataclasses import asdict, astuple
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
    SampleRate,
    Sheet,
    Start,
    TimeColumn,
    for_each,
    named,
)

if TYPE_CHECKING:
    from sim.workflows.reflect import Reflection


def reflect(
    sources: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A tank's result, or a lab's gauge files.")],
    gauges: Annotated[
        list[str] | None,
        typer.Option("--gauge", metavar="NAME[=X]", help="A gauge of the result, or a column and its x. Default: all."),
    ] = None,
    depth: Annotated[str | None, typer.Option(metavar="LENGTH", help="The depth at a lab file's gauges.")] = None,
    start: Start = None,
    end: End = None,
    min_frequency: Annotated[str | None, typer.Option(metavar="HZ", help="Leave out lower frequencies.")] = None,
    max_frequency: Annotated[str | None, typer.Option(metavar="HZ", help="Leave out higher frequencies.")] = None,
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
    """Separate incident from reflected waves at two or more gauges."""
    import sim

    with progress_bar("Separating the waves"):
        found = sim.reflect(
            sources,
            named("--gauge", gauges),
            depth=depth,
            start=start,
            end=end,
            min_frequency=min_frequency,
            max_frequency=max_frequency,
            time_column=time_column,
            sample_rate=sample_rate,
            unit=unit,
            sheet=sheet,
            gain=for_each("--gain", gain),
            offset=for_each("--offset", offset),
            despike=despike,
            out=out,
        )
    print_warnings(found.warnings)
    if as_json:
        print_json({name: value for name, value in asdict(found).items() if name not in ("spectra", "display_units")})
        return
    _print_tables(found)
    if out:
        print(f"Wrote {out}")


def _print_tables(found: "Reflection") -> None:
    from sim.display import shown

    def length(value: float | None, digits: int = 4) -> str:
        return "-" if value is None else shown(value, "m", found.display_units, digits)

    heights = {"Incident": found.incident_height, "Reflected": found.reflected_height}
    bands = ", ".join(f"{low:.3g}–{high:.3g} Hz" for low, high in found.singular)
    rows = [
        ("Reflection coefficient", f"{found.coefficient:.3f}{', of the fundamental' if found.harmonics else ''}"),
        *((name, f"H (rms) = {length(h)}, Hm0 = {length(2**0.5 * h)}") for name, h in heights.items()),
        ("Peak period", shown(found.peak_period, "s", "si", 3)),
        ("Window", f"{found.start:g} s to {found.end:g} s"),
        ("Gauges", ", ".join(f"{name} at {length(x, 5)}" for name, x in found.gauges.items())),
        ("Left out as singular", f"{bands} ({found.left_out:.1%} of the energy)" if bands else "nothing"),
        *([("Left out as bound waves", f"{found.bound_share:.1%} of the energy")] if found.bound_share else []),
        ("Suggested spacings", f"{' and '.join(length(s, 3) for s in found.suggested_spacings)} from the first gauge"),
    ]
    print_table("Incident and reflected waves", (), rows)
    if found.harmonics:
        cells = [(str(each.order), *(length(h, 3) for h in astuple(each)[1:])) for each in found.harmonics]
        header = ("Order", "Together", "Bound, incident", "Bound, reflected", "Free, incident", "Free, reflected")
        untold = (
            "These gauges cannot tell the parts marked - apart. That takes three or more, spread over a wavelength."
        )
        notes = [untold] if any("-" in row for row in cells) else []
        print_table("Heights of the harmonics, which are not in the coefficient", header, cells, notes)
