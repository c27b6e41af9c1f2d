"""A model test's figures at both scales, and the slips between them."""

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

# Nobody means a focus or a gauge to be within this many depths of the paddle.
NEAR_FIELD_DEPTHS = 2
# They belong to the water, and are the same at sea.
_OF_SURFACE_TENSION = ("least_phase_speed", "least_group_speed")
_KEYS = {
    "repeat": ("Repeat time", "s"),
    "crest": ("Focused crest", "m"),
    "focus_x": ("Focus, from the paddle", "m"),
    "focus_time": ("Time of the focus", "s"),
    "x": ("The record's gauge, from the paddle", "m"),
}


def scaled_figures(tank: TankModel, facts: Iterable[Fact]) -> tuple[ScaledFigure, ...]:
    """The facts, the tank and the waves' other keys; nothing without ``waves.scale``."""
    waves = tank.settings.waves
    figures = [
        *facts,
        Fact("depth", "Depth at the paddle", tank.flume.depth, "m"),
        Fact("duration", "Duration of the run", tank.layout.clock.duration, "s"),
        *(Fact(key, label, value, unit) for key, (label, unit) in _KEYS.items() if (value := getattr(waves, key, 0))),
    ]
    return at_both_scales(waves, figures)


def at_both_scales(waves: Scalable, figures: Iterable[Fact]) -> tuple[ScaledFigure, ...]:
    return tuple(
        ScaledFigure(each.name, each.label, each.value, waves.full_scale(each.value, each.unit), each.unit)
        for each in figures
        if waves.scale and each.unit in POWERS and each.name not in _OF_SURFACE_TENSION
    )


def place_warnings(scenario: TankScenario) -> Iterator[str]:
    """For a place in the tank that was typed among keys at full scale."""
    waves = scenario.waves
    units = scenario.display_units
    for key in ("focus_x", "x") if (waves.scale or 1) > 1 else ():
        x = getattr(waves, key, None) or 0.0
        given = waves.full_scale(x, "m")
        if 0 < x < NEAR_FIELD_DEPTHS * scenario.water.depth and given <= scenario.tank.length:
            typed, there, meant = (shown(each, "m", units) for each in (given, x, waves.full_scale(given, "m")))
            yield (
                f"waves.{key} = {typed} is at full scale, like every key of the waves, so it is {there} from the "
                f"paddle. For {typed} in the tank, give {meant}."
            )


def froude_warnings(scenario: TankScenario, omega: float, depth: float) -> Iterator[str]:
    """Where surface tension makes the main wave in the tank unlike the one that it stands for."""
    waves = scenario.waves
    water = scenario.water
    units = scenario.display_units
    if not (waves.scale and water.surface_tension):
        return
    # The water that would be a true model has 1/N² of the tension.
    true = Fluid(gravity=water.gravity, surface_tension=water.surface_tension / waves.scale**2, density=water.density)
    k, true_k = (float(wavenumber(omega, depth, **fluid)) for fluid in (water.fluid, true))
    speed = float(group_speed(k, depth, **water.fluid))
    true_speed = float(group_speed(true_k, depth, **true))
    if max(true_k / k, speed / true_speed) - 1 > CAPILLARY_LIMIT:
        length = shown(waves.full_scale(math.tau / true_k, "m"), "m", units, 3)
        yield (
            f"Surface tension does not scale by Froude's law. At full scale a wave of this period is {length} long, "
            f"with cg = {shown(waves.full_scale(true_speed, 'm/s'), 'm/s', units, 3)}: the model's figures, scaled "
            f"up, are off by {true_k / k - 1:+.1%} and {speed / true_speed - 1:+.1%}. Use a larger model."
        )


def with_scale_note(scenario: TankScenario, warnings: list[str]) -> list[str]:
    """A remedy's figure would otherwise be typed into a key that is at full scale."""
    waves = scenario.waves
    if not warnings or (waves.scale or 1) == 1:
        return warnings
    return [
        *warnings,
        f"The figures in these warnings are the tank's, at 1:{waves.scale:g}, unless they say otherwise. For a key of "
        f"the waves, multiply a length by {waves.scale:g} and a time by {waves.full_scale(1, 's'):.4g}.",
    ]
