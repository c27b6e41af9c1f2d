"""The direction from which the swell of a ridge comes."""

import numpy as np

from sim.analysis.ridges.ridge_line import STANDARD_ERRORS, Ridge


def ridge_bearing(ridge: Ridge) -> tuple[float, float] | None:
    """The mean bearing of a ridge and the half-width of its 95% interval, both in degrees.

    The bearing is the direction of the vector sum of the bins. The half-width is 1.96 times the energy-weighted rms
    deviation of the bins from it. The result is None if fewer than half of the bins have a direction.
    """
    resultants = np.array([pulse.flow for pulse in ridge.pulses])
    if np.count_nonzero(resultants) < resultants.size / 2:
        return None
    spread = np.sqrt(np.average(np.angle(resultants / resultants.sum(), deg=True) ** 2, weights=np.abs(resultants)))
    # The spread is not divided by √n, because all bins share any bias from refraction or from another sea.
    return float(np.angle(resultants.sum(), deg=True) % 360), float(STANDARD_ERRORS * spread)
