"""Checks of the energy front of regular waves that start from rest."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.analysis.fields.front import first_crossing, track_front
from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.surface import evenly_spaced_indices
from sim.checks.tank.context import TankContext
from sim.display import shown
from sim.results.findings import Check

MAX_TRACKED_COLUMNS = 120  # Grid points at which the front is tracked; limits the cost.
PLATEAU_POSITIONS = 16  # Positions at which the plateau's times are computed; limits the cost.
MIN_TRACKED_ROWS = 8
# If even the exact front departs from cg by more than this, the tank is too short for the check; empirical.
MAX_FRONT_DEPARTURE = 0.35
FRONT_NEAR_FIELD = 0.02  # The largest near field, relative to the wave amplitude, in which the front is tracked.
# The fraction of a reflecting tank in which the front is tracked, to stay clear of its own reflection; empirical.
TRACKED_FRACTION = 0.7


class _FrontMeasurement(NamedTuple):
    position: FloatArray
    """In m, at each time."""
    speed: float = math.nan
    arrival: float = math.nan
    """The time of arrival at the last grid point, in s."""


class FrontChecks:
    """The speed and the arrival of the front: the point where the envelope has half of its steady amplitude.

    ``front_speed`` is compared with cg, and ``front_arrival`` with ∫dx/cg + ramp / 2. A front moves at cg only after it
    has travelled much farther than its own width. The same measurement is therefore made on the independent solution,
    and the two readings must agree.
    """

    def __init__(self, context: TankContext) -> None:
        self._context = context
        self._timing = context.timing
        self._channel = context.channel
        self._omega = context.solution.omega
        self._ramp = context.timing.ramp
        self._period = context.timing.sea.period
        result = context.result
        # On a beach, the front ends at the breaker line.
        self._length = self._channel.length
        if result.has.grid and self._channel.breaker_line < result.x[-1]:
            offshore = result.x[result.x <= self._channel.breaker_line]
            self._length = float(np.max(offshore, initial=self._length / 2))
        # The speed is fitted where the front is clear of the paddle and of its own reflection.
        self._fit_end = self._length * TRACKED_FRACTION if self._channel.reflection else self._length
        if result.has.grid:
            self._fit_end = min(float(result.x[-1]), self._fit_end)
        position_after_ramp = float(self._channel.group_speed(self._omega, 0.0)) * self._ramp / 2
        self._fit_start = min(max(context.near_field_end(FRONT_NEAR_FIELD), position_after_ramp), self._fit_end / 2)

    def run(self) -> tuple[list[Check], FloatArray]:
        """The two checks, and the position of the front in m at each stored time."""
        context = self._context
        channel = self._channel
        length = self._length
        position = np.full(context.result.time.size, np.nan)
        speed = self._predicted_speed()
        arrival = float(channel.travel_time(self._omega, length)) + self._ramp / 2
        rows = context.rows(context.start, self._tracking_end)
        if reason := self._skip_reason(rows):
            checks = [
                Check.skipped("front_speed", speed, "m/s", SURFACE_TOLERANCE, reason),
                Check.skipped("front_arrival", arrival, "s", SURFACE_TOLERANCE, reason),
            ]
            return checks, position

        points = max(2, int(np.searchsorted(context.result.x, length * (1 + 1e-9))))
        stride = math.ceil(points / MAX_TRACKED_COLUMNS)
        columns = slice((points - 1) % stride, points, stride)
        time = context.result.time[rows]
        x = context.result.x[columns]
        stored, exact = (self._measure(time, x, eta) for eta in context.surfaces(rows, columns))
        position[: stored.position.size] = stored.position

        if channel.bed.is_flat:
            phase_speed = self._omega / float(channel.water_at(0.0).wavenumber(self._omega))
            note = f"{stored.speed / phase_speed:.3f} times the phase speed"
            formula = "cg"
        else:
            note = "the mean speed over the bed, from ∫dx/cg"
            formula = f"mean cg, from ∫dx/cg up to x = {shown(self._fit_end, 'm', context.result.units, 3)}"
        speed_check = self._check(
            "front_speed", stored.speed, exact.speed, speed, "m/s", self._fit_start, self._fit_end, note
        )

        if x[-1] < length * (1 - 1e-9):
            reason = "the grid does not extend to the far end"
            arrival_check = Check.skipped("front_arrival", arrival, "s", SURFACE_TOLERANCE, reason)
        else:
            crest_travel_time = float(
                self._timing.flume.path_integral(lambda k, _: k / self._omega, self._omega, length)
            )
            note = f"travel at the phase speed would take {shown(crest_travel_time, 's', 'si')}"
            arrival_check = self._check("front_arrival", stored.arrival, exact.arrival, arrival, "s", 0.0, length, note)
        return [replace(speed_check, formula=formula), arrival_check], position

    def _skip_reason(self, rows: slice) -> str:
        context = self._context
        components = context.solution.excitation.components
        assert components
        if context.skip_reason:
            return context.skip_reason
        if components.wavenumber.size > 1:
            return "several wave components have no single front"
        if rows.stop < MIN_TRACKED_ROWS or context.start > self._timing.front_time(self._fit_end):
            return "the record misses the passage of the front; start it at t = 0 and make it longer"
        return ""

    def _check(
        self, name: str, measured: float, exact: float, predicted: float, unit: str, start: float, end: float, note: str
    ) -> Check:
        """Check a quantity that is measured while the front travels from x = ``start`` to x = ``end``."""
        width = self._timing.width(end)
        travel_time = float(np.diff(self._channel.travel_time(self._omega, [start, end]))[0])
        # An error in η of some fraction of the amplitude moves the front by that fraction of its Fresnel width.
        extra_error = self._context.solution.tolerance - SURFACE_TOLERANCE
        tolerance = SURFACE_TOLERANCE + extra_error * (width + self._ramp) / travel_time
        if self._context.end < self._timing.front_time(end) + self._ramp:
            cause = "the run ends before the front has passed"
        elif self._timing.stop < self._ramp + 2 * width:
            cause = "the paddle stops before steady waves have formed"
        else:
            width_text = shown(width, "s", "si", 2)
            cause = f"the front is {width_text} wide, and travels for only {shown(travel_time, 's', 'si', 2)}"
        allowance = Allowance(tolerance, MAX_FRONT_DEPARTURE)
        return allowance.check(name, measured, exact, predicted, unit, cause=cause, note=note)

    @property
    def _tracking_end(self) -> float:
        """A time well after the front has passed the far end, in s."""
        passed = 2 * (self._ramp + self._timing.front_time(self._length, 1))
        return passed if self._channel.is_uniform else max(passed, self._plateau(self._length)[1] + 3 * self._period)

    def _measure(self, time: FloatArray, x: FloatArray, eta: FloatArray) -> _FrontMeasurement:
        """Track the front in η, shaped (time, x). The tracker is given a nominal amplitude, but neither c nor cg."""
        amplitudes = envelope(eta)
        nominal = self._context.solution.amplitude
        tracked = x <= self._fit_end
        if not self._channel.is_uniform:
            amplitudes = self._normalised(time, x, amplitudes) * nominal
        until = min(self._timing.stop, self._timing.reflection_arrival(self._fit_end / 2))
        front = None
        if tracked.sum() > 1:
            front = track_front(time, x[tracked], amplitudes[:, tracked], nominal, self._fit_start, until)
        if not front:
            return _FrontMeasurement(x[:0])
        # At the far end, the reflection raises the steady amplitude by the factor 1 + R.
        threshold = front.amplitude * (1 + self._channel.reflection) / 2
        arrival = float(first_crossing(time, amplitudes[:, -1:], threshold)[0])
        return _FrontMeasurement(front.position, front.speed, arrival)

    def _plateau(self, x: float) -> tuple[float, float]:
        """The first time interval in which the waves at x have their steady height."""
        timing = self._timing
        start = self._ramp + timing.front_time(x, 1.5)
        latest_end = min(timing.reflection_arrival(x), timing.stop_arrival(x), self._context.end)
        return start, min(start + 3 * timing.width(x) + 2 * self._period, latest_end)

    def _normalised(self, time: FloatArray, x: FloatArray, amplitudes: FloatArray) -> FloatArray:
        """The envelope divided by its steady value at each x, which removes shoaling and damping."""
        # The plateau's times vary smoothly and are slow to compute, so they are interpolated.
        nodes = x[evenly_spaced_indices(x.size, PLATEAU_POSITIONS)]
        start_times, end_times = np.transpose([self._plateau(node) for node in nodes])
        starts = np.searchsorted(time, np.interp(x, nodes, start_times))
        ends = np.searchsorted(time, np.interp(x, nodes, end_times))
        columns = np.flatnonzero(ends > starts)
        if not columns.size:
            return amplitudes / self._context.solution.amplitude
        steady = [np.median(amplitudes[starts[column] : ends[column], column]) for column in columns]
        return np.asarray(amplitudes / np.maximum(np.interp(x, x[columns], steady), 1e-300))

    def _predicted_speed(self) -> float:
        """The slope of a straight line fitted to the path t = ∫dx/cg, in the same way as to the measured path."""
        x = np.linspace(self._fit_start, self._fit_end, 1000)
        arrivals = self._channel.travel_time(self._omega, x)
        time = np.linspace(arrivals[0], arrivals[-1], x.size)
        return float(np.polyfit(time, np.interp(time, arrivals, x), 1)[0])
