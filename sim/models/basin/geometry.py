"""A scenario's bed, sides and structures as the geometry that the engine meshes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import CUT_FRACTION, SNAP, Barrier, Basin, as_pairs, circle
from sim.models.medium import Sea
from sim.readers.beds.grid import BedGrid
from sim.scenario.basin import BasinScenario, Cylinder, Polygon, Shoal, Wall
from sim.scenario.source import KeyPath, Problem, ScenarioError
from sim.theory.bed import Bed
from sim.theory.dispersion import group_speed
from sim.theory.limits import breaking_height

# The deepest and the shallowest breaker line, as fractions of the depth at which the waves enter.
BREAKER_DEPTHS = (0.8, 0.01)
SHOAL_OUTLINE_SIDES = 24
# A profile with more corners than this stands for a smooth curve, and the mesh follows only its sharp bends.
MAX_PROFILE_CREASES = 12
SHARP_BEND = 0.2  # a change of slope
# A step becomes a ramp of this fraction of the basin's size. The mesh can then hold the jump that η makes there.
STEP_WIDTH = 2e-4


@dataclass(frozen=True)
class Seabed:
    """The depth at any point: a profile along x or a grid, with the shoals on it, and the tide."""

    base: Bed | BedGrid
    shoals: tuple[Shoal, ...]
    level: float

    def __call__(self, points: ComplexArray) -> FloatArray:
        depth = self.base.depth_at(points.real) if isinstance(self.base, Bed) else self.base(points)
        for shoal in self.shoals:
            local = (points - complex(shoal.x, shoal.y)) * np.exp(-1j * math.radians(shoal.angle))
            squared_radius = (local.real / shoal.radius[0]) ** 2 + (local.imag / shoal.radius[1]) ** 2
            depth = depth - np.maximum(depth - shoal.depth, 0) * np.maximum(1 - squared_radius, 0)
        return np.asarray(depth + self.level)


def basin_of(scenario: BasinScenario, grid: BedGrid | None) -> Basin:
    """The basin with no surf zone yet, as that depends on the waves."""
    water = scenario.water
    (west, east), (south, north) = scenario.basin.x, scenario.basin.y
    named = {"open": None, "wall": 1.0, "paddle": 1 - scenario.wavemaker.absorption}
    sides = {side: named.get(value, value) for side, value in scenario.basin.sides}
    shoals = tuple(each for each in scenario.structures if isinstance(each, Shoal))
    creases = [_outline_of_shoal(shoal) for shoal in shoals]
    bed = water.bed
    if not bed.is_flat:
        bed = _without_steps(bed, STEP_WIDTH * math.hypot(east - west, north - south))
        creases += [shapely.LineString([(x, south), (x, north)]) for x in _bends(bed, west, east)]
    basin = Basin(
        complex(west, south),
        complex(east, north),
        sides,
        Seabed(grid or bed, shoals, water.level),
        tuple(_barrier(each) for each in scenario.structures if not isinstance(each, Shoal)),
        tuple(creases),
        gravity=water.gravity,
        capillary_area=water.capillary_area,
        point_sources=tuple(complex(dipper.x, dipper.y) for dipper in scenario.dippers),
    )
    if problems := list(_structure_problems(scenario, basin, Seabed(grid or water.bed, (), 0.0))):
        raise ScenarioError(scenario.source, problems)
    if not np.any(basin.sampled_bed[1] > 0):
        scenario.refuse(("basin",), "has no water in it. Check water.depth, water.level and the structures.")
    return basin


def with_surf_zone(basin: Basin, sea: Sea, entry_depth: float) -> Basin:
    """Absorbs the waves beyond the depth at which they would break by shoaling alone, if the basin has a shore."""
    if basin.is_level:
        return basin
    depth = entry_depth * np.r_[1, np.geomspace(*BREAKER_DEPTHS, 2000)]
    k = real_wavenumber(basin, sea.omega, depth)
    speed = group_speed(k, depth, gravity=basin.gravity)
    breaks = (sea.highest_height * np.sqrt(speed[0] / speed) > breaking_height(k, depth))[1:]
    breaker_depth = float(f"{depth[1:][np.argmax(breaks) if breaks.any() else -1]:.3g}")
    has_shore = basin.depth_range[0] < CUT_FRACTION * breaker_depth
    return replace(basin, breaker_depth=breaker_depth) if has_shore else basin


def _without_steps(bed: Bed, width: float) -> Bed:
    """Points that are closer than the width move apart evenly."""
    x, depth = np.array(bed.points).T
    room = width * np.arange(x.size)
    forwards = np.maximum.accumulate(x - room)
    backwards = np.minimum.accumulate((x - room)[::-1])[::-1]
    moved = np.where(forwards == backwards, x, room + (forwards + backwards) / 2)
    return Bed(tuple(zip(moved.tolist(), depth.tolist(), strict=True)))


def _bends(bed: Bed, west: float, east: float) -> FloatArray:
    """The x of the corners of a profile that the mesh must follow."""
    x, depth = np.array(bed.points).T
    bend = np.abs(np.diff(np.diff(depth) / np.diff(x), prepend=0, append=0))
    chosen = (west < x) & (x < east) & (bend > 0)
    return np.asarray(x[chosen if chosen.sum() <= MAX_PROFILE_CREASES else chosen & (bend > SHARP_BEND)])


def _barrier(structure: Wall | Polygon | Cylinder) -> Barrier:
    if isinstance(structure, Cylinder):
        return Barrier(circle(complex(structure.x, structure.y), structure.radius), structure.reflection)
    shape = shapely.LineString(structure.points) if isinstance(structure, Wall) else shapely.Polygon(structure.points)
    return Barrier(shape, structure.reflection)


def _outline_of_shoal(shoal: Shoal) -> shapely.LineString:
    angle = 2 * np.pi * (np.arange(SHOAL_OUTLINE_SIDES + 1) % SHOAL_OUTLINE_SIDES) / SHOAL_OUTLINE_SIDES
    local = shoal.radius[0] * np.cos(angle) + 1j * shoal.radius[1] * np.sin(angle)
    return shapely.LineString(as_pairs(complex(shoal.x, shoal.y) + local * np.exp(1j * math.radians(shoal.angle))))


def _open_corner_problems(key: KeyPath, basin: Basin, wall: BaseGeometry) -> Iterator[Problem]:
    for side in ("west", "east"):
        for other, corner in zip(("south", "north"), basin.side_ends(side), strict=True):
            is_open = basin.sides[side] is None and basin.sides[other] is None
            if is_open and wall.dwithin(shapely.Point(corner.real, corner.imag), 2 * SNAP * abs(basin.size)):
                yield Problem(
                    key,
                    f"reaches the corner between the open {other} and {side} sides, and could continue beyond either. "
                    "Enlarge the basin on one of those sides, or move the wall.",
                )


def _structure_problems(scenario: BasinScenario, basin: Basin, bare_bed: Seabed) -> Iterator[Problem]:
    (west, east), (south, north) = scenario.basin.x, scenario.basin.y
    for index, structure in enumerate(scenario.structures):
        key = ("structures", index)
        if isinstance(structure, Shoal):
            shape: shapely.LineString | shapely.Polygon = shapely.Polygon(_outline_of_shoal(structure))
            top = np.array([complex(structure.x, structure.y)])
            if math.isinf(scenario.water.depth) and not scenario.water.file:
                yield Problem(key, "is a shoal, which needs a bed to stand on. Give water.depth a finite value.")
            elif structure.depth >= (around := bare_bed(basin.clamped(top))[0]):
                yield Problem((*key, "depth"), f"is not less than the {around:g} m of water there. Lower it.")
        else:
            shape = _barrier(structure).shape
            if shape.length == 0:
                yield Problem((*key, "points"), "are all the same point. Give distinct points.")
                continue
            if not (shape.is_valid and shape.is_simple):
                yield Problem((*key, "points"), "make an outline that crosses itself. List them in order along it.")
                # Such an outline has no inside to compare with the basin.
                continue
            if isinstance(structure, Wall):
                yield from _open_corner_problems(key, basin, shape)
        if not shapely.relate_pattern(shape, basin.rectangle, "T********"):
            yield Problem(
                key,
                f"lies outside the basin. Move it within x = {west:.10g} to {east:.10g} m, "
                f"y = {south:.10g} to {north:.10g} m. For a wall along a side, use basin.sides.",
            )
