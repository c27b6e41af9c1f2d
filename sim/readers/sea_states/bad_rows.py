"""Collects the bad rows of a text file. Each is left out, and a note gives its line number."""

import re
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.readers.tables.lines import name_lines


class BadRowError(Exception):
    """A row cannot be read. The message is a phrase that gives the cause."""


@dataclass
class BadRows:
    path: Path
    causes: dict[int, str] = field(default_factory=dict)
    """The cause for each bad row, keyed by its line number."""

    def add(self, line: int, cause: str) -> None:
        self.causes.setdefault(line, re.sub(r"\s+", " ", cause))

    @contextmanager
    def skipping(self, line: int) -> Iterator[None]:
        try:
            yield
        except BadRowError as error:
            self.add(line, str(error))

    def require(self, good: Sized) -> None:
        """Raises an InputError if no good row is left."""
        if len(good):
            return
        if not self.causes:
            raise InputError(f"{self.path}:1: no rows follow the header. Write or download the file again.")
        line = min(self.causes)
        raise InputError(f"{self.path}:{line}: {self.causes[line]}, and no other row is usable. Correct the file.")

    @property
    def notes(self) -> list[str]:
        if not self.causes:
            return []
        first, *others = sorted(self.causes)
        also = f" Left out too: {name_lines(np.array(others))}." if others else ""
        return [f"Line {first} was left out: {self.causes[first]}.{also}"]
