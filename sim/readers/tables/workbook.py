"""A spreadsheet's cells as lines of text, so that every reader of a table reads a workbook too."""

import datetime
import itertools
import zipfile
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.parsing.text import opening_bytes, plain_number_text, read_text

MAX_UNPACKED_BYTES = 500_000_000
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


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
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            names = [name for name in book.sheet_names if sheet is None or folded(name) == folded(sheet)]
            if not names:
                raise InputError(f"{path}: there is no sheet {sheet!r}. Choose from {', '.join(book.sheet_names)}.")
            sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=rows) for name in names}
    except CalamineError as error:
        raise InputError(f"{path}: the workbook cannot be read ({error}). Save it again as .xlsx, or as CSV.") from None
    counts = {name: sum(isinstance(cell, int | float) for cell in itertools.chain(*sheets[name])) for name in names}
    chosen = max(names, key=counts.__getitem__)
    if notes is not None and (others := [name for name in names if counts[name] and name != chosen]):
        notes.append(f"{path.name}: the sheet {chosen!r} was read, and not {', '.join(map(repr, others))}.")
    return [plain_number_text("\t".join(map(_cell_text, row))) for row in sheets[chosen]]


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
