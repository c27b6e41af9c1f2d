"""One student's problem, and the helpers that all exercises share.

A tolerance accepts a reading of the printed graph that is 0.5 mm out. It rejects each question's typical mistakes, and
a factor of 2 or 2π in a length, a period or a speed. If a mistake comes near the answer by coincidence, or the answer
is too far from theory, the student gets other numbers.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.display import DisplayUnit
from sim.engine.fields.field import Quantity
from sim.models.waves import WaveModel
from sim.plots.html.paper import Axis, Graph, Trace

MAX_KEY_ERROR = 0.6  # The key may differ from theory by this fraction of the tolerance. The rest is for the student.
MIN_MISTAKE_ERROR = 1.3  # In tolerances from the key. A wrong answer stays outside after it is rounded or misread.
LISTED_MISTAKES = 3  # The key names this many wrong answers to each question.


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
    mistakes: Mapping[str, float]
    """The typical wrong answers in ``unit``, by the name of the mistake."""

    def __post_init__(self) -> None:
        # The key's page prints two digits, and its CSV file must accept the same answers.
        object.__setattr__(self, "tolerance", float(f"{self.tolerance:.2g}"))

    @property
    def agrees_with_theory(self) -> bool:
        """Whether a correct calculation from theory is well within the tolerance of the key's answer."""
        return abs(self.answer - self.theory) <= MAX_KEY_ERROR * self.tolerance

    @property
    def rejects_mistakes(self) -> bool:
        """Whether every typical wrong answer is well outside the tolerance."""
        return all(abs(wrong - self.answer) >= MIN_MISTAKE_ERROR * self.tolerance for wrong in self.mistakes.values())

    @property
    def nearest_mistakes(self) -> str:
        """A sentence for the key, which names the wrong answers that are nearest to the right one."""
        nearest = sorted(self.mistakes.items(), key=lambda mistake: abs(mistake[1] - self.answer))[:LISTED_MISTAKES]
        listed = "; ".join(f"{DisplayUnit(self.unit, 1).text(wrong)} ({name})" for name, wrong in nearest)
        return f"Typical wrong answers: {listed}."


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


def factor_mistakes(value: float) -> dict[str, float]:
    """The wrong answers that come from a lost or an extra factor of 2 or 2π."""
    return {
        "too large by a factor of 2": 2 * value,
        "too small by a factor of 2": value / 2,
        "too large by a factor of 2π": math.tau * value,
        "too small by a factor of 2π": value / math.tau,
    }


def period_mistakes(period: float) -> dict[str, float]:
    """The wrong answers that any question about a period can get."""
    return {"the frequency": 1 / period, "the angular frequency": math.tau / period, **factor_mistakes(period)}


def surface(model: WaveModel[Any], time: FloatArray, x: FloatArray) -> FloatArray:
    """η in m, shaped (time, x). This equals `Model.evaluate`, without the cost of building a labelled array."""
    return model.motion(time, Quantity.DISPLACEMENT_Z, 0, x, np.zeros(x.size))


def elevation_graph(caption: str, axis_label: str, abscissa: FloatArray, eta: FloatArray) -> Graph:
    # Leave room above the crests for the labels of the key.
    top = 1.35 * float(np.abs(eta).max())
    return Graph(
        caption, Axis(axis_label, abscissa[0], abscissa[-1]), Axis("elevation [m]", -top, top), [Trace(abscissa, eta)]
    )
