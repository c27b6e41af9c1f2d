"""The beats of two waves in ``calc``."""

import math
from typing import TYPE_CHECKING

from sim import display
from sim.cli.calc.waves import WaveCase, WaveSheet
from sim.cli.console import print_table
from sim.errors import InputError

if TYPE_CHECKING:
    from sim.theory.sheet import Line

MIN_SEPARATION = 1e-9  # Relative. A smaller difference in wavenumber is lost in floating-point rounding.


def paired_cases(cases: list[WaveCase], wave_flag: str) -> list[WaveCase]:
    """The two waves among all combinations of the lists. The first height goes with the first wave."""
    varied = set(cases[0].varied)
    if varied not in ({wave_flag}, {wave_flag, "height"}) or len(cases) != 2 ** len(varied):
        raise InputError(
            f"--beats needs two waves in the same water. Give two values of --{wave_flag}, up to two of --height, "
            "and one of every other option, as in: wavefield calc --beats --period 8,9 --depth 15"
        )
    return [cases[0], cases[-1]]


def beat_lines(waves: list[WaveSheet]) -> "list[Line]":
    """The figures that a run of these two waves gives, under the same names, and the beat period and the heights."""
    import numpy as np

    from sim.diagnostics.facts import beat_facts
    from sim.engine.fields.free_waves import FreeWaves
    from sim.theory.sheet import Line

    sheets = [{line.name: line.value for line in wave.lines} for wave in waves]
    k = np.array([sheet["wavenumber"] for sheet in sheets])
    # The sheet's ω has no sign, but a current can sweep the crests of a ripple backwards.
    omega = k * [sheet["phase_speed"] for sheet in sheets]
    if math.isclose(k[0], k[1], rel_tol=MIN_SEPARATION):
        raise InputError("The two waves have the same period, so they do not beat. Give two different values.")
    facts = beat_facts(FreeWaves(omega, k, np.ones(2, dtype=complex), waves[0].case.values["depth"]))
    lines = [
        Line("beat_period", "Beat period, 2π/Δω", math.tau / float(np.ptp(omega)), "s"),
        Line("carrier_speed", "Carrier speed, mean ω / mean k", float(omega.sum() / k.sum()), "m/s"),
        *(Line(fact.name, fact.label, float(fact.value), fact.unit) for fact in facts),
    ]
    if "height" in sheets[0]:
        first, second = (sheet["height"] for sheet in sheets)
        lines.append(Line("max_height", "Maximum height, H₁ + H₂", first + second, "m"))
        lines.append(Line("min_height", "Minimum height, between groups", abs(first - second), "m"))
    return lines


def print_beats(lines: "list[Line]", system: str) -> None:
    print_table("Their beats", (), [[line.label, display.shown(line.value, line.unit, system, 6)] for line in lines])
