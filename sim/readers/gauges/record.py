"""Gauge and paddle records from a lab's own files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sim.readers.gauges.columns import Record
from sim.readers.gauges.files import GaugeFiles, Paths, PerColumn


def read_record(
    path: str | Path,
    *,
    column: str | int | None = None,
    time_column: str | int | None = None,
    sample_rate: float | None = None,
    sheet: str | None = None,
    gain: float | str | None = None,
    offset: float | None = None,
    despike: bool = False,
    time_zone: str | None = None,
) -> Record:
    r"""Reads one column of a lab file.

    Args:
        path: The file.
        column: Its name, or its number from 1. A file's only gauge need not be named.
        time_column: A lab file's column of time, by name or by number from 1. Default: the one that is found.
        sample_rate: In Hz, for a lab file with no column of time.
        sheet: The name of a workbook's sheet. Default: the one with the most numbers.
        gain: The metres for each unit of the column, as ``0.021`` or ``"21 mm/V"``. The values are then lengths.
        offset: What the column reads in still water, which is subtracted before the gain is applied.
        despike: Whether to replace spikes by interpolation. The notes list them in either case.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.

    Returns:
        The record: its ``name``, ``time`` (s, in even steps), ``values`` (as in the file), ``unit`` and ``notes``,
        and ``x`` (m) if the file states it.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("wp1.csv").write_text("time,wp1 [cm]\n0,1\n0.1,2\n0.2,1\n0.3,0")
        >>> record = sim.read_record("wp1.csv")
        >>> record.name, record.unit, record.values.tolist()
        ('wp1', 'cm', [1.0, 2.0, 1.0, 0.0])
    """
    files = GaugeFiles.open(path, time_column, sample_rate, sheet, time_zone)
    chosen = files.only(column)
    return files.records([chosen], gain=gain, offset=offset, despike=despike)[0]


def read_records(
    path: Paths,
    *,
    columns: Sequence[str | int] | None = None,
    time_column: str | int | None = None,
    sample_rate: float | None = None,
    sheet: str | None = None,
    gain: PerColumn = None,
    offset: PerColumn = None,
    despike: bool = False,
    time_zone: str | None = None,
) -> list[Record]:
    r"""Reads several columns of a lab file, or of several.

    Args:
        path: The file, a list of files, or a folder of them.
        columns: Their names, or their numbers from 1. Default: every column of numbers but time.
        time_column: A lab file's column of time, by name or by number from 1. Default: the one that is found.
        sample_rate: In Hz, for a lab file with no column of time.
        sheet: The name of a workbook's sheet. Default: the one with the most numbers.
        gain: As for `read_record`: one for all, or a mapping from columns.
        offset: As for `read_record`: one for all, or a mapping from columns.
        despike: Whether to replace spikes by interpolation. The notes list them in either case.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.

    Returns:
        A record for each, as from `read_record`. ``is_gauge`` tells the surface from a CFD code's other columns.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("run.csv").write_text("time,wp1,wp2\n0,1,0\n0.1,2,1\n0.2,1,2\n0.3,0,1")
        >>> [record.name for record in sim.read_records("run.csv")]
        ['wp1', 'wp2']
    """
    files = GaugeFiles.open(path, time_column, sample_rate, sheet, time_zone)
    chosen = files.columns if columns is None else [files.find(column) for column in columns]
    records = files.records(chosen, gain=gain, offset=offset, despike=despike)
    left_out = [note for file in files.files for note in file.left_out if columns is None]
    # Columns share the array of their times, which a caller may change.
    return [replace(record, time=record.time.copy(), notes=(*record.notes, *left_out)) for record in records]
