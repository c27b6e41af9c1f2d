"""The spectral sea of a track, against its symmetries, the conservation of energy and the track's own numbers."""

import json

import h5py
import numpy as np
import pytest

import sim
from sim.diagnostics.spectral_sea import ring_warnings
from sim.models.globe.spectral.wind import TrackWind
from sim.plots.tables import tables_of
from sim.readers.tracks.track import load_track
from sim.theory.cyclone_wind import eye_radius
from sim.theory.sphere import course, destination
from tests.tracks import scenario_of, write_track

KNOT, EARTH, HOUR = 1852 / 3600, 6371e3, 3600
PATH, RADII = [(20, -50), (20.8, -50.7), (21.9, -51)], (320, 260, 150, 220)
# Under the storm, and beyond its ring.
SITES = [(21.5, -49.8), (30, -55)]


def histories(scenario, names=("height",)):
    model = sim.model(scenario)
    return [model.evaluate(name).values for name in names]


@pytest.fixture(scope="module")
def northern(tmp_path_factory):
    track = write_track(tmp_path_factory.mktemp("track") / "north.csv", PATH, radii=RADII)
    return histories(scenario_of(track, SITES), ("height", "direction"))


def test_the_wind_has_the_tracks_strength_and_radii_and_blows_inward(tmp_path):
    track = load_track(write_track(tmp_path / "t.csv", PATH, radii=RADII))
    wind, moment = TrackWind(track), track.time[1]
    around = np.exp(1j * np.radians(np.arange(360)))
    eyewall = wind.at(moment, np.linspace(30e3, 50e3, 21)[:, None] * around)
    assert np.abs(eyewall).max() == pytest.approx(0.93 * 100 * KNOT, rel=0.01)
    # The storm heads north-north-west, so its right is east-north-east.
    assert 0 < np.abs(eyewall).max(axis=0).argmax() < 45
    assert np.angle(np.mean(eyewall / around), deg=True) == pytest.approx(90 + 22.6, abs=0.1)
    gales = wind.at(moment, 0.85e3 * np.array(RADII) * np.exp(1j * np.radians([45, -45, -135, 135])))
    assert np.abs(gales) == pytest.approx(0.93 * 34 * KNOT, rel=0.01)


def test_ten_minute_winds_are_reproduced_unchanged(tmp_path):
    path = write_track(tmp_path / "t.csv", PATH[:1] * 2)
    path.write_text(path.read_text(encoding="utf-8").replace("wind [kn]", "wind 10-min [kn]"), encoding="utf-8")
    track = load_track(path)
    found = TrackWind(track).at(track.time[0], np.array([40e3, 0.85 * 250e3]) + 0j)
    assert np.abs(found) / KNOT == pytest.approx([100, 34], rel=0.01)


def test_the_radius_of_maximum_wind_has_the_momentum_that_chavas_and_knaff_give():
    wind, gales, f = np.array(50.0), np.array(200e3), np.array([0, 5e-5])
    radius = eye_radius(wind, gales, f)
    kept = (radius * wind + f * radius**2 / 2) / (gales * 17.5 + f * gales**2 / 2)
    assert kept == pytest.approx(0.699 * np.exp(-0.00618 * 32.5 - 0.0021 * 32.5 * f * gales / 2))


@pytest.mark.slow
def test_the_southern_hemisphere_is_a_mirror_image(northern, tmp_path):
    track = write_track(tmp_path / "t.csv", [(-north, east) for north, east in PATH], radii=(260, 320, 220, 150))
    height, direction = histories(
        scenario_of(track, [(-north, east) for north, east in SITES]), ("height", "direction")
    )
    assert northern[0].max(axis=0) == pytest.approx([8, 2], rel=0.5)
    assert height == pytest.approx(northern[0], abs=1e-3)
    assert np.cos(np.radians(180 - direction - northern[1]))[height > 0.1] == pytest.approx(1, abs=1e-6)


@pytest.mark.slow
def test_the_date_line_changes_nothing(northern, tmp_path):
    def moved(places):
        return [(north, (east + 230.4 + 180) % 360 - 180) for north, east in places]

    (height,) = histories(scenario_of(write_track(tmp_path / "t.csv", moved(PATH), radii=RADII), moved(SITES)))
    assert height == pytest.approx(northern[0], abs=1e-3)


