"""The checks of waves in open water, along a line or seen from above."""

from collections.abc import Iterator

import numpy as np

from sim.checks.components import components_check
from sim.checks.drift import drift_check
from sim.checks.kinematics import kinematics_checks
from sim.checks.measured import COARSE_GRID, Measured, grid_skip_reason
from sim.checks.open_water import along_x, from_above
from sim.checks.open_water.calm import calm_centre
from sim.checks.open_water.components import component_checks
from sim.checks.reference.open_water.free_waves import WaveSum, solve_open_water
from sim.checks.surface import surface_checks
from sim.models.open_water.components import CrossingComponents
from sim.models.open_water.hump import ReleasedHump
from sim.models.open_water.model import OpenWaterModel
from sim.models.open_water.packet import RoundPacket, WavePacket
from sim.models.open_water.sea import IrregularSea
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.waves import Hump


def measure(model: OpenWaterModel, result: Result) -> Measured:
    solution = solve_open_water(model.settings, model.reach.places)
    skip_reason = grid_skip_reason(model)
    pattern = model.pattern
    waves = model.scenario.waves
    if model.scenario.has_y:
        checks = list(_checks_from_above(model, solution, result))
    else:
        checks = list(_checks_along_x(model, solution, result))
    if isinstance(waves, Hump) and solution.water.capillary_area:
        checks.append(calm_centre(result, waves, solution, model.sea.highest_wavenumber, skip_reason))
    checks += surface_checks(result, solution, model.stores_eta and skip_reason != COARSE_GRID)
    checks += kinematics_checks(result, solution, model.sea.shortest_period)
    if pattern.components:
        checks.append(components_check(result, solution))
    front = along_x.packet_front(pattern, result) if isinstance(pattern, WavePacket) and model.stores_eta else None
    return Measured(checks, front=front)


def _checks_along_x(model: OpenWaterModel, solution: WaveSum, result: Result) -> Iterator[Check]:
    pattern = model.pattern
    layout = model.layout
    skip_reason = grid_skip_reason(model)
    if isinstance(pattern, WavePacket):
        yield from along_x.packet_checks(pattern, solution, result, layout, skip_reason)
    elif isinstance(pattern, ReleasedHump):
        yield from along_x.hump_checks(pattern, solution, result, layout, skip_reason)
    elif isinstance(pattern, IrregularSea):
        yield from along_x.sea_checks(pattern, solution, result, layout, skip_reason)
    else:
        yield from component_checks(result, solution, skip_reason)
    if model.scenario.particles.method == "advected":
        always_steady = [(-np.inf, np.inf) for _ in layout.particles]
        yield drift_check(result, solution if pattern.components else None, always_steady)


def _checks_from_above(model: OpenWaterModel, solution: WaveSum, result: Result) -> Iterator[Check]:
    if isinstance(model.pattern, RoundPacket):
        yield from_above.packet_speed(result, model.pattern, solution)
    yield from_above.phase_speed(result, model.pattern, solution)
    if isinstance(model.pattern, CrossingComponents):
        yield from_above.component_heights(result, solution)
