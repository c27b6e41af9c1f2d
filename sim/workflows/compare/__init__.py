"""Comparison of a result with measurements: gauge records in a tank, or a buoy's sea states."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from sim.analysis.records.band import NO_LIMITS, Limits, band_passed, wave_band
from sim.analysis.records.skill import Skill, lag, skill
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.files import require_not_input
from sim.models.tank.model import TankModel
from sim.parsing import units
from sim.readers.gauges.columns import Record
from sim.readers.gauges.files import Column, PerColumn, files_in
from sim.results.result import PathLike, Result, beside, open_result
from sim.workflows.compare.buoy import SiteSkill, compare_buoy
from sim.workflows.compare.transfer import SpectralBand, compared_spectra, require_transfer_file, write_transfer
from sim.workflows.measurements import (
    LabFiles,
    LabOptions,
    QuantityInput,
    below_cutoff,
    frequency_limits,
    measured_band,
    merged_notes,
    time_span,
)

MIN_SAMPLES = 16  # The fewest shared samples for which skill scores are reported.
POSITION_TOLERANCE = 0.005  # m; a gauge and a column that are closer than this are at the same position.
TIME_TOLERANCE = 1e-9  # s; keeps an end sample that rounding puts just outside the result.
SPLINE_DEGREE = 5  # For interpolating the prediction to the measured times.


@dataclass(frozen=True)
class GaugeSkill(Skill):
    """The skill scores of one gauge against its measured column, from ``start`` to ``end`` (s)."""

    name: str
    column: str
    start: float
    end: float
    band: tuple[float, float] | None = None
    """The frequencies in which both records are compared, in Hz."""
    hm0: float | None = None
    """Of the measurement, in m."""
    target_hm0: float | None = None
    """Of the result's record, in m."""


@dataclass(frozen=True)
class Comparison:
    gauges: tuple[GaugeSkill, ...]
    sites: tuple[SiteSkill, ...]
    """Filled in place of ``gauges`` for a forecast on the globe."""
    shift: float
    """The offset that was added to the measured times, in s."""
    plot: Path | None
    warnings: tuple[str, ...]
    spectrum: tuple[SpectralBand, ...] = ()
    """The measured spectrum and its target, averaged over the gauges."""


