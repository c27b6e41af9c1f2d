"""The ``stokes_drift`` check of advected particles."""

import math

import numpy as np

from sim.analysis.records.drift import mean_drift
from sim.checks.reference.dispersion import depth_profiles, pull
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.display import shown
from sim.results.findings import Check
from sim.results.result import Result

TOLERANCE = 0.02
FEWEST_PERIODS = 8
# Stokes's formula is the first term of a series in k times the orbit's horizontal semi-axis.
WIDEST_ORBIT = 0.08


def drift_check(result: Result, components: WaveSum | None, steady: list[tuple[float, float]]) -> Check:
    """For the highest of the particles that are in steady waves for long enough; ``steady`` says when each is."""

    def skipped(reason: str) -> Check:
        return Check.skipped("stokes_drift", None, "m/s", TOLERANCE, reason)

    if components is None or components.wavenumber.size > 1:
        return skipped("it needs one steady train")
    water = components.water
    k = float(components.wavenumber[0])
    omega = components.omega
    period = 2 * math.pi / abs(float(components.frequencies[0]))
    # The orbit's horizontal semi-axis at the surface, by the dispersion relation.
    orbit = components.amplitude * water.gravity * pull(k, water.area) * abs(k) / omega**2
    if abs(k) * orbit > WIDEST_ORBIT:
        return skipped("the waves are too steep for Stokes's formula to hold within 2%")
    levels = result["particles/rest_z"] if steady else np.empty(0)
    spans = np.clip(np.reshape(steady, (-1, 2)), result.time[0], result.time[-1])
    usable = (spans[:, 1] - spans[:, 0] >= FEWEST_PERIODS * period) & (abs(k) * levels > -math.pi / 2)
    if not usable.any() or result.time[1] - result.time[0] > min(period, 2 * math.pi / omega) / 4:
        return skipped(f"no particle near the surface is seen in steady waves for {FEWEST_PERIODS} periods")
    particle = int(np.argmax(np.where(usable, levels, -np.inf)))
    rows = slice(*np.searchsorted(result.time, spans[particle]))
    speed, level = mean_drift(
        result.time[rows], *(result.dataset(f"particles/{axis}")[rows, particle] for axis in "xz")
    )
    drift = omega * k * orbit**2 / 2 * float(np.sum(np.square(depth_profiles(abs(k), water.depth, level))))
    note = f"at the mean level z = {shown(level, 'm', result.units, 3)}"
    return Check.compare("stokes_drift", speed - water.current, drift, "m/s", TOLERANCE, note=note)
