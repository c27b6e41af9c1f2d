"""The inputs that all checks of a tank share."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.solution import TankSolution
from sim.models.tank.model import TankModel
from sim.models.tank.timing import Timing
from sim.results.result import Result


@dataclass(frozen=True)
class TankContext:
    result: Result
    solution: TankSolution
    """The source of every prediction. It is computed from the scenario, independently of the model."""
    tank: TankModel
    """Used only to choose where and when to measure."""
    skip_reason: str
    """The reason why nothing can be measured on the grid, or an empty string."""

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
        """The last time, in s, that both the run and the independent solution cover."""
        return min(float(self.result.time[-1]), self.solution.horizon)

    def rows(self, start: float, end: float) -> slice:
        """The stored rows between two times, as far as the independent solution covers them."""
        return slice(*np.searchsorted(self.result.time, [start, min(end, self.solution.horizon)]))

    def surfaces(self, rows: slice, columns: slice) -> tuple[FloatArray, FloatArray]:
        """The stored η and the exact η in m, each shaped (time, x)."""
        stored = np.asarray(self.result.dataset("eta")[rows, columns], dtype=float)
        return stored, self.solution.surface(self.result.time[rows], self.result.x[columns])

    def near_field_end(self, fraction: float) -> float:
        """The x on the grid beyond which the paddle's near field is below this fraction of the wave amplitude."""
        grid_start = float(self.result.x[0]) if self.result.has.grid else 0.0
        return max(self.timing.near_field_end(fraction), grid_start)
