"""A table of points with headings, or a bare matrix of values, as text or in a workbook."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.parsing.headings import COMMENT_MARKS, Heading, spaced_names
from sim.parsing.text import explained_by
from sim.readers.beds import names
from sim.readers.beds.survey import KEY, BedOptions, BedReader, Raster, Soundings, Survey
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.gauges import plain
from sim.readers.gauges.table import Table
from sim.readers.tables.dialect import cell_value_any_mark
from sim.readers.tables.workbook import read_lines

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?")
_HEADER_LINES = 40
_NUMBERS_IN_A_TITLE = 7  # at most, as in a title with a date and a time


def read_table(path: Path, options: BedOptions) -> Survey:
    notes: list[str] = []
    lines = read_lines(path, max_bytes=MAX_BYTES, notes=notes)
    with explained_by(notes):
        table = plain.parse_table(path, lines)
        axes = _axis_columns(table)
        if options.spacing and not names.horizontal_pair(axes, options):
            survey = _matrix(table, lines, options.spacing, options)
        else:
            survey = _points(table, axes, options)
    left_out = [f"{path.name}: {note}" for note in table.notes if "left out" in note]
    return replace(survey, notes=(*notes, *left_out, *survey.notes))


def possible_headings(file_head: FileHead) -> list[list[str]]:
    """The cells of each of the first lines, for recognising a table without parsing it."""
    lines = file_head.lines[:_HEADER_LINES]
    return [cells if len(cells := re.split(r"[,;|\t]", line)) > 2 else spaced_names(line) for line in lines]


def _axis_columns(table: Table) -> dict[str, list[int]]:
    columns: dict[str, list[int]] = {}
    for column, heading in enumerate(table.headings):
        if axis := names.axis_of(heading.name):
            columns.setdefault(axis, []).append(column)
    return columns


def _points(table: Table, axes: dict[str, list[int]], options: BedOptions) -> Survey:
    path = table.path
    filled = [column for column in range(len(table.headings)) if table.has_numbers(column)]
    pair = names.horizontal_pair(axes, options)
    if pair is None:
        headings = [heading.text for heading in table.headings if heading.text]
        if len(filled) == 3 and not headings:
            note = f"{path.name} has no headings, so its columns were read as x, y and z. Add headings to confirm that."
            return Survey(path, _soundings(table, *filled), titles=table.titles, notes=(note,))
        if 2 * sum(math.isfinite(cell_value_any_mark(heading)) for heading in headings) > len(headings):
            raise InputError(
                f"{path}:{table.lines[0] - 1}: this line is neither headings nor a row of numbers. Correct it, or "
                "start it with #."
            )
        found = f"its headings are {', '.join(map(repr, headings[:8]))}" if headings else "it has no headings"
        raise InputError(
            f"{path}: {found}. Head the columns x, y (or longitude, latitude), and depth or elevation. "
            f"For a bare matrix of values, give {KEY}.spacing."
        )
    for axis in pair:
        if len(axes[axis]) > 1:
            raise InputError(f"{path}: {axis} could be any of {table.listing(axes[axis])}. Rename all but one.")
    x, y = (axes[axis][0] for axis in pair)
    others = [column for column in range(len(table.headings)) if column not in (x, y) and table.headings[column].text]
    labels = [table.label(column) for column in others]
    name = names.chosen_values(path, {label: names.is_bed(label) for label in labels}, options.variable)
    if labels.count(name) > 1:
        raise InputError(f"{path}: {labels.count(name)} columns are headed {name!r}. Rename all but one.")
    column = others[labels.index(name)]
    is_geographic = pair[0] == "longitude"
    xy_units = (names.DEGREES,) * 2 if is_geographic else (_unit(table.headings[x]), _unit(table.headings[y]))
    unit = _unit(table.headings[column])
    return Survey(path, _soundings(table, x, y, column), name, names.direction_of(name), unit, xy_units, table.titles)


def _unit(heading: Heading) -> str | None:
    """The unit of a column. Unknown text in brackets is returned as it is, so that it is not taken for metres."""
    return names.unit_in(heading.unit or "") or names.unit_in(heading.text) or heading.unit


def _soundings(table: Table, *columns: int) -> Soundings:
    x, y, values = map(table.numbers, columns)
    if (unplaced := np.flatnonzero(np.isnan(x + y))).size:
        raise table.error(unplaced[0], "this point has no position. Give both of its coordinates, or delete the line.")
    return Soundings(x, y, values, table.lines)


def _matrix(table: Table, lines: list[str], spacing: tuple[float, float], options: BedOptions) -> Survey:
    path = table.path
    # A sheet may have empty columns on either side.
    used = [column for column in range(len(table.headings)) if not _is_blank(table, column)]
    cells = np.column_stack([table.numbers(column) for column in range(used[0], used[-1] + 1)])
    _require_bare(table, lines, cells)
    rows, columns = cells.shape
    y = spacing[1] * np.arange(rows)
    raster = Raster(
        spacing[0] * np.arange(columns),
        y[::-1] if options.first_row == "north" else y,
        lambda rows, columns: cells[rows, columns],
        lambda row, column: int(table.lines[row]),
    )
    notes = []
    if options.first_row is None:
        notes.append(
            f"{path.name}: each of its {rows} rows was read from west to east, and the first as the southernmost. "
            f"Confirm that with {KEY}.first_row: south, or say north if the matrix is laid out as a map."
        )
    titles = tuple(lines[: table.lines[0] - 1])
    if used[0] or (titles and re.fullmatch(r"[,;\t]+", titles[-1])):
        notes.append(
            f"{path.name}: the matrix was taken to start at line {table.lines[0]}, column {used[0] + 1}. "
            "If the empty cells before that are part of it, write NaN in them."
        )
    return Survey(path, raster, xy_units=("m", "m"), titles=titles, notes=tuple(notes))


def _is_blank(table: Table, column: int) -> bool:
    return bool(np.isnan(table.cells[:, column]).all()) and not table.text(0, column)


def _require_bare(table: Table, lines: list[str], cells: np.ndarray) -> None:
    """In a matrix only its place tells where a value lies, so a lost row or a row of labels would move the bed."""
    rows = set(table.lines.tolist())
    for number, line in enumerate(lines, 1):
        if number in rows or line.lstrip().startswith(COMMENT_MARKS):
            continue
        is_empty_row = table.lines[0] < number < table.lines[-1] and line.strip(" ")
        count = len(_NUMBER.findall(line.replace(",", " ") if "." in line else line))
        if is_empty_row or count == cells.shape[1] or count > max(_NUMBERS_IN_A_TITLE, cells.shape[1] // 2):
            raise InputError(
                f"{table.path}:{number}: this line may be a row of the matrix, but cannot be read as one. "
                "Correct it, with NaN for a missing value, or start it with #."
            )
    for noun, values in (("row", cells), ("column", cells.T)):
        if min(values.shape) < 3:
            continue
        steps = np.diff(values[:3, 1:])
        is_counter = (steps[0] == 1).all() and not (steps[1] == 1).all()
        is_even = steps[0, 0] != 0 and np.allclose(steps[0], steps[0, 0], rtol=1e-3)
        is_axis = np.isnan(values[0, 0]) and is_even and not np.allclose(steps[1], steps[0], rtol=0.5)
        if steps.shape[1] > 1 and (is_counter or (is_axis and not table.text(0, 0))):
            raise table.error(0, f"the first {noun} seems to hold labels or coordinates, and not the bed. Delete it.")


def _has_rows_of_numbers(file_head: FileHead) -> bool:
    return plain.FORMAT.recognises(file_head)


FORMAT: Format[BedReader] = Format(
    "a table of points or a bare matrix, as text or Excel", _has_rows_of_numbers, read_table, plain=True
)
