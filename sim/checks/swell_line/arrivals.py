"""Each period's arrival at each site, measured in the site's record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.analysis.records.arrival import BAND_TAILS, Band, group_delay, onset
from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.storms import TargetStorm, slowness
from sim.checks.swell_line.records import Pair, Records
from sim.results.findings import Arrival, Check
from sim.scenario.spectra import TAPER_ENDS
from sim.scenario.storm_seas import SAME_PERIOD

# The standard deviations of the band that is correlated and of the widest that a front is read in, as shares of ω.
BAND = 0.01
FRONT_BAND = 0.05
# A front is the plainer measurement, and is used unless the independent solution's is further than this from cg.
SHARP_FRONT = 0.005
# A measurement that is further than this from cg in the independent solution is not one of cg.
LOOSEST = 0.02


def departure(exact: float, predicted: float) -> float:
    return abs(exact / predicted - 1) if math.isfinite(exact) else math.inf


def absence(storm: TargetStorm, omega: float, bands: Pair[Band]) -> Check:
    """A period that the storm does not radiate: its record has no more of it than spills from those that it does."""
    stored, exact = (float(np.abs(band.signal).max()) / storm.amplitude for band in bands)
    check = Check.misfit("no_swell", stored, exact + SURFACE_TOLERANCE, note="the storm does not radiate this period")
    return replace(check, subject=f"{2 * math.pi / omega:g} s from {storm.name}")


@dataclass(frozen=True)
class Passage:
    """One period from one of the storms, as it goes by one site."""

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
    def _travels(self) -> FloatArray:
        """The seconds that the band's lower edge, its middle and its upper edge take."""
        water = self.storm.water
        band = self.omega * (1 + BAND_TAILS * BAND * np.array([-1, 0, 1]))
        return self.distance * slowness(Dispersion.of(water), np.minimum(band, TAPER_ENDS * water.blocking_omega))

    @property
    def travel(self) -> float:
        return float(self._travels[1])

    def arrival(self, check: Check | None) -> Arrival:
        start = self.storm.start
        measured = start + check.measured if check and check.measured is not None else None
        predicted = start + self.travel if check else None
        return Arrival(self.site, self.storm.name, self.period, self.distance, predicted, measured)

    def check(self, received: Records, sent: Records) -> Check:
        """On the travel time."""
        subject = f"{self.period:g} s from {self.storm.name} at {self.site}"
        return replace(self._check(received, sent), subject=subject)

    def _check(self, received: Records, sent: Records) -> Check:
        time = received.time

        def skipped(reason: str) -> Check:
            return Check.skipped("arrival_time", self.travel, "s", SURFACE_TOLERANCE, reason)

        def off(reading: tuple[Pair[float], str]) -> float:
            return departure(reading[0].exact, self.travel)

        if self.storm.start + self.travel >= time[-1]:
            return skipped("the record does not cover the arrival; lengthen time.duration")
        if time.size < 2 or time[1] - time[0] > self.period / 2 / (1 + BAND_TAILS * BAND):
            return skipped("time.record_step is too coarse for this period")
        readings = [] if self.storm.spectrum else [self._by_front(received)]
        if not readings or off(readings[0]) > SHARP_FRONT:
            readings.append(self._by_correlation(received, sent))
        travel, note = best = min(readings, key=off)
        if off(best) <= LOOSEST:
            return Check.compare(
                "arrival_time", travel.stored, self.travel, "s", off(best) + SURFACE_TOLERANCE, note=note
            )
        if time[0] > self.storm.start or self.storm.end + self._travels[2] > time[-1]:
            return skipped("the record holds too little of the passage; lengthen time.duration")
        return skipped("the site is too near: the swell takes too long to rise beside its travel time")

    def _by_front(self, received: Records) -> tuple[Pair[float], str]:
        own = abs(self.storm.components_at(self.omega)[0].amplitudes[0])
        # Narrow enough to shut the other trains out.
        bandwidth = FRONT_BAND * self.omega
        for component in (burst for storm in self.storms if not storm.spectrum for burst in storm.bursts):
            if (gap := abs(component.omega[0] - self.omega)) > SAME_PERIOD * self.omega:
                bandwidth = min(bandwidth, gap / (BAND_TAILS * max(abs(component.amplitudes[0]) / own, 1)))
        _, after, until = self._company([storm for storm in self.storms if storm.components_at(self.omega)])
        record = received.spectra([self.site], after, until)
        fronts = (onset(each.band(self.omega, bandwidth).between(after, until)) for each in record)
        return Pair(*(front - self.storm.start for front in fronts)), ""

    def _by_correlation(self, received: Records, sent: Records) -> tuple[Pair[float], str]:
        """The storms all stand at x = 0, so those that pass together have one delay: that from their records' sum."""
        end = received.time[-1]
        company, after, until = self._company([storm for storm in self.storms if storm.start + self.travel < end])
        names = [each.name for each in company]
        span = (min(company[0].start, after), until)
        if (key := (*names, self.omega)) not in received.delays:
            sums = (each.band(self.omega, BAND * self.omega) for each in sent.spectra(names, *span))
            bands = (each.band(self.omega, BAND * self.omega) for each in received.spectra([self.site], *span))
            received.delays[key] = Pair(*map(group_delay, sums, (band.between(after, until) for band in bands)))
        others = [each.name for each in company if each is not self.storm and each.components_at(self.omega)]
        named = " and ".join(others) if len(others) < 3 else f"{len(others)} other storms"
        return received.delays[key], f"timed together with {named}" if others else ""

    def _company(self, storms: list[TargetStorm]) -> tuple[list[TargetStorm], float, float]:
        """Those that pass with no calm between them and this one, and the middles of the calms before and after."""
        ringing = BAND_TAILS / (BAND * self.omega)
        lead = self._travels[0] - ringing
        lag = self._travels[2] + ringing
        company: list[TargetStorm] = []
        after = -math.inf
        gone = -math.inf
        for storm in sorted(storms, key=lambda each: each.start):
            if storm.start + lead > gone:
                calm = (gone + storm.start + lead) / 2
                if any(each is self.storm for each in company):
                    return company, after, calm
                company = []
                after = calm
            company.append(storm)
            gone = max(gone, storm.end + lag)
        return company, after, math.inf
