"""Each fault in swell, planted in a stored file or in the engine, fails the run's own checks."""

import math
import shutil
from dataclasses import replace

import h5py
import numpy as np
import pytest

import sim
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import standing_discs
from sim.checks.reference.swell.rays import Fan
from sim.checks.reference.swell.storms import target_storms
from sim.models.globe import exposure
from sim.models.globe.storms import StormDisc
from sim.models.medium import Medium
from sim.models.swell_line.storms import LineStorm

COMPONENT = {"period": 12, "height": 2}
SEA = {"significant_height": 4, "peak_period": 12, "seed": 3}
STORM = {"latitude": 40, "longitude": -150, "radius": "150 km", "duration": "9 h"}
OPEN = {"latitude": 38, "longitude": -138}
BEHIND_LAND = {"latitude": 27, "longitude": -111}
ON_GLOBE = {"kind": "swell", "time": {"duration": "3 d"}, "ocean": {"map": {"spacing": 2}}}
SCENARIOS = {
    "line": {
        "kind": "swell",
        "storms": [{"duration": "2 h", "waves": COMPONENT}, {"start": "1 h", "duration": "1 h", "waves": SEA}],
        "sites": [{"distance": "30 km"}],
        "periods": [12, 10],
        "gauges": [{"x": "10 km", "z": -5}],
        "particles": {"positions": [["10 km", -2]]},
        "grid": {"points": 60},
    },
    "sea": ON_GLOBE | {"storms": [STORM | {"waves": SEA}], "sites": [OPEN, BEHIND_LAND]},
    "regular": ON_GLOBE | {"storms": [STORM | {"waves": COMPONENT}], "sites": [OPEN]},
}


def failed(checks):
    return {check.name for check in checks if check.status == "fail"}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    paths = {}
    for name, scenario in SCENARIOS.items():
        with sim.run(scenario, tmp_path_factory.mktemp(name), animation=False, figures=False) as result:
            assert {check.status for check in result.checks} == {"pass"}
            paths[name] = result.path
    return paths


def times(factor):
    return lambda values: factor * values


def late(steps):
    return lambda values: np.roll(values, steps, axis=0)


def slow(values):
    """Stretch each record in time by 5%."""
    rows = np.arange(len(values))
    return np.apply_along_axis(lambda history: np.interp(rows / 1.05, rows, history), 0, values)


def in_the_shadow(values):
    return values + np.array([0, 0.02])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "path", "corrupt", "expected"),
    [
        ("line", "sites/eta", times(1.03), {"site_record"}),
        ("line", "sites/eta", late(2), {"site_record"}),
        ("line", "sites/eta", times(0), {"site_record", "arrival_time"}),
        ("line", "sites/eta", times(np.nan), {"site_record", "arrival_time"}),
        ("line", "storms/eta", times(1.03), {"storm_record"}),
        ("line", "storms/eta", lambda eta: eta[:, ::-1], {"storm_record", "no_swell"}),
        ("line", "envelope", times(1.03), {"envelope"}),
        ("line", "period_envelope", slow, {"period_envelope", "front_speed"}),
        ("line", "front/predicted", times(1.01), {"front_line"}),
        ("line", "gauges/eta", late(2), {"gauges"}),
        ("line", "gauges/u", times(-1), {"velocity"}),
        ("line", "gauges/dynamic_pressure", times(1.1), {"pressure"}),
        ("line", "particles/x", lambda x: 2 * 10e3 - x, {"particles"}),
        ("sea", "sites/height", times(1.03), {"site_height"}),
        ("sea", "sites/height", slow, {"site_height", "arrival_time"}),
        ("sea", "sites/height", times(np.nan), {"site_height", "arrival_time", "record_energy"}),
        ("sea", "sites/height", in_the_shadow, {"site_height"}),
        ("sea", "sites/storm_height", slow, {"arrival_time", "energy_balance"}),
        ("sea", "front/predicted", slow, {"front_line"}),
        ("sea", "sites/spectrum", times(1.03), {"site_spectrum"}),
        ("sea", "sites/power", times(1.03), {"site_power"}),
        ("sea", "sites/period", times(1.01), {"site_period"}),
        ("sea", "sites/direction", lambda bearing: bearing + 1, {"site_direction"}),
        ("sea", "sites/eta", times(1.1), {"record_energy"}),
        ("sea", "sites/eta", in_the_shadow, {"no_swell"}),
        ("sea", "height", times(1.03), {"map"}),
        ("sea", "height", times(0.97), {"map"}),
        ("regular", "sites/eta", times(1.03), {"site_record", "record_energy"}),
        ("regular", "sites/eta", late(2), {"site_record"}),
        ("regular", "sites/height", times(1.03), {"site_height", "record_energy"}),
    ],
)
def test_a_fault_in_a_stored_file(stored, tmp_path, name, path, corrupt, expected):
    copy = shutil.copy(stored[name], tmp_path)
    with h5py.File(copy, "r+") as file:
        file[path][...] = corrupt(file[path][...])
    with sim.open_result(copy) as result:
        checks = sim.checks.measure(result.model, result).checks
    assert failed(checks) >= expected
    assert "skipped" not in {check.status for check in checks}


