"""Inspection of a long lab file, as a whole process."""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.timing import process, report

RATE = 200  # Hz
SECONDS = 12_000  # With eight gauges, this makes 200 MB.
BLOCK_SECONDS = 100


def long_table():
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "gauges.csv")).open("w") as file:
            print("time [s]", *(f"wg{n} [m]" for n in range(8)), sep=",", file=file)
            for start in range(0, SECONDS, BLOCK_SECONDS):
                time = start + np.arange(RATE * BLOCK_SECONDS)[:, None] / RATE
                eta = 0.03 * np.sin(4 * time + np.arange(8)) + 0.01 * np.sin(5.3 * time)
                np.savetxt(file, np.c_[time, rng.normal(eta, 2e-4)], ["%.3f"] + ["%.6f"] * 8, ",")
        seconds, memory = process("-m", "sim", "inspect", path)
    report("`inspect` of a 200 MB CSV, seconds", f"{seconds:.3g} s", "", "", seconds, "≤15")
    report("The same, megabytes", f"{memory:.0f} MB", "", "", memory, "≤800")
