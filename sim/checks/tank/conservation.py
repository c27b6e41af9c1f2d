"""Checks of the conservation of energy and of volume, which also hold during the start-up transient."""

import math
from typing import Any

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.analysis.fields.energy import growth_rate
from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.measured import PARTIAL_GRID
from sim.checks.reference.dispersion import group_speed_ratio, restoring_factor, still_wavenumber
from sim.checks.reference.solution import ABRUPT_PADDLE_NOTE
from sim.checks.tank.context import TankContext
from sim.display import shown
from sim.results.findings import Check

ENERGY_BALANCE_TOLERANCE = 0.02  # Empirical.
NEGLIGIBLE_SHARE = 0.005  # Of the paddle's power; it is shown as 0%.
# The mild-slope equation has one vertical mode, and conserves volume only in long waves: at LONG_WAVE_KH, to 1% even
# over a step.
VOLUME_TOLERANCE = 0.01
LONG_WAVE_KH = 0.2
# Frequencies at which the paddle generates less than this fraction of its highest wave are left out.
MIN_RELATIVE_AMPLITUDE = 1e-3
GROWTH_NEAR_FIELD = 0.1  # Energy growth is measured once the front is where the near field is below this fraction.
MIN_GROWTH_PERIODS = 1.5  # Needed to separate the growth from the oscillation of the energy.
FILTER_EDGE_PERIODS = 3  # The filters need this many periods at each end of a record.
MIN_BALANCE_PERIODS = 4 * FILTER_EDGE_PERIODS
# Only the start of a long run is analysed: this many values of η, but at least this many periods after the front has
# travelled twice the length of the tank.
MAX_ANALYSED_VALUES = 1_000_000
MIN_ANALYSED_PERIODS = 60
# These block sizes limit the memory used.
ROWS_PER_BLOCK = 400
POINTS_PER_BLOCK = 64


def energy_growth(context: TankContext) -> Check | None:
    """``energy_balance`` while regular waves fill a uniform tank: the growth rate of the energy, against E·cg.

    Kinetic and potential energy are equal, so the total is ∫(ρgη² + σ(∂η/∂x)²) dx, in J/m. Returns None for other waves
    or tanks, or if the tank fills too quickly; `energy_balance` then applies.
    """
    result = context.result
    timing = context.timing
    solution = context.solution
    channel = context.channel
    components = solution.excitation.components
    if not (components and components.wavenumber.size == 1 and channel.is_uniform) or _skip_reason(context):
        return None
    period = 2 * math.pi / solution.omega
    # The interval starts when the front has left the near field, and ends when its forerunners reach the far end.
    leaves_near_field = timing.ramp + max(period / 2, timing.front_time(context.near_field_end(GROWTH_NEAR_FIELD)))
    reaches_far_end = timing.front_time(channel.length, -2 if channel.reflection else -1.5) + timing.ramp / 4
    start = max(leaves_near_field, context.start)
    end = min(reaches_far_end, timing.stop, context.end)
    if end - start < MIN_GROWTH_PERIODS * period:
        return None
    rows = context.rows(start, end)
    surface = result.dataset("eta")
    rho_g = _specific_weight(context)

    def energy_over_rho_g(first_row: int) -> FloatArray:
        eta = surface[first_row : min(first_row + ROWS_PER_BLOCK, rows.stop)].astype(float)
        density = eta**2
        if channel.capillary_area:
            slope = _derivative_per_sample(eta.T).T / (result.x[1] - result.x[0])
            density = density + channel.capillary_area * slope**2
        return np.asarray(np.trapezoid(density, result.x))

    energy = np.concatenate([energy_over_rho_g(row) for row in range(rows.start, rows.stop, ROWS_PER_BLOCK)])
    predicted = rho_g * solution.amplitude**2 / 2 * float(channel.group_speed(solution.omega, 0.0))
    predicted *= restoring_factor(float(components.wavenumber[0]), channel.capillary_area)
    measured = rho_g * growth_rate(result.time[rows], energy, solution.omega)
    return Check.compare("energy_balance", measured, predicted, "W/m", ENERGY_BALANCE_TOLERANCE)


