"""What the lab measures and sends, against the textbook and the exact solution."""

import base64
import math
import zlib
from dataclasses import replace

import numpy as np
import pytest

import sim
from sim.lab import kinds, phase_resolved
from sim.lab.advice import Advice, advice_for
from sim.lab.bench import Bench, builtin_benches
from sim.lab.sampler import Sampler
from sim.parsing.text import plain_number_text
from sim.parsing.units import TIME
from tests import textbook
from tests.textbook import G

BUILTIN = {bench.scenario.name: bench for bench in builtin_benches()}
FLUME = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 12},
    "waves": {"period": 1.5, "height": 0.02},
    "time": {"duration": 15},
}
# The readout has three significant digits, so its rounding error is up to 0.5%.
DIGITS = 0.006


def stops_at(bench, **values):
    """The stop nearest to each value, and the values there."""
    stops = tuple(
        int(np.argmin(np.abs(np.array(each.stops) - values[each.name]))) if each.name in values else each.default
        for each in bench.sliders
    )
    return stops, {each.name: each.stops[stop] for each, stop in zip(bench.sliders, stops, strict=True)}


def number(text):
    return math.inf if text == "∞" else float(plain_number_text(text).split()[0])


def measured(answer):
    """The measured values, in the units that the readout shows."""
    return [number(row["measured"]) if row["measured"] else None for row in answer["sample"]["readout"]]


def unpacked(packed):
    whole = np.frombuffer(zlib.decompress(base64.b64decode(packed["data"])), "<i2").reshape(packed["shape"])
    return np.where(whole == -32768, np.nan, whole * packed["step"])


@pytest.mark.parametrize(
    ("name", "values", "front_tolerance"),
    [
        # A front that has run for only six wavelengths is within a few percent of cg.
        ("Tank", {"period": 3, "depth": 2, "reflection": 0.5}, 0.03),
        ("Group", {"period": 5, "depth": 6}, 0.01),
        ("Orbits", {"period": 8, "depth": 5}, DIGITS),
        ("Swell", {"period": 20, "depth": 100, "distance": 2e5}, DIGITS),
    ],
)
def test_the_measured_length_and_speeds_are_the_textbooks(name, values, front_tolerance):
    stops, at = stops_at(BUILTIN[name], **values)
    answer = Sampler(BUILTIN[name]).answer(stops)
    length, crests, energy, ratio, kh, *_ = measured(answer)
    arrivals = [TIME.to_si(row["measured"]) for row in answer["sample"]["readout"][5:6]]
    expected = 2 * math.pi / textbook.wavenumber(at["period"], at["depth"])
    speed = textbook.group_speed(at["period"], at["depth"])
    assert (length, crests) == pytest.approx((expected, expected / at["period"]), rel=DIGITS)
    assert energy == pytest.approx(speed, rel=front_tolerance)
    assert ratio == pytest.approx(speed * at["period"] / expected, rel=front_tolerance)
    assert kh == pytest.approx(2 * math.pi * at["depth"] / expected, rel=DIGITS)
    assert arrivals == pytest.approx([at["distance"] / speed] if name == "Swell" else [], rel=0.01)


@pytest.mark.parametrize(("name", "kind"), [("Tank", kinds.tank), ("Group", kinds.open_water)], ids=["Tank", "Group"])
def test_a_measurement_follows_the_field_and_not_the_theory(monkeypatch, name, kind):
    """The same surface, over half of the distance."""
    bench = BUILTIN[name]
    readout = kind.readout
    true = Sampler(bench).answer(bench.default_stops)
    monkeypatch.setattr(kind, "readout", lambda model, surface: readout(model, replace(surface, x=surface.x / 2)))
    shrunk = Sampler(bench).answer(bench.default_stops)
    assert measured(shrunk) == pytest.approx(np.array(measured(true)) * [0.5, 0.5, 0.5, 1, 2], rel=0.02)
    assert [each["theory"] for each in shrunk["sample"]["readout"]] == [
        each["theory"] for each in true["sample"]["readout"]
    ]


