"""A position of a bench's sliders to what the page is sent: a take with its warnings, or why there is none."""

from dataclasses import asdict
from typing import Any

from sim.diagnostics import warnings_of
from sim.errors import InputError
from sim.lab.bench import Bench, Stops
from sim.lab.resolved import resolved_take
from sim.lab.swell import swell_take
from sim.lab.take import Take
from sim.models.base import Model
from sim.models.swell_line.model import SwellLineModel
from sim.models.waves import GriddedModel


def take_of(model: Model[Any]) -> Take:
    if isinstance(model, SwellLineModel):
        return swell_take(model)
    assert isinstance(model, GriddedModel)
    return resolved_take(model)


class Sampler:
    """It keeps its last take, which serves again if only the height of linear waves has changed. For one thread."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self._last: tuple[Stops, float, Take] | None = None

    def answer(self, stops: Stops) -> dict[str, Any]:
        """``gain`` multiplies every array of the ``take`` that is a wave."""
        bench = self.bench
        size = 1.0
        shape = list(stops)
        for index, slider in enumerate(bench.sliders):
            if slider.only_scales:
                size = slider.stops[stops[index]]
                shape[index] = slider.own
        try:
            model = bench.model(stops)
            if not self._last or self._last[0] != tuple(shape):
                self._last = tuple(shape), size, take_of(model)
            warnings = [bench.without_folders(warning) for warning in warnings_of(model)]
        except InputError as error:
            return {"error": bench.without_folders(str(error))}
        _, sampled_size, take = self._last
        return {"take": asdict(take), "gain": size / sampled_size, "warnings": warnings}
