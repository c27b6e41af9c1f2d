"""Checks of the stored sea states at a site, against rays that are traced independently of the model.

The tolerance is the accuracy required of the surface. A misfit of a variance is halved, to express it as a height.
"""

import math
from dataclasses import replace
from functools import reduce
from operator import add
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.rays import Binned, SiteSwell
from sim.checks.surface import evenly_spaced_indices
from sim.results.findings import Check
from sim.results.result import Result, linear_group

# Swell below this fraction of the height in its storm counts as calm. It is well within the tolerance of a calm site.
CALM_FRACTION = SURFACE_TOLERANCE / 10
VARIANCE_TOLERANCE = 2 * SURFACE_TOLERANCE  # A variance is proportional to the square of a height.
SPECTRA_COMPARED = 24  # Limits the cost.
RAYS_NOTE = "against rays traced independently from the scenario"
SUM_NOTE = "against the sum of the swells from all storms"


def mean_time(time: FloatArray, variance: FloatArray) -> float:
    """The variance-weighted mean time, or NaN if there are no waves."""
    return float(time @ variance / variance.sum()) if 0 < variance.sum() < np.inf else math.nan


class SeaStates:
    def __init__(self, result: Result, column: int, swell: SiteSwell, background: float) -> None:
        self._result = result
        self._column = column
        self._group = linear_group(result, column)
        self._swell = swell
        self._background = background
        self._variance_by_storm = np.array([swell.variance(storm, result.time) for storm in range(len(swell.fans))])
        self.variance: FloatArray = self._variance_by_storm.sum(axis=0)
        """The exact variance of all swell at the site, in m² at each stored time."""
        self._source_heights = swell.heights
        self._stored_height_by_storm = self._stored("storm_height").T

    def _stored(self, name: str) -> FloatArray:
        return np.asarray(self._result.dataset(f"{self._group}/{name}")[:, self._column], dtype=float)

    def _is_calm(self, storm: int) -> bool:
        return bool(4 * math.sqrt(self._variance_by_storm[storm].max()) <= CALM_FRACTION * self._source_heights[storm])

    def storm_checks(self, storm: int, subject: str) -> list[Check]:
        """``arrival_time`` and ``energy_balance``: the mean time and ∫ variance dt of one storm's swell.

        If no swell should arrive, ``no_swell`` instead compares the stored height with zero.
        """
        time = self._result.time
        exact = self._variance_by_storm[storm]
        height = self._stored_height_by_storm[storm]
        if self._is_calm(storm):
            misfit = np.abs(height).max() / self._source_heights[storm]
            note = "no swell from this storm reaches the site during the run"
            return [replace(Check.misfit("no_swell", misfit, SURFACE_TOLERANCE, note=note), subject=subject)]
        stored = (height / 4) ** 2
        storm_start = self._swell.fans[storm][0].disc.start
        stored_time = mean_time(time, stored) - storm_start
        exact_time = mean_time(time, exact) - storm_start
        stored_energy = float(np.trapezoid(stored, time))
        exact_energy = float(np.trapezoid(exact, time))
        timing = Check.compare("arrival_time", stored_time, exact_time, "s", SURFACE_TOLERANCE, note=RAYS_NOTE)
        energy = Check.compare(
            "energy_balance", stored_energy, exact_energy, "m^2 s", VARIANCE_TOLERANCE, note=RAYS_NOTE
        )
        return [replace(timing, subject=f"the rays from {subject}"), replace(energy, subject=subject)]

    def site_checks(self, site: str) -> list[Check]:
        """The misfits of the site's height, spectrum, power, peak period and direction."""
        stored = np.vstack([self._stored_height_by_storm, self._stored("height")])
        exact = 4 * np.sqrt([*self._variance_by_storm, self.variance + (self._background / 4) ** 2])
        # Squares are compared, because a square root would magnify the rounding error where the swell has almost gone.
        calm_heights = CALM_FRACTION * np.array([*self._source_heights, max(self._source_heights)])
        scales = np.maximum(exact.max(axis=1), calm_heights) ** 2
        height_misfit = np.max(np.abs(stored * np.abs(stored) - exact**2).max(axis=1) / (2 * scales))
        if self._swell.spectral_swells:
            # The swell of a spectral sea is taken from the result, so only the sum is tested.
            misfits = {"site_total": height_misfit}
            note = SUM_NOTE
        else:
            misfits = {"site_height": height_misfit}
            note = RAYS_NOTE
        if all(self._is_calm(storm) for storm in range(len(self._source_heights))):
            variance = np.abs(self._stored("spectrum")) @ np.diff(self._swell.edges) / (2 * np.pi)
            misfits["site_spectrum"] = 4 * np.sqrt(variance.max()) / np.linalg.norm(self._source_heights)
        else:
            misfits |= self._spectral_misfits()
        return [
            replace(Check.misfit(name, misfit, SURFACE_TOLERANCE, note=note), subject=site)
            for name, misfit in misfits.items()
        ]

    def _spectral_misfits(self) -> dict[str, float]:
        """The misfits by the name of their check, at a few times with swell and at the peak of each storm's swell."""
        swell_rows = np.flatnonzero(self.variance > SURFACE_TOLERANCE * self.variance.max())
        peak_rows = self._variance_by_storm.argmax(axis=1)
        rows = np.union1d(
            swell_rows[evenly_spaced_indices(swell_rows.size, SPECTRA_COMPARED)],
            peak_rows[evenly_spaced_indices(peak_rows.size, SPECTRA_COMPARED)],
        )
        by_storm = [self._swell.binned(storm, self._result.time[rows]) for storm in range(peak_rows.size)]
        total = reduce(add, by_storm)
        water = self._result.settings.water

        def stored(name: str) -> FloatArray:
            return np.asarray(self._stored(name)[rows])

        def variance_misfit(measured: FloatArray, exact: FloatArray) -> float:
            return float(np.abs(measured - exact).max() / (2 * exact.max()))

        peak_misfits = [self._peak_misfits(total, stored("period"), stored("direction"))]
        storm_periods = stored("storm_period")
        storm_directions = stored("storm_direction")
        for storm, exact in enumerate(by_storm):
            if not self._is_calm(storm):
                peak_misfits.append(self._peak_misfits(exact, storm_periods[:, storm], storm_directions[:, storm]))
        period_misfits, direction_misfits = np.transpose(peak_misfits)
        bin_direction_misfit = (
            _direction_error(total.resultant, stored("spectrum_direction")).max() / total.variance.max()
        )
        if "sites/spectrum_spread" in self._result:
            length = total.variance * (1 - np.radians(np.nan_to_num(stored("spectrum_spread"))) ** 2 / 2)
            bin_direction_misfit += np.abs(length - np.abs(total.resultant)).max() / total.variance.max()
        stored_variance = stored("spectrum") * np.diff(self._swell.edges) / (2 * np.pi)
        exact_power = water.density * water.gravity * total.times_speed.sum(axis=1)
        return {
            "site_spectrum": variance_misfit(stored_variance, total.variance),
            "site_power": variance_misfit(stored("power"), exact_power),
            "site_period": period_misfits.max(),
            "site_direction": np.max([bin_direction_misfit, *direction_misfits]),
        }

    def _peak_misfits(self, exact: Binned, period: FloatArray, direction: FloatArray) -> tuple[float, float]:
        """The errors of the stored peak period and peak direction, weighted by the variance at the peak.

        The peak is the bin of highest density together with its two neighbours. If several bins are equally high within
        the tolerance, the bin with the smallest error is used.
        """
        density = exact.variance / np.diff(self._swell.edges)
        is_peak = density >= (1 - VARIANCE_TOLERANCE) * density.max(axis=1, keepdims=True)
        variance = _sum_with_neighbours(exact.variance)
        first_moment = _sum_with_neighbours(exact.times_omega)
        resultant = _sum_with_neighbours(exact.resultant)

        def misfit(errors: FloatArray) -> float:
            return float(np.where(is_peak, errors, np.inf).min(axis=1).max() / (variance.max() or 1))

        period_errors = np.abs(np.nan_to_num(period)[:, None] * first_moment / (2 * np.pi) - variance)
        return misfit(period_errors), misfit(_direction_error(resultant, direction[:, None]))


def _sum_with_neighbours(values: NDArray[Any]) -> NDArray[Any]:
    padded = np.pad(values, ((0, 0), (1, 1)))
    return np.asarray(padded[:, :-2] + values + padded[:, 2:])


def _direction_error(resultant: ComplexArray, bearing: FloatArray) -> FloatArray:
    """The distance that each resultant moves when it is rotated to the stored bearing.

    The bearing is in degrees, and is NaN where there are no waves.
    """
    return np.asarray(np.abs(np.abs(resultant) * np.nan_to_num(np.exp(1j * np.radians(bearing))) - resultant))
