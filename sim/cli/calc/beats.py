"""The beats of two waves in ``calc``."""

from typing import TYPE_CHECKING

from sim import display
from sim.cli.calc.waves import WaveCase, WaveSheet
from sim.cli.console import print_table
from sim.errors import InputError

if TYPE_CHECKING:
    from sim.theory.sheet import Line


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
    from sim.diagnostics.beat_sheet import beat_sheet

    first, second = ({line.name: line.value for line in wave.lines} for wave in waves)
    return beat_sheet(first, second, waves[0].case.values["depth"])


def print_beats(lines: "list[Line]", system: str) -> None:
    print_table("Their beats", (), [[line.label, display.shown(line.value, line.unit, system, 6)] for line in lines])
