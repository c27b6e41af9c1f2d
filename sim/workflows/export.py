"""A result's histories and tables as CSV."""

import dataclasses
from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError, print_warning
from sim.files import Ledger, is_among, replacing_set, require_not_input
from sim.models.quantities import FLOW
from sim.models.tank.model import TankModel
from sim.results.csv_table import NumberRows, has_header, heading, write_csv
from sim.results.findings import TABLES
from sim.results.folder import EXPORTS
from sim.results.result import Result
from sim.results.variables import VARIABLES
from sim.runner import PathLike, beside, inputs_of, open_result
from sim.workflows.paddle_export import PaddleOptions, paddle_history

ROWS_AT_ONCE = 4096

Sheet = tuple[list[str], Iterable[Iterable[object]]]


class _Column(NamedTuple):
    name: str
    path: str
    at: tuple[int, ...] = ()
    """Into the variable, after time."""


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
            ``checks``. Default: all.
        out: The file, or for every part the folder. Default: beside the result. The run's inputs, and a
            user's files that only share a part's name, are not replaced.
        rate: Of the paddle's signal, in Hz. Default: that of the run.
        signal: Of the paddle: its ``displacement`` at still-water level (the default), or a flap's ``angle`` in
            degrees, or its ``actuator``'s displacement.
        gain: The length or angle for each volt, as in ``21 mm/V``, to write that signal in volts.
        demand: Whether to leave out the motion that absorbs echoes, for a controller that adds its own.

    Returns:
        The paths of the files. A paddle's signal that does not end at rest draws a warning.

    Examples:
        >>> [path.name for path in sim.export(sim.simulate("orbits-deep"), "gauges", "lab.csv")]
        ['lab.csv']
    """
    opened = open_result(result)
    present = [part for part in PARTS if _STORED.get(part, part) in opened]
    what = what and what.lower()
    if what and what not in present:
        raise InputError(f"{opened.label} has no {what!r} to export. Choose from {', '.join(present)}.")
    options = PaddleOptions(rate, signal, gain, demand)
    has_paddle = (what or "paddle") in {"paddle"} & set(present)
    if rate is not None and not has_paddle:
        raise InputError("rate is for a tank's paddle signal. For other records, run again with another time.step.")
    if options != PaddleOptions() and not has_paddle:
        raise InputError("signal, gain and demand are for a tank's paddle. Leave them out, or export paddle.")
    target = beside(opened, "") if out is None else Path(out)
    is_named = out is not None and what and not target.is_dir()
    folder = target.parent if is_named else target
    parts = {target.name if is_named else f"{part}.csv": part for part in ([what] if what else present)}
    makers = PARTS | {"paddle": partial(_paddle, options=options)}
    sheets = {name: makers[part](opened) for name, part in parts.items()}
    inputs = inputs_of(opened.settings)
    ledger = Ledger(folder)
    for name, (header, _) in sheets.items():
        if is_among(path := folder / name, [opened.path]):
            raise InputError(f"{path} is the result itself. Give another name, such as {parts[name]}.csv.")
        require_not_input(path, inputs)
        if path.is_file() and not ledger.owns(path):
            # Once a folder has been moved, only the name tells that a file in it was the run's input.
            was_input = any(name == each.name and not each.exists() for each in inputs)
            meant = path.suffix.lower() not in (".yaml", ".yml", ".h5") if is_named else has_header(path, header)
            if was_input or not meant:
                raise InputError(f"{path} is not an earlier export, and is not replaced. Write elsewhere, with --out.")
    with replacing_set(folder, list(sheets)) as staging:
        for name, sheet in sheets.items():
            write_csv(staging / name, *sheet)
    for stale in () if what else set(EXPORTS) - set(sheets):
        if not is_among(folder / stale, inputs):
            ledger.remove(folder / stale)
    return [folder / name for name in sheets]


def _paddle(result: Result, options: PaddleOptions | None = None) -> Sheet:
    assert isinstance(result.model, TankModel)
    history = paddle_history(result.model, options or PaddleOptions())
    for warning in history.warnings:
        print_warning(warning)
    rows = _rows(history.time.size, lambda rows: [history.time[rows], history.values[rows]])
    return ["time [s]", history.heading], rows


def _records(group: str, result: Result) -> Sheet:
    names = list(enumerate(result[f"{group}/name"]))
    columns = [_Column(name, f"{group}/eta", (index,)) for index, name in names]
    if group == "gauges" and result.has.flow_at_gauges:
        deep = np.isfinite(result[f"{group}/z"])
        columns += [_Column(f"{name} {kind}", f"{group}/{kind}", (i,)) for i, name in names if deep[i] for kind in FLOW]
    return _history(result, result.times_of(group), columns)


def _sea_states(result: Result) -> Sheet:
    sites = enumerate(result["sites/name"])
    kinds = ("height", "period", "direction", "power")
    columns = [_Column(f"{name} {kind}", f"sites/{kind}", (index,)) for index, name in sites for kind in kinds]
    header, rows = _history(result, result.time, columns)
    if epoch := result.epoch:
        dates = ((epoch + timedelta(seconds=time)).isoformat(timespec="seconds") for time in result.time)
        return ["date", *header], ([date, *row] for date, row in zip(dates, rows, strict=True))
    return header, rows


def _particles(result: Result) -> Sheet:
    count = result["particles/rest_x"].size
    columns = [_Column(f"{axis}{index + 1}", f"particles/{axis}", (index,)) for index in range(count) for axis in "xz"]
    return _history(result, result.times_of("particles"), columns)


def _front(result: Result) -> Sheet:
    def whose(index: tuple[int, ...]) -> str:
        return f" {result['storms/name'][index[0]]} {result['period'][index[1]]:g} s" if index else ""

    indices = np.ndindex(result.dataset("front/position").shape[1:])
    kinds = ("position", "predicted")
    return _history(result, result.time, [_Column(k + whose(i), f"front/{k}", i) for i in indices for k in kinds])


def _history(result: Result, time: FloatArray, columns: list[_Column]) -> Sheet:
    def block(rows: slice) -> list[FloatArray]:
        stored = {path: result.dataset(path)[rows] for path in {column.path for column in columns}}
        return [time[rows], *(stored[column.path][(slice(None), *column.at)] for column in columns)]

    return ["time [s]", *(heading(column.name, _unit(column.path)) for column in columns)], _rows(time.size, block)


def _rows(count: int, block: Callable[[slice], list[FloatArray]]) -> NumberRows:
    firsts = range(0, count, ROWS_AT_ONCE)
    return NumberRows(np.column_stack(block(slice(first, first + ROWS_AT_ONCE))) for first in firsts)


def _table(group: str, result: Result) -> Sheet:
    header = [heading(field.name, _unit(f"{group}/{field.name}")) for field in dataclasses.fields(TABLES[group])]
    return header, map(dataclasses.astuple, getattr(result.findings, group))


def _unit(path: str) -> str:
    unit = VARIABLES[path].units
    return {"1": "", "m s-1": "m/s", "m s-2": "m/s^2", "W m-1": "W/m"}.get(unit, unit)


PARTS: dict[str, Callable[[Result], Sheet]] = {
    "paddle": _paddle,
    "gauges": partial(_records, "gauges"),
    "particles": _particles,
    "front": _front,
    **{group: partial(_table, group) for group in TABLES},
    "sites": partial(_records, "sites"),
    "sea-states": _sea_states,
}
# Where the name of a part is not that of what it needs.
_STORED = {"sites": "sites/eta", "sea-states": "sites/height"}
