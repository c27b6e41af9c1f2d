"""The sea under a wind file, against the same wind given as a disc, and against the symmetries of the globe."""

import numpy as np
import pytest

import sim
from sim.diagnostics.globe import warnings
from sim.theory.sphere import course
from tests.wind_files import write_winds

HOUR = 3600


def scenario(storm, places, **keys):
    sites = [{"latitude": north, "longitude": east} for north, east in places]
    return {"kind": "swell", "storms": [storm], "sites": sites, "ocean": {"land": False, "records": False}} | keys


@pytest.fixture
def breeze(tmp_path):
    return write_winds(tmp_path / "breeze.nc", np.arange(0.0, 40), np.arange(-60.0, -20), [0, 6, 12], 12.0)


@pytest.mark.slow
def test_a_disc_of_wind_across_the_date_line_gives_the_swell_of_the_same_disc_as_a_storm(tmp_path):
    """The two share their source terms, but neither their grid, their steps nor their rays."""
    latitude, longitude = np.arange(-19.0, 20), np.arange(160.0, 199)
    share = np.clip((500e3 - course(0, 176, latitude[:, None], longitude)[0]) / 111e3 + 0.5, 0, 1)
    path = write_winds(tmp_path / "disc.nc", latitude, longitude, [0, 24], 20 * np.sqrt(share))
    sites, time = [(0, 180), (0, -177), (4, -168)], {"duration": "3 d", "step": "1 h"}
    disc = {"latitude": 0, "longitude": 176, "radius": 5e5, "duration": "24 h", "wind": {"speed": 20, "direction": 270}}
    # A wind file has no friction with the air, and a very long dissipation length removes the disc's.
    lossless = {"ocean.dissipation_length": 1e12}
    found, expected = (
        sim.model(scenario(storm, sites, time=time), lossless).evaluate("height").values ** 2
        for storm in ({"wind_file": path}, disc)
    )
    hours = np.arange(73)
    ratios = np.sqrt(found.max(axis=0) / expected.max(axis=0))
    assert ratios[:2] == pytest.approx(1, abs=0.1)
    # Whitecapping goes on beyond the disc's ring only under the wind file, which makes the far swell somewhat lower.
    assert 0.8 < ratios[2] < 1
    assert hours @ found / found.sum(axis=0) == pytest.approx(hours @ expected / expected.sum(axis=0), abs=2)


@pytest.mark.slow
def test_a_coarse_global_grid_has_no_seam(tmp_path):
    longitude = np.arange(0.0, 360, 3)
    heights = []
    for centre in (0, 180):
        wind = 20.0 * (np.cos(np.radians(longitude - centre)) > 0.99)
        path = write_winds(tmp_path / f"{centre}.nc", np.arange(30.0, 40, 3), longitude, [0, 12], wind)
        model = sim.model(scenario({"wind_file": path}, [(35, centre + 2)]))
        along = model.evaluate("height", time=12 * HOUR, latitude=35, longitude=centre + np.arange(-15, 15, 0.5))
        heights.append(np.r_[along.values, model.evaluate("height", time=12 * HOUR).values])
    assert heights[0].max() > 4
    assert heights[0] == pytest.approx(heights[1], abs=1e-3)


@pytest.mark.slow
def test_the_sea_starts_from_the_files_height_and_the_result_needs_the_file_no_longer(simulate, tmp_path):
    path = write_winds(tmp_path / "w.nc", np.arange(0.0, 40), np.arange(-60.0, -20), [0, 6, 12], 8.0, height=2.5)
    result = simulate(scenario({"wind_file": path, "start": "2024-02-01 06:00"}, [(20, -40)]))
    path.unlink()
    assert result.epoch.hour == 6
    assert result.time[-1] == 6 * HOUR
    assert result["sites/height"][0] == pytest.approx(2.5, rel=1e-3)
    assert result["height"][0] == pytest.approx(2.5, rel=1e-3)
    assert not any("spin-up" in warning for warning in result.warnings)
    assert result.passed
    assert sim.model(result.path).evaluate("height").values == pytest.approx(result["sites/height"], rel=1e-5)


def test_a_cold_start_an_edge_and_an_early_end_are_warned_of(breeze):
    found = " ".join(warnings(sim.model(scenario({"wind_file": breeze}, [(2, -40)], time={"duration": "2 d"}))))
    assert all(words in found for words in ("spin-up", "edge of breeze", "end 36 h before"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sites[0].longitude": 10}, r"sites\[0\] lies outside the wind file.*longitudes -60 to -21"),
        ({"storms[0].start": "2024-03-01"}, "leaves nothing of the wind file"),
        ({"storms[0].start": "3 h"}, "start must be a date"),
        ({"storms[0].radius": "100 km"}, "Remove radius"),
        ({"storms[0].wind_file": "nowhere.grb"}, "which is not there"),
    ],
)
def test_bad_wind_file_storms(breeze, changes, message):
    with pytest.raises(sim.InputError, match=message):
        sim.model(scenario({"wind_file": breeze}, [(20, -40)]), changes)


def test_a_hole_in_the_starting_height_and_a_storm_inside_the_file_are_warned_of(tmp_path):
    longitude = np.arange(-60.0, -20)
    height = np.where(longitude < -40, 3.0, np.nan)
    path = write_winds(tmp_path / "w.nc", np.arange(0.0, 40), longitude, [0, 6], 12.0, height)
    gale = {"latitude": 20, "longitude": -50, "start": "2024-02-01", "wind": {"speed": 20, "direction": "WNW"}}
    model = sim.model(scenario({"wind_file": path}, [(20, -40)]) | {"storms": [{"wind_file": path}, gale]})
    found = " ".join(warnings(model))
    assert all(words in found for words in ("no wave height for 45% of its sea", "counted twice"))
    assert model.settings.storms[1].wind.direction == 292.5
