"""Printing. Results go to standard output; progress and warnings go to standard error."""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from sim.display import DisplayUnit
from sim.errors import print_warning
from sim.progress import Progress, silent


def print_json(document: Mapping[str, object]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print_warning(warning)


def cell(value: object, template: str = "{:.4g}") -> str:
    """A value as the text of a table cell, or a dash if it is None."""
    return "-" if value is None else template.format(value)


def in_unit(value: float, unit: DisplayUnit, digits: int) -> str:
    """An SI value as text in a unit that it shares with other values, to this many significant digits."""
    number = value / unit.size
    text = f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e9 else f"{number:z.{digits}g}"
    return f"{text} {unit.name}".strip()


def window_ends(start: float, end: float) -> tuple[str, str]:
    """The ends of a time window in seconds, rounded alike: to 0.01 s, or finer to show four digits of its length."""
    decimals = max(2, 3 - math.floor(math.log10(end - start))) if end > start else 2
    return f"{round(start, decimals):z.13g}", f"{round(end, decimals):z.13g}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], notes: Sequence[str] = ()) -> None:
    """Prints a table and its notes. Cells are never read as markup. An empty header gives a plain list of pairs."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    styles = {"pass": "green", "fail": "bold red", "skipped": "yellow"}
    table = Table(box=box.SIMPLE_HEAD if header else None, show_header=bool(header), show_edge=False)
    for name in header:
        table.add_column(Text(name), overflow="fold")
    for row in rows:
        table.add_row(*(Text(text, style=styles.get(text, "")) for text in row))
    console = Console(width=None if sys.stdout.isatty() else 160)
    console.print(Text(title, style="bold"), table, "", sep="\n")
    if notes:
        print(*(f" {note}" for note in notes), "", sep="\n")


@contextmanager
def progress_bar(opening: str) -> Iterator[Progress]:
    """Shows the current stage and its elapsed time, on a terminal only. The bar pulses until a fraction is reported.

    Anything that is printed within the block goes to standard error.
    """
    if not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.progress import Progress as Bar
    from rich.progress import TimeElapsedColumn

    with Bar(*Bar.get_default_columns(), TimeElapsedColumn(), console=Console(stderr=True), transient=True) as bar:
        current_stage = opening
        task = bar.add_task(opening, total=None)

        def report(stage: str, done: float) -> None:
            nonlocal current_stage, task
            if stage != current_stage:
                bar.remove_task(task)
                current_stage = stage
                task = bar.add_task(stage, total=None)
            # The total exceeds 1 because Rich stops the timer of a full bar, although work may continue.
            bar.update(task, total=1.001 if done else None, completed=done)

        yield report
