"""The checks on the energy front of one train that starts from rest."""

import math
from typing import NamedTuple

import numpy as np

from sim.analysis.fields.front import first_crossing, track_front
from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.surface import spread
from sim.checks.tank.context import CheckContext
from sim.display import shown
from sim.results.findings import Check

MAX_COLUMNS = 120
PLATEAUS = 16
MIN_ROWS = 8
# Where even an exact front is further than this from cg, the tank is too short for it to mean anything.
MAX_DEPARTURE = 0.35


class _Reading(NamedTuple):
    position: FloatArray
    speed: float = math.nan
    arrival: float = math.nan
    """At the grid's last point."""


class FrontChecks:
    """A front moves at cg only once it has run much farther than it is wide. So the same estimator is put on the
    independent solution, and what that departs by is allowed."""

    def __init__(self, context: CheckContext) -> None:
        self._context = context
        self._timing = context.timing
        self._channel = context.channel
        self._omega = context.solution.omega
        self._ramp = context.timing.ramp
        self._period = context.timing.sea.period
        # From where to where the front is clear of the paddle, and of its own echo. On a beach it ends where it breaks.
        self._length = self._channel.length
        if context.result.has.grid and self._channel.breaker_line < context.result.x[-1]:
            self._length = float(
                np.max(context.result.x[context.result.x <= self._channel.breaker_line], initial=self._length / 2)
            )
        far = self._length * (0.7 if self._channel.reflection else 1)
        self._far = min(float(context.result.x[-1]), far) if context.result.has.grid else far
        formed = float(self._channel.group_speed(self._omega, 0.0)) * self._ramp / 2
        self._near = min(max(context.clear_of_paddle(0.02), formed), self._far / 2)

    def run(self) -> tuple[list[Check], FloatArray]:
        """``front_speed`` and ``front_arrival``, and the front's position at each time."""
        context = self._context
        channel = self._channel
        length = self._length
        components = context.solution.excitation.components
        position = np.full(context.result.time.size, np.nan)
        assert components
        speed = self._mean_speed()
        due = float(channel.travel_time(self._omega, length)) + self._ramp / 2
        rows = context.rows(context.start, self._opening)
        reason = context.skip_reason or (
            "several trains have no single front" if components.wavenumber.size > 1 else ""
        )
        if not reason and (rows.stop < MIN_ROWS or context.start > self._timing.front_time(self._far)):
            reason = "the record does not cover the front's run; give it more time, from the start"
        if reason:
            return [
                Check.skipped("front_speed", speed, "m/s", SURFACE_TOLERANCE, reason),
                Check.skipped("front_arrival", due, "s", SURFACE_TOLERANCE, reason),
            ], position

        points = max(2, int(np.searchsorted(context.result.x, length * (1 + 1e-9))))
        stride = math.ceil(points / MAX_COLUMNS)
        columns = slice((points - 1) % stride, points, stride)
        time = context.result.time[rows]
        x = context.result.x[columns]
        found, exact = (self._read(time, x, eta) for eta in context.surfaces(rows, columns))
        position[: found.position.size] = found.position

        crests = self._omega / float(channel.water_at(0.0).wavenumber(self._omega))
        note = (
            f"{found.speed / crests:.3f} of the crests' speed"
            if channel.bed.is_flat
            else "the mean over the bed, from ∫dx/cg"
        )
        checks = [self._check("front_speed", found.speed, exact.speed, speed, "m/s", self._near, self._far, note)]
        if x[-1] < length * (1 - 1e-9):
            return [
                *checks,
                Check.skipped("front_arrival", due, "s", SURFACE_TOLERANCE, "the grid stops short of the far end"),
            ], position
        by_crests = float(self._timing.flume.along(lambda k, _: k / self._omega, self._omega, length))
        note = f"a crest's speed would suggest {shown(by_crests, 's', 'si')}"
        return [
            *checks,
            self._check("front_arrival", found.arrival, exact.arrival, due, "s", 0.0, length, note),
        ], position

    def _check(
        self, name: str, measured: float, exact: float, predicted: float, unit: str, near: float, far: float, note: str
    ) -> Check:
        width = self._timing.width(far)
        runs = float(np.diff(self._channel.travel_time(self._omega, [near, far]))[0])
        # An error of some share of the amplitude moves the front by that share of its Fresnel width.
        margin = (
            SURFACE_TOLERANCE + (self._context.solution.tolerance - SURFACE_TOLERANCE) * (width + self._ramp) / runs
        )
        why = f"the front is {shown(width, 's', 'si', 2)} wide, and runs for only {shown(runs, 's', 'si', 2)}"
        if self._context.end < self._timing.front_time(far) + self._ramp:
            why = "the run ends before the front has passed"
        elif self._timing.stop < self._ramp + 2 * width:
            why = "the paddle stops before a steady train has formed"
        return Allowance(margin, margin, MAX_DEPARTURE).check(
            name, measured, exact, predicted, unit, why=why, note=note
        )

    @property
    def _opening(self) -> float:
        """Until well after the front has passed the far end."""
        passed = 2 * (self._ramp + self._timing.front_time(self._length, 1))
        return passed if self._channel.is_uniform else max(passed, self._plateau(self._length)[1] + 3 * self._period)

    def _read(self, time: FloatArray, x: FloatArray, eta: FloatArray) -> _Reading:
        """It is told the paddle's rough amplitude, and neither c nor cg."""
        outline = envelope(eta)
        rough = self._context.solution.amplitude
        seen = x <= self._far
        if not self._channel.is_uniform:
            outline = self._evened(time, x, outline) * rough
        until = min(self._timing.stop, self._timing.reflection_at(self._far / 2))
        front = track_front(time, x[seen], outline[:, seen], rough, self._near, until) if seen.sum() > 1 else None
        if not front:
            return _Reading(x[:0])
        level = front.amplitude * (1 + self._channel.reflection) / 2
        return _Reading(front.position, front.speed, float(first_crossing(time, outline[:, -1:], level)[0]))

    def _plateau(self, x: float) -> tuple[float, float]:
        """When the waves at x are at their steady height for the first time."""
        timing = self._timing
        begins = self._ramp + timing.front_time(x, 1.5)
        ends = min(timing.reflection_at(x), timing.stop_at(x), self._context.end)
        return begins, min(begins + 3 * timing.width(x) + 2 * self._period, ends)

    def _evened(self, time: FloatArray, x: FloatArray, outline: FloatArray) -> FloatArray:
        """The envelope over its own steady height at each x, which shoaling and damping change along the way."""
        # The plateaus' times change smoothly, and each is slow to work out.
        some = x[spread(x.size, PLATEAUS)]
        begins, ends = (
            np.searchsorted(time, np.interp(x, some, each))
            for each in np.transpose([self._plateau(each) for each in some])
        )
        seen = np.flatnonzero(ends > begins)
        heights = [np.median(outline[begins[column] : ends[column], column]) for column in seen]
        return np.asarray(
            outline / np.maximum(np.interp(x, x[seen], heights), 1e-300)
            if heights
            else outline / self._context.solution.amplitude
        )

    def _mean_speed(self) -> float:
        """The slope of the straight line that best fits the path of the energy, as the measured one is fitted."""
        x = np.linspace(self._near, self._far, 1000)
        due = self._channel.travel_time(self._omega, x)
        time = np.linspace(due[0], due[-1], x.size)
        return float(np.polyfit(time, np.interp(time, due, x), 1)[0])
