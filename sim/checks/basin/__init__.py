"""The checks of a basin."""

from sim.checks.basin.context import Context
from sim.checks.basin.focus import focus_checks
from sim.checks.basin.front import front_checks, stillness_check
from sim.checks.basin.patches import patch_checks
from sim.checks.basin.records import finite_check, gauges_on_grid_check
from sim.checks.basin.settling import settling_check
from sim.checks.basin.steady import closed_form_checks, resolution_check
from sim.checks.measured import Measured
from sim.models.basin.model import BasinModel
from sim.results.result import Result


def measure(model: BasinModel, result: Result) -> Measured:
    context = Context(model, result)
    checks = [*closed_form_checks(context), *patch_checks(context)]
    if not model.scenario.time.steady:
        checks += [*front_checks(context), stillness_check(context)]
    if model.scenario.waves.type == "focused":
        checks += focus_checks(context)
    checks += [resolution_check(context), settling_check(context), gauges_on_grid_check(context), finite_check(context)]
    return Measured(checks)
