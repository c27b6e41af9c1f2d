import csv
import json
import subprocess
import sys
import time

import dask
import h5py
import numpy as np
import psutil
import pytest
from distributed import LocalCluster

import sim
from sim.workflows.sweep.cases import Cases, values_of
from sim.workflows.sweep.worker import run_job
from tests.textbook import group_speed, wavenumber

SEA = {
    "name": "sea",
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8},
    "waves": {"significant_height": 0.04, "peak_period": 1.5},
    "time": {"duration": 25},
    "grid": "none",
    "gauges": [{"name": "a/b", "x": 4}],
    "particles": {"positions": []},
}
# Starting a worker or drawing a plot costs more than several cases, so only the tests of those steps include them.
IN_THIS_PROCESS = (
    "sim.workflows.sweep.on_processes",
    lambda jobs, _: ((name, run_job(job)) for name, job in jobs.items()),
)
NO_PLOT = "sim.plots.workflows.sweep.write_sweep_plot", lambda table, name, path: path.touch()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2 s,3", ["1", "2 s", "3"]),
        ("0.1:0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("30:10:-10 cm", ["30 cm", "20 cm", "10 cm"]),
        ("0:2", ["0", "1", "2"]),
        ("deep,[[0, 1], [5, 2]]", ["deep", [["0", "1"], ["5", "2"]]]),
    ],
)
def test_values(text, values):
    assert values_of("key", text) == values


