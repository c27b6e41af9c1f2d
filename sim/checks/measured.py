"""What the checks of any model give back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sim.arrays import FloatArray
from sim.models.waves import GriddedModel
from sim.results.findings import Arrival, Check

SPEED_TOLERANCE = 0.001
# g goes as the square of the speed.
DISPERSION_TOLERANCE = 2 * SPEED_TOLERANCE
HEIGHT_TOLERANCE = 0.02
# The checks on a grid need this many samples of the shortest wave, in time and in space.
MIN_SAMPLES_TO_MEASURE = 4
COARSE_GRID = "the grid is too coarse; raise grid.points"


@dataclass(frozen=True)
class Measured:
    checks: Sequence[Check]
    arrivals: Sequence[Arrival] = ()
    front: FloatArray | None = None
    """Its position at each time, where the waves have one."""


def dispersion_note(has_tension: bool) -> str:
    relation = "gk (1 + σk²/ρg) tanh kh, with σ/ρg as given" if has_tension else "gk tanh kh"
    return f"the g in ω² = {relation}, from the measured ω and k"


def grid_skip_reason(model: GriddedModel[Any]) -> str:
    """Why nothing can be measured in the stored surface, or nothing."""
    if not model.layout.x.size:
        return "there is no grid to measure on"
    if model.layout.spacing > model.shortest_wavelength / MIN_SAMPLES_TO_MEASURE:
        return COARSE_GRID
    if model.layout.clock.step > model.sea.shortest_period / MIN_SAMPLES_TO_MEASURE:
        return "the step is too coarse; lower time.step"
    return ""
