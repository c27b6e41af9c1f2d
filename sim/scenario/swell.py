"""``kind: swell``: storms that radiate towards distant sites, along a line or over the globe."""

import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sim.parsing import units
from sim.scenario.base import Scenario, Variant, directions_other_than_x, repeated_names, strokes_without_paddle
from sim.scenario.section import Duration, Length, Section, Word, ZoneName, reading
from sim.scenario.sections import Grid, Time, Water
from sim.scenario.source import KeyPath, Problem
from sim.scenario.storms import Latitude, Longitude, Site, Storm
from sim.scenario.waves import EASTWARD, Spectrum, Spread


class SwellTime(Time):
    record_step: Duration | None = None
    """The time step of the phase-resolved records. Default: a tenth of the shortest period; on the globe, a quarter."""
    zone: ZoneName = "UTC"
    """The time zone of the forecast: a name such as ``America/Los_Angeles``, or an offset such as ``UTC+2``."""


class Map(Section):
    west: Longitude | None = None
    """The map's left edge. Default, for all four edges: around the storms and the sites."""
    east: Longitude | None = None
    """The map's right edge, which may lie across the date line. The same as ``west`` goes all the way round."""
    south: Latitude | None = None
    """The map's lower edge."""
    north: Latitude | None = None
    """The map's upper edge."""
    spacing: Annotated[float, Field(gt=0), reading(units.ANGLE)] | None = None
    """The grid spacing in degrees. Default: a spacing that gives about 20,000 points."""

    @model_validator(mode="after")
    def _has_all_edges(self) -> Self:
        if len({edge is None for edge in (self.west, self.east, self.south, self.north)}) > 1:
            raise ValueError("needs all of west, east, south and north, or none. Add the others.")
        if self.south is not None and self.north is not None and self.north <= self.south:
            raise ValueError("has north below south. Swap them.")
        return self


class Ocean(Section):
    land: bool = True
    """Whether coasts block the swell."""
    dissipation_length: Length | None = None
    """The distance over which the energy falls by a factor e. Default: no loss, or a spectral sea's own law."""
    records: bool | None = None
    """Whether each site gets a phase-resolved record. Default: yes, unless they are very long."""
    map: Map = Map()
    """Where the height is stored. ``grid: none`` leaves the map out."""


