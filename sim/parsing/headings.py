"""Splits the heading of a table's column into a name and a unit."""

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from sim.parsing.text import plain_number_text

COMMENT_MARKS = ("#", "%", "//", "!")
_BRACKETED = re.compile(r"(.*)[(\[{]([^()\[\]{}]*)[)\]}]")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_ENDS_IN_NUMBER = re.compile(r"(^|[\s=:@])[+-]?[\d.,]+$")
_SPACED_NAME = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^()\[\]]*[)\]])*|[(\[][^()\[\]]*[)\]]')
_MAX_HEADING_LENGTH = 200
# A spreadsheet's error values (#N/A, #DIV/0!) stand for cells; skipping one as a comment would lose a row.
SPREADSHEET_ERROR = r"(?:N/A|NV|[A-Z/0]+[!?])(?:$|[\s,;|\"])"
_PADDING = ' \t\f\v,;|"'
_RULE = re.compile(r"(?=.*[-=_*~`]{3})[\W_]*")
_COMMENT = re.compile(rf"[{_PADDING}]*(?:#(?!{SPREADSHEET_ERROR})|%|//|!)")


@dataclass(frozen=True)
class Heading:
    text: str = ""
    """The heading as written in the file; empty for a column with no name."""
    name: str = ""
    """The text without its unit."""
    unit: str | None = None
    """The unit, in lower case. Any text in brackets counts, even if it is not a known unit."""
    written_unit: str = field(default="", compare=False)
    """The unit in the file's own letter case, for messages."""

    def with_unit(self, written: str) -> Self:
        return replace(self, unit=folded(written) or None, written_unit=written.strip())

    @cached_property
    def key(self) -> str:
        """The name in lower case, with only its letters and digits, so that ``T P`` and ``t_p`` are both ``tp``."""
        return re.sub(r"[\W_]", "", folded(self.name))


def folded(name: str) -> str:
    """Normalises a name for comparison, so that letter case, spacing and the encoding of accents do not matter."""
    return " ".join(unicodedata.normalize("NFKC", plain_number_text(name)).casefold().split())


def parse_heading(text: str, known_units: Container[str], joiners: str = "_/,") -> Heading:
    """Splits ``eta [cm]``, ``eta (cm)``, ``eta_cm``, ``eta/cm`` or ``eta in cm`` into name and unit.

    Without brackets, only one of ``known_units`` counts, after a space or one of the ``joiners``.
    """
    # A leading apostrophe only stops a spreadsheet from reading the name as a formula.
    text = re.sub(r"^'(?=[=+\-@])", "", text)
    if len(text) > _MAX_HEADING_LENGTH:
        return Heading(text, text)
    if match := _BRACKETED.fullmatch(text.translate(_WIDE_BRACKETS)):
        unit = re.sub(r"(?i)^in\s+|\.$", "", match[2].strip())
        return Heading(text, match[1].rstrip(" _") or text).with_unit(unit)
    for gap in re.finditer(rf"[\s{re.escape(joiners)}]+", text):
        name = text[: gap.start()]
        unit = text[gap.end() :]
        if name and folded(unit) in known_units and not _ENDS_IN_NUMBER.search(name):
            return Heading(text, re.sub("(?i) in$", "", name)).with_unit(unit)
    return Heading(text, text)


def spaced_names(line: str) -> list[str]:
    """The headings of a line with no delimiter. A unit in brackets stays with its name, as in ``wind [kn]``."""
    return [cell.strip('"') for cell in _SPACED_NAME.findall(line)]


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_row(line: str) -> bool:
    """Whether a line is neither blank, a comment nor a ruled line."""
    return line[:1].isdigit() or (bool(line.lstrip(_PADDING)) and not (_COMMENT.match(line) or _RULE.fullmatch(line)))


def uncommented(line: str) -> str:
    return re.sub(r"^\s*(?:[#%!]+|//) *", "", line)
