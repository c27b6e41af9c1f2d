"""What a result is about: the optional sections of its scenario, and the type of its waves."""

from typing import Protocol, cast

import numpy as np

from sim.diagnostics.natural_periods import MIN_SLOSHING_REFLECTION
from sim.positions import PositionFormat, position_format
from sim.results.result import Result
from sim.scenario import SwellScenario, TankScenario
from sim.scenario.storms import Storm
from sim.scenario.tank import Wavemaker
from sim.scenario.waves import GroupWaves, Spectrum, TankWaves

ROUND_OFF = 1e-6  # of the wave height; ten times the resolution of the stored single-precision values
NODE_HEIGHT_RATIO = 0.05  # a minimum of the envelope is a node if it is below this fraction of the maximum
STRONG_REFLECTION = 0.2  # from this reflection coefficient on, the standing pattern is plain to see
SAME_PERIOD_TOLERANCE = 1e-6  # relative; periods that are this close count as one


class _WithWaves(Protocol):
    waves: TankWaves | GroupWaves


class _WithWavemaker(Protocol):
    wavemaker: Wavemaker


def waves_of(result: Result) -> TankWaves | GroupWaves:
    """The ``waves`` section, which every scenario without storms has."""
    assert not result.has.storms
    return cast(_WithWaves, result.settings).waves


def wavemaker_of(result: Result) -> Wavemaker:
    assert result.has.wavemaker
    return cast(_WithWavemaker, result.settings).wavemaker


def tank_of(result: Result) -> TankScenario:
    assert result.has.tank
    return cast(TankScenario, result.settings)


def swell_of(result: Result) -> SwellScenario:
    assert result.has.storms
    return cast(SwellScenario, result.settings)


def far_end_reflection(result: Result) -> float:
    """The reflection coefficient of a tank's far end, or 0 where there is no far end."""
    return tank_of(result).tank.reflection if result.has.tank else 0.0


def froude_scale(result: Result) -> float | None:
    """Full-scale length / model length, if the waves are a scale model."""
    return None if result.has.storms else getattr(waves_of(result), "scale", None)


def is_hump(result: Result) -> bool:
    return not result.has.storms and waves_of(result).type == "hump"


def is_sloshing(result: Result) -> bool:
    """Whether a hump is released in a tank that keeps much of its energy."""
    return is_hump(result) and far_end_reflection(result) >= MIN_SLOSHING_REFLECTION


def is_random_sea(result: Result) -> bool:
    return not result.has.storms and waves_of(result).type == "spectrum"


def storms_with_spectra(result: Result) -> list[Storm]:
    """The storms that radiate a continuous spectrum, and not a few wave components."""
    return [storm for storm in swell_of(result).storms if storm.wind or isinstance(storm.waves, Spectrum)]


def is_standing(result: Result) -> bool:
    """Whether steady wave components of one period travel in both directions."""
    if not result.has.components:
        return False
    period = result["components/period"]
    if np.ptp(period) > SAME_PERIOD_TOLERANCE * period.max():
        return False
    if result.has.tank:
        return bool(far_end_reflection(result))
    wavenumber = result["components/wavenumber"]
    return bool(wavenumber.min() < 0 < wavenumber.max())


def standing_ratio(result: Result) -> float:
    """The amplitude of the weaker wave of a standing wave, divided by the amplitude of the stronger wave."""
    if result.has.tank:
        return far_end_reflection(result)
    amplitude = result["components/amplitude"]
    return float(amplitude.min() / amplitude.max())


def round_off(result: Result) -> float:
    """The elevation in metres below which the surface counts as calm."""
    return ROUND_OFF * result.facts.get("height", 1.0)


def last_periods(result: Result, count: float) -> slice:
    """The time indices of the last ``count`` wave periods before the run ends or the paddle stops."""
    time = result.time
    paddle_stop = wavemaker_of(result).stop if result.has.wavemaker else None
    end_time = min(time[-1], paddle_stop or np.inf)
    end_time = max(end_time, time[min(2, time.size - 1)])
    first, end = np.searchsorted(time, [end_time - count * result.facts["period"], end_time])
    return slice(min(first, end - 1), end)


def plan_positions(result: Result) -> PositionFormat | None:
    """How to show positions, if the result has a plan with sides."""
    plan = getattr(result.settings, "basin", None)
    return position_format(plan.x, plan.y, result.units) if plan else None
