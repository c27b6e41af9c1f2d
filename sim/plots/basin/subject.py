"""What a basin's result is about. Nothing here solves the waves."""

from sim.models.basin.model import BasinModel
from sim.results.result import Result
from sim.scenario.basin import BasinScenario


def model_of(result: Result) -> BasinModel:
    """The model, for its geometry and its source alone."""
    model = result.model
    assert isinstance(model, BasinModel)
    return model


def settings_of(result: Result) -> BasinScenario:
    assert isinstance(result.settings, BasinScenario)
    return result.settings


def is_steady(result: Result) -> bool:
    return settings_of(result).time.steady


def has_one_period(result: Result) -> bool:
    sea = model_of(result).sea
    return sea.lowest_omega == sea.highest_omega
