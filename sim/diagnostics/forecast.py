"""The swell forecast for each site (arrival, peak and end), read from its stored time series."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.spectral_sea import is_from_wide_low
from sim.diagnostics.track_errors import FORECAST_ERRORS, HIGH_SWELL
from sim.models.globe.exposure import SiteExposure
from sim.models.quantities import BREAKERS
from sim.parsing.units import HOUR
from sim.results.findings import Forecast
from sim.results.result import Result, linear_group
from sim.scenario.storms import Storm
from sim.theory.limits import DEPTH_LIMITED_HEIGHT

SWELL_PRESENT_FRACTION = 0.2  # A swell lasts while its height is above this fraction of its peak height.
MIN_SWELL_HEIGHT = 1e-3  # m; a lower peak is reported as no swell
MIN_BREAKING_SWELL = 0.01  # m; a lower swell gets no forecast of its breakers
# Limits on the fraction of a storm's energy that land does not block.
OPEN_FRACTION = 0.9  # From this fraction up, a site is open.
SHADOWED_FRACTION = 0.01  # Below this fraction, a site is shadowed.
NOT_ASSESSED = "not assessed"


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
        limit = DEPTH_LIMITED_HEIGHT * exposure.depth
        # In the surf zone the height is constant, so the times are found from the height before it breaks.
        factor = np.ones(result.time.size)
        if linear_group(result, site) == "shoaled":
            factor = result.dataset("shoaled/breaking_factor")[:, site]
        by_storm = _SwellSeries.read(result, "sites/storm_", site)
        by_storm = by_storm._replace(height=by_storm.height / factor[:, None])
        total = _SwellSeries.read(result, "sites/", site)
        if exposure.background or factor.min() < 1:
            # The times are found from the swell alone, without the background sea.
            total = total._replace(height=np.linalg.norm(by_storm.height, axis=1))
        # The measured errors apply only to tracks, and not to those that stand for a wide low.
        seas = [storm.sea if storm.track else None for storm in storms]
        has_range = [not is_from_wide_low(exposure, index) for index in range(len(storms))]

        has_wind_file = any(storm.wind_file for storm in storms)
        row = Forecast(exposure.name, "", _status(exposure, None, has_wind_file))
        row = _with_peak(result, row, total, exposure.background)
        heights = by_storm.height[np.argmax(total.height)]
        if has_range[heights.argmax()]:
            row = _with_error_range(result, row, seas, heights, 0.0)
        if exposure.site.facing is not None and (row.height or 0.0) > MIN_BREAKING_SWELL:
            row = _with_breakers(result, row, site)
        yield _within_depth(row, limit)
        if len(storms) == 1:
            continue
        for index, storm in enumerate(storms):
            row = Forecast(exposure.name, str(storm.name), _status(exposure, index, bool(storm.wind_file)))
            row = _with_peak(result, row, by_storm.of_storm(index), 0.0)
            if has_range[index]:
                peak_height = by_storm.height[:, [index]].max(axis=0)
                row = _with_error_range(result, row, [seas[index]], peak_height, result["storms/start"][index])
            yield _within_depth(row, limit)


def _status(exposure: SiteExposure, storm: int | None, has_wind_file: bool) -> str:
    """Land shelters a site from a wind file's swell too, but the energy that it blocks is not known."""
    return NOT_ASSESSED if has_wind_file and not exposure.on_land else exposure_status(exposure, storm)


def _with_breakers(result: Result, row: Forecast, site: int) -> Forecast:
    height, depth, angle = (result.dataset(f"sites/{name}")[:, site] for name in BREAKERS)
    peak = height.argmax()
    if not height[peak]:
        return row
    return replace(
        row, breaker_height=float(height[peak]), breaker_depth=float(depth[peak]), breaker_angle=float(angle[peak])
    )


def _within_depth(row: Forecast, limit: float) -> Forecast:
    height, low, high = (each and min(each, limit) for each in (row.height, row.height_low, row.height_high))
    return replace(row, height=height, height_low=low, height_high=high)


def _with_peak(result: Result, row: Forecast, swell: _SwellSeries, background: float) -> Forecast:
    """Adds the times of arrival, peak and end, and the sea state at the peak. A time outside the run is None."""
    height = swell.height
    peak_index = int(np.argmax(height))
    if not height[peak_index] > MIN_SWELL_HEIGHT:
        return Forecast(row.site, row.storm, "no swell" if row.status in ("open", NOT_ASSESSED) else row.status)
    present = np.flatnonzero(height >= SWELL_PRESENT_FRACTION * height[peak_index])
    arrives_in_run = present[0] > 0 or (result.time[0] <= 0 and not result.has.winds)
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
    result: Result, row: Forecast, seas: Sequence[str | None], heights: FloatArray, start: float
) -> Forecast:
    """Adds the likely range of the peak's height and time, if a cyclone track gives the highest swell.

    ``seas`` holds the sea model of each storm that is a track.
    ``heights`` holds each storm's Hs at the peak, in m. ``start`` is the time at which the first storm begins, in s.
    """
    sea_model = seas[int(np.argmax(heights))]
    if not sea_model or not row.height or row.peak is None:
        return row
    # A swell that is highest at an end of the run may peak outside it. No buoy that gave the errors was shadowed.
    if row.peak in result.time[[0, -1]] or row.status == "shadowed":
        return row
    # The errors apply to tracks only. Other storms and the background sea are taken as exact.
    track_height = math.hypot(*(height for height, sea in zip(heights, seas, strict=True) if sea))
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
