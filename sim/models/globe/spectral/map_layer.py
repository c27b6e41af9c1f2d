"""A storm's contribution to the map of wave height.

Each short arc of the ring is a source that radiates its energy flux in every outward direction. The sources are summed
for one leg of a few hours at a time, on circles around the eye, because the geometry is then the same at every bearing.
Inside the ring, the sea on the storm's grid is added.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from sim.arrays import ComplexArray, FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, degrees_of, unit_vector
from sim.engine.spectral.bins import (
    AREA,
    FINE_BINS_PER_BIN,
    FINE_FREQUENCY,
    FREQUENCY,
    SECTOR,
    around_circle,
    between_directions,
)
from sim.models.globe.coasts import visibility
from sim.models.globe.spectral.crossings import ANTIPODE_DISTANCE
from sim.models.globe.spectral.ring_sea import RING_ANGLES, RingSea
from sim.parsing.units import HOUR
from sim.theory.sphere import EARTH_RADIUS

LEG_HOURS = 3
LEG_DURATION = LEG_HOURS * HOUR  # s
HOURS_IN_LEG = np.arange(LEG_HOURS) - LEG_HOURS // 2  # relative to the leg's central hour
SOURCES = 48  # arcs into which the ring is divided, for each circle
EXIT_ANGLES = 2 * np.pi * np.arange(180) / 180  # rad; the directions of waves, from the ring's outward normal
MIN_RELATIVE_FLUX = 1e-4  # a direction and frequency whose flux is below this fraction of the largest is skipped
SHADOW_RAYS = 360  # bearings along which land is searched
INNER_CIRCLES = 8  # circles inside the ring
RING_CLEARANCE = 15e3  # m; the distance from the ring to the nearest circle on each side
CIRCLE_GROWTH = 0.05  # outer circles are one cell apart, or this fraction of their distance from the ring if greater


@dataclass(frozen=True)
class _Circles:
    """The geometry of the paths from the sources on a ring to a receiver on each circle around the eye."""

    ring_radius: float
    radii: FloatArray
    source_point: FloatArray
    """The source's position, in ring points anticlockwise from the receiver's bearing, shaped (circle, source)."""
    exit_angle: FloatArray
    """The path's direction from the ring's outward normal, in radians, shaped (circle, source)."""
    distance: FloatArray
    """The path's length in m, shaped (circle, source)."""
    propagation: sparse.csc_array
    """The matrix of spreading and delay, from (circle, source, frequency) to (circle, delay in legs)."""


