"""The sliders that suit a scenario: where each can stop, and which keys it then sets."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.lab.units import Unit
from sim.models.base import Model
from sim.models.layout import round_down
from sim.models.swell_line.model import SwellLineModel
from sim.models.tank_hump.model import TankHumpModel
from sim.models.waves import GriddedModel
from sim.parsing.plausible import SPANS
from sim.scenario import Scenario, SwellScenario, TankScenario
from sim.scenario.waves import WESTWARD, Components, Hump, Periodicity

STOPS = 61
# A hump's field lasts until its echoes have died away, so that just under 1 it takes far too long.
HUMP_REFLECTIONS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 1.0)
_SIZES = {
    "height": "Height",
    "amplitude": "Amplitude",
    "stroke": "Stroke",
    "significant_height": "Significant height",
    "crest": "Crest",
}

Edits = dict[str, object]
"""Values by dotted key, as `sim.load` takes them."""


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    unit: Unit
    stops: tuple[float, ...]
    """In SI, rising."""
    own: int
    """The stop that is the scenario's own value."""
    edits: Callable[[float], Edits]
    only_scales: bool = False
    """Whether the whole field is in proportion to it."""


def _round_stops(unit: Unit, low: float, high: float) -> list[float]:
    """In equal ratios, with two digits."""
    return [unit.size * float(f"{value / unit.size:.2g}") for value in np.geomspace(low, high, STOPS)]


def _slider(
    name: str,
    label: str,
    unit: Unit,
    own: float,
    stops: Iterable[float],
    edits: Callable[[float], Edits],
    only_scales: bool = False,
) -> Slider:
    ordered = sorted({own, *(stop for stop in stops if not math.isclose(stop, own, rel_tol=1e-3))})
    return Slider(name, label, unit, tuple(ordered), ordered.index(own), edits, only_scales)


def sliders_of(model: Model[Any]) -> tuple[Slider, ...]:
    scenario: Scenario = model.scenario
    found = [_period(model), _width(scenario), _wind(scenario), _depth(model), _height(scenario)]
    found += [_reflection(scenario), _distance(scenario), _current(model)]
    return tuple(slider for slider in found if slider)


def _parts(scenario: Scenario) -> Iterator[tuple[str, Any]]:
    """Each train or sea with its key, at the scale at which it is simulated. That of a wind is None."""
    sources = (
        [(f"storms[{index}].waves", storm.waves) for index, storm in enumerate(scenario.storms)]
        if isinstance(scenario, SwellScenario)
        else [("waves", getattr(scenario, "waves", None))]
    )
    for key, waves in sources:
        if isinstance(waves, Components):
            yield from ((f"{key}.components[{index}]", component) for index, component in enumerate(waves.components))
        else:
            yield key, waves


def _in_proportion(
    scenario: Scenario,
    name: str,
    label: str,
    si_unit: str,
    values: Mapping[str, float],
    shares: tuple[float, float],
    only_scales: bool = False,
) -> Slider | None:
    """It shows the first of the values, which are as simulated, and the others keep their ratios to that."""
    if not values:
        return None
    if isinstance(scenario, TankScenario) and scenario.waves.scale:
        label += ", at full scale"
        values = {key: scenario.waves.full_scale(value, si_unit) for key, value in values.items()}
    own = next(iter(values.values()))
    unit = Unit.suiting(own, si_unit, scenario.display_units)

    def edits(value: float) -> Edits:
        return {key: unit.text(each * value / own) for key, each in values.items()}

    return _slider(name, label, unit, own, _round_stops(unit, shares[0] * own, shares[1] * own), edits, only_scales)


def _period(model: Model[Any]) -> Slider | None:
    scenario = model.scenario
    periods = {}
    parts = list(_parts(scenario))
    for key, part in parts:
        if isinstance(part, Periodicity):
            sign = -1 if getattr(part, "direction", None) == WESTWARD else 1
            periods[f"{key}.period"] = 2 * math.pi / model.medium.omega_of(part, sign)
        elif getattr(part, "peak_period", None) and not getattr(part, "file", None):
            periods[f"{key}.peak_period"] = part.peak_period
    label = "Peak period" if next(iter(periods), "").endswith("peak_period") else "Period"
    label += " of the first" if len(periods) > 1 else ""
    if isinstance(scenario, SwellScenario) and len(periods) == len(parts):
        periods |= {f"periods[{index}]": period for index, period in enumerate(scenario.periods)}
    return _in_proportion(scenario, "period", label, "s", periods, (0.6, 2))


def _height(scenario: Scenario) -> Slider | None:
    parts = list(_parts(scenario))
    sizes = {f"{key}.{size}": value for key, part in parts for size in _SIZES if (value := getattr(part, size, None))}
    label = _SIZES.get(next(iter(sizes), "").rpartition(".")[2], "") + (" of the first" if len(sizes) > 1 else "")
    # A beach's breaker line moves with the height, and the drift goes as its square.
    is_linear = scenario.wave_order == 1 and scenario.particles.method == "linear"
    only_scales = is_linear and len(sizes) == len(parts) and not getattr(scenario, "waterline", None)
    return _in_proportion(scenario, "height", label, "m", sizes, (0.25, 4), only_scales and not scenario.water.current)


