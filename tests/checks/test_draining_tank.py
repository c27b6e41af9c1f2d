"""The energy balance of a tank whose waves were made before the analysed interval."""

import h5py
import numpy as np
import pytest

import sim


def burst(folder, x):
    time = np.arange(0, 30, 0.02)
    eta = 0.03 * np.exp(-(((time - 15) / 3) ** 2)) * np.cos(2 * np.pi * (time - 15) / 1.2)
    path = folder / "burst.csv"
    np.savetxt(path, np.column_stack([time, eta]), delimiter=",", header="time (s),eta (m)", comments="")
    return {"kind": "tank", "water": {"depth": 0.6}, "tank": {"length": 20}, "waves": {"file": str(path), "x": x}}


def status(checks):
    return next(check.status for check in checks if check.name == "energy_balance")


@pytest.mark.slow
@pytest.mark.parametrize("x", [10, 12, 16])
def test_a_correct_field_passes_and_one_that_loses_energy_fails(simulate, tmp_path, x):
    result = simulate(burst(tmp_path, x))
    assert status(result.checks) == "pass"
    damped = result["eta"] * np.exp(-0.003 * result.x)
    with h5py.File(result.path, "r+") as file:
        file["eta"][...] = damped
    assert status(sim.check(result.path).checks) == "fail"
