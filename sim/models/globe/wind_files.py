"""A storm that is given by a file of gridded winds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray, signed_degrees
from sim.engine.spectral.bins import DIRECTION, FINE_FREQUENCY, FREQUENCY
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.spectral.file_grid import CELL_DEGREES, MAX_LATITUDE, FileGrid, model_cells
from sim.models.globe.spectral.file_sea import WindFileSea
from sim.models.globe.spectral.site_swell import SECTOR_BEARINGS
from sim.models.globe.spectral.tagged_swell import tagged_swell_pieces
from sim.models.globe.storms import GlobeStorm, StormDisc, cut_to_file
from sim.models.medium import Medium
from sim.models.pieces import Piece, columns
from sim.models.random_sea import SeaSpectrum
from sim.models.swell_line.storms import PERIOD_RATIOS
from sim.parsing.units import DAY, HOUR
from sim.readers.winds.field import WindField
from sim.readers.winds.reading import read_winds
from sim.scenario import SwellScenario
from sim.scenario.storms import MAX_SPECTRAL_DURATION, MIN_SPECTRAL_WIND, Storm
from sim.scenario.waves import SpectralShape
from sim.theory.wind_sea import wind_sea

MIN_CELLS = 1500  # a file of a small area gets smaller cells, down to the next limit, until it has about this many
MIN_CELL_DEGREES = 0.25
MIN_CELLS_PER_SIDE = 3
# The run's frequency bins and default periods suit the sea that the strongest wind raises over this fetch and time.
TYPICAL_FETCH = 500e3  # m
TYPICAL_DURATION = DAY


def winds_of(scenario: SwellScenario, index: int) -> WindField:
    """The winds on the model's cells, from an earlier result if the scenario comes from one, or else from the file."""
    if stored := scenario.source.stored_inputs:
        time, latitude, longitude, east, north = (
            stored[f"winds/{name}"] for name in ("moment", "latitude", "longitude", "east", "north")
        )
        wraps = math.isclose(longitude.size * (longitude[1] - longitude[0]), 360, rel_tol=1e-4)
        height = stored["winds/height"].astype(np.float32) if "winds/height" in stored else None
        return WindField(
            time, latitude, longitude, wraps, east.astype(np.float32), north.astype(np.float32), height, ()
        )
    key = ("storms", index, "wind_file")
    path = scenario.source.folder / str(scenario.storms[index].wind_file)
    if not path.is_file():
        scenario.refuse(key, f"names {path}, which is not there. Give its path from the scenario's folder.")
    winds = read_winds(path, spacing=CELL_DEGREES)
    if (cells := winds.east[0].size) < MIN_CELLS:
        winds = read_winds(path, spacing=max(CELL_DEGREES * math.sqrt(cells / MIN_CELLS), MIN_CELL_DEGREES))
    if winds.time.size < 2:
        scenario.refuse(key, "has winds for only one time. Download the whole period that you want to forecast.")
    if min(int(np.sum(np.abs(winds.latitude) <= MAX_LATITUDE)), winds.longitude.size) < MIN_CELLS_PER_SIDE:
        scenario.refuse(
            key,
            f"covers too small an area within {MAX_LATITUDE:g}° of the equator to grow a sea. Download the whole "
            "ocean from which the swell comes.",
        )
    return model_cells(winds)


def resolve_storm(scenario: SwellScenario, index: int, winds: WindField) -> Storm:
    """The storm with its name, start and duration filled in from its file."""
    storm = cut_to_file(scenario, index, winds.time, "wind file")
    if storm.duration > MAX_SPECTRAL_DURATION:
        scenario.refuse(
            ("storms", index, "wind_file"),
            f"lasts {storm.duration / DAY:,.0f} days, and a spectral sea at most {MAX_SPECTRAL_DURATION / DAY:g}. "
            "Cut it with start and duration.",
        )
    return storm.model_copy(update={"name": storm.name or Path(str(storm.wind_file)).stem, "sea": "spectral"})