def compare(
    result: Result | PathLike,
    files: PathLike | Sequence[PathLike],
    gauges: Mapping[str, str | int] | None = None,
    *,
    start: QuantityInput = None,
    end: QuantityInput = None,
    shift: QuantityInput = None,
    min_frequency: QuantityInput = None,
    max_frequency: QuantityInput = None,
    site: str | None = None,
    station: str | None = None,
    time_column: str | int | None = None,
    time_zone: str | None = None,
    sample_rate: QuantityInput = None,
    unit: str | None = None,
    sheet: str | None = None,
    gain: PerColumn = None,
    offset: PerColumn = None,
    despike: bool = False,
    sensor_height: PerColumn = None,
    depth: QuantityInput = None,
    density: QuantityInput = None,
    out: PathLike | None = None,
    transfer: PathLike | None = None,
) -> Comparison:
    """Compares a result with measurements, and scores the prediction.

    Args:
        result: A `Result`, or the path of one.
        files: One lab file, several, or a folder of them. For a forecast on the globe, one file of sea states.
        gauges: The measured column for each gauge. Default: the column with the same name or position.
        start: The first time to compare, in seconds of the result's time. For a forecast, it may be a date.
        end: The last time to compare.
        shift: Seconds to add to the measured times, or ``auto`` for the shift that best aligns the first gauge.
        min_frequency: The lower edge of the band that is analysed, in Hz. Default: above any seiche or drift.
        max_frequency: The upper edge, in Hz. Default: where the sensor's noise begins.
        site: The forecast site at which the buoy lies.
        station: The station to use from a file with several: a name, a number from 1, or a position.
        time_column: A lab file's time column, by name or by number from 1. Default: detected automatically.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.
        sample_rate: The sample rate in Hz, for a lab file with no time column.
        unit: The unit of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as in the file.
        sheet: The sheet of a workbook. Default: the sheet with the most numbers.
        gain: Metres per unit of a column, as ``0.021`` or ``"21 mm/V"``: one value for all columns, or a mapping.
        offset: A column's reading in still water, before the gain is applied. Default: estimated from the record.
        despike: Whether to interpolate across spikes. Spikes are always reported.
        sensor_height: A pressure sensor's height above the bed in metres, to convert its record to elevation: one
            value for all pressure columns, or a mapping.
        depth: The water depth at the pressure sensors, in metres.
        density: The density of the water at the pressure sensors, in kg/m³. Default: 1000.
        out: The plot's file. Default: ``compare.png`` beside a stored result, and no plot for one in memory.
        transfer: A YAML file to write the ``wavemaker.transfer`` table to, with which the next run of this tank would
            meet its target. It includes the table that the result used.

    Returns:
        The comparison. Each of its ``gauges`` has a ``correlation``, an ``nrmse``, a ``height_ratio`` and a ``lag``
        (s). ``spectrum`` has the measured spectrum and its target. A forecast has ``sites`` instead.

    Examples:
        >>> result = sim.simulate("orbits-deep", {"gauges": [{"name": "wp1", "x": 5}]})
        >>> files = sim.export(result, "gauges", "lab.csv")
        >>> round(sim.compare(result, files).gauges[0].correlation, 3)
        1.0
    """
    opened = open_result(result)
    paths = files_in(files)
    options = LabOptions(
        time_zone, time_column, sample_rate, unit, sheet, gain, offset, despike, sensor_height, depth, density
    )
    limits = frequency_limits(min_frequency, max_frequency)
    plot = None
    if out is not None:
        plot = Path(out)
    elif opened.path:
        plot = beside(opened, "compare.png")
    require_not_input(plot, [opened.path, *paths])
    if opened.has.sea_states:
        if len(paths) != 1 or gauges or shift is not None or options.are_given or limits != NO_LIMITS or transfer:
            raise InputError(
                "A forecast is compared with one buoy's file. "
                "It takes only site, station, time_zone, start, end and out."
            )
        buoy, notes = compare_buoy(opened, Path(paths[0]), site, (start, end), plot, station, time_zone)
        return Comparison((), (buoy,), 0.0, plot, notes)
    if site is not None or station is not None:
        option = "station" if site is None else "site"
        raise InputError(f"{option} is for a forecast on the globe. Pair gauges with columns: --gauge middle=wp3.")
    files_read = LabFiles.open(paths, options)
    if transfer is None:
        return _compare_gauges(opened, files_read, gauges, (start, end), shift, limits, plot)
    tank = opened.model
    if not isinstance(tank, TankModel):
        raise InputError(f"{opened.label} has no wavemaker.transfer to correct. Give a tank run with a wave-maker.")
    require_transfer_file(Path(transfer))
    found = _compare_gauges(opened, files_read, gauges, (start, end), shift, limits, plot)
    return replace(found, warnings=(*found.warnings, *write_transfer(found.spectrum, tank.transfer, Path(transfer))))


