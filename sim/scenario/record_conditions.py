"""What a file says of one record besides its frequency spectrum: its directions, its depth and its forecast."""

import math

import numpy as np

from sim.arrays import ComplexArray
from sim.readers.sea_states.states import SeaStates

SPREAD_LIMITS = (2.0, 81.0)  # degrees; the range of ``waves.spread``


def record_conditions(states: SeaStates, row: int) -> dict[str, object]:
    """Fields of a `SeaRecord`."""
    depth = states.depth if states.depth and states.depth > 0 else None
    return {
        "depth": "deep" if depth == math.inf else depth,
        "forecast_time": None if states.forecast_start is None else states.time[row] - states.forecast_start,
        "background": states.background or None,
        **_directions(states, row),
    }


def _directions(states: SeaStates, row: int) -> dict[str, float]:
    """The mean direction arg m and the spread √(2 (1 − |m|)), where m is the mean of exp(iθ) over the variance.

    The spreading function of `directional_density` then has the same first moment as the sea.
    """
    if not np.isfinite(states.direction[row]):
        return {}
    if states.density is not None and states.mean_direction is not None:
        variance = states.density[row] * states.widths
        known = (variance > 0) & np.isfinite(states.mean_direction[row])
        if known.any():
            moments = _bin_moments(states, row)
            has_spread = bool(np.isfinite(moments[known]).all())
            vectors = moments if has_spread else np.exp(1j * np.radians(states.mean_direction[row]))
            mean = np.average(vectors[known], weights=variance[known])
            found = {"mean_direction": round(float(np.angle(mean, deg=True)), 2) % 360}
            if has_spread:
                spread = math.degrees(math.sqrt(2 * max(1 - abs(mean), 0)))
                found["spread"] = round(float(np.clip(spread, *SPREAD_LIMITS)), 2)
            return found
    return {"mean_direction": float(states.direction[row])}


def _bin_moments(states: SeaStates, row: int) -> ComplexArray:
    """The mean of exp(iθ) in each frequency bin; NaN where the file does not give the spread."""
    assert states.mean_direction is not None
    if states.directional_density is not None and states.bearings is not None:
        density = states.directional_density[row]
        total = density.sum(axis=1)
        return np.asarray(density @ np.exp(1j * np.radians(states.bearings)) * (1 / np.where(total > 0, total, np.nan)))
    spread = np.nan if states.bin_spread is None else np.radians(states.bin_spread[row])
    return np.asarray((1 - spread**2 / 2) * np.exp(1j * np.radians(states.mean_direction[row])))
