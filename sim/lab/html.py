"""The lab as one HTML document that contains its styles and scripts. The live and the offline page both use it."""

import base64
import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import jinja2

from sim.display import unit_for
from sim.lab.bench import Bench
from sim.lab.sliders import Slider
from sim.parsing.units import ANGLE, LENGTH, MAX_MAGNITUDE, MIN_MAGNITUDE, RATIO, SPEED, TIME

_FOLDER = Path(__file__).with_name("page")
_SCRIPTS = (
    "arrays",
    "figures",
    "sources",
    "shell",
    "controls",
    "tools",
    "scene",
    "swell",
    "charts",
    "bed",
    "side_view",
)
_TYPED_DIMENSIONS = (LENGTH, TIME, SPEED, ANGLE, RATIO)


@dataclass(frozen=True)
class Tab:
    """A tab with a panel and scripts of its own. The top of ``page/shell.js`` says what its scripts can use."""

    name: str
    """``page/NAME.html`` fills its panel, ``<main id="NAME">``. ``page/NAME.css``, if it exists, joins the styles."""
    scripts: tuple[str, ...]
    """Files in ``page/``, without ``.js``. They share one block, so their names cannot clash with another tab's."""
    data: Mapping[str, object]
    """Its scripts read this as ``DATA.tabs.NAME``."""


def described(bench: Bench) -> dict[str, Any]:
    """Describes a bench for the page."""
    scenario = bench.scenario
    system = scenario.display_units
    return {
        "name": scenario.name,
        "description": scenario.description,
        "units": {"length": unit_table("m", system), "time": unit_table("s", system)},
        "sliders": [described_slider(slider) for slider in bench.sliders],
    }


def described_slider(slider: Slider) -> dict[str, Any]:
    """A slider as ``sliderControl`` in the page takes it. JSON has no infinity, so deep water is None."""
    return {
        "name": slider.name,
        "label": slider.label,
        "unit": asdict(slider.unit),
        "values": [stop if math.isfinite(stop) else None for stop in slider.stops],
        "default": slider.default,
        "typed": slider.typed_range,
        "is_dragged": slider.is_dragged,
    }


def unit_table(si_unit: str, system: str) -> list[dict[str, Any]]:
    """Each unit that `unit_for` chooses, largest first: its name, its size and the lowest value that it is used for.

    The page chooses the units of its axes from this table, because their ranges depend on the size of the window.
    The thresholds are found by bisection, so that only `sim.display` defines them.
    """
    table = []
    smallest_unit = unit_for(MIN_MAGNITUDE, si_unit, system)
    unit = unit_for(MAX_MAGNITUDE, si_unit, system)
    high = MAX_MAGNITUDE
    while unit != smallest_unit:
        low = MIN_MAGNITUDE
        while math.nextafter(low, high) < high:
            middle = (low + high) / 2
            if unit_for(middle, si_unit, system) == unit:
                high = middle
            else:
                low = middle
        table.append({"name": unit.name, "size": unit.size, "threshold": high})
        unit = unit_for(low, si_unit, system)
        high = low
    table.append({"name": unit.name, "size": unit.size, "threshold": 0.0})
    return table


def page_of(title: str, data: Mapping[str, object], tabs: Sequence[Tab] = ()) -> str:
    """The page's security policy allows only its own script, and connections only to the server that it came from."""
    own_styles = [f"{tab.name}.css" for tab in tabs if (_FOLDER / f"{tab.name}.css").exists()]
    style = "\n".join(map(_read, ["lab.css", *own_styles]))
    blocks = [f"{{\n{_joined(tab.scripts)}}}" for tab in tabs]
    script = "\n".join(['"use strict";', _joined(_SCRIPTS), *blocks, "startShell();"])
    is_live = "answers" not in data
    connections = "self" if is_live else "none"
    policy = (
        f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; img-src data:; "
        f"base-uri 'none'; form-action 'none'; connect-src '{connections}'"
    )
    templates = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    names = ["side_view", *(tab.name for tab in tabs)]
    panels = {name: templates.from_string(_read(f"{name}.html")).render(is_live=is_live) for name in names}
    shared = {
        "tabs": {tab.name: tab.data for tab in tabs},
        "unit_sizes": [dimension.sizes for dimension in _TYPED_DIMENSIONS],
    }
    return templates.from_string(_read("lab.html")).render(
        title=title, data={**data, **shared}, panels=panels, style=style, script=script, policy=policy, is_live=is_live
    )


def _joined(scripts: Sequence[str]) -> str:
    return "\n".join(_read(f"{name}.js") for name in scripts)


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
