"""A fault in a stored file, or in the engine, fails the run's own checks."""

import shutil
from dataclasses import replace

import h5py
import numpy as np
import pytest

import sim
from sim.engine.fields import field
from sim.engine.tank import flume, near_field
from sim.models import base, medium
from sim.theory import dispersion

PROBED = {"gauges": [{"x": 2.5, "z": -0.3}, {"x": 4}]}
TANK = {"kind": "tank", "water": {"depth": 0.8}, "tank": {"length": 10, "reflection": 0.15}} | PROBED
REGULAR = {"waves": {"period": 1.3, "height": 0.03}}
SEA = {"waves": {"significant_height": 0.03, "peak_period": 1.4, "seed": 1}, "time": {"duration": 60}}
OPEN = {"kind": "group", "water": {"depth": 3}} | PROBED
RUNS = {
    "short flume": TANK | REGULAR,
    "flap": TANK | REGULAR | {"wavemaker": {"type": "flap"}, "output": {"fields": ["u", "pressure"], "levels": 3}},
    "sea": TANK | SEA,
    "slope": TANK | REGULAR | {"water": {"depth": [[5, 0.8], [8, 0.5]]}, "time": {"duration": 30}},
    "no grid": TANK | REGULAR | {"grid": "none"},
    "packet": OPEN | {"waves": {"type": "packet", "period": 1.3, "height": 0.03, "length": 8}, "grid": {"start": -25}},
    "open sea": OPEN | SEA,
}


def failures(checks):
    return {check.name for check in checks if check.status == "fail"}


@pytest.fixture(scope="module", params=RUNS)
def stored(request, first_run):
    with sim.open_result(first_run(RUNS[request.param])) as result:
        assert result.passed
        return result.path


@pytest.mark.slow
def test_faults_in_a_stored_result(stored, tmp_path):
    """The faults are planted together, each in a different variable."""
    with h5py.File(shutil.copy(stored, tmp_path), "r+") as file:
        rest = file["particles/rest_x"][...]
        expected = {"particles", "velocity", "pressure", "gauges", "acceleration"}
        file["particles/x"][...] = 2 * rest - file["particles/x"][...]
        file["gauges/u"][...] = -file["gauges/u"][...]
        file["gauges/az"][...] = 1.1 * file["gauges/az"][...]
        file["gauges/dynamic_pressure"][...] = 1.1 * file["gauges/dynamic_pressure"][...]
        file["gauges/eta"][2:] = file["gauges/eta"][:-2]
        if "eta" in file:
            expected.add("gauges_on_grid")
        if "paddle" in file:
            file["paddle/displacement"][...] = 1.007 * file["paddle/displacement"][...]
            expected.add("paddle")
    assert failures(sim.check(tmp_path).checks) - {"energy_balance"} == expected


@pytest.mark.slow
def test_a_whole_field_that_is_three_percent_too_high(stored, tmp_path):
    with h5py.File(shutil.copy(stored, tmp_path), "r+") as file:
        for path in {"eta", "gauges/eta"} & {*file, "gauges/eta"}:
            file[path][...] = 1.03 * file[path][...]
        expected = {"gauges", "surface"} if "eta" in file else {"gauges"}
    assert failures(sim.check(tmp_path).checks) >= expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("run", "path", "corrupt", "failed"),
    [
        ("flap", "u", lambda u: u[:, ::-1], {"velocity"}),
        ("flap", "pressure", lambda p: 1.01 * p, {"pressure"}),
        ("flap", "gauges/w", lambda w: np.nan * w, {"velocity"}),
        ("slope", "eta", lambda eta: eta + 2e-4, {"volume", "surface", "gauges_on_grid"}),
    ],
)
def test_one_fault_fails_its_own_checks_alone(result_of, run, path, corrupt, failed):
    result = result_of(RUNS[run])
    with h5py.File(result.path, "r+") as file:
        file[path][...] = corrupt(file[path][...])
    assert failures(sim.check(result.path).checks) == failed


def wrong_gravity(monkeypatch):
    monkeypatch.setattr(
        base, "Medium", lambda water: medium.Medium(water.model_copy(update={"gravity": 1.02 * water.gravity}))
    )


def wrong_dispersion(monkeypatch):
    solved = dispersion._solved
    monkeypatch.setattr(dispersion, "_solved", lambda omega, depth, gravity: solved(omega, depth, 1.02 * gravity))


def no_evanescent_modes(monkeypatch):
    shares = near_field.evanescent_coefficients
    monkeypatch.setattr(near_field, "evanescent_coefficients", lambda *args, **options: 0 * shares(*args, **options))


