"""The checks of swell on a line."""

import math
from dataclasses import replace

import numpy as np

from sim.analysis.records.arrival import BAND_TAILS
from sim.arrays import FloatArray
from sim.checks.front_line import front_line
from sim.checks.kinematics import MIN_RELATIVE_SCALE, kinematics_checks
from sim.checks.measured import Measured
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.line import ROUTE, LineSolution
from sim.checks.reference.swell.storms import TargetStorm, target_storms
from sim.checks.surface import gauge_check
from sim.checks.swell_line.arrivals import CORRELATION_BANDWIDTH, Passage
from sim.checks.swell_line.envelopes import envelope_checks, measured_fronts
from sim.checks.swell_line.records import Pair, Records, written_rows
from sim.models.swell_line.model import SwellLineModel
from sim.results.findings import Check
from sim.results.result import Result

# Records are subsampled to no fewer samples per shortest period than this, which is just above the Nyquist limit.
MIN_SAMPLES_PER_PERIOD = 2.5


def measure(model: SwellLineModel, result: Result) -> Measured:
    scenario = model.settings
    clock = model.record_clock
    storms = target_storms(scenario)
    omegas = [2 * math.pi / period for period in scenario.periods]
    stride = max(1, int(min(model.shortest_period, *scenario.periods) / (MIN_SAMPLES_PER_PERIOD * clock.step)))
    solution = LineSolution(storms, clock.times(), clock.step, stride, model.reach.farthest_from(0.0))
    time = solution.time[::stride]
    filter_margin = BAND_TAILS / (CORRELATION_BANDWIDTH * min(omegas))
    checks: list[Check] = []

    def read_record(path: str, column: int, written: slice = slice(None)) -> FloatArray:
        """One stored record at ``time``. It is zero outside the rows that were ``written``."""
        first, last, _ = written.indices(clock.count)
        first = math.ceil(first / stride)
        record = np.zeros(time.size)
        # HDF5 reads three times faster if both dimensions are kept.
        values = result.dataset(path)[first * stride : last, column : column + 1][::stride, 0]
        record[first : first + values.size] = values
        return record

    at_storms = Records(time, stride * clock.step, filter_margin)
    written = written_rows(result.dataset("storms/eta"))
    for index, storm in enumerate(storms):
        rows, exact = solution.source_record(storm)
        stored = read_record("storms/eta", index, written[index])
        at_storms.add(storm.name, rows.start, Pair(stored[rows].copy(), exact))
        stored[rows] -= exact  # In place, since a record can be long.
        checks.append(_record_check("storm_record", storm.name, stored, exact, storm.amplitude))
        checks += [_no_swell(storm, omega, at_storms) for omega in omegas if not storm.components_at(omega)]

    swell = solution.whole()
    arrivals = []
    arrival_checks = []
    for index, site in enumerate(scenario.sites):
        name = str(site.name)
        distance = site.distance or 0.0
        at_site = Records(time, stride * clock.step, filter_margin)
        stored = read_record("sites/eta", index)
        exact = swell.surface(time, np.array([distance]))[:, 0]
        checks.append(_record_check("site_record", name, stored - exact, exact, swell.amplitude))
        at_site.add(name, 0, Pair(stored, exact))
        for storm in storms:
            for period in scenario.periods:
                passage = Passage(storm, storms, name, distance, period)
                check = None
                if passage.is_radiated:
                    check = passage.check(at_site, at_storms)
                    arrival_checks.append(check)
                arrivals.append(passage.arrival(check))

    checks += envelope_checks(result, storms, omegas, model.layout.clock.step)
    radiated = [[bool(storm.components_at(omega)) for omega in omegas] for storm in storms]
    checks.append(front_line(result, storms, radiated, result.x[-1] if result.has.grid else math.inf))
    if result.has.gauges:
        checks.append(gauge_check(result, swell))
    checks += kinematics_checks(result, swell, model.shortest_period)
    return Measured(arrival_checks + checks, arrivals, measured_fronts(result, storms, omegas))


def _record_check(name: str, subject: str, difference: FloatArray, exact: FloatArray, amplitude: float) -> Check:
    """The largest difference from the independent solution, over the largest elevation, to the surface tolerance."""
    misfit = np.abs(difference).max() / max(np.abs(exact).max(initial=0.0), MIN_RELATIVE_SCALE * amplitude)
    return replace(Check.misfit(name, misfit, SURFACE_TOLERANCE, note=f"against {ROUTE}"), subject=subject)


def _no_swell(storm: TargetStorm, omega: float, at_storms: Records) -> Check:
    """``no_swell``: the amplitude in the storm's record at a period that the storm does not radiate.

    The tolerance is the leakage from other periods in the independent solution, plus the surface tolerance.
    """
    spectra = at_storms.spectra([storm.name], storm.start, storm.end)
    bands = [spectrum.band(omega, CORRELATION_BANDWIDTH * omega) for spectrum in spectra]
    stored, leakage = (float(np.abs(band.signal).max()) / storm.amplitude for band in bands)
    check = Check.misfit("no_swell", stored, leakage + SURFACE_TOLERANCE, note="the storm does not radiate this period")
    return replace(check, subject=f"{2 * math.pi / omega:g} s from {storm.name}")
