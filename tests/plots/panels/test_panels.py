"""The summary and its panels show the right values, legibly."""

import re

import numpy as np
import pytest

from sim.plots.panels.summary import summary_of
from tests.plots.layout import PLANE, drawn, faults


@pytest.mark.slow
@pytest.mark.parametrize("name", ["crowded", "hump", "random-sea", "standing-wave", "tank-slope", "swell-300km"])
def test_no_text_in_a_summary_collides_or_is_clipped(named, name):
    with summary_of(named(name)) as figure:
        assert faults(figure, 12) == []


def test_no_wavelength_is_read_from_the_near_field_of_a_paddle_or_a_step(result_of):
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
    hydrostatic, pressure = (line.get_ydata() for line in drawn(shallow, "pressure").lines)
    assert pressure.max() / hydrostatic.max() == pytest.approx(1 / np.cosh(2 * np.pi * 2 / 44), rel=1e-3)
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
    counts = axes.patches[0].get_data().values
    height, rayleigh = axes.lines[0].get_data()
    assert counts.sum() == int(re.search(r"\d+", axes.get_title("left"))[0]) == pytest.approx(1200 / 7.2, rel=0.1)
    assert height[np.argmax(rayleigh)] == pytest.approx(1, rel=0.02)
