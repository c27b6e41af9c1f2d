"""The body of the Basin tab's requests. It holds only numbers in SI, so it cannot name a key or a file."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from sim.lab.sample import MAX_GAUGES
from sim.parsing.units import MAX_MAGNITUDE

MAX_ITEMS = 12  # of each type
MAX_POINTS = 12  # of a wall or a polygon
MAX_GAPS = 8  # in a wall

Number = Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Size = Annotated[float, Field(gt=0, le=MAX_MAGNITUDE)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Point = tuple[Number, Number]


class Numbers(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


class Gap(Numbers):
    at: Fraction
    """The position of its centre, as a fraction of the wall's length."""
    width: Size


class Barrier(Numbers):
    reflection: Fraction | None = None
    """Its own coefficient, which applies until the slider is moved."""


class Wall(Barrier):
    points: tuple[Point, ...] = Field(min_length=2, max_length=MAX_POINTS)
    gaps: tuple[Gap, ...] = Field((), max_length=MAX_GAPS)


class Polygon(Barrier):
    points: tuple[Point, ...] = Field(min_length=3, max_length=MAX_POINTS)


class Placed(Numbers):
    x: Number
    y: Number

    @property
    def point(self) -> complex:
        return complex(self.x, self.y)


class Cylinder(Placed, Barrier):
    radius: Size


class Shoal(Placed):
    radius: tuple[Size, Size]
    depth: Number
    """Over its top, before the depth slider scales the bed."""
    angle: Number = 0.0


class Dipper(Placed):
    phase: Number = 0.0


class Gauge(Placed):
    number: Annotated[int, Field(ge=0, lt=MAX_GAUGES)]
    """Selects its name and its colour."""


class Scene(Numbers):
    setup: Annotated[int, Field(ge=0)]
    period: Size
    height: Size
    depth: Number
    """The greatest depth, or for a bed from a file the water level. It is not used in deep water."""
    direction: Number
    reflection: Fraction
    walls: tuple[Wall, ...] = Field((), max_length=MAX_ITEMS)
    polygons: tuple[Polygon, ...] = Field((), max_length=MAX_ITEMS)
    cylinders: tuple[Cylinder, ...] = Field((), max_length=MAX_ITEMS)
    shoals: tuple[Shoal, ...] = Field((), max_length=MAX_ITEMS)
    dippers: tuple[Dipper, ...] = Field((), max_length=MAX_ITEMS)
    gauges: tuple[Gauge, ...] = Field((), max_length=MAX_GAUGES)


class Request(Numbers):
    scene: Scene
    is_draft: bool = False
    """Whether a coarse solution is wanted, because the user is still dragging."""
    from_rest: bool = False
    """Whether a saved scenario starts from rest."""