def test_the_length_is_not_misled_by_resonance_in_the_tank():
    stops, _ = stops_at(BUILTIN["Tank"], period=5, depth=10, reflection=1)
    length, _, front, *_ = measured(Sampler(BUILTIN["Tank"]).answer(stops))
    # The tank is under two of these waves long, so their front cannot be timed.
    assert (length, front) == (pytest.approx(2 * math.pi / textbook.wavenumber(5, 10), rel=DIGITS), None)


def test_a_reused_sample_is_scaled_to_the_new_height():
    bench = BUILTIN["Orbits"]
    sampler = Sampler(bench)
    sampler.answer(stops_at(bench, depth=10)[0])
    stops, at = stops_at(bench, depth=10, height=4)
    answer = sampler.answer(stops)
    k = textbook.wavenumber(6, at["depth"])
    sample = answer["sample"]
    eta = unpacked(sample["eta"])
    time = np.linspace(*sample["time"], len(eta))[:, None]
    x = np.linspace(*sample["x"], eta.shape[1])
    assert answer["gain"] * eta == pytest.approx(2 * np.cos(k * x - 2 * np.pi / 6 * time), abs=1e-3)
    # The deepest particle is still on the bed, where its orbit is a line.
    on_bed = [z for _, z in sample["particles"]["rest"]].index(-at["depth"])
    excursion = answer["gain"] * np.abs(unpacked(sample["particles"]["dx"])[:, on_bed]).max()
    assert excursion == pytest.approx(2 / math.sinh(k * at["depth"]), rel=0.02)
    assert any("Too steep" in warning["problem"] for warning in answer["warnings"])


@pytest.mark.parametrize("changes", [{"order": 2}, {"water": {"depth": [[3, 1], [12, -0.1]]}}])
def test_waves_that_are_not_in_proportion_to_their_height_are_sampled_anew(changes):
    assert [each.name for each in Bench(FLUME | changes).sliders if each.only_scales] == []


def test_a_current_carries_a_group_and_then_blocks_it():
    bench = BUILTIN["Group"]
    sampler = Sampler(bench)
    stops, at = stops_at(bench, current=-1)
    # In deep water, c in the water's frame solves c² = c₀ (c + U).
    still = G * 6 / (2 * math.pi)
    own = still / 2 * (1 + math.sqrt(1 + 4 * at["current"] / still))
    assert measured(sampler.answer(stops))[1:4] == pytest.approx([own - 1, own / 2 - 1, 0.5], rel=0.01)
    assert f"the blocking current is {-still / 4:.4g} m/s" in sampler.answer(stops_at(bench, current=-3)[0])["error"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario",
    [
        "group-transitional",
        "standing-wave",
        "stokes-drift",
        {"kind": "group", "water": {"depth": 0.2}, "waves": {"type": "hump", "height": 0.01, "width": 0.4}},
        "tank-focus",
        FLUME | {"units": "us", "grid": "none", "gauges": []},
        FLUME | {"waves": {"scale": 25, "wavelength": 80, "stroke": 0.5}},
        FLUME | {"waves": {"peak_period": 1.5, "significant_height": 0.02}, "time": {"duration": 60}},
        FLUME | {"water": {"depth": [[6, 1], [9, 0.8]]}, "gauges": [{"x": 10, "z": -0.8}]},
        {"kind": "swell", "storms": [{"duration": "1 h", "wind": {"speed": 20}}], "sites": [{"distance": "10 km"}]},
    ],
    ids=lambda scenario: scenario if isinstance(scenario, str) else None,
)
def test_the_saved_scenario_reproduces_the_picture(scenario, tmp_path):
    bench = Bench(scenario)
    stops = tuple(min(each.default + 3, len(each.stops) - 1) for each in bench.sliders)
    sample = Sampler(bench).answer(stops)["sample"]
    (path := tmp_path / "saved.yaml").write_text(bench.as_yaml(stops, [sample["x"][1] / 4]), encoding="utf-8")
    saved = sim.model(path)
    assert saved.layout.gauges[0].x == pytest.approx(sample["x"][1] / 4)
    assert all(each["measured"] or each["note"] or each["symbol"] in ("c", "cg/c", "kh") for each in sample["readout"])
    at = {each.name: each.stops[stop] for each, stop in zip(bench.sliders, stops, strict=True)}
    assert saved.scenario.water.depth == pytest.approx(at["depth"])
    if sample["eta"]:
        eta = unpacked(sample["eta"])
        again = saved.evaluate("eta", time=sample["time"][1], x=np.linspace(*sample["x"], eta.shape[1]))
        assert eta[-1] == pytest.approx(again.values, abs=np.abs(eta).max() / 2000)
    else:
        assert saved.scenario.storms[0].wind.speed == pytest.approx(at["wind"])


