"""The fringe spacing of two sources and the beam width of one gap, from the wave heights along a screen.

The predicted wavelength only decides whether a measurement is meaningful. It never chooses or moves a measured point.
"""

import math
from typing import NamedTuple

import numpy as np

from sim.arrays import ComplexArray, FloatArray

MIN_DIP = 0.03  # of the greatest height on the screen; a shallower minimum may be an error of the solution
MAX_CALM_HEIGHT = 0.5  # of the greatest height on the screen; a higher minimum is not a calm line
# b²/LD, for a gap of width b at a distance D. Above it, the first minima fill in and become shoulders of the beam.
MAX_FRESNEL_NUMBER = 1.0
# Of the way from the middle of a gap's beam to its first minimum. Further out, that minimum displaces the fringes.
MAX_BEAM_FRACTION = 0.7
HALF_POWER = math.sqrt(0.5)  # of the greatest height
_FAINT = "A calm point is too faint, or too near an end of the dashed line, to measure."

Span = tuple[float, float]
"""Two fractional indices of the screen's points."""


class Sources(NamedTuple):
    """The gaps in one wall, or two dippers."""

    points: ComplexArray
    phases: FloatArray
    """In rad."""
    widths: FloatArray
    """In m. A dipper has zero width."""
    normal: complex
    """The unit vector from them towards the screen."""
    heading: complex
    """The unit vector along the incident waves. For dippers it is the normal."""
    is_alone: bool
    """Whether nothing else in the basin turns the waves, so that theory applies."""


class Width(NamedTuple):
    label: str
    measured: Span | None
    theory: Span | None
    note: str


def widths_on(screen: ComplexArray, height: FloatArray, sources: Sources, k: float) -> list[Width]:
    """``height`` is measured at the screen's equally spaced points, and ``k`` is the wavenumber by theory."""
    if sources.points.size > 2:
        return []
    # The real part is along the normal. The shape is (point, source).
    rays = (screen[:, None] - sources.points) / sources.normal
    sines = np.sin(np.angle(rays)) - (sources.heading / sources.normal).imag
    # It is 0 in the middle of a gap's beam, and ±1 at the first minima.
    beam_fraction = k * sources.widths * sines / (2 * np.pi)
    if sources.points.size == 2:
        widths = [_fringes(height, k * np.abs(rays) + sources.phases, beam_fraction, sources)]
    else:
        widths = _beam(height, beam_fraction[:, 0], np.abs(rays[:, 0]), sources, k)
    if k * sources.widths.max() ** 2 > 2 * np.pi * rays[0, 0].real * MAX_FRESNEL_NUMBER:
        note = "The dashed line is in the near field (b² > LD), where a gap's beam has not formed. Narrow the gap."
        return [Width(each.label, None, None, note) for each in widths]
    if not sources.is_alone:
        note = " Theory needs the sources to be alone in level water."
        return [each._replace(theory=None, note=each.note + note) for each in widths]
    return widths


def _fringes(height: FloatArray, phases: FloatArray, beam_fraction: FloatArray, sources: Sources) -> Width:
    """``phases`` and ``beam_fraction`` are shaped (point, source)."""
    label = "Fringe spacing"
    if abs(sources.points[1] - sources.points[0]) <= sources.widths.mean():
        return Width(label, None, None, "The two gaps have joined. Drag them apart.")
    highest = int(np.argmax(height))
    measured = _calm_points(height)
    if np.abs(beam_fraction[np.rint(measured or [highest]).astype(int)]).max() > MAX_BEAM_FRACTION:
        return Width(label, None, None, "The two beams overlap too little to make clear fringes. Narrow the gaps.")
    theory = _zeros_around(np.cos(np.diff(phases)[:, 0] / 2), highest)
    note = "Between the calm points on the dashed line. "
    note += "In theory the waves from two points cancel there. That gives about LD/d."
    if not theory and not measured:
        note = _off_screen("A calm line", sources, "Drag the sources apart, or lower Period.")
    elif not measured:
        note = _FAINT
    return Width(label, measured, theory, note)


def _beam(
    height: FloatArray, beam_fraction: FloatArray, distance: FloatArray, sources: Sources, k: float
) -> list[Width]:
    """Fraunhofer's pattern is H ∝ sinc(b sin θ / L) / √r, at a distance r from a gap of width b."""
    pattern = np.sinc(beam_fraction)
    measured = _calm_points(height)
    theory = _zeros_around(pattern, int(np.argmin(np.abs(beam_fraction))))
    note = "Between the calm points on the dashed line. In theory sin θ = ±L/b there, far from a gap of width b."
    is_narrow = k * sources.widths[0] < 2 * np.pi
    if not measured and is_narrow:
        note = "A gap narrower than a wavelength makes no calm lines."
    elif not measured and not theory:
        note = _off_screen("A calm line", sources, "Widen the gap, or lower Period.")
    elif not measured:
        note = _FAINT
    beam = Width("Beam width", measured, theory, note)

    measured = _half_power_points(height)
    theory = None if is_narrow else _half_power_points(np.abs(pattern) / np.sqrt(distance))
    note = "Between the points on the dashed line where H is 71% of its greatest value. "
    note += "Theory is Fraunhofer's, for a gap wider than L."
    if not measured:
        note = _off_screen("The edge of the beam", sources, "Widen the gap, or lower Period.")
    return [beam, Width("Half-power width", measured, theory, note)]


def _off_screen(subject: str, sources: Sources, remedy: str) -> str:
    if not np.isclose(sources.heading, sources.normal):
        remedy = "Change Direction, so that the waves meet the wall head-on."
    return f"{subject} passes beyond an end of the dashed line. {remedy}"


def _calm_points(height: FloatArray) -> Span | None:
    """The first minimum on each side of the highest waves, if both are calm."""
    first, last = (_calm_point(height, int(np.argmax(height)), step) for step in (-1, 1))
    return None if first is None or last is None else (first, last)


def _calm_point(height: FloatArray, start: int, step: int) -> float | None:
    """The fractional index of the first clear minimum in one direction from ``start``."""
    lowest = start
    for index in range(start, height.size if step > 0 else -1, step):
        if height[index] < height[lowest]:
            lowest = index
        elif height[index] > height[lowest] + MIN_DIP * height[start]:
            # A height of exactly zero is in a structure or on the shore.
            return _vertex(height**2, lowest) if 0 < height[lowest] < MAX_CALM_HEIGHT * height[start] else None
    return None


def _vertex(values: FloatArray, index: int) -> float:
    """The fractional index of the vertex of the parabola through three values."""
    before, middle, after = values[index - 1 : index + 2]
    return index + float((before - after) / (2 * (before - 2 * middle + after)))


def _half_power_points(height: FloatArray) -> Span | None:
    span = _zeros_around(height - HALF_POWER * height.max(), int(np.argmax(height)))
    # A height of exactly zero is in a structure or on the shore, which has cut the beam off.
    return span if span and height[[math.floor(span[0]), math.ceil(span[1])]].all() else None


def _zeros_around(values: FloatArray, index: int) -> Span | None:
    """The nearest change of sign on each side of an index."""
    before = np.flatnonzero(np.diff(np.signbit(values)))
    zeros = before + values[before] / (values[before] - values[before + 1])
    lower, upper = zeros[zeros < index], zeros[zeros >= index]
    return (float(lower[-1]), float(upper[0])) if lower.size and upper.size else None
