"""How far along a tank the records match real water, for the incident waves and for their reflections."""

import math
from collections.abc import Iterator

import numpy as np

from sim.diagnostics.steep import third_order_limits
from sim.diagnostics.tank.shoaling import breaking_zones
from sim.diagnostics.valid_distance import MAX_NRMSE, ValidDistance, gauge_names
from sim.engine.tank.forcing import PaddleForcing
from sim.models.tank.model import TankModel

MAX_ROUND_TRIPS = 1000  # later reflections are not counted


def valid_distance(tank: TankModel) -> ValidDistance | None:
    """None with surface tension, for which the estimate does not hold."""
    flume = tank.flume
    if flume.capillary_area:
        return None
    origin = tank.drive.forcing.origin
    limits = [zone.start for zone in breaking_zones(flume, tank.drive.sea) if zone.stop > origin]
    if tank.steep:
        limits += third_order_limits(tank)
    return ValidDistance(
        tank.scenario,
        tank.drive.sea,
        tank.drive.generated_waves(flume),
        flume.bed,
        origin=origin,
        start=0.0,
        end=flume.length,
        limit=min(limits, default=math.inf),
        in_flume=True,
    )


def valid_distance_warnings(tank: TankModel) -> Iterator[str]:
    if not (valid := valid_distance(tank)):
        return
    gauges = tank.layout.gauges
    yield from valid.warnings(gauges)
    if not (tank.flume.reflection and tank.flume.bed.is_flat):
        return
    spoilt = [
        gauge
        for gauge in gauges
        if valid.is_valid_at(gauge.x) and _nrmse_with_reflections(tank, valid, gauge.x) > MAX_NRMSE
    ]
    if spoilt:
        yield (
            f"Individual waves at {gauge_names(spoilt)} match real water only until the reflections arrive. These "
            f"have travelled so far that nonlinear effects may make the record more than {MAX_NRMSE:.0%} wrong. Use "
            "each gauge's clean window, or lower the height."
        )


def _nrmse_with_reflections(tank: TankModel, valid: ValidDistance, x: float) -> float:
    """The rms of the errors of the incident wave and of each reflection, weighted by their energy in the record."""
    flume = tank.flume
    forcing = tank.drive.forcing
    duration = tank.layout.clock.end - forcing.signal.begins
    travelled = duration * float(flume.group_speed(tank.sea.omega))
    # A measured elevation already contains what the paddle reflects.
    at_paddle = 1 - flume.absorption if isinstance(forcing, PaddleForcing) else 0.0
    trips = np.arange(min(math.ceil(travelled / (2 * flume.length)) + 1, MAX_ROUND_TRIPS))
    outgoing = (flume.reflection * at_paddle) ** trips
    amplitude = np.r_[outgoing, flume.reflection * outgoing]
    distance = np.abs(np.r_[2 * flume.length * trips + x, 2 * flume.length * (trips + 1) - x] - forcing.origin)
    energy = amplitude**2 * np.maximum(travelled - distance, 0)
    return math.sqrt(np.average(valid.nrmse_after(distance) ** 2, weights=energy)) if energy.any() else 0.0
