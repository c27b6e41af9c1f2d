"""A file, an example's name or a mapping to a validated scenario."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import h5py
import yaml
from pydantic import ValidationError

from sim.errors import InputError, print_warning
from sim.examples import find_example
from sim.parsing.text import read_text
from sim.readers.sea_states.states import SeaStates
from sim.readers.stored_run import is_result, is_stored_run, opened_run, result_file, stored_inputs, stored_scenario
from sim.scenario.base import Scenario
from sim.scenario.basin import BasinScenario
from sim.scenario.group import GroupScenario
from sim.scenario.messages import problems_of
from sim.scenario.overrides import key_path, overridden
from sim.scenario.salvage import further_problems
from sim.scenario.sea_files import with_forecast_type, with_seas_read
from sim.scenario.section import plain_word
from sim.scenario.source import Problem, ScenarioError, Source
from sim.scenario.swell import SwellScenario
from sim.scenario.tank import TankScenario
from sim.scenario.yaml_text import parse_document, parse_yaml

KINDS: dict[str, type[Scenario]] = {
    "tank": TankScenario,
    "group": GroupScenario,
    "swell": SwellScenario,
    "basin": BasinScenario,
}
_SAME_IN_US_UNITS = re.compile(
    r"(?i)time|period|frequency|duration|ramp|wavemaker\.stop|seed|points|reflection|phase|direction|spread|gamma|"
    r"latitude|longitude|name|order|scale|absorption|transfer|animation|output|waves\.(?:at|station|file)"
)
MAX_BYTES = 2_000_000
MAX_SEA_FILES_KEPT = 8


@runtime_checkable
class HasScenario(Protocol):
    """A model or a result."""

    @property
    def settings(self) -> Scenario: ...


ScenarioLike = str | os.PathLike[str] | Mapping[str, Any] | Scenario | HasScenario


def load(scenario: ScenarioLike, overrides: Mapping[str, object] | None = None) -> Scenario:
    """Reads and validates a scenario.

    Args:
        scenario: A YAML file, an example's name, a result file, a mapping, a `Scenario`, a model or a result.
        overrides: Values to change, by dotted key, as in ``{"waves.period": 2}``. Text is read as YAML.

    Returns:
        The scenario, in SI.

    Raises:
        InputError: It lists the problems, with their lines.

    Examples:
        >>> round(sim.load("tank-front", {"tank.length": "200 ft"}).tank.length, 2)
        60.96
    """
    return loader(scenario)(overrides)


def loader(scenario: ScenarioLike) -> Callable[[Mapping[str, object] | None], Scenario]:
    """`load` for any number of sets of overrides. Each file is read once, so a later edit changes none of them."""
    scenario = scenario.settings if isinstance(scenario, HasScenario) else scenario
    if isinstance(scenario, Scenario):
        validate = partial(_revalidated, scenario)
    elif isinstance(scenario, Mapping):
        data = {str(plain_word(key)): value for key, value in scenario.items()}
        validate = partial(_changed, data, Source(), [], is_mapping=True)
    else:
        validate = partial(_changed, *_read(Path(scenario)))
    read_sea_file = lru_cache(MAX_SEA_FILES_KEPT)(_read_sea_file)
    return lambda overrides: with_seas_read(validate(overrides), read_sea_file).at_model_scale()


def _read_sea_file(path: Path, station: str | None, time_zone: str | None) -> SeaStates:
    # Imported here, so that other runs start without the readers of sea states.
    from sim.readers.sea_states.forecast import read_forecast
    from sim.readers.sea_states.reading import read_states
    from sim.readers.tables.dates import ZONE_NOT_USED

    if is_stored_run(path):
        return read_forecast(path, station).with_notes(*[ZONE_NOT_USED] * bool(time_zone))
    return read_states(path, station, time_zone)


def _revalidated(scenario: Scenario, overrides: Mapping[str, object] | None) -> Scenario:
    if overrides:
        return _changed(scenario.to_data(), scenario.source, [], overrides)
    return _checked(scenario)


def _changed(
    data: dict[str, Any],
    source: Source,
    problems: list[Problem],
    overrides: Mapping[str, object] | None,
    *,
    is_mapping: bool = False,
) -> Scenario:
    in_si_for_feet = (
        not is_mapping
        and data.get("units") == "si"
        and isinstance(output := data.get("output"), dict)
        and output.get("units") == "us"
    )
    for name, value in (overrides or {}).items():
        key = key_path(name)
        if in_si_for_feet and _has_bare_length(name, value):
            print_warning(
                f"{name} = {value} is read in SI, as is every number of a scenario that is already loaded or stored. "
                "For feet, give the unit."
            )
        data = overridden(data, key, parse_yaml(value, f"--set {name}") if isinstance(value, str) else value)
        source = replace(source, overrides={**source.overrides, key: str(value)})
    return _validated(data, source, problems)


def _has_bare_length(name: str, value: object) -> bool:
    """Whether the value has a bare length, or any other bare quantity that US units change."""
    return not _SAME_IN_US_UNITS.search(name) and bool(re.search(r"\d\s*(?:[,\]})]|$)", str(value)))


def load_stored(file: h5py.File, label: str) -> Scenario:
    """The scenario of an open result file."""
    scenario = _validated(stored_scenario(file), _stored_source(file, label), [])
    return with_seas_read(scenario, _read_sea_file).at_model_scale()


def _stored_source(file: h5py.File, label: str) -> Source:
    return Source(
        label, str(file.attrs.get("scenario", "")), inputs=stored_inputs(file), path=result_file(Path(label)).absolute()
    )


def _read(path: Path) -> tuple[dict[str, Any], Source, list[Problem]]:
    if len(path.parts) == 1 and not path.suffix and not _exists(path):
        path = find_example(path.name)
    if is_result(path):
        with opened_run(result_file(path)) as (file, _):
            return stored_scenario(file), _stored_source(file, str(path)), []
    notes: list[str] = []
    text = read_text(path, max_bytes=MAX_BYTES, notes=notes)
    data, lines, problems = parse_document(text, str(path))
    if not isinstance(data, dict):
        raise InputError(
            f"{path}:1: a scenario is a set of keys that starts with kind. "
            "Copy one to edit with: wavefield examples tank-front"
        )
    source = Source(str(path), text, path.resolve().parent, lines, path=path.resolve(), notes=tuple(notes))
    return {"name": path.stem} | data, source, problems


def _exists(path: Path) -> bool:
    """Whether it is a scenario or a result. A folder of other files must not hide the example of its name."""
    with suppress(OSError, ValueError):
        return path.is_file() or (path / "result.h5").is_file()
    return False


def _validated(data: dict[str, Any], source: Source, problems: list[Problem]) -> Scenario:
    kind = plain_word(data.get("kind"))
    if not isinstance(kind, str) or kind not in KINDS:
        found = "is missing" if kind is None else f"is {kind!r}"
        raise ScenarioError(source, [*problems, Problem(("kind",), f"{found}. Use one of {', '.join(KINDS)}.")])
    data = with_forecast_type(data, source.folder)
    try:
        scenario = KINDS[kind].model_validate(data)
    except ValidationError as error:
        invalid = problems_of(error)
        raise ScenarioError(source, [*problems, *invalid, *further_problems(KINDS[kind], data, invalid)]) from None
    scenario._source = replace(source, text=source.text or _as_yaml(scenario), data=data)
    return _checked(scenario, problems)


def _as_yaml(scenario: Scenario) -> str:
    return yaml.safe_dump(scenario.to_data(), sort_keys=False, allow_unicode=True, default_flow_style=None)


def _checked(scenario: Scenario, known: Sequence[Problem] = ()) -> Scenario:
    if problems := [*known, *scenario.problems()]:
        raise ScenarioError(scenario.source, problems)
    return scenario