def _compare_gauges(
    result: Result,
    files: LabFiles,
    gauges: Mapping[str, str | int] | None,
    span: tuple[QuantityInput, QuantityInput],
    shift: QuantityInput,
    limits: Limits,
    plot: Path | None,
) -> Comparison:
    from scipy.interpolate import make_interp_spline

    from sim.plots.workflows.comparison import Overlay, write_overlays

    is_auto = isinstance(shift, str) and shift.strip().lower() == "auto"
    time_shift = 0.0 if is_auto else units.TIME.option("shift", shift or 0.0)
    start, end = time_span(*span)
    files = files.within((start - time_shift, end - time_shift))
    records, pairing_notes = _paired_records(result, files, gauges)
    limits = below_cutoff(limits, list(records.values()))
    result_time = result.times_of("gauges")
    degree = min(SPLINE_DEGREE, result_time.size - 1)
    splines = {name: make_interp_spline(result_time, result.gauge(name), k=degree) for name in records}
    if is_auto:
        first_gauge = next(iter(records))
        time_shift = _aligning_shift(records[first_gauge], splines[first_gauge], result_time)
    start = max(start, result_time[0] - TIME_TOLERANCE)
    end = min(end, result_time[-1] + TIME_TOLERANCE)

    rows = []
    overlays = []
    pairs = []
    for name, record in records.items():
        time = record.time + time_shift
        shared = (time >= start) & (time <= end)
        if shared.sum() < MIN_SAMPLES:
            raise InputError(
                f"{record.name} runs from {time[0]:g} s to {time[-1]:g} s and the result from {result_time[0]:g} s to "
                f"{result_time[-1]:g} s, which leaves {shared.sum()} samples to compare. "
                "Change start or end, or give a shift (auto finds one)."
            )
        time = time[shared]
        step = float(time[1] - time[0])
        # Both records choose the band, so that waves which only one of them has still count as a difference.
        both = np.column_stack([splines[name](time), record.values[shared]])
        band, band_notes = measured_band(f"{name} and its measurement", both, step, limits)
        predicted, measured = (band_passed(each, step, *band.edges) for each in both.T)
        pairing_notes += band_notes
        scores = skill(predicted, measured, step)
        rows.append(
            GaugeSkill(
                **asdict(scores),
                name=name,
                column=record.name,
                start=time[0],
                end=time[-1],
                band=band.edges,
                hm0=4 * float(measured.std()),
                target_hm0=4 * float(predicted.std()),
            )
        )
        overlays.append(Overlay(name, time, predicted, measured, scores, band.edges))
        pairs.append((predicted, measured, step))
    low = limits.low or 0.0
    spectrum = tuple(each for each in compared_spectra(pairs) if low <= each.frequency <= (limits.high or np.inf))
    if plot:
        write_overlays(result, overlays, plot)
    if result.scenario.get("time", {}).get("steady"):
        pairing_notes.append(
            f"This run is steady, so only {result_time[-1] - result_time[0]:.3g} s are compared, at the phase that the "
            "shift gives. To compare whole records, run without time: steady."
        )
    warnings = (*pairing_notes, *merged_notes(list(records.values())), *result.warnings)
    return Comparison(tuple(rows), (), time_shift, plot, warnings, spectrum)


def _aligning_shift(record: Record, prediction: Callable[[FloatArray], FloatArray], result_time: FloatArray) -> float:
    """The offset in s that, added to the record's times, best aligns the record with the prediction."""
    step = record.time[1] - record.time[0]
    predicted = prediction(np.arange(result_time[0], result_time[-1], step))
    measured = band_passed(record.values, step, *wave_band(record.values, step).edges)
    delay = step * lag(measured, predicted)
    return float(result_time[0] - record.time[0] + delay)


def _paired_records(
    result: Result, files: LabFiles, gauges: Mapping[str, str | int] | None
) -> tuple[dict[str, Record], list[str]]:
    """The measured record of each gauge that has one, and notes on the pairing."""
    names = [str(name) for group in ("gauges", "sites") if group in result for name in result[f"{group}/name"]]
    positions = dict(zip(names, result["gauges/x"], strict=False)) if result.has.gauges else {}
    opened = files.opened
    columns, notes = files.gauges()

    def columns_at(x: float) -> list[Column]:
        stated = {column: column.file.table.channel(column.number).x for column in columns}
        return [
            column
            for column, stated_x in stated.items()
            if stated_x is not None and abs(stated_x - x) <= POSITION_TOLERANCE
        ]

    if gauges:
        pairs = {name: opened.find(column) for name, column in gauges.items()}
        notes = []
    elif len(names) == len(columns) == 1:
        pairs = {names[0]: columns[0]}
    else:
        candidates = {name: [column for column in opened.matching(name) if column in columns] for name in names}
        # A file gives only a column's x, which cannot tell apart the gauges of a row along y.
        places = {(gauge.x, gauge.y) for gauge in result.findings.heights}
        is_x_ambiguous = len({x for x, _ in places}) < len(places)
        if not any(candidates.values()) and not is_x_ambiguous:
            candidates = {name: columns_at(x) for name, x in positions.items()}
        pairs = {name: matches[0] for name, matches in candidates.items() if matches}
        if not pairs or any(len(matches) > 1 for matches in candidates.values()):
            raise InputError(
                f"The result's gauges ({', '.join(names) or 'none'}) do not each match one column by name or position "
                f"({', '.join(map(opened.name, columns))}). Pair them, as in --gauge middle=wp3."
            )
    records = dict(zip(pairs, files.records(list(pairs.values())), strict=True))
    for name, record in records.items():
        if record.x is not None and name in positions and abs(record.x - positions[name]) > POSITION_TOLERANCE:
            notes.append(
                f"{name} stands at x = {positions[name]:g} m, but the file puts {record.name} at {record.x:g} m."
            )
    return records, notes
