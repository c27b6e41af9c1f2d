"""The model of a basin."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.amplitude_dispersion import NotConvergedError, nonlinear_steady_waves
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.solver import Window, steady_waves, waves_from_rest
from sim.engine.basin.sources import SegmentedPaddle
from sim.engine.basin.space import USUAL_DEGREE
from sim.engine.basin.waves import BasinWaves
from sim.engine.fields.field import Quantity
from sim.errors import InputError
from sim.models.base import Model
from sim.models.basin.bed_file import bed_grid, stored_variables
from sim.models.basin.cost import require_affordable, require_meshable
from sim.models.basin.drive import DRIVES, ComponentDrive, FocusDrive
from sim.models.basin.front import front_time
from sim.models.basin.geometry import basin_of
from sim.models.basin.layout import basin_layout
from sim.models.basin.makers import maker_of
from sim.models.flow import flow_values
from sim.models.footprint import Footprint
from sim.models.pieces import Piece, columns
from sim.models.quantities import ELEVATION, FLOW, FLOW_ALONG_Y, WAVE_HEIGHT
from sim.progress import Progress, silent
from sim.scenario.basin import BasinScenario
from sim.theory.limits import breaking_height

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request

VALUES_PER_BLOCK = 2**23  # times × points of the surface
# A focus that gets less than this fraction of the crest that was aimed at it is in a shadow.
MIN_FOCUS_GAIN = 0.2
MAX_FOCUS_PHASE = 0.15  # rad; the highest crest is then about 1% above that at the focus time
RANGE_STEPS_PER_PERIOD = 40  # A crest of the main wave is then missed by at most 0.3%.


class BasinModel(Model[BasinScenario]):
    """Positions are complex numbers, x + iy. The waves are solved when they are first needed."""

    def __init__(self, scenario: BasinScenario) -> None:
        super().__init__(scenario)
        self.bed_grid = bed_grid(scenario) if scenario.water.file else None
        self.drive = DRIVES[scenario.waves.type](maker_of(scenario, basin_of(scenario, self.bed_grid)))
        self.basin = self.drive.maker.basin
        self.medium = self.drive.medium
        self.sea = self.drive.sea
        """The incident waves."""
        require_meshable(scenario, self.drive, None)
        self.layout = basin_layout(scenario, self.drive)
        self.window = None
        """None for steady waves."""
        if not scenario.time.steady:
            end = max(self.layout.clock.end, self.drive.focus_time if isinstance(self.drive, FocusDrive) else 0.0)
            self.window = Window(max(end, self.sea.period), self.sea.omega, self.drive.band_edge)
        self._steady: BasinWaves | None = None
        self._from_rest: BasinWaves | None = None
        self.phase_correction = 0.0
        """What `waves` has added to the phase of a focused group, in radians."""

    def __getstate__(self) -> dict[str, Any]:
        """A copy omits the solutions, which are large, and solves them again if needed."""
        return vars(self) | {"_steady": None, "_from_rest": None}

    @property
    def quantities(self) -> tuple[str, ...]:
        return ("eta", "height", *FLOW, *FLOW_ALONG_Y)

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "y", "z")

    @property
    def paddle(self) -> SegmentedPaddle | None:
        return self.drive.source if isinstance(self.drive.source, SegmentedPaddle) else None

    @property
    def grid_points(self) -> ComplexArray:
        """Shaped (y, x)."""
        return np.asarray(self.layout.x + 1j * self.layout.y[:, None])

    @property
    def gauge_points(self) -> ComplexArray:
        return np.array([complex(gauge.x, gauge.y or 0.0) for gauge in self.layout.gauges], dtype=complex)

    def steady(self, progress: Progress = silent) -> BasinWaves:
        """The steady waves. A sea has a component for each of a few frequencies and directions. A focus has none."""
        self._steady = self._steady or self.solve_steady(USUAL_DEGREE, progress)
        return self._steady

    def solve_steady(self, degree: int, progress: Progress = silent) -> BasinWaves:
        require_affordable(self.scenario, self.drive, None)
        cases = self.drive.steady_cases()
        if self.scenario.order == 1:
            return steady_waves(self.basin, self.drive.source, cases, progress, degree)
        try:
            return nonlinear_steady_waves(self.basin, self.drive.source, cases[0], progress, degree)
        except NotConvergedError as error:
            self.scenario.refuse(("order",), f"is 3, which {error}")

    def waves(self, progress: Progress = silent) -> BasinWaves:
        """The waves that a run stores: from rest, or with ``time: steady`` the steady ones."""
        if self.window is None:
            return self.steady(progress)
        if self._from_rest is None:
            require_affordable(self.scenario, self.drive, self.window)
            solve = partial(self._solve_from_rest, self.window, progress)
            self._from_rest = self._focused(solve, self.drive) if isinstance(self.drive, FocusDrive) else solve(0.0)
        return self._from_rest

    def height_at(self, points: ComplexArray) -> FloatArray:
        """The steady wave height, or a sea's Hm0. For a focused group it is the range of η during the run."""
        if isinstance(self.drive, FocusDrive):
            return self._range_at(points, self.drive)
        waves = self.steady()
        height = np.empty(points.size)
        for block in waves.blocks(points.size):
            amplitudes = waves.amplitudes(points[block])
            if self.sea.is_random:
                height[block] = math.sqrt(8) * np.linalg.norm(amplitudes, axis=1)
            else:
                height[block] = 2 * np.abs(amplitudes).sum(axis=1)
        return height

    def footprint(self) -> Footprint:
        held = require_affordable(self.scenario, self.drive, self.window)
        return replace(super().footprint(), held=held)

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        waves = self.waves(progress)
        if not isinstance(self.drive, FocusDrive):
            self.steady(progress)
        if self.bed_grid:
            yield from (Piece(path, values) for path, values in stored_variables(self.bed_grid).items())
        if self.layout.x.size:
            yield from self._grid_pieces(waves, progress)
        if self.layout.gauges:
            yield from self._gauge_pieces(waves)
        if len(self.layout.particles):
            yield from self._particle_pieces(waves)
        if self.paddle:
            centres = self.paddle.centres
            yield from columns("segments", x=centres.real, y=centres.imag)
            yield Piece("segments/displacement", waves.paddle(self.layout.clock.times()))

    def _resolved_sections(self) -> dict[str, Any]:
        return self.drive.resolved_sections

    def _range_at(self, points: ComplexArray, drive: FocusDrive) -> FloatArray:
        """On times of its own, which include that of the focus. The stored times may miss the crests."""
        step = self.sea.period / RANGE_STEPS_PER_PERIOD
        end = max(self.layout.clock.end, drive.focus_time)
        time = np.arange(drive.focus_time % step, end + 1e-6 * step, step)
        waves = self.waves()
        height = np.empty(points.size)
        for block in waves.blocks(points.size, time.size):
            height[block] = np.ptp(waves.histories(waves.amplitudes(points[block]), time), axis=0)
        return height

    def _solve_from_rest(self, window: Window, progress: Progress, phase: float) -> BasinWaves:
        signals = partial(self.drive.signals, window.duration, phase=phase)
        return waves_from_rest(self.basin, self.drive.source, window, signals, progress)

    def _focused(self, solve: Callable[[float], BasinWaves], drive: FocusDrive) -> BasinWaves:
        """The group with its crest at the focus. Walls or the bed can shift its phase, and it is then aimed again."""
        waves = solve(0.0)
        at_focus = waves.amplitudes(np.array([drive.focus]))[0] @ np.exp(-1j * waves.omega * drive.focus_time)
        if abs(error := float(np.angle(at_focus))) > MAX_FOCUS_PHASE:
            self.phase_correction = -error
            waves = solve(self.phase_correction)
        crest = float(waves.histories(waves.amplitudes(np.array([drive.focus])), np.array([drive.focus_time]))[0, 0])
        if not crest > MIN_FOCUS_GAIN * drive.waves.crest:
            self.scenario.refuse(
                ("waves", "focus_x"),
                "is where the waves cannot be focused: a structure or the bed turns them away. Move the focus into "
                "water that the source reaches directly.",
            )
        return waves.scaled(drive.waves.crest / crest)

    def _evaluate(self, request: Request) -> DataArray:
        name = request.quantity
        if name in ("eta", "height") and "z" in request:
            raise InputError(f"{name} is a property of the surface, which has no z. Leave z out.")
        if name == "height":
            request.drop_time()
            return request.labelled(self.height_at(self._positions(request)), WAVE_HEIGHT)
        if self.window and request.time.max() > self.window.duration + self.layout.clock.step:
            raise InputError(
                f"time is {request.time.max():g} s, after the run's end at {self.window.duration:g} s. "
                "Lengthen time.duration, or use time: steady."
            )
        if name == "eta":
            points = self._positions(request)
            eta = self.waves().motion(request.time, Quantity.DISPLACEMENT_Z, 0, points, np.zeros(points.size))
            return request.labelled(eta, ELEVATION)
        if "z" not in request:
            raise InputError(f"{name} needs a z, in metres up from still water. Give one, such as z=-1.")
        z = request.axis("z")
        if z.min() < -(deepest := self.basin.depth_range[1]) * (1 + 1e-9):
            raise InputError(f"z is {z.min():g} m, which is under the bed. Give a z from {-deepest:g} m up.")
        flow = self._flow(request.time, self._positions(request), z, [name])
        return request.labelled(flow[name], (FLOW | FLOW_ALONG_Y)[name])

    def _positions(self, request: Request) -> ComplexArray:
        layout = self.layout
        y = request.axis("y", lambda: layout.y if layout.y.size else np.unique(self.gauge_points.imag))
        x = request.axis("x", lambda: layout.x if layout.x.size else np.unique(self.gauge_points.real))
        points = np.ravel(x + 1j * y[:, None])
        for outside in points[np.abs(points - self.basin.clamped(points)) > 1e-9 * abs(self.basin.size)]:
            (west, east), (south, north) = self.scenario.basin.x, self.scenario.basin.y
            raise InputError(
                f"({outside.real:g}, {outside.imag:g}) m is outside the basin. Give an x from {west:g} to {east:g} m, "
                f"and a y from {south:g} to {north:g} m."
            )
        return points

    def _flow(self, time: FloatArray, points: ComplexArray, z: FloatArray, names: list[str]) -> dict[str, FloatArray]:
        def motion(quantity: Quantity, derivative: int, index: FloatArray, level: FloatArray) -> FloatArray:
            return self.waves().motion(time, quantity, derivative, points[index.astype(int)], level)

        # A position there is one real number, so each point is passed as its index.
        indices = np.arange(points.size, dtype=float)
        return dict(flow_values(motion, self.scenario, indices, z, names, depth=self.basin.depth_at(points)))

    def _grid_pieces(self, waves: BasinWaves, progress: Progress) -> Iterator[Piece]:
        points = self.grid_points
        time = self.layout.clock.times()
        yield Piece("y", self.layout.y)
        if self.window and isinstance(self.drive, ComponentDrive):
            yield Piece("basin/front_time", front_time(self.drive, points))
        depth = np.where(self.basin.is_in_structure(points), np.nan, self.basin.depth_at(points))
        height = self.height_at(points.ravel()).reshape(points.shape)
        yield from columns("basin", depth=depth, height=height, breaking=self._breaks(depth, height).astype(np.int8))
        rows_per_block = max(1, VALUES_PER_BLOCK // (time.size * points.shape[1]))
        for first in range(0, len(points), rows_per_block):
            rows = slice(first, first + rows_per_block)
            block = points[rows]
            eta = waves.motion(time, Quantity.DISPLACEMENT_Z, 0, block.ravel(), np.zeros(block.size))
            yield Piece("eta", eta.reshape(-1, *block.shape), (time.size, *points.shape), (slice(None), rows))
            progress("Summing the surface", min(rows.stop / len(points), 1.0))

    def _breaks(self, depth: FloatArray, height: FloatArray) -> BoolArray:
        """Whether real waves would break at each point: in the surf zone, or where they exceed the breaking height."""
        wet = depth > 0
        limit = np.full(depth.shape, np.inf)
        limit[wet] = breaking_height(real_wavenumber(self.basin, self.sea.omega, depth[wet]), depth[wet])
        is_too_high = height * self.sea.highest_height / self.sea.height > limit
        return np.asarray(wet & (is_too_high | (depth < self.basin.breaker_depth)))

    def _gauge_pieces(self, waves: BasinWaves) -> Iterator[Piece]:
        gauges = self.layout.gauges
        points = self.gauge_points
        time = self.layout.clock.times()
        names = [str(gauge.name) for gauge in gauges]
        yield from columns("gauges", name=names, x=points.real, y=points.imag, height=self.height_at(points))
        eta = waves.motion(time, Quantity.DISPLACEMENT_Z, 0, points, np.zeros(points.size))
        yield Piece("gauges/eta", eta, eta.shape)
        if all(gauge.z is None for gauge in gauges):
            return
        yield Piece("gauges/z", [np.nan if gauge.z is None else gauge.z for gauge in gauges])
        flow_names = [*FLOW, *FLOW_ALONG_Y]
        for column, gauge in enumerate(gauges):
            flow = {} if gauge.z is None else self._flow(time, points[[column]], np.array([gauge.z]), flow_names)
            for name in flow_names:
                yield Piece(f"gauges/{name}", flow[name][:, 0, 0] if flow else np.nan, eta.shape, (slice(None), column))

    def _particle_pieces(self, waves: BasinWaves) -> Iterator[Piece]:
        x, y, z = self.layout.particles.T
        yield from columns("particles", rest_x=x, rest_y=y, rest_z=z)
        time = self.layout.clock.times()
        quantities = {"x": Quantity.DISPLACEMENT_X, "y": Quantity.DISPLACEMENT_Y, "z": Quantity.DISPLACEMENT_Z}
        for (name, quantity), rest in zip(quantities.items(), (x, y, z), strict=True):
            path = rest + waves.motion(time, quantity, 0, x + 1j * y, z)
            yield Piece(f"particles/{name}", path, path.shape)
