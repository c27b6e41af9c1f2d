"""What the rays give at a site, against rays that are traced apart from them."""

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
from sim.checks.surface import spread
from sim.results.findings import Check
from sim.results.result import Result

# Swell below this share of its storm's height is none. It is well within what is promised of a calm.
CALM = SURFACE_TOLERANCE / 10
# A variance is the square of what is promised.
ENERGY_TOLERANCE = 2 * SURFACE_TOLERANCE
SPECTRA = 24
ROUTE = "against rays traced from the scenario"
SUMMED = "against the sum of the storms' swells"


def mean_time(time: FloatArray, variance: FloatArray) -> float:
    return float(time @ variance / variance.sum()) if 0 < variance.sum() < np.inf else math.nan


class SeaStates:
    def __init__(self, result: Result, column: int, swell: SiteSwell, background: float) -> None:
        self._result = result
        self._column = column
        self._swell = swell
        self._background = background
        self._by_storm = np.array([swell.variance(storm, result.time) for storm in range(len(swell.fans))])
        self.variance: FloatArray = self._by_storm.sum(axis=0)
        self._heights = swell.heights
        self._stored_by_storm = self._stored("storm_height").T

    def _stored(self, name: str) -> FloatArray:
        return np.asarray(self._result.dataset(f"sites/{name}")[:, self._column], dtype=float)

    def _is_calm(self, storm: int) -> bool:
        return bool(4 * math.sqrt(self._by_storm[storm].max()) <= CALM * self._heights[storm])

    def storm_checks(self, storm: int, subject: str) -> list[Check]:
        time = self._result.time
        exact = self._by_storm[storm]
        height = self._stored_by_storm[storm]
        if self._is_calm(storm):
            share = np.abs(height).max() / self._heights[storm]
            note = "none of it gets there within the run"
            return [replace(Check.misfit("no_swell", share, SURFACE_TOLERANCE, note=note), subject=subject)]
        histories = ((height / 4) ** 2, exact)
        left = self._swell.fans[storm][0].disc.start
        found, due = (mean_time(time, each) - left for each in histories)
        energy, brought = (float(np.trapezoid(each, time)) for each in histories)
        timing = Check.compare("arrival_time", found, due, "s", SURFACE_TOLERANCE, note=ROUTE)
        balance = Check.compare("energy_balance", energy, brought, "m^2 s", ENERGY_TOLERANCE, note=ROUTE)
        return [replace(timing, subject=f"the rays from {subject}"), replace(balance, subject=subject)]

    def site_checks(self, site: str) -> list[Check]:
        stored = np.vstack([self._stored_by_storm, self._stored("height")])
        exact = 4 * np.sqrt([*self._by_storm, self.variance + (self._background / 4) ** 2])
        # By energy, since the root of the swell's last trace would magnify its rounding.
        scales = np.maximum(exact.max(axis=1), CALM * np.array([*self._heights, max(self._heights)])) ** 2
        # A spectral sea is taken as it is stored, so then this proves the sum, and is no independent solution.
        whole, note = ("site_total", SUMMED) if self._swell.grown else ("site_height", ROUTE)
        misfits = {whole: np.max(np.abs(stored * np.abs(stored) - exact**2).max(axis=1) / (2 * scales))}
        if all(map(self._is_calm, range(len(self._heights)))):
            variance = np.abs(self._stored("spectrum")) @ np.diff(self._swell.edges) / (2 * np.pi)
            misfits["site_spectrum"] = 4 * np.sqrt(variance.max()) / np.linalg.norm(self._heights)
        else:
            misfits |= self._spectral_misfits()
        return [
            replace(Check.misfit(name, misfits[name], SURFACE_TOLERANCE, note=note), subject=site) for name in misfits
        ]

    def _spectral_misfits(self) -> dict[str, float]:
        """At some times while there is swell. Those of a variance are halved, to be shares of a height."""
        present = np.flatnonzero(self.variance > SURFACE_TOLERANCE * self.variance.max())
        peaks = self._by_storm.argmax(axis=1)
        rows = np.union1d(present[spread(present.size, SPECTRA)], peaks[spread(peaks.size, SPECTRA)])
        parts = [self._swell.binned(storm, self._result.time[rows]) for storm in range(peaks.size)]
        whole = reduce(add, parts)
        water = self._result.settings.water

        def stored(name: str) -> FloatArray:
            return np.asarray(self._stored(name)[rows])

        def misfit(found: FloatArray, exact: FloatArray) -> float:
            return float(np.abs(found - exact).max() / (2 * exact.max()))

        peaks_of = [(whole, stored("period"), stored("direction"))]
        by_storm = zip(parts, stored("storm_period").T, stored("storm_direction").T, strict=True)
        peaks_of += [each for storm, each in enumerate(by_storm) if not self._is_calm(storm)]
        periods, directions = np.transpose([self._peak_misfits(*each) for each in peaks_of])
        by_bin = _turned(whole.resultant, stored("spectrum_direction")).max() / whole.variance.max()
        return {
            "site_spectrum": misfit(stored("spectrum") * np.diff(self._swell.edges) / (2 * np.pi), whole.variance),
            "site_power": misfit(stored("power"), water.density * water.gravity * whole.times_speed.sum(axis=1)),
            "site_period": periods.max(),
            "site_direction": np.max([by_bin, *directions]),
        }

    def _peak_misfits(self, exact: Binned, period: FloatArray, direction: FloatArray) -> tuple[float, float]:
        """Of the densest bin with its two neighbours, weighted by their variance. Any bin that ties for it will do."""
        density = exact.variance / np.diff(self._swell.edges)
        ties = density >= (1 - ENERGY_TOLERANCE) * density.max(axis=1, keepdims=True)
        variance, moment, resultant = map(_with_neighbours, (exact.variance, exact.times_omega, exact.resultant))
        periods = np.abs(np.nan_to_num(period)[:, None] * moment / (2 * np.pi) - variance)
        period_off, direction_off = (
            float(np.where(ties, off, np.inf).min(axis=1).max() / (variance.max() or 1))
            for off in (periods, _turned(resultant, direction[:, None]))
        )
        return period_off, direction_off


def _with_neighbours(values: NDArray[Any]) -> NDArray[Any]:
    padded = np.pad(values, ((0, 0), (1, 1)))
    return np.asarray(padded[:, :-2] + values + padded[:, 2:])


def _turned(resultant: ComplexArray, bearing: FloatArray) -> FloatArray:
    """How far each moves when it is turned to the stored bearing, which is NaN where there are no waves."""
    return np.asarray(np.abs(np.abs(resultant) * np.nan_to_num(np.exp(1j * np.radians(bearing))) - resultant))
