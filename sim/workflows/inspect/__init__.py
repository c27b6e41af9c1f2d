"""What a file is, how it was read, and the figures of what it holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from sim.errors import InputError
from sim.files import require_not_input
from sim.readers import registry
from sim.readers.gauges.columns import LabFile
from sim.readers.gauges.files import ForEach, GaugeFiles, Paths, files_in
from sim.readers.sea_states.reading import read_states
from sim.readers.tracks.track import load_track
from sim.runner import PathLike
from sim.workflows.inspect.gauges import GaugeFileSummary, summarise_gauges
from sim.workflows.inspect.ocean import SeaStateSummary, TrackSummary, summarise_sea_states, summarise_track
from sim.workflows.measurements import LabFiles, LabOptions, Typed, time_span

Summary = GaugeFileSummary | SeaStateSummary | TrackSummary


@dataclass(frozen=True)
class Inspection:
    files: tuple[Summary, ...]
    errors: tuple[str, ...]
    """Why each of the other files was not read."""
    plot: Path | None


def inspect(
    files: Paths,
    *,
    start: Typed = None,
    end: Typed = None,
    time_column: str | int | None = None,
    sample_rate: Typed = None,
    unit: str | None = None,
    sheet: str | None = None,
    gain: ForEach = None,
    offset: ForEach = None,
    despike: bool = False,
    station: str | None = None,
    track_storm: str | None = None,
    track_model: str | None = None,
    track_start: str | None = None,
    out: PathLike | None = None,
) -> Inspection:
    r"""Says what each file is and how it was read, and sums up its gauges, sea states or track.

    Args:
        files: One file, several, or a folder of them.
        start: Of the window: seconds for gauges, a date for sea states. Default for gauges: while the waves are there.
        end: Of the window.
        time_column: A lab file's column of time, by name or by number from 1. Default: the one that is found.
        sample_rate: In Hz, for a lab file with no column of time.
        unit: Of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as the file states.
        sheet: Of a workbook of gauges. Default: the one with the most numbers.
        gain: The metres for each unit of a column, as ``0.021`` or ``"21 mm/V"``: one for all, or a mapping.
        offset: What a column reads in still water, before its gain. Default: the level that the record shows.
        despike: Whether to bridge spikes. They are named in any case.
        station: In sea states of several sites: a name, a number from 1, or a position.
        track_storm: In tracks of several storms: a name, a name and year, or an id.
        track_model: In an ATCF a-deck, whose forecast.
        track_start: The date and time at which that forecast starts.
        out: A file to plot them in. Default: no plot.

    Returns:
        The inspection. Each of its ``files`` has a ``format``, what it ``holds`` and ``notes``; one of gauges has
        ``channels`` with ``hm0``, ``tp``, ``h_third``, ``h_max`` and ``tz`` in SI. ``errors`` has those not read.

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
    options = LabOptions(time_column, sample_rate, unit, sheet, gain, offset, despike)
    require_not_input(out, paths)
    found: dict[Path, Summary] = {}
    errors: list[str] = []
    lab: list[LabFile] = []

    @contextmanager
    def on_its_own() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            errors.append(str(error))

    for path in paths:
        with on_its_own():
            holds = registry.identify(path)[0]
            if holds == registry.SEA_STATES:
                found[path] = summarise_sea_states(path, read_states(path, station), start, end)
            elif holds == registry.TRACKS:
                found[path] = summarise_track(path, load_track(path, track_storm, model=track_model, start=track_start))
            else:
                lab.append(options.open(path))
    for file in lab:
        with on_its_own():
            span = None if start is None and end is None else time_span(start, end)
            found[file.path] = summarise_gauges(LabFiles(GaugeFiles(lab), options), file, span)
    if not found:
        raise InputError("\n".join(dict.fromkeys(errors)))
    summaries = tuple(found[path] for path in paths if path in found)
    if not errors:
        window = {"start": start, "end": end}
        uses: dict[str, dict[str, object]] = {
            registry.GAUGES: window | vars(options),
            registry.SEA_STATES: window | {"station": station},
            registry.TRACKS: {"track_storm": track_storm, "track_model": track_model, "track_start": track_start},
        }
        summaries = _noting_idle_options(summaries, uses)
    if out is not None:
        _draw(summaries, Path(out))
    return Inspection(summaries, tuple(dict.fromkeys(errors)), None if out is None else Path(out))


def _noting_idle_options(summaries: tuple[Summary, ...], uses: dict[str, dict[str, object]]) -> tuple[Summary, ...]:
    """``uses`` has the options for each kind of file. Unsaid, an idle one such as a unit would seem to have held."""
    given = {name: value for options in uses.values() for name, value in options.items()}
    idle = [
        name
        for name, value in given.items()
        if value is not None and value is not False and not any(name in uses[each.holds] for each in summaries)
    ]
    if not idle:
        return summaries
    return tuple(
        replace(each, notes=(*each.notes, f"Not used, as the file holds {each.holds}: {', '.join(idle)}."))
        for each in summaries
    )


def _draw(summaries: tuple[Summary, ...], path: Path) -> None:
    from sim.plots.workflows.inspection import Drawn, write_inspection

    drawn: list[Drawn] = []
    for summary in summaries:
        if isinstance(summary, GaugeFileSummary):
            drawn += [(each.name, (each.record, each.window)) for each in summary.channels if each.record]
        else:
            drawn.append(
                (Path(summary.path).name, summary.track if isinstance(summary, TrackSummary) else summary.states)
            )
    if not drawn:
        raise InputError("No column is a gauge of the surface, so there is nothing to draw. Leave --out out.")
    write_inspection(drawn, path)
