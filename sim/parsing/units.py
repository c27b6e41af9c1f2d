"""Converts numbers with units, as people type them, to SI."""

import math
import re
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, cached_property
from numbers import Real
from typing import Any, NamedTuple

from sim.errors import naming
from sim.parsing.text import plain_number_text

MAX_MAGNITUDE = 1e12  # SI units; a larger magnitude is refused
MIN_MAGNITUDE = 1e-12  # SI units; a smaller magnitude is rounding error, and is read as 0
FOOT = 0.3048  # m, by definition
MILE = 1609.344  # m, by definition
NAUTICAL_MILE = 1852.0  # m, by definition
HOUR = 3600.0  # s
DAY = 86400.0  # s
SLUG = 0.45359237 * 9.80665 / FOOT  # kg: one pound (kg) times standard gravity (m/s²), divided by one foot

# The unit system ("si" or "us") of numbers without a unit in the scenario that is being read.
bare_units: ContextVar[str] = ContextVar("bare_units", default="si")

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)")
# Words with small powers only, so that nothing a user types becomes arithmetic.
_UNIT = re.compile(r"(?:1/)?[^\W\d]+(?:(?:\^|\*\*)?-?\d)?(?:\s*[/*· ]\s*[^\W\d]+(?:(?:\^|\*\*)?-?\d)?){0,3}")


class Unit(NamedTuple):
    symbol: str
    si: str
    size: float
    """The size of the unit, measured in the unit ``si``."""
    others: str = ""
    """Other spellings, in lower case and separated by commas."""


# The common units of scenarios, options and column headings. Listing them avoids the slow import of pint.
UNITS = (
    Unit("m", "m", 1.0, "meter,meters,metre,metres"),
    Unit("cm", "m", 0.01, "centimeter,centimeters,centimetre,centimetres"),
    Unit("mm", "m", 0.001, "millimeter,millimeters,millimetre,millimetres"),
    Unit("km", "m", 1000.0),
    Unit("ft", "m", FOOT, "foot,feet"),
    Unit("in", "m", 0.0254, "inch,inches"),
    Unit("mi", "m", MILE, "mile,miles,statute mile,statute miles"),
    Unit("nmi", "m", NAUTICAL_MILE, "nm,nmile,n mi,n mile,n.m,n.mi,n. mi,naut mi,nautical mile,nautical miles"),
    Unit("fathom", "m", 6 * FOOT, "fm,fath,ftm"),
    Unit("ns", "s", 1e-9, "nanoseconds"),
    Unit("us", "s", 1e-6, "μs,usec,micros,microseconds"),
    Unit("ms", "s", 1e-3, "msec,msecs,millis,millisecond,milliseconds"),
    Unit("s", "s", 1.0, "sec,secs,second,seconds"),
    Unit("min", "s", 60.0, "mins,minute,minutes"),
    Unit("h", "s", HOUR, "hr,hrs,hour,hours"),
    Unit("d", "s", DAY, "day,days"),
    Unit("hz", "Hz", 1.0),
    Unit("rad/s", "Hz", 1 / (2 * math.pi)),
    Unit("rpm", "Hz", 1 / 60),
    Unit("m/s", "m/s", 1.0, "mps,m_s,ms,ms-1,ms^-1,m s-1,m s^-1,m/sec"),
    Unit("ft/s", "m/s", FOOT),
    Unit("kn", "m/s", NAUTICAL_MILE / HOUR, "kt,kts,knot,knots"),
    Unit("km/h", "m/s", 1 / 3.6, "kmh,kmph,kph,km_h,km/hr,km h-1"),
    Unit("mph", "m/s", 0.44704, "mi/h"),
    Unit("m/s^2", "m/s^2", 1.0),
    Unit("ft/s^2", "m/s^2", FOOT),
    Unit("g", "m/s^2", 9.80665),
    Unit("kg/m^3", "kg/m^3", 1.0),
    Unit("slug/ft^3", "kg/m^3", SLUG / FOOT**3),
    Unit("pa", "Pa", 1.0, "pascal,pascals"),
    Unit("kpa", "Pa", 1e3),
    Unit("mbar", "Pa", 100.0, "mb,hpa,millibar,millibars"),
    Unit("dbar", "Pa", 1e4, "decibar,decibars"),
    Unit("bar", "Pa", 1e5),
    Unit("psi", "Pa", 144 * SLUG / FOOT, "psia,psig,psid"),
    Unit("atm", "Pa", 101325.0),
    Unit("mmhg", "Pa", 101325 / 760, "torr"),
    # A conventional column of water has 1000 kg/m³, under standard gravity.
    *(
        Unit(f"{length}h2o", "Pa", 9806.65 * size, f"{length} h2o,{length}wc,{length} wc,{length}ws,{length} ws")
        for length, size in (("m", 1.0), ("cm", 0.01), ("mm", 0.001), ("ft", FOOT), ("in", 0.0254))
    ),
    Unit("lbf/ft^2", "Pa", SLUG / FOOT, "psf,lb/ft^2"),
    Unit("m^2/hz", "m^2/Hz", 1.0),
    Unit("ft^2/hz", "m^2/Hz", FOOT**2),
    Unit("m^2/s", "m^2/s", 1.0),
    Unit("ft^2/s", "m^2/s", FOOT**2),
    Unit("cst", "m^2/s", 1e-6),
    Unit("n/m", "N/m", 1.0),
    Unit("mn/m", "N/m", 1e-3, "dyn/cm,dyne/cm,dynes/cm"),
    Unit("lbf/ft", "N/m", SLUG, "lb/ft"),
    Unit("deg", "deg", 1.0, "degree,degrees,°,º"),
    Unit("rad", "deg", 180 / math.pi, "radian,radians"),
    Unit("", "", 1.0),
    Unit("%", "", 0.01, "percent"),
)
# Spellings that mean different things to different users, keyed by the expected SI unit and the spelling.
_AMBIGUOUS = {
    ("m", "M"): "metres, or a chart's nautical miles. Write m or nmi",
    **{("s", m): "minutes, or metres, which does not measure a time. Write min or s" for m in "mM"},
    **{("m/s", f"{m}/{h}"): "metres or miles an hour. Write m/s, mph or kn" for m in "mM" for h in ("h", "hr", "H")},
}
# pint accepts any prefix on any unit: it would read hh as 100 hours, hs as 100 seconds and pm as picometres.
_USUAL_PREFIXES = {
    "meter": ("micro", "milli", "centi", "deci", "deca", "hecto", "kilo"),
    "second": ("nano", "micro", "milli"),
    "hertz": ("micro", "milli", "kilo"),
    "pascal": ("hecto", "kilo", "mega"),
    "bar": ("milli", "centi", "deci"),
    "gram": ("milli", "kilo"),
    "liter": ("milli",),
    "newton": ("kilo", "mega"),
    "radian": ("milli",),
    "stokes": ("centi",),
}

