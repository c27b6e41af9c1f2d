"""Plane waves that arrive from beyond the open sides.

In the basin the unknown is the whole wave. In each absorbing layer it is the whole wave less a known one, so that
what is left travels outwards. The jumps in value and in flux across the borders are the loads.

The known wave of a side solves that side's own cross-section, with its beach, coast or breakwater. The corners lie
over a level bed, and their known waves are plane.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.integrate import cumulative_trapezoid
from scipy.sparse.linalg import spsolve

from sim.arrays import ComplexArray
from sim.engine.basin.entry import SIDE_OF_NORMAL, Entry, entry_of
from sim.engine.basin.geometry import NORMALS
from sim.engine.basin.system import System

MAX_ANGLE = math.radians(80)  # from the normal of a side by which waves enter
MIN_ENTRY_COSINE = math.cos(MAX_ANGLE) - 1e-9


class PlaneWave(NamedTuple):
    """A wave in a corner. Its amplitude is that at the corner of the basin."""

    amplitude: complex
    kx: complex
    ky: complex

    def along(self, direction: complex) -> complex:
        """The component of the wavenumber in a direction."""
        return self.kx * direction.real + self.ky * direction.imag


class SectionWave(NamedTuple):
    """The known wave on one side, and the plane waves that it becomes in the corners at its two ends."""

    values: ComplexArray
    """At the side's unknowns."""
    outward_k: ComplexArray | complex
    reflected: list[PlaneWave]
    transmitted: list[PlaneWave]


@dataclass(frozen=True)
class OpenSea:
    """One channel for each heading, which is the unit vector along which the waves travel.

    A channel has unit amplitude and zero phase at the corner of the basin that its waves reach first.
    """

    headings: ComplexArray

    def loads(self, system: System, amplitudes: ComplexArray) -> ComplexArray:
        """``amplitudes`` is shaped (channel, case), and the result (unknown, case)."""
        exterior = _Exterior(system)
        loads = np.zeros((system.space.count, amplitudes.shape[1]), dtype=complex)
        for heading, amplitude in zip(self.headings, amplitudes, strict=True):
            load = exterior.load(complex(heading))
            loaded = np.flatnonzero(load)
            loads[loaded] += np.outer(load[loaded], amplitude)
        return loads


