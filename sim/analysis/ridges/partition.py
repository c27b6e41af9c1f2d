"""Takes a spectrogram apart into wave systems, the strongest first, so that swells which overlap are told apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from sim.analysis.ridges.cells import DENSITY_SCATTER, Cells
from sim.analysis.ridges.system_fit import Sea, SystemFit, bin_samples, softened
from sim.analysis.ridges.wave_system import WaveSystem
from sim.arrays import FloatArray
from sim.progress import Progress

STAGE = "Parting the swells"
# Each pass looks at densities this many times lower than the one before.
DESCENT = 6.0
# A system must lower the misfit, a sum of squared misses, by this much.
MIN_GAIN = 30.0
# One that gains less than this alone is not tried with its neighbours.
MIN_PROMISE = 5.0
# A new system is tried where the logarithm of the smoothed density is this many scatters above the fit.
MIN_EXCESS = 1.3
SMOOTHING_ROWS = 1.5
# After a try that fails, none is made within this many rows, in that bin or the next.
SPENT_ROWS = 5
# In hours for 0.01 Hz: from a growing wind sea to swell that has crossed the Pacific.
TRIAL_SLOPES = (-5.0, 0.0, 5.0, 10.0, 15.0, 21.0, 28.0, 36.0, 45.0)
# Above this, in Hz, a peak is that of a local sea.
HIGHEST_PEAK = 0.14
# Systems are fitted together if they share this much of the lesser one, but with no more than this many others.
MIN_OVERLAP = 0.08
MAX_NEIGHBOURS = 2
# A system is fitted on the cells where it passes this share of the floor, and on those a few rows either side.
FAINTEST = 0.1
MARGIN_ROWS = 3


@dataclass(frozen=True)
class Patch:
    """A system's density in the only rows where it has any."""

    rows: slice
    density: FloatArray


