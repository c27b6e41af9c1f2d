"""The model of free waves on open water."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose_envelope
from sim.models.layout import SAMPLES_PER_WAVE, Defaults, Region, lay_out, round_down
from sim.models.open_water.components import Beats, CrossingComponents
from sim.models.open_water.hump import ReleasedHump, RoundHump
from sim.models.open_water.packet import RoundPacket, WavePacket
from sim.models.open_water.pattern import Pattern
from sim.models.open_water.sea import IrregularSea, ShortCrestedSea
from sim.models.pieces import Piece
from sim.models.quantities import FLOW_ALONG_Y
from sim.models.sampling import component_pieces, plan_view_pieces
from sim.models.waves import GriddedModel
from sim.progress import Progress
from sim.scenario import GroupScenario

if TYPE_CHECKING:
    from sim.models.coordinates import Request


class PatternTypes(NamedTuple):
    along_line: Callable[..., Pattern]
    plan_view: Callable[..., Pattern]


# The keys are the values of ``waves.type``.
PATTERNS = {
    "regular": PatternTypes(Beats, CrossingComponents),
    "components": PatternTypes(Beats, CrossingComponents),
    "packet": PatternTypes(WavePacket, RoundPacket),
    "spectrum": PatternTypes(IrregularSea, ShortCrestedSea),
    "hump": PatternTypes(ReleasedHump, RoundHump),
}
# A 2-D grid has many more points than a line, so its default resolution is lower.
SAMPLES_PER_DOMINANT_WAVE_2D = 12
STEPS_PER_SHORTEST_PERIOD_2D = 8
POINTS_PER_SHORTEST_WAVELENGTH_2D = 4
INTERPOLATION_POINTS_PER_WAVE = 40  # the most that are used to interpolate the nonlinear part into a moving frame


class OpenWaterModel(GriddedModel[GroupScenario]):
    def __init__(self, scenario: GroupScenario) -> None:
        super().__init__(scenario)
        types = PATTERNS[scenario.waves.type]
        pattern_type = types.plan_view if scenario.has_y else types.along_line
        self.pattern = pattern_type(scenario.waves, self.medium)
        self.sea = self.pattern.sea
        self.layout = lay_out(scenario, self._defaults())
        max_spacing = self.shortest_wavelength / 2
        if scenario.has_y and max(self.layout.spacing, np.diff(self.layout.y)[0]) > max_spacing:
            scenario.refuse(
                ("grid",),
                f"would alias the shortest waves. Give x and y enough points to be under {max_spacing:.3g} m apart.",
            )
        if scenario.order > 1:
            # A linear run does not import the nonlinear engine.
            from sim.models.open_water.steep import SteepOpenWater

            self.steep = SteepOpenWater(scenario, self.pattern, self.layout, self.field)

    def _defaults(self) -> Defaults:
        sea = self.sea
        time = self.scenario.time
        start = time.start or 0.0
        duration = time.duration or max(self.pattern.duration, self.shortest_run)
        lower_left, upper_right = self.pattern.extent(start, start + duration)
        along_line = Defaults(
            start=start,
            duration=duration,
            step=round_down(sea.shortest_period / SAMPLES_PER_WAVE),
            x_start=lower_left.real,
            x_stop=upper_right.real,
            spacing=self.shortest_wavelength / SAMPLES_PER_WAVE,
            gauges=(0.25, 0.5, 0.75),
            standing_wave=self.pattern.standing_wave,
        )
        if not self.scenario.has_y:
            return replace(along_line, particle_depth=self.particle_depth)
        step = min(sea.period / SAMPLES_PER_DOMINANT_WAVE_2D, sea.shortest_period / STEPS_PER_SHORTEST_PERIOD_2D)
        spacing = min(
            sea.wavelength / SAMPLES_PER_DOMINANT_WAVE_2D, self.shortest_wavelength / POINTS_PER_SHORTEST_WAVELENGTH_2D
        )
        return replace(along_line, step=round_down(step), spacing=spacing, y_range=(lower_left.imag, upper_right.imag))

    def _resolved_sections(self) -> dict[str, Any]:
        return dict(self.pattern.resolved_sections)

    def field_for(self, reach: Region) -> FreeWaves | PlaneWaves:
        return self.pattern.field(self.layout.clock, reach)

    @property
    def quantities(self) -> tuple[str, ...]:
        if self.scenario.has_y:
            return super().quantities + tuple(FLOW_ALONG_Y)
        return super().quantities

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "y", "z") if self.scenario.has_y else super().axes

    def _advice_for_missing_axis(self, axis: str) -> str:
        return "For waves from above, add grid: {y: auto}." if axis == "y" else ""

    def _positions(self, request: Request) -> FloatArray:
        if not self.scenario.has_y:
            return super()._positions(request)
        y = request.axis("y", lambda: self.layout.y)
        return np.ravel(super()._positions(request) + 1j * y[:, None])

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
        """In plan view, it is faster to sum over many points at each time if there are only a few times."""
        levels = np.unique(z)
        if not (isinstance(field, PlaneWaves) and field.suits_scattered(time.size * levels.size, x)):
            return super()._sample_field(field, clock, time, quantity, derivative, x, z)
        values = np.empty((time.size, x.size))
        for level in levels:
            values[:, z == level] = field.scattered(quantity, derivative, time, x[z == level], level)
        return values

    def seen_moving(self, clock: Clock, x: FloatArray, speed: float) -> tuple[FloatArray, FloatArray]:
        """η and its envelope in a frame that moves along x at this speed, in m and shaped (time, x).

        The frame coincides with the fixed one at t = 0. In it, each component has the frequency ω − k × speed.
        """
        field = self.field
        assert isinstance(field, FreeWaves)
        doppler_shifted = replace(field, omega=field.omega - speed * field.wavenumber)
        eta = sample(doppler_shifted, clock, x)
        envelope = sample(doppler_shifted, clock, x, summation=superpose_envelope)
        if self.steep:
            # The nonlinear part is computed at fixed points, and interpolated to the moving ones.
            moving_x = x + speed * clock.times()[:, None]
            spacing = max(x[1] - x[0], self.sea.wavelength / INTERPOLATION_POINTS_PER_WAVE)
            fixed_x = np.arange(moving_x.min(), moving_x.max() + x[1] - x[0], spacing)
            nonlinear = self.steep.motion(clock.times(), Quantity.DISPLACEMENT_Z, 0, fixed_x, np.zeros(fixed_x.size))
            eta += [np.interp(points, fixed_x, row) for points, row in zip(moving_x, nonlinear, strict=True)]
        return eta, envelope

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        if isinstance(self.field, PlaneWaves):
            yield from plan_view_pieces(self.field, self.layout, progress)
        else:
            yield from super()._linear_pieces(progress)
        front = self.pattern.predicted_front(self.layout.clock.times())
        if front is not None:
            yield Piece("front/predicted", front)
        if self.pattern.components is not None:
            yield from component_pieces(self.pattern.components, self.medium)
