"""A run and calc both warn when the waves are outside the range of the theory."""

import json

import pytest

import sim
from sim.diagnostics import warnings_of

TANK = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 30}, "waves": {"period": 1.3, "height": 0.01}}
WIND = {"wind": {"speed": 25}, "duration": "24 h"}
SEA = {"waves": {"significant_height": 3, "peak_period": 12, "seed": 1}}
LINE = {"kind": "swell", "sites": [{"distance": "100 km"}]}
GLOBE = {"kind": "swell", "sites": [{"latitude": 30, "longitude": -40}], "grid": "none"}
PLACE = {"latitude": 30, "longitude": -43}


def warned(scenario, **changes):
    return " ".join(warnings_of(sim.model(scenario | changes)))


@pytest.mark.parametrize(
    ("period", "depth", "height"), [(2, 10, 0.4), (10, 2, 0.5), (8, 3, 2.6), (0.2, 1, 0.001), (8, 30, 1)]
)
def test_calc_warns_as_a_run_does(wavefield, period, depth, height):
    status, out, err = wavefield("calc", "--period", period, "--depth", depth, "--height", height, "--json")
    run = warnings_of(
        sim.model({"kind": "group", "water": {"depth": depth}, "waves": {"period": period, "height": height}})
    )
    # Only a scenario has an order to raise, and gauges at a distance.
    run = [warning for warning in run if "match real water" not in warning]
    run = [warning.removesuffix(" Or use order: 3 to include amplitude dispersion.") for warning in run]
    assert (status, json.loads(out)["warnings"], bool(run)) == (0, run, depth != 30)
    assert all(warning in err for warning in run)


def test_a_pressure_that_is_amplified_beyond_trust(wavefield):
    assert "amplified 3,8" in wavefield("calc", "--period", 3, "--depth", 20, "--pressure", "100Pa")[2]
    assert wavefield("calc", "--period", 3, "--depth", 20, "--pressure", "100Pa", "--above-bed", 18)[2] == ""


def test_surface_tension():
    ripples = warned(
        TANK, water={"depth": 0.01, "density": 1000}, tank={"length": 0.4}, waves={"frequency": 15, "height": 1e-4}
    )
    assert "15.5 mm long, with cg = 0.244 m/s" in ripples
    # In deep water cg changes by 3σk²/ρg, which is 1% at a wavelength of 0.293 m.
    assert ["tension" in warned(TANK, waves={"wavelength": each, "height": 1e-3}) for each in (0.28, 0.31)] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("run", "period", "said"),
    [(0, 1.3, "a step at x = 15 m"), (1.6, 1.3, "a slope of 1:2 at"), (4, 1.3, ""), (0, 20, "")],
)
def test_a_bed_that_is_too_steep_for_the_mild_slope_equation(run, period, said):
    found = warned(TANK, water={"depth": [[15, 1], [15 + run, 0.2]]}, waves={"period": period, "height": 1e-4})
    assert (said in found, "mild-slope" in found) == (True, bool(said))


@pytest.mark.parametrize(("scenario", "place"), [(LINE, {}), (GLOBE, PLACE)])
def test_swell_in_shallow_water(scenario, place):
    for depth, is_shallow in ((5, True), (900, False)):
        assert (
            "growth laws for deep water" in warned(scenario, water={"depth": depth}, storms=[WIND | place])
        ) == is_shallow
        assert ("Breaking" in warned(scenario, water={"depth": depth / 5}, storms=[SEA | place])) == is_shallow


def test_a_key_that_has_no_effect():
    assert "water.viscosity has no effect" in warned(TANK, water={"depth": 1, "viscosity": 2e-6})
    assert "output.levels has no effect" in warned(TANK, output={"levels": 5})
    assert warned(TANK, output={"levels": 5, "fields": ["u"], "stretching": "wheeler"}) == ""


def test_a_correction_has_no_effect_on_linear_waves():
    assert "wavemaker.correction has no effect" in warned(TANK, wavemaker={"correction": "second-order"})


def test_the_frame_of_the_power_on_a_current(wavefield):
    assert (
        "Power, E·cg, in the water's frame"
        in wavefield("calc", *["--period", "8", "--depth", "12", "--current", "1", "--height", "1"])[1]
    )
