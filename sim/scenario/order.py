"""The key ``order``, and the conditions that orders 2 and 3 need."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import BeforeValidator, Field

from sim.parsing import units
from sim.scenario.base import Scenario
from sim.scenario.source import Problem


def _order(value: object) -> object:
    if (order := units.RATIO.to_si(value)) not in (1, 2, 3):
        raise ValueError(
            f"is {order:g}. Give 1 for linear waves, 2 for bound waves too, or 3 for amplitude dispersion."
        )
    return int(order)


Order = Annotated[int, Field(ge=1, le=3), BeforeValidator(_order, json_schema_input_type=int | str)]


def order_problems(scenario: Scenario, *conflicts: tuple[object, str]) -> Iterator[Problem]:
    """Each further conflict is a pair: whether the scenario has it, and what the theory needs instead."""
    water = scenario.water
    order = scenario.wave_order
    shallowest = min(depth for _, depth in water.bed.points)
    for given, need in (
        (not water.bed.is_flat, f"a level bed, and water.depth changes by {water.bed.deepest - shallowest:g} m"),
        (water.current, f"still water, and water.current is {water.current:g} m/s"),
        (water.surface_tension, "gravity waves, and water.surface_tension is not 0"),
        (scenario.has_y, "waves along x alone, and the grid has a y"),
        (scenario.output.stretching != "none", "output.stretching: none, since it gives the flow under a crest itself"),
        *conflicts,
    ):
        if given and order > 1:
            yield Problem(("order",), f"is {order}, which needs {need}. Change that, or use order: 1.")
