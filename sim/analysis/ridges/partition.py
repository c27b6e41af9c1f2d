"""Partitions a spectrogram into wave systems, the strongest first, so that overlapping swells are separated.

The search is greedy. Each pass lowers a density floor, refits the existing systems, and adds systems where the measured
density exceeds the model. The thresholds are empirical.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from sim.analysis.ridges.cells import DENSITY_SCATTER, Cells
from sim.analysis.ridges.system_fit import Sea, SystemFit, bin_samples, robust_residual
from sim.analysis.ridges.wave_system import WaveSystem
from sim.arrays import FloatArray
from sim.progress import Progress

STAGE = "Separating the swells"
# Each pass lowers the density floor by this factor.
FLOOR_RATIO = 6.0
# A new system must reduce the misfit, which is the sum of the squared residuals, by this much.
MIN_GAIN = 30.0
# A system that reduces the misfit by less than this on its own is not fitted together with its neighbours.
MIN_GAIN_ALONE = 5.0
# A new system is tried where the smoothed logarithm of the density is this many standard deviations above the model.
MIN_EXCESS = 1.3
# The standard deviation of that Gaussian smoothing, in rows of cells.
SMOOTHING_ROWS = 1.5
# After a failed trial, no other is made within this many rows, in that bin or its neighbours.
EXCLUDED_ROWS = 5
# In hours per 0.01 Hz. They range from a growing wind sea to swell that has crossed the Pacific.
TRIAL_SLOPES = (-5.0, 0.0, 5.0, 10.0, 15.0, 21.0, 28.0, 36.0, 45.0)
# Above this frequency in Hz, a peak belongs to a local sea.
HIGHEST_PEAK = 0.14
# Two systems are fitted together if they overlap by this fraction of the smaller one.
MIN_OVERLAP = 0.08
# A system is fitted together with at most this many others, which bounds the cost.
MAX_NEIGHBOURS = 2
# A system is fitted on the cells where it exceeds this fraction of the floor plus the background.
MIN_RELATIVE_DENSITY = 0.1
# The fit also includes this many rows on each side of those cells.
MARGIN_ROWS = 3


@dataclass(frozen=True)
class Patch:
    """The density of one system, in the rows where it is not negligible."""

    rows: slice
    density: FloatArray


class Partition:
    """The wave systems of a record, as the keys of ``patches``. ``total`` is their sum plus the background."""

    def __init__(self, cells: Cells, progress: Progress) -> None:
        self.cells = cells
        self.patches: dict[WaveSystem, Patch] = {}
        self.total = Sea(cells.background.copy(), np.zeros(cells.density.shape))
        self._samples = bin_samples(cells)
        top = max(np.max(cells.density - cells.background), cells.floor.min())
        floors = [*top / FLOOR_RATIO ** np.arange(1, math.log(top / cells.floor.min(), FLOOR_RATIO)), 0.0]
        for done, floor in enumerate(floors):
            progress(STAGE, done / (len(floors) + 1))
            self._floor = float(floor)
            self._refit()
            self._grow()
        progress(STAGE, len(floors) / (len(floors) + 1))
        self._prune()
        self._refit()
        progress(STAGE, 1.0)

    def fit_of(self, old: Sequence[WaveSystem], new: Sequence[WaveSystem] = ()) -> SystemFit:
        """A fit on the cells that the old or the new systems cover, with the old systems subtracted from the sea."""
        patches = [self.patches[each] for each in old] + [self._patch(each) for each in new]
        first = max(min(each.rows.start for each in patches) - MARGIN_ROWS, 0)
        rows = slice(first, max(each.rows.stop for each in patches) + MARGIN_ROWS)
        rest = Sea(self.total.density[rows].copy(), self.total.across[rows].copy())
        covered = np.zeros(rest.density.shape, bool)
        for system, patch in zip([*old, *new], patches, strict=True):
            own = slice(patch.rows.start - first, patch.rows.stop - first)
            covered[own] |= patch.density > MIN_RELATIVE_DENSITY * self._significant_density(patch.rows)
            if system in old:
                rest.density[own] -= patch.density
                rest.across[own] -= self._across(system, patch)
        covered = ndimage.maximum_filter(covered, (2 * MARGIN_ROWS + 1, 3)) & (self.cells.weight[rows] > 0)
        row, column = np.nonzero(covered)
        rest = Sea(np.maximum(rest.density[covered], 0), rest.across[covered])
        return SystemFit(self.cells, (first + row, column), rest, self._floor)

    def neighbours(self, system: WaveSystem) -> list[WaveSystem]:
        """The systems that overlap this one the most."""
        patch = self.patches.get(system) or self._patch(system)
        overlaps = {}
        for other, theirs in self.patches.items():
            first = max(patch.rows.start, theirs.rows.start)
            last = min(patch.rows.stop, theirs.rows.stop)
            if other is not system and first < last:
                one, two = (self._fraction_of_sea(each) for each in (patch, theirs))
                common = np.vdot(
                    one[first - patch.rows.start : last - patch.rows.start],
                    two[first - theirs.rows.start : last - theirs.rows.start],
                )
                overlaps[other] = common / max(min(one.sum(), two.sum()), 1e-9)
        nearest = sorted(overlaps, key=lambda other: -overlaps[other])[:MAX_NEIGHBOURS]
        return [other for other in nearest if overlaps[other] >= MIN_OVERLAP]

    def _fraction_of_sea(self, patch: Patch) -> FloatArray:
        return patch.density / np.maximum(
            self.total.density[patch.rows] + self._significant_density(patch.rows), patch.density
        )

    def _significant_density(self, rows: slice) -> FloatArray:
        """The density below which a system makes no difference."""
        return np.maximum(self.cells.floor[rows], self._floor) + self.cells.background[rows]

    def _patch(self, system: WaveSystem) -> Patch:
        cells = self.cells
        starts, ends = system.span(cells.edges)
        first, last = np.searchsorted(cells.hours, [starts.min(), ends.max()]).tolist()
        density = system.density(cells.hours[first:last, None], self._samples[:, None])
        return Patch(slice(first, last), density)

    def _across(self, system: WaveSystem, patch: Patch) -> FloatArray:
        return np.asarray(patch.density * np.sin(system.bearing - self.cells.direction[patch.rows]))

    def _replace(self, old: Sequence[WaveSystem], new: Sequence[WaveSystem], min_gain: float) -> bool:
        """Replaces the old systems and returns True, if the new ones reduce the misfit by more than ``min_gain``."""
        fit = self.fit_of(old, new)
        if fit.misfit(old) - fit.misfit(new) <= min_gain:
            return False
        for system in old:
            patch = self.patches.pop(system)
            self.total.density[patch.rows] -= patch.density
            self.total.across[patch.rows] -= self._across(system, patch)
        for system in new:
            patch = self._patch(system)
            self.total.density[patch.rows] += patch.density
            self.total.across[patch.rows] += self._across(system, patch)
            self.patches[system] = patch
        return True

    @cached_property
    def roughness(self) -> float:
        """The rms of the part of the residuals that persists from one cell to the next, in standard deviations.

        It is the square root of their autocovariance at a lag of one row, to which sampling noise does not contribute.
        It is about 0.25 for simulated storms, and 0.35 to 0.6 at real buoys.
        """
        cells = self.cells
        modelled = self.total.density + self.cells.floor
        residuals = robust_residual(cells.weight * np.log(modelled / (cells.density + cells.floor)))
        weight = ((self.total.density - cells.background) / modelled)[1:] ** 2 * (cells.weight[1:] > 0)
        return math.sqrt(max(np.sum(weight * residuals[1:] * residuals[:-1]), 0) / max(weight.sum(), 1))

    def _refit(self) -> None:
        for system in list(self.patches):
            # A system that was refitted as the neighbour of another has already been replaced.
            if system in self.patches:
                group = [system, *self.neighbours(system)]
                self._replace(group, self.fit_of(group).fitted(group), 0.0)

    def _prune(self) -> None:
        """Removes each system whose neighbours can explain its cells, starting with the weakest."""
        tried: set[tuple[float, float]] = set()
        while untried := [each for each in self.patches if each.seed not in tried]:
            system = min(untried, key=lambda each: self._fraction_of_sea(self.patches[each]).sum())
            tried.add(system.seed)
            others = self.neighbours(system)
            self._replace([system, *others], self.fit_of([system, *others]).fitted(others), -MIN_GAIN)

    def _grow(self) -> None:
        """Tries a new system at the greatest unexplained density, until no candidate is left."""
        cells = self.cells
        untried = np.tile(self.cells.frequency <= HIGHEST_PEAK, (self.cells.hours.size, 1))
        floor = np.maximum(cells.floor, self._floor)
        while True:
            residuals = cells.weight * np.log((cells.density + floor) / (self.total.density + floor))
            surplus = (cells.density - self.total.density) * (cells.weight * DENSITY_SCATTER)
            excess, surplus = (ndimage.gaussian_filter1d(each, SMOOTHING_ROWS, 0) for each in (residuals, surplus))
            candidates = surplus * (untried & (excess > MIN_EXCESS))
            row, column = np.unravel_index(np.argmax(candidates), candidates.shape)
            if candidates[row, column] <= 0:
                return
            if self._add(int(row), int(column), float(surplus[row, column])):
                untried[max(row - 1, 0) : row + 2, column] = False
            else:
                untried[max(row - EXCLUDED_ROWS, 0) : row + EXCLUDED_ROWS + 1, max(column - 1, 0) : column + 2] = False

    def _add(self, row: int, column: int, density: float) -> bool:
        """Fits a new system that starts at this cell, and returns whether it was kept."""
        cells = self.cells
        seed = float(cells.hours[row]), float(cells.frequency[column]), density
        guesses = [WaveSystem.guess(*seed, slope, cells.direction[row, column]) for slope in TRIAL_SLOPES]
        fit = self.fit_of([], guesses[::2])
        guess = min(guesses, key=lambda each: fit.misfit([each]))
        fit = self.fit_of([], [guess])
        (system,) = fit.fitted([guess])
        if fit.misfit([]) - fit.misfit([system]) < MIN_GAIN_ALONE:
            return False
        others = self.neighbours(system)
        return self._replace(others, self.fit_of(others, [system]).fitted([system, *others]), MIN_GAIN)
