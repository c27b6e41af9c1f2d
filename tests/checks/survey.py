"""Counts the verdicts on random scenarios: ``python -m tests.checks.survey KIND FIRST_SEED COUNT``."""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from unittest import mock

import numpy as np

import sim
from sim import checks
from tests.checks import random_steep, random_swell, random_waves

TIME_BUDGET = 0.5  # s. The checks may take this long, or as long as the simulation.


def survey(kind, seeds, folder):
    draw = {
        "flume": lambda rng: random_waves.flume(rng, folder),
        "group": random_waves.group,
        "ripple-tank": lambda rng: random_waves.ripple_tank(rng, folder),
        "ripples": random_waves.ripples,
        "hump": random_waves.hump_in_tank,
        "steep": lambda rng: random_steep.draw(rng, int(rng.integers(2, 4))),
        "line": random_swell.line,
        "globe": random_swell.globe,
        "track": lambda rng: random_swell.track(rng, folder),
    }[kind]
    counts = Counter()
    reasons = Counter()
    costs = []
    measure = checks.measure

    def timed(*arguments):
        began = time.process_time()
        found = measure(*arguments)
        costs.append(time.process_time() - began)
        return found

    for seed in seeds:
        scenario = draw(np.random.default_rng(seed))
        began = time.process_time()
        with mock.patch.object(checks, "measure", timed):
            result = sim.simulate(scenario)
        counts["runs over the budget"] += costs[-1] > max(TIME_BUDGET, time.process_time() - began - costs[-1])
        counts["runs unchecked"] += all(check.status == "skipped" for check in result.checks)
        counts.update(check.status for check in result.checks)
        reasons.update(f"{check.name}: {check.note}" for check in result.checks if check.status == "skipped")
        for check in result.checks:
            if check.status == "fail":
                print(f"Seed {seed} fails {check} in {scenario}")
    print(dict(counts), f"Checking took {np.median(costs):.2f} s at the median, and {max(costs):.2f} s at most.")
    for reason, count in reasons.most_common():
        print(f"{count:4} skipped {reason}")


if __name__ == "__main__":
    first, count = map(int, sys.argv[2:])
    with tempfile.TemporaryDirectory() as scratch:
        survey(sys.argv[1], range(first, first + count), Path(scratch))
