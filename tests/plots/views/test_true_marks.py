"""Lines, markers, keys and labels say what is true of the run."""

import re

import numpy as np
import pytest
from matplotlib.quiver import QuiverKey

from sim.plots.film import writer as film
from sim.plots.labels import Readout
from sim.plots.panels.summary import summary_of
from sim.plots.style import SMALL_FONT, styled
from tests.plots.layout import drawn, drawn_texts, faults, staged

G = 9.81
PAIR = [{"period": 6, "height": 0.4, "phase": 100}, {"period": 8, "height": 0.3}]
TWO_TRAINS = {"kind": "group", "water": {"depth": "deep"}, "waves": {"components": PAIR}, "time": {"duration": 150}}
# In deep water k = ω²/g, so Δω/Δk = g / (ω₁ + ω₂).
BEAT_SPEED = G / (2 * np.pi / 6 + 2 * np.pi / 8)
BEATS = {
    "kind": "group",
    "water": {"depth": 2},
    "waves": {"components": [{"period": 10, "amplitude": 0.02}, {"period": 11, "amplitude": 0.01}]},
}
STEEP_TANK = {
    "kind": "tank",
    "water": {"depth": 1.5},
    "tank": {"length": 12},
    "waves": {"type": "regular", "period": 1, "height": 0.05},
    "gauges": [{"name": "near", "x": 1}, {"name": "far", "x": 11}],
    "time": {"duration": 20},
}
GALE = {
    "kind": "swell",
    "storms": [{"start": "2026-01-10 06:00", "duration": "18 h", "wind": {"speed": 22, "fetch": "600 km"}}],
    "sites": [{"name": "buoy", "distance": "1100 km"}],
}


def lines_of(axes):
    return {line.get_label(): line for line in axes.lines}


def limit_lines(axes):
    return [line for line in axes.lines if line.get_linestyle() == "-."]


def test_the_diagram_s_line_follows_a_group_at_its_speed(result_of):
    lines = lines_of(drawn(result_of(TWO_TRAINS), "diagram"))
    x, time = lines["the group, at Δω/Δk"].get_data()
    assert np.diff(x) / np.diff(time) == pytest.approx(BEAT_SPEED, rel=1e-3)
    omega = 2 * np.pi / np.array([6, 8])
    phases = np.outer(x, omega**2 / G) - np.outer(time, omega) + np.radians([100, 0])
    assert np.cos(np.diff(phases)) == pytest.approx(1, abs=1e-3)
    assert "at cg" not in lines


@pytest.mark.slow
@pytest.mark.parametrize(("current", "follow"), [(0, False), (0, True), (-0.8, False), (1, True)])
def test_the_marker_stays_on_a_group_after_it_wraps_round(result_of, current, follow):
    result = result_of(TWO_TRAINS, {"water.current": current, "particles.positions": []})
    with styled():
        stage = staged(result, follow=follow, end=150)
        for time in np.linspace(0, 150, 16):
            stage.show(time)
            x, envelope = stage.keys["envelope"].get_data()
            upper = envelope > 0
            (marker,) = stage.keys["the group, at Δω/Δk"].get_xdata()
            assert np.interp(marker, x[upper], envelope[upper]) == pytest.approx(0.35, rel=0.01)
    assert "one crest, at c" not in stage.keys


def test_labels_claim_no_more_than_holds_for_three_components_or_order_3(result_of):
    three = result_of(TWO_TRAINS, {"waves.components": [{"period": 7, "height": 0.1}, *PAIR]})
    x, time = lines_of(drawn(three, "diagram"))["main pair's beat, at Δω/Δk"].get_data()
    assert np.diff(x) / np.diff(time) == pytest.approx(BEAT_SPEED, rel=1e-3)
    regular = {"waves": {"type": "regular", "period": 6, "height": 2}, "order": 3, "time": {"duration": 12}}
    steep = result_of(TWO_TRAINS | regular | {"water": {"depth": 60}})
    assert {"at linear c", "at linear cg"} <= set(lines_of(drawn(steep, "diagram")))


@pytest.mark.parametrize("follow", [False, True])
def test_a_close_up_is_whole(result_of, follow):
    with styled():
        stage = staged(result_of(BEATS), follow=follow)
        for time in np.linspace(*stage.span, 25):
            stage.show(time)
            assert all(np.isfinite(line.get_ydata()).all() for line in stage.figure.axes[1].lines)


