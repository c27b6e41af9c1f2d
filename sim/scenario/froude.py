"""Waves that are given at full scale, for a model at 1:N.

Once loaded, a section holds the model's values, so that nothing downstream knows of the scale. It remembers those that
were given, and is written out at full scale again: what is stored is therefore scaled exactly once when it is read.
"""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, PrivateAttr

from sim.parsing import units
from sim.scenario.section import Section

# By Froude's law, a quantity in each unit is N to this power larger at full scale.
POWERS = {"": 0.0, "m": 1.0, "s": 0.5, "Hz": -0.5, "m/s": 0.5, "m/s^2": 0.0, "m^2/Hz": 2.5}
_UNITS = {
    **dict.fromkeys(("height", "amplitude", "stroke", "wavelength", "significant_height", "crest"), "m"),
    **dict.fromkeys(("focus_x", "x", "width", "sensor_height"), "m"),
    **dict.fromkeys(("period", "peak_period", "repeat", "focus_time"), "s"),
    **dict.fromkeys(("frequency", "frequencies", "bin_widths", "min_frequency", "max_frequency"), "Hz"),
    "densities": "m^2/Hz",
}
# A value with no more digits than this survives scaling up and down unchanged.
DIGITS = 14


def _ratio(value: object) -> float:
    return units.RATIO.to_si(re.sub(r"^\s*1\s*[:/]", "", value) if isinstance(value, str) else value)


def _no_enlargement(scale: float) -> float:
    if scale < 1:
        raise ValueError(f"is {scale:g}. For a model at 1:N give N, which is 1 or more, as in 50 or 1:50.")
    return scale


Scale = Annotated[float, BeforeValidator(_ratio, json_schema_input_type=float | str), AfterValidator(_no_enlargement)]


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def _scaled(key: str, value: Any, factor: float) -> Any:
    """The value of a key, for waves that are this many times larger."""
    if isinstance(value, tuple):
        return tuple(_scaled(key, each, factor) for each in value)
    if key == "components":
        return value.model_copy(update={name: _scaled(name, each, factor) for name, each in value})
    if key not in _UNITS or value is None:
        return value
    scaled = value * factor ** POWERS[_UNITS[key]]
    return rounded(scaled) if factor < 1 else scaled


class Scalable(Section):
    scale: Scale | None = None
    """N, for a model at 1:N. The other keys of the waves are then at full scale, and are Froude-scaled to the tank."""

    _given: Any = PrivateAttr(None)
    """The section at full scale and as it was first scaled, once this holds the model's values."""

    def at_model_scale(self) -> Self:
        if not self.scale or self._given:
            return self
        model = self.model_copy(update=self._changes(1 / self.scale))
        model._given = self, dict(model)
        return model

    def at_full_scale(self) -> Self:
        """The section as it was given, with the defaults that have been filled in since."""
        if not (self.scale and self._given):
            return self
        given, first = self._given
        settled = {key: _scaled(key, value, self.scale) for key, value in self if value != first[key]}
        full: Self = given.model_copy(update=settled)
        return full

    def _changes(self, factor: float) -> dict[str, Any]:
        return {key: scaled for key, value in self if (scaled := _scaled(key, value, factor)) != value}

    def full_scale(self, value: float, unit: str) -> float:
        """The full-scale value of a quantity in the tank."""
        return float(value * (self.scale or 1.0) ** POWERS[unit])
