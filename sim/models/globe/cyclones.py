"""A storm that follows a track, as a spectral sea or as a disc of sea for every few hours of its way."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime

import numpy as np

from sim.arrays import FloatArray
from sim.models.globe.spectral.sea import Cyclone
from sim.models.globe.spectral.wind import TrackWind
from sim.models.globe.storms import GlobeStorm, StormDisc
from sim.models.medium import Medium
from sim.models.pieces import Piece, columns
from sim.models.random_sea import SeaSpectrum
from sim.parsing.dates import date_at
from sim.parsing.units import DAY
from sim.readers.land import is_land
from sim.readers.tracks.fixes import ONE_MINUTE, QUADRANTS, THRESHOLDS
from sim.readers.tracks.track import Track, load_track
from sim.scenario import SwellScenario
from sim.scenario.storms import Storm
from sim.scenario.waves import USUAL_SPREAD, SpectralShape
from sim.theory.cyclone_sea import TEN_MINUTE_WIND_RATIO, cyclone_sea, one_minute_wind, radius_of_max_wind
from sim.theory.sphere import course, destination
from sim.theory.spreading import EVEN_SPREAD

LONGEST_LEG = 3 * 3600.0
MAX_LEGS = 500
# Published contours put half the greatest Hs at 4.45 radii of maximum wind, on average. A Gaussian of that size has as
# much energy along a diameter as an even disc of this many radii.
DISC_RADII = 3.3
# A storm that moves at BRISK m/s or more sends its waves ahead, spread as any wind sea's; one at rest, every way.
MIN_TRANSLATION_SPEED = 5.0
LIGHTEST_WIND = 5.0
LONGEST_SPECTRAL_SEA = 60 * DAY

_COLUMNS = ("latitude", "longitude", "wind", "averaging_period", "radius_of_max_wind", "radii")


def track_of(scenario: SwellScenario, index: int) -> Track:
    storm = scenario.storms[index]
    if stored := scenario.source.stored_inputs:
        return _stored_track(stored, index, str(storm.name))
    path = scenario.source.folder / str(storm.track)
    if not path.is_file():
        scenario.refuse(
            ("storms", index, "track"), f"names {path}, which is not there. Give its path from the scenario's folder."
        )
    return load_track(path, storm.track_storm, model=storm.track_model, start=storm.track_start)


def _stored_track(stored: Mapping[str, FloatArray], index: int, name: str) -> Track:
    own = stored["tracks/storm_number"] == index
    # A result that stores neither was run with every wind taken as a 1-minute mean.
    stored = {
        "tracks/averaging_period": np.full(own.size, ONE_MINUTE),
        "tracks/radii": np.full((own.size, len(THRESHOLDS), len(QUADRANTS)), np.nan),
        **stored,
    }
    values = {column: stored[f"tracks/{column}"][own] for column in _COLUMNS}
    return Track(name, stored["tracks/moment"][own], **values, format="wavefield result", notes=())


def track_pieces(tracks: dict[int, Track]) -> Iterator[Piece]:
    return columns(
        "tracks",
        threshold=np.array(THRESHOLDS, np.int32),
        quadrant=list(QUADRANTS.values()),
        storm_number=np.concatenate([np.full(track.time.size, index, np.int32) for index, track in tracks.items()]),
        moment=np.concatenate([track.time for track in tracks.values()]),
        **{name: np.concatenate([getattr(track, name) for track in tracks.values()]) for name in _COLUMNS},
    )


def settled(scenario: SwellScenario, index: int, track: Track) -> Storm:
    """The storm with the name and the times of its track."""
    storm = scenario.storms[index]
    (first, last) = track.time[[0, -1]]
    start = max(storm.start.timestamp(), first) if isinstance(storm.start, datetime) else first
    end = min(start + storm.duration, last) if "duration" in storm.model_fields_set else last
    if end <= start:
        ends = f"{date_at(last):%Y-%m-%d %H:%M}"
        scenario.refuse(
            ("storms", index, "start"), f"leaves nothing of the track, which ends at {ends}. Make it earlier."
        )
    named = storm.name or (track.name if sum(bool(each.track) for each in scenario.storms) == 1 else "")
    keys = {
        "name": named or f"{track.name} {index + 1}",
        "start": date_at(start),
        "duration": float(end - start),
        "sea": storm.sea or ("disc" if storm.radius else "spectral"),
    }
    return storm.model_copy(update=keys)


def moving_storm(scenario: SwellScenario, index: int, track: Track, start: float, medium: Medium) -> GlobeStorm:
    """``scenario`` holds the `settled` storm, which starts at ``start`` on the run's clock."""
    storm = scenario.storms[index]
    assert isinstance(storm.start, datetime)
    if storm.sea == "spectral" and storm.duration > LONGEST_SPECTRAL_SEA:
        scenario.refuse(
            ("storms", index, "track"),
            f"lasts {storm.duration / DAY:,.0f} days, and a spectral sea at most {LONGEST_SPECTRAL_SEA / DAY:g}. "
            "Check its dates, cut it with start and duration, or set sea to disc.",
        )
    legs = min(math.ceil(storm.duration / LONGEST_LEG), MAX_LEGS)
    edges = np.linspace(0, storm.duration, legs + 1)
    moments = storm.start.timestamp() + (edges[1:] + edges[:-1]) / 2
    fix = np.minimum(np.searchsorted(track.time, moments, side="right"), track.time.size - 1) - 1
    way, bearing, _ = course(
        track.latitude[fix], track.longitude[fix], track.latitude[fix + 1], track.longitude[fix + 1]
    )
    speed = way / np.diff(track.time)[fix]
    latitude, longitude, back = destination(
        track.latitude[fix], track.longitude[fix], bearing, speed * (moments - track.time[fix])
    )

    winds = TEN_MINUTE_WIND_RATIO * track.one_minute_wind
    eyes = np.where(track.radius_of_max_wind > 0, track.radius_of_max_wind, radius_of_max_wind(winds, track.latitude))
    wind = np.interp(moments, track.time, winds)
    eye = np.interp(moments, track.time, eyes)
    height, period = cyclone_sea(wind, speed, eye, gravity=medium.water.gravity)
    spread = np.interp(speed, [0, MIN_TRANSLATION_SPEED], [EVEN_SPREAD, USUAL_SPREAD])
    at_sea = (wind > LIGHTEST_WIND) & ~(is_land(latitude, longitude) & scenario.ocean.land)
    if not at_sea.any():
        scenario.refuse(
            ("storms", index, "track"),
            "has no wind over the sea, and lakes count as land. Check its longitudes and its wind's unit.",
        )
    discs = tuple(
        StormDisc(
            (latitude[leg], longitude[leg]),
            storm.radius or DISC_RADII * eye[leg],
            start + edges[leg],
            start + edges[leg + 1],
            SeaSpectrum(SpectralShape(peak_period=period[leg]), height[leg], medium),
            medium,
            back[leg] + 180,
            spread[leg],
            speed=speed[leg],
            is_last=leg + 1 == legs or not at_sea[leg + 1],
        )
        for leg in np.flatnonzero(at_sea)
    )
    longest = period[at_sea].max()
    periods = tuple(float(round(share * longest)) for share in (1.2, 1.0, 0.8))
    notes = (*track.notes, *_conversion_notes(track))
    notes = tuple(f"{storm.name}: {note}" for note in notes)
    if storm.sea == "disc":
        return GlobeStorm(storm, discs, periods, notes=notes)
    epoch = storm.start.timestamp() - start
    cyclone = Cyclone(TrackWind(track), epoch, start, start + storm.duration, medium, scenario.ocean)
    return GlobeStorm(storm, (), periods, notes=notes, cyclone=cyclone, rough_discs=discs)


def _conversion_notes(track: Track) -> Iterator[str]:
    for period in np.unique(track.averaging_period[track.averaging_period != ONE_MINUTE]):
        yield (
            f"Its {period / ONE_MINUTE:g}-minute winds were multiplied by {one_minute_wind(1, period):.3f} to give "
            "1-minute winds, after the WMO's guidelines."
        )
