"""The statistics at the gauges of any result, which stores them only for a random sea."""

from sim.diagnostics import tank
from sim.diagnostics.statistics import beat_time, measured_statistics, whole_cycles
from sim.models.open_water.model import OpenWaterModel
from sim.models.tank.model import TankModel
from sim.results.findings import GaugeStatistics
from sim.results.result import Result


def gauge_statistics(result: Result) -> tuple[GaugeStatistics, ...]:
    if result.findings.statistics or not result.has.gauges:
        return result.findings.statistics[1:]
    model = result.model
    if isinstance(model, TankModel):
        return tuple(tank.gauge_statistics(model, result))
    if isinstance(model, OpenWaterModel) and model.pattern.components:
        clock = model.layout.clock
        beat = beat_time(model.pattern.components.omega)
        rows = whole_cycles(slice(0, clock.count), (beat or model.sea.period) / clock.step)
        return tuple(measured_statistics(result, lambda _: rows, beat))
    return tuple(measured_statistics(result))
