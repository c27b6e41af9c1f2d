"""Removes the second-order bound waves from a measured record of surface elevation."""

import numpy as np

from sim.arrays import FloatArray, fast_length
from sim.engine.steep.band import Band
from sim.engine.steep.correction import bound_table
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.summation.synthesis import superpose

MAX_ITERATIONS = 40
# The rms residual at convergence, and at divergence, as multiples of the rms of the bound waves.
CONVERGED_RESIDUAL = 1e-4
DIVERGED_RESIDUAL = 1e3
# The number of earlier iterates that Anderson acceleration combines.
ANDERSON_DEPTH = 8


def linearised(eta: FloatArray, step: float, band: Band, depth: float, gravity: float) -> tuple[FloatArray, float]:
    """Solves free + bound(free) = η for the free waves, in a record with a time ``step`` in s.

    Returns the free waves in m, and the rms residual as a fraction of the rms of the bound waves.
    """
    window = Window(band, 0.0, step * eta.size, 0.0, step)
    sums = PairSums(window)
    count = round(window.period / step)
    table = bound_table(sums, "eta", 0.0, depth, gravity)
    size = fast_length(count)
    time_shift = np.exp(1j * window.omega * window.start)

    def bound(free: FloatArray) -> FloatArray:
        spectrum = window.spectrum(np.pad(free, (0, size - free.size)))
        spectrum = np.pad(spectrum, (0, window.omega.size - spectrum.size)) / time_shift
        total = sums.total(table, sums.products(spectrum)) * time_shift
        return superpose(total[None], window.omega, step, eta.size)[:, 0]

    # Anderson acceleration converges for steep waves too, where plain fixed-point iteration does not.
    iterates = [eta]
    residuals = [bound(eta)]
    scale = np.linalg.norm(residuals[0]) or 1.0
    best = eta
    best_residual = 1.0
    while (
        len(iterates) < MAX_ITERATIONS
        and best_residual > CONVERGED_RESIDUAL
        and np.linalg.norm(residuals[-1]) < DIVERGED_RESIDUAL * scale
    ):
        steps = np.diff(iterates[-ANDERSON_DEPTH:], axis=0).T
        changes = np.diff(residuals[-ANDERSON_DEPTH:], axis=0).T
        mix = np.linalg.lstsq(changes, residuals[-1])[0] if changes.size else np.zeros(0)
        iterates.append(iterates[-1] - residuals[-1] - (steps - changes) @ mix)
        residuals.append(iterates[-1] + bound(iterates[-1]) - eta)
        residual = float(np.linalg.norm(residuals[-1]) / scale)
        if residual < best_residual:
            best = iterates[-1]
            best_residual = residual
    return best, best_residual
