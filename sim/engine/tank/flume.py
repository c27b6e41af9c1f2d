"""How a wave of one frequency travels along a tank and comes back from its bed and its far end."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import ComplexArray, FloatArray
from sim.engine.summation.phases import phase_factors
from sim.engine.tank.bed_bands import BedSolution, from_fewer_frequencies, joined
from sim.engine.tank.mild_slope import CELL_CHANGE, MildSlope
from sim.engine.tank.short_waves import DelayWeight, ShortWaves
from sim.theory import dispersion
from sim.theory.bed import Bed
from sim.theory.constants import DENSITY, Fluid
from sim.theory.friction import laminar_damping
from sim.theory.ripples import slowest_waves
from sim.theory.wavemaker import height_to_stroke

# Of a wavenumber and a depth.
Rate = Callable[[FloatArray, FloatArray], ArrayLike]

# No wave is damped by more e-foldings than this over the tank, so that none overflows.
MAX_DAMPING = 30.0
# Undoing the damping upstream of a gauge would blow up the ripples of its noise.
MAX_GROWTH = 30.0
# From this kh on, even a step reflects under 1e-4.
UNREFLECTED_KH = 6.0
# In a saturated surf zone the height goes as the depth, where Green's law would have it grow as h^(−1/4).
SURF_DECAY = 1.25
# Points times frequencies. A shaped bed's waves take some twenty arrays of this size.
SHAPED_VALUES_AT_ONCE = 2**17
# The logarithm of a phase is smooth in that of the frequency: this many of them to a factor of e carry it to 1e-7.
FREQUENCIES_AN_E_FOLDING = 10


def _slowness(wavenumber: FloatArray, depth: FloatArray, **fluid: float) -> FloatArray:
    return 1 / dispersion.group_speed(wavenumber, depth, **fluid)


@dataclass(frozen=True)
class LocalWaves:
    """Surface amplitudes towards +x and towards −x, shaped (point, frequency), and the water that they are in."""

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
    """A tank. The far end sends back ``reflection`` of the amplitude, at every frequency."""

    bed: Bed
    """From the paddle to the far end."""
    reflection: float
    gravity: float
    hinge_depth: float
    """Of the paddle; inf for a piston."""
    width: float = math.inf
    viscosity: float = 0.0
    """0 for no damping."""
    breaker_line: float = math.inf
    """The x beyond which a beach absorbs the waves."""
    absorption: float = 0.0
    """The share of an echo's amplitude that the paddle does not send back."""
    surface_tension: float = 0.0
    """Only over a level bed, with no damping."""
    density: float = DENSITY

    @property
    def fluid(self) -> Fluid:
        return Fluid(gravity=self.gravity, surface_tension=self.surface_tension, density=self.density)

    @property
    def capillary_area(self) -> float:
        return dispersion.capillary_area(**self.fluid)

    @property
    def depth(self) -> float:
        """At the paddle."""
        return self.bed.points[0][1]

    @property
    def length(self) -> float:
        return self.bed.points[-1][0]

    @property
    def shallowest(self) -> float:
        """Before the waves are absorbed."""
        return min(depth for x, depth in self.bed.points if x <= self.breaker_line)

    @property
    def echoes(self) -> bool:
        """The far end reflects."""
        return self.reflection > 0

    @property
    def paddle_absorbs(self) -> bool:
        """It is set to, and the far end or the bed sends something back."""
        return self.absorption > 0 and (self.echoes or not self.bed.is_flat)

    @property
    def is_uniform(self) -> bool:
        """A wave keeps its height and its speed all the way."""
        return self.bed.is_flat and not self.viscosity

    @property
    def longest_path(self) -> float:
        """The farthest that a wave travels before it leaves the tank or is back at the paddle."""
        return self.length * (2 if self.echoes else 1)

    def wavenumber(self, omega: ArrayLike, x: ArrayLike = 0.0) -> FloatArray:
        return dispersion.wavenumber(omega, self.bed.depth_at(x), **self.fluid)

    def group_speed(self, omega: ArrayLike, x: ArrayLike = 0.0) -> FloatArray:
        return dispersion.group_speed(self.wavenumber(omega, x), self.bed.depth_at(x), **self.fluid)

    def slowest_of(self, lowest: float, highest: float) -> float:
        """The frequency in this band whose energy is slowest: the highest, unless surface tension hurries that."""
        return min(highest, max(lowest, self._slowest_omega))

    def fastest_of(self, lowest: float, highest: float) -> float:
        return highest if self.surface_tension and self.group_speed(highest) > self.group_speed(lowest) else lowest

    @cached_property
    def _slowest_omega(self) -> float:
        k = slowest_waves(self.depth, **self.fluid).group_wavenumber
        return float(dispersion.angular_frequency(k, self.depth, **self.fluid))

    def height_to_stroke(self, omega: ArrayLike) -> FloatArray:
        return height_to_stroke(self.wavenumber(omega), self.depth, hinge_depth=self.hinge_depth, **self.fluid)

    def damping(self, wavenumber: FloatArray, depth: FloatArray | float) -> FloatArray | float:
        """α in 1/m: the boundary layers turn k into k + (1 + i) α."""
        if not self.viscosity:
            return 0.0
        rate = laminar_damping(wavenumber, depth, self.width, viscosity=self.viscosity, gravity=self.gravity)
        return np.minimum(rate, MAX_DAMPING / self.length)

    def absorbed(self, x: FloatArray) -> FloatArray:
        """The e-foldings of amplitude that the surf zone has taken by x."""
        if math.isinf(self.breaker_line):
            return np.zeros(np.shape(x))
        shoaled = self.bed.depth_at(self.breaker_line) / self.bed.depth_at(np.maximum(x, self.breaker_line))
        return np.asarray(SURF_DECAY * np.log(shoaled))

    def along(self, rate: Rate, omega: float, x: ArrayLike) -> FloatArray:
        """∫ rate(k, depth) dx from the paddle to x. Beyond the length, x counts on along the way back."""
        return self._read(self._integrated(rate, omega), x)

    def travel_time(self, omega: float, x: ArrayLike) -> FloatArray:
        """Seconds for energy to go from the paddle to x: ∫ dx / cg."""
        return self._along_remembered(_slowness, omega, x)

    def delay_dispersion(self, omega: float, x: ArrayLike) -> FloatArray:
        """∫ d²k/dω² dx from the paddle to x."""
        return self._along_remembered(dispersion.delay_dispersion, omega, x)

    def gain(self, omega: float, x: ArrayLike) -> FloatArray:
        """The height at x over that at the paddle, from shoaling and damping alone."""
        shoaling = np.sqrt(self.group_speed(omega) / self.group_speed(omega, x))
        return np.asarray(shoaling * np.exp(-self.along(self.damping, omega, x) - self.absorbed(np.asarray(x))))

    @property
    def highest_reflected(self) -> float:
        """The frequency above which the bed sends nothing back."""
        depth = self.shallowest
        omega = dispersion.angular_frequency(UNREFLECTED_KH / depth, depth, gravity=self.gravity)
        return 0.0 if self.bed.is_flat else float(omega)

    def bed_round_trip(self, faint: float) -> float:
        """The seconds to the far end and back, of the slowest wave below ``faint`` that the bed reflects."""
        if self.bed.is_flat:
            return 0.0
        return float(self.travel_time(min(faint, self.highest_reflected), 2 * self.length))

    def waves(
        self, omega: FloatArray, origin: float = 0.0, weight: DelayWeight = np.ones_like, *, faint: float | None = None
    ) -> Callable[[FloatArray], LocalWaves]:
        """The waves at any x, when a wave of unit amplitude passes ``origin`` on its way from the paddle.

        Given ``faint``, the frequencies rise, and those above it are too weak for a bed's echo of them to count. The
        wave that reaches the far end is then that which a unit wave would make if the bed reflected nothing. On that
        scale the waves hold no delay longer than a round trip, however long the bed rings.
        """
        if self.bed.is_flat:
            return self._over_flat_bed(omega, origin, weight)
        if faint is None:
            solution: BedSolution = self._solved(omega)
            launch = 1 / solution(np.array([origin])).forward
        else:
            solution = self._in_bands(omega, origin, weight, faint)
            launch = self._unreflected(omega, origin)

        def at(x: FloatArray) -> LocalWaves:
            here = solution(x)
            forward = self._bounded(here.forward * launch)
            backward = here.backward * launch
            return LocalWaves(forward, backward, here.wavenumber, self.bed.depth_at(x)[:, None], here.slope)

        return at

    def _solved(self, omega: FloatArray) -> BedSolution:
        return MildSlope(self.bed, self.reflection, omega, self.gravity, self.damping, self.absorbed).at

    def _in_bands(self, omega: FloatArray, origin: float, weight: DelayWeight, faint: float) -> BedSolution:
        felt = max(1, int(np.searchsorted(omega, min(faint, self.highest_reflected))))
        # The level tank that a long wave takes as long to cross.
        depth = (self.length / float(self.travel_time(0.0, self.length))) ** 2 / self.gravity
        long = from_fewer_frequencies(self._solved, omega[:felt], self.length, depth, self.gravity)
        if felt == omega.size:
            return long
        water = self.gravity, self.damping, self.absorbed
        return joined(long, ShortWaves(self.bed, self.reflection, omega[felt:], *water, origin, weight).at)

    def _unreflected(self, omega: FloatArray, origin: float) -> ComplexArray:
        """What a unit wave at ``origin`` is at the far end, times √cg, if it only shoals and is damped on its way."""
        place = FREQUENCIES_AN_E_FOLDING * np.log(omega / omega[0])
        few = omega[0] * np.exp(np.arange(math.ceil(place[-1]) + STENCIL) / FREQUENCIES_AN_E_FOLDING)
        nodes, depths = self._nodes
        x = np.r_[origin, nodes[nodes > origin]]
        depth = np.r_[self.bed.depth_at(origin), depths[nodes > origin]]
        k = dispersion.wavenumber(few[:, None], depth, gravity=self.gravity)
        totals = np.trapezoid(np.broadcast_arrays(k, self.damping(k, depth)), x)
        turn, loss = np.exp(interpolated(np.log(totals.T + 1e-300), place)).T
        surf = self.absorbed(x[-1:]) - self.absorbed(x[:1])
        return np.asarray(np.sqrt(self.group_speed(omega, origin)) * np.exp(1j * (turn + loss) - loss - surf))

    @cached_property
    def _nodes(self) -> tuple[FloatArray, FloatArray]:
        return self.bed.refined(CELL_CHANGE / 4)

    @cached_property
    def _integrals(self) -> dict[tuple[object, float], FloatArray]:
        return {}

    def _along_remembered(self, rate: Callable[..., ArrayLike], omega: float, x: ArrayLike) -> FloatArray:
        """The checks ask for the same few frequencies at hundreds of places."""
        if (key := (rate, float(omega))) not in self._integrals:
            self._integrals[key] = self._integrated(partial(rate, **self.fluid), omega)
        return self._read(self._integrals[key], x)

    def _integrated(self, rate: Rate, omega: float) -> FloatArray:
        """Up to each node, there and back. For a flat bed, over one metre."""
        if self.bed.is_flat:
            return np.asarray(rate(self.wavenumber(omega), np.asarray(self.depth)))
        nodes, depth = self._nodes
        values = np.broadcast_to(rate(dispersion.wavenumber(omega, depth, gravity=self.gravity), depth), depth.shape)
        total = np.r_[0.0, np.cumsum(np.diff(nodes) * (values[1:] + values[:-1]) / 2)]
        return np.asarray(np.r_[total, 2 * total[-1] - total[::-1]])

    def _read(self, integral: FloatArray, x: ArrayLike) -> FloatArray:
        if self.bed.is_flat:
            return np.asarray(integral * np.asarray(x, dtype=float))
        nodes = self._nodes[0]
        trips, rest = np.divmod(np.asarray(x, dtype=float), 2 * self.length)
        there_and_back = np.concatenate([nodes, 2 * self.length - nodes[::-1]])
        return np.asarray(integral[-1] * trips + np.interp(rest, there_and_back, integral))

    def _over_flat_bed(
        self, omega: FloatArray, origin: float, weight: DelayWeight
    ) -> Callable[[FloatArray], LocalWaves]:
        k = self.wavenumber(omega)
        slowness = 1 / self.group_speed(omega)
        damped = k + (1 + 1j) * self.damping(k, self.depth)

        def after(distance: FloatArray) -> ComplexArray:
            wave = self._bounded(phase_factors(distance, damped))
            return np.asarray(wave * weight(np.outer(np.abs(distance), slowness)))

        def at(x: FloatArray) -> LocalWaves:
            backward = self.reflection * after(2 * self.length - x - origin) if self.echoes else 0.0
            return LocalWaves(after(x - origin), backward, k, self.depth)

        return at

    def _bounded(self, wave: ComplexArray) -> ComplexArray:
        return wave / np.maximum(np.abs(wave) / MAX_GROWTH, 1) if self.viscosity else wave
