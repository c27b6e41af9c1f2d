"""Swell over the globe as a model."""

import math
from collections.abc import Iterator
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.models.base import Model
from sim.models.footprint import Footprint
from sim.models.globe import cyclones, height_map
from sim.models.globe.buoy import buoy_record
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.sea_states import bin_edges, bin_frequencies, sea_state_pieces, swell_figures
from sim.models.globe.spectral import pieces as spectral
from sim.models.globe.storms import standing_storm
from sim.models.layout import MAX_VALUES, Layout, checked_clock, round_down
from sim.models.pieces import Piece, columns
from sim.models.quantities import SWELL
from sim.parsing.places import read_latitude, read_longitude
from sim.parsing.units import HOUR
from sim.progress import Progress
from sim.scenario import SwellScenario
from sim.scenario.storms import Site
from sim.theory.sphere import EARTH_RADIUS, course

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request

STEPS = (60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, HOUR, 2 * HOUR, 3 * HOUR)
MAX_TIMES = 20_000
# By default a run lasts until this share of each storm's energy has passed the farthest site.
PASSED = 0.97
# Of a track, only the legs count whose sea is above this share of the highest, under the storm or at a site.
STRONG_LEG = 0.7
USUAL_RECORD_SAMPLES = 3 * 10**7


def _longitude_as_given(value: object) -> float:
    """A number beyond 180 stays so, to line up with the array that it came from."""
    within = read_longitude(value)
    return float(value) if isinstance(value, Real) else within


