import h5py
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sim
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.advection import advect
from sim.engine.particles.patches import AXES, Patches
from sim.engine.summation.clock import Clock

WEIGHT = 1025 * 9.81


def group(**keys):
    return {"kind": "group", "water": {"depth": 10}, "waves": {"wavelength": 20 * np.pi, "amplitude": 0.5}, **keys}


def textbook(x, z, t, current=0.0):
    sigma = np.sqrt(0.981 * np.tanh(1))
    angle = 0.1 * x - (sigma + 0.1 * current) * t
    across, up = 0.5 * np.cosh(0.1 * z + 1) / np.sinh(1), 0.5 * np.sinh(0.1 * z + 1) / np.sinh(1)
    return {
        "u": current + sigma * across * np.cos(angle),
        "w": sigma * up * np.sin(angle),
        "ax": sigma**2 * across * np.sin(angle),
        "az": -(sigma**2) * up * np.cos(angle),
        "dynamic_pressure": WEIGHT * np.tanh(1) * across * np.cos(angle),
    }


@pytest.mark.parametrize("current", [0, -1.5])
def test_a_gauge_with_z(simulate, current):
    result = simulate(group(water={"depth": 10, "current": current}, gauges=[{"x": 7, "z": -4}, {"x": 9}]))
    expected = textbook(7, -4, result.time, current)
    for name, values in (expected | {"pressure": expected["dynamic_pressure"] + 4 * WEIGHT}).items():
        assert result[f"gauges/{name}"][:, 0] == pytest.approx(values, abs=1e-8)
        assert np.isnan(result[f"gauges/{name}"][:, 1]).all()


@pytest.mark.parametrize("stretching", ["none", "wheeler"])
def test_fields_and_dry_points(simulate, stretching):
    output = {"fields": ["u", "dynamic_pressure"], "stretching": stretching, "levels": 30}
    result = simulate(group(output=output, time={"duration": 8, "step": 0.7}, grid={"stop": 60, "points": 40}))
    z, eta = result["z"][:, None], result.eta[:, None]
    level = 10 * (z - eta) / (10 + eta) if stretching == "wheeler" else z
    expected = textbook(result.x, level, result.time[:, None, None])
    assert (z > eta).any()
    for name in output["fields"]:
        np.testing.assert_allclose(result[name], np.where(z > eta, np.nan, expected[name]), atol=1e-6)


def test_near_a_paddle_pressure_drives_the_acceleration(simulate):
    gauges = [{"x": x, "z": z} for x, z in ((1, -2), (0.99, -2), (1.01, -2), (1, -2.01), (1, -1.99))]
    result = simulate("tank-front", overrides={"gauges": gauges, "grid": "none", "tank.reflection": 0.5})
    p = result["gauges/dynamic_pressure"]
    assert result["gauges/ax"][:, 0] == pytest.approx((p[:, 1] - p[:, 2]) / (0.02 * 1025), abs=1e-4)
    assert result["gauges/az"][:, 0] == pytest.approx((p[:, 3] - p[:, 4]) / (0.02 * 1025), abs=1e-4)


def test_advection_is_of_fourth_order():

    def velocity(t, at):
        return 0.05 * np.exp(at[1]) * np.array([np.cos(at[0] - t), np.sin(at[0] - t)])

    exact = solve_ivp(velocity, (0, 8), [0, -0.2 + 0.05 * np.exp(-0.2)], rtol=1e-12, atol=1e-14).y[:, -1]
    field = FreeWaves(np.ones(1), np.ones(1), np.array([0.05 + 0j]), np.inf)

    def error(step):
        *_, (_, path) = advect(field, Clock(0, 8, 2), np.array([[0], [-0.2]]), (-np.inf, -np.inf), step)
        return np.linalg.norm(path[-1, :, 0] - exact)

    assert np.log2([error(0.5) / error(0.25), error(0.25) / error(0.125)]) == pytest.approx(4, abs=0.25)


def drift_of(findings):
    return next(check for check in findings.checks if check.name == "stokes_drift")


@pytest.mark.parametrize("current", [0, 1])
def test_stokes_drift(simulate, current):
    keys = {"water": {"depth": 10, "current": current}, "time": {"start": 5, "duration": 120}}
    check = drift_of(simulate(group(**keys, particles={"method": "advected"})))
    assert check.status == "pass"
    assert check.measured == pytest.approx(np.sqrt(0.981 * np.tanh(1)) * 0.025 * np.cosh(2) / 2 / np.sinh(1) ** 2, 0.02)


def test_stokes_drift_in_a_tank_and_its_failure(simulate):

    particles = {"method": "advected", "positions": [[25, 0], [0, -1]]}
    result = simulate("tank-front", overrides={"particles": particles, "grid": "none", "time.step": 0.1})
    assert drift_of(result).status == "pass"
    with h5py.File(result.path, "r+") as file:
        file["particles/x"][:, 0] = 25 + 0.1 * np.sin(2 * np.pi / 3 * result.time)
    assert drift_of(sim.check(result.path)).status == "fail"


def test_linear_particles_move_with_the_current(simulate):
    keys = {"water": {"depth": 10, "current": 2}, "time": {"start": 3}, "particles": {"columns": [4], "depths": [0]}}
    result = simulate(group(**keys))
    carried = 4 + 2 * (result.time - 3)
    angle = 0.1 * carried - (np.sqrt(0.981 * np.tanh(1)) + 0.2) * result.time
    assert result["particles/z"][:, 0] == pytest.approx(0.5 * np.cos(angle), abs=1e-9)
    assert result["particles/x"][:, 0] == pytest.approx(carried - 0.5 / np.tanh(1) * np.sin(angle), abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("foreseen", [True, False])
def test_patches_follow_the_plain_sum_as_a_particle_drifts_off_them(foreseen, monkeypatch):
    if not foreseen:
        monkeypatch.setattr("sim.engine.particles.patches.HALF_WIDTH", 0.0)
        cover = Patches.cover
        monkeypatch.setattr(Patches, "cover", lambda self, rows, at: None if rows.start else cover(self, rows, at))
    waves, time = {"period": 0.8, "height": 0.05}, {"start": 8, "duration": 6, "step": 0.025}
    particles = {"method": "advected", "positions": [[1.5, -0.01]]}
    keys = {"water": {"depth": 0.4}, "tank": {"length": 3}, "wavemaker": {"ramp": 4}, "grid": "none", "gauges": []}
    result = sim.simulate({"kind": "tank", "waves": waves, "time": time, "particles": particles, **keys})
    path, field = np.c_[result["particles/x"], result["particles/z"]], result.model.field
    amplitudes = -1j * field.omega * field.amplitudes(8.0)

    def velocity(moment, at):
        turned = amplitudes * np.exp(-1j * field.omega * (moment - 8))
        return [(field.response(axis, at[:1], at[1:]) @ turned).real[0] for axis in AXES]

    plain = solve_ivp(velocity, (8, 14), path[0], t_eval=result.time[:-1], rtol=1e-6, atol=1e-6, method="DOP853").y.T
    assert path[-1, 0] - path[0, 0] > 0.1
    assert np.abs(path[:-1] - plain).max() < 2e-3 * 0.025
