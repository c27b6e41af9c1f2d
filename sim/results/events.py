"""What `locate` finds: storms placed by their swell. Uncertainties are half-widths of 95% intervals."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal

from sim.analysis.ridges.ridge_line import Ridge
from sim.parsing.dates import POSIX_EPOCH
from sim.results.observation import Observation


@dataclass(frozen=True)
class Event:
    distance: float
    distance_uncertainty: float
    birth: datetime
    """The middle of the time for which the storm radiated. A record with no date starts in 1970."""
    birth_seconds: float
    """The same time on the record's own clock."""
    birth_uncertainty: float
    band: tuple[float, float]
    """The lowest and highest frequency fitted, in Hz."""
    window: tuple[datetime, datetime]
    """When that band passed."""
    ridge: Ridge = field(repr=False)
    bearing: float | None = None
    """The compass bearing from the buoy towards the storm."""
    bearing_uncertainty: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    land: Literal["on", "behind"] | None = None
    """Whether that position is on land, or hidden from the buoy by it."""


@dataclass(frozen=True)
class Located:
    events: tuple[Event, ...]
    """The storms, in the order in which their swell arrives."""
    statement: str
    """What was found, or why no distance can be fixed."""
    warnings: tuple[str, ...]
    searched: tuple[float, float]
    """The part of the record that was searched, in seconds on its own clock."""
    observation: Observation = field(repr=False)


def date_of(seconds: float, epoch: datetime | None) -> datetime:
    """The date, to the whole second."""
    return (epoch or POSIX_EPOCH) + timedelta(seconds=round(seconds))
