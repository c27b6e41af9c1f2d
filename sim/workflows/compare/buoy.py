"""Comparison of a swell forecast with a buoy's record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from sim.analysis.records.storm_peak import PEAK_WINDOW, storm_peak
from sim.arrays import BoolArray, FloatArray, edges_between, signed_degrees
from sim.diagnostics.forecast import SWELL_PRESENT_FRACTION
from sim.errors import InputError, naming
from sim.parsing.dates import read_moment
from sim.parsing.units import DAY, HOUR
from sim.readers.sea_states.reading import read_states
from sim.readers.sea_states.sites import MAX_SITE_DISTANCE
from sim.readers.sea_states.states import SeaStates
from sim.results.result import Result
from sim.theory.sphere import course

NEAR_PEAK_FRACTION = 0.5  # Period and direction are compared while the forecast Hs exceeds this fraction of its peak.
MIN_REPORTS = 3  # With two reports the correlation is always ±1.
BAND_EDGE_TOLERANCE = 0.06  # The centre of a band's last bin is within this fraction of the band's upper edge.
LONG_GAP = 6 * HOUR  # s; a longer gap between reports could hide the peak.
MAX_TIMING_ERROR = 3 * DAY  # s; a measured peak farther than this from the forecast swell counts as another sea.
# The swell band lies between these quantiles of the forecast energy. More is cut at the top, next to the wind sea.
LOW_BAND_QUANTILE = 0.005
HIGH_BAND_QUANTILE = 0.95
MIN_BAND_HALF_WIDTH = 0.15  # A fraction of the median frequency, because a buoy's bins broaden a narrow swell.


@dataclass(frozen=True)
class SiteSkill:
    """The skill of a forecast at one site, in SI. Errors are forecast − buoy; None means that data are missing."""

    name: str
    reports: int
    height_bias: float
    height_rmse: float
    correlation: float | None
    peak_height: float
    measured_peak_height: float
    """The buoy's highest 3 h mean Hs during the whole event, which may not coincide with the forecast peak."""
    lag: float
    """The time of the measured peak minus the time of the forecast peak, in s."""
    period_bias: float | None
    direction_bias: float | None
    band: tuple[float, float] | None = None
    """The band of both heights, in Hz. None for a file without spectra, whose Hs includes the local wind sea."""


@dataclass(frozen=True)
class SwellBand:
    """A forecast and a buoy's record, both limited to the frequencies of the forecast swell."""

    band: tuple[float, float] | None
    """In Hz; None for all frequencies."""
    forecast: FloatArray
    """The forecast Hs at each time of the result, in m."""
    buoy: SeaStates
    background: float = 0.0
    """The Hs of the background sea that the forecast includes, in m."""

    @property
    def swell_height(self) -> FloatArray:
        """The forecast Hs without the background sea: sqrt(Hs² − background²)."""
        if not self.background:
            return self.forecast
        height: FloatArray = np.sqrt(np.maximum(self.forecast**2 - self.background**2, 0))
        return height


def compare_buoy(
    result: Result,
    path: Path,
    site: str | None,
    span: tuple[object, object],
    plot: Path | None,
    station: str | None = None,
    time_zone: str | None = None,
) -> tuple[SiteSkill, tuple[str, ...]]:
    """The skill scores and any warnings. ``site`` names a forecast site, and ``station`` a station in the file."""
    from sim.plots.maps.forecast import write_buoy_overlay
    from sim.plots.subject import swell_of

    epoch = result.epoch
    if epoch is None:
        raise InputError(f"{result.label} has no dates to match with the buoy's. Give each storm's start as a date.")
    states = read_states(path, station, time_zone)
    if not states.dated:
        raise InputError(f"{path} has no dates to match with the forecast's. Give a file that has them.")
    column, position_warnings = _matching_site(result, states, path, site)
    start = _seconds_from_epoch("start", span[0], -math.inf, epoch)
    end = _seconds_from_epoch("end", span[1], math.inf, epoch)
    first = max(start, result.time[0])
    last = min(end, result.time[-1])
    during = (result.time >= first) & (result.time <= last)
    swell = _in_swell_band(result, column, during, states)
    if swell is None:
        swell = SwellBand(
            band=None,
            forecast=result.dataset("sites/height")[:, column],
            buoy=states.at(np.isfinite(states.significant_height)),
            background=swell_of(result).sites[column].background,
        )
    buoy = replace(swell.buoy, time=swell.buoy.time - epoch.timestamp())
    shared = buoy.at((buoy.time >= first) & (buoy.time <= last))
    if shared.time.size < MIN_REPORTS or not during.any():
        buoy_days = _date_range(states.time - epoch.timestamp(), epoch)
        raise InputError(
            f"{path} runs from {buoy_days}, and has {shared.time.size} reports within the forecast, which runs from "
            f"{_date_range(result.time, epoch)}. Give a file for those days, or change start, end or time.duration."
        )
    has_swell = swell.swell_height >= SWELL_PRESENT_FRACTION * swell.swell_height[during].max()
    swell_times = result.time[during & has_swell]
    event = _event_reports(buoy, (swell_times[0], swell_times[-1]), (start, end))
    skill = _skill(result, column, swell, during, shared, event)
    shown = (buoy.time >= min(first, event.time[0])) & (buoy.time <= max(last, event.time[-1]))
    if plot:
        write_buoy_overlay(result, column, swell.forecast, buoy.at(shown), swell.band, plot)
    return skill, (*states.notes, *position_warnings, *_peak_warnings(result, swell.forecast, skill, event, shared))


