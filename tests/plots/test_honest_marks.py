"""Markers, close-ups and labels name what is drawn, and hide none of it."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from sim.plots.film import writer as film
from sim.plots.fonts import text_width, wrapped
from sim.plots.maps.forecast import draw_histories, draw_max_height
from sim.plots.panels.site_close_up import close_up_panel, close_up_times
from sim.plots.panels.traces import draw_trace
from sim.plots.style import SMALL_FONT, styled
from tests.plots.layout import staged

TWO_STORMS = {
    "kind": "swell",
    "storms": [
        {"name": "A", "start": 0, "duration": "3 h", "waves": {"significant_height": 3, "peak_period": 11, "seed": 1}},
        {
            "name": "B",
            "start": "6 h",
            "duration": "2 h",
            "waves": {"significant_height": 4, "peak_period": 15, "seed": 2},
        },
    ],
    "sites": [{"name": "pier", "distance": "200 km"}],
}
EITHER_SIDE_OF_NORTH = {
    "kind": "swell",
    "storms": [
        {"name": "W", "start": 0, "latitude": 42, "longitude": -165, "wind": {"speed": 20, "fetch": "500 km"}},
        {"name": "E", "start": "48 h", "latitude": 42, "longitude": -151, "wind": {"speed": 20, "fetch": "500 km"}},
    ],
    "sites": [{"name": "buoy", "latitude": 25, "longitude": -158}],
    "ocean": {"records": False},
}
SECOND_ORDER = {
    "kind": "tank",
    "order": 2,
    "water": {"depth": 0.4},
    "tank": {"length": 18},
    "waves": {"period": 1.6, "height": 0.06},
}
PACKET = {
    "kind": "group",
    "water": {"depth": "deep"},
    "waves": {"type": "packet", "period": 4, "height": 0.8, "length": 100, "x": 300},
}


def new_axes():
    return Figure((5, 2)).add_subplot()


def legend_of(result):
    with styled("light", film.FONT_SIZE):
        return [text.get_text() for text in staged(result).figure.legends[0].get_texts()]


@pytest.mark.slow
def test_a_ripple_in_a_trough_is_not_marked_as_a_crest(result_of):
    waves = {"significant_height": 0.06, "peak_period": 1.4, "seed": 3}
    sea = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 15}, "waves": waves, "time": {"duration": 150}}
    levels = []
    with styled():
        stage = staged(result_of(sea), start=10, end=150)
        for time in np.linspace(10, 150, 500):
            stage.show(time)
            levels += stage.keys["one crest"].get_ydata()
    # Crests in a random sea are short-lived, and the marker is hidden while it changes from one to another.
    assert np.isfinite(levels).mean() > 2 / 3
    assert np.nanmin(levels) > 0


@pytest.mark.slow
def test_two_storms_have_every_arrival_measured_and_named(result_of):
    result = result_of(TWO_STORMS)
    assert {check.status for check in result.checks} == {"pass"}
    axes = new_axes()
    draw_trace(axes, result, "sites", 0)
    labels = ", ".join(text.get_text() for text in axes.texts)
    assert labels == "A: 18 to 8.8 s, B: 18 to 8.8 s"
    axes = new_axes()
    time = close_up_times(result, 0, 3)[0]
    close_up_panel(axes, result, 0, time)
    # In deep water, the longest wait since the storm began brings the period T = 4πx / gt; longer waves came before.
    period = float(axes.get_title("left").split("low ")[1].split()[0])
    assert period == pytest.approx(4 * np.pi * 200e3 / (9.81 * time), abs=2)
    assert np.abs(axes.lines[0].get_ydata()).max() > 0.8 * axes.get_ylim()[1]


@pytest.mark.slow
def test_the_legend_keeps_the_lines_that_have_no_label(result_of):
    assert "linear theory" in legend_of(result_of(SECOND_ORDER))
    assert "valid distance" in legend_of(result_of(PACKET))


def test_the_flag_of_a_record_is_under_its_troughs(result_of):
    axes = new_axes()
    draw_trace(axes, result_of(PACKET), "gauges", 2)
    axes.figure.draw_without_rendering()
    (flag,) = axes.texts
    assert flag.get_window_extent().y1 < axes.transData.transform((0, axes.lines[0].get_ydata().min()))[1]


@pytest.mark.parametrize("fits", ["h", "h =", "h = 4000 to 50"])
def test_a_line_does_not_break_inside_a_quantity(fits):
    start = "T = 9.06 min · L = 107 km · c = 196 m/s ·"
    width = text_width(f"{start} {fits}", SMALL_FONT) + 0.01
    assert wrapped(f"{start} h = 4000 to 50 m", SMALL_FONT, width, 2) == [start, "h = 4000 to 50 m"]


@pytest.mark.slow
def test_storms_are_named_and_a_direction_passes_north_without_a_jump(result_of):
    result = result_of(EITHER_SIDE_OF_NORTH)
    axes = new_axes()
    draw_max_height(axes, result)
    assert {"W", "E", "buoy"} <= {text.get_text() for text in axes.texts}
    axes = new_axes()
    draw_histories(axes, result, "direction", [0])
    # The storms bear about 17° to each side of north.
    assert 25 < np.ptp(axes.get_ylim()) < 70
    assert axes.yaxis.get_major_formatter()(-10, 0) == "350"
