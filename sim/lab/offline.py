"""One HTML file whose sliders work with no server, over takes that were sampled beforehand."""

import itertools
import json
import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.lab.bench import Bench, Stops
from sim.lab.html import described, page_of
from sim.lab.sampler import Sampler
from sim.progress import Progress, silent

MAX_STOPS = 9
SCALING_STOPS = 3
MAX_TAKES = 125
# What the number of takes is chosen for, going by the first: bytes, and seconds of CPU.
USUAL_BYTES = 8e6
USUAL_SECONDS = 30.0
MAX_BYTES = 50e6


def offline_page(bench: Bench, stops: Stops, gauges: Sequence[float] = (), progress: Progress = silent) -> str:
    """It opens at these stops, and has every combination of a few more of each slider."""
    sampler = Sampler(bench)
    began = time.thread_time()
    first = sampler.answer(stops)
    if "error" in first:
        raise InputError(first["error"])
    room = min(MAX_TAKES, USUAL_BYTES / len(json.dumps(first)), USUAL_SECONDS / (time.thread_time() - began + 1e-3))
    kept = _kept_stops(bench, stops, room)
    # A slider that only scales the waves turns fastest, so that the sampler's last take serves for all of its stops.
    order = sorted(range(len(kept)), key=lambda index: bench.sliders[index].only_scales)
    answers = {}
    total = math.prod(map(len, kept))
    arrays: dict[str, int] = {}
    for done, chosen in enumerate(itertools.product(*(kept[index] for index in order)), 1):
        position = tuple(chosen[order.index(index)] for index in range(len(kept)))
        answers[",".join(map(str, position))] = _sharing(sampler.answer(position), arrays)
        if sum(map(len, arrays)) > MAX_BYTES:
            raise InputError(f"The page would be over {MAX_BYTES / 1e6:.0f} MB. Shorten time.duration or the grid.")
        progress("Sampling", done / total)
    opening = described(bench, kept) | {"stops": stops, "gauges": list(gauges)}
    return page_of(bench.scenario.name, {"benches": [opening], "answers": answers, "arrays": list(arrays)})


def _kept_stops(bench: Bench, stops: Stops, room: float) -> list[list[int]]:
    """The sliders gain stops in turn, for as long as their combinations fit the room. Each has two at the least."""
    counts = {index: 2 for index, slider in enumerate(bench.sliders) if not slider.only_scales}
    for index in list(counts) * (MAX_STOPS - 2):
        if math.prod(counts.values()) * (counts[index] + 1) / counts[index] <= room:
            counts[index] += 1
    kept = []
    for index, (slider, stop) in enumerate(zip(bench.sliders, stops, strict=True)):
        spread = np.linspace(0, len(slider.stops) - 1, counts.get(index, SCALING_STOPS)).round().astype(int)
        spread[np.argmin(np.abs(spread - stop))] = stop
        kept.append(sorted(set(spread.tolist())))
    return kept


def _sharing(value: Any, arrays: dict[str, int]) -> Any:
    """With the data of each packed array replaced by its number among the ``arrays``, which hold each once."""
    if isinstance(value, dict):
        return {
            key: arrays.setdefault(each, len(arrays)) if key == "data" else _sharing(each, arrays)
            for key, each in value.items()
        }
    return [_sharing(each, arrays) for each in value] if isinstance(value, list) else value
