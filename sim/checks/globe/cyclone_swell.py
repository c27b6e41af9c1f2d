"""What the rays bring a site from a spectral sea, against the flux that its ring sends there."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.checks.globe.cyclone import LOWEST, StoredCyclone
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.rays import HourlySwell, SiteSwell
from sim.checks.reference.swell.ring import RADIUS
from sim.checks.reference.swell.storms import slowness
from sim.checks.surface import spread
from sim.parsing.units import HOUR
from sim.results.findings import Arrival, Check
from sim.results.result import Result

# The two sums differ by their steps: an hour, a degree of bearing, and a third of a band.
ENERGY_TOLERANCE = 0.03
TRAVEL_TOLERANCE = 0.01
# This much of that is taken to be alike at all times, and so to move no mean time.
EVEN = 0.02
# A gap in the land that is narrower than a stretch of the ring may let this share of the energy through unseen.
UNSEEN = 0.01
# The rays take over from the grid within the hour in which the ring passes a site: half of it, and more in a sea
# that is changing, may be counted with either.
AT_CROSSING = 2 / 3
# Where shadows' edges and the run's ends leave more than this share in doubt, the swell is only held under a bound.
LOOSEST = 0.5
# The close-up is interpolated twice. Cells this near a site, in m, are all at sea where it is read.
UNDER_TOLERANCE = 0.05
CELLS_READ = 130e3
MOMENTS = 8
ROUTE = "against the flux that the ring sends there"


class CycloneSwell:
    def __init__(self, cyclone: StoredCyclone, point: FloatArray, stored: HourlySwell, site: SiteSwell) -> None:
        self._cyclone = cyclone
        self._point = point
        self._stored = stored
        self._site = site
        ring = cyclone.ring
        self._sent = sent = ring.sent_to(point)
        self._open = sent.energy * site.shoaling(2 * np.pi * ring.frequency)
        self._seen = np.ones(sent.distance.shape)
        if cyclone.has_land:
            headings = sphere.direction(point, np.radians(np.arange(360) + 0.5))
            clear = sphere.first_land(point, headings, sent.distance.max())
            ray = np.floor(np.degrees(sent.comes_from)).astype(int) % 360
            self._seen *= (sent.distance < clear[ray]) & ~sphere.on_land(point)

    def checks(self, subject: str) -> list[Check]:
        ring = self._cyclone.ring
        sent = self._sent
        stored = self._stored
        if np.min(ring.eye @ self._point) < -math.cos(1.2 * RADIUS / sphere.RADIUS):
            reason = "the site is opposite the storm, where its rays meet again"
            return [replace(Check.skipped("energy_balance", None, "m^2 s", ENERGY_TOLERANCE, reason), subject=subject)]
        travel = sent.distance[..., None, None] * ring.fine_slowness
        arrives = sent.time[:, None, None, None] + travel
        first = stored.time[0] - HOUR / 2
        last = stored.time[-1] + HOUR / 2
        parts = np.broadcast_to(
            (self._open * self._seen[..., None])[:, :, None] / len(ring.fine_slowness), travel.shape
        )
        brought = parts * ((arrives > first) & (arrives < last))
        energy = float(brought.sum())
        variance = stored.variance.sum(axis=1) - stored.local

        blur = HOUR / 2 + TRAVEL_TOLERANCE * travel
        by_stretch = self._open.sum(axis=2)
        at_ends = parts[np.minimum(np.abs(arrives - first), np.abs(arrives - last)) < blur].sum()
        at_edges = np.sum(np.abs(np.diff(self._seen)) * (by_stretch[:, 1:] + by_stretch[:, :-1])) / 4
        hidden = np.sum(by_stretch * (1 - self._seen))
        trace = (LOWEST / 4) ** 2 * (ring.time[-1] - ring.time[0])
        doubt = float(ENERGY_TOLERANCE * energy + at_ends / 2 + at_edges + UNSEEN * hidden + trace)
        inside = ring.gap(self._point, stored.time) < 0
        whole = stored.variance.sum(axis=1)
        crossings = np.flatnonzero(np.diff(inside))
        at_crossings = AT_CROSSING * HOUR * np.maximum(whole[crossings], whole[crossings + 1])
        doubt += float(at_crossings.sum())
        found = HOUR * float(variance.sum())
        if doubt > LOOSEST * energy:
            most = by_stretch.sum() + doubt
            note = "too little gets there within the run to be held more closely"
            return [
                replace(
                    Check.misfit("faint_swell", abs(found - energy) / most, doubt / most, note=note), subject=subject
                )
            ]

        share = doubt / energy
        way = np.vdot(brought, travel) / energy
        due = np.vdot(brought, arrives) / energy
        lasts = math.sqrt(np.vdot(brought, (arrives - due) ** 2) / energy)
        late = stored.time @ variance / variance.sum() - due if found > 0 else math.nan
        slack = (share - EVEN) * lasts + at_crossings @ np.abs(stored.time[crossings] - due) / energy
        timing = Check.compare("arrival_time", way + late, way, "s", TRAVEL_TOLERANCE + slack / way, note=ROUTE)
        checks = [Check.compare("energy_balance", found, energy, "m^2 s", share, note=ROUTE)]
        # The grid's own sea has no part in these.
        outside = np.convolve(inside, np.ones(3))[1:-1] == 0
        brought *= outside[np.clip(np.rint((arrives - stored.time[0]) / HOUR).astype(int), 0, outside.size - 1)]
        if brought.sum() > LOOSEST * energy:
            checks += self._spectral_checks(brought.sum(axis=2), outside, share)
        return [
            replace(timing, subject=f"the rays from {subject}"),
            *(replace(each, subject=subject) for each in checks),
        ]

    def _spectral_checks(self, brought: FloatArray, hours: BoolArray, share: float) -> list[Check]:
        """A share of the energy that is in doubt moves a mean by that share of the spread about it."""
        frequency = self._cyclone.ring.frequency
        edges = self._site.edges / (2 * np.pi)
        variance = self._stored.variance[hours].sum(axis=0)
        by_band = brought.sum(axis=(0, 1)) / brought.sum()
        mean = by_band @ frequency
        total = variance.sum() or math.nan
        width = math.sqrt(by_band @ (frequency - mean) ** 2) / mean
        found = variance @ (edges[1:] + edges[:-1]) / 2 / total
        resultant = np.sum(brought.sum(axis=2) * np.exp(1j * self._sent.comes_from)) / brought.sum()
        turned = abs(self._stored.resultant[hours].sum() / total - resultant)
        allowed = math.radians(0.5) + share * math.sqrt(max(1 - abs(resultant) ** 2, 0))
        return [
            Check.compare("mean_frequency", found, mean, "Hz", TRAVEL_TOLERANCE + share * width, note=ROUTE),
            Check.misfit("mean_direction", turned, allowed, note=ROUTE),
        ]

    def under_storm(self, result: Result, subject: str) -> list[Check]:
        """The grid's sea at the site against the close-up, while the site is well inside the ring. It must be in open,
        deep water."""
        ring = self._cyclone.ring
        stored = self._stored
        time = result.time
        gaps = np.max([ring.gap(self._point, time + each) for each in (-HOUR, 0, HOUR)], axis=0)
        rows = np.flatnonzero((gaps < -CELLS_READ / 2) & (time > ring.time[0]))
        is_open = not self._cyclone.has_land or sphere.is_open_sea(self._point, self._point, CELLS_READ)
        if not (rows.size and is_open and self._site.local == self._site.ocean):
            return []
        rows = rows[spread(rows.size, MOMENTS)]
        found = 4 * np.sqrt(np.interp(time[rows], stored.time, stored.local))
        shown = 4 * np.sqrt([np.dot(*self._cyclone.around(self._point, int(row), CELLS_READ / 2)) for row in rows])
        share = np.abs(found - shown).max() / max(shown.max(), self._cyclone.height)
        return [
            replace(
                Check.misfit("sea_under_storm", share, UNDER_TOLERANCE, note="against the storm's close-up"),
                subject=subject,
            )
        ]

    def arrivals(self, site: str, periods: Sequence[float]) -> list[Arrival]:
        """When each period is strongest at the site, and the distance from the eye as it sent that."""
        ring = self._cyclone.ring
        rows = []
        for period in periods:
            left, due = self._strongest(period) or (ring.time[np.argmax(ring.eye @ self._point)], None)
            distance = float(ring.gap(self._point, np.array([left]))[0] + ring.radius(np.array(left)))
            rows.append(Arrival(site, self._cyclone.storm.name, period, distance, due, None))
        return rows

    def _strongest(self, period: float) -> tuple[float, float] | None:
        """When it leaves and when it arrives, for the hour in which the ring sends the site the most of it."""
        ring = self._cyclone.ring
        sent = self._sent
        stored = self._stored
        band = int(np.argmin(np.abs(np.log(ring.frequency * period))))
        if abs(ring.frequency[band] - 1 / period) >= ring.widths[band]:
            return None
        centres = (self._site.edges[1:] + self._site.edges[:-1]) / 2
        history = stored.variance[:, np.argmin(np.abs(centres - 2 * math.pi / period))]
        top = int(history.argmax())
        trace = (LOWEST / 40) ** 2
        # Under the storm it crosses no ring. What the closing ring sends there a day later is only the remains.
        if history[top] > trace and ring.gap(self._point, stored.time)[top] < 0:
            return (float(stored.time[top]),) * 2 if 0 < top < history.size - 1 else None
        hour = np.searchsorted(ring.time, sent.time)
        energy = self._open[..., band] * self._seen
        energy *= (hour == np.bincount(hour, energy.sum(axis=1)).argmax())[:, None]
        if energy.sum() <= trace * HOUR:
            return None
        left = float(np.average(sent.time, weights=energy.sum(axis=1)))
        way = float(np.average(sent.distance, weights=energy))
        return left, left + way * float(slowness(ring.water, 2 * math.pi / period))
