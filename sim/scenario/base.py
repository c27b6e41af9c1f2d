"""What all kinds of scenario have in common."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, NoReturn, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from sim.parsing import units
from sim.parsing.dates import read_zone
from sim.scenario.animation import Animation
from sim.scenario.sea_record import SeaRecord
from sim.scenario.section import Name, Section, Text, plain_word
from sim.scenario.sections import Gauge, Grid, OptionalGrid, Output, Particles, Time, UnitSystem, Water
from sim.scenario.source import KeyPath, Problem, ScenarioError, Source
from sim.scenario.waves import EASTWARD, Component, Components, Record, Regular, Spectrum

# The models that can run a scenario. A kind has one or more.
Variant = Literal["tank", "tank_hump", "open_water", "swell_line", "globe", "basin"]

MAX_GAUGES = 1000
UNNAMED = "scenario"
NEEDS_Y = "needs a grid in two directions. Remove it, or in a group add grid: {y: auto}."


class Scenario(Section):
    """A validated scenario. Every quantity is in SI, whatever it was typed in; angles are in degrees."""

    kind: str
    """A wave-maker tank, free waves on open water, swell from storms, or a basin in plan."""
    name: Name = UNNAMED
    """Names the output folder. Default: the file's stem."""
    description: Text = ""
    """Shown in the report."""
    units: UnitSystem = "si"
    """``us`` makes bare numbers, tables and axes feet, seconds and slugs."""
    water: Water
    """The depth and properties of the water."""
    time: Time = Time()
    """The times at which the run is stored."""
    grid: OptionalGrid = Grid()
    """Where the surface is stored; ``none`` keeps the gauges only."""
    gauges: Annotated[tuple[Gauge, ...], Field(max_length=MAX_GAUGES)] | None = None
    """The wave gauges. Default: a few along the grid."""
    particles: Particles = Particles()
    """The water particles to follow."""
    output: Output = Output()
    """What the result file holds."""
    animation: Animation = Animation()
    """The film."""

    supports_y_grid: ClassVar[bool] = False
    supports_bed_profile: ClassVar[bool] = False
    meshes_waves: ClassVar[bool] = False
    """Whether a mesh must resolve the shortest waves, which then set the cost of a run."""

    _source: Source = PrivateAttr(default_factory=Source)

    @model_validator(mode="wrap")
    @classmethod
    def _in_its_units(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        keys = {plain_word(key): value for key, value in data.items()} if isinstance(data, Mapping) else {}
        token = units.bare_units.set("us" if plain_word(keys.get("units")) == "us" else "si")
        try:
            return handler(data)
        finally:
            units.bare_units.reset(token)

    @property
    def source(self) -> Source:
        return self._source

    @property
    def display_units(self) -> str:
        return self.output.units or self.units

    @property
    def variant(self) -> Variant:
        """The key of its model, checks and diagnostics in their tables."""
        raise NotImplementedError

    @property
    def wave_order(self) -> int:
        """The order of the theory in wave steepness: 1 for linear waves."""
        return getattr(self, "order", 1)

    @property
    def has_harmonics(self) -> bool:
        """Whether the waves have a part of second order, which is stored beside the linear part."""
        return self.wave_order > 1

    @property
    def epoch(self) -> datetime | None:
        """The date of t = 0, if it has one."""
        return None

    @property
    def zone_name(self) -> str:
        """The name of the time zone in which dates are shown."""
        return "UTC"

    @property
    def zone(self) -> tzinfo:
        return read_zone(self.zone_name)

    @property
    def has_y(self) -> bool:
        return bool(self.grid and self.grid.y)

    @property
    def has_directional_waves(self) -> bool:
        """Whether waves can be given a direction, and do not only travel along x."""
        return self.has_y

    @property
    def stores_flow(self) -> bool:
        return bool(set(self.output.fields) - {"eta"})

    def to_data(self) -> dict[str, Any]:
        """Plain data that loads as the same scenario. Its numbers are SI, so ``units`` moves to ``output.units``."""
        data = self.model_dump(mode="json", exclude_none=True)
        return data | {
            "units": "si",
            "grid": data.get("grid", "none"),
            "output": data["output"] | {"units": self.display_units},
        }

    def at_model_scale(self) -> Self:
        """The scenario with its waves scaled to the size at which they are simulated."""
        return self

    def input_files(self) -> Iterator[tuple[KeyPath, Path]]:
        """The files that a run reads, each with the key that names it."""
        if isinstance(waves := getattr(self, "waves", None), Record):
            yield ("waves", "file"), self._source.folder / waves.file
        yield from (((*key, "file"), Path(record.file)) for key, _, record in self.seas_from_files())

    def input_paths(self) -> list[Path]:
        """The scenario's own file, if it has one, and the files that it names."""
        named = [path for _, path in self.input_files()]
        return [self._source.path, *named] if self._source.path else named

    def random_seas(self) -> Iterator[tuple[KeyPath, Spectrum]]:
        """The random seas, each with its key."""
        if isinstance(waves := getattr(self, "waves", None), Spectrum):
            yield ("waves",), waves

    def seas_from_files(self) -> Iterator[tuple[KeyPath, Spectrum, SeaRecord]]:
        """The seas that come from files, each with its key and the record that was read."""
        return ((key, sea, sea.as_read) for key, sea in self.random_seas() if sea.as_read)

    def seeds(self) -> Iterator[tuple[KeyPath, int | None]]:
        """The seed of each random sea, with its key."""
        return (((*key, "seed"), sea.seed) for key, sea in self.random_seas())

    def refuse(self, key: KeyPath, phrase: str) -> NoReturn:
        raise ScenarioError(self._source, [Problem(key, phrase)])

    def problems(self) -> Iterator[Problem]:
        """The conflicts between keys that are each valid alone."""
        grid = self.grid
        for key, axis in ((("grid",), grid), (("grid", "y"), grid and grid.y)):
            if axis and axis.start is not None and axis.stop is not None and axis.stop <= axis.start:
                yield Problem(
                    (*key, "stop"), f"is {axis.stop:g} m. Put it beyond {'.'.join(key)}.start, {axis.start:g} m."
                )
        if self.has_y and not self.supports_y_grid:
            yield Problem(("grid", "y"), "is for kind: group. Remove it.")
        for index, gauge in enumerate(self.gauges or ()):
            if gauge.y is not None and not self.has_y:
                yield Problem(("gauges", index, "y"), NEEDS_Y)
        if self.time.step and self.time.duration and self.time.step > self.time.duration:
            yield Problem(("time", "step"), f"is longer than the duration of {self.time.duration:g} s. Shorten it.")
        yield from repeated_names("gauges", (gauge.name for gauge in self.gauges or ()))
        if not self.supports_bed_profile and not self.water.bed.is_flat:
            yield Problem(("water", "depth"), "is a profile, which only a tank can have. Give one depth.")
        if self.water.surface_tension:
            for need in self._unmet_capillary_conditions():
                yield Problem(("water", "surface_tension"), f"needs {need}. Change that, or remove it.")
        yield from self._points_out_of_water()
        if self.stores_flow and not grid:
            yield Problem(("output", "fields"), "needs a grid. Remove grid: none, or give a gauge a z.")

    def _unmet_capillary_conditions(self) -> Iterator[str]:
        """The conditions for surface tension that the scenario does not meet."""
        if not self.water.bed.is_flat:
            yield "a level bed, and water.depth is a profile"
        if self.water.current:
            yield f"still water, and water.current is {self.water.current:g} m/s"

    def _points_out_of_water(self) -> Iterator[Problem]:
        for index, (x, z) in enumerate(self.particles.positions or ()):
            yield from self._out_of_water(("particles", "positions", index), x, z)
        for index, depth in enumerate(self.particles.depths):
            shallowest = min(self.particles.columns, key=lambda x: float(self.water.bed.depth_at(x)))
            yield from self._out_of_water(("particles", "depths", index), shallowest, -depth)
        for index, gauge in enumerate(self.gauges or ()):
            if gauge.z is not None and (gauge.z < 0 or self.output.stretching == "none"):
                yield from self._out_of_water(("gauges", index, "z"), gauge.x, gauge.z)

    def _out_of_water(self, key: KeyPath, x: float, z: float) -> Iterator[Problem]:
        depth = float(self.water.bed.depth_at(x))
        if z > 0:
            yield Problem(key, f"is {z:g} m above still water. z points up: give 0 or a negative z.")
        elif z < -depth * (1 + 1e-9):
            yield Problem(key, f"is under the bed, at z = {z:g} m. Give a z from {-depth:g} m to 0.")

    def _positions(self) -> Iterator[tuple[KeyPath, float]]:
        """Every x that the scenario samples, with its key."""
        for end in ("start", "stop"):
            if self.grid and getattr(self.grid, end) is not None:
                yield ("grid", end), getattr(self.grid, end)
        for index, gauge in enumerate(self.gauges or ()):
            yield ("gauges", index, "x"), gauge.x
        for index, (x, _) in enumerate(self.particles.positions or ()):
            yield ("particles", "positions", index), x
        for index, x in enumerate(self.particles.columns):
            yield ("particles", "columns", index), x


def repeated_names(section: str, names: Iterable[str | None]) -> Iterator[Problem]:
    names = list(names)
    seen = {f"{section[:-1]} {number}" for number, name in enumerate(names, 1) if name is None}
    for index, name in enumerate(names):
        if name is not None and name in seen:
            yield Problem((section, index, "name"), f"is {name!r} again. Give each its own name.")
        seen.add(name or "")


def keyed_components(key: KeyPath, waves: object) -> Iterator[tuple[KeyPath, Component]]:
    """The wave components of ``regular`` or ``components`` waves, each with its key; nothing for other types."""
    if isinstance(waves, Regular):
        yield key, waves
    elif isinstance(waves, Components):
        yield from (((*key, "components", index), component) for index, component in enumerate(waves.components))


def strokes_without_paddle(key: KeyPath, waves: object) -> Iterator[Problem]:
    for place, component in keyed_components(key, waves):
        if component.stroke is not None:
            yield Problem((*place, "stroke"), "needs a paddle, which only a tank has. Give height or amplitude.")


def directions_other_than_x(key: KeyPath, waves: object, reason: str) -> Iterator[Problem]:
    for place, component in keyed_components(key, waves):
        if component.direction != EASTWARD:
            yield Problem((*place, "direction"), f"is {component.direction:g}, but {reason}. Remove it, or give 270.")
