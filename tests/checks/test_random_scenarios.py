"""No check fails on a correct field, and few are skipped."""

import numpy as np
import pytest

import sim
from tests.checks import random_waves


def passed_fraction(simulate, scenarios):
    """The fraction of all checks that pass. No check may fail, and each run must pass at least one."""
    checks = [(scenario, check) for scenario in scenarios for check in simulate(scenario).checks]
    assert [pair for pair in checks if pair[1].status == "fail"] == []
    assert all(any(check.status == "pass" for each, check in checks if each is scenario) for scenario, _ in checks)
    return np.mean([check.status == "pass" for _, check in checks])


@pytest.mark.slow
def test_tanks(simulate):
    rng = np.random.default_rng(11)

    def tank():
        kh = 10 ** rng.uniform(-1.3, 1.3)
        period = 2 * np.pi / np.sqrt(9.81 * kh * np.tanh(kh))
        return {
            "kind": "tank",
            "water": {"depth": 1},
            "tank": {"length": rng.uniform(2, 14) * 2 * np.pi / kh, "reflection": rng.choice([0, 0, 0.4, 1])},
            "wavemaker": {"type": str(rng.choice(["piston", "flap"])), "ramp": rng.uniform(0.7, 4) * period},
            "waves": {"period": period, "height": 0.001, "phase": rng.uniform(0, 360)},
            "particles": {"positions": []},
        }

    assert passed_fraction(simulate, [tank() for _ in range(12)]) > 0.9


@pytest.mark.slow
def test_shaped_and_damped_tanks(simulate):
    rng = np.random.default_rng(14)

    def tank(waves):
        kh = 10 ** rng.uniform(-0.6, 0.5)
        period = 2 * np.pi / np.sqrt(9.81 * kh * np.tanh(kh))
        length = rng.uniform(4, 8) * 2 * np.pi / kh
        toe = rng.uniform(0.3, 0.5) * length
        return {
            "kind": "tank",
            "water": {"depth": [[toe, 1], [toe + rng.uniform(0, 0.3) * length, 10 ** rng.uniform(-0.5, 0.3)]]},
            "tank": {"length": length, "width": 0.5, "damping": rng.random() < 0.3},
            "waves": {"period" if "height" in waves else "peak_period": period, **waves},
            "particles": {"positions": []},
        }

    waves = [{"height": 0.001}] * 5 + [{"significant_height": 0.01, "seed": 1}, {"crest": 0.01, "focus_x": 5}]
    assert passed_fraction(simulate, map(tank, waves)) > 0.9


@pytest.mark.slow
def test_groups(simulate):
    rng = np.random.default_rng(12)

    def group(waves):
        return {"kind": "group", "water": {"depth": 10 ** rng.uniform(0, 3)}, "waves": waves}

    def component():
        return {"period": rng.uniform(5, 12), "height": rng.uniform(0.1, 1), "direction": rng.choice([270, 270, 90])}

    def packet(envelope):
        return {"type": "packet", "envelope": envelope, "wavelength": 50, "height": 1, "length": rng.uniform(90, 700)}

    waves = [{"components": [component() for _ in range(count)]} for count in (1, 2, 2, 2, 3, 3, 4, 6)]
    waves += [packet(envelope) for envelope in ("gaussian", "box") * 4]
    assert passed_fraction(simulate, map(group, waves)) > 0.8


@pytest.mark.slow
@pytest.mark.parametrize(
    "waves",
    [
        "regular",
        "components",
        "record",
        pytest.param("spectrum", marks=pytest.mark.slow),
        pytest.param("focused", marks=pytest.mark.slow),
    ],
)
def test_realistic_flumes(simulate, tmp_path, waves):
    rng = np.random.default_rng([17, random_waves.TYPES.index(waves)])
    flumes = [random_waves.flume(rng, tmp_path, waves) for _ in range(3)]
    # Two components have no single front, which skips two of their fourteen checks.
    assert passed_fraction(simulate, flumes) > (0.8 if waves == "components" else 0.9)


@pytest.mark.slow
def test_realistic_flumes_with_a_short_random_sea(simulate, tmp_path):
    rng = np.random.default_rng([17, random_waves.TYPES.index("spectrum")])
    flumes = [random_waves.flume(rng, tmp_path, "spectrum") for _ in range(2)]
    flumes = [flume | {"time": {"duration": 60 * flume["waves"]["peak_period"]}} for flume in flumes]
    assert passed_fraction(simulate, flumes) > 0.9


@pytest.mark.slow
def test_realistic_groups(simulate):
    rng = np.random.default_rng(16)
    assert passed_fraction(simulate, [random_waves.group(rng) for _ in range(8)]) > 0.9


@pytest.mark.slow
def test_a_narrow_hump_in_deep_water_whose_longest_waves_outrun_the_rest(simulate):
    hump = {"type": "hump", "height": 0.1, "width": 0.92}
    scenario = {"kind": "group", "water": {"depth": 575}, "waves": hump, "gauges": [{"x": 3, "z": -1}, {"x": 20}]}
    assert passed_fraction(simulate, [scenario]) == 1


def test_a_record_that_starts_on_a_crest(tmp_path):
    time = np.arange(0, 24, 0.04)
    np.savetxt(tmp_path / "cut.txt", np.c_[time, 0.025 * np.cos(4.2 * time)], header="time eta_m")
    waves = {"type": "record", "file": str(tmp_path / "cut.txt"), "x": 6}
    keys = {"grid": "none", "gauges": [{"x": 6}, {"x": 6.07}, {"x": 6.3}], "particles": {"positions": []}}
    result = sim.simulate({"kind": "tank", "water": {"depth": 0.6}, "tank": {"length": 9}, "waves": waves, **keys})
    (check,) = (each for each in result.checks if each.name == "gauges")
    assert (check.status, "abrupt start" in check.note) == ("pass", True)
    assert check.tolerance < 0.025
