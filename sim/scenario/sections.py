"""The sections that every kind of scenario shares."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    PlainSerializer,
    PrivateAttr,
    field_serializer,
    model_validator,
)

from sim.parsing import units
from sim.scenario.section import (
    Acceleration,
    Density,
    DepthBelow,
    Duration,
    Instant,
    Name,
    Position,
    Section,
    Speed,
    Viscosity,
    Word,
    plain_word,
)
from sim.theory.bed import Bed
from sim.theory.constants import DENSITY, GRAVITY, SURFACE_TENSION, VISCOSITY, Fluid
from sim.theory.currents import blocking_frequency
from sim.theory.dispersion import capillary_area

UnitSystem = Annotated[Literal["si", "us"], Word]

MAX_BED_POINTS = 1000
MAX_PARTICLES = 100_000


def bed_profile(value: Sequence[object]) -> Bed:
    if not 0 < len(value) <= MAX_BED_POINTS:
        raise ValueError(f"has {len(value)} points. Give from 1 to {MAX_BED_POINTS}, as [[x, depth], ...].")
    points: list[tuple[float, float]] = []
    for number, point in enumerate(value, 1):
        if not isinstance(point, list | tuple) or len(point) != 2:
            raise ValueError(f"has {point!r} for point {number}. Write a profile as [[x, depth], [x, depth], ...].")
        try:
            x, depth = map(units.LENGTH.to_si, point)
        except ValueError as error:
            raise ValueError(f"has a value in point {number} that {error}") from None
        if points and x < points[-1][0]:
            raise ValueError(f"goes back to x = {x:g} m at point {number}. List the points from the paddle on.")
        points.append((x, depth))
    return Bed(tuple(points))


def read_depth(value: object) -> float:
    if isinstance(value, list | tuple):
        if (depth := float(bed_profile(value).depth_at(0.0))) <= 0:
            raise ValueError(f"is {depth:g} m at x = 0. Depths count down from still water: keep it above 0.")
        return depth
    return math.inf if plain_word(value) in ("deep", math.inf) else units.LENGTH.to_si(value)


_Typed = float | str
Depth = Annotated[
    float,
    units.LENGTH,
    Field(gt=0),
    BeforeValidator(read_depth, json_schema_input_type=_Typed | list[tuple[_Typed, _Typed]]),
]


def _tension(value: object) -> float:
    if plain_word(value) == "water":
        return SURFACE_TENSION
    if isinstance(value, str) and value.strip()[:1].isalpha():
        raise ValueError(f"is {value!r}. Give a value such as 0.03 N/m, or water for clean water.")
    return units.SURFACE_TENSION.to_si(value)


Tension = Annotated[float, units.SURFACE_TENSION, Field(ge=0), BeforeValidator(_tension, json_schema_input_type=_Typed)]


class Water(Section):
    depth: Depth
    """Still-water depth, or ``deep``. In a tank also a profile, [[x, depth], ...], whose depth at x = 0 this holds."""
    gravity: Acceleration = GRAVITY
    """Acceleration of gravity."""
    density: Density = DENSITY
    """Density of the water."""
    current: Speed = 0.0
    """The speed of a uniform current, positive towards +x. Periods are then those seen from the ground."""
    viscosity: Viscosity = VISCOSITY
    """The kinematic viscosity, for a tank's damping."""
    surface_tension: Tension = 0.0
    """The surface tension, or ``water`` for clean water, 0.073 N/m. For groups, basins and level tanks."""

    _profile: Bed | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_profile(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, Mapping):
            return handler(data)
        data = {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in data.items()}
        water = handler(data)
        for key, value in data.items():
            if plain_word(key) == "depth" and isinstance(value, list | tuple):
                water._profile = bed_profile(value)
        return water

    @field_serializer("depth")
    def _as_typed(self, depth: float) -> object:
        if self._profile:
            return self._profile.points
        return "deep" if math.isinf(depth) else depth

    @property
    def bed(self) -> Bed:
        return self._profile or Bed.level(self.depth)

    @property
    def fluid(self) -> Fluid:
        return Fluid(gravity=self.gravity, surface_tension=self.surface_tension, density=self.density)

    @property
    def capillary_area(self) -> float:
        """σ/(ρg) in m², the square of the capillary length."""
        return capillary_area(**self.fluid)

    @property
    def blocking_omega(self) -> float:
        """The highest angular frequency whose energy can travel towards +x against the current."""
        return _blocking_omega(self.current, self.depth, self.gravity)


