"""The base classes of the phase-resolving models, which compute individual waves."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.kinematics import Rate
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import BLOCK_VALUES, sample_at
from sim.errors import InputError
from sim.models.base import Kind, Model
from sim.models.flow import flow_on_grid, flow_values
from sim.models.footprint import Footprint
from sim.models.layout import ROUNDING_MARGIN, Region
from sim.models.medium import Sea
from sim.models.pieces import Piece
from sim.models.quantities import ELEVATION, FLOW, FLOW_ALONG_Y, LINEAR_PART
from sim.models.sampling import probe_pieces, surface_pieces
from sim.progress import Progress, silent

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request
    from sim.models.steep import SteepWaves

MIN_NONLINEAR_PERIODS = 24  # a default run of order 2 or 3 lasts this many periods, enough to measure bound waves
MAX_COLUMNS_PER_BLOCK = 64  # limits the memory of the nonlinear correction


class WaveModel(Model[Kind]):
    """A phase-resolving model. A subclass supplies `field_for`, and every quantity is derived from that field."""

    steep: SteepWaves | None = None
    """The nonlinear part of the waves, at orders 2 and 3."""
    _field: WaveField | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy omits the field, which is large and may hold local functions, and builds it again if needed."""
        return vars(self) | {"_field": None}

    @abstractmethod
    def field_for(self, reach: Region) -> WaveField:
        """The linear waves, as a sum of components that is valid in this region."""

    @property
    def reach(self) -> Region:
        """The region of times and positions that a run samples."""
        return self.layout.region

    @property
    def field(self) -> WaveField:
        """The linear waves in the run's region."""
        return self._prepare_field(silent)

    def _prepare_field(self, progress: Progress) -> WaveField:
        """Returns `field`, and reports progress if it has to be built first."""
        if self._field is None:
            self._field = self._build_field(progress)
        return self._field

    def _build_field(self, progress: Progress) -> WaveField:
        """A model whose field is slow to build overrides this, in order to report its progress."""
        return self.field_for(self.reach)

    @property
    def quantities(self) -> tuple[str, ...]:
        return ("eta", *FLOW)

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "z")

    def motion(self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
        """The time derivative of this ``order`` of the quantity at the points (x, z), shaped (time, point).

        Inside the run's region the values equal the run's values, whatever else is requested with them.
        """
        linear = self.linear_motion(time, quantity, order, x, z)
        if self.steep is None:
            return linear
        return linear + self.steep.motion(time, quantity, order, x, z)

    def linear_motion(
        self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray
    ) -> FloatArray:
        """The linear part of `motion`."""
        run_region = self.reach

        def sample(region: Region, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
            field = self.field if region is run_region else self.field_for(region)
            return self._sample_field(field, region.clock, time, quantity, order, x, z)

        return run_region.sample_anywhere(sample, time, x, z)

    def _default_times(self) -> FloatArray:
        return self.reach.clock.times()

    def _sample_field(
        self,
        field: WaveField,
        clock: Clock,
        time: FloatArray,
        quantity: Quantity,
        derivative: int,
        x: FloatArray,
        z: FloatArray,
    ) -> FloatArray:
        return sample_at(Rate(field, derivative), clock, time, x, z, quantity)

    def _positions(self, request: Request) -> FloatArray:
        """The requested horizontal positions. The default is the grid, or the gauges if there is no grid."""
        layout = self.layout
        return request.axis("x", lambda: layout.x if layout.x.size else [gauge.x for gauge in layout.gauges])

    def _evaluate(self, request: Request) -> DataArray:
        name = request.quantity
        motion = partial(self.motion, request.time)
        if name == "eta":
            if "z" in request:
                raise InputError("eta is the height of the surface, which has no z. Leave z out.")
            positions = self._positions(request)
            eta = motion(Quantity.DISPLACEMENT_Z, 0, positions, np.zeros(positions.size))
            return request.labelled(eta, ELEVATION)
        if "z" not in request:
            raise InputError(f"{name} needs a z, in metres up from still water. Give one, such as z=-1.")
        z = request.axis("z")
        deepest = self.scenario.water.bed.deepest
        if z.min() < -deepest * (1 + ROUNDING_MARGIN):
            raise InputError(f"z is {z.min():g} m, which is under the bed. Give a z from {-deepest:g} m up.")
        flow = dict(flow_values(motion, self.scenario, self._positions(request), z, [name]))
        return request.labelled(flow[name], (FLOW | FLOW_ALONG_Y)[name])


class GriddedModel(WaveModel[Kind]):
    """A phase-resolving model whose grid is normally fine enough to show individual waves."""

    sea: Sea

    @property
    def shortest_wavelength(self) -> float:
        return 2 * math.pi / self.sea.highest_wavenumber

    @property
    def stores_eta(self) -> bool:
        """Whether the grid has over two points per shortest wavelength. A coarser grid stores the envelope."""
        return self.layout.x.size > 0 and self.layout.spacing < self.shortest_wavelength / 2

    @property
    def particle_depth(self) -> float | None:
        """The depth of the deepest default particle, in m.

        There are no default particles at order 3, because particles follow the linear waves, which lag the surface.
        """
        return None if self.scenario.wave_order == 3 else self.sea.wavelength / 4

    @property
    def shortest_run(self) -> float:
        """The lower limit of the default duration, in s."""
        return 0.0 if self.scenario.wave_order == 1 else MIN_NONLINEAR_PERIODS * self.sea.period

    def levels(self) -> FloatArray:
        """The z of the stored flow, in m.

        It runs from the bed, or from one wavelength down if that is shallower, to still-water level. With Wheeler
        stretching it continues above the crests.
        """
        output = self.scenario.output
        if not self.stores_eta:
            self.scenario.refuse(("output", "fields"), "needs a grid that resolves the waves. Raise grid.points.")
        bottom = -min(self.scenario.water.bed.deepest, self.sea.wavelength)
        top = self.sea.height if output.stretching == "wheeler" else 0.0
        return np.linspace(bottom, top, output.levels)

    def footprint(self) -> Footprint:
        linear = super().footprint()
        if self.steep is None:
            return linear
        # The fields and the gauges are stored twice, as the linear part and the total. Particles are stored once.
        return replace(linear, stored_values=2 * linear.stored_values - linear.fixed_values)

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        if self.steep is None:
            return self._linear_pieces(progress)
        return self._nonlinear_pieces(self.steep, progress)

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        scenario = self.scenario
        layout = self.layout
        field = self._prepare_field(progress)
        if layout.x.size:
            yield from surface_pieces(field, layout, progress, as_eta=self.stores_eta)
        if scenario.stores_flow:
            yield from flow_on_grid(field, scenario, layout, self.levels(), progress)
        # Particles oscillate at the intrinsic frequency, which is ω + k|U| on an opposing current.
        intrinsic_omega = self.sea.highest_omega + self.sea.highest_wavenumber * abs(scenario.water.current)
        yield from probe_pieces(field, scenario, layout, layout.clock, 2 * math.pi / intrinsic_omega, progress)

    def _nonlinear_pieces(self, steep: SteepWaves, progress: Progress) -> Iterator[Piece]:
        """The linear parts under their ``linear_`` names, and then the totals."""
        if self.layout.x.size and not self.stores_eta:
            self.scenario.refuse(
                ("order",), "needs a grid that resolves the waves. Raise grid.points, or say grid: none."
            )
        steep.prepare_correction(progress)
        for piece in self._linear_pieces(progress):
            yield replace(piece, path=LINEAR_PART.get(piece.path, piece.path))
            if piece.path in ("eta", "gauges/eta"):
                # The correction is added to this below.
                yield piece
        yield from self._totals_on_grid(steep, progress)
        yield from self._total_eta_at_gauges(steep, progress)
        yield from self._total_flow_at_gauges(progress)

    def _totals_on_grid(self, steep: SteepWaves, progress: Progress) -> Iterator[Piece]:
        x = self.layout.x
        time = self.layout.clock.times()
        names = [name for name in FLOW if name in self.scenario.output.fields]
        z = self.levels() if names else np.zeros(1)
        for columns in _column_blocks(x.size, time.size * z.size):
            yield _eta_correction(steep, "eta", time, x, columns)
            if names:
                for name, values in flow_values(partial(self.motion, time), self.scenario, x[columns], z, names):
                    yield Piece(name, values, (time.size, z.size, x.size), (slice(None), slice(None), columns))
            progress("Adding the higher orders", min(columns.stop / x.size, 1.0))

    def _total_eta_at_gauges(self, steep: SteepWaves, progress: Progress) -> Iterator[Piece]:
        time = self.layout.clock.times()
        x = np.array([gauge.x for gauge in self.layout.gauges])
        for columns in _column_blocks(x.size, time.size):
            yield _eta_correction(steep, "gauges/eta", time, x, columns)
            bound = steep.correction.bound_surface(time, x[columns])
            yield Piece("gauges/bound_eta", bound, (time.size, x.size), (slice(None), columns))
            progress("Adding the higher orders at the gauges", min(columns.stop / x.size, 1.0))

    def _total_flow_at_gauges(self, progress: Progress) -> Iterator[Piece]:
        gauges = self.layout.gauges
        if all(gauge.z is None for gauge in gauges):
            return
        time = self.layout.clock.times()
        motion = partial(self.motion, time)
        shape = (time.size, len(gauges))
        for column, gauge in enumerate(gauges):
            index = (slice(None), column)
            if gauge.z is None:
                for name in FLOW:
                    yield Piece(f"gauges/{name}", np.nan, shape, index)
                continue
            x = np.array([gauge.x])
            z = np.array([gauge.z])
            for name, values in flow_values(motion, self.scenario, x, z, list(FLOW)):
                yield Piece(f"gauges/{name}", values[:, 0, 0], shape, index)
                progress("Adding the higher orders to the flow", (column + 1) / len(gauges))


def _eta_correction(steep: SteepWaves, path: str, time: FloatArray, x: FloatArray, columns: slice) -> Piece:
    """A piece that adds the nonlinear part of η to the linear part that is already stored."""
    correction = steep.motion(time, Quantity.DISPLACEMENT_Z, 0, x[columns], 0 * x[columns])
    return Piece(path, correction, (time.size, x.size), (slice(None), columns), adds=True)


def _column_blocks(count: int, values_per_column: int) -> Iterator[slice]:
    width = int(np.clip(BLOCK_VALUES // values_per_column, 1, MAX_COLUMNS_PER_BLOCK))
    return (slice(first, first + width) for first in range(0, count, width))
