"""Finds the closed form of a basin's steady waves, if its layout has one."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from sim.arrays import ComplexArray
from sim.checks.reference.basin import level
from sim.checks.reference.basin.profile import MAX_REFLECTION, profile_reflection, refracted_amplitude
from sim.checks.reference.basin.target import INWARD, Target, TargetWave
from sim.scenario.basin import Cylinder, Wall

# Waves that are more oblique to a profile than this are close to being turned back by it.
MAX_PROFILE_ANGLE = math.radians(70)
# A segment's signal makes up for its width only down to this value of sinc(kb sin θ / 2).
MIN_SEGMENT_EFFICIENCY = 0.3
# In radians. For waves that run along a wall towards its tip, Sommerfeld's solution jumps with the side that is lit.
MIN_GRAZING_ANGLE = 0.01
NEAR_CUTOFF = 0.3  # |kx| / k of a mode that travels almost straight across the basin
NO_CLOSED_FORM = "there is no closed form for these waves in this layout"


@dataclass(frozen=True)
class ClosedForm:
    name: str
    amplitude: Callable[[TargetWave, ComplexArray], ComplexArray]
    """The complex amplitude of one component at the points."""
    has_phase: bool = True
    uncertainty: float = 0.0
    """A bound on what the form leaves out, as a fraction of the height."""
    likely_cause: str = ""
    """What to tell the user if the run differs from it."""


def closed_form(target: Target, waves: list[TargetWave], segments: int, breaker_depth: float) -> ClosedForm | str:
    """The closed form, or the reason that there is none.

    ``segments`` is the number in the paddle. Waves are absorbed in water shallower than ``breaker_depth``.
    """
    if target.scenario.water.file:
        return NO_CLOSED_FORM
    if not target.is_level:
        return _profile(target, waves, breaker_depth)
    if target.paddle_side:
        return _channel(target, waves, target.paddle_side, segments) or NO_CLOSED_FORM
    return (_dippers(target) if target.dippers else _open_sea(target, waves)) or NO_CLOSED_FORM


def _wavenumber(target: Target, wave: TargetWave) -> float:
    return float(target.wavenumber(wave.omega, target.depth_at(0.0)))


def _open_sea(target: Target, waves: list[TargetWave]) -> ClosedForm | None:
    def form(name: str, unit_wave: Callable[[float, complex, ComplexArray], ComplexArray]) -> ClosedForm:
        return ClosedForm(
            name, lambda wave, at: wave.amplitude * unit_wave(_wavenumber(target, wave), wave.heading, at)
        )

    def clearance(point: complex) -> float:
        return float(min(target.distance_from(side, point) for side in INWARD))

    if not target.is_all_open:
        return None
    match target.scenario.structures:
        case ():
            return form("a plane wave", level.plane_wave)
        case (Cylinder(reflection=1.0, x=x, y=y, radius=radius),) if clearance(complex(x, y)) > radius:
            return form("MacCamy and Fuchs's solution", partial(level.cylinder, centre=complex(x, y), radius=radius))
        case (Wall(reflection=1.0, points=(first, last)),):
            root, tip = sorted([complex(*first), complex(*last)], key=clearance)
            along = (root - tip) / abs(root - tip)
            # A wall continues beyond an open side at right angles to it.
            is_half_line = clearance(root) <= 0 < clearance(tip) and along in INWARD.values()
            if is_half_line and all(wave.heading == -along for wave in waves):
                return form("a plane wave", level.plane_wave)
            if is_half_line and all(abs(wave.heading + along) > MIN_GRAZING_ANGLE for wave in waves):
                return form("Sommerfeld's solution", partial(level.breakwater, tip=tip, along=along))
    return None


def _dippers(target: Target) -> ClosedForm | None:
    """A wall adds a mirror image of each dipper. Two walls that face each other would add images without end."""
    walls = [side for side, reflection in target.sides.items() if reflection is not None]
    has_facing_walls = any(INWARD[one] == -INWARD[other] for one in walls for other in walls)
    if target.scenario.structures or has_facing_walls or any(target.sides[side] != 1 for side in walls):
        return None
    sources = [(complex(each.x, each.y), cmath.rect(1, math.radians(each.phase))) for each in target.scenario.dippers]
    for side in walls:
        sources += [(at - 2 * target.distance_from(side, at) * INWARD[side], signal) for at, signal in sources]

    def amplitude(wave: TargetWave, points: ComplexArray) -> ComplexArray:
        k = _wavenumber(target, wave)
        return np.asarray(wave.amplitude * sum(signal * level.dipper(k, at, points) for at, signal in sources))

    return ClosedForm("a sum of Hankel functions", amplitude)


def _channel(target: Target, waves: list[TargetWave], paddle: str, segments: int) -> ClosedForm | None:
    inward = INWARD[paddle]
    reflection = {INWARD[side] / inward: value for side, value in target.sides.items()}
    if target.scenario.structures or not reflection[1j] == reflection[-1j] == 1:
        return None
    # Coordinates in which the paddle is on x = 0, and the basin lies towards +x and +y.
    origin = min(target.side_ends(paddle), key=lambda corner: (corner / inward).imag)
    size = max(((corner - origin) / inward for corner in target.corners), key=abs)
    centres = origin + inward * 1j * size.imag * (np.arange(segments) + 0.5) / segments
    at_paddle = 1 - target.scenario.wavemaker.absorption

    def amplitude(wave: TargetWave, points: ComplexArray) -> ComplexArray:
        k = _wavenumber(target, wave)
        angle = cmath.phase(wave.heading / inward)
        if wave.is_stroke:
            strength = float(target.height_to_stroke(wave.omega, float(target.depth_at(0.0))))
        else:
            efficiency = float(np.sinc(k * size.imag / segments * math.sin(angle) / (2 * math.pi)))
            strength = math.cos(angle) / max(efficiency, MIN_SEGMENT_EFFICIENCY)
        strength *= 1 + (1 - at_paddle) / (1 + at_paddle) / math.cos(angle)
        made = wave.amplitude * strength * level.plane_wave(k, wave.heading, centres)
        return level.channel_modes(k, made, size, (at_paddle, reflection[-1]), (points - origin) / inward)

    half_waves = np.array([_wavenumber(target, wave) * size.imag / math.pi for wave in waves])
    is_near_cutoff = np.any(np.abs(1 - (np.round(half_waves) / half_waves) ** 2) < NEAR_CUTOFF**2)
    cause = (
        "a cross wave is close to resonance between the side walls, and the open end reflects a part of it. "
        "Change the width or the period slightly"
    )
    return ClosedForm(
        "a sum of cosine modes", amplitude, likely_cause=cause if is_near_cutoff and reflection[-1] is None else ""
    )


def _profile(target: Target, waves: list[TargetWave], breaker_depth: float) -> ClosedForm | str:
    if target.scenario.structures or not (target.is_open_sea and target.is_all_open):
        return NO_CLOSED_FORM
    if len({wave.omega for wave in waves}) < len(waves):
        return "Snell's law gives no phases, so components of one period cannot be added"
    if any(abs(wave.heading.real) < math.cos(MAX_PROFILE_ANGLE) for wave in waves):
        return f"Snell's law is used only for waves within {math.degrees(MAX_PROFILE_ANGLE):.0f}° of the x axis"
    reflection = max(profile_reflection(target, wave, breaker_depth) for wave in waves)
    if math.isinf(reflection):
        return "Snell's law is used only if the waves enter at the deepest point, and no water lies beyond a surf zone"
    if reflection > MAX_REFLECTION:
        return (
            f"Snell's law leaves out the profile's reflection, whose bound of {reflection:.1%} "
            f"is over the limit of {MAX_REFLECTION:.0%}"
        )
    return ClosedForm("Snell's law with shoaling", partial(refracted_amplitude, target), False, reflection)
