"""A steady regular wave whose wavenumber depends on its local amplitude."""

import numpy as np

from sim.arrays import FloatArray
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import Basin
from sim.engine.basin.mesh import mesh_of
from sim.engine.basin.open_sea import OpenSea
from sim.engine.basin.solver import Case, solve_case
from sim.engine.basin.sources import Source
from sim.engine.basin.space import USUAL_DEGREE, Space
from sim.engine.basin.system import System
from sim.engine.basin.waves import BasinWaves, SolvedBand
from sim.errors import InputError
from sim.progress import Progress, silent
from sim.theory.dispersion import group_speed

MAX_ITERATIONS = 25
TOLERANCE = 3e-3  # the relative rms change of the triangles' amplitudes at which the iteration stops
MAX_KH = 20.0  # Deeper water is taken to be this deep, which keeps cosh 4kh finite.


class NotConvergedError(InputError):
    """The message continues a sentence about the order."""


def wavenumber_factor(k: FloatArray, depth: FloatArray, amplitude: FloatArray) -> FloatArray:
    """The nonlinear wavenumber / the linear wavenumber ``k``, at the same frequency.

    Kirby and Dalrymple (1986) join Stokes's relation in deep water to Hedges's in shallow water:
    ω² = gk (1 + f₁ ε² D) tanh(kh + f₂ ε), with ε = ka, f₁ = tanh⁵ kh, f₂ = (kh / sinh kh)⁴ and
    D = (cosh 4kh + 8 − 2 tanh² kh) / (8 sinh⁴ kh).
    """
    linear_kh = np.minimum(k * depth, MAX_KH)
    factor = np.ones(k.shape)
    for _ in range(40):
        kh = factor * linear_kh
        steepness = factor * k * amplitude
        stokes = (np.cosh(4 * kh) + 8 - 2 * np.tanh(kh) ** 2) / (8 * np.sinh(kh) ** 4)
        deep_term = np.tanh(kh) ** 5 * steepness**2 * stokes
        shallow_term = (kh / np.sinh(kh)) ** 4 * steepness
        excess = factor * (1 + deep_term) * np.tanh(kh + shallow_term) / np.tanh(linear_kh)
        # ω² grows as k in deep water and as k² in shallow water, so this step never overshoots.
        factor = factor / np.sqrt(excess)
    return factor


def nonlinear_steady_waves(
    basin: Basin, source: Source, case: Case, progress: Progress = silent, degree: int = USUAL_DEGREE
) -> BasinWaves:
    """Solves repeatedly, each time with the wavenumbers of the last solution's rms amplitude in each triangle."""
    space = Space(mesh_of(basin, case.omega), degree)
    element = space.element
    weights = element.quadrature_weights / element.quadrature_weights.sum()
    depth = np.maximum(space.depth @ weights, basin.cut_depth)
    k = real_wavenumber(basin, case.omega, depth)
    at_quadrature = element.basis(element.quadrature_points).T
    # In the layers around an open sea the unknown is not the whole wave, so they keep the incident wave's amplitude.
    # Linear layers would put the waves out of step along the sides, and diffract them into the basin.
    is_whole = (space.region == 0) | (not isinstance(source, OpenSea))
    amplitude = np.zeros(depth.size)
    if not is_whole.all():
        speed = group_speed(k[~is_whole], depth[~is_whole], gravity=basin.gravity)
        shoaling = np.sqrt(speed[np.argmax(depth[~is_whole])] / speed)
        amplitude[~is_whole] = np.abs(case.amplitudes).max() * shoaling
    for iteration in range(MAX_ITERATIONS):
        progress("Solving with amplitude dispersion", 1 - 0.6**iteration)
        system = System(space, case.omega, wavenumber_factor(k, depth, amplitude))
        eta, paddle = solve_case(system, source, case.amplitudes)
        rms = np.sqrt(np.abs(eta[space.unknowns, 0] @ at_quadrature) ** 2 @ weights)
        found = np.where(is_whole, rms, amplitude)
        change = np.sqrt(space.jacobian @ (found - amplitude) ** 2 / (space.jacobian @ found**2))
        if change < TOLERANCE:
            return BasinWaves(basin, (SolvedBand(space, np.array([case.omega]), eta, paddle),))
        # Later steps are damped, because a focus tends to swing from one side of its answer to the other.
        amplitude += (found - amplitude) * (1.0 if iteration == 0 else 0.7)
    raise NotConvergedError(
        f"finds no steady state in {MAX_ITERATIONS} iterations, as happens when steep waves are strongly reflected. "
        "Lower the height, or use order: 1."
    )
