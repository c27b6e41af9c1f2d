"""The callback by which long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Takes a stage's name, and the fraction of it that is done."""


def silent(stage: str, done: float) -> None:
    pass
