"""The waves in a driven tank that starts from rest, as a sum of components that is renewed for each time window.

The water at any moment depends on a limited length of the past signal. This length is the *memory*: the time that the
slowest significant wave needs to cross the tank. So a window of the signal that covers the memory plus a span gives
the components for that whole span, with no wrap-around. Multiple reflections from the far end or the bed would make
the memory infinite, so they are added to the signal beforehand.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.fields.field import Quantity, rise_over_slope, travelling_response
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import RINGING, roll_off
from sim.engine.tank.flume import SHAPED_VALUES_AT_ONCE, Flume
from sim.engine.tank.forcing import Forcing, PaddleForcing
from sim.engine.tank.near_field import NearField
from sim.errors import InputError
from sim.progress import Progress, silent

# The longest signal that is held in memory: 800 MB.
MAX_SIGNAL_SAMPLES = 10**8
# Waves whose travel time to a point is between one memory and this many memories are tapered to zero.
TAPER_END_MEMORIES = 1.5
# The window holds a little more, because the taper rings.
WINDOW_MEMORIES = 1.7
# In units of √(h/g). The progressive and the evanescent modes each start before the signal does, as
# exp(1.46 t √(g/h)). This long before the start they are 1e-5.
PRECURSOR_TIME = 8
# A window is used for at least this many steps, and for twice its overlap, so that the overlap is not most of the work.
MIN_STEPS_PER_WINDOW = 4096
# Beyond this many steps, storage matters more than speed, and a window is used only for the length of its overlap.
LONG_WINDOW_STEPS = 2**16
# Samples of the signal per frequency bin. Two would just reach the Nyquist limit.
SAMPLES_PER_BIN = 3
# This fraction of the first frequency replaces ω = 0, where some factors are 0/0.
NEARLY_ZERO = 1e-7
# The memory need not exceed this multiple of the duration. The margin keeps the last arrivals clear of the taper.
MAX_MEMORY_IN_RUNS = 1.15
# Upstream of a gauge, waves are kept that passed up to this many durations before they reached the gauge.
MAX_UPSTREAM_RUNS = 4
# In units of √(path/g). With a shorter memory, the taper on the slow waves would distort the waves that are kept.
MIN_MEMORY = 30
# The shortest memory as a fraction of a round trip. Waves that the bed reflects are not tapered, and need only fit.
MIN_MEMORY_IN_ROUND_TRIPS = 0.75
# The signal is evaluated in blocks of this many samples, which bounds the temporary arrays.
SAMPLES_AT_ONCE = 2**18
# The reflections are added to the signal in blocks of at least this many samples.
MIN_SAMPLES_PER_BLOCK = 2**17
# Each block is padded to this many times its length, and weighted by an exponential that falls by this many e-foldings
# over the padded length. That leaves exp(−20) to wrap around, and amplifies rounding error by less than exp(14).
BLOCK_PADDING = 3
BLOCK_DECAY = 20


class DrivenWaves:
    """The `WaveField` that ``forcing`` generates in ``flume`` during the times of ``clock``."""

    def __init__(self, flume: Flume, forcing: Forcing, clock: Clock, progress: Progress = silent) -> None:
        self._flume = flume
        self._forcing = forcing
        signal = forcing.signal
        taper_width = signal.stopband_edge - signal.passband_edge
        # A record may have real waves in the taper of its band. Their reflections are kept whole, and tapered above it.
        far_end_reflects_taper = signal.stopband_edge < signal.nyquist and flume.far_end_reflects
        bed_reflects_taper = signal.nyquist and flume.highest_reflected > signal.passband_edge
        extra_band = taper_width if far_end_reflects_taper or bed_reflects_taper else 0.0
        highest = signal.stopband_edge + extra_band
        negligible_above = signal.highest_significant + extra_band

        elapsed = max(clock.end - signal.begins, clock.step)
        round_trip = flume.bed_round_trip(negligible_above) * (
            1 if flume.far_end_reflects else MIN_MEMORY_IN_ROUND_TRIPS
        )
        memory = max(self._longest_delay(flume.longest_path, elapsed), round_trip)
        margin = RINGING / taper_width + PRECURSOR_TIME * math.sqrt(flume.bed.deepest / flume.gravity)
        self._past = WINDOW_MEMORIES * memory + margin
        # The water between the paddle and a gauge moves before the waves reach the gauge.
        self._future = WINDOW_MEMORIES * min(memory, self._longest_delay(forcing.origin, math.inf)) + margin

        overlap = math.ceil((self._past + self._future) / clock.step)
        useful_steps = max(overlap, min(2 * overlap, LONG_WINDOW_STEPS), MIN_STEPS_PER_WINDOW)
        steps = fast_length(overlap + min(clock.count, useful_steps))
        window = steps * clock.step
        self.span = (steps - overlap) * clock.step
        bin_width = 2 * np.pi / window
        samples = SAMPLES_PER_BIN * (math.ceil(max(highest, signal.nyquist) / bin_width) + 1)
        first = min(signal.begins, clock.start) - self._past
        needed = samples * (1 + (clock.end - first) / window)
        if needed > MAX_SIGNAL_SAMPLES:
            raise InputError(
                f"The paddle's history would take {needed:.1e} samples, above the limit of {MAX_SIGNAL_SAMPLES:.0e}. "
                "Shorten time.duration, lengthen wavemaker.ramp or lower max_frequency."
            )
        self.omega = bin_width * np.arange(math.ceil(highest / bin_width) + 1, dtype=float)
        self.intrinsic_omega = self.omega
        self._safe_omega = np.maximum(self.omega, NEARLY_ZERO * self.omega[1])
        self._band = roll_off(self.omega, signal.passband_edge, signal.stopband_edge)
        self._local_waves = flume.waves(
            self._safe_omega,
            forcing.origin,
            lambda delay: roll_off(delay, memory, TAPER_END_MEMORIES * memory),
            negligible_above=negligible_above,
        )
        progress("Simulating", 0.0)

        self._launched = forcing.launched(flume, self._safe_omega)
        self._window_samples = fast_length(samples)
        # A caller may need one step beyond the clock, and the last reflections depend on the signal that follows them.
        last = clock.end + clock.step + 2 * self._future
        self._history = Clock.covering(first, last - first, window / self._window_samples)
        at_origin = self._local_waves(np.array([forcing.origin]))
        reflected_band = roll_off(self.omega, highest - taper_width, highest)
        excess = reflected_band * (at_origin.forward[0] - 1)
        reflected = reflected_band * np.ravel(at_origin.backward)
        # The near field follows the total paddle motion, which is the outgoing wave minus the reflected wave.
        self._paddle_motion = 1 + excess - reflected
        self._samples = self._sampled(forcing.feedback(flume, reflected) - excess, progress)
        self._near_field = NearField(flume, float(self.omega[-1])) if isinstance(forcing, PaddleForcing) else None

    def amplitudes(self, start: float) -> ComplexArray:
        history = self._history
        first = max(0, math.floor((start - self._past - history.start) / history.step))
        spectrum = fft.rfft(self._samples[first : first + self._window_samples], self._window_samples, norm="forward")
        since = start - (history.start + first * history.step)
        amplitudes: ComplexArray = 2 * spectrum[: self.omega.size].conj() * np.exp(-1j * self.omega * since)
        amplitudes[0] /= 2
        return amplitudes * self._band

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        if quantity in (Quantity.PADDLE, Quantity.ABSORBING_MOTION):
            return self._paddle_response(quantity)
        width = max(1, SHAPED_VALUES_AT_ONCE // self.omega.size)
        if self._flume.bed.is_flat or x.size <= width:
            return self._response(quantity, x, z)
        response = np.empty((x.size, self.omega.size), dtype=complex)
        for block in np.array_split(np.argsort(x, kind="stable"), math.ceil(x.size / width)):
            response[block] = self._response(quantity, x[block], z[block])
        return response

    def _response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        # Many points of a grid or a patch have the same x.
        places, rows = np.unique(x, return_inverse=True)
        waves = self._local_waves(x) if places.size == x.size else self._local_waves(places).at_points(rows)
        response = travelling_response(
            quantity, waves.forward, waves.backward, waves.wavenumber, waves.depth, z, self._flume.capillary_area
        )
        if quantity is Quantity.DISPLACEMENT_Z and waves.slope is not None and z.any():
            response += rise_over_slope(waves.forward - waves.backward, waves.wavenumber, waves.depth, waves.slope, z)
        response *= self._launched
        if self._near_field:
            response += self._paddle_motion * self._near_field.response(quantity, self.omega, x, z)
        return response

    def _paddle_response(self, quantity: Quantity) -> ComplexArray:
        """The paddle displacement per unit amplitude of each component: X = i (A − B) / (H/S).

        A is the outgoing wave and B the reflected wave. With the absorption a, the absorbing motion is −i a B / (H/S).
        """
        waves = self._local_waves(np.zeros(1))
        ratio = self._flume.height_to_stroke(self._safe_omega)
        total = waves.forward - waves.backward
        absorbed = self._flume.absorption * waves.backward
        generated = total if quantity is Quantity.PADDLE else -absorbed
        return np.atleast_2d(1j * self._launched * generated / ratio)

    def _longest_delay(self, path: float, elapsed: float) -> float:
        """The memory in s for a path in m. Waves with a longer travel time are negligible, or arrive after the run."""
        flume = self._flume
        omega = flume.slowest_frequency(0.0, self._forcing.signal.highest_significant)
        slowest = max(flume.travel_time(omega, path), 2 * flume.travel_time(0.0, path))
        shortest = MIN_MEMORY * math.sqrt(path / flume.gravity)
        upstream = float(flume.travel_time(omega, self._forcing.origin))
        within_run = max(MAX_MEMORY_IN_RUNS * elapsed, min(upstream, MAX_UPSTREAM_RUNS * elapsed))
        return max(min(float(slowest), within_run), shortest)

    def _sampled(self, feedback: ComplexArray, progress: Progress) -> FloatArray:
        """The samples of the signal that drives the waves: y = target signal + feedback ∗ y."""
        history = self._history
        samples = np.empty(self._history.count)
        for first in range(0, history.count, SAMPLES_AT_ONCE):
            block = slice(first, first + SAMPLES_AT_ONCE)
            samples[block] = self._forcing.signal.at(history.part(block))
            progress("Simulating", 0.0)
        if not feedback.any():
            return samples
        ahead = math.ceil(self._future / history.step)
        kernel = np.roll(fft.irfft(feedback.conj(), self._window_samples), ahead)
        return with_reflections(samples, kernel, ahead, lambda _: progress("Simulating", 0.0))


def with_reflections(signal: FloatArray, kernel: FloatArray, ahead: int, report: Callable[[float], None]) -> FloatArray:
    """Adds all multiple reflections to a signal, by solving y = signal + kernel ∗ y. Overwrites ``signal``.

    The kernel starts ``ahead`` samples before zero delay. Each block of y is solved by FFT, and its contribution is
    subtracted from the signal before the next block is solved. ``report`` receives the fraction that is done.
    """
    # The last samples of a block depend on what follows, so the next block solves for them.
    guard = 2 * ahead
    length = min(signal.size, max(kernel.size + guard, 4 * guard, MIN_SAMPLES_PER_BLOCK))
    size = fast_length(BLOCK_PADDING * max(length, kernel.size))
    weight = np.exp(-BLOCK_DECAY / size * np.arange(length + kernel.size))
    weighted = np.zeros(size)
    weighted[np.arange(-ahead, kernel.size - ahead)] = kernel * weight[: kernel.size] / weight[ahead]
    operator = 1 - fft.rfft(weighted)
    del weighted

    solved = np.zeros(signal.size)
    first = 0
    while True:
        remainder = signal[first : first + weight.size]
        block = remainder[:length] * weight[: min(length, remainder.size)]
        kept = block.size if remainder.size <= length else length - guard
        block = fft.irfft(fft.rfft(block, size) / operator, size)[:kept].copy()
        solved[first : first + kept] += block / weight[:kept]
        if remainder.size <= length:
            return solved
        remainder -= fft.irfft(fft.rfft(block, size) * operator, size)[: remainder.size] / weight[: remainder.size]
        first += kept - guard
        report(first / signal.size)
