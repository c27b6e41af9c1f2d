"""Samples a wave field at the times and positions that a run stores, in blocks of bounded size."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from sim.engine.fields.field import WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import BLOCK_VALUES, Block, step_through
from sim.engine.summation.synthesis import superpose, superpose_envelope
from sim.models.flow import flow_at_gauges
from sim.models.layout import Layout
from sim.models.medium import Medium
from sim.models.particles import particle_pieces
from sim.models.pieces import Piece, columns
from sim.progress import Progress
from sim.scenario import Scenario


def _block_pieces(
    path: str, blocks: Iterable[Block], shape: tuple[int, int], stage: str, progress: Progress
) -> Iterator[Piece]:
    done = 0
    for block in blocks:
        yield Piece(path, block.values, shape, (block.rows, block.columns))
        done += block.values.size
        progress(stage, done / math.prod(shape))


def surface_pieces(field: WaveField, layout: Layout, progress: Progress, *, as_eta: bool) -> Iterator[Piece]:
    """η on the grid, or its envelope if ``as_eta`` is false, shaped (time, x)."""
    path = "eta" if as_eta else "envelope"
    summation = superpose if as_eta else superpose_envelope
    blocks = step_through(field, layout.clock, layout.x, summation=summation)
    return _block_pieces(path, blocks, (layout.clock.count, layout.x.size), "Simulating", progress)


def probe_pieces(
    field: WaveField,
    scenario: Scenario,
    layout: Layout,
    clock: Clock,
    shortest_period: float,
    progress: Progress,
) -> Iterator[Piece]:
    """The time series of the gauges and the particles."""
    if layout.gauges:
        positions = [gauge.x for gauge in layout.gauges]
        yield from columns("gauges", name=[str(gauge.name) for gauge in layout.gauges], x=positions)
        blocks = step_through(field, clock, np.array(positions))
        shape = (clock.count, len(positions))
        yield from _block_pieces("gauges/eta", blocks, shape, "Reading the gauges", progress)
        yield from flow_at_gauges(field, scenario, layout, clock, progress)
    if len(layout.particles):
        yield from particle_pieces(field, scenario, layout, clock, shortest_period, progress)


def plan_view_pieces(field: PlaneWaves, layout: Layout, progress: Progress) -> Iterator[Piece]:
    """η on a 2-D grid, shaped (time, y, x), and at the gauges."""
    clock = layout.clock
    positions = [(gauge.x, gauge.y or 0.0) for gauge in layout.gauges]
    yield Piece("y", layout.y)
    frames = field.frames(layout.x, layout.y, clock)
    shape = (clock.count, layout.y.size, layout.x.size)
    frames_per_block = max(1, BLOCK_VALUES // 4 // (layout.y.size * layout.x.size))
    for first in range(0, clock.count, frames_per_block):
        block = np.array(list(islice(frames, frames_per_block)))
        yield Piece("eta", block, shape, (slice(first, first + len(block)),))
        progress("Simulating", (first + len(block)) / clock.count)
    if positions:
        x, y = np.transpose(positions)
        yield from columns("gauges", name=[str(gauge.name) for gauge in layout.gauges], x=x, y=y)
    for column, position in enumerate(positions):
        eta = field.history(*position, clock)
        yield Piece("gauges/eta", eta, (clock.count, len(positions)), (slice(None), column))


def component_pieces(components: FreeWaves, medium: Medium) -> Iterator[Piece]:
    """The table of the wave components, with their phases in degrees."""
    return columns(
        "components",
        period=2 * np.pi / components.omega,
        wavenumber=components.wavenumber,
        amplitude=np.abs(components.amplitude),
        phase=np.angle(components.amplitude, deg=True),
        phase_speed=components.omega / components.wavenumber,
        group_speed=medium.group_speed(components.wavenumber),
    )
