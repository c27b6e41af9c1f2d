"""A run's folder: the result, and the files that are made from it."""

import base64
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from sim.errors import InputError, print_warning
from sim.files import Ledger, is_among, replacing, require_not_input
from sim.readers.stored_run import opened_run
from sim.results.findings import TABLES

RESULT = "result.h5"
SUMMARY = "summary.png"
FILM = "animation.mp4"
REPORT = "report.html"
OUTPUT_FILES = (RESULT, SUMMARY, FILM, REPORT)
STILL = "still.png"
EXPORTS = tuple(f"{part}.csv" for part in ("paddle", "gauges", "particles", "front", *TABLES, "sites", "sea-states"))
_DERIVED = (SUMMARY, FILM, REPORT, STILL, "compare.png", *EXPORTS)


@contextmanager
def replacing_run(folder: Path, inputs: Sequence[Path]) -> Iterator[Path]:
    """Gives a name to write the result to. What was made from the earlier one goes just before it is in place."""
    for name in OUTPUT_FILES:
        require_not_input(folder / name, inputs)
    ledger = Ledger(folder)
    had_run = _holds_run(folder)
    derived = [folder / name for name in _DERIVED]
    with replacing(folder / RESULT, obsolete=derived) as partial:
        yield partial
        if had_run:
            _adopt_pictures(ledger)
        elif (folder / RESULT).is_file():
            ledger.set_aside(folder / RESULT)
        for path in derived:
            if is_among(path, inputs):
                ledger.disown(path)


def warn_of_strays(folder: Path, inputs: Sequence[Path]) -> None:
    """Names the files that could be taken for the run's own."""
    paths = (folder / name for name in _DERIVED)
    strays = [p.name for p in paths if p.is_file() and not Ledger(folder).owns(p) and not is_among(p, inputs)]
    if strays:
        print_warning(f"Not from this run, and left untouched in {folder}: {', '.join(strays)}.")


def _holds_run(folder: Path) -> bool:
    """Whether the folder holds a result. It is told by its contents, since it can be too large to hash."""
    with suppress(InputError), opened_run(folder / RESULT):
        return True
    return False


def _adopt_pictures(ledger: Ledger) -> None:
    """A run that was stored or copied without a ledger has a report, which embeds the pictures that are its own."""
    with suppress(OSError):
        if not ledger.lists(ledger.folder / REPORT) and b"<p>Made with wavefield " in (
            report := (ledger.folder / REPORT).read_bytes()
        ):
            for path in (ledger.folder / SUMMARY, ledger.folder / FILM):
                size = path.stat().st_size if path.is_file() else 0
                if 0 < size < len(report) and base64.b64encode(path.read_bytes()) + b'"' in report:
                    ledger.record(path)
            # The report comes last, so that an adoption that was killed is made again.
            ledger.record(ledger.folder / REPORT)
