"""Each shipped scenario runs, passes all its checks, and gives the textbook's answers."""

import numpy as np
import pytest

from sim.examples import example_files
from tests import textbook

FOOT, HOUR = 0.3048, 3600
PREDICTED = {
    "tank-front": {"front_speed": 2.36425, "phase_speed": 4.67670, "front_arrival": 22.65, "wave_height": 0.2},
    "tank-flap": {"wave_height": 0.0479874},
    "tank-wall": {"wave_height": 0.02 * 1.16263},
    "tank-irregular": {"wave_height": 0.06},
    "tank-focus": {"focus_crest": 0.04, "focus_time": 30},
    "tank-slope": {"phase_speed": 2.60769, "wave_height": 0.03},
    "tank-reflection": {"wave_height": 0.04},
    "tank-harmonics": {"phase_speed": 1.89559, "wave_height": 0.06},
    "tank-steep": {"phase_speed": 1.56129, "wave_height": 0.075},
    "tank-model-scale": {"wave_height": 3 / 40},
    "group-deep": {"envelope_speed": 25.9365 * FOOT},
    "group-transitional": {"envelope_speed": 6.98955, "phase_speed": 7.82133},
    "group-crossing": {"phase_speed": 22.6380 * FOOT},
    "orbits-deep": {"phase_speed": 11.1761},
    "orbits-shallow": {"wave_height": 0.04},
    "stokes-drift": {"phase_speed": 9.90454},
    "standing-wave": {"wave_height": 0.5},
    "group-on-current": {"phase_speed": 52.396 / 8},
    "random-sea": {"wave_height": 2},
    "splash": {"phase_speed": 1.29088},
    "ripples": {"phase_speed": 0.311935},
    "raindrop": {"calm_centre": 0.176604},
    "tsunami": {"travel_time": 11184.6, "greens_law": 0.5 * 20**0.25, "volume": 53223.4},
    "swell-300km": {"arrival_time": 10.6748 * HOUR},
    "swell-pacific": {},
    "crossing-trains": {"phase_speed": 6.24524, "wave_height": 0.35},
    "short-crested-sea": {},
    "rings": {},
    "packet-from-above": {},
    "swell-two-storms": {"ridge_slope": 9.81 / (4 * 3.14159 * 6156.2e3)},
    "swell-hurricane": {},
}
SKIPPED = {
    "raindrop": {"the run is shorter than 15 periods"},
    "standing-wave": {"standing waves have fixed nodes"},
}
# An example has no warning but the one that it teaches, or that a far gauge is right only in its statistics.
LESSONS = {"swell-pacific": "shadowed"} | dict.fromkeys(
    [
        "group-crossing",
        "group-transitional",
        "random-sea",
        "tank-harmonics",
        "tank-irregular",
        "tank-slope",
        "tank-steep",
    ],
    "individual waves match real water",
)
PEAKS = {"swell-pacific": ["Tahiti", "San Diego"], "swell-hurricane": ["Puerto Rico", "Cape Hatteras", "Long Island"]}
FACTS = {
    "tank-harmonics": {"bound_harmonic": 7.999 * 0.03**2, "free_harmonic": 6.369 * 0.03**2, "harmonic_beat": 15.307},
    "tank-model-scale": {"period": 11 / 40**0.5, "re_reflection": 0.015},
    "group-deep": {"envelope_wavelength": 21524.1 * FOOT, "waves_in_group": 20.5, "group_speed": 25.6239 * FOOT},
    "group-transitional": {"envelope_wavelength": 2940, "period": 8.97260},
    "group-crossing": {"crossing_time": 883.47, "waves_in_group": 100},
}


BASINS = ["basin-bay", "basin-breakwater", "basin-focus", "basin-harbour", "basin-shoal", "double-slit"]


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in example_files() if name not in BASINS])
def test_example(result_of, name):
    assert "\n# Expected: " in example_files()[name].read_text(encoding="utf-8")
    result = result_of(name)
    assert result.passed
    assert all(name in LESSONS and LESSONS[name] in warning for warning in result.warnings), result.warnings
    assert {check.note for check in result.checks if check.status != "pass"} == SKIPPED.get(name, set())
    if name in PEAKS:
        peaks = sorted((row.peak, row.site) for row in result.findings.forecasts if row.peak)
        assert [site for _, site in peaks] == PEAKS[name]
    predicted = {check.name: check.predicted for check in result.checks}
    for found, expected in ((predicted, PREDICTED[name]), (result.facts, FACTS.get(name, {}))):
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", BASINS)
def test_basin_example(result_of, name):
    assert "\n# Expected: " in example_files()[name].read_text(encoding="utf-8")
    result = result_of(name)
    assert result.passed
    assert all(name == "basin-bay" and "break" in warning for warning in result.warnings), result.warnings


