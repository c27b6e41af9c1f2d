"""What a kind of exercise makes for one student."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.models.waves import WaveModel
from sim.plots.html.paper import Axis, Graph, Trace

# The share of a tolerance by which the key may differ from theory. The rest is the student's.
KEYS_SHARE = 0.6


@dataclass(frozen=True)
class Question:
    text: str
    answer: float
    """Measured in the simulated waves, in ``unit``."""
    theory: float
    """From the problem's own numbers."""
    unit: str
    tolerance: float
    """Either way, in ``unit``."""
    working: str

    @property
    def is_fair(self) -> bool:
        """Whether a student who works it rightly is well within the tolerance."""
        return abs(self.answer - self.theory) <= KEYS_SHARE * self.tolerance


@dataclass(frozen=True)
class Problem:
    title: str
    story: str
    about_data: str
    header: Sequence[str]
    rows: Iterable[Iterable[object]]
    questions: Sequence[Question]
    graphs: Sequence[Graph]
    """For the handout: with them the problem needs no computer."""
    worked_graphs: Sequence[Graph]
    """For the key."""


def between(random: np.random.Generator, low: float, high: float, step: float) -> float:
    return round(low + step * int(random.integers(round((high - low) / step) + 1)), 6)


def surface(model: WaveModel[Any], time: FloatArray, x: FloatArray) -> FloatArray:
    """η, shaped (time, x). It is what `Model.evaluate` gives, without the time that its labels take."""
    return model.motion(time, Quantity.DISPLACEMENT_Z, 0, x, np.zeros(x.size))


def elevation_graph(caption: str, along: str, places: FloatArray, eta: FloatArray) -> Graph:
    # With room for a key's labels above the crests.
    top = 1.35 * float(np.abs(eta).max())
    return Graph(caption, Axis(along, places[0], places[-1]), Axis("elevation [m]", -top, top), [Trace(places, eta)])
