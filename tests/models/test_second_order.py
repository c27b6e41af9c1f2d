"""``order: 2`` against Stokes's formulas, Sharma and Dean's sum, and the wave-maker theory's known values."""

import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.theory.second_order import paddle_kernel
from tests.second_order import kernels
from tests.textbook import G, wavenumber


def group(depth, waves, **keys):
    return {"kind": "group", "order": 2, "water": {"depth": depth}, "waves": waves, "grid": "none", **keys}


def tank(depth, length, waves, duration, **keys):
    return group(depth, waves, time={"duration": duration}, **keys) | {"kind": "tank", "tank": {"length": length}}


def regular(period, amplitude):
    return {"type": "regular", "period": period, "amplitude": amplitude}


def added(scenario, quantity, time, **places):
    whole, linear = (sim.model(scenario | keys) for keys in ({}, {"order": 1, **uncorrected(scenario)}))
    return (whole.evaluate(quantity, time=time, **places) - linear.evaluate(quantity, time=time, **places)).values


def uncorrected(scenario):
    return {"wavemaker": scenario["wavemaker"] | {"correction": "none"}} if "wavemaker" in scenario else {}


def tone(values, time, omega):
    """For whole periods: the A in Re A exp(−iωt)."""
    return 2 * np.exp(1j * omega * time) @ values / time.size


@pytest.mark.parametrize(("depth", "period", "harmonic"), [(1, 2, 1.19082), (1, 1, 2.01856), ("deep", 8, 0.031440)])
def test_the_second_harmonic_of_a_regular_wave_about_its_mean_level(depth, period, harmonic):
    time, a = np.arange(40) * period / 20, 0.02
    eta = added(group(depth, regular(period, a), gauges=[{"x": 0}]), "eta", time, x=0)
    assert eta == pytest.approx(harmonic * a**2 * np.cos(4 * np.pi * time / period), abs=1e-3 * harmonic * a**2)


def test_the_four_bound_waves_of_two_components():
    components = [{"period": 1.6, "amplitude": 0.03}, {"period": 2, "amplitude": 0.02}]
    time = np.arange(0, 8, 0.05)
    eta = added(group(1, {"type": "components", "components": components}), "eta", time, x=0)
    found = [1e3 * tone(eta, time, 2 * np.pi * f) for f in (2 / 1.6, 2 / 2, 1 / 1.6 + 1 / 2, 1 / 1.6 - 1 / 2)]
    assert found == pytest.approx([0.99195, 0.47633, 1.37813, -0.73288], rel=1e-3)


def test_the_set_down_under_a_long_group():
    packet = {"type": "packet", "period": 2, "height": 0.04, "length": 300}
    time = np.arange(-1, 1, 0.1) + 0.05
    eta = added(group(1, packet, time={"start": -1, "duration": 2}), "eta", time, x=0)
    assert eta.mean() == pytest.approx(-0.72899 * 0.02**2, rel=2e-3)


def test_a_random_sea_is_the_sum_over_all_its_pairs():
    sea = {"type": "spectrum", "peak_period": 1.6, "significant_height": 0.04, "seed": 4}
    scenario, time = group(1, sea, time={"duration": 63.96, "step": 0.04}, gauges=[{"x": 7}]), np.arange(0, 64, 0.04)
    linear = sim.model(scenario | {"order": 1}).evaluate("eta", time=time, x=7).values
    bins = np.arange(19, 122)
    sizes = 2 * np.fft.rfft(linear, norm="forward")[bins]
    plus, minus = kernels(np.array([wavenumber(64 / each, 1) for each in bins]), 1)
    lines = np.zeros(time.size, dtype=complex)
    np.add.at(lines, np.add.outer(bins, bins), plus * np.outer(sizes, sizes))
    np.add.at(lines, np.subtract.outer(bins, bins), minus * np.outer(sizes, sizes.conj()))
    lines[0] = 0
    expected = np.fft.ifft(lines, norm="forward").real
    assert np.abs(added(scenario, "eta", time, x=7) - expected).max() < 0.005 * np.abs(expected).max()


