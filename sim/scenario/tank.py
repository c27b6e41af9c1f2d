"""``kind: tank``: a paddle at x = 0 and a beach or wall at the far end."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, field_serializer, model_validator

from sim.parsing import units
from sim.scenario.base import NEEDS_Y, Scenario, Variant, directions_other_than_x, keyed_components
from sim.scenario.order import Order, order_problems
from sim.scenario.section import (
    Acceleration,
    Angle,
    Delay,
    Duration,
    Fraction,
    Frequency,
    Length,
    PositiveSpeed,
    Section,
    Word,
    reading,
)
from sim.scenario.source import KeyPath, Problem
from sim.scenario.waves import Focused, Record, Spectrum, TankHump, TankSpectrum, TankWaves
from sim.theory.bed import Bed

MAX_RESPONSES = 1000
# This many widths from its centre, a hump is down to 2e-5 of its height.
HUMP_WIDTHS = 2
# Over a steeper slope, the mild-slope equation's waves do not add up to the hump.
STEEPEST_UNDER_HUMP = 1 / 3


class Tank(Section):
    length: Length
    """The distance from the paddle to the far end."""
    reflection: Fraction = 0.0
    """The amplitude reflection coefficient of the far end: 0 is a perfect beach and 1 a wall."""
    width: Length | None = None
    """The distance between the side walls, for the damping and the warning about sloshing."""
    damping: bool = False
    """Laminar loss at the side walls and the bed. It needs the width."""
    breaker_depth: Length | None = None
    """On a beach that reaches the waterline, the depth at which absorption starts. Default: the breaking depth."""


Ratio = Annotated[float, Field(gt=0), reading(units.RATIO)]


class Response(Section):
    """A real wave-maker's measured response to a signal at one frequency."""

    period: Duration | None = None
    """The period of the signal, in the tank."""
    frequency: Frequency | None = None
    """The frequency of the signal, in place of the period."""
    gain: Ratio | None = None
    """Measured wave height / theoretical wave height for the signal."""
    height_to_stroke: Ratio | None = None
    """In place of the gain: wave height / the signal's stroke at still-water level."""
    lag: Angle = 0.0
    """The phase lag of the waves behind theory, in degrees."""

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        self._require_one("period", "frequency")
        self._require_one("gain", "height_to_stroke")
        return self

    @property
    def hertz(self) -> float:
        return 1 / self.period if self.period else self.frequency or 0.0


class PaddleLimits(Section):
    max_stroke: Length | None = None
    """The paddle's maximum stroke at still-water level, peak to peak."""
    max_velocity: PositiveSpeed | None = None
    """The paddle's maximum velocity at still-water level."""
    max_acceleration: Acceleration | None = None
    """The paddle's maximum acceleration at still-water level."""

    @property
    def has_limits(self) -> bool:
        return bool(self.max_stroke or self.max_velocity or self.max_acceleration)


class Wavemaker(PaddleLimits):
    type: Annotated[Literal["piston", "flap"], Word] = "piston"
    """The paddle's shape."""
    hinge_depth: Length | None = None
    """The depth of a flap's hinge below still water; it may be under the bed. Default: at the bed."""
    actuator_height: Length | None = None
    """The height of a flap's actuator above the hinge, for a signal that is given or exported there."""
    transfer: Annotated[tuple[Response, ...], Field(max_length=MAX_RESPONSES)] = ()
    """The measured transfer function, from the signal in a record or an export to the waves."""
    ramp: Delay | None = None
    """How long the motion takes to rise, and to fall after ``stop``. Default: two periods."""
    stop: Duration | None = None
    """When the paddle starts to ramp down. Default: never."""
    correction: Annotated[Literal["none", "second-order"], Word] = "none"
    """``second-order`` adds the motion that cancels the free harmonics and long waves. It needs ``order`` 2 or 3."""
    absorption: Fraction = 0.0
    """The fraction of a reflected wave's amplitude that the paddle absorbs actively. With 0 it is a wall."""


