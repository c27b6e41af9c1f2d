"""The coefficients of the modified mild-slope equation (Chamberlain and Porter, 1995), at a complex frequency.

With time as exp(−iωt), for every test function v and with q the flux out through the boundary,

    ∫ [u₀ ∇η·∇v + u₁ ∇h·(η∇v + v∇η) + (w |∇h|² − k² u₀) η v] dA = ∮ q v ds.

Z = cosh k(z + h) / cosh kh is the vertical profile. Over the depth, u₀ = ∫Z², u₁ = ∫Z ∂Z/∂h and w = ∫(∂Z/∂h)².
"""

from typing import NamedTuple

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.geometry import Basin
from sim.engine.tank.mild_slope import MAX_SLOPE
from sim.theory.constants import DENSITY
from sim.theory.dispersion import wavenumber

DEEP_KH = 18.0  # Deeper water is taken to be this deep, which changes tanh kh by less than rounding.
TABLE_STEP = 0.004  # in log h; linear interpolation then errs by a few parts in a million
DEPTH_NODES = 24
# Im k / Re k at the end of the surf zone. It rises smoothly from 0 at the breaker depth.
SURF_ZONE_DAMPING = 3.0


class Coefficients(NamedTuple):
    k: ComplexArray
    u0: ComplexArray
    u1: ComplexArray
    w: ComplexArray

    def slope_term(self, slope: FloatArray) -> ComplexArray:
        """w |∇h|². The part u₁² |∇h|² / u₀ only rescales η with depth, and holds at any slope. The rest is capped."""
        rescaling = self.u1**2 / self.u0
        return np.asarray(rescaling * slope**2 + (self.w - rescaling) * np.minimum(slope**2, MAX_SLOPE**2))


def real_wavenumber(basin: Basin, omega: float | FloatArray, depth: float | FloatArray) -> FloatArray:
    tension = basin.capillary_area * DENSITY * basin.gravity
    return wavenumber(omega, depth, gravity=basin.gravity, surface_tension=tension, density=DENSITY)


def complex_wavenumber(basin: Basin, omega: complex, depth: FloatArray) -> tuple[ComplexArray, FloatArray]:
    """The root of ω² = gk (1 + σk²/ρg) tanh kh that continues the progressive wave, and the depth that it feels."""
    k = real_wavenumber(basin, abs(omega), depth) + 0j
    depth = np.minimum(depth, DEEP_KH / k.real)
    angle = float(np.angle(omega))
    # Newton's method follows the root as ω turns from the real axis, a tenth of a radian at a time.
    for turn in np.linspace(0, angle, int(np.ceil(angle / 0.1)) + 1)[1:]:
        target = (abs(omega) * np.exp(1j * turn)) ** 2 / basin.gravity
        for _ in range(5):
            value, by_k, _ = _dispersion(basin, k, depth)
            k = k - (value - target) / by_k
    return k, depth


def _dispersion(basin: Basin, k: ComplexArray, depth: FloatArray) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """ω²/g, and its derivatives with respect to k and h."""
    tension = basin.capillary_area * k**2
    tanh = np.tanh(k * depth)
    by_kh = k * (1 + tension) * (1 - tanh**2)
    return k * (1 + tension) * tanh, (1 + 3 * tension) * tanh + by_kh * depth, by_kh * k


def coefficients_at(basin: Basin, omega: complex, depth: FloatArray) -> Coefficients:
    k, depth = complex_wavenumber(basin, omega, depth)
    _, by_k, by_h = _dispersion(basin, k, depth)
    k_slope = -by_h / by_k
    nodes, weights = np.polynomial.legendre.leggauss(DEPTH_NODES)
    above_bed = depth * (nodes[:, None] + 1) / 2
    profile = np.cosh(k * above_bed) / np.cosh(k * depth)
    change = (k + k_slope * above_bed) * np.sinh(k * above_bed) / np.cosh(k * depth)
    change -= profile * np.tanh(k * depth) * (k + k_slope * depth)
    # u₀ = (1 + σk²/ρg) c cg / g. Without surface tension that is ∫Z²; with it, it keeps the energy flux right.
    u0 = (1 + basin.capillary_area * k**2) * by_k / (2 * k)
    scale = u0 / (weights @ profile**2)
    u1, w = scale * (weights @ (profile * change)), scale * (weights @ change**2)
    if not basin.breaker_depth:
        return Coefficients(k, u0, u1, w)
    # The surf zone stretches distance into the complex plane. That keeps k u₀, so the damping itself reflects nothing.
    into_surf = np.clip((basin.breaker_depth - depth) / (basin.breaker_depth - basin.cut_depth), 0, 1)
    stretch = 1 + 1j * SURF_ZONE_DAMPING * into_surf**2
    return Coefficients(k * stretch, u0 / stretch, u1 / stretch, w / stretch)


class CoefficientTable:
    """The coefficients at one frequency, for any depth of the basin."""

    def __init__(self, basin: Basin, omega: complex) -> None:
        shallowest, deepest = basin.depth_range
        if basin.is_level:
            depths = np.array([deepest])
        else:
            # The margins hold any depth that the sampling of the bed has missed.
            limits = np.log([max(shallowest, basin.cut_depth) / 2, 1.2 * deepest])
            depths = np.exp(np.arange(limits[0], limits[1], TABLE_STEP))
        self._depths = depths
        self._values = coefficients_at(basin, omega, depths)

    def __call__(self, depth: FloatArray) -> Coefficients:
        if self._depths.size == 1:
            return Coefficients(*(np.full(depth.shape, values[0]) for values in self._values))
        position = np.log(np.clip(depth, self._depths[0], self._depths[-1]) / self._depths[0]) / TABLE_STEP
        below = np.minimum(position.astype(int), self._depths.size - 2)
        fraction = position - below
        return Coefficients(*(values[below] + fraction * np.diff(values)[below] for values in self._values))
