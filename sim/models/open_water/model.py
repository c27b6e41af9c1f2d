"""Open water as a model."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose_envelope
from sim.models.layout import SAMPLES_A_WAVE, Defaults, Reach, lay_out, round_down
from sim.models.open_water.components import Beats, CrossingComponents
from sim.models.open_water.hump import ReleasedHump, RoundHump
from sim.models.open_water.packet import RoundPacket, WavePacket
from sim.models.open_water.pattern import Pattern
from sim.models.open_water.sea import IrregularSea, ShortCrestedSea
from sim.models.pieces import Piece
from sim.models.quantities import FLOW_ACROSS
from sim.models.sampling import component_pieces, plan_view_pieces
from sim.models.waves import GriddedModel
from sim.progress import Progress
from sim.scenario import GroupScenario

if TYPE_CHECKING:
    from sim.models.coordinates import Request

# Each type of waves along a line, and from above.
PATTERNS: dict[str, tuple[Callable[..., Pattern], Callable[..., Pattern]]] = {
    "regular": (Beats, CrossingComponents),
    "components": (Beats, CrossingComponents),
    "packet": (WavePacket, RoundPacket),
    "spectrum": (IrregularSea, ShortCrestedSea),
    "hump": (ReleasedHump, RoundHump),
}
# A grid in two directions can afford this many samples of the main wave, and of the shortest in time and in space.
PLAN_SAMPLES = 12
PLAN_STEPS_A_RIPPLE = 8
PLAN_POINTS_A_RIPPLE = 4


class OpenWaterModel(GriddedModel[GroupScenario]):
    def __init__(self, scenario: GroupScenario) -> None:
        super().__init__(scenario)
        self.pattern = PATTERNS[scenario.waves.type][scenario.has_y](scenario.waves, self.medium)
        self.sea = self.pattern.sea
        self.layout = layout = lay_out(scenario, self._defaults())
        most = self.shortest_wavelength / 2
        if scenario.has_y and max(layout.spacing, np.diff(layout.y)[0]) > most:
            scenario.refuse(
                ("grid",), f"would alias the shortest waves. Give x and y enough points to be under {most:.3g} m apart."
            )
        if scenario.order > 1:
            from sim.models.open_water.steep import SteepOpenWater

            self.steep = SteepOpenWater(self)

    def _defaults(self) -> Defaults:
        sea = self.sea
        time = self.scenario.time
        start = time.start or 0.0
        duration = time.duration or max(self.pattern.duration, self.shortest_run)
        low, high = self.pattern.extent(start, start + duration)
        step = sea.shortest_period / SAMPLES_A_WAVE
        spacing = self.shortest_wavelength / SAMPLES_A_WAVE
        line = Defaults(start, duration, round_down(step), low.real, high.real, spacing, (0.25, 0.5, 0.75))
        if not self.scenario.has_y:
            return replace(line, particle_depth=self.particle_depth)
        step = min(sea.period / PLAN_SAMPLES, sea.shortest_period / PLAN_STEPS_A_RIPPLE)
        spacing = min(sea.wavelength / PLAN_SAMPLES, self.shortest_wavelength / PLAN_POINTS_A_RIPPLE)
        return replace(line, step=round_down(step), spacing=spacing, across=(low.imag, high.imag))

    def _chosen_keys(self) -> dict[str, Any]:
        return dict(self.pattern.chosen_keys)

    def field_for(self, reach: Reach) -> FreeWaves | PlaneWaves:
        return self.pattern.field(self.layout.clock, reach)

    @property
    def quantities(self) -> tuple[str, ...]:
        return (*super().quantities, *(FLOW_ACROSS if self.scenario.has_y else ()))

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "y", "z") if self.scenario.has_y else super().axes

    def _places(self, request: Request) -> FloatArray:
        if not self.scenario.has_y:
            return super()._places(request)
        y = request.axis("y", lambda: self.layout.y)
        return np.ravel(super()._places(request) + 1j * y[:, None])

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
        levels = np.unique(z)
        if not (isinstance(field, PlaneWaves) and field.suits_scattered(time.size * levels.size, x)):
            return super()._sampled(field, clock, time, quantity, order, x, z)
        values = np.empty((time.size, x.size))
        for level in levels:
            values[:, z == level] = field.scattered(quantity, order, time, x[z == level], level)
        return values

    def seen_moving(self, clock: Clock, x: FloatArray, speed: float) -> tuple[FloatArray, FloatArray]:
        """η and its envelope along a line, for someone who is at x = 0 at t = 0 and moves at this speed."""
        assert isinstance(self.field, FreeWaves)
        seen = replace(self.field, omega=self.field.omega - speed * self.field.wavenumber)
        eta = sample(seen, clock, x)
        outline = sample(seen, clock, x, summation=superpose_envelope)
        if self.steep:
            passed = x + speed * clock.times()[:, None]
            fixed = np.arange(passed.min(), passed.max() + x[1] - x[0], max(x[1] - x[0], self.sea.wavelength / 40))
            added = self.steep.motion(clock.times(), Quantity.DISPLACEMENT_Z, 0, fixed, np.zeros(fixed.size))
            eta += [np.interp(here, fixed, row) for here, row in zip(passed, added, strict=True)]
        return eta, outline

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        if isinstance(self.field, PlaneWaves):
            yield from plan_view_pieces(self.field, self.layout, progress)
        else:
            yield from super()._linear_pieces(progress)
        if (front := self.pattern.predicted_front(self.layout.clock.times())) is not None:
            yield Piece("front/predicted", front)
        if self.pattern.components is not None:
            yield from component_pieces(self.pattern.components, self.medium)
