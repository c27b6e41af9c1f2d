"""Each site's swell in plain terms, read from its stored history."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.track_errors import ERRORS, HIGH_SWELL
from sim.models.globe.exposure import SiteExposure
from sim.parsing.units import HOUR
from sim.results.findings import Forecast
from sim.results.result import Result
from sim.scenario.storms import Storm

NOTICED = 0.2
# Lower than this, in metres, is no swell at all.
LOWEST = 1e-3
OPEN = 0.9
SHADOWED = 0.01


def status_of(exposure: SiteExposure, storm: int | None) -> str:
    share = exposure.open_share(storm)
    if exposure.on_land:
        return "on land"
    return "shadowed" if share < SHADOWED else "partly shadowed" if share < OPEN else "open"


def forecasts(result: Result, exposures: list[SiteExposure], storms: Sequence[Storm]) -> Iterator[Forecast]:
    """For all storms together, with the site's background; and then, if there are several, for each alone."""
    for column, exposure in enumerate(exposures):
        whole, own = (
            [result.dataset(f"sites/{part}{name}")[:, column] for name in ("height", "period", "direction")]
            for part in ("", "storm_")
        )
        if exposure.background:
            whole[0] = np.linalg.norm(own[0], axis=1)
        row = _forecast(result, Forecast(exposure.name, "", status_of(exposure, None)), whole, exposure.background)
        yield _with_range(result, row, storms, own[0][np.argmax(whole[0])], 0.0)
        for index, storm in enumerate(storms if len(storms) > 1 else ()):
            row = Forecast(exposure.name, str(storm.name), status_of(exposure, index))
            row = _forecast(result, row, [each[:, index] for each in own], 0.0)
            yield _with_range(result, row, [storm], own[0][:, [index]].max(axis=0), result["storms/start"][index])


def _forecast(result: Result, row: Forecast, swell: Sequence[FloatArray], background: float) -> Forecast:
    (height, period, direction) = swell
    top = int(np.argmax(swell[0]))
    if not height[top] > LOWEST:
        return Forecast(row.site, row.storm, "no swell" if row.status == "open" else row.status)
    noticed = np.flatnonzero(height >= NOTICED * height[top])
    first = float(result.time[noticed[0]]) if noticed[0] or result.time[0] <= 0 else None
    end = float(result.time[noticed[-1]]) if noticed[-1] + 1 < height.size else None
    peak = float(result.time[top])
    highest = float(height[top])
    first_date, peak_date, end_date = (_date(result, time) for time in (first, peak, end))
    sea = math.hypot(highest, background), float(period[top]), float(direction[top])
    return Forecast(row.site, row.storm, row.status, first, peak, end, first_date, peak_date, end_date, *sea)


def _with_range(result: Result, row: Forecast, storms: Sequence[Storm], heights: FloatArray, start: float) -> Forecast:
    """If a track leads at the peak, when the storms have these heights. The first of them began at ``start``."""
    sea = storms[int(np.argmax(heights))].sea
    # A swell that is highest at an end of the run may peak outside it. No buoy that gave the errors lay in a shadow.
    if not (sea and row.height) or row.peak is None or row.peak in result.time[[0, -1]] or row.status == "shadowed":
        return row
    # The errors are those of tracks. Other storms are taken as given, as the background is.
    tracked = math.hypot(*(height for height, storm in zip(heights, storms, strict=True) if storm.sea))
    rest = math.sqrt(max(row.height**2 - tracked**2, 0))
    errors = ERRORS[sea, tracked >= HIGH_SWELL]
    earliest = max(row.peak - errors.hours * HOUR, float(start))
    latest = row.peak + errors.hours * HOUR
    low, high = (max(tracked + each * max(tracked, HIGH_SWELL), 0) for each in (errors.lowest, errors.highest))
    return replace(
        row,
        height_low=math.hypot(low, rest),
        height_high=math.hypot(high, rest),
        peak_earliest=earliest,
        peak_latest=latest,
        peak_earliest_date=_date(result, earliest),
        peak_latest_date=_date(result, latest),
    )


def _date(result: Result, time: float | None) -> str:
    if not result.epoch or time is None:
        return ""
    return (result.epoch + timedelta(seconds=time)).astimezone(result.settings.zone).isoformat(timespec="minutes")
