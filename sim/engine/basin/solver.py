"""Solves a basin at many frequencies: real ones for steady waves, and complex ones for a run from rest."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np
from numpy import fft
from scipy.special import erfc

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import Basin
from sim.engine.basin.mesh import TIP_SIZE, USUAL_SIDE, mesh_of, triangle_count
from sim.engine.basin.sources import SegmentedPaddle, Source
from sim.engine.basin.space import USUAL_DEGREE, Space
from sim.engine.basin.system import System
from sim.engine.basin.waves import BasinWaves, SolvedBand
from sim.engine.summation.clock import Clock
from sim.engine.summation.threads import in_threads
from sim.progress import Progress, silent

MESH_RATIO = 1.25  # One mesh serves the frequencies whose triangles would differ in size by less than this.
# A long run has so many frequencies that it gains more from meshes that fit them closely than it spends on making them.
MANY_FREQUENCIES = 400
CLOSE_MESH_RATIO = 1.08
COARSEST_SIDE = 1.25  # in wavelengths, for the weakest frequencies
# The error between the nodes is 0.3% at the usual side, and 0.05% at this one, which a small steady case can afford.
FINE_SIDE = 0.6
MAX_FINE_TRIANGLES = 3000
# A draft is for a picture that must be ready at once. Its rms error is 1% to 4% of the waves.
DRAFT_COARSENING = COARSEST_SIDE / USUAL_SIDE
DRAFT_TIP_SIZE = 0.1

# The window is this many times the run, and this many periods more. A shorter one amplifies errors at the run's end.
WINDOW_RATIO = 1.25
SPARE_PERIODS = 15
WINDOW_DECAY = 7.0  # ε × the window. Whatever wraps round is then exp(−7) = 0.1% of the wave.
# The band's edge is erfc((ω − edge) / width) / 2. Its ringing, exp(−(width × t)² / 4), must die within the spare time.
EDGE_WIDTH_TIMES_SPARE = 7.5
EDGE_WIDTHS = 2.3  # The edge has fallen to 6e-4 this many widths beyond its middle.
SAMPLES_PER_PERIOD = 8  # of the highest frequency, for transforming the signals


@dataclass(frozen=True)
class Case:
    """What to solve at one frequency."""

    omega: float
    amplitudes: ComplexArray
    """Shaped (channel, component). Each column is solved separately."""
    side: float = USUAL_SIDE
    tip_size: float = TIP_SIZE

    def as_draft(self) -> "Case":
        return replace(self, side=min(DRAFT_COARSENING * self.side, COARSEST_SIDE), tip_size=DRAFT_TIP_SIZE)


def steady_waves(
    basin: Basin, source: Source, cases: Sequence[Case], progress: Progress = silent, degree: int = USUAL_DEGREE
) -> BasinWaves:
    """The waves of a source that has always been moving. The cases must be in order of rising frequency."""
    if sum(triangle_count(basin, case.omega, FINE_SIDE) for case in cases) < MAX_FINE_TRIANGLES:
        cases = [Case(case.omega, case.amplitudes, FINE_SIDE) for case in cases]
    stage = partial(progress, "Solving the steady waves")
    return BasinWaves(basin, tuple(_solved_bands(basin, source, cases, 0.0, degree, stage)))


def draft_waves(
    basin: Basin, source: Source, cases: Sequence[Case], growth_rate: float = 0.0, progress: Progress = silent
) -> BasinWaves:
    """Steady waves on a coarser mesh, or with the cases and the growth rate of a `Window`, waves from rest."""
    drafts = [case.as_draft() for case in cases]
    bands = _solved_bands(basin, source, drafts, growth_rate, USUAL_DEGREE, partial(progress, "Solving the waves"))
    return BasinWaves(basin, tuple(bands), growth_rate)


@dataclass(frozen=True)
class Window:
    """A run from rest is a sum over the complex frequencies (n + ½) 2π / length + iε, by the Laplace transform."""

    duration: float
    """Of the run, which starts at t = 0."""
    main_omega: float
    band_edge: float
    """The angular frequency at which half of the signal is cut."""

    @property
    def length(self) -> float:
        return WINDOW_RATIO * self.duration + SPARE_PERIODS * 2 * math.pi / self.main_omega

    @property
    def growth_rate(self) -> float:
        return WINDOW_DECAY / self.length

    @property
    def edge_width(self) -> float:
        return EDGE_WIDTH_TIMES_SPARE / (self.length - self.duration)

    @property
    def frequency_count(self) -> int:
        return math.ceil((self.band_edge + EDGE_WIDTHS * self.edge_width) * self.length / (2 * math.pi))

    @property
    def omega(self) -> FloatArray:
        return 2 * math.pi / self.length * (np.arange(self.frequency_count) + 0.5)

    def cases(self, signals: Callable[[Clock], FloatArray]) -> list[Case]:
        """``signals`` gives each channel's signal, shaped (time, channel). It is zero before t = 0."""
        omega = self.omega
        count = fast_length(SAMPLES_PER_PERIOD * omega.size)
        clock = Clock(0.0, self.length / count, count)
        weighted = signals(clock) * np.exp((1j * omega[0] - self.growth_rate) * clock.times())[:, None]
        edge = erfc((omega + 1j * self.growth_rate - self.band_edge) / self.edge_width) / 2
        amplitudes = 2 * fft.ifft(weighted, axis=0)[: omega.size] * edge[:, None]
        # The mesh's error grows steeply with its side, so the weak upper end of the band can be a little coarser.
        strength = np.maximum.accumulate(np.linalg.norm(amplitudes, axis=1)[::-1])[::-1]
        sides = np.minimum(USUAL_SIDE * (strength[0] / np.maximum(strength, 1e-300)) ** (1 / 12), COARSEST_SIDE)
        return [
            Case(float(w), row[:, None], float(side)) for w, row, side in zip(omega, amplitudes, sides, strict=True)
        ]


