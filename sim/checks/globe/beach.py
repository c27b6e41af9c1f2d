"""The checks of what happens to the swell near the shore, after the linear shoaling that the other checks cover."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from sim.arrays import FloatArray
from sim.checks.globe.ring_sea import NEGLIGIBLE_HEIGHT
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.storms import slowness
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.storms import Site

BREAKER_INDEX = 0.78  # H/h; McCowan (1894)
BREAKER_TOLERANCE = 0.005  # The run interpolates between depths that are 15% apart.
MIN_DEPTH = 1e-4  # m; the shallow end of the search for the breaker depth


def nearshore_checks(result: Result, column: int, site: Site, ocean: Dispersion) -> list[Check]:
    """``depth_limit`` for a site without a beach, and otherwise ``refraction`` and ``breaker_height``."""
    depth = site.depth or ocean.depth
    stored = result.dataset("sites/height")[:, column]
    if site.facing is None:
        expected = np.minimum(result.dataset("shoaled/height")[:, column], BREAKER_INDEX * depth)
        misfit = np.abs(stored - expected).max() / expected.max()
        checks = [Check.misfit("depth_limit", misfit, SURFACE_TOLERANCE, note="the shoaled Hs, up to 0.78 h")]
    else:
        checks = _beach_checks(result, column, site, ocean)
    return [replace(check, subject=str(site.name)) for check in checks]


def _beach_checks(result: Result, column: int, site: Site, ocean: Dispersion) -> list[Check]:
    """The stored values at the time of the highest breakers, against the offshore spectrum that is stored for then.

    The prediction follows the wavenumber vector: its longshore part is constant, and so is the energy flux cg k_x / k.
    """
    row = int(result.dataset("sites/breaker_height")[:, column].argmax())
    offshore = np.asarray(result.dataset("beach/spectrum")[column], dtype=float)
    omega = result.dataset("beach/omega")[column]
    depth = site.depth or ocean.depth
    k_offshore = ocean.wavenumber(omega)
    angle = np.radians(result["beach/sector"] - (site.facing or 0.0))[:, None]
    onshore_flux = offshore * np.maximum(np.cos(angle), 0) / slowness(ocean, omega)

    def height_at(depth: float) -> float:
        water = replace(ocean, depth=depth)
        k = water.wavenumber(omega)
        k_across_squared = k**2 - (k_offshore * np.sin(angle)) ** 2
        k_across = np.sqrt(np.where(k_across_squared > 0, k_across_squared, np.inf))
        return 4 * math.sqrt(np.sum(onshore_flux * slowness(water, omega) * k / k_across))

    # The directional spectrum must hold the energy that the other checks found at the site.
    shoaling: FloatArray = slowness(replace(ocean, depth=depth), omega) / slowness(ocean, omega)
    unrefracted = math.hypot(4 * math.sqrt(np.sum(offshore * shoaling)), site.background)
    scale = max(unrefracted, NEGLIGIBLE_HEIGHT)
    expected = min(math.hypot(height_at(depth), site.background), BREAKER_INDEX * depth)
    misfit = max(
        abs(result.dataset("shoaled/height")[row, column] - unrefracted),
        abs(result.dataset("sites/height")[row, column] - expected),
    )
    note = "against Snell's law and a constant energy flux, for the stored offshore spectrum"
    checks = [Check.misfit("refraction", misfit / scale, SURFACE_TOLERANCE, note=note)]

    def excess(depth: float) -> float:
        return height_at(depth) - BREAKER_INDEX * depth

    if height_at(NEGLIGIBLE_HEIGHT) < NEGLIGIBLE_HEIGHT:
        return [*checks, Check.skipped("breaker_height", None, "m", BREAKER_TOLERANCE, "no swell reaches the beach")]
    deepest = min(ocean.depth, 100.0)
    breaker_depth = deepest if excess(deepest) > 0 else brentq(excess, MIN_DEPTH, deepest)
    measured = result.dataset("sites/breaker_height")[row, column]
    return [*checks, Check.compare("breaker_height", measured, BREAKER_INDEX * breaker_depth, "m", BREAKER_TOLERANCE)]
