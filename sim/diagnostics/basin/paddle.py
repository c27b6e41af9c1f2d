"""The facts and the warnings of a segmented paddle."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.interpolate import make_interp_spline

from sim.arrays import FloatArray
from sim.diagnostics.basin.timing import upper_omega
from sim.diagnostics.tank.hazards import Demand, exceeded_limit_warnings
from sim.display import shown, shown_at_most
from sim.engine.basin.geometry import NORMALS
from sim.models.basin.drive import ComponentDrive, FocusDrive
from sim.models.basin.model import BasinModel
from sim.models.basin.signal import segment_signals
from sim.results.findings import Fact
from sim.results.result import Result

WIDTH_TOLERANCE = 1e-3  # relative; a smaller adjustment of the segments' width is not reported
# A quintic spline needs this many samples for the shortest period, and its peaks are then found to 0.1% with this many.
MIN_SAMPLES_PER_PERIOD = 5
PEAK_SAMPLES_PER_PERIOD = 80
SPLINE_DEGREE = 5
SEGMENTS_AT_ONCE = 32


def facts(model: BasinModel, result: Result) -> Iterator[Fact]:
    if not model.paddle:
        return
    yield Fact("segment_count", "Paddle segments", model.paddle.count, "")
    yield Fact("segment_width", "Segment width", model.paddle.width, "m")
    yield Fact("stroke", "Maximum stroke of a segment", _peak(model, result, 0), "m")


def segment_warnings(model: BasinModel) -> Iterator[str]:
    """Segments of width b also send out a spurious wave if kb (1 + |sin θ|) > 2π."""
    paddle = model.paddle
    if not paddle:
        return
    units = model.scenario.display_units
    width = shown(paddle.width, "m", units)
    typed = model.scenario.wavemaker.segment_width
    if typed and abs(paddle.width / typed - 1) > WIDTH_TOLERANCE:
        yield (
            f"wavemaker.segment_width = {shown(typed, 'm', units)} does not divide the {paddle.side} side, which is "
            f"{shown(paddle.width * paddle.count, 'm', units)} long. The run uses {paddle.count} × {width}. Make the "
            "side a whole number of segments long."
        )
    drive = model.drive
    if isinstance(drive, ComponentDrive):
        omega, headings = drive.omega, drive.component_headings
    else:
        omega, headings = np.full(drive.headings.size, upper_omega(model)), drive.headings
    wavelength = math.tau / model.medium.wavenumber(omega)
    sine = np.abs((headings / NORMALS[paddle.side]).imag)
    # Segments that all move together are one straight paddle.
    widest = np.where(sine > 1e-9, wavelength / (1 + sine), np.inf)
    worst = np.argmin(widest)
    if paddle.width > widest[worst]:
        yield (
            f"Segments of {width} are too wide for the {math.tau / omega[worst]:.3g} s wave at "
            f"{math.degrees(math.asin(sine[worst])):.0f}° from the paddle's normal: kb(1 + |sin θ|) = "
            f"{paddle.width / widest[worst]:.3g} × 2π, so the run also has a spurious wave in another direction. "
            f"Use a wavemaker.segment_width below {shown_at_most(widest[worst], 'm', units)}, longer waves "
            "or a smaller angle."
        )


def limit_warnings(model: BasinModel, result: Result) -> Iterator[str]:
    wavemaker = model.scenario.wavemaker
    limits = {
        "stroke": (wavemaker.max_stroke, "m"),
        "velocity": (wavemaker.max_velocity, "m/s"),
        "acceleration": (wavemaker.max_acceleration, "m/s^2"),
    }
    demands = {
        name: Demand(_peak(model, result, derivative), limit, unit)
        for derivative, (name, (limit, unit)) in enumerate(limits.items())
        if limit
    }
    if "stroke" in demands:
        displacement = _motion(model, result)[1]
        farthest = displacement[:, np.argmax(np.abs(displacement).max(axis=0))]
        demands["stroke"] = demands["stroke"]._replace(travel=(float(farthest.min()), float(farthest.max())))
    if isinstance(model.drive, FocusDrive):
        size = "crest", model.drive.waves.crest
    else:
        size = "significant height" if model.sea.is_random else "height", model.sea.height
    return exceeded_limit_warnings(demands, *size, model.scenario.display_units)


def _peak(model: BasinModel, result: Result, derivative: int) -> float:
    """The greatest stroke of any segment, or the greatest magnitude of a time derivative of its displacement."""
    time, displacement = _motion(model, result)
    count = math.ceil(np.ptp(time) / model.sea.shortest_period * PEAK_SAMPLES_PER_PERIOD)
    fine_time = np.linspace(time[0], time[-1], count + 1)
    peak = 0.0
    for first in range(0, displacement.shape[1], SEGMENTS_AT_ONCE):
        block = displacement[:, first : first + SEGMENTS_AT_ONCE]
        values = make_interp_spline(time, block, k=min(SPLINE_DEGREE, time.size - 1))(fine_time, derivative)
        peak = max(peak, float(np.abs(values).max() if derivative else np.ptp(values, axis=0).max()))
    return peak


def _motion(model: BasinModel, result: Result) -> tuple[FloatArray, FloatArray]:
    """The stored motion if it is whole and well sampled, which saves solving the waves again."""
    clock = model.layout.clock
    step = model.sea.shortest_period / MIN_SAMPLES_PER_PERIOD
    if clock.start > 0 or clock.step > step * (1 + 1e-9):
        own_clock, displacement = segment_signals(model, step / 2)
        return own_clock.times(), displacement
    # Over very short steps, rounding in the file would swamp the acceleration.
    stride = max(1, int(step / 4 / clock.step))
    return result.time[::stride], result.dataset("segments/displacement")[::stride].astype(float)
