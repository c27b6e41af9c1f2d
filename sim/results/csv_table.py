"""Writes columns as CSV that a spreadsheet shows as they are."""

import codecs
import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sim.arrays import FloatArray
from sim.files import replacing

DIGITS = 12
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class NumberRows:
    """Rows that hold only numbers. They are written a block at a time, which is several times quicker."""

    blocks: Iterable[FloatArray]

    def __iter__(self) -> Iterator[list[float]]:
        return (row for block in self.blocks for row in block.tolist())


def heading(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """NaN and None are empty cells."""
    with replacing(path) as partial:
        # Without the mark, Excel reads accents in a legacy code page.
        marked = not all(name.isascii() for name in header)
        with partial.open("w", encoding="utf-8-sig" if marked else "utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(_cell, header))
            if isinstance(rows, NumberRows):
                file.writelines(map(_lines, rows.blocks))
            else:
                writer.writerows(map(_cell, row) for row in rows)
        # The rows come one at a time. Only tables have text in them, and those are small.
        if not marked and not _is_ascii(partial):
            partial.write_bytes(codecs.BOM_UTF8 + partial.read_bytes())


def has_header(path: Path, header: Sequence[str]) -> bool:
    """Whether a file opens as `write_csv` would open it."""
    line = io.StringIO()
    csv.writer(line).writerow(map(_cell, header))
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return file.read(len(line.getvalue())) == line.getvalue()


def _is_ascii(path: Path) -> bool:
    with path.open("rb") as file:
        return all(block.isascii() for block in iter(lambda: file.read(2**20), b""))


def _lines(block: FloatArray) -> str:
    line = ",".join([f"%.{DIGITS}g"] * block.shape[1]) + csv.excel.lineterminator
    # Adding zero takes the sign off a negative zero.
    return (line * len(block) % tuple((block + 0.0).ravel().tolist())).replace("nan", "")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:z.{DIGITS}g}"
    if not isinstance(value, str):
        return "" if value is None else str(value)
    # A spreadsheet would run such text as a formula.
    return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r")) else value
