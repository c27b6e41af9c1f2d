"""The waves in a driven tank, from rest, as a sum of components that is renewed every so often.

The water at any moment depends on a limited stretch of the signal's past: as long as the slowest wave that matters
takes to cross the tank. So one window of the signal, that long plus a span, gives the components for the whole span
with nothing wrapping around. Echoes would make the memory endless, and so would the waves that a bed tosses to and fro;
both are added to the signal beforehand.
"""

import math

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.fields.field import Quantity, rise_over_slope, travelling_response
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import RINGING, roll_off
from sim.engine.tank.echoes import with_reflections
from sim.engine.tank.flume import SHAPED_VALUES_AT_ONCE, Flume
from sim.engine.tank.forcing import Forcing, PaddleForcing
from sim.engine.tank.near_field import NearField
from sim.errors import InputError
from sim.progress import Progress, silent

MAX_SIGNAL_SAMPLES = 10**8
# Waves that take from one to this many memories to reach a point fade out. The window holds a little more, since
# the fading rings.
FADED_MEMORIES = 1.5
KEPT_MEMORIES = 1.7
# The travelling and evanescent modes each start early, as exp(1.46 t √(g/h)): this many √(h/g) before, they are 1e-5.
PRECURSOR = 8
# A window serves for at least this many steps, and for twice its overlap, so that the overlap is not most of the work.
# Beyond the second number memory counts for more, and it serves for just its overlap.
MIN_STEPS_A_WINDOW = 4096
MANY_STEPS = 2**16
SAMPLES_A_BIN = 3
# As a share of the first bin's frequency. A wave this long stands in for ω = 0, where some factors are 0/0.
NEARLY_ZERO = 1e-7
# The memory runs this far past the run's end, so that the waves which arrive just in time are clear of the fading.
BEYOND_THE_RUN = 1.15
# Upstream of a gauge, waves are kept that passed up to this many runs before it saw them.
UPSTREAM_RUNS = 4
# In √(path/g). With a shorter memory, fading the slow waves out would smear them into the ones that are kept.
SHORTEST_MEMORY = 30
# Of a round trip. The waves that a bed reflects are never faded, so the window need only hold them.
SHORTEST_TRIP = 0.75
SAMPLES_AT_ONCE = 2**18


