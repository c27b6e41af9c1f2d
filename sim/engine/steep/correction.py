"""What is to be added to a linear field, at any place and time within a window."""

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
from sim.theory.second_order import Bound, Wave, bound_kernel

# By the quantity and the order of its derivative in time. Displacements have no bound part, but for the surface's.
_BOUND: dict[tuple[Quantity, int], Bound] = {
    (Quantity.DISPLACEMENT_Z, 0): "eta",
    (Quantity.DISPLACEMENT_X, 1): "u",
    (Quantity.DISPLACEMENT_Z, 1): "w",
    (Quantity.DISPLACEMENT_X, 2): "ax",
    (Quantity.DISPLACEMENT_Z, 2): "az",
    (Quantity.PRESSURE_HEAD, 0): "head",
}
# What a change of the mean level and the mean flow changes, and as which of the two.
_MEAN: dict[Bound, Bound] = {"eta": "eta", "head": "eta", "u": "u"}
TABULATED_VALUES = 2**24
SPECTRA_AT_ONCE = 2**20
# A wide window's blocks have fewer, and so its large products are held one at a time.
POINTS_A_THREAD = 16


@dataclass(frozen=True)
class Source:
    """The waves that pass ``origin``, in a window's bins."""

    origin: float
    amplitudes: ComplexArray
    wavenumber: ComplexArray
    """Complex where the waves are damped."""
    shed: ComplexArray | float = 0.0
    """The free waves of second order that a paddle adds."""
    cancelled: ComplexArray | float = 0.0
    """Those that it would have added but for its correction."""
    endless: FreeWaves | None = None
    """The waves, if they have always been there. Their mean level and mean flow are then zero."""


def bound_table(sums: PairSums, name: Bound, z: float, depth: float, gravity: float) -> Table:
    def kernel(*omegas: FloatArray) -> ComplexArray:
        one, other = (Wave.travelling(omega, depth, gravity) for omega in omegas)
        return bound_kernel(name, one, other, z, depth, gravity)

    return sums.table(kernel)


