"""Stored records paired with the records of the independent solution, for spectral analysis of any time interval."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

import h5py
import numpy as np

from sim.analysis.records.arrival import RecordSpectrum
from sim.arrays import FloatArray

T = TypeVar("T")


@dataclass(frozen=True)
class Pair(Generic[T]):
    """The same quantity from the stored field and from the independent solution."""

    stored: T
    exact: T

    def __iter__(self) -> Iterator[T]:
        return iter((self.stored, self.exact))


def written_rows(dataset: h5py.Dataset) -> list[slice]:
    """For each column, the range of rows that has chunks in the file. All other rows read as zero."""
    rows, columns = dataset.shape
    if not dataset.chunks or dataset.fillvalue or not hasattr(dataset.id, "chunk_iter"):
        return [slice(None)] * columns
    first = np.full(columns, rows)
    last = np.zeros(columns, dtype=int)
    chunk_rows, chunk_columns = dataset.chunks
    offsets: list[tuple[int, int]] = []
    dataset.id.chunk_iter(lambda chunk: offsets.append(chunk.chunk_offset))
    for row, column in offsets:
        covered = slice(column, column + chunk_columns)
        first[covered] = np.minimum(first[covered], row)
        last[covered] = np.maximum(last[covered], row + chunk_rows)
    return [slice(start, stop) for start, stop in zip(first, last, strict=True)]


class Records:
    """Named records of η with common sample times. ``margin`` is the duration of a band-pass filter, in s."""

    def __init__(self, time: FloatArray, step: float, margin: float) -> None:
        self.time = time
        self._step = step
        self._margin = margin
        self._records: dict[str, tuple[int, Pair[FloatArray]]] = {}
        self._cached_spectra = lru_cache(1)(self._spectra)
        self.delays: dict[object, Pair[float]] = {}
        """The group delays measured so far. Storms whose swells overlap share one delay."""

    def add(self, name: str, first_row: int, record: Pair[FloatArray]) -> None:
        """Add a record that starts at ``first_row``, and is zero before its start and after its end."""
        self._records[name] = first_row, record

    def spectra(self, names: Sequence[str], start: float, end: float) -> Pair[RecordSpectrum]:
        """The spectra of the sum of the named records, valid between two times."""
        first, last = np.searchsorted(self.time, [start - self._margin, end + self._margin])
        return self._cached_spectra(tuple(names), int(first), int(last))

    def _spectra(self, names: tuple[str, ...], first: int, last: int) -> Pair[RecordSpectrum]:
        sums = np.zeros((2, last - first))
        for name in names:
            offset, record = self._records[name]
            low = max(offset, first)
            high = min(offset + record.stored.size, last)
            if low < high:
                for total, values in zip(sums, record, strict=True):
                    total[low - first : high - first] += values[low - offset : high - offset]
        start = float(self.time[0]) + first * self._step
        stored, exact = (RecordSpectrum(start, self._step, eta, self._margin) for eta in sums)
        return Pair(stored, exact)
