"""The storms and sites of ``kind: swell``."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from sim.parsing import units
from sim.parsing.dates import read_date, read_moment
from sim.parsing.places import read_latitude, read_longitude
from sim.parsing.units import HOUR
from sim.scenario.section import Duration, FileName, Length, Name, PositiveSpeed, Section, Word, reading
from sim.scenario.waves import Spread, StormWaves

Latitude = Annotated[float, BeforeValidator(read_latitude, json_schema_input_type=float | str)]
Longitude = Annotated[float, BeforeValidator(read_longitude, json_schema_input_type=float | str)]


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
    """Default: a track's name, or ``storm 1``, ``storm 2`` and so on."""
    start: Annotated[float | datetime, BeforeValidator(read_moment, json_schema_input_type=float | str)] = 0.0
    """A time, or a date and time. A track is cut to begin then."""
    duration: Duration = 12 * HOUR
    """How long it radiates. A track is cut to it, and by default used whole."""
    radius: Annotated[float, Field(gt=0, le=5e6), reading(units.LENGTH)] | None = None
    """On the globe, the radius of the generation area. Default: 200 km, or for a track 3.3 radii of maximum wind."""
    waves: StormWaves | None = None
    """The sea in the storm."""
    wind: Wind | None = None
    """In place of ``waves``: the wind that raises its sea."""
    track: FileName | None = None
    """In place of a position and a sea: a HURDAT2, IBTrACS, ATCF, JMA or plain track file, relative to the scenario."""
    sea: Annotated[Literal["spectral", "disc"], Word] | None = None
    """A track's sea: grown under its wind, or discs of Young's sea. Default: ``spectral``; with a radius, ``disc``."""
    track_storm: Name | None = None
    """In a track file that holds several storms: a name, a name and year as in ``Marie 2014``, or an id."""
    track_model: Name | None = None
    """In an ATCF a-deck: whose forecast, such as ``AVNO``. Default: the official one, or the only one."""
    track_start: Annotated[datetime, BeforeValidator(read_date, json_schema_input_type=int | str)] | None = None
    """In an ATCF a-deck: the date and time at which the forecast starts. Default: the latest."""

    @model_validator(mode="after")
    def _one_sea(self) -> Self:
        self._require_one("waves", "wind", "track")
        if self.track and self.latitude is not None:
            raise ValueError("has both a track and a position. Remove latitude and longitude.")
        for key in ("sea", "track_storm", "track_model", "track_start"):
            if getattr(self, key) and not self.track:
                raise ValueError(f"has {key} but no track. Add the file, or remove it.")
        if self.sea == "spectral" and self.radius:
            raise ValueError("has a radius, but a spectral sea is sized by its track. Remove it, or set sea to disc.")
        if self.track and "start" in self.model_fields_set and not isinstance(self.start, datetime):
            raise ValueError("has a track, so its start must be a date. Give one, or remove start.")
        return self

    @model_serializer(mode="wrap")
    def _without_defaults_that_cut_a_track(self, handler: SerializerFunctionWrapHandler) -> Any:
        unset = {"start", "duration"} - self.model_fields_set if self.track else set()
        return {key: value for key, value in handler(self).items() if key not in unset}


class Site(Place):
    name: Name | None = None
    """Default: ``site 1``, ``site 2`` and so on."""
    distance: Length | None = None
    """On a line: the distance from the storms, which stand at x = 0."""
    depth: Length | None = None
    """On the globe: the water depth at the site, to which the swell is shoaled."""
    background: Annotated[float, Field(ge=0, le=30), reading(units.LENGTH)] = 0.0
    """On the globe: the Hs of the background sea, which is added to the swell's in quadrature."""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self._require_one("distance", "latitude")
        return self
