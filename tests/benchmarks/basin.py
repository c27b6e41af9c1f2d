"""The basin's rows of the benchmark."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import splu

import sim
from sim.engine.basin.mesh import mesh_of
from sim.engine.basin.open_sea import OpenSea
from sim.engine.basin.space import Space
from sim.engine.basin.system import LAYER_DECAY, LAYER_LENGTHENING, System
from tests.basins import around_cylinder, berkhoff, steady_basin
from tests.benchmarks.timing import best, faster, report, run

K = 2 * np.pi
HALF_WIDTH = 10
RADIUS = 0.5
CYLINDER = steady_basin(
    [-HALF_WIDTH, HALF_WIDTH],
    [-HALF_WIDTH, HALF_WIDTH],
    1,
    {"wavelength": 1, "height": 0.01},
    structures=[{"type": "cylinder", "x": 0, "y": 0, "radius": RADIUS}],
)


def scikit_fem_solution(mesh):
    """The scattered wave on triangles of degree four, its highest, with our absorbing layer and our sparse solver."""
    import skfem

    def stretch(coordinate):
        fraction = np.maximum(np.abs(coordinate) - HALF_WIDTH, 0) / mesh.layer
        return 1 + 3 * (LAYER_LENGTHENING + 1j * LAYER_DECAY) * fraction**2 / (K * mesh.layer)

    @skfem.BilinearForm(dtype=complex)
    def helmholtz(u, v, w):
        return w.along_x * u.grad[0] * v.grad[0] + w.along_y * u.grad[1] * v.grad[1] - w.mass * u * v

    @skfem.LinearForm(dtype=complex)
    def incident_flux(v, w):
        return -1j * K * w.n[0] * np.exp(1j * K * w.x[0]) * v

    used, triangles = np.unique(mesh.triangles, return_inverse=True)
    points = mesh.points[used]
    triangulation = skfem.MeshTri(
        np.array([points.real, points.imag]), np.ascontiguousarray(triangles.reshape(-1, 3).T)
    )
    basis = skfem.Basis(triangulation, skfem.ElementTriP4())
    x, y = stretch(basis.global_coordinates().value)
    matrix = helmholtz.assemble(basis, along_x=y / x, along_y=x / y, mass=K**2 * x * y)
    on_cylinder = triangulation.facets_satisfying(lambda p: np.hypot(*p) < 1.1 * RADIUS, boundaries_only=True)
    load = incident_flux.assemble(basis.boundary(on_cylinder))
    options = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 8, "options": {"SymmetricMode": True}}
    return basis, splu(matrix.tocsc(), "MMD_AT_PLUS_A", **options).solve(load)


def basin_cylinder():
    """From a given mesh to the solution. The peer gets the coarsest mesh on which its rms error is no larger."""
    model = sim.model(CYLINDER)
    omega = model.sea.omega
    points = np.random.default_rng(0).uniform(-HALF_WIDTH, HALF_WIDTH, (400, 2)) @ [1, 1j]
    points = points[np.abs(points) > 1.1 * RADIUS]
    exact = around_cylinder(points, K, RADIUS)
    mesh = mesh_of(model.basin, omega)

    def our_solution():
        system = System(Space(mesh), omega)
        # Its phase is zero at the west side, a whole number of wavelengths from the cylinder.
        return system.space, system.solve(OpenSea(np.array([1 + 0j])).loads(system, np.ones((1, 1))))[:, 0]

    space, eta = our_solution()
    our_error = np.std(space.sampling(points) @ eta - exact)
    for side in np.arange(0.7, 0.1, -0.05):
        peer_mesh = mesh_of(model.basin, omega, side)
        basis, scattered = scikit_fem_solution(peer_mesh)
        found = basis.probes(np.array([points.real, points.imag])) @ scattered + np.exp(1j * K * points.real)
        if (peer_error := np.std(found - exact)) <= our_error:
            break
    work = f"A steady cylinder in 20 × 20 wavelengths, to an rms error of {our_error:.1e}"
    peer = f"scikit-fem, to {peer_error:.1e},"
    faster(work, best(our_solution, 3), peer, best(lambda: scikit_fem_solution(peer_mesh), 3), 3)


def basin():
    def within(work, seconds, target):
        report(work, f"{seconds:.3g} s", "", "", seconds, f"≤{target}")

    def height_map(scenario):
        return best(lambda: sim.model(scenario).evaluate("height"), 2)

    with tempfile.TemporaryDirectory() as folder:
        shoal = berkhoff(Path(folder))
        sea = shoal | {"waves": {"significant_height": 0.04, "peak_period": 1.3, "seed": 1}}
        within("Berkhoff's shoal: the steady map", height_map(shoal), 2)
        within("The same, 40 s from rest: the whole run", run(shoal | {"time": {"duration": 40}})[0], 30)
        within("A directional sea there: the Hm0 map", height_map(sea), 10)
        seconds, memory = run(sea | {"time": {"duration": 600}, "grid": "none"})
        within("Ten minutes of it, at three gauges", seconds, 120)
        report("The same, megabytes", f"{memory:.0f} MB", "", "", memory, "≤1000")
    wide = steady_basin([0, 50], [0, 50], 1, {"wavelength": 1, "height": 0.01, "direction": 250})
    within("One frequency on 50 × 50 wavelengths", best(lambda: sim.model(wide).evaluate("height", x=25, y=25), 2), 4)
