"""A swell forecast laid over a buoy's record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from sim.arrays import BoolArray, FloatArray, signed_degrees
from sim.diagnostics.forecast import NOTICED
from sim.errors import InputError, naming
from sim.parsing.dates import read_moment
from sim.parsing.units import DAY, HOUR
from sim.readers.sea_states.reading import read_states
from sim.readers.sea_states.sites import FARTHEST_SITE
from sim.readers.sea_states.states import SeaStates
from sim.results.result import Result
from sim.theory.sphere import course
from sim.workflows.swell_band import SwellBand, in_swell_band

# The period and the direction are compared while the forecast is above this share of its peak.
STRONG = 0.5
MIN_REPORTS = 3
# The centre of a band's last bin is within this share of its edge.
AT_THE_EDGE = 0.06
# A peak may hide in a gap of this many seconds between reports. It is past when a day of lower ones has followed.
LONG_GAP = 6 * HOUR
# The event reaches this far to each side of the forecast's swell. Beyond that a high sea is taken for another.
MAX_MISTIMED = 3 * DAY


@dataclass(frozen=True)
class SiteSkill:
    """Errors are the forecast less the buoy. None is not in the buoy's file."""

    name: str
    reports: int
    height_bias: float
    height_rmse: float
    correlation: float | None
    peak_height: float
    measured_peak_height: float
    """The buoy's highest of the whole event, whatever the forecast is then."""
    lag: float
    """The seconds by which that comes after the forecast's peak."""
    period_bias: float | None
    direction_bias: float | None
    band: tuple[float, float] | None = None
    """In Hz, that of both heights. None for a file without spectra, whose height includes the local sea."""


def compare_buoy(
    result: Result,
    path: Path,
    site: str | None,
    span: tuple[object, object],
    plot: Path | None,
    station: str | None = None,
) -> tuple[SiteSkill, tuple[str, ...]]:
    """The figures, and any warnings. ``site`` is one of the forecast's, and ``station`` one of the file's."""
    from sim.plots.maps.forecast import write_buoy_overlay
    from sim.plots.subject import swell_of

    epoch = result.epoch
    if epoch is None:
        raise InputError(f"{result.label} has no dates to match with the buoy's. Give each storm's start as a date.")
    whole = read_states(path, station)
    if not whole.dated:
        raise InputError(f"{path} has no dates to match with the forecast's. Give a file that has them.")
    column, misplaced = _site_of(result, whole, path, site)
    asked = _seconds("start", span[0], -math.inf, epoch), _seconds("end", span[1], math.inf, epoch)
    first = max(asked[0], result.time[0])
    last = min(asked[1], result.time[-1])
    during = (result.time >= first) & (result.time <= last)
    swell = in_swell_band(result, column, during, whole) or SwellBand(
        None,
        result.dataset("sites/height")[:, column],
        whole.at(np.isfinite(whole.significant_height)),
        swell_of(result).sites[column].background,
    )
    buoy = replace(swell.buoy, time=swell.buoy.time - epoch.timestamp())
    shared = buoy.at((buoy.time >= first) & (buoy.time <= last))
    if shared.time.size < MIN_REPORTS or not during.any():
        moments = (*(whole.time[[0, -1]] - epoch.timestamp()), *result.time[[0, -1]])
        since, until, begins, ends = (f"{epoch + timedelta(seconds=each):%Y-%m-%d}" for each in moments)
        raise InputError(
            f"{path} runs from {since} to {until}, and has {shared.time.size} reports within the forecast, which "
            f"runs from {begins} to {ends}. Give a file for those days, or change start, end or time.duration."
        )
    lasts = result.time[during & (swell.alone >= NOTICED * swell.alone[during].max())]
    event = _event(buoy, (lasts[0], lasts[-1]), asked)
    skill = _skill(result, column, swell, during, shared, event)
    shown = (buoy.time >= min(first, event.time[0])) & (buoy.time <= max(last, event.time[-1]))
    if plot:
        write_buoy_overlay(result, column, swell.forecast, buoy.at(shown), swell.band, plot)
    return skill, (*whole.notes, *misplaced, *_peak_warnings(result, swell.forecast, skill, event, shared))


def _site_of(result: Result, buoy: SeaStates, path: Path, site: str | None) -> tuple[int, list[str]]:
    """The forecast's site, as asked, or else by the buoy's name or position, and a warning if the two lie apart."""
    names = [str(name) for name in result["sites/name"]]
    apart = np.full(len(names), np.nan)
    if buoy.position:
        apart = course(*buoy.position, result["sites/latitude"], result["sites/longitude"])[0]
    if site is not None:
        found = [column for column, name in enumerate(names) if name == site]
    else:
        found = [
            column for column, name in enumerate(names) if len(names) == 1 or name in path.name or name == buoy.site
        ]
        if len(found) != 1 and (apart <= FARTHEST_SITE).any():
            found = [int(np.nanargmin(apart))]
    if len(found) != 1:
        raise InputError(f"Say which site {path.name} was measured at, with --site. The sites are {', '.join(names)}.")
    (column,) = found
    warning = (
        f"{path.name} is of a place {apart[column] / 1e3:,.0f} km from the site {names[column]}. Check both positions."
    )
    return column, [warning] if apart[column] > FARTHEST_SITE else []