def height_ratios(result):
    return dict(zip(result["gauges/name"], result["gauges/height"] / result.facts["height"], strict=True))


@pytest.mark.slow
def test_the_breakwater_gives_sommerfelds_heights(result_of):
    expected = {"open": 0.9366, "edge": 0.5419, "shadow": 0.1725}
    assert height_ratios(result_of("basin-breakwater")) == pytest.approx(expected, rel=0.005)


@pytest.mark.slow
def test_the_harbour_resonates(result_of):
    result = result_of("basin-harbour")
    assert textbook.wavenumber(result.facts["period"], 0.2572) * 0.3111 == pytest.approx(1.3235, rel=1e-4)
    assert height_ratios(result)["head"] == pytest.approx(2 * 8.007, rel=0.005)


@pytest.mark.slow
def test_the_shoals_highest_waves_are_where_its_rays_cross(result_of):
    result = result_of("basin-shoal")
    wavelength = 2 * np.pi / textbook.wavenumber(1.1, 0.45)
    assert result.facts["wavelength"] == pytest.approx(wavelength)
    row, column = np.unravel_index(np.argmax(result["basin/height"]), result["basin/height"].shape)
    assert result["y"][row] == pytest.approx(0, abs=1e-6)
    # Diffraction puts the maximum a little behind the cusp of a caustic.
    assert 8.05 < result.x[column] < 8.05 + 2 * wavelength


@pytest.mark.slow
def test_the_basins_focus_is_its_highest_crest(result_of):
    result = result_of("basin-focus")
    step, row, column = np.unravel_index(np.argmax(result.eta), result.eta.shape)
    # The waves also spread sideways, so the highest crest may be slightly before the focus.
    assert (result.time[step], result.x[column], result["y"][row]) == pytest.approx((14, 5, 0), abs=0.25)
    focus = result["gauges/eta"][:, list(result["gauges/name"]).index("focus")]
    assert (result.time[np.argmax(focus)], focus.max()) == pytest.approx((14, 0.03), rel=1e-3)


@pytest.mark.slow
def test_the_headland_gains_what_the_bay_loses(result_of):
    result = result_of("basin-bay")
    points = result["gauges/x"] + 1j * result["gauges/y"]
    assert result.model.basin.depth_at(points) == pytest.approx([15, 5, 5], abs=0.02)
    shoaling = np.sqrt(textbook.group_speed(12, 15) / textbook.group_speed(12, 5))
    ratios = height_ratios(result)
    assert ratios["offshore"] == pytest.approx(1, abs=0.02)
    assert ratios["bay"] < 1 < shoaling < ratios["headland"]


@pytest.mark.slow
def test_the_double_slit_has_youngs_fringes(result_of):
    result = result_of("double-slit")
    k = 2 * np.pi / 0.02
    omega = np.sqrt((9.81 * k + 0.073 * k**3 / 1000) * np.tanh(k * 0.01))
    assert result.facts["period"] == pytest.approx(2 * np.pi / omega, rel=0.005)
    y = result["y"]
    height = result["basin/height"][:, -1]
    # The difference between the paths from the two slits, in wavelengths.
    difference = (np.hypot(0.26, y + 0.03) - np.hypot(0.26, y - 0.03)) / 0.02
    calm = np.argmin(np.where((difference > 0) & (difference < 1), height, np.inf))
    high = np.argmax(np.where(difference > 0.5, height, 0))
    assert difference[[calm, high]] == pytest.approx([0.5, 1], abs=0.05)


def test_the_exact_front_is_a_little_late(result_of):
    arrival = next(check for check in result_of("tank-front").checks if check.name == "front_arrival")
    assert arrival.measured == pytest.approx(22.80, abs=0.02)
    assert "10.69 s" in arrival.note
