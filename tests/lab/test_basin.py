"""The Basin tab's answers, against closed forms and against runs of the scenarios that it saves."""

import base64
import json
import math
import re
import zlib
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import hankel1

import sim
from sim.errors import InputError
from sim.lab import server
from sim.lab.basin.readout import Probe
from sim.lab.basin.scene import Scene
from sim.lab.basin.setup import Setup
from sim.lab.basin.tab import BasinTab
from tests import textbook

POND = {
    "kind": "basin",
    "basin": {"x": [0, 12], "y": [-6, 6]},
    "water": {"depth": 0.5},
    "waves": {"period": 1, "height": 0.01},
    "time": "steady",
}
K = textbook.wavenumber(1, 0.5)
WAVELENGTH = 2 * math.pi / K
DIPPERS = [{"x": 2, "y": -2}, {"x": 2, "y": 2}]


@pytest.fixture(scope="module")
def tab():
    return BasinTab(Setup(POND))


def scene_of(tab, name=None, **changes):
    number = [setup.scenario.name for setup in tab.setups].index(name) if name else 0
    return Scene.model_validate_json(json.dumps(tab.setups[number].scene.model_dump() | {"setup": number} | changes))


def envelope(parts):
    def unpacked(array):
        integers = np.frombuffer(zlib.decompress(base64.b64decode(array["data"])), "<i2")
        return array["step"] * integers.reshape(array["shape"])

    return unpacked(parts["real"]) + 1j * unpacked(parts["imaginary"])


def row(answer, label):
    """The measured and the theoretical number, or None for a dash."""
    (found,) = (each for each in answer["readout"] if each["label"] == label)
    return tuple(float(found[key].split()[0]) if found[key] else None for key in ("measured", "theory"))


def note(answer, label):
    return next(each["note"] for each in answer["readout"] if each["label"] == label)


def slits(*gaps):
    return [{"points": [[2, -6], [2, 6]], "gaps": [{"at": (y + 6) / 12, "width": width} for y, width in gaps]}]


@pytest.mark.parametrize(("is_draft", "tolerance"), [(True, 0.04), (False, 0.003)])
def test_the_picture_of_two_dippers_is_the_sum_of_two_hankel_functions(tab, is_draft, tolerance):
    answer = tab.steady(scene_of(tab, dippers=DIPPERS), is_draft=is_draft)
    field = answer["field"]
    points = np.ravel(np.linspace(0, 12, field["columns"]) + 1j * np.linspace(-6, 6, field["rows"])[:, None])
    distances = np.abs(points[:, None] - [2 - 2j, 2 + 2j])
    is_far = distances.min(axis=1) > WAVELENGTH
    expected = 0.005 * hankel1(0, K * distances[is_far]).sum(axis=1) / hankel1(0, 2 * math.pi)
    assert np.linalg.norm(envelope(field)[0, is_far] - expected) < tolerance * np.linalg.norm(expected)
    # The calm lines are the branches of a hyperbola, on which the two paths differ by half a wavelength.
    a = WAVELENGTH / 4
    spacing = 2 * a * math.sqrt(1 + (answer["section"]["ends"][0][0] - 2) ** 2 / (2**2 - a**2))
    assert row(answer, "Fringe spacing") == pytest.approx((spacing, spacing), rel=tolerance)
    assert row(answer, "Wavelength") == pytest.approx((WAVELENGTH, WAVELENGTH), rel=0.01)


def test_a_measurement_follows_the_field_and_not_the_theory(tab):
    scene = scene_of(tab, dippers=DIPPERS)
    model = tab.setups[0].model(scene)
    other = tab.setups[0].model(scene_of(tab, dippers=DIPPERS, period=1.3))
    probe = Probe(scene, other, other.steady(), WAVELENGTH / 8)
    own_rows, wrong_rows = (each.readout(list("ABCD"))[0] for each in (probe, replace(probe, model=model)))
    for own, wrong in (own_rows[0], wrong_rows[0]), (own_rows[-1], wrong_rows[-1]):
        assert wrong.measured == own.measured
        assert float(wrong.theory.split()[0]) < 0.7 * float(wrong.measured.split()[0])


def test_a_slit_has_theory_only_where_it_applies(tab):
    def beam(**changes):
        answer = tab.steady(scene_of(tab, **changes), is_draft=True)
        return row(answer, "Beam width"), answer["section"]["ends"][0][0] - 2

    (measured, theory), distance = beam(walls=slits((0, 3.4)))
    assert theory == pytest.approx(2 * distance * math.tan(math.asin(WAVELENGTH / 3.4)), rel=0.005)
    # Fraunhofer's formula is for a distant screen, and this one is under three widths away.
    assert measured == pytest.approx(theory, rel=0.1)
    assert beam(walls=slits((0, 1)))[0] == (None, None)
    assert beam(walls=slits((0, 3.4)), cylinders=[{"x": 5, "y": 4, "radius": 0.5}])[0][1] is None


