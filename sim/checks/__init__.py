"""Measures a result, and compares the measurements with independent predictions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sim.checks.measured import Measured
from sim.models.base import Model
from sim.results.result import Result
from sim.scenario.base import Variant

# Takes the variant's own model, and its result.
Measure = Callable[[Any, Result], Measured]


def _tank() -> Measure:
    from sim.checks import tank

    return tank.measure


def _tank_hump() -> Measure:
    from sim.checks import tank_hump

    return tank_hump.measure


def _open_water() -> Measure:
    from sim.checks import open_water

    return open_water.measure


def _swell_line() -> Measure:
    from sim.checks import swell_line

    return swell_line.measure


def _globe() -> Measure:
    from sim.checks import globe

    return globe.measure


def _basin() -> Measure:
    from sim.checks import basin

    return basin.measure


# Imported on first use, as the models are.
CHECKS: dict[Variant, Callable[[], Measure]] = {
    "tank": _tank,
    "tank_hump": _tank_hump,
    "open_water": _open_water,
    "swell_line": _swell_line,
    "globe": _globe,
    "basin": _basin,
}


def measure(model: Model[Any], result: Result) -> Measured:
    """All the checks of a result. The model only tells them where to look.

    Linear theory is compared with the linear part of the result. Orders 2 and 3 add checks of their own.
    """
    measure_variant = CHECKS[model.scenario.variant]()
    measured = measure_variant(model, result.linear_part)
    if not model.scenario.has_harmonics:
        return measured
    from sim.checks.steep import steep_checks

    return replace(measured, checks=[*measured.checks, *steep_checks(model, result)])
