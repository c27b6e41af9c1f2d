import io
import re
import sys

import pytest

from sim.cli.console import progress_bar

SHORT = {"time.duration": 20, "grid": "none"}
LIMITS = ["--set", "wavemaker.max_stroke=1"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def terminal(monkeypatch):
    def attach():
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setattr(sys, "stderr", Terminal())
        return sys.stderr

    return attach


def test_the_bar_shows_a_share_once_there_is_one(terminal):
    screen = terminal()
    with progress_bar("Preparing") as progress:
        progress("Simulating", 0.0)
        assert "%" not in screen.getvalue()
        progress("Simulating", 0.4)
    assert re.search(r"(?s)Preparing.*Simulating.* 40%", screen.getvalue())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "stage", "answer"),
    [
        (["check", "RESULT"], "Checking", "passed"),
        (["export", "RESULT", "gauges"], "Exporting", "Wrote"),
        (["inspect", "CSV"], "Reading", "middle"),
        (["compare", "RESULT", "CSV"], "Comparing", "middle"),
        (["envelope", "tank-front", *LIMITS, "--periods", "2"], "Finding the limits", "stroke"),
    ],
)
def test_a_command_shows_its_work_on_a_terminal_and_prints_its_answer_apart(
    wavefield, result_of, terminal, command, stage, answer
):
    with result_of("tank-front", SHORT) as result:
        wavefield("export", result.path, "gauges", "--out", "gauges.csv")
        paths = {"RESULT": result.path, "CSV": "gauges.csv"}
    screen = terminal()
    status, out, _ = wavefield(*(paths.get(word, word) for word in command))
    assert (status, stage in screen.getvalue(), answer in out, stage in out) == (0, True, True, False)
