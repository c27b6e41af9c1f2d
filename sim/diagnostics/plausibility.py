"""Warnings for the quantities of a scenario that are absurd for their place."""

from collections.abc import Iterator
from itertools import islice

from sim.parsing.plausible import WITH_SURFACE_TENSION, implausible
from sim.scenario import Scenario, SwellScenario
from sim.scenario.source import KeyPath, dotted

MAX_WARNINGS = 10

# The quantity that a key holds, by its own name or with that of its section.
_QUANTITIES = {
    **{key: key for key in ("depth", "period", "frequency", "wavelength", "current", "gravity", "density")},
    **dict.fromkeys(("height", "amplitude", "significant_height", "crest", "stroke", "max_stroke"), "height"),
    **dict.fromkeys(("length", "width"), "distance"),
    "viscosity": "viscosity",
    "surface_tension": "surface tension",
    "peak_period": "period",
    "hinge_depth": "depth",
}
_IN_SWELL = _QUANTITIES | {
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
    quantities = _IN_SWELL if isinstance(scenario, SwellScenario) else _QUANTITIES
    if scenario.water.surface_tension:
        quantities = {key: WITH_SURFACE_TENSION.get(quantity, quantity) for key, quantity in quantities.items()}
    data = scenario.model_dump(
        include={"water", "tank", "wavemaker", "waves", "time", "storms", "sites", "periods", "ocean"}
    )
    if not scenario.water.bed.is_flat:
        # A profile may run to the waterline.
        data["water"]["depth"] = max(depth for _, depth in scenario.water.bed.points)
    for key, value in _numbers(data, ()):
        names = [part for part in key if isinstance(part, str)]
        quantity = quantities.get(".".join(names[-2:])) or quantities.get(names[-1])
        # The tail of a list of trains may be as small as it likes.
        if quantity and not ("components" in names and quantity.endswith("height") and value < 1):
            yield from implausible(dotted(key), value, quantity, scenario.units)


def _numbers(data: object, key: KeyPath) -> Iterator[tuple[KeyPath, float]]:
    if isinstance(data, float):
        yield key, data
    elif isinstance(data, dict | tuple | list):
        for part, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _numbers(value, (*key, part))
