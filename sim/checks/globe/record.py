"""A site's phase-resolved record against its rays, within the scatter that chance gives a random sea."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.analysis.records.arrival import OVERLAP, Frames
from sim.arrays import FloatArray, fast_length
from sim.checks.globe.sea_states import CALM, ENERGY_TOLERANCE, mean_time
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.buoy import Source, component_record, mean_variance
from sim.checks.reference.swell.rays import SiteSwell
from sim.engine.summation.clock import Clock
from sim.results.findings import Check
from sim.results.result import Result

# Chance takes a measurement beyond this many standard deviations about once in a million.
SCATTERS = 5
# A time or a height that cannot be held closer than this is not checked: it is halfway from cg's time to the crests'.
LOOSEST = 0.25
# A frame holds this many of the longest peak period, so that a bin is narrower than the peak of a wind sea.
FRAME_PERIODS = 64
MIN_FRAMES = 8
LOWEST_GROWN_PEAK = 2 * math.pi / 20
NO_RECORD = "the site has no record; set ocean.records"
SHORT_RECORD = "the record is too short; lengthen time.duration"


@dataclass(frozen=True)
class Spectrogram:
    """Variances, shaped (frequency, time)."""

    frames: Frames
    measured: FloatArray
    expected: FloatArray
    noise: FloatArray
    """A sum of the cells with smooth weights w has the variance Σ w² × this."""


class SiteRecord:
    def __init__(self, result: Result, column: int, swell: SiteSwell, clock: Clock, background: float) -> None:
        self._background = background
        self._result = result
        self._column = column
        self._clock = clock
        self.swell = swell
        self._eta = np.asarray(result.dataset("sites/eta")[:, column], dtype=float)
        self._fans = [fan for fans in swell.fans for fan in fans]
        sources = [Source(fan) for fan in self._fans if fan.share.any()]
        self._components = [each for each in sources if each.fan.disc.is_component]
        self._seas = [each for each in sources if not each.fan.disc.is_component]

    @cached_property
    def _component_record(self) -> FloatArray:
        water = self._result.settings.water
        clock = self._clock
        return component_record(self._components, self.swell, water, clock.times(), clock.step)

    @cached_property
    def spectrogram(self) -> Spectrogram | None:
        """None if the record is too short."""
        peaks = [fan.disc.spectrum.peak for fan in self._fans] + [LOWEST_GROWN_PEAK] * len(self.swell.grown)
        clock = self._clock
        longest = 2 * math.pi / min(peaks)
        hop = 2 * fast_length(math.ceil(FRAME_PERIODS * longest / (2 * OVERLAP * clock.step)))
        frames = Frames(clock.start, clock.step, clock.count, hop)
        if frames.time.size < MIN_FRAMES:
            return None
        seas = mean_variance(self._seas, self.swell, frames)
        # A Gaussian sea has one degree of freedom in each second and hertz, and beats against the trains as well.
        expected = seas
        noise = OVERLAP * seas**2
        if self._components:
            components = frames.variance(self._component_record)
            expected = seas + components
            noise = noise + 2 * OVERLAP * seas * components
        return Spectrogram(frames, frames.variance(self._eta), expected, noise)

    def checks(self, site: str, exact_rays: FloatArray) -> list[Check]:
        """``exact_rays`` is the variance that the independent rays give at the stored times."""
        grown = self.swell.grown.values()
        has_grown = any(4 * math.sqrt(each.variance.sum(axis=1).max()) > CALM * each.height for each in grown)
        if not has_grown and all(fan.share.sum() <= CALM**2 for fan in self._fans):
            share = np.abs(self._eta).max() / max(self.swell.heights)
            check = Check.misfit("no_swell", share, SURFACE_TOLERANCE, note="no swell gets there")
            return [replace(check, subject=f"the record at {site}")]
        checks = self._against_rays(site, exact_rays)
        if not self._seas and not any(each.variance.any() for each in grown):
            exact = self._component_record
            highest = max(abs(component.burst().amplitudes[0]) for component in self._components)
            share = np.abs(self._eta - exact).max() / highest
            check = Check.misfit(
                "site_record", share, SURFACE_TOLERANCE, note="against the Fourier series of the asked trains"
            )
            checks.append(replace(check, subject=site))
        return checks

    def _against_rays(self, site: str, exact_rays: FloatArray) -> list[Check]:
        """The record takes a disc for a point, and has other times. What that changes is added to the stored rays."""
        if not (cells := self.spectrogram):
            return unmeasured(site, SHORT_RECORD)
        time = self._result.time
        frames = cells.frames.time
        interval = cells.frames.interval
        measured, expected, noise = (each.sum(axis=0) for each in (cells.measured, cells.expected, cells.noise))
        energy = interval * expected.sum()
        exact_energy = np.trapezoid(exact_rays, time)
        heights = [fan.disc.spectrum.height for fan in self._fans] + [each.height for each in self.swell.grown.values()]
        if 4 * math.sqrt(exact_rays.max()) <= CALM * min(heights):
            return unmeasured(site, "the swell passes outside the run; lengthen time.duration")
        if not exact_energy / 2 < energy < 2 * exact_energy:
            return unmeasured(
                site, "too little of the swell is at the stored times; lengthen the run or shorten its steps"
            )
        rays = (np.asarray(self._result.dataset("sites/height")[:, self._column], dtype=float) / 4) ** 2
        rays -= (self._background / 4) ** 2
        middle = mean_time(frames, expected)
        due = mean_time(time, rays) + middle - mean_time(time, exact_rays)
        late = SCATTERS * math.sqrt((frames - middle) ** 2 @ noise) / expected.sum() / middle
        brought = float(np.trapezoid(rays, time) * energy / exact_energy)
        more = SCATTERS * math.sqrt(noise.sum()) / expected.sum()
        timing = by_chance("arrival_time", mean_time(frames, measured), due, "s", late)
        balance = by_chance("record_energy", interval * measured.sum(), brought, "m^2 s", more, power=2)
        return [replace(check, subject=f"all the swell at {site}") for check in (timing, balance)]


def unmeasured(site: str, reason: str) -> list[Check]:
    """The checks of a record against the rays, where they cannot be made."""
    kinds = ("arrival_time", "s", SURFACE_TOLERANCE), ("record_energy", "m^2 s", ENERGY_TOLERANCE)
    subject = f"all the swell at {site}"
    return [replace(Check.skipped(name, None, unit, share, reason), subject=subject) for name, unit, share in kinds]


def by_chance(
    name: str, measured: float, predicted: float, unit: str, allowance: float, *, power: int = 1, note: str = ""
) -> Check:
    """``allowance`` is relative, and owes nothing to the stored field. A ``power`` of 2 is for an energy."""
    if not 0 <= allowance <= power * LOOSEST:
        reason = "the random sea's own scatter is too great: the site is too near, or the swell too brief"
        return Check.skipped(name, predicted if math.isfinite(predicted) else None, unit, power * LOOSEST, reason)
    if not math.isfinite(predicted):
        return Check.compare(name, None, 0.0, unit, allowance + power * SURFACE_TOLERANCE)
    return Check.compare(name, measured, predicted, unit, allowance + power * SURFACE_TOLERANCE, note=note)
