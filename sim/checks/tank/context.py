"""All that a tank's checks go by."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.solution import TankSolution
from sim.models.tank.model import TankModel
from sim.models.tank.timing import Timing
from sim.results.result import Result


@dataclass(frozen=True)
class CheckContext:
    result: Result
    solution: TankSolution
    """It gives every prediction, from the scenario's raw numbers."""
    tank: TankModel
    """It only says where and when to look."""
    skip_reason: str
    """Why nothing can be measured on the grid, or nothing."""

    @property
    def timing(self) -> Timing:
        return self.tank.timing

    @property
    def channel(self) -> Channel:
        return self.solution.channel

    @property
    def start(self) -> float:
        return float(self.result.time[0])

    @property
    def end(self) -> float:
        """Of the run, or of the part of it that the solution holds."""
        return min(float(self.result.time[-1]), self.solution.horizon)

    def rows(self, begins: float, ends: float) -> slice:
        return slice(*np.searchsorted(self.result.time, [begins, min(ends, self.solution.horizon)]))

    def surfaces(self, rows: slice, columns: slice) -> tuple[FloatArray, FloatArray]:
        """η as stored, and as it should be."""
        stored = np.asarray(self.result.dataset("eta")[rows, columns], dtype=float)
        return stored, self.solution.surface(self.result.time[rows], self.result.x[columns])

    def clear_of_paddle(self, level: float, omega: float | None = None) -> float:
        """The x on the grid beyond which the near field is below this share of the wave."""
        return max(self.timing.clear_of_paddle(level, omega), float(self.result.x[0]) if self.result.has.grid else 0.0)
