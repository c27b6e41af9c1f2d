"""The sliders that several kinds share: the stops of each, and the scenario keys that it sets."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.display import DisplayUnit, unit_for
from sim.errors import InputError
from sim.models.base import Model
from sim.models.layout import round_down
from sim.models.medium import Sea
from sim.parsing.plausible import PLAUSIBLE_RANGES
from sim.scenario import Scenario
from sim.scenario.froude import Scalable
from sim.scenario.waves import WESTWARD, Components, Periodicity

STOP_COUNT = 61
# The ends of each slider, as multiples of the scenario's value.
PERIOD_RANGE = (0.6, 2)
HEIGHT_RANGE = (0.25, 4)
WIDTH_RANGE = (0.5, 3)
MIN_DEPTH_RATIO = 30  # L/h at the shallow end of the depth slider on open water
MAX_CURRENT_RATIO = 0.35  # U/c. The slider passes 0.25, where an opposing current blocks a deep-water wave.
CURRENT_STEPS = 20  # at least, in each direction
# The keys that can give the size of the waves, with their labels.
_HEIGHT_KEYS = {
    "height": "Height",
    "amplitude": "Amplitude",
    "stroke": "Stroke",
    "significant_height": "Significant height",
    "crest": "Crest",
}

Edits = dict[str, object]
"""Values by dotted key, as `sim.load` takes them."""

WaveSections = dict[str, Any]
"""Each wave component or sea of a scenario, at model scale, by dotted key. None for a sea that a wind generates."""


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    unit: DisplayUnit
    stops: tuple[float, ...]
    """The values that it can take, in SI units and in increasing order."""
    default: int
    """The index of the scenario's own value in ``stops``."""
    edits: Callable[[float], Edits]
    only_scales: bool = False
    """Whether the whole wave field is proportional to the slider's value."""
    max_typed: float = math.inf
    """Above this value, only the stops themselves can be chosen."""
    is_dragged: bool = False
    """Whether it is set by dragging a point in the picture, and has no control of its own."""

    @property
    def typed_range(self) -> tuple[float, float]:
        """Any value in this range can be typed."""
        typed = [stop for stop in self.stops if stop <= self.max_typed and math.isfinite(stop)]
        return self.stops[0], max(typed, default=self.stops[0])

    def value_at(self, position: float) -> float:
        """The value at an index of ``stops``. A fractional index gives a typed value, by linear interpolation."""
        if position in range(len(self.stops)):
            return self.stops[int(position)]
        if not 0 < position < self.stops.index(self.typed_range[1]):
            raise InputError(f"{self.label} cannot take that value. Load the page again.")
        return float(np.interp(position, range(len(self.stops)), self.stops))

    @classmethod
    def of(
        cls,
        name: str,
        label: str,
        unit: DisplayUnit,
        default_value: float,
        values: Iterable[float],
        edits: Callable[[float], Edits],
        only_scales: bool = False,
    ) -> "Slider":
        """Makes a slider whose stops are ``values`` and ``default_value``, which replaces any value close to it."""
        others = (value for value in values if not math.isclose(value, default_value, rel_tol=1e-3))
        stops = sorted({default_value, *others})
        return cls(name, label, unit, tuple(stops), stops.index(default_value), edits, only_scales)


def scenario_text(value: float, unit: DisplayUnit, digits: int = 10) -> str:
    """An SI value as text that a scenario can read back, such as ``50 mm``. An infinite depth is ``deep``."""
    if math.isinf(value):
        return "deep"
    # Adding zero turns −0 into 0.
    number = np.format_float_positional(value / unit.size + 0.0, digits, fractional=False, trim="-")
    return f"{number} {unit.name}".strip()


def geometric_stops(unit: DisplayUnit, low: float, high: float) -> list[float]:
    """SI values in a geometric series, rounded to two significant digits in this unit."""
    return [unit.size * float(f"{value / unit.size:.2g}") for value in np.geomspace(low, high, STOP_COUNT)]


def wave_sections(key: str, waves: object) -> WaveSections:
    if isinstance(waves, Components):
        return {f"{key}.components[{index}]": component for index, component in enumerate(waves.components)}
    return {key: waves}


def proportional_slider(
    scenario: Scenario,
    name: str,
    label: str,
    si_unit: str,
    values: Mapping[str, float],
    multiples: tuple[float, float],
    only_scales: bool = False,
) -> Slider | None:
    """A slider that shows the first of the ``values`` and changes all of them in proportion. None if there are none.

    The values are at model scale, by dotted key. ``multiples`` of the first value give the ends of the slider.
    """
    if not values:
        return None
    waves = getattr(scenario, "waves", None)
    if isinstance(waves, Scalable) and waves.scale:
        label += ", at full scale"
        values = {key: waves.full_scale(value, si_unit) for key, value in values.items()}
    default = next(iter(values.values()))
    unit = unit_for(default, si_unit, scenario.display_units)

    def edits(chosen: float) -> Edits:
        return {key: scenario_text(value * chosen / default, unit) for key, value in values.items()}

    stops = geometric_stops(unit, multiples[0] * default, multiples[1] * default)
    return Slider.of(name, label, unit, default, stops, edits, only_scales)