def test_a_wave_that_was_given_by_its_length_keeps_its_sliders_period():
    bench = Bench("orbits-deep")
    model = bench.model(stops_at(bench, depth=5)[0])
    assert model.sea.period == pytest.approx(math.sqrt(2 * math.pi * 80 / G))


def test_a_message_names_no_folder(tmp_path):
    (path := tmp_path / "mine.yaml").write_text(
        "kind: tank\norder: 2\nwater: {depth: 0.4}\ntank: {length: 10}\nwaves: {period: 2, height: 0.04}\n"
    )
    bench = Bench(path)
    error = Sampler(bench).answer(stops_at(bench, depth=0.04)[0])["error"]
    assert error.startswith("mine.yaml:2: order is 2, but the Ursell number")


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (["rings"], "grid.y shows the waves from above"),
        (["swell-pacific"], "its sites are on the globe"),
        (["orbits-deep", "--set", "grid.stop=100 km"], "1,250 of its shortest waves wide"),
        (["orbits-deep", "--set", "time.duration=100 h"], "above the lab's limit of 20,000"),
        (["swell-300km", "--set", "sites[0].distance=100000 km"], "components, above the limit"),
        (["--set", "waves.period=2"], "none is given"),
    ],
)
def test_a_scenario_that_the_lab_cannot_show_is_refused_with_the_reason(wavefield, arguments, why):
    status, _, error = wavefield("lab", *arguments, "--no-browser")
    assert (status, why in error) == (2, True), error


def test_a_kind_that_is_not_in_the_table_is_refused(monkeypatch):
    monkeypatch.delitem(kinds.KINDS, "tank")
    with pytest.raises(sim.InputError, match=r"the lab cannot show this scenario of kind: tank\. Make a film"):
        Bench(FLUME)


def test_a_long_run_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(phase_resolved, "MAX_STEPS", 100)
    bench = Bench("orbits-deep", {"time.duration": "3 h"})
    sample = Sampler(bench).answer(bench.default_stops)["sample"]
    assert sample["time"][1] < 3 * 3600
    assert "of this run's 3 h" in sample["notes"][0]


@pytest.mark.parametrize("text", ["null", "no", "a: b # c", "[波]"])
def test_text_is_saved_as_it_was_typed(text, tmp_path):
    bench = Bench(FLUME | {"description": text})
    (path := tmp_path / "saved.yaml").write_text(bench.as_yaml(bench.default_stops), encoding="utf-8")
    assert sim.load(path).description == text


HUMP = {
    "kind": "tank",
    "water": {"depth": [[0, 1], [1000, 4], [6000, 4], [8000, 1]]},
    "tank": {"length": 8000},
    "waves": {"type": "hump", "height": 0.001, "width": 1000, "x": 2000},
}


@pytest.mark.parametrize(
    "waves",
    [{"type": "hump", "height": 0.2, "width": 50}, {"wavelength": 80, "stroke": 0.5}],
    ids=["hump", "regular"],
)
def test_a_slider_leaves_the_other_keys_of_scaled_waves_alone(waves):
    bench = Bench(FLUME | {"waves": waves | {"scale": 25}})
    own, moved = (bench.model(stops).sea for stops in (bench.default_stops, stops_at(bench, reflection=1)[0]))
    assert (moved.wavelength, moved.height) == pytest.approx((own.wavelength, own.height))


def test_a_long_humps_crest_is_timed_against_the_depth_under_it():
    bench = Bench(HUMP)
    answer = Sampler(bench).answer(bench.default_stops)
    speed = math.sqrt(G * 4)
    # Up a straight slope, the mean of the speeds at its ends.
    minutes = (4000 / speed + 2000 / (0.75 * speed)) / 60
    assert measured(answer) == pytest.approx([speed, minutes], rel=0.02)
    assert [each["theory"] for each in answer["sample"]["readout"]] == [f"{speed:.3g} m/s", f"{minutes:.3g} min"]