class _Section:
    """The cross-section along one open side, discretised by the mesh's own edges."""

    def __init__(self, system: System, side: str) -> None:
        space = system.space
        basin = space.basin
        element = space.element
        self.normal = NORMALS[side]
        edges = space.edges_along(side, self.normal)
        self.unknowns, first, local = np.unique(edges.unknowns, return_index=True, return_inverse=True)
        local = local.reshape(edges.unknowns.shape)
        self.points = edges.points.ravel()[first]
        self.depth = basin.depth_at(self.points)
        self._is_open_water = self.depth > basin.breaker_depth
        linear_k, self.u0, _, _ = system.coefficients(self.depth)
        factor = system.wavenumber_factor[edges.triangle, None]
        self.k = linear_k * np.broadcast_to(factor, local.shape).ravel()[first]
        self.weights = np.bincount(local.ravel(), edges.weights.ravel())

        span = edges.points[:, -1:] - edges.points[:, :1]
        # The slope is read slightly inside each edge, on its own piece of the bed, and out in the layer.
        inside = edges.points[:, :1] + span * np.clip(element.edge_nodes, 0.01, 0.99)
        slope = (basin.slope_at(inside + self.normal * space.mesh.layer) * span.conj()).real / np.abs(span)
        coefficients = system.coefficients(basin.depth_at(edges.points))
        k, u0, u1, _ = coefficients
        derivative = element.edge_derivative / np.abs(span)[:, :, None]
        matrices = np.einsum("eq,eqi,eqj->eij", u0 * edges.weights, derivative, derivative)
        coupling = (u1 * slope * edges.weights)[:, :, None] * derivative
        matrices += coupling + coupling.mT
        mass = (coefficients.slope_term(slope) - (k * factor) ** 2 * u0) * edges.weights
        matrices += mass[:, :, None] * np.eye(element.degree + 1)
        rows, columns = np.broadcast_arrays(local[:, :, None], local[:, None, :])
        admittance = np.zeros(space.count)
        in_layer = space.region[space.boundary.triangle] == self.normal
        np.maximum.at(admittance, space.boundary.unknowns[in_layer], space.admittance[in_layer, None])
        self._wall_flux = 1j * self.k * self.u0 * admittance[self.unknowns]
        self._matrix = sparse.csc_array((matrices.ravel(), (rows.ravel(), columns.ravel())))

        self.corner_nodes: dict[complex, int] = {}
        """The node at each end that opens into a corner, by the direction of that end."""
        for direction in (1j * self.normal, -1j * self.normal):
            corner = space.edges_along(side, self.normal + direction)
            for node in np.flatnonzero(np.isin(self.unknowns, corner.unknowns)):
                self.corner_nodes[direction] = int(node)

    def solved(self, incident: PlaneWave, tangent: complex) -> SectionWave:
        """For a wave that enters at one end, and travels along ``tangent``."""
        outward_k = incident.along(self.normal)
        inward_flux = 1j * self.u0 * _other_component(self.k, outward_k)
        diagonal = outward_k**2 * self.u0 * self.weights - self._wall_flux
        ends = list(self.corner_nodes.values())
        diagonal[ends] -= inward_flux[ends]
        entry = self.corner_nodes[-tangent]
        load = np.zeros(self.unknowns.size, dtype=complex)
        load[entry] = -2 * inward_flux[entry] * incident.amplitude
        values = np.asarray(spsolve(sparse.csc_array(self._matrix + sparse.diags_array(diagonal)), load))
        reflected = self._wave(values[entry] - incident.amplitude, outward_k, -incident.along(tangent), tangent)
        transmitted = [
            self._wave(values[node], outward_k, _other_component(self.k, outward_k)[node], tangent)
            for direction, node in self.corner_nodes.items()
            if direction == tangent
        ]
        return SectionWave(values, outward_k, [reflected], transmitted)

    def uniform(self, sine: float, tangent: complex, origin: complex) -> tuple[SectionWave, list[PlaneWave]]:
        """A wave of the same height and angle all along the side, and the plane wave that it is in the upstream corner.

        ``sine`` is that of its angle to the normal. Its phase is zero at the origin.
        """
        tangential_k = sine * self.k
        outward_k = -math.sqrt(1 - sine**2) * self.k
        distance = ((self.points - origin) * tangent.conjugate()).real
        order = np.argsort(distance)
        # Over land, and in the surf zone, the phase advances as it does in the nearest open water.
        open_water = order[self._is_open_water[order]] if self._is_open_water.any() else order
        rate = np.interp(distance[order], distance[open_water], tangential_k[open_water])
        values = np.empty(order.size, dtype=complex)
        phase = rate[0] * distance[order[0]] + cumulative_trapezoid(rate, distance[order], initial=0)
        values[order] = np.exp(1j * phase)
        at_end = {
            direction: [self._wave(values[node], outward_k[node], tangential_k[node], tangent)]
            for direction, node in self.corner_nodes.items()
        }
        return SectionWave(values, outward_k, [], at_end.get(tangent, [])), at_end.get(-tangent, [])

    def _wave(self, amplitude: complex, outward_k: complex, tangential_k: complex, tangent: complex) -> PlaneWave:
        kx = outward_k * self.normal.real + tangential_k * tangent.real
        ky = outward_k * self.normal.imag + tangential_k * tangent.imag
        return PlaneWave(amplitude, kx, ky)


def _other_component(k: ComplexArray, component: complex) -> ComplexArray:
    """√(k² − component²), on the branch that travels or decays forwards."""
    root = np.sqrt(k**2 - component**2)
    return np.asarray(np.where(root.real + root.imag < 0, -root, root))


