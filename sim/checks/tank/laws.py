"""Laws that hold through the transient: of the energy, and of the volume."""

import math
from typing import Any

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.analysis.fields.energy import growth_rate
from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.dispersion import group_share, pull, still_wavenumber
from sim.checks.reference.solution import ABRUPT
from sim.checks.tank.context import CheckContext
from sim.results.findings import Check

ENERGY_TOLERANCE = 0.02
# The mild-slope equation's one mode keeps the volume in long waves only: at this kh, to 1% even over a step.
VOLUME_TOLERANCE = 0.01
LONG_KH = 0.2
# Frequencies at which the paddle sends less than this share of its highest wave are left out.
FAINTEST = 1e-3
# A long run is taken over its opening, of this many values but no fewer periods than the second.
MAX_VALUES = 1_000_000
OPENING_PERIODS = 60
ROWS_AT_ONCE = 400
POINTS_AT_ONCE = 64
# The filters need this many periods at each end of a record.
EDGE_PERIODS = 3
FEWEST_PERIODS = 12


def filling_rate(context: CheckContext) -> Check | None:
    """``energy_balance`` of one train in a level tank, if it fills for long enough: ρg∫η² dx grows at E·cg."""
    result = context.result
    timing = context.timing
    solution = context.solution
    components = context.solution.excitation.components
    if not (components and components.wavenumber.size == 1 and context.channel.is_uniform) or _skip_reason(context):
        return None
    period = 2 * math.pi / solution.omega
    channel = context.channel
    # From when the front has left the near field until its forerunners reach the far end.
    begins = max(timing.ramp + max(period / 2, timing.front_time(context.clear_of_paddle(0.1))), context.start)
    leaves = timing.front_time(channel.length, -2 if channel.reflection else -1.5) + timing.ramp / 4
    if (ends := min(leaves, timing.stop, context.end)) - begins < 1.5 * period:
        return None
    rows = context.rows(begins, ends)
    surface = result.dataset("eta")
    weight = _weight(context)
    blocks = (surface[row : min(row + ROWS_AT_ONCE, rows.stop)] for row in range(rows.start, rows.stop, ROWS_AT_ONCE))

    def energy(eta: FloatArray) -> FloatArray:
        """Kinetic energy equals potential, so the total is ∫(ρgη² + σ(∂η/∂x)²) dx. This is that over ρg."""
        stretching = channel.area * (_differences(eta.T).T / (result.x[1] - result.x[0])) ** 2 if channel.area else 0
        return np.asarray(np.trapezoid(eta**2 + stretching, result.x))

    variance = np.concatenate([energy(block.astype(float)) for block in blocks])
    predicted = weight * solution.amplitude**2 / 2 * float(channel.group_speed(solution.omega, 0.0))
    predicted *= pull(float(components.wavenumber[0]), channel.area)
    measured = weight * growth_rate(result.time[rows], variance, solution.omega)
    return Check.compare("energy_balance", measured, predicted, "W/m", ENERGY_TOLERANCE)


