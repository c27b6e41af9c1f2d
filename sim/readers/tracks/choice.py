"""Chooses one of the storms in a file."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import folded

_LISTED_STORMS = 6


@dataclass(frozen=True)
class TrackChoice:
    """The storm and the forecast that the user requests."""

    storm: str | None = None
    model: str | None = None
    start: datetime | None = None
    zone: tzinfo | None = None
    """The zone of a table's times, where it states none."""


@dataclass(frozen=True)
class ListedStorm:
    """The unparsed lines of one storm. Parsing waits, so that a fault in one storm does not block the others."""

    code: str
    name: str
    years: tuple[str, ...]
    """The year in which the storm began, and the year of its season, which may be the next south of the equator."""
    rows: list[tuple[int, str]] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.name and self.code else self.name or self.code

    def is_called(self, wanted: str) -> bool:
        dated = [f"{self.name} {year}" for year in self.years]
        return _words(wanted) in [_words(label) for label in (self.code, self.name, *dated) if label]


def choose_storm(path: Path, storms: Sequence[ListedStorm], wanted: str | None) -> ListedStorm:
    found = [each for each in storms if wanted is None or each.is_called(wanted)]
    if len(found) == 1:
        return found[0]
    if wanted is None:
        raise InputError(
            f"{path}: there are {len(found)} storms. Set track_storm to the name or id of one: {_listing(found)}."
        )
    if found:
        by_year = "the name and year, or " if len({each.years for each in found}) > 1 else ""
        raise InputError(
            f"{path}: {len(found)} storms are called {wanted!r}. "
            f"Set track_storm to {by_year}the id of one: {_listing(found)}."
        )
    if not any(map(str, storms)):
        raise InputError(f"{path}: there is no storm {wanted!r}, since the file names none. Leave track_storm out.")
    close = difflib.get_close_matches(folded(wanted).rstrip("0123456789(), "), {folded(each.name) for each in storms})
    similar = [each for each in storms if close and folded(each.name) == close[0]]
    raise InputError(f"{path}: there is no storm {wanted!r}. Set track_storm to one of {_listing(similar or storms)}.")


def _words(label: str) -> list[str]:
    return folded(label.translate(str.maketrans("(),", "   "))).split()


def _listing(storms: Sequence[ListedStorm]) -> str:
    listing = ", ".join(str(each) or "one with no name" for each in storms[-_LISTED_STORMS:])
    return f"{listing} and {len(storms) - _LISTED_STORMS} more" if len(storms) > _LISTED_STORMS else listing
