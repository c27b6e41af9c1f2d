"""The phase-averaged model of swell that travels over the globe along great circles."""

import math
from collections.abc import Iterator
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.errors import InputError
from sim.models.base import Model
from sim.models.footprint import Footprint
from sim.models.globe import height_map, tracks, wind_files
from sim.models.globe.buoy import buoy_record, depth_limited_gain
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.sea_states import bin_edges, bin_frequencies, sea_state_pieces, site_sea
from sim.models.globe.spectral import pieces as spectral
from sim.models.globe.storms import GlobeStorm, stationary_storm
from sim.models.layout import MAX_VALUES, Layout, checked_clock, round_down
from sim.models.pieces import Piece, columns
from sim.models.quantities import BREAKERS, SWELL
from sim.parsing.places import read_latitude, read_longitude
from sim.parsing.units import HOUR
from sim.progress import Progress
from sim.readers.winds.field import WindField
from sim.scenario import SwellScenario
from sim.scenario.storms import Site
from sim.theory.sphere import EARTH_RADIUS, course

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request

# The default time step is the longest of these, in s, that gives at least MIN_STEPS steps.
TIME_STEPS = (1.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, HOUR, 2 * HOUR, 3 * HOUR)
MIN_STEPS = 300
MAX_STEPS = 20_000
PASSED_ENERGY = 0.97  # a default run lasts until this fraction of each storm's energy has passed the farthest site
# A leg of a track affects the default duration only if its Hs, under the storm or at a site, is at least this
# fraction of the highest.
STRONG_LEG_RATIO = 0.7
RECORD_SAMPLES_PER_PERIOD = 4  # the default sampling of the records, for the shortest period
MAX_DEFAULT_RECORD_SAMPLES = 3 * 10**7  # for all the sites together; by default, longer records are not made
SAMPLES_PER_SPECTRUM = 150  # a site's spectrum at one time needs as much memory as this many samples of a record
MAX_PLACES_BY_RAYS = 50  # for more places than this, `evaluate` reads a wind file's Hs from its cells, which is quicker


def _longitude_as_given(value: object) -> float:
    """Validates a longitude. A number beyond 180 is kept, so that the result lines up with the user's array."""
    normalised = read_longitude(value)
    return float(value) if isinstance(value, Real) else normalised


