"""Measurements laid over a result."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from sim.analysis.records.skill import Skill, lag, skill
from sim.errors import InputError
from sim.files import require_not_input
from sim.parsing import units
from sim.readers.gauges.columns import Record
from sim.readers.gauges.files import Column, ForEach, files_in
from sim.results.result import Result
from sim.runner import PathLike, beside, open_result
from sim.workflows.compare_buoy import SiteSkill, compare_buoy
from sim.workflows.measurements import LabFiles, LabOptions, Typed, notes_of, time_span

MIN_SAMPLES = 16
# In metres: gauges that are closer than this stand at one place.
SAME_PLACE = 0.005


@dataclass(frozen=True)
class GaugeSkill(Skill):
    name: str
    column: str
    start: float
    end: float


@dataclass(frozen=True)
class Comparison:
    gauges: tuple[GaugeSkill, ...]
    sites: tuple[SiteSkill, ...]
    """In place of the gauges, for a forecast on the globe."""
    shift: float
    """The seconds that were added to the measurement's clock."""
    plot: Path | None
    warnings: tuple[str, ...]


def compare(
    result: Result | PathLike,
    files: PathLike | Sequence[PathLike],
    gauges: Mapping[str, str | int] | None = None,
    *,
    start: Typed = None,
    end: Typed = None,
    shift: Typed = None,
    site: str | None = None,
    station: str | None = None,
    time_column: str | int | None = None,
    sample_rate: Typed = None,
    unit: str | None = None,
    sheet: str | None = None,
    gain: ForEach = None,
    offset: ForEach = None,
    despike: bool = False,
    out: PathLike | None = None,
) -> Comparison:
    """Lays measurements over a result, and scores the prediction.

    Args:
        result: A `Result`, or the path of one.
        files: One lab file, several, or a folder of them. For a forecast on the globe, one file of sea states.
        gauges: The measured column of each gauge. Default: that of the same name, or at the same position.
        start: The first time to compare, in seconds on the result's clock. For a forecast, a date will do too.
        end: The last.
        shift: Seconds to add to the measurement's clock, or ``auto`` for what best aligns the first gauge.
        site: The site of a forecast at which the buoy lies.
        station: In sea states of several sites: a name, a number from 1, or a position.
        time_column: A lab file's column of time, by name or by number from 1. Default: the one that is found.
        sample_rate: In Hz, for a lab file with no column of time.
        unit: Of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as the file states.
        sheet: Of a workbook. Default: the one with the most numbers.
        gain: The metres for each unit of a column, as ``0.021`` or ``"21 mm/V"``: one for all, or a mapping.
        offset: What a column reads in still water, before its gain. Default: the level that the record shows.
        despike: Whether to bridge spikes. They are named in any case.
        out: The plot's file. Default: ``compare.png`` beside a stored result, and no plot for one in memory.

    Returns:
        The comparison. Each of its ``gauges`` has a ``correlation``, an ``nrmse``, a ``height_ratio`` and a ``lag``
        (s). A forecast has ``sites`` in their place.

    Examples:
        >>> result = sim.simulate("orbits-deep", {"gauges": [{"name": "wp1", "x": 5}]})
        >>> files = sim.export(result, "gauges", "lab.csv")
        >>> round(sim.compare(result, files).gauges[0].correlation, 3)
        1.0
    """
    from scipy.interpolate import make_interp_spline

    from sim.plots.workflows.comparison import Overlay, write_overlays

    opened = open_result(result)
    paths = files_in(files)
    options = LabOptions(time_column, sample_rate, unit, sheet, gain, offset, despike)
    plot = Path(out) if out is not None else beside(opened, "compare.png") if opened.path else None
    require_not_input(plot, [opened.path, *paths])
    if opened.has.sea_states:
        if len(paths) != 1 or gauges or shift is not None or options.are_given:
            raise InputError(
                "A forecast is compared with one buoy's file, and takes only site, station, start, end and out."
            )
        buoy, notes = compare_buoy(opened, Path(paths[0]), site, (start, end), plot, station)
        return Comparison((), (buoy,), 0.0, plot, notes)
    if site is not None or station is not None:
        option = "station" if site is None else "site"
        raise InputError(f"{option} is for a forecast on the globe. Pair gauges with columns: --gauge middle=wp3.")
    records, left_out = _matched(opened, LabFiles.open(paths, options), gauges)
    first, last = time_span(start, end)
    clock = opened.times_of("gauges")
    curves = {name: make_interp_spline(clock, opened.gauge(name), k=min(5, clock.size - 1)) for name in records}
    if isinstance(shift, str) and shift.strip().lower() == "auto":
        name, record = next(iter(records.items()))
        step = record.time[1] - record.time[0]
        delay = step * lag(record.values, curves[name](np.arange(clock[0], clock[-1], step)))
        added = float(clock[0] - record.time[0] + delay)
    else:
        added = units.TIME.option("shift", shift or 0.0)

    rows = []
    overlays = []
    for name, record in records.items():
        time = record.time + added
        shared = (time >= max(first, clock[0] - 1e-9)) & (time <= min(last, clock[-1] + 1e-9))
        if shared.sum() < MIN_SAMPLES:
            raise InputError(
                f"{record.name} runs from {time[0]:g} s to {time[-1]:g} s and the result from {clock[0]:g} s to "
                f"{clock[-1]:g} s, which leaves {shared.sum()} samples to compare. "
                "Change start or end, or give a shift (auto finds one)."
            )
        time = time[shared]
        measured = record.values[shared]
        predicted = curves[name](time)
        found = skill(predicted, measured, float(time[1] - time[0]))
        rows.append(GaugeSkill(**asdict(found), name=name, column=record.name, start=time[0], end=time[-1]))
        overlays.append(Overlay(name, time, predicted, measured, found))
    if plot:
        write_overlays(opened, overlays, plot)
    return Comparison(tuple(rows), (), added, plot, (*left_out, *notes_of(list(records.values())), *opened.warnings))


def _matched(
    result: Result, files: LabFiles, gauges: Mapping[str, str | int] | None
) -> tuple[dict[str, Record], list[str]]:
    """The record of each gauge that has one, and notes."""
    names = [str(name) for group in ("gauges", "sites") if group in result for name in result[f"{group}/name"]]
    places = dict(zip(names, result["gauges/x"], strict=False)) if result.has.gauges else {}
    opened = files.opened
    (columns, notes) = files.gauges()

    def at(x: float) -> list[Column]:
        stated = {column: column.file.table.channel(column.number).x for column in columns}
        return [column for column, own in stated.items() if own is not None and abs(own - x) <= SAME_PLACE]

    if gauges:
        pairs = {name: opened.find(column) for name, column in gauges.items()}
        notes = []
    elif len(names) == len(columns) == 1:
        pairs = {names[0]: columns[0]}
    else:
        found = {name: [each for each in opened.matching(name) if each in columns] for name in names}
        found = found if any(found.values()) else {name: at(x) for name, x in places.items()}
        pairs = {name: each[0] for name, each in found.items() if each}
        if not pairs or any(len(each) > 1 for each in found.values()):
            raise InputError(
                f"The result's gauges ({', '.join(names) or 'none'}) do not each match one column by name or position "
                f"({', '.join(map(opened.name, columns))}). Pair them, as in --gauge middle=wp3."
            )
    records = dict(zip(pairs, files.records(list(pairs.values())), strict=True))
    for name, record in records.items():
        if record.x is not None and name in places and abs(record.x - places[name]) > SAME_PLACE:
            notes.append(f"{name} stands at x = {places[name]:g} m, but the file puts {record.name} at {record.x:g} m.")
    return records, notes