class GlobeModel(Model[SwellScenario]):
    def __init__(self, scenario: SwellScenario) -> None:
        self.tracks = {n: cyclones.track_of(scenario, n) for n, s in enumerate(scenario.storms) if s.track}
        dated = (cyclones.settled(scenario, n, self.tracks[n]) if s.track else s for n, s in enumerate(scenario.storms))
        super().__init__(scenario := scenario.model_copy(update={"storms": tuple(dated)}))
        self.storms = [
            cyclones.moving_storm(scenario, n, self.tracks[n], start, self.medium)
            if storm.track
            else standing_storm(storm, n + 1, start, self.medium)
            for n, (storm, start) in enumerate(zip(scenario.storms, scenario.storm_starts(), strict=True))
        ]
        self.cyclones = {n: storm.cyclone for n, storm in enumerate(self.storms) if storm.cyclone}
        sites = [s.model_copy(update={"name": s.name or f"site {n}"}) for n, s in enumerate(scenario.sites, 1)]
        self.exposures = [SiteExposure(site, self.storms, scenario.ocean, self.medium) for site in sites]
        radiated = sorted({period for storm in self.storms for period in storm.periods}, reverse=True)
        self.periods = list(dict.fromkeys(scenario.periods)) or radiated

        time = scenario.time
        start = time.start or 0.0
        duration = time.duration or max(self._passed() - start, HOUR)
        clock = checked_clock(
            scenario, start, duration, time.step or max(s for s in (1.0, *STEPS) if s <= max(duration / 300, 1))
        )
        if clock.count > MAX_TIMES:
            scenario.refuse(
                ("time", "duration"),
                f"takes {clock.count:,} steps, above the limit of {MAX_TIMES:,}. Shorten it, or lengthen time.step.",
            )
        self.layout = Layout(clock, np.empty(0), (), np.empty((0, 2)))

        main = [max((s.spectrum.sea for s in storm.sketch), key=lambda sea: sea.height) for storm in self.storms]
        components = [disc.spectrum.sea for storm in self.storms for disc in storm.discs if disc.is_component]
        self.shortest_period = min(sea.shortest_period for sea in main + components)
        self.record_step = time.record_step or round_down(self.shortest_period / 4)
        usual = len(sites) * clock.duration / self.record_step <= USUAL_RECORD_SAMPLES
        records = usual if scenario.ocean.records is None else scenario.ocean.records
        self.record_clock = checked_clock(scenario, start, clock.duration, self.record_step) if records else None
        frame = height_map.framed(scenario.ocean.map, self.storms, [site.position for site in sites])
        self.ocean = scenario.ocean.model_copy(update={"records": records, "map": frame})
        west, east, south, north = height_map.edges_of(frame)
        points = (east - west) * (north - south) / (frame.spacing or 1.0) ** 2
        if scenario.grid and (points > height_map.MAX_POINTS or points * clock.count > MAX_VALUES):
            scenario.refuse(
                ("ocean", "map", "spacing"),
                f"gives {points:.1e} points, above the limit of {height_map.MAX_POINTS:.0e}. Widen it.",
            )

    def _passed(self) -> float:
        places = np.transpose([exposure.position for exposure in self.exposures])
        # A spectral sea may be at its widest when its wind has weakened, which the discs do not show.
        ends = [cyclone.time[-1] for cyclone in self.cyclones.values()]
        for storm in self.storms:
            heights = np.array([[disc.spectrum.sea.height] for disc in storm.sketch])
            radii = np.array([[disc.radius] for disc in storm.sketch])
            ways = np.array([course(*disc.position, *places)[0] for disc in storm.sketch])
            # A storm that has weakened may still bring a site its highest sea, by passing near.
            felt = heights * np.sqrt(radii / np.maximum(ways, radii))
            share = STRONG_LEG if storm.moves else 0.0
            counts = (heights >= share * heights.max()) | (felt >= share * felt.max(axis=0))
            for disc, way, counted in zip(storm.sketch, ways + radii, counts, strict=True):
                if counted.any():
                    omega = disc.spectrum.quantile(PASSED)
                    ends.append(disc.end + 1.05 * way[counted].max() * float(disc.slowness(omega)))
        return HOUR * math.ceil(float(max(ends)) / HOUR + 1)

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
        samples = self.record_clock.count if self.record_clock else 0
        times = self.layout.clock.count
        bins = bin_edges(self.storms).size
        cells = math.prod(map(len, height_map.coordinates(self.ocean.map))) if self.scenario.grid else 0
        at_a_site = samples + times * (2 * bins + 3 * len(self.storms))
        # The map is in single precision, and packed.
        on_map = times * cells / 4
        remedy = "Lower time.duration or the number of sites"
        remedy += (
            ", or widen ocean.map.spacing" * bool(on_map) + ", or set ocean.records to false" * bool(samples) + "."
        )
        stored = 0.0
        held = 0.0
        if self.cyclones:
            stored, held = spectral.sizes(self.cyclones, self.layout.clock, len(self.exposures), bins, cells)
        # The records' own clock is as long as a record.
        fixed = samples + on_map + stored
        return Footprint(len(self.exposures) * at_a_site + fixed, max(samples, 150 * times), remedy, held, fixed)

    @property
    def quantities(self) -> tuple[str, ...]:
        return tuple(SWELL)

    @property
    def axes(self) -> tuple[str, ...]:
        return ("site", "latitude", "longitude")

    def _evaluated(self, request: "Request") -> "DataArray":
        exposures = self._exposures_at(request)
        edges = bin_edges(self.storms)
        name = request.quantity
        if name.startswith("spectrum"):
            request.axis("frequency", lambda: bin_frequencies(edges), float)

        def history(exposure: SiteExposure) -> FloatArray:
            swell = exposure.all_spectra(request.time, edges)
            figures = swell_figures(edges, swell, self.scenario.water, exposure.background)
            return figures[name] * (np.nan if exposure.on_land else 1)

        return request.labelled(np.stack([history(exposure) for exposure in exposures], axis=1), SWELL[name])

    def _exposures_at(self, request: "Request") -> list[SiteExposure]:
        if "latitude" not in request and "longitude" not in request:
            return [self.exposures[index] for index in request.sites([each.name for each in self.exposures])]
        request.refuse_both("latitude", "site")
        latitudes = request.axis("latitude", read=read_latitude)
        longitudes = request.axis("longitude", read=_longitude_as_given)
        sites = (Site(latitude=float(north), longitude=float(east)) for north in latitudes for east in longitudes)
        return [SiteExposure(site, self.storms, self.ocean, self.medium) for site in sites]

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        time = self.layout.clock.times()
        for done, cyclone in enumerate(self.cyclones.values()):
            for share in cyclone.growing():
                progress("Growing the sea", (done + share) / len(self.cyclones))
        yield from self._storm_pieces(time)
        latitude, longitude = np.transpose([exposure.position for exposure in self.exposures])
        yield from columns("sites", name=[o.name for o in self.exposures], latitude=latitude, longitude=longitude)
        yield from sea_state_pieces(self.exposures, self.storms, time, self.scenario.water, progress)
        if self.cyclones:
            yield from spectral.ring_pieces(self.cyclones)
            yield from spectral.close_up_pieces(self.cyclones, time, progress)
            yield from spectral.site_pieces(self.cyclones, self.exposures, time, bin_edges(self.storms))
        if clock := self.record_clock:
            yield Piece("fine_time", clock.times())

            def tell(column: int, share: float) -> None:
                progress("Simulating", (column + share) / len(self.exposures))

            for column, exposure in enumerate(self.exposures):
                record = buoy_record(exposure, self.storms, clock, column, partial(tell, column))
                yield Piece("sites/eta", record, (clock.count, len(self.exposures)), (slice(None), column))
                tell(column, 1.0)
        if self.scenario.grid:
            yield from height_map.map_pieces(self.ocean, self.storms, time, progress)

    def _storm_pieces(self, time: FloatArray) -> Iterator[Piece]:
        yield Piece("period", self.periods)
        yield from columns(
            "storms",
            name=[storm.name for storm in self.storms],
            start=self.scenario.storm_starts(),
            duration=[storm.settings.duration for storm in self.storms],
        )
        if self.tracks:
            yield from cyclones.track_pieces(self.tracks)
        discs = np.empty((3, time.size, len(self.storms)))
        fronts = np.full((time.size, len(self.storms), len(self.periods)), np.nan)
        for index, storm in enumerate(self.storms):
            discs[:, :, index] = storm.circle_at(time)
            for row, period in enumerate(self.periods):
                if disc := storm.disc_of(2 * math.pi / period):
                    way = (time - disc.start) / disc.slowness(2 * math.pi / period)
                    fronts[:, index, row] = np.where((way >= 0) & (way <= math.pi * EARTH_RADIUS), way, np.nan)
        yield from columns("storms", latitude=discs[0], longitude=discs[1], radius=discs[2])
        yield Piece("front/predicted", fronts)
