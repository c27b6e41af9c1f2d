"""The check of the stored position of each period's front, for swell on a line and on the globe."""

from collections.abc import Sequence

import numpy as np

from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.storms import TargetStorm, slowness
from sim.results.findings import Check
from sim.results.result import Result


def front_line(result: Result, storms: Sequence[TargetStorm], radiated: list[list[bool]], max_distance: float) -> Check:
    """``front_line``: the largest relative error of ``front/predicted``, against x = cg (t − storm start).

    ``radiated[storm][period]`` says which fronts exist. They are compared up to ``max_distance``, in m. The tolerance
    is the accuracy required of the surface.
    """
    elapsed = result.time[:, None, None] - np.array([[storm.start] for storm in storms])
    exact = elapsed / slowness(Dispersion.of(storms[0].water), 2 * np.pi / result["period"])
    travelling = np.array(radiated) & (exact > 0) & (exact < (1 - SURFACE_TOLERANCE) * max_distance)
    if not travelling.any():
        return Check.skipped("front_line", 0.0, "", SURFACE_TOLERANCE, "no front is travelling at any stored time")
    error = np.abs(result["front/predicted"][travelling] / exact[travelling] - 1).max()
    return Check.misfit("front_line", error, SURFACE_TOLERANCE)
