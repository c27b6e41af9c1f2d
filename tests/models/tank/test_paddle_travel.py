"""A paddle signal that is derived from a gauge does not drift, and the stroke is checked each way."""

import numpy as np
import pytest

import sim
from tests.signals import csv_file
from tests.textbook import wavenumber

pytestmark = pytest.mark.usefixtures("in_a_folder")

TIME = np.arange(1200) / 20
GATE = np.sin(np.pi / 2 * np.clip(np.minimum(TIME - 8, 54 - TIME) / 6, 0, 1)) ** 2


def tank(eta, heading="a [m]", **waves):
    keys = {"water": {"depth": 0.5}, "tank": {"length": 6}, "grid": "none", "gauges": [{"x": 4}]}
    return {"kind": "tank", **keys, "waves": {"file": csv_file(TIME, {heading: eta}), **waves}}


def paddle(model):
    return model.paddle(model.layout.clock)


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2])
def test_a_set_down_does_not_make_the_paddle_drift(simulate, order):
    kh = 0.5 * wavenumber(1.6, 0.5)
    stroke = 0.02 * (np.sinh(2 * kh) + 2 * kh) / (2 * (np.cosh(2 * kh) - 1))
    scenario = tank(GATE * (0.01 * np.sin(2 * np.pi * TIME / 1.6) - 0.001)) | {"order": order}
    result = simulate(scenario)
    displacement = result["paddle/displacement"]
    # The ramps of the set-down have some motion above the limit.
    assert (np.ptp(displacement), displacement[-1]) == pytest.approx((stroke, 0), abs=1.5e-3)
    assert (result.passed, "would make the paddle drift" in " ".join(result.warnings)) == (True, True)
    assert paddle(sim.model(result.path)) == pytest.approx(displacement, abs=1e-7)
    if order == 1:
        # 1 mm for 40 s, at √(g/h) metres per second for each metre of level.
        drift = paddle(sim.model(result.path, {"waves.min_frequency": 0}))[-1]
        assert drift == pytest.approx(-0.04 * np.sqrt(9.81 / 0.5), rel=0.01)


def test_a_solitary_wave_keeps_its_displacement():
    """The paddle displaces the wave's volume, 2 H τ √(gh), over the depth."""
    model = sim.model(tank(0.02 / np.cosh((TIME - 20) / 1.2) ** 2))
    assert (paddle(model)[-1], model.drive.warnings) == (pytest.approx(0.048 * np.sqrt(9.81 / 0.5), rel=0.01), ())


def test_the_stroke_is_checked_each_way_from_the_start(capsys):
    motion = -0.18 * np.exp(-((TIME - 20) ** 2) / 8) + 0.02 * np.exp(-((TIME - 40) ** 2) / 8)
    scenario = tank(motion, of="paddle", max_frequency=1) | {"wavemaker": {"max_stroke": 0.25}}
    result = sim.simulate(scenario)
    sim.export(result, "paddle", "paddle.csv")
    envelope = sim.envelope(scenario)
    for text in (" ".join(result.warnings), capsys.readouterr().err, " ".join(envelope.warnings)):
        assert "Start it between 55 mm and 0.105 m in front of mid-stroke" in text
    assert envelope.usage[0].travel == pytest.approx((-0.18, 0.02))
    assert sim.envelope(scenario, {"wavemaker.max_stroke": 0.361}).warnings == ()
