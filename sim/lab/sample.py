"""The data that the page receives for one position of the sliders: arrays to draw, and the rows of the readout."""

import base64
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.display import unit_for
from sim.models.base import Model

MAX_GAUGES = 4  # The page has this many colours for gauges.
WAVE_LEVELS = 2000  # The rounding error of a wave is 1/4000 of its peak.
POSITION_LEVELS = 30_000  # The rounding error of a position is 1/60,000 of the largest.
MISSING = -32768  # The lowest 16-bit integer stands for NaN.


@dataclass(frozen=True)
class PackedArray:
    """An array as 16-bit integers, compressed with zlib and encoded in Base64."""

    shape: tuple[int, ...]
    step: float
    """The SI value of the integer 1."""
    data: str
    is_wave: bool
    """Whether the values are proportional to the wave height. Positions are not."""

    @classmethod
    def wave(cls, values: FloatArray) -> "PackedArray":
        return cls._pack(values, WAVE_LEVELS, is_wave=True)

    @classmethod
    def positions(cls, values: FloatArray) -> "PackedArray":
        return cls._pack(values, POSITION_LEVELS, is_wave=False)

    @classmethod
    def _pack(cls, values: FloatArray, levels: int, *, is_wave: bool) -> "PackedArray":
        is_finite = np.isfinite(values)
        peak = float(np.abs(values).max(initial=0.0, where=is_finite))
        step = peak / levels or 1.0
        integers = np.where(is_finite, np.rint(values / step), MISSING).astype("<i2")
        compressed = zlib.compress(integers.tobytes(), level=1)
        return cls(values.shape, step, base64.b64encode(compressed).decode(), is_wave)


@dataclass(frozen=True)
class ReadoutRow:
    """A measured value beside the theoretical value, both as text in the same unit."""

    label: str
    symbol: str
    measured: str
    """Empty if the value cannot be measured."""
    theory: str
    note: str
    """How the value was measured, or why it was not."""

    @classmethod
    def of(
        cls, label: str, symbol: str, measured: float | None, theory: float, si_unit: str, system: str, note: str = ""
    ) -> "ReadoutRow":
        unit = unit_for(theory, si_unit, system)
        measured_text = unit.text(measured).strip() if measured is not None and np.isfinite(measured) else ""
        return cls(label, symbol, measured_text, unit.text(theory).strip(), note)


@dataclass(frozen=True)
class Marker:
    """The position of a feature that is tracked through the wave field, at each time."""

    kind: str
    """``front``, ``group`` or ``crest``."""
    x: PackedArray


@dataclass(frozen=True)
class DispersionCurve:
    """The absolute ω in rad/s against k in rad/m, along the direction of the main wave."""

    wavenumber: PackedArray
    omega: PackedArray
    deep_omega: PackedArray
    """The same curve in deep water."""
    long_wave_speed: float | None
    """The slope of the curve at k = 0, in m/s. None in deep water."""
    waves: list[tuple[float, float, float]]
    """k, ω and the group speed of each wave to mark."""
    speed_symbol: str
    """The name of that group speed."""


@dataclass(frozen=True)
class CloseUp:
    """A few individual waves of a swell."""

    eta: PackedArray
    duration: float
    length: float


@dataclass(frozen=True)
class Band:
    """The swell of one period, or a whole random sea."""

    label: str
    height: PackedArray
    front: PackedArray | None = None
    close_up: CloseUp | None = None


@dataclass(frozen=True)
class Particles:
    """The displacements ``dx`` and ``dz``, shaped (time, particle), from the x and z at ``rest``."""

    rest: list[list[float]]
    traced: int
    """The number of particles that the scenario defines. They come first; the others are background particles."""
    dx: PackedArray
    dz: PackedArray
    drifts: bool


@dataclass(frozen=True)
class TankEnds:
    """The paddle and the far end of a tank."""

    length: float
    paddle: PackedArray
    hinge_depth: float | None
    reflection: float | None
    """None if the tank ends on a dry beach."""


@dataclass(frozen=True)
class Sample:
    """The waves of one run, in SI units. Fields are shaped (time, x), evenly spaced over ``time`` and ``x``."""

    time: tuple[float, float]
    x: tuple[float, float]
    period: float
    wavelength: float
    bed: list[tuple[float, float]]
    """Points of x and depth. Empty for deep water."""
    current: float
    gauges: list[tuple[str, float]]
    readout: list[ReadoutRow]
    dispersion: DispersionCurve
    notes: list[str] = field(default_factory=list)
    eta: PackedArray | None = None
    envelope: PackedArray | None = None
    components: list[PackedArray] = field(default_factory=list)
    """The waves whose sum is ``eta``, if they are to be drawn."""
    markers: list[Marker] = field(default_factory=list)
    particles: Particles | None = None
    tank: TankEnds | None = None
    bands: list[Band] = field(default_factory=list)
    sites: list[tuple[str, float]] = field(default_factory=list)


def gauges_of(model: Model[Any]) -> list[tuple[str, float]]:
    """The name and x of each gauge that the page shows. Every gauge reads the surface, even if it has a z."""
    gauges = []
    for gauge in model.layout.gauges[:MAX_GAUGES]:
        name = str(gauge.name) if gauge.z is None else f"over {gauge.name}"
        gauges.append((name, gauge.x))
    return gauges or [("gauge 1", float(model.layout.x.mean()))]
