"""Films and stills: their timing, their formats and their options."""

import re
import subprocess
import sys

import imageio_ffmpeg
import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from matplotlib.text import Text
from PIL import Image

import sim
from sim.plots.film import writer as film
from sim.plots.film.highlight import highlight_of
from sim.plots.film.player import Player
from sim.plots.film.timeline import timeline_of
from sim.plots.style import ENERGY, styled
from sim.scenario.animation import Animation
from tests.plots.layout import GLOBE, PLANE, staged

AWKWARD = r"_<script>$\frac$ 50% 波"


def frames_of(path, size=(320, 180)):
    """What ffmpeg says of the film, and its frames."""
    output = [
        "-vf",
        f"scale={size[0]}:{size[1]}",
        "-fps_mode",
        "passthrough",
        "-f",
        "rawvideo",
        "-pix_fmt",
        "rgb24",
        "-",
    ]
    done = subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, *output], capture_output=True, check=True)
    return done.stderr.decode(errors="replace"), np.frombuffer(done.stdout, np.uint8).reshape(-1, *size[::-1], 3) / 255


def seconds(about):
    return float(re.search(r"Duration: 00:00:([\d.]+)", about)[1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "overrides"),
    [
        ("tank-flap", {"time.duration": 12, "time.step": 0.2, "gauges": [{"name": AWKWARD, "x": 5}]}),
        ("tank-front", {"time.step": 0.6, "grid": "none"}),
        ("group-deep", {"time.duration": 60, "time.step": 7}),
        ("group-deep", {"time.duration": 60, "time.step": 1, "grid.points": 30, "particles.positions": []}),
        ("orbits-deep", {}),
        ("crossing-trains", PLANE),
        ("swell-300km", {"time.step": "1 h", "sites": [{"name": AWKWARD, "distance": "100 km"}]}),
        ("swell-pacific", GLOBE | {"sites[0].name": f"'{AWKWARD}'"}),
        ("swell-pacific", GLOBE | {"grid": "none"}),
    ],
)
def test_a_run_draws_everything_and_keeps_text_as_text(tmp_path, example, overrides):
    sim.run(
        example,
        tmp_path,
        overrides={"name": f"'{AWKWARD}'", "animation.size": "320x180", "animation.fps": 2, **overrides},
    )
    about, frames = frames_of(tmp_path / "animation.mp4")
    assert re.search(r"Video: h264 .* yuv420p", about)
    assert 9.5 <= seconds(about) <= 30
    assert np.count_nonzero(np.abs(frames[len(frames) // 2 + 1, 20:] - frames[0, 20:]) > 0.15) > 30
    assert imread(tmp_path / "summary.png").std() > 0.05
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "data:video/mp4" in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "overrides"),
    [
        ("tank-reflection", {}),
        ("orbits-shallow", {}),
        ("swell-300km", {}),
        ("swell-pacific", GLOBE),
    ],
)
def test_the_quick_frames_are_the_real_ones(result_of, example, overrides):
    result = result_of(example, overrides=overrides)
    timeline = timeline_of(result, Animation())
    assert 10 <= timeline.times.size / timeline.fps <= 30
    with styled("light", film.FONT_SIZE):
        stage = staged(result)
        frames = film.frames(stage, timeline.times[: timeline.times.size // 3 : timeline.times.size // 40])
        quick = np.array(list(frames)[-1])
        stage.figure.canvas.draw()
        assert np.mean(np.abs(np.asarray(stage.figure.canvas.buffer_rgba(), dtype=int) - quick) > 40) < 0.004


@pytest.mark.slow
def test_the_drawn_front_moves_steadily_down_the_tank(result_of):
    result = result_of("tank-front", overrides={"time.duration": 20, "time.step": 0.25})
    _, frames = frames_of(sim.animate(result, fps=4, speed=1), (1280, 180))
    marked = [(np.abs(frame[60:75] - to_rgb(ENERGY)).sum(axis=2) < 0.4).sum(axis=0) for frame in frames]
    first, middle, last = (int(np.argmax(marked[frame])) for frame in (32, 52, 72))
    assert last - middle == pytest.approx(middle - first, rel=0.1)
    assert last - first > 400


@pytest.mark.slow
def test_each_format_keeps_the_true_speed(result_of, wavefield, tmp_path):
    result = result_of("orbits-deep")
    common = (
        result.path,
        "--view",
        "group",
        "--size",
        "321x181",
        "--start",
        2,
        "--end",
        "8 s",
        "--speed",
        3,
        "--fps",
        30,
    )
    for kind, codec in (("mp4", "h264"), ("webm", "vp9"), ("gif", "gif")):
        assert wavefield("animate", *common, "--out", f"a.{kind}")[0] == 0
        about, _ = frames_of(tmp_path / f"a.{kind}")
        assert (f"Video: {codec}" in about, seconds(about)) == (True, pytest.approx(2, abs=0.035))
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.size, gif.info["duration"] * gif.n_frames) == ((321, 181), pytest.approx(2000, abs=30))


@pytest.mark.slow
def test_stills_themes_and_layers(result_of, wavefield, tmp_path):
    result = result_of("tank-front", overrides={"animation.layers.front": False, "time.duration": 20})
    for name, opening in (("a.svg", b"<?xml"), ("a.pdf", b"%PDF")):
        assert wavefield("animate", result.path, "--at", 10, "--out", name)[0] == 0
        assert (tmp_path / name).read_bytes().startswith(opening)
    assert "t = 10.0 s" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    wavefield("animate", result.path, "--at", 10, "--theme", "Dark", "--size", "640x480")
    dark = imread(result.path.with_name("still.png"))
    assert (dark.shape[:2], np.median(dark[..., :3]) < 0.2) == ((480, 640), True)
    wavefield("animate", result.path, "--out", "b.svg", "--layer", "front", "--hide", "particles,traces,gauges")
    labels = [
        [word in (tmp_path / name).read_text(encoding="utf-8") for word in ("energy front", "particles", "middle")]
        for name in ("a.svg", "b.svg")
    ]
    assert labels == [[False, True, True], [True, False, False]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "changes", "options"),
    [
        ("orbits-deep", {}, {}),
        ("group-deep", {}, {"follow": True}),
        ("crossing-trains", PLANE, {}),
        ("tank-front", {"time.duration": 150}, {}),
    ],
)
def test_a_loop_has_no_jump(result_of, example, changes, options):
    result = result_of(example, overrides=changes)
    times = timeline_of(result, Animation(loop=True, **options)).times
    with styled():
        shown = film.frames(staged(result, loop=True, size="640x360", **options), times[[-2, -1, 0, 1]])
        frames = np.array([np.array(frame) for frame in shown], dtype=int)
    before, across, after = np.abs(np.diff(frames, axis=0)).sum(axis=(1, 2, 3))
    assert 0 < across < 1.3 * max(before, after)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--view", "globe"], "Choose from tank, under, records"),
        (["--out", "film.avi"], "End it in .mp4"),
        (["--end", 99], "within 0 to 20 s"),
        (["--at", 99], "within the run"),
        (["--size", "big"], "as in 1280x720"),
        (["--hide", "trials"], "Did you mean trails?"),
        (["--speed", 1e-4], "above the limit"),
        (["--loop"], "a loop would jump"),
        (["--show"], "Write a film instead"),
    ],
)
def test_bad_options(result_of, wavefield, monkeypatch, options, message):
    monkeypatch.setitem(matplotlib.rcParams, "backend", "agg")
    status, _, error = wavefield("animate", result_of("tank-front", overrides={"time.duration": 20}).path, *options)
    assert (status, message in error) == (2, True)


