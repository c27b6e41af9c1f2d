"""What ``order`` 2 and 3 add to a model's linear waves, and what a run then stores."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.display import shown
from sim.engine.fields.field import Quantity
from sim.engine.steep.band import Band
from sim.engine.steep.correction import Correction, Source
from sim.engine.steep.pairs import PairSums
from sim.engine.steep.window import Window
from sim.engine.steep.zakharov import DivergedError
from sim.engine.summation.stepper import BLOCK_VALUES
from sim.models.flow import flow_values
from sim.models.layout import Reach
from sim.models.medium import Sea
from sim.models.pieces import Piece
from sim.models.quantities import FLOW, LINEAR_PART
from sim.progress import Progress, silent
from sim.scenario import Scenario
from sim.theory.limits import URSELL_LIMIT, ursell_number

if TYPE_CHECKING:
    from sim.models.waves import GriddedModel

# There the second harmonic is half as high as the first.
MAX_URSELL = 2 * URSELL_LIMIT
# The products of a window this large take about 600 MB.
MAX_BINS = 250_000


def require_weakly_nonlinear(scenario: Scenario, sea: Sea) -> None:
    ursell = float(ursell_number(sea.height, sea.wavenumber, scenario.water.depth))
    if ursell > MAX_URSELL:
        height = shown(sea.height * URSELL_LIMIT / ursell, "m", scenario.display_units, 3)
        scenario.refuse(
            ("order",),
            f"is {scenario.wave_order}, but the Ursell number HL²/h³ is {ursell:.3g}, and above {MAX_URSELL:g} the "
            f"expansion fails. It is good up to a height of {height}. Lower the waves, or use order: 1.",
        )


def band_ceiling(scenario: Scenario, sea: Sea) -> float:
    """The frequency of the ripple that the high waves move by a radian of its phase."""
    return math.sqrt(2 * scenario.water.gravity / sea.height)


class SteepWaves(ABC):
    """A model's waves of second and third order."""

    band: Band
    origin: float
    """Where the waves are those that were asked for."""
    _correction: Correction | None = None

    def __init__(self, model: "GriddedModel[Any]") -> None:
        self.model = model
        self.water = model.scenario.water

    @abstractmethod
    def _source(self, sums: PairSums) -> Source: ...

    @abstractmethod
    def _window(self, first: float, last: float, length: float, step: float) -> Window:
        """For the times at the origin that can matter, along a stretch of this length."""

    def _slowness(self, omega: float) -> float:
        return 1 / float(self.model.medium.group_speed(self.model.medium.wavenumber(omega)))

    @property
    def correction(self) -> Correction:
        """That of a run."""
        return self._own_correction(silent)

    def _own_correction(self, progress: Progress) -> Correction:
        self._correction = self._correction or self._correction_for(self.model.reach, progress)
        return self._correction

    def _correction_for(self, reach: Reach, progress: Progress = silent) -> Correction:
        scenario: Scenario = self.model.scenario
        water = self.water
        clock = reach.clock
        span = float(reach.places.min(initial=self.origin)), float(reach.places.max(initial=self.origin))
        slow = self._slowness(self.band.top)
        first = clock.start - (span[1] - self.origin) * slow
        last = clock.end + (self.origin - span[0]) * slow
        window = self._window(first, last, span[1] - span[0], clock.step)
        try:
            if window.bins > MAX_BINS:
                raise DivergedError(
                    f"would take {window.bins:,} frequencies, above the limit of {MAX_BINS:,}. "
                    "Shorten the run or the distance."
                )
            sums = PairSums(window)
            times = (clock.start, clock.end)
            source = self._source(sums)
            return Correction(sums, source, scenario.wave_order, water.depth, water.gravity, span, times, progress)
        except DivergedError as error:
            scenario.refuse(("order",), f"is {scenario.wave_order}, which {error}")

    def motion(self, time: FloatArray, quantity: Quantity, order: int, x: FloatArray, z: FloatArray) -> FloatArray:
        """What is to be added to the linear motion."""
        own = self.model.reach

        def sample(reach: Reach, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
            correction = self.correction if reach is own else self._correction_for(reach)
            return correction.motion(time, quantity, order, x, z)

        return own.stitched(sample, time, x, z)

    def pieces(self, linear: Iterable[Piece], progress: Progress) -> Iterator[Piece]:
        """The linear pieces, under their own names where they have a part of higher order; and then the wholes."""
        model = self.model
        if model.layout.x.size and not model.stores_eta:
            model.scenario.refuse(
                ("order",), "needs a grid that resolves the waves. Raise grid.points, or say grid: none."
            )
        self._own_correction(progress)
        for piece in linear:
            yield replace(piece, path=LINEAR_PART.get(piece.path, piece.path))
            if piece.path in ("eta", "gauges/eta"):
                yield piece
        yield from self._on_grid(progress)
        yield from self._at_gauges(progress)

    def _added_surface(self, path: str, time: FloatArray, x: FloatArray, columns: slice) -> Piece:
        added = self.motion(time, Quantity.DISPLACEMENT_Z, 0, x[columns], 0 * x[columns])
        return Piece(path, added, (time.size, x.size), (slice(None), columns), adds=True)

    def _on_grid(self, progress: Progress) -> Iterator[Piece]:
        model = self.model
        x = self.model.layout.x
        time = self.model.layout.clock.times()
        names = [name for name in FLOW if name in model.scenario.output.fields]
        z = model.levels() if names else np.zeros(1)
        for columns in _columns(x.size, time.size * z.size):
            yield self._added_surface("eta", time, x, columns)
            flow = flow_values(partial(model.motion, time), model.scenario, x[columns], z, names) if names else ()
            for name, values in flow:
                yield Piece(name, values, (time.size, z.size, x.size), (slice(None), slice(None), columns))
            progress("Adding the higher orders", min(columns.stop / x.size, 1.0))

    def _at_gauges(self, progress: Progress) -> Iterator[Piece]:
        model = self.model
        gauges = self.model.layout.gauges
        time = self.model.layout.clock.times()
        x = np.array([gauge.x for gauge in gauges])
        shape = (time.size, len(gauges))
        for columns in _columns(x.size, time.size):
            yield self._added_surface("gauges/eta", time, x, columns)
            bound = self.correction.bound_surface(time, x[columns])
            yield Piece("gauges/bound_eta", bound, shape, (slice(None), columns))
            progress("Adding them at the gauges", min(columns.stop / x.size, 1.0))
        for column, gauge in enumerate(gauges if any(each.z is not None for each in gauges) else ()):
            motion = partial(model.motion, time)
            at = (slice(None), column)
            if gauge.z is None:
                yield from (Piece(f"gauges/{name}", np.nan, shape, at) for name in FLOW)
                continue
            for name, values in flow_values(motion, model.scenario, x[[column]], np.array([gauge.z]), list(FLOW)):
                yield Piece(f"gauges/{name}", values[:, 0, 0], shape, at)
                progress("Adding them under the surface", (column + 1) / x.size)


def _columns(count: int, values_each: int) -> Iterator[slice]:
    width = int(np.clip(BLOCK_VALUES // values_each, 1, 64))
    return (slice(left, left + width) for left in range(0, count, width))
