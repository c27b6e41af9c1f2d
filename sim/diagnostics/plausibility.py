"""Warnings for scenario values that are so far outside their usual range that the unit is probably wrong."""

from collections.abc import Iterator
from itertools import islice

from sim.parsing.plausible import WITH_SURFACE_TENSION, implausible
from sim.scenario import Scenario
from sim.scenario.source import KeyPath, dotted

MAX_WARNINGS = 10  # A list that is in the wrong unit would otherwise give one warning for each entry.

_SECTIONS = {"water", "tank", "wavemaker", "waves", "time", "storms", "sites", "periods", "ocean"}
# The quantity that each key holds. A key is named alone, or together with its section.
_QUANTITIES = {
    **{key: key for key in ("depth", "period", "frequency", "wavelength", "current", "gravity", "density")},
    **dict.fromkeys(("height", "amplitude", "significant_height", "crest", "stroke", "max_stroke"), "height"),
    **dict.fromkeys(("length", "width"), "distance"),
    "viscosity": "viscosity",
    "surface_tension": "surface tension",
    "peak_period": "period",
    "hinge_depth": "depth",
}
# A scenario that has storms is at the scale of an ocean, where other ranges apply.
_OCEAN_QUANTITIES = _QUANTITIES | {
    **dict.fromkeys(("height", "amplitude", "significant_height"), "swell height"),
    **dict.fromkeys(("period", "peak_period", "periods"), "swell period"),
    **dict.fromkeys(("distance", "dissipation_length"), "swell distance"),
    "wind.speed": "wind",
    "fetch": "fetch",
    "radius": "storm radius",
    "storms.duration": "storm duration",
    "time.duration": "swell duration",
}


def plausibility_warnings(scenario: Scenario) -> Iterator[str]:
    return islice(_warnings(scenario), MAX_WARNINGS)


def _warnings(scenario: Scenario) -> Iterator[str]:
    data = scenario.model_dump(include=_SECTIONS)
    quantities = _OCEAN_QUANTITIES if "storms" in data else _QUANTITIES
    if scenario.water.surface_tension:
        quantities = {key: WITH_SURFACE_TENSION.get(quantity, quantity) for key, quantity in quantities.items()}
    if not scenario.water.bed.is_flat:
        # A profile may reach the waterline, so only its maximum depth is checked.
        data["water"]["depth"] = max(depth for _, depth in scenario.water.bed.points)
    for key, value in _numbers(data, ()):
        names = [part for part in key if isinstance(part, str)]
        quantity = quantities.get(".".join(names[-2:])) or quantities.get(names[-1])
        if not quantity:
            continue
        # A list of components may include arbitrarily small ones.
        is_small_component = "components" in names and quantity.endswith("height") and value < 1
        if not is_small_component:
            yield from implausible(dotted(key), value, quantity, scenario.units)


def _numbers(data: object, key: KeyPath) -> Iterator[tuple[KeyPath, float]]:
    """Every float in nested data, with its key."""
    if isinstance(data, float):
        yield key, data
    elif isinstance(data, dict):
        for name, value in data.items():
            yield from _numbers(value, (*key, name))
    elif isinstance(data, tuple | list):
        for index, value in enumerate(data):
            yield from _numbers(value, (*key, index))
