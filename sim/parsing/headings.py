"""Splits the heading of a table's column into a name and a unit."""

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass

from sim.parsing.text import plain_number_text

COMMENT_MARKS = ("#", "%", "//", "!")
_BRACKETED = re.compile(r"(.*)[(\[{]([^()\[\]{}]*)[)\]}]")
_ENDS_IN_NUMBER = re.compile(r"(^|[\s=:@])[+-]?[\d.,]+$")
_SPACED_NAME = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^()\[\]]*[)\]])*|[(\[][^()\[\]]*[)\]]')
_MAX_HEADING_LENGTH = 200


@dataclass(frozen=True)
class Heading:
    text: str = ""
    """The heading as written in the file; empty for a column with no name."""
    name: str = ""
    """The text without its unit."""
    unit: str | None = None
    """The unit, in lower case. Any text in brackets counts, even if it is not a known unit."""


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
    if match := _BRACKETED.fullmatch(text):
        unit = folded(match[2]).removeprefix("in ").removesuffix(".")
        return Heading(text, match[1].rstrip(" _") or text, unit or None)
    for gap in re.finditer(rf"[\s{re.escape(joiners)}]+", text):
        name = text[: gap.start()]
        unit = folded(text[gap.end() :])
        if name and unit in known_units and not _ENDS_IN_NUMBER.search(name):
            return Heading(text, re.sub("(?i) in$", "", name), unit)
    return Heading(text, text)


def spaced_names(line: str) -> list[str]:
    """The headings of a line with no delimiter. A unit in brackets stays with its name, as in ``wind [kn]``."""
    return [cell.strip('"') for cell in _SPACED_NAME.findall(line)]


def uncommented(line: str) -> str:
    return re.sub(r"^\s*(?:[#%!]+|//) *", "", line)
