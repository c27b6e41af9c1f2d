"""The parts of the readout that all kinds share: L, c and cg, measured in the sampled surface and given by theory.

A measurement may use the target period and height, but never a theoretical length or speed.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sim.analysis.fields.speeds import wavenumber_at, wavenumber_from_rest
from sim.arrays import FloatArray
from sim.lab.sample import Marker, ReadoutRow
from sim.models.base import Model
from sim.models.medium import Sea
from sim.models.waves import GriddedModel

MIN_FIT_POINTS = 5  # The number of points along x that a fit needs.
MIN_FIT_PERIODS = 3  # The number of periods that the measurement of a wavenumber needs.
MIN_AMPLITUDE_FRACTION = 0.25  # Waves below this fraction of the target are forerunners, or the edge of a group.


@dataclass(frozen=True)
class Surface:
    """The surface elevation and its envelope in m, each shaped (time, x)."""

    time: FloatArray
    x: FloatArray
    eta: FloatArray
    envelope: FloatArray


@dataclass(frozen=True)
class Readout:
    rows: list[ReadoutRow]
    markers: list[Marker] = field(default_factory=list)


def phase_rows(
    model: Model[Any], omega: float, theory_k: float, measured_k: float | None, note: str
) -> list[ReadoutRow]:
    """The rows for L = 2π/k and c = ω/k. ``measured_k`` is a magnitude, and gets its sign from ``theory_k``."""
    system = model.scenario.display_units
    wavelength = None
    speed = None
    if measured_k:
        wavelength = 2 * math.pi / measured_k
        speed = math.copysign(omega / measured_k, theory_k)
    speed_note = "The theory is linear, and steep waves travel faster." if model.scenario.wave_order == 3 else ""
    return [
        ReadoutRow.of("Wavelength", "L", wavelength, 2 * math.pi / abs(theory_k), "m", system, note),
        ReadoutRow.of("Crest speed", "c", speed, omega / theory_k, "m/s", system, speed_note),
    ]


def group_speed_row(model: Model[Any], theory_k: float, measured_speed: float | None, note: str) -> ReadoutRow:
    theory = float(model.medium.group_speed(theory_k))
    return ReadoutRow.of("Group speed", "cg", measured_speed, theory, "m/s", model.scenario.display_units, note)


def dispersive_hump_readout(model: GriddedModel[Any]) -> Readout:
    """Theoretical values only, because a hump that disperses has no single wavelength to measure."""
    k = model.sea.wavenumber
    note = "A hump contains all wavelengths. The theory is for the wavelength that dominates its slope."
    rows = phase_rows(model, float(model.medium.omega(k)), k, None, note)
    return Readout([*rows, group_speed_row(model, k, None, "Use the ruler and the stopwatch.")])


def is_significant(values: FloatArray, sea: Sea) -> bool:
    """Whether an elevation or an envelope reaches a large enough fraction of the target amplitude to be measured."""
    return bool(np.abs(values).max() > MIN_AMPLITUDE_FRACTION * sea.height / 2)


def measured_wavenumber(
    sea: Sea, time: FloatArray, x: FloatArray, eta: FloatArray, *, starts_from_rest: bool = False
) -> float | None:
    """|k| in rad/m at the main frequency, or None if the surface has too few waves."""
    if x.size < MIN_FIT_POINTS or np.ptp(time) < MIN_FIT_PERIODS * sea.period or not is_significant(eta, sea):
        return None
    measure = wavenumber_from_rest if starts_from_rest else wavenumber_at
    return measure(sea.omega, time, x, eta)
