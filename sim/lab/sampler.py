"""Turns a position of the sliders into the answer for the page: a sample with its warnings, or an error.

The whole run is sampled at each change, so the page plays it without the server. ``python -m tests.benchmarks.lab``
measures the CPU time of a change.
"""

from dataclasses import asdict
from typing import Any, NamedTuple

from sim.diagnostics import warnings_of
from sim.errors import InputError
from sim.lab.advice import advice_for
from sim.lab.bench import Bench, Stops
from sim.lab.kinds import kind_of
from sim.lab.sample import Sample
from sim.models.base import Model


def sample_of(model: Model[Any]) -> Sample:
    """Samples a model for the page. Raises an InputError if the lab cannot show it."""
    return kind_of(model.scenario).sample(model)


class _LastSample(NamedTuple):
    shape: dict[str, float]
    """The values of the sliders, except for a slider that only scales the waves."""
    height: float
    """The value of that slider."""
    sample: Sample


class Sampler:
    """Reuses its last sample if only the height of linear waves has changed. It is not thread-safe."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self._last: _LastSample | None = None

    def answer(self, stops: Stops) -> dict[str, Any]:
        """Returns ``sample``, ``gain`` and ``warnings``, or ``error``. The page multiplies each wave by ``gain``."""
        bench = self.bench
        try:
            values = bench.values(stops)
            scaling = next((slider.name for slider in bench.sliders if slider.only_scales), "")
            shape = {name: value for name, value in values.items() if name != scaling}
            height = values.get(scaling, 1.0)
            model = bench.model(stops)
            if self._last is None or self._last.shape != shape:
                self._last = _LastSample(shape, height, bench.kind.sample(model))
            sample = self._last.sample
            warnings = [bench.without_folders(warning) for warning in [*warnings_of(model), *sample.notes]]
        except InputError as error:
            return {"error": bench.without_folders(str(error))}
        advice = [asdict(each) for each in advice_for(warnings, bench.sliders, values)]
        return {"sample": asdict(sample), "gain": height / self._last.height, "warnings": advice}
