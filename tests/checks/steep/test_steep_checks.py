"""Each check of the higher orders fails on its own fault, and none fails on random scenarios."""

import h5py
import numpy as np
import pytest

import sim
from tests.checks import random_steep

FLUME = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 7},
    "wavemaker": {"type": "flap"},
    "waves": {"type": "regular", "period": 1.1, "height": 0.06},
    "gauges": [{"x": 3}, {"x": 5}],
    "particles": {"positions": []},
    "time": {"duration": 32},
}
SEA = {"type": "spectrum", "peak_period": 6, "significant_height": 2, "seed": 1}
WALL = {"tank": {"length": 7, "reflection": 1}, "wavemaker": {"type": "flap", "absorption": 1}}
RUNS = {
    "second": FLUME | {"order": 2},
    "corrected": FLUME | {"order": 2, "grid": "none", "wavemaker": {"correction": "second-order"}},
    "third": FLUME | {"order": 3, "grid": "none"},
    "wall": FLUME | WALL | {"order": 2, "grid": "none"},
    "third at a wall": FLUME | WALL | {"order": 3, "grid": "none"},
    "sea": {
        "kind": "group",
        "order": 3,
        "water": {"depth": "deep"},
        "waves": SEA,
        "grid": "none",
        "gauges": [{"x": 150}],
    },
}


def scaled(path, factor):
    """A fault that multiplies the nonlinear part of a variable by a factor."""

    def corrupt(file):
        group, _, name = path.rpartition("/")
        linear = file[f"{group}/linear_{name}"][...]
        file[path][...] = linear + factor * (file[path][...] - linear)

    return corrupt


def higher_bound_waves(file):
    file["gauges/eta"][...] += 0.1 * file["gauges/bound_eta"][...]
    file["gauges/bound_eta"][...] *= 1.1


def no_free_waves(file):
    file["gauges/eta"][...] = file["gauges/linear_eta"][...] + file["gauges/bound_eta"][...]


def late_free_waves(file):
    other_waves = file["gauges/linear_eta"][:, 1] + file["gauges/bound_eta"][:, 1]
    file["gauges/eta"][:, 1] = other_waves + np.roll(file["gauges/eta"][:, 1] - other_waves, 1)


def free_harmonic_added(file):
    file["gauges/eta"][...] += 1e-4 * np.cos(4 * np.pi / 1.1 * file["time"][...])[:, None]


def higher_free_waves(file):
    free = file["gauges/eta"][...] - file["gauges/bound_eta"][...]
    file["gauges/bound_eta"][...] *= 1.03**2
    file["gauges/eta"][...] = 1.03 * free + file["gauges/bound_eta"][...]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("run", "corrupt", "failed"),
    [
        ("second", higher_bound_waves, "bound_waves"),
        ("second", scaled("eta", 0.8), "steep_gauges_on_grid"),
        ("second", no_free_waves, "free_harmonic"),
        ("second", late_free_waves, "free_waves"),
        ("corrected", scaled("paddle/displacement", 1.05), "paddle_correction"),
        ("corrected", free_harmonic_added, "harmonic_residue"),
        ("third", scaled("gauges/eta", 0.85), "stokes_speed"),
        ("wall", higher_bound_waves, "bound_waves"),
        ("third at a wall", scaled("gauges/eta", 0.85), "stokes_speed"),
        ("sea", no_free_waves, "crest_lead"),
        ("sea", higher_free_waves, "energy_kept"),
    ],
)
def test_a_fault_fails_its_check(result_of, run, corrupt, failed):
    result = result_of(RUNS[run])
    assert result.passed
    with h5py.File(result.path, "r+") as file:
        corrupt(file)
    assert failed in {check.name for check in sim.check(result.path).checks if check.status == "fail"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("depth", "length", "duration", "waves"),
    [
        (1, 10, 35, {"components": [{"period": 1.0, "height": 0.02}, {"period": 1.1, "height": 0.02}]}),
        (0.6, 12, 50, {"significant_height": 0.02, "peak_period": 0.9, "seed": 111}),
    ],
)
def test_a_wall_does_not_disturb_the_bound_waves(depth, length, duration, waves):
    tank = {"kind": "tank", "order": 2, "water": {"depth": depth}, "tank": {"length": length, "reflection": 1}}
    result = sim.simulate(
        tank | {"wavemaker": {"absorption": 1}, "waves": waves, "time": {"duration": duration}, "grid": "none"}
    )
    (check,) = (check for check in result.checks if check.name == "bound_waves")
    assert (result.passed, check.status, check.measured < 0.01) == (True, "pass", True)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "waves"), [(58, None), (187, "spectrum"), (195, "spectrum"), (8, None)])
def test_energy_is_kept_with_a_steep_group_at_an_end_or_with_spurious_waves(seed, waves):
    result = sim.simulate(random_steep.draw(np.random.default_rng(seed), 3, waves))
    (check,) = (check for check in result.checks if check.name == "energy_kept")
    assert (check.status, abs(check.error) < 0.005, check.tolerance <= 0.02) == ("pass", True, True)


@pytest.mark.slow
def test_energy_is_not_checked_where_the_record_is_too_short_to_conserve_it():
    result = sim.simulate(RUNS["sea"] | {"gauges": [{"x": 500}], "time": {"duration": 100}})
    (check,) = (check for check in result.checks if check.name == "energy_kept")
    assert (check.status, "crosses the ends" in check.note) == ("skipped", True)


@pytest.mark.slow
def test_the_linear_checks_use_the_linear_part(result_of):
    result = result_of(RUNS["second"])
    assert np.array_equal(result.linear_part.eta, sim.simulate(result.settings, {"order": 1}).eta)
    assert min(window.waves for window in result.findings.windows) > 10
    with h5py.File(result.path, "r+") as file:
        file["linear_eta"][...] *= 1.03
    assert "wave_height" in {check.name for check in sim.check(result.path).checks if check.status == "fail"}


@pytest.mark.slow
@pytest.mark.parametrize("waves", random_steep.TYPES)
def test_random_scenarios(waves):
    number = random_steep.TYPES.index(waves)
    scenario = random_steep.draw(np.random.default_rng([5, number]), 2 + number % 2, waves)
    gauges = {} if scenario.get("gauges") else {"gauges": sim.model(scenario).settings.to_data()["gauges"]}
    result = sim.simulate(scenario | gauges | {"grid": "none"})
    assert result.passed
    assert "bound_waves" in [check.name for check in result.checks]
