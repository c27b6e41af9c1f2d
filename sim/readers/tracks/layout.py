"""Finds the headings of a track table, and splits its lines into cells."""

import re
from dataclasses import dataclass

from sim.parsing.headings import uncommented
from sim.readers.tables.dialect import split, trimmed
from sim.readers.tracks.columns import Column, lacking, read_headings, spaced_headings
from sim.readers.tracks.fixes import is_row

_MAX_TITLE_LINES = 200
_MAX_HEADING_LINE = 5000
# Files of every kind are searched, so a line with none of these is skipped without being split.
_TRACK_WORD = re.compile(r"lat|lon|lng|wind|vmax|msw|wspd|u10", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    line: int
    delimiter: str | None
    columns: list[Column]

    def having(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def cell(self, cells: list[str], role: str) -> str:
        return next((cells[column.index] for column in self.having(role) if column.index < len(cells)), "")

    def cells(self, line: str) -> list[str]:
        if self.delimiter:
            return split(line, self.delimiter)
        cells = split(re.sub(r"(?<=[\d°]) (?=[NSEW]\b)", "", line), None)
        # A date and time may hold spaces. One that would end in a plain number may be a column with no heading.
        if (extra := len(cells) - len(self.columns)) > 0 and (stamps := self.having("time") or self.having("date")):
            first = stamps[0].index
            if re.fullmatch(r"\d{4}|.*[:a-zA-Z].*", cells[first + extra]):
                cells[first : first + extra + 1] = [" ".join(cells[first : first + extra + 1])]
        return cells


def find_headings(lines: list[str]) -> Layout | None:
    """The line that names the most of time, latitude, longitude and wind; None unless a line names at least two."""
    best = None
    fewest_lacking = 2
    for number, line in enumerate(lines[:_MAX_TITLE_LINES], 1):
        bare = uncommented(line[:_MAX_HEADING_LINE])
        layout = _best_layout(number, bare) if _TRACK_WORD.search(bare) else Layout(number, None, [])
        # A title may name the columns too, so the last such line above the numbers is taken.
        if (count := len(lacking(layout.columns))) <= fewest_lacking:
            best = layout
            fewest_lacking = count
        elif fewest_lacking == 0 and is_row(line) and re.search(r"\d", line):
            break
    return best


def _best_layout(number: int, line: str) -> Layout:
    layouts = [Layout(number, mark, read_headings(trimmed(split(line, mark)))) for mark in ";\t,|"]
    layouts += [Layout(number, None, read_headings(cells)) for cells in spaced_headings(line)]
    return min(layouts, key=lambda each: len(lacking(each.columns)))
