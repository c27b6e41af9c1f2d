"""Inspection of input files: the format of each, how it was read, and statistics of its contents."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from sim.errors import InputError
from sim.files import require_not_input
from sim.readers import registry
from sim.readers.beds.description import BedSummary, holds_bed, summarise_bed
from sim.readers.gauges.columns import LabFile
from sim.readers.gauges.files import GaugeFiles, Paths, PerColumn, files_in
from sim.readers.sea_states.reading import read_states
from sim.readers.tracks.track import load_track
from sim.readers.winds.reading import holds_winds
from sim.results.result import PathLike
from sim.workflows.inspect.gauges import GaugeFileSummary, summarise_gauges, write_single_waves
from sim.workflows.inspect.ocean import SeaStateSummary, TrackSummary, summarise_sea_states, summarise_track
from sim.workflows.inspect.winds import WindSummary, summarise_winds
from sim.workflows.measurements import LabFiles, LabOptions, QuantityInput, frequency_limits, table_path, time_span

Summary = GaugeFileSummary | SeaStateSummary | TrackSummary | BedSummary | WindSummary


@dataclass(frozen=True)
class Inspection:
    files: tuple[Summary, ...]
    errors: tuple[str, ...]
    """The error message for each file that could not be read."""
    plot: Path | None


def inspect(
    files: Paths,
    *,
    start: QuantityInput = None,
    end: QuantityInput = None,
    min_frequency: QuantityInput = None,
    max_frequency: QuantityInput = None,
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
    station: str | None = None,
    track_storm: str | None = None,
    track_model: str | None = None,
    track_start: str | None = None,
    out: PathLike | None = None,
    table: PathLike | None = None,
) -> Inspection:
    r"""Identifies each file, reports how it was read, and summarises its gauges, sea states, track, bed or winds.

    Args:
        files: One file, several, or a folder of them.
        start: The start of the window: seconds for gauges, or a date for sea states. By default, a gauge's window
            is the interval that contains waves.
        end: The end of the window.
        min_frequency: The lower edge of the band that is analysed, in Hz. Default: above any seiche or drift.
        max_frequency: The upper edge, in Hz. Default: where the sensor's noise begins.
        time_column: A lab file's time column, by name or by number from 1. Default: detected automatically.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.
        sample_rate: The sample rate in Hz, for a lab file with no time column.
        unit: The unit of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as in the file.
        sheet: The sheet of a workbook of gauges. Default: the sheet with the most numbers.
        gain: Metres per unit of a column, as ``0.021`` or ``"21 mm/V"``: one value for all columns, or a mapping.
        offset: A column's reading in still water, before the gain is applied. Default: estimated from the record.
        despike: Whether to interpolate across spikes. Spikes are always reported.
        sensor_height: A pressure sensor's height above the bed in metres, to convert its record to elevation: one
            value for all pressure columns, or a mapping.
        depth: The water depth at the pressure sensors, in metres.
        density: The density of the water at the pressure sensors, in kg/m³. Default: 1000.
        station: The station to use from a file with several: a name, a number from 1, or a position.
        track_storm: The storm to use from a file with several: a name, a name and year, or an id.
        track_model: The forecast model to use from an ATCF a-deck.
        track_start: The date and time at which that forecast starts.
        out: A file to plot the contents in. Default: no plot.
        table: A CSV file to write each gauge's single waves to.

    Returns:
        The inspection. Each of its ``files`` has a ``format``, what it ``holds``, and ``notes``. A gauge file has
        ``channels`` with ``hm0``, ``tp``, ``h_third``, ``h_2_percent``, ``h_max``, ``tz``, their ``band`` and
        ``single_waves``, in SI. ``errors`` lists the unread files.

    Raises:
        InputError: If no file could be read.

    Examples:
        >>> import numpy as np
        >>> t = np.arange(0, 30, 0.04)
        >>> np.savetxt("wp1.txt", np.c_[t, 25 * np.sin(np.pi * t)], header="time wp1_mm")
        >>> channel = sim.inspect("wp1.txt").files[0].channels[0]
        >>> channel.sample_rate, round(channel.h_third, 3), round(channel.tp, 2)
        (25.0, 0.05, 2.0)
    """
    paths = files_in(files)
    options = LabOptions(
        time_zone, time_column, sample_rate, unit, sheet, gain, offset, despike, sensor_height, depth, density
    )
    limits = frequency_limits(min_frequency, max_frequency)
    require_not_input(out, paths)
    waves_table = table_path(table, paths)
    by_path: dict[Path, Summary] = {}
    errors: list[str] = []
    lab_files: list[LabFile] = []

    @contextmanager
    def collecting_errors() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            errors.append(str(error))

    for path in paths:
        with collecting_errors():
            # With a clock, columns named x, y and z are a record of motion.
            is_bed = time_column is None and sample_rate is None and holds_bed(path)
            holds = registry.BEDS if is_bed else registry.identify(path)[0]
            if holds == registry.BEDS:
                by_path[path] = summarise_bed(path)
            elif holds == registry.WINDS or (holds == registry.SEA_STATES and station is None and holds_winds(path)):
                by_path[path] = summarise_winds(path)
            elif holds == registry.SEA_STATES:
                by_path[path] = summarise_sea_states(path, read_states(path, station, time_zone), start, end)
            elif holds == registry.TRACKS:
                by_path[path] = summarise_track(
                    path, load_track(path, track_storm, model=track_model, start=track_start, time_zone=time_zone)
                )
            else:
                lab_files.append(options.open(path))
    for file in lab_files:
        with collecting_errors():
            span = None if start is None and end is None else time_span(start, end)
            by_path[file.path] = summarise_gauges(LabFiles(GaugeFiles(lab_files), options), file, span, limits)
    if not by_path:
        raise InputError("\n".join(dict.fromkeys(errors)))
    summaries = tuple(by_path[path] for path in paths if path in by_path)
    if not errors:
        window = {"start": start, "end": end}
        options_by_content: dict[str, dict[str, object]] = {
            registry.BEDS: {},
            registry.WINDS: {},
            registry.GAUGES: window | vars(options) | {"min_frequency": min_frequency, "max_frequency": max_frequency},
            registry.SEA_STATES: window | {"station": station, "time_zone": time_zone},
            registry.TRACKS: {
                "track_storm": track_storm,
                "track_model": track_model,
                "track_start": track_start,
                "time_zone": time_zone,
            },
        }
        summaries = _with_unused_options_noted(summaries, options_by_content)
    if waves_table:
        write_single_waves([each for each in summaries if isinstance(each, GaugeFileSummary)], waves_table)
    if out is not None:
        _draw(summaries, Path(out))
    return Inspection(summaries, tuple(dict.fromkeys(errors)), None if out is None else Path(out))


def _with_unused_options_noted(
    summaries: tuple[Summary, ...], options_by_content: dict[str, dict[str, object]]
) -> tuple[Summary, ...]:
    """Notes each option that applies to none of the files. Otherwise a user would assume that it had been applied."""
    values = {name: value for options in options_by_content.values() for name, value in options.items()}
    given = [name for name, value in values.items() if value is not None and value is not False]
    applicable = {name for summary in summaries for name in options_by_content[summary.holds]}
    unused = [name for name in given if name not in applicable]
    if not unused:
        return summaries
    return tuple(
        replace(each, notes=(*each.notes, f"Not used, as the file holds {each.holds}: {', '.join(unused)}."))
        for each in summaries
    )


def _draw(summaries: tuple[Summary, ...], path: Path) -> None:
    from sim.plots.workflows.inspection import InspectedItem, write_inspection

    drawn: list[InspectedItem] = []
    for summary in summaries:
        if isinstance(summary, GaugeFileSummary):
            unit = summary.height_unit
            drawn += [
                (each.name, (each.record, each.window, each.band, unit)) for each in summary.channels if each.record
            ]
        elif isinstance(summary, TrackSummary):
            drawn.append((Path(summary.path).name, summary.track))
        elif isinstance(summary, WindSummary):
            drawn.append((Path(summary.path).name, summary.maxima))
        elif isinstance(summary, SeaStateSummary):
            drawn.append((Path(summary.path).name, summary.states))
    if not drawn:
        if all(isinstance(summary, BedSummary) for summary in summaries):
            raise InputError("inspect does not draw a bed. Omit --out, or run a basin with it to see its depths.")
        raise InputError("No column is a surface elevation, so there is nothing to draw. Omit --out.")
    write_inspection(drawn, path)