class Partition:
    def __init__(self, cells: Cells, progress: Progress) -> None:
        self.cells = cells
        self.patches: dict[WaveSystem, Patch] = {}
        self.total = Sea(cells.background.copy(), np.zeros(cells.density.shape))
        self._samples = bin_samples(cells)
        top = max(np.max(cells.density - cells.background), cells.floor.min())
        floors = [*top / DESCENT ** np.arange(1, math.log(top / cells.floor.min(), DESCENT)), 0.0]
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
        """On the cells of both, with the old systems taken out of the sea."""
        patches = [self.patches[each] for each in old] + [self._patch(each) for each in new]
        first = max(min(each.rows.start for each in patches) - MARGIN_ROWS, 0)
        rows = slice(first, max(each.rows.stop for each in patches) + MARGIN_ROWS)
        rest = Sea(self.total.density[rows].copy(), self.total.across[rows].copy())
        covered = np.zeros(rest.density.shape, bool)
        for system, patch in zip([*old, *new], patches, strict=True):
            own = slice(patch.rows.start - first, patch.rows.stop - first)
            covered[own] |= patch.density > FAINTEST * self._level(patch.rows)
            if system in old:
                rest.density[own] -= patch.density
                rest.across[own] -= self._across(system, patch)
        covered = ndimage.maximum_filter(covered, (2 * MARGIN_ROWS + 1, 3)) & (self.cells.weight[rows] > 0)
        row, column = np.nonzero(covered)
        rest = Sea(np.maximum(rest.density[covered], 0), rest.across[covered])
        return SystemFit(self.cells, (first + row, column), rest, self._floor)

    def neighbours(self, system: WaveSystem) -> list[WaveSystem]:
        patch = self.patches.get(system) or self._patch(system)
        overlaps = {}
        for other, theirs in self.patches.items():
            first = max(patch.rows.start, theirs.rows.start)
            last = min(patch.rows.stop, theirs.rows.stop)
            if other is not system and first < last:
                one, two = (self._share(each) for each in (patch, theirs))
                common = np.vdot(
                    one[first - patch.rows.start : last - patch.rows.start],
                    two[first - theirs.rows.start : last - theirs.rows.start],
                )
                overlaps[other] = common / max(min(one.sum(), two.sum()), 1e-9)
        nearest = sorted(overlaps, key=lambda other: -overlaps[other])[:MAX_NEIGHBOURS]
        return [other for other in nearest if overlaps[other] >= MIN_OVERLAP]

    def _share(self, patch: Patch) -> FloatArray:
        return patch.density / np.maximum(self.total.density[patch.rows] + self._level(patch.rows), patch.density)

    def _level(self, rows: slice) -> FloatArray:
        """Below which a system makes no difference."""
        return np.maximum(self.cells.floor[rows], self._floor) + self.cells.background[rows]

    def _patch(self, system: WaveSystem) -> Patch:
        cells = self.cells
        come, gone = system.span(cells.edges)
        first, last = np.searchsorted(cells.hours, [come.min(), gone.max()]).tolist()
        density = system.density(cells.hours[first:last, None], self._samples[:, None])
        return Patch(slice(first, last), density)

    def _across(self, system: WaveSystem, patch: Patch) -> FloatArray:
        return np.asarray(patch.density * np.sin(system.bearing - self.cells.direction[patch.rows]))

    def _replace(self, old: Sequence[WaveSystem], new: Sequence[WaveSystem], least_gain: float) -> bool:
        """If that gains enough, on all the cells that either covers."""
        judge = self.fit_of(old, new)
        if judge.misfit(old) - judge.misfit(new) <= least_gain:
            return False
        changes = [(each, self.patches.pop(each), -1) for each in old] + [(each, self._patch(each), 1) for each in new]
        for system, patch, sign in changes:
            self.total.density[patch.rows] += sign * patch.density
            self.total.across[patch.rows] += sign * self._across(system, patch)
            if sign > 0:
                self.patches[system] = patch
        return True

    @cached_property
    def roughness(self) -> float:
        """The rms, in scatters, of that part of the misses which lasts from cell to cell, as sampling noise does not.

        It is about 0.25 for simulated storms, and 0.35 to 0.6 at real buoys.
        """
        cells = self.cells
        modelled = self.total.density + self.cells.floor
        misses = softened(cells.weight * np.log(modelled / (cells.density + cells.floor)))
        share = ((self.total.density - cells.background) / modelled)[1:] ** 2 * (cells.weight[1:] > 0)
        return math.sqrt(max(np.sum(share * misses[1:] * misses[:-1]), 0) / max(share.sum(), 1))

    def _refit(self) -> None:
        for system in list(self.patches):
            # One that was fitted with a neighbour has been replaced.
            if system in self.patches:
                group = [system, *self.neighbours(system)]
                self._replace(group, self.fit_of(group).fitted(group), 0.0)

    def _prune(self) -> None:
        """Drops a system whose neighbours can stand in for it."""
        tried: set[tuple[float, float]] = set()
        while untried := [each for each in self.patches if each.seed not in tried]:
            system = min(untried, key=lambda each: self._share(self.patches[each]).sum())
            tried.add(system.seed)
            others = self.neighbours(system)
            self._replace([system, *others], self.fit_of([system, *others]).fitted(others), -MIN_GAIN)

    def _grow(self) -> None:
        cells = self.cells
        untried = np.tile(self.cells.frequency <= HIGHEST_PEAK, (self.cells.hours.size, 1))
        floor = np.maximum(cells.floor, self._floor)
        while True:
            misses = cells.weight * np.log((cells.density + floor) / (self.total.density + floor))
            surplus = (cells.density - self.total.density) * (cells.weight * DENSITY_SCATTER)
            excess, surplus = (ndimage.gaussian_filter1d(each, SMOOTHING_ROWS, 0) for each in (misses, surplus))
            candidates = surplus * (untried & (excess > MIN_EXCESS))
            row, column = np.unravel_index(np.argmax(candidates), candidates.shape)
            if candidates[row, column] <= 0:
                return
            if self._add(int(row), int(column), float(surplus[row, column])):
                untried[max(row - 1, 0) : row + 2, column] = False
            else:
                untried[max(row - SPENT_ROWS, 0) : row + SPENT_ROWS + 1, max(column - 1, 0) : column + 2] = False

    def _add(self, row: int, column: int, density: float) -> bool:
        cells = self.cells
        seed = float(cells.hours[row]), float(cells.frequency[column]), density
        guesses = [WaveSystem.guess(*seed, slope, cells.direction[row, column]) for slope in TRIAL_SLOPES]
        fit = self.fit_of([], guesses[::2])
        guess = min(guesses, key=lambda each: fit.misfit([each]))
        fit = self.fit_of([], [guess])
        (system,) = fit.fitted([guess])
        if fit.misfit([]) - fit.misfit([system]) < MIN_PROMISE:
            return False
        others = self.neighbours(system)
        return self._replace(others, self.fit_of(others, [system]).fitted([system, *others]), MIN_GAIN)
