"""Sea states at one site, as every format gives them."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

_BY_TIME = (
    "time",
    "significant_height",
    "peak_period",
    "direction",
    "density",
    "mean_direction",
    "directional_density",
)


@dataclass(frozen=True)
class SeaStates:
    """Oldest first, with NaN for what is missing. Directions are the bearings that waves come from, in degrees."""

    time: FloatArray
    """POSIX seconds, strictly rising."""
    significant_height: FloatArray
    """Hm0 in m, with no tail."""
    peak_period: FloatArray
    """In s, of the highest bin, unsmoothed."""
    direction: FloatArray
    """Of the waves at the peak."""
    frequency: FloatArray | None = None
    """The bins' centres in Hz, rising, and not always evenly. None for a file with no spectra."""
    density: FloatArray | None = None
    """In m²/Hz, shaped (time, frequency)."""
    mean_direction: FloatArray | None = None
    """Of each bin, shaped (time, frequency), where the file gives it or its directional spectrum does."""
    bearings: FloatArray | None = None
    """The centres of a directional spectrum's bins, rising."""
    directional_density: FloatArray | None = None
    """In m²/Hz/degree, shaped (time, frequency, bearing)."""
    site: str = ""
    latitude: float | None = None
    longitude: float | None = None
    depth: float | None = None
    format: str = ""
    notes: tuple[str, ...] = ()
    """Sentences for the user on what was assumed or mended."""
    dated: bool = True
    """False for a file with no dates, whose ``time`` is on its own clock."""

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    def at(self, rows: NDArray[Any]) -> Self:
        """Only these times, chosen by a mask or by their indices."""
        return replace(self, **{name: each[rows] for name in _BY_TIME if (each := getattr(self, name)) is not None})

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class BinDirections:
    """The bearings that waves come from, where they have times and bins of their own."""

    time: FloatArray
    frequency: FloatArray
    bearing: FloatArray
    """Shaped (time, frequency), with NaN for missing."""
    notes: tuple[str, ...] = ()

    def on(self, time: FloatArray, frequency: FloatArray) -> FloatArray:
        """The nearest bearings to other times and bins, or NaN where none is within a step of its own."""
        (rows, timely) = _nearest(self.time, time)
        (columns, covered) = _nearest(self.frequency, frequency)
        return np.where(timely[:, None] & covered, self.bearing[np.ix_(rows, columns)], np.nan)


def _nearest(known: FloatArray, wanted: FloatArray) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    index = np.rint(np.interp(wanted, known, np.arange(known.size))).astype(np.intp)
    return index, np.abs(known[index] - wanted) <= (np.median(np.diff(known)) if known.size > 1 else 0)