@pytest.mark.parametrize("width", [0.1, 0.12])
def test_the_near_field_of_a_wide_gap_is_not_measured(tab, width):
    """At 100 mm the first minima are only shoulders, and the second minima are 0.244 m apart."""
    wall = {"points": [[0.08, -0.15], [0.08, 0.15]], "gaps": [{"at": 0.5, "width": width}]}
    answer = tab.steady(scene_of(tab, "Single slit", walls=[wall]), is_draft=True)
    for label in ("Beam width", "Half-power width"):
        assert row(answer, label) == (None, None)
        assert re.search("near field.*Narrow the gap", note(answer, label))
    assert answer["section"]["measured"] == []


def test_a_narrow_gap_has_a_half_power_width(tab):
    answer = tab.steady(scene_of(tab, walls=slits((0, 2.2))), is_draft=True)
    distance = answer["section"]["ends"][0][0] - 2
    # The power on a flat screen is sinc²(b sin θ / L) cos θ.
    angle = brentq(lambda angle: np.sinc(2.2 * math.sin(angle) / WAVELENGTH) ** 2 * math.cos(angle) - 0.5, 0, 0.7)
    measured, theory = row(answer, "Half-power width")
    assert theory == pytest.approx(2 * distance * math.tan(angle), rel=0.005)
    # Fraunhofer's formula assumes uniform waves in the gap, which is only 1.5 wavelengths wide.
    assert measured == pytest.approx(theory, rel=0.1)
    assert row(answer, "Beam width") == (None, None)
    assert "Widen the gap" in note(answer, "Beam width")
    assert "no front" in note(answer, "Speed ratio")


@pytest.mark.parametrize(("y", "width", "reason"), [(1, 3, "have joined"), (4, 3, "overlap too little")])
def test_two_gaps_without_fringes_have_no_spacing(tab, y, width, reason):
    answer = tab.steady(scene_of(tab, walls=slits((-y, width), (y, width))), is_draft=True)
    assert row(answer, "Fringe spacing") == (None, None)
    assert reason in note(answer, "Fringe spacing")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("direction", "problem"), [(110, "behind a wall"), (180, "uneven bed"), (185, "along the shore")]
)
def test_waves_that_do_not_come_from_offshore_have_no_theory(tab, direction, problem):
    answer = tab.steady(scene_of(tab, "Beach", period=14, direction=direction), is_draft=True)
    assert problem in answer["warnings"][0]["problem"]
    for label in ("Wavelength", "Crest speed", "Relative depth", "Speed ratio", "Angle at B", "Height at B"):
        assert row(answer, label)[1] is None


def test_the_direction_slider_of_a_beach_is_centred_on_the_shore_normal(tab):
    (beach,) = (setup for setup in tab.setups if setup.scenario.name == "Beach")
    (stops,) = (slider.stops for slider in beach.sliders if slider.name == "direction")
    assert (stops[0], stops[-1]) == (200, 340)


def test_the_beach_follows_snells_law(tab):
    answer = tab.steady(scene_of(tab, "Beach", period=14, direction=300, gauges=[{"x": 450, "y": 0, "number": 1}]))
    angle = math.asin(0.5 * textbook.wavenumber(14, 12) / textbook.wavenumber(14, 3))
    flux_ratio = textbook.group_speed(14, 12) * math.cos(math.pi / 6) / (textbook.group_speed(14, 3) * math.cos(angle))
    # The bends in the bed reflect about 2% of such long waves.
    assert row(answer, "Angle at B") == pytest.approx([math.degrees(angle)] * 2, abs=0.5)
    assert row(answer, "Length at B") == pytest.approx([2 * math.pi / textbook.wavenumber(14, 3)] * 2, rel=0.03)
    assert row(answer, "Height at B") == pytest.approx([math.sqrt(flux_ratio)] * 2, rel=0.03)


def test_the_lens_shortens_the_waves_as_the_depth_slider_scales_it(tab):
    answer = tab.steady(scene_of(tab, "Lens", period=1.2, depth=0.5), is_draft=True)
    wavelength = 2 * math.pi / textbook.wavenumber(1.2, 0.14)
    assert row(answer, "On the shoal") == pytest.approx((wavelength, wavelength), rel=0.02)