class GlobeModel(Model[SwellScenario]):
    def __init__(self, scenario: SwellScenario) -> None:
        self.tracks = {
            index: tracks.track_of(scenario, index) for index, storm in enumerate(scenario.storms) if storm.track
        }
        winds = {
            index: wind_files.winds_of(scenario, index)
            for index, storm in enumerate(scenario.storms)
            if storm.wind_file
        }
        resolved_storms = list(scenario.storms)
        for index, field in winds.items():
            resolved_storms[index] = wind_files.resolve_storm(scenario, index, field)
        for index, track in self.tracks.items():
            resolved_storms[index] = tracks.resolve_storm(scenario, index, track)
        scenario = scenario.model_copy(update={"storms": tuple(resolved_storms)})
        super().__init__(scenario)
        self.storms = [
            self._storm(index, start, winds.get(index)) for index, start in enumerate(scenario.storm_starts())
        ]
        self.ring_seas = {index: storm.ring_sea for index, storm in enumerate(self.storms) if storm.ring_sea}
        self.file_sea = next((storm.file_sea for storm in self.storms if storm.file_sea), None)
        sites = [
            site.model_copy(update={"name": site.name or f"site {number}"})
            for number, site in enumerate(scenario.sites, 1)
        ]
        self.exposures = [SiteExposure(site, self.storms, scenario.ocean, self.medium) for site in sites]
        radiated = sorted({period for storm in self.storms for period in storm.periods}, reverse=True)
        self.periods = list(dict.fromkeys(scenario.periods)) or radiated
        clock = self._clock()
        self.layout = Layout(clock, x=np.empty(0), gauges=(), particles=np.empty((0, 2)))
        if self.file_sea:
            self.file_sea.until = max(self.file_sea.end, clock.end)
            for index, exposure in enumerate(self.exposures):
                if problem := wind_files.outside_file(self.file_sea, exposure.position):
                    scenario.refuse(("sites", index), problem)
            self.file_sea.watch(exposure.position for exposure in self.exposures if not exposure.on_land)

        self.shortest_period = self._shortest_period()
        self.record_step = scenario.time.record_step or round_down(self.shortest_period / RECORD_SAMPLES_PER_PERIOD)
        has_records = scenario.ocean.records
        if has_records is None:
            has_records = len(sites) * clock.duration / self.record_step <= MAX_DEFAULT_RECORD_SAMPLES
        self.record_clock: Clock | None = None
        if has_records:
            self.record_clock = checked_clock(scenario, clock.start, clock.duration, self.record_step)
        frame = height_map.resolve_map(scenario.ocean.map, self.storms, [site.position for site in sites])
        self.ocean = scenario.ocean.model_copy(update={"records": has_records, "map": frame})
        if scenario.grid:
            self._require_map_within_limits()

    def _storm(self, index: int, start: float, winds: WindField | None) -> GlobeStorm:
        if winds:
            return wind_files.wind_file_storm(self.scenario, index, winds, start, self.medium)
        if index in self.tracks:
            return tracks.moving_storm(self.scenario, index, self.tracks[index], start, self.medium)
        return stationary_storm(self.scenario.storms[index], index + 1, start, self.medium, self.scenario.ocean)

    def _clock(self) -> Clock:
        time = self.scenario.time
        start = time.start or 0.0
        duration = time.duration or max(self._default_end() - start, HOUR)
        longest_step = max(duration / MIN_STEPS, TIME_STEPS[0])
        default_step = max(step for step in TIME_STEPS if step <= longest_step)
        clock = checked_clock(self.scenario, start, duration, time.step or default_step)
        if clock.count > MAX_STEPS:
            self.scenario.refuse(
                ("time", "duration"),
                f"takes {clock.count:,} steps, above the limit of {MAX_STEPS:,}. Shorten it, or lengthen time.step.",
            )
        return clock

    def _default_end(self) -> float:
        """A whole number of hours, in s, by which the significant swell of every storm has passed every site."""
        site_positions = np.transpose([exposure.position for exposure in self.exposures])
        # A spectral sea may be at its widest after its wind has weakened, which its parametric discs do not show.
        ends = [ring_sea.time[-1] for ring_sea in self.ring_seas.values()]
        for storm in self.storms:
            if storm.file_sea:
                # Nothing is known after the file's last wind.
                return storm.file_sea.end
            # These arrays are shaped (disc, 1) or (disc, site).
            heights = np.array([[disc.spectrum.sea.height] for disc in storm.sizing_discs])
            radii = np.array([[disc.radius] for disc in storm.sizing_discs])
            distances = np.array([course(*disc.position, *site_positions)[0] for disc in storm.sizing_discs])
            # A storm that has weakened may still bring a site its highest waves, by passing close to it.
            site_heights = heights * np.sqrt(radii / np.maximum(distances, radii))
            ratio = STRONG_LEG_RATIO if storm.moves else 0.0
            is_strong = (heights >= ratio * heights.max()) | (site_heights >= ratio * site_heights.max(axis=0))
            for disc, from_far_edge, affected_sites in zip(
                storm.sizing_discs, distances + radii, is_strong, strict=True
            ):
                if affected_sites.any():
                    slowness = float(disc.slowness(disc.spectrum.quantile(PASSED_ENERGY)))
                    ends.append(disc.end + 1.05 * from_far_edge[affected_sites].max() * slowness)
        return HOUR * math.ceil(float(max(ends)) / HOUR + 1)

    def _shortest_period(self) -> float:
        """The shortest significant period of each storm's highest sea, and of all the regular waves."""
        seas = [storm.strongest_disc.spectrum.sea for storm in self.storms]
        seas += [disc.spectrum.sea for storm in self.storms for disc in storm.discs if disc.is_component]
        return min(sea.shortest_period for sea in seas)

    def _require_map_within_limits(self) -> None:
        frame = self.ocean.map
        west, east, south, north = height_map.bounds(frame)
        points = (east - west) * (north - south) / (frame.spacing or 1.0) ** 2
        if points > height_map.MAX_MAP_POINTS or points * self.layout.clock.count > MAX_VALUES:
            self.scenario.refuse(
                ("ocean", "map", "spacing"),
                f"gives {points:.1e} points, above the limit of {height_map.MAX_MAP_POINTS:.0e}. Widen it.",
            )

    @property
    def settings(self) -> SwellScenario:
        clock = self.layout.clock
        times = {"start": clock.start, "duration": clock.duration, "step": clock.step, "record_step": self.record_step}
        keys: dict[str, Any] = {
            "time": self.scenario.time.model_copy(update=times),
            "storms": tuple(storm.settings for storm in self.storms),
            "sites": tuple(exposure.site for exposure in self.exposures),
            "ocean": self.ocean,
        }
        return self.scenario.model_copy(update=keys)

    def footprint(self) -> Footprint:
        clock = self.layout.clock
        samples = self.record_clock.count if self.record_clock else 0
        bins = bin_edges(self.storms).size
        cells = math.prod(map(len, height_map.coordinates(self.ocean.map))) if self.scenario.grid else 0
        is_nearshore = any(site.depth or site.facing is not None for site in self.scenario.sites)
        values_per_site = samples + clock.count * 3 * (bins + len(self.storms)) * (2 if is_nearshore else 1)
        # The map is compressed and in single precision, so a value takes about a quarter of eight bytes.
        map_values = clock.count * cells / 4
        spectral_values = 0.0
        spectral_bytes = 0.0
        if self.ring_seas:
            spectral_values, spectral_bytes = spectral.footprint(
                self.ring_seas, clock, len(self.exposures), bins, cells
            )
        if self.file_sea:
            file_values, file_bytes = wind_files.footprint(self.file_sea, len(self.exposures), bins)
            spectral_values += file_values
            spectral_bytes += file_bytes
        # The records' time axis is as long as one record.
        fixed_values = samples + map_values + spectral_values
        remedies = ["Lower time.duration or the number of sites"]
        if map_values:
            remedies.append("widen ocean.map.spacing")
        if samples:
            remedies.append("set ocean.records to false")
        if len(self.ring_seas) > 1:
            remedies.append("set the storms' sea to disc")
        return Footprint(
            stored_values=len(self.exposures) * values_per_site + fixed_values,
            longest_history=max(samples, SAMPLES_PER_SPECTRUM * clock.count),
            remedy=", or ".join(remedies) + ".",
            held=spectral_bytes,
            fixed_values=fixed_values,
        )

    @property
    def quantities(self) -> tuple[str, ...]:
        has_beaches = any(site.facing is not None for site in self.scenario.sites)
        return tuple(SWELL | BREAKERS if has_beaches else SWELL)

    @property
    def axes(self) -> tuple[str, ...]:
        return ("site", "latitude", "longitude")

    def _evaluate(self, request: "Request") -> "DataArray":
        exposures = self._exposures_at(request)
        edges = bin_edges(self.storms)
        name = request.quantity
        if self.file_sea:
            if request.time.max() > HOUR * self.file_sea.hours[-1]:
                raise InputError(
                    f"The sea of the wind file is computed up to t = {self.file_sea.until / HOUR:g} h. "
                    "Ask for earlier times, or lengthen time.duration."
                )
            if name == "height" and len(exposures) > MAX_PLACES_BY_RAYS and "latitude" in request:
                return request.labelled(self._height_from_cells(request.time, exposures), SWELL[name])
            for exposure in exposures:
                if problem := wind_files.outside_file(self.file_sea, exposure.position):
                    raise InputError(f"The place {exposure.position[0]:g}, {exposure.position[1]:g} {problem}")
            self.file_sea.watch(exposure.position for exposure in exposures if not exposure.on_land)
        if name.startswith("spectrum"):
            request.axis("frequency", lambda: bin_frequencies(edges), float)

        def history(exposure: SiteExposure) -> FloatArray:
            sea = site_sea(exposure, self.storms, request.time, self.scenario.water)
            values = sea.values.get(name, np.full(request.time.size, np.nan))
            return np.full_like(values, np.nan) if exposure.on_land else values

        return request.labelled(
            np.stack([history(exposure) for exposure in exposures], axis=1), (SWELL | BREAKERS)[name]
        )

    def _height_from_cells(self, time: FloatArray, exposures: list[SiteExposure]) -> FloatArray:
        """Hs shaped (time, place), with the wind file's part read from its cells, as in the map."""
        assert self.file_sea
        variance = self.file_sea.variance_at(time, *np.transpose([exposure.position for exposure in exposures]))
        others = [storm for storm in self.storms if not storm.file_sea]
        for row, exposure in zip(variance, exposures, strict=True):
            if exposure.on_land:
                row[:] = np.nan
            elif others:
                from_others = SiteExposure(exposure.site, others, self.ocean, self.medium)
                row += (site_sea(from_others, others, time, self.scenario.water).values["height"] / 4) ** 2
        return np.asarray(4 * np.sqrt(variance.T))

    def _exposures_at(self, request: "Request") -> list[SiteExposure]:
        if "latitude" not in request and "longitude" not in request:
            return [self.exposures[index] for index in request.site_indices([site.name for site in self.exposures])]
        request.refuse_both("latitude", "site")
        latitudes = request.axis("latitude", parse=read_latitude)
        longitudes = request.axis("longitude", parse=_longitude_as_given)
        sites = (Site(latitude=float(north), longitude=float(east)) for north in latitudes for east in longitudes)
        return [SiteExposure(site, self.storms, self.ocean, self.medium) for site in sites]

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        time = self.layout.clock.times()
        seas = [sea for storm in self.storms if (sea := storm.ring_sea or storm.file_sea)]
        for done, sea in enumerate(seas):
            for fraction in sea.grow():
                progress("Growing the sea", (done + fraction) / len(seas))
        yield from self._storm_pieces(time)
        latitude, longitude = np.transpose([exposure.position for exposure in self.exposures])
        names = [exposure.name for exposure in self.exposures]
        yield from columns("sites", name=names, latitude=latitude, longitude=longitude)
        gains = yield from sea_state_pieces(self.exposures, self.storms, time, self.scenario.water, progress)
        if self.ring_seas:
            yield from spectral.ring_pieces(self.ring_seas)
            yield from spectral.close_up_pieces(self.ring_seas, time, progress)
            yield from spectral.site_pieces(self.ring_seas, self.exposures, time, bin_edges(self.storms))
        for index, storm in enumerate(self.storms):
            if storm.file_sea:
                yield from wind_files.wind_pieces(storm.file_sea, index, self.exposures, bin_edges(self.storms))
        clock = self.record_clock
        if clock:
            yield Piece("fine_time", clock.times())

            def report(column: int, fraction: float) -> None:
                progress("Simulating", (column + fraction) / len(self.exposures))

            for column, exposure in enumerate(self.exposures):
                record = buoy_record(exposure, self.storms, clock, column, partial(report, column))
                if column in gains:
                    gain = depth_limited_gain(record, clock, time, gains[column], exposure.depth)
                    record *= np.interp(clock.times(), time, gain)
                    yield Piece("shoaled/gain", gain, (time.size, len(self.exposures)), (slice(None), column))
                yield Piece("sites/eta", record, (clock.count, len(self.exposures)), (slice(None), column))
                report(column, 1.0)
        if self.scenario.grid:
            yield from height_map.map_pieces(self.ocean, self.storms, time, progress)

    def _storm_pieces(self, time: FloatArray) -> Iterator[Piece]:
        """The storms' positions, and the distance that the front of each period has travelled from each storm."""
        yield Piece("period", self.periods)
        yield from columns(
            "storms",
            name=[storm.name for storm in self.storms],
            start=self.scenario.storm_starts(),
            duration=[storm.settings.duration for storm in self.storms],
        )
        if self.tracks:
            yield from tracks.track_pieces(self.tracks)
        circles = np.empty((3, time.size, len(self.storms)))
        fronts = np.full((time.size, len(self.storms), len(self.periods)), np.nan)
        for index, storm in enumerate(self.storms):
            circles[:, :, index] = storm.circle_at(time)
            for row, period in enumerate(self.periods):
                omega = 2 * math.pi / period
                disc = storm.front_source(omega)
                if disc:
                    distance = (time - disc.start) / disc.slowness(omega)
                    before_antipode = (distance >= 0) & (distance <= math.pi * EARTH_RADIUS)
                    fronts[:, index, row] = np.where(before_antipode, distance, np.nan)
        yield from columns("storms", latitude=circles[0], longitude=circles[1], radius=circles[2])
        yield Piece("front/predicted", fronts)
