"""When the waves in a basin have arrived and settled, and warnings about the ramp and the length of a run."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.basin.setup import has_loss
from sim.diagnostics.validity import no_effect_warning
from sim.display import shown
from sim.models.basin.drive import MAX_BAND_RATIO, RAMP_BANDWIDTH, ComponentDrive, FocusDrive, SeaDrive
from sim.models.basin.front import travel_time
from sim.models.basin.model import BasinModel
from sim.results.result import Result

# A sea has arrived when the frequencies that hold this fraction of its variance have. The rest is 5% of Hm0.
ARRIVED_VARIANCE = 0.9
# A record needs this many main periods after the waves have arrived.
MIN_STEADY_PERIODS = 2
MIN_SEA_PERIODS = 10
# A record has settled if its last waves differ from the steady height by less than this fraction of it, or of H₀.
SETTLED_TOLERANCE = 0.1
MIN_FIT_SAMPLES = 6


def upper_omega(model: BasinModel) -> float:
    """The highest angular frequency that matters for the wave height."""
    drive = model.drive
    if isinstance(drive, SeaDrive | FocusDrive):
        return max(drive.spectrum.quantile(ARRIVED_VARIANCE), model.sea.omega)
    return model.sea.highest_omega


def arrival_times(model: BasinModel) -> FloatArray:
    """When the ramp has ended at each gauge, for the slowest waves. It is NaN where they never arrive."""
    return model.drive.ramp + travel_time(model.drive, upper_omega(model), model.gauge_points)


def developed_rows(model: BasinModel) -> list[slice]:
    """For each gauge, the time steps after the waves have arrived and before the source stops."""
    time = model.layout.clock.times()
    last = int(np.searchsorted(time, model.scenario.wavemaker.stop or math.inf, side="right"))
    return [slice(int(first), last) for first in np.searchsorted(time, arrival_times(model))]


def ramp_warnings(model: BasinModel) -> Iterator[str]:
    ramp = model.scenario.wavemaker.ramp
    if ramp is None or isinstance(model.drive, FocusDrive):
        return
    if not model.window:
        yield no_effect_warning("wavemaker.ramp", "a run from rest, without time: steady")
        return
    shortest_ramp = RAMP_BANDWIDTH * model.sea.shortest_period / (MAX_BAND_RATIO - 1)
    if ramp < shortest_ramp:
        yield (
            f"wavemaker.ramp = {ramp:g} s is so short that the start sheds waves above "
            f"{model.window.band_edge / math.tau:.3g} Hz, which are left out. The first waves are therefore smoothed, "
            f"and begin slightly early. Use a ramp of {model.sea.shortest_period:.3g} s or more."
        )


def duration_warnings(model: BasinModel, result: Result) -> Iterator[str]:
    """Warns if the waves have not arrived at a gauge by the end of the run, or have not settled there."""
    if not (model.window and result.has.gauges) or isinstance(model.drive, FocusDrive):
        return
    sea = model.sea
    end = model.layout.clock.end
    units = model.scenario.display_units
    arrivals = np.nan_to_num(arrival_times(model))
    last = int(np.argmax(arrivals))
    needed = arrivals[last] + sea.period * (MIN_SEA_PERIODS if sea.is_random else MIN_STEADY_PERIODS)
    if arrivals[last] and end < needed:
        yield (
            f"The run is too short to settle: it ends at {shown(end, 's', units, 3)}, and the waves are not fully "
            f"developed at {model.layout.gauges[last].name} until {shown(arrivals[last], 's', units, 3)}. Lengthen "
            f"time.duration, so that the run goes on to at least {math.ceil(needed)} s, or use time: steady."
        )
    elif isinstance(model.drive, ComponentDrive) and sea.lowest_omega == sea.highest_omega:
        yield from _unsettled_warnings(model, result)


def _unsettled_warnings(model: BasinModel, result: Result) -> Iterator[str]:
    """Reflections, and above all a harbour's resonance, build up long after the front has passed."""
    sea = model.sea
    time = result.time
    first = int(np.searchsorted(time, time[-1] - MIN_STEADY_PERIODS * sea.period))
    has_stopped = (model.scenario.wavemaker.stop or math.inf) < time[-1]
    if has_stopped or not has_loss(model) or time.size - first < MIN_FIT_SAMPLES:
        return
    phase = sea.omega * time[first:]
    fit = np.linalg.lstsq(np.column_stack([np.cos(phase), np.sin(phase)]), result.dataset("gauges/eta")[first:])[0]
    reached = 2 * np.hypot(*fit)
    steady = result["gauges/height"]
    departure = np.abs(reached - steady) / np.maximum(steady, sea.height)
    worst = int(np.argmax(departure))
    if departure[worst] > SETTLED_TOLERANCE:
        units = model.scenario.display_units
        yield (
            f"The run is too short to settle: the last waves at {model.layout.gauges[worst].name} are "
            f"{shown(reached[worst], 'm', units, 3)} high, and the steady height is "
            f"{shown(steady[worst], 'm', units, 3)}. Lengthen time.duration, or use time: steady."
        )