def test_a_stationary_storm_radiates_isotropically_and_conserves_energy(tmp_path):
    arc, track = np.radians(20), write_track(tmp_path / "t.csv", [(20, -50)] * 2, hours=12)
    sites = np.transpose(destination(20, -50, [0, 37, 125, 200, 260], arc * EARTH)[:2]).tolist()
    model = sim.model(scenario_of(track, sites, dissipation_length="1e9 km"), {"time.duration": "12 d"})
    power = model.evaluate("power").values / (1025 * 9.81)
    # A square grid spreads waves that run along its diagonals more than those along its axes.
    assert power.sum(axis=0) == pytest.approx(power.sum(axis=0).mean(), rel=0.1)
    through_the_circle = 2 * np.pi * EARTH * np.sin(arc) * HOUR * power.sum(axis=0).mean()
    # The grid diffuses half a cell over the ring's radius, 5%, across the ring, which no ray carries.
    print("carried over lost:", through_the_circle / model.ring_seas[0].sea().outflow[-1])
    assert through_the_circle == pytest.approx(model.ring_seas[0].sea().outflow[-1], rel=0.05)


def test_east_turns_against_the_grid_as_the_meridians_converge(tmp_path):
    """By Napier's analogy, along a great circle between two places at φ it turns by 2 atan(sin φ tan(Δλ / 2))."""
    track = write_track(tmp_path / "t.csv", [(85, 0), (85, 60)], hours=12)
    east = sim.model(scenario_of(track, SITES)).ring_seas[0].planes.east[12]
    assert np.angle(east) == pytest.approx(2 * np.arctan(np.sin(np.radians(85)) * np.tan(np.radians(30))))


