"""Export of a result's time series and tables as CSV."""

import dataclasses
from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError, print_warning
from sim.files import Ledger, is_among, replacing_set, require_not_input
from sim.models.quantities import BREAKERS, FLOW, FLOW_ALONG_Y
from sim.models.tank.model import TankModel
from sim.results.csv_table import NumberRows, has_header, heading, write_csv
from sim.results.findings import TABLES
from sim.results.folder import EXPORTS
from sim.results.result import PathLike, Result, beside, open_result
from sim.results.variables import VARIABLES
from sim.workflows.export.paddle import PaddleHistory, PaddleOptions, paddle_history

if TYPE_CHECKING:
    from sim.models.basin.model import BasinModel

ROWS_PER_BLOCK = 4096  # Long records are read and written in blocks, to bound the memory.

CsvTable = tuple[list[str], Iterable[Iterable[object]]]
"""A header and its rows."""


class _Column(NamedTuple):
    name: str
    path: str
    indices: tuple[int, ...] = ()
    """The indices into the stored variable, on the axes after time."""


def export(
    result: Result | PathLike,
    what: str | None = None,
    out: PathLike | None = None,
    *,
    rate: float | str | None = None,
    signal: str | None = None,
    gain: float | str | None = None,
    demand: bool = False,
) -> list[Path]:
    """Writes one part of a result as CSV in SI, or every part that it has.

    Args:
        result: A `Result`, or the path of one.
        what: ``paddle``, ``gauges``, ``particles``, ``front``, ``sites``, ``sea-states``, or a table such as
            ``checks``. Default: all. A basin's ``paddle`` has a column for each segment.
        out: The file for one part, or the folder for all parts. Default: beside the result. The run's input files
            are never replaced, nor are a user's files that happen to have a part's name.
        rate: The sample rate of the paddle signal, in Hz. Default: the rate of the run.
        signal: The paddle signal to write: ``displacement`` at still-water level (the default), a flap's ``angle`` in
            degrees, or the displacement of a flap's ``actuator``.
        gain: The length or angle per volt, as in ``21 mm/V``, to write the signal in volts.
        demand: Whether to omit the active absorption of reflected waves, for a controller that adds its own.

    Returns:
        The paths of the files. A warning is printed if the paddle signal does not end at rest.

    Examples:
        >>> [path.name for path in sim.export(sim.simulate("orbits-deep"), "gauges", "lab.csv")]
        ['lab.csv']
    """
    opened = open_result(result)
    present = [part for part in PARTS if any(path in opened for path in _REQUIRED_PATHS.get(part, [part]))]
    what = what and what.lower()
    if what and what not in present:
        raise InputError(f"{opened.label} has no {what!r} to export. Choose from {', '.join(present)}.")
    options = PaddleOptions(rate, signal, gain, demand)
    parts = [what] if what else present
    has_paddle = "paddle" in parts
    if rate is not None and not has_paddle:
        raise InputError("rate is for a tank's paddle signal. For other records, run again with another time.step.")
    if options != PaddleOptions() and not has_paddle:
        raise InputError("signal, gain and demand are for a tank's paddle. Leave them out, or export paddle.")
    target = beside(opened, "") if out is None else Path(out)
    is_named_file = out is not None and bool(what) and not target.is_dir()
    folder = target.parent if is_named_file else target
    part_by_file = {target.name if is_named_file else f"{part}.csv": part for part in parts}
    builders = PARTS | {"paddle": partial(_paddle, options=options)}
    tables = {name: builders[part](opened) for name, part in part_by_file.items()}

    inputs = opened.settings.input_paths()
    ledger = Ledger(folder)
    for name, (header, _) in tables.items():
        path = folder / name
        if is_among(path, [opened.path]):
            raise InputError(f"{path} is the result itself. Give another name, such as {part_by_file[name]}.csv.")
        require_not_input(path, inputs)
        if path.is_file() and not ledger.owns(path):
            # After a folder has been moved, an input of the run can be recognised only by its name.
            was_input = any(name == file.name and not file.exists() for file in inputs)
            if is_named_file:
                is_replaceable = path.suffix.lower() not in (".yaml", ".yml", ".h5")
            else:
                is_replaceable = has_header(path, header)
            if was_input or not is_replaceable:
                raise InputError(f"{path} is not an earlier export, and is not replaced. Write elsewhere, with --out.")

    absent_parts = [] if what else [folder / name for name in EXPORTS if name not in tables]
    obsolete = [path for path in absent_parts if not is_among(path, inputs)]
    with replacing_set(folder, list(tables), obsolete=obsolete) as staging:
        for name, (header, rows) in tables.items():
            write_csv(staging / name, header, rows)
    return [folder / name for name in tables]


