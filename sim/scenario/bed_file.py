"""The keys of a basin's bed that is read from a file."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from sim.parsing import units
from sim.scenario.section import FileName, Length, Name, Position, Section, Word
from sim.scenario.storms import Latitude, Longitude


def _length_unit(unit: str) -> str:
    units.LENGTH.size_of(unit)
    return unit


def _length_unit_or_degrees(unit: str) -> str:
    return "deg" if unit.lower() in units.ANGLE.spellings("deg") else _length_unit(unit)


def _two_spacings(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value, value)


Spacing = Annotated[
    tuple[Length, Length],
    BeforeValidator(_two_spacings, json_schema_input_type=float | str | tuple[float | str, float | str]),
]


class BedFile(Section):
    file: FileName
    """The bed's file, relative to the scenario: a table, an ESRI ASCII grid, netCDF, or a bare matrix."""
    variable: Name | None = None
    """The column or the netCDF variable of the bed. Default: the one that is named as a depth or an elevation."""
    positive: Annotated[Literal["up", "down"], Word] | None = None
    """``down`` if the values are depths, and ``up`` if they are elevations. Default: as the file says."""
    unit: Annotated[Name, AfterValidator(_length_unit)] | None = None
    """The unit of the values, and of x and y unless they have their own. Default: as the file says."""
    xy_unit: Annotated[Name, AfterValidator(_length_unit_or_degrees)] | None = None
    """The unit of the file's x and y, or ``deg`` for longitude and latitude. Default: as the file says."""
    spacing: Spacing | None = None
    """For a bare matrix, the distance between its values: one length, or the two along x and along y."""
    first_row: Annotated[Literal["south", "north"], Word] | None = None
    """The side on which a bare matrix starts. Each row runs from west to east. Default: south."""
    origin: tuple[Position, Position] | None = None
    """The [x, y] in the basin of the file's (0, 0), which in a bare matrix is the south-west value."""
    latitude: Latitude | None = None
    """For a file in degrees, the latitude of the basin's (0, 0). Default: the middle of the file."""
    longitude: Longitude | None = None
    """For a file in degrees, the longitude of the basin's (0, 0). Default: the middle of the file."""
    max_gap: Length | None = None
    """The widest hole to interpolate across. Default: none in a grid, and five spacings between scattered points."""
    hole_depth: Position | None = None
    """The depth to give any other hole, which is negative for land. Default: a hole is an error."""

    @model_validator(mode="after")
    def _require_consistent_keys(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("has only one of latitude and longitude. Give both.")
        if self.first_row and not self.spacing:
            raise ValueError("has first_row, which is for a bare matrix. Add its spacing, or remove first_row.")
        if self.spacing and self.xy_unit:
            raise ValueError("has both spacing and xy_unit. Remove xy_unit, and give the spacing with its unit.")
        return self
