"""Stored records beside the independent solution's, of which any stretch is analysed on its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

import h5py
import numpy as np

from sim.analysis.records.arrival import RecordSpectrum
from sim.arrays import FloatArray

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Pair(Generic[Thing]):
    """The same thing from the stored field and from the independent solution."""

    stored: Thing
    exact: Thing

    def __iter__(self) -> Iterator[Thing]:
        return iter((self.stored, self.exact))


def written_rows(dataset: h5py.Dataset) -> list[slice]:
    """For each column, the rows outside which the file holds nothing, and which would be read as zeros."""
    rows, columns = dataset.shape
    if not dataset.chunks or dataset.fillvalue or not hasattr(dataset.id, "chunk_iter"):
        return [slice(None)] * columns
    first = np.full(columns, rows)
    last = np.zeros(columns, dtype=int)
    (tall, wide) = dataset.chunks
    corners: list[tuple[int, int]] = []
    dataset.id.chunk_iter(lambda chunk: corners.append(chunk.chunk_offset))
    for row, column in corners:
        own = slice(column, column + wide)
        first[own] = np.minimum(first[own], row)
        last[own] = np.maximum(last[own], row + tall)
    return list(map(slice, first, last))


class Records:
    """On one clock. ``margin`` is the seconds for which a band rings."""

    def __init__(self, time: FloatArray, step: float, margin: float) -> None:
        self.time = time
        self._step = step
        self._margin = margin
        self._parts: dict[str, tuple[int, Pair[FloatArray]]] = {}
        self._remembered = lru_cache(1)(self._spectra)
        self.delays: dict[object, Pair[float]] = {}
        """Those found in them so far, since storms that pass together share one."""

    def add(self, name: str, first: int, record: Pair[FloatArray]) -> None:
        """One that starts at this row, and is calm outside itself."""
        self._parts[name] = first, record

    def spectra(self, names: Sequence[str], after: float, until: float) -> Pair[RecordSpectrum]:
        """Of the sum of some records, good between these times."""
        first, last = np.searchsorted(self.time, [after - self._margin, until + self._margin])
        return self._remembered(tuple(names), int(first), int(last))

    def _spectra(self, names: tuple[str, ...], first: int, last: int) -> Pair[RecordSpectrum]:
        sums = np.zeros((2, last - first))
        for start, record in map(self._parts.__getitem__, names):
            low = max(start, first)
            high = min(start + record.stored.size, last)
            for total, part in zip(sums, record, strict=True) if low < high else ():
                total[low - first : high - first] += part[low - start : high - start]
        begins = float(self.time[0]) + first * self._step
        return Pair(*(RecordSpectrum(begins, self._step, eta, self._margin) for eta in sums))