def period_slider(
    model: Model[Any], sections: WaveSections, linked_periods: Mapping[str, float] | None = None
) -> Slider | None:
    """``linked_periods`` are other keys that follow the slider, if it changes the period of every section."""
    periods = {}
    for key, section in sections.items():
        if isinstance(section, Periodicity):
            sign = -1 if getattr(section, "direction", None) == WESTWARD else 1
            periods[f"{key}.period"] = 2 * math.pi / model.medium.omega_of(section, sign)
        elif getattr(section, "peak_period", None) and not getattr(section, "file", None):
            periods[f"{key}.peak_period"] = section.peak_period
    if not periods:
        return None
    label = "Peak period" if next(iter(periods)).endswith("peak_period") else "Period"
    if len(periods) > 1:
        label += " of the first"
    if linked_periods and len(periods) == len(sections):
        periods.update(linked_periods)
    return proportional_slider(model.scenario, "period", label, "s", periods, PERIOD_RANGE)


def height_slider(scenario: Scenario, sections: WaveSections, *, has_surf_zone: bool = False) -> Slider | None:
    heights = {}
    labels = []
    for key, section in sections.items():
        for name, label in _HEIGHT_KEYS.items():
            if value := getattr(section, name, None):
                heights[f"{key}.{name}"] = value
                labels.append(label)
    if not heights:
        return None
    label = labels[0] if len(labels) == 1 else f"{labels[0]} of the first"
    # The breaker line moves with the height, and Stokes drift is proportional to its square.
    is_linear = scenario.wave_order == 1 and scenario.particles.method == "linear" and not has_surf_zone
    only_scales = is_linear and len(heights) == len(sections) and not scenario.water.current
    return proportional_slider(scenario, "height", label, "m", heights, HEIGHT_RANGE, only_scales)


def width_slider(scenario: Scenario, width: float) -> Slider | None:
    """The slider for the width of a hump."""
    return proportional_slider(scenario, "width", "Width", "m", {"waves.width": width}, WIDTH_RANGE)


def open_sea_depth_slider(scenario: Scenario, sea: Sea) -> Slider:
    """A depth slider that runs from shallow water to one wavelength, and then to deep water."""
    depth = scenario.water.depth
    typical_depth = sea.wavelength / 4 if math.isinf(depth) else depth
    unit = unit_for(typical_depth, "m", scenario.display_units)
    shallowest = min(sea.wavelength / MIN_DEPTH_RATIO, depth / 2)
    return depth_slider(scenario, "Depth", unit, [*geometric_stops(unit, shallowest, sea.wavelength), math.inf])


def depth_slider(
    scenario: Scenario,
    label: str,
    unit: DisplayUnit,
    stops: Iterable[float],
    linked_depths: Mapping[str, float] | None = None,
) -> Slider:
    """A slider that scales the bed, and with it the submerged gauges, the particles and the ``linked_depths``."""
    default = scenario.water.depth
    bed = scenario.water.bed
    positions = scenario.particles.positions or ()
    levels = {}
    for index, gauge in enumerate(scenario.gauges or ()):
        if gauge.z and gauge.z < 0:
            levels[f"gauges[{index}].z"] = gauge.z
    for index, particle_depth in enumerate(scenario.particles.depths):
        levels[f"particles.depths[{index}]"] = particle_depth
    deepest_level = max([*map(abs, levels.values()), *(-z for _, z in positions)], default=0.0)
    levels.update(linked_depths or {})

    def vertical_scale(depth: float) -> float:
        """The factor for each level, so that the bed never rises above a gauge or a particle."""
        if math.isinf(depth):
            return 1.0
        if math.isfinite(default):
            return depth / default
        return min(depth / deepest_level, 1.0) if deepest_level else 1.0

    def edits(depth: float) -> Edits:
        scale = vertical_scale(depth)

        def scaled(points: Iterable[tuple[float, float]]) -> list[list[str]]:
            return [[scenario_text(x, unit), scenario_text(level * scale, unit, 12)] for x, level in points]

        changes: Edits = {key: scenario_text(level * scale, unit, 12) for key, level in levels.items()}
        if positions:
            changes["particles.positions"] = scaled(positions)
        changes["water.depth"] = scenario_text(depth, unit, 12) if bed.is_flat else scaled(bed.points)
        return changes

    # A shallower depth would cause a warning about a mistyped unit.
    plausible_stops = [stop for stop in stops if stop >= PLAUSIBLE_RANGES["depth"].least]
    return Slider.of("depth", label, unit, default, plausible_stops, edits)


def current_slider(scenario: Scenario, sea: Sea) -> Slider | None:
    """None if the scenario does not allow a current, or if a current would carry its particles out of the picture."""
    with_current = scenario.model_copy(update={"water": scenario.water.model_copy(update={"current": 1.0})})
    if any(with_current.problems()) or scenario.animation.view == "under":
        return None
    unit = unit_for(0.0, "m/s", scenario.display_units)
    strongest = MAX_CURRENT_RATIO * sea.wavelength / sea.period / unit.size
    step = round_down(strongest / CURRENT_STEPS)
    steps = round(strongest / step)
    stops = [unit.size * step * count for count in range(-steps, steps + 1)]

    def edits(current: float) -> Edits:
        return {"water.current": scenario_text(current, unit)}

    return Slider.of("current", "Current", unit, scenario.water.current, stops, edits)
