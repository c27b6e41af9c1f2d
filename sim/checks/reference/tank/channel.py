"""A tank's steady waves at frequencies that may be complex, by Chamberlain and Porter's modified mild-slope equation.

With Z = cosh k(z + h) / cosh kh, u₀ = ∫Z² dz, u₁ = ∫Z ∂Z/∂h dz and u₃ = ∫(∂Z/∂h)² dz, the surface η and the flux
q = u₀η′ + u₁h′η obey η′ = (q − u₁h′η) / u₀ and q′ = u₁h′η′ + (u₃h′² − k²u₀) η.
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
    area_of,
    depth_profiles,
    group_share,
    hyperbolic,
    pull,
    relative_depth,
    still_wavenumber,
    tanh_of,
)
from sim.checks.reference.solution import Part
from sim.scenario import TankScenario
from sim.theory.bed import Bed

# The depth changes by no more than this share in a cell, and no cell is longer than this many radians of the main wave.
CELL_CHANGE = 0.025
CELL_TURN = 0.5
# An evanescent mode is left out once it has decayed by this many e-foldings.
DECAYED = 12.0
MAX_MODES = 200
# The limits that the manual states: of the e-foldings of damping over the tank, and of the slope in the h′² term.
MAX_DAMPING = 30.0
STEEPEST = 1.0


def depth_integrals(k: Any, depth: Any) -> tuple[Any, Any, Any]:
    """u₀, u₁ and u₃, in closed form."""
    twice = 2 * relative_depth(k, depth)
    sinh, cosh = hyperbolic(twice)
    both = twice + sinh
    above = sinh - twice * cosh
    below = 2 * (cosh + 1) * both
    series = (
        twice**3 * (twice + 4 * sinh) - 18 * sinh**2 * cosh + 3 * twice * (twice + 2 * sinh) * (cosh**2 - 2 * cosh + 3)
    )
    rise = (-twice * sinh - above / below * (2 * sinh * both + 2 * (cosh + 1) ** 2)) / below * 2 * k * sinh / both
    return both / (2 * k * (cosh + 1)), above / below, rise - k * series / (6 * (cosh + 1) * both**3)


def _gravity_mode(mode: int, deep_kh: Any) -> tuple[Any, Any]:
    """An evanescent mode's κh, and its norm."""
    root = mode * np.pi - np.arctan(deep_kh / (mode * np.pi))
    for _ in range(3):
        root = root - (root - mode * np.pi + np.arctan(deep_kh / root)) / (1 - deep_kh / (root**2 + deep_kh**2))
    return root, 2 * root + np.sin(2 * root)


def _ripple_mode(mode: int, deep_kh: Any, bond: float) -> tuple[Any, Any]:
    """The same for θ (1 − bond θ²) sin θ + deep_kh cos θ = 0, whose slope there gives the norm.

    Bisection finds the root of the nearest real frequency, and Newton's method goes on from it.
    """

    def residual(angle: Any, y: Any) -> Any:
        return angle * (1 - bond * angle**2) * np.sin(angle) + y * np.cos(angle)

    def slope(angle: Any) -> Any:
        return (1 - 3 * bond * angle**2 - deep_kh) * np.sin(angle) + angle * (1 - bond * angle**2) * np.cos(angle)

    size = np.abs(deep_kh)
    root = np.full(size.shape, (mode - 0.5) * np.pi)
    for halving in range(2, 14):
        root -= (-1) ** mode * np.sign(residual(root, size)) * np.pi / 2**halving
    for _ in range(5):
        root = root - residual(root, deep_kh) / slope(root)
    return root, -2 * root * np.sin(root) * slope(root) / deep_kh


