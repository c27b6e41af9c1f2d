"""A channel's open end must absorb a cross mode that hardly travels along it."""

import numpy as np
import pytest

import sim
from tests.basins import period_of, steady_basin

K = 2 * np.pi
DEPTH = 0.3


@pytest.mark.parametrize("excess", [0.02, 0.005, 0.001, -0.001, -0.005])
def test_a_mode_near_its_cutoff_leaves_through_the_open_end(excess):
    width, count, sine, stroke = 2 * (1 + excess), 10, np.sin(np.radians(40)), 0.01
    scenario = steady_basin(
        [0, 4],
        [0, width],
        DEPTH,
        {"period": period_of(K, DEPTH), "stroke": stroke, "direction": 230},
        sides={"west": "paddle", "south": "wall", "north": "wall"},
        wavemaker={"segment_width": width / count},
    )
    x, y = np.array([1, 2, 3.5]), width * np.array([0.1, 0.45, 0.8])
    edges = np.linspace(0, width, count + 1)
    motion = np.exp(1j * K * sine * (edges[1:] + edges[:-1]) / 2)
    modes = motion.mean() * np.exp(1j * K * x) + 0 * y[:, None]
    for across in np.pi / width * np.arange(1, 30):
        along = np.sqrt(K**2 - across**2 + 0j)
        part = 2 / width * motion @ np.diff(np.sin(across * edges)) / across
        modes = modes + part * K / along * np.cos(across * y[:, None]) * np.exp(1j * along * x)
    biesel = 4 * np.sinh(K * DEPTH) ** 2 / (np.sinh(2 * K * DEPTH) + 2 * K * DEPTH)
    expected = stroke * biesel * np.abs(modes)
    found = sim.model(scenario).evaluate("height", x=x, y=y).values
    assert found == pytest.approx(expected, abs=0.01 * expected.max())