def test_a_crest_that_has_not_arrived_is_not_timed():
    bench = Bench(HUMP, {"time.duration": 1000})
    assert measured(Sampler(bench).answer(bench.default_stops))[1] is None


def test_the_theory_for_a_narrow_hump_uses_the_local_depth():
    changes = {"water.depth": [[0, 0.5], [1, 1]], "waves": {"type": "hump", "height": 0.01, "width": 2, "x": 6}}
    bench = Bench(FLUME, changes | {"time.duration": 1})
    k = math.sqrt(8 * math.log(2)) / 2
    crests = Sampler(bench).answer(bench.default_stops)["sample"]["readout"][1]
    assert crests["theory"] == f"{math.sqrt(G / k * math.tanh(k)):.3g} m/s"


def test_harmonics_do_not_mislead_the_front():
    bench = Bench("tank-harmonics", {"tank.reflection": 0.5, "time.duration": 25})
    front = measured(Sampler(bench).answer(bench.default_stops))[2]
    assert front == pytest.approx(textbook.group_speed(2.5, 0.4), rel=0.03)


def test_no_slider_of_ripples_is_taken_for_a_mistyped_unit():
    bench = Bench("ripples")
    assert "implausible" not in str(Sampler(bench).answer((0,) * len(bench.sliders))["warnings"])


def answer_at(bench, **values):
    """The answer for exactly these values, as if they were typed."""
    stops = tuple(
        float(np.interp(values[each.name], each.stops, range(len(each.stops)))) if each.name in values else each.default
        for each in bench.sliders
    )
    return Sampler(bench).answer(stops), stops


def front_of(sample):
    x = unpacked(sample["markers"][0]["x"])
    return np.linspace(*sample["time"], x.size), x


@pytest.mark.parametrize("reflection", [0.05, 1])
def test_the_front_reaches_a_far_end_that_reflects(reflection):
    time, x = front_of(answer_at(BUILTIN["Tank"], reflection=reflection)[0]["sample"])
    # The paddle is at half of its stroke after one period. The front is several metres wide.
    predicted = textbook.group_speed(2.5, 5) * (time - 2.5)
    is_inside = (predicted > 10) & (predicted < 58)
    assert x[is_inside] == pytest.approx(predicted[is_inside], abs=1)
    assert np.isnan(x[predicted > 62]).all()


def test_the_front_runs_up_a_beach_and_then_goes():
    bench = Bench(FLUME | {"water": {"depth": [[4, 0.5], [12, -0.1]]}, "time": {"duration": 30}})
    time, x = front_of(answer_at(bench)[0]["sample"])
    depths = np.interp(np.linspace(0, 10.5, 50), [4, 12], [0.5, -0.1])
    arrival = 1.5 + 10.5 * np.mean([1 / textbook.group_speed(1.5, depth) for depth in depths])
    assert np.nanmax(x) > 10.4
    assert time[np.isfinite(x)][-1] == pytest.approx(arrival, abs=0.75)


def test_a_dragged_bed_shortens_the_waves_and_is_saved(tmp_path):
    bench = BUILTIN["Tank"]
    shelf = {"bed-x1": 15, "bed-ratio2": 0.2, "bed-ratio3": 0.2, "bed-ratio4": 0.2}
    answer, stops = answer_at(bench, depth=4, **shelf)
    eta = unpacked(answer["sample"]["eta"])
    time = np.linspace(*answer["sample"]["time"], len(eta))
    x = np.linspace(0, 60, eta.shape[1])
    wave = textbook.amplitude(time[time > 45], eta[time > 45][:, x > 38], 2.5)
    k = np.polyfit(x[x > 38], np.unwrap(np.angle(wave)), 1)[0]
    assert k == pytest.approx(textbook.wavenumber(2.5, 0.8), rel=DIGITS)
    (path := tmp_path / "saved.yaml").write_text(bench.as_yaml(stops), encoding="utf-8")
    assert sim.load(path).water.bed.points == ((0, 4), (15, 4), (36, 0.8), (48, 0.8), (60, 0.8))