@dataclass(frozen=True)
class Channel:
    bed: Bed
    reflection: float
    gravity: float
    hinge_depth: float
    width: float
    viscosity: float
    """0 for no damping."""
    breaker_line: float
    """Beyond it the height goes as the depth; inf where there is no beach."""
    absorption: float
    """Of the paddle; 0 where nothing comes back to it."""
    area: float = 0.0
    """σ/ρg, over a level bed."""

    @classmethod
    def of(cls, scenario: TankScenario) -> Self:
        water = scenario.water
        tank = scenario.tank
        damping = (tank.width or math.inf, water.viscosity * tank.damping)
        bed, breaker_line = scenario.wet_bed(tank.breaker_depth)
        absorption = scenario.wavemaker.absorption if tank.reflection or not bed.is_flat else 0.0
        return cls(
            bed,
            tank.reflection,
            water.gravity,
            scenario.hinge_depth,
            *damping,
            breaker_line,
            absorption,
            area_of(water),
        )

    @property
    def depth(self) -> float:
        return self.bed.points[0][1]

    @property
    def length(self) -> float:
        return self.bed.points[-1][0]

    @property
    def is_uniform(self) -> bool:
        return self.bed.is_flat and not self.viscosity

    def water_at(self, x: float) -> Dispersion:
        return Dispersion(float(self.bed.depth_at(x)), self.gravity, area=self.area)

    def wavenumber(self, omega: Any, depth: Any) -> Any:
        return still_wavenumber(omega, depth, self.gravity, self.area)

    def group_speed(self, omega: ArrayLike, x: ArrayLike) -> FloatArray:
        depth = self.bed.depth_at(x)
        k = self.wavenumber(np.asarray(omega), depth)
        return np.asarray(omega / k * group_share(k, depth, self.area))

    def travel_time(self, omega: float, x: ArrayLike) -> FloatArray:
        """∫ dx / cg from the paddle."""
        nodes = self.bed.refined(CELL_CHANGE / 5)[0]
        steps = np.diff(nodes) / self.group_speed(omega, (nodes[1:] + nodes[:-1]) / 2)
        return np.asarray(np.interp(np.asarray(x, dtype=float), nodes, np.r_[0.0, np.cumsum(steps)]))

    def paddle_overlap(self, k: Any) -> Any:
        """F = ∫ f(z) Z dz over the paddle's shape f."""
        wet = min(self.hinge_depth, self.depth)
        depth = self.depth
        lost = np.expm1(-k * wet) * np.expm1(-k * (2 * depth - wet)) / (1 + np.exp(-2 * k * depth))
        return np.tanh(relative_depth(k, depth)) / k - lost / k**2 * (1 / self.hinge_depth)

    def height_to_stroke(self, omega: Any) -> Any:
        """Biésel's transfer function, as the share of Z in the paddle's shape."""
        k = self.wavenumber(omega, self.depth)
        ratio = np.tanh(relative_depth(k, self.depth)) * self.paddle_overlap(k) / depth_integrals(k, self.depth)[0]
        return ratio / self.hurry(k)

    def hurry(self, k: Any) -> Any:
        """The factor by which surface tension raises cg / c at the paddle."""
        return group_share(k, self.depth, self.area) / group_share(k, self.depth) if self.area else 1

    def damping(self, omega: Any, k: Any, depth: Any) -> Any:
        """Hunt's α, for laminar layers on the walls and the bed."""
        kh = relative_depth(k, depth)
        bed = k * self.width / np.sinh(2 * kh) if self.viscosity else 0.0
        rate = 2 * k / self.width * np.sqrt(self.viscosity / (2 * omega)) * (bed + 1) / (2 * kh / np.sinh(2 * kh) + 1)
        return rate / np.maximum(np.abs(rate) * self.length / MAX_DAMPING, 1)

    def nodes(self, omega: float) -> tuple[FloatArray, FloatArray]:
        """The x and depth of the cells' ends, for waves near this frequency."""
        x, depth = self.bed.refined(CELL_CHANGE)
        turns = np.diff(x) * self.wavenumber(omega, depth[1:]) * (np.diff(depth) != 0)
        parts = np.maximum(np.ceil(turns / CELL_TURN), 1).astype(int)
        place: FloatArray = np.concatenate([*(cell + np.arange(n) / n for cell, n in enumerate(parts)), [parts.size]])
        return np.interp(place, np.arange(x.size), x), np.interp(place, np.arange(x.size), depth)

    def near_field(self, part: Part, omega: Any, x: FloatArray, z: FloatArray) -> ComplexArray:
        """The evanescent modes of a unit motion of the paddle, shaped (point, frequency)."""
        depth = self.depth
        length = self.length
        total = np.zeros((x.size, omega.size), dtype=complex)
        deep_kh = omega**2 * depth / self.gravity
        wet = min(self.hinge_depth, depth)
        for mode in range(1, MAX_MODES):
            near = np.flatnonzero((mode - (1 if self.area else 0.5)) * np.pi * x / depth < DECAYED)
            if not near.size:
                break
            root, norm = (
                _ripple_mode(mode, deep_kh, self.area / depth**2) if self.area else _gravity_mode(mode, deep_kh)
            )
            decay = root / depth
            here = x[near, None]
            overlap = np.sin(root) + (np.cos(root) - np.cos(decay * (depth - wet))) / decay * (1 / self.hinge_depth)
            mirrored = (-1 if part == "x" else 1) * self.reflection * np.exp(-decay * (2 * length - here))
            along = (np.exp(-decay * here) + mirrored) / (1 - self.reflection * np.exp(-2 * decay * length))
            shape = (np.sin if part == "z" else np.cos)(decay * (z[near, None] + depth))
            size = -deep_kh / root if part == "head" else 1
            total[near] += size * 4 * overlap / norm * shape * along
        return total


