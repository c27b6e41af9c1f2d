"""The model of swell that travels along a line from storms at x = 0."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import Block, step_through
from sim.engine.summation.synthesis import superpose, superpose_envelope
from sim.errors import InputError
from sim.models.footprint import Footprint
from sim.models.layout import Defaults, Region, checked_clock, lay_out, round_down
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

GRID_INTERVALS = 400  # of the default grid
GRID_MARGIN = 1.1  # the default grid's length, divided by the distance of the farthest site
RECORD_SAMPLES_PER_PERIOD = 10  # the default sampling of the records, for the shortest period
ROWS_PER_BLOCK = 1024  # limits the memory
TRANSFORM_COST_RATIO = 4  # one transform along x costs about as much as this many along the time axis


def _envelope_blocks(waves: FreeWaves, clock: Clock, x: FloatArray) -> Iterator[Block]:
    """The envelope on an evenly spaced x, shaped (time, x).

    If there are few times, it is faster to transform along x at each time than along the time axis at each x.
    """
    if TRANSFORM_COST_RATIO * clock.count > x.size:
        yield from step_through(waves, clock, x, summation=superpose_envelope)
        return
    # The complex conjugate of Σ a exp i(kx − ωt) has the same modulus, and has the roles of x and t exchanged.
    swapped = replace(waves, omega=waves.wavenumber, wavenumber=waves.omega, amplitude=waves.amplitude.conj())
    grid = Clock(float(x[0]), float(x[-1] - x[0]) / (x.size - 1), x.size)
    for block in step_through(swapped, grid, clock.times(), summation=superpose_envelope):
        yield Block(block.columns, block.rows, block.values.T)


class SwellLineModel(WaveModel[SwellScenario]):
    """The layout's coarse clock serves the envelopes on the grid, and `record_clock` resolves the waves at points."""

    def __init__(self, scenario: SwellScenario) -> None:
        super().__init__(scenario)
        self.storms = [
            LineStorm.of(storm, number, start, self.medium)
            for number, (storm, start) in enumerate(zip(scenario.storms, scenario.storm_starts(), strict=True), 1)
        ]
        self.sites = [
            site.model_copy(update={"name": site.name or f"site {number}"})
            for number, site in enumerate(scenario.sites, 1)
        ]
        self.distances = {str(site.name): site.distance or 0.0 for site in self.sites}
        radiated = sorted({period for storm in self.storms for period in storm.periods}, reverse=True)
        self.periods = list(dict.fromkeys(scenario.periods)) or radiated
        require_unblocked(2 * math.pi / min(self.periods), self.medium.water)
        self.shortest_period = min(storm.sea.shortest_period for storm in self.storms)

        farthest = max(self.distances.values())
        end = max(self._end_time(storm, period, farthest) for storm in self.storms for period in self._timed(storm))
        length = GRID_MARGIN * farthest
        defaults = Defaults(
            start=0.0, duration=end, step=math.inf, x_start=0.0, x_stop=length, spacing=length / GRID_INTERVALS
        )
        self.layout = lay_out(scenario, defaults)
        record_step = scenario.time.record_step or round_down(self.shortest_period / RECORD_SAMPLES_PER_PERIOD)
        self.record_clock = checked_clock(scenario, self.layout.clock.start, self.layout.clock.duration, record_step)

    def _timed(self, source: LineStorm) -> list[float]:
        """The storm's own periods, and every period of the arrival table that it radiates."""
        return [*source.periods, *(period for period in self.periods if source.amplitude_at(2 * math.pi / period))]

    def _end_time(self, source: LineStorm, period: float, distance: float) -> float:
        """The time at which the last waves of this period have passed the distance, with a margin for dispersion."""
        travel = distance / float(self.medium.group_speed(self.medium.wavenumber(2 * math.pi / period)))
        return source.start + travel + source.storm.duration + 0.1 * travel + 6 * RISE_PERIODS * period

    def _resolved_sections(self) -> dict[str, Any]:
        time = self.layout.as_sections(self.scenario)["time"]
        return {
            "time": time.model_copy(update={"record_step": self.record_clock.step}),
            "storms": tuple(source.storm for source in self.storms),
            "sites": tuple(self.sites),
            "periods": tuple(self.periods),
        }

    def footprint(self) -> Footprint:
        """A storm's record and envelopes take up space only at the times when it has waves."""
        layout = self.layout
        clock = self.record_clock
        farthest = self.reach.farthest_from(0.0)
        storm_values = sum(clock.part(source.active_rows(clock, 0.0)).count for source in self.storms)
        active_rows = sum(layout.clock.part(source.active_rows(layout.clock, farthest)).count for source in self.storms)
        grid_values = layout.x.size * (layout.clock.count + active_rows * len(self.periods))
        record_values = clock.count * (1 + len(self.sites) + self._probe_series)
        return Footprint(
            stored_values=grid_values + storm_values + record_values,
            longest_history=clock.count,
            remedy="Lengthen time.record_step, or drop far sites.",
            fixed_values=clock.count * (1 + 2 * len(layout.particles)),
        )

    @property
    def reach(self) -> Region:
        return Region(self.record_clock, np.r_[0.0, list(self.distances.values()), self.layout.region.places])

    def field_for(self, reach: Region) -> FreeWaves:
        """The waves of the storms that affect this region."""
        clock = reach.clock
        farthest = reach.farthest_from(0.0)
        active = [source for source in self.storms if clock.part(source.active_rows(clock, farthest)).count]
        # A field needs some components even if the sea is calm.
        sources = active or self.storms[:1]
        return FreeWaves.joined([field for source in sources for field in source.fields(clock, farthest)])

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x", "z", "site")

    def _positions(self, request: "Request") -> FloatArray:
        """The default is the sites, because the grid is much too coarse to resolve the waves."""
        request.refuse_both("x", "site")
        if "x" not in request:
            return np.array(list(self.distances.values()))[request.site_indices(list(self.distances))]
        x = request.axis("x")
        if x.min() < 0:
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
        """η at each storm and at each site."""
        clock = self.record_clock
        sites_shape = (clock.count, len(distances))
        storms_shape = (clock.count, len(self.storms))
        # These create the variables, even if no waves arrive during the run.
        yield Piece("sites/eta", 0.0, sites_shape, (0, 0), adds=True)
        yield Piece("storms/eta", 0.0, storms_shape, (0, 0), adds=True)
        records = []
        for index, source in enumerate(self.storms):
            records.append((source, 0.0, "storms/eta", storms_shape, index))
            records += [(source, x, "sites/eta", sites_shape, column) for column, x in enumerate(distances)]
        for done, (source, x, path, shape, column) in enumerate(records, 1):
            # Each storm is summed only while its waves pass, so the cost is linear in the number of storms.
            rows = source.active_rows(clock, x)
            passage = clock.part(rows)
            if passage.count:
                for field in source.fields(passage, x):
                    amplitudes = field.response(Quantity.DISPLACEMENT_Z, np.array([x]), np.zeros(1))
                    amplitudes *= field.amplitudes(passage.start)
                    eta = superpose(amplitudes, field.omega, passage.step, passage.count)[:, 0]
                    yield Piece(path, eta, shape, (rows, column), adds=True)
            progress("Simulating the records", done / len(records))

    def _predicted_fronts(self) -> FloatArray:
        """x = cg (t − t₀), shaped (time, storm, period). It is NaN off the grid, or if the storm lacks that period."""
        omegas = 2 * np.pi / np.array(self.periods)
        elapsed = self.layout.clock.times()[:, None, None] - np.array([[source.start] for source in self.storms])
        fronts = elapsed * self.medium.group_speed(self.medium.wavenumber(omegas))
        is_radiated = np.array([[source.amplitude_at(omega) > 0 for omega in omegas] for source in self.storms])
        grid_end = self.layout.x[-1] if self.layout.x.size else math.inf
        return np.where(is_radiated & (fronts >= 0) & (fronts <= grid_end), fronts, np.nan)

    def _envelopes(self, progress: Progress) -> Iterator[Piece]:
        """The total envelope, and the envelope of each storm and period.

        Envelopes are added as energies, because the beats between them are much shorter than the grid spacing.
        """
        clock = self.layout.clock
        x = self.layout.x
        farthest = self.reach.farthest_from(0.0)
        total_shape = (clock.count, x.size)
        period_shape = (clock.count, len(self.storms), len(self.periods), x.size)
        # These create the variables, even if no storm radiates any of the periods.
        yield Piece("envelope", 0.0, total_shape, (0, 0), as_energy=True)
        yield Piece("period_envelope", 0.0, period_shape, (0, 0, 0, 0))
        omegas = 2 * np.pi / np.array(self.periods)
        for index, source in enumerate(self.storms):
            if source.is_random:
                yield from self._random_sea_envelope(source, farthest)
                # A regular wave represents the band around each period, whose own envelope is too irregular to
                # show a front.
                bands = [(omega, source.amplitude_at(omega)) for omega in omegas]
                components = [(omega, amplitude) for omega, amplitude in bands if amplitude]
            else:
                components = list(zip(source.components.omega, source.components.amplitude, strict=True))
            for done, (omega, amplitude) in enumerate(components):
                active = source.active_rows(clock, farthest, omega)
                passage = clock.part(active)
                burst = source.burst(omega, amplitude, passage, farthest)
                if not passage.count:
                    continue
                period_indices = np.flatnonzero(np.isclose(omegas, omega, rtol=SAME_PERIOD, atol=0)).tolist()
                fraction_done = 0.0
                for block in _envelope_blocks(burst, passage, x):
                    rows = slice(active.start + block.rows.start, active.start + block.rows.stop)
                    if not source.is_random:
                        yield Piece("envelope", block.values, total_shape, (rows, block.columns), as_energy=True)
                    for period in period_indices:
                        yield Piece("period_envelope", block.values, period_shape, (rows, index, period, block.columns))
                    fraction_done += block.values.size / (passage.count * x.size)
                    progress("Simulating", (index + (done + fraction_done) / len(components)) / len(self.storms))
            progress("Simulating", (index + 1) / len(self.storms))

    def _random_sea_envelope(self, source: LineStorm, farthest: float) -> Iterator[Piece]:
        clock = self.layout.clock
        x = self.layout.x
        active = source.active_rows(clock, farthest)
        for first in range(active.start, active.stop, ROWS_PER_BLOCK):
            rows = slice(first, min(first + ROWS_PER_BLOCK, active.stop))
            envelope = source.mean_envelope(clock.part(rows).times(), x)
            yield Piece("envelope", envelope, (clock.count, x.size), (rows,), as_energy=True)
