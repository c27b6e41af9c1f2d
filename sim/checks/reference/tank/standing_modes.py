"""The exact start-up of a tank with a flat bed, as a sum over the standing modes kₙ = nπ/ℓ of a closed tank.

    η = X F(0)/ℓ + (2/ℓ) Σ F(kₙ) cos kₙx ∫ X′(τ) cos ωₙ(t − τ) dτ

X is the paddle displacement, and F is `Channel.paddle_overlap`. The method uses no progressive or evanescent modes and
no transfer function, so it is independent of the engine's. A tank with no reflection is modelled by a length ℓ so great
that no wave returns during the run. A reflection coefficient R is modelled by mirror images of x with weights Rⁿ.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import BoolArray, FloatArray, fast_length
from sim.checks.reference.dispersion import depth_profiles, relative_depth, restoring_factor
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.solution import MotionQuantity
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import Excitation
from sim.checks.reference.tank.solution import MAX_PHASE_STEP, TRUNCATION_ERROR, TankSolution

# Limits of the cost. Only the first part of a longer run is solved.
MAX_MODES = 50_000
MAX_STEPS = 2**16
# A mirror image is left out if its weight Rⁿ is below this, a tenth of the allowed truncation error.
MIN_IMAGE_WEIGHT = 2e-5
# Points times steps in one block, which bounds the memory. The sums need about twenty times as many values.
VALUES_PER_BLOCK = 2**18
# The modes are tapered over a range Δk. The taper has no effect where x Δk exceeds this, in radians.
TAPER_PHASE = 33.0
# The limit of ω Δt for the highest mode, in radians.
MAX_MODE_PHASE_STEP = 2.0
# Short waves are slow, so a shorter ℓ is enough for them. The modes are therefore summed in bands of k, which overlap
# by an octave. The first band ends at this kh.
FIRST_BAND_END = 4.0
# The ratio of the wavenumbers at which two successive bands start.
BAND_RATIO = 6.0
# With surface tension, an Airy tail follows the slowest waves. It is negligible after this many of its widths.
AIRY_TAIL_WIDTHS = 10


class _Modes(NamedTuple):
    """The weighted shape of each mode, summed over all mirror images, is even · cos kx + odd · sin kx."""

    wavenumber: FloatArray
    even: FloatArray
    odd: FloatArray


def _taper(k: FloatArray, start: float, width: float) -> FloatArray:
    """A complementary error function, which falls from 1 at k = ``start`` to 0 at k = ``start`` + ``width``."""
    return np.array([math.erfc(argument) / 2 for argument in (7 * (k - start) / width - 3.5).tolist()])


class StandingModes(TankSolution):
    method_name = "the sum over standing modes"

    def __init__(self, channel: Channel, excitation: Excitation, end: float, gauges: Sequence[float] = ()) -> None:
        super().__init__(channel, excitation, gauges)
        self._water = channel.water_at(0.0)
        duration = end - excitation.begins
        self._prepared: dict[int, tuple[FloatArray, _Modes]] = {}
        modes_limit = MAX_MODES * math.pi / channel.length

        def affordable(omega: FloatArray) -> BoolArray:
            return (1.5 * self._water.wavenumber(omega) < modes_limit) & (
                omega * min(duration, self._start_up_time) < MAX_STEPS
            )

        self._taper_start = float(self._water.wavenumber(self._choose_cutoff(TRUNCATION_ERROR, affordable)))
        # For very long waves, the modes that a point near the paddle needs would cost too much.
        affordable_k = min(
            modes_limit, float(self._water.wavenumber(MAX_STEPS / (4 * min(duration, self._start_up_time))))
        )
        self._taper_width = max(
            self._taper_start / 2, min(TAPER_PHASE / self.nearest, affordable_k - self._taper_start)
        )
        self.nearest = max(self.nearest, TAPER_PHASE / self._taper_width)
        self._max_wavenumber = self._taper_start + self._taper_width
        self.step = min(
            MAX_MODE_PHASE_STEP / float(self._water.omega(self._max_wavenumber)), MAX_PHASE_STEP / excitation.highest
        )
        self.horizon = excitation.begins + min(duration, MAX_STEPS * self.step) * (1 + 1e-9)

    @property
    def _farthest_image(self) -> float:
        """The distance in m beyond which the mirror images of the paddle are negligible."""
        reflection = self.channel.reflection
        if not reflection:
            round_trips = 0.0
        elif reflection < 1:
            round_trips = math.log(MIN_IMAGE_WEIGHT) / math.log(reflection)
        else:
            round_trips = math.inf
        return (2 * round_trips + 1) * self.channel.length

    @property
    def _response_duration(self) -> float:
        """The time in s after which all waves from one impulse of the paddle have passed."""
        channel = self.channel
        delay = 1.1 * self._farthest_image / self._water.min_group_speed(self._max_wavenumber)
        if not channel.capillary_area:
            return delay
        length = max(math.sqrt(channel.capillary_area), channel.capillary_area / channel.depth)
        return delay + AIRY_TAIL_WIDTHS * math.cbrt(delay * length / channel.gravity)

    def _modes(self, duration: float) -> _Modes:
        """The modes of all bands, for an impulse response of this duration in s."""
        edges = [0.0]
        # A fully reflecting tank has its own length for every k, so one band is enough.
        if self.channel.reflection < 1:
            candidates = (FIRST_BAND_END / self.channel.depth * BAND_RATIO**n for n in range(20))
            edges += [edge for edge in candidates if 2 * edge < self._taper_start]
        bands = [self._band_modes(low, high, duration) for low, high in zip(edges, [*edges[1:], None], strict=True)]
        return _Modes(*np.concatenate(bands, axis=1))

    def _band_modes(self, low: float, high: float | None, duration: float) -> _Modes:
        """The modes from the wavenumber ``low`` to ``high``, which is None for the last band."""
        channel = self.channel
        depth = channel.depth
        # The fastest waves are the longest ones, or with surface tension possibly the shortest ones.
        band_ends = [max(low, 1e-9 / depth)]
        if channel.capillary_area:
            band_ends.append(2 * high if high else self._max_wavenumber)
        travel = float(self._water.group_speed(band_ends).max()) * duration
        # The taper of a band spreads its waves in x. In the first band, an Airy front runs ahead of the longest waves.
        margin = 2 * TAPER_PHASE / low if low else 8 * math.cbrt(depth**2 * travel) + 20 * depth
        extent = travel + margin
        farthest = min(self._farthest_image, extent + channel.length)
        closed_length = channel.length if channel.reflection == 1 else (farthest + extent) / 2 + channel.length

        taper_start = high or self._taper_start
        taper_width = high or self._taper_width
        first_mode = int(low * closed_length / np.pi)
        end_mode = math.ceil((taper_start + taper_width) * closed_length / np.pi)
        k = np.pi / closed_length * np.arange(first_mode, end_mode, dtype=float)
        weight = 2 / closed_length * _taper(k, taper_start, taper_width)
        if low:
            weight *= 1 - _taper(k, low, low)
        else:
            # A mode with a very small wavenumber represents the mean level.
            k[0] = 1e-4 * k[1]
            weight[0] = weight[0] / 2

        # The images form geometric series in R exp(2ikL), for the waves towards +x and towards −x.
        outgoing = np.ones(k.size)
        returning = np.zeros(k.size)
        if 0 < channel.reflection < 1:
            ratio = channel.reflection * np.exp(2j * k * channel.length)
            round_trips = round(farthest / (2 * channel.length))
            outgoing = (1 - ratio ** (round_trips + 1)) / (1 - ratio)
            returning = ratio * (1 - ratio**round_trips) / (1 - ratio)
        return _Modes(k, weight * (outgoing + returning).real, weight * (returning - outgoing).imag)

    def _history(self, part: MotionQuantity, until: float, x: FloatArray, z: FloatArray) -> tuple[float, FloatArray]:
        # The offset of half a step puts a start with no ramp between two samples.
        start = self.excitation.begins - (STENCIL + 0.5) * self.step
        count = max(math.ceil((until - start) / self.step), 2 * STENCIL)
        memory = min(count * self.step, self._response_duration + 200 * self.step)
        if count not in self._prepared:
            self._prepared[count] = self.excitation.band_limited_signal(start, self.step, count), self._modes(memory)
        history = np.empty((count, x.size))
        width = max(1, VALUES_PER_BLOCK // count)
        for block in (slice(left, left + width) for left in range(0, x.size, width)):
            history[:, block] = self._sum_modes(part, count, memory, x[block], z[block])
        return start, history

    def _sum_modes(self, part: MotionQuantity, count: int, memory: float, x: FloatArray, z: FloatArray) -> FloatArray:
        """Convolves the paddle displacement with the impulse response, which lasts ``memory`` seconds."""
        paddle, (k, even, odd) = self._prepared[count]
        phase_step = self._water.omega(k) * self.step
        phase = np.outer(k, x) - np.arctan2(odd, even)[:, None]
        if part == "x":
            along_x = (np.hypot(even, odd) * -k)[:, None] * np.sin(phase)
        else:
            along_x = np.hypot(even, odd)[:, None] * np.cos(phase)
        oscillating, forced = (along_x * profile for profile in self._vertical_profiles(part, k[:, None], z))

        # Integration by parts turns each mode into X − ω ∫ X sin ω(t − τ) dτ.
        kernel_size = min(count, math.ceil(memory / self.step))
        kernel = oscillations(phase_step, phase_step[:, None] * oscillating, kernel_size).imag
        # This weight at zero lag makes the discrete convolution exact for a constant X.
        zero_lag = phase_step / 2 / np.tan(phase_step / 2)
        if part == "head":
            kernel[0] = zero_lag @ oscillating
        else:
            kernel[0] = (zero_lag - 1) @ oscillating + forced.sum(axis=0)
        size = fast_length(count + len(kernel))
        history = fft.irfft(fft.rfft(kernel, size, axis=0) * fft.rfft(paddle, size)[:, None], size, axis=0)[:count]
        if part == "head":
            acceleration = interpolated(paddle[:, None], np.arange(count, dtype=float), 2) / self.step**2
            history -= acceleration * forced.sum(axis=0) / self.channel.gravity
        return np.asarray(history)

    def _vertical_profiles(self, part: MotionQuantity, k: FloatArray, z: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The vertical profiles of each mode's free oscillation, and of the forced motion that follows the paddle.

        The forced motion has the displacement potential p, with p″ − k²p = f(z), p(0) = 0 and p′(−h) = 0. f is the
        shape of the paddle.
        """
        channel = self.channel
        depth = self.channel.depth
        overlap = channel.paddle_overlap(k)
        if part == "z" and not z.any():
            return overlap, overlap
        cosh, sinh = depth_profiles(k, depth, z)
        tanh = np.tanh(relative_depth(k, depth))
        oscillating = (
            overlap
            * {"x": cosh / (k * tanh), "z": sinh / tanh, "head": cosh * restoring_factor(k, channel.capillary_area)}[
                part
            ]
        )
        # At kh = 1e-4, p has reached its long-wave limit. For smaller kh, rounding error would dominate.
        k = np.maximum(k, 1e-4 / depth)
        cosh, sinh = depth_profiles(k, depth, z)
        paddle_depth = min(channel.hinge_depth, depth)
        paddle_slope = 1 / channel.hinge_depth
        # The slope of f jumps at the hinge, which adds a multiple of the Green's function to p.
        lower = np.minimum(z, -paddle_depth)
        upper = np.maximum(z, -paddle_depth)
        green = np.exp(k * (lower - upper)) / (2 * (1 + np.exp(-2 * k * depth)))
        bed = np.exp(-2 * k * (lower + depth))
        surface = np.exp(2 * k * upper)
        if part == "z":
            kink = green * np.where(z >= -paddle_depth, (1 + bed) * (surface + 1), (1 - bed) * (surface - 1))
            return oscillating, (k * sinh + paddle_slope * (kink - (z >= -paddle_depth))) / k**2
        forced = (
            cosh - np.maximum(1 + z * paddle_slope, 0) + paddle_slope * green * (1 + bed) * np.expm1(2 * k * upper) / k
        ) / k**2
        return oscillating, forced