def test_a_stray_wave_long_after_a_storm(tmp_path):
    """The file has no chunk for that part of the storm's record until the fault is written."""
    scenario = {"kind": "swell", "storms": [{"duration": "1 h", "waves": COMPONENT}], "sites": [{"distance": "10 km"}]}
    sim.run(scenario | {"time": {"duration": "1 d"}, "grid": "none"}, tmp_path, animation=False, figures=False).close()
    with h5py.File(tmp_path / "result.h5", "r+") as file:
        file["storms/eta"][-30:, 0] = 0.1
    with sim.open_result(tmp_path) as result:
        assert failed(sim.check(result).checks) == {"storm_record"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("line", {"site_record", "arrival_time", "front_speed", "envelope", "gauges"}),
        ("sea", {"arrival_time", "site_height", "map"}),
        ("regular", {"arrival_time", "site_record"}),
    ],
)
def test_gravity_that_is_two_percent_off_where_the_field_is_built(monkeypatch, name, expected):
    def heavier(medium, water):
        object.__setattr__(medium, "water", water.model_copy(update={"gravity": 1.02 * water.gravity}))

    monkeypatch.setattr(Medium, "__init__", heavier)
    assert failed(sim.simulate(SCENARIOS[name]).checks) >= expected


@pytest.mark.parametrize("records", [True, False])
@pytest.mark.parametrize("name", ["sea", "regular"])
def test_rays_that_are_five_percent_slow(monkeypatch, name, records):
    slowness = StormDisc.slowness
    monkeypatch.setattr(StormDisc, "slowness", lambda disc, omega: 1.05 * slowness(disc, omega))
    assert "arrival_time" in failed(sim.simulate(SCENARIOS[name], {"ocean.records": records}).checks)


@pytest.mark.slow
def test_a_track_whose_rays_are_five_percent_slow(monkeypatch):
    passing = StormDisc.passing
    monkeypatch.setattr(StormDisc, "passing", lambda disc, t, near, far: passing(disc, t, 1.05 * near, 1.05 * far))
    changes = {"grid": "none", "storms[0].duration": "1 d", "storms[0].sea": "disc", "time.step": "3 h"}
    checks = sim.simulate("swell-hurricane", changes).checks
    assert {check.status for check in checks if check.name == "arrival_time"} == {"fail"}


def test_land_that_casts_no_shadow(monkeypatch):
    monkeypatch.setattr(exposure, "distance_to_land", lambda *_: np.inf)
    assert "no_swell" in failed(sim.simulate(SCENARIOS["sea"], {"time.duration": "5 d"}).checks)


def test_a_random_sea_whose_envelope_is_too_high(monkeypatch):
    envelope = LineStorm.mean_envelope
    monkeypatch.setattr(LineStorm, "mean_envelope", lambda *arguments: 1.03 * envelope(*arguments))
    assert failed(sim.simulate(SCENARIOS["line"]).checks) == {"envelope"}


@pytest.mark.parametrize("degrees", [20, 90, 150])
def test_the_independent_rays_follow_the_spreading_law_of_a_point_source(degrees):
    """The model spaces its rays by the same rule, so the rule is tested against a law that uses no rays."""
    scenario = sim.load(SCENARIOS["sea"])
    disc = replace(standing_discs(target_storms(scenario)[0])[0], centre=sphere.place(0, 0), radius=20e3)
    fan = Fan.from_site(sphere.place(0, degrees), disc, scenario.ocean.model_copy(update={"land": False}), False)
    circle = 2 * math.pi * 6371e3 * math.sin(math.radians(degrees))
    assert fan.share.sum() == pytest.approx(2 * 20e3 / circle, rel=1e-4)
    assert fan.share @ (fan.far - fan.near) == pytest.approx(math.pi * 20e3**2 / circle, rel=1e-4)
