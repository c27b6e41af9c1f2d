"""The waves on open water, as a plain sum. From above, places and wavenumbers are complex: x + iy."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.dispersion import Dispersion, depth_profiles, pull, relative_depth
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.solution import Part, Solution
from sim.scenario import GroupScenario
from sim.scenario.spectra import TargetSpectrum, drawn_angles
from sim.scenario.waves import EASTWARD, WESTWARD, Component, Components, Hump, Packet, Regular, SpreadSpectrum

MAX_TIMES = 4096
FWHM = math.sqrt(8 * math.log(2))
# A Gaussian's tails are left out beyond this many standard deviations, where it is down to 2e-8.
TAILS = 6.0
# In deep water the longest waves outrun any bound. Those that are this many times faster than the main wave's energy
# may come round again, with under 1e-4 of the amplitude.
FASTEST = 12
GAUSS_POINTS = 8
HALVINGS = 8
ROUTE = "a plain sum of the asked waves"

# How far the waves matter, from their least, main and greatest wavenumber.
Reach = Callable[[float, float, float], float]


@dataclass
class WaveSum(Solution):
    """η = Re Σ a exp i(k·r − ωt)."""

    water: Dispersion
    wavenumber: NDArray[Any]
    amplitudes: ComplexArray
    amplitude: float
    omega: float
    route: str = ROUTE

    @cached_property
    def frequencies(self) -> FloatArray:
        return np.asarray(self.water.intrinsic(np.abs(self.wavenumber)) + self.wavenumber.real * self.water.current)

    @property
    def mean_speed(self) -> complex:
        """Of the centre of its energy: the energy-weighted cg."""
        size = np.abs(self.wavenumber)
        own = (self.water.group_speed(size) - self.water.current) * self.wavenumber / size
        return complex(np.average(own, weights=np.abs(self.amplitudes) ** 2)) + self.water.current

    def rows(self, time: FloatArray) -> slice:
        return slice(0, time.size, math.ceil(time.size / MAX_TIMES))

    def afloat(self, start: float) -> Self:
        carried = np.exp(-1j * self.wavenumber * self.water.current * start)
        return replace(self, water=replace(self.water, current=0.0), amplitudes=self.amplitudes * carried)

    def motion(self, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        size = np.abs(self.wavenumber)[:, None]
        factor = (-1j * self.water.intrinsic(size)) ** order
        if part == "head":
            factor = factor * pull(size, self.water.area)
        if part == "x" or z.any():
            cosh, sinh = depth_profiles(size, self.water.depth, z)
            tanh = np.tanh(relative_depth(size, self.water.depth))
            along = 1j * self.wavenumber.real[:, None] / size * cosh / tanh
            factor = factor * {"x": along, "z": sinh / tanh, "head": cosh}[part]
        return self._sum(factor, time, x).real

    def envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        return np.abs(self._sum(1.0, time, x))

    def snapshot(self, time: float, x: FloatArray) -> FloatArray:
        at_first = self.amplitudes * np.exp(1j * (self.wavenumber * x[0] - self.frequencies * time))
        return oscillations(-self.wavenumber * (x[1] - x[0]), at_first[:, None], x.size)[:, 0].real

    def _shapes(self, x: FloatArray) -> NDArray[Any]:
        return np.asarray(np.exp(1j * np.outer(self.wavenumber.conj(), x).real))

    def _sum(self, factor: ComplexArray | float, time: FloatArray, x: FloatArray) -> ComplexArray:
        at_start = (self.amplitudes * np.exp(-1j * self.frequencies * time[0]))[:, None]
        step = np.ptp(time) / max(time.size - 1, 1)
        return oscillations(self.frequencies * step, at_start * factor * self._shapes(x), time.size)


@dataclass
class Rings(WaveSum):
    """η = Σ a J₀(kr) cos ωt: Cauchy and Poisson's solution for a round mound."""

    centre: complex = 0j

    def _shapes(self, x: FloatArray) -> NDArray[Any]:
        from scipy import special

        return np.asarray(special.j0(np.outer(self.wavenumber, np.abs(x - self.centre))))


def heading(bearing: float) -> complex:
    """Of waves that come from this compass bearing."""
    return -complex(math.sin(math.radians(bearing)), math.cos(math.radians(bearing)))


def target_components(components: Sequence[Component], water: Dispersion, *, from_above: bool = False) -> WaveSum:
    """Those of one period and direction are one train."""
    sums: dict[tuple[float, float], complex] = {}
    for component in components:
        k = water.of_component(component, -1 if component.direction == WESTWARD and not from_above else 1)[1]
        key = float(f"{k:.13g}"), component.direction
        sums[key] = sums.get(key, 0) + (component.amplitude or (component.height or 0.0) / 2) * np.exp(
            1j * np.radians(component.phase)
        )
    amplitudes = np.array(list(sums.values()))
    kept = np.abs(amplitudes) > 1e-9 * np.abs(amplitudes).max()
    wavenumber = np.array([k * heading(bearing) if from_above else k for k, bearing in sums])[kept]
    main = np.abs(wavenumber[np.argmax(np.abs(amplitudes[kept]))])
    return WaveSum(water, wavenumber, amplitudes[kept], float(np.abs(amplitudes).sum()), float(water.intrinsic(main)))


