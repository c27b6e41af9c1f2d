import numpy as np
import pytest

from sim.analysis.records.statistics import wave_statistics
from sim.analysis.records.wave_interval import wave_rows


def test_a_long_record_that_is_coarsened_keeps_its_period_and_its_interval():
    time = np.arange(300_001) / 200
    eta = np.sin(4 * time) * (time > 300)
    rows = wave_rows(eta, 200 * np.pi / 2)
    # The power is averaged over three periods, which blurs the start by as much.
    assert (time[rows.start], rows.stop) == (pytest.approx(300, abs=4.7), time.size)
    assert wave_statistics(time, np.sin(4 * time)).tp == pytest.approx(np.pi / 2, rel=1e-3)
