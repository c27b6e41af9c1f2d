"""The sea that a steady wind grows over a disc, and the windows of wide and compact tracks."""

import json

import h5py
import numpy as np
import pytest

import sim
from sim.diagnostics.globe import warnings
from tests.tracks import scenario_of, write_track

G = 9.81
# The area, mean speed and mean direction of the winds above 34 kn in a North Atlantic gale of March 2023.
GALE = {
    "name": "gale",
    "latitude": 37.5,
    "longitude": -58,
    "radius": "520 km",
    "duration": "30 h",
    "wind": {"speed": 20, "direction": 330},
}


def scenario(storm, places=((22, -59), (15, -53), (20, -45)), **ocean):
    return scenario_of(None, places, **ocean) | {"storms": [storm], "time": {"duration": "6 d", "step": "1 h"}}


@pytest.mark.slow
def test_a_real_gale_gives_the_swell_of_a_full_wave_model():
    peaks = sim.model(scenario(GALE, land=True)).evaluate("height").max("time").values
    ratios = peaks / [2.8, 2.3, 2.7]
    assert np.all((ratios > 0.7) & (ratios < 1.2)), ratios


@pytest.mark.slow
@pytest.mark.parametrize("radius", [40e3, 300e3])
def test_the_sea_at_the_downwind_rim_follows_the_fetch_law(radius):
    """Kahma and Calkoen's law, as in the test of the source terms. A disc also loses waves through its sides."""
    storm = GALE | {"radius": radius, "duration": "24 h" if radius > 2e5 else "16 h"}
    height, _ = sim.model(scenario(storm)).ring_seas[0].highest_sea()
    assert height == pytest.approx(4 * 20**2 / G * np.sqrt(5.2e-7 * (G * 2 * radius / 20**2) ** 0.9), rel=0.33)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"wind": {"speed": 20}}, "no direction"),
        ({"wind": {"speed": 20, "direction": 0, "fetch": "300 km"}}, "has a fetch"),
        ({"wind": {"speed": 5, "direction": 0}}, "below 8 m/s"),
        ({"radius": 520}, "radius is not between"),
        ({"duration": "1 h"}, "duration is not between"),
    ],
)
def test_a_wind_that_cannot_be_grown_stays_a_disc_and_says_so(change, reason):
    model = sim.model(scenario(GALE | change))
    assert model.settings.storms[0].sea == "disc"
    assert any(reason in warning and "too high" in warning for warning in warnings(model))
    with pytest.raises(sim.InputError, match=f"{reason}.*or set sea to disc"):
        sim.model(scenario(GALE | change | {"sea": "spectral"}))


def test_a_result_that_was_stored_without_a_sea_keeps_its_disc(simulate):
    first = simulate(scenario(GALE | {"sea": "disc"}, [(22, -59)]))
    heights, path = first["sites/height"], first.path
    first.close()
    with h5py.File(path, "r+") as file:
        stored = json.loads(file.attrs["scenario_resolved"])
        del stored["storms"][0]["sea"]
        file.attrs["scenario_resolved"] = json.dumps(stored)
    assert sim.model(path).evaluate("height").values == pytest.approx(heights)


@pytest.mark.slow
def test_a_wide_low_raises_a_gales_sea_far_from_its_centre_and_gets_no_range(simulate, tmp_path):
    """The site has 16 m/s for 36 h, for which the growth laws give 6.35 m."""
    track = tmp_path / "low.csv"
    rows = ["time,lat,lon,wind [m/s],r34 [km]", "2024-01-10 00:00,40,-170,28,1100", "2024-01-11 12:00,40,-165,28,1100"]
    track.write_text("\n".join(rows), encoding="utf-8")
    result = simulate(scenario_of(track, [(32, -166)]))
    (forecast,) = result.findings.forecasts
    assert 5 < forecast.height < 8
    assert forecast.height_low is None
    assert any("wide low" in warning for warning in result.warnings)
    assert result.passed


@pytest.mark.slow
def test_a_compact_hurricane_gets_the_sea_of_a_uniformly_fine_grid(simulate, tmp_path):
    """A separate model with cells of 7.5 km throughout gave 9.0 m."""
    track = write_track(tmp_path / "t.csv", [(20, -45), (20, -47.977)], hours=18, knots=140, eye=8, radii=(60,) * 4)
    result = simulate(scenario_of(track, [(20.1, -47.5)]))
    assert 8 < result["cyclones/height"].max() < 10
    assert 7 < result.findings.forecasts[0].height < 10
    assert result.passed
