"""No command replaces an input or loses a user's file, and nothing stale passes for new."""

import codecs
import errno
import io
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import sim
from sim.files import holding
from sim.plots.film.video import write_video
from sim.results.csv_table import write_csv
from sim.results.folder import EXPORTS
from sim.workflows.export import PARTS

TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8},
    "waves": {"period": 1.5, "height": 0.02},
    "time": {"duration": 15},
    "grid": "none",
    "gauges": [{"name": "a", "x": 4}, {"name": "b", "x": 4.4}],
    "particles": {"positions": []},
}
OUT = Path("out")


@pytest.fixture(autouse=True)
def _with_a_folder_for_output(in_a_folder):
    OUT.mkdir()


def run(scenario=TANK, out=OUT, figures=False, **options):
    return sim.run(scenario, out, animation=False, figures=figures, **options)


def contents(folder=OUT):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file() and path.name != ".lock"}


def test_an_input_is_never_replaced_or_removed():
    (paddle,) = sim.export(run(), "paddle")
    before = paddle.read_bytes()
    result = run(TANK | {"waves": {"file": paddle, "of": "paddle"}})
    Path("link.png").symlink_to(paddle)
    for refused in (
        lambda: sim.export(result),
        lambda: sim.export(result, "gauges", "out/../out/paddle.csv"),
        lambda: sim.animate(result, "link.png"),
        lambda: sim.compare(result, paddle, {"a": 2}, out="link.png"),
        lambda: sim.reflect(paddle, out="link.png"),
        lambda: sim.locate(paddle, out="link.png"),
        lambda: run(result.path),
    ):
        with pytest.raises(sim.InputError, match="is an input"):
            refused()
    assert set(contents()) == {"result.h5", "paddle.csv"}
    result.close()
    with pytest.raises(sim.InputError, match="not replaced"):
        sim.export(OUT.rename("moved"))
    run(out="moved")
    assert Path("moved/paddle.csv").read_bytes() == before


def test_a_repeat_leaves_its_result():
    first = run(TANK | {"name": "flume"}, None)
    assert run(first.path, None).path == Path("outputs/flume-repeat/result.h5")


def test_a_run_removes_only_what_it_wrote(capsys):
    sim.export(run())
    for name in ("animation.mp4", "summary.png", "checks.csv"):
        (OUT / name).write_text("mine")
    run(figures=True)
    assert set(contents()) == {"result.h5", "summary.png", "report.html", "animation.mp4", "checks.csv"}
    assert {contents()["animation.mp4"], contents()["checks.csv"], *contents(OUT / "earlier").values()} == {b"mine"}
    assert "Not from this run, and left untouched in out: animation.mp4, checks.csv" in capsys.readouterr().err
    assert b"<video" not in contents()["report.html"]
    with pytest.raises(sim.InputError, match=r"checks\.csv is not an earlier export"):
        sim.export(OUT)
    assert set(EXPORTS) == {f"{part}.csv" for part in PARTS}

    # As the last release left it.
    shutil.rmtree(OUT / ".wavefield")
    run()
    assert set(contents()) == {"result.h5", "animation.mp4", "checks.csv"}


def test_exports_replace_one_another_whole():
    sim.export(sim.simulate(TANK), out=OUT)
    with (OUT / "gauges.csv").open("a") as file:
        file.write("my note")
    paths = sim.export(sim.simulate("orbits-deep", {"gauges": TANK["gauges"]}), out=OUT)
    assert set(contents()) == {path.name for path in paths}
    assert contents(OUT / "earlier")["gauges.csv"].endswith(b"my note")


def test_a_set_of_exercises_stays_until_the_next_is_whole(wavefield):
    def interrupt(stage, done):
        raise KeyboardInterrupt

    sim.exercise("group-speed", ["Ada", "Bo", "Cy"], seed=1, out=OUT)
    (OUT / "handouts/notes.txt").write_text("mine")
    with (OUT / "handouts/cy.html").open("a") as file:
        file.write("a hint")
    before = contents(), contents(OUT / "handouts")
    with pytest.raises(KeyboardInterrupt):
        sim.exercise("group-speed", ["Ada"], seed=2, out=OUT, progress=interrupt)
    assert (contents(), contents(OUT / "handouts")) == before
    sim.exercise("group-speed", ["Ada"], seed=2, out=OUT)
    assert set(contents(OUT / "handouts")) == {"ada.html", "ada.csv", "notes.txt"}
    assert set(contents(OUT / "earlier/handouts")) == {"cy.html"}
    (OUT / "key.csv").write_text("Ada")
    assert "is an input" in wavefield("exercise", "group-speed", "--names", OUT / "key.csv", "--out", OUT)[2]


def test_sweeps_warn_take_turns_and_keep_the_last_table(wavefield, monkeypatch):
    from sim.workflows.sweep.worker import run_job

    def in_this_process(jobs, workers):
        return ((name, run_job(job)) for name, job in jobs.items())

    monkeypatch.setattr("sim.workflows.sweep.on_processes", in_this_process)
    monkeypatch.setattr("sim.plots.workflows.sweep.write_sweep_plot", lambda table, name, path: path.write_text(name))
    command = ("sweep", "orbits-deep", "--out", OUT, "--vary")
    assert "Warning: Case 2: Steepness" in wavefield(*command, "waves.height=1,8")[2]
    before = contents()
    assert wavefield(*command, "waves.height=2", "--scheduler", "nonsense://")[0] == 2
    assert "is left as it was" in wavefield(*command, "time.duration=1e11")[2]
    second = threading.Thread(target=sim.sweep, args=("orbits-deep", {"waves.height": [1]}, OUT))
    with holding(OUT, ["sweep.jsonl"]):
        second.start()
        second.join(0.3)
        assert (second.is_alive(), contents()) == (True, before)
    second.join()
    assert contents()["sweep.csv"].count(b"\n") == 2


@pytest.mark.parametrize(("header", "cell", "marked"), [("a", "b", False), ("a", "Bølge", True), ("η", "ø", True)])
def test_excel_is_told_of_any_accent(header, cell, marked):
    write_csv(path := Path("t.csv"), [header], iter([[1.0], [cell]]))
    assert path.read_bytes() == codecs.BOM_UTF8 * marked + f"{header}\r\n1\r\n{cell}\r\n".encode()


@pytest.mark.parametrize("fault", [RuntimeError("No ffmpeg exe could be found"), None])
def test_missing_ffmpeg(monkeypatch, fault):
    def find():
        if fault:
            raise fault
        return str(Path("absent").absolute())

    monkeypatch.setattr("imageio_ffmpeg.get_ffmpeg_exe", find)
    with pytest.raises(sim.OutputError, match=r"ffmpeg does not start.*IMAGEIO_FFMPEG_EXE"):
        write_video([], (2, 2), 1, Path("film.mp4"))


class WindowsPipe(io.StringIO):
    def write(self, _):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_windows_broken_pipes(wavefield, monkeypatch):
    class Dying(subprocess.Popen):
        def __init__(self, command, **options):
            super().__init__([sys.executable, "-c", "raise SystemExit(1)"])
            self.stdin = WindowsPipe()

    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "Popen", Dying)
        patch.setattr("imageio_ffmpeg.get_ffmpeg_exe", lambda: "ffmpeg")
        with pytest.raises(sim.OutputError, match="ffmpeg could not write"):
            write_video([memoryview(b"")], (2, 2), 1, Path("film.mp4"))
        patch.setattr(sys, "stdout", WindowsPipe())
        status, _, error = wavefield("calc", "--period", 8, "--depth", 9, "--json")
    assert (status, "closed the pipe" in error) == (2, True)
