"""The additional checks of runs at ``order`` 2 and 3."""

from typing import Any

from sim.checks.steep.bound import bound_checks
from sim.checks.steep.context import SteepContext
from sim.checks.steep.energy import energy_kept
from sim.checks.steep.paddle import paddle_checks
from sim.checks.steep.speed import speed_checks
from sim.models.base import Model
from sim.models.waves import GriddedModel
from sim.results.findings import Check
from sim.results.result import Result


def steep_checks(model: Model[Any], result: Result) -> list[Check]:
    assert isinstance(model, GriddedModel)
    context = SteepContext(model, result)
    checks = [*bound_checks(context), *paddle_checks(context)]
    if context.order == 3:
        checks += [*speed_checks(context), energy_kept(context)]
    return checks
