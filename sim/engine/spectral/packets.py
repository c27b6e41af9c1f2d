"""Wave packets that travel to a site along great circles through a window, without its numerical diffusion.

The window's upwind steps smear a swell's arrival over many hours. A packet moves at exactly cg, and takes only the
source terms from the window: it gets the net gain of the cell that it is in, or loses the same fraction as that cell.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, FloatArray, SingleArray
from sim.engine.spectral.bins import FINE_BINS_PER_BIN
from sim.engine.spectral.compiled import compiled


@dataclass(frozen=True)
class RayPaths:
    """Points at every ``spacing`` metres along the rays that lead back from a site."""

    spacing: float
    cell: NDArray[np.intp]
    """The window's cell at each point, shaped (ray, point)."""
    direction: FloatArray
    """The direction of the waves at each point as a fractional direction bin, shaped (ray, point)."""
    length: FloatArray
    """The distance in m at which each ray meets land or leaves the window."""
    is_open: BoolArray
    """Whether each ray leaves the window, so that waves enter along it."""


class Packets:
    """One packet for each ray, each hour of arrival from 0 on, and each fine frequency bin."""

    def __init__(self, paths: RayPaths, hours: int, hourly_travel: FloatArray) -> None:
        self.paths = paths
        self._hourly_travel = hourly_travel
        self.density = np.zeros((paths.length.size, hours, hourly_travel.size), np.float32)
        """F in m²/Hz/rad. A packet keeps its value once it has arrived."""

    def update(self, hour: float, before: SingleArray, after: SingleArray) -> None:
        """Applies the change that the source terms made to the window's spectra at this hour."""
        paths = self.paths
        _update(
            self.density,
            hour,
            self._hourly_travel,
            paths.spacing,
            paths.cell,
            paths.direction,
            paths.length,
            paths.is_open,
            before,
            after,
        )


@compiled
def _update(
    packets: SingleArray,
    hour: float,
    hourly_travel: FloatArray,
    spacing: float,
    cell: NDArray[np.intp],
    direction: FloatArray,
    length: FloatArray,
    is_open: BoolArray,
    before: SingleArray,
    after: SingleArray,
) -> None:
    for ray in range(len(packets)):
        for arrival in range(int(np.ceil(hour)), packets.shape[1]):
            # The bins are ordered by frequency, so the last is the slowest and the nearest to the site.
            for fine in range(hourly_travel.size - 1, -1, -1):
                distance = (arrival - hour) * hourly_travel[fine]
                if distance > length[ray] + hourly_travel[fine]:
                    break
                point = int(min(distance, length[ray]) / spacing + 0.5)
                new = _interpolated(after[cell[ray, point]], direction[ray, point], fine)
                if distance > length[ray]:
                    packets[ray, arrival, fine] = new if is_open[ray] else 0.0
                    continue
                old = _interpolated(before[cell[ray, point]], direction[ray, point], fine)
                if new >= old:
                    packets[ray, arrival, fine] += new - old
                else:
                    packets[ray, arrival, fine] *= new / old


@compiled
def _interpolated(spectrum: SingleArray, direction: float, fine: int) -> float:
    """The density in a fine bin. It is linear between directions, and has a slope within each frequency bin."""
    below = int(direction)
    above = (below + 1) % len(spectrum)
    weight = direction - below
    band, part = divmod(fine, FINE_BINS_PER_BIN)
    lower = max(band - 1, 0)
    upper = min(band + 1, spectrum.shape[1] - 1)
    centre = (1 - weight) * spectrum[below, band] + weight * spectrum[above, band]
    slope = (1 - weight) * (spectrum[below, upper] - spectrum[below, lower])
    slope += weight * (spectrum[above, upper] - spectrum[above, lower])
    # The limit keeps every fine bin positive, and the variance of the three together unchanged.
    change = ((part + 0.5) / FINE_BINS_PER_BIN - 0.5) * slope / 2
    return float(centre + min(max(change, -centre), centre))
