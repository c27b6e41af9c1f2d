"""One student's problem, and the helpers that all exercises share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.models.waves import WaveModel
from sim.plots.html.paper import Axis, Graph, Trace

MAX_KEY_ERROR = 0.6  # The key may differ from theory by this fraction of the tolerance. The rest is for the student.


@dataclass(frozen=True)
class Question:
    text: str
    answer: float
    """The value measured in the simulated waves, in ``unit``."""
    theory: float
    """The value calculated from the numbers in the problem, in ``unit``."""
    unit: str
    tolerance: float
    """The accepted error on each side of the answer, in ``unit``."""
    working: str
    """The worked solution, for the key."""

    @property
    def agrees_with_theory(self) -> bool:
        """Whether a correct calculation from theory is well within the tolerance of the key's answer."""
        return abs(self.answer - self.theory) <= MAX_KEY_ERROR * self.tolerance


@dataclass(frozen=True)
class Problem:
    title: str
    story: str
    about_data: str
    header: Sequence[str]
    rows: Iterable[Iterable[object]]
    questions: Sequence[Question]
    graphs: Sequence[Graph]
    """The handout's graphs, with which the problem can be solved on paper."""
    worked_graphs: Sequence[Graph]
    """The annotated graphs of the answer key."""

    @property
    def theoretical_answers(self) -> tuple[float, ...]:
        return tuple(question.theory for question in self.questions)


def draw_on_grid(random: np.random.Generator, low: float, high: float, step: float) -> float:
    """A random value from low, low + step, ..., high."""
    count = round((high - low) / step) + 1
    return round(low + step * int(random.integers(count)), 6)


def surface(model: WaveModel[Any], time: FloatArray, x: FloatArray) -> FloatArray:
    """η in m, shaped (time, x). This equals `Model.evaluate`, without the cost of building a labelled array."""
    return model.motion(time, Quantity.DISPLACEMENT_Z, 0, x, np.zeros(x.size))


def elevation_graph(caption: str, axis_label: str, abscissa: FloatArray, eta: FloatArray) -> Graph:
    # Leave room above the crests for the labels of the key.
    top = 1.35 * float(np.abs(eta).max())
    return Graph(
        caption, Axis(axis_label, abscissa[0], abscissa[-1]), Axis("elevation [m]", -top, top), [Trace(abscissa, eta)]
    )
