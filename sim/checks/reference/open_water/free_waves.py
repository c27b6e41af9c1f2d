"""Linear waves on open water, as a direct sum of wave components.

In a plan view, positions and wavenumber vectors are complex numbers: x + iy and kx + i ky.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.dispersion import Dispersion, depth_profiles, relative_depth, restoring_factor
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.solution import MotionQuantity, Solution
from sim.scenario import GroupScenario
from sim.scenario.spectra import TargetSpectrum, drawn_angles
from sim.scenario.waves import EASTWARD, WESTWARD, Component, Components, Hump, Packet, Regular, SpreadSpectrum

# A check compares at most this many times, which bounds its cost.
MAX_TIMES = 4096
# The full width at half maximum of a Gaussian, in standard deviations.
FWHM = math.sqrt(8 * math.log(2))
# A Gaussian is truncated at this many standard deviations, where it has fallen to 2e-8.
GAUSSIAN_CUTOFF = 6.0
# In deep water cg has no upper bound. Waves whose cg is more than this multiple of the main wave's may wrap around the
# periodic domain, with less than 1e-4 of the amplitude.
MAX_SPEED_RATIO = 12
# The quadrature over k has this many Gauss–Legendre points in each panel.
GAUSS_POINTS = 8
# The first panel is halved this many times towards k = 0.
PANEL_HALVINGS = 8
ROUTE = "a direct sum of the target waves"

Extent = Callable[[float, float, float], float]
"""The distance in m that the domain must cover, given the lowest, the main and the highest wavenumber."""


@dataclass
class WaveSum(Solution):
    """η = Re Σ a exp i(k·r − ωt), with complex amplitudes a in m."""

    water: Dispersion
    wavenumber: NDArray[Any]
    amplitudes: ComplexArray
    amplitude: float
    omega: float
    method_name: str = ROUTE

    @cached_property
    def frequencies(self) -> FloatArray:
        """The absolute angular frequency of each component. The current flows along x."""
        return np.asarray(self.water.intrinsic(np.abs(self.wavenumber)) + self.wavenumber.real * self.water.current)

    @property
    def mean_speed(self) -> complex:
        """The velocity of the centroid of the energy, Σ |a|² cg / Σ |a|² + U, as a complex number in m/s."""
        k = np.abs(self.wavenumber)
        group_velocity = (self.water.group_speed(k) - self.water.current) * self.wavenumber / k
        return complex(np.average(group_velocity, weights=np.abs(self.amplitudes) ** 2)) + self.water.current

    def rows(self, time: FloatArray) -> slice:
        return slice(0, time.size, math.ceil(time.size / MAX_TIMES))

    def in_current_frame(self, start: float) -> Self:
        phase_shift = np.exp(-1j * self.wavenumber * self.water.current * start)
        return replace(self, water=replace(self.water, current=0.0), amplitudes=self.amplitudes * phase_shift)

    def motion(self, part: MotionQuantity, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        k = np.abs(self.wavenumber)[:, None]
        factor = (-1j * self.water.intrinsic(k)) ** order
        if part == "head":
            factor = factor * restoring_factor(k, self.water.capillary_area)
        if part == "x" or z.any():
            cosh, sinh = depth_profiles(k, self.water.depth, z)
            tanh = np.tanh(relative_depth(k, self.water.depth))
            horizontal = 1j * self.wavenumber.real[:, None] / k * cosh / tanh
            factor = factor * {"x": horizontal, "z": sinh / tanh, "head": cosh}[part]
        return self._sum(factor, time, x).real

    def envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        return np.abs(self._sum(1.0, time, x))

    def snapshot(self, time: float, x: FloatArray) -> FloatArray:
        at_first = self.amplitudes * np.exp(1j * (self.wavenumber * x[0] - self.frequencies * time))
        return oscillations(-self.wavenumber * (x[1] - x[0]), at_first[:, None], x.size)[:, 0].real

    def _spatial_modes(self, x: FloatArray) -> NDArray[Any]:
        """exp(i k·r), shaped (component, point)."""
        return np.asarray(np.exp(1j * np.outer(self.wavenumber.conj(), x).real))

    def _sum(self, factor: ComplexArray | float, time: FloatArray, x: FloatArray) -> ComplexArray:
        """Σ factor · a exp i(k·r − ωt) at evenly spaced times, shaped (time, point)."""
        at_start = (self.amplitudes * np.exp(-1j * self.frequencies * time[0]))[:, None]
        step = np.ptp(time) / max(time.size - 1, 1)
        return oscillations(self.frequencies * step, at_start * factor * self._spatial_modes(x), time.size)


@dataclass
class Rings(WaveSum):
    """η = Σ a J₀(kr) cos ωt: the Cauchy–Poisson solution for an axisymmetric hump that is released from rest."""

    centre: complex = 0j

    def _spatial_modes(self, x: FloatArray) -> NDArray[Any]:
        from scipy import special

        return np.asarray(special.j0(np.outer(self.wavenumber, np.abs(x - self.centre))))


def heading(bearing: float) -> complex:
    """The unit vector of propagation, east + i north, of waves that come from a compass bearing in degrees."""
    return -complex(math.sin(math.radians(bearing)), math.cos(math.radians(bearing)))


def target_components(components: Sequence[Component], water: Dispersion, *, from_above: bool = False) -> WaveSum:
    """The wave components of a scenario. Components with the same wavenumber and direction are added into one."""
    sums: dict[tuple[float, float], complex] = {}
    for component in components:
        sign = -1 if component.direction == WESTWARD and not from_above else 1
        _, k = water.omega_and_wavenumber(component, sign)
        key = float(f"{k:.13g}"), component.direction
        amplitude = component.amplitude or (component.height or 0.0) / 2
        sums[key] = sums.get(key, 0) + amplitude * np.exp(1j * np.radians(component.phase))
    amplitudes = np.array(list(sums.values()))
    # Components in opposite phase may cancel.
    kept = np.abs(amplitudes) > 1e-9 * np.abs(amplitudes).max()
    wavenumber = np.array([k * heading(bearing) if from_above else k for k, bearing in sums])[kept]
    main_k = np.abs(wavenumber[np.argmax(np.abs(amplitudes[kept]))])
    main_omega = float(water.intrinsic(main_k))
    return WaveSum(water, wavenumber, amplitudes[kept], float(np.abs(amplitudes).sum()), main_omega)


def solve_open_water(scenario: GroupScenario, places: NDArray[Any]) -> WaveSum:
    """The solution for a scenario whose defaults are filled in, valid for its duration and at these places."""
    waves = scenario.waves
    water = Dispersion.of(scenario.water)
    time = scenario.time
    if isinstance(waves, Regular | Components):
        return target_components(waves.components, water, from_above=scenario.has_y)
    assert time.start is not None and time.duration and time.step
    if isinstance(waves, SpreadSpectrum):
        return _random_sea(scenario, waves, water, (round(time.duration / time.step) + 1) * time.step)
    elapsed = max(abs(time.start), abs(time.start + time.duration))
    centre = complex(waves.x, waves.y)
    farthest_place = float(np.abs(places - centre).max(initial=0.0)) + abs(water.current) * elapsed

    def extent(lowest_k: float, main_k: float, highest_k: float) -> float:
        """A periodic copy of the waves that is farther away than this cannot arrive during the run."""
        fastest, main_speed = water.group_speed([max(lowest_k, 1e-9 * main_k), main_k]) - water.current
        capillary_speed = float(water.group_speed(highest_k)) if water.capillary_area else 0.0
        return farthest_place + elapsed * max(float(min(fastest, MAX_SPEED_RATIO * main_speed)), capillary_speed)

    if isinstance(waves, Hump):
        return free_hump(waves, water, extent, scenario.has_y)
    return _packet(waves, water, extent, scenario.has_y)


def _random_sea(scenario: GroupScenario, waves: SpreadSpectrum, water: Dispersion, duration: float) -> WaveSum:
    target = TargetSpectrum(waves, waves.significant_height, scenario.water)
    omega, amplitudes = target.draw(target.open_water_repeat(duration, from_above=scenario.has_y), waves.seed)
    k: NDArray[Any] = water.wavenumber(omega)
    if scenario.has_y:
        mean_heading = heading(EASTWARD if waves.direction is None else waves.direction)
        k = k * mean_heading * np.exp(1j * drawn_angles(waves, k.size))
    return WaveSum(water, k, amplitudes, target.height / 2, target.peak)


def free_hump(waves: Hump, water: Dispersion, extent: Extent, from_above: bool) -> WaveSum:
    """The Cauchy–Poisson solution for a Gaussian hump of height H and standard deviation σ, released from rest.

    along a line:  η = Hσ/√(2π) ∫ exp(−k²σ²/2) cos k(x − x₀) cos ωt dk,  over all k
    in plan view:  η = Hσ² ∫ exp(−k²σ²/2) J₀(kr) cos ωt k dk,  over k > 0
    """
    sigma = waves.width / FWHM
    spacing = math.pi / (2 * extent(0.0, 1 / sigma, GAUSSIAN_CUTOFF / sigma) + 100 * sigma)
    k, weights = _gauss_rule(GAUSSIAN_CUTOFF / sigma, spacing)
    omega = float(water.intrinsic(1 / sigma))
    amplitudes = waves.height * sigma * weights * np.exp(-0.5 * (k * sigma) ** 2) + 0j
    if from_above:
        return Rings(
            water,
            k,
            amplitudes * k * sigma,
            waves.height,
            omega,
            "the Hankel transform of the hump",
            complex(waves.x, waves.y),
        )
    k = np.r_[-k, k]
    amplitudes = np.r_[amplitudes, amplitudes] / math.sqrt(2 * math.pi)
    return WaveSum(water, k, amplitudes * np.exp(-1j * k * waves.x), waves.height, omega)


def _gauss_rule(highest: float, spacing: float) -> tuple[FloatArray, FloatArray]:
    """The nodes and weights of a composite Gauss–Legendre rule over k, with this mean spacing.

    The panels are finer towards k = 0, where the speed of deep-water waves has no upper bound.
    """
    nodes, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    panel = GAUSS_POINTS * spacing
    edges = panel * np.r_[0.0, 2.0 ** np.arange(-PANEL_HALVINGS, 0), np.arange(1, highest / panel + 1)][:, None]
    half = np.diff(edges, axis=0) / 2
    return (edges[:-1] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def _packet(waves: Packet, water: Dispersion, extent: Extent, from_above: bool) -> WaveSum:
    """A wave packet, from the Fourier transform of its surface at t = 0: η = (H/2) envelope(x) cos kx."""
    _, carrier = water.omega_and_wavenumber(waves)
    is_box = waves.envelope == "box"
    if is_box:
        # The edges of the box are smoothed by a Gaussian whose standard deviation is half a wavelength.
        sigma_x = math.pi / carrier
        half_length = GAUSSIAN_CUTOFF * sigma_x + waves.length / 2
    else:
        sigma_x = waves.length / FWHM
        half_length = GAUSSIAN_CUTOFF * sigma_x
    spacing = math.pi / (carrier + GAUSSIAN_CUTOFF / sigma_x)
    half_count = math.ceil(half_length / spacing)
    x = spacing * np.arange(-half_count, half_count + 1)
    if is_box:
        edges = (np.add.outer(x, [waves.length / 2, -waves.length / 2]) / (math.sqrt(2) * sigma_x)).tolist()
        envelope = np.array([math.erf(ahead) - math.erf(behind) for ahead, behind in edges])
    else:
        envelope = np.exp(-0.5 * (x / sigma_x) ** 2)
    surface = waves.height / 2 * envelope / envelope.max() * np.cos(carrier * x)

    half_band = 5 / sigma_x
    domain = extent(max(carrier - half_band, 0.0), carrier, carrier + half_band) + 3 * half_length
    size = fast_length(math.ceil(domain / spacing))
    # The wavenumbers lie halfway between the bins of the FFT, so that no component has k = 0.
    k: NDArray[Any] = 2 * np.pi / (size * spacing) * (np.arange(size // 2) + 0.5)
    spectrum = 2 / size * fft.fft(surface * np.exp(-1j * k[0] * (x - x[0])), size)[: k.size] * np.exp(-1j * k * x[0])
    kept = np.abs(spectrum) > 1e-7 * np.abs(spectrum).max()
    k = k[kept]
    spectrum = spectrum[kept]

    if from_above:
        # Along the crests the envelope is a Gaussian, whose transform is a Gaussian in ky.
        sigma_y = (waves.width or waves.length) / FWHM
        step = 2 * math.pi / (size * spacing + 2 * GAUSSIAN_CUTOFF * sigma_y)
        half_count = math.ceil(5 / (sigma_y * step))
        ky = step * np.arange(-half_count, half_count + 1)[:, None]
        spectrum = (spectrum * sigma_y * step / math.sqrt(2 * math.pi) * np.exp(-0.5 * (ky * sigma_y) ** 2)).ravel()
        kept = np.abs(spectrum) > 1e-5 * np.abs(spectrum).max()
        k = (k + 1j * ky).ravel()[kept] * heading(waves.direction)
        spectrum = spectrum[kept]
    amplitudes = spectrum * np.exp(-1j * (k.conj() * complex(waves.x, waves.y)).real)
    return WaveSum(water, k, amplitudes, waves.height / 2, float(water.intrinsic(carrier)))
