from pathlib import Path
from typing import Annotated

import typer

from sim.cli.calc_curves import curve_named, draw_curve, find_limits, print_limits
from sim.cli.calc_waves import print_waves, read_cases, waves_json, work
from sim.cli.console import print_json, print_table, print_warnings
from sim.cli.options import AsJson
from sim.errors import InputError

Typed = str | None
# Any one of these, with a depth, fixes a wave.
WAVE_FLAGS = ("period", "frequency", "wavelength", "kh")
HEIGHT_FLAGS = ("height", "pressure", "peak-pressure")


def calc(
    period: Annotated[Typed, typer.Option(help="The wave's period, as seen from the ground.")] = None,
    frequency: Annotated[Typed, typer.Option(help="In place of the period: in Hz, or as in 0.8rad/s.")] = None,
    wavelength: Annotated[Typed, typer.Option(help="In place of the period.")] = None,
    kh: Annotated[Typed, typer.Option(help="In place of the period: wavenumber times depth.")] = None,
    depth: Annotated[Typed, typer.Option(help="Such as 15, 50ft or deep.")] = None,
    height: Annotated[Typed, typer.Option(help="Adds orbits, energy and power.")] = None,
    z: Annotated[Typed, typer.Option(help="Adds the motion and pressure at this level, such as -2 or bed.")] = None,
    current: Annotated[Typed, typer.Option(help="A uniform current, positive with the waves.")] = None,
    gravity: Annotated[Typed, typer.Option(help="Default: 9.81 m/s^2.")] = None,
    density: Annotated[Typed, typer.Option(help="Default: 1025 kg/m^3.")] = None,
    surface_tension: Annotated[Typed, typer.Option(help="In N/m, or water. Default: 0.")] = None,
    pressure: Annotated[Typed, typer.Option(help="Find the height from this amplitude of pressure.")] = None,
    peak_pressure: Annotated[Typed, typer.Option(help="The same from the greatest gauge pressure.")] = None,
    above_bed: Annotated[Typed, typer.Option(help="The pressure gauge's height above the bed. Default: 0.")] = None,
    distance: Annotated[Typed, typer.Option(help="Adds the travel time and the ridge slope, df/dt.")] = None,
    system: Annotated[str, typer.Option("--units", help="si, or us for feet, in bare numbers and the sheet.")] = "si",
    table: Annotated[Typed, typer.Option(metavar="FROM:TO:STEP", help="Print the wave table by d/L0.")] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the waves or the table as CSV.")] = False,
    plot: Annotated[Path | None, typer.Option(help="Draw a dispersion curve to a PNG, SVG or PDF.")] = None,
    curve: Annotated[
        Typed, typer.Option(help="speed (c and cg), dispersion (ω²h/g against kh) or frequency (f against k).")
    ] = None,
    error: Annotated[Typed, typer.Option(help="Find where each approximation is this far out. Default: 1%.")] = None,
    as_json: AsJson = False,
) -> None:
    """Work out waves, print the wave table, or plot a dispersion curve.

    A quantity may be a list, as in --kh 0.1,1,10, or a range, as in --period 6:12:2.
    """
    options = {
        "period": period,
        "frequency": frequency,
        "wavelength": wavelength,
        "kh": kh,
        "depth": depth,
        "height": height,
        "pressure": pressure,
        "peak-pressure": peak_pressure,
        "above-bed": above_bed,
        "current": current,
        "gravity": gravity,
        "density": density,
        "surface-tension": surface_tension,
        "distance": distance,
        "z": z,
    }
    typed = {flag: text for flag, text in options.items() if text is not None}
    system = system.lower()
    has_waves = any(flag in typed for flag in WAVE_FLAGS)
    has_curve = plot is not None or error is not None
    if system not in ("si", "us"):
        raise InputError(f"--units is {system!r}. Use si or us.")
    if as_csv and as_json:
        raise InputError("--csv and --json are two forms of the answer. Give one.")
    if as_csv and not (table or has_waves):
        raise InputError("--csv is for waves or the wave table. Add --period and --depth, or --table FROM:TO:STEP.")
    if table and has_waves:
        raise InputError("--table and a wave are two answers. Ask for one at a time.")
    if curve is not None and not has_curve:
        raise InputError("--curve chooses what is drawn. Add --plot FILE, or --error for its limits alone.")
    if error is not None and plot is None and (table or as_csv):
        raise InputError(f"--error does nothing to the {'table' if table else 'CSV'}. Add --plot, or leave it out.")
    if has_curve and surface_tension is not None:
        raise InputError("The curves and their limits are of gravity waves. Leave out --surface-tension.")
    if curve is None:
        curve = "frequency" if has_curve and depth is not None and not has_waves else "speed"
    curve = curve_named(curve)
    if has_waves or not (table or has_curve):
        _require_a_wave(typed)
    elif unused := [
        flag
        for flag in (*typed, *["units"] * (system != "si"))
        if curve != "frequency" or flag not in ("depth", "gravity", "units")
    ]:
        what = "table" if table else "plot" if plot else "limits"
        raise InputError(f"--{unused[0]} does nothing to the {what} without a wave. Leave it out.")

    warnings: list[str] = []
    cases = read_cases(typed, system, warnings)
    waves = [work(case, system) for case in cases] if has_waves else []
    warnings += [wave.case.prefix + warning for wave in waves for warning in wave.warnings]
    answer = waves_json(waves) if waves else {}
    if has_curve:
        limits = find_limits(curve, error, cases)
        answer |= {"curve": curve, "error": limits.error, "limits": limits.figures}
        if plot:
            draw_curve(plot, limits, waves, system)
            answer["plot"] = str(plot)
    print_warnings(warnings)
    if table:
        _print_wave_table(table, as_csv, as_json)
    elif as_json:
        print_json(answer | {"warnings": warnings})
    else:
        if waves:
            print_waves(waves, system, as_csv)
        if has_curve and not as_csv:
            print_limits(limits, system)


