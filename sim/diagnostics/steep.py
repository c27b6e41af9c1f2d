"""Where the theory of ``order`` 2 and 3 is in doubt, and its figures."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sim.display import shown
from sim.engine.fields.free_waves import FreeWaves
from sim.models.tank.model import TankModel
from sim.models.waves import GriddedModel
from sim.results.findings import Fact
from sim.theory.limits import breaking_height
from sim.theory.second_order import Wave, bound_kernel, paddle_kernel
from sim.theory.weakly_nonlinear import stokes_coefficient

# The third order's depth factors have been held against measurements and a fully nonlinear solution from this kh on.
MIN_KH = 1.8
# Its share of the highest Stokes wave's height.
FIRST_HARMONIC = 0.8
STRONG_ECHO = 0.1
MAX_OUTSIDE = 0.05


def steep_warnings(model: GriddedModel[Any], components: FreeWaves | None) -> Iterator[str]:
    assert model.steep
    scenario = model.scenario
    band = model.steep.band
    order = model.scenario.wave_order
    depth = model.scenario.water.depth
    k = float(model.medium.wavenumber(band.mean))

    def metres(value: float) -> str:
        return shown(value, "m", scenario.display_units, 3)

    if band.outside > MAX_OUTSIDE:
        yield (
            f"{band.outside:.0%} of the waves' variance lies outside {band.low / math.tau:.3g} to "
            f"{band.high / math.tau:.3g} Hz, and stays linear: the expansion fails for waves so unlike the main ones."
        )
    elif components and (left_out := components.omega[band.weight(components.omega) < 1 - MAX_OUTSIDE]).size:
        periods = ", ".join(f"{math.tau / omega:.3g} s" for omega in left_out[:5]) + " and others" * (left_out.size > 5)
        yield (
            f"The waves of {periods} lie outside {band.low / math.tau:.3g} to {band.high / math.tau:.3g} Hz, and stay "
            "linear in part or in whole: the expansion fails for waves so unlike the main ones."
        )
    if march := model.steep.correction.march:
        if k * depth < MIN_KH:
            yield (
                f"kh = {k * depth:.3g} is below {MIN_KH}, where the third order's depth factors are untried. "
                "Treat the crests' lead as a rough guide, or use order: 2."
            )
        limit = FIRST_HARMONIC * k * float(breaking_height(k, depth)) / 2
        if broken := [distance for steepness, distance in march.steepening if distance and steepness > limit]:
            yield (
                f"Breaking: the groups grow to ka = {march.steepening[-1][0]:.3g}, and by "
                f"x = {metres(model.steep.origin + broken[0])} are above the {limit:.3g} at which real ones break, "
                "which is not simulated. Lower the height."
            )
        for distance in march.in_doubt:
            yield (
                f"{'Beyond' if distance > 0 else 'Before'} x = {metres(model.steep.origin + distance)} the steepest "
                "groups amplify the smallest error, so their single waves may be off by their whole height. "
                "Go by statistics there, or lower the height."
            )
    if len(model.layout.particles) and (order == 3 or scenario.particles.method == "advected"):
        lack = "fall behind the surface" if order == 3 else "have Stokes's drift but no return flow"
        yield f"The particles follow the linear waves, so they {lack}. A gauge with a z gives the whole flow."
    if isinstance(model, TankModel):
        yield from _tank_warnings(model, metres(reach := min(depth, math.tau / k)), reach)


def _tank_warnings(tank: TankModel, shown_reach: str, reach: float) -> Iterator[str]:
    reflection = tank.flume.reflection
    end = tank.layout.clock.end
    if reflection > STRONG_ECHO and end > (
        echo := tank.timing.front_time(tank.flume.length, -1.5) + tank.drive.forcing.signal.begins
    ):
        yield (
            f"Echoes stay linear, but {reflection:.0%} of the amplitude comes back from t = {max(echo, 0):.3g} s on. "
            f"The higher orders can then be off by {min(2 * reflection, 1):.0%}. Use each gauge's clean window."
        )
    near = [str(gauge.name) for gauge in tank.layout.gauges if gauge.x < reach]
    if near and tank.drive.stored.get("record/linear_value") is None:
        yield (
            f"Within {shown_reach} of the paddle its near field has a second order too, which is left out. "
            f"The harmonics at {', '.join(near[:5])} are those of the travelling waves alone."
        )


def steep_facts(model: GriddedModel[Any], components: FreeWaves | None) -> Iterator[Fact]:
    """Of one steady train."""
    if components is None or components.omega.size != 1:
        return
    water = model.scenario.water
    power = float(np.abs(components.amplitude[0]) ** 2)
    wave = Wave(components.omega, components.wavenumber)
    k = float(components.wavenumber[0])
    bound = float(bound_kernel("eta", wave, wave, 0.0, water.depth, water.gravity)[0]) / 2
    yield Fact("bound_harmonic", "Bound second harmonic, amplitude", bound * power, "m")
    if isinstance(model, TankModel):
        kernel = paddle_kernel(components.omega, components.omega, water.depth, model.flume.hinge_depth, water.gravity)
        free = float(model.medium.wavenumber(2 * components.omega[0]))
        cancelled = ", which the correction cancels" * (model.scenario.wavemaker.correction != "none")
        yield Fact("free_harmonic", f"Free second harmonic{cancelled}", float(np.abs(kernel[0])) / 2 * power, "m")
        yield Fact("harmonic_beat", "Length over which the two beat", math.tau / (free - 2 * k), "m")
        yield Fact(
            "harmonic_group_speed", "Speed of the free harmonic's energy", float(model.medium.group_speed(free)), "m/s"
        )
    elif model.scenario.wave_order == 3:
        shift = (
            components.omega[0] * k**2 * power * stokes_coefficient(k, water.depth) / 2 / model.medium.group_speed(k)
        )
        yield Fact("stokes_wavelength", "Wavelength with amplitude dispersion", math.tau / float(k - shift), "m")