class _Exterior:
    def __init__(self, system: System) -> None:
        self._system = system
        self._space = space = system.space
        self._sections = {
            normal: _Section(system, side) for side, normal in NORMALS.items() if (space.region == normal).any()
        }
        self._matrices: dict[complex, sparse.csr_array] = {}

    def load(self, heading: complex) -> ComplexArray:
        sections = self._sections
        load = np.zeros(self._space.count, dtype=complex)
        entry = entry_of(self._space.basin, heading)
        if entry is None or -entry.ahead not in sections:
            return load
        ahead = entry.ahead
        across = entry.across
        front, incident = self._front_wave(entry)
        known = {-ahead: front}
        self._pass_on(known, incident, -across, ahead)
        # With land in the corner between them, the waves still enter by both sides that face them.
        if -across in sections and -ahead not in sections[-across].corner_nodes and entry.sine >= MIN_ENTRY_COSINE:
            known[-across] = sections[-across].uniform(entry.cosine, ahead, entry.corner)[0]
        none = SectionWave(np.zeros(0, dtype=complex), 0, [], [])
        near = known.get(-across, none)
        # A layer absorbs grazing waves poorly, so the side along which the waves leave has a known wave too.
        if entry.cosine >= entry.sine:
            self._pass_on(known, front.transmitted, across, ahead)
        else:
            self._pass_on(known, near.transmitted, ahead, across)
        far = known.get(across, none)
        back = known.get(ahead, none)
        for normal, wave in known.items():
            self._add_side(load, sections[normal], wave)

        # For each corner: its known waves, and by how much they exceed those of the two sides that it joins.
        self._add_corner(
            load,
            incident + front.reflected + near.reflected,
            {-ahead: near.reflected, -across: front.reflected},
        )
        waves = front.transmitted + far.reflected
        self._add_corner(load, waves, {-ahead: far.reflected, across: [] if across in known else waves})
        waves = near.transmitted + back.reflected
        self._add_corner(load, waves, {-across: back.reflected, ahead: [] if ahead in known else waves})
        self._add_corner(load, far.transmitted + back.transmitted, {ahead: far.transmitted, across: back.transmitted})
        return load

    def _pass_on(
        self, known: dict[complex, SectionWave], waves: list[PlaneWave], normal: complex, tangent: complex
    ) -> None:
        """Adds the known wave of a side, if a wave arrives in the corner at its upstream end and can enter it."""
        section = self._sections.get(normal)
        if waves and section and -tangent in section.corner_nodes:
            known[normal] = section.solved(waves[0], tangent)

    def _front_wave(self, entry: Entry) -> tuple[SectionWave, list[PlaneWave]]:
        """The known wave on the front side, and the incident wave in the corner between it and the near side."""
        front = self._sections[-entry.ahead]
        node = front.corner_nodes.get(-entry.across)
        if node is None or not entry.is_from_corner:
            return front.uniform(entry.sine, entry.across, entry.corner)
        k = complex(front.k[node])
        heading = entry.cosine * entry.ahead + entry.sine * entry.across
        incident = PlaneWave(1, k * heading.real, k * heading.imag)
        return front.solved(incident, entry.across), [incident]

    def _add_side(self, load: ComplexArray, section: _Section, wave: SectionWave) -> None:
        load[section.unknowns] += 1j * wave.outward_k * section.u0 * wave.values * section.weights
        jump = np.zeros(load.size, dtype=complex)
        jump[section.unknowns] = wave.values
        load += self._matrix(section.normal) @ jump

    def _add_corner(self, load: ComplexArray, waves: list[PlaneWave], excess: dict[complex, list[PlaneWave]]) -> None:
        """``excess`` has the normals of the two sides as keys. Each excess decays along the border with that side."""
        space = self._space
        region = sum(excess)
        if not waves or not (space.region == region).any():
            return
        jump = np.zeros(load.size, dtype=complex)
        for normal, differences in excess.items():
            other = region - normal
            edges = space.edges_along(SIDE_OF_NORMAL[other], region)
            distance = np.abs(((edges.points - space.basin.clamped(edges.points)) * normal.conjugate()).real)
            stretched, stretch = self._system.stretched(distance)
            u0 = self._system.coefficients(space.basin.depth_at(edges.points)).u0
            values = np.zeros(distance.shape, dtype=complex)
            for wave in differences:
                along_border = wave.amplitude * np.exp(1j * wave.along(normal) * stretched)
                np.add.at(load, edges.unknowns, 1j * wave.along(other) * u0 * along_border * edges.weights * stretch)
                values += along_border
            # At the basin's own corner the unknown is the whole wave.
            values[distance < space.mesh.outline.tolerance] = sum(wave.amplitude for wave in waves)
            jump[edges.unknowns] = values
        load += self._matrix(region) @ jump

    def _matrix(self, region: complex) -> sparse.csr_array:
        if region not in self._matrices:
            self._matrices[region] = self._system.partial_matrix(np.flatnonzero(self._space.region == region))
        return self._matrices[region]
