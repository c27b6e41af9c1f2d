import gc
import hashlib
import itertools
import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

import sim
from sim.cli import main


def pytest_collection_finish():
    # What the imports have made is never garbage, and each full collection would go through it all again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def measured_data():
    """The folder of measurements. With the variable set, a missing file fails the test that reads it."""
    folder = os.environ.get("WAVEFIELD_DATA")
    if not folder:
        pytest.skip("set WAVEFIELD_DATA to the folder of measured data (see docs/theory/validation.md)")
    return Path(folder).resolve()


@pytest.fixture
def simulate(tmp_path):
    """Runs a scenario without pictures, each time in a folder of its own."""
    folders = (tmp_path / f"run{number}" for number in itertools.count())
    return lambda scenario, **options: sim.run(scenario, next(folders), animation=False, figures=False, **options)


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """The file of a scenario's result, which is simulated once for all the workers. Only read it."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def path_of(scenario, overrides=None):
        folder = shared / hashlib.sha256(repr((scenario, overrides or {})).encode()).hexdigest()[:16]
        with FileLock(folder.with_suffix(".lock")):
            if not (folder / "result.h5").exists():
                sim.run(scenario, folder, overrides=overrides, animation=False, figures=False).close()
        return folder / "result.h5"

    return path_of


@pytest.fixture
def result_of(first_run, tmp_path):
    """As `simulate`, but a copy of a run that tests share. Not for a test that patches the engine or draws a seed."""
    folders = (tmp_path / f"copy{number}" for number in itertools.count())

    def copy(scenario, overrides=None):
        (folder := next(folders)).mkdir()
        return sim.open_result(shutil.copy(first_run(scenario, overrides), folder))

    return copy


@pytest.fixture
def no_summary(monkeypatch):
    """Summaries have tests of their own, and one takes longer to draw than most runs take."""
    monkeypatch.setattr("sim.plots.panels.summary.write_summary", lambda result, path: path.touch())


@pytest.fixture
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def wavefield(capsys, in_a_folder):
    def call(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main([str(argument) for argument in arguments])
        return exit_.value.code, *capsys.readouterr()

    return call
