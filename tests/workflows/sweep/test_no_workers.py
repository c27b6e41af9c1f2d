"""A sweep on a cluster without workers says so. The cluster is made of threads of this process."""

import dask
import pytest
from distributed import LocalCluster

import sim
from sim.workflows.sweep import pools

VARY = {"waves.period": "8:13:1"}


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setattr("sim.plots.workflows.sweep.write_sweep_plot", lambda table, name, path: path.touch())
    monkeypatch.setattr(pools, "POLL_INTERVAL", 0.05)
    # One job at a time, so that some are still to run when the worker goes.
    monkeypatch.setattr(pools, "SPARE_JOBS", -1)
    here = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"temporary-directory": str(tmp_path), "distributed.worker.profile.enabled": False}),
        LocalCluster(n_workers=0, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **here) as started,
    ):
        yield started


def on_warning(monkeypatch, action):
    warnings = []
    monkeypatch.setattr(pools, "print_warning", lambda text: (warnings.append(text), action()))
    return warnings


def test_no_worker_ever_comes(cluster, wavefield, monkeypatch):
    monkeypatch.setattr(pools, "FIRST_WORKER_TIMEOUT", 0.2)
    status, _, error = wavefield(
        "sweep", "orbits-deep", "--vary", "waves.period=8", "--scheduler", cluster.scheduler_address
    )
    assert (status, "has no workers. Waiting up to 0.2 s" in error, "Start some" in error) == (2, True, True)


@pytest.mark.slow
def test_the_last_worker_is_lost_and_replaced(cluster, tmp_path, monkeypatch, capsys):
    def lose_the_worker(stage, done):
        if done == 1 / 6:
            cluster.sync(cluster.workers[next(iter(cluster.workers))].close)

    def add_a_worker():
        cluster.scale(len(warnings))

    warnings = on_warning(monkeypatch, add_a_worker)
    done = sim.sweep("orbits-deep", VARY, tmp_path, scheduler=cluster.scheduler_address, progress=lose_the_worker)
    assert ["has no workers. Waiting" in warnings[0], "has no workers left" in warnings[1], len(warnings)] == [1, 1, 2]
    assert capsys.readouterr().err.count("A worker has joined") == 2
    assert done.table.columns["status"] == ["pass"] * 6


def test_ctrl_c_says_how_to_resume(cluster, wavefield, monkeypatch):
    def press_ctrl_c():
        raise KeyboardInterrupt

    on_warning(monkeypatch, press_ctrl_c)
    status, _, error = wavefield(
        "sweep", "orbits-deep", "--vary", "waves.period=8", "--scheduler", cluster.scheduler_address
    )
    assert (status, "the same command resumes" in error) == (130, True)
