"""Computations in single precision or for several positions at once, against the plain method."""

import numpy as np

from sim.engine.steep.band import Band
from sim.engine.steep.correction import bound_table
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.steep.zakharov import LongWaves, March

WINDOW = Window(Band(6.0, 2.4, 13.8, 0.0), 0.0, 20.0, 10.0, 0.05)
GROUP = 1e-3 * np.exp(-(((WINDOW.omega - 6) / 0.4) ** 2) + 30j * WINDOW.omega)


def test_bound_waves_in_single_precision():
    sums = PairSums(WINDOW)
    table = bound_table(sums, "eta", 0.0, 0.5, 9.81)
    quick = sums.total(table.in_single_precision(), sums.products(GROUP, np.complex64))
    plain = sums.total(table, sums.products(GROUP))
    assert np.linalg.norm(quick - plain) < 2e-6 * np.linalg.norm(plain)


def test_positions_that_are_marched_together_match_separate_marches():
    still = LongWaves(np.zeros(2, dtype=complex), np.zeros(2))
    march = March(WINDOW, 6 * GROUP, WINDOW.omega**2 / 9.81 + 0j, np.inf, 9.81, (0.0, 0.0), (0.0, 20.0), still)

    def stepped(*steps):
        return march._advanced(march._at_node(0)[None], np.zeros((1, 1)), np.array(steps)[:, None], np.complex128)

    within = march._step * np.array([0.0, 0.9, 0.3])
    for step, quick in zip(within, march.at(within), strict=True):
        assert np.linalg.norm(quick - stepped(step)) < 1e-7 * np.linalg.norm(quick)
    # These steps are so long that some are halved, and some are halved twice.
    steps, work = (0.05, 4.9, 0.3, 3.0), march._work
    together = stepped(*steps)
    assert march._work - work > 2 * together.size
    assert np.abs(together - np.vstack([stepped(step) for step in steps])).max() < 1e-12 * np.abs(together).max()
