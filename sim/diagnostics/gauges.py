"""The gauge statistics of any result. A result stores them only for a random sea."""

from collections.abc import Callable, Iterator
from typing import Any

from sim.diagnostics import open_water, tank
from sim.diagnostics.statistics import measured_statistics
from sim.models.base import Model
from sim.models.open_water.model import OpenWaterModel
from sim.models.tank.model import TankModel
from sim.results.findings import GaugeStatistics
from sim.results.result import Result

# The models that predict when their waves are steady. For any other, the interval is found from each record.
_STEADY_STATISTICS: dict[type[Model[Any]], Callable[[Any, Result], Iterator[GaugeStatistics]]] = {
    TankModel: tank.gauge_statistics,
    OpenWaterModel: open_water.gauge_statistics,
}


def gauge_statistics(result: Result) -> tuple[GaugeStatistics, ...]:
    """A result with a table of gauge heights needs no statistics, unless it has stored those of a sea."""
    if result.findings.statistics or result.findings.heights or not result.has.gauges:
        # The first stored row is the target spectrum.
        return result.findings.statistics[1:]
    model = result.model
    if steady_statistics := _STEADY_STATISTICS.get(type(model)):
        return tuple(steady_statistics(model, result))
    return tuple(measured_statistics(result))
