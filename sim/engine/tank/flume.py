"""The propagation of each frequency along a tank: shoaling, damping, and reflection from the bed and the far end."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.analysis.records.interpolation import STENCIL, interpolated, stencils
from sim.arrays import ComplexArray, FloatArray
from sim.engine.summation.phases import phase_factors
from sim.engine.tank.mild_slope import CELL_CHANGE, BedWaves, MildSlope
from sim.engine.tank.short_waves import DelayWeight, ShortWaves
from sim.theory import dispersion
from sim.theory.bed import Bed
from sim.theory.constants import DENSITY, Fluid
from sim.theory.friction import laminar_damping
from sim.theory.ripples import slowest_waves
from sim.theory.wavemaker import height_to_stroke

# A quantity per metre along the tank, as a function of the wavenumber and the depth.
Rate = Callable[[FloatArray, FloatArray], ArrayLike]

# The cap on the damping over the length of the tank, in e-foldings, which prevents overflow.
MAX_DAMPING = 30.0
# The cap on the amplitude gain from undoing the damping upstream of a gauge, which would amplify short-wave noise.
MAX_UPSTREAM_GAIN = 30.0
# Above this kh, even a step in the bed reflects less than 1e-4 of the amplitude.
UNREFLECTED_KH = 6.0
# In a saturated surf zone H ∝ h, while Green's law gives H ∝ h^(−1/4). So the loss must be a factor h^(5/4).
SURF_DECAY_EXPONENT = 1.25
# The number of points times frequencies in a block. A shaped bed needs about twenty arrays of this size.
SHAPED_VALUES_AT_ONCE = 2**17
# ln(phase) is smooth in ln ω, and this many frequencies per unit of ln ω interpolate it to 1e-7.
FREQUENCIES_PER_E_FOLDING = 10

BedSolution = Callable[[FloatArray], BedWaves]
"""The waves over a shaped bed, as a function of the x of each point."""

# The phase over the tank changes by this many radians between solved frequencies, for interpolation to 1e-6.
PHASE_SPACING = 0.4
# Damping varies as √ω, which is not smooth at 0. So below this many spacings every frequency is solved directly.
DIRECT_SPACINGS = 24
_BY_FREQUENCY = ("forward", "backward", "wavenumber")


def _slowness(wavenumber: FloatArray, depth: FloatArray, **fluid: float) -> FloatArray:
    return 1 / dispersion.group_speed(wavenumber, depth, **fluid)


@dataclass(frozen=True)
class LocalWaves:
    """Complex surface amplitudes towards +x and −x, shaped (point, frequency), with the local k, h and dh/dx."""

    forward: ComplexArray
    backward: ComplexArray | float
    wavenumber: FloatArray
    depth: FloatArray | float
    slope: FloatArray | None = None

    def at_points(self, rows: NDArray[np.intp]) -> "LocalWaves":
        shaped = {name: each[rows] for name, each in vars(self).items() if np.ndim(each) == 2}
        return replace(self, **shaped)


@dataclass(frozen=True)
class Flume:
    """A wave tank, in SI. The far end has the amplitude reflection coefficient ``reflection`` at every frequency."""

    bed: Bed
    """From the paddle to the far end."""
    reflection: float
    gravity: float
    hinge_depth: float
    """The depth of the paddle hinge; inf for a piston."""
    width: float = math.inf
    viscosity: float = 0.0
    """The kinematic viscosity in m²/s; 0 for no damping."""
    breaker_line: float = math.inf
    """The x beyond which a beach absorbs the waves."""
    absorption: float = 0.0
    """The fraction of the amplitude of a returning wave that the paddle absorbs."""
    surface_tension: float = 0.0
    """In N/m. It is supported only over a level bed, with no damping."""
    density: float = DENSITY

    @property
    def fluid(self) -> Fluid:
        return Fluid(gravity=self.gravity, surface_tension=self.surface_tension, density=self.density)

    @property
    def capillary_area(self) -> float:
        return dispersion.capillary_area(**self.fluid)

    @property
    def depth(self) -> float:
        """The depth at the paddle in m."""
        return self.bed.points[0][1]

    @property
    def length(self) -> float:
        return self.bed.points[-1][0]

    @property
    def shallowest(self) -> float:
        """The minimum depth in m seaward of the breaker line."""
        return min(depth for x, depth in self.bed.points if x <= self.breaker_line)

    @property
    def far_end_reflects(self) -> bool:
        """Whether the far end reflects."""
        return self.reflection > 0

    @property
    def paddle_absorbs(self) -> bool:
        """Whether active absorption is on, and the far end or the bed reflects waves for it to absorb."""
        return self.absorption > 0 and (self.far_end_reflects or not self.bed.is_flat)

    @property
    def is_uniform(self) -> bool:
        """Whether a wave keeps its height and its speed along the whole tank."""
        return self.bed.is_flat and not self.viscosity

    @property
    def longest_path(self) -> float:
        """The distance in m that a wave travels before it leaves the tank or returns to the paddle."""
        return self.length * (2 if self.far_end_reflects else 1)

    def wavenumber(self, omega: ArrayLike, x: ArrayLike = 0.0) -> FloatArray:
        return dispersion.wavenumber(omega, self.bed.depth_at(x), **self.fluid)

    def group_speed(self, omega: ArrayLike, x: ArrayLike = 0.0) -> FloatArray:
        return dispersion.group_speed(self.wavenumber(omega, x), self.bed.depth_at(x), **self.fluid)

    def slowest_frequency(self, lowest: float, highest: float) -> float:
        """The ω in this band with the lowest group speed. Without surface tension it is the highest ω."""
        return min(highest, max(lowest, self._slowest_omega))

    def fastest_frequency(self, lowest: float, highest: float) -> float:
        """The ω in this band with the highest group speed. Without surface tension it is the lowest ω."""
        return highest if self.surface_tension and self.group_speed(highest) > self.group_speed(lowest) else lowest

    @cached_property
    def _slowest_omega(self) -> float:
        k = slowest_waves(self.depth, **self.fluid).group_wavenumber
        return float(dispersion.angular_frequency(k, self.depth, **self.fluid))

    def height_to_stroke(self, omega: ArrayLike) -> FloatArray:
        return height_to_stroke(self.wavenumber(omega), self.depth, hinge_depth=self.hinge_depth, **self.fluid)

    def damping(self, wavenumber: FloatArray, depth: FloatArray | float) -> FloatArray | float:
        """The damping rate α in 1/m. The boundary layers change k into k + (1 + i) α."""
        if not self.viscosity:
            return 0.0
        rate = laminar_damping(wavenumber, depth, self.width, viscosity=self.viscosity, gravity=self.gravity)
        return np.minimum(rate, MAX_DAMPING / self.length)

    def surf_zone_loss(self, x: FloatArray) -> FloatArray:
        """The loss of amplitude in the surf zone up to x, in e-foldings: (5/4) ln(breaker depth / h(x))."""
        if math.isinf(self.breaker_line):
            return np.zeros(np.shape(x))
        depth_ratio = self.bed.depth_at(self.breaker_line) / self.bed.depth_at(np.maximum(x, self.breaker_line))
        return np.asarray(SURF_DECAY_EXPONENT * np.log(depth_ratio))

    def path_integral(self, rate: Rate, omega: float, x: ArrayLike) -> FloatArray:
        """∫ rate(k, depth) dx from the paddle to x. An x beyond the far end continues along the reflected path."""
        return self._integral_at(self._integrated(rate, omega), x)

    def travel_time(self, omega: float, x: ArrayLike) -> FloatArray:
        """The time in s that wave energy needs from the paddle to x: ∫ dx / cg."""
        return self._along_cached(_slowness, omega, x)

    def delay_dispersion(self, omega: float, x: ArrayLike) -> FloatArray:
        """∫ d²k/dω² dx from the paddle to x, in s²."""
        return self._along_cached(dispersion.delay_dispersion, omega, x)

    def gain(self, omega: float, x: ArrayLike) -> FloatArray:
        """The height ratio H(x) / H(0) without reflections: √(cg(0) / cg(x)) exp(−∫ α dx − surf-zone loss)."""
        shoaling = np.sqrt(self.group_speed(omega) / self.group_speed(omega, x))
        return np.asarray(
            shoaling * np.exp(-self.path_integral(self.damping, omega, x) - self.surf_zone_loss(np.asarray(x)))
        )

    @property
    def highest_reflected(self) -> float:
        """The ω in rad/s above which reflection from the bed is negligible."""
        depth = self.shallowest
        omega = dispersion.angular_frequency(UNREFLECTED_KH / depth, depth, gravity=self.gravity)
        return 0.0 if self.bed.is_flat else float(omega)

    def bed_round_trip(self, negligible_above: float) -> float:
        """The time in s to the far end and back, for the slowest significant wave that the bed reflects."""
        if self.bed.is_flat:
            return 0.0
        return float(self.travel_time(min(negligible_above, self.highest_reflected), 2 * self.length))

    def waves(
        self,
        omega: FloatArray,
        origin: float = 0.0,
        weight: DelayWeight = np.ones_like,
        *,
        negligible_above: float | None = None,
    ) -> Callable[[FloatArray], LocalWaves]:
        """The waves as a function of x, for an incident wave of unit amplitude at ``origin``.

        ``weight`` scales each wave by a function of its travel time from the origin.

        ``negligible_above`` selects a faster method for a shaped bed. ``omega`` must then increase, and reflection from
        the bed is ignored above that frequency. The scale also differs: the wave at the far end is the one that a unit
        wave would give if the bed reflected nothing. On that scale the waves contain no delay longer than a round trip,
        however long the reflections from the bed persist.
        """
        if self.bed.is_flat:
            return self._over_flat_bed(omega, origin, weight)
        if negligible_above is None:
            solution: BedSolution = self._mild_slope_solution(omega)
            scale = 1 / solution(np.array([origin])).forward
        else:
            solution = self._in_bands(omega, origin, weight, negligible_above)
            scale = self._unreflected(omega, origin)

        def at(x: FloatArray) -> LocalWaves:
            here = solution(x)
            forward = self._bounded(here.forward * scale)
            backward = here.backward * scale
            return LocalWaves(forward, backward, here.wavenumber, self.bed.depth_at(x)[:, None], here.slope)

        return at

    def _mild_slope_solution(self, omega: FloatArray) -> BedSolution:
        return MildSlope(self.bed, self.reflection, omega, self.gravity, self.damping, self.surf_zone_loss).at

    def _in_bands(self, omega: FloatArray, origin: float, weight: DelayWeight, negligible_above: float) -> BedSolution:
        """The mild-slope solution for the waves that the bed reflects, joined to pure shoaling for shorter waves."""
        reflected_count = max(1, int(np.searchsorted(omega, min(negligible_above, self.highest_reflected))))
        # The depth of a level tank that a long wave crosses in the same time.
        depth = (self.length / float(self.travel_time(0.0, self.length))) ** 2 / self.gravity
        long = _from_fewer_frequencies(
            self._mild_slope_solution, omega[:reflected_count], self.length, depth, self.gravity
        )
        if reflected_count == omega.size:
            return long
        short = ShortWaves(
            self.bed,
            self.reflection,
            omega[reflected_count:],
            self.gravity,
            self.damping,
            self.surf_zone_loss,
            origin,
            weight,
        )
        return _joined(long, short.at)

    def _unreflected(self, omega: FloatArray, origin: float) -> ComplexArray:
        """√cg times the complex amplitude at the far end, for a unit wave at ``origin`` that only shoals and decays."""
        position = FREQUENCIES_PER_E_FOLDING * np.log(omega / omega[0])
        coarse_omega = omega[0] * np.exp(np.arange(math.ceil(position[-1]) + STENCIL) / FREQUENCIES_PER_E_FOLDING)
        nodes, depths = self._nodes
        x = np.r_[origin, nodes[nodes > origin]]
        depth = np.r_[self.bed.depth_at(origin), depths[nodes > origin]]
        k = dispersion.wavenumber(coarse_omega[:, None], depth, gravity=self.gravity)
        totals = np.trapezoid(np.broadcast_arrays(k, self.damping(k, depth)), x)
        phase, loss = np.exp(interpolated(np.log(totals.T + 1e-300), position)).T
        surf = self.surf_zone_loss(x[-1:]) - self.surf_zone_loss(x[:1])
        return np.asarray(np.sqrt(self.group_speed(omega, origin)) * np.exp(1j * (phase + loss) - loss - surf))

    @cached_property
    def _nodes(self) -> tuple[FloatArray, FloatArray]:
        return self.bed.refined(CELL_CHANGE / 4)

    @cached_property
    def _integrals(self) -> dict[tuple[object, float], FloatArray]:
        return {}

    def _along_cached(self, rate: Callable[..., ArrayLike], omega: float, x: ArrayLike) -> FloatArray:
        """As `along`, with a cache, because the checks need the same few frequencies at hundreds of positions."""
        key = (rate, float(omega))
        if key not in self._integrals:
            self._integrals[key] = self._integrated(partial(rate, **self.fluid), omega)
        return self._integral_at(self._integrals[key], x)

    def _integrated(self, rate: Rate, omega: float) -> FloatArray:
        """The cumulative integral at each node, to the far end and back. For a flat bed, the integral over 1 m."""
        if self.bed.is_flat:
            return np.asarray(rate(self.wavenumber(omega), np.asarray(self.depth)))
        nodes, depth = self._nodes
        values = np.broadcast_to(rate(dispersion.wavenumber(omega, depth, gravity=self.gravity), depth), depth.shape)
        total = np.r_[0.0, np.cumsum(np.diff(nodes) * (values[1:] + values[:-1]) / 2)]
        return np.asarray(np.r_[total, 2 * total[-1] - total[::-1]])

    def _integral_at(self, integral: FloatArray, x: ArrayLike) -> FloatArray:
        """The value at x of a cumulative integral from `_integrated`."""
        if self.bed.is_flat:
            return np.asarray(integral * np.asarray(x, dtype=float))
        nodes = self._nodes[0]
        trips, rest = np.divmod(np.asarray(x, dtype=float), 2 * self.length)
        there_and_back = np.concatenate([nodes, 2 * self.length - nodes[::-1]])
        return np.asarray(integral[-1] * trips + np.interp(rest, there_and_back, integral))

    def _over_flat_bed(
        self, omega: FloatArray, origin: float, weight: DelayWeight
    ) -> Callable[[FloatArray], LocalWaves]:
        """A = exp(iK(x − origin)) and B = R exp(iK(2 length − x − origin)), with K = k + (1 + i) α."""
        k = self.wavenumber(omega)
        slowness = 1 / self.group_speed(omega)
        complex_k = k + (1 + 1j) * self.damping(k, self.depth)

        def propagated(distance: FloatArray) -> ComplexArray:
            wave = self._bounded(phase_factors(distance, complex_k))
            return np.asarray(wave * weight(np.outer(np.abs(distance), slowness)))

        def at(x: FloatArray) -> LocalWaves:
            backward = self.reflection * propagated(2 * self.length - x - origin) if self.far_end_reflects else 0.0
            return LocalWaves(propagated(x - origin), backward, k, self.depth)

        return at

    def _bounded(self, wave: ComplexArray) -> ComplexArray:
        return wave / np.maximum(np.abs(wave) / MAX_UPSTREAM_GAIN, 1) if self.viscosity else wave


def _joined(low: BedSolution, high: BedSolution) -> BedSolution:
    """One solution from the solutions for a lower and a higher band of frequencies."""

    def at(x: FloatArray) -> BedWaves:
        one = low(x)
        other = high(x)
        return one._replace(**{name: np.hstack([getattr(one, name), getattr(other, name)]) for name in _BY_FREQUENCY})

    return at


def _from_fewer_frequencies(
    solve: Callable[[FloatArray], BedSolution], omega: FloatArray, length: float, depth: float, gravity: float
) -> BedSolution:
    """The solution at increasing frequencies ``omega``, interpolated from fewer frequencies where that saves work.

    When integrated from the far end, the waves contain no delay longer than one crossing of the tank. So they are
    smooth in the phase k · length, however long the tank rings and however many frequencies a long run needs.
    """
    position = dispersion.wavenumber(omega, depth, gravity=gravity) * length / PHASE_SPACING - DIRECT_SPACINGS
    first = int(np.searchsorted(position, 4))
    count = int(position[-1]) + 5
    if first + 2 * count > omega.size or first == omega.size:
        return solve(omega)
    from scipy import sparse

    solved_omega = dispersion.angular_frequency(
        (np.arange(count) + DIRECT_SPACINGS) * PHASE_SPACING / length, depth, gravity=gravity
    )
    rows, weights = stencils(position[first:], count)
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    interpolation = sparse.csr_array((weights.ravel(), rows.ravel(), starts), (len(rows), count))
    solved = solve(solved_omega)

    def at(x: FloatArray) -> BedWaves:
        waves = solved(x)
        return waves._replace(**{name: (interpolation @ getattr(waves, name).T).T for name in _BY_FREQUENCY})

    return _joined(solve(omega[:first]), at)
