"""A robust least-squares fit of a few wave systems to the cells that they cover, with the rest of the sea held fixed.

The residuals are the weighted errors of ln E and of the direction in each cell, followed by the deviations of the
parameters from their priors. The Levenberg–Marquardt method minimises the sum of their squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from sim.analysis.ridges.cells import Cells
from sim.analysis.ridges.wave_system import INITIAL_STEP, PRIOR_DEVIATION, Parameter, WaveSystem
from sim.arrays import FloatArray

# A residual of more than this many standard deviations is given less weight, because it is a sea that has no system
# yet.
OUTLIER_SCALE = 2.0
# A fit ends when a step reduces the misfit by less than this fraction, or after MAX_STEPS evaluations.
TOLERANCE = 3e-3
MAX_STEPS = 25
# The model is averaged over a bin from samples at this interval in Hz, but from no more than MAX_SAMPLES.
SAMPLE_WIDTH = 0.0025
MAX_SAMPLES = 4


def robust_residual(residual: FloatArray) -> FloatArray:
    """s · arsinh(r/s) with s = `OUTLIER_SCALE`. It equals r for a small residual, and grows logarithmically."""
    return np.asarray(OUTLIER_SCALE * np.arcsinh(residual / OUTLIER_SCALE))


def bin_samples(cells: Cells) -> FloatArray:
    """Frequencies across each bin, shaped (sample, bin). Distant swell takes two days to cross a bin of 0.01 Hz."""
    widths = np.diff(cells.edges)
    count = int(np.clip(round(widths.min() / SAMPLE_WIDTH), 2, MAX_SAMPLES))
    return np.asarray(cells.edges[:-1] + widths * (np.arange(count)[:, None] + 0.5) / count)


@dataclass(frozen=True)
class Sea:
    """The density in each cell, and its component across the measured direction: Σ E sin(bearing − direction)."""

    density: FloatArray
    across: FloatArray


class SystemFit:
    def __init__(self, cells: Cells, where: tuple[NDArray[np.intp], NDArray[np.intp]], rest: Sea, floor: float) -> None:
        """``rest`` is the fixed sea at the rows and columns ``where``. Densities below ``floor`` count as noise."""
        self._cells = cells.hours[where[0]], bin_samples(cells), np.ascontiguousarray(where[1])
        floors = np.maximum(cells.floor[where], floor)
        self._measured = cells.density[where] + floors
        self._weight = cells.weight[where]
        self._rest = Sea(rest.density + floors, rest.across)
        self._direction = cells.direction[where]
        self._direction_weight = cells.direction_weight[where]
        self._is_directional = bool(self._direction_weight.any())

    def misfit(self, systems: Sequence[WaveSystem]) -> float:
        """The sum of the squared residuals."""
        residuals = self._residuals(systems, [each.density(*self._cells) for each in systems])[0]
        return float(residuals @ residuals)

    def fitted(self, systems: Sequence[WaveSystem]) -> list[WaveSystem]:
        def moved(shift: FloatArray) -> list[WaveSystem]:
            shifts = shift.reshape(len(systems), -1)
            return [WaveSystem(each.seed, each.values + by) for each, by in zip(systems, shifts, strict=True)]

        def residuals(shift: FloatArray) -> FloatArray:
            trial = moved(shift)
            return self._residuals(trial, [each.density(*self._cells) for each in trial])[0]

        def jacobian(shift: FloatArray) -> FloatArray:
            return self.jacobian(moved(shift))

        if not systems:
            return []
        start = np.zeros(len(systems) * len(Parameter))
        found = optimize.leastsq(
            residuals,
            start,
            Dfun=jacobian,
            full_output=True,
            col_deriv=True,
            ftol=TOLERANCE,
            maxfev=MAX_STEPS,
            factor=2.0,
            diag=np.tile(1 / INITIAL_STEP, len(systems)),
        )
        return moved(found[0])

    def jacobian(self, systems: Sequence[WaveSystem]) -> FloatArray:
        """The derivatives of the residuals, shaped (parameter, residual)."""
        densities, gradients = zip(*(each.evaluate(*self._cells) for each in systems), strict=True)
        residuals, sea = self._residuals(systems, densities)
        rows = []
        for system, density, gradient in zip(systems, densities, gradients, strict=True):
            row = [gradient * (self._weight / sea.density)]
            if self._is_directional:
                angle = system.bearing - self._direction
                across = gradient * (np.sin(angle) - sea.across / sea.density)
                across[Parameter.BEARING] = density * np.cos(angle)
                row.append(across * (self._direction_weight / sea.density))
            rows.append(np.hstack(row))
        cell_terms = np.vstack(rows)
        cell_terms /= np.cosh(residuals[: cell_terms.shape[1]] / OUTLIER_SCALE)
        return np.hstack([cell_terms, np.diag(np.tile(1 / PRIOR_DEVIATION, len(systems)))])

    def _residuals(self, systems: Sequence[WaveSystem], densities: Sequence[FloatArray]) -> tuple[FloatArray, Sea]:
        sea = Sea(sum(densities, self._rest.density), self._rest.across)
        residuals = [robust_residual(self._weight * np.log(sea.density / self._measured))]
        if self._is_directional:
            across = sea.across
            for system, density in zip(systems, densities, strict=True):
                across = across + density * np.sin(system.bearing - self._direction)
            sea = Sea(sea.density, across)
            residuals.append(robust_residual(self._direction_weight * sea.across / sea.density))
        return np.concatenate([*residuals, *(each.prior_residuals for each in systems)]), sea
