"""The limits of validity of second- and third-order theory, and the bound harmonic that it predicts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sim.display import shown
from sim.engine.fields.free_waves import FreeWaves
from sim.models.waves import GriddedModel
from sim.results.findings import Fact
from sim.scenario.sections import Water
from sim.theory.limits import breaking_height
from sim.theory.second_order import SignedWave, bound_kernel

MIN_VALIDATED_KH = 1.8  # The third order is validated from here up, against measurements and a fully nonlinear model.
FIRST_HARMONIC_FRACTION = 0.8  # The first harmonic's part of the height of the highest Stokes wave.
MAX_LINEAR_FRACTION = 0.05  # The fraction of the variance, or of one component, that may stay linear without a warning.
MAX_LISTED = 5  # The number of periods or gauges that a warning lists.


def steep_warnings(model: GriddedModel[Any], components: FreeWaves | None) -> Iterator[str]:
    """The warnings for ``order: 2`` and ``order: 3`` that apply to every kind of scenario."""
    yield from _bandwidth_warnings(model, components)
    yield from _third_order_warnings(model)
    yield from _particle_warnings(model)


def _bandwidth_warnings(model: GriddedModel[Any], components: FreeWaves | None) -> Iterator[str]:
    """Warns of waves outside the frequency band in which the nonlinear terms are computed."""
    assert model.steep
    band = model.steep.band
    frequencies = f"{band.low / math.tau:.3g} to {band.high / math.tau:.3g} Hz"
    reason = "the perturbation expansion is not valid so far from the main frequency"
    if band.outside > MAX_LINEAR_FRACTION:
        yield f"{band.outside:.0%} of the waves' variance lies outside {frequencies}, and stays linear: {reason}."
    elif components:
        outside = components.omega[band.weight(components.omega) < 1 - MAX_LINEAR_FRACTION]
        periods = ", ".join(f"{math.tau / omega:.3g} s" for omega in outside[:MAX_LISTED])
        if outside.size > MAX_LISTED:
            periods += " and others"
        if periods:
            yield f"The waves of {periods} lie outside {frequencies}, and stay partly or fully linear: {reason}."


def _third_order_warnings(model: GriddedModel[Any]) -> Iterator[str]:
    assert model.steep
    evolution = model.steep.correction.march
    if not evolution:
        return
    origin = model.steep.origin
    units = model.scenario.display_units
    depth = model.scenario.water.depth
    k = float(model.medium.wavenumber(model.steep.band.mean))
    if k * depth < MIN_VALIDATED_KH:
        yield (
            f"kh = {k * depth:.3g} is below {MIN_VALIDATED_KH}, the lowest value at which the third order has been "
            "validated. Treat the amplitude dispersion as approximate, or use order: 2."
        )
    limit, breaking_distances = _breaking_of_groups(model)
    if breaking_distances:
        yield (
            f"Breaking: the groups grow to ka = {evolution.steepening[-1][0]:.3g}, and exceed the breaking limit of "
            f"{limit:.3g} by x = {shown(origin + breaking_distances[0], 'm', units, 3)}. Breaking is not simulated. "
            "Lower the height."
        )
    for distance in evolution.uncertain_beyond:
        yield (
            f"{'Beyond' if distance > 0 else 'Before'} x = {shown(origin + distance, 'm', units, 3)} the steepest "
            "groups amplify small errors, so the error in an individual wave may be as large as its height. "
            "Use only statistics there, or lower the height."
        )


def _breaking_of_groups(model: GriddedModel[Any]) -> tuple[float, list[float]]:
    """The limiting ka, and the distances from the origin at which third-order groups reach a new height above it."""
    assert model.steep
    evolution = model.steep.correction.march
    k = float(model.medium.wavenumber(model.steep.band.mean))
    limit = FIRST_HARMONIC_FRACTION * k * float(breaking_height(k, model.scenario.water.depth)) / 2
    steepening = evolution.steepening if evolution else []
    return limit, [distance for steepness, distance in steepening if distance and steepness > limit]


def third_order_limits(model: GriddedModel[Any]) -> list[float]:
    """Each x past the origin beyond which the third order's groups would break, or depend on the numerical step."""
    assert model.steep
    evolution = model.steep.correction.march
    distances = [*_breaking_of_groups(model)[1], *(evolution.uncertain_beyond if evolution else ())]
    return [model.steep.origin + distance for distance in distances if distance > 0]


def _particle_warnings(model: GriddedModel[Any]) -> Iterator[str]:
    if not len(model.layout.particles):
        return
    if model.scenario.wave_order == 3:
        consequence = "lag behind the surface"
    elif model.scenario.particles.method == "advected":
        consequence = "have Stokes drift but no return flow"
    else:
        return
    yield f"The particles follow the linear waves, so they {consequence}. For the full flow, give a gauge a z."


def bound_harmonic_fact(regular_wave: FreeWaves, water: Water) -> Fact:
    """The amplitude of the second harmonic that is bound to a regular wave."""
    amplitude_squared = float(np.abs(regular_wave.amplitude[0]) ** 2)
    wave = SignedWave(regular_wave.omega, regular_wave.wavenumber)
    coefficient = float(bound_kernel("eta", wave, wave, 0.0, water.depth, water.gravity)[0]) / 2
    return Fact("bound_harmonic", "Bound second harmonic, amplitude", coefficient * amplitude_squared, "m")
