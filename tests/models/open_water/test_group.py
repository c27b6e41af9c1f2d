import numpy as np
import pytest


def group(waves, **keys):
    return {"kind": "group", "water": {"depth": "deep"}, "waves": waves, **keys}


def test_unequal_components_follow_the_stated_convention(simulate):
    components = [{"wavelength": 70, "height": 1, "phase": 30}, {"wavelength": 50, "amplitude": 0.2, "direction": 90}]
    result = simulate(group({"components": components}))
    t, x, (k1, k2) = result.time[:, None], result.x, 2 * np.pi / np.array([70, 50])
    exact = 0.5 * np.cos(k1 * x - np.sqrt(9.81 * k1) * t + np.pi / 6) + 0.2 * np.cos(k2 * x + np.sqrt(9.81 * k2) * t)
    assert np.abs(result.eta - exact).max() < 1e-10
    assert {check.status for check in result.checks} == {"pass"}


def test_opposing_components_form_a_standing_wave(simulate):
    components = [{"wavelength": 40, "height": 1, "direction": bearing} for bearing in (270, 90)]
    probes = {"gauges": [{"x": 0}, {"x": 10}], "particles": {"positions": [[0, 0], [10, 0]]}}
    result = simulate(group({"components": components}, **probes))
    assert np.ptp(result["gauges/eta"], axis=0) == pytest.approx([2, 0], abs=1e-3)
    assert np.ptp(result["particles/x"], axis=0) == pytest.approx([0, 2], abs=1e-3)
    assert {check.name: check.status for check in result.checks if check.status != "pass"} == {
        "envelope_speed": "skipped"
    }


@pytest.mark.parametrize("envelope", ["gaussian", "box"])
def test_a_packet_starts_with_its_height_and_width(simulate, envelope):
    waves = {"type": "packet", "envelope": envelope, "wavelength": 10, "height": 0.2, "length": 80, "x": 30}
    result = simulate(group(waves, gauges=[{"x": x} for x in (30, -10, 70, 400)]))
    assert result["gauges/eta"][0] == pytest.approx([0.1, 0.05, 0.05, 0], abs=2e-5)
    assert result["front/position"][0] == pytest.approx(70, abs=0.2)


def test_a_grid_that_would_alias_stores_the_envelope(simulate):
    components = [{"wavelength": 70, "height": 1}, {"wavelength": 73.5, "height": 1}]
    result = simulate(group({"components": components}, grid={"start": 0, "stop": 2940, "points": 41}))
    assert "eta" not in result
    assert result["envelope"][0] == pytest.approx(np.abs(np.cos(2 * np.pi * result.x / 2940)), abs=1e-9)
    assert "the envelope is stored" in result.warnings[-1]
    assert {check.name for check in result.checks if check.status != "skipped"} == {
        "surface",
        "gauges",
        "particles",
        "components",
    }
    assert result.passed


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"waves.height": 3}, "Steepness ka = 0.188 is above 0.1"),
        ({"water.depth": 3}, "HL²/h³ = 92.6 is above 26"),
        ({"waves.height": 8}, "the height of 8 m is above the 7.1 m"),
        ({"time.step": 1}, "5.66 samples for the 5.66 s wave"),
        ({"grid": {"start": 0, "stop": 300, "points": 31}}, "5 points for the 50 m wave"),
    ],
)
def test_warnings_give_their_numbers(simulate, overrides, expected):
    gentle = group({"wavelength": 50, "height": 1})
    assert simulate(gentle).warnings == []
    assert any(expected in warning for warning in simulate(gentle, overrides=overrides).warnings)
