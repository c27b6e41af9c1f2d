"""A scenario with its sliders. All that a page can choose is a stop of each, and where the gauges stand."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import yaml

from sim import models
from sim.errors import InputError
from sim.lab.sliders import Edits, sliders_of
from sim.lab.units import Unit
from sim.models.base import Model
from sim.scenario import Scenario, ScenarioLike, load
from sim.scenario.overrides import key_path, overridden
from sim.scenario.source import dotted

MAX_GAUGES = 4
_OWN_BENCHES = ("tank", "group", "orbits", "swell")
# They suit the scenario's own waves, and may not suit those of another stop.
_TUNED_KEYS = (
    ("time", "step"),
    ("time", "record_step"),
    ("grid", "points"),
    *(("animation", key) for key in ("start", "end", "speed")),
)

Stops = tuple[int, ...]
"""For each slider, the number of its stop."""


class Bench:
    def __init__(self, scenario: ScenarioLike, overrides: Mapping[str, object] | None = None) -> None:
        self.scenario = loaded = load(scenario, overrides)
        _require_a_line(loaded)
        self._always: Edits = {} if loaded.grid else {"grid": {}}
        model = models.model(loaded, self._always)
        # A sea that was drawn anew for every move of a slider would hide what the slider does.
        drawn = dict(model.settings.seeds())
        self._always |= {dotted(key): drawn[key] for key, seed in loaded.seeds() if seed is None}
        self.sliders = sliders_of(model)
        self.own_stops: Stops = tuple(slider.own for slider in self.sliders)

    def model(self, stops: Stops, gauges: Sequence[float] = ()) -> Model[Any]:
        return models.model(self.scenario, self._edits(stops, gauges))

    def as_yaml(self, stops: Stops, gauges: Sequence[float] = ()) -> str:
        """The scenario as it was typed, with the changes in. It is refused if it would not run."""
        self.model(stops, gauges)
        data = dict(self.scenario.source.data)
        for key, value in self._edits(stops, gauges).items():
            data = overridden(data, key_path(key), value)
        text = yaml.dump(
            _as_text(data), Dumper=_PlainDumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120
        )
        names = ", ".join(" ".join(path.name.split()) for _, path in self.scenario.input_files())
        return (f"# Keep this in the folder of the first scenario, since it reads {names}.\n" if names else "") + text

    def without_folders(self, message: str) -> str:
        """A page may be published, and must not say where its author keeps their files."""
        source = self.scenario.source
        paths = [Path(source.label), source.folder / "file", *(path for _, path in self.scenario.input_files())]
        for folder in sorted({str(path.parent) for path in paths if path.parent.name}, key=len, reverse=True):
            message = message.replace(folder + os.sep, "")
        return message

    def _edits(self, stops: Stops, gauges: Sequence[float]) -> Edits:
        edits = dict(self._always)
        if stops != self.own_stops:
            for section, key in _TUNED_KEYS:
                if getattr(getattr(self.scenario, section), key, None) is not None:
                    edits[f"{section}.{key}"] = None
            # Every slider is written, or a wave that was given by its length would leave its slider's period.
            for slider, stop in zip(self.sliders, stops, strict=True):
                edits |= slider.edits(slider.stops[stop])
        places = [Unit.suiting(x, "m", self.scenario.display_units).text(x, 7) for x in gauges]
        if self.scenario.gauges:
            edits |= {f"gauges[{index}].x": x for index, x in enumerate(places[: len(self.scenario.gauges)])}
        elif places:
            edits["gauges"] = [{"x": x} for x in places]
        return edits


def own_benches() -> list[Bench]:
    return [Bench(Path(__file__).with_name("benches") / f"{name}.yaml") for name in _OWN_BENCHES]


def gauges_of(model: Model[Any]) -> list[tuple[str, float]]:
    """The name and the x of those that the page shows. They all read the surface, whatever their z."""
    gauges = model.layout.gauges[:MAX_GAUGES]
    found = [(f"{'' if gauge.z is None else 'over '}{gauge.name}", gauge.x) for gauge in gauges]
    return found or [("gauge 1", float(model.layout.x.mean()))]


def _require_a_line(scenario: Scenario) -> None:
    film = "or make its film with wavefield run."
    if scenario.has_y:
        scenario.refuse(
            ("grid", "y"), f"shows the waves from above, and the lab shows them from the side. Remove it, {film}"
        )
    if scenario.variant == "globe":
        raise InputError(
            f"{scenario.source.label}: its sites are on the globe, and the lab shows swell along a line. "
            f"Give them a distance in place of a latitude and a longitude, {film}"
        )


class _PlainDumper(yaml.SafeDumper):
    """A scenario's values are all read as text, so only what would be read as nothing needs quotes."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        None: [("tag:yaml.org,2002:null", re.compile(r"^(?:~|null|Null|NULL|)$"))]
    }


def _as_text(data: object) -> object:
    if isinstance(data, Mapping):
        return {key: _as_text(value) for key, value in data.items() if value is not None}
    return [_as_text(item) for item in data] if isinstance(data, list | tuple) else str(data)