class DrivenWaves:
    """The wave field that ``source`` makes in ``flume`` during the times of ``clock``."""

    def __init__(self, flume: Flume, forcing: Forcing, clock: Clock, progress: Progress = silent) -> None:
        self._flume = flume
        self._forcing = forcing
        signal = forcing.signal
        edge = signal.stopband_edge - signal.passband_edge
        # A record may have real waves in the band's edge. Their echoes are kept whole, and fade out beyond it.
        is_cut = signal.stopband_edge < signal.nyquist and flume.echoes
        beyond = edge if is_cut or (signal.nyquist and flume.highest_reflected > signal.passband_edge) else 0.0
        highest = signal.stopband_edge + beyond
        faint = signal.slowest + beyond

        elapsed = max(clock.end - signal.begins, clock.step)
        trip = flume.bed_round_trip(faint) * (1 if flume.echoes else SHORTEST_TRIP)
        memory = max(self._longest_delay(flume.longest_path, elapsed), trip)
        margin = RINGING / edge + PRECURSOR * math.sqrt(flume.bed.deepest / flume.gravity)
        self._past = KEPT_MEMORIES * memory + margin
        # The water between the paddle and a gauge moves before the gauge's record does.
        self._future = KEPT_MEMORIES * min(memory, self._longest_delay(forcing.origin, math.inf)) + margin

        overlap = math.ceil((self._past + self._future) / clock.step)
        serves = max(overlap, min(2 * overlap, MANY_STEPS), MIN_STEPS_A_WINDOW)
        steps = fast_length(overlap + min(clock.count, serves))
        window = steps * clock.step
        self.span = (steps - overlap) * clock.step
        bin_width = 2 * np.pi / window
        samples = SAMPLES_A_BIN * (math.ceil(max(highest, signal.nyquist) / bin_width) + 1)
        first = min(signal.begins, clock.start) - self._past
        if (needed := samples * (1 + (clock.end - first) / window)) > MAX_SIGNAL_SAMPLES:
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
            lambda delay: roll_off(delay, memory, FADED_MEMORIES * memory),
            faint=faint,
        )
        progress("Simulating", 0.0)

        self._launched = forcing.launched(flume, self._safe_omega)
        self._window_samples = fast_length(samples)
        # A step beyond the clock may be asked for, and the last echoes depend on what follows them.
        last = clock.end + clock.step + 2 * self._future
        self._history = Clock.covering(first, last - first, window / self._window_samples)
        here = self._local_waves(np.array([forcing.origin]))
        echoing = roll_off(self.omega, highest - edge, highest)
        excess = echoing * (here.forward[0] - 1)
        echo = echoing * np.ravel(here.backward)
        # The near field follows the paddle's whole motion, which makes the wave that leaves less the echo.
        self._stirring = 1 + excess - echo
        self._samples = self._sampled(forcing.feedback(flume, echo) - excess, progress)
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
        for some in np.array_split(np.argsort(x, kind="stable"), math.ceil(x.size / width)):
            response[some] = self._response(quantity, x[some], z[some])
        return response

    def _response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        # The points of a grid or a patch share their places.
        places, rows = np.unique(x, return_inverse=True)
        waves = self._local_waves(x) if places.size == x.size else self._local_waves(places).at_points(rows)
        response = travelling_response(
            quantity, waves.forward, waves.backward, waves.wavenumber, waves.depth, z, self._flume.capillary_area
        )
        if quantity is Quantity.DISPLACEMENT_Z and waves.slope is not None and z.any():
            response += rise_over_slope(waves.forward - waves.backward, waves.wavenumber, waves.depth, waves.slope, z)
        response *= self._launched
        if self._near_field:
            response += self._stirring * self._near_field.response(quantity, self.omega, x, z)
        return response

    def _paddle_response(self, quantity: Quantity) -> ComplexArray:
        """The displacement of a paddle that would make these waves, for a unit amplitude of each component."""
        waves = self._local_waves(np.zeros(1))
        ratio = self._flume.height_to_stroke(self._safe_omega)
        whole = waves.forward - waves.backward
        absorbed = self._flume.absorption * waves.backward
        return np.atleast_2d(1j * self._launched * (whole if quantity is Quantity.PADDLE else -absorbed) / ratio)

    def _longest_delay(self, path: float, elapsed: float) -> float:
        """Waves that take longer than this to reach a point are too weak to see there, or come after the run."""
        flume = self._flume
        omega = flume.slowest_of(0.0, self._forcing.signal.slowest)
        slowest = max(flume.travel_time(omega, path), 2 * flume.travel_time(0.0, path))
        smooth = SHORTEST_MEMORY * math.sqrt(path / flume.gravity)
        upstream = float(flume.travel_time(omega, self._forcing.origin))
        return max(min(float(slowest), max(BEYOND_THE_RUN * elapsed, min(upstream, UPSTREAM_RUNS * elapsed))), smooth)

    def _sampled(self, feedback: ComplexArray, progress: Progress) -> FloatArray:
        """The signal y that the waves are driven by: the asked one, plus feedback ∗ y."""
        history = self._history
        samples = np.empty(self._history.count)
        for first in range(0, history.count, SAMPLES_AT_ONCE):
            some = slice(first, first + SAMPLES_AT_ONCE)
            samples[some] = self._forcing.signal.at(history.part(some))
            progress("Simulating", 0.0)
        if not feedback.any():
            return samples
        ahead = math.ceil(self._future / history.step)
        kernel = np.roll(fft.irfft(feedback.conj(), self._window_samples), ahead)
        return with_reflections(samples, kernel, ahead, lambda _: progress("Simulating", 0.0))
