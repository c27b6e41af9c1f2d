"""The checks of a basin."""

from sim.checks.measured import Measured
from sim.models.basin.model import BasinModel
from sim.results.result import Result


def measure(model: BasinModel, result: Result) -> Measured:
    return Measured([])
