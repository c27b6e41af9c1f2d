"""Amplitude dispersion: Zakharov's equation for waves that travel one way, marched in x.

dA₁/dx = ik₁A₁ − i k₁/(cg₁ s₁) Σ T u₂* u₃ u₄ over ω₁ + ω₂ = ω₃ + ω₄, with u = sA and s² = gk tanh k̄h / ω, and
T = [D Σkᵢ − |k₁−k₃| − |k₁−k₄| − |k₂−k₃| − |k₂−k₄|]/8 − [R(ω₁−ω₃) + R(ω₁−ω₄)]/4, R(Ω) = m q (coth q − 1), q = |Ω|h/cg.
In deep water that is the exact kernel. The depth factors D and m, taken at the mean frequency, are an approximation.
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

# In radians a step: by which four waves miss resonance, and which the highest waves add at the band's top.
MAX_TURN = 1.5
MAX_NONLINEAR_TURN = 0.5
# The share of the variance, at each end of the spectrum, that the step need not follow.
TAILS = 1e-5
# The equation keeps the flux of energy. A step that gains more than this share is made again in halves.
MAX_GAIN = 2e-5
MAX_HALVINGS = 5
KEPT_VALUES = 2**23
# Places times bins that are stepped to together, which lets the transforms work on several at once.
VALUES_AT_ONCE = 2**15
# Steps times bins, halved steps included: a few minutes of work.
MAX_WORK = 2e8
# Twice the ka of Stokes's highest wave. The highest group of a stormy sea stays below it.
MAX_STEEPNESS = 0.886
# Steep groups amplify a step's error. From this ka on, a second march takes two steps for every three of the first.
# Where the two part by this share of the highest envelope, the waves are in doubt.
WATCHED_STEEPNESS = 0.2
MAX_PARTING = 0.03


class LongWaves(NamedTuple):
    """A slow current that carries the waves along, as a spectrum at the origin."""

    velocity: ComplexArray
    wavenumber: FloatArray


class DivergedError(InputError):
    """The message continues a sentence about the order."""


def _breaking(steepness: float) -> DivergedError:
    return DivergedError(
        f"cannot follow these waves, whose envelope reaches ka = {steepness:.2g}: real ones would break. "
        "Lower the height, or use order: 2."
    )


def _require_unbroken(steepness: float) -> None:
    if steepness > MAX_STEEPNESS:
        raise _breaking(steepness)


class SteadyComponent:
    """The march of one endless train, which only turns its phase. In a window its ends would grow into groups."""

    def __init__(self, window: Window, amplitudes: ComplexArray, size: float, depth: float, gravity: float) -> None:
        k = float(dispersion.wavenumber(window.band.mean, depth, gravity=gravity))
        self.steepening = [(k * size, 0.0)]
        self.in_doubt = list[float]()
        _require_unbroken(k * size)
        speeding = window.band.mean * (k * size) ** 2 * stokes_coefficient(k, depth) / 2
        shift = speeding / dispersion.group_speed(k, depth, gravity=gravity)
        self._start = amplitudes[: window.bins]
        self._k = dispersion.wavenumber(window.safe_omega[: window.bins], depth, gravity=gravity) - shift

    def at(self, distances: FloatArray) -> Iterator[ComplexArray]:
        return (self._start * np.exp(1j * self._k * distance) for distance in distances)


class March:
    """``wavenumber`` is complex where the waves are damped. Distances count from the origin, either way.

    ``shown`` are the first and last times that are asked for within ``span``.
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
        self._k = k = dispersion.wavenumber(omega, depth, gravity=gravity)
        self._damped = wavenumber[:bins]
        speed = dispersion.group_speed(k, depth, gravity=gravity)
        self._mean = mean = float(dispersion.wavenumber(band.mean, depth, gravity=gravity))
        scale = np.sqrt(gravity * k * math.tanh(mean * depth) / omega)
        self._weight = band.weight(omega)
        self._flux = speed
        self._inward = self._weight * scale
        self._outward = -1j * self._weight * k / (speed * scale)
        self._stokes = float(stokes_coefficient(mean, depth))
        gaps = 2 * np.pi * fft.rfftfreq(self._length, window.period / self._length)
        self._return_flow = return_flow(gaps, mean, depth, gravity)

        start = amplitudes[:bins]
        _require_unbroken(steepness := float(self._steepness(start).max()))
        turning = steepness**2 * band.mean / mean * self._stokes * k[-1] / speed[-1]
        variance = np.cumsum(np.abs(self._weight * start) ** 2)
        low, high = np.searchsorted(variance, np.array([TAILS, 1 - TAILS]) * variance[-1])
        detuning = k[low] + k[high] - 2 * k[(low + high) // 2]
        self._step = 1 / max(detuning / MAX_TURN, turning / MAX_NONLINEAR_TURN, TAILS * mean)
        steps = [math.floor(abs(end) / self._step) for end in span]
        if sum(steps) * bins > MAX_WORK:
            raise DivergedError(
                f"would take {sum(steps):,} steps with {bins:,} frequencies each. Shorten the run or the distance."
            )
        self._stride = max(1, math.ceil(sum(steps) * bins / KEPT_VALUES))
        self._kept = {0: start}
        self._latest = (0, start)
        self._work = 0
        self.steepening = [(0.0, 0.0)]
        """Each new height of the envelope of the waves that are shown, as ka, and the distance at which it has that."""
        self.in_doubt: list[float] = []
        """The distances beyond which the waves depend on the step: at most one each way."""
        # An inverse FFT of these amplitudes runs backwards in time.
        time = window.start + -np.arange(self._length) % self._length * window.period / self._length
        slowness = 1 / float(dispersion.group_speed(mean, depth, gravity=gravity))
        for way, count, end in zip((-1, 1), steps, span, strict=True):
            second: ComplexArray | None = None
            parted = False
            for node in range(0, way * (count + 1), way):
                state = self._at_node(node)
                distance = node * self._step
                envelope = self._steepness(state)
                ahead = (end - distance) * slowness
                _require_unbroken(float(envelope.max()))
                if self._work > MAX_WORK:
                    raise DivergedError(
                        f"would take too many steps for waves this steep, beyond {abs(distance):.3g} m from where they "
                        "start. Lower the height, or shorten the run or the distance."
                    )
                # The window's own ends grow into steep groups, which are no part of the waves.
                is_shown = (time >= shown[0] - max(ahead, 0)) & (time <= shown[1] - min(ahead, 0))
                if (here := float(envelope.max(where=is_shown, initial=0))) > self.steepening[-1][0]:
                    self.steepening.append((here, distance))
                if node % 3 == 0 and not parted and (second is not None or here > WATCHED_STEEPNESS):
                    second = state if second is None else self._by_longer_steps(second, node, way)
                    apart = self._steepness(second - state).max(where=is_shown, initial=0)
                    if parted := not apart <= MAX_PARTING * here:
                        self.in_doubt.append(distance)
                if node % self._stride == 0:
                    self._kept[node] = state
                progress("Marching the waves", (abs(node) + steps[0] * (way > 0)) / max(sum(steps), 1))

    def at(self, distances: FloatArray) -> Iterator[ComplexArray]:
        """The amplitudes at each, up to the band's top. They do not depend on what else is asked for."""
        for node, group in groupby(distances.tolist(), lambda distance: math.trunc(distance / self._step)):
            state = self._at_node(node)[None]
            x = np.array([[node * self._step]])
            steps = np.array(list(group))[:, None] - x
            width = max(1, VALUES_AT_ONCE // state.size)
            # No step follows these to amplify their rounding error, so single precision will do for their small change.
            rate = self._rate(state, x, np.complex64)
            for first in range(0, len(steps), width):
                yield from self._advanced(state, x, steps[first : first + width], np.complex64, rate)

    def _at_node(self, node: int) -> ComplexArray:
        way = -1 if node < 0 else 1
        (here, state) = self._latest
        kept = next(each for each in range(node, -way, -way) if each in self._kept)
        if not way * kept <= way * here <= way * node:
            here = kept
            state = self._kept[kept]
        for each in range(here, node, way):
            x = np.array([[each * self._step]])
            step = np.array([[way * self._step]])
            state = self._advanced(state[None], x, step, np.complex128)[0]
        self._latest = node, state
        return state

    def _by_longer_steps(self, state: ComplexArray, node: int, way: int) -> ComplexArray:
        """To this node from the third before it; NaN if they fail. They do not count as the march's work."""
        work = self._work
        step = np.array([[1.5 * way * self._step]])
        try:
            for before in (2, 1):
                state = self._advanced(state[None], node * self._step - before * step, step, np.complex128)[0]
        except DivergedError:
            state = np.full_like(state, np.nan)
        self._work = work
        return state

    def _steepness(self, amplitudes: ComplexArray) -> FloatArray:
        return np.asarray(self._mean * np.abs(fft.ifft(self._weight * amplitudes, self._length, norm="forward")))

    def _advanced(
        self,
        state: ComplexArray,
        x: FloatArray,
        step: FloatArray,
        precision: DTypeLike,
        rate: ComplexArray | None = None,
        halvings: int = 0,
    ) -> ComplexArray:
        """Runge and Kutta's fourth order, with the linear part as an integrating factor.

        Each row of ``step`` is a step of its own. The state, its x and its ``rate`` have as many rows, or one.
        """
        self._work += step.size * state.shape[1]
        half = np.exp(0.5j * step * self._damped)
        rate = self._rate(state, x, precision) if rate is None else rate
        first = half * rate
        middle = half * state
        second = self._rate(middle + step / 2 * first, x + step / 2, precision)
        third = self._rate(middle + step / 2 * second, x + step / 2, precision)
        fourth = self._rate(half * (middle + step * third), x + step, precision)
        after = half * (middle + step / 6 * (first + 2 * second + 2 * third)) + step / 6 * fourth
        linear, found = (np.abs(each) ** 2 @ self._flux for each in (half * middle, after))
        if (again := ~(np.abs(found - linear) <= MAX_GAIN * linear)).any():
            if len(state) > 1:
                state = state[again]
                x = x[again]
                rate = rate[again]
            if halvings == MAX_HALVINGS:
                raise _breaking(float(self._steepness(state).max()))
            step = step[again] / 2
            state = self._advanced(state, x, step, precision, rate, halvings + 1)
            after[again] = self._advanced(state, x + step, step, precision, None, halvings + 1)
        return np.asarray(after)

    def _rate(self, amplitudes: ComplexArray, x: FloatArray, precision: DTypeLike) -> ComplexArray:
        size = self._length
        (rows, bins) = amplitudes.shape
        stokes = self._stokes
        both = np.zeros((2, rows, size), dtype=precision)
        both[0, :, :bins] = scaled = self._inward * amplitudes
        both[1, :, :bins] = self._k * scaled
        u, ku = both = fft.ifft(both, norm="forward", overwrite_x=True)
        products = u.conj() * both
        power = products[0].real
        mixed = products[1]
        spectra = fft.rfft(np.array([power, mixed.imag]), norm="forward")
        # |k₁ − k₃| is k₁ − k₃ times the sign of ω₁ − ω₃, which is a Hilbert transform.
        signed = 1j * spectra
        signed[..., 0] = 0
        slow = signed[1]
        slow += self._return_flow.astype(power.dtype) * spectra[0]
        slow *= -0.5
        carried = self._ambient.velocity * np.exp(1j * self._ambient.wavenumber * x) / 2
        slow[:, : carried.shape[1]] += carried
        slow[:, 0] += carried[:, 0]
        hilbert, current = fft.irfft(signed, size, norm="forward")
        # The cubic terms are u times one factor and ku times another. The first take the products' place.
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
        return np.asarray(self._outward * (self._k * outer + inner))


def return_flow(gaps: FloatArray, wavenumber: float, depth: float, gravity: float) -> FloatArray:
    """R in 1/m, at these differences of frequency: what a bed adds to the flow under a group."""
    if math.isinf(depth):
        return np.zeros(gaps.size)
    twice = np.clip(2 * gaps * depth / dispersion.group_speed(wavenumber, depth, gravity=gravity), 1e-12, 600)
    return np.asarray(mean_flow_coefficient(wavenumber, depth) * twice / np.expm1(twice))
