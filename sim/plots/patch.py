"""The surface along x over a span of time, at a resolution that does not alias its waves."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose_envelope
from sim.models.waves import WaveModel
from sim.plots.history import History, Span, require_memory
from sim.plots.subject import waves_of
from sim.results.result import Result

SAMPLES_PER_WAVE = 8  # enough for smooth motion with `History.wave_at`
MIN_SAMPLES_PER_WAVE = 4  # with fewer, the direction in which the crests move is unclear
TARGET_ROWS = 400  # times in a span; about the height of a panel in pixels
MAX_COLUMNS = 2600  # points along x; about two for each pixel of a film


@dataclass(frozen=True)
class FieldPatch:
    """The surface in metres, shaped (time, x)."""

    x: FloatArray
    eta: History | None
    """None if the result has only the envelope."""
    envelope: History
    linear: History | None = None
    """At order 2 and 3, the linear part of ``eta``."""

    @property
    def time(self) -> FloatArray:
        return self.envelope.time


def shortest_wave(result: Result) -> tuple[float, float]:
    """The period and the length of the shortest wave to resolve. Both are infinite if only an envelope is drawn."""
    if result.has.storms or (result.has.grid and not result.has.eta):
        return math.inf, math.inf
    if result.has.components:
        harmonic = 2 if result.has.steep else 1
        period = result["components/period"].min()
        k = np.abs(result["components/wavenumber"]).max()
        return period / harmonic, 2 * math.pi / (harmonic * k)
    # A sea, a hump or a record is broad-banded, so half the main period is resolved. In deep water, L ∝ T².
    period_ratio = 1.0 if waves_of(result).type in ("packet", "regular", "components") else 0.5
    return period_ratio * result.facts["period"], period_ratio**2 * result.facts["wavelength"]


def max_time_step(result: Result, span: Span) -> float:
    """The longest time step that resolves both the shortest wave and the span."""
    return min(shortest_wave(result)[0] / SAMPLES_PER_WAVE, (span[1] - span[0]) / TARGET_ROWS)


def is_undersampled(result: Result) -> bool:
    """Whether the stored times are too far apart to show in which direction the crests move."""
    period = shortest_wave(result)[0]
    return bool(period < MIN_SAMPLES_PER_WAVE * (result.time[1] - result.time[0]))


def thinned(coordinate: FloatArray, wavelength: float) -> slice:
    """Selects about `MAX_COLUMNS` / 2 points of a grid, or more if the wavelength needs them.

    If that would exceed `MAX_COLUMNS`, only the first part of the grid is selected.
    """
    resolving_stride = wavelength / (MIN_SAMPLES_PER_WAVE * (coordinate[1] - coordinate[0]))
    stride = max(1, int(min(2 * coordinate.size // MAX_COLUMNS, resolving_stride)))
    return slice(0, min(coordinate.size, stride * MAX_COLUMNS), stride)


def read_patch(result: Result, span: Span) -> FieldPatch:
    """The stored surface, or the model's surface if the stored times are too far apart to show the crests."""
    columns = thinned(result.x, shortest_wave(result)[1])
    step = max_time_step(result, span)
    x = result.x[columns]
    if not result.has.eta:
        return FieldPatch(x, None, History.read(result, "envelope", span, step, columns))
    linear = None
    if is_undersampled(result):
        clock = fine_clock(result, span)
        eta = History(clock.times(), model_motion(result, clock, Quantity.DISPLACEMENT_Z, 0, x, np.zeros_like(x)))
    else:
        eta = History.read(result, "eta", span, step, columns)
        if result.has.steep:
            linear = History.read(result, "linear_eta", span, step, columns)
    return FieldPatch(x, eta, _envelope_of(result, eta, x), linear)


def model_motion(
    result: Result, clock: Clock, quantity: Quantity, order: int, x: FloatArray, z: FloatArray
) -> FloatArray:
    """A quantity that the result does not store, or its time derivative of this ``order``, shaped (time, point)."""
    assert isinstance(result.model, WaveModel)
    return result.model.motion(clock.times(), quantity, order, x, z)


def fine_clock(result: Result, span: Span, samples_per_wave: int = SAMPLES_PER_WAVE) -> Clock:
    """Times that cover a span and resolve its waves, whatever the stored time step is."""
    step = min(max_time_step(result, span), result.facts["period"] / samples_per_wave)
    clock = Clock.covering(span[0], span[1] - span[0] + step, step)
    require_memory(clock.count * MAX_COLUMNS)
    return clock


def free_waves_of(result: Result) -> FreeWaves:
    """The linear wave components of a result in open water."""
    assert isinstance(result.model, WaveModel)
    assert isinstance(result.model.field, FreeWaves)
    return result.model.field


def _envelope_of(result: Result, eta: History, x: FloatArray) -> History:
    """The envelope of the surface.

    In open water, steady components and a packet have an exact envelope. Other waves use a transform of the record,
    which ripples at the ends of the span.
    """
    if result.has.open_water and result.has.components:
        waves = FreeWaves(
            2 * np.pi / result["components/period"],
            result["components/wavenumber"],
            result["components/amplitude"] * np.exp(1j * np.radians(result["components/phase"])),
            result.settings.water.depth,
        )
    elif result.has.open_water and waves_of(result).type == "packet":
        waves = free_waves_of(result)
    else:
        return replace(eta, values=envelope(eta.values))
    clock = Clock(float(eta.time[0]), float(eta.time[1] - eta.time[0]), eta.time.size)
    return replace(eta, values=sample(waves, clock, x, summation=superpose_envelope))
