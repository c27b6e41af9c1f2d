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
    directions, bands = after.shape[1:]
    for ray in range(len(packets)):
        for fine in range(hourly_travel.size):
            band, part = divmod(fine, FINE_BINS_PER_BIN)
            bins = (max(band - 1, 0), band, min(band + 1, bands - 1))
            offset = (part + 0.5) / FINE_BINS_PER_BIN - 0.5
            for arrival in range(int(np.ceil(hour)), packets.shape[1]):
                distance = (arrival - hour) * hourly_travel[fine]
                if distance > length[ray] + hourly_travel[fine]:
                    break
                point = int(min(distance, length[ray]) / spacing + 0.5)
                below = int(direction[ray, point])
                sectors = (below, below + 1 if below + 1 < directions else 0)
                weight = direction[ray, point] - below
                new = _interpolated(after, cell[ray, point], sectors, weight, bins, offset)
                if distance > length[ray]:
                    packets[ray, arrival, fine] = new if is_open[ray] else 0.0
                    continue
                old = _interpolated(before, cell[ray, point], sectors, weight, bins, offset)
                if new >= old:
                    packets[ray, arrival, fine] += new - old
                else:
                    packets[ray, arrival, fine] *= new / old


@compiled
def _interpolated(
    spectra: SingleArray, cell: int, sectors: tuple[int, int], weight: float, bins: tuple[int, int, int], offset: float
) -> float:
    """The density between two directions, at an ``offset`` in bin widths from the middle one of three frequencies."""
    lower = (1 - weight) * spectra[cell, sectors[0], bins[0]] + weight * spectra[cell, sectors[1], bins[0]]
    centre = (1 - weight) * spectra[cell, sectors[0], bins[1]] + weight * spectra[cell, sectors[1], bins[1]]
    upper = (1 - weight) * spectra[cell, sectors[0], bins[2]] + weight * spectra[cell, sectors[1], bins[2]]
    # The limit keeps every fine bin positive, and the variance of the three together unchanged.
    return float(centre + min(max(offset * (upper - lower) / 2, -centre), centre))