class RingLayer:
    """The variance at these latitudes and longitudes, between the times ``first`` and ``last``.

    Iterate over `propagate` before calling `variance`. Leg n is centred on the time n × `LEG_DURATION`.
    """

    def __init__(
        self,
        ring_sea: RingSea,
        positions: tuple[FloatArray, FloatArray],
        first: float,
        last: float,
        visible: FloatArray | None = None,
    ) -> None:
        """``visible`` is the fraction of a stationary storm that each point sees. By default the eye casts shadows."""
        self._visible = visible
        self._ring_sea = ring_sea
        self._points = unit_vector(*positions)
        last_emission = min(ring_sea.time[-1], last + 2 * LEG_DURATION)
        self._legs = np.arange(math.ceil(ring_sea.time[0] / LEG_DURATION), math.ceil(last_emission / LEG_DURATION))
        eyes = ring_sea.eye_at(LEG_DURATION * self._legs.astype(float))
        smallest_cosine = min(((self._points @ eye).min(initial=1) for eye in eyes), default=1)
        self._max_distance = EARTH_RADIUS * math.acos(max(smallest_cosine, -1))
        longest_path = self._max_distance + ring_sea.radius_at(ring_sea.time[0])
        last_arrival = ring_sea.time[-1] + longest_path / ring_sea.group_speed(FINE_FREQUENCY[-1])
        self._first_leg = math.floor(max(first, ring_sea.time[0] - LEG_DURATION) / LEG_DURATION)
        last_leg = math.ceil(min(last, last_arrival + LEG_DURATION) / LEG_DURATION)
        self._to_exit_angles = between_directions(RING_ANGLES[:, None] + EXIT_ANGLES).astype(np.float32)
        self._swell = np.zeros((max(last_leg + 1 - self._first_leg, 0), len(self._points)), np.float32)
        """The variance of the waves that have left the ring, shaped (leg, point), from `_first_leg` on."""

    def propagate(self) -> Iterator[float]:
        """Propagates the waves that leave the ring to the points, and yields the fraction that is done."""
        if not self._swell.size:
            return
        circles = None
        for done, leg in enumerate(self._legs, 1):
            radius = float(self._ring_sea.radius_at(LEG_DURATION * leg))
            if not circles or circles.ring_radius != radius:
                circles = self._circles(radius, self._first_leg + len(self._swell) + 1 - leg)
            self._add_leg(int(leg), circles)
            yield done / self._legs.size

    def variance(self, time: FloatArray) -> FloatArray:
        """The variance in m², shaped (point, time). It is interpolated linearly between legs."""
        variance = np.zeros((time.size, len(self._points)))
        fraction_inside = lru_cache(2)(self._fraction_inside)
        for row, t in zip(variance, time, strict=True):
            previous, fraction = divmod(t / LEG_DURATION, 1)
            inside = np.zeros(len(row))
            for leg, weight in ((int(previous), 1 - fraction), (int(previous) + 1, fraction)):
                if 0 <= leg - self._first_leg < len(self._swell):
                    row += weight * self._swell[leg - self._first_leg]
                # The grid's sea fades in as the radiated swell fades out. Otherwise the ring would show as a seam.
                inside += weight * fraction_inside(leg)
            near = np.flatnonzero(inside)
            row[near] += inside[near] * self._ring_sea.variance_at(t, self._points[near])
        return variance.T

    def _fraction_inside(self, leg: int) -> FloatArray:
        """The fraction of the hours around a leg during which each point is inside the ring."""
        time = LEG_DURATION * leg + HOUR * (HOURS_IN_LEG + HOURS_IN_LEG[:, None]).ravel()
        cos_radius = np.cos(self._ring_sea.radius_at(time) / EARTH_RADIUS)
        return np.asarray(np.mean(self._ring_sea.eye_at(time) @ self._points.T > cos_radius[:, None], axis=0))

    def _circle_radii(self, ring_radius: float) -> FloatArray:
        gaps = [RING_CLEARANCE]
        while len(gaps) < 2 or gaps[-1] < self._max_distance - ring_radius:
            gaps.append(gaps[-1] + max(self._ring_sea.grid.cell_size, CIRCLE_GROWTH * gaps[-1]))
        inner = np.linspace(0, max(ring_radius - RING_CLEARANCE, ring_radius / 2), INNER_CIRCLES)
        outer = np.minimum(ring_radius + np.array(gaps), ANTIPODE_DISTANCE)
        return np.unique(np.r_[inner, outer])

    def _circles(self, ring_radius: float, delay_count: int) -> _Circles:
        """Waves that take ``delay_count`` legs or longer to arrive are omitted."""
        radii = self._circle_radii(ring_radius)
        # The sources are closest together where the ring is nearest to the receiver.
        clustering = np.arcsinh(np.pi * ring_radius / np.abs(radii - ring_radius))[:, None]
        source_edges = np.pi * np.sinh(clustering * np.linspace(-1, 1, SOURCES + 1)) / np.sinh(clustering)
        angle = (source_edges[:, 1:] + source_edges[:, :-1]) / 2
        # The receiver's unit vector, in axes at the source: along the ring's normal, along the ring, and upwards.
        arc = radii[:, None] / EARTH_RADIUS
        ring_arc = ring_radius / EARTH_RADIUS
        outward = np.sin(arc) * np.cos(angle) * math.cos(ring_arc) - np.cos(arc) * math.sin(ring_arc)
        tangential = -np.sin(arc) * np.sin(angle)
        up = np.sin(arc) * np.cos(angle) * math.sin(ring_arc) + np.cos(arc) * math.cos(ring_arc)
        sin_path = np.hypot(outward, tangential)
        distance = EARTH_RADIUS * np.arctan2(sin_path, up)
        # Energy spreads as 1 / sin(path). The rays converge again at the source's antipode, which is smoothed over
        # one cell.
        min_sine = np.where(up < 0, self._ring_sea.grid.cell_size / EARTH_RADIUS, 0.0)
        spreading = np.diff(source_edges) * math.sin(ring_arc) / np.maximum(sin_path, min_sine)

        # Each arrival is shared between the two legs beside its travel time.
        whole, fraction = np.divmod(distance[..., None] / self._ring_sea.group_speed(FINE_FREQUENCY) / LEG_DURATION, 1)
        delay = np.array([whole, whole + 1], dtype=int)
        weights = np.array([1 - fraction, fraction]) * spreading[..., None] / FINE_BINS_PER_BIN
        kept = delay < delay_count
        rows = delay + delay_count * np.arange(radii.size)[:, None, None]
        columns = np.broadcast_to(np.arange(whole.size).reshape(whole.shape) // FINE_BINS_PER_BIN, delay.shape)
        shape = (radii.size * delay_count, whole.size // FINE_BINS_PER_BIN)
        propagation = sparse.csc_array((weights[kept].astype(np.float32), (rows[kept], columns[kept])), shape)
        exit_angle = np.arctan2(tangential, outward)
        return _Circles(ring_radius, radii, angle / RING_ANGLES[1], exit_angle, distance, propagation)

    def _add_leg(self, leg: int, circles: _Circles) -> None:
        """Adds the waves that leave the ring during one leg to `_swell`."""
        on_circles = self._variance_on_circles(leg, circles)
        # The waves of each hour of the leg arrive correspondingly earlier or later. Otherwise the swell from a
        # receding ring would arrive in pulses. After this step, the first column is the previous leg.
        padded = np.pad(on_circles, ((0, 0), (2, 0)))
        on_time = padded[:, 1:]
        delayed = padded[:, :-1]
        advanced = np.pad(padded[:, 2:], ((0, 0), (0, 1)))
        by_hour = []
        for shift in (HOURS_IN_LEG / LEG_HOURS).tolist():
            neighbour = delayed if shift > 0 else advanced
            by_hour.append(on_time + abs(shift) * (neighbour - on_time))
        first_row = leg - 1 - self._first_leg
        in_run = np.vstack(by_hour)[:, max(-first_row, 0) : len(self._swell) - first_row]
        start = max(first_row, 0)
        self._swell[start : start + in_run.shape[1]] += (self._interpolation_matrix(leg, circles) @ in_run).T

    def _variance_on_circles(self, leg: int, circles: _Circles) -> SingleArray:
        """The variance that one leg's waves bring to the circles, shaped (circle × bearing, delay in legs)."""
        ring_sea = self._ring_sea
        central_row = LEG_HOURS * leg - int(ring_sea.hours[0])
        rows = slice(max(central_row - LEG_HOURS // 2, 0), central_row + LEG_HOURS // 2 + 1)
        flux = self._outward_flux(ring_sea.planes[central_row], LEG_DURATION * leg, rows)
        decay_rate = ring_sea.sea().decay_rate[rows].mean(axis=0).T
        exit_index = np.rint(circles.exit_angle / EXIT_ANGLES[1]).astype(int).ravel() % EXIT_ANGLES.size
        peak_flux = flux.max(axis=2)
        source, band = np.nonzero((peak_flux > MIN_RELATIVE_FLUX * peak_flux.max())[exit_index])
        point = np.rint(circles.source_point).astype(int).flat[source] % RING_ANGLES.size
        # This is flux × exp(−rate × distance), computed in place because the array is large.
        arriving = _rotations(decay_rate)[band, point]
        arriving *= -ring_sea.dissipation.effective_distance(circles.distance).astype(np.float32).reshape(-1, 1)[source]
        np.exp(arriving, out=arriving)
        arriving *= _rotations(flux)[exit_index[source], band, point]
        variance = circles.propagation[:, source * FREQUENCY.size + band] @ arriving
        variance = variance.reshape(circles.radii.size, -1, RING_ANGLES.size).transpose(0, 2, 1)
        return np.asarray(variance.reshape(-1, variance.shape[2]))

    def _outward_flux(self, plane: Planes, time: float, rows: slice) -> SingleArray:
        """F Δf × (the waves' speed out of the moving ring) / cg, shaped (exit angle, frequency, ring point)."""
        ring_sea = self._ring_sea
        ends = time + LEG_DURATION * np.array([-0.5, 0.5])
        density = self._to_exit_angles @ ring_sea.sea().ring[rows].sum(axis=0)
        # Each ring point moves outwards with the eye's displacement and with the change of radius.
        eye_displacement = np.diff(plane.offset(ring_sea.eye_at(ends)))
        displacement = (eye_displacement * np.exp(-1j * RING_ANGLES)).real + np.diff(ring_sea.radius_at(ends))
        ring_speed = displacement[:, None, None] / LEG_DURATION
        relative_speed = np.cos(EXIT_ANGLES)[:, None] - ring_speed / ring_sea.group_speed(FREQUENCY)
        flux = density * np.maximum(relative_speed, 0) * (AREA / SECTOR / LEG_HOURS)
        return np.ascontiguousarray(flux.transpose(1, 2, 0), np.float32)

    def _interpolation_matrix(self, leg: int, circles: _Circles) -> sparse.csr_array:
        """Bilinear weights from (hour, circle, bearing) to the map's points, averaged over the leg's hours.

        It includes the shadows of land. No point is interpolated from circles on both sides of the ring.
        """
        ring_sea = self._ring_sea
        radii = circles.radii
        rows = np.clip(LEG_HOURS * leg + HOURS_IN_LEG - ring_sea.hours[0], 0, ring_sea.time.size - 1)
        offsets = np.array([ring_sea.planes[int(row)].offset(self._points) for row in rows])
        beyond_ring = np.abs(offsets) - ring_sea.radius_at(ring_sea.time[rows])[:, None]
        index = np.interp(beyond_ring + circles.ring_radius, radii, np.arange(radii.size))
        first_outer = np.searchsorted(radii, circles.ring_radius)
        index = np.where(beyond_ring < 0, np.minimum(index, first_outer - 1), np.maximum(index, first_outer))
        central = LEG_HOURS // 2
        visible = self._visibility(ring_sea.planes[int(rows[central])], offsets[central], circles.ring_radius)
        inner, fraction = np.divmod(index.T.ravel(), 1)
        outer = np.minimum(inner + 1, radii.size - 1)
        hour = np.tile(np.arange(LEG_HOURS), visible.size)
        columns = []
        weights = []
        for circle, radial_weight in ((inner, 1 - fraction), (outer, fraction)):
            for bearing, angular_weight in around_circle(np.angle(offsets.T.ravel()), RING_ANGLES.size):
                columns.append((hour * radii.size + circle.astype(int)) * RING_ANGLES.size + bearing)
                weights.append(np.repeat(visible / LEG_HOURS, LEG_HOURS) * radial_weight * angular_weight[:, 0])
        row_starts = 4 * LEG_HOURS * np.arange(visible.size + 1)
        entries = (np.ravel(weights, "F").astype(np.float32), np.ravel(columns, "F"), row_starts)
        return sparse.csr_array(entries, (visible.size, LEG_HOURS * radii.size * RING_ANGLES.size))

    def _visibility(self, plane: Planes, offset: ComplexArray, ring_radius: float) -> FloatArray:
        """1 for each point that land does not hide from the eye, and 0 for the others.

        The grid already accounts for the land inside the ring, so that land casts no shadow outside the ring.
        """
        visible = np.ones(offset.size)
        if not self._ring_sea.ocean.land:
            return visible
        distance = np.abs(offset)
        latitude, longitude = map(float, degrees_of(plane.centre))
        bearing = np.degrees(np.pi / 2 - np.angle(offset / plane.east))
        for points, start in ((distance < ring_radius, 0.0), (distance >= ring_radius, ring_radius)):
            visible[points] = visibility((latitude, longitude), distance[points], bearing[points], SHADOW_RAYS, start)
        return visible if self._visible is None else np.where(distance < ring_radius, visible, self._visible)


def _rotations(values: SingleArray) -> SingleArray:
    """A view in which ``[..., n, :]`` holds the values around the ring, starting from its point n."""
    return sliding_window_view(np.tile(values, 2), RING_ANGLES.size, axis=-1)
