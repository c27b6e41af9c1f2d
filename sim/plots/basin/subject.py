"""What a basin's result is about. Nothing here solves the waves."""

from sim.models.basin.model import BasinModel
from sim.results.result import Result


def model_of(result: Result) -> BasinModel:
    """The model, for its geometry and its source alone."""
    model = result.model
    assert isinstance(model, BasinModel)
    return model


def is_steady(result: Result) -> bool:
    return model_of(result).scenario.time.steady


def has_one_period(result: Result) -> bool:
    sea = model_of(result).sea
    return sea.lowest_omega == sea.highest_omega
