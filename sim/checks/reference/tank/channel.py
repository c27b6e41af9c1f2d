"""The steady waves in a tank, by the modified mild-slope equation of Chamberlain and Porter (1995).

The frequencies may be complex. With the vertical profile Z = cosh k(z + h) / cosh kh, define

    u₀ = ∫ Z² dz,   u₁ = ∫ Z ∂Z/∂h dz,   u₃ = ∫ (∂Z/∂h)² dz

The elevation η and the flux q = u₀η′ + u₁h′η are continuous at the corners of the bed (Porter and Staziker, 1995). With
a prime for d/dx, they satisfy

    η′ = (q − u₁h′η) / u₀
    q′ = u₁h′η′ + (u₃h′² − k²u₀) η
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.dispersion import (
    Dispersion,
    capillary_area_of,
    depth_profiles,
    fast_tanh,
    group_speed_ratio,
    relative_depth,
    restoring_factor,
    sinh_and_cosh,
    still_wavenumber,
)
from sim.checks.reference.solution import MotionQuantity
from sim.scenario import TankScenario
from sim.theory.bed import Bed

# The greatest relative change of the depth within one cell.
MAX_CELL_DEPTH_CHANGE = 0.025
# The greatest k Δx of the main wave in one cell of a sloping bed, in radians.
MAX_CELL_PHASE = 0.5
# An evanescent mode is left out where κx exceeds this, since it has decayed to exp(−12) = 6e-6.
EVANESCENT_DECAY = 12.0
# The limit of the number of evanescent modes, which bounds the cost near the paddle.
MAX_MODES = 200
# The limit of the damping rate times the length of the tank, as the manual states it.
MAX_DAMPING = 30.0
# The limit of the bed slope in the h′² term, which has no bound at a step. The manual states it too.
MAX_SLOPE = 1.0
# In the surf zone the height is proportional to h. Shoaling by Green's law gives h^(−1/4), so the loss gives h^(5/4).
SURF_ZONE_EXPONENT = 1.25


def depth_integrals(k: Any, depth: Any) -> tuple[Any, Any, Any]:
    """u₀ (m), u₁ (dimensionless) and u₃ (1/m), in closed form.

    u₃ = du₁/dh − u₂, where u₂ is the coefficient of h′² in Chamberlain and Porter's equation.
    """
    two_kh = 2 * relative_depth(k, depth)
    sinh, cosh = sinh_and_cosh(two_kh)
    total = two_kh + sinh
    u1_numerator = sinh - two_kh * cosh
    u1_denominator = 2 * (cosh + 1) * total
    u2_numerator = (
        two_kh**3 * (two_kh + 4 * sinh)
        - 18 * sinh**2 * cosh
        + 3 * two_kh * (two_kh + 2 * sinh) * (cosh**2 - 2 * cosh + 3)
    )
    u0 = total / (2 * k * (cosh + 1))
    u1 = u1_numerator / u1_denominator
    du1_dh = (
        (-two_kh * sinh - u1_numerator / u1_denominator * (2 * sinh * total + 2 * (cosh + 1) ** 2))
        / u1_denominator
        * 2
        * k
        * sinh
        / total
    )
    u2 = k * u2_numerator / (6 * (cosh + 1) * total**3)
    return u0, u1, du1_dh - u2


def _gravity_mode(mode: int, deep_kh: Any) -> tuple[Any, Any]:
    """θ = κh of an evanescent mode, and its norm 2θ + sin 2θ.

    θ is the root of θ tan θ = −ω²h/g below ``mode`` · π, found by Newton's method. ``deep_kh`` is ω²h/g.
    """
    root = mode * np.pi - np.arctan(deep_kh / (mode * np.pi))
    for _ in range(3):
        root = root - (root - mode * np.pi + np.arctan(deep_kh / root)) / (1 - deep_kh / (root**2 + deep_kh**2))
    return root, 2 * root + np.sin(2 * root)


def _capillary_mode(mode: int, deep_kh: Any, bond: float) -> tuple[Any, Any]:
    """θ = κh and the norm of an evanescent mode with surface tension, where ``bond`` is σ/ρgh².

    θ is a root of θ (1 − bond θ²) sin θ + (ω²h/g) cos θ = 0, and the derivative at the root gives the norm. Bisection
    finds the root for the real frequency |ω|, and Newton's method continues from there to the complex frequency.
    """

    def residual(angle: Any, kh: Any) -> Any:
        return angle * (1 - bond * angle**2) * np.sin(angle) + kh * np.cos(angle)

    def slope(angle: Any) -> Any:
        return (1 - 3 * bond * angle**2 - deep_kh) * np.sin(angle) + angle * (1 - bond * angle**2) * np.cos(angle)

    real_kh = np.abs(deep_kh)
    root = np.full(real_kh.shape, (mode - 0.5) * np.pi)
    for halving in range(2, 14):
        root -= (-1) ** mode * np.sign(residual(root, real_kh)) * np.pi / 2**halving
    for _ in range(5):
        root = root - residual(root, deep_kh) / slope(root)
    return root, -2 * root * np.sin(root) * slope(root) / deep_kh


@dataclass(frozen=True)
class Channel:
    """The geometry and the water of a tank, in SI units."""

    bed: Bed
    reflection: float
    """The reflection coefficient of the far end."""
    gravity: float
    hinge_depth: float
    """The depth of a flap's hinge, or inf for a piston."""
    width: float
    viscosity: float
    """The kinematic viscosity in m²/s, or 0 for no damping."""
    breaker_line: float
    """The x beyond which the wave height is proportional to the depth, or inf if there is no beach."""
    absorption: float
    """The fraction of a returning wave's amplitude that the paddle absorbs, or 0 if no wave returns."""
    capillary_area: float = 0.0
    """The capillary area σ/ρg in m². It is 0 unless the bed is flat."""

    @classmethod
    def of(cls, scenario: TankScenario) -> Self:
        water = scenario.water
        tank = scenario.tank
        bed, breaker_line = scenario.wet_bed(tank.breaker_depth)
        waves_return = tank.reflection or not bed.is_flat
        return cls(
            bed,
            tank.reflection,
            water.gravity,
            scenario.hinge_depth,
            tank.width or math.inf,
            water.viscosity * tank.damping,
            breaker_line,
            scenario.wavemaker.absorption if waves_return else 0.0,
            capillary_area_of(water),
        )

    @property
    def depth(self) -> float:
        """The depth at the paddle."""
        return self.bed.points[0][1]

    @property
    def length(self) -> float:
        return self.bed.points[-1][0]

    @property
    def is_uniform(self) -> bool:
        return self.bed.is_flat and not self.viscosity

    def water_at(self, x: float) -> Dispersion:
        return Dispersion(float(self.bed.depth_at(x)), self.gravity, capillary_area=self.capillary_area)

    def wavenumber(self, omega: Any, depth: Any) -> Any:
        return still_wavenumber(omega, depth, self.gravity, self.capillary_area)

    def group_speed(self, omega: ArrayLike, x: ArrayLike) -> FloatArray:
        depth = self.bed.depth_at(x)
        k = self.wavenumber(np.asarray(omega), depth)
        return np.asarray(omega / k * group_speed_ratio(k, depth, self.capillary_area))

    def travel_time(self, omega: float, x: ArrayLike) -> FloatArray:
        """The time in s that the energy takes from the paddle to x: ∫ dx / cg."""
        nodes = self.bed.refined(MAX_CELL_DEPTH_CHANGE / 5)[0]
        steps = np.diff(nodes) / self.group_speed(omega, (nodes[1:] + nodes[:-1]) / 2)
        return np.asarray(np.interp(np.asarray(x, dtype=float), nodes, np.r_[0.0, np.cumsum(steps)]))

    def paddle_overlap(self, k: Any) -> Any:
        """F(k) = ∫ f(z) Z(z) dz in m, the projection of the paddle's shape f on the vertical profile.

        f = 1 for a piston. For a flap with its hinge at depth d, f = 1 + z/d above the hinge and 0 below it.
        """
        paddle_depth = min(self.hinge_depth, self.depth)
        depth = self.depth
        flap_term = (
            np.expm1(-k * paddle_depth) * np.expm1(-k * (2 * depth - paddle_depth)) / (1 + np.exp(-2 * k * depth))
        )
        return np.tanh(relative_depth(k, depth)) / k - flap_term / k**2 * (1 / self.hinge_depth)

    def height_to_stroke(self, omega: Any) -> Any:
        """The transfer function of Biésel and Suquet (1951): H/S = F tanh kh / u₀, corrected for surface tension."""
        k = self.wavenumber(omega, self.depth)
        ratio = np.tanh(relative_depth(k, self.depth)) * self.paddle_overlap(k) / depth_integrals(k, self.depth)[0]
        return ratio / self.capillary_speed_factor(k)

    def capillary_speed_factor(self, k: Any) -> Any:
        """The factor by which surface tension increases cg/c at the paddle."""
        return (
            group_speed_ratio(k, self.depth, self.capillary_area) / group_speed_ratio(k, self.depth)
            if self.capillary_area
            else 1
        )

    def damping(self, omega: Any, k: Any, depth: Any) -> Any:
        """The decay rate α of the amplitude in 1/m, from laminar boundary layers on the walls and the bed.

        For a tank of width b, Hunt (1952) gives α = (2k/b) √(ν/2ω) (kb + sinh 2kh) / (2kh + sinh 2kh).
        """
        kh = relative_depth(k, depth)
        bed = k * self.width / np.sinh(2 * kh) if self.viscosity else 0.0
        rate = 2 * k / self.width * np.sqrt(self.viscosity / (2 * omega)) * (bed + 1) / (2 * kh / np.sinh(2 * kh) + 1)
        return rate / np.maximum(np.abs(rate) * self.length / MAX_DAMPING, 1)

    def nodes(self, omega: float) -> tuple[FloatArray, FloatArray]:
        """The x and the depth of the cell boundaries, for waves near this frequency."""
        x, depth = self.bed.refined(MAX_CELL_DEPTH_CHANGE)
        phases = np.diff(x) * self.wavenumber(omega, depth[1:]) * (np.diff(depth) != 0)
        subdivisions = np.maximum(np.ceil(phases / MAX_CELL_PHASE), 1).astype(int)
        index: FloatArray = np.concatenate(
            [*(cell + np.arange(n) / n for cell, n in enumerate(subdivisions)), [subdivisions.size]]
        )
        return np.interp(index, np.arange(x.size), x), np.interp(index, np.arange(x.size), depth)

    def near_field(self, part: MotionQuantity, omega: Any, x: FloatArray, z: FloatArray) -> ComplexArray:
        """The sum of the evanescent modes for a unit paddle displacement, shaped (point, frequency).

        Each mode has the profile cos κ(z + h) and decays as exp(−κx). Its mirror images in the far end are included.
        """
        depth = self.depth
        length = self.length
        total = np.zeros((x.size, omega.size), dtype=complex)
        deep_kh = omega**2 * depth / self.gravity
        paddle_depth = min(self.hinge_depth, depth)
        profile = np.sin if part == "z" else np.cos
        image_sign = -1 if part == "x" else 1
        for mode in range(1, MAX_MODES):
            lowest_root = (mode - (1 if self.capillary_area else 0.5)) * np.pi
            near = np.flatnonzero(lowest_root * x / depth < EVANESCENT_DECAY)
            if not near.size:
                break
            if self.capillary_area:
                root, norm = _capillary_mode(mode, deep_kh, self.capillary_area / depth**2)
            else:
                root, norm = _gravity_mode(mode, deep_kh)
            kappa = root / depth
            distance = x[near, None]
            overlap = np.sin(root) + (np.cos(root) - np.cos(kappa * (depth - paddle_depth))) / kappa * (
                1 / self.hinge_depth
            )
            mirrored = image_sign * self.reflection * np.exp(-kappa * (2 * length - distance))
            along_x = (np.exp(-kappa * distance) + mirrored) / (1 - self.reflection * np.exp(-2 * kappa * length))
            shape = profile(kappa * (z[near, None] + depth))
            factor = -deep_kh / root if part == "head" else 1
            total[near] += factor * 4 * overlap / norm * shape * along_x
        return total


