"""The values of a model test at model scale and at full scale, and warnings about mixing the two."""

import math
from collections.abc import Iterable, Iterator

from sim.display import shown
from sim.models.tank.model import TankModel
from sim.results.findings import Fact, ScaledFigure
from sim.scenario import TankScenario
from sim.scenario.froude import POWERS, Scalable
from sim.theory.constants import Fluid
from sim.theory.dispersion import group_speed, wavenumber
from sim.theory.limits import CAPILLARY_LIMIT

NEAR_FIELD_DEPTHS = 2  # A focus or a gauge within this many depths of the paddle is probably a mistake.
# These facts are properties of the water, so they are the same at full scale.
_UNSCALED_FACTS = ("least_phase_speed", "least_group_speed")
# The label and the unit of each key of the waves that is also shown at both scales.
_WAVE_KEYS = {
    "repeat": ("Repeat time", "s"),
    "crest": ("Focused crest", "m"),
    "focus_x": ("Focus, from the paddle", "m"),
    "focus_time": ("Time of the focus", "s"),
    "x": ("The record's gauge, from the paddle", "m"),
}


def scaled_figures(tank: TankModel, facts: Iterable[Fact]) -> tuple[ScaledFigure, ...]:
    """The facts, the depth, the duration and the keys of the waves at both scales. Empty without ``waves.scale``."""
    waves = tank.settings.waves
    figures = [
        *facts,
        Fact("depth", "Depth at the paddle", tank.flume.depth, "m"),
        Fact("duration", "Duration of the run", tank.layout.clock.duration, "s"),
    ]
    for key, (label, unit) in _WAVE_KEYS.items():
        if value := getattr(waves, key, None):
            figures.append(Fact(key, label, value, unit))
    return at_both_scales(waves, figures)


def at_both_scales(waves: Scalable, facts: Iterable[Fact]) -> tuple[ScaledFigure, ...]:
    if not waves.scale:
        return ()
    return tuple(
        ScaledFigure(fact.name, fact.label, fact.value, waves.full_scale(fact.value, fact.unit), fact.unit)
        for fact in facts
        if fact.unit in POWERS and fact.name not in _UNSCALED_FACTS
    )


def position_warnings(scenario: TankScenario) -> Iterator[str]:
    """Warns if a position seems to be given at model scale, although the keys of the waves are at full scale."""
    waves = scenario.waves
    units = scenario.display_units
    if not waves.scale or waves.scale <= 1:
        return
    for key in ("focus_x", "x"):
        x = getattr(waves, key, None) or 0.0
        given = waves.full_scale(x, "m")
        if 0 < x < NEAR_FIELD_DEPTHS * scenario.water.depth and given <= scenario.tank.length:
            given_text = shown(given, "m", units)
            yield (
                f"waves.{key} = {given_text} is at full scale, like every key of the waves, so it is "
                f"{shown(x, 'm', units)} from the paddle. For {given_text} in the tank, give "
                f"{shown(waves.full_scale(given, 'm'), 'm', units)}."
            )


def froude_warnings(scenario: TankScenario, omega: float, depth: float) -> Iterator[str]:
    """Warns if surface tension makes the main wave in the tank differ from the full-scale wave that it represents."""
    waves = scenario.waves
    water = scenario.water
    units = scenario.display_units
    if not (waves.scale and water.surface_tension):
        return
    # Exact similarity at a scale of 1:N would need a fluid with 1/N² of the surface tension.
    ideal = Fluid(gravity=water.gravity, surface_tension=water.surface_tension / waves.scale**2, density=water.density)
    k = float(wavenumber(omega, depth, **water.fluid))
    ideal_k = float(wavenumber(omega, depth, **ideal))
    cg = float(group_speed(k, depth, **water.fluid))
    ideal_cg = float(group_speed(ideal_k, depth, **ideal))
    if max(ideal_k / k, cg / ideal_cg) - 1 > CAPILLARY_LIMIT:
        length = shown(waves.full_scale(math.tau / ideal_k, "m"), "m", units, 3)
        yield (
            f"Surface tension does not scale by Froude's law. At full scale a wave of this period is {length} long, "
            f"with cg = {shown(waves.full_scale(ideal_cg, 'm/s'), 'm/s', units, 3)}. The scaled-up model values "
            f"differ from these by {ideal_k / k - 1:+.1%} and {cg / ideal_cg - 1:+.1%}. Use a larger model."
        )


def with_scale_note(scenario: TankScenario, warnings: list[str]) -> list[str]:
    """Adds a note on scaling, so that nobody copies a model-scale value from a warning into a full-scale key."""
    waves = scenario.waves
    if not warnings or not waves.scale or waves.scale == 1:
        return warnings
    return [
        *warnings,
        f"The values in these warnings are at model scale, 1:{waves.scale:g}, unless stated otherwise. For a key of "
        f"the waves, multiply a length by {waves.scale:g} and a time by {waves.full_scale(1, 's'):.4g}.",
    ]