def _paddle(result: Result, options: PaddleOptions | None = None) -> CsvTable:
    history = _paddle_history(result, options or PaddleOptions())
    for warning in history.warnings:
        print_warning(warning)
    rows = _rows_in_blocks(history.time.size, lambda rows: [history.time[rows], history.values[rows]])
    return ["time [s]", *history.headings], rows


def _paddle_history(result: Result, options: PaddleOptions) -> PaddleHistory:
    if result.has.segments:
        # Imported late, because a tank needs neither SciPy nor Shapely.
        from sim.workflows.export.segments import segment_history

        return segment_history(cast("BasinModel", result.model), options)
    if not isinstance(result.model, TankModel):
        raise InputError(f"{result.label} has no paddle signal to export. Give a tank run with a wave-maker.")
    return paddle_history(result.model, options)


def _records(group: str, result: Result) -> CsvTable:
    names = result[f"{group}/name"]
    columns = [_Column(name, f"{group}/eta", (index,)) for index, name in enumerate(names)]
    if group == "gauges" and result.has.flow_at_gauges:
        is_submerged = np.isfinite(result["gauges/z"])
        flow = [quantity for quantity in (*FLOW, *FLOW_ALONG_Y) if f"gauges/{quantity}" in result]
        for index, name in enumerate(names):
            if is_submerged[index]:
                columns += [_Column(f"{name} {quantity}", f"gauges/{quantity}", (index,)) for quantity in flow]
    return _time_series(result, result.times_of(group), columns)


def _sea_states(result: Result) -> CsvTable:
    columns = [
        _Column(f"{name} {quantity}", f"sites/{quantity}", (index,))
        for index, name in enumerate(result["sites/name"])
        for quantity in ("height", "period", "direction", "power", *BREAKERS)
        if f"sites/{quantity}" in result
    ]
    header, rows = _time_series(result, result.time, columns)
    if epoch := result.epoch:
        dates = ((epoch + timedelta(seconds=time)).isoformat(timespec="seconds") for time in result.time)
        return ["date", *header], ([date, *row] for date, row in zip(dates, rows, strict=True))
    return header, rows


def _particles(result: Result) -> CsvTable:
    count = result["particles/rest_x"].size
    axes = [axis for axis in "xyz" if f"particles/{axis}" in result]
    columns = [_Column(f"{axis}{index + 1}", f"particles/{axis}", (index,)) for index in range(count) for axis in axes]
    return _time_series(result, result.times_of("particles"), columns)


def _front(result: Result) -> CsvTable:
    columns = []
    # A tank has one front, with an empty index. Swell has one for each storm and period.
    for index in np.ndindex(result.dataset("front/position").shape[1:]):
        label = f" {result['storms/name'][index[0]]} {result['period'][index[1]]:g} s" if index else ""
        columns += [_Column(quantity + label, f"front/{quantity}", index) for quantity in ("position", "predicted")]
    return _time_series(result, result.time, columns)


def _time_series(result: Result, time: FloatArray, columns: list[_Column]) -> CsvTable:
    def read_block(rows: slice) -> list[FloatArray]:
        stored = {path: result.dataset(path)[rows] for path in {column.path for column in columns}}
        values = [stored[column.path][:, *column.indices] for column in columns]
        return [time[rows], *values]

    headings = [heading(column.name, _unit(column.path)) for column in columns]
    return ["time [s]", *headings], _rows_in_blocks(time.size, read_block)


def _rows_in_blocks(count: int, read_block: Callable[[slice], list[FloatArray]]) -> NumberRows:
    blocks = (slice(first, first + ROWS_PER_BLOCK) for first in range(0, count, ROWS_PER_BLOCK))
    return NumberRows(np.column_stack(read_block(rows)) for rows in blocks)


def _table(group: str, result: Result) -> CsvTable:
    header = [heading(field.name, _unit(f"{group}/{field.name}")) for field in dataclasses.fields(TABLES[group])]
    return header, map(dataclasses.astuple, getattr(result.findings, group))


def _unit(path: str) -> str:
    """The unit of a stored variable, respelled from the CF convention for a column heading."""
    unit = VARIABLES[path].units
    return {"1": "", "m s-1": "m/s", "m s-2": "m/s^2", "W m-1": "W/m"}.get(unit, unit)


PARTS: dict[str, Callable[[Result], CsvTable]] = {
    "paddle": _paddle,
    "gauges": partial(_records, "gauges"),
    "particles": _particles,
    "front": _front,
    **{group: partial(_table, group) for group in TABLES},
    "sites": partial(_records, "sites"),
    "sea-states": _sea_states,
}
# A part needs one of these stored paths, or else the path of its own name.
_REQUIRED_PATHS = {"paddle": ["paddle", "segments"], "sites": ["sites/eta"], "sea-states": ["sites/height"]}