def _date_range(time: FloatArray, epoch: datetime) -> str:
    first = epoch + timedelta(seconds=time[0])
    last = epoch + timedelta(seconds=time[-1])
    return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"


def _in_swell_band(result: Result, site: int, during: BoolArray, spectra: SeaStates) -> SwellBand | None:
    """Integrates both spectra over the swell's band. None if the file has no spectra, or the forecast has no swell.

    The band is the same at all times, so that swell which arrives late is still inside it.
    """
    if spectra.frequency is None or spectra.density is None:
        return None
    edges = edges_between(result["frequency"])
    buoy_edges = edges_between(spectra.frequency)
    variance = result.dataset("sites/spectrum")[:, site] * np.diff(edges)
    cumulative = np.r_[0, np.cumsum(variance[during].sum(axis=0))]
    if not cumulative[-1] > 0:
        return None
    quantiles = [LOW_BAND_QUANTILE, HIGH_BAND_QUANTILE, 0.5]
    low, high, median = np.interp(quantiles, cumulative / cumulative[-1], edges).tolist()
    low = min(low, (1 - MIN_BAND_HALF_WIDTH) * median)
    high = max(high, (1 + MIN_BAND_HALF_WIDTH) * median)

    # Widen the band to whole bins of the buoy.
    bins = np.flatnonzero((buoy_edges[1:] > low) & (buoy_edges[:-1] < high))
    if not bins.size:
        return None
    low = float(buoy_edges[bins[0]])
    high = float(buoy_edges[bins[-1] + 1])
    fraction_inside = np.diff(np.clip(edges, low, high)) / np.diff(edges)

    complete = np.isfinite(spectra.density[:, bins]).all(axis=1)
    density = spectra.density[complete][:, bins]
    height = 4 * np.sqrt(density @ np.diff(buoy_edges)[bins])
    peak_bin = np.argmax(density, axis=1)
    period = np.where(height > 0, 1 / spectra.frequency[bins][peak_bin], np.nan)
    direction = np.full(height.size, np.nan)
    if spectra.mean_direction is not None:
        direction = np.where(height > 0, spectra.mean_direction[np.flatnonzero(complete), bins[peak_bin]], np.nan)
    buoy = SeaStates(spectra.time[complete], height, period, direction)
    return SwellBand((low, high), 4 * np.sqrt(variance @ fraction_inside), buoy)


def _matching_site(result: Result, buoy: SeaStates, path: Path, site: str | None) -> tuple[int, list[str]]:
    """The index of the named site, or else of the site with the buoy's name or position; and any warning."""
    names = [str(name) for name in result["sites/name"]]
    separation = np.full(len(names), np.nan)
    if buoy.position:
        separation = course(*buoy.position, result["sites/latitude"], result["sites/longitude"])[0]
    if site is not None:
        found = [column for column, name in enumerate(names) if name == site]
    else:
        found = [
            column for column, name in enumerate(names) if len(names) == 1 or name in path.name or name == buoy.site
        ]
        if len(found) != 1 and (separation <= MAX_SITE_DISTANCE).any():
            found = [int(np.nanargmin(separation))]
    if len(found) != 1:
        raise InputError(f"Say which site {path.name} was measured at, with --site. The sites are {', '.join(names)}.")
    (column,) = found
    if separation[column] > MAX_SITE_DISTANCE:
        distance = f"{separation[column] / 1e3:,.0f} km"
        return column, [f"{path.name} was measured {distance} from the site {names[column]}. Check both positions."]
    return column, []


def _event_reports(buoy: SeaStates, forecast: tuple[float, float], requested: tuple[float, float]) -> SeaStates:
    """The reports in which to search for the measured peak.

    Unless the user sets a limit, the window surrounds the forecast swell. It grows until it includes one day on each
    side of its peak.
    """
    start = forecast[0] - MAX_TIMING_ERROR if math.isinf(requested[0]) else requested[0]
    end = forecast[1] + MAX_TIMING_ERROR if math.isinf(requested[1]) else requested[1]
    while True:
        event = buoy.at((buoy.time >= start) & (buoy.time <= end))
        if not event.time.size:
            return buoy.at((buoy.time >= requested[0]) & (buoy.time <= requested[1]))
        peak = float(event.time[storm_peak(event.time, event.significant_height).row])
        wider_start = max(min(start, peak - DAY), requested[0])
        wider_end = min(max(end, peak + DAY), requested[1])
        if wider_start == start and wider_end == end:
            return event
        start = wider_start
        end = wider_end


