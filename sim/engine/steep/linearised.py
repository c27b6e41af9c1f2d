"""A measured surface without its bound waves."""

import numpy as np

from sim.arrays import FloatArray, fast_length
from sim.engine.steep.band import Band
from sim.engine.steep.correction import bound_table
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.summation.synthesis import superpose

MAX_ROUNDS = 40
# As a share of the bound waves, by their rms.
SETTLED = 1e-4


def linearised(eta: FloatArray, step: float, band: Band, depth: float, gravity: float) -> tuple[FloatArray, float]:
    """The free waves that, with those bound to them, make this record; and the share of the bound ones unexplained."""
    window = Window(band, 0.0, step * eta.size, 0.0, step)
    sums = PairSums(window)
    count = round(window.period / step)
    table = bound_table(sums, "eta", 0.0, depth, gravity)
    size = fast_length(count)
    turn = np.exp(1j * window.omega * window.start)

    def bound(free: FloatArray) -> FloatArray:
        spectrum = window.spectrum(np.pad(free, (0, size - free.size)))
        spectrum = np.pad(spectrum, (0, window.omega.size - spectrum.size)) / turn
        total = sums.total(table, sums.products(spectrum)) * turn
        return superpose(total[None], window.omega, step, eta.size)[:, 0]

    # Anderson's mixing settles for steep waves too, where taking the bound waves off again and again does not.
    tried = [eta]
    misses = [bound(eta)]
    scale = np.linalg.norm(misses[0]) or 1.0
    best = eta
    least = 1.0
    while len(tried) < MAX_ROUNDS and least > SETTLED and np.linalg.norm(misses[-1]) < 1e3 * scale:
        steps = np.diff(tried[-8:], axis=0).T
        changes = np.diff(misses[-8:], axis=0).T
        mix = np.linalg.lstsq(changes, misses[-1])[0] if changes.size else np.zeros(0)
        tried.append(tried[-1] - misses[-1] - (steps - changes) @ mix)
        misses.append(tried[-1] + bound(tried[-1]) - eta)
        if (miss := float(np.linalg.norm(misses[-1]) / scale)) < least:
            best = tried[-1]
            least = miss
    return best, least
