"""Swell that is followed through a wind file's window without source terms, so that the run can measure its transport.

The sea itself gains and loses energy everywhere, which hides how its energy is carried.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import ndimage

from sim.engine.spectral.bins import DIRECTION, FINE_BINS_PER_BIN, FINE_FREQUENCY, FREQUENCY
from sim.models.globe.spectral.file_sea import Position, WindFileSea
from sim.models.pieces import Piece, columns
from sim.parsing.units import HOUR

BAND = 6  # the frequency bin of the tagged swell; its period is 14 s
MAX_STEPS = 12  # limits the run time
MIN_STEPS = 3
CLEAR_LATITUDE = 65.0  # degrees; nearer to a pole, the swell may cross more than one cell in a step
SECTORS = slice(0, 3)  # it travels east-north-east, so it needs both axes and the turning of a great circle
RAY_FRACTION = 0.8  # a site's swell is released this far along the longest ray that it can travel during the run


def tagged_swell_pieces(sea: WindFileSea, sites: Sequence[Position]) -> Iterator[Piece]:
    yield from _in_window(sea)
    yield from _along_rays(sea, sites)


def _in_window(sea: WindFileSea) -> Iterator[Piece]:
    """Releases unit variance in one cell of open water, and stores its map before it can reach a coast or an edge."""
    grid = sea.grid
    latitude = grid.winds.latitude
    is_clear = grid.is_sea & (grid.transmission == 1).all(axis=0) & (np.abs(latitude) < CLEAR_LATITUDE)[:, None]
    clearance = ndimage.distance_transform_cdt(np.pad(is_clear, 1), metric="chessboard")[1:-1, 1:-1]
    steps = min(int(clearance.max()) - 1, MAX_STEPS)
    if steps < MIN_STEPS:
        return
    # Great circles turn fastest far from the equator.
    row, column = np.unravel_index(np.argmax((clearance > steps) * (1 + np.abs(latitude))[:, None]), grid.shape)
    model = sea.wave_model()
    spectra = model.density.reshape(*grid.shape, DIRECTION.size, FREQUENCY.size)
    spectra[row, column, SECTORS, BAND] = 1 / DIRECTION[SECTORS].size
    for _ in range(steps):
        model.propagate()
    yield from columns(
        "tagged",
        heading=90 - np.degrees(DIRECTION[SECTORS]),
        hours=[0.0, steps / sea.steps_per_hour],
        band=FREQUENCY[[BAND]],
    )
    variance = np.zeros((2, *grid.shape))
    variance[0, row, column] = 1
    variance[1] = spectra[..., BAND].sum(axis=2)
    yield Piece("tagged/variance", variance, variance.shape)


def _along_rays(sea: WindFileSea, sites: Sequence[Position]) -> Iterator[Piece]:
    """Releases swell in one distant cell for each site, and stores the hours in which the site's packets bring it."""
    grid = sea.grid
    hours = len(sea.hours)
    fine_bin = FINE_BINS_PER_BIN * BAND + FINE_BINS_PER_BIN // 2
    farthest = (hours - 1) * HOUR * float(sea.group_speed(FINE_FREQUENCY[fine_bin : fine_bin + 1])[0])
    calm = np.zeros((math.prod(grid.shape), DIRECTION.size, FREQUENCY.size), np.float32)
    origins = np.full((2, len(sites)), np.nan)
    arrivals = np.zeros((hours, len(sites)))
    for number, site in enumerate(sites):
        packets = sea.packets_to(site)
        paths = packets.paths
        ray = int(paths.length.argmax())
        if paths.length[ray] <= 0:
            continue
        cell = paths.cell[ray, round(RAY_FRACTION * min(paths.length[ray], farthest) / paths.spacing)]
        released = np.zeros_like(calm)
        released[cell] = 1
        packets.update(0.0, calm, released)
        row, column = np.unravel_index(cell, grid.shape)
        origins[:, number] = grid.winds.latitude[row], grid.winds.longitude[column]
        arrivals[:, number] = packets.density[:, :, fine_bin].sum(axis=0)
    yield from columns(
        "tagged",
        delay=HOUR * np.arange(hours, dtype=float),
        ray_band=FINE_FREQUENCY[[fine_bin]],
        origin_latitude=origins[0],
        origin_longitude=origins[1],
        arrivals=arrivals,
    )
