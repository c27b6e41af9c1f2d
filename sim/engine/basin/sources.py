"""What makes the waves in a basin. A source has channels, such as a paddle's segments, each with its own signal."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.special import hankel1

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.coefficients import complex_wavenumber
from sim.engine.basin.geometry import Basin
from sim.engine.basin.space import Space
from sim.engine.basin.system import System

DIPPER_PHASE = float(np.angle(1j * hankel1(0, 2 * np.pi)))  # rad


class Source(Protocol):
    def loads(self, system: System, amplitudes: ComplexArray, /) -> ComplexArray:
        """The loads, shaped (unknown, case), for complex amplitudes that are shaped (channel, case)."""


@dataclass(frozen=True)
class Dippers:
    """Point sources. Over a level bed, a unit signal makes waves of unit amplitude one wavelength away.

    Their phase there is `DIPPER_PHASE`. Removing it here, at every frequency, would not be causal.
    """

    positions: ComplexArray

    def loads(self, system: System, amplitudes: ComplexArray) -> ComplexArray:
        # A unit load makes η = i H₀(kr) / 4u₀.
        u0 = system.coefficients(system.space.basin.depth_at(self.positions)).u0
        strength = 4 * u0 / np.abs(hankel1(0, 2 * np.pi))
        return np.asarray(system.space.sampling(self.positions).T @ (strength[:, None] * amplitudes))


@dataclass(frozen=True)
class SegmentedPaddle:
    """A piston or flap of equal segments along a whole side. A signal is a segment's displacement at the surface.

    The vertical near field is left out. An absorbing paddle is also a side that reflects less than a wall.
    """

    basin: Basin
    side: str
    count: int
    hinge_depth: float | None = math.inf
    """Infinite for a piston, and None for a flap that is hinged at the bed."""

    @property
    def width(self) -> float:
        first, last = self.basin.side_ends(self.side)
        return abs(last - first) / self.count

    @property
    def centres(self) -> ComplexArray:
        first, last = self.basin.side_ends(self.side)
        return np.asarray(first + (last - first) * (np.arange(self.count) + 0.5) / self.count)

    @property
    def is_wet(self) -> FloatArray:
        """1 for a segment that stands in the meshed water, and 0 for one on the shore."""
        return np.asarray(self.basin.depth_at(self.centres) > self.basin.cut_depth, dtype=float)

    @property
    def depths(self) -> FloatArray:
        """At each segment. A dry one is given the greatest depth, so that its coefficients are finite."""
        return np.where(self.is_wet, self.basin.depth_at(self.centres), self.basin.depth_range[1])

    def flux_per_displacement(self, omega: complex) -> ComplexArray:
        """q / X = −ω² (1 + σk²/ρg) F / g at each segment, where F is the depth integral of its shape times Z."""
        k, felt_depth = complex_wavenumber(self.basin, omega, self.depths)
        hinge = self.depths if self.hinge_depth is None else np.full(self.count, self.hinge_depth)
        still = felt_depth - np.minimum(hinge, felt_depth)
        tanh = np.tanh(k * felt_depth)
        cosh = np.cosh(k * felt_depth)
        integral = tanh / k - (1 - np.cosh(k * still) / cosh) / k**2 * (1 / hinge)
        return np.asarray(-(omega**2) * (1 + self.basin.capillary_area * k**2) * integral / self.basin.gravity)

    def loads(self, system: System, amplitudes: ComplexArray) -> ComplexArray:
        flux = self.flux_per_displacement(system.omega)
        return np.asarray(self.segment_integrals(system.space) @ (flux[:, None] * amplitudes))

    def displacement(self, system: System, amplitudes: ComplexArray, eta: ComplexArray) -> ComplexArray:
        """Each segment's whole motion: its signal, and the motion by which it absorbs the waves in front of it."""
        reflection = self.basin.sides[self.side]
        if reflection is None or reflection == 1:
            return amplitudes
        k, u0, _, _ = system.coefficients(self.depths)
        mean_eta = self.segment_integrals(system.space).T @ eta / self.width
        flux_per_eta = 1j * k * u0 * (1 - reflection) / (1 + reflection)
        return np.asarray(amplitudes + (flux_per_eta / self.flux_per_displacement(system.omega))[:, None] * mean_eta)

    def segment_integrals(self, space: Space) -> sparse.csr_array:
        """∫ v ds over each segment for each test function v, shaped (unknown, segment)."""
        first, last = self.basin.side_ends(self.side)
        edges = space.edges_along(self.side, 0)
        start, stop = ((edges.points[:, [0, -1]] - first) / (last - first)).real.T * self.count
        low = np.maximum(np.minimum(start, stop)[:, None], np.arange(self.count))
        high = np.minimum(np.maximum(start, stop)[:, None], np.arange(self.count) + 1)
        edge, segment = np.nonzero(high > low)
        overlap = (high - low)[edge, segment, None]
        positions = low[edge, segment, None] + overlap * space.element.edge_nodes
        basis = space.element.edge_basis((positions - start[edge, None]) / (stop - start)[edge, None])
        integrals = self.width * overlap * (space.element.edge_weights @ basis)
        rows, columns = np.broadcast_arrays(edges.unknowns[edge], segment[:, None])
        return sparse.csr_array((integrals.ravel(), (rows.ravel(), columns.ravel())), (space.count, self.count))
