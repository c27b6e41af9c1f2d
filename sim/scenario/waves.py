"""The ``waves`` section: one model for each ``type``."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from sim import theory
from sim.errors import InputError
from sim.parsing import units
from sim.readers.gauges.scale import length_size, read_gain
from sim.scenario.froude import Scalable
from sim.scenario.sea_record import SeaRecord, When
from sim.scenario.section import (
    Angle,
    Duration,
    FileName,
    Frequency,
    Length,
    Name,
    Position,
    Section,
    SpectralDensity,
    Word,
    ZoneName,
    plain_word,
    reading,
)

# The compass bearings that waves along x come from.
EASTWARD = 270.0
WESTWARD = 90.0
MAX_COMPONENTS = 20_000
USUAL_SPREAD = 30.0  # degrees, the standard deviation of direction
_BINS = ("frequencies", "densities", "bin_widths")

COMPASS_POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def _from_compass_point(value: object) -> object:
    name = str(value).strip().upper()
    return 360 * COMPASS_POINTS.index(name) / len(COMPASS_POINTS) if name in COMPASS_POINTS else value


Bearing = Annotated[
    Angle,
    BeforeValidator(_from_compass_point, json_schema_input_type=float | str),
    AfterValidator(lambda bearing: bearing % 360),
]


class Periodicity(Section):
    """The period of a wave, or else its frequency or wavelength."""

    period: Duration | None = None
    """The wave period."""
    frequency: Frequency | None = None
    """The wave frequency, in place of the period."""
    wavelength: Length | None = None
    """The wavelength, in place of the period."""

    @model_validator(mode="after")
    def _one_periodicity(self) -> Self:
        self._require_one("period", "frequency", "wavelength")
        return self


class Component(Periodicity):
    """One regular wave component."""

    height: Length | None = None
    """The wave height, from trough to crest."""
    amplitude: Length | None = None
    """The wave amplitude, from still water to the crest."""
    stroke: Length | None = None
    """The paddle's travel at still-water level, peak to peak (tanks only)."""
    phase: Angle = 0.0
    """φ in a cos(kx − ωt + φ), in degrees."""
    direction: Bearing = EASTWARD
    """The compass bearing that the waves come from: 270 travels towards +x."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        self._require_one("height", "amplitude", "stroke")
        return self


class Regular(Component):
    type: Literal["regular"] = "regular"

    @property
    def components(self) -> tuple[Component, ...]:
        return (self,)


class Components(Section):
    type: Literal["components"] = "components"
    components: tuple[Component, ...] = Field(min_length=1, max_length=MAX_COMPONENTS)
    """The wave components that are added together."""


class TankRegular(Scalable, Regular):
    """A regular wave from a paddle."""


class TankComponents(Scalable, Components):
    """Several wave components from a paddle."""


class Packet(Periodicity):
    """One group of waves that travels together."""

    type: Literal["packet"] = "packet"
    height: Length
    """The wave height at the centre of the group."""
    length: Length
    """Full width at half amplitude."""
    x: Position = 0.0
    """The centre at t = 0."""
    envelope: Annotated[Literal["gaussian", "box"], Word] = "gaussian"
    """The shape of the envelope. A box's edges are rounded over about a wavelength."""
    y: Position = 0.0
    """With a y grid: the centre at t = 0."""
    width: Length | None = None
    """With a y grid: the full width at half amplitude along the crests. Default: the length."""
    direction: Bearing = EASTWARD
    """With a y grid: the compass bearing that it comes from."""


class SpectralShape(Section):
    """How a sea's energy is spread over frequency."""

    shape: Annotated[Literal["jonswap", "pierson-moskowitz", "tma", "gaussian", "table"], Word] = "jonswap"
    """A Gaussian's standard deviation is a tenth of its peak frequency."""
    peak_period: Duration | None = None
    """Tp, the period at which the spectral density is greatest."""
    gamma: Annotated[float, Field(ge=1, le=20), reading(units.RATIO)] | None = None
    """The peak enhancement of ``jonswap`` and ``tma``. Default: 3.3."""
    frequencies: tuple[Frequency, ...] = ()
    """The centres of a table's bins."""
    densities: tuple[SpectralDensity, ...] = ()
    """The variance density in each bin."""
    bin_widths: tuple[Frequency, ...] = ()
    """The width of each bin. Default: halfway to the neighbouring bins."""

    def table(self) -> theory.Spectrum:
        return theory.Spectrum(self.frequencies, self.densities, self.bin_widths or None)

    @model_validator(mode="after")
    def _keys_fit_the_shape(self) -> Self:
        self._require_a_sea()
        if self.gamma is not None and self.shape not in ("jonswap", "tma"):
            raise ValueError(f"gives gamma, which the shape {self.shape} does not have. Remove it.")
        return self

    def _require_a_sea(self) -> None:
        needed = [key for key in ("significant_height", "peak_period") if key in type(self).model_fields]
        if self.shape == "table":
            if self.peak_period or not any(self.densities):
                raise ValueError("is a table. Give frequencies and densities, not all zero, and no peak_period.")
            try:
                self.table()
            except InputError as error:
                raise ValueError(f"is not a valid table. {str(error).replace('bin_width ', 'bin_widths ')}") from None
        elif self.frequencies or self.densities or self.bin_widths:
            raise ValueError(f"lists bins, but its shape is {self.shape}. Say shape: table, or remove them.")
        elif not all(getattr(self, key) for key in needed):
            raise ValueError(f"needs {' and '.join(needed)}. Add what is missing.")


