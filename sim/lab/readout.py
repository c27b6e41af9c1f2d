"""The parts of the readout that all kinds share: L, c, cg and their ratios, measured and given by theory.

A measurement may use the target period and height, but never a theoretical length or speed.

Over random positions of the sliders, the median and the worst departures from theory are 0.01% and 0.13% for L in a
tank, and 0.08% and 0.9% for L in a group. For cg they are 0.6% and 3.4% from a tank's front, 0.08% and 2.9% from an
envelope, 0.06% and 0.2% from the front of swell, and under 0.01% from the energy flux of a regular wave.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sim.analysis.fields.speeds import wavenumber_at, wavenumber_from_rest
from sim.arrays import FloatArray
from sim.lab.sample import DispersionCurve, Marker, PackedArray, ReadoutRow
from sim.models.base import Model
from sim.models.medium import Sea
from sim.models.waves import GriddedModel
from sim.theory.currents import apparent_frequency

MIN_FIT_POINTS = 5  # The number of points along x that a fit needs.
MIN_FIT_PERIODS = 3  # The number of periods that the measurement of a wavenumber needs.
MIN_AMPLITUDE_FRACTION = 0.25  # Waves below this fraction of the target are forerunners, or the edge of a group.
# The dispersion curve reaches this multiple of the waves' k, because the page keeps its axes when the waves lengthen.
CURVE_EXTENT = 16
CURVE_POINTS = 97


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
    dispersion: DispersionCurve | None = None
    """By default, the curve marks the main wave."""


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


def group_rows(
    model: Model[Any], theory_k: float, measured_k: float | None, measured_speed: float | None, note: str
) -> list[ReadoutRow]:
    """The rows for cg, cg/c and kh."""
    theory = float(model.medium.group_speed(theory_k))
    omega = float(model.medium.omega(theory_k))
    row = ReadoutRow.of("Group speed", "cg", measured_speed, theory, "m/s", model.scenario.display_units, note)
    return [row, *ratio_rows(model, omega, theory_k, measured_k, measured_speed, theory)]


def ratio_rows(
    model: Model[Any],
    omega: float,
    theory_k: float,
    measured_k: float | None,
    measured_speed: float | None,
    theory_speed: float,
    note: str = "",
) -> list[ReadoutRow]:
    """The rows for cg/c, relative to the water, and for kh. The two speeds are group speeds over the ground."""
    water = model.medium.water
    system = model.scenario.display_units

    def speed_ratio(k: float, group_speed: float) -> float:
        return (group_speed - water.current) / (omega / math.copysign(k, theory_k) - water.current)

    ratio = speed_ratio(measured_k, measured_speed) if measured_k and measured_speed is not None else None
    if water.current:
        note = f"{note} Both speeds are relative to the water.".strip()
    ratio_row = ReadoutRow.of("Speed ratio", "cg/c", ratio, speed_ratio(theory_k, theory_speed), "", system, note)
    if math.isinf(water.depth):
        return [ratio_row, ReadoutRow("Relative depth", "kh", "∞", "∞", "")]
    kh = measured_k * water.depth if measured_k else None
    return [ratio_row, ReadoutRow.of("Relative depth", "kh", kh, abs(theory_k) * water.depth, "", system)]


def dispersion_curve(model: Model[Any], wavenumbers: ArrayLike, beat_speed: float | None = None) -> DispersionCurve:
    """The curve with these waves marked. If they beat, Δω/Δk in m/s replaces the group speed of each."""
    medium = model.medium
    water = medium.water
    marked = np.asarray(wavenumbers, dtype=float)
    sign = math.copysign(1, marked[0])
    # The points are closest near k = 0, where the curve bends most.
    k = CURVE_EXTENT * np.abs(marked).max() * np.linspace(0, 1, CURVE_POINTS) ** 2
    deep_omega = apparent_frequency(sign * k, math.inf, water.current, **water.fluid)
    speeds = sign * (medium.group_speed(marked) if beat_speed is None else np.full(marked.size, beat_speed))
    long_wave_speed = math.sqrt(water.gravity * water.depth) + sign * water.current
    return DispersionCurve(
        wavenumber=PackedArray.positions(k),
        omega=PackedArray.positions(medium.omega(sign * k)),
        deep_omega=PackedArray.positions(deep_omega),
        long_wave_speed=long_wave_speed if math.isfinite(long_wave_speed) else None,
        waves=list(zip(np.abs(marked), medium.omega(marked), speeds, strict=True)),
        speed_symbol="cg" if beat_speed is None else "Δω/Δk",
    )


def dispersive_hump_readout(model: GriddedModel[Any]) -> Readout:
    """Theoretical values only, because a hump that disperses has no single wavelength to measure."""
    k = model.sea.wavenumber
    note = "A hump contains all wavelengths. The theory is for the wavelength that dominates its slope."
    rows = phase_rows(model, float(model.medium.omega(k)), k, None, note)
    rows += group_rows(model, k, None, None, "Use the ruler and the stopwatch.")
    return Readout(rows, dispersion=dispersion_curve(model, [k]))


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
