"""Finds the headings of a table among the lines above its rows, with their units."""

import re
import unicodedata
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass

from sim.parsing.dates import ZONE_ABBREVIATIONS
from sim.parsing.headings import Heading, folded, is_comment, parse_heading, spaced_names, uncommented
from sim.parsing.text import plain_number_text
from sim.parsing.units import ANGLE, LENGTH, SPEED, TIME, is_unit
from sim.readers.tables.dialect import DELIMITERS, NUMBER, Dialect, split, trimmed

UNITS = {*LENGTH.sizes, *TIME.sizes, *ANGLE.sizes, *SPEED.sizes, *ZONE_ABBREVIATIONS, "hz", "utc", "gmt"}
_MAX_HEADER_LINES = 200
_SAMPLE_LINES = 30
# Tecplot declares its names, on one line or with each quoted name on a line of its own.
_DECLARATION = re.compile(r"\s*variables\s*=\s*", re.IGNORECASE)
_SETTING = re.compile(
    r"^[xyz]\b|gain|offset|slope|intercept|zero|cal|coef|scale|factor|sensitiv|range|serial|rate|pos|loc|dist|depth"
)
_QUOTED_NAMES = re.compile(r'(?:[\s,]*"[^"]*")+[\s,]*')
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()\[\]]*[)\]])")
_SPACED_UNIT = re.compile(r'[(\[][^()\[\]]*[)\]]|[^\s"]+')


@dataclass(frozen=True)
class Vocabulary:
    """How the headings of one kind of table are recognised."""

    accepts: Callable[[list[Heading]], bool]
    parse: Callable[[str], Heading] = lambda text: parse_heading(text, UNITS)
    units: Container[str] = frozenset(UNITS)


@dataclass(frozen=True)
class Header:
    headings: list[Heading]
    delimiter: str | None
    own_lines: tuple[int, ...]
    """The line numbers, from 1, of the headings and of their row of units."""

    @property
    def line(self) -> int:
        return self.own_lines[0]


def find_header(lines: Sequence[str], vocabulary: Vocabulary, *, must_fit: bool = True) -> Header | None:
    """The last line above the rows whose headings the vocabulary accepts. A title may name the columns too.

    With ``must_fit``, a row below the line must split in the same way.
    """
    found = None
    for at, line in enumerate(lines[:_MAX_HEADER_LINES]):
        if found and not is_comment(line) and (re.match(r'[\s"]*\d', line) or _is_mostly_digits(line)):
            break
        if "=" in (line := _declared(lines, at)) or _is_mostly_digits(line):
            continue
        below = [row for row in lines[at + 1 : at + _SAMPLE_LINES] if re.search(r"\d", row) and not is_comment(row)]
        for delimiter, cells in _ways_to_split(line):
            headings = [vocabulary.parse(cell) for cell in trimmed(cells)]
            widths = (len(row_cells(row, delimiter, len(headings))) for row in below)
            fits = (width > 1 if delimiter else width == len(headings) for width in widths)
            if vocabulary.accepts(headings) and (not must_fit or any(fits)):
                # Files that were joined repeat their headings.
                if not found or found.headings != headings:
                    found = Header(headings, delimiter, (at + 1,))
                break
    if found is None:
        return None
    for at, line in enumerate(lines[found.line : found.line + _SAMPLE_LINES], found.line):
        bare = uncommented(line)
        cells = split(bare, found.delimiter) if found.delimiter else _SPACED_UNIT.findall(bare)
        if is_comment(line):
            has_units = len(cells) >= len(found.headings) - 1 and _is_units_row(cells, vocabulary)
        elif _is_mostly_digits(line) or any(map(NUMBER.fullmatch, cells)):
            break
        else:
            has_units = any(folded(_bare(cell)) in vocabulary.units for cell in cells) or _is_units_row(
                cells, vocabulary
            )
        if has_units:
            # Among spaces or tabs, a short row has lost its leading blanks.
            blanks = [""] * (len(found.headings) - len(cells))
            return _with_units(found, blanks + cells if found.delimiter in (None, "\t") else cells + blanks, at)
    return found


def header_above(lines: Sequence[str], vocabulary: Vocabulary, dialect: Dialect) -> Header:
    """Like `find_header`, for the lines above numbers whose dialect is known. Their headings may be any words.

    If the vocabulary accepts no line, the nearest is taken that is not a comment or a row of units or settings.
    """
    cells = {at: cells_above(_declared(lines, at), dialect) or [] for at, line in enumerate(lines) if _has_text(line)}
    units_at = max((at for at, row in cells.items() if _is_units_row(row, vocabulary)), default=None)
    others = [at for at in cells if at != units_at]
    named = {at: [vocabulary.parse(cell) for cell in cells[at]] for at in others if cells[at]}
    plain = [at for at in others if not is_comment(lines[at])]
    nearest = [at for at in plain if not is_setting(cells[at])][-1:]
    accepted = [at for at, headings in named.items() if vocabulary.accepts(headings)]
    if dialect.delimiter is None and nearest and nearest[0] in named:
        # With spaces as the delimiter, a title such as "Time series" splits as well as headings do.
        accepted = [at for at in accepted if at >= nearest[0]]
    declared = [at for at in others if _DECLARATION.match(uncommented(lines[at]))]
    choices = [*declared, *reversed(accepted), *nearest, *plain[-1:], *others[-1:]]
    header = Header([Heading()] * dialect.width, dialect.delimiter, ())
    if (chosen := next((at for at in choices if at in named), None)) is not None:
        header = Header(named[chosen], dialect.delimiter, (chosen + 1,))
    if units_at is None:
        return header
    # The first cell may be the row's label.
    units = [re.sub(r"(?i)^units?:?$", "", cell) for cell in cells[units_at]]
    if units_at != max(cells) and folded(_bare(units[0])) not in vocabulary.units:
        units[0] = ""
    return _with_units(header, units, units_at)


