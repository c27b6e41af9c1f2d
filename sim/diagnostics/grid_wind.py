"""Warnings for a storm whose wind the spectral wave model represents poorly."""

from collections.abc import Iterator

import numpy as np

from sim.arrays import ComplexArray
from sim.display import shown
from sim.models.globe.spectral.core import core_grid
from sim.models.globe.spectral.sea import Cyclone
from sim.models.globe.spectral.wind import MIN_RESOLVED_WIND, POLAR_GRID
from sim.scenario.storms import MIN_SPECTRAL_WIND


def grid_wind_warnings(name: str, cyclone: Cyclone, units: str) -> Iterator[str]:
    fine = core_grid(cyclone.grid)
    resolved_wind = _maximum_wind(cyclone, np.r_[cyclone.grid.offsets, fine.offsets])
    true_wind = _maximum_wind(cyclone, POLAR_GRID)
    if max(true_wind, resolved_wind) < MIN_SPECTRAL_WIND * (1 - 1e-9):
        yield (
            f"The wind of {name} reaches only {shown(true_wind, 'm/s', units, 2)}, which is too light for the "
            f"spectral model: below {shown(MIN_SPECTRAL_WIND, 'm/s', units, 2)} it underestimates the wave height. "
            "Check the unit of the wind speed."
        )
    elif resolved_wind < MIN_RESOLVED_WIND * true_wind:
        yield (
            f"The core of {name} is too small for grid cells of {shown(fine.cell_size, 'm', units, 2)}, which resolve "
            f"only {shown(resolved_wind, 'm/s', units, 2)} of its maximum wind of {shown(true_wind, 'm/s', units, 2)}. "
            "Its waves are probably too low. Check the unit of its radius of maximum wind."
        )


def _maximum_wind(cyclone: Cyclone, points: ComplexArray) -> float:
    """The highest wind speed at the points during the storm, in m/s."""
    times = np.unique(np.clip(cyclone.time, cyclone.start, cyclone.end))
    return max(float(np.abs(cyclone.wind_at(time, points)).max()) for time in times)
