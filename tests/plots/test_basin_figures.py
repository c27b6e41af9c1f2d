"""The positions, times and ticks that a basin's tables and pictures show."""

from itertools import pairwise

import numpy as np
import pytest

from sim.plots.basin.panels import surface_row
from sim.plots.panels.summary import summary_of
from sim.plots.style import Units
from sim.plots.tables import tables_of
from sim.plots.workflows import sweep
from sim.positions import PositionFormat
from sim.results.sweep_table import SweepTable
from tests.basins import steady_basin
from tests.checks.basin.test_basin_checks import OPEN
from tests.checks.basin.test_skip_reasons import BREAKWATER
from tests.plots.layout import faults

UTM = steady_basin(
    [500000, 500200],
    [4000000, 4000350],
    10,
    {"period": 12, "height": 0.5},
    gauges=[{"name": "b", "x": 500020, "y": 4000150}, {"name": "c", "x": 500180.5, "y": 4000240}],
)


@pytest.mark.parametrize(
    ("extent", "system", "coordinate", "text"),
    [
        (6, "si", 1.2344, "1.234 m"),
        (6, "si", -1e-9, "0 m"),
        (5e4, "si", 4012340, "4012.34 km"),
        (9, "us", 3.048, "10 ft"),
    ],
)
def test_a_position_suits_the_extent(extent, system, coordinate, text):
    assert PositionFormat(extent, system).text(coordinate) == text


def test_utm_positions_keep_their_metres(result_of):
    result = result_of(UTM)
    tables = {table.title: table.rows for table in tables_of(result, result.findings)}
    assert [row[1:3] for row in tables["The gauges"]] == [("500020 m", "4000150 m"), ("500180.5 m", "4000240 m")]
    y = float(dict(tables["The waves"])["y of the maximum"].removesuffix(" m"))
    assert y == pytest.approx(result.facts["max_height_y"], abs=0.05)
    with summary_of(result) as figure:
        assert "b, at (500020, 4000150) m" in [axes.get_title("left") for axes in figure.axes]
        assert not faults(figure, 8)


@pytest.mark.slow
def test_the_surface_is_shown_before_the_waves_have_left(result_of):
    result = result_of(BREAKWATER)
    assert np.nanmax(np.abs(result["eta"][surface_row(result)])) > 0.2


def test_one_period_of_a_second_is_shown_in_seconds(result_of):
    assert Units.of(result_of(OPEN)).time.name == "s"


def test_the_labels_of_a_sweep_are_apart(monkeypatch, tmp_path):
    gaps = []

    def measure(figure, path):
        figure.draw_without_rendering()
        boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
        gaps.extend(right.x0 - left.x1 for left, right in pairwise(boxes))

    monkeypatch.setattr(sweep, "save", measure)
    columns = {"case": [1, 2], "status": ["pass"] * 2, "waves.period": [140, 160], "head H/H0": [12, 16]}
    table = SweepTable(columns, dict.fromkeys(columns, ""), ("waves.period",))
    sweep.write_sweep_plot(table, "harbour", tmp_path / "sweep.png")
    assert min(gaps) > 15
