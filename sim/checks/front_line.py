"""The stored line along which each period's front is drawn, for swell on a line and on the globe."""

from collections.abc import Sequence

import numpy as np

from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.storms import TargetStorm, slowness
from sim.results.findings import Check
from sim.results.result import Result


def front_line(result: Result, storms: Sequence[TargetStorm], radiated: list[list[bool]], reach: float) -> Check:
    """What left each storm at its start has moved at cg. ``radiated`` is by storm and period."""
    since = result.time[:, None, None] - np.array([[storm.start] for storm in storms])
    exact = since / slowness(Dispersion.of(storms[0].water), 2 * np.pi / result["period"])
    due = np.array(radiated) & (exact > 0) & (exact < (1 - SURFACE_TOLERANCE) * reach)
    if not due.any():
        return Check.skipped("front_line", 0.0, "", SURFACE_TOLERANCE, "no front is on its way at a stored time")
    return Check.misfit("front_line", np.abs(result["front/predicted"][due] / exact[due] - 1).max(), SURFACE_TOLERANCE)
