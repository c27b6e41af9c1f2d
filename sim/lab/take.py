"""What the page is given for one position of the sliders: samples to draw, and readings to show."""

import base64
import zlib
from dataclasses import dataclass, field

import numpy as np

from sim.arrays import FloatArray
from sim.lab.units import Unit

# A wave is rounded to a 4000th of its peak, and a place to a 60,000th of the farthest.
WAVE_LEVELS = 2000
PLACE_LEVELS = 30_000
MISSING = -32768


@dataclass(frozen=True)
class Packed:
    """An array as 16-bit whole numbers, deflated and in Base64."""

    shape: tuple[int, ...]
    step: float
    """The SI value of 1."""
    data: str
    is_wave: bool
    """Whether it grows with the waves' height, as a place does not."""

    @classmethod
    def wave(cls, values: FloatArray) -> "Packed":
        return cls._of(values, WAVE_LEVELS, True)

    @classmethod
    def places(cls, values: FloatArray) -> "Packed":
        return cls._of(values, PLACE_LEVELS, False)

    @classmethod
    def _of(cls, values: FloatArray, levels: int, is_wave: bool) -> "Packed":
        known = np.isfinite(values)
        step = float(np.abs(values).max(initial=0.0, where=known)) / levels or 1.0
        whole = np.where(known, np.rint(values / step), MISSING).astype("<i2")
        return cls(values.shape, step, base64.b64encode(zlib.compress(whole.tobytes(), 1)).decode(), is_wave)


@dataclass(frozen=True)
class Reading:
    label: str
    symbol: str
    measured: str
    """Empty where it cannot be measured."""
    theory: str
    note: str
    """How it was measured, or why it was not."""

    @classmethod
    def of(
        cls, label: str, symbol: str, measured: float | None, theory: float, unit: str, system: str, note: str = ""
    ) -> "Reading":
        shown = Unit.suiting(theory, unit, system)
        found = "" if measured is None or not np.isfinite(measured) else shown.text(measured, 3)
        return cls(label, symbol, found, shown.text(theory, 3), note)


@dataclass(frozen=True)
class Marker:
    """Something that was followed through the field."""

    kind: str
    """``front``, ``group`` or ``crest``."""
    x: Packed


@dataclass(frozen=True)
class CloseUp:
    eta: Packed
    duration: float
    length: float


@dataclass(frozen=True)
class Band:
    """Swell of one period, or a whole random sea."""

    label: str
    height: Packed
    front: Packed | None = None
    close_up: CloseUp | None = None


@dataclass(frozen=True)
class Particles:
    rest: list[list[float]]
    traced: int
    """How many of them, from the first, are the scenario's own. The rest fill the water."""
    dx: Packed
    dz: Packed
    drifts: bool


@dataclass(frozen=True)
class Tank:
    length: float
    paddle: Packed
    hinge_depth: float | None
    reflection: float | None
    """None on a beach that runs dry."""


@dataclass(frozen=True)
class Take:
    """In SI. Fields are shaped (time, x), evenly spaced between the ends that ``time`` and ``x`` give."""

    time: tuple[float, float]
    x: tuple[float, float]
    period: float
    wavelength: float
    bed: list[tuple[float, float]]
    """Its x and depth; empty for deep water."""
    current: float
    gauges: list[tuple[str, float]]
    readings: list[Reading]
    notes: list[str] = field(default_factory=list)
    eta: Packed | None = None
    envelope: Packed | None = None
    markers: list[Marker] = field(default_factory=list)
    particles: Particles | None = None
    tank: Tank | None = None
    bands: list[Band] = field(default_factory=list)
    sites: list[tuple[str, float]] = field(default_factory=list)
