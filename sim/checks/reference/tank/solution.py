"""What the two independent solutions of a tank have in common."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from sim.analysis.records.envelope import envelope
from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import BoolArray, FloatArray
from sim.checks.reference.solution import Part, Solution
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import Excitation

# The engine may leave out 2e-4 of the amplitude with the highest frequencies, and these solutions as much again.
LEFT_OUT = 2e-4
# An abrupt start has no such edge. The band then ends at these multiples of the highest frequency and wavenumber.
WIDEST_FREQUENCY = 300
WIDEST_WAVENUMBER = 400
# The surface is checked from this many depths from the paddle on, and in a short tank or for a gauge
# from as little as the second.
NEAR = 0.5
NEAREST = 0.1
# A fine step turns the quickest of the asked waves by no more than this, for interpolation to be good to 1e-4.
MAX_TURN = 0.6
# An envelope at any moment depends a little on all the past and all the future, which each solution cuts off.
ENVELOPE_TOLERANCE = 0.02


class TankSolution(Solution):
    """It is worked out on a fine clock of its own, from the start up to its ``horizon``."""

    envelope_tolerance = ENVELOPE_TOLERANCE
    horizon: float
    step: float

    def __init__(self, channel: Channel, excitation: Excitation, gauges: Sequence[float]) -> None:
        self.channel = channel
        self.excitation = excitation
        self.amplitude = excitation.amplitude
        self.omega = excitation.omega
        self.is_abrupt = excitation.is_abrupt
        least = NEAREST * channel.depth
        self.nearest = max(min(NEAR * channel.depth, channel.length / 4, *(x for x in gauges if x >= least)), least)
        water = channel.water_at(0.0)
        highest = excitation.highest
        widest = min(WIDEST_FREQUENCY * highest, float(water.omega(WIDEST_WAVENUMBER * water.wavenumber(highest))))
        self._edges = np.geomspace(1.1 * highest, 100 * widest, 600)
        self._left_out = excitation.beyond(self._edges, self.nearest)
        self._widest = widest
        # The band gives way to the cost only if the first crossings would not fit.
        self._opening = 3 * float(channel.travel_time(self.omega, channel.length)) + 40 * math.pi / self.omega
        self._recent: dict[tuple[object, ...], tuple[float, FloatArray]] = {}

    def _band(self, left_out: float, affordable: Callable[[FloatArray], BoolArray]) -> float:
        """The frequency up to which the solution is whole. What a narrower band leaves out widens the tolerance."""
        within = self._edges <= self._widest
        possible = np.flatnonzero(within & affordable(np.minimum(self._edges, self._widest)))
        edge = min(int(np.argmax((self._left_out < left_out) | ~within)), int(possible.max(initial=0)))
        if self._left_out[edge] > self.accuracy / 2:
            self.left_out = float(self._left_out[edge])
            self.is_abrupt = True
            self.route += f", which leaves out the ripples above {self._edges[edge] / (2 * math.pi):.3g} Hz"
        if self.excitation.unresolved > self.accuracy / 2:
            self.left_out = self.left_out + self.excitation.unresolved / 2
            self.is_abrupt = True
            self.route += ", with an allowance for the record's abrupt start"
        return float(self._edges[edge])

    def covers(self, x: FloatArray) -> BoolArray:
        return np.asarray(x >= self.nearest * (1 - 1e-9))

    def rows(self, time: FloatArray) -> slice:
        return slice(0, int(np.searchsorted(time, self.horizon, side="right")))

    def motion(self, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        key = part, float(time.max()), *x, *z
        if key not in self._recent:
            # The derivatives of one quantity are asked for in turn.
            self._recent = dict(list(self._recent.items())[-3:])
            self._recent[key] = self._history(part, float(time.max()) + STENCIL * self.step, x, z)
        start, history = self._recent[key]
        return interpolated(history, np.maximum(time - start, 0) / self.step, order) / self.step**order

    def paddle(self, time: FloatArray) -> FloatArray:
        return self.excitation.signal(time[0], float(np.ptp(time)) / max(time.size - 1, 1), time.size)

    def envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        start, history = self._history("z", float(time.max()) + STENCIL * self.step, x, 0 * x)
        return interpolated(envelope(history), np.maximum(time - start, 0) / self.step)

    @abstractmethod
    def _history(self, part: Part, until: float, x: FloatArray, z: FloatArray) -> tuple[float, FloatArray]:
        """When it starts, in still water, and its values at each fine step, shaped (time, point)."""
