"""The summary, panels and film of a basin."""

import h5py
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.contour import ContourSet

import sim
from sim.models.basin.model import BasinModel
from sim.plots.film import writer
from sim.plots.film.timeline import timeline_of
from sim.plots.heading import default_caption, wave_parameters
from sim.plots.panels.summary import summary_of
from sim.plots.style import styled
from sim.scenario.animation import Animation
from tests.plots.layout import drawn, faults, staged

LEVEL = {
    "kind": "basin",
    "basin": {"x": [0, 6], "y": [-2, 2]},
    "water": {"depth": 0.5},
    "waves": {"period": 1.2, "height": 0.02},
    "time": "steady",
}
COAST = LEVEL | {
    "basin": {"x": [0, 8], "y": [-3, 3], "sides": {"west": "paddle", "south": "wall", "north": 0.3}},
    "water": {"depth": [[0, 0.4], [2, 0.4], [8, -0.1]], "level": 0.05},
    "wavemaker": {"segment_width": 0.5},
    "structures": [
        {"type": "cylinder", "x": 3, "y": 1.5, "radius": 0.5},
        {"type": "wall", "points": [[4, -3], [4, -1.5]]},
    ],
    "waves": {"period": 1.4, "height": 0.08},
    "gauges": [{"name": "cost $1 $2", "x": 1.5, "y": -1}, {"name": "lee", "x": 5, "y": -2.8}],
    "particles": {"positions": [[1, 1, 0]]},
}
DIPPER = LEVEL | {
    "basin": {"x": [-2, 2], "y": [-2, 2]},
    "dippers": [{"x": 0, "y": 0}],
    "structures": [{"type": "wall", "points": [[1, -2], [1, 2]]}],
    "time": {"duration": 4},
    "gauges": [{"x": -1.5, "y": 0}],
}
CASES = {
    "coast": COAST,
    "from rest": DIPPER,
    "no grid": COAST | {"grid": "none"},
    "long, in feet": LEVEL | {"basin": {"x": [0, 12], "y": [-0.5, 0.5]}, "output": {"units": "us"}},
    "tall and deep": LEVEL | {"basin": {"x": [0, 2], "y": [-5, 5]}, "water": {"depth": "deep"}, "gauges": []},
}


@pytest.fixture
def unsolved(result_of, monkeypatch):
    """A stored result whose model fails if it is asked for its waves."""

    def opened(scenario):
        result = result_of(scenario)
        for name in ("steady", "waves", "solve_steady"):
            monkeypatch.setattr(BasinModel, name, lambda *_: pytest.fail("Drawing solved the basin."))
        return result

    return opened


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_summary_is_legible_and_at_equal_aspect(unsolved, case):
    with summary_of(unsolved(CASES[case])) as figure:
        assert faults(figure, 12) == []
        maps = [axes for axes in figure.axes if axes.get_xlabel().startswith("x, east")]
        assert len(maps) == (1 if case == "no grid" else 2)
        for axes in maps:
            along_x, along_y = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
            assert along_x == pytest.approx(along_y)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_film_is_legible(unsolved, case):
    with styled("dark", writer.FONT_SIZE):
        stage = staged(unsolved(CASES[case]), theme="dark", layers={"rays": True})
        assert faults(stage.figure, 14, [lambda: stage.show(stage.span[1])]) == []


@pytest.mark.slow
def test_the_height_map_is_relative_and_shows_the_bed_and_breaking(unsolved):
    result = unsolved(COAST)
    axes = drawn(result, "height-map")
    wet = np.isfinite(result["basin/height"])
    assert np.asarray(axes.images[0].get_array())[wet] == pytest.approx(result["basin/height"][wet] / 0.08)
    sets = [each for each in axes.collections if isinstance(each, ContourSet)]
    (hatched,) = (each.get_paths()[0] for each in sets if any(each.hatches))
    # The water is 0.45 m deep up to x = 2 m, tide included, and then shoals at 1 in 12.
    assert hatched.contains_point((6.8, 0))
    assert not hatched.contains_point((1, 0))
    contours = next(each for each in sets if len(each.levels) > 2)
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        assert path.vertices[:, 0] == pytest.approx(2 + 12 * (0.45 - level), abs=1e-6)


