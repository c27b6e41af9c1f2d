"""The direction that the energy of a ridge comes from."""

import numpy as np

from sim.analysis.ridges.ridge_line import STANDARD_ERRORS, Ridge


def ridge_bearing(ridge: Ridge) -> tuple[float, float] | None:
    """The energy-weighted mean of its bins' bearings, and its error from how they disagree.

    None if fewer than half of the ridge's bins have a bearing.
    """
    flows = np.array([pulse.flow for pulse in ridge.pulses])
    if np.count_nonzero(flows) < flows.size / 2:
        return None
    spread = np.sqrt(np.average(np.angle(flows / flows.sum(), deg=True) ** 2, weights=np.abs(flows)))
    # Every bin shares a bias from refraction or from another sea, so more bins do not narrow the spread.
    return float(np.angle(flows.sum(), deg=True) % 360), float(STANDARD_ERRORS * spread)
