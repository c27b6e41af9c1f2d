"""A time-domain simulator of linear water waves that checks each run against theory."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sim.errors import InputError, OutputError, WavefieldError
from sim.version import __version__

if TYPE_CHECKING:
    from sim import theory as theory
    from sim.models import model as model
    from sim.models.base import Model as Model
    from sim.parsing.text import text_encoding as text_encoding
    from sim.pictures import animate as animate
    from sim.pictures import show as show
    from sim.readers.gauges.record import read_record as read_record
    from sim.readers.gauges.record import read_records as read_records
    from sim.readers.sea_states.dataset import read_sea_states as read_sea_states
    from sim.readers.tracks.track import read_track as read_track
    from sim.results.result import Result as Result
    from sim.results.result import open_result as open_result
    from sim.runner import check as check
    from sim.runner import run as run
    from sim.runner import simulate as simulate
    from sim.scenario import Scenario as Scenario
    from sim.scenario import load as load
    from sim.scenario.schema import schema as schema
    from sim.workflows.compare import compare as compare
    from sim.workflows.envelope import envelope as envelope
    from sim.workflows.exercise import exercise as exercise
    from sim.workflows.export import export as export
    from sim.workflows.inspect import inspect as inspect
    from sim.workflows.locate import locate as locate
    from sim.workflows.reflect import reflect as reflect
    from sim.workflows.sweep import sweep as sweep

# The public names, each with the module that it is loaded from on first use.
_HOMES = {
    "Model": "sim.models.base",
    "Result": "sim.results.result",
    "Scenario": "sim.scenario",
    "animate": "sim.pictures",
    "check": "sim.runner",
    "compare": "sim.workflows.compare",
    "envelope": "sim.workflows.envelope",
    "exercise": "sim.workflows.exercise",
    "export": "sim.workflows.export",
    "inspect": "sim.workflows.inspect",
    "load": "sim.scenario",
    "locate": "sim.workflows.locate",
    "model": "sim.models",
    "open_result": "sim.results.result",
    "read_record": "sim.readers.gauges.record",
    "read_records": "sim.readers.gauges.record",
    "read_sea_states": "sim.readers.sea_states.dataset",
    "read_track": "sim.readers.tracks.track",
    "reflect": "sim.workflows.reflect",
    "run": "sim.runner",
    "schema": "sim.scenario.schema",
    "show": "sim.pictures",
    "simulate": "sim.runner",
    "sweep": "sim.workflows.sweep",
    "text_encoding": "sim.parsing.text",
}
__all__ = ["InputError", "OutputError", "WavefieldError", "__version__", "theory"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'sim' has no attribute {name!r}")
    return import_module("sim.theory") if name == "theory" else getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
