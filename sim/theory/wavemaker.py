"""Wave-maker theory (Biésel and Suquet 1951): the progressive and evanescent modes that a paddle generates.

A paddle moves as X(t) f(z). For a flap hinged at a depth d, f = 1 + z/d above the hinge and 0 below it. The hinge may
lie under the bed, and a piston is the limit d = inf. With surface tension the contact line slides freely on the paddle,
so that ∂η/∂x = 0 there.
"""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.constants import DENSITY, GRAVITY
from sim.theory.dispersion import group_ratio
from sim.theory.roots import solve_rising


def height_to_stroke(
    wavenumber: ArrayLike,
    depth: float | FloatArray,
    *,
    hinge_depth: float | FloatArray = np.inf,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Biésel's transfer function: H/S = (k/n) ∫ f(z) cosh k(z + h) / cosh kh dz, from the bed to the surface.

    H is the wave height far from the paddle, S is the stroke at still-water level, and n = cg/c.
    """
    k = np.maximum(np.asarray(wavenumber, dtype=float), 1e-150)
    wetted_depth = np.minimum(hinge_depth, depth)
    # (cosh kh − cosh k(h − wetted depth)) / cosh kh, as a product that neither overflows nor cancels.
    cosh_difference = (
        np.expm1(-k * wetted_depth) * np.expm1(-k * (2 * depth - wetted_depth)) / (1 + np.exp(-2 * k * depth))
    )
    n = group_ratio(k, depth, gravity=gravity, surface_tension=surface_tension, density=density)
    value: FloatArray = (np.tanh(k * depth) - cosh_difference / (k * hinge_depth)) / n
    return value


def evanescent_wavenumbers(
    angular_frequency: ArrayLike, depth: float, count: int, *, gravity: float = GRAVITY, area: float = 0.0
) -> FloatArray:
    """The first ``count`` roots κ of ω² = −gκ (1 − κ² σ/ρg) tan κh, in rad/m, along a new last axis.

    Each mode decays as exp(−κx). ``area`` is σ/ρg in m².
    """
    y = np.asarray(angular_frequency, dtype=float)[..., None] ** 2 * depth / gravity
    n_pi = np.pi * np.arange(1, count + 1)
    if area:
        # The nth root may lie anywhere in (n − 1)π < κh < nπ, so bisection finds its offset below nπ.
        def residual(offset: FloatArray) -> FloatArray:
            angle = n_pi - offset
            return np.asarray(offset - np.arctan2(y, angle * (1 - area * (angle / depth) ** 2)))

        return np.asarray((n_pi - solve_rising(residual, 0 * y * n_pi, 1e-20, np.pi)) / depth)
    root = n_pi - np.arctan(y / n_pi)
    # Two Newton steps reach rounding error, except for the first few roots, which get a third.
    for roots in (root, root, root[..., :8]):
        roots -= (roots - n_pi[: roots.shape[-1]] + np.arctan(y / roots)) / (1 - y / (roots**2 + y**2))
    return np.asarray(root / depth)


def evanescent_coefficients(
    decay: FloatArray, depth: float, *, hinge_depth: float = np.inf, tension: FloatArray | float = 0.0
) -> FloatArray:
    """The coefficient of each mode cos κ(z + h) in the paddle shape f(z), for the wavenumbers κ = ``decay`` in rad/m.

    Without surface tension it is ∫ f cos κ(z + h) dz / ∫ cos² κ(z + h) dz. ``tension`` is σ/ρω² in m³.
    """
    angle = decay * depth
    sine = np.sin(angle)
    overlap = sine
    cosine = np.cos(angle)
    if hinge_depth < np.inf:
        overlap = sine + (cosine - np.cos(decay * max(depth - hinge_depth, 0.0))) / (decay * hinge_depth)
    value: FloatArray = 2 * overlap / (angle + sine * cosine + 2 * tension * decay * (decay * sine) ** 2)
    return value
