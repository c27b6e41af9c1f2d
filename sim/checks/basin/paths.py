"""The straight paths from the source to a point: the direct one, and those by way of whatever scatters waves."""

import math

import numpy as np
import shapely

from sim.arrays import ComplexArray, FloatArray
from sim.checks.basin.context import Context
from sim.checks.reference.basin.profile import MAX_REFLECTION, profile_reflection
from sim.checks.reference.basin.target import INWARD
from sim.scenario.basin import Shoal

OUTLINE_POINTS = 200  # along each side or structure
MAX_SCATTERERS = 20_000  # points in all


def is_along_an_axis(context: Context) -> bool:
    return all(wave.heading in INWARD.values() for wave in context.waves)


def unknown_path_reason(context: Context) -> str:
    """Why the path of regular waves is not known.

    It is empty if they start as a plane or a circle, and the bed away from shoals does not bend them.
    """
    target = context.target
    if context.scenario.water.file:
        return "rays are not traced over a bed from a file"
    if target.paddle_side and any(wave.heading != INWARD[target.paddle_side] for wave in context.waves):
        return "the front from a paddle does not travel with its oblique waves"
    if not target.is_level:
        if target.dippers or any(wave.heading.imag != 0 for wave in context.waves):
            return "the bed bends the rays"
        reflection = max(profile_reflection(target, wave, context.model.basin.breaker_depth) for wave in context.waves)
        return f"the bed may reflect more than {MAX_REFLECTION:.0%} of the waves" if reflection > MAX_REFLECTION else ""
    if target.is_open_sea and not is_along_an_axis(context):
        if not target.is_all_open:
            return "the waves are oblique, and a side that is not open may reflect them or shelter the basin"
        outlines = structure_outlines(context)
        if not all((target.distance_from(side, outlines) > 0).all() for side in INWARD):
            return "the waves are oblique, and a structure that reaches an open side continues beyond the basin"
    return ""


def source_distance(context: Context, heading: complex, points: ComplexArray) -> FloatArray:
    """From the first dipper, or from the line on which a plane wave starts."""
    if context.target.dippers:
        return np.asarray(np.abs(points - context.target.dippers[0]))
    start = min((corner * heading.conjugate()).real for corner in context.target.corners)
    return np.asarray((points * heading.conjugate()).real - start)


def reflecting_sides(context: Context, heading: complex) -> list[str]:
    """The sides that disturb the incident waves. The paddle does not, nor does a wall along which they travel."""
    target = context.target
    return [
        side
        for side, reflection in target.sides.items()
        if reflection is not None
        and side != target.paddle_side
        and not (reflection == 1 and not target.dippers and (heading / INWARD[side]).real == 0)
    ]


def structure_outlines(context: Context) -> ComplexArray:
    """Points along every barrier, and round a circle that encloses each shoal."""
    along = np.linspace(0, 1, min(OUTLINE_POINTS, MAX_SCATTERERS // max(len(context.scenario.structures), 1)))
    outlines = [np.empty(0, dtype=complex)]
    for barrier in context.model.basin.barriers:
        line = barrier.shape if isinstance(barrier.shape, shapely.LineString) else barrier.shape.exterior
        outlines.append(shapely.get_coordinates(shapely.line_interpolate_point(line, along, normalized=True)) @ [1, 1j])
    for shoal in context.scenario.structures:
        if isinstance(shoal, Shoal):
            outlines.append(complex(shoal.x, shoal.y) + max(shoal.radius) * np.exp(2j * math.pi * along))
    return np.concatenate(outlines)


def scatterers(context: Context, heading: complex) -> ComplexArray:
    """The points that send out waves of their own: structures, sides, and the free ends of a paddle."""
    target = context.target
    found = [structure_outlines(context)]
    for side in reflecting_sides(context, heading):
        first, last = target.side_ends(side)
        found.append(np.linspace(first, last, OUTLINE_POINTS))
    if paddle := target.paddle_side:
        for side, reflection in target.sides.items():
            if reflection is None:
                found.append(np.intersect1d(target.side_ends(paddle), target.side_ends(side)))
    return np.concatenate(found)


def scattered_paths(context: Context, heading: complex, points: ComplexArray) -> FloatArray:
    """The lengths of the paths by way of each scatterer, shaped (point, scatterer)."""
    by_way_of = scatterers(context, heading)
    return np.asarray(source_distance(context, heading, by_way_of) + np.abs(points[:, None] - by_way_of))
