"""Chooses one of a file's sites: by name, by number from 1, or as the nearest to a position."""

import contextlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, FloatArray, signed_degrees
from sim.errors import InputError
from sim.parsing.headings import folded
from sim.parsing.places import read_latitude, read_longitude, shown_place
from sim.readers.sea_states.states import SeaStates
from sim.theory.sphere import course

MAX_SITE_DISTANCE = 100e3  # m; a model grid of 1° has a point within 80 km of any position
_SAME_PLACE_DISTANCE = 100.0  # m; a site this close to the requested position needs no note
_MOORING_RADIUS = 5e3  # m; a buoy that is moored in deep water stays within this distance
_MAX_MOORINGS = 100
_MAX_LISTED_SITES = 12
_MAX_POSITION_LENGTH = 80
_SITE_OPTIONS = "--station on the command line, waves.station in a scenario, and site= or station= in Python"

SeaStateReader = Callable[[Path, str | None], SeaStates]


@dataclass(frozen=True)
class Sites:
    path: Path
    names: Sequence[str]
    """Empty for the points of a grid."""
    latitude: FloatArray
    """NaN where it is not known."""
    longitude: FloatArray

    def choose(self, site: str | None) -> int:
        count = self.latitude.size
        if site is None:
            if count == 1:
                return 0
            raise InputError(f"{self.path}: the file holds {count:,} sites. {self._how_to_choose()}")
        named = [index for index, name in enumerate(self.names) if name and folded(name) == folded(site)]
        if len(named) > 1:
            raise InputError(f"{self.path}: {len(named)} sites are called {site!r}. {self._how_to_choose()}")
        if named:
            return named[0]
        if re.fullmatch(r"[0-9]{1,9}", site.strip()) and 1 <= int(site) <= count:
            return int(site) - 1
        if (position := _position(site)) is None or not self._with_position.size:
            raise InputError(f"{self.path}: there is no site {site!r}. {self._how_to_choose()}")
        distances = course(*position, self.latitude[self._with_position], self.longitude[self._with_position])[0]
        index = int(self._with_position[np.argmin(distances)])
        if distances.min() > MAX_SITE_DISTANCE:
            raise InputError(
                f"{self.path}: the nearest site to {site} is {self._described(index)}, {distances.min() / 1e3:,.0f} km "
                f"away, beyond the limit of {MAX_SITE_DISTANCE / 1e3:.0f} km. "
                "Give that site, or a file that covers yours."
            )
        return index

    def label(self, states: SeaStates, index: int, site: str | None) -> SeaStates:
        """Adds the name and position of site ``index`` to its states. ``site`` is what the user requested."""
        name = self.names[index] if self.names else ""
        if index not in self._with_position:
            return replace(states, site=name)
        latitude, longitude = (
            round(float(each), 6) for each in (self.latitude[index], signed_degrees(self.longitude[index]))
        )
        states = replace(states, site=name or self._place(index), latitude=latitude, longitude=longitude)
        requested = _position(site) if site and folded(site) != folded(name) else None
        if requested and (distance := float(course(*requested, latitude, longitude)[0])) > _SAME_PLACE_DISTANCE:
            return states.with_notes(
                f"The nearest site to {site} is {self._described(index)}, {distance / 1e3:.3g} km away."
            )
        return states

    @cached_property
    def _with_position(self) -> NDArray[np.intp]:
        return np.flatnonzero((np.abs(self.latitude) <= 90) & (np.abs(self.longitude) <= 360))

    def _place(self, index: int) -> str:
        return shown_place(self.latitude[index], self.longitude[index], "{:g}")

    def _described(self, index: int) -> str:
        name = self.names[index] if self.names else ""
        place = self._place(index) if index in self._with_position else ""
        return " at ".join(filter(None, (name if name != str(index + 1) else "", place))) or "unnamed"

    def _how_to_choose(self) -> str:
        count = self.latitude.size
        if count == 1:
            return f"The file's only site is {self._described(0)}. Leave the choice out: it is {_SITE_OPTIONS}."
        shown = [*range(min(count, _MAX_LISTED_SITES) - 1), count - 1]
        listed = [f"{index + 1}: {self._described(index)}" for index in shown]
        if count > _MAX_LISTED_SITES:
            listed.insert(-1, "...")
        position = (
            f", or by a position such as '{self._place(self._with_position[0])}'" if self._with_position.size else ""
        )
        return f"Choose one by its name or number{position}, with {_SITE_OPTIONS}. The sites are {'; '.join(listed)}."


def single_site_reader(read: Callable[[Path], SeaStates]) -> SeaStateReader:
    """Adapts the reader of a format that holds one site, so that it takes a requested site as the others do."""

    def read_site(path: Path, site: str | None = None) -> SeaStates:
        return at_only_site(path, read(path), site)

    return read_site


def at_only_site(path: Path, states: SeaStates, site: str | None) -> SeaStates:
    """Labels the states of a file's only site. Raises an InputError if ``site`` requests a different one."""
    latitude, longitude = np.array(states.position or (np.nan, np.nan)).reshape(2, 1)
    sites = Sites(path, [states.site], latitude, longitude)
    return sites.label(replace(states, latitude=None, longitude=None), sites.choose(site), site)


def at_median_position(states: SeaStates, latitude: FloatArray, longitude: FloatArray) -> SeaStates:
    """Sets the position to the median of a buoy's reported positions, with a note if the buoy drifted far."""
    known = _has_fix(latitude, longitude)
    if not known.any():
        return states
    north = latitude[known]
    east = np.unwrap(longitude[known], period=360)
    median = float(np.median(north)), signed_degrees(float(np.median(east)))
    states = replace(states, latitude=median[0], longitude=median[1])
    if (drift := course(*median, north, east)[0].max()) > MAX_SITE_DISTANCE:
        return states.with_notes(
            f"The buoy moves up to {drift / 1e3:,.0f} km from the position given, which is its median."
        )
    return states


def separate_moorings(latitude: FloatArray, longitude: FloatArray) -> list[str]:
    """A label for the mooring of each position, if the positions jump between moorings. Empty for one buoy.

    A drifting buoy either moves in short steps, or never reports twice from one place.
    """
    known = _has_fix(latitude, longitude)
    north, east = latitude[known], longitude[known]
    mooring = np.full(north.size, -1)
    while (mooring < 0).any():
        first = np.argmin(mooring)
        is_near = (mooring < 0) & (course(north[first], east[first], north, east)[0] <= _MOORING_RADIUS)
        if is_near.sum() < 2 or mooring.max() >= _MAX_MOORINGS:
            return []
        mooring[is_near] = mooring.max() + 1
    jumps = [course(north[at], east[at], north[at + 1], east[at + 1])[0] for at in np.flatnonzero(np.diff(mooring))]
    if not jumps or np.median(jumps) < 2 * _MOORING_RADIUS:
        return []
    labels = np.full(known.size, -1)
    labels[known] = mooring
    return list(map(str, labels))


def _has_fix(latitude: FloatArray, longitude: FloatArray) -> BoolArray:
    # A receiver with no fix reports 0, 0.
    return np.asarray((np.abs(latitude) <= 90) & (np.abs(longitude) <= 360) & ((latitude != 0) | (longitude != 0)))


def _position(text: str) -> tuple[float, float] | None:
    if len(text) > _MAX_POSITION_LENGTH:
        return None
    for gap in re.finditer(r"[\s,;]+|(?<=[NSns])(?=\d)", text):
        with contextlib.suppress(ValueError):
            return read_latitude(text[: gap.start()]), read_longitude(text[gap.end() :])
    return None
