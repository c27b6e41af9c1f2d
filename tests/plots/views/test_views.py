"""A view says what it shows, truly and legibly."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from sim.analysis.fields.crest import follow_crests
from sim.plots import fonts
from sim.plots.film import writer as film
from sim.plots.film.timeline import timeline_of
from sim.plots.patch import read_patch
from sim.plots.style import SMALL_FONT, styled
from sim.plots.views.group import moving_patch
from sim.scenario.animation import Animation
from tests.plots.layout import drawn, faults, staged
from tests.plots.scenarios import CHANGES, OWN


def words(stage):
    return " ".join(text.get_text() for text in stage.figure.texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [*OWN, "tank-reflection", "tank-harmonics", "group-deep", "orbits-shallow", "swell-300km", *CHANGES],
)
def test_no_text_in_a_film_collides_or_is_clipped(named, name):
    with styled("light", film.FONT_SIZE):
        stage = staged(named(name))
        moments = [lambda time=time: stage.show(time) for time in np.linspace(*stage.span, 9)]
        assert faults(stage.figure, SMALL_FONT, moments) == []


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
        axes = stage.keys["surface"].axes
        x, eta = stage.keys["surface"].get_data()
        ticks = {label.get_text(): label.get_position()[1] for label in axes.get_yticklabels()}
        assert 0.2 * np.ptp(eta[(x > 5) & (x < 20)]) / (ticks["+0.1 m"] - ticks["−0.1 m"]) == pytest.approx(
            0.2, rel=0.04
        )
        assert ticks["−8 m"] == -8
        assert "green crest" not in words(staged(stage.result, view="records"))


@pytest.mark.slow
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


def test_the_close_up_shows_each_period_arrive(named):
    with styled():
        stage = staged(named("swell-300km"))
        said = []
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
    x, envelope = stage.keys["envelope"].get_data()
    x, envelope = x[envelope > 0], envelope[envelope > 0]
    # A Gaussian, 0.1 mm high and 20 mm long at half that height.
    assert envelope == pytest.approx(0.05 * 0.5 ** ((x / 10) ** 2), abs=2e-4)


def test_a_followed_steep_group_has_its_linear_surface(result_of):
    components = [{"wavelength": length, "height": 0.6} for length in (20, 25)]
    group = {
        "kind": "group",
        "order": 2,
        "water": {"depth": 100},
        "waves": {"type": "components", "components": components},
    }
    result = result_of(group | {"time": {"duration": 8}, "grid": {"start": 0, "stop": 30}})
    x = np.linspace(0, 20, 9)
    k = 2 * np.pi / np.array([20, 25])
    patch = moving_patch(result, (0, 4), x, 3.0)
    linear = 0.3 * np.cos(np.outer(x + 3.0 * 2, k) - 2 * np.sqrt(9.81 * k)).sum(axis=1)
    assert patch.linear.wave_at(2) == pytest.approx(linear, abs=1e-3)
    assert np.abs(patch.eta.wave_at(2) - linear).max() > 0.02


def test_the_globe_s_rings_are_named_where_they_are(named):
    with styled("light", film.FONT_SIZE):
        stage = staged(named("swell-pacific"))
        stage.show(4 * 86400)
    assert [label.get_text() for label in stage.labels if label.get_visible()] == ["20 s", "18 s", "15 s"]
    for label in stage.labels:
        ring = stage.keys[f"front of the {label.get_text()} swell"]
        assert label.box.count_contains(ring.get_transform().transform(ring.get_xydata()))


def test_text_gets_a_fallback_font_for_its_script_or_says_that_none_has_it(named, monkeypatch):
    # Matplotlib comes with a font that has this letter, but it is not the usual one.
    def has_it(family):
        return bool(get_font(findfont(FontProperties(family=[family]))).get_char_index(ord("の")))

    with styled():
        stage = staged(named("hump"), title="の")
        assert [has_it(family) for family in stage.figure.texts[0].get_fontfamily()] == [False, True]
        assert stage.warnings == []
        monkeypatch.setattr(fonts, "_family_with", lambda _: None)
        assert staged(stage.result, caption="の").warnings[0].startswith("No installed font has の")


@pytest.mark.parametrize(
    ("example", "view", "ratio"),
    [
        ("orbits-deep", "under", 1),
        ("orbits-shallow", "under", np.tanh(2 * np.pi * 2 / 44)),
        ("orbits-deep", "group", 1),
    ],
)
def test_orbits_are_drawn_in_their_true_shape(result_of, example, view, ratio):
    result = result_of(example, overrides={"particles": {"columns": [30, 40, 50], "depths": [0.01, 1]}})
    with styled():
        stage = staged(result, view=view)
        dots = stage.keys["particles"]
        places = []
        for time in np.linspace(0, result.facts["period"], 100):
            stage.show(time)
            places.append(dots.get_transform().transform(dots.get_xydata())[0])
    width, height = np.ptp(places, axis=0)
    assert (height / width, width > 30) == (pytest.approx(ratio, rel=0.01), True)


def test_the_followed_crest_moves_at_c_and_dies_ahead_of_the_front(result_of):
    patch = read_patch(result_of("tank-front"), (0, 60))
    track = follow_crests(patch.x, patch.eta.values, patch.envelope.values)
    assert np.nanmedian(np.diff(track) / np.diff(patch.time)) == pytest.approx(4.6767, rel=0.02)
    death = np.flatnonzero(np.isfinite(track[:-1]) & np.isnan(track[1:]))[0]
    assert 2.36425 * (patch.time[death] - 1.5) < track[death] < 45


def test_crests_go_forwards_however_coarse_the_stored_step(result_of):
    result = result_of("orbits-deep", overrides={"time.step": 6, "time.duration": 600})
    timeline = timeline_of(result, Animation())
    with styled():
        stage = staged(result, view="group")
        phases = []
        for time in timeline.times[:20]:
            stage.show(time)
            x, eta = stage.keys["surface"].get_data()
            phases.append(-np.angle(eta[:-1] @ np.exp(-2j * np.pi * x[:-1] / 80)))
    turn = 2 * np.pi * timeline.speed / timeline.fps / 7.15813
    assert np.diff(np.unwrap(phases)) == pytest.approx(turn, rel=0.02)
    assert turn < 1
