"""The building blocks of the scenario models: a strict section of keys, and the types of their values."""

import difflib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from sim.parsing import units
from sim.parsing.dates import read_zone


def plain_word(value: object) -> object:
    """A key or a choice, whatever its letter case."""
    return value.strip().lower() if isinstance(value, str) else value


def _known_zone(name: str) -> str:
    read_zone(name)
    return name


def reading(dimension: units.Dimension) -> BeforeValidator:
    return BeforeValidator(dimension.to_si, json_schema_input_type=float | str)


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) else value


Word = BeforeValidator(plain_word)
Text = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float)]
Name = Annotated[Text, Field(min_length=1)]
ZoneName = Annotated[Name, AfterValidator(_known_zone)]
FileName = Annotated[Name, BeforeValidator(lambda value: os.fspath(value) if isinstance(value, os.PathLike) else value)]
Position = Annotated[float, reading(units.LENGTH)]
Length = Annotated[float, Field(gt=0), reading(units.LENGTH)]
Instant = Annotated[float, reading(units.TIME)]
Duration = Annotated[float, Field(gt=0), reading(units.TIME)]
Delay = Annotated[float, Field(ge=0), reading(units.TIME)]
Frequency = Annotated[float, Field(gt=0), reading(units.FREQUENCY)]
Speed = Annotated[float, reading(units.SPEED)]
PositiveSpeed = Annotated[float, Field(gt=0), reading(units.SPEED)]
DepthBelow = Annotated[float, Field(ge=0), reading(units.LENGTH)]
SpectralDensity = Annotated[float, Field(ge=0), reading(units.SPECTRAL_DENSITY)]
Acceleration = Annotated[float, Field(gt=0), reading(units.ACCELERATION)]
Density = Annotated[float, Field(gt=0), reading(units.DENSITY)]
Viscosity = Annotated[float, Field(gt=0), reading(units.VISCOSITY)]
Angle = Annotated[float, reading(units.ANGLE)]
Fraction = Annotated[float, Field(ge=0, le=1), reading(units.RATIO)]


@dataclass(frozen=True)
class UnknownKey:
    """Stands in for the value of a key that the section lacks, and carries the remedy to the error message."""

    remedy: str


class Section(BaseModel):
    """A mapping of known keys. A key that is left empty counts as not given."""

    # A run builds only its own kind's models. Before pydantic 2.14, threads that did so at once rejected valid data.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        known = list(cls.model_fields)
        tidy: dict[str, object] = {}
        for typed, value in data.items():
            key = str(plain_word(typed))
            if key in tidy:
                raise ValueError(f"has the key {key} twice. Remove one.")
            if key not in known:
                close = difflib.get_close_matches(key, known, n=1)
                tidy[key] = UnknownKey(f"Did you mean {close[0]}?" if close else f"Use one of {', '.join(known)}.")
            elif value is not None:
                tidy[key] = value
        return tidy

    def _require_one(self, *keys: str) -> None:
        given = [key for key in keys if getattr(self, key) is not None]
        if not given:
            raise ValueError(f"needs one of {', '.join(keys)}. Add one.")
        if len(given) > 1:
            raise ValueError(f"has both {given[0]} and {given[1]}, and one fixes the other. Remove one.")