class Spectrum(SpectralShape):
    """A random sea."""

    type: Literal["spectrum"] = "spectrum"
    significant_height: Length | None = None
    """Hm0. A table, or a file's sea, is scaled to it, if it is given."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    """Fixes the random phases. Default: a new one, which the result stores."""
    file: FileName | None = None
    """A buoy's or a wave model's file, or a forecast's result, relative to the scenario, to take the sea from."""
    at: When | None = None
    """The date of the file's record, in UTC unless it says otherwise, or ``peak`` for its highest sea.

    A forecast also takes a time from its start, and its default is the peak.
    """
    station: Name | None = None
    """In a file of several sites: a name, a number from 1, or a position."""
    time_zone: ZoneName | None = None
    """The zone of the file's times if it states none, such as ``Australia/Sydney`` or ``UTC+10``. Default: UTC."""
    as_read: SeaRecord | None = None
    """Written by a run: the record that it took from the file, so that it repeats without the file."""

    @property
    def standard_shape_key(self) -> str | None:
        """A key that is given and applies only to a standard shape, if there is one."""
        if "shape" in self.model_fields_set and self.shape != "table":
            return "shape"
        return None if self.gamma is None else "gamma"

    def filled_from(self, record: SeaRecord) -> Self:
        """A copy with the keys that would give the record's sea if they were typed."""
        keys: dict[str, object] = (
            {"shape": "table", **{key: getattr(record, key) for key in _BINS}}
            if record.frequencies
            else {
                "significant_height": self.significant_height or record.significant_height,
                "peak_period": record.peak_period,
            }
        )
        return self.model_copy(update={"file": record.file, "as_read": record, **keys})

    @model_serializer(mode="wrap")
    def _without_what_the_file_gave(self, handler: SerializerFunctionWrapHandler) -> Any:
        """Leaves out what the file gave, so that the data stay valid for another time, station or file."""
        given = set()
        if self.file:
            given = {*_BINS, "peak_period", *(self.as_read.keys_taken if self.as_read else ())}
            if self.shape == "table" or "shape" not in self.model_fields_set:
                given.add("shape")
            if self.as_read and self.significant_height == self.as_read.significant_height:
                given.add("significant_height")
        return {key: value for key, value in handler(self).items() if key not in given}

    @model_validator(mode="before")
    @classmethod
    def _no_component_from_a_file(cls, data: Any) -> Any:
        keys = {plain_word(key) for key, value in data.items() if value} if isinstance(data, Mapping) else set()
        if "file" in keys and (others := [key for key in ("height", "amplitude", "period") if key in keys]):
            raise ValueError(
                f"has a file, which sets the sea's height and period. Remove {' and '.join(others)}; "
                "significant_height scales the file's sea."
            )
        return data

    def _require_a_sea(self) -> None:
        if not self.file:
            if unused := [key for key in ("at", "station", "time_zone", "as_read") if getattr(self, key)]:
                raise ValueError(f"has {unused[0]} but no file. Add the file, or remove {' and '.join(unused)}.")
            super()._require_a_sea()
        elif typed := [key for key in ("peak_period", *_BINS) if getattr(self, key)]:
            raise ValueError(f"has a file, which sets the sea's periods. Remove {' and '.join(typed)}, or the file.")


class TankSpectrum(Scalable, Spectrum):
    """A random sea from a paddle."""

    repeat: Duration | None = None
    """The time after which the sea repeats. Default: what is left of the run once the sea has filled the tank."""


class Spread(Section):
    """The mean direction and directional spread of a sea."""

    direction: Bearing | None = None
    """The compass bearing that it comes from. Default: a file's; else 270, or on the globe every side alike."""
    spread: Annotated[float, Field(ge=2, le=81), reading(units.ANGLE)] | None = None
    """The standard deviation of the direction, in degrees, on the globe or a y grid. Default: a file's, or 30."""


class SpreadSpectrum(Spectrum, Spread):
    """A random sea on open water."""


class Focused(Scalable, SpectralShape):
    """Waves whose crests all meet at one place and time. Each has an amplitude in proportion to the spectrum."""

    type: Literal["focused"] = "focused"
    crest: Length
    """The height of the focused crest above still water."""
    focus_x: Position
    """Where the crests meet."""
    focus_time: Duration | None = None
    """When they meet. Default: as early as the slowest wave allows."""


class BasinComponent(Component):
    direction: Bearing | None = None  # type: ignore[assignment]
    """The compass bearing that the waves come from. Default: straight out from the paddle, or else 270."""


class BasinRegular(BasinComponent, Regular):
    """A regular wave in a basin."""


class BasinComponents(Components):
    components: tuple[BasinComponent, ...] = Field(min_length=1, max_length=MAX_COMPONENTS)


