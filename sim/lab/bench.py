"""A scenario with its sliders. The page can choose only the stop of each slider and the positions of the gauges."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import yaml

from sim import models
from sim.display import unit_for
from sim.lab.kinds import BUILTIN_KINDS, LabKind, kind_of
from sim.lab.sliders import Edits, scenario_text
from sim.models.base import Model
from sim.scenario import Scenario, ScenarioLike, load
from sim.scenario.overrides import key_path, overridden
from sim.scenario.source import dotted

# These keys suit the scenario's original waves, so they return to their defaults when a slider moves.
_TUNED_KEYS = (
    ("time", "step"),
    ("time", "record_step"),
    ("grid", "points"),
    ("animation", "start"),
    ("animation", "end"),
    ("animation", "speed"),
)

Stops = tuple[float, ...]
"""The position of all sliders: the index of each slider's stop. A typed value has a fractional index."""


class Bench:
    """One experiment of the lab, which the page shows as a tab."""

    def __init__(
        self, scenario: ScenarioLike, overrides: Mapping[str, object] | None = None, kind: LabKind[Any] | None = None
    ) -> None:
        self.scenario = load(scenario, overrides)
        self.kind = kind or kind_of(self.scenario)
        self._fixed_edits: Edits = {} if self.scenario.grid else {"grid": {}}
        model = models.model(self.scenario, self._fixed_edits)
        # The seeds are fixed, because a new random sea at every move would hide the effect of a slider.
        drawn_seeds = dict(model.settings.seeds())
        for key, seed in self.scenario.seeds():
            if seed is None:
                self._fixed_edits[dotted(key)] = drawn_seeds[key]
        self.sliders = tuple(slider for slider in self.kind.sliders(model) if slider)
        self.default_stops: Stops = tuple(slider.default for slider in self.sliders)

    def values(self, stops: Stops) -> dict[str, float]:
        """The SI value of each slider, by name."""
        return {slider.name: slider.value_at(stop) for slider, stop in zip(self.sliders, stops, strict=True)}

    def model(self, stops: Stops, gauges: Sequence[float] = ()) -> Model[Any]:
        return models.model(self.scenario, self._edits(stops, gauges))

    def as_yaml(self, stops: Stops, gauges: Sequence[float] = ()) -> str:
        """The scenario as it was typed, with the changes applied. Raises an InputError if it would not run."""
        self.model(stops, gauges)
        return typed_yaml(self.scenario, self._edits(stops, gauges))

    def without_folders(self, message: str) -> str:
        return without_folders(self.scenario, message)

    def _edits(self, stops: Stops, gauges: Sequence[float]) -> Edits:
        scenario = self.scenario
        edits = dict(self._fixed_edits)
        if stops != self.default_stops:
            for section, key in _TUNED_KEYS:
                if getattr(getattr(scenario, section), key, None) is not None:
                    edits[f"{section}.{key}"] = None
            # Every slider is applied. Otherwise a wave that is given by its length would change period with the depth.
            values = self.values(stops)
            for slider in self.sliders:
                edits |= slider.edits(values[slider.name])
            if self.kind.joint_edits:
                edits |= self.kind.joint_edits(scenario, values)
        positions = [scenario_text(x, unit_for(x, "m", scenario.display_units), 7) for x in gauges]
        if scenario.gauges:
            edits |= {f"gauges[{index}].x": x for index, x in enumerate(positions[: len(scenario.gauges)])}
        elif positions:
            edits["gauges"] = [{"x": x} for x in positions]
        return edits


def typed_yaml(scenario: Scenario, edits: Edits) -> str:
    """The scenario as it was typed, with the edits applied."""
    data = dict(scenario.source.data)
    for key, value in edits.items():
        data = overridden(data, key_path(key), value)
    text = yaml.dump(
        _as_text(data), Dumper=_PlainDumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120
    )
    # A line break in a file's name would end the comment.
    names = ", ".join(" ".join(path.name.split()) for _, path in scenario.input_files())
    if names:
        return f"# Keep this file in the folder of the original scenario, because it reads {names}.\n{text}"
    return text


def without_folders(scenario: Scenario, message: str) -> str:
    """Removes folder names from a message, because a page may be published."""
    source = scenario.source
    paths = [Path(source.label), source.folder / "file", *(path for _, path in scenario.input_files())]
    folders = {str(path.parent) for path in paths if path.parent.name}
    for folder in sorted(folders, key=len, reverse=True):
        message = message.replace(folder + os.sep, "")
    return message


def builtin_benches() -> list[Bench]:
    """The experiments that come with the lab."""
    folder = Path(__file__).with_name("benches")
    return [Bench(folder / f"{name}.yaml", kind=kind) for name, kind in BUILTIN_KINDS.items()]


class _PlainDumper(yaml.SafeDumper):
    """Quotes only the text that would be read as null, because a scenario reads all other values as text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        None: [("tag:yaml.org,2002:null", re.compile(r"^(?:~|null|Null|NULL|)$"))]
    }


def _as_text(data: object) -> object:
    """Converts every value in nested data to text, and drops the keys whose value is None."""
    if isinstance(data, Mapping):
        return {key: _as_text(value) for key, value in data.items() if value is not None}
    if isinstance(data, list | tuple):
        return [_as_text(item) for item in data]
    return str(data)