def waves_from_rest(
    basin: Basin, source: Source, window: Window, signals: Callable[[Clock], FloatArray], progress: Progress = silent
) -> BasinWaves:
    """The waves of a source that starts at t = 0. They hold until the end of the window's run."""
    stage = partial(progress, "Solving the waves from rest")
    bands = _solved_bands(basin, source, window.cases(signals), window.growth_rate, USUAL_DEGREE, stage)
    return BasinWaves(basin, tuple(bands), window.growth_rate)


def solve_case(system: System, source: Source, amplitudes: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """η at the unknowns, and the displacement of the paddle's segments if the source has any."""
    eta = system.solve(source.loads(system, amplitudes))
    if isinstance(source, SegmentedPaddle):
        return eta, source.displacement(system, amplitudes, eta)
    return eta, amplitudes[:0]


def _solved_bands(
    basin: Basin, source: Source, cases: Sequence[Case], growth_rate: float, degree: int, done: Callable[[float], None]
) -> Iterator[SolvedBand]:
    deepest = np.array([basin.depth_range[1]])
    k = np.array([real_wavenumber(basin, case.omega, deepest)[0] for case in cases])
    # Triangles per unit length. Waves that are longer than the basin all share one mesh.
    density = np.maximum(k / [case.side for case in cases], 2 * np.pi / abs(basin.size))
    ratio = CLOSE_MESH_RATIO if len(cases) > MANY_FREQUENCIES else MESH_RATIO
    level = np.floor(np.log(density.max() / density) / math.log(ratio))
    work = np.cumsum(density**2) / np.sum(density**2)

    def solved(space: Space, case: Case) -> tuple[ComplexArray, ComplexArray]:
        return solve_case(System(space, case.omega + 1j * growth_rate), source, case.amplitudes)

    done(0.0)
    for _, group in groupby(range(len(cases)), level.__getitem__):
        indices = list(group)
        highest = indices[-1]
        side = k[highest] / density[indices].max()
        mesh = mesh_of(basin, cases[highest].omega, side, is_steady=not growth_rate, tip_size=cases[highest].tip_size)
        space = Space(mesh, degree)
        omega = np.concatenate([np.full(cases[index].amplitudes.shape[1], cases[index].omega) for index in indices])
        # Single precision halves the memory of a long run, and is still far finer than the mesh.
        eta = np.empty((space.count, omega.size), dtype=np.complex64)
        paddle = []
        column = 0
        solutions = in_threads(partial(solved, space, cases[index]) for index in indices)
        for index, (surface, displacement) in zip(indices, solutions, strict=True):
            eta[:, column : column + surface.shape[1]] = surface
            column += surface.shape[1]
            paddle.append(displacement)
            done(float(work[index]))
        yield SolvedBand(space, omega, eta, np.hstack(paddle))