class _AnalysedRun:
    """The stored η and paddle displacement, over the whole of a short run or the start of a long run."""

    def __init__(self, context: TankContext) -> None:
        result = context.result
        period = context.timing.sea.period
        until = context.start + 2 * context.timing.front_time(context.channel.length) + MIN_ANALYSED_PERIODS * period
        rows = slice(0, max(MAX_ANALYSED_VALUES // result.x.size, int(np.searchsorted(result.time, until))))
        self.eta = np.asarray(result.dataset("eta")[rows], dtype=float)
        self.paddle = result["paddle/displacement"][rows]
        self.time = result.time[rows]
        self.step = float(result.time[1] - result.time[0])
        self.from_rest = (
            context.start <= context.tank.drive.forcing.signal.begins and not context.solution.excitation.origin
        )
        self.fft_size = fast_length(self.time.size)
        self.omega = 2 * np.pi * np.maximum(fft.rfftfreq(self.fft_size, self.step), 1e-6 / np.ptp(self.time))

    def window(self, inset: float, taper: float = math.inf) -> FloatArray:
        """A sin² window that tapers over ``taper`` seconds, and is zero within ``inset`` seconds of the ends.

        A run that starts from rest is tapered only at its end.
        """
        first = -math.inf if self.from_rest else self.time[0] + inset
        last = self.time[-1] - inset
        tapered_ends = 1 if self.from_rest else 2
        taper = min(taper, (last - max(first, self.time[0])) / tapered_ends)
        time_from_ends = np.minimum(self.time - first, last - self.time)
        return np.asarray(np.sin(np.pi / 2 * np.clip(time_from_ends / taper, 0, 1)) ** 2)

    def spectrum(self, values: FloatArray, window: FloatArray, band: slice = slice(None)) -> ComplexArray:
        """The transform of values shaped (time,) or (time, point). It is shaped (frequency,) or (point, frequency)."""
        if values.ndim == 1:
            return np.asarray(fft.rfft(values * window, self.fft_size)[band])
        blocks = (values[:, left : left + POINTS_PER_BLOCK].T for left in range(0, values.shape[1], POINTS_PER_BLOCK))
        return np.vstack([fft.rfft(block * window, self.fft_size)[:, band].copy() for block in blocks])


def energy_balance(context: TankContext) -> Check:
    """``energy_balance``: the power that is stored, transmitted and dissipated, against the power of the paddle.

    Each term, in W/m, is the windowed mean of a product of two filtered time series. The filters are short, so the
    balance also holds in a transient, except in the last few periods of the record.

    The tolerance is a fraction of the gross power, because between walls the paddle takes back most of the energy that
    it supplies. The uncertainty of the stored energy over a sloping bed is added.

    The waves of a gauge's record can be in the tank before the analysed interval starts. If they are the main source of
    energy, the balance is: final energy + transmitted + dissipated = initial energy + the paddle's work.
    """
    if reason := _skip_reason(context):
        return Check.skipped("energy_balance", None, "W/m", ENERGY_BALANCE_TOLERANCE, reason)
    run = _AnalysedRun(context)
    channel = context.channel
    x = context.result.x[context.result.x <= channel.breaker_line]
    edge = FILTER_EDGE_PERIODS * context.timing.sea.period
    transform_window = run.window(0.0, edge)
    averaging_window = run.window(edge) ** 2

    # Spectra of the paddle motion and of the progressive waves, in the band that the paddle generates.
    paddle = run.spectrum(run.paddle, transform_window)
    amplitudes = np.abs(paddle * channel.height_to_stroke(run.omega))
    significant = np.flatnonzero(~(amplitudes < MIN_RELATIVE_AMPLITUDE * amplitudes.max()))
    band = slice(max(significant[0], 1), max(significant[-1] + 1, 2))
    omega = run.omega[band]
    paddle = paddle[band]
    waves = run.spectrum(run.eta[:, : x.size], transform_window, band)
    if context.solution.excitation.origin is None:
        # The near field does no mean work and carries no energy.
        waves -= channel.near_field("z", omega, x, 0 * x).real * paddle
    depth = channel.bed.depth_at(x[:1] if channel.bed.is_flat else x)[:, None]
    k = channel.wavenumber(omega, depth)
    cg = omega / k * group_speed_ratio(k, depth, channel.capillary_area)
    if channel.capillary_area:
        # Each capillary–gravity wave is replaced by the gravity wave of equal energy.
        capillary_factor = np.sqrt(restoring_factor(k[0], channel.capillary_area))
        waves = waves * capillary_factor
        paddle = paddle * capillary_factor
    # With waves in both directions, the energy density is ρg times the average of η² and (∂η/∂x / k)².
    # η jumps at a step in the bed, so each side of a step is differentiated separately.
    steps = np.flatnonzero(np.abs(np.diff(channel.bed.depth_at(x))) > np.diff(x)) + 1
    slopes = np.concatenate([_derivative_per_sample(side) for side in np.split(waves, steps)]) / (k * (x[1] - x[0]))
    weight = _specific_weight(context) / averaging_window.sum()

    def mean_product(
        first: ComplexArray, second: ComplexArray | None = None, window: FloatArray = averaging_window
    ) -> FloatArray:
        """ρg times the windowed mean product of two analytic signals, from their spectra. One signal is squared."""
        size = fast_length(2 * omega.size)
        first_signal = fft.ifft(first, size, norm="forward")
        second_signal = first_signal if second is None else fft.ifft(second, size, norm="forward")
        product = (first_signal * second_signal.conj()).real
        resampled_window = fft.irfft(fft.rfft(window, run.fft_size)[: size // 2 + 1], size)
        return np.asarray(2 * weight * product @ resampled_window / run.fft_size**2)

    # Each spectrum is multiplied by √cg, so that a mean product is an energy flux.
    generated = 1j * channel.height_to_stroke(omega) * paddle * np.sqrt(cg[0])
    at_paddle = waves[0] * np.sqrt(cg[0])
    at_far_end = waves[-1] * np.sqrt(cg[-1])
    paddle_power = float(mean_product(at_paddle, generated))
    generated_power = float(mean_product(generated))
    if math.isfinite(channel.breaker_line):
        # In NumPy's convention, a wave that travels towards +x varies as exp(−ikx).
        incident_minus_reflected = 1j * slopes[-1] * np.sqrt(cg[-1])
    else:
        incident_minus_reflected = at_far_end * (1 - channel.reflection) / (1 + channel.reflection)
    # Integration by parts: the mean of dE/dt with the window w is the mean of E with the window −dw/dt.
    rate_window = -np.gradient(averaging_window, run.step)
    elevation_growth = mean_product(waves, window=rate_window)
    powers = {
        "stored": np.trapezoid(elevation_growth + mean_product(slopes, window=rate_window), x) / 2,
        "transmitted": mean_product(at_far_end, incident_minus_reflected),
    }
    if channel.viscosity:
        # Energy decays at the rate 2 α cg.
        root_rate = np.sqrt(2 * channel.damping(omega, k, depth) * cg)
        powers["dissipated"] = np.trapezoid(mean_product(root_rate * waves) + mean_product(root_rate * slopes), x) / 2
    if not (abs(paddle_power) > 0 and run.eta.any()):
        return Check.compare("energy_balance", None, generated_power, "W/m", ENERGY_BALANCE_TOLERANCE)

    # Over a sloping bed, the energy density above has a relative error of the order of (dh/dx) / kh.
    peak_kh = k[:, np.argmax(amplitudes[band])] * depth[:, 0]
    slope_parameter = np.abs(np.gradient(channel.bed.depth_at(x), x)) / peak_kh
    slope_uncertainty = abs(np.trapezoid(elevation_growth * np.minimum(slope_parameter, 1), x))
    gross_power = math.sqrt(generated_power * mean_product(at_paddle))
    note = _power_note(paddle_power, {name: float(power) for name, power in powers.items()}, context.result.units)
    total = float(np.sum(list(powers.values())))
    supplied = paddle_power
    initial_power = 0.0
    if context.solution.excitation.origin:
        # The rising side of the window weighs the energy that is already in the tank.
        rising = np.maximum(-rate_window, 0)
        density = (mean_product(waves, window=rising) + mean_product(slopes, window=rising)) / 2
        initial_power = float(np.trapezoid(density, x))
    if initial_power > gross_power:
        total += initial_power
        supplied += initial_power
        gross_power += initial_power
        note += "; both sides include the energy that is in the tank at the start"
    tolerance = float((ENERGY_BALANCE_TOLERANCE * gross_power + slope_uncertainty) / abs(supplied))
    return Check.compare("energy_balance", total, supplied, "W/m", tolerance, note=note)


def _power_note(paddle_power: float, powers: dict[str, float], units: str) -> str:
    """Where the energy goes. Shares of the paddle's work have a meaning only if the paddle is the one source."""
    if paddle_power > 0 and min(powers.values()) > -NEGLIGIBLE_SHARE * paddle_power:
        shares = [f"{power / paddle_power:z.0%} is {name}" for name, power in powers.items() if power]
        return "of the work done by the paddle, " + ", ".join(shares)

    def size(power: float) -> str:
        return shown(abs(power), "W/m", units, 3)

    stored = powers["stored"]
    parts = [
        f"the paddle {'supplies' if paddle_power > 0 else 'absorbs'} {size(paddle_power)}",
        f"the energy in the tank {'rises' if stored > 0 else 'falls'} at {size(stored)}",
        *(f"{size(power)} is {name}" for name, power in powers.items() if name != "stored" and power > 0),
    ]
    return "on average over the analysed interval, " + ", ".join(parts)


def _derivative_per_sample(values: NDArray[Any]) -> FloatArray:
    """The derivative along the first axis, for a sample spacing of 1."""
    return interpolated(values, np.arange(len(values), dtype=float), 1)


def volume_balance(context: TankContext) -> Check:
    """``volume``: ∫η dx, against the volume displaced by the paddle minus the volume that has left at the far end.

    The misfit is the norm of the imbalance in long waves, divided by the norm of the displaced volume. The tolerance is
    the error of the mild-slope equation, plus 2α/k for the flow deficit in the boundary layers.
    """
    reason = _skip_reason(context)
    if not reason and math.isfinite(context.channel.breaker_line):
        reason = "the surf zone absorbs volume together with the waves"
    if reason:
        return Check.skipped("volume", 0.0, "", VOLUME_TOLERANCE, reason)
    run = _AnalysedRun(context)
    channel = context.channel
    solution = context.solution
    omega = run.omega
    window = run.window(0.0)
    displaced = run.paddle * float(channel.paddle_overlap(1e-9 / channel.depth))
    # The discharge at the far end is c (η incident − η reflected). The factor c is applied to the spectrum below.
    far_end_integral = run.step * (np.cumsum(run.eta[:, -1]) - run.eta[:, -1] / 2)
    far_end_integral *= (1 - channel.reflection) / (1 + channel.reflection)
    terms = np.column_stack([displaced, np.trapezoid(run.eta, context.result.x), far_end_integral])
    if not run.from_rest:
        terms -= np.average(terms, axis=0, weights=window)
    inflow, stored, outflow = run.spectrum(terms, window)
    paddle_k = still_wavenumber(omega, channel.bed.points[0][1], channel.gravity)
    far_end_k = still_wavenumber(omega, channel.bed.points[-1][1], channel.gravity)
    # The trapezoidal rule underestimates the integral of a wave, so the flows at both ends are given the same error.
    spacing = context.result.x[1] - context.result.x[0]
    inflow *= _trapezoid_response(paddle_k * spacing)
    outflow *= omega / far_end_k * _trapezoid_response(far_end_k * spacing) / _trapezoid_response(omega * run.step)
    long_wave_filter = np.exp(-(omega**2) * channel.bed.deepest / channel.gravity / LONG_WAVE_KH**2)
    misfit = np.linalg.norm(long_wave_filter * (inflow - stored - outflow)) / (np.linalg.norm(inflow) or math.nan)
    k = still_wavenumber(solution.omega, channel.bed.shallowest, channel.gravity)
    boundary_layer_deficit = 2 * float(channel.damping(solution.omega, k, channel.bed.shallowest) / k)
    return Check.misfit("volume", float(misfit), VOLUME_TOLERANCE + boundary_layer_deficit)


def _trapezoid_response(phase_step: FloatArray) -> FloatArray:
    """The trapezoidal integral of a sinusoid over its exact integral: (θ/2) / tan(θ/2), with θ rad between samples."""
    half_step = np.minimum(phase_step / 2, 1)
    return np.asarray(half_step / np.tan(half_step))


def _specific_weight(context: TankContext) -> float:
    """ρg, in N/m³."""
    water = context.tank.scenario.water
    return water.density * water.gravity


def _skip_reason(context: TankContext) -> str:
    if context.skip_reason:
        return context.skip_reason
    if context.result.x[0] > 0 or context.result.x[-1] < context.channel.length * (1 - 1e-9):
        return PARTIAL_GRID
    if np.count_nonzero(context.result.x <= context.channel.breaker_line) < STENCIL:
        return "too few grid points lie seaward of the breaker line"
    if context.solution.is_abrupt:
        return ABRUPT_PADDLE_NOTE
    drive = context.tank.drive
    paddle_start = drive.forcing.signal.begins
    paddle_stop = context.timing.stop if drive.steady_motion else paddle_start + drive.active_duration
    if context.start > max(paddle_start, 0) and paddle_stop < context.result.time[-1]:
        return "the record starts late, and the paddle stops before the record ends"
    if np.ptp(context.result.time) * context.solution.omega < 2 * math.pi * MIN_BALANCE_PERIODS:
        return f"the run is shorter than {MIN_BALANCE_PERIODS} periods"
    return ""
