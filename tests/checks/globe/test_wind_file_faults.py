"""Each fault in the transport of a wind file's sea fails the run's own checks."""

import numpy as np
import pytest

import sim
from sim.engine.spectral import packets, window
from sim.models.globe.spectral.file_sea import WindFileSea
from tests.wind_files import write_winds

pytestmark = pytest.mark.slow


def failed_checks(folder):
    path = write_winds(folder / "w.nc", np.arange(25.0, 64), np.arange(-60.0, -21), [0, 30], 15.0, height=3.0)
    scenario = {
        "kind": "swell",
        "storms": [{"wind_file": path}],
        "sites": [{"latitude": 45, "longitude": -35}],
        "time": {"step": "3 h"},
        "ocean": {"land": False, "records": False},
    }
    checks = sim.simulate(scenario).checks
    assert {"conservation", "great_circle", "tagged_arrival", "map"} <= {
        c.name for c in checks if c.status != "skipped"
    }
    return {check.name for check in checks if check.status == "fail"}


def test_a_correct_run_passes(tmp_path):
    assert not failed_checks(tmp_path)


def leaking(original):
    def propagate(model):
        original(model)
        model.density *= 0.999

    return propagate


@pytest.mark.parametrize(
    ("owner", "name", "corrupt", "expected"),
    [
        (window.WaveModel, "propagate", leaking, {"conservation"}),
        (window, "_turn", lambda _: lambda *args: None, {"great_circle"}),
        (WindFileSea, "group_speed", lambda f: lambda *args: 1.25 * f(*args), {"great_circle", "tagged_arrival"}),
        (packets.Packets, "update", lambda f: lambda own, hour, old, new: f(own, hour, 2 * old, 2 * new), {"map"}),
    ],
)
def test_faults_in_the_model(monkeypatch, tmp_path, owner, name, corrupt, expected):
    monkeypatch.setattr(owner, name, corrupt(getattr(owner, name)))
    assert failed_checks(tmp_path) >= expected
