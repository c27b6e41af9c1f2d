"""Wave-maker theory (Biésel and Suquet, 1951): the modes into which a paddle's motion divides.

A paddle moves as X(t) f(z). For a flap hinged d below still water f = 1 + z/d above the hinge and 0 below; a hinge
under the bed is allowed, and a piston is the limit d = inf. With surface tension the water's edge slides freely up
and down the paddle, so that the surface stays level there: ∂η/∂x = 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.constants import DENSITY, GRAVITY
from sim.theory.dispersion import group_ratio
from sim.theory.roots import solve_rising


def height_to_stroke(
    wavenumber: ArrayLike,
    depth: float,
    *,
    hinge_depth: float = np.inf,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Biésel's far-field height over the stroke at still-water level: H/S = (k/n) ∫ f cosh k(z+h)/cosh kh dz."""
    k = np.maximum(np.asarray(wavenumber, dtype=float), 1e-150)
    wet = min(hinge_depth, depth)
    # (cosh kh − cosh k(h − wet)) / cosh kh, as a product that neither overflows nor cancels.
    rise = np.expm1(-k * wet) * np.expm1(-k * (2 * depth - wet)) / (1 + np.exp(-2 * k * depth))
    n = group_ratio(k, depth, gravity=gravity, surface_tension=surface_tension, density=density)
    value: FloatArray = (np.tanh(k * depth) - rise / (k * hinge_depth)) / n
    return value


def evanescent_wavenumbers(
    angular_frequency: ArrayLike, depth: float, count: int, *, gravity: float = GRAVITY, area: float = 0.0
) -> FloatArray:
    """The first roots of ω² = −gκ (1 − area κ²) tan κh in rad/m, along a new last axis. Each decays as exp(−κx)."""
    y = np.asarray(angular_frequency, dtype=float)[..., None] ** 2 * depth / gravity
    whole = np.pi * np.arange(1, count + 1)
    if area:
        # There is one root in each half turn, but it may be anywhere in it.
        def excess(short: FloatArray) -> FloatArray:
            angle = whole - short
            return np.asarray(short - np.arctan2(y, angle * (1 - area * (angle / depth) ** 2)))

        return np.asarray((whole - solve_rising(excess, 0 * y * whole, 1e-20, np.pi)) / depth)
    root = whole - np.arctan(y / whole)
    # Two of Newton's steps reach rounding error, but for the first few roots.
    for some in (root, root, root[..., :8]):
        some -= (some - whole[: some.shape[-1]] + np.arctan(y / some)) / (1 - y / (some**2 + y**2))
    return np.asarray(root / depth)


def evanescent_shares(
    decay: FloatArray, depth: float, *, hinge_depth: float = np.inf, tension: FloatArray | float = 0.0
) -> FloatArray:
    """Coefficient of cos κ(z + h) in the paddle's shape f(z), for evanescent wavenumbers κ. ``tension`` is σ/ρω²."""
    angle = decay * depth
    overlap = sine = np.sin(angle)
    cosine = np.cos(angle)
    if hinge_depth < np.inf:
        overlap = sine + (cosine - np.cos(decay * max(depth - hinge_depth, 0.0))) / (decay * hinge_depth)
    value: FloatArray = 2 * overlap / (angle + sine * cosine + 2 * tension * decay * (decay * sine) ** 2)
    return value
