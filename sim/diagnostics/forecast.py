"""The swell forecast for each site (arrival, peak and end), read from its stored time series."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.track_errors import FORECAST_ERRORS, HIGH_SWELL
from sim.models.globe.exposure import SiteExposure
from sim.parsing.units import HOUR
from sim.results.findings import Forecast
from sim.results.result import Result
from sim.scenario.storms import Storm

SWELL_PRESENT_FRACTION = 0.2  # A swell lasts while its height is above this fraction of its peak height.
MIN_SWELL_HEIGHT = 1e-3  # m; a lower peak is reported as no swell
# Limits on the fraction of a storm's energy that land does not block.
OPEN_FRACTION = 0.9  # From this fraction up, a site is open.
SHADOWED_FRACTION = 0.01  # Below this fraction, a site is shadowed.


class _SwellSeries(NamedTuple):
    """Hs in m, the period in s and the direction in degrees, each shaped (time,) or (time, storm)."""

    height: FloatArray
    period: FloatArray
    direction: FloatArray

    @classmethod
    def read(cls, result: Result, prefix: str, site: int) -> "_SwellSeries":
        return cls(*(result.dataset(prefix + name)[:, site] for name in cls._fields))

    def of_storm(self, index: int) -> "_SwellSeries":
        return _SwellSeries(self.height[:, index], self.period[:, index], self.direction[:, index])


def exposure_status(exposure: SiteExposure, storm: int | None) -> str:
    """How much land shelters a site from the storm with this index, or from all storms if it is None."""
    open_fraction = exposure.unblocked_fraction(storm)
    if exposure.on_land:
        return "on land"
    if open_fraction < SHADOWED_FRACTION:
        return "shadowed"
    return "partly shadowed" if open_fraction < OPEN_FRACTION else "open"


def forecasts(result: Result, exposures: list[SiteExposure], storms: Sequence[Storm]) -> Iterator[Forecast]:
    """For each site, a row for all storms plus the background sea, and then a row for each of several storms."""
    for site, exposure in enumerate(exposures):
        total = _SwellSeries.read(result, "sites/", site)
        by_storm = _SwellSeries.read(result, "sites/storm_", site)
        if exposure.background:
            # The times are found from the swell alone, without the background sea.
            total = total._replace(height=np.linalg.norm(by_storm.height, axis=1))
        row = Forecast(exposure.name, "", exposure_status(exposure, None))
        row = _with_peak(result, row, total, exposure.background)
        yield _with_error_range(result, row, storms, by_storm.height[np.argmax(total.height)], 0.0)
        if len(storms) == 1:
            continue
        for index, storm in enumerate(storms):
            row = Forecast(exposure.name, str(storm.name), exposure_status(exposure, index))
            row = _with_peak(result, row, by_storm.of_storm(index), 0.0)
            peak_height = by_storm.height[:, [index]].max(axis=0)
            yield _with_error_range(result, row, [storm], peak_height, result["storms/start"][index])


def _with_peak(result: Result, row: Forecast, swell: _SwellSeries, background: float) -> Forecast:
    """Adds the times of arrival, peak and end, and the sea state at the peak. A time outside the run is None."""
    height = swell.height
    peak_index = int(np.argmax(height))
    if not height[peak_index] > MIN_SWELL_HEIGHT:
        return Forecast(row.site, row.storm, "no swell" if row.status == "open" else row.status)
    present = np.flatnonzero(height >= SWELL_PRESENT_FRACTION * height[peak_index])
    arrives_in_run = present[0] > 0 or result.time[0] <= 0
    ends_in_run = present[-1] + 1 < height.size
    arrival = float(result.time[present[0]]) if arrives_in_run else None
    end = float(result.time[present[-1]]) if ends_in_run else None
    peak = float(result.time[peak_index])
    return Forecast(
        row.site,
        row.storm,
        row.status,
        arrival,
        peak,
        end,
        _date(result, arrival),
        _date(result, peak),
        _date(result, end),
        math.hypot(float(height[peak_index]), background),
        float(swell.period[peak_index]),
        float(swell.direction[peak_index]),
    )


def _with_error_range(
    result: Result, row: Forecast, storms: Sequence[Storm], heights: FloatArray, start: float
) -> Forecast:
    """Adds the likely range of the peak's height and time, if a cyclone track gives the highest swell.

    ``heights`` holds each storm's Hs at the peak, in m. ``start`` is the time at which the first storm begins, in s.
    """
    sea_model = storms[int(np.argmax(heights))].sea
    if not sea_model or not row.height or row.peak is None:
        return row
    # A swell that is highest at an end of the run may peak outside it. No buoy that gave the errors was shadowed.
    if row.peak in result.time[[0, -1]] or row.status == "shadowed":
        return row
    # The errors apply to tracks only. Other storms and the background sea are taken as exact.
    track_height = math.hypot(*(height for height, storm in zip(heights, storms, strict=True) if storm.sea))
    other_height = math.sqrt(max(row.height**2 - track_height**2, 0))
    errors = FORECAST_ERRORS[sea_model, track_height >= HIGH_SWELL]
    error_scale = max(track_height, HIGH_SWELL)
    low = max(track_height + errors.lowest * error_scale, 0)
    high = max(track_height + errors.highest * error_scale, 0)
    earliest = max(row.peak - errors.hours * HOUR, float(start))
    latest = row.peak + errors.hours * HOUR
    return replace(
        row,
        height_low=math.hypot(low, other_height),
        height_high=math.hypot(high, other_height),
        peak_earliest=earliest,
        peak_latest=latest,
        peak_earliest_date=_date(result, earliest),
        peak_latest_date=_date(result, latest),
    )


def _date(result: Result, time: float | None) -> str:
    if not result.epoch or time is None:
        return ""
    return (result.epoch + timedelta(seconds=time)).astimezone(result.settings.zone).isoformat(timespec="minutes")
