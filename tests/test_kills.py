"""Wherever a kill falls, a folder has the files of one run, and all of the user's.

A kill leaves the folder as it is at that moment, so a copy is made before and after every rename and removal.
"""

import errno
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import sim
from sim.files import Ledger, replacing_set
from sim.workflows.sweep.worker import run_job

TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8},
    "waves": {"period": 1.5, "height": 0.02},
    "time": {"duration": 15},
    "grid": "none",
    "gauges": [{"name": "a", "x": 4}],
    "particles": {"positions": []},
}
OUT = Path("out")

pytestmark = pytest.mark.usefixtures("in_a_folder")


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    def draw(subject, path):
        with sim.files.replacing(path) as partial:
            partial.write_text(repr(subject))

    monkeypatch.setattr("sim.plots.panels.summary.write_summary", lambda result, path: draw(result.facts, path))
    monkeypatch.setattr("sim.plots.workflows.sweep.write_sweep_plot", lambda table, _, path: draw(table.rows(), path))
    monkeypatch.setattr(
        "sim.workflows.sweep.on_processes", lambda jobs, _: ((name, run_job(job)) for name, job in jobs.items())
    )


def contents(folder=OUT):
    files = (path for path in folder.iterdir() if path.is_file() and path.name[0] != "." and path.suffix != ".jsonl")
    return {(path.name, path.read_bytes()) for path in files}


@contextmanager
def every_moment():
    copies = []

    def copy():
        if not copies or contents(copies[-1]) != contents():
            copies.append(shutil.copytree(OUT, Path(f"killed-{len(copies)}")))

    def watched(method):
        def call(*arguments, **options):
            copy()
            answer = method(*arguments, **options)
            copy()
            return answer

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace", "unlink"):
            patch.setattr(Path, name, watched(getattr(Path, name)))
        yield copies


def run(height, out=OUT, figures=True):
    sim.run(TANK, out, overrides={"waves.height": height}, animation=False, figures=figures).close()


def run_and_export():
    run(0.02)
    sim.export(OUT)


COMMANDS = {
    "run": (run_and_export, lambda: run(0.03)),
    "save": (run_and_export, lambda: sim.simulate(TANK, {"waves.height": 0.03}).save(OUT, animation=False)),
    "export": (
        lambda: sim.export(sim.simulate(TANK), out=OUT),
        lambda: sim.export(sim.simulate("orbits-deep", {"gauges": TANK["gauges"]}), out=OUT),
    ),
    "sweep": (
        lambda: sim.sweep(TANK, {"waves.height": [0.02]}, OUT),
        lambda: sim.sweep(TANK, {"waves.height": [0.03]}, OUT),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_a_kill_never_leaves_files_of_two_runs(command):
    first, second = COMMANDS[command]
    first()
    earlier = contents()
    for name in {"run": ["summary.png"], "save": ["checks.csv"], "export": [], "sweep": ["sweep.png"]}[command]:
        (OUT / name).write_text("mine")
    with (OUT / ("gauges.csv" if command == "export" else "notes.txt")).open("a") as file:
        file.write("my note")
    mine = contents() - earlier
    with every_moment() as copies:
        second()
    later = contents() - mine
    assert len(copies) > 3
    for copy in copies:
        left = contents(copy) - mine
        assert left <= earlier or left <= later, sorted(name for name, _ in left)
        assert mine <= contents(copy) | (contents(copy / "earlier") if (copy / "earlier").exists() else set())
        # A file that passed for the user's would outlive its run.
        assert [name for name, _ in left if name != "result.h5" and not Ledger(copy).owns(copy / name)] == []
        if command in ("run", "save"):
            assert (copy / "result.h5").exists()


def test_the_next_run_clears_what_a_kill_had_withdrawn(monkeypatch):
    run_and_export()
    with every_moment() as copies:
        run(0.03)
    monkeypatch.setattr("psutil.pid_exists", lambda _: False)
    for copy in copies[1::3]:
        run(0.01, copy, figures=False)
        assert {path.name for path in copy.iterdir()} - {".lock", ".wavefield"} == {"result.h5"}


@pytest.mark.slow
@pytest.mark.parametrize("fault", [KeyboardInterrupt, PermissionError])
@pytest.mark.parametrize("is_replaced", [False, True])
def test_the_earlier_files_stay_exactly_if_the_earlier_result_does(monkeypatch, fault, is_replaced):
    run_and_export()
    before = contents()
    replace = Path.replace

    def failing(path, target):
        if target.name != "result.h5":
            return replace(path, target)
        if is_replaced:
            replace(path, target)
        raise fault

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((KeyboardInterrupt, sim.OutputError)):
        run(0.03)
    assert contents() & before == (set() if is_replaced else before)


def test_an_open_file_does_not_cost_the_rest_of_a_set(monkeypatch):
    def write(text):
        with replacing_set(OUT, ["a.csv", "b.csv", "c.csv"]) as staging:
            staging.mkdir()
            for name in "abc":
                (staging / f"{name}.csv").write_text(text)

    def refusing(method):
        def call(path, target):
            if OUT / "b.csv" in (path, target):
                raise PermissionError
            return method(path, target)

        return call

    write("old")
    for name in ("rename", "replace"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    with pytest.raises(sim.OutputError, match=r"kept as .*b-new\.csv"):
        write("new")
    assert dict(contents()) == {"a.csv": b"new", "b.csv": b"old", "b-new.csv": b"new", "c.csv": b"new"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the refusal is flock's")
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP])
@pytest.mark.parametrize(
    ("command", "written"),
    [
        (lambda: run(0.02, figures=False), "result.h5"),
        (COMMANDS["save"][1], "result.h5"),
        (COMMANDS["sweep"][1], "sweep.csv"),
        (lambda: sim.exercise("group-speed", 1, seed=1, out=OUT), "key.csv"),
    ],
)
def test_a_disk_without_locks_is_written_with_a_warning(monkeypatch, capsys, code, command, written):
    def refuse(*_):
        raise OSError(code, "No locks")

    monkeypatch.setattr("fcntl.flock", refuse)
    command()
    assert (OUT / written).exists()
    assert capsys.readouterr().err.count("The disk of out has no file locks") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="the lock is flock's")
def test_hdf5_takes_no_lock_on_the_result_that_it_writes():
    import fcntl

    def lock_the_result(stage, done):
        if stage == "Simulating":
            with next(OUT.glob(".result.h5.*.partial")).open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    sim.run(TANK, OUT, animation=False, figures=False, progress=lock_the_result)
