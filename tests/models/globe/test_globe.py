"""Swell on the globe, against closed forms and spherical trigonometry written out here."""

import json
from datetime import datetime

import numpy as np
import pytest

import sim
from tests.checks.test_checks_can_fail import failures_after
from tests.textbook import group_speed

G, EARTH, HOUR = 9.81, 6371e3, 3600
SEA = {"significant_height": 8, "peak_period": 15, "seed": 1}


def globe(storm, places, ocean=None, **keys):
    sites = [{"latitude": latitude, "longitude": longitude} for latitude, longitude in places]
    storm = {"latitude": 0, "longitude": 0, "radius": 50e3, "duration": 6 * HOUR, "waves": SEA} | storm
    ocean = {"land": False, "records": False} | (ocean or {})
    return {"kind": "swell", "storms": [storm], "sites": sites, "ocean": ocean, "grid": "none"} | keys


def energy(result):
    return np.trapezoid((result["sites/height"] / 4) ** 2, result.time, axis=0)


def test_spreading_laws_come_out_of_the_rays(simulate):
    degrees = np.array([30, 45, 60, 90, 120, 150])
    result = simulate(globe({}, [(0, each) for each in degrees], time={"duration": "50 d", "step": "1 h"}))
    arc = np.radians(degrees)
    laws = energy(result) * np.sin(arc), result["sites/height"].max(axis=0) * np.sqrt(arc * np.sin(arc))
    print("spread of the two laws:", [np.ptp(law) / law.mean() for law in laws])
    assert laws[0] == pytest.approx(laws[0].mean(), rel=0.005)
    assert laws[1] == pytest.approx(laws[1].mean(), rel=0.05)


@pytest.mark.parametrize(("place", "direction"), [((20, 170), {}), ((88, 0), {"direction": 40, "spread": 20})])
def test_the_map_keeps_all_the_energy_that_the_storm_sent(simulate, place, direction):
    storm = {"latitude": place[0], "longitude": place[1], "radius": 300e3, "waves": SEA | direction}
    whole = {"map": {"west": 0, "east": 360, "south": -90, "north": 90, "spacing": 1}}
    result = simulate(globe(storm, [(0, 0)], whole, grid={}, time={"duration": "7 d", "step": "1 d"}))
    cell = (EARTH * np.radians(1)) ** 2 * np.cos(np.radians(result["latitude"]))[:, None]
    totals = np.sum((result["height"][1:] / 4) ** 2 * cell, axis=(1, 2))
    frequency = np.linspace(0.5, 3, 5000) / 15
    mean_speed = np.average(G / (4 * np.pi * frequency), weights=sim.theory.jonswap(frequency, 8, 15))
    sent = 4 * (np.pi * 300e3**2 + 2 * 300e3 * mean_speed * 6 * HOUR)
    print("energy on the map:", totals / sent - 1)
    assert totals == pytest.approx(sent, rel=0.01)


@pytest.mark.parametrize(
    ("storm", "site", "degrees", "comes_from"),
    [((0, 160), (0, "170W"), 30, 270), (("70N", 10), (75, 190), 35, 0), ((-90, 0), (-40, 33), 50, 180)],
)
def test_across_the_date_line_and_the_poles(simulate, storm, site, degrees, comes_from):
    scenario = globe({"latitude": storm[0], "longitude": storm[1]}, [site], {"records": True}, periods=[18, 15, 12])
    result = simulate(scenario)
    distance = EARTH * np.radians(degrees)
    due = [4 * np.pi * distance / (G * period) for period in (18, 15, 12)]
    assert [arrival.predicted for arrival in result.arrivals] == pytest.approx(due)
    assert [arrival.measured for arrival in result.arrivals] == pytest.approx(due, rel=0.01)
    slope = next(check for check in result.checks if check.name == "ridge_slope")
    assert slope.measured == pytest.approx(G / (4 * np.pi * distance), rel=0.01)
    (forecast,) = result.findings.forecasts
    assert np.cos(np.radians(forecast.direction - comes_from)) > 0.9999
    assert (forecast.peak, forecast.period) == pytest.approx((due[1] + 3 * HOUR, 15), rel=0.02)
    assert np.sum(result["sites/eta"] ** 2) * result["fine_time"][1] == pytest.approx(energy(result)[0], rel=0.12)