@pytest.mark.slow
def test_a_side_is_drawn_only_where_the_grid_reaches_it(result_of):
    def sides(scenario):
        axes = drawn(result_of(scenario), "surface")
        return [np.array(each.get_segments()) for each in axes.collections if isinstance(each, LineCollection)]

    paddle, south, north = sides(COAST)
    assert paddle.mean(axis=1) == pytest.approx(np.column_stack([np.zeros(12), np.arange(-2.75, 3, 0.5)]))
    assert (south.tolist(), north.tolist()) == ([[[0, -3], [8, -3]]], [[[0, 3], [8, 3]]])
    (only,) = sides(COAST | {"grid": {"start": 2, "stop": 6, "y": {"start": -3, "stop": 0}}})
    assert only.tolist() == [[[2, -3], [6, -3]]]


def test_panels(result_of):
    assert result_of(COAST).panels[:4] == ("surface", "height-map", "record", "layout")
    assert result_of(CASES["no grid"]).panels[:2] == ("record", "layout")
    axes = drawn(result_of(CASES["long, in feet"]), "surface", time=0.6)
    assert axes.get_xlim() == pytest.approx((0, 12 / 0.3048))
    assert axes.get_title() == "Surface at t = 0.6 s"


def test_a_steady_film_repeats_its_period_without_a_jump(result_of):
    result = result_of(COAST)
    timeline = timeline_of(result, Animation())
    assert 6 <= timeline.times.size / timeline.fps < 8
    steps = np.diff(timeline.times, append=timeline.times[0]) % 1.4
    assert steps == pytest.approx(timeline.speed / timeline.fps)
    assert np.all(np.diff(timeline_of(result, Animation(end=1)).times) > 0)


@pytest.mark.slow
def test_a_quick_frame_is_the_same_picture_as_a_still(unsolved):
    result = unsolved(COAST)
    with styled("light", writer.FONT_SIZE):
        stage = staged(result, layers={"rays": True})
        quick = np.array(next(writer.frames(stage, np.array([0.33]))), dtype=float)
        stage.figure.canvas.draw()
        still = np.array(stage.figure.canvas.buffer_rgba(), dtype=float)
    # Only the edges of lines and letters may differ.
    assert np.mean(np.abs(quick - still).max(axis=2) > 30) < 0.003


def test_rays_are_off_by_default(result_of):
    result = result_of(COAST)
    assert "rays" not in staged(result).keys
    assert "rays" in staged(result, layers={"rays": True}).keys


def test_particles_move_by_the_factor_in_the_legend(result_of):
    result = result_of(COAST)
    stage = staged(result)
    (label,) = (key for key in stage.keys if key.startswith("particles"))
    stage.show(result.time[5])
    moved = [result["particles/x"][5, 0] - 1, result["particles/y"][5, 0] - 1]
    assert stage.keys[label].get_xydata()[0] - 1 == pytest.approx(float(label.split("× ")[1]) * np.array(moved))


@pytest.mark.slow
def test_the_front_is_the_contour_of_its_time_and_does_not_follow_a_wall(result_of):
    result = result_of(DIPPER)
    x, y, path = result.x, result["y"], result.path
    result.close()
    with h5py.File(path, "r+") as file:
        file.pop("basin/front_time", None)
        file["basin/front_time"] = np.hypot(x, y[:, None]) / 0.5 + 10 * (x > 1)
    stage = staged(sim.open_result(path))
    stage.show(3.0)
    front = stage.keys["energy front, at cg"].get_xydata()
    front = front[np.isfinite(front[:, 0])]
    assert np.hypot(*front.T) == pytest.approx(1.5, abs=0.002)
    assert 0.9 < front[:, 0].max() < 1


@pytest.mark.slow
def test_the_heading_is_true_of_a_basin(result_of):
    coast, dipper = result_of(COAST), result_of(DIPPER)
    assert wave_parameters(coast).startswith("At the paddle: T = 1.4 s")
    assert wave_parameters(coast).endswith("; incident H₀ = 80 mm · h = 0 to 0.45 m")
    assert wave_parameters(dipper).endswith("H₀ at L from a dipper = 20 mm · h = 0.5 m")
    assert "steady" in default_caption(coast, "above", False)
    assert "from rest" in default_caption(dipper, "above", False)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["coast", "no grid"])
def test_a_run_writes_its_report_and_film(unsolved, tmp_path, case):
    result = unsolved(CASES[case])
    result.save(tmp_path / "saved", animation=False)
    assert "data:image/png" in (tmp_path / "saved" / "report.html").read_text(encoding="utf-8")
    assert sim.animate(result, tmp_path / "film.mp4", size="320x180", fps=4).stat().st_size > 5000
