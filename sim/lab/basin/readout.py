"""The Basin tab's readout: values measured in the solved field, beside theory wherever the scene has a simple one.

The scene tells a measurement where to look. No measurement uses the length, speed or angle that theory predicts.

In the presets, the fringe spacing of the double slit is 1.5% above that of two point sources, and the beam of the
single slit is 3% wider than sin θ = L/b gives. The dippers, the lens and the beach agree with theory within 0.2%.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.optimize import brentq
from scipy.special import j0

from sim.arrays import ComplexArray
from sim.diagnostics.basin.setup import entry_warnings
from sim.display import DisplayUnit, unit_for
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import as_complex, as_pairs
from sim.engine.basin.waves import BasinWaves
from sim.lab.basin.interference import Sources, Span, widths_on
from sim.lab.basin.scene import Scene
from sim.lab.sample import ReadoutRow
from sim.models.basin.model import BasinModel
from sim.theory.dispersion import group_speed

RING_POINTS = 12
RING_SPACINGS = 1.5  # the largest radius of a ring, in spacings of the picture's grid
FIRST_MINIMUM_OF_J0 = 3.83
RING_CENTRES = 12  # along each side of the basin
LEVEL_TOLERANCE = 1e-4  # relative; water within this of the entry depth counts as level
MIN_AMPLITUDE = 0.01  # of the incident amplitude; lower waves are mostly the error of the solution
SECTION_POINTS = 401
SCREEN_FRACTION = 0.85  # of the distance from the sources to the side that they face
DEGREES = DisplayUnit("deg", 1.0)
RATIO = DisplayUnit("", 1.0)
_NO_INCIDENT_WAVE = "Theory needs waves that come from level, open water and cross the depth contours."


@dataclass(frozen=True)
class Section:
    """The wave height along a line across the basin, in m."""

    ends: list[list[float]]
    height: list[float]
    measured: list[float] = field(default_factory=list)
    """The points that the readout uses, as fractions of the line."""
    theory: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class Probe:
    """Measures the steady waves of a scene."""

    scene: Scene
    model: BasinModel
    waves: BasinWaves
    spacing: float
    """Of the picture's grid, in m."""

    @cached_property
    def _has_incident_wave(self) -> bool:
        """Whether the waves enter at one depth, as theory assumes. They do not from behind land or along a shore."""
        return self.model.basin.is_level or not any(entry_warnings(self.model))

    def amplitude(self, points: ComplexArray) -> ComplexArray:
        return self.waves.amplitudes(points.ravel())[:, 0].reshape(points.shape)

    def readout(self, gauge_names: list[str]) -> tuple[list[ReadoutRow], Section]:
        rows = list(self._incident_rows())
        if sources := self._sources():
            own_rows, section = self._interference(sources)
            return rows + own_rows, section
        basin = self.model.basin
        through = self.scene.gauges[0].point if self.scene.gauges else basin.lower_left + basin.size / 2
        # Along the axis that is nearest to the direction of the waves.
        axis = 1j ** round(np.angle(self.model.drive.heading, deg=True) / 90)
        section = self._section(self._line_across(through, axis))
        return [*rows, *self._gauge_rows(gauge_names), *self._shoal_rows()], section

    def _row(
        self, label: str, symbol: str, values: tuple[float | None, float | None], unit: DisplayUnit | str, note: str
    ) -> ReadoutRow:
        """``values`` are the measured and the theoretical one. ``unit`` may be the name of an SI unit."""
        if isinstance(unit, str):
            unit = unit_for(values[1] or values[0] or 0.0, unit, self.model.scenario.display_units)
        measured, theory = ("" if value is None else unit.text(value).strip() for value in values)
        return ReadoutRow(label, symbol, measured, theory, note)

    def _wavelength(self, centres: ComplexArray) -> float | None:
        """A small ring gives a first value. That sets the size of a larger ring, which is less sensitive to errors."""
        basin = self.model.basin
        largest = RING_SPACINGS * self.spacing
        dippers = shapely.MultiPoint(as_pairs(np.array(basin.point_sources, dtype=complex)))
        shapes = [basin.rectangle.boundary, dippers, *(each.shape for each in basin.barriers)]
        is_near = shapely.dwithin(shapely.GeometryCollection(shapes), shapely.points(as_pairs(centres)), 2 * largest)
        first = self._wavelength_on_rings(centres[~is_near], largest / 5)
        return first and self._wavelength_on_rings(centres[~is_near], min(first / 5, largest))

    def _wavelength_on_rings(self, centres: ComplexArray, radius: float) -> float | None:
        """For any sum of waves of wavenumber k, the mean on a ring of radius r is J₀(kr) times the central value."""
        ring = radius * np.exp(2j * np.pi * np.arange(RING_POINTS) / RING_POINTS)
        values = self.amplitude(centres[:, None] + np.r_[0, ring])
        values = values[np.abs(values[:, 0]) > MIN_AMPLITUDE * self.model.sea.height / 2]
        if not values.size:
            return None
        ratio = np.vdot(values[:, 0], values[:, 1:].mean(axis=1)).real / np.vdot(values[:, 0], values[:, 0]).real
        if not j0(FIRST_MINIMUM_OF_J0) < ratio < 1:
            return None
        return 2 * math.pi * radius / float(brentq(lambda kr: j0(kr) - ratio, 0, FIRST_MINIMUM_OF_J0))

    def _wavenumber_at(self, point: complex) -> float:
        """By theory."""
        basin = self.model.basin
        return float(real_wavenumber(basin, self.model.sea.omega, basin.depth_at(np.array([point])))[0])

    def _incident_rows(self) -> Iterator[ReadoutRow]:
        model = self.model
        basin, sea, depth = model.basin, model.sea, model.drive.depth
        fractions = (np.arange(RING_CENTRES) + 0.5) / RING_CENTRES
        centres = np.ravel(basin.lower_left + basin.size.real * fractions + 1j * basin.size.imag * fractions[:, None])
        around = centres[:, None] + RING_SPACINGS * self.spacing * np.array([0, 1, 1j, -1, -1j])
        is_level = np.isclose(basin.depth_at(around), depth, rtol=LEVEL_TOLERANCE, atol=0).all(axis=1)
        measured = self._wavelength(centres[is_level])
        note = "From the curvature of the surface, in level water as deep as at the source."
        if measured is None:
            note = "There are no waves to measure in level water as deep as at the source."
        if not self._has_incident_wave:
            note += f" {_NO_INCIDENT_WAVE}"

        def row(
            label: str, symbol: str, value: float | None, theory: float, unit: DisplayUnit | str, note: str = ""
        ) -> ReadoutRow:
            return self._row(label, symbol, (value, theory if self._has_incident_wave else None), unit, note)

        yield row("Wavelength", "L", measured, sea.wavelength, "m", note)
        speed = sea.wavelength / sea.period
        yield row("Crest speed", "c", measured and measured / sea.period, speed, "m/s")
        if math.isfinite(depth):
            yield row(
                "Relative depth", "kh", measured and 2 * math.pi * depth / measured, sea.wavenumber * depth, RATIO
            )
        ratio = float(model.medium.group_speed(sea.wavenumber)) / speed
        note = "Steady waves have no front or group to time. The Tank tab measures cg."
        yield row("Speed ratio", "cg/c", None, ratio, RATIO, note)

    def _sources(self) -> Sources | None:
        scene, model = self.scene, self.model
        basin = model.basin
        is_plain = basin.is_level and all(reflection is None for reflection in basin.sides.values())
        if len(model.scenario.dippers) == 2:
            points = np.array([each.point for each in scene.dippers])
            if points[0] == points[1]:
                return None
            normal = 1j * np.diff(points)[0] / abs(np.diff(points)[0])
            normal = max(normal, -normal, key=lambda each: self._room(points.mean(), each))
            phases = np.radians([each.phase for each in scene.dippers])
            return Sources(points, phases, np.zeros(2), normal, normal, is_plain and not basin.barriers)
        slotted = [wall for wall in scene.walls if wall.gaps]
        if model.scenario.dippers or len(slotted) != 1 or len(slotted[0].points) > 2:
            return None
        wall = slotted[0]
        start, stop = (complex(*point) for point in wall.points)
        if start == stop:
            return None
        points = np.array([start + gap.at * (stop - start) for gap in wall.gaps])
        normal = 1j * (stop - start) / abs(stop - start)
        normal *= math.copysign(1, (model.drive.heading / normal).real)
        inside = basin.rectangle.buffer(-LEVEL_TOLERANCE * abs(basin.size))
        spans_basin = not shapely.contains_xy(inside, *np.transpose(wall.points)).any()
        # A gap that overlaps another, or an end of the wall, leaves fewer pieces of wall.
        has_only_wall = len(scene.walls) == 1 and not (scene.polygons or scene.cylinders)
        is_alone = is_plain and spans_basin and has_only_wall and len(basin.barriers) == len(wall.gaps) + 1
        phases = model.sea.wavenumber * (points / model.drive.heading).real
        widths = np.array([gap.width for gap in wall.gaps])
        return Sources(points, phases, widths, normal, model.drive.heading, is_alone)

    def _room(self, point: complex, direction: complex) -> float:
        """The distance from a point to the side of the basin in a direction."""
        return float(((self._line_across(point, direction)[-1] - point) / direction).real)

    def _line_across(self, point: complex, direction: complex) -> ComplexArray:
        basin = self.model.basin
        point = complex(basin.clamped(np.array([point]))[0])
        line = shapely.LineString(as_pairs(point + direction * abs(basin.size) * np.array([-1.0, 1.0])))
        ends = sorted(np.r_[point, as_complex(line & basin.rectangle)], key=lambda end: (end / direction).real)
        return np.linspace(ends[0], ends[-1], SECTION_POINTS)

    def _section(self, points: ComplexArray) -> Section:
        height = 2 * np.abs(np.nan_to_num(self.amplitude(points)))
        return Section(as_pairs(points[[0, -1]]).tolist(), [float(f"{each:.4g}") for each in height])

    def _interference(self, sources: Sources) -> tuple[list[ReadoutRow], Section]:
        """The widths of the pattern on a screen that faces the sources."""
        centre = complex(sources.points.mean())
        distance = SCREEN_FRACTION * self._room(centre, sources.normal)
        screen = self._line_across(centre + distance * sources.normal, 1j * sources.normal)
        section = self._section(screen)
        widths = widths_on(screen, np.array(section.height), sources, self.model.sea.wavenumber)
        step = abs(screen[1] - screen[0])

        def length(span: Span | None) -> float | None:
            return step * (span[1] - span[0]) if span else None

        def fractions(span: Span | None) -> list[float]:
            return [index / (screen.size - 1) for index in span or ()]

        rows = [
            self._row(each.label, "", (length(each.measured), length(each.theory)), "m", each.note) for each in widths
        ]
        if marked := next((each for each in widths if each.measured), None):
            section = replace(section, measured=fractions(marked.measured), theory=fractions(marked.theory))
        return rows, section

    def _gauge_rows(self, gauge_names: list[str]) -> Iterator[ReadoutRow]:
        """At the shallowest gauge outside the surf zone, over a profile or a bed from a file."""
        scenario, basin = self.model.scenario, self.model.basin
        depths = {gauge: float(basin.depth_at(np.array([gauge.point]))[0]) for gauge in self.scene.gauges}
        offshore = [gauge for gauge, depth in depths.items() if depth > basin.breaker_depth]
        if basin.is_level or self.scene.shoals or not offshore:
            return
        gauge = min(offshore, key=depths.__getitem__)
        name = gauge_names[gauge.number]
        yield self._local_wavelength_row(f"Length at {name}", gauge.point)
        is_open = all(reflection is None for reflection in basin.sides.values())
        is_inside = basin.clamped(np.array([gauge.point]))[0] == gauge.point
        if is_open and is_inside and not (scenario.water.file or scenario.structures or scenario.dippers):
            yield from self._refraction_rows(name, gauge.point, depths[gauge])

    def _local_wavelength_row(self, label: str, point: complex) -> ReadoutRow:
        measured = self._wavelength(np.array([point]))
        note = "Theory is for a level bed of the same depth."
        if measured is None:
            note = "That is too near a side or a structure, or the waves there are too low to measure."
        return self._row(label, "L", (measured, 2 * math.pi / self._wavenumber_at(point)), "m", note)

    def _refraction_rows(self, name: str, centre: complex, depth: float) -> Iterator[ReadoutRow]:
        """Over straight, parallel contours."""
        model = self.model
        scenario, basin = model.scenario, model.basin
        k = self._wavenumber_at(centre)
        heading = model.drive.heading
        sine = abs(heading.imag) * model.sea.wavenumber / k
        if sine >= 1:
            return
        step = 0.01 * self.spacing
        # The differences are taken towards the middle, so that they stay in the basin.
        inward = basin.lower_left + basin.size / 2 - centre
        steps = step * np.array([0, math.copysign(1, inward.real), math.copysign(1, inward.imag) * 1j])
        values = self.amplitude(centre + steps)
        along_x, along_y = np.abs(np.angle(values[1:] * values[0].conj()))
        speed = float(group_speed(k, depth, **scenario.water.fluid))
        flux_ratio = float(model.medium.group_speed(model.sea.wavenumber)) * abs(heading.real) / speed
        angle = height = None
        angle_note = height_note = _NO_INCIDENT_WAVE
        if self._has_incident_wave:
            angle = round(math.degrees(math.asin(sine)), 1)
            angle_note = "Theory is Snell's law."
            height = math.sqrt(flux_ratio / math.sqrt(1 - sine**2))
            height_note = "Theory is the product of the shoaling and the refraction coefficients, with no reflection."
        angles = round(math.degrees(math.atan2(along_y, along_x)), 1), angle
        note = f"Between the crests and the depth contours, from the slope of the phase. {angle_note}"
        yield self._row(f"Angle at {name}", "θ", angles, DEGREES, note)
        ratios = 2 * float(abs(values[0])) / model.sea.height, height
        yield self._row(f"Height at {name}", "H/H₀", ratios, RATIO, height_note)

    def _shoal_rows(self) -> Iterator[ReadoutRow]:
        basin = self.model.basin
        for shoal in self.scene.shoals[:1]:
            top = np.array([shoal.point])
            if basin.depth_at(top)[0] > basin.breaker_depth and basin.clamped(top)[0] == top[0]:
                yield self._local_wavelength_row("On the shoal", shoal.point)
