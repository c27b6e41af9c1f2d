"""Warnings of a track whose wind is too compact or too light for the grid of its spectral sea."""

from collections.abc import Iterator, Sequence

import numpy as np

from sim.display import shown
from sim.engine.globe.moving_plane import unit_vector
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.spectral.sea import CELL, GRID, Cyclone

# Shares of the greatest wind that the cells feel. Against cells of 15 km, Hs near the eye is 10% low at 0.63 and 28%
# at 0.45. Three cells out it is unchanged at 0.45, and halved at 0.21.
FELT_NEAR = 0.6
FELT_FAR = 0.4
NEAR = 2 * CELL
# In m/s. A wind under about 7 feeds only waves that are shorter than the spectrum's last bin.
LIGHT_WIND = 8.0
EYEWALL = np.outer(np.geomspace(2e3, 300e3, 50), np.exp(2j * np.pi * np.arange(12) / 12)).ravel().astype(complex)


def grid_wind_warnings(name: str, cyclone: Cyclone, exposures: Sequence[SiteExposure], units: str) -> Iterator[str]:
    time = np.clip(cyclone.time, cyclone.start, cyclone.end)
    hours, row = np.unique(time, return_inverse=True)
    felt, real = (np.array([np.abs(cyclone.wind_at(t, at)).max() for t in hours])[row] for at in (GRID, EYEWALL))

    def compact(strongest: float, on_grid: float, outcome: str) -> str:
        return (
            f"The core of {name} is too small for cells of {CELL / 1e3:g} km, which feel "
            f"{shown(on_grid, 'm/s', units, 2)} of its {shown(strongest, 'm/s', units, 2)}. So {outcome}."
        )

    if real.max() < LIGHT_WIND:
        yield (
            f"The wind of {name} reaches only {shown(real.max(), 'm/s', units, 2)}, which is too light to grow a "
            "spectral sea, so its heights are too low. Check the wind's unit."
        )
    elif felt.max() < FELT_FAR * real.max():
        outcome = "its swell may be half of the real one, and the sea near its eye a third. Compare with sea: disc"
        yield compact(real.max(), felt.max(), outcome)
    else:
        for exposure in exposures:
            near = np.abs(cyclone.planes.offset(unit_vector(*exposure.position))) < NEAR
            if near.any() and not exposure.on_land and felt[near].max() < FELT_NEAR * real[near].max():
                outcome = f"Hs at {exposure.name}, which it passes within {NEAR / 1e3:g} km, is likely too low"
                yield compact(real[near].max(), felt[near].max(), outcome)