_SPELLINGS = {word for unit in UNITS for word in (unit.symbol, *unit.others.split(",")) if word}
# The units of a lab's other sensors, in lower case. A and C are left out: in a heading, they more often name a gauge.
_SENSOR_UNIT = (
    r"[μumk]?(?:v|volts?|vdc|n|newtons?|nm|g|grams?|pa|hz|w|j|ohms?|ω|l|rad)|[μum]a|amp(?:ere)?s?|[km]gf?|lbf?s?"
    r"|tonnes?|(?:°|deg(?:rees?)?)[ _]?[cfk]|celsius|kelvin"
    r"|(?:μ|u|micro)?(?:strain|ε)|counts?|cts|adc|lsb|bits?|grad|fraction|ppm|psu|ntu|[μud]m|yd"
)


def is_unit(text: str) -> bool:
    """Whether text in lower case is a unit of any quantity, such as ``kg`` or ``m3/s``, and not some other word."""

    def is_known(word: str) -> bool:
        return word in _SPELLINGS or bool(re.fullmatch(_SENSOR_UNIT, word))

    # A digit after a lone letter numbers a gauge, as in G2, and is not a power.
    power = r"(?<=[a-z])(?:\^|\*\*)?-?[1-4]\b" if re.search(r"[\s/^*]|m[23]", text) else "$"
    factors = re.split(r"[\s/*·.]+", re.sub(power, "", text).removeprefix("1/"))
    return is_known(text) or all(map(is_known, factors))


