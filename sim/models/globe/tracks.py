"""A storm that follows a track, modelled as a spectral sea or as one storm disc for each leg of the track."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import chain

import numpy as np

from sim.arrays import FloatArray
from sim.models.globe.spectral.ring_sea import RingSea
from sim.models.globe.spectral.wind import TrackWind
from sim.models.globe.storms import GlobeStorm, StormDisc, cut_to_file
from sim.models.medium import Medium
from sim.models.pieces import Piece, columns
from sim.models.random_sea import SeaSpectrum
from sim.models.swell_line.storms import PERIOD_RATIOS
from sim.parsing.units import DAY, HOUR
from sim.readers.land import is_land
from sim.readers.tracks.fixes import ONE_MINUTE, QUADRANTS, WIND_THRESHOLDS
from sim.readers.tracks.track import Track, load_track
from sim.scenario import SwellScenario
from sim.scenario.storms import MAX_SPECTRAL_DURATION, Storm
from sim.scenario.waves import USUAL_SPREAD, SpectralShape
from sim.theory.cyclone_sea import TEN_MINUTE_WIND_RATIO, cyclone_sea, one_minute_wind, radius_of_max_wind
from sim.theory.sphere import course, destination
from sim.theory.spreading import ISOTROPIC_SPREAD_DEGREES

MAX_LEG_DURATION = 3 * HOUR
MAX_LEGS = 500  # limits the run time; a longer track gets longer legs
# Half the greatest Hs lies at 1.6, 5, 3.5 and 3.5 radii of maximum wind (left, right, ahead and behind) in the Shore
# Protection Manual, and at about 4, 7.5, 5.5 and 5 in the Coastal Engineering Manual, as ScientiMate digitises them.
# A Gaussian of their mean size, 4.45, has as much energy along a diameter as a uniform disc with this radius.
DISC_RADIUS_RATIO = 3.3  # in radii of maximum wind
# A storm that moves at least this fast radiates forwards, with the directional spread of a wind sea. A stationary
# storm radiates equally in all directions. Observed waves run ahead of the storm in a broad arc
# (doi:10.1061/9780872621909.012), and to the left of its course (doi:10.1175/JPO-D-18-0015.1), which is not modelled.
MIN_TRANSLATION_SPEED = 5.0  # m/s; empirical
MIN_WIND_SPEED = 5.0  # m/s; a leg with a weaker wind gets no disc

_COLUMNS = ("latitude", "longitude", "wind", "averaging_period", "radius_of_max_wind", "radii")


def track_of(scenario: SwellScenario, index: int) -> Track:
    """The storm's track, from an earlier result if the scenario comes from one, and otherwise from its file."""
    storm = scenario.storms[index]
    if stored := scenario.source.stored_inputs:
        return _stored_track(stored, index, str(storm.name))
    path = scenario.source.folder / str(storm.track)
    if not path.is_file():
        scenario.refuse(
            ("storms", index, "track"), f"names {path}, which is not there. Give its path from the scenario's folder."
        )
    return load_track(
        path, storm.track_storm, model=storm.track_model, start=storm.track_start, time_zone=storm.track_time_zone
    )


def _stored_track(stored: Mapping[str, FloatArray], index: int, name: str) -> Track:
    rows = stored["tracks/storm_number"] == index
    # A result without these two variables was computed with 1-minute winds and no wind radii.
    stored = {
        "tracks/averaging_period": np.full(rows.size, ONE_MINUTE),
        "tracks/radii": np.full((rows.size, len(WIND_THRESHOLDS), len(QUADRANTS)), np.nan),
        **stored,
    }
    values = {column: stored[f"tracks/{column}"][rows] for column in _COLUMNS}
    return Track(name, stored["tracks/moment"][rows], **values, format="wavefield result", notes=())


def track_pieces(tracks: dict[int, Track]) -> Iterator[Piece]:
    return columns(
        "tracks",
        threshold=np.array(WIND_THRESHOLDS, np.int32),
        quadrant=list(QUADRANTS.values()),
        storm_number=np.concatenate([np.full(track.time.size, index, np.int32) for index, track in tracks.items()]),
        moment=np.concatenate([track.time for track in tracks.values()]),
        **{name: np.concatenate([getattr(track, name) for track in tracks.values()]) for name in _COLUMNS},
    )


def resolve_storm(scenario: SwellScenario, index: int, track: Track) -> Storm:
    """The storm with its name, start and duration filled in from its track."""
    storm = cut_to_file(scenario, index, track.time, "track")
    is_only_track = sum(bool(other.track) for other in scenario.storms) == 1
    default_name = track.name if is_only_track and track.name else f"{track.name} {index + 1}"
    keys = {"name": storm.name or default_name, "sea": storm.sea or ("disc" if storm.radius else "spectral")}
    return storm.model_copy(update=keys)


