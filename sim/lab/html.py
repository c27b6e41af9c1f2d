"""The lab as one HTML document that contains its styles and scripts. The live and the offline page both use it."""

import base64
import hashlib
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from sim.display import unit_for
from sim.lab.bench import Bench
from sim.lab.sliders import scenario_text
from sim.parsing.units import MAX_MAGNITUDE, MIN_MAGNITUDE

_FOLDER = Path(__file__).with_name("page")
_SCRIPTS = ("arrays", "figures", "sources", "scene", "swell", "charts", "tools", "lab")


def described(bench: Bench, kept_stops: Sequence[Sequence[int]] | None = None) -> dict[str, Any]:
    """Describes a bench for the page. Each slider has all of its stops, or only the indices in ``kept_stops``."""
    sliders = []
    for index, slider in enumerate(bench.sliders):
        stops = kept_stops[index] if kept_stops else range(len(slider.stops))
        texts = [scenario_text(slider.stops[stop], slider.unit, 4).replace("-", "−") for stop in stops]
        sliders.append({"name": slider.name, "label": slider.label, "stops": list(stops), "texts": texts})
    scenario = bench.scenario
    system = scenario.display_units
    return {
        "name": scenario.name,
        "description": scenario.description,
        "units": {"length": unit_table("m", system), "time": unit_table("s", system)},
        "sliders": sliders,
        "stops": bench.default_stops,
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


def page_of(title: str, data: Mapping[str, object]) -> str:
    """The page's security policy allows only its own script, and connections only to the server that it came from."""
    style = _read("lab.css")
    script = '"use strict";\n' + "\n".join(_read(f"{name}.js") for name in _SCRIPTS)
    is_live = "answers" not in data
    connections = "self" if is_live else "none"
    policy = (
        f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; img-src data:; "
        f"base-uri 'none'; form-action 'none'; connect-src '{connections}'"
    )
    templates = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return templates.from_string(_read("lab.html")).render(
        title=title, data=data, style=style, script=script, policy=policy, is_live=is_live
    )


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
