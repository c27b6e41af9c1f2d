"""The second- and third-order terms that are added to a linear field, at any position and time within a window."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, travelling_response
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.steep.pairs import NODES, PairSums, Products, Table
from sim.engine.steep.zakharov import LongWaves, March, SteadyComponent, return_flow
from sim.engine.summation.synthesis import superpose_at
from sim.engine.summation.threads import THREADS, in_threads
from sim.progress import Progress, silent
from sim.theory import dispersion
from sim.theory.second_order import Bound, SignedWave, bound_kernel

# The kernel for each quantity and order of time derivative. Of the displacements, only η has a bound part.
_BOUND: dict[tuple[Quantity, int], Bound] = {
    (Quantity.DISPLACEMENT_Z, 0): "eta",
    (Quantity.DISPLACEMENT_X, 1): "u",
    (Quantity.DISPLACEMENT_Z, 1): "w",
    (Quantity.DISPLACEMENT_X, 2): "ax",
    (Quantity.DISPLACEMENT_Z, 2): "az",
    (Quantity.PRESSURE_HEAD, 0): "head",
}
# The kernels that have a mean part, and whether that part is the mean level ("eta") or the mean flow ("u").
_MEAN: dict[Bound, Bound] = {"eta": "eta", "head": "eta", "u": "u"}
# These two bound the memory: the values in all cached kernel tables, and in the spectra of one block of points.
MAX_TABULATED_VALUES = 2**24
MAX_BLOCK_VALUES = 2**20
# The fewest points for a thread. A long window has fewer in a block, so its large products are held one at a time.
POINTS_PER_THREAD = 16
# The cap on 2kh, below the overflow of sinh.
MAX_TWO_KH = 600


@dataclass(frozen=True)
class Source:
    """The linear waves at x = ``origin``, as complex amplitudes in m in the frequency bins of a window."""

    origin: float
    amplitudes: ComplexArray
    wavenumber: ComplexArray
    """In rad/m. Its imaginary part is the damping rate."""
    spurious: ComplexArray | float = 0.0
    """The spurious second-order free waves that a paddle radiates."""
    cancelled: ComplexArray | float = 0.0
    """The spurious free waves that the second-order correction of the paddle has removed."""
    stationary: FreeWaves | None = None
    """The components, if the waves are stationary and have no start. Their mean level and mean flow are then zero."""


def bound_table(sums: PairSums, name: Bound, z: float, depth: float, gravity: float) -> Table:
    """The bound-wave kernel of one quantity at the level z, tabulated for `PairSums.total`."""

    def kernel(*omegas: FloatArray) -> ComplexArray:
        one, other = (SignedWave.travelling(omega, depth, gravity) for omega in omegas)
        return bound_kernel(name, one, other, z, depth, gravity)

    return sums.table(kernel)


class Correction:
    """The terms of ``order`` 2 or 3, valid over the range of x in ``span`` and the range of time in ``shown``."""

    def __init__(
        self,
        sums: PairSums,
        source: Source,
        order: int,
        depth: float,
        gravity: float,
        span: tuple[float, float],
        shown: tuple[float, float],
        progress: Progress = silent,
    ) -> None:
        self.sums = sums
        self.source = source
        self._depth = depth
        self._gravity = gravity
        window = sums.window
        self.window = window
        self._k = dispersion.wavenumber(window.safe_omega, depth, gravity=gravity)
        self._mean_k = float(dispersion.wavenumber(window.band.mean, depth, gravity=gravity))
        self._group_speed = float(dispersion.group_speed(self._mean_k, depth, gravity=gravity))
        cached_tables = max(2, MAX_TABULATED_VALUES // (NODES * window.bins))
        self._table = lru_cache(cached_tables)(self._tabulated)
        self._mean = cache(self._mean_waves)
        self.march: March | SteadyComponent | None = None
        if order == 3 and source.stationary and source.stationary.omega.size == 1:
            self.march = SteadyComponent(window, source.amplitudes, abs(source.stationary.amplitude[0]), depth, gravity)
        elif order == 3:
            distances = min(span[0] - source.origin, 0.0), max(span[1] - source.origin, 0.0)
            launched = source.amplitudes + source.spurious
            self.march = March(
                window, launched, source.wavenumber, depth, gravity, distances, shown, self._ambient(), progress
            )

    def _tabulated(self, name: Bound, z: float) -> Table:
        return bound_table(self.sums, name, z, self._depth, self._gravity).in_single_precision()

    def motion(self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
        """The correction to a time derivative of this ``order`` at the points (x, z), shaped (time, point)."""
        values = np.zeros((time.size, x.size))
        name = _BOUND.get((quantity, order))
        if name is not None:
            chosen = np.flatnonzero((z == 0) | (name != "eta"))

            def fill(points: NDArray[np.intp]) -> None:
                spectra = np.array(list(self._spectra(name, quantity, order, x[points], z[points])))
                values[:, points] = self.histories(spectra, time)

            for points in self._blocks(chosen[np.argsort(x[chosen], kind="stable")]):
                parts = np.array_split(points, min(max(points.size // POINTS_PER_THREAD, 1), THREADS))
                list(in_threads(partial(fill, part) for part in parts))
        if self.march and order == 0 and name in (None, "eta"):
            for points in self._blocks(np.flatnonzero((z != 0) | (name is None))):
                spectra = np.array([self._orbit(quantity, x[point], z[point]) for point in points])
                values[:, points] = self.histories(spectra, time)
        return values

    def _orbit(self, quantity: Quantity, x: float, z: float) -> ComplexArray:
        """The spectrum that keeps a drawn orbit in phase with the third-order surface. Long-wave drift is left out."""
        added = self.free_waves(x)[1] * self.window.band.weight(self.window.omega)
        return np.ravel(travelling_response(quantity, added, 0.0, self._k, self._depth, np.array([z])))

    def bound_surface(self, time: FloatArray, x: FloatArray) -> FloatArray:
        """The elevation of the bound waves in m, shaped (time, point)."""
        values = np.empty((time.size, x.size))
        for points in self._blocks(np.arange(x.size)):
            spectra = [
                self._bound("eta", at, 0.0, self._products(primary))
                for at, (primary, _) in zip(x[points], self._free_waves(x[points]), strict=True)
            ]
            values[:, points] = self.histories(np.array(spectra), time)
        return values

    def histories(self, spectra: ComplexArray, time: FloatArray) -> FloatArray:
        """Time series, shaped (time, point), from spectra in the bins of the window, shaped (point, bin)."""
        order = np.argsort(time, kind="stable")
        values = np.empty((time.size, len(spectra)))
        values[order] = superpose_at(spectra, self.window.omega, time[order] - self.window.start)
        return values

    def free_waves(self, x: float) -> tuple[ComplexArray, ComplexArray]:
        """Two spectra at x: the free waves that force the bound waves, and all free waves minus the linear ones."""
        return next(self._free_waves(np.array([x])))

    def _free_waves(self, x: FloatArray) -> Iterator[tuple[ComplexArray, ComplexArray]]:
        marching = self.march.at(x - self.source.origin) if self.march else None
        for distance in x - self.source.origin:
            propagator: ComplexArray = np.exp(1j * self.source.wavenumber * distance)
            primary: ComplexArray = self.source.amplitudes * propagator
            added = np.asarray(self.source.spurious * propagator)
            if marching:
                marched = next(marching)
                added[: marched.size] = marched - primary[: marched.size]
                primary = marched
            yield primary, added

    def _blocks(self, points: NDArray[np.intp]) -> list[NDArray[np.intp]]:
        size = max(1, MAX_BLOCK_VALUES // self.window.omega.size)
        return [points[first : first + size] for first in range(0, points.size, size)]

    def _spectra(
        self, name: Bound, quantity: Quantity, order: int, x: FloatArray, z: FloatArray
    ) -> Iterator[ComplexArray]:
        """The spectrum of the whole correction at each point. Consecutive points at one x share their products."""
        rate = (-1j * self.window.safe_omega) ** order
        is_new = np.diff(x, prepend=np.nan) != 0
        waves = self._free_waves(x[is_new])
        for place, level, has_moved in zip(x, z, is_new, strict=True):
            if has_moved:
                primary, added = next(waves)
                products = self._products(primary)
            free = np.ravel(travelling_response(quantity, added, 0.0, self._k, self._depth, np.array([level])))
            # Under a crest the linear part is extrapolated upwards, and the bound part keeps its still-water value.
            yield rate * free + self._bound(name, place, min(float(level), 0.0), products)

    def _products(self, primary: ComplexArray) -> Products:
        """Single precision is enough, because no later step amplifies the rounding error of the bound waves."""
        return self.sums.products(primary, np.complex64)

    def _bound(self, name: Bound, x: float, z: float, products: Products) -> ComplexArray:
        return np.asarray(self.sums.total(self._table(name, z), products) - self._spurious_mean(name, z, x))

    @cached_property
    def _taper_squared(self) -> ComplexArray:
        return self.window.spectrum(self.window.taper(self.window.clock()) ** 2)

    def _mean_waves(self, name: Bound, z: float) -> ComplexArray:
        assert self.source.stationary
        table = self._table(name, z if name == "u" else 0.0)
        waves = self.source.stationary
        return self.sums.self_interaction(table, waves.omega, waves.amplitude) * self._taper_squared

    def _spurious_mean(self, name: Bound, z: float, x: float) -> ComplexArray | float:
        """The spurious set-down and return flow that arise because the window cuts stationary waves into a group."""
        if self.source.stationary is None or name not in _MEAN:
            return 0.0
        return self._mean(_MEAN[name], z) * np.exp(
            1j * self.window.omega * (x - self.source.origin) / self._group_speed
        )

    def _ambient(self) -> LongWaves:
        """The long waves that the march does not generate itself, as an equivalent current.

        For stationary waves, this current cancels the return flow under the group that the window makes of them. In a
        tank it comes from the free long waves of the paddle: an elevation ζ gives the current ζ gk/ω, and its extra
        depth acts like a current ζ ω̄ / sinh 2k̄h, where the bar marks the mean frequency.
        """
        window = self.window
        depth = self._depth
        waves = self.source.stationary
        omega = window.safe_omega[: np.searchsorted(window.omega, window.band.low) + 1]
        if waves is not None:
            power = window.band.mean * float(np.sum(np.abs(waves.amplitude * window.band.weight(waves.omega)) ** 2))
            flow = return_flow(omega, self._mean_k, depth, self._gravity) + omega / self._group_speed
            return LongWaves(power * flow / 2 * self._taper_squared[: omega.size], omega / self._group_speed)
        k = self._k[: omega.size]
        shed = np.resize(self.source.spurious, window.omega.size)[: omega.size]
        depth_effect = window.band.mean / math.sinh(min(2 * self._mean_k * depth, MAX_TWO_KH))
        return LongWaves(shed * (1 - window.band.weight(omega)) * (self._gravity * k / omega + depth_effect), k)
