"""Ordinary runs, in which one option once cost many times the rest."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil

import sim
from tests.benchmarks.timing import best, process, report, run, slower

ROOT = Path(__file__).parents[2]
FIRST_RELEASE = "9886d77"
FILMED = ("tank-front", "group-deep", "orbits-deep", "tank-slope", "swell-300km")
FLUME = {"kind": "tank", "water": {"depth": 0.6}, "tank": {"length": 24}, "time": {"duration": 120}}
BEACH = {"water": {"depth": [[10, 0.6], [24, 0]]}}
SEA = {"type": "spectrum", "peak_period": 1.5, "significant_height": 0.05, "seed": 1}
SWELL = {"type": "spectrum", "significant_height": 4, "peak_period": 13}
HEAVY = {
    "A sea on a slope, against a wall": {
        "kind": "tank",
        "water": {"depth": [[2.3, 0.3], [8, 0.06]]},
        "tank": {"length": 8, "reflection": 1},
        "wavemaker": {"type": "flap"},
        "waves": SEA | {"shape": "tma", "significant_height": 0.01, "peak_period": 1.06},
    },
    "Two storms on a line, to 4,000 km": {
        "kind": "swell",
        "storms": [
            {"duration": "12 h", "waves": {"period": 12, "height": 3.3}},
            {"start": "40 h", "duration": "12 h", "wind": {"speed": 15, "fetch": "500 km"}},
        ],
        "sites": [{"distance": f"{km} km"} for km in (300, 500, 4000)],
    },
    "100 storms on a line": {
        "kind": "swell",
        "storms": [{"start": f"{6 * n} h", "duration": "6 h", "waves": SWELL | {"seed": n}} for n in range(100)],
        "sites": [{"distance": "300 km"}],
    },
    "100 storms on the globe": {
        "kind": "swell",
        "storms": [
            {"latitude": 45, "longitude": n / 10 - 170, "start": f"{6 * n} h", "wind": {"speed": 25, "direction": 280}}
            | {"sea": "disc"}
            for n in range(100)
        ],
        "sites": [{"latitude": 35, "longitude": -125}],
    },
}


def simulated(scenario):
    return best(lambda: sim.simulate(scenario), 2)


def advected():
    orbits = FLUME | {"waves": {"period": 1.5, "height": 0.05}}
    ours = simulated(orbits | {"particles": {"method": "advected"}})
    slower("Twelve advected particles in a tank, for 120 s", ours, "linear orbits", simulated(orbits), 5)


def beach():
    sea = FLUME | {"waves": SEA}
    slower("A random sea there on a plane beach", simulated(sea | BEACH), "a level bed", simulated(sea), 5)


def steep_sea():
    keys = {"order": 3, "tank": {"length": 15}, "time": {"duration": 600}, "grid": "none"}
    gauges = [{"x": x} for x in (3, 5, 8, 10, 14)]
    sea = SEA | {"peak_period": 1.2, "significant_height": 0.1}
    seconds = simulated(FLUME | keys | {"water": {"depth": 1}, "waves": sea, "gauges": gauges})
    report("A ten-minute sea at third order, at five gauges", f"{seconds:.3g} s", "", "", seconds, "≤10")


def long_record():
    memory = []
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (10, 100):
            keys = {"time": {"duration": 60 * minutes, "step": 0.02}, "grid": "none", "gauges": [{"x": 3}]}
            script = "import sim, sys; sim.export(sim.simulate(sys.argv[1]), 'gauges', sys.argv[2])"
            Path(folder, "sea.yaml").write_text(repr(FLUME | keys | {"waves": SEA}))
            process("-c", script, Path(folder, "sea.yaml"), path := Path(folder, f"{minutes}.csv"))
            played = {"waves": {"type": "record", "file": str(path), "x": 3}, "time": {}, "gauges": [{"x": 15}]}
            memory.append(run(FLUME | BEACH | keys | played)[1])
    work = "A 100-minute record on the beach, memory"
    report(work, f"{memory[1]:.0f} MB", "10 minutes", f"{memory[0]:.0f} MB", memory[1] / memory[0], "≤1.5")


def heavy():
    for name, scenario in HEAVY.items():
        seconds, memory = run(scenario)
        report(f"{name}, seconds", f"{seconds:.3g} s", "", "", seconds, "≤30")
        report("The same, megabytes", f"{memory:.0f} MB", "", "", memory, "≤1000")


@contextmanager
def first_release():
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
        process("-m", "compileall", "sim", folder=folder)
        yield folder


def side_by_side(*command):
    """Seconds now and in the first release. With ``-m``, Python takes the package from the folder that it is in."""
    with first_release() as old, tempfile.TemporaryDirectory() as out:
        return [
            process("-m", "sim", *command, "--out", Path(out, str(n)), folder=tree)[0]
            for n, tree in enumerate((ROOT, old))
        ]


def rings():
    ours, theirs = side_by_side("run", "rings", "--no-animation")
    slower("`rings`, without its film", ours, FIRST_RELEASE, theirs, 0.25)


def filmed():
    ours, theirs = sorted((side_by_side("run", name) for name in FILMED), key=lambda pair: np.divide(*pair))[2]
    slower("An example with its film: the median of five", ours, FIRST_RELEASE, theirs, 0.66)


def exercise():
    ours, theirs = side_by_side("exercise", "group-speed", "--students", 500, "--seed", 1)
    slower("`exercise` for 500 students", ours, FIRST_RELEASE, theirs, 0.25)


def sweep():
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryDirectory() as scratch:
        command = ["-m", "sim", "sweep", "tank-front", "--vary", "waves.period=2:2.99999:0.00001", "--out", out]
        start = time.perf_counter()
        with psutil.Popen([sys.executable, *command], env=os.environ | {"TMPDIR": scratch}) as child:
            # A case starts by making its folder.
            while not any(Path(scratch).glob("tmp*/")):
                assert child.poll() is None
                time.sleep(0.01)
            seconds = time.perf_counter() - start
            for each in (*child.children(recursive=True), child):
                each.kill()
    report("A sweep of 100,000 cases, until the first starts", f"{seconds:.3g} s", "", "", seconds, "≤2")
