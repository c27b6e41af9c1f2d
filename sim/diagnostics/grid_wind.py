"""Warnings for a cyclone whose wind field is too compact or too weak for the grid of the spectral wave model."""

from collections.abc import Iterator, Sequence

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.display import shown
from sim.engine.globe.moving_plane import unit_vector
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.spectral.sea import CELL_SIZE, GRID, Cyclone

# The fraction of the maximum wind that the grid must resolve. Both limits are empirical, from runs on 15 km cells.
MIN_RESOLVED_NEAR_EYE = 0.6  # Hs near the eye is 10% too low at a fraction of 0.63, and 28% too low at 0.45.
MIN_RESOLVED_FOR_SWELL = 0.4  # Hs three cells from the eye is unchanged at 0.45, and halved at 0.21.
NEAR_EYE = 2 * CELL_SIZE  # m
MIN_WIND_SPEED = 8.0  # m/s; a wind below about 7 m/s generates only waves shorter than the spectrum's last bin
# A fine polar grid round the eye on which to find the true maximum wind, as x + iy in m.
POLAR_GRID = np.outer(np.geomspace(2e3, 300e3, 50), np.exp(2j * np.pi * np.arange(12) / 12)).ravel().astype(complex)


def grid_wind_warnings(name: str, cyclone: Cyclone, exposures: Sequence[SiteExposure], units: str) -> Iterator[str]:
    resolved_wind = _maximum_wind(cyclone, GRID)
    true_wind = _maximum_wind(cyclone, POLAR_GRID)

    def unresolved_core(true_speed: float, resolved_speed: float) -> str:
        return (
            f"The core of {name} is too small for {CELL_SIZE / 1e3:g} km grid cells, which resolve only "
            f"{shown(resolved_speed, 'm/s', units, 2)} of its maximum wind of {shown(true_speed, 'm/s', units, 2)}."
        )

    if true_wind.max() < MIN_WIND_SPEED:
        yield (
            f"The wind of {name} reaches only {shown(true_wind.max(), 'm/s', units, 2)}, which is too light for the "
            f"spectral model: below {shown(MIN_WIND_SPEED, 'm/s', units, 2)} it underestimates the wave height. "
            "Check the unit of the wind speed."
        )
    elif resolved_wind.max() < MIN_RESOLVED_FOR_SWELL * true_wind.max():
        yield (
            f"{unresolved_core(true_wind.max(), resolved_wind.max())} As a result, its swell may be half of the real "
            "height, and the sea near its eye one third. Compare with sea: disc."
        )
    else:
        for exposure in exposures:
            near = np.abs(cyclone.planes.offset(unit_vector(*exposure.position))) < NEAR_EYE
            if exposure.on_land or not near.any():
                continue
            if resolved_wind[near].max() < MIN_RESOLVED_NEAR_EYE * true_wind[near].max():
                yield (
                    f"{unresolved_core(true_wind[near].max(), resolved_wind[near].max())} As a result, Hs at "
                    f"{exposure.name}, which it passes within {NEAR_EYE / 1e3:g} km, is probably too low."
                )


def _maximum_wind(cyclone: Cyclone, points: ComplexArray) -> FloatArray:
    """The highest wind speed among the points at each of the cyclone's times, in m/s."""
    time = np.clip(cyclone.time, cyclone.start, cyclone.end)
    distinct_times, index = np.unique(time, return_inverse=True)
    speeds = np.array([np.abs(cyclone.wind_at(t, points)).max() for t in distinct_times])
    return np.asarray(speeds[index])
