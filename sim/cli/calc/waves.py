"""The wave calculations of ``calc``: a sheet of properties for every combination of the options' values."""

import itertools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from sim import display
from sim.cli.console import in_unit, print_table
from sim.errors import InputError
from sim.parsing import units
from sim.parsing.plausible import PLAUSIBLE_RANGES, WITH_SURFACE_TENSION, implausible
from sim.parsing.ranges import listed_values

if TYPE_CHECKING:
    from sim.theory.sheet import Line

MAX_WAVES = 1000
WAVES_PER_TABLE = 4


class QuantityOption(NamedTuple):
    dimension: units.Dimension
    label: str = ""
    """The label of an input that the sheet does not otherwise show. It is shown when the input is varied."""
    signed: bool = False


QUANTITIES = {
    "period": QuantityOption(units.TIME),
    "frequency": QuantityOption(units.FREQUENCY),
    "wavelength": QuantityOption(units.LENGTH),
    "kh": QuantityOption(units.RATIO),
    "depth": QuantityOption(units.LENGTH, "Depth, h"),
    "height": QuantityOption(units.LENGTH),
    "pressure": QuantityOption(units.PRESSURE, "Pressure amplitude at the gauge"),
    "peak-pressure": QuantityOption(units.PRESSURE, "Peak pressure at the gauge"),
    "above-bed": QuantityOption(units.LENGTH, "Gauge's height above the bed", signed=True),
    "current": QuantityOption(units.SPEED, "Current, U", signed=True),
    "gravity": QuantityOption(units.ACCELERATION, "Gravity, g"),
    "density": QuantityOption(units.DENSITY, "Density, ρ"),
    "surface-tension": QuantityOption(units.SURFACE_TENSION, "Surface tension, σ", signed=True),
    "distance": QuantityOption(units.LENGTH, "Distance, R"),
    "z": QuantityOption(units.LENGTH, signed=True),
    "hm0": QuantityOption(units.LENGTH),
    "te": QuantityOption(units.TIME),
}
NAMED_VALUES = {("depth", "deep"): math.inf, ("depth", "inf"): math.inf, ("z", "bed"): -math.inf}


@dataclass(frozen=True)
class WaveCase:
    values: dict[str, float]
    """The inputs in SI, by flag."""
    varied: dict[str, str]
    """The typed text of each flag that has several values."""

    @property
    def prefix(self) -> str:
        """The opening words of a message that applies only to this case."""
        if not self.varied:
            return ""
        flags = " ".join(f"--{flag} {text}" for flag, text in self.varied.items())
        return f"With {flags}: "


@dataclass(frozen=True)
class WaveSheet:
    case: WaveCase
    lines: "list[Line]"
    regime: str
    warnings: list[str]


def read_cases(
    typed: dict[str, str], system: str, warnings: list[str], *, expects_pairs: bool = False
) -> list[WaveCase]:
    """Every combination of the options' values. Where pairs are expected, ``8,9`` is not suspected to mean 8.9."""
    list_warnings = [] if expects_pairs else warnings
    texts = {flag: listed_values(f"--{flag}", text, MAX_WAVES, list_warnings) for flag, text in typed.items()}
    count = math.prod(map(len, texts.values()))
    if count > MAX_WAVES:
        raise InputError(f"The lists make {count:,} waves, above the limit of {MAX_WAVES:,}. Give fewer values.")
    spans = WITH_SURFACE_TENSION if "surface-tension" in typed else {}
    choices = []
    for flag in texts:
        choices.append([(flag, text, _read_value(flag, text, system, spans, warnings)) for text in texts[flag]])
    cases = []
    for combination in itertools.product(*choices):
        values = {flag: value for flag, _, value in combination}
        varied = {flag: text for flag, text, _ in combination if len(texts[flag]) > 1}
        cases.append(WaveCase(values, varied))
    return cases


def _read_value(flag: str, text: str, system: str, spans: dict[str, str], warnings: list[str]) -> float:
    if (flag, text.lower()) in NAMED_VALUES:
        return NAMED_VALUES[flag, text.lower()]
    if (flag, text.lower()) == ("surface-tension", "water"):
        from sim.theory import SURFACE_TENSION

        return SURFACE_TENSION
    value = QUANTITIES[flag].dimension.option(f"--{flag}", text, system)
    if not QUANTITIES[flag].signed and value < 1e-9:
        raise InputError(f"--{flag} is {text}. Give a value of at least 1e-9 in SI.")
    quantity = {"hm0": "height", "te": "period"}.get(flag) or flag.removeprefix("peak-").replace("-", " ")
    if quantity in PLAUSIBLE_RANGES:
        warnings.extend(implausible(f"--{flag}", value, spans.get(quantity, quantity), system))
    return value


def gravity_of(values: dict[str, float]) -> float:
    from sim.theory import GRAVITY

    return values.get("gravity", GRAVITY)


def calculate(case: WaveCase, system: str) -> WaveSheet:
    try:
        return _wave_sheet(case, system)
    except InputError as error:
        raise InputError(f"{case.prefix}{error}") from None


