"""The corrections of second and third order that ``order: 2`` and ``order: 3`` add to a model's linear waves."""

import math
from abc import ABC, abstractmethod
from typing import Any

from sim.arrays import FloatArray
from sim.display import shown
from sim.engine.fields.field import Quantity
from sim.engine.steep.band import Band
from sim.engine.steep.correction import Correction, Source
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.steep.zakharov import DivergedError
from sim.models.layout import Region
from sim.models.medium import Medium, Sea
from sim.progress import Progress, silent
from sim.scenario import Scenario
from sim.theory.limits import MAX_URSELL, URSELL_LIMIT, ursell_number

MAX_BINS = 250_000  # the products of pairs of this many frequencies take about 600 MB


def require_weakly_nonlinear(scenario: Scenario, sea: Sea) -> None:
    """Refuses waves whose Ursell number HL²/h³ is too large for a Stokes expansion."""
    ursell = float(ursell_number(sea.height, sea.wavenumber, scenario.water.depth))
    if ursell > MAX_URSELL:
        height = shown(sea.height * URSELL_LIMIT / ursell, "m", scenario.display_units, 3)
        scenario.refuse(
            ("order",),
            f"is {scenario.wave_order}, but the Ursell number HL²/h³ is {ursell:.3g}, and above {MAX_URSELL:g} the "
            f"expansion fails. It is good up to a height of {height}. Lower the waves, or use order: 1.",
        )


def cutoff_omega(scenario: Scenario, sea: Sea) -> float:
    """The highest angular frequency that takes part in nonlinear interactions: ω = √(2g/H).

    Here kH/2 = 1 in deep water, so the orbital motion of the large waves shifts a short wave's phase by one radian.
    """
    return math.sqrt(2 * scenario.water.gravity / sea.height)


class SteepWaves(ABC):
    """The nonlinear part of a model's waves. ``region`` holds the times and positions of the run."""

    band: Band
    origin: float
    """The x at which the linear waves equal the target waves, in m."""

    def __init__(self, scenario: Scenario, medium: Medium, region: Region) -> None:
        self._scenario = scenario
        self._medium = medium
        self._region = region
        self._correction: Correction | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy omits the correction, which is large and holds local functions, and computes it again if needed."""
        return vars(self) | {"_correction": None}

    @property
    def correction(self) -> Correction:
        """The correction for the run's region."""
        return self.prepare_correction(silent)

    def prepare_correction(self, progress: Progress) -> Correction:
        """Returns `correction`, and reports progress if it has to be computed first."""
        if self._correction is None:
            self._correction = self._correction_for(self._region, progress)
        return self._correction

    def motion(self, time: FloatArray, quantity: Quantity, derivative: int, x: FloatArray, z: FloatArray) -> FloatArray:
        """The nonlinear part of a time derivative of the quantity at the points (x, z), shaped (time, point)."""

        def sample(region: Region, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
            correction = self.correction if region is self._region else self._correction_for(region)
            return correction.motion(time, quantity, derivative, x, z)

        return self._region.sample_anywhere(sample, time, x, z)

    @abstractmethod
    def _source(self, sums: PairSums) -> Source:
        """The spectrum of the waves that pass the origin."""

    @abstractmethod
    def _window(self, first: float, last: float, length: float, step: float) -> Window:
        """The Fourier window for waves that pass the origin between these times, in a region of this length."""

    def _slowness(self, omega: float) -> float:
        """1 / cg, in s/m."""
        return 1 / float(self._medium.group_speed(self._medium.wavenumber(omega)))

    def _correction_for(self, region: Region, progress: Progress = silent) -> Correction:
        scenario = self._scenario
        water = scenario.water
        clock = region.clock
        x_min = float(region.places.min(initial=self.origin))
        x_max = float(region.places.max(initial=self.origin))
        # The waves that are in the region during the clock's times pass the origin between these two times.
        slowness = self._slowness(self.band.top)
        first = clock.start - (x_max - self.origin) * slowness
        last = clock.end + (self.origin - x_min) * slowness
        window = self._window(first, last, x_max - x_min, clock.step)
        try:
            if window.bins > MAX_BINS:
                raise DivergedError(
                    f"would take {window.bins:,} frequencies, above the limit of {MAX_BINS:,}. "
                    "Shorten the run or the distance."
                )
            sums = PairSums(window)
            source = self._source(sums)
            x_range = (x_min, x_max)
            time_range = (clock.start, clock.end)
            order = scenario.wave_order
            return Correction(sums, source, order, water.depth, water.gravity, x_range, time_range, progress)
        except DivergedError as error:
            scenario.refuse(("order",), f"is {scenario.wave_order}, which {error}")
