"""The ``calc`` command: a calculator for linear waves."""

from pathlib import Path
from typing import Annotated

import typer

from sim.cli.calc.beats import beat_lines, paired_cases, print_beats
from sim.cli.calc.curves import draw_curve, find_limits, print_limits, read_curve_name
from sim.cli.calc.waves import calculate, calculate_sea, print_waves, read_cases, waves_json
from sim.cli.console import print_json, print_table, print_warnings
from sim.cli.options import AsJson
from sim.errors import InputError

Text = str | None
MAX_TABLE_ROWS = 100_000
# Any one of these flags, with a depth, defines a wave.
WAVE_FLAGS = ("period", "frequency", "wavelength", "kh")
HEIGHT_FLAGS = ("height", "pressure", "peak-pressure")
SEA_FLAGS = ("hm0", "te")


def calc(
    period: Annotated[Text, typer.Option(help="The absolute wave period, as seen by a fixed observer.")] = None,
    frequency: Annotated[
        Text, typer.Option(help="The frequency, instead of the period: Hz, or as in 0.8rad/s.")
    ] = None,
    wavelength: Annotated[Text, typer.Option(help="The wavelength, instead of the period.")] = None,
    kh: Annotated[Text, typer.Option(help="Wavenumber times depth, instead of the period.")] = None,
    depth: Annotated[Text, typer.Option(help="The water depth, such as 15, 50ft or deep.")] = None,
    height: Annotated[Text, typer.Option(help="The wave height. Adds orbits, energy and power.")] = None,
    z: Annotated[Text, typer.Option(help="Adds the motion and pressure at this level, such as -2 or bed.")] = None,
    current: Annotated[Text, typer.Option(help="A uniform current, positive with the waves.")] = None,
    gravity: Annotated[Text, typer.Option(help="Default: 9.81 m/s^2.")] = None,
    density: Annotated[Text, typer.Option(help="Default: 1025 kg/m^3.")] = None,
    surface_tension: Annotated[Text, typer.Option(help="In N/m, or water. Default: 0.")] = None,
    pressure: Annotated[Text, typer.Option(help="Find the wave height from this pressure amplitude.")] = None,
    peak_pressure: Annotated[Text, typer.Option(help="Find the wave height from this peak gauge pressure.")] = None,
    above_bed: Annotated[Text, typer.Option(help="The pressure gauge's height above the bed. Default: 0.")] = None,
    distance: Annotated[Text, typer.Option(help="Adds the travel time and the ridge slope, df/dt.")] = None,
    system: Annotated[str, typer.Option("--units", help="si or us (feet), for the output and bare numbers.")] = "si",
    table: Annotated[Text, typer.Option(metavar="FROM:TO:STEP", help="Print the wave table by d/L0.")] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the waves or the table as CSV.")] = False,
    plot: Annotated[Path | None, typer.Option(help="Draw a dispersion curve to a PNG, SVG or PDF.")] = None,
    curve: Annotated[
        Text, typer.Option(help="speed (c and cg), dispersion (ω²h/g against kh) or frequency (f against k).")
    ] = None,
    error: Annotated[Text, typer.Option(help="Find where each approximation has this error. Default: 1%.")] = None,
    as_json: AsJson = False,
    beats: Annotated[bool, typer.Option("--beats", help="Add the beats of two waves, as in --period 8,9.")] = False,
    hm0: Annotated[
        Text, typer.Option("--hm0", help="The significant height of a sea. Gives its power, with --te.")
    ] = None,
    te: Annotated[Text, typer.Option("--te", help="The energy period of that sea.")] = None,
) -> None:
    """Calculate wave properties or the power of a sea, print the wave table, or plot a dispersion curve.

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
        "hm0": hm0,
        "te": te,
    }
    typed = {flag: text for flag, text in options.items() if text is not None}
    system = system.lower()
    has_waves = any(flag in typed for flag in WAVE_FLAGS)
    has_curve = plot is not None or error is not None
    if system not in ("si", "us"):
        raise InputError(f"--units is {system!r}. Use si or us.")
    if as_csv and as_json:
        raise InputError("--csv and --json are two output formats. Give one.")
    if any(flag in typed for flag in SEA_FLAGS):
        others = {"table": table, "plot": plot, "curve": curve, "error": error, "beats": beats or None}
        _require_a_sea([*typed, *(flag for flag, value in others.items() if value is not None)])
        _print_seas(typed, system, as_csv, as_json)
        return
    if beats and (as_csv or not has_waves):
        remedy = "Use --json, not --csv." if has_waves else "Add them, as in --period 8,9 --depth 15."
        raise InputError(f"--beats adds a table to the sheets of two waves. {remedy}")
    if as_csv and not (table or has_waves):
        raise InputError("--csv is for waves or the wave table. Add --period and --depth, or --table FROM:TO:STEP.")
    if table and has_waves:
        raise InputError("--table and a wave are separate calculations. Ask for one at a time.")
    if curve is not None and not has_curve:
        raise InputError("--curve chooses what is drawn. Add --plot FILE, or --error for its limits alone.")
    if error is not None and plot is None and (table or as_csv):
        raise InputError(f"--error does nothing to the {'table' if table else 'CSV'}. Add --plot, or leave it out.")
    if has_curve and surface_tension is not None:
        raise InputError("The curves and their limits apply to gravity waves. Leave out --surface-tension.")
    if curve is None:
        curve = "frequency" if has_curve and depth is not None and not has_waves else "speed"
    curve = read_curve_name(curve)
    if has_waves or not (table or has_curve):
        _require_a_wave(typed)
    elif unused := _flags_that_need_a_wave(typed, system, curve):
        if table:
            output = "table"
        elif plot:
            output = "plot"
        else:
            output = "limits"
        raise InputError(f"--{unused[0]} does nothing to the {output} without a wave. Leave it out.")

    warnings: list[str] = []
    cases = read_cases(typed, system, warnings, expects_pairs=beats)
    if beats:
        cases = paired_cases(cases, next(flag for flag in WAVE_FLAGS if flag in typed))
    waves = [calculate(case, system) for case in cases] if has_waves else []
    warnings += [wave.case.prefix + warning for wave in waves for warning in wave.warnings]
    answer = waves_json(waves) if waves else {}
    if beats:
        beat_sheet = beat_lines(waves)
        answer["beats"] = {line.name: line.value for line in beat_sheet}
    if has_curve:
        limits = find_limits(curve, error, cases)
        answer |= {"curve": curve, "error": limits.error, "limits": limits.as_json}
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
        if beats:
            print_beats(beat_sheet, system)
        if has_curve and not as_csv:
            print_limits(limits, system)


def _flags_that_need_a_wave(typed: dict[str, str], system: str, curve: str) -> list[str]:
    flags = list(typed)
    if system != "si":
        flags.append("units")
    if curve == "frequency":
        return [flag for flag in flags if flag not in ("depth", "gravity", "units")]
    return flags


def _require_a_wave(typed: dict[str, str]) -> None:
    if sum(flag in typed for flag in WAVE_FLAGS) != 1 or "depth" not in typed:
        raise InputError(
            "Give --depth and one of --period, --frequency, --wavelength and --kh, "
            "as in: wavefield calc --period 8 --depth 15"
        )
    heights = sum(flag in typed for flag in HEIGHT_FLAGS)
    if heights > 1:
        raise InputError("--height, --pressure and --peak-pressure each fix the height. Give one.")
    if "above-bed" in typed and ("height" in typed or not heights):
        raise InputError("--above-bed places a pressure gauge. Add --pressure or --peak-pressure.")
    if "density" in typed and not heights and "surface-tension" not in typed:
        raise InputError("--density is for energy, power and pressure. Add --height or a pressure, or leave it out.")


def _require_a_sea(flags: list[str]) -> None:
    if not set(SEA_FLAGS) <= set(flags):
        raise InputError("The power of a sea needs both --hm0 and --te, as in: wavefield calc --hm0 2 --te 8")
    if unused := [flag for flag in flags if flag not in (*SEA_FLAGS, "depth", "gravity", "density")]:
        raise InputError(f"--{unused[0]} does nothing to the power of a sea. Leave it out.")


def _print_seas(typed: dict[str, str], system: str, as_csv: bool, as_json: bool) -> None:
    warnings: list[str] = []
    seas = [calculate_sea(case, system) for case in read_cases(typed, system, warnings)]
    warnings += [sea.case.prefix + warning for sea in seas for warning in sea.warnings]
    print_warnings(warnings)
    if as_json:
        print_json(waves_json(seas) | {"warnings": warnings})
    else:
        print_waves(seas, system, as_csv, noun="sea")


def _print_wave_table(span: str, as_csv: bool, as_json: bool) -> None:
    from sim.theory import wave_table

    try:
        first, last, step = map(float, span.split(":"))
    except ValueError:
        first = last = step = 0.0
    if not (0 < first <= last < 1e6 and 0 < step < 1e6 and (last - first) / step <= MAX_TABLE_ROWS):
        raise InputError(
            f"--table is {span!r}. Give FROM:TO:STEP above 0, for up to {MAX_TABLE_ROWS:,} rows, as in 0.1:0.2:0.01."
        )
    # The small addition keeps the last row when the division rounds down.
    count = int((last - first) / step + 1e-6) + 1
    columns = wave_table([first + step * row for row in range(count)])
    rows = list(zip(*columns.values(), strict=True))
    if as_json:
        print_json({name: values.tolist() for name, values in columns.items()})
    elif as_csv:
        print(",".join(columns))
        for row in rows:
            print(",".join(f"{value:.10g}" for value in row))
    else:
        print_table("Wave table", list(columns), ([f"{value:#.4g}" for value in row] for row in rows))
