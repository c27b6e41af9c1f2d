"""The part of a run in which its idea happens."""

import math
from typing import NamedTuple

import numpy as np

from sim.plots.subject import is_hump, is_sea, sea_storms, tank_of, waves_of
from sim.results.result import Result
from sim.scenario.waves import Focused

FEWEST_PERIODS = 4


class Highlight(NamedTuple):
    end: float = math.inf
    """After this nothing new happens."""
    moment: float = math.nan
    """The one for a still, if any stands out."""


def highlight_of(result: Result) -> Highlight:
    if result.kind == "tank":
        return _in_a_tank(result)
    if result.kind != "swell":
        return Highlight()
    return _on_the_globe(result) if result.has.sea_states else _of_swell(result)


def _on_the_globe(result: Result) -> Highlight:
    """The rings reach the first site. By the run's middle they have often left the map, though a cyclone has not."""
    site = result["sites/name"][0]
    due = [each.predicted for each in result.arrivals if each.site == site and each.predicted is not None]
    if not due or result.has.cyclones:
        return Highlight()
    return Highlight(moment=float(min(np.median(due), result.time.mean())))


def _in_a_tank(result: Result) -> Highlight:
    """Until the last front has crossed: that of the waves, their echo, their free harmonic or their end."""
    waves = waves_of(result)
    tank = tank_of(result)
    facts = result.facts
    if isinstance(waves, Focused):
        return Highlight(moment=waves.focus_time or math.nan)
    if is_sea(result) or "front/predicted" not in result:
        return Highlight()
    crossing = result.time[np.isfinite(result["front/predicted"])]
    if not crossing.size or crossing[-1] == result.time[-1]:
        return Highlight()
    sets_out = (tank.wavemaker.ramp or 0.0) / 2
    travel = float(crossing[-1]) - sets_out
    end = travel
    moment = (0.95 if result.has.shaped_bed or result.has.steep else 0.65) * travel
    if is_hump(result):
        return Highlight(moment=0.8 * travel)
    if "harmonic_group_speed" in facts and tank.wavemaker.correction == "none":
        end = max(end, tank.tank.length / facts["harmonic_group_speed"])
        moment = 0.75 * end
    if tank.tank.reflection:
        end = max(end, 2 * travel)
        moment = 1.6 * travel
    if tank.wavemaker.stop and tank.wavemaker.stop < result.time[-1]:
        end += tank.wavemaker.stop
    end = max(end + max(sets_out, 1.5 * facts["period"]), FEWEST_PERIODS * facts["period"])
    return Highlight(sets_out + end, sets_out + max(moment, FEWEST_PERIODS / 2 * facts["period"]))


def _of_swell(result: Result) -> Highlight:
    """Until the last period has reached the last site. The still is of the waves reaching the first."""
    first, last = result.time[[0, -1]]
    arrivals = [each for each in result.arrivals if each.predicted is not None and first < each.predicted <= last]
    if not arrivals:
        return Highlight()
    due = sorted(each.predicted or 0.0 for each in arrivals)
    at_first_site = sorted(each.predicted or 0.0 for each in arrivals if each.site == arrivals[0].site)
    # A sea goes on changing for as long as its storm blew.
    seas = [storm.duration for storm in sea_storms(result)]
    end = due[-1] + max([0.15 * (due[-1] - first), *seas])
    moment = float(np.median(at_first_site)) + min(seas) / 2 if seas else first + 1.07 * (at_first_site[0] - first)
    return Highlight(float(end), float(moment))
