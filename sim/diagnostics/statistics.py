"""What each gauge got while the waves were there, beside what was asked."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from sim.analysis.records.statistics import greatest_height, highest_third, periodogram, zero_crossing_waves
from sim.analysis.records.wave_interval import wave_rows
from sim.arrays import FloatArray
from sim.display import shown
from sim.results.findings import GaugeStatistics
from sim.results.result import Result
from sim.scenario import Scenario
from sim.scenario.spectra import BAND, uncut_spectrum
from sim.scenario.waves import Spectrum as SeaKeys
from sim.theory import Spectrum

# A change in the asked sea that is smaller than this share is not told.
UNCHANGED = 0.005
ROWS_AT_ONCE = 1024


def target_statistics(scenario: Scenario, waves: SeaKeys, made: Spectrum) -> GaugeStatistics:
    """Of the whole spectrum, which fixes no H1/3 or Hmax. Its note says how the sea that is ``made`` differs."""
    whole = uncut_spectrum(waves, waves.significant_height, scenario.water)
    standard = waves.shape != "table"
    peak = waves.peak_period if standard and waves.peak_period else whole.peak_period
    hm0 = waves.significant_height or whole.hm0
    te = whole.energy_period
    tz = whole.zero_crossing_period
    figures = {
        "Hm0": (hm0, made.hm0, "m"),
        "Tp": (peak, made.peak_period, "s"),
        "Te": (te, made.energy_period, "s"),
        "Tz": (tz, made.zero_crossing_period, "s"),
    }
    changed = [
        f"{name} = {shown(got, unit, scenario.display_units, 3)}"
        for name, (asked, got, unit) in figures.items()
        if abs(got / asked - 1) > UNCHANGED
    ]
    sentences = []
    if standard:
        outside = (whole.frequency * peak < BAND[0]) | (whole.frequency * peak > BAND[1])
        share = float(np.sum((whole.density * whole.widths)[outside])) / whole.moment(0)
        sentences.append(
            f"The spectrum is cut off below {BAND[0] / peak:.3g} Hz and above {BAND[1] / peak:.3g} Hz, where "
            f"{share:.1%} of its variance lies, and the rest is scaled up to the asked Hm0."
        )
    if waves.shape == "tma" and abs(made.peak_period / peak - 1) > UNCHANGED:
        sentences.append("TMA's depth factor moves the peak from the deep-water Tp that is asked.")
    if 2 * math.pi * made.frequency[-1] > scenario.water.blocking_omega:
        sentences.append("The current blocks the shortest waves.")
    if changed:
        sentences.append(f"So the simulated sea has {', '.join(changed)}.")
    crossing = scenario.output.zero_crossing
    return GaugeStatistics("asked", hm0, peak, te, None, None, tz, zero_crossing=crossing, note=" ".join(sentences))


def measured_statistics(
    result: Result, rows_at: Callable[[float], slice] | None = None, repeat: float | None = None
) -> Iterator[GaugeStatistics]:
    """Of each gauge that saw a wave. ``rows_at`` an x hold steady waves; without it each record shows its own."""
    if not result.has.gauges or (time := result.times_of("gauges")).size < 2:
        return
    step = float(time[1] - time[0])
    crossing = result.settings.output.zero_crossing
    for column, (name, x) in enumerate(zip(result["gauges/name"], result["gauges/x"], strict=True)):
        record = np.asarray(result.dataset("gauges/eta")[:, column], dtype=float)
        if not np.ptp(record):
            continue
        rows = rows_at(float(x)) if rows_at else wave_rows(record, periodogram(record, step).energy_period / step)
        eta = record[rows]
        times = time[rows]
        heights, periods = zero_crossing_waves(eta, step, crossing) if eta.size else (eta, eta)
        if eta.size < 2 or (rows_at and not heights.size):
            continue
        spectrum = periodogram(eta, step)
        third = highest_third(heights)
        short = repeat and eta.size * step < 0.99 * repeat
        yield GaugeStatistics(
            name,
            spectrum.hm0,
            spectrum.peak_period,
            spectrum.energy_period,
            float(third.mean()) if heights.size else None,
            float(third[-1]) if rows_at else greatest_height(record, crossing),
            float(periods.mean()) if heights.size else spectrum.zero_crossing_period,
            float(times[0]),
            float(times[-1]),
            crossing,
            f"the stretch is under one repeat, {repeat:.4g} s, so its Hm0 is not exactly the sea's." if short else "",
        )


def calm_notes(result: Result, measured: Iterable[GaugeStatistics]) -> list[str]:
    """Why some gauges have no figures."""
    names = {row.name for row in measured}
    calm = ", ".join(name for name in (result["gauges/name"] if result.has.gauges else ()) if name not in names)
    return [f"Too few waves reach {calm} between the start-up and the stop or the run's end."] if calm else []


def greatest_height_in(result: Result, nearest: float) -> float:
    """From this x on: at the gauges, and where on the grid the surface ranges most; 0 if neither is stored."""
    gauges = np.flatnonzero(result["gauges/x"] >= nearest) if result.has.gauges else ()
    records = [result.dataset("gauges/eta")[:, n] for n in gauges]
    if result.has.eta and result.x[-1] >= nearest:
        eta = result.dataset("eta")
        top = np.zeros(result.x.size)
        bottom = np.zeros(result.x.size)
        for row in range(0, len(eta), ROWS_AT_ONCE):
            block = eta[row : row + ROWS_AT_ONCE]
            top = np.maximum(top, block.max(axis=0))
            bottom = np.minimum(bottom, block.min(axis=0))
        records.append(eta[:, int(np.argmax(np.where(result.x >= nearest, top - bottom, -1)))])
    return max((greatest_height(record, result.settings.output.zero_crossing) for record in records), default=0.0)


def beat_time(omega: FloatArray) -> float | None:
    """The longest between two of these trains."""
    gaps = np.diff(np.unique(np.abs(omega)))
    return 2 * math.pi / float(gaps.min()) if gaps.size else None


def whole_cycles(rows: slice, cycle: float) -> slice:
    """The last of these rows that hold a whole number of cycles of so many samples; all, if they hold none."""
    cycles = math.floor((rows.stop - rows.start + 0.5) / cycle)
    return slice(max(rows.start, rows.stop - round(cycles * cycle)), rows.stop) if cycles > 0 else rows