def is_setting(cells: list[str]) -> bool:
    """Whether a row is a label and then a number for each column, such as the gauges' gains or positions."""
    are_numbers = [bool(NUMBER.fullmatch(cell)) for cell in cells[1:] if cell]
    return 2 * sum(are_numbers) > len(are_numbers) and bool(_SETTING.search(folded(cells[0])))


def row_cells(line: str, delimiter: str | None, width: int) -> list[str]:
    """The cells of a row. Among spaces, a hemisphere stays with its degrees, and a time of day with its date."""
    if delimiter:
        return split(line, delimiter)
    cells = split(re.sub(r"(?<=[\d°]) (?=[NSEW]\b)", "", line), None)
    extra = len(cells) - width
    for at, cell in enumerate(cells if extra > 0 else ()):
        # A date that would end in a plain number is more likely followed by a column with no heading.
        if re.search(r"\d{8}|\d[-/. ]\w+[-/., ]+\d", cell) and at + extra < len(cells):
            if re.fullmatch(r"\d{4}|.*[:a-zA-Z].*", cells[at + extra]):
                cells[at : at + extra + 1] = [" ".join(cells[at : at + extra + 1])]
            break
    return cells


def cells_above(line: str, dialect: Dialect) -> list[str] | None:
    """Splits a line above the numbers into one cell for each column; None if that is not possible."""
    line = uncommented(line)
    if dialect.delimiter:
        cells = trimmed(padded := _split_headings(line, dialect.delimiter))
        # A tab at the start may be an indent, a column with no name, or a sheet's empty margin.
        has_margin = len(padded) == dialect.width and 0 not in dialect.numeric
        aligned = dialect.delimiter != "\t" or not cells or cells[0] or len(cells) == dialect.filled or has_margin
        if dialect.filled <= len(cells) <= dialect.width and aligned:
            return cells + [""] * (dialect.width - len(cells))
        if dialect.delimiter != "\t":
            return None
    for cells in _spaced_ways(line):
        if len(cells) == dialect.width:
            return cells
        if not dialect.delimiter and len(cells) == dialect.width - 1 and dialect.numeric[0] > 1:
            # A date and a time of day under one heading.
            return ["", *cells]
        if dialect.delimiter and len(cells) == len(dialect.numeric):
            named = dict(zip(dialect.numeric, cells, strict=True))
            return [named.get(index, "") for index in range(dialect.width)]
    return None


def _ways_to_split(line: str) -> list[tuple[str | None, list[str]]]:
    delimited = [(mark, _split_headings(line, mark)) for mark in DELIMITERS if mark and mark in line]
    return [*delimited, *((None, cells) for cells in _spaced_ways(line))]


def _split_headings(line: str, delimiter: str) -> list[str]:
    if delimiter == "," and '"' not in line:
        return [cell.strip() for cell in _COMMA_OUTSIDE_BRACKETS.split(line)]
    return split(line, delimiter)


def _spaced_ways(line: str) -> list[list[str]]:
    """A name may itself contain spaces ("Case A"), so the widest separators come first."""
    line = line.strip()
    quoted = re.findall(r'"([^"]*)"', line) if _QUOTED_NAMES.fullmatch(line) else []
    spaced = split(line, None) if '"' in line else spaced_names(line)
    ways = (quoted, re.split(r"\t+", line), re.split(r"\s{2,}|\t", line), spaced, line.split(), split(line, ","))
    return [[cell.strip(' ",') for cell in cells] for cells in ways if cells]


def _declared(lines: Sequence[str], at: int) -> str:
    """The names on a line, without a comment mark or Tecplot's keyword."""
    line = uncommented(lines[at])
    if not (keyword := _DECLARATION.match(line)):
        return line
    end = next((n for n in range(at + 1, len(lines)) if not _QUOTED_NAMES.fullmatch(lines[n])), len(lines))
    return " ".join([line[keyword.end() :], *lines[at + 1 : end]])


def _with_units(header: Header, cells: list[str], at: int) -> Header:
    pairs = zip(header.headings, map(_bare, cells), strict=False)
    headings = [
        each.with_unit(unit) if unit and (folded(unit) in UNITS or not each.unit) else each for each, unit in pairs
    ]
    return Header(headings, header.delimiter, (*header.own_lines, at + 1))


def _is_units_row(cells: list[str], vocabulary: Vocabulary) -> bool:
    words = [folded(cell) for cell in cells if cell.strip(" -") and not re.fullmatch(r"(?i)units?:?", cell)]
    units = sum(word in vocabulary.units or is_unit(word) or word[:1] + word[-1:] in ("()", "[]") for word in words)
    # A logger may add a channel or two in unknown units.
    return 2 * units > len(words) and not {"t", "time"} & set(words)


def _bare(cell: str) -> str:
    return unicodedata.normalize("NFKC", plain_number_text(cell)).strip().strip("()[]{} ").removeprefix("-")


def _has_text(line: str) -> bool:
    return any(map(str.isalnum if is_comment(line) else str.isalpha, line))


def _is_mostly_digits(line: str) -> bool:
    return sum(map(str.isdigit, line[:200])) > sum(map(str.isalpha, line[:200]))
