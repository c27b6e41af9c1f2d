"""The checks of swell on a line."""

import math
from dataclasses import replace

import numpy as np

from sim.analysis.records.arrival import BAND_TAILS
from sim.arrays import FloatArray
from sim.checks.front_line import front_line
from sim.checks.kinematics import FAINT, kinematics_checks
from sim.checks.measured import Measured
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.line import ROUTE, LineSolution
from sim.checks.reference.swell.storms import target_storms
from sim.checks.surface import gauge_check
from sim.checks.swell_line.arrivals import BAND, Passage, absence
from sim.checks.swell_line.envelopes import envelope_checks, measured_fronts
from sim.checks.swell_line.records import Pair, Records, written_rows
from sim.models.swell_line.model import SwellLineModel
from sim.results.findings import Check
from sim.results.result import Result

# Records are read at no fewer samples than this to the shortest period, where they have them.
SAMPLES_A_WAVE = 2.5


def measure(model: SwellLineModel, result: Result) -> Measured:
    scenario = model.settings
    clock = model.record_clock
    storms = target_storms(scenario)
    omegas = [2 * math.pi / period for period in scenario.periods]
    every = max(1, int(min(model.shortest_period, *scenario.periods) / (SAMPLES_A_WAVE * clock.step)))
    solution = LineSolution(storms, clock.times(), clock.step, every, model.reach.farthest_from(0.0))
    time = solution.time[::every]
    margin = BAND_TAILS / (BAND * min(omegas))
    checks: list[Check] = []

    def compared(name: str, subject: str, difference: FloatArray, exact: FloatArray, scale: float) -> None:
        share = np.abs(difference).max() / max(np.abs(exact).max(initial=0.0), FAINT * scale)
        checks.append(replace(Check.misfit(name, share, SURFACE_TOLERANCE, note=f"against {ROUTE}"), subject=subject))

    def column(path: str, index: int, written: slice = slice(None)) -> FloatArray:
        first, last, _ = written.indices(clock.count)
        first = math.ceil(first / every)
        values = np.zeros(time.size)
        # HDF5 is three times as quick if both dimensions are kept.
        read = result.dataset(path)[first * every : last, index : index + 1][::every, 0]
        values[first : first + read.size] = read
        return values

    sent = Records(time, every * clock.step, margin)
    written = written_rows(result.dataset("storms/eta"))
    for index, storm in enumerate(storms):
        (rows, exact) = solution.sent(storm)
        stored = column("storms/eta", index, written[index])
        sent.add(storm.name, rows.start, Pair(stored[rows].copy(), exact))
        stored[rows] -= exact
        compared("storm_record", storm.name, stored, exact, storm.amplitude)
        for omega in (each for each in omegas if not storm.components_at(each)):
            own = sent.spectra([storm.name], storm.start, storm.end)
            checks.append(absence(storm, omega, Pair(*(each.band(omega, BAND * omega) for each in own))))

    swell = solution.whole()
    arrivals = []
    timings = []
    for index, site in enumerate(scenario.sites):
        name = str(site.name)
        distance = site.distance or 0.0
        received = Records(time, every * clock.step, margin)
        stored = column("sites/eta", index)
        exact = swell.surface(time, np.array([distance]))[:, 0]
        compared("site_record", name, stored - exact, exact, swell.amplitude)
        received.add(name, 0, Pair(stored, exact))
        for storm in storms:
            for period in scenario.periods:
                passage = Passage(storm, storms, name, distance, period)
                timing = passage.check(received, sent) if passage.is_radiated else None
                timings += [timing] if timing else []
                arrivals.append(passage.arrival(timing))

    checks += envelope_checks(result, storms, omegas, model.layout.clock.step)
    radiated = [[bool(storm.components_at(omega)) for omega in omegas] for storm in storms]
    checks.append(front_line(result, storms, radiated, result.x[-1] if result.has.grid else math.inf))
    checks += [gauge_check(result, swell)] if result.has.gauges else []
    checks += kinematics_checks(result, swell, model.shortest_period)
    return Measured(timings + checks, arrivals, measured_fronts(result, storms, omegas))