def test_the_flow_under_a_stokes_wave():
    """Dean and Dalrymple's second order, with the accelerations from the gradient of their pressure."""
    depth, omega, a, z, x = 1, np.pi, 0.03, -0.3, 0.7
    k, time = wavenumber(2, depth), np.arange(0, 2, 0.1)
    phase, s, sinh = 2 * (k * x - omega * time), 2 * k * (z + depth), np.sinh(k * depth)
    speed, head = 0.75 * a**2 * omega * k / sinh**4, a**2 * k / (2 * np.sinh(2 * k * depth))
    expected = {
        "u": speed * np.cosh(s) * np.cos(phase),
        "w": speed * np.sinh(s) * np.sin(phase),
        "dynamic_pressure": 1000 * G * head * (3 * (np.cosh(s) / sinh**2 - 1 / 3) * np.cos(phase) - np.cosh(s) + 1),
        "ax": G * head * 6 * k * (np.cosh(s) / sinh**2 - 1 / 3) * np.sin(phase),
        "az": -G * head * 2 * k * np.sinh(s) * (3 * np.cos(phase) / sinh**2 - 1),
    }
    scenario = group(depth, regular(2, a), gauges=[{"x": x, "z": z}], output={"fields": ["eta", "u"], "levels": 11})
    scenario |= {"water": {"depth": depth, "density": 1000}, "grid": {"start": 0, "stop": 1.4, "points": 9}}
    result = sim.simulate(scenario | {"time": {"step": 0.1}})
    for name, values in expected.items():
        found = (result[f"gauges/{name}"] - result.linear_part[f"gauges/{name}"])[: time.size, 0]
        assert found == pytest.approx(values, abs=1e-3 * np.abs(values).max()), name
    assert result.to_xarray().u.sel(x=x, z=z, method="nearest").values == pytest.approx(result["gauges/u"][:, 0])
    assert result.passed


@pytest.mark.parametrize(
    ("depth", "period", "bound", "free", "beat"), [(0.4, 2.5, 7.999, 6.369, 15.307), (1, 2, 1.19082, 0.546, 3.885)]
)
def test_a_piston_generates_a_free_harmonic(depth, period, bound, free, beat):
    a, x, time = 0.01, np.linspace(1, 16, 31), 60 + np.arange(40) * period / 20
    harmonic = tone(added(tank(depth, 16, regular(period, a), 66), "eta", time, x=x), time, 4 * np.pi / period) / a**2
    k = 2 * wavenumber(period, depth)
    found = np.linalg.lstsq(np.exp(1j * np.outer(x, [k, k + 2 * np.pi / beat])), harmonic)[0]
    assert np.abs(found) == pytest.approx([bound, free], rel=3e-3)
    assert np.angle(-found[1] / found[0]) == pytest.approx(0, abs=0.25)


@pytest.mark.parametrize(
    ("period", "depth", "hinge", "free"),
    [(1.6, 0.6, 0.3, 8.723), (2, 0.5, 0.8, 0.742), (1, 3, 1, 0.655), (1, 10, 1, 0.655), (1, 25, 1, 0.655)],
)
def test_a_flaps_free_harmonic_at_any_hinge(period, depth, hinge, free):
    """By Green's theorem, with 300 and 600 modes. In deep water the bed cannot matter."""
    omega = np.array([2 * np.pi / period])
    assert abs(paddle_kernel(omega, omega, depth, hinge, G)[0]) / 2 == pytest.approx(free, rel=5e-3)


def test_a_tank_starts_from_rest_and_keeps_its_water():
    scenario = tank(0.4, 40, regular(2.5, 0.02), 20, wavemaker={"stop": 10})
    x = np.linspace(0, 40, 401)
    before, after = added(scenario, "eta", [0, 17.5], x=x)
    assert np.abs(before).max() < 2e-3 * np.abs(after).max()
    assert abs(after.sum()) < 0.01 * np.abs(after).sum()


SEA = {"type": "spectrum", "peak_period": 2, "significant_height": 0.05, "seed": 3}


@pytest.mark.slow
@pytest.mark.parametrize("paddle", ["piston", "flap"])
@pytest.mark.parametrize("waves", [regular(2, 0.03), SEA], ids=["regular", "random"])
def test_the_exported_correction_cancels_the_free_waves(tmp_path, waves, paddle):
    """The signal is played as a record by a paddle that knows of no correction."""
    keys = {"gauges": [{"x": 6}], "particles": {"positions": []}}
    plain = tank(0.7, 8, waves, 70, wavemaker={"type": paddle, "ramp": 6, "stop": 54}, **keys)
    made = sim.simulate(plain, {"wavemaker.correction": "second-order"})
    (path,) = sim.export(made, "paddle", tmp_path / "paddle.csv", rate=50)
    record = {"type": "record", "file": str(path), "of": "paddle", "column": 2}
    played = sim.simulate(plain | {"waves": record, "wavemaker": {"type": paddle}}, {"time.step": made.time[1]})
    uncorrected = sim.simulate(plain)
    wanted = (made["gauges/linear_eta"] + made["gauges/bound_eta"])[:, 0]
    steady = (made.time > 22) & (made.time < 54)
    residue, free = ((each["gauges/eta"][:, 0] - wanted)[steady].std() for each in (played, uncorrected))
    # What is left is of third order: the correction's own waves, bound to the main ones.
    third = (played["gauges/bound_eta"] - made["gauges/bound_eta"])[steady, 0]
    assert residue < 0.25 * free
    assert ((played["gauges/eta"][:, 0] - wanted)[steady] - third).std() < 0.1 * free
    assert (made["gauges/eta"][:, 0] - wanted)[steady].std() < 0.05 * free
    assert abs(made["paddle/displacement"][-1]) < 1e-3 * np.ptp(made["paddle/displacement"])
    assert made.passed
    assert uncorrected.passed


