"""Meshes of awkward layouts, and reading values between their nodes."""

import numpy as np
import pytest
import shapely

from sim.engine.basin.geometry import Barrier, Basin, circle
from sim.engine.basin.mesh import mesh_of
from sim.engine.basin.space import Space

WALLS = dict.fromkeys(("west", "east", "south", "north"), 1.0)


def space_of(*shapes, sides=WALLS):
    barriers = tuple(map(Barrier, shapes))
    return Space(mesh_of(Basin(-2 - 2j, 2 + 2j, sides, lambda points: np.full(points.shape, 0.4), barriers), 5.0))


def at_nodes(space, function):
    """The unknowns of a function of the position and of the triangle's centroid."""
    nodes = space.element.nodes
    points = space.corners @ np.array([1 - nodes.real - nodes.imag, nodes.real, nodes.imag])
    values = np.empty(space.count)
    values[space.unknowns] = function(points, space.corners.mean(axis=1, keepdims=True))
    return values


@pytest.mark.parametrize(
    "shapes",
    [
        [shapely.LineString([(-1, -1), (1, 1)]), shapely.LineString([(-1, 1), (1, -1)])],
        [shapely.LineString([(-2, 0), (-1.95, -2.6), (0, -2)])],
        [shapely.LineString([(1, 0), (1, 0), (-1, 0.01), (1, 0.02)])],
        [shapely.box(-1, -1, 0.5, 0.5), shapely.box(0, 0, 3, 1), shapely.LineString([(-1, 0), (-2, 2)])],
        [circle(0.3j, 0.002), circle(2 + 2j, 0.5)],
    ],
    ids=["crossing", "touching from outside", "acute", "overlapping", "cylinders"],
)
def test_a_polynomial_is_read_exactly_everywhere_in_the_water(shapes):
    space = space_of(*shapes, sides=WALLS | {"west": None})
    points = np.random.default_rng(1).uniform(-2, 2, (3000, 2)) @ np.array([1, 1j])
    points = points[space.basin.is_wet(points)]
    values = space.sampling(points) @ at_nodes(space, lambda point, _: 1 + (point**3).real)
    assert values == pytest.approx(1 + (points**3).real, abs=1e-3)
    water = space.basin.rectangle.difference(shapely.union_all([shape for shape in shapes if shape.area]))
    assert space.jacobian[space.region == 0].sum() / 2 == pytest.approx(water.area, rel=1e-5)


def test_a_point_beside_a_wall_reads_its_own_face_however_fine_the_mesh_is_behind_it():
    space = space_of(shapely.LineString([(0, -2), (0, 2)]), circle(0.012 + 0.1j, 0.01))
    points = -1e-4 + 1j * np.linspace(-2, 2, 2001)
    side = at_nodes(space, lambda point, centroid: np.sign(centroid.real) + 0 * point.real)
    assert space.sampling(points) @ side == pytest.approx(-1)


def test_a_point_far_from_the_mesh_is_not_read_as_zero():
    space = space_of(circle(0, 1))
    values = space.sampling(np.array([0, 0.999j])) @ np.ones(space.count)
    assert np.isnan(values[0])
    assert values[1] == pytest.approx(1)