def _seconds_from_epoch(name: str, value: object, default: float, epoch: datetime) -> float:
    with naming(name):
        moment = default if value is None else read_moment(value)
    return (moment - epoch).total_seconds() if isinstance(moment, datetime) else moment


def _skill(
    result: Result, column: int, swell: SwellBand, during: BoolArray, shared: SeaStates, event: SeaStates
) -> SiteSkill:
    nearest = np.rint(np.interp(shared.time, result.time, np.arange(result.time.size))).astype(int)
    period = result.dataset("sites/period")[:, column][nearest]
    direction = result.dataset("sites/direction")[:, column][nearest]
    height = np.interp(shared.time, result.time, swell.forecast)
    measured = shared.significant_height
    # The two peaks are found independently, so that the lag is not biased towards zero.
    forecast_peak = np.argmax(np.where(during, swell.forecast, -1))
    measured_peak = storm_peak(event.time, event.significant_height)
    swell_height = np.interp(shared.time, result.time, swell.swell_height)
    near_peak = swell_height >= NEAR_PEAK_FRACTION * swell.swell_height[forecast_peak]
    return SiteSkill(
        name=str(result["sites/name"][column]),
        reports=shared.time.size,
        height_bias=float(np.mean(height - measured)),
        height_rmse=float(np.sqrt(np.mean((height - measured) ** 2))),
        correlation=float(np.corrcoef(height, measured)[0, 1]) if np.ptp(height) and np.ptp(measured) else None,
        peak_height=float(swell.forecast[forecast_peak]),
        measured_peak_height=measured_peak.height,
        lag=float(event.time[measured_peak.row] - result.time[forecast_peak]),
        period_bias=_median((period - shared.peak_period)[near_peak]),
        direction_bias=_median(signed_degrees(direction - shared.direction)[near_peak]),
        band=swell.band,
    )


def _peak_warnings(
    result: Result, forecast: FloatArray, skill: SiteSkill, event: SeaStates, shared: SeaStates
) -> Iterator[str]:
    peak = storm_peak(event.time, event.significant_height).row
    peak_time = event.time[peak]
    if not skill.peak_height:
        yield "The forecast has no swell at this site and time, so the lag has no meaning."
        return
    in_peak = np.flatnonzero(np.abs(event.time - peak_time) <= PEAK_WINDOW / 2)
    is_last = in_peak[-1] == event.time.size - 1
    if is_last or in_peak[0] == 0:
        yield (
            f"The buoy's peak includes the {'last' if is_last else 'first'} report compared, so its true peak may be "
            f"{'later' if is_last else 'earlier'} and higher. Widen start and end, or give a longer file."
        )
    adjacent_gap = np.diff(event.time[max(in_peak[0] - 1, 0) : in_peak[-1] + 2]).max(initial=0.0)
    if adjacent_gap > LONG_GAP:
        yield f"The buoy's peak borders a gap of {adjacent_gap / HOUR:.0f} h, which may hide the true peak."
    forecast_peak_time = peak_time - skill.lag
    nearest_report = np.abs(event.time - forecast_peak_time).min()
    if nearest_report > LONG_GAP / 2:
        yield (
            f"The buoy has no report within {nearest_report / HOUR:.0f} h of the forecast peak, so it may have missed "
            "the true peak."
        )
    other = storm_peak(shared.time, shared.significant_height)
    if other.height > skill.measured_peak_height and not event.time[0] <= shared.time[other.row] <= event.time[-1]:
        hours = (shared.time[other.row] - peak_time + skill.lag) / HOUR
        yield (
            f"The buoy has a higher peak {abs(hours):.0f} h {'after' if hours > 0 else 'before'} the forecast peak, "
            "which is treated as another sea. If it belongs to this swell, give a start and an end that include it."
        )
    if skill.band and event.peak_period[peak] * skill.band[1] < 1 + BAND_EDGE_TOLERANCE:
        yield (
            "The buoy's spectral peak is at the upper edge of the swell band. Either the waves are shorter than "
            "forecast, or a local wind sea extends into the band. The error in Tp may be greater than shown."
        )
    if np.interp(peak_time, result.time, forecast, left=0.0, right=0.0) < NEAR_PEAK_FRACTION * skill.peak_height:
        yield (
            f"The buoy peaks {abs(skill.lag) / HOUR:.0f} h {'after' if skill.lag > 0 else 'before'} the forecast, when "
            "the forecast Hs is below half of its peak. Either the forecast has this timing error, or the peak belongs "
            "to another sea. If the plot shows another sea, exclude it with start or end."
        )


def _median(values: FloatArray) -> float | None:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else None