def moving_storm(scenario: SwellScenario, index: int, track: Track, start: float, medium: Medium) -> GlobeStorm:
    """``scenario`` must hold the storm as `resolve_storm` returns it. ``start`` is its start on the run's clock."""
    storm = scenario.storms[index]
    assert isinstance(storm.start, datetime)
    if storm.sea == "spectral" and storm.duration > MAX_SPECTRAL_DURATION:
        scenario.refuse(
            ("storms", index, "track"),
            f"lasts {storm.duration / DAY:,.0f} days, and a spectral sea at most {MAX_SPECTRAL_DURATION / DAY:g}. "
            "Check its dates, cut it with start and duration, or set sea to disc.",
        )
    discs = _discs_along_track(scenario, index, track, start, medium)
    longest_period = max(peak_period for _, peak_period in discs)
    periods = tuple(float(round(ratio * longest_period)) for ratio in PERIOD_RATIOS)
    notes = tuple(f"{storm.name}: {note}" for note in chain(track.notes, _conversion_notes(track)))
    legs = tuple(disc for disc, _ in discs)
    if storm.sea == "disc":
        return GlobeStorm(storm, legs, periods, notes=notes)
    epoch = storm.start.timestamp() - start
    ring_sea = RingSea(TrackWind(track), epoch, start, start + storm.duration, medium, scenario.ocean)
    return GlobeStorm(storm, (), periods, notes=notes, ring_sea=ring_sea, parametric_discs=legs)


def _discs_along_track(
    scenario: SwellScenario, index: int, track: Track, start: float, medium: Medium
) -> list[tuple[StormDisc, float]]:
    """For each leg of the track that is at sea, a disc with the parametric sea of Young (1988), and its peak period."""
    storm = scenario.storms[index]
    assert isinstance(storm.start, datetime)
    legs = min(math.ceil(storm.duration / MAX_LEG_DURATION), MAX_LEGS)
    edges = np.linspace(0, storm.duration, legs + 1)
    mid_times = storm.start.timestamp() + (edges[1:] + edges[:-1]) / 2
    # The eye moves at a constant speed along the great circle from the preceding fix to the next one.
    fix = np.minimum(np.searchsorted(track.time, mid_times, side="right"), track.time.size - 1) - 1
    distance, bearing, _ = course(
        track.latitude[fix], track.longitude[fix], track.latitude[fix + 1], track.longitude[fix + 1]
    )
    speed = distance / np.diff(track.time)[fix]
    latitude, longitude, back_bearing = destination(
        track.latitude[fix], track.longitude[fix], bearing, speed * (mid_times - track.time[fix])
    )

    wind_at_fixes = TEN_MINUTE_WIND_RATIO * track.one_minute_wind
    estimated_radii = radius_of_max_wind(wind_at_fixes, track.latitude)
    radius_at_fixes = np.where(track.radius_of_max_wind > 0, track.radius_of_max_wind, estimated_radii)
    wind = np.interp(mid_times, track.time, wind_at_fixes)
    max_wind_radius = np.interp(mid_times, track.time, radius_at_fixes)
    height, period = cyclone_sea(wind, speed, max_wind_radius, gravity=medium.water.gravity)
    spread = np.interp(speed, [0, MIN_TRANSLATION_SPEED], [ISOTROPIC_SPREAD_DEGREES, USUAL_SPREAD])
    at_sea = (wind > MIN_WIND_SPEED) & ~(is_land(latitude, longitude) & scenario.ocean.land)
    if not at_sea.any():
        scenario.refuse(
            ("storms", index, "track"),
            "has no wind over the sea, and lakes count as land. Check its longitudes and its wind's unit.",
        )
    discs = []
    for leg in np.flatnonzero(at_sea):
        disc = StormDisc(
            position=(latitude[leg], longitude[leg]),
            radius=storm.radius or DISC_RADIUS_RATIO * max_wind_radius[leg],
            start=start + edges[leg],
            end=start + edges[leg + 1],
            spectrum=SeaSpectrum(SpectralShape(peak_period=period[leg]), height[leg], medium),
            medium=medium,
            heading=back_bearing[leg] + 180,
            spread=spread[leg],
            speed=speed[leg],
            is_last=leg + 1 == legs or not at_sea[leg + 1],
        )
        discs.append((disc, period[leg]))
    return discs


def _conversion_notes(track: Track) -> Iterator[str]:
    for period in np.unique(track.averaging_period[track.averaging_period != ONE_MINUTE]):
        yield (
            f"Its {period / ONE_MINUTE:g}-minute winds were multiplied by {one_minute_wind(1, period):.3f} to give "
            "1-minute winds, after the WMO's guidelines."
        )