class SwellScenario(Scenario):
    kind: Annotated[Literal["swell"], Word] = "swell"
    water: Water = Water(depth=math.inf)
    time: SwellTime = SwellTime()
    storms: tuple[Storm, ...] = Field(min_length=1, max_length=100)
    """Where the swell comes from."""
    sites: tuple[Site, ...] = Field(min_length=1, max_length=1000)
    """Where the swell is forecast."""
    periods: tuple[Duration, ...] = ()
    """The rows of the arrival table. Default: the periods that the storms radiate."""
    ocean: Ocean = Ocean()
    """Settings for storms and sites on the globe."""

    @property
    def on_globe(self) -> bool:
        return any(site.distance is None for site in self.sites)

    @property
    def variant(self) -> Variant:
        return "globe" if self.on_globe else "swell_line"

    @property
    def has_directional_waves(self) -> bool:
        return self.on_globe

    @property
    def epoch(self) -> datetime | None:
        """The date of t = 0, the earliest storm's start, where the storms have dates. A run fills in a file's."""
        return min((storm.start for storm in self.storms if isinstance(storm.start, datetime)), default=None)

    @property
    def zone_name(self) -> str:
        return self.time.zone

    def storm_starts(self) -> list[float]:
        """Each storm's start, in seconds from the earliest storm's start."""
        starts = [s.start.timestamp() if isinstance(s.start, datetime) else s.start for s in self.storms]
        return [start - min(starts) for start in starts]

    def input_files(self) -> Iterator[tuple[KeyPath, Path]]:
        yield from super().input_files()
        for index, storm in enumerate(self.storms):
            if storm.file:
                yield ("storms", index, "track" if storm.track else "wind_file"), self.source.folder / storm.file

    def random_seas(self) -> Iterator[tuple[KeyPath, Spectrum]]:
        for index, storm in enumerate(self.storms):
            if isinstance(storm.waves, Spectrum):
                yield ("storms", index, "waves"), storm.waves

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.stores_flow:
            yield Problem(("output", "fields"), "needs a grid that resolves the waves. For swell, give a gauge a z.")
        yield from repeated_names("storms", (storm.name for storm in self.storms))
        yield from repeated_names("sites", (site.name for site in self.sites))
        dated = [isinstance(storm.start, datetime) or bool(storm.file) for storm in self.storms]
        for index, storm in enumerate(self.storms):
            yield from strokes_without_paddle(("storms", index, "waves"), storm.waves)
            if any(dated) and not dated[index]:
                yield Problem(("storms", index, "start"), "is not a date, and another storm's is. Give all a date.")
        if self.time.zone != "UTC" and not any(dated):
            yield Problem(("time", "zone"), "needs dates. Give each storm's start as one, or remove it.")
        yield from self._globe_problems() if self.on_globe else self._line_problems()

    def _unmet_capillary_conditions(self) -> Iterator[str]:
        yield "kind: group or kind: tank, since swell is far too long to feel it"
        yield from super()._unmet_capillary_conditions()

    def _spreads(self) -> Iterator[tuple[KeyPath, Spread]]:
        for index, storm in enumerate(self.storms):
            for key in ("waves", "wind"):
                if isinstance(sea := getattr(storm, key), Spread):
                    yield ("storms", index, key), sea

    def _line_problems(self) -> Iterator[Problem]:
        for_globe = "is for the globe. Give the sites a latitude and a longitude in place of a distance, or remove it."
        for index, storm in enumerate(self.storms):
            yield from directions_other_than_x(
                ("storms", index, "waves"), storm.waves, "swell on a line travels towards +x"
            )
            given = (key for key in ("latitude", "radius", "track", "wind_file") if getattr(storm, key) is not None)
            yield from (Problem(("storms", index, key), for_globe) for key in given)
            if storm.sea == "spectral":
                yield Problem(("storms", index, "sea"), for_globe)
        for key, sea in self._spreads():
            if sea.spread or sea.direction not in (None, EASTWARD):
                yield Problem((*key, "spread" if sea.spread else "direction"), for_globe)
        for index, site in enumerate(self.sites):
            keys = [key for key in ("depth", "facing") if getattr(site, key) is not None]
            keys += ["background"] if site.background else []
            yield from (Problem(("sites", index, key), for_globe) for key in keys)
        if self.ocean != Ocean():
            yield Problem(("ocean",), for_globe)
        if self.particles.method == "advected":
            yield Problem(("particles", "method"), "cannot follow swell for hours. Use linear, or kind: group.")
        for place, x in self._positions():
            if x < 0:
                yield Problem(place, f"is behind the storm, at x = {x:g} m. Give an x of 0 or more.")

    def _globe_problems(self) -> Iterator[Problem]:
        for index, site in enumerate(self.sites):
            if site.distance is not None:
                yield Problem(("sites", index, "distance"), "is for a line. Give a latitude and a longitude instead.")
        for index, storm in enumerate(self.storms):
            if storm.latitude is None and not storm.file:
                yield Problem(("storms", index), "has no place on the globe. Add latitude and longitude, or a track.")
        with_wind_files = [index for index, storm in enumerate(self.storms) if storm.wind_file]
        for index in with_wind_files[1:]:
            yield Problem(("storms", index, "wind_file"), "is a second wind file. Join the two into one file.")
        for key, sea in self._spreads():
            if sea.spread and sea.direction is None:
                yield Problem((*key, "spread"), "is about a direction. Add one, or remove it.")
        along_x = {
            "gauges": self.gauges,
            "particles": self.particles.rest_positions,
            "grid": self.grid not in (None, Grid()),
        }
        for name in (name for name, given in along_x.items() if given):
            yield Problem(
                (name,), "lies along x, which the globe does not have. Remove it, and use sites or ocean.map."
            )
        if self.water.current:
            yield Problem(("water", "current"), "flows along x, which the globe does not have. Remove it.")
