"""The velocity, acceleration and pressure under the surface, at gauges and on the x–z grid."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.kinematics import COLUMN_NODES, Rate, stretched
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import BLOCK_VALUES, sample
from sim.models.layout import ROUNDING_MARGIN, Layout
from sim.models.pieces import Piece
from sim.models.quantities import FLOW
from sim.progress import Progress
from sim.scenario import Scenario

Motion = Callable[[Quantity, int, FloatArray, FloatArray], FloatArray]
"""A function of a quantity, the order of its time derivative, and the x and z of points. It returns (time, point)."""

# Each flow variable is a time derivative, of the given order, of a quantity of the wave field.
_DERIVATIVES = {
    "u": (Quantity.DISPLACEMENT_X, 1),
    "v": (Quantity.DISPLACEMENT_Y, 1),
    "w": (Quantity.DISPLACEMENT_Z, 1),
    "ax": (Quantity.DISPLACEMENT_X, 2),
    "ay": (Quantity.DISPLACEMENT_Y, 2),
    "az": (Quantity.DISPLACEMENT_Z, 2),
    "dynamic_pressure": (Quantity.PRESSURE_HEAD, 0),
    "pressure": (Quantity.PRESSURE_HEAD, 0),
}
COLUMNS_PER_BLOCK = 32  # limits the memory
SURFACE_MARGIN = 1e-12  # m; a point on the surface counts as wet despite rounding


def flow_values(
    motion: Motion,
    scenario: Scenario,
    x: FloatArray,
    z: FloatArray,
    names: Sequence[str],
    *,
    depth: FloatArray | None = None,
) -> Iterator[tuple[str, FloatArray]]:
    """Each named flow variable in SI, shaped (time, z, x). It is NaN above the surface and below the bed.

    u includes the current, and pressure includes the hydrostatic part −ρgz. ``depth`` is for a bed that varies along y.
    """
    water = scenario.water
    depth = water.bed.depth_at(x.real) if depth is None else depth
    specific_weight = water.density * water.gravity
    eta = motion(Quantity.DISPLACEMENT_Z, 0, x, np.zeros(x.size))
    above_surface = z[:, None] > eta[:, None, :] + SURFACE_MARGIN
    below_bed = z[:, None] < -depth * (1 + ROUNDING_MARGIN)
    outside_water = above_surface | below_bed
    steady_parts: dict[str, FloatArray | float] = {"pressure": -specific_weight * z[:, None], "u": water.current}
    for name in names:
        quantity, derivative = _DERIVATIVES[name]
        at_points = partial(motion, quantity, derivative)
        if scenario.output.stretching == "wheeler":
            profiles = [
                stretched(partial(at_points, np.full(COLUMN_NODES, position)), z, local_eta, local_depth)
                for position, local_eta, local_depth in zip(x, eta.T, depth, strict=True)
            ]
            values = np.stack(profiles, axis=2)
        else:
            values = at_points(np.tile(x, z.size), np.repeat(z, x.size)).reshape(-1, z.size, x.size)
        if quantity is Quantity.PRESSURE_HEAD:
            values = values * specific_weight
        yield name, np.where(outside_water, np.nan, values + steady_parts.get(name, 0.0))


def flow_at_gauges(
    field: WaveField, scenario: Scenario, layout: Layout, clock: Clock, progress: Progress
) -> Iterator[Piece]:
    """The flow variables at the gauges, if any gauge has a z. They are NaN for a gauge that has none."""
    gauges = layout.gauges
    if all(gauge.z is None for gauge in gauges):
        return
    yield Piece("gauges/z", [np.nan if gauge.z is None else gauge.z for gauge in gauges])
    shape = (clock.count, len(gauges))
    for column, gauge in enumerate(gauges):
        if gauge.z is None:
            for name in FLOW:
                yield Piece(f"gauges/{name}", np.nan, shape, (slice(None), column))
            continue
        x = np.array([gauge.x])
        z = np.array([gauge.z])
        for name, rows, values in _time_blocks(field, scenario, clock, x, z, list(FLOW)):
            yield Piece(f"gauges/{name}", values[:, 0, 0], shape, (rows, column))
            progress("Reading the flow at the gauges", (column + min(rows.stop / clock.count, 1.0)) / len(gauges))


def flow_on_grid(
    field: WaveField, scenario: Scenario, layout: Layout, z: FloatArray, progress: Progress
) -> Iterator[Piece]:
    """The flow variables that ``output.fields`` names, shaped (time, z, x)."""
    names: list[str] = [name for name in FLOW if name in scenario.output.fields]
    clock = layout.clock
    shape = (clock.count, z.size, layout.x.size)
    yield Piece("z", z)
    for first in range(0, layout.x.size, COLUMNS_PER_BLOCK):
        columns = slice(first, first + COLUMNS_PER_BLOCK)
        x = layout.x[columns]
        for name, rows, values in _time_blocks(field, scenario, clock, x, z, names):
            yield Piece(name, values, shape, (rows, slice(None), columns))
            done = first + min(rows.stop / clock.count, 1.0) * x.size
            progress("Simulating the flow", done / layout.x.size)


def _time_blocks(
    field: WaveField, scenario: Scenario, clock: Clock, x: FloatArray, z: FloatArray, names: Sequence[str]
) -> Iterator[tuple[str, slice, FloatArray]]:
    """`flow_values` for consecutive blocks of the clock's times, each with its rows."""

    def motion(times: Clock, quantity: Quantity, derivative: int, x: FloatArray, z: FloatArray) -> FloatArray:
        return sample(Rate(field, derivative), times, x, z, quantity)

    steps = max(1, BLOCK_VALUES // (x.size * max(z.size, COLUMN_NODES)))
    for first in range(0, clock.count, steps):
        rows = slice(first, first + steps)
        for name, values in flow_values(partial(motion, clock.part(rows)), scenario, x, z, names):
            yield name, rows, values
