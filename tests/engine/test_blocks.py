"""Computations in blocks, against the same computation done at once."""

import numpy as np
from scipy.interpolate import make_interp_spline

from sim.engine.tank import driven_waves
from sim.scenario import playback


def test_reflections_in_blocks_match_the_full_linear_system(monkeypatch):
    monkeypatch.setattr(driven_waves, "MIN_SAMPLES_PER_BLOCK", 1)
    signal, kernel, reports = np.random.default_rng(1).normal(size=500), np.zeros(60), []
    signal[:30] = 0
    # A weak precursor, and a reflection that hardly decays.
    kernel[[9, 10, 47]] = 0.02, 0.1, 0.87
    system = np.eye(500) - sum(kernel[n] * np.eye(500, k=10 - n) for n in (9, 10, 47))
    found = driven_waves.with_reflections(signal.copy(), kernel, 10, reports.append)
    assert len(reports) > 5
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
