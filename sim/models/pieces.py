"""The blocks of values that a model passes to the runner for storage."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from types import EllipsisType

from numpy.typing import ArrayLike

Index = tuple[int | slice, ...] | EllipsisType


@dataclass(frozen=True)
class Piece:
    """A whole variable of a result, or the block ``at`` an index of a variable whose full ``shape`` is given."""

    path: str
    values: ArrayLike | Sequence[str]
    shape: tuple[int, ...] | None = None
    at: Index = ...
    as_energy: bool = False
    """If true, the values are amplitudes that combine with the stored ones as √(stored² + values²)."""
    adds: bool = False
    """If true, the values are added to the stored ones."""


def columns(group: str, **values: ArrayLike | Sequence[str]) -> Iterator[Piece]:
    """One whole variable ``group/name`` for each keyword argument."""
    return (Piece(f"{group}/{name}", column) for name, column in values.items())
