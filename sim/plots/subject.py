"""The typed parts of a result's scenario that only some kinds have."""

import numpy as np

from sim.results.result import Result
from sim.scenario import GroupScenario, SwellScenario, TankScenario
from sim.scenario.storms import Storm
from sim.scenario.waves import GroupWaves, Spectrum, TankWaves


def waves_of(result: Result) -> TankWaves | GroupWaves:
    assert isinstance(result.settings, TankScenario | GroupScenario)
    return result.settings.waves


def tank_of(result: Result) -> TankScenario:
    assert isinstance(result.settings, TankScenario)
    return result.settings


def swell_of(result: Result) -> SwellScenario:
    assert isinstance(result.settings, SwellScenario)
    return result.settings


def is_hump(result: Result) -> bool:
    return result.kind != "swell" and waves_of(result).type == "hump"


def is_sea(result: Result) -> bool:
    return result.kind != "swell" and waves_of(result).type == "spectrum"


def sea_storms(result: Result) -> list[Storm]:
    """Those that send out a spectrum, not trains."""
    return [storm for storm in swell_of(result).storms if storm.wind or isinstance(storm.waves, Spectrum)]


def is_standing(result: Result) -> bool:
    """Steady trains of one period travel both ways."""
    if not result.has.components or np.ptp(period := result["components/period"]) > 1e-6 * period.max():
        return False
    if result.kind == "tank":
        return bool(tank_of(result).tank.reflection)
    return bool(result["components/wavenumber"].min() < 0 < result["components/wavenumber"].max())


def round_off(result: Result) -> float:
    """The elevation in metres below which the surface is calm: ten times what single precision can tell."""
    return 1e-6 * result.facts.get("height", 1.0)


def last_periods(result: Result, count: float) -> slice:
    """Their rows, before the run ends or the paddle stops."""
    time = result.time
    stop = tank_of(result).wavemaker.stop if result.kind == "tank" else None
    last = max(min(time[-1], stop or np.inf), time[min(2, time.size - 1)])
    first, end = np.searchsorted(time, [last - count * result.facts["period"], last])
    return slice(min(first, end - 1), end)