@pytest.mark.slow
def test_a_run_of_the_saved_scenario_gives_the_readings_on_screen(tmp_path):
    (tmp_path / "own.yaml").write_text(
        "kind: basin\nunits: us\nbasin: {x: [0, 30], y: [-10, 10], sides: {west: paddle}}\n"
        "water: {depth: [[0, 2], [10, 2], [30, 1]]}\nwavemaker: {type: flap, hinge_depth: 1.8}\n"
        "structures: [{type: wall, points: [[9, -10], [9, 10]], reflection: 0.7}]\n"
        "waves: {type: spectrum, peak_period: 1.5, significant_height: 0.05}\n"
        "gauges: [{name: '#1: yes', x: 20, y: 1, z: -1}]\n"
    )
    tab = BasinTab(Setup(tmp_path / "own.yaml"))
    wall = tab.setups[0].scene.walls[0].model_dump() | {"gaps": [{"at": 0.6, "width": 1.5}]}
    shoal = {"x": 6, "y": -1, "radius": [1.5, 1], "depth": 0.3, "angle": 30}
    scene = scene_of(tab, period=1.7, depth=0.4, direction=280, walls=[wall], shoals=[shoal])
    answer = tab.steady(scene)
    assert "One regular wave" in answer["warnings"][0]["problem"]

    (tmp_path / "saved.yaml").write_text(tab.setups[0].as_yaml(scene))
    saved = sim.load(tmp_path / "saved.yaml")
    assert (saved.waves.period, saved.waves.direction, saved.gauges[0].name) == (1.7, 280, "#1: yes")
    assert (saved.water.depth, saved.structures[2].depth) == pytest.approx((0.4, 0.3 * 0.4 / 0.6096))
    assert saved.structures[1].points[0] == pytest.approx((2.7432, 0.6096 + 0.75))
    assert saved.structures[1].reflection == 0.7
    model = sim.model(saved)
    eta = model.evaluate("eta", time=[0, 1.7 / 4], x=saved.gauges[0].x, y=saved.gauges[0].y)
    assert eta.values.ravel() == pytest.approx(answer["gauges"][0]["amplitude"], rel=1e-6)
    assert Setup(saved).scene.walls[0].gaps[0].width == pytest.approx(1.5)


@pytest.mark.slow
def test_from_rest_the_front_travels_at_the_group_speed():
    tab = BasinTab(Setup(POND | {"basin": {"x": [0, 4], "y": [-0.5, 0.5]}, "gauges": [{"x": 3.5, "y": 0}]}))
    scene = scene_of(tab)
    replay = tab.from_rest(scene)
    gauge = envelope(replay["gauges"])[:, 0]
    time = np.linspace(0, replay["duration"], gauge.size)
    ramp = float(re.search(r"ramp: (\S+) s", tab.setups[0].as_yaml(scene, from_rest=True))[1])
    arrival = time[np.argmax(np.abs(gauge) > 0.0025) - 1 :][:2]
    rising = np.interp(arrival, time, np.abs(gauge))
    # Dispersion over two wavelengths shifts the front by a fraction of a period.
    assert np.interp(0.0025, rising, arrival) == pytest.approx(ramp / 2 + 3.5 / textbook.group_speed(1, 0.5), abs=0.15)
    assert (gauge[0], gauge[-1]) == pytest.approx((0, 0.005 * np.exp(3.5j * K)), abs=1e-4)


def test_a_detailed_scenario_fits_in_a_request_and_loses_no_structure(tmp_path):
    (tmp_path / "bed.csv").write_text("x,y,depth\n0,-6,0.6\n12,-6,0.4\n0,6,0.6\n12,6,0.4\n")
    turns = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    structures = [{"type": "polygon", "points": np.c_[6 + np.cos(turns), np.sin(turns)].tolist()}]
    structures += [{"type": "wall", "points": (np.c_[turns, turns**2][:9] / 3 + n / 3).tolist()} for n in range(14)]
    setup = Setup(POND | {"structures": structures, "water": {"depth": {"file": str(tmp_path / "bed.csv")}}})
    assert len(setup.scene.model_dump_json()) < 0.8 * server.MAX_REQUEST_BYTES
    assert "too detailed" in setup.notes[0]
    changed = setup.model(setup.scene.model_copy(update={"depth": 0.1, "reflection": 0.5}))
    assert [barrier.reflection for barrier in changed.basin.barriers] == [0.5] * 15
    assert changed.basin.depth_range == pytest.approx((0.5, 0.7))


def test_problems_name_the_item_on_the_page(tab):
    cylinders = [{"x": 6, "y": 0, "radius": 1}]
    answer = tab.steady(scene_of(tab, cylinders=cylinders, dippers=[{"x": 6, "y": 0}]), is_draft=True)
    assert answer["error"].startswith("A dipper is inside a structure")
    scene = scene_of(tab, period=2, cylinders=cylinders, gauges=[{"x": 6, "y": 0, "number": 3}])
    assert tab.steady(scene, is_draft=True)["gauges"] == [{"number": 3, "remark": "not in water"}]
    with pytest.raises(InputError, match=r"^Gauge A is inside a structure"):
        tab.setups[0].as_yaml(scene)


def test_the_command_opens_a_basin_in_its_tab(wavefield, monkeypatch):
    served = []
    monkeypatch.setattr(server, "serve", lambda *arguments: served.append(arguments[-1]))
    assert wavefield("lab", "double-slit", "--set", "waves.period=0.1")[0] == 0
    scene = served[0].scene
    assert (scene.period, [gap.width for gap in scene.walls[0].gaps]) == (0.1, pytest.approx([0.016, 0.016]))