def wind_file_storm(scenario: SwellScenario, index: int, winds: WindField, start: float, medium: Medium) -> GlobeStorm:
    """``scenario`` must hold the storm as `resolve_storm` returns it. ``start`` is its start on the run's clock."""
    storm = scenario.storms[index]
    assert isinstance(storm.start, datetime)
    first = storm.start.timestamp()
    grid = FileGrid(_between(winds, first, first + storm.duration), scenario.ocean.land)
    if not grid.is_sea.any():
        scenario.refuse(
            ("storms", index, "wind_file"),
            "has no wind over the sea, and lakes count as land. Check its area, or set ocean.land to false.",
        )
    sea = WindFileSea(grid, first - start, start, start + storm.duration, medium, scenario.ocean.dissipation_length)
    speed = np.nan_to_num(np.hypot(grid.winds.east, grid.winds.north)) * grid.is_sea
    _, row, column = np.unravel_index(speed.argmax(), speed.shape)
    strongest = max(float(speed.max()), MIN_SPECTRAL_WIND)
    typical = wind_sea(strongest, TYPICAL_FETCH, TYPICAL_DURATION, gravity=medium.water.gravity)
    spectrum = SeaSpectrum(SpectralShape(peak_period=typical.peak_period), typical.significant_height, medium)
    position = (float(winds.latitude[row]), float(winds.longitude[column]))
    disc = StormDisc(position, TYPICAL_FETCH / 2, sea.start, sea.end, spectrum, medium)
    periods = tuple(float(round(ratio * typical.peak_period)) for ratio in PERIOD_RATIOS)
    notes = tuple(f"{storm.name}: {note}" for note in winds.notes)
    return GlobeStorm(storm, (), periods, notes=notes, file_sea=sea, parametric_discs=(disc,))


def _between(winds: WindField, first: float, last: float) -> WindField:
    """Only the times that are needed to interpolate from ``first`` to ``last``."""
    rows = slice(int(np.searchsorted(winds.time, first, side="right")) - 1, int(np.searchsorted(winds.time, last)) + 1)
    height = None if winds.height is None else winds.height[rows]
    return replace(winds, time=winds.time[rows], east=winds.east[rows], north=winds.north[rows], height=height)


def outside_file(sea: WindFileSea, position: tuple[float, float]) -> str | None:
    """What is wrong with a place that the file's window does not cover, with the remedy; or None."""
    _, _, is_inside = sea.grid.position_of(*np.array(position))
    if is_inside:
        return None
    winds = sea.grid.winds
    west, east = signed_degrees(winds.longitude[[0, -1]])
    area = f"latitudes {winds.latitude[0]:g} to {winds.latitude[-1]:g}"
    area += "" if winds.wraps else f" and longitudes {west:g} to {east:g}"
    return f"lies outside the wind file, which covers {area}. Check its position, or download a larger area."


def footprint(sea: WindFileSea, sites: int, bins: int) -> tuple[float, float]:
    """The sea's disk space, counted in values of eight bytes, and its memory in bytes."""
    hours = len(sea.hours)
    cells = math.prod(sea.grid.shape)
    in_window = cells * (3 * DIRECTION.size * FREQUENCY.size + hours)
    at_sites = sites * hours * (SECTOR_BEARINGS.size + 8) * FINE_FREQUENCY.size
    return 1.5 * sea.grid.winds.east.size + 3 * sites * hours * bins, 4.0 * (in_window + at_sites)


def wind_pieces(sea: WindFileSea, storm: int, exposures: Sequence[SiteExposure], edges: FloatArray) -> Iterator[Piece]:
    """The winds that the run used, so that its result needs the file no longer, and what its checks measure."""
    winds = sea.grid.winds
    hours = HOUR * np.arange(sea.hours[0] - 1, sea.hours[-1] + 1, dtype=float)
    yield from columns("winds", moment=winds.time, latitude=winds.latitude, longitude=winds.longitude, hour=hours)
    for name, values in (("east", winds.east), ("north", winds.north), ("height", winds.height)):
        if values is not None:
            yield Piece(f"winds/{name}", values, values.shape)
    for site, exposure in enumerate(exposures):
        variance, resultant, _ = exposure.hourly_spectra(storm, hours, edges)
        shape = (hours.size, len(exposures), edges.size - 1)
        for name, part in (("variance", variance), ("from_north", resultant.real), ("from_east", resultant.imag)):
            yield Piece(f"winds/site_{name}", part, shape, (slice(None), site))
    yield from tagged_swell_pieces(sea, [exposure.position for exposure in exposures])
