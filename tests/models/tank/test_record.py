import numpy as np
import pytest

import sim

GAUGES = [{"name": name, "x": x} for name, x in (("up", 3), ("probe", 6), ("down", 14))]


def tank(waves, reflection=0, **keys):
    tank = {"length": 20, "reflection": reflection}
    return {"kind": "tank", "water": {"depth": 1}, "tank": tank, "waves": waves, "gauges": GAUGES, **keys}


def burst(simulate, reflection):
    keys = {"wavemaker": {"ramp": 4, "stop": 12}, "time": {"duration": 80, "step": 0.02}, "grid": "none"}
    return simulate(tank({"period": 2, "height": 0.04}, reflection, **keys))


@pytest.mark.slow
@pytest.mark.parametrize("reflection", [0, 0.5])
@pytest.mark.parametrize("of", ["paddle", "elevation"])
def test_a_run_is_rebuilt_from_one_of_its_records(simulate, tmp_path, of, reflection):
    """The file is in centimetres, with an offset, on a clock that starts late."""
    first = burst(simulate, reflection)
    values = first["paddle/displacement"] if of == "paddle" else first.gauge("probe")
    rows = np.column_stack([258 + np.arange(values.size + 200) * 0.02, 100 * np.pad(values, (200, 0)) + 7])
    np.savetxt(tmp_path / "lab.csv", rows, delimiter=",", header="time,signal [cm]", comments="")
    waves = {"file": tmp_path / "lab.csv", "of": of, "x": 6 if of == "elevation" else None}
    second = simulate(tank(waves, reflection, grid="none"))

    assert second.time[0] == 258
    allowed = 0.02 * (1e-3 if of == "paddle" else 3e-3)
    assert second["gauges/eta"][200:2200] == pytest.approx(first["gauges/eta"][:2000], abs=allowed)
    assert second["paddle/displacement"][200:2200] == pytest.approx(first["paddle/displacement"][:2000], abs=4e-4)
    (tmp_path / "lab.csv").unlink()
    assert sim.check(second.path).checks == second.checks


def test_max_frequency_removes_what_is_above_it(simulate, tmp_path):
    time = np.arange(0, 60, 0.01)
    slow = 0.01 * np.sin(np.pi * time / 60) ** 2 * np.sin(np.pi * time)
    np.savetxt(tmp_path / "noisy.dat", slow * (1 + np.sin(2 * np.pi * 7.3 * time)))
    waves = {"file": tmp_path / "noisy.dat", "sample_rate": 100, "x": 6, "max_frequency": 1}
    assert simulate(tank(waves, grid="none")).gauge("probe")[: time.size] == pytest.approx(slow, abs=2e-5)


def test_a_missing_file_is_named():
    with pytest.raises(sim.InputError, match=r"waves.file names nowhere.csv, which is not there"):
        sim.run(tank({"file": "nowhere.csv"}))


def test_a_wave_at_the_edge_of_the_band_is_fully_reflected(tmp_path):
    """At 0.9 of max_frequency, half is played. The paddle is a wall, so reflections sum to 1 / (1 − R e^2ikL)."""
    time, kh = np.arange(0, 130, 0.05), 2.0
    omega, stroke = np.sqrt(9.81 * kh * np.tanh(kh)), 0.01
    rows = np.column_stack([time, stroke * np.sin(np.pi / 2 * np.minimum(time / 20, 1)) ** 2 * np.sin(omega * time)])
    np.savetxt(tmp_path / "tone.csv", rows, delimiter=",", header="time,paddle [m]", comments="")
    waves = {"file": tmp_path / "tone.csv", "of": "paddle", "max_frequency": omega / (2 * np.pi * 0.9)}
    model = sim.model(tank(waves, grid="none"), {"tank": {"length": 5, "reflection": 0.4}, "gauges": [{"x": 5}]})
    eta = model.evaluate("eta", time=[85, 85 + np.pi / (2 * omega)], x=5)

    made = stroke / 2 * 2 * (np.cosh(2 * kh) - 1) / (np.sinh(2 * kh) + 2 * kh)
    assert np.hypot(*eta.values) == pytest.approx(made * 1.4 / abs(1 - 0.4 * np.exp(10j * kh)), rel=2e-3)