def test_a_speed_that_would_reverse_the_crests_is_warned_about(result_of, wavefield):
    _, _, error = wavefield("animate", result_of("orbits-deep").path, "--speed", 20, "--fps", 4, "--size", "320x180")
    assert "seem to run backwards" in error


def test_the_player_pauses_and_follows_its_slider(result_of):
    options = Animation(speed=3)
    with styled():
        figure = film.new_figure(options)
        player = Player(figure, result_of("orbits-deep"), options)
        figure.canvas.draw()
        player.advance()
        player.toggle()
        player.advance()
        assert (player.slider.val, player.button.label.get_text()) == (pytest.approx(0.1), "Play")
        before = np.array(figure.canvas.buffer_rgba())
        player.slider.set_val(24)
        assert "t = 24.0 s" in [text.get_text() for text in figure.findobj(Text)]
        assert np.mean(before != np.array(figure.canvas.buffer_rgba())) > 0.01


@pytest.mark.slow
def test_a_notebook_shows_the_summary_and_a_film(result_of):
    page = result_of("orbits-deep", overrides={"animation.fps": 1})._repr_html_()
    assert all(
        part in page for part in ("data:image/png;base64,iVBOR", "data:video/mp4;base64,AAAA", "agrees with theory")
    )


def test_a_failed_film_does_not_cost_the_simulation(tmp_path, monkeypatch):
    monkeypatch.setattr(imageio_ffmpeg, "get_ffmpeg_exe", lambda: sys.executable)
    with pytest.raises(sim.OutputError, match="ffmpeg could not write"):
        sim.run("group-deep", tmp_path, overrides={"time.duration": 20, "animation.size": "320x180"})
    assert {path.name for path in tmp_path.iterdir()} - {".lock", ".wavefield"} == {
        "result.h5",
        "summary.png",
        "report.html",
    }


def test_a_film_ends_soon_after_its_highlight(named):
    tank = named("tank-front")
    swell = named("swell-300km")
    assert 22.65 < timeline_of(tank, Animation()).span[1] < 22.65 / 0.8
    assert 0.4 < (highlight_of(tank).moment - 1.5) * 2.364 / 50 < 0.8
    assert 10.67 < timeline_of(swell, Animation()).span[1] / 3600 < 10.67 / 0.8
    assert [timeline_of(tank, Animation(**given)).span[1] for given in ({"speed": 4}, {"start": 30})] == [60, 60]
