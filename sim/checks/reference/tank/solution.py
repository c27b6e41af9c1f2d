"""The base class of the two independent solutions for a tank with a paddle."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from sim.analysis.records.envelope import envelope
from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import BoolArray, FloatArray
from sim.checks.reference.solution import MotionQuantity, Solution
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import Excitation

# The fraction of the amplitude that may be lost above the cut-off frequency. The engine has the same allowance.
TRUNCATION_ERROR = 2e-4
# The spectrum of an abrupt start decays too slowly for that. The cut-off is then limited to these multiples of the
# highest target frequency and of its wavenumber.
MAX_FREQUENCY_RATIO = 300
MAX_WAVENUMBER_RATIO = 400
# The surface is checked from this distance from the paddle, in depths.
USUAL_PADDLE_DISTANCE = 0.5
# In a short tank, or for a gauge, the distance may be as small as this, in depths.
MIN_PADDLE_DISTANCE = 0.1
# The limit of ω Δt for the highest target frequency, in radians. Interpolation in time is then accurate to 1e-4.
MAX_PHASE_STEP = 0.6
# A fraction of the amplitude. An envelope depends weakly on all past and future times, which each solution truncates.
ENVELOPE_TOLERANCE = 0.02


class TankSolution(Solution):
    """A solution that is computed with its own fine time step, and interpolated to the times of a run."""

    envelope_tolerance = ENVELOPE_TOLERANCE
    horizon: float
    """The last time that is solved, in s."""
    step: float
    """The fine time step, in s."""

    def __init__(self, channel: Channel, excitation: Excitation, gauges: Sequence[float]) -> None:
        self.channel = channel
        self.excitation = excitation
        self.amplitude = excitation.amplitude
        self.omega = excitation.omega
        self.is_abrupt = excitation.is_abrupt
        min_distance = MIN_PADDLE_DISTANCE * channel.depth
        distances = [USUAL_PADDLE_DISTANCE * channel.depth, channel.length / 4]
        distances += [x for x in gauges if x >= min_distance]
        self.nearest = max(min(distances), min_distance)
        """The smallest x at which the solution is valid, in m."""
        water = channel.water_at(0.0)
        highest = excitation.highest
        max_cutoff = min(
            MAX_FREQUENCY_RATIO * highest, float(water.omega(MAX_WAVENUMBER_RATIO * water.wavenumber(highest)))
        )
        self._cutoffs = np.geomspace(1.1 * highest, 100 * max_cutoff, 600)
        self._truncation_errors = excitation.fraction_above(self._cutoffs, self.nearest)
        self._max_cutoff = max_cutoff
        # Three crossings of the tank and 20 periods. The cut-off is lowered to save work only if this would not fit.
        self._start_up_time = 3 * float(channel.travel_time(self.omega, channel.length)) + 40 * math.pi / self.omega
        self._recent: dict[tuple[object, ...], tuple[float, FloatArray]] = {}

    def _choose_cutoff(self, allowed_error: float, affordable: Callable[[FloatArray], BoolArray]) -> float:
        """The lowest cut-off frequency in rad/s that meets ``allowed_error``, or else the highest affordable one.

        If the waves above the cut-off are not negligible, this also widens the tolerance and says so in ``route``.
        """
        within = self._cutoffs <= self._max_cutoff
        possible = np.flatnonzero(within & affordable(np.minimum(self._cutoffs, self._max_cutoff)))
        first_accurate = int(np.argmax((self._truncation_errors < allowed_error) | ~within))
        edge = min(first_accurate, int(possible.max(initial=0)))
        if self._truncation_errors[edge] > self.accuracy / 2:
            self.truncated_fraction = float(self._truncation_errors[edge])
            self.is_abrupt = True
            self.method_name += f", which leaves out the ripples above {self._cutoffs[edge] / (2 * math.pi):.3g} Hz"
        if self.excitation.aliased_fraction > self.accuracy / 2:
            self.truncated_fraction = self.truncated_fraction + self.excitation.aliased_fraction / 2
            self.is_abrupt = True
            self.method_name += ", with an allowance for the record's abrupt start"
        return float(self._cutoffs[edge])

    def covers(self, x: FloatArray) -> BoolArray:
        return np.asarray(x >= self.nearest * (1 - 1e-9))

    def rows(self, time: FloatArray) -> slice:
        return slice(0, int(np.searchsorted(time, self.horizon, side="right")))

    def motion(self, part: MotionQuantity, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        key = part, float(time.max()), *x, *z
        if key not in self._recent:
            # The checks request the derivatives of one quantity in turn, so the last few histories are kept.
            self._recent = dict(list(self._recent.items())[-3:])
            self._recent[key] = self._history(part, float(time.max()) + STENCIL * self.step, x, z)
        start, history = self._recent[key]
        return interpolated(history, np.maximum(time - start, 0) / self.step, order) / self.step**order

    def paddle(self, time: FloatArray) -> FloatArray:
        """The displacement of the paddle in m, at evenly spaced times."""
        return self.excitation.signal(time[0], float(np.ptp(time)) / max(time.size - 1, 1), time.size)

    def envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        start, history = self._history("z", float(time.max()) + STENCIL * self.step, x, 0 * x)
        return interpolated(envelope(history), np.maximum(time - start, 0) / self.step)

    @abstractmethod
    def _history(self, part: MotionQuantity, until: float, x: FloatArray, z: FloatArray) -> tuple[float, FloatArray]:
        """The start time, when the water is still, and the quantity at each fine step, shaped (time, point)."""
