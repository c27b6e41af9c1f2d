"""The exact start-up of a level tank, as a sum over the standing modes kₙ = nπ/ℓ of a closed one.

η = X F(0)/ℓ + (2/ℓ) Σ F(kₙ) cos kₙx ∫ X′(τ) cos ωₙ(t − τ) dτ, where F is the overlap of the paddle's shape with the
mode's. It knows of no travelling or evanescent wave, and of no transfer function. A length ℓ that no wave can cross
and come back from gives the open tank, and the mirror images of x, weighted by Rⁿ, a partial echo.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import BoolArray, FloatArray, fast_length
from sim.checks.reference.dispersion import depth_profiles, pull, relative_depth
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.solution import Part
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import Excitation
from sim.checks.reference.tank.solution import LEFT_OUT, MAX_TURN, TankSolution

# These bound the cost. A run that would take more is solved for its opening.
MAX_MODES = 50_000
MAX_STEPS = 2**16
FAINTEST_IMAGE = 2e-5
# Points times steps. The sums take some twenty times that many values.
VALUES_AT_ONCE = 2**18
# The modes fade out over this many radians of the distance from the paddle, beyond which the cut is not felt.
FADING = 33.0
# The quickest mode turns by no more than this in a step.
MODE_TURN = 2.0
# Short waves are slow, so a shorter ℓ serves them. The modes are summed in bands: the second starts at this kh, and
# each next one this many times higher. One fades into the next over an octave.
FIRST_BAND = 4.0
BAND_RATIO = 6.0
# With surface tension the slowest waves trail an Airy tail, which is gone after this many of its widths.
TAIL_WIDTHS = 10


class _Modes(NamedTuple):
    wavenumber: FloatArray
    even: FloatArray
    odd: FloatArray
    """A mode's shape over all the images, with its weight, is even · cos kx + odd · sin kx."""


def _faded(k: FloatArray, begins: float, width: float) -> FloatArray:
    """An error function, from 1 down to 0."""
    return np.array([math.erfc(place) / 2 for place in (7 * (k - begins) / width - 3.5).tolist()])


