"""A Gaussian hump released in a tank: by the method of images over a flat bed, and otherwise by a Laplace transform."""

import math
from dataclasses import replace

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.checks.reference.dispersion import relative_depth
from sim.checks.reference.open_water.free_waves import FWHM, GAUSSIAN_CUTOFF, WaveSum, free_hump
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.solution import MotionQuantity, Solution
from sim.checks.reference.tank.channel import Channel, ChannelWaves, depth_integrals
from sim.checks.reference.tank.laplace import (
    FILTER_ORDER,
    PRECURSOR_TIME,
    SHAPED_BED_ACCURACY,
    STOPBAND_START,
    WINDOW_DECAY,
)
from sim.checks.reference.tank.standing_modes import MIN_IMAGE_WEIGHT
from sim.scenario.waves import Hump

# The transform has no evanescent modes. So it is valid only at a distance from the centre of the hump of more than this
# many standard deviations plus this many depths.
MIN_DISTANCE_SIGMAS = 4.5
MIN_DISTANCE_DEPTHS = 4.0
# The integral over the hump has this many points in the shortest wavelength.
POINTS_PER_WAVELENGTH = 4


def solve_hump(channel: Channel, hump: Hump, end: float) -> Solution:
    if channel.bed.is_flat:
        return MirroredHump(channel, hump, end)
    return TransformedHump(channel, hump, end)