class TankScenario(Scenario):
    kind: Annotated[Literal["tank"], Word] = "tank"
    tank: Tank
    """The size of the tank, and its far end."""
    wavemaker: Wavemaker = Wavemaker()
    """The paddle, at x = 0."""
    waves: TankWaves
    """What the paddle makes, or a hump that is released."""
    order: Order = 1
    """1 is linear; 2 adds bound waves, and 3 amplitude dispersion too."""

    supports_bed_profile: ClassVar[bool] = True

    @field_serializer("waves", mode="wrap")
    def _as_given(self, waves: TankWaves, handler: SerializerFunctionWrapHandler) -> Any:
        return handler(waves.at_full_scale())

    @property
    def variant(self) -> Variant:
        return "tank_hump" if isinstance(self.waves, TankHump) else "tank"

    def at_model_scale(self) -> Self:
        return self.model_copy(update={"waves": self.waves.at_model_scale()}) if self.waves.scale else self

    def random_seas(self) -> Iterator[tuple[KeyPath, Spectrum]]:
        """The random sea at full scale, as a file has it."""
        if isinstance(self.waves, TankSpectrum):
            yield ("waves",), self.waves.at_full_scale()

    @property
    def hinge_depth(self) -> float:
        """The depth of the hinge in metres; infinite for a piston."""
        return (self.wavemaker.hinge_depth or self.water.depth) if self.wavemaker.type == "flap" else math.inf

    @property
    def waterline(self) -> float | None:
        """The x at which the depth reaches 0, if that is within the tank."""
        x = self.water.bed.waterline
        return x if x <= self.tank.length * (1 + 1e-9) else None

    def wet_bed(self, breaker_depth: float | None) -> tuple[Bed, float]:
        """The bed under the water, and the x of the breaker line, which is inf if there is none."""
        if self.waterline and breaker_depth:
            return self.water.bed.with_surf_zone(breaker_depth)
        return self.water.bed.cut(self.tank.length), math.inf

    def _unmet_capillary_conditions(self) -> Iterator[str]:
        yield from super()._unmet_capillary_conditions()
        if self.tank.damping:
            yield "tank.damping: false, since ripples lose more at the surface than at the walls and the bed"

    def _beach_problems(self, waterline: float) -> Iterator[Problem]:
        tank = self.tank
        depth = self.water.depth
        if tank.reflection:
            yield Problem(
                ("tank", "reflection"),
                f"is for a far end, but the water ends on a beach at x = {waterline:g} m. Remove it.",
            )
        if tank.breaker_depth and tank.breaker_depth >= depth:
            yield Problem(("tank", "breaker_depth"), f"is not less than the {depth:g} m at the paddle. Lower it.")
        last = max(point for point in self.water.bed.cut(waterline).points if point[0] < waterline)
        if last[1] > waterline - last[0] or any(x == waterline and h > 0 for x, h in self.water.bed.points):
            yield Problem(
                ("water", "depth"),
                f"meets the waterline at x = {waterline:g} m more steeply than 1:1, which is a wall and not a beach. "
                "End the tank there while it is wet, with tank.reflection: 1.",
            )

    def _signal_problems(self) -> Iterator[Problem]:
        wavemaker = self.wavemaker
        if wavemaker.type == "piston" and wavemaker.actuator_height:
            yield Problem(("wavemaker", "actuator_height"), "is for a flap. Remove it, or say type: flap.")
        if isinstance(self.waves, Record) and self.waves.of == "actuator" and not wavemaker.actuator_height:
            yield Problem(("waves", "of"), "is a flap's actuator. Add wavemaker.actuator_height, or say of: paddle.")
        for (_, lower), (index, row) in pairwise(sorted(enumerate(wavemaker.transfer), key=lambda each: each[1].hertz)):
            if math.isclose(row.hertz, lower.hertz):
                yield Problem(("wavemaker", "transfer", index), f"is at {row.hertz:g} Hz again. Remove one.")
            elif abs(row.lag - lower.lag) > 180:
                yield Problem(
                    ("wavemaker", "transfer", index, "lag"),
                    f"jumps from {lower.lag:g}° to {row.lag:g}°. Add or take away 360°, or give a row between them.",
                )
        for key, component in keyed_components(("waves",), self.waves):
            if wavemaker.transfer and component.stroke:
                yield Problem((*key, "stroke"), "cannot be used with wavemaker.transfer. Give the height.")

    def _hump_problems(self, hump: TankHump) -> Iterator[Problem]:
        for key in (key for key, value in self.wavemaker if value != getattr(Wavemaker(), key)):
            yield Problem(("wavemaker", key), "does not apply to a hump, for which the paddle is a wall. Remove it.")
        if hump.y:
            yield Problem(("waves", "y"), NEEDS_Y)
        if self.tank.damping:
            yield Problem(("tank", "damping"), "is for a paddle's waves, and cannot damp a hump. Remove it.")
        if (self.time.start or 0.0) < 0:
            yield Problem(("time", "start"), "is before the hump is released. Give 0 or more.")
        if self.waterline:
            yield Problem(
                ("water", "depth"),
                f"runs dry at x = {self.waterline:g} m, and a hump's run-up is not simulated. End the profile on a "
                "shelf, with tank.reflection: 1 for a coast.",
            )
        for (left, before), (right, after) in pairwise(self.water.bed.cut(self.tank.length).points):
            is_under = max(left - hump.x, hump.x - right) < HUMP_WIDTHS * hump.width
            if is_under and abs(after - before) > STEEPEST_UNDER_HUMP * (right - left):
                yield Problem(
                    ("water", "depth"),
                    f"is steeper than 1:{1 / STEEPEST_UNDER_HUMP:g} at x = {left:g} m, under the hump. Ease the slope, "
                    f"or move the hump {HUMP_WIDTHS} widths from it.",
                )
                break
        room, length = (hump.full_scale(each, "m") for each in (HUMP_WIDTHS * hump.width, self.tank.length))
        x = hump.full_scale(hump.x, "m")
        if room > length:
            widest = length / HUMP_WIDTHS
            yield Problem(
                ("waves", "width"), f"is too wide for the tank. Give {widest:g} m or less, or lengthen the tank."
            )
        elif x and not room * (1 - 1e-9) <= x <= (length - room) * (1 + 1e-9):
            between = f", or an x from {room:g} to {length - room:g} m" if 2 * room <= length else ""
            yield Problem(
                ("waves", "x"),
                f"is {x:g} m, which is not {HUMP_WIDTHS} widths inside the tank. "
                f"Give 0 for half a hump against the wall{between}.",
            )

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from order_problems(
            self, (self.waves.type == "hump", "waves that travel one way, which the waves from a hump do not")
        )
        if math.isinf(self.water.depth):
            yield Problem(("water", "depth"), "is deep, but a paddle needs a finite depth. Give one, such as 8 m.")
        if self.water.current:
            yield Problem(("water", "current"), "cannot flow through a paddle. Remove it, or use kind: group.")
        if self.wavemaker.type == "piston" and self.wavemaker.hinge_depth is not None:
            yield Problem(("wavemaker", "hinge_depth"), "is for a flap. Remove it, or say type: flap.")
        yield from self._signal_problems()
        yield from directions_other_than_x(("waves",), self.waves, "a paddle sends its waves towards +x")
        if self.tank.damping and self.tank.width is None:
            yield Problem(("tank", "damping"), "needs the distance between the side walls. Add tank.width.")
        positions = list(self._positions())
        waves = self.waves.at_model_scale()
        if isinstance(waves, TankHump):
            yield from self._hump_problems(waves)
        if isinstance(waves, Focused):
            positions.append((("waves", "focus_x"), waves.focus_x))
        if isinstance(waves, Record):
            positions.append((("waves", "x"), waves.x or 0.0))
            for key in ("ramp", "stop"):
                if getattr(self.wavemaker, key) is not None:
                    yield Problem(("wavemaker", key), "does not apply to a record, which is played whole. Remove it.")
        if self.waterline:
            yield from self._beach_problems(self.waterline)
        elif self.tank.breaker_depth:
            yield Problem(
                ("tank", "breaker_depth"), "needs a profile that reaches a depth of 0 within the tank. Remove it."
            )
        length = self.tank.length
        for place, x in positions:
            size, unit = (waves.scale, "m at full scale") if place[0] == "waves" and waves.scale else (1, "m")
            at = f"at x = {size * x:g} {unit}"
            if self.waterline and self.waterline <= x <= length:
                yield Problem(place, f"is on the dry beach, {at}. Give an x below {size * self.waterline:g} m.")
            elif not 0 <= x <= length * (1 + 1e-9):
                yield Problem(place, f"is outside the tank, {at}. Give an x from 0 to {size * length:g} m.")
