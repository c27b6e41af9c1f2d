"""The near field of a paddle: the sum of its evanescent modes, Σ Cₙ cos κₙ(z + h) exp(−κₙx)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.tank.flume import Flume
from sim.theory.wavemaker import evanescent_coefficients, evanescent_wavenumbers

# The near field is smooth in log(1 + ω²h/g). This many Chebyshev nodes interpolate it to 1e-7 over seven decades.
FREQUENCY_NODES = 64
# A mode that has decayed by this many e-foldings is left out.
NEGLIGIBLE_DECAY = 14.0
# The bounds on the number of modes. The series converges slowly on the face of the paddle.
MIN_MODES = 256
MAX_MODES = 4096
# The first mode decays at least as fast as exp(−πx/2h), so at this many depths from the paddle it is down to 4e-6.
FARTHEST_DEPTHS = 8.0
# The interpolation works on blocks of this many frequencies, which bounds its memory.
FREQUENCIES_AT_ONCE = 8192
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(FREQUENCY_NODES), FREQUENCY_NODES - 1)).T


@dataclass(frozen=True)
class NearField:
    """The near field per unit paddle displacement, for frequencies up to ``highest`` rad/s."""

    flume: Flume
    highest: float

    def response(self, quantity: Quantity, omega: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        """The quantity, shaped (point, frequency). It is real, because the near field is in phase with the paddle."""
        series = self._at_nodes(quantity, x, z) @ _TO_SERIES
        response = np.zeros((x.size, omega.size))
        near = series.any(axis=1)
        if not near.any():
            return response
        position = 2 * self._log_frequency(omega) / self._log_frequency(self.highest) - 1
        for first in range(0, omega.size, FREQUENCIES_AT_ONCE):
            block = slice(first, first + FREQUENCIES_AT_ONCE)
            response[near, block] = series[near] @ chebyshev.chebvander(position[block], FREQUENCY_NODES - 1).T
        return response

    def _log_frequency(self, omega: FloatArray | float) -> FloatArray:
        """The interpolation coordinate log(1 + ω²h/g)."""
        return np.log1p(np.square(omega) * self.flume.depth / self.flume.gravity)

    @property
    def _deep_kh(self) -> FloatArray:
        """ω²h/g at the nodes."""
        return np.asarray(np.expm1(self._log_frequency(self.highest) * (chebyshev.chebpts1(FREQUENCY_NODES) + 1) / 2))

    @cached_property
    def _modes(self) -> tuple[FloatArray, FloatArray]:
        """The decay rates κₙ in rad/m and the coefficients Cₙ, shaped (node, mode)."""
        depth = self.flume.depth
        gravity = self.flume.gravity
        area = self.flume.capillary_area
        deep_kh = self._deep_kh
        # On the paddle's face the series starts to converge only beyond mode kh/π.
        kh = float(self.flume.wavenumber(self.highest)) * depth if area else deep_kh.max()
        count = int(np.clip(2 * kh, MIN_MODES, MAX_MODES))
        decay = evanescent_wavenumbers(np.sqrt(deep_kh * gravity / depth), depth, count, gravity=gravity, area=area)
        tension = area * depth / deep_kh[:, None]
        return decay, evanescent_coefficients(decay, depth, hinge_depth=self.flume.hinge_depth, tension=tension)

    def _at_nodes(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> FloatArray:
        """The sum over the modes and their images in the far end, shaped (point, frequency node)."""
        decays, coefficients = self._modes
        length = self.flume.length
        reflection = self.flume.reflection
        shape = np.sin if quantity is Quantity.DISPLACEMENT_Z else np.cos
        image_strength = -reflection if quantity is Quantity.DISPLACEMENT_X else reflection
        if quantity is Quantity.PRESSURE_HEAD:
            coefficients = -coefficients * self._deep_kh[:, None] / (decays * self.flume.depth)
        total = np.zeros((x.size, FREQUENCY_NODES))
        # Higher modes decay faster, so each octave of modes is summed over fewer points.
        for octave in range(decays.shape[1].bit_length()):
            modes = slice(2**octave - 1, 2 ** (octave + 1) - 1)
            decay = decays[:, modes]
            near = x * decay.min() < NEGLIGIBLE_DECAY
            if not near.any():
                break
            # Many points of a grid have the same x or the same z.
            distance, x_index = np.unique(x[near], return_inverse=True)
            level, z_index = np.unique(z[near], return_inverse=True)
            distance = distance[:, None, None]
            level = level[:, None, None]
            horizontal = np.exp(-decay * distance)
            if reflection:
                horizontal += image_strength * np.exp(-decay * (2 * length - distance))
                horizontal /= 1 - reflection * np.exp(-2 * decay * length)
            vertical = coefficients[:, modes] * shape(decay * (level + self.flume.depth))
            total[near] += np.einsum("pnm,pnm->pn", vertical[z_index], horizontal[x_index])
        return total


def near_field_extent(flume: Flume, omega: float, level: float) -> float:
    """The distance in m from the paddle beyond which the near field is below ``level`` times the paddle motion."""
    x, height = _height_along(flume, omega)
    return float(np.max(x[(height > level) & (x <= flume.length)], initial=0.0) + x[1])


@lru_cache(maxsize=16)
def _height_along(flume: Flume, omega: float) -> tuple[FloatArray, FloatArray]:
    """Distances from the paddle in m, and |η| of the near field there per unit paddle displacement."""
    # A meniscus extends over a capillary length, however shallow the water is.
    x = max(flume.depth, 2 * flume.capillary_area**0.5) * np.linspace(0.0, FARTHEST_DEPTHS, 161)
    eta = NearField(flume, omega).response(Quantity.DISPLACEMENT_Z, np.array([omega]), x, np.zeros_like(x))
    return x, np.abs(eta[:, 0])
