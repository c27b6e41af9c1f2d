"""The part of a run that is worth showing: when a film can end, and which time makes the best still."""

import math
from typing import NamedTuple

import numpy as np

from sim.plots.subject import STRONG_REFLECTION, is_hump, is_random_sea, storms_with_spectra, tank_of, waves_of
from sim.results.result import Result
from sim.scenario.waves import Focused

MIN_FILM_PERIODS = 4  # wave periods that the film of a tank shows at least
LAST_FRONT_FRACTION = 0.9  # of the time for which a front is marked; a still is no later, so it shows the front


class Highlight(NamedTuple):
    """Times in seconds. The fractions that set them were chosen by eye, for a clear picture."""

    end: float = math.inf
    """Nothing new happens after this time."""
    moment: float = math.nan
    """The best time for a still, or NaN if no time stands out."""


def highlight_of(result: Result) -> Highlight:
    if result.has.tank:
        return _tank_highlight(result)
    if result.has.sea_states:
        return _globe_highlight(result)
    if result.has.storms:
        return _swell_highlight(result)
    if result.has.basin:
        return _basin_highlight(result)
    return Highlight()


def _basin_highlight(result: Result) -> Highlight:
    """The still shows the focus, the highest steady crest, or the front when it has passed most of the water."""
    from sim.plots.basin.panels import surface_row
    from sim.plots.basin.subject import is_steady

    if is_steady(result) and result.has.height_map:
        return Highlight(moment=float(result.time[surface_row(result)]))
    waves = waves_of(result)
    if isinstance(waves, Focused):
        return Highlight(moment=waves.focus_time or math.nan)
    if not (result.has.front_times and np.isfinite(result["basin/front_time"]).any()):
        return Highlight()
    return Highlight(moment=float(np.nanquantile(result["basin/front_time"], 0.8)))


def _globe_highlight(result: Result) -> Highlight:
    """The still shows the fronts as they reach the first site, since by mid-run they have often left the map."""
    site = result["sites/name"][0]
    arrival_times = [each.predicted for each in result.arrivals if each.site == site and each.predicted is not None]
    # A spectral sea is still on the map at mid-run.
    if not arrival_times or result.has.cyclones or result.has.winds:
        return Highlight()
    return Highlight(moment=float(min(np.median(arrival_times), result.time.mean())))


def _tank_highlight(result: Result) -> Highlight:
    """The film lasts until the last front has crossed the tank.

    That is the front of the incident waves, the reflected waves or the free harmonic, or the back of the waves.
    """
    waves = waves_of(result)
    settings = tank_of(result)
    wavemaker = settings.wavemaker
    facts = result.facts
    if isinstance(waves, Focused):
        return Highlight(moment=waves.focus_time or math.nan)
    if is_random_sea(result) or "front/predicted" not in result:
        return Highlight()
    crossing_times = result.time[np.isfinite(result["front/predicted"])]
    if not crossing_times.size or crossing_times[-1] == result.time[-1]:
        return Highlight()
    departure = (wavemaker.ramp or 0.0) / 2
    travel_time = float(crossing_times[-1]) - departure
    if is_hump(result):
        return Highlight(moment=0.8 * travel_time)

    # These two times count from the departure of the front.
    end = travel_time
    moment = (0.95 if result.has.shaped_bed or result.has.steep else 0.65) * travel_time
    if "harmonic_group_speed" in facts and wavemaker.correction == "none":
        end = max(end, settings.tank.length / facts["harmonic_group_speed"])
        moment = 0.75 * end
    else:
        moment = min(moment, LAST_FRONT_FRACTION * (_last_front_time(result) - departure))
    if settings.tank.reflection:
        end = max(end, 2 * travel_time)
    if settings.tank.reflection >= STRONG_REFLECTION:
        moment = 1.6 * travel_time
    if wavemaker.stop and wavemaker.stop < result.time[-1]:
        end += wavemaker.stop
    period = facts["period"]
    end = max(end + max(departure, 1.5 * period), MIN_FILM_PERIODS * period)
    moment = max(moment, MIN_FILM_PERIODS / 2 * period)
    return Highlight(departure + end, departure + moment)


def _last_front_time(result: Result) -> float:
    """The last time at which the front is marked, or inf if it never is. Breaking or a reflection may end it early."""
    if "front/position" not in result:
        return math.inf
    times = result.time[np.isfinite(result["front/position"])]
    return float(times[-1]) if times.size else math.inf


def _swell_highlight(result: Result) -> Highlight:
    """The film lasts until the last period has reached the last site. The still shows the first site's arrival."""
    first, last = result.time[[0, -1]]
    arrivals = [each for each in result.arrivals if each.predicted is not None and first < each.predicted <= last]
    if not arrivals:
        return Highlight()
    last_arrival = max(each.predicted or 0.0 for each in arrivals)
    at_first_site = [each.predicted or 0.0 for each in arrivals if each.site == arrivals[0].site]
    # A random sea keeps changing for as long as its storm lasted.
    durations = [storm.duration for storm in storms_with_spectra(result)]
    end = last_arrival + max([0.15 * (last_arrival - first), *durations])
    if durations:
        moment = float(np.median(at_first_site)) + min(durations) / 2
    else:
        moment = first + 1.07 * (min(at_first_site) - first)
    return Highlight(float(end), float(moment))
