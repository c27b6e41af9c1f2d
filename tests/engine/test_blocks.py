"""What is done in blocks or in single precision, against the plain method."""

import numpy as np
from scipy.interpolate import make_interp_spline

from sim.engine.steep.band import Band
from sim.engine.steep.correction import bound_table
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.steep.zakharov import LongWaves, March
from sim.engine.tank import echoes
from sim.scenario import playback

WINDOW = Window(Band(6.0, 2.4, 13.8, 0.0), 0.0, 20.0, 10.0, 0.05)
GROUP = 1e-3 * np.exp(-(((WINDOW.omega - 6) / 0.4) ** 2) + 30j * WINDOW.omega)


def test_echoes_in_blocks_are_those_of_the_whole_system(monkeypatch):
    monkeypatch.setattr(echoes, "MIN_SAMPLES_A_BLOCK", 1)
    signal, kernel, shares = np.random.default_rng(1).normal(size=500), np.zeros(60), []
    signal[:30] = 0
    # A faint precursor, and an echo that hardly dies away.
    kernel[[9, 10, 47]] = 0.02, 0.1, 0.87
    system = np.eye(500) - sum(kernel[n] * np.eye(500, k=10 - n) for n in (9, 10, 47))
    found = echoes.with_reflections(signal.copy(), kernel, 10, shares.append)
    assert len(shares) > 5
    whole = np.linalg.solve(system, signal)
    assert np.abs(found - whole)[:-20].max() < 1e-7 * np.abs(whole).max()


def test_a_spline_in_blocks_is_the_whole_one(monkeypatch):
    monkeypatch.setattr(playback, "SAMPLES_AT_ONCE", 100)
    time, values, between = (
        3 + 0.02 * np.arange(402),
        np.random.default_rng(2).normal(size=402),
        np.linspace(3, 11, 999),
    )
    whole = make_interp_spline(time, values, k=5)
    assert np.abs(playback.spline_through(time, values)(between) - whole(between)).max() < 1e-12


def test_bound_waves_in_single_precision():
    sums = PairSums(WINDOW)
    table = bound_table(sums, "eta", 0.0, 0.5, 9.81)
    quick = sums.total(table.in_single_precision(), sums.products(GROUP, np.complex64))
    plain = sums.total(table, sums.products(GROUP))
    assert np.linalg.norm(quick - plain) < 2e-6 * np.linalg.norm(plain)


def test_places_that_are_stepped_to_together_are_each_as_if_alone():
    still = LongWaves(np.zeros(2, dtype=complex), np.zeros(2))
    march = March(WINDOW, 6 * GROUP, WINDOW.omega**2 / 9.81 + 0j, np.inf, 9.81, (0.0, 0.0), (0.0, 20.0), still)

    def stepped(*steps):
        return march._advanced(march._at_node(0)[None], np.zeros((1, 1)), np.array(steps)[:, None], np.complex128)

    within = march._step * np.array([0.0, 0.9, 0.3])
    for step, quick in zip(within, march.at(within), strict=True):
        assert np.linalg.norm(quick - stepped(step)) < 1e-7 * np.linalg.norm(quick)
    # So long that some are halved, and some again.
    steps, work = (0.05, 4.9, 0.3, 3.0), march._work
    together = stepped(*steps)
    assert march._work - work > 2 * together.size
    assert np.abs(together - np.vstack([stepped(step) for step in steps])).max() < 1e-12 * np.abs(together).max()
