"""Amplitude dispersion: Zakharov's (1968) equation for waves that travel in one direction, marched in x.

    dA₁/dx = ik₁A₁ − i k₁/(cg₁ s₁) Σ T u₂* u₃ u₄,   summed over ω₁ + ω₂ = ω₃ + ω₄
    T = [D Σkᵢ − |k₁−k₃| − |k₁−k₄| − |k₂−k₃| − |k₂−k₄|]/8 − [R(ω₁−ω₃) + R(ω₁−ω₄)]/4
    R(Ω) = m q (coth q − 1),   q = |Ω|h/cg

A is the complex surface amplitude, u = sA, and s² = gk tanh k̄h / ω, with k̄ the wavenumber at the mean frequency. D is
`stokes_coefficient` and m is `mean_flow_coefficient`. In deep water D = 1 and R = 0, and the kernel T is exact. In
finite depth D and m are taken at the mean frequency, which is an approximation.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.steep.window import Window
from sim.errors import InputError
from sim.progress import Progress, silent
from sim.theory import dispersion
from sim.theory.weakly_nonlinear import mean_flow_coefficient, stokes_coefficient

# The limits on the phase change in one step, in radians: from the detuning of a quadruplet, and from the amplitude
# dispersion that the highest waves cause at the top of the band.
MAX_DETUNING_PHASE = 1.5
MAX_NONLINEAR_PHASE = 0.5
# The step need not resolve this fraction of the variance at each end of the spectrum.
NEGLIGIBLE_VARIANCE = 1e-5
# The equation conserves the energy flux. A step that changes it by more than this fraction is repeated in two halves.
MAX_FLUX_ERROR = 2e-5
MAX_HALVINGS = 5
# The number of complex amplitudes that are stored along the march: 134 MB.
MAX_STORED_VALUES = 2**23
# The number of positions times bins that are computed together, so that one FFT call handles several positions.
VALUES_AT_ONCE = 2**15
# The number of steps times bins, halved steps included: a few minutes of work.
MAX_WORK = 2e8
# ka of the envelope: twice the 0.443 of the highest Stokes wave. The highest group of a storm sea stays below it.
MAX_STEEPNESS = 0.886
# Steep groups amplify the truncation error. Above this ka, a control march takes two steps for every three.
CONTROL_STEEPNESS = 0.2
# The waves are uncertain where the two marches differ by this fraction of the highest envelope.
MAX_CONTROL_DIFFERENCE = 0.03


class LongWaves(NamedTuple):
    """A slowly varying current that advects the waves: its spectrum at the origin in m/s, and its k in rad/m."""

    velocity: ComplexArray
    wavenumber: FloatArray


class DivergedError(InputError):
    """The nonlinear solution cannot be computed. The message completes the sentence "order is 3, which ..."."""


def _breaking_error(steepness: float) -> DivergedError:
    return DivergedError(
        f"cannot follow these waves, whose envelope reaches ka = {steepness:.2g}: real ones would break. "
        "Lower the height, or use order: 2."
    )


def _require_unbroken(steepness: float) -> None:
    if steepness > MAX_STEEPNESS:
        raise _breaking_error(steepness)


class SteadyComponent:
    """The solution for one regular wave without a start or an end: only k changes, by δk = −ω (ka)² D / (2 cg).

    `March` is not used for it, because the ends of the window would grow into groups.
    """

    def __init__(
        self, window: Window, amplitudes: ComplexArray, amplitude: float, depth: float, gravity: float
    ) -> None:
        k = float(dispersion.wavenumber(window.band.mean, depth, gravity=gravity))
        self.steepening = [(k * amplitude, 0.0)]
        self.uncertain_beyond: list[float] = []
        _require_unbroken(k * amplitude)
        frequency_shift = window.band.mean * (k * amplitude) ** 2 * stokes_coefficient(k, depth) / 2
        wavenumber_shift = frequency_shift / dispersion.group_speed(k, depth, gravity=gravity)
        self._start = amplitudes[: window.bins]
        self._k = dispersion.wavenumber(window.safe_omega[: window.bins], depth, gravity=gravity) - wavenumber_shift

    def at(self, distances: FloatArray) -> Iterator[ComplexArray]:
        return (self._start * np.exp(1j * self._k * distance) for distance in distances)


class March:
    """Integrates the equation from the origin in both directions, over the range of distance ``span`` in m.

    ``amplitudes`` is the spectrum at the origin. The imaginary part of ``wavenumber`` is the damping rate. ``shown``
    holds the first and the last time at which results are needed within ``span``.
    """

    def __init__(
        self,
        window: Window,
        amplitudes: ComplexArray,
        wavenumber: ComplexArray,
        depth: float,
        gravity: float,
        span: tuple[float, float],
        shown: tuple[float, float],
        ambient: LongWaves,
        progress: Progress = silent,
    ) -> None:
        band = window.band
        bins = window.bins
        omega = window.safe_omega[:bins]
        self._ambient = ambient
        self._length = fast_length(2 * bins)
        k = dispersion.wavenumber(omega, depth, gravity=gravity)
        self._k = k
        self._complex_k = wavenumber[:bins]
        group_speed = dispersion.group_speed(k, depth, gravity=gravity)
        mean_k = float(dispersion.wavenumber(band.mean, depth, gravity=gravity))
        self._mean_k = mean_k
        scale = np.sqrt(gravity * k * math.tanh(mean_k * depth) / omega)
        self._weight = band.weight(omega)
        self._group_speed = group_speed
        self._to_u = self._weight * scale
        self._to_rate = -1j * self._weight * k / (group_speed * scale)
        self._stokes = float(stokes_coefficient(mean_k, depth))
        difference_omega = 2 * np.pi * fft.rfftfreq(self._length, window.period / self._length)
        self._return_flow = return_flow(difference_omega, mean_k, depth, gravity)

        start = amplitudes[:bins]
        steepness = float(self._steepness(start).max())
        _require_unbroken(steepness)
        nonlinear_shift = steepness**2 * band.mean / mean_k * self._stokes * k[-1] / group_speed[-1]
        variance = np.cumsum(np.abs(self._weight * start) ** 2)
        low, high = np.searchsorted(variance, np.array([NEGLIGIBLE_VARIANCE, 1 - NEGLIGIBLE_VARIANCE]) * variance[-1])
        detuning = k[low] + k[high] - 2 * k[(low + high) // 2]
        self._step = 1 / max(
            detuning / MAX_DETUNING_PHASE, nonlinear_shift / MAX_NONLINEAR_PHASE, NEGLIGIBLE_VARIANCE * mean_k
        )
        steps = [math.floor(abs(end) / self._step) for end in span]
        if sum(steps) * bins > MAX_WORK:
            raise DivergedError(
                f"would take {sum(steps):,} steps with {bins:,} frequencies each. Shorten the run or the distance."
            )
        self._stride = max(1, math.ceil(sum(steps) * bins / MAX_STORED_VALUES))
        self._stored = {0: start}
        self._latest = (0, start)
        self._work = 0
        self.steepening = [(0.0, 0.0)]
        """Each new maximum of the envelope steepness ka within the shown times, with its distance in m."""
        self.uncertain_beyond: list[float] = []
        """The distances in m beyond which the result depends on the step size: at most one in each direction."""
        # An inverse FFT of these amplitudes runs backwards in time.
        self._time = window.start + -np.arange(self._length) % self._length * window.period / self._length
        self._slowness = 1 / float(dispersion.group_speed(mean_k, depth, gravity=gravity))
        total_steps = max(sum(steps), 1)
        for direction, count, end, done in zip((-1, 1), steps, span, (0, steps[0]), strict=True):
            for taken in self._march(direction, count, end, shown):
                progress("Marching the waves", (taken + done) / total_steps)

    def _march(self, direction: int, count: int, end: float, shown: tuple[float, float]) -> Iterator[int]:
        """Takes ``count`` steps towards ``end``, and records the states and the steepness. Yields the steps taken."""
        control: ComplexArray | None = None
        has_diverged = False
        for node in range(0, direction * (count + 1), direction):
            state = self._at_node(node)
            distance = node * self._step
            envelope = self._steepness(state)
            _require_unbroken(float(envelope.max()))
            if self._work > MAX_WORK:
                raise DivergedError(
                    f"would take too many steps for waves this steep, beyond {abs(distance):.3g} m from where they "
                    "start. Lower the height, or shorten the run or the distance."
                )
            # The ends of the window grow into steep groups, which are not part of the real waves.
            time_to_end = (end - distance) * self._slowness
            is_shown = (self._time >= shown[0] - max(time_to_end, 0)) & (self._time <= shown[1] - min(time_to_end, 0))
            steepness = float(envelope.max(where=is_shown, initial=0))
            if steepness > self.steepening[-1][0]:
                self.steepening.append((steepness, distance))
            needs_control = control is not None or steepness > CONTROL_STEEPNESS
            if node % 3 == 0 and needs_control and not has_diverged:
                control = state if control is None else self._control_step(control, node, direction)
                difference = self._steepness(control - state).max(where=is_shown, initial=0)
                # A failed control march gives NaN, which counts as divergence.
                has_diverged = not difference <= MAX_CONTROL_DIFFERENCE * steepness
                if has_diverged:
                    self.uncertain_beyond.append(distance)
            if node % self._stride == 0:
                self._stored[node] = state
            yield abs(node)

    def at(self, distances: FloatArray) -> Iterator[ComplexArray]:
        """The amplitudes up to the top of the band at each distance in m. Each is independent of the others."""
        for node, group in groupby(distances.tolist(), lambda distance: math.trunc(distance / self._step)):
            state = self._at_node(node)[None]
            x = np.array([[node * self._step]])
            steps = np.array(list(group))[:, None] - x
            width = max(1, VALUES_AT_ONCE // state.size)
            # No further step amplifies the rounding error of these small changes, so single precision is enough.
            rate = self._rate(state, x, np.complex64)
            for first in range(0, len(steps), width):
                yield from self._advanced(state, x, steps[first : first + width], np.complex64, rate)

    def _at_node(self, node: int) -> ComplexArray:
        """The amplitudes after ``node`` whole steps, marched from the nearest state that is already known."""
        direction = -1 if node < 0 else 1
        here, state = self._latest
        stored = next(each for each in range(node, -direction, -direction) if each in self._stored)
        if not direction * stored <= direction * here <= direction * node:
            here = stored
            state = self._stored[stored]
        for each in range(here, node, direction):
            x = np.array([[each * self._step]])
            step = np.array([[direction * self._step]])
            state = self._advanced(state[None], x, step, np.complex128)[0]
        self._latest = node, state
        return state

    def _control_step(self, state: ComplexArray, node: int, direction: int) -> ComplexArray:
        """Advances the control march by three nodes in two steps; NaN on failure. This does not count as work."""
        work = self._work
        step = np.array([[1.5 * direction * self._step]])
        try:
            for before in (2, 1):
                state = self._advanced(state[None], node * self._step - before * step, step, np.complex128)[0]
        except DivergedError:
            state = np.full_like(state, np.nan)
        self._work = work
        return state

    def _steepness(self, amplitudes: ComplexArray) -> FloatArray:
        """The envelope steepness k̄ |Σ A exp(−iωt)| at each time of the window."""
        return np.asarray(self._mean_k * np.abs(fft.ifft(self._weight * amplitudes, self._length, norm="forward")))

    def _advanced(
        self,
        state: ComplexArray,
        x: FloatArray,
        step: FloatArray,
        precision: DTypeLike,
        rate: ComplexArray | None = None,
        halvings: int = 0,
    ) -> ComplexArray:
        """One fourth-order Runge–Kutta step, with the linear term exp(ikx) as an integrating factor.

        Each row of ``step`` is a separate step in m. ``state``, ``x`` and ``rate`` have as many rows, or one row.
        """
        self._work += step.size * state.shape[1]
        half_propagator = np.exp(0.5j * step * self._complex_k)
        rate = self._rate(state, x, precision) if rate is None else rate
        rate_1 = half_propagator * rate
        linear_middle = half_propagator * state
        rate_2 = self._rate(linear_middle + step / 2 * rate_1, x + step / 2, precision)
        rate_3 = self._rate(linear_middle + step / 2 * rate_2, x + step / 2, precision)
        rate_4 = self._rate(half_propagator * (linear_middle + step * rate_3), x + step, precision)
        after = half_propagator * (linear_middle + step / 6 * (rate_1 + 2 * rate_2 + 2 * rate_3)) + step / 6 * rate_4
        expected_flux = np.abs(half_propagator * linear_middle) ** 2 @ self._group_speed
        flux = np.abs(after) ** 2 @ self._group_speed
        needs_halving = ~(np.abs(flux - expected_flux) <= MAX_FLUX_ERROR * expected_flux)
        if needs_halving.any():
            if len(state) > 1:
                state = state[needs_halving]
                x = x[needs_halving]
                rate = rate[needs_halving]
            if halvings == MAX_HALVINGS:
                raise _breaking_error(float(self._steepness(state).max()))
            step = step[needs_halving] / 2
            state = self._advanced(state, x, step, precision, rate, halvings + 1)
            after[needs_halving] = self._advanced(state, x + step, step, precision, None, halvings + 1)
        return np.asarray(after)

    def _rate(self, amplitudes: ComplexArray, x: FloatArray, precision: DTypeLike) -> ComplexArray:
        """The nonlinear part of dA/dx, shaped (row, bin). The sum over quadruplets is evaluated as products in time."""
        size = self._length
        rows, bins = amplitudes.shape
        stokes = self._stokes
        both = np.zeros((2, rows, size), dtype=precision)
        scaled = self._to_u * amplitudes
        both[0, :, :bins] = scaled
        both[1, :, :bins] = self._k * scaled
        both = fft.ifft(both, norm="forward", overwrite_x=True)
        u, ku = both
        products = u.conj() * both
        power = products[0].real
        mixed = products[1]
        spectra = fft.rfft(np.array([power, mixed.imag]), norm="forward")
        # |k₁ − k₃| is k₁ − k₃ times the sign of ω₁ − ω₃, which is a Hilbert transform.
        signed = 1j * spectra
        signed[..., 0] = 0
        # The mean flow under the groups: the deep-water part, the finite-depth part R, and the ambient current.
        mean_flow = signed[1]
        mean_flow += self._return_flow.astype(power.dtype) * spectra[0]
        mean_flow *= -0.5
        ambient = self._ambient.velocity * np.exp(1j * self._ambient.wavenumber * x) / 2
        mean_flow[:, : ambient.shape[1]] += ambient
        mean_flow[:, 0] += ambient[:, 0]
        hilbert, current = fft.irfft(signed, size, norm="forward")
        # The cubic terms are u times one factor plus ku times another. The factors of u overwrite ``products``.
        by_ku = np.empty_like(u)
        by_ku.real = stokes / 4 * power
        by_ku.imag = -0.25 * hilbert
        products[0].real = stokes / 8 * power
        products[0].imag = 0.25 * hilbert
        products[1].real = stokes / 8 * mixed.real + current
        products[1].imag = -stokes / 8 * mixed.imag
        products *= u
        products[1] += ku * by_ku
        outer, inner = fft.fft(products, norm="forward", overwrite_x=True)[..., :bins]
        return np.asarray(self._to_rate * (self._k * outer + inner))


def return_flow(difference_omega: FloatArray, wavenumber: float, depth: float, gravity: float) -> FloatArray:
    """R = m q (coth q − 1) in 1/m, with q = Ωh/cg: the finite-depth part of the mean flow under a wave group.

    Ω is the difference frequency in rad/s, and ``wavenumber`` belongs to the carrier wave. R is 0 in deep water.
    """
    if math.isinf(depth):
        return np.zeros(difference_omega.size)
    two_q = np.clip(
        2 * difference_omega * depth / dispersion.group_speed(wavenumber, depth, gravity=gravity), 1e-12, 600
    )
    return np.asarray(mean_flow_coefficient(wavenumber, depth) * two_q / np.expm1(two_q))
