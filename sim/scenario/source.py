"""Where a scenario came from, so that a problem can be given its file and line."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from sim.arrays import FloatArray
from sim.errors import InputError

MAX_LISTED = 100

KeyPath = tuple[str | int, ...]


def dotted(key: KeyPath) -> str:
    """A key as the user would point to it: ``gauges[0].x``."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")


@dataclass(frozen=True)
class Problem:
    """What is wrong with a key, as a phrase that follows the key's name and ends with the remedy."""

    key: KeyPath
    phrase: str
    line: int | None = None
    """The line to report, if it is not the line of the key."""


@dataclass(frozen=True)
class Source:
    label: str = "scenario"
    text: str = ""
    folder: Path = field(default_factory=Path)
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    overrides: Mapping[KeyPath, str] = field(default_factory=dict)
    data: Mapping[str, object] = field(default_factory=dict)
    """The scenario as typed, with the overrides applied."""
    inputs: Mapping[str, FloatArray] = field(default_factory=dict, compare=False, repr=False)
    """The contents of its input files, where it comes from a result, which stores them."""
    path: Path | None = None
    """The file that it was read from."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading that file."""

    @property
    def stored_inputs(self) -> Mapping[str, FloatArray]:
        """The contents to use in place of the files. There are none if an override changes how the files are read."""
        reading = {
            "waves",
            "storms",
            "file",
            "of",
            "column",
            "time_column",
            "sample_rate",
            "unit",
            "sheet",
            "gain",
            "offset",
            "despike",
            "scale",
            "track",
            "wind_file",
            "track_storm",
            "track_model",
            "track_time_zone",
            "track_start",
        }
        return {} if any(key[-1] in reading or key[-2:-1] == ("storms",) for key in self.overrides) else self.inputs

    def override_of(self, *keys: KeyPath) -> KeyPath | None:
        """The first override that changes one of the keys: the key itself, a part of it, or a section above it."""
        changes = (changed for changed in self.overrides for key in keys if changed[: len(key)] == key[: len(changed)])
        return next(changes, None)

    def override_lines(self) -> list[str]:
        return [f"{dotted(key)}={' '.join(value.split())}" for key, value in self.overrides.items()]

    def line(self, problem: Problem) -> int | None:
        """The line of the key, or else of the nearest section above it."""
        lines = (self.lines.get(problem.key[:depth]) for depth in range(len(problem.key), -1, -1))
        return problem.line or next(filter(None, lines), None)

    def place(self, problem: Problem) -> str:
        if any(problem.key[: len(changed)] == changed for changed in self.overrides):
            return f"{self.label} (as overridden)"
        return f"{self.label}:{line}" if (line := self.line(problem)) else self.label


class ScenarioError(InputError):
    """Every problem found in a scenario, one to a line."""

    def __init__(self, source: Source, problems: Iterable[Problem]) -> None:
        self.source = source
        self.problems = tuple(problems)
        ordered = sorted(self.problems, key=lambda problem: source.line(problem) or 0)
        lines = list(dict.fromkeys(f"{source.place(p)}: {dotted(p.key) or 'the scenario'} {p.phrase}" for p in ordered))
        more = [f"There are {len(lines) - MAX_LISTED:,} more."] if len(lines) > MAX_LISTED else []
        super().__init__("\n".join(lines[:MAX_LISTED] + more + list(source.notes)))

    def __reduce__(self) -> tuple[type, tuple[Source, tuple[Problem, ...]]]:
        return type(self), (self.source, self.problems)
