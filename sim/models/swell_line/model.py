"""Swell on a line as a model."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import Block, step_through
from sim.engine.summation.synthesis import superpose, superpose_envelope
from sim.errors import InputError
from sim.models.base import OWN_HISTORIES
from sim.models.footprint import Footprint
from sim.models.layout import Defaults, Reach, checked_clock, lay_out, round_down
from sim.models.pieces import Piece, columns
from sim.models.sampling import probe_pieces
from sim.models.swell_line.storms import LineStorm
from sim.models.waves import WaveModel
from sim.progress import Progress
from sim.scenario import SwellScenario
from sim.scenario.spectra import require_unblocked
from sim.scenario.storm_seas import RISE_PERIODS, SAME_PERIOD

if TYPE_CHECKING:
    from sim.models.coordinates import Request

RANGE_POINTS = 400
ROWS_AT_ONCE = 1024
# A transform along x costs about as much as this many along the time.
POINTS_A_TIME = 4


def _envelope_blocks(waves: FreeWaves, clock: Clock, x: FloatArray) -> Iterator[Block]:
    """On an even grid. A storm that passes within a few of a long run's times is summed along x at each of them."""
    if POINTS_A_TIME * clock.count > x.size:
        yield from step_through(waves, clock, x, summation=superpose_envelope)
        return
    # The sum's conjugate has the same modulus, and is that of waves for which x and t have changed places.
    swapped = replace(waves, omega=waves.wavenumber, wavenumber=waves.omega, amplitude=waves.amplitude.conj())
    grid = Clock(float(x[0]), float(x[-1] - x[0]) / (x.size - 1), x.size)
    for block in step_through(swapped, grid, clock.times(), summation=superpose_envelope):
        yield Block(block.columns, block.rows, block.values.T)