def stokes_record(path, depth=1, a=0.04, harmonic=1.19082):
    time = np.arange(0, 80, 0.04)
    size = a * np.sin(np.pi / 2 * np.clip(np.minimum(time - 4, 76 - time) / 16, 0, 1)) ** 2
    eta = size * np.cos(np.pi * time) + size**2 * (harmonic * np.cos(2 * np.pi * time) - 0.72899)
    np.savetxt(path, np.c_[time, eta], header="time eta_m")
    return tank(
        depth, 12, {"type": "record", "file": str(path), "of": "elevation", "x": 2}, 79, gauges=[{"x": 2}, {"x": 7}]
    ), eta


def test_a_record_is_linearised_and_so_makes_no_free_harmonic(tmp_path):
    scenario, eta = stokes_record(tmp_path / "stokes.txt")
    result = sim.simulate(scenario)
    assert result["gauges/eta"][:, 0] == pytest.approx(eta[: result.time.size], abs=2e-5)
    time, (whole, linear) = result.time[750:1250], (result[f"gauges/{n}"][750:1250, 1] for n in ("eta", "linear_eta"))
    assert abs(tone(whole, time, 2 * np.pi)) == pytest.approx(1.19082 * 0.04**2, rel=0.005)
    assert abs(tone(linear, time, 2 * np.pi)) < 0.005 * 1.19082 * 0.04**2
    assert {check.status for check in result.checks if "bound" in check.name} == {"pass"}
    again = sim.simulate(result.save(tmp_path / "run", animation=False, figures=False))
    assert again["gauges/eta"] == pytest.approx(result["gauges/eta"], abs=1e-12)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("kind", ["tank", "group"])
def test_low_waves_are_linear(kind, order):
    sea = SEA | {"significant_height": 1e-6, "peak_period": 1}
    scenario = tank(1, 8, sea, 40) if kind == "tank" else group(1, sea, time={"duration": 40})
    assert 0 < np.abs(added(scenario | {"order": order}, "eta", np.arange(0, 40, 0.1), x=5)).max() < 1e-5 * 1e-6


def test_a_corrected_tank_in_feet_can_be_repeated_as_a_linear_one(capsys):
    scenario = sim.load(tank(3, 24, regular(2, 0.1), 10), {"units": "us", "wavemaker.correction": "second-order"})
    assert sim.model(scenario, {"order": 1}).steep is None
    assert "read in SI" not in capsys.readouterr().err


def test_values_beyond_the_run_carry_on_from_it():
    model = sim.model(tank(1, 8, regular(2, 0.03), 40))
    within, beyond = model.evaluate("eta", time=[39.3, 139.3], x=3.3).values
    assert beyond == pytest.approx(within, abs=5e-6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"water.depth": [[0, 1], [8, 0.6]]}, "level bed, and water.depth changes by 0.4 m"),
        ({"water.depth": 0.2}, r"Ursell number HL²/h³ is 55.*up to a height of 28"),
        ({"output.stretching": "wheeler"}, "output.stretching: none"),
        ({"order": 4}, "is 4. Give 1"),
        ({"grid": {"points": 3}}, "Raise grid.points"),
    ],
)
def test_what_a_tank_refuses(change, words):
    with pytest.raises(sim.InputError, match=words):
        sim.simulate(tank(1, 8, regular(2, 0.03), 10), change)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"water.current": 0.2}, "water.current is 0.2 m/s"),
        ({"grid": {"y": "auto"}}, "along x alone"),
        ({"waves.direction": 90}, r"towards \+x"),
        ({"waves": {"type": "hump", "height": 0.01, "width": 1}}, "hump"),
    ],
)
def test_what_a_group_refuses(change, words):
    with pytest.raises(sim.InputError, match=words):
        sim.model(group(1, regular(2, 0.03)), change)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tank.reflection": 0.5}, "50% of the amplitude is reflected"),
        ({"order": 3}, "kh = 1.2 is below 1.8"),
        ({"gauges": [{"x": 0.3}]}, "Within 1 m of the paddle"),
        ({"water.depth": 0.26}, "false crest"),
        ({"order": 1, "waves.period": 1}, "order: 3 to include amplitude dispersion"),
        ({"order": 1, "wavemaker.correction": "second-order"}, "wavemaker.correction has no effect"),
        ({"particles.method": "advected", "particles.positions": [[4, 0]]}, "no return flow"),
    ],
)
def test_what_is_warned_of(change, words):
    scenario = tank(1, 9, regular(2, 0.03), 10)
    assert words in " ".join(warnings_of(sim.model(scenario, change)))
    assert not warnings_of(sim.model(scenario, {"order": 1}))
