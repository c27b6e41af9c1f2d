"""Draws a run's summary in a second process, which imports Matplotlib while the first simulates.

That import is a quarter of a short run, and a thread could not overlap it. The second process writes none of the run's
files, so it may be killed at any time, and if it fails the first draws the summary itself.
"""

import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

# A picture that was cut short lacks these last bytes.
_PNG_END = b"IEND\xaeB`\x82"
_helper: ContextVar["_Helper | None"] = ContextVar("helper", default=None)


class _Helper:
    """It draws one summary."""

    def __init__(self) -> None:
        (asked, ask) = os.pipe()
        (answered, answer) = os.pipe()
        self._pid = os.fork()
        if not self._pid:
            try:
                # With these closed, the pipes end when the first process does.
                os.close(ask)
                os.close(answered)
                _serve(asked, answer)
            finally:
                os._exit(0)
        os.close(asked)
        os.close(answer)
        self._ask = os.fdopen(ask, "wb", buffering=0)
        self._answered = os.fdopen(answered, "rb")

    def summary(self, result: Path, meanwhile: Callable[[], object]) -> bytes | None:
        with suppress(BrokenPipeError), self._ask:
            self._ask.write(os.fsencode(result))
        meanwhile()
        picture = self._answered.read()
        self.stop()
        return picture if picture.endswith(_PNG_END) else None

    def stop(self) -> None:
        if pid := self._pid:
            self._pid = 0
            self._ask.close()
            self._answered.close()
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)


def _serve(asked: int, answer: int) -> None:
    from sim.plots.panels.summary import write_summary
    from sim.results.result import Result

    with os.fdopen(asked, "rb") as request, os.fdopen(answer, "wb") as reply:
        write_summary(Result.open(os.fsdecode(request.read())), picture := io.BytesIO())
        reply.write(picture.getvalue())


def _can_fork() -> bool:
    """Safely, which takes Linux and a process of one thread; and to any gain, which takes a second core."""
    with suppress(OSError):
        if sys.platform == "linux":
            return len(os.sched_getaffinity(0)) > 1 and len(list(Path("/proc/self/task").iterdir())) == 1
    return False


@contextmanager
def drawing_aside() -> Iterator[None]:
    """For a block that holds one run."""
    helper = None
    if _can_fork():
        with suppress(OSError):
            helper = _Helper()
    token = _helper.set(helper)
    try:
        yield
    finally:
        _helper.reset(token)
        if helper:
            helper.stop()


def summary_from_aside(result: Path, meanwhile: Callable[[], object]) -> bytes | None:
    """The PNG of a stored result's summary, or None if there is no second process or it has failed."""
    helper = _helper.get()
    return helper.summary(result, meanwhile) if helper else None
