"""Evaluates a wave field at many times and points, in blocks of bounded size."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.summation.clock import Clock
from sim.engine.summation.synthesis import superpose, superpose_at
from sim.engine.summation.threads import in_threads

# The number of values in a block: 17 MB in double precision.
BLOCK_VALUES = 2**21
# A transform costs about the same for any number of time steps up to this many per component.
STEPS_PER_COMPONENT = 10

Summation = Callable[[ComplexArray, FloatArray, float, int, FloatArray | None], FloatArray]


@dataclass(frozen=True)
class Block:
    """The values at some times and some points, shaped (time, point)."""

    rows: slice
    columns: slice
    values: FloatArray


def _steps_per_block(field: WaveField, clock: Clock, points: int) -> int:
    if math.isfinite(field.span):
        steps = math.floor(field.span / clock.step + 1e-6)
    else:
        steps = max(STEPS_PER_COMPONENT * field.omega.size, BLOCK_VALUES // max(points, 1))
    return max(1, min(steps, clock.count, BLOCK_VALUES // 4))


def step_through(
    field: WaveField,
    clock: Clock,
    x: FloatArray,
    z: FloatArray | float = 0.0,
    quantity: Quantity = Quantity.DISPLACEMENT_Z,
    *,
    summation: Summation = superpose,
    into: FloatArray | None = None,
) -> Iterator[Block]:
    """Blocks that together hold the quantity (η by default) at every time and point, each of bounded size.

    If ``into`` is given, shaped (time, point), the blocks are written into it.
    """
    omega = field.omega
    levels = np.broadcast_to(z, x.shape)
    steps = _steps_per_block(field, clock, x.size)
    # Wider blocks share more work. If the whole result is in memory anyway, their extra memory hardly matters.
    max_values = BLOCK_VALUES if into is None else max(BLOCK_VALUES, min(into.size // 8, 4 * BLOCK_VALUES))
    # Each component counts four times, because it is complex and the summation copies it.
    width = max(1, max_values // max(steps, 4 * omega.size))
    point_blocks = [slice(left, min(left + width, x.size)) for left in range(0, x.size, width)]
    time_blocks = [slice(first, min(first + steps, clock.count)) for first in range(0, clock.count, steps)]

    def respond(columns: slice) -> ComplexArray:
        return field.response(quantity, x[columns], levels[columns])

    def block(rows: slice, columns: slice, response: Callable[[], ComplexArray]) -> Block:
        part = clock.part(rows)
        out = None if into is None else into[rows, columns]
        return Block(
            rows, columns, summation(response() * field.amplitudes(part.start), omega, part.step, part.count, out)
        )

    def tasks() -> Iterator[Callable[[], Block]]:
        for columns in point_blocks:
            response = cache(partial(respond, columns))
            if len(time_blocks) > 1:
                # Fill the cache here, or several threads would each compute the same response.
                response()
            yield from (partial(block, rows, columns, response) for rows in time_blocks)

    if len(point_blocks) * len(time_blocks) == 1:
        yield block(time_blocks[0], point_blocks[0], lambda: respond(point_blocks[0]))
    else:
        yield from in_threads(tasks())


def sample(
    field: WaveField,
    clock: Clock,
    x: FloatArray,
    z: FloatArray | float = 0.0,
    quantity: Quantity = Quantity.DISPLACEMENT_Z,
    *,
    summation: Summation = superpose,
) -> FloatArray:
    """The quantity at every time and point, shaped (time, point): all blocks of `step_through` in one array."""
    values = np.empty((clock.count, x.size))
    for _ in step_through(field, clock, x, z, quantity, summation=summation, into=values):
        pass
    return values


def sample_at(
    field: WaveField, clock: Clock, time: FloatArray, x: FloatArray, z: FloatArray, quantity: Quantity
) -> FloatArray:
    """The quantity at arbitrary times, shaped (time, point), from the same time windows that ``clock`` would use."""
    window_length = clock.step * _steps_per_block(field, clock, x.size) if math.isfinite(field.span) else math.inf
    window = np.floor((time - clock.start) / window_length + 1e-9)
    order = np.argsort(time, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(window[order])) + 1)
    values = np.empty((time.size, x.size))
    width = max(1, BLOCK_VALUES // max(field.omega.size, *map(len, groups)))
    for left in range(0, x.size, width):
        columns = slice(left, left + width)
        response = field.response(quantity, x[columns], z[columns])
        for rows in groups:
            start = clock.start + window[rows[0]] * window_length if math.isfinite(window_length) else time[rows[0]]
            values[rows, columns] = superpose_at(response * field.amplitudes(start), field.omega, time[rows] - start)
    return values