def test_direction_dissipation_and_shoaling(simulate):
    places = [(0, 40), (40, 0), (0, 40)]
    scenario = globe({"waves": {"period": 14, "height": 4, "direction": 270}}, places, time={"step": 120})
    scenario["sites"][2]["depth"] = 8
    plain = simulate(scenario)
    ahead, aside, shoaled = energy(plain)
    assert aside / ahead == pytest.approx(0.5 ** (2 / np.radians(30) ** 2 - 1), rel=0.01)
    assert shoaled / ahead == pytest.approx(G * 14 / (4 * np.pi) / group_speed(14, 8), rel=0.005)
    assert plain["sites/power"][:, 2] == pytest.approx(plain["sites/power"][:, 0], rel=1e-6)
    assert plain["sites/power"][:, 0] == pytest.approx(981.21 * 14 * plain["sites/height"][:, 0] ** 2 / 2, rel=1e-4)
    lossy = simulate(scenario, overrides={"ocean.dissipation_length": "2800 km"})
    assert energy(lossy)[0] / ahead == pytest.approx(np.exp(-(EARTH * np.radians(40) - 50e3) / 2800e3), rel=1e-3)


def test_a_site_in_the_storm_has_its_sea_and_one_opposite_a_finite_one(simulate):
    result = simulate(globe({"radius": 400e3, "waves": SEA | {"direction": 100, "spread": 10}}, [(1, 1), (0, 180)]))
    assert result["sites/height"][(result.time > 0) & (result.time <= 6 * HOUR), 0] == pytest.approx(8, rel=0.001)
    assert result["sites/direction"][1, 0] == pytest.approx(100, abs=0.1)
    assert 1 < result["sites/height"][:, 1].max() < 8


def test_land_casts_shadows_and_says_so(simulate):
    places = [(32.75, -117.5), (-18.6, 177.3), (48.85, 2.35), (-33.89, 151.25), (-43, -170)]
    storm = {"latitude": -56, "longitude": 174, "radius": 400e3}
    result = simulate(globe(storm, places, {"land": True}, grid={}, time={"duration": "14 d", "step": "6 h"}))
    statuses = [forecast.status for forecast in result.findings.forecasts]
    assert statuses[:3] + statuses[4:] == ["partly shadowed", "shadowed", "on land", "open"]
    assert (energy(result) > 0).tolist() == [True, False, False, True, True]
    text = " ".join(result.warnings)
    assert all(part in text for part in ("site 2 is shadowed", "site 3 is on land, and", "site 4 is on land, so"))
    assert [arrival.predicted for arrival in result.arrivals if arrival.site == "site 2"] == [None] * 3

    def on_map(latitude, longitude):
        row, column = np.abs(result["latitude"] - latitude), np.abs((result["longitude"] - longitude + 180) % 360 - 180)
        return result["height"][:, row.argmin(), column.argmin()].max()

    assert on_map(-30, 175) == 0
    assert np.isnan(on_map(-25, 135))
    assert on_map(-43, -170) == pytest.approx(result["sites/height"][:, 4].max(), rel=0.08)


def test_a_wind_raises_the_sea_and_dates_are_in_the_chosen_zone(wavefield, tmp_path):
    storm = {
        "waves": None,
        "wind": {"speed": "40 kn", "fetch": "200 km"},
        "start": "2026-07-01 12:00",
        "duration": "2 d",
    }
    (tmp_path / "s.yaml").write_text(json.dumps(globe(storm, [(0, 20)], time={"zone": "pacific/auckland"})))
    status, out, _ = wavefield("run", "s.yaml", "--json", "--no-animation")
    report = json.loads(out)
    assert report["facts"]["significant_height of storm 1"] == pytest.approx(
        0.0016 * 20.578 * np.sqrt(2e5 / G), rel=1e-4
    )
    (forecast,) = report["forecasts"]
    since = datetime.fromisoformat(forecast["peak_date"]) - datetime.fromisoformat("2026-07-01T12:00Z")
    assert (status, forecast["peak_date"][-6:], since.total_seconds()) == (0, "+12:00", forecast["peak"])
    assert forecast["first"] < forecast["peak"] < forecast["end"]
    wavefield("export", "outputs/s", "sea-states", "--out", "sea.csv")
    assert (tmp_path / "sea.csv").read_text().startswith("date,time [s],site 1 height [m],site 1 period [s],")


