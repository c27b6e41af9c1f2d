"""When each frequency of one standing storm passes, in a site's record."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sim.analysis.records.arrival import OVERLAP
from sim.arrays import BoolArray, FloatArray
from sim.checks.globe.record import NO_RECORD, SCATTERS, SHORT_RECORD, SiteRecord, by_chance
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.buoy import Source
from sim.checks.reference.swell.rays import Fan
from sim.checks.reference.swell.storms import FAINTEST, slowness
from sim.results.findings import Check

# An arrival is read from the bins within this share of its frequency.
NEARBY = 0.1
# A bin is watched for this share of the travel time before its passage is due, and after.
MARGIN = 0.06
# The least share of what passes then that must be this storm's.
OWN_SHARE = 0.25
MIN_BINS = 3
# Where a right record reads within this share of the closed form, the closed form is the prediction.
CLOSED_FORM = 0.02
BLURRED = "as expected of a storm this large or this shadowed, with the other swell that passes then"


@dataclass(frozen=True)
class _Times:
    """The energy-weighted time of each bin's passage, less the middle of the storm."""

    omega: FloatArray
    measured: FloatArray
    expected: FloatArray
    variance: FloatArray
    bias: FloatArray
    """A mean with random weights leans away from where they are least sure, by no more than this."""
    is_whole: BoolArray
    is_own: BoolArray

    def combined(self, bins: NDArray[np.intp], weights: FloatArray) -> tuple[float, float, float]:
        """As measured, as expected, and how far chance may part the two."""
        chance = SCATTERS * math.sqrt(weights**2 @ self.variance[bins]) + abs(weights @ self.bias[bins])
        return float(weights @ self.measured[bins]), float(weights @ self.expected[bins]), float(chance)


class Ridge:
    def __init__(self, fan: Fan, record: SiteRecord | None) -> None:
        self._fan = fan
        self._record = record

    def arrival(self, omega: float, travel: float, is_radiated: bool) -> tuple[Check, float | None]:
        """The check of a period's travel time, and its arrival where the record shows that of the storm's centre."""
        bins, reason = self._bins(omega) if is_radiated else (None, "the storm does not radiate this period")
        if bins is None:
            return Check.skipped("arrival_time", travel, "s", SURFACE_TOLERANCE, reason), None
        weights = np.ones(1) if self._fan.disc.is_component else _line_weights(self._times.omega[bins] - omega)[0]
        check = _judged("arrival_time", *self._times.combined(bins, weights), travel, "s")
        return check, self._fan.disc.start + check.measured if check.measured and not check.note else None

    def slope(self) -> Check:
        """df/dt of a random sea."""
        (bins, reason) = self._bins(None)
        disc = self._fan.disc
        omega = disc.spectrum.peak * np.array([1 - NEARBY, 1 + NEARBY]) if bins is None else self._times.omega[bins]
        weights = 2 * math.pi * _line_weights(omega)[1]
        theory = 1 / float(weights @ slowness(disc.water, omega) * max(self._fan.distance, 1.0))
        if bins is None:
            return Check.skipped("ridge_slope", theory, "Hz/s", SURFACE_TOLERANCE, reason)
        measured, expected, chance = self._times.combined(bins, weights)
        steepest = 1 / (expected - chance) if expected > chance else math.inf
        return _judged("ridge_slope", 1 / (measured or math.nan), 1 / expected, steepest - 1 / expected, theory, "Hz/s")

    def _bins(self, omega: float | None) -> tuple[NDArray[np.intp] | None, str]:
        """Those that can be read, about one frequency or in the whole ridge; or why there are too few."""
        if not self._record:
            return None, NO_RECORD
        if not self._record.spectrogram:
            return None, SHORT_RECORD
        if not self._fan.share.any():
            return None, "no swell of this period gets there"
        times = self._times
        usable = np.abs(times.omega / omega - 1) <= NEARBY if omega else np.full(times.omega.size, True)
        for kept, reason in (
            (True, "time.record_step is too coarse, or the sea too narrow, for this period"),
            (times.is_whole, "the swell does not pass whole within the run; lengthen time.duration"),
            (times.is_own, "another storm's swell of this period hides it"),
        ):
            usable &= kept
            if usable.sum() < (1 if self._fan.disc.is_component else MIN_BINS):
                return None, reason
        return np.flatnonzero(usable), ""

    @cached_property
    def _times(self) -> _Times:
        assert self._record and self._record.spectrogram
        cells = self._record.spectrogram
        source = Source(self._fan)
        disc = self._fan.disc
        frames = cells.frames
        if disc.is_component:
            # The three bins about a train are taken as one.
            rows = np.rint([disc.spectrum.peak / frames.width]).astype(int)
            rows = rows[rows + 1 < frames.omega.size]
            omega = np.full(rows.size, disc.spectrum.peak)
            pooled = rows + np.arange(-1, 2)[:, None]
        else:
            density = disc.spectrum.variance_in(frames.omega, frames.width)
            rows = 1 + np.flatnonzero(density[1:-1] > FAINTEST * density.max())
            omega = frames.omega[rows]
            pooled = rows[None]
        comes, goes = source.passage(omega)
        frame = OVERLAP * frames.interval
        time = frames.time - source.middle
        middle = (comes + goes) / 2 - source.middle
        reach = source.lasts / 2 + frame + MARGIN * middle
        # Each bin has its own stretch of frames, as long as the longest that is watched.
        first = np.searchsorted(time, middle - reach, side="right")
        after = np.searchsorted(time, middle + reach)
        columns = first[:, None] + np.arange(np.max(after - first, initial=0))
        watched = columns < after[:, None]
        columns = np.minimum(columns, time.size - 1)
        time = time[columns]
        measured, expected, noise = (
            each[pooled[..., None], columns].sum(axis=0) * watched
            for each in (cells.measured, cells.expected, cells.noise)
        )
        own = source.variance(omega, frames.width) * self._record.swell.shoaling(omega) * source.lasts / frames.interval
        with np.errstate(divide="ignore", invalid="ignore"):
            energy = expected.sum(axis=1)
            due = np.sum(expected * time, axis=1) / energy
            lever = time - due[:, None]
            return _Times(
                omega,
                np.sum(measured * time, axis=1) / measured.sum(axis=1),
                due,
                np.sum(lever**2 * noise, axis=1) / energy**2,
                np.sum(lever * noise, axis=1) / energy**2,
                (comes > frames.start - frame) & (goes < frames.time[-1] + frame) & (energy > 0),
                own > OWN_SHARE * energy,
            )


def _line_weights(x: FloatArray) -> FloatArray:
    """Those that give the least-squares line's value at x = 0, and its slope."""
    return np.asarray(np.linalg.pinv(np.vander(x, 2, increasing=True)))


def _judged(name: str, measured: float, expected: float, chance: float, theory: float, unit: str) -> Check:
    if abs(expected - theory) < CLOSED_FORM * theory:
        return by_chance(name, measured, theory, unit, (abs(expected - theory) + chance) / theory)
    return by_chance(name, measured, expected, unit, chance / abs(expected), note=BLURRED)
