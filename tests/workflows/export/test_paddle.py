"""The paddle's signal at its actuator, as an angle, in volts and through a measured transfer function."""

import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from tests.textbook import wavenumber

FLAP = {"type": "flap", "hinge_depth": 0.8, "actuator_height": 1.2, "ramp": 4, "stop": 12}
TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 7},
    "wavemaker": FLAP,
    "waves": {"period": 2, "stroke": 0.1},
    "time": {"duration": 18},
    "grid": "none",
    "particles": {"positions": []},
}
KH = wavenumber(2, 1)
PISTON_RATIO = 2 * (np.cosh(2 * KH) - 1) / (np.sinh(2 * KH) + 2 * KH)


def shape(time):
    rise, fall = (np.sin(np.pi / 2 * np.clip(each / 4, 0, 1)) ** 2 for each in (time, 16 - time))
    return rise * fall * np.sin(np.pi * time)


def read(path):
    return path.read_text().splitlines()[0], *np.loadtxt(path, delimiter=",", skiprows=1).T


@pytest.mark.parametrize(
    ("options", "heading", "amplitude", "record"),
    [
        ({"signal": "angle"}, "angle [deg]", 3.580986, {"of": "paddle"}),
        ({"signal": "actuator"}, "actuator [m]", 0.075, {"of": "actuator"}),
        ({"gain": "-20 mm/V"}, "paddle [V]", -2.5, {"of": "paddle", "gain": "-20 mm/V"}),
        ({"gain": "0.025 rad/V"}, "angle [V]", 2.5, {"of": "paddle", "gain": "0.025 rad/V"}),
        ({"signal": "actuator", "gain": 0.03}, "actuator [V]", 2.5, {"of": "actuator", "gain": 0.03}),
    ],
)
def test_a_flaps_signal_out_and_in(result_of, capsys, options, heading, amplitude, record):
    (path,) = sim.export(result_of(TANK), "paddle", **options)
    header, time, values = read(path)
    assert (header, capsys.readouterr().err) == (f"time [s],{heading}", "")
    assert values == pytest.approx(amplitude * shape(time), abs=1e-6)
    again = sim.model(TANK | {"waves": {"file": path} | record}, {"wavemaker.ramp": None, "wavemaker.stop": None})
    assert again.paddle(again.layout.clock) == pytest.approx(0.05 * shape(time), abs=1e-8)


def test_a_stored_actuators_record_follows_its_lever(result_of, simulate):
    (path,) = sim.export(result_of(TANK), "paddle", signal="actuator")
    flap = {"wavemaker": FLAP | {"ramp": None, "stop": None}}
    first = simulate(TANK | flap | {"waves": {"file": path, "of": "actuator"}})
    assert first.passed
    longer = sim.model(first.path, {"wavemaker.actuator_height": 2.4})
    assert np.ptp(longer.paddle(longer.layout.clock)) == pytest.approx(0.05)
    assert "say waves.of: actuator" in warnings_of(sim.model(first.path, {"waves.of": "paddle"}))[0]


def test_a_measured_transfer_function_is_undone_in_the_export_and_applied_to_a_record(simulate, capsys):
    """A machine that makes 80% of each wave, 0.1 s late."""
    rows = [{"frequency": 4, "gain": 0.8, "lag": 144}, {"period": 2, "height_to_stroke": 0.8 * PISTON_RATIO, "lag": 18}]
    keys = {"waves": {"period": 2, "height": 0.1 * PISTON_RATIO}}
    first = simulate(TANK | keys | {"wavemaker": {"ramp": 4, "stop": 12, "transfer": rows, "max_stroke": 0.11}})
    assert first["paddle/displacement"] == pytest.approx(0.05 * shape(first.time), abs=1e-8)
    assert any("stroke of 0.125 m is above" in warning for warning in first.warnings)
    (path,) = sim.export(first, "paddle")
    _, time, values = read(path)
    assert values == pytest.approx(0.0625 * shape(time + 0.1), abs=1e-5)
    assert capsys.readouterr().err == "Warning: The paddle's stroke of 0.125 m is above wavemaker.max_stroke, 0.11 m.\n"
    played = simulate(TANK | {"wavemaker": {"transfer": rows}, "waves": {"file": path, "of": "paddle"}})
    path.unlink()
    for keys, size, lead in (({}, 0.05, 0), ({"wavemaker.transfer": []}, 0.0625, 0.1)):
        again = sim.model(played.path, keys)
        assert again.paddle(again.layout.clock) == pytest.approx(size * shape(played.time + lead), abs=1e-5)


def test_a_transfer_function_is_straight_between_its_rows_and_starts_early(simulate):
    rows = [{"frequency": 0.25, "gain": 1, "lag": 45}, {"frequency": 0.75, "gain": 0.6, "lag": 135}]
    keys = {"wavemaker": {"transfer": rows}, "waves": {"period": 2, "height": 0.1 * PISTON_RATIO}}
    _, time, values = read(*sim.export(simulate(TANK | keys), "paddle"))
    assert (time[0] < 0, abs(values[0]) < 1e-4) == (True, True)
    assert values[time > 12] == pytest.approx(0.0625 * np.cos(np.pi * time[time > 12]), abs=1e-4)
    assert "100% of the waves' energy is outside" in warnings_of(sim.model(TANK | keys, {"waves.period": 1.2}))[-1]


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"wavemaker.stop": None}, "Set wavemaker.stop at least 4 s"),
        ({"time.duration": 14}, "goes on to 16 s"),
        ({"wavemaker.absorption": 1, "tank.reflection": 0.5}, "still absorbing"),
    ],
)
def test_a_signal_that_does_not_end_at_rest(simulate, wavefield, keys, remedy):
    status, _, error = wavefield("export", simulate(TANK, overrides=keys).path, "paddle")
    assert (status, "does not end at rest" in error, remedy in error) == (0, True, True)


def test_bad_requests(result_of, wavefield):
    path = result_of(TANK).path
    for arguments, message in (
        (["paddle", "--signal", "volts"], "Choose from displacement, angle, actuator"),
        (["paddle", "--signal", "angle", "--gain", "21mm/V"], "does not measure the angle"),
        (["paddle", "--gain", "47 V/m"], "as in 0.021 or 21 mm/V"),
        (["gauges", "--demand"], "are for a tank's paddle"),
    ):
        status, _, error = wavefield("export", path, *arguments)
        assert (status, message in error) == (2, True)
    row = {"period": 2, "gain": 1}
    by_height = {"waves.height": 0.02}
    for keys, message in (
        ({"wavemaker": {"actuator_height": 1}}, "actuator_height is for a flap"),
        ({"wavemaker": {}, "waves": {"file": "a.csv", "of": "actuator"}}, "Add wavemaker.actuator_height"),
        ({"wavemaker.transfer": [row]}, "waves.stroke cannot be used"),
        ({"wavemaker.transfer": [row, {"frequency": 0.5, "gain": 2}]} | by_height, r"\[1\] is at 0.5 Hz again"),
        ({"wavemaker.transfer": [row, row | {"period": 1, "lag": 350}]} | by_height, "jumps from 0° to 350°"),
        ({"wavemaker.transfer": [row | {"gain": 85}]} | by_height, "85 times as high"),
    ):
        with pytest.raises(sim.InputError, match=message):
            sim.model(TANK, keys)
