"""``kind: basin``: waves in plan, over any bed and among structures."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, PrivateAttr, field_serializer, model_validator

from sim.parsing import units
from sim.scenario.base import Scenario, Variant, keyed_components
from sim.scenario.bed_file import BedFile
from sim.scenario.order import Order
from sim.scenario.section import Angle, Delay, Duration, Fraction, Length, Position, Section, Word, plain_word
from sim.scenario.sections import Particles, Time, Water, bed_profile, read_depth
from sim.scenario.source import KeyPath, Problem
from sim.scenario.tank import PaddleLimits
from sim.scenario.waves import BasinWaves

MAX_STRUCTURES = 500
MAX_VERTICES = 5000
MAX_DIPPERS = 200

Point = tuple[Position, Position]


def _side(value: object) -> object:
    word = plain_word(value)
    if word in ("open", "wall", "paddle"):
        return word
    if (isinstance(word, str) and word[:1].isalpha()) or not 0 <= (reflection := units.RATIO.to_si(value)) <= 1:
        raise ValueError(f"is {value!r}. Use open, wall, paddle, or a reflection coefficient from 0 to 1.")
    return reflection


Side = Annotated[Literal["open", "wall", "paddle"] | float, BeforeValidator(_side, json_schema_input_type=float | str)]


class Sides(Section):
    """Each is ``open``, ``wall``, ``paddle``, or a reflection coefficient."""

    west: Side = "open"
    """The side at the least x."""
    east: Side = "open"
    """The side at the greatest x."""
    south: Side = "open"
    """The side at the least y."""
    north: Side = "open"
    """The side at the greatest y."""


class Extent(Section):
    x: Point
    """The west and east sides."""
    y: Point
    """The south and north sides."""
    sides: Sides = Sides()
    """What bounds the water on each side."""


class Wall(Section):
    """A thin wall along a line."""

    type: Literal["wall"]
    points: tuple[Point, ...] = Field(min_length=2, max_length=MAX_VERTICES)
    """Its vertices, as [[x, y], ...]."""
    reflection: Fraction = 1.0
    """The amplitude reflection coefficient at normal incidence."""


class Polygon(Section):
    """A solid structure with vertical sides."""

    type: Literal["polygon"]
    points: tuple[Point, ...] = Field(min_length=3, max_length=MAX_VERTICES)
    """Its vertices, as [[x, y], ...]."""
    reflection: Fraction = 1.0
    """The amplitude reflection coefficient at normal incidence."""


class Cylinder(Section):
    """A vertical circular cylinder."""

    type: Literal["cylinder"]
    x: Position
    """The x of its centre."""
    y: Position
    """The y of its centre."""
    radius: Length
    """Its radius."""
    reflection: Fraction = 1.0
    """The amplitude reflection coefficient at normal incidence."""


def _two_radii(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value, value)


class Shoal(Section):
    """A parabolic mound on the bed, with an elliptic base."""

    type: Literal["shoal"]
    x: Position
    """The x of its top."""
    y: Position
    """The y of its top."""
    radius: Annotated[
        tuple[Length, Length],
        BeforeValidator(_two_radii, json_schema_input_type=float | str | tuple[float | str, float | str]),
    ]
    """One radius, or the two along x and along y."""
    depth: Position
    """The depth over its top. A negative depth makes an island."""
    angle: Angle = 0.0
    """Turns it anticlockwise, in degrees."""


def _plain_type(structure: object) -> object:
    if not isinstance(structure, Mapping):
        return structure
    keys = {plain_word(key): value for key, value in structure.items()}
    if "type" not in keys:
        raise ValueError("has no type. Add type: wall, polygon, cylinder or shoal.")
    return keys | {"type": plain_word(keys["type"])}


Structure = Annotated[Wall | Polygon | Cylinder | Shoal, Field(discriminator="type"), BeforeValidator(_plain_type)]


class Dipper(Section):
    x: Position
    """The position along x."""
    y: Position
    """The position along y."""
    phase: Angle = 0.0
    """Added to the phase of the waves, in degrees."""


def _depth_or_placeholder(value: object) -> float:
    if isinstance(value, list | tuple):
        return bed_profile(value).deepest
    return math.inf if isinstance(value, Mapping) else read_depth(value)


_Typed = float | str


class BasinWater(Water):
    depth: Annotated[
        float,
        units.LENGTH,
        Field(gt=0),
        BeforeValidator(_depth_or_placeholder, json_schema_input_type=_Typed | list[tuple[_Typed, _Typed]] | BedFile),
    ]
    """Still-water depth: a length or ``deep``, a profile along x as [[x, depth], ...], or {file: bed.csv}."""
    level: Position = 0.0
    """The tide, which is added to every depth."""

    _file: BedFile | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_file(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        water = handler(data)
        for key, value in data.items() if isinstance(data, Mapping) else ():
            if plain_word(key) == "depth" and isinstance(value, Mapping):
                # Validated under its key, so that a problem is reported at its place.
                water._file = _NestedBedFile.model_validate({"depth": value}).depth
        return water

    @field_serializer("depth")
    def _as_typed(self, depth: float) -> object:
        return self._file.model_dump(mode="json", exclude_none=True) if self._file else super()._as_typed(depth)

    @property
    def file(self) -> BedFile | None:
        return self._file


class _NestedBedFile(Section):
    depth: BedFile


class BasinWavemaker(PaddleLimits):
    type: Annotated[Literal["piston", "flap"], Word] = "piston"
    """The shape of the paddle's segments."""
    hinge_depth: Length | None = None
    """The depth of a flap's hinge below still water. Default: at the bed."""
    segment_width: Length | None = None
    """The width of a segment. Default: one straight paddle if that can make the waves, else a tenth of a wave."""
    ramp: Delay | None = None
    """How long the waves take to rise, and to fall after ``stop``, for any source. Default: three periods."""
    stop: Duration | None = None
    """When the source starts to ramp down. Default: never."""
    absorption: Fraction = 0.0
    """The fraction of a reflected wave's amplitude that the paddle absorbs, at normal incidence."""


