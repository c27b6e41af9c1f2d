"""The errors that a user can correct. The command line prints them without a traceback and exits with 2."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class WavefieldError(Exception):
    """Base of every error that wavefield raises on purpose."""

    result: Any = None
    """The run's `Result`, if the simulation itself was stored."""


class InputError(WavefieldError, ValueError):
    """A scenario, data file or argument is wrong. The message gives the place and a remedy."""


class OutputError(WavefieldError):
    """A file could not be written. Whatever stood under its name before is untouched."""


@contextmanager
def naming(subject: str) -> Iterator[None]:
    """Makes an `InputError` of a ValueError, whose text is a phrase that follows the subject."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{subject} {error}") from None


def is_broken_pipe(error: OSError) -> bool:
    """Windows reports a write to a broken pipe as an invalid argument."""
    return error.errno in (errno.EPIPE, errno.EINVAL) and error.filename is None


def print_warning(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)