class _Opening:
    """The stored η and paddle, over the whole of a short run or the opening of a long one."""

    def __init__(self, context: CheckContext) -> None:
        result = context.result
        period = context.timing.sea.period
        until = context.start + 2 * context.timing.front_time(context.channel.length) + OPENING_PERIODS * period
        rows = slice(0, max(MAX_VALUES // result.x.size, int(np.searchsorted(result.time, until))))
        self.eta = np.asarray(result.dataset("eta")[rows], dtype=float)
        self.paddle = result["paddle/displacement"][rows]
        self.time = result.time[rows]
        self.step = float(result.time[1] - result.time[0])
        self.from_rest = (
            context.start <= context.tank.drive.forcing.signal.begins and not context.solution.excitation.origin
        )
        self.size = fast_length(self.time.size)
        self.omega = 2 * np.pi * np.maximum(fft.rfftfreq(self.size, self.step), 1e-6 / np.ptp(self.time))

    def window(self, inset: float, edge: float = math.inf) -> FloatArray:
        """It falls to 0 over ``edge`` seconds, ``inset`` before the end. A run from rest needs no rise."""
        first = -math.inf if self.from_rest else self.time[0] + inset
        last = self.time[-1] - inset
        edge = min(edge, (last - max(first, self.time[0])) / (1 if self.from_rest else 2))
        return np.asarray(
            np.sin(np.pi / 2 * np.clip(np.minimum(self.time - first, last - self.time) / edge, 0, 1)) ** 2
        )

    def spectrum(self, values: FloatArray, window: FloatArray, band: slice = slice(None)) -> ComplexArray:
        """Shaped (point, frequency)."""
        if values.ndim == 1:
            return np.asarray(fft.rfft(values * window, self.size)[band])
        blocks = (values[:, left : left + POINTS_AT_ONCE].T for left in range(0, values.shape[1], POINTS_AT_ONCE))
        return np.vstack([fft.rfft(block * window, self.size)[:, band].copy() for block in blocks])


def energy_balance(context: CheckContext) -> Check:
    """The power that is stored, carried out and lost, against that which the paddle puts in.

    Each is a product of two filtered histories. The filters are short, so they hold in a transient too, but for the
    record's last few periods.
    """
    if reason := _skip_reason(context):
        return Check.skipped("energy_balance", None, "W/m", ENERGY_TOLERANCE, reason)
    run = _Opening(context)
    channel = context.channel
    x = context.result.x[context.result.x <= channel.breaker_line]
    edge = EDGE_PERIODS * context.timing.sea.period
    outer = run.window(0.0, edge)
    inner = run.window(edge) ** 2
    paddle = run.spectrum(run.paddle, outer)
    sizes = np.abs(paddle * channel.height_to_stroke(run.omega))
    strong = np.flatnonzero(~(sizes < FAINTEST * sizes.max()))
    band = slice(max(strong[0], 1), max(strong[-1] + 1, 2))
    omega = run.omega[band]
    paddle = paddle[band]
    waves = run.spectrum(run.eta[:, : x.size], outer, band)
    if context.solution.excitation.origin is None:
        # The near field does no work in the mean, and nothing of it travels.
        waves -= channel.near_field("z", omega, x, 0 * x).real * paddle
    depth = channel.bed.depth_at(x[:1] if channel.bed.is_flat else x)[:, None]
    k = channel.wavenumber(omega, depth)
    speed = omega / k * group_share(k, depth, channel.area)
    if channel.area:
        # Each wave counts as the gravity wave that holds as much energy.
        waves, paddle = (each * np.sqrt(pull(k[0], channel.area)) for each in (waves, paddle))
    # Both ways together, the energy is the mean of η² and of (its slope over k)².
    # At a step η jumps, so its slope is taken on each side apart.
    steps = np.flatnonzero(np.abs(np.diff(channel.bed.depth_at(x))) > np.diff(x)) + 1
    slopes = np.concatenate([_differences(side) for side in np.split(waves, steps)]) / (k * (x[1] - x[0]))
    weight = _weight(context) / inner.sum()

    def mean(one: ComplexArray, other: ComplexArray | None = None, window: FloatArray = inner) -> FloatArray:
        """Of the product of two histories, times ρg, at each point. They are taken as analytic signals."""
        size = fast_length(2 * omega.size)
        first = fft.ifft(one, size, norm="forward")
        product = (first * (first if other is None else fft.ifft(other, size, norm="forward")).conj()).real
        shares = fft.irfft(fft.rfft(window, run.size)[: size // 2 + 1], size)
        return np.asarray(2 * weight * product @ shares / run.size**2)

    sent = 1j * channel.height_to_stroke(omega) * paddle * np.sqrt(speed[0])
    work = float(mean(waves[0] * np.sqrt(speed[0]), sent))
    made = float(mean(sent))
    fall = -np.gradient(inner, run.step)
    last = waves[-1] * np.sqrt(speed[-1])
    # The wave that goes out, less that which comes back.
    net = last * (1 - channel.reflection) / (1 + channel.reflection)
    if math.isfinite(channel.breaker_line):
        # In NumPy's transforms a wave towards +x goes as exp(−ikx).
        net = 1j * slopes[-1] * np.sqrt(speed[-1])
    parts = {
        "stored": np.trapezoid(mean(waves, window=fall) + mean(slopes, window=fall), x) / 2,
        "carried out": mean(last, net),
    }
    if channel.viscosity:
        rate = np.sqrt(2 * channel.damping(omega, k, depth) * speed)
        parts["lost"] = np.trapezoid(mean(rate * waves) + mean(rate * slopes), x) / 2
    if not (abs(work) > 0 and run.eta.any()):
        return Check.compare("energy_balance", None, made, "W/m", ENERGY_TOLERANCE)
    note = "of the paddle's work, " + ", ".join(f"{part / work:z.0%} is {name}" for name, part in parts.items() if part)
    # On a slope that mean is the energy only to within the slope over kh.
    steepness = np.abs(np.gradient(channel.bed.depth_at(x), x)) / (k[:, np.argmax(sizes[band])] * depth[:, 0])
    doubt = abs(np.trapezoid(mean(waves, window=fall) * np.minimum(steepness, 1), x))
    # Between walls the paddle takes back most of what it gives, and the errors go by what it gives.
    gross = math.sqrt(made * mean(waves[0] * np.sqrt(speed[0])))
    return Check.compare(
        "energy_balance",
        float(np.sum(list(parts.values()))),
        work,
        "W/m",
        float((ENERGY_TOLERANCE * gross + doubt) / abs(work)),
        note=note,
    )


def _differences(values: NDArray[Any]) -> FloatArray:
    return interpolated(values, np.arange(len(values), dtype=float), 1)


def volume(context: CheckContext) -> Check:
    """The water above the still level, against what the paddle has swept in and the far end has let out."""
    beach = "the surf zone takes up water with the waves" if math.isfinite(context.channel.breaker_line) else ""
    if reason := _skip_reason(context) or beach:
        return Check.skipped("volume", 0.0, "", VOLUME_TOLERANCE, reason)
    run = _Opening(context)
    channel = context.channel
    solution = context.solution
    omega = run.omega
    window = run.window(0.0)
    swept = run.paddle * float(channel.paddle_overlap(1e-9 / channel.depth))
    passed = run.step * (np.cumsum(run.eta[:, -1]) - run.eta[:, -1] / 2)
    passed *= (1 - channel.reflection) / (1 + channel.reflection)
    parts = np.column_stack([swept, np.trapezoid(run.eta, context.result.x), passed])
    if not run.from_rest:
        parts -= np.average(parts, axis=0, weights=window)
    inflow, held, outflow = run.spectrum(parts, window)
    first, last = (still_wavenumber(omega, channel.bed.points[end][1], channel.gravity) for end in (0, -1))
    # The sums over x and over time each lose a little of a wave, so its flow at each end is weighed alike.
    spacing = context.result.x[1] - context.result.x[0]
    inflow *= _trapezoid_share(first * spacing)
    outflow *= omega / last * _trapezoid_share(last * spacing) / _trapezoid_share(omega * run.step)
    long = np.exp(-(omega**2) * channel.bed.deepest / channel.gravity / LONG_KH**2)
    share = np.linalg.norm(long * (inflow - held - outflow)) / (np.linalg.norm(inflow) or math.nan)
    # The boundary layers hold back a share α/k of the flow.
    k = still_wavenumber(solution.omega, channel.bed.shallowest, channel.gravity)
    held_back = 2 * float(channel.damping(solution.omega, k, channel.bed.shallowest) / k)
    return Check.misfit("volume", float(share), VOLUME_TOLERANCE + held_back)


def _trapezoid_share(turn: FloatArray) -> FloatArray:
    """Of a wave's integral, that the trapezoid rule finds with this turn between samples."""
    half = np.minimum(turn / 2, 1)
    return np.asarray(half / np.tan(half))


def _weight(context: CheckContext) -> float:
    water = context.tank.scenario.water
    return water.density * water.gravity


def _skip_reason(context: CheckContext) -> str:
    if context.skip_reason:
        return context.skip_reason
    if context.result.x[0] > 0 or context.result.x[-1] < context.channel.length * (1 - 1e-9):
        return "the grid does not cover the tank"
    if np.count_nonzero(context.result.x <= context.channel.breaker_line) < STENCIL:
        return "too few points of the grid lie before the breaker line"
    if context.solution.is_abrupt:
        return ABRUPT
    drive = context.tank.drive
    sends = drive.forcing.signal.begins
    stops = context.timing.stop if drive.endless else sends + drive.lasts
    if context.start > max(sends, 0) and stops < context.result.time[-1]:
        return "the record starts late, and the paddle stops within it or before"
    short = np.ptp(context.result.time) * context.solution.omega < 2 * math.pi * FEWEST_PERIODS
    return f"the run is shorter than {FEWEST_PERIODS} periods" if short else ""