class MirroredHump(Solution):
    """The Cauchy–Poisson waves of the hump and of its mirror images in the two ends of the tank.

    Each reflection from the far end multiplies the weight of an image by the reflection coefficient R.
    """

    method_name = "the sum over the hump's mirror images"

    def __init__(self, channel: Channel, hump: Hump, end: float) -> None:
        water = channel.water_at(0.0)
        round_trip = 2 * channel.length
        reflection = channel.reflection
        sigma = hump.width / FWHM
        travel = end * float(water.group_speed([1e-9 / channel.depth, GAUSSIAN_CUTOFF / sigma]).max())
        # An Airy front runs ahead of the longest waves.
        travel += 8 * math.cbrt(channel.depth**2 * travel) + 10 * channel.depth
        trips = np.arange(1, travel // round_trip + 2)
        trips = trips[reflection**trips > MIN_IMAGE_WEIGHT]
        extent = travel + round_trip * (trips.size + 1)
        free = free_hump(hump, water, lambda *_: extent, from_above=False)
        k = free.wavenumber
        images = 1 + sum(2 * reflection**n * np.cos(k * n * round_trip) for n in trips)
        # A hump that is centred on the wall is its own mirror image.
        wall_image = np.exp(2j * k * hump.x) if hump.x else 0.0
        self._waves: WaveSum = replace(free, amplitudes=free.amplitudes * (1 + wall_image) * images)
        self.amplitude = hump.height / 2
        self.omega = free.omega

    def motion(self, part: MotionQuantity, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        values = self._waves.motion(part, order, time, x, z)
        if part == "x" and order == 0:
            # The horizontal displacement is measured from the position at t = 0.
            return values - self._waves.motion(part, 0, np.zeros(1), x, z)
        return values

    def snapshot(self, time: float, x: FloatArray) -> FloatArray:
        return self._waves.snapshot(time, x)


class TransformedHump(Solution):
    """The integral over the hump of the Green's function of the mild-slope equation, at complex frequencies ω + iγ.

        G(x, x′) = (iω/g) η₋(min(x, x′)) η₊(max(x, x′)) / (η₋q₊ − q₋η₊)

    η₋ satisfies the boundary condition at the wall, and η₊ the condition at the far end. q is the flux of
    `ChannelWaves`.
    """

    method_name = "the Laplace transform of the mild-slope equation"
    accuracy = SHAPED_BED_ACCURACY

    def __init__(self, channel: Channel, hump: Hump, end: float) -> None:
        sigma = hump.width / FWHM
        water = channel.water_at(hump.x)
        self._centre = hump.x
        self._length = channel.length
        self.amplitude = hump.height / 2
        self.omega = float(water.intrinsic(1 / sigma))
        first = max(hump.x - GAUSSIAN_CUTOFF * sigma, 0.0)
        last = min(hump.x + GAUSSIAN_CUTOFF * sigma, channel.length)
        depths = channel.bed.depth_at(np.linspace(first, last, 200))
        deepest = float(depths.max())
        self._min_distance = MIN_DISTANCE_SIGMAS * sigma + MIN_DISTANCE_DEPTHS * deepest

        period = 2 * (
            end + 2 * math.pi / self.omega + 3 * PRECURSOR_TIME * math.sqrt(channel.bed.deepest / channel.gravity)
        )
        cutoff = float(replace(water, depth=deepest).intrinsic(GAUSSIAN_CUTOFF / sigma))
        self._gamma = WINDOW_DECAY / period
        highest = STOPBAND_START * cutoff
        wavelengths = (last - first) * float(channel.wavenumber(highest, depths.min())) / (2 * math.pi)
        x = np.linspace(first, last, math.ceil(POINTS_PER_WAVELENGTH * wavelengths) + 1)
        self._real_omega = 2 * np.pi / period * np.arange(math.ceil(highest * period / (2 * np.pi)) + 1)
        omega = self._real_omega + 1j * self._gamma
        self._far_end_waves = ChannelWaves(channel, omega, 2 * self.omega)
        self._wall_waves = ChannelWaves(
            replace(channel, bed=channel.bed.mirrored(), reflection=1.0), omega, 2 * self.omega
        )

        k = channel.wavenumber(omega, water.depth)
        centre = np.array([hump.x])
        horizontal = self._homogeneous_solution(True, "x", centre, 0 * centre) - self._homogeneous_solution(
            False, "x", centre, 0 * centre
        )
        wronskian = horizontal[0] * k * depth_integrals(k, water.depth)[0] * np.tanh(relative_depth(k, water.depth))
        surface = hump.height * np.exp(-0.5 * ((x - hump.x) / sigma) ** 2)[:, None]
        scale = 2 / period * np.where(self._real_omega, 1, 0.5) * 1j * omega / (channel.gravity * wronskian)
        scale *= np.exp(-((omega / cutoff) ** FILTER_ORDER))
        self._spectra = {
            towards_far_end: scale
            * np.trapezoid(surface * self._homogeneous_solution(not towards_far_end, "z", x, 0 * x), x, axis=0)
            for towards_far_end in (True, False)
        }

    def _homogeneous_solution(
        self, towards_far_end: bool, part: MotionQuantity, x: FloatArray, z: FloatArray
    ) -> ComplexArray:
        """A quantity of η₊ (``towards_far_end``) or of η₋, scaled to a unit elevation at the centre of the hump."""
        if towards_far_end:
            return self._far_end_waves.from_gauge(self._centre, part, x, z)
        mirrored = self._wall_waves.from_gauge(self._length - self._centre, part, np.maximum(self._length - x, 0), z)
        return -mirrored if part == "x" else mirrored

    def covers(self, x: FloatArray) -> BoolArray:
        return np.asarray(np.abs(x - self._centre) >= self._min_distance)

    def motion(self, part: MotionQuantity, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        terms = np.zeros((x.size, self._real_omega.size), dtype=complex)
        for towards_far_end, spectrum in self._spectra.items():
            on_side = (x > self._centre) == towards_far_end
            if on_side.any():
                terms[on_side] = spectrum * self._homogeneous_solution(towards_far_end, part, x[on_side], z[on_side])
        terms *= (self._gamma - 1j * self._real_omega) ** order * np.exp(-1j * self._real_omega * time[0])
        step = np.ptp(time) / max(time.size - 1, 1)
        return np.asarray(
            oscillations(self._real_omega * step, terms.T, time.size).real * np.exp(self._gamma * time)[:, None]
        )