@pytest.mark.slow
def test_the_front_follows_the_curve_of_n_and_a_bad_case_stops_nothing(wavefield, tmp_path, monkeypatch):
    monkeypatch.setattr(*IN_THIS_PROCESS)
    fixed = ("--set", "tank.length=60", "--set", "grid={}", "--set", "time={}", "--set", "waves.height=1 cm")
    fixed += ("--set", "particles.positions=[]")
    status, out, err = wavefield(
        "sweep", "tank-front", "--vary", "waves.period=1.5,2", "--vary", "water.depth=60 cm,-1,1.5", *fixed
    )
    assert (status, "6 cases: 4 pass, 2 error" in out, "Case 2: " in err and "water.depth is -1" in err) == (
        1,
        True,
        True,
    )
    folder = tmp_path / "outputs" / "tank-front-sweep"
    with (folder / "sweep.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "pass"]
    for row in rows:
        period = float(row["waves.period [s]"])
        depth = float(row["water.depth [m]"])
        assert float(row["front_speed measured [m/s]"]) == pytest.approx(group_speed(period, depth), rel=0.03)
        assert float(row["relative_depth"]) == pytest.approx(wavenumber(period, depth) * depth)
        assert float(row["near h_max [m]"]) == pytest.approx(0.01, rel=0.15)
    with h5py.File(folder / "sweep.h5") as file:
        assert file["water.depth"][:] == pytest.approx([0.6, np.nan, 1.5] * 2, nan_ok=True)
        assert (file["status"].asstr()[1], file["front_speed measured"].attrs["units"]) == ("error", "m/s")
    assert (folder / "sweep.png").stat().st_size > 20_000
    monkeypatch.setattr(*NO_PLOT)
    again = json.loads(
        wavefield("sweep", "tank-front", "--vary=waves.period=2", "--vary=water.depth=1.5", *fixed, "--json")[1]
    )
    assert (again["resumed"], [case["status"] for case in again["cases"]]) == (1, ["pass"])


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    """Twenty-four seas on one worker, which is killed after the first."""
    folder = tmp_path_factory.mktemp("serial")
    before = set(psutil.Process().children())
    killed = []

    def kill_the_worker(stage, done):
        if not killed:
            killed.append(max(set(psutil.Process().children()) - before, key=lambda each: each.memory_info().rss))
            killed[0].kill()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(*NO_PLOT)
        return sim.sweep(SEA, {"waves.gamma": [1, 3]}, folder, seeds=12, workers=1, progress=kill_the_worker).table


@pytest.mark.slow
def test_seeds_differ_and_a_local_worker_may_be_killed(serial):
    assert serial.columns["status"] == ["pass"] * 24
    assert len(set(serial.columns["a/b h_max"])) == 24


@pytest.mark.slow
def test_a_killed_sweep_resumes_in_parallel_with_the_numbers_of_a_serial_one(serial, tmp_path, monkeypatch):
    monkeypatch.setattr(*NO_PLOT)
    (scenario := tmp_path / "sea.yaml").write_text(json.dumps(SEA))
    options = "--vary waves.gamma=1,3 --seeds 12 --out out --workers 1"
    journal = tmp_path / "out/sweep.jsonl"
    with subprocess.Popen([sys.executable, "-m", "sim", "sweep", scenario, *options.split()], cwd=tmp_path) as child:
        while not (journal.exists() and journal.stat().st_size):
            assert child.poll() is None
            time.sleep(0.01)
        for process in [psutil.Process(child.pid), *psutil.Process(child.pid).children(recursive=True)]:
            process.kill()
    assert not (tmp_path / "out/sweep.csv").exists()
    with journal.open("a") as file:
        file.write('\n["cut short", {"cel')
    resumed = sim.sweep(scenario, {"waves.gamma": "1,3"}, tmp_path / "out", seeds=12, workers=2)
    assert 0 < resumed.resumed < 3
    assert resumed.table == serial
    assert sim.sweep(scenario, {"waves.gamma": "1,3"}, tmp_path / "out", seeds=12).resumed == 24
    monkeypatch.setattr(*IN_THIS_PROCESS)
    assert sim.sweep(scenario, {"waves.gamma": "1", "water.depth": [2]}, tmp_path / "out", seeds=1).resumed == 0


@pytest.fixture
def mock_runs(monkeypatch):
    """The periods of the cases that were run, none of which is simulated."""
    periods = []

    def pool(jobs, workers):
        for name, job in jobs.items():
            periods.append(float(job.data["waves"]["peak_period"]))
            yield name, {"cells": {"status": "pass", "message": "", "ran": periods[-1]}, "units": {}}

    monkeypatch.setattr("sim.workflows.sweep.on_processes", pool)
    monkeypatch.setattr(*NO_PLOT)
    return periods


def stop_after(periods, count):
    def progress(stage, done):
        if len(periods) == count:
            raise KeyboardInterrupt

    return progress


def test_the_largest_sweep_starts_or_is_refused_with_few_cases_loaded(mock_runs, tmp_path, monkeypatch):
    loaded = []
    load = Cases._case
    monkeypatch.setattr(Cases, "_case", lambda cases, number: loaded.append(number) or load(cases, number))
    # The first half of the cases are bad.
    vary = {"water.depth": "-1,1", "waves.peak_period": "1:1.49999:0.00001"}
    with pytest.raises(KeyboardInterrupt):
        sim.sweep(SEA, vary, tmp_path / "out", progress=stop_after(mock_runs, 1))
    with pytest.raises(sim.InputError, match="Did you mean gamma"):
        sim.sweep(SEA, {"waves.gama": "1:1.99999:0.00001"}, tmp_path / "refused")
    assert (len(loaded) < 300, (tmp_path / "refused").exists()) == (True, False)


def test_a_long_sweep_resumes_where_it_stopped_and_ignores_an_edit_on_the_way(mock_runs, tmp_path):
    (scenario := tmp_path / "sea.yaml").write_text(json.dumps(SEA))
    periods = [1 + n / 64 for n in range(40)]

    def edit_then_stop(stage, done):
        scenario.write_text(json.dumps(SEA | {"water": {"depth": 2}}))
        stop_after(mock_runs, 36)(stage, done)

    with pytest.raises(KeyboardInterrupt):
        sim.sweep(scenario, {"waves.peak_period": periods}, tmp_path, progress=edit_then_stop)
    scenario.write_text(json.dumps(SEA))
    fractions = []
    done = sim.sweep(
        scenario, {"waves.peak_period": periods}, tmp_path, progress=lambda _, share: fractions.append(share)
    )
    assert (done.resumed, mock_runs, done.table.columns["ran"], fractions[-1]) == (36, periods, periods, 1)


@pytest.mark.slow
def test_on_a_cluster_that_loses_a_worker_and_shares_no_files(tmp_path, monkeypatch):
    monkeypatch.setattr(*NO_PLOT)
    monkeypatch.setattr(*IN_THIS_PROCESS)
    # So that the last jobs go out as the first come back.
    monkeypatch.setattr("sim.workflows.sweep.pools.SPARE_JOBS", -1)
    seconds = np.arange(0, 20, 0.05)
    record = tmp_path / "paddle.dat"
    np.savetxt(record, 0.01 * np.sin(3 * seconds) * np.sin(np.pi * seconds / 20))
    scenario = SEA | {"waves": {"file": record, "of": "paddle", "sample_rate": 20}}
    vary = {"water.depth": "0.5:1.6:0.1"}
    local = sim.sweep(scenario, vary, tmp_path / "local").table

    def after_each_case(stage, done):
        record.unlink(missing_ok=True)
        killed_worker.kill()

    # The scheduler and the surviving worker are threads of this process, which saves two start-ups.
    here = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"temporary-directory": str(tmp_path), "distributed.worker.profile.enabled": False}),
        LocalCluster(n_workers=1, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **here) as cluster,
    ):
        address = cluster.scheduler_address
        options = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --no-nanny --nthreads 1"
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--local-directory", tmp_path]
        with subprocess.Popen([*command, *options.split()], stderr=subprocess.DEVNULL) as killed_worker:
            try:
                cluster.wait_for_workers(2, timeout=60)
                remote = sim.sweep(scenario, vary, tmp_path / "remote", scheduler=address, progress=after_each_case)
                assert len(cluster.scheduler.workers) == 1
            finally:
                killed_worker.kill()
    assert remote.table.columns["status"] == local.columns["status"] == ["pass"] * 12
    assert remote.table.numbers("a/b hm0") == pytest.approx(local.numbers("a/b hm0"), rel=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "Nothing is varied"),
        (["--vary", "waves.peroid=1,2"], "Did you mean period?"),
        (["--vary", "waves.period=3:1:1"], "first:last:step"),
        (["--vary", "waves.period=1:1000:0.01", "--vary", "water.depth=1:9"], "above the limit"),
        (["--seeds", 3], "this scenario has none"),
        (["--vary", "waves.period=2", "--scheduler", "nonsense://"], "No Dask scheduler answers"),
    ],
)
def test_bad_sweeps(wavefield, options, message):
    status, _, error = wavefield("sweep", "tank-front", *options)
    assert (status, message in error) == (2, True)