def _width(scenario: Scenario) -> Slider | None:
    widths = {f"{key}.width": part.width for key, part in _parts(scenario) if isinstance(part, Hump)}
    return _in_proportion(scenario, "width", "Width", "m", widths, (0.5, 3))


def _wind(scenario: Scenario) -> Slider | None:
    storms = enumerate(scenario.storms if isinstance(scenario, SwellScenario) else ())
    speeds = {f"storms[{index}].wind.speed": storm.wind.speed for index, storm in storms if storm.wind}
    return _in_proportion(scenario, "wind", "Wind", "m/s", speeds, (0.6, 1.6))


def _distance(scenario: Scenario) -> Slider | None:
    if not isinstance(scenario, SwellScenario):
        return None
    places = {f"sites[{index}].distance": site.distance or 0.0 for index, site in enumerate(scenario.sites)}
    places = dict(sorted(places.items(), key=lambda place: -place[1]))
    places |= {f"gauges[{index}].x": gauge.x for index, gauge in enumerate(scenario.gauges or ())}
    places |= {f"grid.{end}": x for end in ("start", "stop") if (x := getattr(scenario.grid, end, None))}
    return _in_proportion(scenario, "distance", "Distance", "m", places, (0.2, 4))


def _main_wave(model: Model[Any]) -> tuple[float, float]:
    """Its length and its period."""
    assert isinstance(model, GriddedModel | SwellLineModel)
    sea = model.storms[0].sea if isinstance(model, SwellLineModel) else model.sea
    return sea.wavelength, sea.period


def _depth(model: Model[Any]) -> Slider:
    scenario: Scenario = model.scenario
    own = scenario.water.depth
    bed = scenario.water.bed
    (wavelength, _) = _main_wave(model)
    unit = Unit.suiting(wavelength / 4 if math.isinf(own) else own, "m", scenario.display_units)
    if isinstance(scenario, TankScenario):
        stops = _round_stops(unit, own / 10, 2 * own)
    else:
        stops = [*_round_stops(unit, min(wavelength / 30, own / 2), wavelength), math.inf]
    # A mere film of water would be taken for a mistyped unit.
    stops = [stop for stop in stops if stop >= SPANS["depth"].least]
    heights = {f"gauges[{index}].z": g.z for index, g in enumerate(scenario.gauges or ()) if g.z and g.z < 0}
    heights |= {f"particles.depths[{index}]": depth for index, depth in enumerate(scenario.particles.depths)}
    positions = scenario.particles.positions or ()
    lowest = max([*map(abs, heights.values()), *(-z for _, z in positions)], default=0.0)
    if isinstance(scenario, TankScenario) and scenario.tank.breaker_depth:
        heights["tank.breaker_depth"] = scenario.tank.breaker_depth

    def edits(depth: float) -> Edits:
        # What stands in the water keeps its share of the depth, so that the bed never rises through it.
        ratio = depth / own if math.isfinite(own) else min(depth / (lowest or depth), 1.0)
        ratio = ratio if math.isfinite(depth) else 1.0
        found: Edits = {key: unit.text(z * ratio, 12) for key, z in heights.items()}
        if positions:
            found["particles.positions"] = [[unit.text(x), unit.text(z * ratio, 12)] for x, z in positions]
        profile = [[unit.text(x), unit.text(h * ratio, 12)] for x, h in bed.points]
        return found | {"water.depth": unit.text(depth, 12) if bed.is_flat else profile}

    where = "" if bed.is_flat else " at the wall" if isinstance(model, TankHumpModel) else " at the paddle"
    return _slider("depth", f"Depth{where}", unit, own, stops, edits)


def _reflection(scenario: Scenario) -> Slider | None:
    if not isinstance(scenario, TankScenario) or scenario.waterline:
        return None
    stops = HUMP_REFLECTIONS if isinstance(scenario.waves, Hump) else [step / 20 for step in range(21)]
    own = scenario.tank.reflection
    unit = Unit("", 1.0)
    return _slider("reflection", "Reflection", unit, own, stops, lambda value: {"tank.reflection": unit.text(value)})


def _current(model: Model[Any]) -> Slider | None:
    scenario: Scenario = model.scenario
    flowing = scenario.model_copy(update={"water": scenario.water.model_copy(update={"current": 1.0})})
    # Under the surface, it would carry the particles out of the picture.
    if any(flowing.problems()) or scenario.animation.view == "under":
        return None
    (wavelength, period) = _main_wave(model)
    unit = Unit.suiting(0.0, "m/s", scenario.display_units)
    # A quarter of the crests' speed blocks a wave in deep water, and the slider goes beyond that.
    most = 0.35 * wavelength / period / unit.size
    step = round_down(most / 20)
    stops = [unit.size * step * count for count in range(-round(most / step), round(most / step) + 1)]
    own = scenario.water.current
    return _slider("current", "Current", unit, own, stops, lambda value: {"water.current": unit.text(value)})
