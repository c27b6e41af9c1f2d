"""The waves of ``calc``: from its options to a sheet for every combination of their values."""

import itertools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from sim import display
from sim.cli.console import print_table
from sim.errors import InputError
from sim.parsing import units
from sim.parsing.plausible import SPANS, WITH_SURFACE_TENSION, implausible
from sim.parsing.ranges import listed_values

if TYPE_CHECKING:
    from sim.theory.sheet import Line

MAX_WAVES = 1000
SIDE_BY_SIDE = 4


class Quantity(NamedTuple):
    dimension: units.Dimension
    label: str = ""
    """For one that the sheet does not show, and that tells the waves of a list apart."""
    signed: bool = False


QUANTITIES = {
    "period": Quantity(units.TIME),
    "frequency": Quantity(units.FREQUENCY),
    "wavelength": Quantity(units.LENGTH),
    "kh": Quantity(units.RATIO),
    "depth": Quantity(units.LENGTH, "Depth, h"),
    "height": Quantity(units.LENGTH),
    "pressure": Quantity(units.PRESSURE, "Gauge's amplitude of pressure"),
    "peak-pressure": Quantity(units.PRESSURE, "Gauge's greatest pressure"),
    "above-bed": Quantity(units.LENGTH, "Gauge's height above the bed", signed=True),
    "current": Quantity(units.SPEED, "Current, U", signed=True),
    "gravity": Quantity(units.ACCELERATION, "Gravity, g"),
    "density": Quantity(units.DENSITY, "Density, ρ"),
    "surface-tension": Quantity(units.SURFACE_TENSION, "Surface tension, σ", signed=True),
    "distance": Quantity(units.LENGTH, "Distance, R"),
    "z": Quantity(units.LENGTH, signed=True),
}
WORDS = {("depth", "deep"): math.inf, ("depth", "inf"): math.inf, ("z", "bed"): -math.inf}


@dataclass(frozen=True)
class Case:
    values: dict[str, float]
    """In SI, by flag."""
    varied: dict[str, str]
    """As typed, for the flags that have several values."""

    @property
    def prefix(self) -> str:
        """For a message about this case alone."""
        return f"With {' '.join(f'--{flag} {text}' for flag, text in self.varied.items())}: " if self.varied else ""


@dataclass(frozen=True)
class Worked:
    case: Case
    lines: "list[Line]"
    regime: str
    warnings: list[str]


def read_cases(typed: dict[str, str], system: str, warnings: list[str]) -> list[Case]:
    texts = {flag: listed_values(f"--{flag}", text, MAX_WAVES, warnings) for flag, text in typed.items()}
    if (count := math.prod(map(len, texts.values()))) > MAX_WAVES:
        raise InputError(f"The lists make {count:,} waves, above the limit of {MAX_WAVES:,}. Give fewer values.")
    spans = WITH_SURFACE_TENSION if "surface-tension" in typed else {}
    choices = [[(flag, text, _read(flag, text, system, spans, warnings)) for text in texts[flag]] for flag in texts]
    return [
        Case(
            {flag: value for flag, _, value in chosen}, {flag: text for flag, text, _ in chosen if len(texts[flag]) > 1}
        )
        for chosen in itertools.product(*choices)
    ]


def _read(flag: str, text: str, system: str, spans: dict[str, str], warnings: list[str]) -> float:
    if (flag, text.lower()) in WORDS:
        return WORDS[flag, text.lower()]
    if (flag, text.lower()) == ("surface-tension", "water"):
        from sim.theory import SURFACE_TENSION

        return SURFACE_TENSION
    value = QUANTITIES[flag].dimension.option(f"--{flag}", text, system)
    if not QUANTITIES[flag].signed and value < 1e-9:
        raise InputError(f"--{flag} is {text}. Give a value of at least 1e-9 in SI.")
    if (quantity := flag.removeprefix("peak-").replace("-", " ")) in SPANS:
        warnings.extend(implausible(f"--{flag}", value, spans.get(quantity, quantity), system))
    return value


def gravity_of(values: dict[str, float]) -> float:
    from sim.theory import GRAVITY

    return values.get("gravity", GRAVITY)


def work(case: Case, system: str) -> Worked:
    try:
        return _worked(case, system)
    except InputError as error:
        raise InputError(f"{case.prefix}{error}") from None


def _worked(case: Case, system: str) -> Worked:
    from sim import theory
    from sim.theory.constants import Fluid
    from sim.theory.sheet import Line, sheet, sheet_warnings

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
    gauge = None
    if reading := given.get("pressure") or given.get("peak-pressure"):
        gauge = given.get("above-bed", 0.0)
        height = float(wave.height_from_pressure(reading, gauge, peak="peak-pressure" in given))

    z = -depth if given.get("z") == WORDS["z", "bed"] else given.get("z")
    lines = [
        Line(flag.replace("-", "_"), QUANTITIES[flag].label, given[flag], QUANTITIES[flag].dimension.si)
        for flag in case.varied
        if QUANTITIES[flag].label
    ]
    lines += sheet(wave, height, given.get("distance", 0.0), z)
    regime = str(theory.depth_regime(wave.wavenumber, depth))
    return Worked(case, lines, regime, list(sheet_warnings(wave, height, gauge, system)))


def waves_json(waves: list[Worked]) -> dict[str, object]:
    each: list[dict[str, object]] = [
        {line.name: line.value for line in wave.lines if math.isfinite(line.value)}
        | {"regime": wave.regime, "warnings": wave.warnings}
        for wave in waves
    ]
    return each[0] if len(each) == 1 else {"waves": each}


def print_waves(waves: list[Worked], system: str, as_csv: bool) -> None:
    # A wave may lack a line that another has, such as kh in deep water.
    lines = {line.name: line for wave in sorted(waves, key=lambda wave: -len(wave.lines)) for line in wave.lines}
    if as_csv:
        shown = {name: display.display_unit(line.unit, system) for name, line in lines.items()}
        print(*(f"{name} [{unit}]" if unit else name for name, (unit, _) in shown.items()), "regime", sep=",")
        for wave in waves:
            cells = {line.name: f"{line.value / shown[line.name][1]:.10g}" for line in wave.lines}
            print(*(cells.get(name, "") for name in lines), wave.regime, sep=",")
        return
    for first in range(0, len(waves), SIDE_BY_SIDE):
        block = waves[first : first + SIDE_BY_SIDE]
        columns = [_cells(wave, system) for wave in block]
        rows = [[line.label, *(column.get(name, "-") for column in columns)] for name, line in lines.items()]
        if len(waves) == 1:
            print_table(f"A wave in {waves[0].regime} water", (), rows)
        else:
            which = f"Waves {first + 1} to {first + len(block)}" if block[1:] else f"Wave {first + 1}"
            print_table(f"{which} of {len(waves)}", (), [*rows, ["Water", *(wave.regime for wave in block)]])


def _cells(wave: Worked, system: str) -> dict[str, str]:
    values = {line.name: line.value for line in wave.lines}
    cells = {
        line.name: display.shown(line.value, line.unit, system, 6) if math.isfinite(line.value) else "deep"
        for line in wave.lines
    }
    if "ridge_slope" in values and values["travel_time"] >= units.HOUR:
        cells["ridge_slope"] = display.shown(values["ridge_slope"] * units.DAY, "Hz/day", system, 6)
    return cells
