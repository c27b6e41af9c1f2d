"""The check of the Stokes drift of advected particles."""

import math

import numpy as np

from sim.analysis.records.drift import mean_drift
from sim.checks.reference.dispersion import depth_profiles, restoring_factor
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.display import shown
from sim.results.findings import Check
from sim.results.result import Result

DRIFT_TOLERANCE = 0.02  # Covers the higher-order terms that Stokes's formula omits, up to MAX_ORBIT_STEEPNESS.
# k times the horizontal semi-axis of the orbit. Stokes's formula is the first term of a series in this number.
MAX_ORBIT_STEEPNESS = 0.08
MIN_DRIFT_PERIODS = 8  # Wave periods over which the drift is averaged; empirical.


def drift_check(result: Result, components: WaveSum | None, steady: list[tuple[float, float]]) -> Check:
    """``stokes_drift``: the mean speed of a particle relative to the current, against Stokes's formula.

    The prediction is U = ½ ωk (A² + B²), where A and B are the semi-axes of the orbit at the particle's mean level.
    ``steady`` gives the interval, in s, in which each particle is in steady waves. The highest particle with a long
    enough interval is used. The tolerance covers the terms of higher order in kA.
    """

    def skipped(reason: str) -> Check:
        return Check.skipped("stokes_drift", None, "m/s", DRIFT_TOLERANCE, reason)

    if components is None or components.wavenumber.size > 1:
        return skipped("it needs regular waves")
    water = components.water
    k = float(components.wavenumber[0])
    omega = components.omega
    period = 2 * math.pi / abs(float(components.frequencies[0]))
    # The horizontal semi-axis at the surface is a / tanh kh, written here with the dispersion relation.
    semi_axis = components.amplitude * water.gravity * restoring_factor(k, water.capillary_area) * abs(k) / omega**2
    if abs(k) * semi_axis > MAX_ORBIT_STEEPNESS:
        return skipped("the waves are too steep for Stokes's formula to hold within 2%")

    rest_z = result["particles/rest_z"] if steady else np.empty(0)
    intervals = np.clip(np.reshape(steady, (-1, 2)), result.time[0], result.time[-1])
    long_enough = intervals[:, 1] - intervals[:, 0] >= MIN_DRIFT_PERIODS * period
    near_surface = abs(k) * rest_z > -math.pi / 2  # Within a quarter of a wavelength.
    usable = long_enough & near_surface
    is_coarse = result.time[1] - result.time[0] > min(period, 2 * math.pi / omega) / 4
    if not usable.any() or is_coarse:
        return skipped(f"no particle near the surface is recorded in steady waves for {MIN_DRIFT_PERIODS} periods")

    particle = int(np.argmax(np.where(usable, rest_z, -np.inf)))
    rows = slice(*np.searchsorted(result.time, intervals[particle]))
    x = result.dataset("particles/x")[rows, particle]
    z = result.dataset("particles/z")[rows, particle]
    speed, mean_z = mean_drift(result.time[rows], x, z)
    profiles = depth_profiles(abs(k), water.depth, mean_z)
    predicted = omega * k * semi_axis**2 / 2 * float(np.sum(np.square(profiles)))
    note = f"at the mean level z = {shown(mean_z, 'm', result.units, 3)}"
    return Check.compare("stokes_drift", speed - water.current, predicted, "m/s", DRIFT_TOLERANCE, note=note)
