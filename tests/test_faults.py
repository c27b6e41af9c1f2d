"""Real processes that are killed, starved or crowded. The earlier result stays whole, and nothing partial stays."""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import h5py
import psutil
import pytest

import sim
from sim.files import Ledger
from sim.results.folder import OUTPUT_FILES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the faults are made with Linux's signals and limits")

SMALL_FILM = ("--set", "animation={size: 320x180, fps: 1}", "--set", "time.duration=20")


@pytest.fixture
def folder(first_run, tmp_path):
    """It holds an earlier run."""
    shutil.copy(first_run("orbits-deep"), tmp_path)
    (tmp_path / "summary.png").write_text("earlier")
    Ledger(tmp_path).record(tmp_path / "summary.png")
    return tmp_path


def start(folder, *options, scenario="tank-front", **more):
    command = [sys.executable, "-m", "sim", "run", scenario, "--out", folder, "--json", *options]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True, **more
    )


def once_writing(child, folder, name):
    while not any(path.stat().st_size for path in folder.glob(f".{name}.*.partial")):
        assert child.poll() is None, child.stderr.read()
        time.sleep(0.002)


def files_in(folder):
    return {path.name for path in folder.iterdir()} - {".lock", ".wavefield"}


def is_as_before(folder):
    return (
        sim.check(folder).passed
        and sim.open_result(folder).name == "orbits-deep"
        and (folder / "summary.png").read_text() == "earlier"
    )


@pytest.mark.slow
@pytest.mark.parametrize("stage", ["result.h5", "animation.mp4"])
def test_a_kill_loses_nothing_and_the_next_run_clears_up(folder, stage):
    with start(folder) as child:
        once_writing(child, folder, stage)
        os.killpg(child.pid, signal.SIGKILL)
    assert any(name.endswith(".partial") for name in files_in(folder))
    if stage == "result.h5":
        assert is_as_before(folder)
    else:
        assert sim.check(folder).checks[0].name == "front_speed"
        assert not files_in(folder) & {"animation.mp4", "report.html"}
    sim.run("orbits-deep", folder, animation=False, figures=False)
    assert files_in(folder) == {"result.h5"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stage", "sent"), [("result.h5", signal.SIGINT), ("result.h5", signal.SIGTERM), ("animation.mp4", signal.SIGINT)]
)
def test_ctrl_c_leaves_nothing_partial(folder, stage, sent):
    longer = ("--set", "time.duration=3000") if stage == "result.h5" else ()
    with start(folder, *longer, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        once_writing(child, folder, stage)
        os.killpg(child.pid, sent)
        error = child.communicate()[1]
    assert (child.returncode, "Traceback" in error) == (130, False)
    assert files_in(folder) <= set(OUTPUT_FILES) - {"animation.mp4"}
    assert is_as_before(folder) if stage == "result.h5" else sim.check(folder).passed


@pytest.mark.slow
@pytest.mark.parametrize("room", [3000, 2_000_000])
def test_a_full_disk(folder, room):
    import resource

    with start(folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))) as child:
        error = child.communicate()[1]
    assert (child.returncode, error.startswith("Cannot write"), error.count("\n")) == (2, True, 1), error
    assert (files_in(folder), is_as_before(folder)) == ({"result.h5", "summary.png"}, True)


def without_roots_powers():
    drop_capability, override_permissions = 24, 1
    ctypes.CDLL(None).prctl(drop_capability, override_permissions, 0, 0, 0)


@pytest.mark.slow
def test_a_read_only_home_leaves_no_temporary_folder(tmp_path):
    (home := tmp_path / "home").mkdir(0o555)
    (temporary := tmp_path / "temporary").mkdir()
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("MPL", "XDG_"))}
    env = inherited | {"HOME": str(home), "TMPDIR": str(temporary)}
    with start(tmp_path / "out", *SMALL_FILM, scenario="group-deep", env=env, preexec_fn=without_roots_powers) as child:
        error = child.communicate()[1]
    assert (child.returncode, str(temporary / "matplotlib-") in error) == (0, True), error
    assert list(temporary.iterdir()) == []


@pytest.mark.slow
def test_a_read_only_folder(folder):
    folder.chmod(0o555)
    with start(folder, preexec_fn=without_roots_powers) as child:
        error = child.communicate()[1]
    folder.chmod(0o755)
    assert (child.returncode, "Permission denied. Check that the folder is writable" in error) == (2, True), error
    assert is_as_before(folder)


@pytest.mark.slow
def test_ffmpeg_dying_costs_only_the_film(folder):
    with start(folder) as child:
        once_writing(child, folder, "animation.mp4")
        psutil.Process(child.pid).children()[0].kill()
        out, error = child.communicate()
    assert (child.returncode, "ffmpeg could not write" in error, json.loads(out)["checks"][0]["status"]) == (
        2,
        True,
        "pass",
    )
    assert files_in(folder) == set(OUTPUT_FILES) - {"animation.mp4"}


@pytest.mark.slow
def test_two_runs_take_turns_while_a_reader_holds_the_old_result(folder):
    with h5py.File(folder / "result.h5") as held, start(folder, "--no-animation") as first:
        once_writing(first, folder, "result.h5")
        first.send_signal(signal.SIGSTOP)
        with start(folder, *SMALL_FILM, scenario="group-deep") as second:
            assert second.stderr.readline().startswith("Waiting for another run")
            first.send_signal(signal.SIGCONT)
            assert [each.communicate() and each.returncode for each in (first, second)] == [0, 0]
        assert (held.attrs["title"], held["eta"][0, 0]) == ("orbits-deep", 1)
    assert (files_in(folder), sim.open_result(folder).name) == (set(OUTPUT_FILES), "group-deep")
    assert "<h1>group-deep" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_result_that_windows_will_not_replace_is_kept_beside_it(folder, monkeypatch):
    replace = type(folder).replace

    def refusing(path, target):
        if target.name == "result.h5":
            raise PermissionError
        return replace(path, target)

    monkeypatch.setattr(type(folder), "replace", refusing)
    with pytest.raises(sim.OutputError, match=r"kept as .*result-new\.h5"):
        sim.run("group-deep", folder)
    assert [sim.open_result(folder / name).name for name in ("result.h5", "result-new.h5")] == [
        "orbits-deep",
        "group-deep",
    ]