class BasinTime(Time):
    steady: bool = False
    """Only the steady waves, which are much cheaper than a run from rest. ``time: steady`` says the same."""


def _time(value: object) -> object:
    if isinstance(value, str):
        if plain_word(value) != "steady":
            raise ValueError(f"is {value!r}. Say steady, or give a section such as {{duration: 40 s}}.")
        return {"steady": True}
    return value


class BasinParticles(Particles):
    positions: tuple[tuple[Position, Position, Position], ...] | None = None  # type: ignore[assignment]
    """Rest positions as [x, y, z], with z up from still water. Default: none."""


class BasinScenario(Scenario):
    kind: Annotated[Literal["basin"], Word] = "basin"
    basin: Extent
    """The extent of the basin, and its sides."""
    water: BasinWater
    wavemaker: BasinWavemaker = BasinWavemaker()
    """The paddle, if a side is one, and the ramp of any source."""
    structures: tuple[Structure, ...] = Field((), max_length=MAX_STRUCTURES)
    """Walls, polygons, cylinders and shoals."""
    dippers: tuple[Dipper, ...] = Field((), max_length=MAX_DIPPERS)
    """Point sources, as in a ripple tank. The height of the waves is that one wavelength from a single dipper."""
    waves: BasinWaves
    """The incident waves, where they enter."""
    order: Order = 1
    """1 is linear. For a steady regular wave, 3 lets the wavenumber depend on the local amplitude."""
    time: Annotated[BasinTime, BeforeValidator(_time, json_schema_input_type=BasinTime | Literal["steady"])] = (
        BasinTime()
    )
    particles: BasinParticles = BasinParticles()

    supports_y_grid: ClassVar[bool] = True
    supports_bed_profile: ClassVar[bool] = True
    meshes_waves: ClassVar[bool] = True

    @property
    def variant(self) -> Variant:
        return "basin"

    @property
    def has_y(self) -> bool:
        return True

    @property
    def has_directional_waves(self) -> bool:
        return not self.dippers

    @property
    def has_harmonics(self) -> bool:
        return False

    @property
    def paddle_sides(self) -> list[str]:
        return [side for side, value in self.basin.sides if value == "paddle"]

    def input_files(self) -> Iterator[tuple[KeyPath, Path]]:
        yield from super().input_files()
        if self.water.file:
            yield ("water", "depth", "file"), self.source.folder / self.water.file.file

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        for axis in ("x", "y"):
            first, last = getattr(self.basin, axis)
            if last <= first:
                yield Problem(("basin", axis), f"runs from {first:g} m to {last:g} m. Give the smaller value first.")
                return
        yield from self._placement_problems()
        yield from self._source_problems()
        yield from self._unsupported_keys()

    def _unmet_capillary_conditions(self) -> Iterator[str]:
        if self.order > 1:
            yield "order: 1"

    def _points_out_of_water(self) -> Iterator[Problem]:
        """The model finds these, as they depend on the bed."""
        yield from ()

    def _placement_problems(self) -> Iterator[Problem]:
        (west, east), (south, north) = self.basin.x, self.basin.y
        margin = 1e-9 * (east - west + north - south)
        extent = f"x = {west:g} to {east:g} m, y = {south:g} to {north:g} m"
        points: list[tuple[KeyPath, float, float]] = []
        points += [(("gauges", n), gauge.x, gauge.y or 0.0) for n, gauge in enumerate(self.gauges or ())]
        points += [(("dippers", n), dipper.x, dipper.y) for n, dipper in enumerate(self.dippers)]
        points += [(("particles", "positions", n), x, y) for n, (x, y, _) in enumerate(self.particles.positions or ())]
        if self.waves.type == "focused":
            points.append((("waves", "focus_x"), self.waves.focus_x, self.waves.focus_y))
        for key, x, y in points:
            if not (west - margin <= x <= east + margin and south - margin <= y <= north + margin):
                yield Problem(key, f"is outside the basin, at ({x:g}, {y:g}) m. Move it within {extent}.")
        grid = self.grid
        for key, axis, low, high in ((("grid",), grid, west, east), (("grid", "y"), grid and grid.y, south, north)):
            for end in ("start", "stop"):
                value = getattr(axis, end, None)
                if value is not None and not low - margin <= value <= high + margin:
                    yield Problem((*key, end), f"is outside the basin, at {value:g} m. Keep the grid within {extent}.")

    def _source_problems(self) -> Iterator[Problem]:
        paddles = self.paddle_sides
        if len(paddles) > 1:
            yield Problem(("basin", "sides", paddles[1]), "is a second paddle. Keep the paddle on one side.")
        if paddles and self.dippers:
            yield Problem(("dippers",), "cannot be used with a paddle. Remove them, or make that side a wall.")
        if not paddles:
            for key, value in self.wavemaker:
                if key not in ("ramp", "stop") and value != getattr(BasinWavemaker(), key):
                    yield Problem(("wavemaker", key), "needs a paddle. Set one of basin.sides to paddle, or remove it.")
        if not (paddles or self.dippers or "open" in dict(self.basin.sides).values()):
            yield Problem(("basin", "sides"), "let no waves in. Make a side open or a paddle, or add dippers.")
        if self.wavemaker.type == "piston" and self.wavemaker.hinge_depth:
            yield Problem(("wavemaker", "hinge_depth"), "is for a flap. Remove it, or say type: flap.")
        if paddles and math.isinf(self.water.depth) and not self.water.file:
            yield Problem(("water", "depth"), "is deep, but a paddle needs a finite depth. Give one, such as 1 m.")
        if self.dippers and self.waves.type == "focused":
            yield Problem(("waves", "type"), "is focused, which needs a paddle or the open sea. Remove the dippers.")
        directed: list[tuple[KeyPath, object]] = [*keyed_components(("waves",), self.waves)]
        for place, waves in directed or [(("waves",), self.waves)]:
            if getattr(waves, "stroke", None) and not paddles:
                yield Problem((*place, "stroke"), "needs a paddle. Give height or amplitude.")
            for name in ("direction", "spread"):
                if self.dippers and getattr(waves, name, None) is not None:
                    yield Problem((*place, name), "does not apply to dippers, which send waves every way. Remove it.")

    def _unsupported_keys(self) -> Iterator[Problem]:
        if self.order == 2 or (self.order == 3 and not (self.time.steady and self.waves.type == "regular")):
            yield Problem(("order",), f"is {self.order}. In a basin use 1, or 3 for a regular wave with time: steady.")
        if self.time.steady and self.waves.type == "focused":
            yield Problem(("time",), "is steady, but a focused group has no steady state. Remove it.")
        if self.time.steady and self.wavemaker.stop:
            yield Problem(("wavemaker", "stop"), "needs a run from rest. Remove it, or remove time: steady.")
        if self.water.current:
            yield Problem(("water", "current"), "is not simulated in a basin. Remove it.")
        if self.stores_flow:
            yield Problem(("output", "fields"), "is for waves along x alone. Give a gauge a z, or use evaluate.")
        if self.particles.columns or self.particles.method != "linear":
            yield Problem(
                ("particles",), "in a basin takes only positions, as [[x, y, z], ...]. Remove the other keys."
            )