def solve_open_water(scenario: GroupScenario, places: NDArray[Any]) -> WaveSum:
    """For a scenario with its defaults written in, over its own times and at these places."""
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
    near = float(np.abs(places - centre).max(initial=0.0)) + abs(water.current) * elapsed

    def reach(longest: float, main: float, shortest: float) -> float:
        """From farther than this, a copy of waves with these wavenumbers cannot get to the places within the run."""
        fastest, usual = water.group_speed([max(longest, 1e-9 * main), main]) - water.current
        ripples = float(water.group_speed(shortest)) if water.area else 0.0
        return near + elapsed * max(float(min(fastest, FASTEST * usual)), ripples)

    if isinstance(waves, Hump):
        return free_hump(waves, water, reach, scenario.has_y)
    return _packet(waves, water, reach, scenario.has_y)


def _random_sea(scenario: GroupScenario, waves: SpreadSpectrum, water: Dispersion, lasts: float) -> WaveSum:
    asked = TargetSpectrum(waves, waves.significant_height, scenario.water)
    omega, amplitudes = asked.draw(asked.open_water_repeat(lasts, from_above=scenario.has_y), waves.seed)
    k: NDArray[Any] = water.wavenumber(omega)
    if scenario.has_y:
        k = (
            k
            * heading(EASTWARD if waves.direction is None else waves.direction)
            * np.exp(1j * drawn_angles(waves, k.size))
        )
    return WaveSum(water, k, amplitudes, asked.height / 2, asked.peak)


def free_hump(waves: Hump, water: Dispersion, reach: Reach, from_above: bool) -> WaveSum:
    sigma = waves.width / FWHM
    spacing = math.pi / (2 * reach(0.0, 1 / sigma, TAILS / sigma) + 100 * sigma)
    (k, widths) = _gauss_rule(TAILS / sigma, spacing)
    omega = float(water.intrinsic(1 / sigma))
    sizes = waves.height * sigma * widths * np.exp(-0.5 * (k * sigma) ** 2) + 0j
    if from_above:
        return Rings(
            water,
            k,
            sizes * k * sigma,
            waves.height,
            omega,
            "the Hankel transform of the mound",
            complex(waves.x, waves.y),
        )
    k = np.r_[-k, k]
    sizes = np.r_[sizes, sizes] / math.sqrt(2 * math.pi)
    return WaveSum(water, k, sizes * np.exp(-1j * k * waves.x), waves.height, omega)


def _gauss_rule(highest: float, spacing: float) -> tuple[FloatArray, FloatArray]:
    """Wavenumbers and their weights. Finer towards zero, where waves in deep water have no bound on their speed."""
    nodes, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    panel = GAUSS_POINTS * spacing
    edges = panel * np.r_[0.0, 2.0 ** np.arange(-HALVINGS, 0), np.arange(1, highest / panel + 1)][:, None]
    half = np.diff(edges, axis=0) / 2
    return (edges[:-1] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def _packet(waves: Packet, water: Dispersion, reach: Reach, from_above: bool) -> WaveSum:
    """From the surface at t = 0, drawn along x and transformed."""
    carrier = water.of_component(waves)[1]
    is_box = waves.envelope == "box"
    blur = math.pi / carrier if is_box else waves.length / FWHM
    half = TAILS * blur + is_box * waves.length / 2
    spacing = math.pi / (carrier + TAILS / blur)
    x = spacing * np.arange(-math.ceil(half / spacing), math.ceil(half / spacing) + 1)
    outline = np.exp(-0.5 * (x / blur) ** 2)
    if is_box:
        edges = (np.add.outer(x, [waves.length / 2, -waves.length / 2]) / (math.sqrt(2) * blur)).tolist()
        outline = np.array([math.erf(ahead) - math.erf(behind) for ahead, behind in edges])
    size = fast_length(
        math.ceil((reach(max(carrier - 5 / blur, 0.0), carrier, carrier + 5 / blur) + 3 * half) / spacing)
    )
    surface = waves.height / 2 * outline / outline.max() * np.cos(carrier * x)
    # Halfway between the bins, which spares the mean level a wave of its own.
    k: NDArray[Any] = 2 * np.pi / (size * spacing) * (np.arange(size // 2) + 0.5)
    sizes = 2 / size * fft.fft(surface * np.exp(-1j * k[0] * (x - x[0])), size)[: k.size] * np.exp(-1j * k * x[0])
    kept = np.abs(sizes) > 1e-7 * np.abs(sizes).max()
    k = k[kept]
    sizes = sizes[kept]
    if from_above:
        sigma = (waves.width or waves.length) / FWHM
        step = 2 * math.pi / (size * spacing + 2 * TAILS * sigma)
        across = step * np.arange(-math.ceil(5 / (sigma * step)), math.ceil(5 / (sigma * step)) + 1)[:, None]
        sizes = (sizes * sigma * step / math.sqrt(2 * math.pi) * np.exp(-0.5 * (across * sigma) ** 2)).ravel()
        kept = np.abs(sizes) > 1e-5 * np.abs(sizes).max()
        k = (k + 1j * across).ravel()[kept] * heading(waves.direction)
        sizes = sizes[kept]
    amplitudes = sizes * np.exp(-1j * (k.conj() * complex(waves.x, waves.y)).real)
    return WaveSum(water, k, amplitudes, waves.height / 2, float(water.intrinsic(carrier)))
