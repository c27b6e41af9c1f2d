"""A hump that is released in a tank: by its mirror images over a level bed, and else by the Laplace transform."""

import math
from dataclasses import replace

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.checks.reference.dispersion import relative_depth
from sim.checks.reference.open_water.free_waves import FWHM, TAILS, WaveSum, free_hump
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.solution import Part, Solution
from sim.checks.reference.tank.channel import Channel, ChannelWaves, depth_integrals
from sim.checks.reference.tank.laplace import FADING, GONE, ORDER, PRECURSOR, SHAPED_ACCURACY
from sim.checks.reference.tank.standing_modes import FAINTEST_IMAGE
from sim.scenario.waves import Hump

# The transform lacks the evanescent modes. It holds beyond this many standard deviations and depths from the centre.
CLEAR_SIGMAS = 4.5
CLEAR_DEPTHS = 4.0
# Of the shortest wave under the hump.
POINTS_A_WAVE = 4


def solve_hump(channel: Channel, hump: Hump, end: float) -> Solution:
    return (MirroredHump if channel.bed.is_flat else TransformedHump)(channel, hump, end)


class MirroredHump(Solution):
    """Cauchy and Poisson's waves of the hump, and of its images in the ends. Each echo from the far end weighs R."""

    route = "the sum over the hump's mirror images"

    def __init__(self, channel: Channel, hump: Hump, end: float) -> None:
        water = channel.water_at(0.0)
        lap = 2 * channel.length
        reflection = channel.reflection
        sigma = hump.width / FWHM
        way = end * float(water.group_speed([1e-9 / channel.depth, TAILS / sigma]).max())
        # The longest waves have an Airy front ahead of them.
        way += 8 * math.cbrt(channel.depth**2 * way) + 10 * channel.depth
        laps = np.arange(1, way // lap + 2)
        laps = laps[reflection**laps > FAINTEST_IMAGE]
        free = free_hump(hump, water, lambda *_: way + lap * (laps.size + 1), from_above=False)
        k = free.wavenumber
        images = 1 + sum(2 * reflection**n * np.cos(k * n * lap) for n in laps)
        # Half a hump against the wall is its own image there.
        behind = np.exp(2j * k * hump.x) if hump.x else 0.0
        self._waves: WaveSum = replace(free, amplitudes=free.amplitudes * (1 + behind) * images)
        self.amplitude = hump.height / 2
        self.omega = free.omega

    def motion(self, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        values = self._waves.motion(part, order, time, x, z)
        return values - self._waves.motion(part, 0, np.zeros(1), x, z) if (part, order) == ("x", 0) else values

    def snapshot(self, time: float, x: FloatArray) -> FloatArray:
        return self._waves.snapshot(time, x)


class TransformedHump(Solution):
    """Green's function of the mild-slope equation at complex frequencies: (iω/g) η₋(x<) η₊(x>) / (η₋q₊ − q₋η₊).

    η₋ meets the wall's condition and η₊ the far end's. Each q is the flux of `ChannelWaves`.
    """

    route = "the Laplace transform of the mild-slope equation"
    accuracy = SHAPED_ACCURACY

    def __init__(self, channel: Channel, hump: Hump, end: float) -> None:
        sigma = hump.width / FWHM
        water = channel.water_at(hump.x)
        self._centre = hump.x
        self._length = channel.length
        self.amplitude = hump.height / 2
        self.omega = float(water.intrinsic(1 / sigma))
        first = max(hump.x - TAILS * sigma, 0.0)
        last = min(hump.x + TAILS * sigma, channel.length)
        under = channel.bed.depth_at(np.linspace(first, last, 200))
        deepest = float(under.max())
        self._clear = CLEAR_SIGMAS * sigma + CLEAR_DEPTHS * deepest

        period = 2 * (end + 2 * math.pi / self.omega + 3 * PRECURSOR * math.sqrt(channel.bed.deepest / channel.gravity))
        edge = float(replace(water, depth=deepest).intrinsic(TAILS / sigma))
        self._fading = FADING / period
        highest = GONE * edge
        waves = (last - first) * float(channel.wavenumber(highest, under.min())) / (2 * math.pi)
        x = np.linspace(first, last, math.ceil(POINTS_A_WAVE * waves) + 1)
        self._real = 2 * np.pi / period * np.arange(math.ceil(highest * period / (2 * np.pi)) + 1)
        omega = self._real + 1j * self._fading
        self._onward = ChannelWaves(channel, omega, 2 * self.omega)
        self._back = ChannelWaves(replace(channel, bed=channel.bed.mirrored(), reflection=1.0), omega, 2 * self.omega)

        k = channel.wavenumber(omega, water.depth)
        centre = np.array([hump.x])
        sideways = self._side(True, "x", centre, 0 * centre) - self._side(False, "x", centre, 0 * centre)
        wronskian = sideways[0] * k * depth_integrals(k, water.depth)[0] * np.tanh(relative_depth(k, water.depth))
        surface = hump.height * np.exp(-0.5 * ((x - hump.x) / sigma) ** 2)[:, None]
        scale = 2 / period * np.where(self._real, 1, 0.5) * 1j * omega / (channel.gravity * wronskian)
        scale *= np.exp(-((omega / edge) ** ORDER))
        self._spectra = {
            onward: scale * np.trapezoid(surface * self._side(not onward, "z", x, 0 * x), x, axis=0)
            for onward in (True, False)
        }

    def _side(self, onward: bool, part: Part, x: FloatArray, z: FloatArray) -> ComplexArray:
        """Of η₊ or η₋, for a unit elevation at the hump's centre."""
        if onward:
            return self._onward.from_gauge(self._centre, part, x, z)
        mirrored = self._back.from_gauge(self._length - self._centre, part, np.maximum(self._length - x, 0), z)
        return -mirrored if part == "x" else mirrored

    def covers(self, x: FloatArray) -> BoolArray:
        return np.asarray(np.abs(x - self._centre) >= self._clear)

    def motion(self, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        terms = np.zeros((x.size, self._real.size), dtype=complex)
        for onward, spectrum in self._spectra.items():
            if (some := (x > self._centre) == onward).any():
                terms[some] = spectrum * self._side(onward, part, x[some], z[some])
        terms *= (self._fading - 1j * self._real) ** order * np.exp(-1j * self._real * time[0])
        step = np.ptp(time) / max(time.size - 1, 1)
        return np.asarray(
            oscillations(self._real * step, terms.T, time.size).real * np.exp(self._fading * time)[:, None]
        )