class StandingModes(TankSolution):
    route = "the sum over standing modes"

    def __init__(self, channel: Channel, excitation: Excitation, end: float, gauges: Sequence[float] = ()) -> None:
        super().__init__(channel, excitation, gauges)
        self._water = channel.water_at(0.0)
        lasts = end - excitation.begins
        self._prepared: dict[int, tuple[FloatArray, _Modes]] = {}
        most = MAX_MODES * math.pi / channel.length

        def affordable(omega: FloatArray) -> BoolArray:
            return (1.5 * self._water.wavenumber(omega) < most) & (omega * min(lasts, self._opening) < MAX_STEPS)

        self._whole = float(self._water.wavenumber(self._band(LEFT_OUT, affordable)))
        # Very long waves cannot afford the modes that a place near the paddle needs.
        quickest = min(most, float(self._water.wavenumber(MAX_STEPS / (4 * min(lasts, self._opening)))))
        self._fading = max(self._whole / 2, min(FADING / self.nearest, quickest - self._whole))
        self.nearest = max(self.nearest, FADING / self._fading)
        self._shortest = self._whole + self._fading
        self.step = min(MODE_TURN / float(self._water.omega(self._shortest)), MAX_TURN / excitation.highest)
        self.horizon = excitation.begins + min(lasts, MAX_STEPS * self.step) * (1 + 1e-9)

    @property
    def _faintest(self) -> float:
        """The distance beyond which a mirror paddle is too faint."""
        reflection = self.channel.reflection
        trips = math.log(FAINTEST_IMAGE) / math.log(reflection) if 0 < reflection < 1 else math.inf if reflection else 0
        return (2 * trips + 1) * self.channel.length

    @property
    def _gone_by(self) -> float:
        """After this long, all the waves from one movement of the paddle have gone by."""
        channel = self.channel
        delay = 1.1 * self._faintest / self._water.least_group_speed(self._shortest)
        if not channel.area:
            return delay
        length = max(math.sqrt(channel.area), channel.area / channel.depth)
        return delay + TAIL_WIDTHS * math.cbrt(delay * length / channel.gravity)

    def _modes(self, lasts: float) -> _Modes:
        """For a kernel of this many seconds."""
        channel = self.channel
        depth = self.channel.depth
        edges = [0.0, *(FIRST_BAND / depth * BAND_RATIO**n for n in range(20))]
        edges = [edge for edge in edges if 2 * edge < self._whole and (channel.reflection < 1 or not edge)]
        bands = []
        for low, high in zip(edges, [*edges[1:], None], strict=True):
            ends = [max(low, 1e-9 / depth), *[2 * high if high else self._shortest] * bool(channel.area)]
            way = float(self._water.group_speed(ends).max()) * lasts
            # The longest waves have an Airy front ahead of them, and a band's edge smears its waves.
            run = way + (2 * FADING / low if low else 8 * math.cbrt(depth**2 * way) + 20 * depth)
            farthest = min(self._faintest, run + channel.length)
            closed = channel.length if channel.reflection == 1 else (farthest + run) / 2 + channel.length
            begins, width = (high, high) if high else (self._whole, self._fading)
            k = (
                np.pi
                / closed
                * np.arange(int(low * closed / np.pi), math.ceil((begins + width) * closed / np.pi), dtype=float)
            )
            weight = 2 / closed * _faded(k, begins, width) * (1 - _faded(k, low, low) if low else 1)
            if not low:
                # A mode of vanishing wavenumber stands for the mean level.
                k[0] = 1e-4 * k[1]
                weight[0] = weight[0] / 2
            out = np.ones(k.size)
            back = np.zeros(k.size)
            if 0 < channel.reflection < 1:
                trip = channel.reflection * np.exp(2j * k * channel.length)
                trips = round(farthest / (2 * channel.length))
                out = (1 - trip ** (trips + 1)) / (1 - trip)
                back = trip * (1 - trip**trips) / (1 - trip)
            bands.append((k, weight * (out + back).real, weight * (back - out).imag))
        return _Modes(*np.concatenate(bands, axis=1))

    def _history(self, part: Part, until: float, x: FloatArray, z: FloatArray) -> tuple[float, FloatArray]:
        # Half a step off, so that a start with no ramp falls between two samples.
        start = self.excitation.begins - (STENCIL + 0.5) * self.step
        count = max(math.ceil((until - start) / self.step), 2 * STENCIL)
        memory = min(count * self.step, self._gone_by + 200 * self.step)
        if count not in self._prepared:
            self._prepared[count] = self.excitation.played(start, self.step, count), self._modes(memory)
        history = np.empty((count, x.size))
        width = max(1, VALUES_AT_ONCE // count)
        for some in (slice(left, left + width) for left in range(0, x.size, width)):
            history[:, some] = self._summed(part, count, memory, x[some], z[some])
        return start, history

    def _summed(self, part: Part, count: int, memory: float, x: FloatArray, z: FloatArray) -> FloatArray:
        paddle, (k, even, odd) = self._prepared[count]
        turn = self._water.omega(k) * self.step
        phase = np.outer(k, x) - np.arctan2(odd, even)[:, None]
        along = (np.hypot(even, odd) * (-k if part == "x" else 1))[:, None] * (np.sin if part == "x" else np.cos)(phase)
        swinging, forced = (along * shape for shape in self._shapes(part, k[:, None], z))

        # By parts, each mode is X − ω ∫ X sin ω(t − τ) dτ. The first weight makes that exact for a steady X.
        kernel = oscillations(turn, turn[:, None] * swinging, min(count, math.ceil(memory / self.step))).imag
        kernel[0] = (turn / 2 / np.tan(turn / 2) - (part != "head")) @ swinging + (part != "head") * forced.sum(axis=0)
        size = fast_length(count + len(kernel))
        history = fft.irfft(fft.rfft(kernel, size, axis=0) * fft.rfft(paddle, size)[:, None], size, axis=0)[:count]
        if part == "head":
            acceleration = interpolated(paddle[:, None], np.arange(count, dtype=float), 2) / self.step**2
            history -= acceleration * forced.sum(axis=0) / self.channel.gravity
        return np.asarray(history)

    def _shapes(self, part: Part, k: FloatArray, z: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Over the depth: that of a mode's own swinging, and that which follows the paddle under a free surface.

        The second is the potential p of the displacement, with p″ − k²p = f(z), p(0) = 0 and p′(−h) = 0.
        """
        channel = self.channel
        depth = self.channel.depth
        overlap = channel.paddle_overlap(k)
        if part == "z" and not z.any():
            return overlap, overlap
        (cosh, sinh) = depth_profiles(k, depth, z)
        tanh = np.tanh(relative_depth(k, depth))
        swinging = overlap * {"x": cosh / (k * tanh), "z": sinh / tanh, "head": cosh * pull(k, channel.area)}[part]
        # p has reached its limit by this kh, below which rounding error would swamp it.
        k = np.maximum(k, 1e-4 / depth)
        cosh, sinh = depth_profiles(k, depth, z)
        wet = min(channel.hinge_depth, depth)
        tilt = 1 / channel.hinge_depth
        # The hinge is a kink in f, to which p answers with its Green's function.
        lower = np.minimum(z, -wet)
        upper = np.maximum(z, -wet)
        spread = np.exp(k * (lower - upper)) / (2 * (1 + np.exp(-2 * k * depth)))
        bed = np.exp(-2 * k * (lower + depth))
        surface = np.exp(2 * k * upper)
        if part == "z":
            kink = spread * np.where(z >= -wet, (1 + bed) * (surface + 1), (1 - bed) * (surface - 1))
            return swinging, (k * sinh + tilt * (kink - (z >= -wet))) / k**2
        forced = (cosh - np.maximum(1 + z * tilt, 0) + tilt * spread * (1 + bed) * np.expm1(2 * k * upper) / k) / k**2
        return swinging, forced
