import numpy as np
import pytest

from sim.analysis.records.envelope import envelope
from sim.analysis.records.still_water import still_water_level

TIME = np.arange(0, 60, 0.1)


def test_envelope_holds_to_the_ends_of_a_cut_record():
    assert envelope(0.3 * np.cos(1.93 * TIME + 1)) == pytest.approx(0.3, rel=0.005)


def test_still_water_is_the_calm_or_else_the_mean():
    assert still_water_level(0.8 + np.exp(-((TIME - 40) ** 2))) == pytest.approx(0.8)
    assert still_water_level(0.8 + np.cos(np.pi * TIME)) == pytest.approx(0.8)