@dataclass(frozen=True)
class Dimension:
    """A physical dimension, with its unit in SI and in US customary units."""

    name: str
    si: str
    us: str

    def spellings(self, *symbols: str) -> dict[str, Unit]:
        """Maps every spelling of the units ``symbols`` to its unit. With no symbols, all common units are included."""
        chosen = (unit for unit in UNITS if unit.si == self.si and (unit.symbol in symbols or not symbols))
        return {word: unit for unit in chosen for word in (unit.symbol, *filter(None, unit.others.split(",")))}

    @cached_property
    def sizes(self) -> dict[str, float]:
        return {word: unit.size for word, unit in self.spellings().items()}

    def size_of(self, unit: str) -> float:
        """The size of ``unit`` in SI units."""
        if meanings := _AMBIGUOUS.get((self.si, unit)):
            raise ValueError(f"has the unit {unit!r}, which could be {meanings}.")
        word = " ".join(unit.lower().split()).replace("²", "^2").replace("³", "^3").replace("⁻¹", "-1")
        word = word.removesuffix(".") or word
        for spelling in (word, word.removesuffix("s") if len(word) > 2 else word):
            if spelling in self.sizes:
                return self.sizes[spelling]
        return _size_by_pint(unit, self)

    def unit_in(self, system: str) -> str:
        return self.us if system == "us" else self.si

    def to_si(self, value: object, system: str | None = None) -> float:
        """Converts a number, or text such as ``26 ft``, to SI.

        The message of a ValueError is a phrase that the caller puts after the name of the key.
        """
        if isinstance(value, str):
            number, unit = self._split(value)
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = float(value)
            unit = ""
        else:
            raise ValueError(f"must be {self._example}.")
        if not math.isfinite(number):
            raise ValueError(f"is {value}, which is not a finite number. Give {self._example}.")
        size = number * self.size_of(unit or self.unit_in(system or bare_units.get()))
        if abs(size) > MAX_MAGNITUDE:
            raise ValueError(f"is {value}, above the limit of {MAX_MAGNITUDE:.0e} {self.si}".strip() + ". Lower it.")
        # Rounding error in a position counts as 0, which a length or a period then refuses.
        return size if abs(size) >= MIN_MAGNITUDE else 0.0

    def option(self, name: str, value: object, system: str | None = None) -> float:
        """Like `to_si`, but an error names the option or argument ``name``."""
        with naming(name):
            return self.to_si(value, system)

    @property
    def _example(self) -> str:
        return f"a {self.name}, such as 2 {self.si}" if self.si else "a plain number, such as 0.5"

    def _split(self, text: str) -> tuple[float, str]:
        plain = plain_number_text(text).strip()
        if re.match(r"[-+]?\d*,\d", plain):
            raise ValueError(
                f"is {text!r}, and its comma could mark thousands or decimals. Write 1500 or 1.5, with no comma."
            )
        if re.match(r"\d+:\d", plain):
            raise ValueError(f"is {text!r}, which could be hours or minutes. Give one number and a unit, like 90 min.")
        match = _QUANTITY.fullmatch(plain)
        if not match:
            raise ValueError(f"is {text!r}, which is not a number. Give {self._example}.")
        return float(match[1]), match[2]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _has_usual_prefixes(spelling: str) -> bool:
    for word in re.findall(r"[^\W\d]+", spelling):
        for prefix, name, _ in _registry().parse_unit_name(word)[:1]:
            if prefix and not word.startswith(prefix) and prefix not in _USUAL_PREFIXES.get(name, ()):
                return False
    return True


def _size_by_pint(unit: str, dimension: Dimension) -> float:
    import pint

    known = False
    # To pint, a ratio may be in decibels, and an angle in anything without a dimension.
    if _UNIT.fullmatch(unit) and dimension.si:
        spelled = re.sub(r"(?<=[a-zA-Z])(-?\d)", r"^\1", re.sub(r"(?i)\bnmi?\b", "nautical_mile", unit))
        for spelling in filter(_has_usual_prefixes, (spelled, spelled.lower())):
            try:
                quantity = _registry().Quantity(1.0, spelling)
                # pint treats a radian as 1, and would read 1 rad/s as 1 Hz.
                has_angle = "radian" in str(quantity.to_base_units().units)
                if has_angle != (dimension.si == "deg"):
                    known = True
                    continue
                return float(quantity.to(dimension.si).magnitude)
            except pint.DimensionalityError:
                known = True
            except (pint.PintError, ValueError, AssertionError):
                pass
    if not dimension.si:
        raise ValueError(f"has the unit {unit!r}, but is a ratio. Give the number alone.")
    cause = f"which does not measure a {dimension.name}" if known else "which is not a known unit"
    raise ValueError(f"has the unit {unit!r}, {cause}. Use a unit such as {dimension.si}.")


LENGTH = Dimension("length", "m", "ft")
TIME = Dimension("time", "s", "s")
FREQUENCY = Dimension("frequency", "Hz", "Hz")
SPEED = Dimension("speed", "m/s", "ft/s")
ACCELERATION = Dimension("rate of change of speed", "m/s^2", "ft/s^2")
DENSITY = Dimension("density", "kg/m^3", "slug/ft^3")
PRESSURE = Dimension("pressure", "Pa", "lbf/ft^2")
SPECTRAL_DENSITY = Dimension("spectral density", "m^2/Hz", "ft^2/Hz")
VISCOSITY = Dimension("kinematic viscosity", "m^2/s", "ft^2/s")
SURFACE_TENSION = Dimension("surface tension", "N/m", "lbf/ft")
ANGLE = Dimension("bearing or angle", "deg", "deg")
RATIO = Dimension("ratio", "", "")
