"""Checks of a site's phase-resolved record against its rays, within the sampling scatter of a Gaussian sea."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.analysis.records.arrival import OVERLAP, Frames
from sim.arrays import FloatArray, fast_length
from sim.checks.globe.sea_states import CALM_FRACTION, VARIANCE_TOLERANCE, mean_time
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.buoy import PointSource, component_record, mean_variance
from sim.checks.reference.swell.rays import SiteSwell
from sim.engine.summation.clock import Clock
from sim.results.findings import Check
from sim.results.result import Result, linear_group

SIGMA_LIMIT = 5  # Standard deviations. A Gaussian variable exceeds this about once in a million.
# A time or a height with more relative scatter is not checked. In deep water this is half of the difference between
# the travel times at cg and at c.
MAX_SCATTER = 0.25
# The length of a spectrogram's frame in the longest peak period, so that a bin is narrower than the peak of a wind sea.
FRAME_PERIODS = 64
MIN_FRAMES = 8
MIN_CYCLONE_PEAK_OMEGA = 2 * math.pi / 20  # rad/s. The peak period of a spectral sea is assumed to be at most 20 s.
NO_RECORD = "the site has no record; set ocean.records"
SHORT_RECORD = "the record is too short; increase time.duration"


@dataclass(frozen=True)
class Spectrogram:
    """The measured and the expected variance of η in m², shaped (frequency, time)."""

    frames: Frames
    measured: FloatArray
    expected: FloatArray
    noise: FloatArray
    """In m⁴. A sum of the cells with smooth weights w has the sampling variance Σ w² × noise."""


class SiteRecord:
    def __init__(self, result: Result, column: int, swell: SiteSwell, clock: Clock, background: float) -> None:
        self._background = background
        self._result = result
        self._column = column
        self._clock = clock
        self.swell = swell
        self._eta = np.asarray(result.dataset("sites/eta")[:, column], dtype=float)
        self._group = linear_group(result, column)
        self.is_erased = False
        """Whether the beach faces away from some of the swell, so that the record before refraction is unknown."""
        if self._group == "shoaled":
            gain = np.interp(clock.times(), result.time, result.dataset("shoaled/gain")[:, column])
            self.is_erased = not gain.all()
            self._eta /= np.where(gain > 0, gain, 1)
        self._fans = [fan for fans in swell.fans for fan in fans]
        sources = [PointSource(fan) for fan in self._fans if fan.share.any()]
        self._regular_sources = [source for source in sources if source.fan.disc.is_component]
        self._random_sources = [source for source in sources if not source.fan.disc.is_component]

    @cached_property
    def _regular_record(self) -> FloatArray:
        """The exact η of all regular wave components together."""
        water = self._result.settings.water
        clock = self._clock
        return component_record(self._regular_sources, self.swell, water, clock.times(), clock.step)

    @cached_property
    def spectrogram(self) -> Spectrogram | None:
        """The spectrogram of the record, or None if the record is too short."""
        peaks = [fan.disc.spectrum.peak for fan in self._fans]
        if self.swell.spectral_swells:
            peaks.append(MIN_CYCLONE_PEAK_OMEGA)
        clock = self._clock
        longest_period = 2 * math.pi / min(peaks)
        hop = 2 * fast_length(math.ceil(FRAME_PERIODS * longest_period / (2 * OVERLAP * clock.step)))
        frames = Frames(clock.start, clock.step, clock.count, hop)
        if frames.time.size < MIN_FRAMES:
            return None
        random_variance = mean_variance(self._random_sources, self.swell, frames)
        expected = random_variance
        # A Gaussian sea gives one independent estimate of the variance per second and hertz.
        noise = OVERLAP * random_variance**2
        if self._regular_sources:
            regular_variance = frames.variance(self._regular_record)
            expected = random_variance + regular_variance
            # The cross term between the random and the regular waves adds scatter.
            noise = noise + 2 * OVERLAP * random_variance * regular_variance
        return Spectrogram(frames, frames.variance(self._eta), expected, noise)

    def checks(self, site: str, exact_variance: FloatArray) -> list[Check]:
        """The checks of the record. ``exact_variance`` comes from the independent rays, at the stored times.

        A site that no swell reaches must be calm (``no_swell``). A record of regular waves only is also compared with
        their Fourier series (``site_record``). Both have the accuracy required of the surface as their tolerance.
        """
        ring_seas = self.swell.spectral_swells.values()
        has_cyclone_swell = any(
            4 * math.sqrt(ring_sea.variance.sum(axis=1).max()) > CALM_FRACTION * ring_sea.height
            for ring_sea in ring_seas
        )
        if not has_cyclone_swell and all(fan.share.sum() <= CALM_FRACTION**2 for fan in self._fans):
            misfit = np.abs(self._eta).max() / max(self.swell.heights)
            check = Check.misfit("no_swell", misfit, SURFACE_TOLERANCE, note="no swell reaches the site")
            return [replace(check, subject=f"the record at {site}")]
        checks = self._compare_with_rays(site, exact_variance)
        if not self._random_sources and not any(ring_sea.variance.any() for ring_sea in ring_seas):
            amplitude = max(abs(source.burst().amplitudes[0]) for source in self._regular_sources)
            misfit = np.abs(self._eta - self._regular_record).max() / amplitude
            note = "against the Fourier series of the target components"
            checks.append(replace(Check.misfit("site_record", misfit, SURFACE_TOLERANCE, note=note), subject=site))
        return checks

    def _compare_with_rays(self, site: str, exact_variance: FloatArray) -> list[Check]:
        """``arrival_time`` and ``record_energy``: the record's mean time and ∫ variance dt, against the stored rays.

        The record treats each disc as a point source, and has its own sample times. The effect of this is computed from
        the independent rays and applied to the prediction. The tolerance is the sampling scatter.
        """
        spectrogram = self.spectrogram
        if not spectrogram:
            return skipped_record_checks(site, SHORT_RECORD)
        time = self._result.time
        frame_time = spectrogram.frames.time
        interval = spectrogram.frames.interval
        measured = spectrogram.measured.sum(axis=0)
        expected = spectrogram.expected.sum(axis=0)
        noise = spectrogram.noise.sum(axis=0)
        expected_energy = interval * expected.sum()
        exact_energy = np.trapezoid(exact_variance, time)
        source_heights = [fan.disc.spectrum.height for fan in self._fans]
        source_heights += [ring_sea.height for ring_sea in self.swell.spectral_swells.values()]
        if 4 * math.sqrt(exact_variance.max()) <= CALM_FRACTION * min(source_heights):
            return skipped_record_checks(site, "the swell passes before or after the run; increase time.duration")
        if not exact_energy / 2 < expected_energy < 2 * exact_energy:
            reason = "the stored times miss too much of the swell; increase time.duration or reduce time.step"
            return skipped_record_checks(site, reason)

        stored_variance = (
            np.asarray(self._result.dataset(f"{self._group}/height")[:, self._column], dtype=float) / 4
        ) ** 2
        stored_variance -= (self._background / 4) ** 2
        expected_time = mean_time(frame_time, expected)
        predicted_time = mean_time(time, stored_variance) + expected_time - mean_time(time, exact_variance)
        time_scatter = (
            SIGMA_LIMIT * math.sqrt((frame_time - expected_time) ** 2 @ noise) / expected.sum() / expected_time
        )
        timing = compare_with_scatter(
            "arrival_time", mean_time(frame_time, measured), predicted_time, "s", time_scatter
        )
        predicted_energy = float(np.trapezoid(stored_variance, time) * expected_energy / exact_energy)
        energy_scatter = SIGMA_LIMIT * math.sqrt(noise.sum()) / expected.sum()
        energy = compare_with_scatter(
            "record_energy", interval * measured.sum(), predicted_energy, "m^2 s", energy_scatter, power=2
        )
        return [replace(check, subject=f"all the swell at {site}") for check in (timing, energy)]


def skipped_record_checks(site: str, reason: str) -> list[Check]:
    checks = [
        Check.skipped("arrival_time", None, "s", SURFACE_TOLERANCE, reason),
        Check.skipped("record_energy", None, "m^2 s", VARIANCE_TOLERANCE, reason),
    ]
    return [replace(check, subject=f"all the swell at {site}") for check in checks]


def compare_with_scatter(
    name: str,
    measured: float,
    predicted: float,
    unit: str,
    scatter: float,
    *,
    power: int = 1,
    note: str = "",
    exact: float | None = None,
) -> Check:
    """A check whose tolerance is the relative sampling ``scatter`` plus the surface tolerance.

    ``scatter`` must not depend on the stored field. ``power`` is 2 for an energy, whose relative errors are twice as
    large as the errors of a height.
    """
    if not 0 <= scatter <= power * MAX_SCATTER:
        reason = "the sampling scatter of the random sea is too large: the site is too close, or the swell too brief"
        return Check.skipped(name, predicted if math.isfinite(predicted) else None, unit, power * MAX_SCATTER, reason)
    tolerance = scatter + power * SURFACE_TOLERANCE
    if not math.isfinite(predicted):
        return Check.compare(name, None, 0.0, unit, tolerance)
    return Check.compare(name, measured, predicted, unit, tolerance, note=note, exact=exact)