def _require_a_wave(typed: dict[str, str]) -> None:
    if sum(flag in typed for flag in WAVE_FLAGS) != 1 or "depth" not in typed:
        raise InputError(
            "Give --depth and one of --period, --frequency, --wavelength and --kh, "
            "as in: wavefield calc --period 8 --depth 15"
        )
    if (heights := sum(flag in typed for flag in HEIGHT_FLAGS)) > 1:
        raise InputError("--height, --pressure and --peak-pressure each fix the height. Give one.")
    if "above-bed" in typed and ("height" in typed or not heights):
        raise InputError("--above-bed places a pressure gauge. Add --pressure or --peak-pressure.")
    if "density" in typed and not heights and "surface-tension" not in typed:
        raise InputError("--density is for energy, power and pressure. Add --height or a pressure, or leave it out.")


def _print_wave_table(span: str, as_csv: bool, as_json: bool) -> None:
    from sim.theory import wave_table

    try:
        first, last, step = map(float, span.split(":"))
    except ValueError:
        first = last = step = 0.0
    if not (0 < first <= last < 1e6 and 0 < step < 1e6 and (last - first) / step <= 1e5):
        raise InputError(f"--table is {span!r}. Give FROM:TO:STEP above 0, for up to 100,000 rows, as in 0.1:0.2:0.01.")
    columns = wave_table([first + step * row for row in range(int((last - first) / step + 1e-6) + 1)])
    rows = list(zip(*columns.values(), strict=True))
    if as_json:
        print_json({name: values.tolist() for name, values in columns.items()})
    elif as_csv:
        print(",".join(columns), *(",".join(f"{value:.10g}" for value in row) for row in rows), sep="\n")
    else:
        print_table("Wave table", list(columns), ([f"{value:#.4g}" for value in row] for row in rows))
