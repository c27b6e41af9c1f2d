"""Least squares of a few wave systems on the cells that they cover, while the rest of the sea is held."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from sim.analysis.ridges.cells import Cells
from sim.analysis.ridges.wave_system import SPREAD, STEP, Part, WaveSystem
from sim.arrays import FloatArray

# A miss of more than this many scatters counts less and less: it is a sea that no system stands for yet.
OUTLIER = 2.0
# A fit ends when a step gains less than this share of the misfit.
TOLERANCE = 3e-3
MAX_STEPS = 25
# A bin is sampled every so many Hz.
SAMPLE_WIDTH = 0.0025
MAX_SAMPLES = 4


def softened(miss: FloatArray) -> FloatArray:
    return np.asarray(OUTLIER * np.arcsinh(miss / OUTLIER))


def bin_samples(cells: Cells) -> FloatArray:
    """Frequencies across each bin, shaped (sample, bin). Far swell takes two days to cross a bin of 0.01 Hz."""
    widths = np.diff(cells.edges)
    count = int(np.clip(round(widths.min() / SAMPLE_WIDTH), 2, MAX_SAMPLES))
    return np.asarray(cells.edges[:-1] + widths * (np.arange(count)[:, None] + 0.5) / count)


@dataclass(frozen=True)
class Sea:
    """A density in each cell, and the part of it that points across the measured direction."""

    density: FloatArray
    across: FloatArray


class SystemFit:
    def __init__(self, cells: Cells, where: tuple[NDArray[np.intp], NDArray[np.intp]], rest: Sea, floor: float) -> None:
        """``rest`` is given at the rows and columns ``where``. Densities below ``floor`` are not told apart."""
        self._cells = cells.hours[where[0]], bin_samples(cells), np.ascontiguousarray(where[1])
        floors = np.maximum(cells.floor[where], floor)
        self._measured = cells.density[where] + floors
        self._weight = cells.weight[where]
        self._rest = Sea(rest.density + floors, rest.across)
        self._direction = cells.direction[where]
        self._direction_weight = cells.direction_weight[where]
        self._is_directional = bool(self._direction_weight.any())

    def misfit(self, systems: Sequence[WaveSystem]) -> float:
        misses = self._misses(systems, [each.density(*self._cells) for each in systems])[0]
        return float(misses @ misses)

    def fitted(self, systems: Sequence[WaveSystem]) -> list[WaveSystem]:
        def moved(shift: FloatArray) -> list[WaveSystem]:
            shifts = shift.reshape(len(systems), -1)
            return [WaveSystem(each.seed, each.values + by) for each, by in zip(systems, shifts, strict=True)]

        def misses(shift: FloatArray) -> FloatArray:
            trial = moved(shift)
            return self._misses(trial, [each.density(*self._cells) for each in trial])[0]

        def jacobian(shift: FloatArray) -> FloatArray:
            return self.jacobian(moved(shift))

        if not systems:
            return []
        start = np.zeros(len(systems) * len(Part))
        found = optimize.leastsq(
            misses,
            start,
            Dfun=jacobian,
            full_output=True,
            col_deriv=True,
            ftol=TOLERANCE,
            maxfev=MAX_STEPS,
            factor=2.0,
            diag=np.tile(1 / STEP, len(systems)),
        )
        return moved(found[0])

    def jacobian(self, systems: Sequence[WaveSystem]) -> FloatArray:
        """Shaped (parameter, miss)."""
        densities, gradients = zip(*(each.evaluate(*self._cells) for each in systems), strict=True)
        misses, sea = self._misses(systems, densities)
        rows = []
        for system, density, gradient in zip(systems, densities, gradients, strict=True):
            row = [gradient * (self._weight / sea.density)]
            if self._is_directional:
                turn = system.bearing - self._direction
                across = gradient * (np.sin(turn) - sea.across / sea.density)
                across[Part.BEARING] = density * np.cos(turn)
                row.append(across * (self._direction_weight / sea.density))
            rows.append(np.hstack(row))
        of_cells = np.vstack(rows)
        of_cells /= np.cosh(misses[: of_cells.shape[1]] / OUTLIER)
        return np.hstack([of_cells, np.diag(np.tile(1 / SPREAD, len(systems)))])

    def _misses(self, systems: Sequence[WaveSystem], densities: Sequence[FloatArray]) -> tuple[FloatArray, Sea]:
        sea = Sea(sum(densities, self._rest.density), self._rest.across)
        misses = [softened(self._weight * np.log(sea.density / self._measured))]
        if self._is_directional:
            parts = zip(systems, densities, strict=True)
            sea = Sea(sea.density, sum((each * np.sin(of.bearing - self._direction) for of, each in parts), sea.across))
            misses.append(softened(self._direction_weight * sea.across / sea.density))
        return np.concatenate([*misses, *(each.strangeness for each in systems)]), sea