class BasinFocused(Focused, Spread):
    """Waves from many directions whose crests all meet at one point and time."""

    focus_y: Position = 0.0
    """Where the crests meet, along y."""


class Hump(Section):
    """A Gaussian mound of water, released from rest at t = 0."""

    type: Literal["hump"] = "hump"
    height: Length
    """The height of its peak above still water."""
    width: Length
    """Full width at half height."""
    x: Position = 0.0
    """Its centre."""
    y: Position = 0.0
    """Its centre, with a y grid, on which it is round."""


class TankHump(Scalable, Hump):
    """A ridge of water across a tank, whose paddle stands still as a wall."""


def _record_unit(unit: str) -> str:
    if unit.lower() not in units.ANGLE.sizes:
        length_size(unit)
    return unit


def _gain(gain: str) -> str:
    read_gain(gain)
    return gain


class Record(Scalable):
    """A measured history that drives a tank."""

    type: Literal["record"] = "record"
    file: FileName
    """The data file, relative to the scenario."""
    of: Annotated[Literal["paddle", "actuator", "elevation"], Word] = "elevation"
    """What was measured: the paddle's displacement, or a flap's angle; a flap's actuator; or the surface."""
    column: Name | None = None
    """The column's name, or its number from 1."""
    time_column: Name | None = None
    """The time column's name, or its number from 1."""
    sample_rate: Frequency | None = None
    """The sample rate, for a file with no time column."""
    unit: Annotated[Name, AfterValidator(_record_unit)] | None = None
    """The column's unit: a length, or deg or rad for a flap's angle. Default: the file's, else the scenario's."""
    sheet: Name | None = None
    """The sheet of a workbook. Default: the one with the most numbers."""
    gain: Annotated[Name, AfterValidator(_gain)] | None = None
    """The length or angle for each unit of the column, as in 21 mm/V. A bare number gives metres, or the unit."""
    offset: Annotated[float, Field(allow_inf_nan=False)] | None = None
    """What the column reads at rest, before the gain. Default: the level that the record shows."""
    despike: bool = False
    """Whether to interpolate over spikes. They are reported in any case."""
    x: Position | None = None
    """Where an elevation was measured. Default: at the paddle."""
    sensor_height: Annotated[Position, Field(ge=0)] | None = None
    """A pressure sensor's height above the bed. Its record is then converted to elevation by linear theory."""
    min_frequency: Annotated[float, Field(ge=0), reading(units.FREQUENCY)] | None = None
    """An elevation's high-pass limit. Nothing below half of it is used. Default: one that stops any paddle drift."""
    max_frequency: Frequency | None = None
    """The low-pass cut-off. Frequencies below 80% of it pass unchanged. Default: the Nyquist frequency."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.time_column is not None and self.sample_rate is not None:
            raise ValueError("has both time_column and sample_rate. Remove one.")
        if self.of != "elevation" and self.x:
            raise ValueError("gives x for a paddle, which stands at x = 0. Remove x, or say of: elevation.")
        for key in ("sensor_height", "min_frequency"):
            if self.of != "elevation" and getattr(self, key) is not None:
                raise ValueError(f"gives {key} for a paddle, whose signal is played whole. Remove it.")
        if self.max_frequency and (self.min_frequency or 0) >= self.max_frequency:
            raise ValueError("has a min_frequency that is not below its max_frequency. Lower it.")
        return self


def _with_type(waves: object, type_of_file: str = "spectrum") -> object:
    """Fills in the type where the keys imply it."""
    if not isinstance(waves, Mapping):
        return waves
    keys = {plain_word(key): key for key in waves}
    if "type" in keys:
        rest = {key: value for key, value in waves.items() if key != keys["type"]}
        return {**rest, "type": plain_word(waves[keys["type"]])}
    type_of_key = {
        "components": "components",
        "at": "spectrum",
        "station": "spectrum",
        "time_zone": "spectrum",
        "file": type_of_file,
        "focus_x": "focused",
        "peak_period": "spectrum",
    }
    return {**waves, "type": next((kind for key, kind in type_of_key.items() if key in keys), "regular")}


def _unscaled(waves: object) -> object:
    if isinstance(waves, Mapping) and any(plain_word(key) == "scale" for key in waves):
        raise ValueError("has a scale, which is for a model in a tank. Remove it, or use kind: tank.")
    return _with_type(waves)


TankWaves = Annotated[
    TankRegular | TankComponents | TankSpectrum | Focused | Record | TankHump,
    Field(discriminator="type"),
    BeforeValidator(lambda waves: _with_type(waves, "record")),
]
GroupWaves = Annotated[
    Regular | Components | Packet | SpreadSpectrum | Hump, Field(discriminator="type"), BeforeValidator(_unscaled)
]
BasinWaves = Annotated[
    BasinRegular | BasinComponents | SpreadSpectrum | BasinFocused,
    Field(discriminator="type"),
    BeforeValidator(_unscaled),
]
StormWaves = Annotated[Regular | Components | SpreadSpectrum, Field(discriminator="type"), BeforeValidator(_unscaled)]