class SwellLineModel(WaveModel[SwellScenario]):
    def __init__(self, scenario: SwellScenario) -> None:
        super().__init__(scenario)
        timed = enumerate(zip(scenario.storms, scenario.storm_starts(), strict=True), 1)
        self.storms = [LineStorm.of(storm, number, start, self.medium) for number, (storm, start) in timed]
        self.sites = [s.model_copy(update={"name": s.name or f"site {n}"}) for n, s in enumerate(scenario.sites, 1)]
        self.distances = {str(site.name): site.distance or 0.0 for site in self.sites}
        radiated = sorted({period for storm in self.storms for period in storm.periods}, reverse=True)
        self.periods = list(dict.fromkeys(scenario.periods)) or radiated
        require_unblocked(2 * math.pi / min(self.periods), self.medium.water)
        self.shortest_period = min(storm.sea.shortest_period for storm in self.storms)

        farthest = max(self.distances.values())
        last = max(self._passed(storm, period, farthest) for storm in self.storms for period in storm.periods)
        reach = 1.1 * farthest
        self.layout = lay_out(scenario, Defaults(0.0, last, math.inf, 0.0, reach, reach / RANGE_POINTS))
        record_step = scenario.time.record_step or round_down(self.shortest_period / 10)
        self.record_clock = checked_clock(scenario, self.layout.clock.start, self.layout.clock.duration, record_step)

    def _passed(self, source: LineStorm, period: float, distance: float) -> float:
        """When the last waves of this period are well past."""
        travel = distance / float(self.medium.group_speed(self.medium.wavenumber(2 * math.pi / period)))
        return source.start + travel + source.storm.duration + 0.1 * travel + 6 * RISE_PERIODS * period

    def _chosen_keys(self) -> dict[str, Any]:
        time = self.layout.as_keys(self.scenario)["time"]
        return {
            "time": time.model_copy(update={"record_step": self.record_clock.step}),
            "storms": tuple(source.storm for source in self.storms),
            "sites": tuple(self.sites),
            "periods": tuple(self.periods),
        }

    def footprint(self) -> Footprint:
        """A storm's own record and envelopes take room only while they are not calm."""
        layout = self.layout
        clock = self.record_clock
        farthest = self.reach.farthest_from(0.0)
        sent = sum(clock.part(source.rows(clock, 0.0)).count for source in self.storms)
        rows = sum(layout.clock.part(source.rows(layout.clock, farthest)).count for source in self.storms)
        on_range = layout.x.size * (layout.clock.count + rows * len(self.periods))
        remedy = "Lengthen time.record_step, or drop far sites."
        doubles = clock.count * (1 + 2 * len(layout.particles))
        return Footprint(
            on_range + sent + clock.count * (1 + len(self.sites) + self._probes - OWN_HISTORIES),
            clock.count,
            remedy,
            fixed_values=doubles,
        )

    @property
    def reach(self) -> Reach:
        return Reach(self.record_clock, np.r_[0.0, list(self.distances.values()), self.layout.reach.places])

    def field_for(self, reach: Reach) -> FreeWaves:
        """Of the storms whose waves are there within it."""
        clock = reach.clock
        farthest = reach.farthest_from(0.0)
        there = [source for source in self.storms if clock.part(source.rows(clock, farthest)).count] or self.storms[:1]
        return FreeWaves.joined([field for source in there for field in source.fields(clock, farthest)])

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "z", "site")

    def _places(self, request: "Request") -> FloatArray:
        """By default the sites: the grid is far too coarse for the waves."""
        request.refuse_both("x", "site")
        if "x" not in request:
            return np.array(list(self.distances.values()))[request.sites(list(self.distances))]
        if (x := request.axis("x")).min() < 0:
            raise InputError(f"x is {x.min():g} m, which is behind the storm. Give an x of 0 or more.")
        return x

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        layout = self.layout
        clock = self.record_clock
        distances = list(self.distances.values())
        yield Piece("fine_time", clock.times())
        yield Piece("period", self.periods)
        yield from columns(
            "storms",
            name=[str(source.storm.name) for source in self.storms],
            start=[source.start for source in self.storms],
            duration=[source.storm.duration for source in self.storms],
        )
        yield from columns("sites", name=list(self.distances), distance=distances)
        yield from self._records(distances, progress)
        if layout.gauges or len(layout.particles):
            yield from probe_pieces(self.field, self.scenario, layout, clock, self.shortest_period, progress)
        yield Piece("front/predicted", self._predicted_fronts())
        if layout.x.size:
            yield from self._envelopes(progress)

    def _records(self, distances: list[float], progress: Progress) -> Iterator[Piece]:
        """Each storm is summed only over its own passage, so the cost is linear in the storms."""
        clock = self.record_clock
        at_site = partial(Piece, "sites/eta", shape=(clock.count, len(distances)), adds=True)
        sent = partial(Piece, "storms/eta", shape=(clock.count, len(self.storms)), adds=True)
        yield from (each(0.0, at=(0, 0)) for each in (at_site, sent))
        places = list(enumerate(distances))
        records = [
            (source, piece, column, x)
            for index, source in enumerate(self.storms)
            for piece, column, x in ((sent, index, 0.0), *((at_site, *each) for each in places))
        ]
        for done, (source, piece, column, x) in enumerate(records, 1):
            rows = source.rows(clock, x)
            for field in source.fields(part, x) if (part := clock.part(rows)).count else ():
                there = field.response(Quantity.DISPLACEMENT_Z, np.array([x]), np.zeros(1))
                there *= field.amplitudes(part.start)
                yield piece(superpose(there, field.omega, part.step, part.count)[:, 0], at=(rows, column))
            progress("Simulating the records", done / len(records))

    def _predicted_fronts(self) -> FloatArray:
        omega = 2 * np.pi / np.array(self.periods)
        since = self.layout.clock.times()[:, None, None] - np.array([[source.start] for source in self.storms])
        fronts = since * self.medium.group_speed(self.medium.wavenumber(omega))
        radiated = np.array([[source.amplitude_at(each) > 0 for each in omega] for source in self.storms])
        on_range = (fronts >= 0) & (fronts <= (self.layout.x[-1] if self.layout.x.size else math.inf))
        return np.where(radiated & on_range, fronts, np.nan)

    def _envelopes(self, progress: Progress) -> Iterator[Piece]:
        """They add as energies: their beats are far finer than the grid."""
        clock = self.layout.clock
        x = self.layout.x
        farthest = self.reach.farthest_from(0.0)
        total = partial(Piece, "envelope", shape=(clock.count, x.size), as_energy=True)
        by_period = partial(Piece, "period_envelope", shape=(clock.count, len(self.storms), len(self.periods), x.size))
        # They are there even if no storm radiates any of the periods.
        yield from (total(0.0, at=(0, 0)), by_period(0.0, at=(0, 0, 0, 0)))
        omegas = 2 * np.pi / np.array(self.periods)
        for index, source in enumerate(self.storms):
            components = list(zip(source.components.omega, source.components.amplitude, strict=True))
            if source.is_random:
                passing = source.rows(clock, farthest)
                for first in range(passing.start, passing.stop, ROWS_AT_ONCE):
                    rows = slice(first, min(first + ROWS_AT_ONCE, passing.stop))
                    yield total(source.mean_envelope(clock.part(rows).times(), x), at=(rows,))
                # A steady train of each period stands for its band, whose own envelope is too ragged for a front.
                components = [(each, size) for each in omegas if (size := source.amplitude_at(each))]
            for done, (omega, amplitude) in enumerate(components):
                passing = source.rows(clock, farthest, omega)
                part = clock.part(passing)
                first = passing.start
                summed = 0.0
                burst = source.burst(omega, amplitude, part, farthest)
                for block in _envelope_blocks(burst, part, x) if part.count else ():
                    rows = slice(first + block.rows.start, first + block.rows.stop)
                    if not source.is_random:
                        yield total(block.values, at=(rows, block.columns))
                    for row in np.flatnonzero(np.isclose(omegas, omega, rtol=SAME_PERIOD, atol=0)):
                        yield by_period(block.values, at=(rows, index, int(row), block.columns))
                    summed += block.values.size / (part.count * x.size)
                    progress("Simulating", (index + (done + summed) / len(components)) / len(self.storms))
            progress("Simulating", (index + 1) / len(self.storms))
