"""A model whose waves are resolved, crest by crest."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.kinematics import Rate
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample_at
from sim.errors import InputError
from sim.models.base import Kind, Model
from sim.models.flow import flow_on_grid, flow_values
from sim.models.footprint import Footprint
from sim.models.layout import Reach
from sim.models.medium import Sea
from sim.models.pieces import Piece
from sim.models.quantities import ELEVATION, FLOW, FLOW_ACROSS
from sim.models.sampling import probe_pieces, surface_pieces
from sim.progress import Progress

if TYPE_CHECKING:
    from xarray import DataArray

    from sim.models.coordinates import Request
    from sim.models.steep import SteepWaves

# Enough to check the bound waves in.
STEEP_PERIODS = 24


class WaveModel(Model[Kind]):
    """Its contract is `motion`. The rest follows from that."""

    steep: SteepWaves | None = None
    """Its waves of second and third order."""

    @abstractmethod
    def field_for(self, reach: Reach) -> WaveField:
        """The waves as a sum of components that holds within this reach."""

    @cached_property
    def field(self) -> WaveField:
        """That of a run."""
        return self.field_for(self.reach)

    @property
    def reach(self) -> Reach:
        return self.layout.reach

    @property
    def quantities(self) -> tuple[str, ...]:
        return ("eta", *FLOW)

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "z")

    def motion(self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
        """A derivative in time of the quantity, at points that are pairs of x and z. Shaped (time, point).

        Within a run's reach the values are the run's own, whatever else is asked for with them.
        """
        linear = self.linear_motion(time, quantity, order, x, z)
        return linear + self.steep.motion(time, quantity, order, x, z) if self.steep else linear

    def linear_motion(
        self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray
    ) -> FloatArray:
        own = self.reach

        def sample(reach: Reach, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
            field = self.field if reach is own else self.field_for(reach)
            return self._sampled(field, reach.clock, time, quantity, order, x, z)

        return own.stitched(sample, time, x, z)

    def _usual_times(self) -> FloatArray:
        return self.reach.clock.times()

    def _sampled(
        self,
        field: WaveField,
        clock: Clock,
        time: FloatArray,
        quantity: Quantity,
        order: int,
        x: FloatArray,
        z: FloatArray,
    ) -> FloatArray:
        return sample_at(Rate(field, order), clock, time, x, z, quantity)

    def _places(self, request: Request) -> FloatArray:
        """Those that are asked for, in the order of the values."""
        return request.axis("x", lambda: self.layout.x if self.layout.x.size else [g.x for g in self.layout.gauges])

    def _evaluated(self, request: Request) -> DataArray:
        name = request.quantity
        motion = partial(self.motion, request.time)
        if name == "eta":
            if "z" in request:
                raise InputError("eta is the height of the surface, which has no z. Leave z out.")
            places = self._places(request)
            return request.labelled(motion(Quantity.DISPLACEMENT_Z, 0, places, np.zeros(places.size)), ELEVATION)
        if "z" not in request:
            raise InputError(f"{name} needs a z, in metres up from still water. Give one, such as z=-1.")
        z = request.axis("z")
        deepest = self.scenario.water.bed.deepest
        if z.min() < -deepest * (1 + 1e-9):
            raise InputError(f"z is {z.min():g} m, which is under the bed. Give a z from {-deepest:g} m up.")
        ((_, values),) = flow_values(motion, self.scenario, self._places(request), z, [name])
        return request.labelled(values, (FLOW | FLOW_ACROSS)[name])


class GriddedModel(WaveModel[Kind]):
    """A model whose grid is meant to resolve the waves."""

    sea: Sea

    @property
    def shortest_wavelength(self) -> float:
        return 2 * math.pi / self.sea.highest_wavenumber

    @property
    def stores_eta(self) -> bool:
        return self.layout.x.size > 0 and self.layout.spacing < self.shortest_wavelength / 2

    @property
    def particle_depth(self) -> float | None:
        """Particles follow the linear waves, which at third order fall behind the surface."""
        return None if self.scenario.wave_order == 3 else self.sea.wavelength / 4

    @property
    def shortest_run(self) -> float:
        """By default."""
        return 0.0 if self.scenario.wave_order == 1 else STEEP_PERIODS * self.sea.period

    def footprint(self) -> Footprint:
        linear = super().footprint()
        # The fields and the gauges are stored twice, and the particles once.
        return replace(linear, stored_values=2 * linear.stored_values - linear.fixed_values) if self.steep else linear

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        linear = self._linear_pieces(progress)
        return self.steep.pieces(linear, progress) if self.steep else linear

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        scenario = self.scenario
        layout = self.layout
        if layout.x.size:
            yield from surface_pieces(self.field, layout, progress, as_eta=self.stores_eta)
        if scenario.stores_flow:
            yield from flow_on_grid(self.field, scenario, layout, self.levels(), progress)
        # The water feels the shortest wave at its intrinsic period, which an opposing current makes the shorter.
        felt = 2 * math.pi / (self.sea.highest_omega + self.sea.highest_wavenumber * abs(scenario.water.current))
        yield from probe_pieces(self.field, scenario, layout, layout.clock, felt, progress)

    def levels(self) -> FloatArray:
        """Down to the bed, or to a wavelength if that is less; with stretching, up to the crests."""
        output = self.scenario.output
        if not self.stores_eta:
            self.scenario.refuse(("output", "fields"), "needs a grid that resolves the waves. Raise grid.points.")
        top = self.sea.height if output.stretching == "wheeler" else 0.0
        return np.linspace(-min(self.scenario.water.bed.deepest, self.sea.wavelength), top, output.levels)
