"""Hurricanes from their tracks alone, against buoys."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import sim
from tests.validation.cyclone_pairs import pairs, rms

CASES = Path(__file__).parents[2] / "docs" / "cases"
HOUR = 3600


def forecast(simulate, measured_data, case, track, start, duration):
    """A forecast from only the part of the track whose swell is compared."""
    storm = {"track": measured_data / "ocean/tracks" / track, "start": start, "duration": duration}
    changes = {"storms": [storm], "grid": "none", "ocean.records": False, "time": {"duration": "6 d", "step": "1 h"}}
    return simulate(CASES / f"{case}.yaml", overrides=changes)


@pytest.mark.slow
def test_florence_rises_and_peaks_with_the_buoy(simulate, measured_data, wavefield):
    """Its dominant period steps from 11 to 15 s by 09:50, and its highest report with 14 s is at 20:50, from 167°."""
    florence = forecast(simulate, measured_data, "florence", "AL062018_FLORENCE_79.txt", "2018-09-10 12:00", "3.5 d")
    band = np.abs(florence["frequency"] - 1 / 14) <= 0.005
    swell = florence["sites/spectrum"][:, 0, band].sum(axis=1)
    hours = (florence.time - (datetime(2018, 9, 13, tzinfo=UTC) - florence.epoch).total_seconds()) / HOUR
    rises = hours[np.argmax(swell > swell.max() / 2)]
    peaks = hours[swell.argmax()]
    direction = florence["sites/spectrum_direction"][swell.argmax(), 0, band].mean()
    buoy = measured_data / "ocean/ndbc/44017.met.txt"
    (skill,) = sim.compare(florence, buoy, start="2018-09-12").sites
    print(
        f"Florence: the 14 s swell is half up at {rises:.0f} h and peaks at {peaks:.0f} h, from {direction:.0f}°.",
        skill,
    )
    assert (rises, peaks) == pytest.approx((8.8, 20.8), abs=12)
    assert direction == pytest.approx(167, abs=15)
    assert 1 / 1.5 < skill.peak_height / skill.measured_peak_height < 1.5

    status, out, _ = wavefield("compare", florence.path, buoy, "--start", "2018-09-12")
    assert (status, f"{skill.height_bias:+.2f} m" in out) == (0, True)
    status, _, error = wavefield("compare", florence.path, measured_data / "ocean/ndbc/46022w2006_sep.txt")
    assert (status, "has 0 reports within the forecast" in error) == (2, True)


@pytest.mark.slow
def test_earl_peaks_with_the_buoy(simulate, measured_data):
    result = forecast(simulate, measured_data, "earl", "AL062022_EARL_52.txt", "2022-09-07", "4 d")
    (skill,) = sim.compare(result, measured_data / "ocean/ndbc/44097.09182022.data_spec", start="2022-09-08").sites
    print("Earl:", skill)
    assert abs(skill.lag) <= 12 * HOUR


@pytest.mark.slow
def test_three_of_the_pairs_have_the_buoys_heights(measured_data):
    """A near pass, and one storm from 600 and 700 km. The bounds are the targets for all 29, and a factor of 1.5."""
    cut = {
        "Bill2009": {"start": "2009-08-19", "duration": "3 d"},
        "Edouard2014": {"start": "2014-09-14", "duration": "3 d"},
    }
    found = list(pairs(measured_data, only=["Bill2009 41049", "Edouard2014 41044", "Edouard2014 41049"], cut=cut))
    assert rms([pair.error for pair in found]) <= 0.88
    assert np.median([pair.correlation for pair in found]) >= 0.72
    for pair in found:
        assert 1 / 1.5 < pair.forecast.max() / pair.buoy_peak[0] < 1.5
        assert pair.error < rms(pair.buoy - pair.background) / 1.5