def _wave_sheet(case: WaveCase, system: str) -> WaveSheet:
    from sim import theory
    from sim.theory.constants import Fluid
    from sim.theory.sheet import sheet, sheet_warnings

    given = case.values
    depth = given["depth"]
    current = given.get("current", 0.0)
    density = given.get("density", theory.DENSITY)
    tension = given.get("surface-tension", 0.0)
    fluid = Fluid(gravity=gravity_of(given), surface_tension=tension, density=density)
    if "kh" in given and math.isinf(depth):
        raise InputError("--kh needs a depth to give a wavenumber. Give --depth as a number, or use --wavelength.")
    if "kh" in given or "wavelength" in given:
        k = given["kh"] / depth if "kh" in given else math.tau / given["wavelength"]
        wave = theory.Wave(k, depth, current=current, **fluid)
    else:
        period = given.get("period") or 1 / given["frequency"]
        wave = theory.Wave.from_period(period, depth, current=current, **fluid)
    height = given.get("height", 0.0)
    gauge_height = None
    if pressure := given.get("pressure") or given.get("peak-pressure"):
        gauge_height = given.get("above-bed", 0.0)
        height = float(wave.height_from_pressure(pressure, gauge_height, peak="peak-pressure" in given))

    z = -depth if given.get("z") == NAMED_VALUES["z", "bed"] else given.get("z")
    lines = _varied_lines(case) + sheet(wave, height, given.get("distance", 0.0), z)
    regime = str(theory.depth_regime(wave.wavenumber, depth))
    return WaveSheet(case, lines, regime, list(sheet_warnings(wave, height, gauge_height, system)))


def calculate_sea(case: WaveCase, system: str) -> WaveSheet:
    """The sheet of a random sea. Its depth regime and its breaking limit are for a wave of the energy period."""
    from sim import theory
    from sim.theory.limits import breaking_height
    from sim.theory.sea_power import sea_sheet

    given = case.values
    depth = given.get("depth", math.inf)
    gravity = gravity_of(given)
    lines = sea_sheet(given["hm0"], given["te"], depth, density=given.get("density", theory.DENSITY), gravity=gravity)
    k = theory.wavenumber(math.tau / given["te"], depth, gravity=gravity)
    limit = float(breaking_height(k, depth))
    warnings = []
    if given["hm0"] > limit:
        warnings.append(
            f"Breaking: Hm0 is above the {display.shown(limit, 'm', system, 3)} at which waves of this period break, "
            "so such a sea cannot exist. Check --hm0, --te and --depth."
        )
    return WaveSheet(case, _varied_lines(case) + lines, str(theory.depth_regime(k, depth)), warnings)


def _varied_lines(case: WaveCase) -> "list[Line]":
    from sim.theory.sheet import Line

    return [
        Line(flag.replace("-", "_"), QUANTITIES[flag].label, case.values[flag], QUANTITIES[flag].dimension.si)
        for flag in case.varied
        if QUANTITIES[flag].label
    ]


def waves_json(waves: list[WaveSheet]) -> dict[str, object]:
    documents = []
    for wave in waves:
        document: dict[str, object] = {line.name: line.value for line in wave.lines if math.isfinite(line.value)}
        document["regime"] = wave.regime
        document["warnings"] = wave.warnings
        documents.append(document)
    return documents[0] if len(documents) == 1 else {"waves": documents}


def print_waves(waves: list[WaveSheet], system: str, as_csv: bool, noun: str = "wave") -> None:
    # A wave may lack a line that another has, such as kh in deep water.
    fullest_first = sorted(waves, key=lambda wave: -len(wave.lines))
    lines = {line.name: line for wave in fullest_first for line in wave.lines}
    if as_csv:
        _print_csv(waves, lines, system)
        return
    row_units = _row_units(waves, system)
    for first in range(0, len(waves), WAVES_PER_TABLE):
        block = waves[first : first + WAVES_PER_TABLE]
        columns = [_cells(wave, row_units) for wave in block]
        rows = [[line.label, *(column.get(name, "-") for column in columns)] for name, line in lines.items()]
        if len(waves) == 1:
            print_table(f"A {noun} in {waves[0].regime} water", (), rows)
        else:
            which = f"{noun}s {first + 1} to {first + len(block)}" if len(block) > 1 else f"{noun} {first + 1}"
            rows.append(["Water", *(wave.regime for wave in block)])
            print_table(f"{which.capitalize()} of {len(waves)}", (), rows)


def _print_csv(waves: list[WaveSheet], lines: "dict[str, Line]", system: str) -> None:
    headings = []
    unit_sizes = {}
    for name, line in lines.items():
        unit, size = display.display_unit(line.unit, system)
        headings.append(f"{name} [{unit}]" if unit else name)
        unit_sizes[name] = size
    print(*headings, "regime", sep=",")
    for wave in waves:
        cells = {line.name: f"{line.value / unit_sizes[line.name]:.10g}" for line in wave.lines}
        print(*(cells.get(name, "") for name in lines), wave.regime, sep=",")


def _row_units(waves: list[WaveSheet], system: str) -> dict[str, display.DisplayUnit]:
    """One unit for each quantity in all the waves, which suits its largest value."""
    largest: dict[str, float] = {}
    si_units = {}
    for wave in waves:
        for line in wave.lines:
            size = abs(line.value) if math.isfinite(line.value) else 0.0
            largest[line.name] = max(size, largest.get(line.name, 0.0))
            si_units[line.name] = line.unit
    row_units = {name: display.unit_for(size, si_units[name], system) for name, size in largest.items()}
    if "ridge_slope" in largest and largest["travel_time"] >= units.HOUR:
        row_units["ridge_slope"] = display.DisplayUnit("Hz/day", 1 / units.DAY)
    return row_units


def _cells(wave: WaveSheet, row_units: dict[str, display.DisplayUnit]) -> dict[str, str]:
    return {
        line.name: in_unit(line.value, row_units[line.name], 6) if math.isfinite(line.value) else "deep"
        for line in wave.lines
    }