class ChannelWaves:
    """The waves that meet the far end's condition, on one arbitrary scale for each frequency."""

    def __init__(self, channel: Channel, omega: Any, main_omega: float) -> None:
        self._channel = channel
        self._omega = omega
        self._x, self._depth = x, depth = channel.nodes(main_omega)
        k = channel.wavenumber(omega, depth[-1])
        # η, q, and the logarithm of a factor on both, which would overflow.
        self._state = np.zeros((3, x.size, omega.size), dtype=complex)
        self._state[0, -1] = 1 + channel.reflection
        self._state[1, -1] = 1j * k * depth_integrals(k, depth[-1])[0] * (1 - channel.reflection)
        for node in range(x.size - 1, 0, -1):
            before = slice(node - 1, node)
            self._state[:, before] = self._stepped_back(np.array([node]), x[before], depth[before])

    def from_paddle(self, part: Part, x: FloatArray, z: FloatArray) -> ComplexArray:
        """For a unit signal to the paddle, shaped (point, frequency)."""
        near = self._paddle * self._channel.near_field(part, self._omega, x, z)
        return np.asarray((self._at(part, x, z, self._state[2, 0]) + near) / self._signal)

    @cached_property
    def _signal(self) -> ComplexArray:
        """An absorbing paddle moves by X = signal − (a/2)(iη / (H/S) − X), for the η of the waves at its face."""
        unexplained = 1j * self._state[0, 0] / self._channel.height_to_stroke(self._omega) - self._paddle
        return np.asarray(self._paddle + self._channel.absorption / 2 * unexplained)

    @property
    def absorbing_from_signal(self) -> ComplexArray:
        """What the paddle adds to a unit signal."""
        return np.asarray(self._paddle / self._signal - 1)

    @cached_property
    def _paddle(self) -> ComplexArray:
        """The motion that makes these waves."""
        channel = self._channel
        k = channel.wavenumber(self._omega, channel.depth)
        return np.asarray(
            self._state[1, 0]
            / (k * np.tanh(relative_depth(k, channel.depth)) * channel.paddle_overlap(k))
            * channel.hurry(k)
        )

    @property
    def paddle_from_gauge(self) -> ComplexArray:
        """For a unit elevation at the paddle."""
        return np.asarray(self._paddle / self._state[0, 0])

    def from_gauge(self, origin: float, part: Part, x: FloatArray, z: FloatArray) -> ComplexArray:
        """For a unit elevation at ``origin``."""
        eta, _, scale = self._stepped_back(*self._cells_of(np.array([origin])))[:, 0]
        return np.asarray(self._at(part, x, z, scale) / eta)

    def _cells_of(self, x: FloatArray) -> tuple[NDArray[np.intp], FloatArray, FloatArray]:
        x = np.minimum(x, self._x[-1])
        return np.minimum(np.searchsorted(self._x, x, side="right"), self._x.size - 1), x, self._channel.bed.depth_at(x)

    def _at(self, part: Part, x: FloatArray, z: FloatArray, unit_scale: ComplexArray) -> ComplexArray:
        nodes, _, depth = cells = self._cells_of(x)
        eta, flux, scale = self._stepped_back(*cells)
        size = np.exp(scale - unit_scale)
        if part == "head" and self._channel.area:
            size = size * pull(self._channel.wavenumber(self._omega, self._channel.depth), self._channel.area)
        if part != "x" and not z.any():
            return np.asarray(size * eta)
        depth, level = depth[:, None], np.maximum(z, -depth)[:, None]
        k = self._channel.wavenumber(self._omega, depth)
        (cosh, sinh) = depth_profiles(k, depth, level)
        tanh = tanh_of(relative_depth(k, depth))
        sideways = flux / (k * depth_integrals(k, depth)[0] * tanh)
        if part != "z":
            return np.asarray(size * cosh * (sideways if part == "x" else eta))
        # At a sloping bed the water slides along it.
        slope = np.clip(np.diff(self._depth)[nodes - 1] / np.diff(self._x)[nodes - 1], -STEEPEST, STEEPEST)[:, None]
        at_bed = sideways * depth_profiles(k, depth, -depth)[0]
        return np.asarray(size * (eta * sinh - slope * at_bed * depth_profiles(k, depth, -depth - level)[1]) / tanh)

    def _stepped_back(self, nodes: NDArray[np.intp], x: FloatArray, depth: FloatArray) -> ComplexArray:
        """From the nodes to these places before them, with the coefficients of the middle of the way."""
        channel = self._channel
        run = (self._x[nodes] - x)[:, None]
        fall = (self._depth[nodes] - depth)[:, None]
        middles, index = np.unique((self._depth[nodes] + depth) / 2, return_inverse=True)
        k = channel.wavenumber(self._omega, middles[:, None])
        stretch = (
            1 + (1 + 1j) * channel.damping(self._omega, k, middles[:, None]) / k if channel.viscosity else 1 + 0 * k
        )
        k, stretch, u0, u1, u3 = (each[index] for each in (k, stretch, *depth_integrals(k, middles[:, None])))
        tilt = np.minimum(fall**2 / np.maximum(run, 1e-300), STEEPEST**2 * run)
        # Green's law is h^(−1/4), so the surf zone takes h^(5/4).
        surf = (x >= channel.breaker_line)[:, None] * 1.25 * np.maximum(np.log(depth / self._depth[nodes]), 0)[:, None]
        way = run * stretch + 1j * surf / k
        a = u1 / u0 * fall
        b = way / u0
        c = (u3 - u1**2 / u0) * tilt - k**2 * u0 * way
        growth = np.sqrt(a * a + b * c + 1e-200 + 0j)
        fading = np.expm1(-2 * growth)
        even = 1 + fading / 2
        odd = -fading / (2 * growth)
        eta, flux, scale = self._state[:, nodes]
        return np.array(
            [even * eta + odd * (a * eta - b * flux), even * flux - odd * (c * eta + a * flux), scale + growth]
        )