def test_two_components_their_sum_and_their_beats():
    answer, _ = answer_at(BUILTIN["Beats"], period1=7.13, height1=0.3, period2=6.2, height2=0.8, depth=12)
    sample = answer["sample"]
    omega = 2 * np.pi / np.array([7.13, 6.2])
    k = np.array([textbook.wavenumber(7.13, 12), textbook.wavenumber(6.2, 12)])
    speed = np.ptp(omega) / np.ptp(k)
    expected = [
        *(2 * np.pi / k),
        *(omega / k),
        2 * np.pi / np.ptp(k),
        speed,
        speed * k.sum() / omega.sum(),
        6 * k.sum(),
    ]
    assert measured(answer) == pytest.approx(expected, rel=DIGITS)
    first, second = map(unpacked, sample["components"])
    time = np.linspace(*sample["time"], len(first))[:, None]
    x = np.linspace(*sample["x"], first.shape[1])
    # Each array is rounded to 1/4000 of its peak.
    assert np.abs(first - 0.15 * np.cos(k[0] * x - omega[0] * time)).max() < 1e-4
    assert np.abs(first + second - unpacked(sample["eta"])).max() < 3e-4
    assert np.array(sample["dispersion"]["waves"]) == pytest.approx(np.c_[k, omega, [speed, speed]])


def test_two_components_of_one_period_are_a_regular_wave():
    answer, _ = answer_at(BUILTIN["Beats"], period2=6)
    assert measured(answer)[0] == pytest.approx(G * 6**2 / (2 * math.pi), rel=DIGITS)
    assert len(answer["sample"]["components"]) == 2


def test_the_dispersion_curve_is_for_the_present_depth_and_current():
    curve = answer_at(BUILTIN["Group"], depth=7, current=-0.5)[0]["sample"]["dispersion"]
    k = unpacked(curve["wavenumber"])
    assert unpacked(curve["omega"]) == pytest.approx(np.sqrt(G * k * np.tanh(7 * k)) - 0.5 * k, abs=1e-3)
    assert curve["long_wave_speed"] == pytest.approx(math.sqrt(G * 7) - 0.5)


def test_the_swell_ends_at_the_shore_and_its_warning_speaks_of_the_slider():
    bench = BUILTIN["Swell"]
    answer, _ = answer_at(bench, height=12)
    assert answer["sample"]["x"][1] == 600e3
    (warning,) = answer["warnings"]
    assert warning["remedy"].startswith("Lower Height of the first to ")
    advised = float(warning["remedy"].split()[-2])
    # The sum of ka over both components is 0.1 at the limit, and the second has 2/3 of the first's height.
    limit = 0.1 / (2 * math.pi**2 / G * (1 / 14**2 + 2 / 3 / 9**2))
    assert 0.98 * limit < advised <= limit


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Tank", {"period": 1.5, "depth": 0.5, "height": 0.6}),
        ("Tank", {"period": 5, "depth": 0.5, "reflection": 1}),
        ("Tank", {"bed-x4": 50, "bed-ratio4": 0.05}),
        ("Beats", {"height1": 1.6, "height2": 1.6, "depth": 2}),
        ("Orbits", {"depth": 2.6, "height": 4}),
    ],
    ids=str,
)
def test_every_warning_is_one_line_that_names_a_control(name, values):
    warnings = answer_at(BUILTIN[name], **values)[0]["warnings"]
    assert warnings
    for warning in warnings:
        assert len(warning["problem"] + warning["remedy"]) < 110
        assert any(slider.label in warning["remedy"] for slider in BUILTIN[name].sliders), warning


def test_advice_names_another_slider_if_one_is_at_its_end_and_drops_no_warning():
    bench = BUILTIN["Orbits"]
    values = bench.values(stops_at(bench, height=0)[0])
    advice = advice_for(["Something new.", "Breaking: the height is too great."], bench.sliders, values)
    assert advice == [Advice("Real waves would break.", "Raise Depth."), Advice("Something new.")]


@pytest.mark.parametrize(("scenario", "name"), [("orbits-deep", "depth"), (HUMP, "reflection")], ids=["deep", "slow"])
def test_a_value_cannot_be_typed_into_the_last_gap_of_some_sliders(scenario, name):
    bench = Bench(scenario)
    stops = tuple(len(each.stops) - 1.5 if each.name == name else each.default for each in bench.sliders)
    assert "cannot take that value" in Sampler(bench).answer(stops)["error"]