def test_at_landfall_the_sea_dies_and_none_crosses_the_land(simulate, tmp_path):
    track = write_track(tmp_path / "t.csv", [(26, -94), (26, -98), (26, -102.5)], hours=12)
    result = simulate(
        scenario_of(track, [(26.5, -96.9), (21, -107), (26, -100)], land=True), overrides={"time.duration": "2 d"}
    )
    under = np.nan_to_num(result["cyclones/height"][:, 0]).max(axis=(1, 2))
    assert result.passed
    assert (under[8] > 6, under[24] < under[8] / 3, np.isnan(result["cyclones/height"][24, 0, 22, 22])) == (True,) * 3
    coast, pacific, inland = result["sites/height"].max(axis=0)
    # The gale reaches the Pacific, but the Gulf's sea does not.
    assert (coast > 5, pacific < 0.5, inland) == (True, True, 0)
    assert any("site 1, which is near land" in warning for warning in result.warnings)
    assert (result.findings.forecasts[1].status, result.findings.forecasts[1].height_low) == ("shadowed", None)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Two tracks, one of them of discs, and a standing storm, with a background at the second site."""
    folder = tmp_path_factory.mktemp("mixed")
    scenario = scenario_of(write_track(folder / "north.csv", PATH, radii=RADII), SITES, records=True)
    scenario["storms"] += [
        {"track": write_track(folder / "weak.csv", [(35, -45), (35, -46)], knots=40), "radius": "100 km"},
        {"latitude": 35, "longitude": -60, "start": "2020-09-01 05:00", "waves": {"period": 12, "height": 1}},
    ]
    scenario["sites"][1]["background"] = "1.5 m"
    stages = {}
    return sim.simulate(scenario, {"time.record_step": 2}, progress=stages.__setitem__), stages


@pytest.mark.slow
def test_storms_and_a_background_add_in_quadrature(mixed, northern):
    result, stages = mixed
    assert [storm.sea for storm in result.settings.storms] == ["spectral", "disc", None]
    assert (result.passed, stages["Growing the sea"]) == (True, 1)
    assert result["sites/storm_height"][..., 0] == pytest.approx(northern[0])
    variance = np.sum(result["sites/storm_height"] ** 2, axis=2)
    assert result["sites/height"] ** 2 == pytest.approx(variance + np.array([0, 1.5**2]))
    assert 16 * np.mean(result["sites/eta"] ** 2, axis=0) == pytest.approx(variance.mean(axis=0), rel=0.05)
    assert result.to_xarray().cyclone_wind_east.dims == ("time", "cyclone", "north", "east")


@pytest.mark.slow
def test_the_sea_is_highest_to_the_right_and_the_long_waves_lead(mixed):
    result, _ = mixed
    north, east = np.unravel_index(result["cyclones/height"][12, 0].argmax(), (45, 45))
    assert (result["cyclones/east"][east] > 0, abs(result["cyclones/north"][north]) < 100e3) == (True, True)
    fronts = result["front/predicted"][-1, 0]
    assert fronts / result["period"] == pytest.approx(fronts[0] / result["period"][0])


def test_a_track_has_a_range_and_a_background_moves_no_time(mixed):
    result, _ = mixed
    whole, spectral, _, standing = (row for row in result.findings.forecasts if row.site == "site 2")
    assert whole.height == pytest.approx(result["sites/height"][:, 1].max())
    assert 1.5 <= whole.height_low < whole.height < whole.height_high
    assert whole.peak_earliest < whole.peak < whole.peak_latest
    assert (whole.first > 0, spectral.height_high < whole.height_high, standing.height_low) == (True, True, None)


def test_the_range_is_of_the_tracks_alone_and_starts_no_earlier_than_they_do(mixed):
    result, _ = mixed
    for column, site in enumerate(("site 1", "site 2")):
        whole, spectral, *_ = (row for row in result.findings.forecasts if row.site == site)
        first, second, standing = result["sites/storm_height"][result["sites/height"][:, column].argmax(), column]
        tracks = np.hypot(first, second)
        # The manual's: 1.91 H, or H + 1.8 m under 2 m.
        high = np.linalg.norm([tracks + 0.91 * max(tracks, 2), standing, 1.5 * column])
        assert whole.height_high == pytest.approx(high)
        assert whole.peak_earliest == max(whole.peak - (13 if tracks >= 2 else 55) * HOUR, 0)
        assert spectral.peak_earliest >= 0
    assert any("more than 10.4 m" in note for table in tables_of(result, result.findings) for note in table.notes)


def test_a_period_arrives_when_it_is_strongest_and_from_as_far_as_the_eye(mixed):
    result, _ = mixed
    for column, site in enumerate(SITES):
        distances = course(*np.transpose(PATH), *site)[0]
        rows = [row for row in result.arrivals if (row.site, row.storm) == (f"site {column + 1}", "north 1")]
        for row in rows[1:]:
            band = np.abs(result["frequency"] - 1 / row.period).argmin()
            strongest = result["hour"][result["sites/cyclone_variance"][:, column, 0, band].argmax()]
            assert row.predicted == pytest.approx(strongest, abs=4 * HOUR)
            assert 0.9 * distances.min() < row.distance < 1.01 * distances.max()
        assert len(rows) == 3


@pytest.mark.parametrize(
    ("knots", "eye", "gales", "words"),
    [
        (140, 2, 15, ["too small for grid cells of 12 km"]),
        (130, 12, 130, []),
        (100, 40, 250, []),
        (15, 40, 0, ["reaches only 7."]),
    ],
)
def test_an_unresolved_wind_gives_a_warning(knots, eye, gales, words, tmp_path):
    track = write_track(tmp_path / "t.csv", [(20, -50), (20, -51)], knots=knots, eye=eye, radii=(gales,) * 4)
    model = sim.model(scenario_of(track, [(20.5, -50.5), (30, -55)]))
    found = list(ring_warnings("t", model.ring_seas[0], "si"))
    assert all(each in warning for each, warning in zip(words, found, strict=True))


def test_a_result_that_was_stored_without_a_sea_repeats_with_discs(simulate, tmp_path):
    first = simulate(scenario_of(write_track(tmp_path / "t.csv", PATH), SITES), overrides={"storms[0].sea": "disc"})
    heights, path = first["sites/height"], first.path
    first.close()
    with h5py.File(path, "r+") as file:
        stored = json.loads(file.attrs["scenario_resolved"])
        del stored["storms"][0]["sea"]
        file.attrs["scenario_resolved"] = json.dumps(stored)
    assert sim.check(path).passed
    np.testing.assert_array_equal(simulate(path)["sites/height"], heights)
    assert sim.model(path, {"storms[0].sea": "spectral"}).ring_seas


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"storms[0].sea": "spectra"}, r"storms\[0\].sea .*spectral"),
        ({"storms[0].sea": "spectral", "storms[0].radius": "90 km"}, "Remove it, or set sea to disc"),
        (
            {"storms": [{"latitude": 0, "longitude": 0, "waves": {"period": 9, "height": 1}, "sea": "disc"}]},
            "has sea but no track",
        ),
        ({"sites[0].background": -1}, r"sites\[0\].background"),
        ({"sites": [{"distance": 5e5, "background": 1}]}, "background is for the globe"),
        ({}, "lasts 61 days.* cut it with start and duration"),
    ],
)
def test_bad_cyclones(changes, message, tmp_path):
    with pytest.raises(sim.InputError, match=message):
        sim.model(scenario_of(write_track(tmp_path / "t.csv", PATH[:2], hours=61 * 24), SITES), changes)
