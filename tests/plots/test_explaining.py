"""A picture says what it shows, truly and legibly."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from sim.plots import fonts
from sim.plots.film import writer as film
from sim.plots.film.highlight import highlight_of
from sim.plots.film.timeline import timeline_of
from sim.plots.panels.summary import summary_of
from sim.plots.patch import moving_patch
from sim.plots.style import SMALL, styled
from sim.scenario.animation import Animation
from tests.plots.layout import GLOBE, PLANE, faults, staged

LONG = "the gauge beside the second window from the door"
TANK = {"kind": "tank", "water": {"depth": "50 m"}, "tank": {"length": "200 km", "reflection": 1}}
TIDE = TANK | {"waves": {"type": "regular", "period": "12.42 h", "height": "1 m"}}
BENCH = TANK | {
    "water": {"depth": "1 cm"},
    "tank": {"length": "4 cm"},
    "waves": {"type": "regular", "frequency": "15 Hz", "height": "0.2 mm"},
    "time": {"duration": "0.9 s"},
}
HUMP = {"kind": "group", "water": {"depth": 4000}, "waves": {"type": "hump", "height": 1, "width": "100 km"}}
CROWDED = BENCH | {
    "units": "us",
    "gauges": [{"name": f"{n} {LONG}", "x": f"{10 + n} mm"} for n in range(7)],
    "animation": {"title": 3 * LONG, "caption": 9 * f"{LONG} ", "size": "768x324"},
}
OWN = {"tide": TIDE, "bench": BENCH, "hump": HUMP, "crowded": CROWDED}
CHANGES = {"crossing-trains": PLANE, "swell-pacific": GLOBE}


@pytest.fixture
def named(result_of):
    return lambda name: result_of(OWN.get(name, name), overrides=CHANGES.get(name))


def words(stage):
    return " ".join(text.get_text() for text in stage.figure.texts)


def drawn(result, panel, **options):
    return result.plot(panel, Figure().subplots(), **options)


@pytest.mark.parametrize(
    "name",
    [*OWN, "tank-reflection", "group-deep", "orbits-shallow", "swell-300km", *CHANGES],
)
def test_no_text_in_a_film_collides_or_is_clipped(named, name):
    with styled("light", film.FONT_SIZE):
        stage = staged(named(name))
        moments = [lambda time=time: stage.show(time) for time in np.linspace(*stage.span, 9)]
        assert faults(stage.figure, SMALL, moments) == []


@pytest.mark.parametrize("name", ["crowded", "random-sea", "standing-wave", "tank-slope", "swell-300km"])
def test_no_text_in_a_summary_collides_or_is_clipped(named, name):
    with summary_of(named(name)) as figure:
        assert faults(figure, 12) == []


def test_the_search_for_faults_finds_them():
    figure = Figure((2, 1))
    for x, text in ((0.1, "one"), (0.15, "other"), (0.9, "1e6")):
        figure.text(x, 0.5, text, size=9 if x < 0.15 else 14)
    assert faults(figure, 14) == ["'one' meets 'other'", "'one' is small", "'1e6' is clipped", "'1e6' has an exponent"]


def test_a_film_has_its_words_and_its_labels_follow_their_markers(named):
    with styled("light", film.FONT_SIZE):
        stage = staged(named("tank-front"))
        assert words(stage).startswith("Energy is slower than the crests")
        assert "Watch the green crest" in words(stage)
        assert "T = 3 s · L = 14 m · c = 4.68 m/s · cg = 2.36 m/s · H = 0.2 m · h = 8 m" in words(stage)
        for time in (12, 15):
            stage.show(time)
            for label, key in zip(stage.labels, ("energy front, at cg", "one crest, at c"), strict=True):
                marker = stage.keys[key]
                x = marker.get_transform().transform(marker.get_xydata())[0, 0]
                assert label.get_visible()
                assert label.box.x0 - 15 < x < label.box.x1 + 15

        # The scale is read off the ticks, as a student would. The front has passed the first 20 m.
        stage.show(stage.span[1])
        axes, (x, eta) = stage.keys["surface"].axes, stage.keys["surface"].get_data()
        ticks = {label.get_text(): label.get_position()[1] for label in axes.get_yticklabels()}
        assert 0.2 * np.ptp(eta[(x > 5) & (x < 20)]) / (ticks["+0.1 m"] - ticks["−0.1 m"]) == pytest.approx(
            0.2, rel=0.04
        )
        assert ticks["−8 m"] == -8
        assert "green crest" not in words(staged(stage.result, view="records"))


@pytest.mark.parametrize(
    ("name", "numbers", "labels"),
    [
        ("bench", "T = 66.7 ms · L = 6.94 mm", {"x (mm)", "time (ms)"}),
        ("tide", "T = 12.4 h · L = 990 km", {"x (km)", "time (h)"}),
        ("group-on-current", "current = −2 m/s", {"x (m)"}),
    ],
)
def test_units_follow_the_scale(named, name, numbers, labels):
    with styled():
        stage = staged(named(name))
    assert numbers in words(stage)
    assert labels <= {axes.get_xlabel() for axes in stage.figure.axes}


def test_a_film_ends_soon_after_its_idea(named):
    tank, swell = named("tank-front"), named("swell-300km")
    assert 22.65 < timeline_of(tank, Animation()).span[1] < 22.65 / 0.8
    assert 0.4 < (highlight_of(tank).moment - 1.5) * 2.364 / 50 < 0.8
    assert 10.67 < timeline_of(swell, Animation()).span[1] / 3600 < 10.67 / 0.8
    assert [timeline_of(tank, Animation(**given)).span[1] for given in ({"speed": 4}, {"start": 30})] == [60, 60]


def test_the_close_up_shows_each_period_arrive(named):
    with styled():
        stage, said = staged(named("swell-300km")), []
        for hours in (5, 9, 12):
            stage.show(3600 * hours)
            said.append(stage.labels[-1].get_text())
    assert said == ["shore: calm", "shore: 14 s waves", "shore: mixed periods"]
    assert np.ptp(drawn(stage.result, "close-up", time="9 h").lines[0].get_ydata()) == pytest.approx(3, rel=0.02)


def test_a_hump_has_no_envelope(named):
    with styled():
        assert "envelope" not in staged(named("hump")).keys


def test_a_packet_s_envelope_is_smooth_from_the_first_frame(named):
    with styled():
        stage = staged(named("ripples"))
        stage.show(0)
    x, reach = stage.keys["envelope"].get_data()
    x, reach = x[reach > 0], reach[reach > 0]
    # A Gaussian, 0.1 mm high and 20 mm long at half that height.
    assert reach == pytest.approx(0.05 * 0.5 ** ((x / 10) ** 2), abs=2e-4)


def test_a_followed_steep_group_has_its_linear_surface(result_of):
    components = [{"wavelength": length, "height": 0.6} for length in (20, 25)]
    group = {
        "kind": "group",
        "order": 2,
        "water": {"depth": 100},
        "waves": {"type": "components", "components": components},
    }
    result = result_of(group | {"time": {"duration": 8}, "grid": {"start": 0, "stop": 30}})
    x, k = np.linspace(0, 20, 9), 2 * np.pi / np.array([20, 25])
    patch = moving_patch(result, (0, 4), x, 3.0)
    linear = 0.3 * np.cos(np.outer(x + 3.0 * 2, k) - 2 * np.sqrt(9.81 * k)).sum(axis=1)
    assert patch.linear.wave_at(2) == pytest.approx(linear, abs=1e-3)
    assert np.abs(patch.eta.wave_at(2) - linear).max() > 0.02


def test_no_wavelength_is_read_from_the_bends_by_a_paddle_or_a_step(result_of):
    step = {
        "kind": "tank",
        "water": {"depth": [[0, 1], [6, 1], [6, 0.2], [9, 0.2]]},
        "tank": {"length": 9},
        "waves": {"type": "regular", "period": 1.3, "height": 0.01},
        "time": {"duration": 30},
    }
    x, length = drawn(result_of(step), "shortening").lines[0].get_data()
    # 1.3 s waves are 2.597 m long in 1 m and 1.676 m in 0.2 m.
    known = np.isfinite(length)
    assert known.mean() > 0.4
    assert length[known] == pytest.approx(np.where(x < 6, 2.597, 1.676)[known], rel=0.03)


def test_the_globe_s_rings_are_named_where_they_are(named):
    with styled("light", film.FONT_SIZE):
        stage = staged(named("swell-pacific"))
        stage.show(4 * 86400)
    assert [label.get_text() for label in stage.labels if label.get_visible()] == ["20 s", "18 s", "15 s"]
    for label in stage.labels:
        ring = stage.keys[f"front of the {label.get_text()} swell"]
        assert label.box.count_contains(ring.get_transform().transform(ring.get_xydata()))


def test_a_site_without_swell_has_no_made_up_scale(result_of):
    storm = {"latitude": 0, "longitude": -30, "duration": "3 h", "wind": {"speed": 20}}
    far = {"storms": [storm], "sites": [{"latitude": 40, "longitude": -30}], "time": {"duration": "6 h"}}
    axes = drawn(result_of(far | {"kind": "swell", "grid": "none", "ocean": {"records": False}}), "period")
    assert (axes.get_yticks().size, axes.texts[0].get_text()) == (0, "no swell arrives")


def test_round_off_is_calm(result_of):
    result = result_of("crossing-trains", overrides=PLANE | {"gauges": [{"x": 9, "y": 9.81 * 4 / np.pi}]})
    axes = drawn(result, "record")
    assert 0 < np.abs(result["gauges/eta"]).max() < 1e-7
    assert (axes.lines[0].get_ydata().any(), np.ptp(axes.get_ylim()) > 0.35) == (False, True)


def test_the_panels_of_a_subject_show_the_textbook_s_figures(named):
    assert drawn(named("standing-wave"), "nodes").lines[-1].get_xdata() == pytest.approx([10, 30, 50, 70], abs=0.3)

    shallow = named("orbits-shallow")
    weight, pressure = (line.get_ydata() for line in drawn(shallow, "pressure").lines)
    assert pressure.max() / weight.max() == pytest.approx(1 / np.cosh(2 * np.pi * 2 / 44), rel=1e-3)
    top = drawn(shallow, "orbits").lines[0].get_xydata()
    assert np.ptp(top, axis=0) == pytest.approx([40 / np.tanh(2 * np.pi * 2 / 44), 40], rel=0.01)

    # 2 s waves are 5.215 m long in 1 m and 3.000 m in 0.25 m, where they are 1.166 times as high.
    slope = named("tank-slope")
    height, length = (drawn(slope, name).lines[0].get_data() for name in ("growth", "shortening"))
    assert np.interp([8, 36], *height) == pytest.approx([30, 30 * 1.166], rel=0.02)
    assert np.interp([8, 36], *length) == pytest.approx([5.215, 3.0], rel=0.01)

    sea = named("random-sea")
    for line in drawn(sea, "spectrum").lines:
        frequency, density = line.get_data()
        assert 4 * np.sqrt(np.trapezoid(density, frequency)) == pytest.approx(2, rel=0.02)
        assert frequency[np.argmax(density)] == pytest.approx(1 / 9, rel=0.04)
    axes = drawn(sea, "heights")
    counts, (height, rayleigh) = axes.patches[0].get_data().values, axes.lines[0].get_data()
    assert counts.sum() == int(re.search(r"\d+", axes.get_title("left"))[0]) == pytest.approx(1200 / 7.2, rel=0.1)
    assert height[np.argmax(rayleigh)] == pytest.approx(1, rel=0.02)


def test_text_borrows_a_font_for_its_script_or_says_that_none_has_it(named, monkeypatch):
    # Matplotlib comes with a font that has this letter, but it is not the usual one.
    def has_it(family):
        return bool(get_font(findfont(FontProperties(family=[family]))).get_char_index(ord("の")))

    with styled():
        stage = staged(named("hump"), title="の")
        assert [has_it(family) for family in stage.figure.texts[0].get_fontfamily()] == [False, True]
        assert stage.warnings == []
        monkeypatch.setattr(fonts, "_family_with", lambda _: None)
        assert staged(stage.result, caption="の").warnings[0].startswith("No installed font has の")
