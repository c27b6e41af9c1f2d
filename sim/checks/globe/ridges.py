"""Checks of the time at which each frequency from a stationary storm passes, in the spectrogram of a site's record."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sim.analysis.records.arrival import OVERLAP
from sim.arrays import BoolArray, FloatArray
from sim.checks.globe.record import NO_RECORD, SHORT_RECORD, SIGMA_LIMIT, SiteRecord, compare_with_scatter
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.buoy import PointSource
from sim.checks.reference.swell.rays import Fan
from sim.checks.reference.swell.storms import MIN_RELATIVE_DENSITY, slowness
from sim.results.findings import Check

# These choices are empirical.
ARRIVAL_FIT_BANDWIDTH = 0.1  # An arrival is fitted to the bins within this fraction of its frequency.
SEARCH_MARGIN = 0.06  # A bin is read for this fraction of the travel time before and after its predicted passage.
MIN_STORM_FRACTION = 0.25  # A bin is used if at least this fraction of its energy comes from this storm.
MIN_FITTED_BINS = 3
# The point-source formula is the prediction if the expected spectrogram agrees with it to within this fraction.
MAX_POINT_SOURCE_DEPARTURE = 0.02
FINITE_SOURCE_NOTE = "the prediction includes the size of the storm, shadowing by land, and other swell at that time"


@dataclass(frozen=True)
class _PassageTimes:
    """The energy-weighted mean time of each frequency bin, in s after the middle of the storm."""

    omega: FloatArray
    measured: FloatArray
    expected: FloatArray
    variance: FloatArray
    """The sampling variance of the measured time, in s²."""
    bias: FloatArray
    """A bound, in s, on the bias of a mean whose weights are random."""
    is_complete: BoolArray
    """Whether the whole passage lies within the record."""
    is_distinct: BoolArray
    """Whether enough of the energy comes from this storm."""

    def weighted_sum(self, bins: NDArray[np.intp], weights: FloatArray) -> tuple[float, float, float]:
        """The weighted sums of the measured and of the expected times, and a bound on their random difference."""
        scatter = SIGMA_LIMIT * math.sqrt(weights**2 @ self.variance[bins]) + abs(weights @ self.bias[bins])
        return float(weights @ self.measured[bins]), float(weights @ self.expected[bins]), float(scatter)


class Ridge:
    """The line of rising frequency that one storm leaves in a spectrogram."""

    def __init__(self, fan: Fan, record: SiteRecord | None) -> None:
        self._fan = fan
        self._record = record

    def arrival(self, omega: float, travel_time: float, is_radiated: bool) -> tuple[Check, float | None]:
        """``arrival_time``: a line fitted to the passage times near ω, against distance / cg. See `_compare`.

        Also returns the measured time of arrival, if the storm acts as a point source.
        """
        bins, reason = self._usable_bins(omega) if is_radiated else (None, "the storm does not radiate this period")
        if bins is None:
            return Check.skipped("arrival_time", travel_time, "s", SURFACE_TOLERANCE, reason), None
        weights = np.ones(1) if self._fan.disc.is_component else _line_fit_weights(self._times.omega[bins] - omega)[0]
        measured, expected, scatter = self._times.weighted_sum(bins, weights)
        check = _compare("arrival_time", measured, expected, scatter, travel_time, "s")
        if check.measured and not check.note:
            return replace(check, formula="distance/cg"), self._fan.disc.start + check.measured
        return check, None

    def slope(self) -> Check:
        """``ridge_slope``: df/dt of a random sea, against the slope of t = R / cg. See `_compare`.

        In deep water the slope is g / 4πR (Snodgrass and others, 1966).
        """
        bins, reason = self._usable_bins(None)
        disc = self._fan.disc
        if bins is None:
            omega = disc.spectrum.peak * np.array([1 - ARRIVAL_FIT_BANDWIDTH, 1 + ARRIVAL_FIT_BANDWIDTH])
        else:
            omega = self._times.omega[bins]
        weights = 2 * math.pi * _line_fit_weights(omega)[1]  # These give dt/df.
        theory = 1 / float(weights @ slowness(disc.water, omega) * max(self._fan.distance, 1.0))
        if bins is None:
            return Check.skipped("ridge_slope", theory, "Hz/s", SURFACE_TOLERANCE, reason)
        measured, expected, scatter = self._times.weighted_sum(bins, weights)
        steepest = 1 / (expected - scatter) if expected > scatter else math.inf
        return _compare(
            "ridge_slope", 1 / (measured or math.nan), 1 / expected, steepest - 1 / expected, theory, "Hz/s"
        )

    def _usable_bins(self, omega: float | None) -> tuple[NDArray[np.intp] | None, str]:
        """The bins near ω (or in the whole ridge) that can be timed; or None, and the reason why there are too few."""
        if not self._record:
            return None, NO_RECORD
        if not self._record.spectrogram:
            return None, SHORT_RECORD
        if not self._fan.share.any():
            return None, "no swell of this period reaches the site"
        times = self._times
        min_bins = 1 if self._fan.disc.is_component else MIN_FITTED_BINS
        usable = np.abs(times.omega / omega - 1) <= ARRIVAL_FIT_BANDWIDTH if omega else np.full(times.omega.size, True)
        if usable.sum() < min_bins:
            return None, "time.record_step is too long, or the spectrum too narrow, for this period"
        usable &= times.is_complete
        if usable.sum() < min_bins:
            return None, "the run does not include the whole passage of the swell; increase time.duration"
        usable &= times.is_distinct
        if usable.sum() < min_bins:
            return None, "swell from another storm masks this period"
        return np.flatnonzero(usable), ""

    @cached_property
    def _times(self) -> _PassageTimes:
        assert self._record and self._record.spectrogram
        spectrogram = self._record.spectrogram
        source = PointSource(self._fan)
        disc = self._fan.disc
        frames = spectrogram.frames
        if disc.is_component:
            # A regular wave leaks into the neighbouring bins, so three bins are summed.
            rows = np.rint([disc.spectrum.peak / frames.width]).astype(int)
            rows = rows[rows + 1 < frames.omega.size]
            omega = np.full(rows.size, disc.spectrum.peak)
            summed_rows = rows + np.arange(-1, 2)[:, None]
        else:
            density = disc.spectrum.variance_in(frames.omega, frames.width)
            rows = 1 + np.flatnonzero(density[1:-1] > MIN_RELATIVE_DENSITY * density.max())
            omega = frames.omega[rows]
            summed_rows = rows[None]
        arrives, leaves = source.passage(omega)
        frame_length = OVERLAP * frames.interval
        time = frames.time - source.middle
        mid_passage = (arrives + leaves) / 2 - source.middle
        half_window = source.duration / 2 + frame_length + SEARCH_MARGIN * mid_passage
        # Each bin has its own window of frames. The windows are padded to one length, and the padding is masked.
        first = np.searchsorted(time, mid_passage - half_window, side="right")
        stop = np.searchsorted(time, mid_passage + half_window)
        columns = first[:, None] + np.arange(np.max(stop - first, initial=0))
        in_window = columns < stop[:, None]
        columns = np.minimum(columns, time.size - 1)
        time = time[columns]
        measured, expected, noise = (
            values[summed_rows[..., None], columns].sum(axis=0) * in_window
            for values in (spectrogram.measured, spectrogram.expected, spectrogram.noise)
        )
        storm_variance = source.variance(omega, frames.width) * self._record.swell.shoaling(omega)
        storm_energy = storm_variance * source.duration / frames.interval
        with np.errstate(divide="ignore", invalid="ignore"):
            energy = expected.sum(axis=1)
            expected_time = np.sum(expected * time, axis=1) / energy
            offset = time - expected_time[:, None]
            in_record = (arrives > frames.start - frame_length) & (leaves < frames.time[-1] + frame_length)
            return _PassageTimes(
                omega=omega,
                measured=np.sum(measured * time, axis=1) / measured.sum(axis=1),
                expected=expected_time,
                variance=np.sum(offset**2 * noise, axis=1) / energy**2,
                bias=np.sum(offset * noise, axis=1) / energy**2,
                is_complete=in_record & (energy > 0),
                is_distinct=storm_energy > MIN_STORM_FRACTION * energy,
            )


def _line_fit_weights(x: FloatArray) -> FloatArray:
    """The weights, shaped (2, point), that give a least-squares line's value at x = 0 and its slope."""
    return np.asarray(np.linalg.pinv(np.vander(x, 2, increasing=True)))


def _compare(name: str, measured: float, expected: float, scatter: float, theory: float, unit: str) -> Check:
    """Compare a measurement with the value ``expected`` of a correct record, within the sampling ``scatter``.

    The point-source ``theory`` is given as the ideal value where the two are close.
    """
    departure = abs(expected - theory)
    if departure < MAX_POINT_SOURCE_DEPARTURE * theory:
        return compare_with_scatter(name, measured, theory, unit, scatter / expected, exact=expected)
    return compare_with_scatter(name, measured, expected, unit, scatter / abs(expected), note=FINITE_SOURCE_NOTE)
