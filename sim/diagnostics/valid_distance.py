"""The distance up to which a record matches real water wave by wave, and the warnings for gauges beyond it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.validity import adjustable_order
from sim.display import shown
from sim.models.medium import Sea
from sim.results.findings import Fact
from sim.scenario import Scenario
from sim.scenario.sections import Gauge
from sim.theory.bed import Bed
from sim.theory.limits import MAX_URSELL, ursell_number
from sim.theory.nonlinear_error import NonlinearError, SourceWaves, nonlinear_error

# A record is valid while its estimated NRMSE is below this. A true NRMSE of 0.3 is then caught even if the estimate
# is a third too low, and one of 0.1 is not reported unless the estimate is twice too high.
MAX_NRMSE = 0.2
# Above this relative second harmonic, the first harmonic loses over 5% of its amplitude, which no order includes.
STRONG_HARMONIC = 0.3
# The path has evenly spaced points over the region that is simulated, and then ever wider steps out to the last.
NEAR_POINTS = 101
FAR_POINTS = 50
FARTHEST = 1e5  # in lengths of that region
SHALLOW_KH = 1.3  # below it, strong harmonics come from the depth and not from the steepness
MAX_LISTED = 5  # the number of gauges that a warning names


class ValidDistance:
    """The growth of the nonlinear error between ``start`` and ``end``. The waves are prescribed at ``origin``.

    ``limit`` is an x beyond which no record is valid, such as where the waves break.
    """

    def __init__(
        self,
        scenario: Scenario,
        sea: Sea,
        waves: SourceWaves,
        bed: Bed,
        *,
        origin: float,
        start: float,
        end: float,
        limit: float = math.inf,
        in_flume: bool,
    ) -> None:
        self._scenario = scenario
        self._sea = sea
        self._waves = waves
        self._bed = bed
        self._origin = origin
        self._limit = max(limit, origin)
        self._in_flume = in_flume
        length = max(end - origin, sea.wavelength)
        far = np.geomspace(1, FARTHEST, FAR_POINTS + 1)[1:]
        self._distance = length * np.r_[np.linspace(0, 1, NEAR_POINTS), far]
        self._error = self._error_along(self._distance)
        self._last_valid_x = {
            order: min(self._x_at_limit(self._distance, self._error.nrmse(order)), self._limit) for order in (1, 2, 3)
        }
        self._first_valid_x = self._first_valid_x_from(start)

    def facts(self) -> Iterator[Fact]:
        if math.isfinite(self._first_valid_x):
            yield Fact("valid_from", "Individual waves are valid from x", self._first_valid_x, "m")
        yield Fact("valid_distance", "Individual waves are valid up to x", self._last_valid_x[self._order], "m")

    def nrmse_after(self, distance: FloatArray) -> FloatArray:
        """The estimated NRMSE of waves that have travelled these distances from the origin."""
        return np.asarray(np.interp(distance, self._distance, self._error.nrmse(self._order)))

    def is_valid_at(self, x: float) -> bool:
        last = self._last_valid_x[self._order]
        return last > self._origin and self._first_valid_x <= x <= last

    def warnings(self, gauges: Sequence[Gauge]) -> Iterator[str]:
        invalid = [gauge for gauge in gauges if not self.is_valid_at(gauge.x)]
        if beyond := [gauge for gauge in invalid if gauge.x >= self._origin]:
            farthest = max(gauge.x for gauge in beyond)
            last = self._last_valid_x[self._order]
            extent = f"only up to x = {self._metres(last)}" if last > self._origin else "nowhere"
            yield (
                f"At order {self._order}, individual waves match real water {extent}: nonlinear effects may make "
                f"the record more than {MAX_NRMSE:.0%} wrong at {gauge_names(beyond)}. "
                f"{self._what_still_holds(farthest)} {self._remedy(min(gauge.x for gauge in beyond))}"
            )
        if before := [gauge for gauge in invalid if gauge.x < self._origin]:
            yield (
                f"Individual waves at {gauge_names(before)} do not match real water: they are traced back so far from "
                f"x = {self._metres(self._origin)} that nonlinear effects may make the record more than "
                f"{MAX_NRMSE:.0%} wrong. Lower the height, or move the gauges closer."
            )
        is_shallow = self._sea.wavenumber * self._scenario.water.depth < SHALLOW_KH
        harmonic = self._harmonic_at(max((gauge.x for gauge in gauges), default=0.0))
        if self._order == 3 and is_shallow and harmonic > STRONG_HARMONIC:
            yield (
                "In water this shallow, order 3 gives worse harmonics than order 2: near the source its second "
                "harmonic can be a third of the real one. For the shape of the waves, use order: 2."
            )

    @property
    def _order(self) -> int:
        return self._scenario.wave_order

    def _error_along(self, offset: FloatArray) -> NonlinearError:
        depth = self._bed.depth_at(self._origin + offset)
        gravity = self._scenario.water.gravity
        return nonlinear_error(self._waves, np.abs(offset), depth, gravity, in_flume=self._in_flume)

    def _first_valid_x_from(self, start: float) -> float:
        """Before the origin, the waves are traced backwards. It is −inf if they are valid back to ``start``."""
        if start >= self._origin:
            return -math.inf
        offset = np.linspace(0, start - self._origin, NEAR_POINTS)
        nrmse = self._error_along(offset).nrmse(self._order)
        return self._x_at_limit(offset, nrmse) if nrmse[-1] > MAX_NRMSE else -math.inf

    def _x_at_limit(self, offset: FloatArray, nrmse: FloatArray) -> float:
        first_invalid = int(np.searchsorted(nrmse, MAX_NRMSE, side="right"))
        step = slice(max(first_invalid - 1, 0), first_invalid + 1)
        distance = float(np.interp(MAX_NRMSE, nrmse[step], offset[step]))
        if not distance:
            return self._origin
        # The estimate is not good to more than two digits.
        return round(self._origin + distance, 1 - math.floor(math.log10(abs(distance))))

    def _harmonic_at(self, x: float) -> float:
        return float(np.interp(x - self._origin, self._distance, self._error.harmonic))

    def _what_still_holds(self, x: float) -> str:
        if self._limit == self._origin:
            return "The waves break, so Hm0 is too high as well."
        if x > self._limit:
            return f"Hm0 and the peak period still hold up to x = {self._metres(self._limit)}."
        if self._harmonic_at(x) <= STRONG_HARMONIC:
            return "Hm0 and the peak period still hold."
        if self._order == 1:
            return "Hm0 still holds, but real waves move energy into their harmonics."
        return "The peak period still holds, but the harmonics make Hm0 too high; order: 1 gives the better Hm0."

    def _remedy(self, nearest: float) -> str:
        ursell = ursell_number(self._sea.height, self._sea.wavenumber, self._scenario.water.depth)
        if adjustable_order(self._scenario) is None or ursell > MAX_URSELL:
            return "No higher order applies to this case, so lower the height or move the gauges closer."
        # Of two orders that reach equally far, the lower is taken.
        best = max((1, 2, 3), key=lambda order: self._last_valid_x[order])
        if self._last_valid_x[best] <= self._last_valid_x[self._order]:
            return "No other order reaches further, so lower the height or move the gauges closer."
        reach = self._last_valid_x[best]
        advice = f"With order: {best}, individual waves would match up to x = {self._metres(reach)}"
        return f"{advice}." if reach >= nearest else f"{advice}, which is still too short, so lower the height."

    def _metres(self, x: float) -> str:
        return shown(x, "m", self._scenario.display_units, 3)


def gauge_names(gauges: Sequence[Gauge]) -> str:
    names = ", ".join(str(gauge.name) for gauge in gauges[:MAX_LISTED])
    return f"{names} and {len(gauges) - MAX_LISTED} more" if len(gauges) > MAX_LISTED else names
