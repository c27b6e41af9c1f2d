"""The sea under NOAA's winds for the North Atlantic in March 2023, against NOAA's own wave model."""

import numpy as np
import pytest

from sim.readers.winds.reading import read_winds


@pytest.mark.slow
def test_the_north_atlantic_matches_a_full_wave_model(measured_data, simulate):
    path = measured_data / "ocean" / "winds" / "NorthAtlantic_2023_03_12.grb"
    sites = [{"latitude": 22, "longitude": -59}]
    result = simulate(
        {"kind": "swell", "storms": [{"wind_file": path}], "sites": sites, "time": {"step": "6 h"}},
        overrides={"ocean.records": False},
    )
    truth = read_winds(path).height
    last_two_days = result.time >= result.time[-1] - 48 * 3600
    errors = (result["height"] - truth)[last_two_days]
    print(f"bias {np.nanmean(errors):+.2f} m, rms {np.sqrt(np.nanmean(errors**2)):.2f} m")
    assert np.sqrt(np.nanmean(errors**2)) <= 0.55
    assert result.passed