@pytest.mark.slow
def test_the_valid_distance_is_marked_and_the_gauges_beyond_it_are_flagged(result_of):
    result = result_of(STEEP_TANK)
    limit = result.facts["valid_distance"]
    assert 1 < limit < 11
    assert [line.get_xdata()[0] for line in limit_lines(drawn(result, "diagram"))] == [limit]
    flags = [[text.get_text() for text in drawn(result, "record", gauge=name).texts] for name in ("near", "far")]
    assert flags == [[], ["single waves may differ"]]
    with styled("light", film.FONT_SIZE):
        stage = staged(result)
        assert faults(stage.figure, SMALL_FONT, [lambda: stage.show(10)]) == []
    assert [line.get_xdata()[0] for line in limit_lines(stage.figure.axes[0])] == [limit]
    assert "single waves may differ" in stage.keys
    assert not limit_lines(drawn(result_of(STEEP_TANK, {"waves.height": 0.002}), "diagram"))


def test_the_key_s_arrow_has_the_scale_of_the_others(result_of):
    waves = {"type": "regular", "period": 6, "height": 1}
    with styled():
        stage = staged(result_of(TWO_TRAINS | {"waves": waves, "time": {"duration": 12}}), view="under")
        stage.show(3)
        stage.figure.draw_without_rendering()
    (key,) = stage.figure.findobj(QuiverKey)
    assert key.text.get_text() == f"{key.U:g} m/s"
    # In deep water the orbital speed is aω exp(kz).
    omega = 2 * np.pi / 6
    speed = 0.5 * omega * np.exp(omega**2 / G * key.Q.Y[0])
    arrow, key_arrow = (np.ptp(each.get_paths()[0].vertices, axis=0) for each in (key.Q, key.vector))
    assert np.hypot(*arrow) / key_arrow[0] == pytest.approx(speed / key.U, rel=0.1)


def test_the_troughs_of_a_seiche_are_drawn_far_above_the_bed(result_of):
    bath = {
        "kind": "tank",
        "water": {"depth": 0.2},
        "tank": {"length": 1.5, "reflection": 1},
        "waves": {"type": "hump", "height": 0.01, "width": 0.6, "x": 0},
        "time": {"duration": 4},
    }
    with styled("light", film.FONT_SIZE):
        axes = staged(result_of(bath)).figure.axes[0]
    ticks = {label.get_text(): label.get_position()[1] for label in axes.get_yticklabels()}
    assert ticks["−10 mm"] > ticks["−0.1 m"] == pytest.approx(-0.1)
    assert ticks["−0.2 m"] == pytest.approx(-0.2)


@pytest.mark.slow
def test_a_gale_s_period_falls_and_it_has_one_clock_and_clear_labels(result_of):
    result = result_of(GALE)
    with summary_of(result) as figure:
        titles = " ".join(axes.get_title("left") for axes in figure.axes)
        (record,) = (axes for axes in figure.axes if axes.get_title("left").startswith("buoy, at"))
        boxes = drawn_texts(figure)
        dashes = [line.get_window_extent() for line in record.lines if line.get_linestyle() == "--"]
        assert len(dashes) == 3
        assert not any(boxes[text].overlaps(line) for text in record.texts for line in dashes)
    hours, periods = np.array(re.findall(r"at ([\d.]+) h: mean period (\d+) s", titles), dtype=float).T
    assert periods.size == 3
    assert (np.diff(periods) < 0).all()
    # At time t, the waves that left a storm of duration D have periods from 4πx / gt to 4πx / g(t − D).
    assert (periods > 4 * np.pi * 1100e3 / (G * 3600 * hours)).all()
    with styled():
        stage = staged(result)
        stage.show(36 * 3600)
    assert [clock.get_text() for clock in stage.figure.findobj(Readout)] == ["t = 36.0 h"]


@pytest.mark.slow
def test_the_dates_of_a_short_cyclone_film_clear_the_legend(result_of, tmp_path):
    track = tmp_path / "track.csv"
    track.write_text("time,latitude,longitude,wind [kn]\n2026-09-05 00:00,17N,60W,90\n2026-09-05 12:00,18N,62W,90\n")
    sites = [{"name": "coast", "latitude": "18.7N", "longitude": "66.5W"}]
    result = result_of(
        {"kind": "swell", "storms": [{"track": str(track)}], "sites": sites, "time": {"duration": "36 h"}}
    )
    with styled("light", film.FONT_SIZE):
        stage = staged(result)
        assert faults(stage.figure, SMALL_FONT, [lambda: stage.show(6 * 3600)]) == []
        date_label = stage.figure.axes[-1].xaxis.label.get_window_extent()
        assert date_label.y0 > stage.figure.legends[0].get_window_extent().y1
