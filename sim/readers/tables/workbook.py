"""A spreadsheet's cells as lines of text, so that every reader of a table reads a workbook too."""

import contextlib
import datetime
import io
import itertools
import math
import operator
import re
import zipfile
import zlib
from pathlib import Path
from typing import BinaryIO

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.parsing.text import opening_bytes, plain_number_text, read_text

MAX_UNPACKED_BYTES = 500_000_000
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MAX_EMPTY_RUN = 1000  # rows or columns; a cell beyond this many empty ones is stray
_MAX_SPARSE_CELLS = 10**6  # The library allocates every cell up to the farthest, at 32 bytes each.
_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>]*?(?:/>|>.*?</c>)', re.DOTALL)


def read_lines(path: Path, *, max_bytes: int, notes: list[str] | None = None) -> list[str]:
    """The lines of a text, or the rows of a workbook's sheet with tabs between the cells."""
    if is_workbook(path):
        return sheet_lines(path, notes=notes)
    return plain_number_text(read_text(path, max_bytes=max_bytes, notes=notes)).split("\n")


def is_workbook(path: Path) -> bool:
    head = opening_bytes(path, len(_XLS_SIGNATURE))
    if not head.startswith(_ZIP_SIGNATURE):
        return head == _XLS_SIGNATURE
    try:
        with zipfile.ZipFile(path) as packed:
            return not _WORKBOOK_PARTS.isdisjoint(packed.namelist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def sheet_lines(
    path: Path, sheet: str | None = None, *, rows: int | None = None, notes: list[str] | None = None
) -> list[str]:
    """The rows of a worksheet as tab-separated lines. The default sheet is the one with the most numbers."""
    from python_calamine import CalamineError, CalamineWorkbook

    _require_size_within_limit(path)
    try:
        # Given a stream, the library detects the format from the content, and not from the file's name.
        with (
            _without_stray_cells(path, [] if notes is None else notes) as stream,
            CalamineWorkbook.from_filelike(stream) as book,
        ):
            names = [name for name in book.sheet_names if sheet is None or folded(name) == folded(sheet)]
            if not names:
                raise InputError(f"{path}: there is no sheet {sheet!r}. Choose from {', '.join(book.sheet_names)}.")
            sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=rows) for name in names}
    except CalamineError as error:
        remedy = "Delete any stray cells far from the table" if "limit" in str(error) else "Save it again as .xlsx"
        raise InputError(f"{path}: the workbook cannot be read ({error}). {remedy}, or save it as CSV.") from None
    counts = {name: sum(isinstance(cell, int | float) for cell in itertools.chain(*sheets[name])) for name in names}
    chosen = max(names, key=counts.__getitem__)
    if notes is not None and (others := [name for name in names if counts[name] and name != chosen]):
        notes.append(f"{path.name}: the sheet {chosen!r} was read, and not {', '.join(map(repr, others))}.")
    return [plain_number_text("\t".join(map(_cell_text, row))) for row in sheets[chosen]]


def _without_stray_cells(path: Path, notes: list[str]) -> BinaryIO:
    """Opens a workbook. In an .xlsx sheet that is nearly all empty, the cells far from the rest are left out."""
    with contextlib.suppress(zipfile.BadZipFile, zlib.error, RuntimeError), zipfile.ZipFile(path) as packed:
        sparse = set()
        for part in packed.infolist():
            with packed.open(part) as file:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"', file.read(4096))
            if corner and math.prod(_position(corner)) > max(_MAX_SPARSE_CELLS, part.file_size):
                sparse.add(part.filename)
        if sparse:
            with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
                for name in packed.namelist():
                    data = packed.read(name)
                    copy.writestr(name, _near_cells(data, path, notes) if name in sparse else data)
            stream.seek(0)
            return stream
    return path.open("rb")


def _near_cells(sheet: bytes, path: Path, notes: list[str]) -> bytes:
    cells = [cell for cell in _CELL.finditer(sheet) if cell[0].endswith(b"</c>")]
    limits = []
    for axis in (0, 1):
        used = sorted({_position(cell)[axis] for cell in cells})
        limits.append(next((a for a, b in itertools.pairwise(used) if b - a > _MAX_EMPTY_RUN), math.inf))
    stray = {cell[0]: cell[1] + cell[2] for cell in cells if any(map(operator.gt, _position(cell), limits))}
    if stray:
        notes.append(
            f"{path.name}: The sheet reaches as far as {[*stray.values()][-1].decode()}. The stray cells far from its "
            f"table ({len(stray)}) were left out. Delete them, or move them next to the table."
        )
    return _CELL.sub(lambda cell: b"" if cell[0] in stray else cell[0], sheet)


def _position(cell: re.Match[bytes]) -> tuple[int, int]:
    """The column and the row, from 1, of a reference such as AB12."""
    return sum(26**place * (letter - ord("A") + 1) for place, letter in enumerate(cell[1][::-1])), int(cell[2])


def _require_size_within_limit(path: Path) -> None:
    size = path.stat().st_size
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as packed:
            size = sum(part.file_size for part in packed.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{path}: the workbook holds more than the limit of {MAX_UNPACKED_BYTES:,} bytes. Shorten it.")


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime.timedelta):
        cell = cell.total_seconds()
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return " ".join(str(cell).split())
