"""The result type, tolerances and skip reasons that the checks of all models share.

All tolerances are relative. A limit that is called empirical is a choice and is not derived from theory;
docs/theory/validation.md says how these choices are tested on correct runs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.display import shown
from sim.models.waves import GriddedModel
from sim.results.findings import Arrival, Check
from sim.results.result import Result

SPEED_TOLERANCE = 0.001  # The accuracy required of c and cg.
DISPERSION_TOLERANCE = 2 * SPEED_TOLERANCE  # At a given wavenumber, g is proportional to c².
HEIGHT_TOLERANCE = 0.02  # The accuracy required of a measured wave height.
MIN_SAMPLES_TO_MEASURE = 4  # Per shortest wave, in time and in space: twice the Nyquist limit.

COARSE_GRID = "the grid is too coarse; increase grid.points"
COARSE_STEP = "the time step is too long; reduce time.step"
PARTIAL_GRID = "the grid does not cover the whole tank"


@dataclass(frozen=True)
class Measured:
    """The checks of a run, and the arrivals and the wave front that were measured for them."""

    checks: Sequence[Check]
    arrivals: Sequence[Arrival] = ()
    front: FloatArray | None = None
    """The position of the wave front in m at each stored time, if the waves have a front."""


def dispersion_note(has_tension: bool) -> str:
    relation = "gk (1 + σk²/ρg) tanh kh, with σ/ρg as given" if has_tension else "gk tanh kh"
    return f"g from the measured ω and k, using ω² = {relation}"


def group_speed_symbol(current: float) -> str:
    """The speed of the energy over the ground."""
    return "cg + U" if current else "cg"


def beat_formula(component_count: int) -> str:
    return "Δω/Δk" if component_count == 2 else "Δω/Δk, of the two highest components"


def carrier_formula(wavenumbers: Sequence[float]) -> str:
    """The phase speed of the one or two highest components. A second one counts if it travels with the first."""
    if len(wavenumbers) == 1:
        return "ω/k"
    return "mean ω / mean k" if wavenumbers[0] * wavenumbers[1] > 0 else "ω/k, of the highest component"


def period_formula(omega: float) -> str:
    return f"ω/k, at a period of {shown(2 * math.pi / omega, 's', 'si', 3)}"


def group_speeds_note(result: Result, water: Dispersion, wavenumbers: Sequence[float]) -> str:
    speeds = [shown(float(water.group_speed(k)), "m/s", result.units, 6) for k in wavenumbers]
    return f"the group speeds of the two components are {' and '.join(speeds)}"


def grid_skip_reason(model: GriddedModel[Any]) -> str:
    """The reason why nothing can be measured in the stored surface, or an empty string."""
    if not model.layout.x.size:
        return "the run has no grid"
    if model.layout.spacing > model.shortest_wavelength / MIN_SAMPLES_TO_MEASURE:
        return COARSE_GRID
    if model.layout.clock.step > model.sea.shortest_period / MIN_SAMPLES_TO_MEASURE:
        return COARSE_STEP
    return ""
