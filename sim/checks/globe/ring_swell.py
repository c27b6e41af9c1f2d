"""Checks of the swell that a storm's spectral sea sends to a site.

The model traces rays backwards from the site. The prediction propagates the energy flux forwards from the stored ring.
Here "energy" is the time integral of the variance of η, in m² s.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.checks.globe.ring_sea import NEGLIGIBLE_HEIGHT, StoredRingSea
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.rays import HourlySwell, SiteSwell
from sim.checks.reference.swell.storms import slowness
from sim.checks.surface import evenly_spaced_indices
from sim.parsing.units import HOUR
from sim.results.findings import Arrival, Check
from sim.results.result import Result

# The two methods differ through their resolution: one hour, one degree of bearing, and a third of a frequency band.
SWELL_ENERGY_TOLERANCE = 0.03
TRAVEL_TIME_TOLERANCE = 0.01
DIRECTION_TOLERANCE = math.radians(0.5)
# This part of the relative energy error is assumed to be constant in time, so that it does not shift the mean time.
CONSTANT_ENERGY_ERROR = 0.02
# The fraction of the shadowed energy that may pass through gaps narrower than a segment of the ring; empirical.
GAP_LEAKAGE = 0.01
# The rays replace the grid within the hour in which the ring crosses a site. Half of that hour's energy, and more in a
# changing sea, may be attributed to either.
CROSSING_UNCERTAINTY = 2 / 3
# If a larger fraction of the energy is uncertain, the swell is only compared with a bound.
MAX_ENERGY_UNCERTAINTY = 0.5
MIN_FRACTION_OUTSIDE_RING = 0.5  # Of the energy, for its mean frequency and direction to be checked.
CLOSE_UP_TOLERANCE = 0.05  # The close-up is interpolated twice; empirical.
OPEN_SEA_RADIUS = 130e3  # m. The close-up is read only if there is no land this near the site.
CLOSE_UP_SNAPSHOTS = 8  # Stored times at which the close-up is compared; limits the cost.
FLUX_NOTE = "against the energy flux from the storm's ring to the site"


class RingSwell:
    def __init__(self, ring_sea: StoredRingSea, point: FloatArray, stored: HourlySwell, site: SiteSwell) -> None:
        self._ring_sea = ring_sea
        self._point = point
        self._stored = stored
        self._site = site
        flux = ring_sea.ring.contributions_to(point)
        self._flux = flux
        # The energy that would arrive without land, shaped (departure time, ring segment, band).
        self._open_sea_energy = flux.energy * site.shoaling(2 * np.pi * ring_sea.ring.frequency)
        # 1 where no land lies between a segment and the site, and otherwise 0.
        self._visible = np.ones(flux.distance.shape)
        if ring_sea.has_land:
            headings = sphere.direction(point, np.radians(np.arange(360) + 0.5))
            distance_to_land = sphere.first_land(point, headings, flux.distance.max())
            degree = np.floor(np.degrees(flux.comes_from)).astype(int) % 360
            self._visible *= (flux.distance < distance_to_land[degree]) & ~sphere.on_land(point)

    def checks(self, subject: str) -> list[Check]:
        """``energy_balance`` and ``arrival_time``: the stored energy and its mean travel time, against the ring's flux.

        The tolerances are the resolution errors, plus the energy that is uncertain at the ends of the run, at the edges
        of shadows, and while the ring crosses the site. If that is too large a fraction, ``faint_swell`` replaces them,
        and tests only that the energy is right within its uncertainty.
        """
        ring = self._ring_sea.ring
        flux = self._flux
        stored = self._stored
        if np.min(ring.eye @ self._point) < -math.cos(1.2 * ring.full_radius / sphere.RADIUS):
            reason = "the site is near the antipode of the storm, where the rays converge"
            check = Check.skipped("energy_balance", None, "m^2 s", SWELL_ENERGY_TOLERANCE, reason)
            return [replace(check, subject=subject)]

        # These arrays are shaped (departure time, ring segment, part of a band, band).
        travel_time = flux.distance[..., None, None] * ring.fine_slowness
        arrival = flux.time[:, None, None, None] + travel_time
        visible_energy = (self._open_sea_energy * self._visible[..., None])[:, :, None] / len(ring.fine_slowness)
        parts = np.broadcast_to(visible_energy, travel_time.shape)
        run_start = stored.time[0] - HOUR / 2
        run_end = stored.time[-1] + HOUR / 2
        received = parts * ((arrival > run_start) & (arrival < run_end))
        energy = float(received.sum())
        total_variance = stored.variance.sum(axis=1)
        swell_variance = total_variance - stored.local
        measured_energy = HOUR * float(swell_variance.sum())

        # The uncertainty of the predicted energy, term by term.
        arrival_error = HOUR / 2 + TRAVEL_TIME_TOLERANCE * travel_time
        at_run_ends = parts[np.minimum(np.abs(arrival - run_start), np.abs(arrival - run_end)) < arrival_error].sum()
        by_segment = self._open_sea_energy.sum(axis=2)
        at_shadow_edges = np.sum(np.abs(np.diff(self._visible)) * (by_segment[:, 1:] + by_segment[:, :-1])) / 4
        shadowed = np.sum(by_segment * (1 - self._visible))
        negligible = (NEGLIGIBLE_HEIGHT / 4) ** 2 * (ring.time[-1] - ring.time[0])
        uncertainty = float(
            SWELL_ENERGY_TOLERANCE * energy + at_run_ends / 2 + at_shadow_edges + GAP_LEAKAGE * shadowed + negligible
        )
        inside_ring = ring.gap(self._point, stored.time) < 0
        crossings = np.flatnonzero(np.diff(inside_ring))
        at_crossings = (
            CROSSING_UNCERTAINTY * HOUR * np.maximum(total_variance[crossings], total_variance[crossings + 1])
        )
        uncertainty += float(at_crossings.sum())
        if uncertainty > MAX_ENERGY_UNCERTAINTY * energy:
            scale = by_segment.sum() + uncertainty
            note = "too little swell arrives during the run for a closer comparison"
            check = Check.misfit("faint_swell", abs(measured_energy - energy) / scale, uncertainty / scale, note=note)
            return [replace(check, subject=subject)]

        energy_tolerance = uncertainty / energy
        mean_travel_time = np.vdot(received, travel_time) / energy
        mean_arrival = np.vdot(received, arrival) / energy
        arrival_spread = math.sqrt(np.vdot(received, (arrival - mean_arrival) ** 2) / energy)
        delay = stored.time @ swell_variance / swell_variance.sum() - mean_arrival if measured_energy > 0 else math.nan
        shift_by_crossings = at_crossings @ np.abs(stored.time[crossings] - mean_arrival) / energy
        time_uncertainty = (energy_tolerance - CONSTANT_ENERGY_ERROR) * arrival_spread + shift_by_crossings
        time_tolerance = TRAVEL_TIME_TOLERANCE + time_uncertainty / mean_travel_time
        timing = Check.compare(
            "arrival_time",
            mean_travel_time + delay,
            mean_travel_time,
            "s",
            time_tolerance,
            note=FLUX_NOTE,
            formula="mean distance/cg",
        )
        checks = [Check.compare("energy_balance", measured_energy, energy, "m^2 s", energy_tolerance, note=FLUX_NOTE)]

        # The spectral checks use only the hours in which the site is outside the ring, and has no local sea.
        outside_ring = np.convolve(inside_ring, np.ones(3))[1:-1] == 0
        arrival_hour = np.clip(np.rint((arrival - stored.time[0]) / HOUR).astype(int), 0, outside_ring.size - 1)
        received *= outside_ring[arrival_hour]
        if received.sum() > MIN_FRACTION_OUTSIDE_RING * energy:
            checks += self._spectral_checks(received.sum(axis=2), outside_ring, energy_tolerance)
        return [
            replace(timing, subject=f"the rays from {subject}"),
            *(replace(check, subject=subject) for check in checks),
        ]

    def _spectral_checks(self, received: FloatArray, hours: BoolArray, energy_tolerance: float) -> list[Check]:
        """``mean_frequency`` and ``mean_direction`` of the stored swell in these hours, against the ring's flux.

        An uncertain fraction of the energy can shift a mean by that fraction of the spread about the mean. This is
        added to the resolution errors.
        """
        frequency = self._ring_sea.ring.frequency
        edges = self._site.edges / (2 * np.pi)
        variance = self._stored.variance[hours].sum(axis=0)
        total = variance.sum() or math.nan
        measured_frequency = variance @ (edges[1:] + edges[:-1]) / 2 / total
        by_band = received.sum(axis=(0, 1)) / received.sum()
        mean_frequency = by_band @ frequency
        bandwidth = math.sqrt(by_band @ (frequency - mean_frequency) ** 2) / mean_frequency
        frequency_tolerance = TRAVEL_TIME_TOLERANCE + energy_tolerance * bandwidth
        # The energy-weighted mean of exp(iθ), where θ is the direction that the waves come from.
        resultant = np.sum(received.sum(axis=2) * np.exp(1j * self._flux.comes_from)) / received.sum()
        direction_misfit = abs(self._stored.resultant[hours].sum() / total - resultant)
        direction_tolerance = DIRECTION_TOLERANCE + energy_tolerance * math.sqrt(max(1 - abs(resultant) ** 2, 0))
        return [
            Check.compare(
                "mean_frequency", measured_frequency, mean_frequency, "Hz", frequency_tolerance, note=FLUX_NOTE
            ),
            Check.misfit("mean_direction", direction_misfit, direction_tolerance, note=FLUX_NOTE),
        ]

    def under_storm_checks(self, result: Result, subject: str) -> list[Check]:
        """``sea_under_storm``: the site's local Hs against the stored close-up, while the site is well inside the ring.

        It applies only to a site in open water of the ocean's depth. The tolerance covers the interpolation.
        """
        ring = self._ring_sea.ring
        stored = self._stored
        time = result.time
        radius = OPEN_SEA_RADIUS / 2
        distance_outside = np.max([ring.gap(self._point, time + shift) for shift in (-HOUR, 0, HOUR)], axis=0)
        rows = np.flatnonzero((distance_outside < -radius) & (time > ring.time[0]))
        is_open_sea = not self._ring_sea.has_land or sphere.is_open_sea(self._point, self._point, OPEN_SEA_RADIUS)
        if not (rows.size and is_open_sea and self._site.local == self._site.ocean):
            return []
        rows = rows[evenly_spaced_indices(rows.size, CLOSE_UP_SNAPSHOTS)]
        at_site = 4 * np.sqrt(np.interp(time[rows], stored.time, stored.local))
        nodes = [self._ring_sea.close_up_near(self._point, int(row), radius) for row in rows]
        in_close_up = 4 * np.sqrt([np.dot(variances, weights) for variances, weights in nodes])
        misfit = np.abs(at_site - in_close_up).max() / max(in_close_up.max(), self._ring_sea.height)
        check = Check.misfit("sea_under_storm", misfit, CLOSE_UP_TOLERANCE, note="against the storm's close-up")
        return [replace(check, subject=subject)]

    def arrivals(self, site: str, periods: Sequence[float]) -> list[Arrival]:
        """For each period, when it is highest at the site, and the distance from the eye when that energy left."""
        ring = self._ring_sea.ring
        closest_approach = ring.time[np.argmax(ring.eye @ self._point)]
        rows = []
        for period in periods:
            departure, arrival = self._peak_times(period) or (closest_approach, None)
            distance = float(ring.gap(self._point, np.array([departure]))[0] + ring.radius(np.array(departure)))
            rows.append(Arrival(site, self._ring_sea.storm.name, period, distance, arrival, None))
        return rows

    def _peak_times(self, period: float) -> tuple[float, float] | None:
        """The times of departure and arrival for the hour in which the ring sends the site the most of this period."""
        ring = self._ring_sea.ring
        flux = self._flux
        stored = self._stored
        band = int(np.argmin(np.abs(np.log(ring.frequency * period))))
        if abs(ring.frequency[band] - 1 / period) >= ring.widths[band]:
            return None
        bin_centres = (self._site.edges[1:] + self._site.edges[:-1]) / 2
        history = stored.variance[:, np.argmin(np.abs(bin_centres - 2 * math.pi / period))]
        peak = int(history.argmax())
        negligible_variance = (NEGLIGIBLE_HEIGHT / 40) ** 2  # In one band: a tenth of the negligible height.
        # A peak inside the ring is local sea, which has no travel time. Swell from the ring is then only a remnant.
        if history[peak] > negligible_variance and ring.gap(self._point, stored.time)[peak] < 0:
            peak_time = float(stored.time[peak])
            return (peak_time, peak_time) if 0 < peak < history.size - 1 else None
        hour = np.searchsorted(ring.time, flux.time)
        energy = self._open_sea_energy[..., band] * self._visible
        in_peak_hour = hour == np.bincount(hour, energy.sum(axis=1)).argmax()
        energy = energy * in_peak_hour[:, None]
        if energy.sum() <= negligible_variance * HOUR:
            return None
        departure = float(np.average(flux.time, weights=energy.sum(axis=1)))
        distance = float(np.average(flux.distance, weights=energy))
        return departure, departure + distance * float(slowness(ring.water, 2 * math.pi / period))
