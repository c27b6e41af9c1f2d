"""The storms and sites of ``kind: swell``."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from sim.parsing import units
from sim.parsing.dates import read_date, read_moment
from sim.parsing.places import read_latitude, read_longitude
from sim.parsing.units import DAY, HOUR
from sim.scenario.section import Duration, FileName, Length, Name, PositiveSpeed, Section, Word, ZoneName, reading
from sim.scenario.waves import Bearing, Spread, StormWaves

Latitude = Annotated[float, BeforeValidator(read_latitude, json_schema_input_type=float | str)]
Longitude = Annotated[float, BeforeValidator(read_longitude, json_schema_input_type=float | str)]

# The limits of a steady wind whose sea the spectral model can grow.
MIN_SPECTRAL_WIND = 8.0  # m/s; a wind below about 7 m/s generates only waves shorter than the spectrum's last bin
MIN_SPECTRAL_RADIUS = 30e3  # m; two and a half cells of the finest grid
MAX_SPECTRAL_RADIUS = 2500e3  # m; the grid is a plane, which stretches the rim of this disc by 3%
MIN_SPECTRAL_DURATION = 3 * HOUR  # six time steps
MAX_SPECTRAL_DURATION = 60 * DAY  # limits the run time and the memory


class Place(Section):
    latitude: Latitude | None = None
    """Degrees north, or as in ``45.5N``."""
    longitude: Longitude | None = None
    """Degrees east, from −180 to 360, or as in ``170W``."""

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("needs both latitude and longitude. Add the other.")
        return self

    @property
    def position(self) -> tuple[float, float]:
        assert self.latitude is not None
        assert self.longitude is not None
        return self.latitude, self.longitude


class Wind(Spread):
    speed: PositiveSpeed
    """The mean wind speed at a height of 10 m."""
    fetch: Length | None = None
    """The distance over which it blows. Default: the storm's diameter, or on a line no limit."""


class Storm(Place):
    name: Name | None = None
    """Default: a track's or a wind file's name, or ``storm 1``, ``storm 2`` and so on."""
    start: Annotated[float | datetime, BeforeValidator(read_moment, json_schema_input_type=float | str)] = 0.0
    """A time, or a date and time. A track or a wind file is cut to begin then."""
    duration: Duration = 12 * HOUR
    """How long it radiates. A track or a wind file is cut to it, and by default used whole."""
    radius: Annotated[float, Field(gt=0, le=5e6), reading(units.LENGTH)] | None = None
    """On the globe, the radius of the generation area. Default: 200 km, or for a track 3.3 radii of maximum wind."""
    waves: StormWaves | None = None
    """The sea in the storm."""
    wind: Wind | None = None
    """In place of ``waves``: the wind that raises its sea."""
    track: FileName | None = None
    """In place of a position and a sea: a HURDAT2, IBTrACS, ATCF, JMA or plain track file, relative to the scenario."""
    wind_file: FileName | None = None
    """In place of a position and a sea: gridded winds at 10 m as GRIB or netCDF, relative to the scenario."""
    sea: Annotated[Literal["spectral", "disc"], Word] | None = None
    """On the globe: ``spectral`` grows the sea under a wind or a track. ``disc`` is quicker, and less accurate."""
    track_storm: Name | None = None
    """In a track file that holds several storms: a name, a name and year as in ``Marie 2014``, or an id."""
    track_time_zone: ZoneName | None = None
    """The zone of the times in a table that states none, such as ``Asia/Tokyo`` or ``UTC+9``. Default: UTC."""
    track_model: Name | None = None
    """In an ATCF a-deck: whose forecast, such as ``AVNO``. Default: the official one, or the only one."""
    track_start: Annotated[datetime, BeforeValidator(read_date, json_schema_input_type=int | str)] | None = None
    """In an ATCF a-deck: the date and time at which the forecast starts. Default: the latest."""

    @model_validator(mode="after")
    def _one_sea(self) -> Self:
        self._require_one("waves", "wind", "track", "wind_file")
        file_key = "track" if self.track else "wind_file"
        if self.file and self.latitude is not None:
            raise ValueError(f"has both a {file_key} and a position. Remove latitude and longitude.")
        for key in ("track_storm", "track_time_zone", "track_model", "track_start"):
            if getattr(self, key) and not self.track:
                raise ValueError(f"has {key} but no track. Add the file, or remove it.")
        if self.sea and self.waves:
            raise ValueError("has sea but no track or wind. Remove it: the waves are given.")
        if self.wind_file and (self.radius or self.sea == "disc"):
            raise ValueError("has a wind_file, whose sea is spectral and covers the whole file. Remove radius and sea.")
        if self.sea == "spectral" and self.track and self.radius:
            raise ValueError("has a radius, but a spectral sea is sized by its track. Remove it, or set sea to disc.")
        if self.sea == "spectral" and self.reason_for_disc:
            raise ValueError(f"cannot have a spectral sea, because {self.reason_for_disc}, or set sea to disc.")
        if self.file and "start" in self.model_fields_set and not isinstance(self.start, datetime):
            raise ValueError(f"has a {file_key}, so its start must be a date. Give one, or remove start.")
        return self

    @model_serializer(mode="wrap")
    def _without_defaults_that_cut_a_file(self, handler: SerializerFunctionWrapHandler) -> Any:
        unset = {"start", "duration"} - self.model_fields_set if self.file else set()
        return {key: value for key, value in handler(self).items() if key not in unset}

    @property
    def file(self) -> str | None:
        """The track or the wind file, which gives the storm its place and its dates."""
        return self.track or self.wind_file

    @property
    def reason_for_disc(self) -> str | None:
        """Why the spectral model cannot grow the sea of this steady wind, with the remedy; or None."""
        wind = self.wind
        if not wind:
            return None
        if wind.direction is None:
            return "its wind has no direction. Add wind.direction"
        for key in ("fetch", "spread"):
            if getattr(wind, key):
                return f"its wind has a {key}, which a spectral sea finds for itself. Remove wind.{key}"
        if wind.speed < MIN_SPECTRAL_WIND:
            return f"its wind is below {MIN_SPECTRAL_WIND:g} m/s. Check the unit of wind.speed"
        if self.radius and not MIN_SPECTRAL_RADIUS <= self.radius <= MAX_SPECTRAL_RADIUS:
            limits = f"{MIN_SPECTRAL_RADIUS / 1e3:g} and {MAX_SPECTRAL_RADIUS / 1e3:,g} km"
            return f"its radius is not between {limits}. Check the unit of radius"
        if not MIN_SPECTRAL_DURATION <= self.duration <= MAX_SPECTRAL_DURATION:
            limits = f"{MIN_SPECTRAL_DURATION / HOUR:g} hours and {MAX_SPECTRAL_DURATION / DAY:g} days"
            return f"its duration is not between {limits}. Check the unit of duration"
        return None


class Site(Place):
    name: Name | None = None
    """Default: ``site 1``, ``site 2`` and so on."""
    distance: Length | None = None
    """On a line: the distance from the storms, which stand at x = 0."""
    depth: Length | None = None
    """On the globe: the water depth at the site, to which the swell is shoaled."""
    facing: Bearing | None = None
    """On the globe: the bearing from the beach out to sea. The swell is refracted, and its breaking height is found."""
    background: Annotated[float, Field(ge=0, le=30), reading(units.LENGTH)] = 0.0
    """On the globe: the Hs of the background sea, which is added to the swell's in quadrature."""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self._require_one("distance", "latitude")
        return self