class Correction:
    """It holds from the first x of ``span`` to the second, and likewise for the times ``shown``."""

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
        self.window = window = sums.window
        self._k = dispersion.wavenumber(window.safe_omega, depth, gravity=gravity)
        self._mean_k = float(dispersion.wavenumber(window.band.mean, depth, gravity=gravity))
        self._speed = float(dispersion.group_speed(self._mean_k, depth, gravity=gravity))
        self._table = lru_cache(max(2, TABULATED_VALUES // (NODES * window.bins)))(
            lambda name, z: bound_table(sums, name, z, depth, gravity).in_single_precision()
        )
        self._mean = cache(self._mean_waves)
        self.march: March | SteadyComponent | None = None
        if order == 3 and source.endless and source.endless.omega.size == 1:
            self.march = SteadyComponent(window, source.amplitudes, abs(source.endless.amplitude[0]), depth, gravity)
        elif order == 3:
            reach = min(span[0] - source.origin, 0.0), max(span[1] - source.origin, 0.0)
            launched = source.amplitudes + source.shed
            self.march = March(
                window, launched, source.wavenumber, depth, gravity, reach, shown, self._ambient(), progress
            )

    def motion(self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
        """As `WaveModel.motion`."""
        values = np.zeros((time.size, x.size))
        name = _BOUND.get((quantity, order))
        if name is not None:
            chosen = np.flatnonzero((z == 0) | (name != "eta"))

            def fill(points: NDArray[np.intp]) -> None:
                spectra = np.array(list(self._spectra(name, quantity, order, x[points], z[points])))
                values[:, points] = self.histories(spectra, time)

            for points in self._blocks(chosen[np.argsort(x[chosen], kind="stable")]):
                parts = np.array_split(points, min(max(points.size // POINTS_A_THREAD, 1), THREADS))
                list(in_threads(partial(fill, part) for part in parts))
        if self.march and order == 0 and name in (None, "eta"):
            for points in self._blocks(np.flatnonzero((z != 0) | (name is None))):
                spectra = np.array([self._orbit(quantity, x[point], z[point]) for point in points])
                values[:, points] = self.histories(spectra, time)
        return values

    def _orbit(self, quantity: Quantity, x: float, z: float) -> ComplexArray:
        """What keeps a drawn orbit in step with the marched surface. The long waves' drift is left out."""
        added = self.free_waves(x)[1] * self.window.band.weight(self.window.omega)
        return np.ravel(travelling_response(quantity, added, 0.0, self._k, self._depth, np.array([z])))

    def bound_surface(self, time: FloatArray, x: FloatArray) -> FloatArray:
        """The bound waves' part of η."""
        values = np.empty((time.size, x.size))
        for points in self._blocks(np.arange(x.size)):
            spectra = [
                self._bound("eta", at, 0.0, self._products(binding))
                for at, (binding, _) in zip(x[points], self._free_waves(x[points]), strict=True)
            ]
            values[:, points] = self.histories(np.array(spectra), time)
        return values

    def histories(self, spectra: ComplexArray, time: FloatArray) -> FloatArray:
        """Of spectra in the window's bins, shaped (point, bin)."""
        order = np.argsort(time, kind="stable")
        values = np.empty((time.size, len(spectra)))
        values[order] = superpose_at(spectra, self.window.omega, time[order] - self.window.start)
        return values

    def free_waves(self, x: float) -> tuple[ComplexArray, ComplexArray]:
        """The waves that bind others there, and what the free waves have beyond the linear ones."""
        return next(self._free_waves(np.array([x])))

    def _free_waves(self, x: FloatArray) -> Iterator[tuple[ComplexArray, ComplexArray]]:
        marching = self.march.at(x - self.source.origin) if self.march else None
        for distance in x - self.source.origin:
            travel: ComplexArray = np.exp(1j * self.source.wavenumber * distance)
            binding: ComplexArray = self.source.amplitudes * travel
            added = np.asarray(self.source.shed * travel)
            if marching:
                marched = next(marching)
                binding, added[: marched.size] = marched, marched - binding[: marched.size]
            yield binding, added

    def _blocks(self, points: NDArray[np.intp]) -> list[NDArray[np.intp]]:
        size = max(1, SPECTRA_AT_ONCE // self.window.omega.size)
        return [points[first : first + size] for first in range(0, points.size, size)]

    def _spectra(
        self, name: Bound, quantity: Quantity, order: int, x: FloatArray, z: FloatArray
    ) -> Iterator[ComplexArray]:
        rate = (-1j * self.window.safe_omega) ** order
        is_new = np.diff(x, prepend=np.nan) != 0
        waves = self._free_waves(x[is_new])
        for place, level, has_moved in zip(x, z, is_new, strict=True):
            if has_moved:
                binding, added = next(waves)
                products = self._products(binding)
            free = np.ravel(travelling_response(quantity, added, 0.0, self._k, self._depth, np.array([level])))
            # Under a crest the linear part is continued upwards, and this one has its value at still water.
            yield rate * free + self._bound(name, place, min(float(level), 0.0), products)

    def _products(self, binding: ComplexArray) -> Products:
        """Bound waves feed nothing that could amplify their rounding error."""
        return self.sums.products(binding, np.complex64)

    def _bound(self, name: Bound, x: float, z: float, products: Products) -> ComplexArray:
        return np.asarray(self.sums.total(self._table(name, z), products) - self._steady(name, z, x))

    @cached_property
    def _taper_squared(self) -> ComplexArray:
        return self.window.spectrum(self.window.taper(self.window.clock()) ** 2)

    def _mean_waves(self, name: Bound, z: float) -> ComplexArray:
        assert self.source.endless
        table = self._table(name, z if name == "u" else 0.0)
        waves = self.source.endless
        return self.sums.of_each_alone(table, waves.omega, waves.amplitude) * self._taper_squared

    def _steady(self, name: Bound, z: float, x: float) -> ComplexArray | float:
        """The window makes a long group of endless waves, whose set-down and return flow they do not have."""
        if self.source.endless is None or name not in _MEAN:
            return 0.0
        return self._mean(_MEAN[name], z) * np.exp(1j * self.window.omega * (x - self.source.origin) / self._speed)

    def _ambient(self) -> LongWaves:
        """The long waves that the march does not make itself: a paddle's free ones, or none at all of a steady sea."""
        window = self.window
        depth = self._depth
        waves = self.source.endless
        omega = window.safe_omega[: np.searchsorted(window.omega, window.band.low) + 1]
        if waves is not None:
            power = window.band.mean * float(np.sum(np.abs(waves.amplitude * window.band.weight(waves.omega)) ** 2))
            flow = return_flow(omega, self._mean_k, depth, self._gravity) + omega / self._speed
            return LongWaves(power * flow / 2 * self._taper_squared[: omega.size], omega / self._speed)
        k = self._k[: omega.size]
        shed = np.resize(self.source.shed, window.omega.size)[: omega.size]
        deepening = window.band.mean / math.sinh(min(2 * self._mean_k * depth, 600))
        return LongWaves(shed * (1 - window.band.weight(omega)) * (self._gravity * k / omega + deepening), k)
