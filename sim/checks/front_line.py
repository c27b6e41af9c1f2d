"""The stored line along which each period's front is drawn, for swell on a line and on the globe."""

from collections.abc import Sequence

import numpy as np

from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import PROMISED
from sim.checks.reference.swell.storms import AskedStorm, slowness
from sim.results.findings import Check
from sim.results.result import Result


def front_line(result: Result, storms: Sequence[AskedStorm], radiated: list[list[bool]], reach: float) -> Check:
    """What left each storm at its start has moved at cg. ``radiated`` is by storm and period."""
    since = result.time[:, None, None] - np.array([[storm.start] for storm in storms])
    exact = since / slowness(Dispersion.of(storms[0].water), 2 * np.pi / result["period"])
    due = np.array(radiated) & (exact > 0) & (exact < (1 - PROMISED) * reach)
    if not due.any():
        return Check.skipped("front_line", 0.0, "", PROMISED, "no front is on its way at a stored time")
    return Check.misfit("front_line", np.abs(result["front/predicted"][due] / exact[due] - 1).max(), PROMISED)