class ChannelWaves:
    """The solution that satisfies the boundary condition at the far end, with an arbitrary scale at each frequency.

    It is integrated cell by cell from the far end back to the paddle.
    """

    def __init__(self, channel: Channel, omega: Any, main_omega: float) -> None:
        self._channel = channel
        self._omega = omega
        x, depth = channel.nodes(main_omega)
        self._x = x
        self._depth = depth
        k = channel.wavenumber(omega, depth[-1])
        # The rows are η, q and the logarithm of a common factor, which is kept apart because it would overflow.
        self._state = np.zeros((3, x.size, omega.size), dtype=complex)
        self._state[0, -1] = 1 + channel.reflection
        self._state[1, -1] = 1j * k * depth_integrals(k, depth[-1])[0] * (1 - channel.reflection)
        for node in range(x.size - 1, 0, -1):
            before = slice(node - 1, node)
            self._state[:, before] = self._integrate_back(np.array([node]), x[before], depth[before])

    def from_paddle(self, part: MotionQuantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        """The response to a unit paddle signal, shaped (point, frequency)."""
        near = self._paddle * self._channel.near_field(part, self._omega, x, z)
        return np.asarray((self._quantity_at(part, x, z, self._state[2, 0]) + near) / self._signal)

    @cached_property
    def _signal(self) -> ComplexArray:
        """The signal X₀ that generates these waves.

        A paddle with absorption a moves by X = X₀ − (a/2)(iη / (H/S) − X), where η is the elevation of the progressive
        waves at its face.
        """
        feedback = 1j * self._state[0, 0] / self._channel.height_to_stroke(self._omega) - self._paddle
        return np.asarray(self._paddle + self._channel.absorption / 2 * feedback)

    @property
    def absorption_correction(self) -> ComplexArray:
        """The displacement that an absorbing paddle adds to a unit signal."""
        return np.asarray(self._paddle / self._signal - 1)

    @cached_property
    def _paddle(self) -> ComplexArray:
        """The paddle displacement X that generates these waves."""
        channel = self._channel
        k = channel.wavenumber(self._omega, channel.depth)
        return np.asarray(
            self._state[1, 0]
            / (k * np.tanh(relative_depth(k, channel.depth)) * channel.paddle_overlap(k))
            * channel.capillary_speed_factor(k)
        )

    @property
    def paddle_from_gauge(self) -> ComplexArray:
        """The paddle displacement that gives a unit elevation at x = 0."""
        return np.asarray(self._paddle / self._state[0, 0])

    def from_gauge(self, origin: float, part: MotionQuantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        """The response to a unit elevation at x = ``origin``, shaped (point, frequency)."""
        eta, _, scale = self._integrate_back(*self._cells_of(np.array([origin])))[:, 0]
        return np.asarray(self._quantity_at(part, x, z, scale) / eta)

    def _cells_of(self, x: FloatArray) -> tuple[NDArray[np.intp], FloatArray, FloatArray]:
        """For each point: the index of the next node towards the far end, its own x, and its depth."""
        x = np.minimum(x, self._x[-1])
        return np.minimum(np.searchsorted(self._x, x, side="right"), self._x.size - 1), x, self._channel.bed.depth_at(x)

    def _quantity_at(
        self, part: MotionQuantity, x: FloatArray, z: FloatArray, unit_scale: ComplexArray
    ) -> ComplexArray:
        """A quantity of the progressive waves at the points (x, z), divided by exp(``unit_scale``)."""
        nodes, x, depth = self._cells_of(x)
        eta, flux, scale = self._integrate_back(nodes, x, depth)
        factor = np.exp(scale - unit_scale)
        if part == "head" and self._channel.capillary_area:
            factor = factor * restoring_factor(
                self._channel.wavenumber(self._omega, self._channel.depth), self._channel.capillary_area
            )
        if part != "x" and not z.any():
            return np.asarray(factor * eta)
        level = np.maximum(z, -depth)[:, None]
        depth = depth[:, None]
        k = self._channel.wavenumber(self._omega, depth)
        cosh, sinh = depth_profiles(k, depth, level)
        tanh = fast_tanh(relative_depth(k, depth))
        horizontal = flux / (k * depth_integrals(k, depth)[0] * tanh)
        if part != "z":
            return np.asarray(factor * cosh * (horizontal if part == "x" else eta))
        # On a sloping bed, an extra vertical motion makes the flow parallel to the bed.
        slope = np.clip(np.diff(self._depth)[nodes - 1] / np.diff(self._x)[nodes - 1], -MAX_SLOPE, MAX_SLOPE)[:, None]
        at_bed = horizontal * depth_profiles(k, depth, -depth)[0]
        return np.asarray(factor * (eta * sinh - slope * at_bed * depth_profiles(k, depth, -depth - level)[1]) / tanh)

    def _integrate_back(self, nodes: NDArray[np.intp], x: FloatArray, depth: FloatArray) -> ComplexArray:
        """The state at points x, from the state at the next nodes. It is shaped (3, point, frequency).

        The coefficients are held at their values for the mean depth of the step. The step is then exact: (η, q) is
        multiplied by exp(−M) = cosh λ − M sinh(λ)/λ, with M = [[−a, b], [c, a]] and λ² = a² + bc.
        """
        channel = self._channel
        dx = (self._x[nodes] - x)[:, None]
        dh = (self._depth[nodes] - depth)[:, None]
        mean_depths, index = np.unique((self._depth[nodes] + depth) / 2, return_inverse=True)
        k = channel.wavenumber(self._omega, mean_depths[:, None])
        # Damping turns k into k + (1 + i)α. It is applied as a complex stretching of x, which reflects nothing.
        if channel.viscosity:
            stretch = 1 + (1 + 1j) * channel.damping(self._omega, k, mean_depths[:, None]) / k
        else:
            stretch = np.ones_like(k)
        u0, u1, u3 = (integral[index] for integral in depth_integrals(k, mean_depths[:, None]))
        k = k[index]
        stretch = stretch[index]
        slope_squared_dx = np.minimum(dh**2 / np.maximum(dx, 1e-300), MAX_SLOPE**2 * dx)
        log_depth_ratio = np.maximum(np.log(depth / self._depth[nodes]), 0)
        surf_loss = np.where(x >= channel.breaker_line, SURF_ZONE_EXPONENT * log_depth_ratio, 0.0)[:, None]
        complex_dx = dx * stretch + 1j * surf_loss / k

        a = u1 / u0 * dh
        b = complex_dx / u0
        c = (u3 - u1**2 / u0) * slope_squared_dx - k**2 * u0 * complex_dx
        exponent = np.sqrt(a * a + b * c + 1e-200 + 0j)
        # These are cosh λ and sinh(λ)/λ divided by exp λ, which goes into the common factor.
        decay = np.expm1(-2 * exponent)
        even = 1 + decay / 2
        odd = -decay / (2 * exponent)
        eta, flux, scale = self._state[:, nodes]
        return np.array(
            [even * eta + odd * (a * eta - b * flux), even * flux - odd * (c * eta + a * flux), scale + exponent]
        )
