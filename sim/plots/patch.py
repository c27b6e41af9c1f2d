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
from sim.models.open_water.model import OpenWaterModel
from sim.models.waves import WaveModel
from sim.plots.history import History, Span, require_room
from sim.plots.subject import waves_of
from sim.results.result import Result

SAMPLES_A_WAVE = 8
MIN_SAMPLES_A_WAVE = 4
WANTED_ROWS = 400
MAX_COLUMNS = 2600


@dataclass(frozen=True)
class FieldPatch:
    x: FloatArray
    eta: History | None
    """None where the result has only the envelope."""
    envelope: History
    linear: History | None = None
    """At order 2 and 3, the linear part of ``eta``."""

    @property
    def time(self) -> FloatArray:
        return self.envelope.time


def shortest_wave(result: Result) -> tuple[float, float]:
    """Its period and length; infinite where only an envelope is drawn."""
    if result.kind == "swell" or (result.has.grid and not result.has.eta):
        return math.inf, math.inf
    if result.has.components:
        harmonic = 2 if result.has.steep else 1
        period = result["components/period"].min()
        k = np.abs(result["components/wavenumber"]).max()
        return period / harmonic, 2 * math.pi / (harmonic * k)
    # The main wave stands for trains and a packet; a sea, a hump or a record has much shorter ones too.
    share = 1.0 if waves_of(result).type in ("packet", "regular", "components") else 0.5
    return share * result.facts["period"], share**2 * result.facts["wavelength"]


def longest_step(result: Result, span: Span) -> float:
    return min(shortest_wave(result)[0] / SAMPLES_A_WAVE, (span[1] - span[0]) / WANTED_ROWS)


def is_coarse(result: Result) -> bool:
    """The stored times are too far apart to tell which way the crests move."""
    return bool(math.inf > shortest_wave(result)[0] < MIN_SAMPLES_A_WAVE * (result.time[1] - result.time[0]))


def thinned(coordinate: FloatArray, wave: float) -> slice:
    """Half of the most columns, or more to resolve the wave; if that takes too many, only the first part."""
    resolving = wave / (MIN_SAMPLES_A_WAVE * (coordinate[1] - coordinate[0]))
    stride = max(1, int(min(2 * coordinate.size // MAX_COLUMNS, resolving)))
    return slice(0, min(coordinate.size, stride * MAX_COLUMNS), stride)


def read_patch(result: Result, span: Span) -> FieldPatch:
    """As stored; or from the model, where the stored times are too far apart to show the crests."""
    columns = thinned(result.x, shortest_wave(result)[1])
    step = longest_step(result, span)
    x = result.x[columns]
    if not result.has.eta:
        return FieldPatch(x, None, History.read(result, "envelope", span, step, columns))
    if is_coarse(result):
        clock = fine_clock(result, span)
        eta = History(clock.times(), modelled(result, clock, Quantity.DISPLACEMENT_Z, 0, x, 0 * x))
    else:
        eta = History.read(result, "eta", span, step, columns)
    outline = replace(eta, values=envelope(eta.values)) if result.kind == "tank" else _free_envelope(result, eta, x)
    has_linear = result.has.steep and not is_coarse(result)
    return FieldPatch(x, eta, outline, History.read(result, "linear_eta", span, step, columns) if has_linear else None)


def moving_patch(result: Result, span: Span, x: FloatArray, speed: float) -> FieldPatch:
    """From the model, as seen by someone who is at x = 0 at t = 0, and moves at this speed."""
    clock = fine_clock(result, span)
    model = result.model
    assert isinstance(model, OpenWaterModel)
    parts = list(model.seen_moving(clock, x, speed))
    if result.has.steep:
        waves = _free_waves(result)
        parts.append(sample(replace(waves, omega=waves.omega - speed * waves.wavenumber), clock, x))
    return FieldPatch(x, *(History(clock.times(), values) for values in parts))


def modelled(result: Result, clock: Clock, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
    """What a picture needs and the result does not store."""
    assert isinstance(result.model, WaveModel)
    return result.model.motion(clock.times(), quantity, order, x, z)


def fine_clock(result: Result, span: Span, samples_a_wave: int = SAMPLES_A_WAVE) -> Clock:
    step = min(longest_step(result, span), result.facts["period"] / samples_a_wave)
    clock = Clock.covering(span[0], span[1] - span[0] + step, step)
    require_room(clock.count * MAX_COLUMNS)
    return clock


def _free_waves(result: Result) -> FreeWaves:
    assert isinstance(result.model, OpenWaterModel)
    assert isinstance(result.model.field, FreeWaves)
    return result.model.field


def _free_envelope(result: Result, eta: History, x: FloatArray) -> History:
    """Steady trains and a packet have an exact one, which a transform would ripple at the span's ends."""
    if result.has.components:
        period, k, size, phase = (result[f"components/{key}"] for key in ("period", "wavenumber", "amplitude", "phase"))
        components = FreeWaves(
            2 * np.pi / period, k, size * np.exp(1j * np.radians(phase)), result.settings.water.depth
        )
    elif result.kind == "group" and waves_of(result).type == "packet":
        components = _free_waves(result)
    else:
        return replace(eta, values=envelope(eta.values))
    clock = Clock(float(eta.time[0]), float(eta.time[1] - eta.time[0]), eta.time.size)
    return replace(eta, values=sample(components, clock, x, summation=superpose_envelope))
