"""The motion and pressure under the surface, at gauges and on the x–z grid."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.kinematics import COLUMN_NODES, Rate, stretched
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import BLOCK_VALUES, sample
from sim.models.layout import Layout
from sim.models.pieces import Piece
from sim.models.quantities import FLOW
from sim.progress import Progress
from sim.scenario import Scenario

Motion = Callable[[Quantity, int, FloatArray, FloatArray], FloatArray]
"""Takes a quantity, the order of its derivative in time, and each point's x and z. Gives an array of (time, point)."""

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
COLUMNS_AT_ONCE = 32


def flow_values(
    motion: Motion, scenario: Scenario, x: FloatArray, z: FloatArray, names: Sequence[str]
) -> Iterator[tuple[str, FloatArray]]:
    """Shaped (time, z, x), and NaN where the point is dry or under the bed."""
    water = scenario.water
    depth = scenario.water.bed.depth_at(x.real)
    weight = water.density * water.gravity
    eta = motion(Quantity.DISPLACEMENT_Z, 0, x, np.zeros(x.size))
    outside = (z[:, None] > eta[:, None, :] + 1e-12) | (z[:, None] < -depth * (1 + 1e-9))
    for name in names:
        quantity, order = _DERIVATIVES[name]
        at = partial(motion, quantity, order)
        if scenario.output.stretching == "wheeler":
            verticals = (partial(at, np.full(COLUMN_NODES, place)) for place in x)
            values = np.stack([stretched(v, z, e, h) for v, e, h in zip(verticals, eta.T, depth, strict=True)], 2)
        else:
            values = at(np.tile(x, z.size), np.repeat(z, x.size)).reshape(-1, z.size, x.size)
        steady = -weight * z[:, None] if name == "pressure" else water.current if name == "u" else 0.0
        yield name, np.where(outside, np.nan, values * (weight if quantity is Quantity.PRESSURE_HEAD else 1) + steady)


def flow_at_gauges(
    field: WaveField, scenario: Scenario, layout: Layout, clock: Clock, progress: Progress
) -> Iterator[Piece]:
    if all(gauge.z is None for gauge in layout.gauges):
        return
    yield Piece("gauges/z", [np.nan if gauge.z is None else gauge.z for gauge in layout.gauges])
    shape = (clock.count, len(layout.gauges))
    for column, gauge in enumerate(layout.gauges):
        if gauge.z is None:
            yield from (Piece(f"gauges/{name}", np.nan, shape, (slice(None), column)) for name in FLOW)
            continue
        for name, rows, values in _blocks(field, scenario, clock, np.array([gauge.x]), np.array([gauge.z]), list(FLOW)):
            yield Piece(f"gauges/{name}", values[:, 0, 0], shape, (rows, column))
            progress("Reading the flow at the gauges", (column + min(rows.stop / clock.count, 1.0)) / shape[1])


def flow_on_grid(
    field: WaveField, scenario: Scenario, layout: Layout, z: FloatArray, progress: Progress
) -> Iterator[Piece]:
    names: list[str] = [name for name in FLOW if name in scenario.output.fields]
    yield Piece("z", z)
    for left in range(0, layout.x.size, COLUMNS_AT_ONCE):
        some = slice(left, left + COLUMNS_AT_ONCE)
        for name, rows, values in _blocks(field, scenario, layout.clock, layout.x[some], z, names):
            yield Piece(name, values, (layout.clock.count, z.size, layout.x.size), (rows, slice(None), some))
            done = left + min(rows.stop / layout.clock.count, 1.0) * layout.x[some].size
            progress("Simulating the flow", done / layout.x.size)


def _blocks(
    field: WaveField, scenario: Scenario, clock: Clock, x: FloatArray, z: FloatArray, names: Sequence[str]
) -> Iterator[tuple[str, slice, FloatArray]]:
    def motion(part: Clock, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
        return sample(Rate(field, order), part, x, z, quantity)

    steps = max(1, BLOCK_VALUES // (x.size * max(z.size, COLUMN_NODES)))
    for first in range(0, clock.count, steps):
        rows = slice(first, first + steps)
        for name, values in flow_values(partial(motion, clock.part(rows)), scenario, x, z, names):
            yield name, rows, values