def test_a_track_at_rest_is_a_stationary_storm_and_is_kept_in_the_result(simulate, tmp_path):
    path = tmp_path / "track.csv"
    path.write_text("time,lat,lon,wind [m/s],rmw [km]\n2020-01-01 00:00,0,0,50,40\n2020-01-01 12:00,0,0,50,40\n")
    standing = dict.fromkeys(("latitude", "longitude", "radius", "duration", "waves"))
    keys = {"time": {"duration": "5 d", "step": "1 h"}}
    tracked = simulate(globe(standing | {"track": path, "sea": "disc"}, [(10, 10)], {"records": True}, **keys))
    height, period = map(float, sim.theory.cyclone_sea(0.93 * 50, 0, 40e3))
    storm = {
        "radius": 3.3 * 40e3,
        "duration": 12 * HOUR,
        "waves": {"significant_height": height, "peak_period": period},
    }
    assert tracked["sites/height"] == pytest.approx(
        simulate(globe(storm, [(10, 10)], **keys))["sites/height"], abs=2e-3
    )
    path.unlink()
    assert sim.check(tracked) == tracked.findings
    assert {check.status for check in tracked.checks} == {"pass"}
    assert failures_after(tracked, "sites/eta", lambda eta, *_: np.roll(eta, eta.size // 40)) == {"arrival_time"}


@pytest.mark.parametrize(
    ("path", "spoil", "failed"),
    [
        ("sites/eta", lambda eta, *_: np.roll(eta, eta.size // 40), {"arrival_time"}),
        ("sites/eta", lambda eta, *_: 0 * eta, {"arrival_time", "ridge_slope", "record_energy"}),
        ("sites/storm_height", lambda height, *_: 1.01 * height, {"energy_balance", "site_height"}),
    ],
)
def test_the_checks_can_fail(simulate, path, spoil, failed):
    assert failures_after(simulate(globe({}, [(0, 30)], {"records": True})), path, spoil) == failed


def test_directional_density_integrates_to_one_and_has_its_spread():
    angle = np.linspace(-np.pi, np.pi, 20001)
    for spread in (2, 30, 81):
        density = sim.theory.directional_density(angle, spread)
        assert np.trapezoid(density, angle) == pytest.approx(1, rel=1e-3)
        assert np.degrees(np.sqrt(2 - 2 * np.trapezoid(density * np.cos(angle), angle))) == pytest.approx(
            spread, rel=0.01
        )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"storms[0].latitude": 95}, "beyond the pole"),
        ({"sites[0].distance": 5}, "has both distance and latitude"),
        ({"storms[0].wind": {"speed": 20}}, "has both waves and wind"),
        ({"storms[0].waves.spread": 20}, "is about a direction"),
        ({"gauges": [{"x": 1}]}, "the globe does not have"),
        ({"time.zone": "Mars/Olympus"}, "not a time zone"),
        ({"time.zone": "UTC+2"}, "needs dates"),
        ({"sites": [{"distance": 5e5}]}, r"storms\[0\].latitude is for the globe"),
    ],
)
def test_bad_globes(changes, message):
    with pytest.raises(sim.InputError, match=message):
        sim.load(globe({}, [(0, 30)]), changes)


def test_a_default_run_waits_for_a_weakened_storm_that_passes_the_site(tmp_path):
    fixes = [(1, 12, -170, 130), (2, 12, -166, 130), (3, 13, -162, 55), (7, 24, -170, 55), (9, 26, -178, 55)]
    rows = (f"2020-09-{day:02} 00:00, {latitude}, {longitude}, {wind}" for day, latitude, longitude, wind in fixes)
    (tmp_path / "track.csv").write_text("\n".join(["time, lat, lon, wind [kn]", *rows]))
    storm, site = {"track": tmp_path / "track.csv", "sea": "disc"}, {"latitude": 26, "longitude": -174}
    result = sim.simulate(
        {"kind": "swell", "storms": [storm], "sites": [site], "grid": "none", "ocean": {"records": False}}
    )
    # The eye is nearest on the 8th, seven days in.
    assert result.findings.forecasts[0].peak == pytest.approx(7 * 86400, abs=43200)
