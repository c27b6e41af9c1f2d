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
    "bin_spread",
    "directional_density",
)


@dataclass(frozen=True)
class SeaStates:
    """A time series of sea states, oldest first, with NaN for missing values.

    Directions are the compass bearings that the waves come from, in degrees.
    """

    time: FloatArray
    """POSIX seconds, strictly rising."""
    significant_height: FloatArray
    """Hm0 in m, with no high-frequency tail added."""
    peak_period: FloatArray
    """Tp in s: the period of the bin with the highest density, without smoothing."""
    direction: FloatArray
    """The mean direction at the spectral peak."""
    frequency: FloatArray | None = None
    """The centres of the bins in Hz, rising but not always evenly spaced. None for a file with no spectra."""
    density: FloatArray | None = None
    """The variance density in m²/Hz, with shape (time, frequency)."""
    mean_direction: FloatArray | None = None
    """The mean direction of each bin, with shape (time, frequency), if the file has directions."""
    bearings: FloatArray | None = None
    """The centres of a directional spectrum's bins, rising."""
    directional_density: FloatArray | None = None
    """The directional variance density in m²/Hz/degree, with shape (time, frequency, bearing)."""
    site: str = ""
    latitude: float | None = None
    longitude: float | None = None
    depth: float | None = None
    format: str = ""
    printed_zone: str = "UTC"
    """The time zone in which a forecast's run printed its dates."""
    notes: tuple[str, ...] = ()
    """Sentences for the user on what was assumed or corrected."""
    dated: bool = True
    """False for a file with no dates, whose ``time`` is on its own clock."""
    bin_width: FloatArray | None = None
    """The width of each frequency bin in Hz, if the file states it. Otherwise bins meet midway between centres."""
    bin_spread: FloatArray | None = None
    """The directional spread of each bin in degrees, with shape (time, frequency), if the file states it."""
    forecast_start: float | None = None
    """For a forecast's result: the value of ``time`` at its t = 0."""
    background: float = 0.0
    """For a forecast's result: the Hs in m of a background sea, which the heights and spectra leave out."""

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @property
    def widths(self) -> FloatArray:
        """The width of each frequency bin in Hz."""
        assert self.frequency is not None
        return np.asarray(np.gradient(self.frequency)) if self.bin_width is None else self.bin_width

    def at(self, rows: NDArray[Any]) -> Self:
        """The records selected by a mask or by indices."""
        return replace(self, **{name: each[rows] for name in _BY_TIME if (each := getattr(self, name)) is not None})

    def with_notes(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class BinDirections:
    """The bearings that waves come from, on a grid of times and frequencies that may differ from the spectra's."""

    time: FloatArray
    frequency: FloatArray
    bearing: FloatArray
    """Shaped (time, frequency), with NaN for missing."""
    notes: tuple[str, ...] = ()

    def on(self, time: FloatArray, frequency: FloatArray) -> FloatArray:
        """The nearest bearings on another grid, or NaN where the nearest is more than one median step away."""
        rows, near_in_time = _nearest(self.time, time)
        columns, near_in_frequency = _nearest(self.frequency, frequency)
        return np.where(near_in_time[:, None] & near_in_frequency, self.bearing[np.ix_(rows, columns)], np.nan)


def _nearest(known: FloatArray, wanted: FloatArray) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    index = np.rint(np.interp(wanted, known, np.arange(known.size))).astype(np.intp)
    return index, np.abs(known[index] - wanted) <= (np.median(np.diff(known)) if known.size > 1 else 0)
