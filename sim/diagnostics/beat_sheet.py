"""The beats of two waves, as the calculator prints them. The figures that a run gives too have the same names."""

import math
from collections.abc import Mapping

import numpy as np

from sim.diagnostics.facts import beat_facts
from sim.engine.fields.free_waves import FreeWaves
from sim.errors import InputError
from sim.theory.sheet import Line

MIN_SEPARATION = 1e-9  # Relative. A smaller difference in wavenumber is lost in floating-point rounding.


def beat_sheet(first: Mapping[str, float], second: Mapping[str, float], depth: float) -> list[Line]:
    """``first`` and ``second`` are the values on the sheets of the two waves, by name."""
    k = np.array([first["wavenumber"], second["wavenumber"]])
    # The sheet's ω has no sign, but a current can sweep the crests of a ripple backwards.
    omega = k * [first["phase_speed"], second["phase_speed"]]
    if math.isclose(k[0], k[1], rel_tol=MIN_SEPARATION):
        raise InputError("The two waves have the same period, so they do not beat. Give two different values.")
    facts = beat_facts(FreeWaves(omega, k, np.ones(2, dtype=complex), depth))
    lines = [
        Line("beat_period", "Beat period, 2π/Δω", math.tau / float(np.ptp(omega)), "s"),
        Line("carrier_speed", "Carrier speed, mean ω / mean k", float(omega.sum() / k.sum()), "m/s"),
        *(Line(fact.name, fact.label, float(fact.value), fact.unit) for fact in facts),
    ]
    if "height" in first:
        lines += [
            Line("max_height", "Maximum height, H₁ + H₂", first["height"] + second["height"], "m"),
            Line("min_height", "Minimum height, between groups", abs(first["height"] - second["height"]), "m"),
        ]
    return lines
