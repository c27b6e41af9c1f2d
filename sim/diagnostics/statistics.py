"""The wave statistics at each gauge, over the interval in which waves are present, and for the target spectrum."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from sim.analysis.records.band import band_passed, wave_band
from sim.analysis.records.statistics import greatest_height, highest_third, noise_threshold, periodogram, single_waves
from sim.analysis.records.wave_interval import wave_rows
from sim.arrays import FloatArray
from sim.display import shown
from sim.results.findings import GaugeStatistics
from sim.results.result import Result
from sim.scenario import Scenario
from sim.scenario.spectra import BAND, uncut_spectrum
from sim.scenario.waves import Spectrum as SeaKeys
from sim.theory import Spectrum

MIN_REPORTED_CHANGE = 0.005  # A smaller relative difference from the target spectrum is not reported.
FULL_REPEAT = 0.99  # This fraction of the repeat period counts as all of it, to allow for the time step.


def target_statistics(scenario: Scenario, waves: SeaKeys, simulated: Spectrum) -> GaugeStatistics:
    """The statistics of the target spectrum before it is cut off, with a note on how the simulated spectrum differs.

    A spectrum does not determine H1/3 or Hmax, so these are None.
    """
    target = uncut_spectrum(waves, waves.significant_height, scenario.water)
    is_parametric = waves.shape != "table"
    tp = waves.peak_period if is_parametric and waves.peak_period else target.peak_period
    hm0 = waves.significant_height or target.hm0
    te = target.energy_period
    tz = target.zero_crossing_period
    comparisons = {
        "Hm0": (hm0, simulated.hm0, "m"),
        "Tp": (tp, simulated.peak_period, "s"),
        "Te": (te, simulated.energy_period, "s"),
        "Tz": (tz, simulated.zero_crossing_period, "s"),
    }
    changed = [
        f"{name} = {shown(simulated_value, unit, scenario.display_units, 3)}"
        for name, (target_value, simulated_value, unit) in comparisons.items()
        if abs(simulated_value / target_value - 1) > MIN_REPORTED_CHANGE
    ]
    sentences = []
    if is_parametric:
        outside = (target.frequency * tp < BAND[0]) | (target.frequency * tp > BAND[1])
        lost_fraction = float(np.sum((target.density * target.widths)[outside])) / target.moment(0)
        sentences.append(
            f"The spectrum is cut off below {BAND[0] / tp:.3g} Hz and above {BAND[1] / tp:.3g} Hz, where "
            f"{lost_fraction:.1%} of its variance lies, and the rest is scaled up to the target Hm0."
        )
    if waves.shape == "tma" and abs(simulated.peak_period / tp - 1) > MIN_REPORTED_CHANGE:
        sentences.append("The TMA depth factor shifts the peak away from the deep-water target Tp.")
    if 2 * math.pi * simulated.frequency[-1] > scenario.water.blocking_omega:
        sentences.append("The current blocks the shortest waves.")
    if changed:
        sentences.append(f"As a result, the simulated sea has {', '.join(changed)}.")
    crossing = scenario.output.zero_crossing
    # The row's name is stored in results, so it keeps its spelling.
    return GaugeStatistics("asked", hm0, tp, te, None, None, tz, zero_crossing=crossing, note=" ".join(sentences))


def measured_statistics(
    result: Result, steady_rows_at: Callable[[int], slice] | None = None, repeat_period: float | None = None
) -> Iterator[GaugeStatistics]:
    """The statistics at each gauge that recorded a wave.

    ``steady_rows_at(n)`` gives the time steps in which the waves at gauge n are steady. Without it, the interval that
    contains waves is found from each record. An interval shorter than ``repeat_period``, in s, gets a note.
    """
    if not result.has.gauges:
        return
    time = result.times_of("gauges")
    if time.size < 2:
        return
    step = float(time[1] - time[0])
    crossing = result.settings.output.zero_crossing
    for column, name in enumerate(result["gauges/name"]):
        record = np.asarray(result.dataset("gauges/eta")[:, column], dtype=float)
        if not np.ptp(record):
            continue
        note = ""
        threshold = 0.0
        if "record/value" in result:
            # A measured record brings its noise and its seiche into the run.
            band = wave_band(record, step)
            record = band_passed(record, step, *band.edges)
            threshold = noise_threshold(record, band.noise)
            note = f"the statistics are for the band from {band.low:.3g} to {band.high:.3g} Hz."
        if steady_rows_at:
            rows = steady_rows_at(column)
        else:
            rows = wave_rows(record, periodogram(record, step).energy_period / step)
        eta = record[rows]
        if eta.size < 2:
            continue
        waves = single_waves(eta, step, crossing, threshold=threshold)
        heights = waves.height
        if steady_rows_at and not heights.size:
            continue
        spectrum = periodogram(eta, step)
        largest_heights = highest_third(heights)
        if repeat_period and eta.size * step < FULL_REPEAT * repeat_period:
            note = (
                f"the interval is shorter than the repeat period of {repeat_period:.4g} s, so its Hm0 may differ "
                "from the Hm0 of the whole sea."
            )
        yield GaugeStatistics(
            name=name,
            hm0=spectrum.hm0,
            tp=spectrum.peak_period,
            te=spectrum.energy_period,
            h_third=float(largest_heights.mean()) if heights.size else None,
            h_max=float(largest_heights[-1])
            if steady_rows_at
            else greatest_height(record, crossing, threshold=threshold),
            tz=float(waves.period.mean()) if heights.size else spectrum.zero_crossing_period,
            start=float(time[rows][0]),
            end=float(time[rows][-1]),
            zero_crossing=crossing,
            note=note,
        )


def calm_notes(result: Result, measured: Iterable[GaugeStatistics]) -> list[str]:
    """A note that names the gauges without statistics, if there are any."""
    if not result.has.gauges:
        return []
    measured_names = {row.name for row in measured}
    names = ", ".join(name for name in result["gauges/name"] if name not in measured_names)
    if not names:
        return []
    return [f"Too few waves reach {names} for statistics, after the start-up and before the paddle or the run stops."]


def beat_period(omega: FloatArray) -> float | None:
    """The longest beat period 2π/Δω between any two components, in s. None if there is only one frequency."""
    gaps = np.diff(np.unique(np.abs(omega)))
    return 2 * math.pi / float(gaps.min()) if gaps.size else None


def whole_cycles(rows: slice, samples_per_cycle: float) -> slice:
    """The last part of ``rows`` that spans a whole number of cycles, or all of it if it is shorter than one cycle."""
    cycles = math.floor((rows.stop - rows.start + 0.5) / samples_per_cycle)
    if cycles <= 0:
        return rows
    return slice(max(rows.start, rows.stop - round(cycles * samples_per_cycle)), rows.stop)