def wrong_transfer(monkeypatch):
    ratio = flume.height_to_stroke
    for module in (flume, medium):
        monkeypatch.setattr(module, "height_to_stroke", lambda *args, **options: 1.05 * ratio(*args, **options))


def half_the_reflection(monkeypatch):
    waves = flume.Flume.waves
    monkeypatch.setattr(
        flume.Flume,
        "waves",
        lambda self, *args, **options: waves(replace(self, reflection=self.reflection / 2), *args, **options),
    )


def twice_the_decay(monkeypatch):
    for name in ("horizontal_profile", "vertical_profile", "pressure_profile"):
        original = getattr(field, name)
        monkeypatch.setattr(field, name, lambda k, h, z, original=original: original(k, h, z) * np.exp(np.abs(k) * z))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "run", "failed"),
    [
        (wrong_gravity, "packet", {"surface", "gauges", "envelope_speed", "phase_speed"}),
        (wrong_gravity, "open sea", {"surface", "gauges", "phase_speed"}),
        (wrong_dispersion, "short flume", {"surface", "dispersion", "phase_speed"}),
        (no_evanescent_modes, "short flume", {"surface"}),
        (no_evanescent_modes, "slope", {"surface"}),
        (wrong_transfer, "flap", {"paddle"}),
        (wrong_transfer, "sea", {"paddle"}),
        (wrong_transfer, "slope", {"paddle", "energy_balance"}),
        (half_the_reflection, "short flume", {"surface", "reflection"}),
        (half_the_reflection, "sea", {"surface", "reflection"}),
        (half_the_reflection, "slope", {"surface", "reflection"}),
        (half_the_reflection, "no grid", {"gauges"}),
        (twice_the_decay, "short flume", {"particles", "velocity", "pressure"}),
        (twice_the_decay, "slope", {"particles", "velocity", "pressure"}),
        (twice_the_decay, "packet", {"particles", "velocity", "pressure"}),
    ],
)
def test_faults_in_the_engine(monkeypatch, fault, run, failed):
    # The cache is bypassed, so that one test's fault cannot affect another test.
    monkeypatch.setattr(near_field, "_height_along", near_field._height_along.__wrapped__)
    fault(monkeypatch)
    assert failures(sim.simulate(RUNS[run]).checks) >= failed


@pytest.mark.slow
@pytest.mark.parametrize("run", [OPEN, TANK | {"time": {"duration": 12}, "particles": {"positions": [[2, -0.2]]}}])
def test_advected_particles_that_run_backwards(simulate, run):
    result = simulate(run | REGULAR, overrides={"particles.method": "advected"})
    assert result.passed
    with h5py.File(result.path, "r+") as file:
        file["particles/x"][...] = 2 * file["particles/rest_x"][...] - file["particles/x"][...]
    assert "particles" in failures(sim.check(result.path).checks)


@pytest.mark.parametrize("waves", [REGULAR, SEA])
def test_the_envelope_of_a_coarse_tank(simulate, waves):
    result = simulate(TANK | waves | {"grid": {"points": 4}})
    assert result.passed
    with h5py.File(result.path, "r+") as file:
        file["envelope"][...] = 1.03 * file["envelope"][...]
    assert failures(sim.check(result.path).checks) == {"surface"}


@pytest.mark.parametrize(
    ("path", "index", "factor"),
    [("eta", np.s_[:, 17], -1), ("eta", np.s_[7, 17], np.nan), ("components/amplitude", 0, 2)],
)
def test_a_fault_in_one_place(result_of, path, index, factor):
    result = result_of(OPEN | REGULAR)
    with h5py.File(result.path, "r+") as file:
        file[path][index] = factor * file[path][index]
    assert failures(sim.check(result.path).checks) >= {"surface" if path == "eta" else "components"}


@pytest.mark.slow
@pytest.mark.parametrize(("of", "start"), [("elevation", 0), ("elevation", 90), ("paddle", 90)])
def test_the_paddle_of_an_input_record_is_checked_during_and_after_the_record(simulate, tmp_path, of, start):
    time = np.arange(0, 30, 0.05)
    np.savetxt(tmp_path / "waves.dat", np.c_[time, 0.01 * np.sin(4 * time) * np.sin(np.pi * time / 30) ** 2])
    result = simulate(
        TANK | {"waves": {"file": tmp_path / "waves.dat", "of": of}, "time": {"start": start, "duration": 30}}
    )
    assert result.passed
    with h5py.File(result.path, "r+") as file:
        file["paddle/displacement"][...] = file["paddle/displacement"][...] + 1e-4
    assert "paddle" in failures(sim.check(result.path).checks)
