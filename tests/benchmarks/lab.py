"""The CPU time of a slider's change in the lab, with each slider at each end in every combination.

The arguments are scenarios. The default is the lab's built-in experiments, with each preset of the basin.
"""

import itertools
import json
import statistics
import sys
import time

from sim.lab.basin.tab import BasinTab
from sim.lab.bench import Bench, builtin_benches
from sim.lab.sampler import Sampler


def seconds(bench, stops):
    """The CPU time for one position of the sliders, or None if the lab refuses it."""
    began = time.process_time()
    answer = Sampler(bench).answer(stops)
    json.dumps(answer)
    return None if "error" in answer else time.process_time() - began


def basin_seconds(tab, scene, is_draft, repeats=5):
    """The median CPU time of an answer. Each scene is slightly different, so that no solution is reused."""
    times = []
    for repeat in range(repeats):
        began = time.process_time()
        changed = scene.model_copy(update={"period": scene.period * (1 + 1e-6 * repeat)})
        json.dumps(tab.steady(changed, is_draft=is_draft))
        times.append(time.process_time() - began)
    return statistics.median(times)


def basin():
    tab = BasinTab()
    for number, setup in enumerate(tab.setups):
        scene = setup.scene.model_copy(update={"setup": number})
        draft, refined = (basin_seconds(tab, scene, is_draft) for is_draft in (True, False))
        size = setup.basin.size / setup.wavelength
        name = f"{setup.scenario.name}, {size.real:.0f} × {size.imag:.0f} wavelengths"
        print(f"{name}: {draft:.2f} s while dragging, {refined:.2f} s on release")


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
    if not sys.argv[1:]:
        basin()
