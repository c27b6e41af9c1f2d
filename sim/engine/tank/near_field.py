"""The evanescent modes that stand in front of a paddle."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.tank.flume import Flume
from sim.theory.wavemaker import evanescent_shares, evanescent_wavenumbers

# The near field is smooth in log(1 + ω²h/g): this many nodes carry it to 1e-7 across seven decades.
FREQUENCY_NODES = 64
# A mode that has decayed by this many e-foldings is left out.
NEGLIGIBLE_DECAY = 14.0
MIN_MODES = 256
MAX_MODES = 4096
# The slowest mode decays as exp(−πx/2h) at the least, so at this many depths it is down to 4e-6.
FARTHEST_DEPTHS = 8.0
FREQUENCIES_AT_ONCE = 8192
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(FREQUENCY_NODES), FREQUENCY_NODES - 1)).T


@dataclass(frozen=True)
class NearField:
    """The local disturbance for a unit paddle displacement, at frequencies up to ``highest``."""

    flume: Flume
    highest: float

    def response(self, quantity: Quantity, omega: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        """Shaped (point, frequency). It is real: the near field moves in step with the paddle."""
        series = self._at_nodes(quantity, x, z) @ _TO_SERIES
        response = np.zeros((x.size, omega.size))
        near = series.any(axis=1)
        place = 2 * self._stretched(omega) / self._stretched(self.highest) - 1
        for first in range(0, omega.size * near.any(), FREQUENCIES_AT_ONCE):
            some = slice(first, first + FREQUENCIES_AT_ONCE)
            response[near, some] = series[near] @ chebyshev.chebvander(place[some], FREQUENCY_NODES - 1).T
        return response

    def _stretched(self, omega: FloatArray | float) -> FloatArray:
        return np.log1p(np.square(omega) * self.flume.depth / self.flume.gravity)

    @property
    def _deep_kh(self) -> FloatArray:
        """ω²h/g at the nodes."""
        return np.asarray(np.expm1(self._stretched(self.highest) * (chebyshev.chebpts1(FREQUENCY_NODES) + 1) / 2))

    @cached_property
    def _modes(self) -> tuple[FloatArray, FloatArray]:
        """Decay rates and shares, shaped (node, mode)."""
        depth = self.flume.depth
        gravity = self.flume.gravity
        area = self.flume.capillary_area
        deep_kh = self._deep_kh
        # On the paddle's face the series starts to converge only beyond mode kh/π.
        kh = float(self.flume.wavenumber(self.highest)) * depth if area else deep_kh.max()
        count = int(np.clip(2 * kh, MIN_MODES, MAX_MODES))
        decay = evanescent_wavenumbers(np.sqrt(deep_kh * gravity / depth), depth, count, gravity=gravity, area=area)
        tension = area * depth / deep_kh[:, None]
        return decay, evanescent_shares(decay, depth, hinge_depth=self.flume.hinge_depth, tension=tension)

    def _at_nodes(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> FloatArray:
        decays, shares = self._modes
        length = self.flume.length
        reflection = self.flume.reflection
        shape = np.sin if quantity is Quantity.DISPLACEMENT_Z else np.cos
        mirrored = -reflection if quantity is Quantity.DISPLACEMENT_X else reflection
        if quantity is Quantity.PRESSURE_HEAD:
            shares = -shares * self._deep_kh[:, None] / (decays * self.flume.depth)
        total = np.zeros((x.size, FREQUENCY_NODES))
        # Higher modes die sooner, so each octave of them is summed over fewer points.
        for octave in range(decays.shape[1].bit_length()):
            modes = slice(2**octave - 1, 2 ** (octave + 1) - 1)
            decay = decays[:, modes]
            near = x * decay.min() < NEGLIGIBLE_DECAY
            if not near.any():
                break
            # The points of a grid share their places and their levels.
            (here, place), (level, row) = (np.unique(each[near], return_inverse=True) for each in (x, z))
            here = here[:, None, None]
            level = level[:, None, None]
            along = np.exp(-decay * here)
            if reflection:
                along += mirrored * np.exp(-decay * (2 * length - here))
                along /= 1 - reflection * np.exp(-2 * decay * length)
            down = shares[:, modes] * shape(decay * (level + self.flume.depth))
            total[near] += np.einsum("pnm,pnm->pn", down[row], along[place])
        return total


def near_field_extent(flume: Flume, omega: float, level: float) -> float:
    """The distance from the paddle beyond which the near field is below ``level`` times the paddle's motion."""
    x, height = _height_along(flume, omega)
    return float(np.max(x[(height > level) & (x <= flume.length)], initial=0.0) + x[1])


@lru_cache(maxsize=16)
def _height_along(flume: Flume, omega: float) -> tuple[FloatArray, FloatArray]:
    # A meniscus reaches a capillary length, however thin the water.
    x = max(flume.depth, 2 * flume.capillary_area**0.5) * np.linspace(0.0, FARTHEST_DEPTHS, 161)
    return x, np.abs(
        NearField(flume, omega).response(Quantity.DISPLACEMENT_Z, np.array([omega]), x, np.zeros_like(x))[:, 0]
    )