def _event(buoy: SeaStates, forecast: tuple[float, float], asked: tuple[float, float]) -> SeaStates:
    """The reports to seek the peak in: as asked, or else around the forecast's swell, and on while they rise."""
    start = forecast[0] - MAX_MISTIMED if math.isinf(asked[0]) else asked[0]
    end = forecast[1] + MAX_MISTIMED if math.isinf(asked[1]) else asked[1]
    while True:
        event = buoy.at((buoy.time >= start) & (buoy.time <= end))
        if not event.time.size:
            return buoy.at((buoy.time >= asked[0]) & (buoy.time <= asked[1]))
        peak = float(event.time[np.argmax(event.significant_height)])
        wider = max(min(start, peak - DAY), asked[0]), min(max(end, peak + DAY), asked[1])
        if wider == (start, end):
            return event
        start, end = wider


def _seconds(name: str, value: object, default: float, epoch: datetime) -> float:
    with naming(name):
        moment = default if value is None else read_moment(value)
    return (moment - epoch).total_seconds() if isinstance(moment, datetime) else moment


def _skill(
    result: Result, column: int, swell: SwellBand, during: BoolArray, shared: SeaStates, event: SeaStates
) -> SiteSkill:
    nearest = np.rint(np.interp(shared.time, result.time, np.arange(result.time.size))).astype(int)
    period, direction = (result.dataset(f"sites/{name}")[:, column][nearest] for name in ("period", "direction"))
    height = np.interp(shared.time, result.time, swell.forecast)
    measured = shared.significant_height
    # Each peak is found on its own clock, so that neither can draw the other towards it.
    peak = np.argmax(np.where(during, swell.forecast, -1))
    top = np.argmax(event.significant_height)
    strong = np.interp(shared.time, result.time, swell.alone) >= STRONG * swell.alone[peak]
    return SiteSkill(
        str(result["sites/name"][column]),
        shared.time.size,
        float(np.mean(height - measured)),
        float(np.sqrt(np.mean((height - measured) ** 2))),
        float(np.corrcoef(height, measured)[0, 1]) if np.ptp(height) and np.ptp(measured) else None,
        float(swell.forecast[peak]),
        float(event.significant_height[top]),
        float(event.time[top] - result.time[peak]),
        _median((period - shared.peak_period)[strong]),
        _median(signed_degrees(direction - shared.direction)[strong]),
        swell.band,
    )


def _peak_warnings(
    result: Result, forecast: FloatArray, skill: SiteSkill, event: SeaStates, shared: SeaStates
) -> Iterator[str]:
    top = int(np.argmax(event.significant_height))
    measured_at = event.time[top]
    if not skill.peak_height:
        yield "The forecast has no swell at this site and time, so the lag means nothing."
        return
    if top in (0, event.time.size - 1):
        yield (
            f"The buoy's highest report is the {'last' if top else 'first'} that is compared, so its true peak may be "
            f"{'later' if top else 'earlier'} and higher. Widen start and end, or give a longer file."
        )
    if (beside := np.diff(event.time[max(top - 1, 0) : top + 2]).max(initial=0.0)) > LONG_GAP:
        yield f"The buoy's highest report borders a gap of {beside / HOUR:.0f} h, in which its true peak may lie."
    if (gap := np.abs(event.time - (measured_at - skill.lag)).min()) > LONG_GAP / 2:
        yield f"The buoy has no report within {gap / HOUR:.0f} h of the forecast's peak, so it may have missed its own."
    if shared.significant_height.max() > skill.measured_peak_height:
        hours = (shared.time[np.argmax(shared.significant_height)] - measured_at + skill.lag) / HOUR
        yield (
            f"The buoy is higher still {abs(hours):.0f} h {'after' if hours > 0 else 'before'} the forecast's peak, "
            "which is taken for another sea. If it is this swell, give a start and an end that hold it."
        )
    if skill.band and event.peak_period[top] * skill.band[1] < 1 + AT_THE_EDGE:
        yield (
            "At the buoy's peak its spectrum is densest at the top of the swell's band, so the waves are shorter than "
            "forecast, or a local sea reaches into the band. The error in Tp may be greater than is shown."
        )
    if np.interp(measured_at, result.time, forecast, left=0.0, right=0.0) < STRONG * skill.peak_height:
        yield (
            f"The buoy peaks {abs(skill.lag) / HOUR:.0f} h {'after' if skill.lag > 0 else 'before'} the forecast, when "
            "that is below half of its own peak. Either the forecast is that far off, or this is another sea: if the "
            "plot shows one, leave it out with start or end."
        )


def _median(values: FloatArray) -> float | None:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else None
