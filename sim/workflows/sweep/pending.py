"""The jobs that a sweep has still to run, found as its workers need them."""

from collections.abc import Collection, Iterator
from itertools import chain
from pathlib import Path

from sim.files import require_not_input
from sim.progress import Progress
from sim.workflows.sweep.cases import AT_ONCE, Cases, Job

# Progress is shown this often while cases that need no run are passed over.
PASSED_OVER = 500


class Pending:
    def __init__(
        self, cases: Cases, first: int, journal: Collection[str], outputs: list[Path], progress: Progress
    ) -> None:
        """``first`` is a case that is known to be valid, and ``journal`` names the jobs that have been run."""
        self._cases = cases
        self._first = first
        self._journal = frozenset(journal)
        self._outputs = outputs
        self._progress = progress
        self._met: set[str] = set()
        self._settled = 0

    @property
    def resumed(self) -> int:
        return len(self._met & self._journal)

    def finish_one(self) -> None:
        self._settled += 1
        self._progress("Sweeping", self._settled / len(self._cases))

    def items(self) -> Iterator[tuple[str, Job]]:
        """Cases that come to the same scenario share one job."""
        count = len(self._cases)
        inputs = set[Path]()
        # A large sweep takes up about where it stopped, and goes back over the earlier cases last.
        start = len(self._journal) if AT_ONCE < len(self._journal) < count else 0
        rest = (number for number in chain(range(start, count), range(start)) if number != self._first)
        for case in (self._cases[number] for number in chain([self._first], rest)):
            if new := set(case.inputs) - inputs:
                inputs |= new
                for path in self._outputs:
                    require_not_input(path, new)
            if case.job and (name := case.job.fingerprint) not in self._met:
                self._met.add(name)
                if name not in self._journal:
                    yield name, case.job
                    continue
            self._settled += 1
            if self._settled % PASSED_OVER == 0 or self._settled == count:
                self._progress("Sweeping", self._settled / count)