@cache
def _blocking_omega(current: float, depth: float, gravity: float) -> float:
    return float(blocking_frequency(current, depth, gravity=gravity))


class Time(Section):
    start: Instant | None = None
    """The first stored time. Default: 0, or a record's first time."""
    duration: Duration | None = None
    """The length of the run. Default: long enough for the checks."""
    step: Duration | None = None
    """The interval between stored times. It does not affect their accuracy."""


class Axis(Section):
    start: Position | None = None
    """The first point."""
    stop: Position | None = None
    """The last point."""
    points: Annotated[int, Field(ge=2), BeforeValidator(units.RATIO.to_si, json_schema_input_type=int | str)] | None = (
        None
    )
    """The number of points. Default: enough to resolve the shortest wave."""


class Grid(Axis):
    y: Annotated[
        Axis | None,
        BeforeValidator(
            lambda value: {} if plain_word(value) == "auto" else value, json_schema_input_type=Axis | Literal["auto"]
        ),
    ] = None
    """For a group: a second axis, to the north, or ``auto``. Waves can then travel in any direction."""


def _grid(value: object) -> object:
    if isinstance(value, str) and plain_word(value) != "none":
        raise ValueError(f"is {value!r}. Give start, stop and points, or none.")
    return None if isinstance(value, str) else value


OptionalGrid = Annotated[
    Grid | None,
    BeforeValidator(_grid, json_schema_input_type=Grid | Literal["none"]),
    PlainSerializer(lambda grid: "none" if grid is None else grid),
]


class Gauge(Section):
    name: Name | None = None
    """Default: ``gauge 1``, ``gauge 2`` and so on."""
    x: Position
    """The position along x."""
    y: Position | None = None
    """The position along y, with a y grid. Default: 0."""
    z: Position | None = None
    """The elevation above still water. With it, the gauge also records velocity, acceleration and pressure."""


class Particles(Section):
    method: Annotated[Literal["linear", "advected"], Word] = "linear"
    """``linear``: the orbit about the rest position; ``advected``: the path through the velocity field."""
    positions: tuple[tuple[Position, Position], ...] | None = None
    """Rest positions as [x, z], with z up from still water. Default: a few columns."""
    columns: tuple[Position, ...] = ()
    """With ``depths``, a grid of rest positions: the x of each column."""
    depths: tuple[DepthBelow, ...] = ()
    """The depths below still water in each column."""

    @model_validator(mode="after")
    def _whole_grid(self) -> Self:
        if bool(self.columns) != bool(self.depths):
            raise ValueError("needs both columns and depths for a grid. Add the other.")
        if (count := len(self.positions or ()) + len(self.columns) * len(self.depths)) > MAX_PARTICLES:
            raise ValueError(f"has {count:,} of them, above the limit of {MAX_PARTICLES:,}. Use fewer.")
        return self

    @property
    def rest_positions(self) -> tuple[tuple[float, float], ...] | None:
        grid = tuple((x, -depth) for x in self.columns for depth in self.depths)
        return (self.positions or ()) + grid if grid else self.positions


class Output(Section):
    fields: tuple[Annotated[Literal["eta", "u", "w", "ax", "az", "pressure", "dynamic_pressure"], Word], ...] = ("eta",)
    """What to store on the grid. The surface always is."""
    levels: Annotated[int, Field(ge=2, le=1000)] = 21
    """The number of z levels, for fields under the surface."""
    stretching: Annotated[Literal["none", "wheeler"], Word] = "none"
    """``wheeler`` maps the whole column to the moving surface, for gauges and fields."""
    precision: Annotated[Literal["double", "single"], Word] = "double"
    """The precision of the stored fields; the sums are always made in double precision."""
    compression: Annotated[Literal["none", "gzip"], Word] = "none"
    """The compression of the stored fields. It is lossless, and is several times slower to write."""
    units: UnitSystem | None = None
    """The units of tables and axes. Default: the scenario's ``units``."""
    zero_crossing: Annotated[Literal["up", "down"], Word] = "up"
    """For H1/3, Hmax and Tz, a wave runs from one such crossing to the next. ``down`` puts its trough first."""
