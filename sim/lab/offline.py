"""One HTML file whose sliders work without a server, because it contains a sample for each of their positions."""

import itertools
import json
import math
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.lab.bench import Bench, Stops
from sim.lab.html import described, described_slider, page_of
from sim.lab.sampler import Sampler
from sim.lab.sliders import Slider
from sim.progress import Progress, silent

MIN_STOPS = 2
MAX_STOPS = 9
SCALING_STOPS = 3  # For a slider that only scales the waves, and so needs no new samples.
MAX_SAMPLES = 125
# The number of samples is chosen to meet these targets, from the cost of the first sample.
TARGET_BYTES = 8e6
TARGET_CPU_SECONDS = 30.0
MAX_BYTES = 50e6


def offline_page(bench: Bench, stops: Stops, gauges: Sequence[float] = (), progress: Progress = silent) -> str:
    """A page that opens at these stops, and contains every combination of a few stops of each slider."""
    sampler = Sampler(bench)
    start = time.thread_time()
    first = sampler.answer(stops)
    if "error" in first:
        raise InputError(first["error"])
    first_bytes = len(json.dumps(first))
    first_seconds = time.thread_time() - start + 1e-3
    max_samples = min(MAX_SAMPLES, TARGET_BYTES / first_bytes, TARGET_CPU_SECONDS / first_seconds)
    kept_stops = _kept_stops(bench, stops, max_samples)
    # A slider that only scales the waves varies fastest, so that the sampler reuses one sample for all of its stops.
    order = sorted(range(len(kept_stops)), key=lambda index: bench.sliders[index].only_scales)
    combinations = list(itertools.product(*(range(len(kept_stops[index])) for index in order)))
    answers = {}
    arrays: dict[str, int] = {}
    for done, combination in enumerate(combinations, 1):
        indices = [combination[order.index(index)] for index in range(len(kept_stops))]
        position = tuple(kept[index] for kept, index in zip(kept_stops, indices, strict=True))
        answers[",".join(map(str, indices))] = _with_shared_arrays(sampler.answer(position), arrays)
        if sum(map(len, arrays)) > MAX_BYTES:
            raise InputError(f"The page would be over {MAX_BYTES / 1e6:.0f} MB. Shorten time.duration or the grid.")
        progress("Sampling", done / len(combinations))
    sliders = [_described_offline(*each) for each in zip(bench.sliders, kept_stops, stops, strict=True)]
    description = described(bench) | {"sliders": sliders, "gauges": list(gauges)}
    return page_of(bench.scenario.name, {"benches": [description], "answers": answers, "arrays": list(arrays)})


def _described_offline(slider: Slider, kept: list[float], stop: float) -> dict[str, Any]:
    """A slider that has only the ``kept`` stops, and no values between them."""
    reduced = replace(slider, stops=tuple(map(slider.value_at, kept)), default=kept.index(stop))
    return described_slider(reduced) | {"typed": None}


def _kept_stops(bench: Bench, stops: Stops, max_samples: float) -> list[list[float]]:
    """Evenly spaced stops for each slider, including its present stop. A dragged bed keeps only its present shape.

    The sliders gain one stop each in turn, for as long as the number of combinations is within ``max_samples``.
    """
    sampled = [index for index, slider in enumerate(bench.sliders) if not (slider.only_scales or slider.is_dragged)]
    counts = dict.fromkeys(sampled, MIN_STOPS)
    for _ in range(MAX_STOPS - MIN_STOPS):
        for index, count in counts.items():
            if math.prod(counts.values()) * (count + 1) / count <= max_samples:
                counts[index] += 1
    kept = []
    for index, (slider, stop) in enumerate(zip(bench.sliders, stops, strict=True)):
        count = counts.get(index, SCALING_STOPS if slider.only_scales else 1)
        chosen = np.linspace(0, len(slider.stops) - 1, count).round()
        chosen[np.argmin(np.abs(chosen - stop))] = stop
        kept.append(sorted(set(chosen.tolist())))
    return kept


def _with_shared_arrays(value: Any, arrays: dict[str, int]) -> Any:
    """Replaces the data of each packed array with its index in ``arrays``, so that equal arrays are stored once."""
    if isinstance(value, list):
        return [_with_shared_arrays(item, arrays) for item in value]
    if not isinstance(value, dict):
        return value
    if "data" in value:
        return value | {"data": arrays.setdefault(value["data"], len(arrays))}
    return {key: _with_shared_arrays(item, arrays) for key, item in value.items()}
