"""The CPU time of a slider's change in the lab, with each slider at each end in every combination.

The arguments are scenarios. The default is the lab's built-in experiments.
"""

import itertools
import json
import statistics
import sys
import time

from sim.lab.bench import Bench, builtin_benches
from sim.lab.sampler import Sampler


def seconds(bench, stops):
    """The CPU time for one position of the sliders, or None if the lab refuses it."""
    began = time.process_time()
    answer = Sampler(bench).answer(stops)
    json.dumps(answer)
    return None if "error" in answer else time.process_time() - began


def main():
    for bench in [Bench(name) for name in sys.argv[1:]] or builtin_benches():
        # The first call pays for the imports.
        seconds(bench, bench.default_stops)
        ends = [
            (each.default,) if each.only_scales or each.is_dragged else (0, len(each.stops) - 1)
            for each in bench.sliders
        ]
        corners = list(filter(None, (seconds(bench, stops) for stops in itertools.product(*ends))))
        own = statistics.median(seconds(bench, bench.default_stops) for _ in range(3))
        print(f"{bench.scenario.name}: {own:.2f} s as it opens, {max(corners):.2f} s at the slowest corner")


if __name__ == "__main__":
    main()
