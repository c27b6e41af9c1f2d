"""A forecast and a buoy's spectra, both cut to the frequencies of the forecast's swell."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import BoolArray, FloatArray, edges_between
from sim.readers.sea_states.states import SeaStates
from sim.results.result import Result

# The band runs between these shares of the forecast's energy. The local sea is above it, so it loses more there.
BAND_SHARES = (0.005, 0.95)
# It reaches at least this far to each side of its middle, since a buoy's bins smear a narrow swell.
MIN_REACH = 0.15


@dataclass(frozen=True)
class SwellBand:
    band: tuple[float, float] | None
    """In Hz; None for all frequencies."""
    forecast: FloatArray
    """Hs at each time of the result."""
    buoy: SeaStates
    background: float = 0.0
    """The Hs of the other sea that the forecast includes."""

    @property
    def alone(self) -> FloatArray:
        """The forecast without it, which tells when there is swell."""
        return np.sqrt(np.maximum(self.forecast**2 - self.background**2, 0)) if self.background else self.forecast


def in_swell_band(result: Result, site: int, during: BoolArray, spectra: SeaStates) -> SwellBand | None:
    """None if the file has no spectra, or the forecast no swell. One band serves all times, to catch a late swell."""
    if spectra.frequency is None or spectra.density is None:
        return None
    edges = edges_between(result["frequency"])
    buoy_edges = edges_between(spectra.frequency)
    variance = result.dataset("sites/spectrum")[:, site] * np.diff(edges)
    below = np.r_[0, np.cumsum(variance[during].sum(axis=0))]
    if not below[-1] > 0:
        return None
    low, high, middle = np.interp([*BAND_SHARES, 0.5], below / below[-1], edges).tolist()
    low = min(low, (1 - MIN_REACH) * middle)
    high = max(high, (1 + MIN_REACH) * middle)
    (bins,) = np.nonzero((buoy_edges[1:] > low) & (buoy_edges[:-1] < high))
    if not bins.size:
        return None
    low = float(buoy_edges[bins[0]])
    high = float(buoy_edges[bins[-1] + 1])
    inside = np.diff(np.clip(edges, low, high)) / np.diff(edges)
    known = np.isfinite(spectra.density[:, bins]).all(axis=1)
    density = spectra.density[known][:, bins]
    height = 4 * np.sqrt(density @ np.diff(buoy_edges)[bins])
    densest = np.argmax(density, axis=1)
    period = np.where(height > 0, 1 / spectra.frequency[bins][densest], np.nan)
    direction = np.full(height.size, np.nan)
    if spectra.mean_direction is not None:
        direction = np.where(height > 0, spectra.mean_direction[np.flatnonzero(known), bins[densest]], np.nan)
    buoy = SeaStates(spectra.time[known], height, period, direction)
    return SwellBand((low, high), 4 * np.sqrt(variance @ inside), buoy)
