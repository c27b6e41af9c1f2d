"""The arrival of each period at each site, measured in the site's record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim.analysis.records.arrival import BAND_TAILS, group_delay, onset
from sim.arrays import FloatArray
from sim.checks.allowance import relative_departure
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.storms import TargetStorm, slowness
from sim.checks.swell_line.records import Pair, Records
from sim.results.findings import Arrival, Check
from sim.scenario.spectra import TAPER_ENDS
from sim.scenario.storm_seas import SAME_PERIOD

# The standard deviations of the Gaussian band-pass filters, as fractions of ω; empirical.
CORRELATION_BANDWIDTH = 0.01
MAX_FRONT_BANDWIDTH = 0.05
# Timing the front is the simpler method. It is used alone if, in the independent solution, it gives cg this closely.
SHARP_FRONT_DEPARTURE = 0.005
# A method that departs from cg by more than this in the independent solution does not measure cg; empirical.
MAX_SPEED_DEPARTURE = 0.02


class _TravelTime(NamedTuple):
    seconds: Pair[float]
    note: str = ""


@dataclass(frozen=True)
class Passage:
    """The passage of one period, from one of the storms, past one site."""

    storm: TargetStorm
    storms: Sequence[TargetStorm]
    site: str
    distance: float
    period: float

    @property
    def omega(self) -> float:
        return 2 * math.pi / self.period

    @property
    def is_radiated(self) -> bool:
        return bool(self.storm.components_at(self.omega))

    @cached_property
    def _band_travel_times(self) -> FloatArray:
        """distance / cg in s, at the lowest, the central and the highest frequency of the band."""
        water = self.storm.water
        band = self.omega * (1 + BAND_TAILS * CORRELATION_BANDWIDTH * np.array([-1, 0, 1]))
        return self.distance * slowness(Dispersion.of(water), np.minimum(band, TAPER_ENDS * water.blocking_omega))

    @property
    def travel_time(self) -> float:
        return float(self._band_travel_times[1])

    def arrival(self, check: Check | None) -> Arrival:
        """The row of the arrival table. ``check`` is None for a period that is not radiated."""
        start = self.storm.start
        measured = start + check.measured if check and check.measured is not None else None
        predicted = start + self.travel_time if check else None
        return Arrival(self.site, self.storm.name, self.period, self.distance, predicted, measured)

    def check(self, at_site: Records, at_storms: Records) -> Check:
        """``arrival_time``: the measured travel time, against distance / cg.

        It is measured from the front of regular waves, or by correlation with the storms' records, whichever is closer
        to the prediction in the independent solution. It must agree with that solution's reading.
        """
        subject = f"{self.period:g} s from {self.storm.name} at {self.site}"
        return replace(self._check(at_site, at_storms), subject=subject)

    def _check(self, at_site: Records, at_storms: Records) -> Check:
        time = at_site.time

        def skipped(reason: str) -> Check:
            return Check.skipped("arrival_time", self.travel_time, "s", SURFACE_TOLERANCE, reason)

        def departure(measurement: _TravelTime) -> float:
            return relative_departure(measurement.seconds.exact, self.travel_time)

        if self.storm.start + self.travel_time >= time[-1]:
            return skipped("the record ends before the arrival; increase time.duration")
        if time.size < 2 or time[1] - time[0] > self.period / 2 / (1 + BAND_TAILS * CORRELATION_BANDWIDTH):
            return skipped("time.record_step is too long for this period")
        measurements = [] if self.storm.spectrum else [self._by_front(at_site)]
        if not measurements or departure(measurements[0]) > SHARP_FRONT_DEPARTURE:
            measurements.append(self._by_correlation(at_site, at_storms))
        best = min(measurements, key=departure)
        if departure(best) <= MAX_SPEED_DEPARTURE:
            stored, exact = best.seconds
            formula = "distance/(cg + U)" if Dispersion.of(self.storm.water).current else "distance/cg"
            return Check.compare(
                "arrival_time",
                stored,
                self.travel_time,
                "s",
                SURFACE_TOLERANCE,
                note=best.note,
                exact=exact,
                formula=formula,
            )
        if time[0] > self.storm.start or self.storm.end + self._band_travel_times[2] > time[-1]:
            return skipped("the record includes too little of the swell; increase time.duration")
        return skipped("the site is too close: the rise time of the swell is long compared with its travel time")

    def _by_front(self, at_site: Records) -> _TravelTime:
        """The time from the start of the storm until the envelope of this period reaches half of its height."""
        amplitude = abs(self.storm.components_at(self.omega)[0].amplitudes[0])
        # The band must be narrow enough to exclude the other components, and narrower still for higher ones.
        bandwidth = MAX_FRONT_BANDWIDTH * self.omega
        components = [component for storm in self.storms if not storm.spectrum for component in storm.bursts]
        for component in components:
            gap = abs(component.omega[0] - self.omega)
            if gap > SAME_PERIOD * self.omega:
                amplitude_ratio = max(abs(component.amplitudes[0]) / amplitude, 1)
                bandwidth = min(bandwidth, gap / (BAND_TAILS * amplitude_ratio))
        _, start, end = self._overlapping([storm for storm in self.storms if storm.components_at(self.omega)])
        spectra = at_site.spectra([self.site], start, end)
        stored, exact = (onset(spectrum.band(self.omega, bandwidth).between(start, end)) for spectrum in spectra)
        return _TravelTime(Pair(stored - self.storm.start, exact - self.storm.start))

    def _by_correlation(self, at_site: Records, at_storms: Records) -> _TravelTime:
        """The group delay of a narrow band between the storm's record and the site's record.

        All storms are at x = 0, so storms whose swells overlap have one delay, found from the sum of their records.
        """
        arriving = [storm for storm in self.storms if storm.start + self.travel_time < at_site.time[-1]]
        overlapping, start, end = self._overlapping(arriving)
        names = [storm.name for storm in overlapping]
        key = (*names, self.omega)
        if key not in at_site.delays:
            earliest = min(overlapping[0].start, start)
            bandwidth = CORRELATION_BANDWIDTH * self.omega
            sources = at_storms.spectra(names, earliest, end)
            records = at_site.spectra([self.site], earliest, end)
            stored, exact = (
                group_delay(source.band(self.omega, bandwidth), record.band(self.omega, bandwidth).between(start, end))
                for source, record in zip(sources, records, strict=True)
            )
            at_site.delays[key] = Pair(stored, exact)
        others = [storm.name for storm in overlapping if storm is not self.storm and storm.components_at(self.omega)]
        if not others:
            return _TravelTime(at_site.delays[key])
        listed = " and ".join(others) if len(others) < 3 else f"{len(others)} other storms"
        return _TravelTime(at_site.delays[key], f"measured together with {listed}")

    def _overlapping(self, storms: list[TargetStorm]) -> tuple[list[TargetStorm], float, float]:
        """The storms whose swells pass in one unbroken spell with this storm's swell.

        Also returns the times at the middle of the calm intervals before and after that spell.
        """
        filter_duration = BAND_TAILS / (CORRELATION_BANDWIDTH * self.omega)
        min_delay = self._band_travel_times[0] - filter_duration
        max_delay = self._band_travel_times[2] + filter_duration
        spell: list[TargetStorm] = []
        calm_before = -math.inf
        spell_end = -math.inf
        for storm in sorted(storms, key=lambda each: each.start):
            if storm.start + min_delay > spell_end:
                calm = (spell_end + storm.start + min_delay) / 2
                if any(each is self.storm for each in spell):
                    return spell, calm_before, calm
                spell = []
                calm_before = calm
            spell.append(storm)
            spell_end = max(spell_end, storm.end + max_delay)
        return spell, calm_before, math.inf
