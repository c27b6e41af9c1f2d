"""Writes a result file: HDF5 that is also valid netCDF-4."""

import dataclasses
import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.models.pieces import Piece
from sim.readers.stored_run import FORMAT_VERSION
from sim.results.findings import TABLES, Findings
from sim.results.variables import VARIABLES, Storage
from sim.scenario.sections import Output
from sim.version import __version__

# The most that a tile holds along each axis. A plan view is written a few frames at a time, so its tiles have few.
CHUNK_STEPS = 256
CHUNK_FRAMES = 8
CHUNK_POINTS = 32
CHUNK_SAMPLES = {Storage.RECORDS: 2**17, Storage.BURSTS: 2**14}
_FILE_OPTIONS = {"track_order": True, "rdcc_nbytes": 2**24, "rdcc_nslots": 10007}
_TEXT = h5py.string_dtype()
_TEXT_IN_FILE = h5py.h5t.py_create(_TEXT, logical=True)
_TEXT_IN_MEMORY = h5py.h5t.py_create(_TEXT)
_ONE_VALUE = h5py.h5s.create(h5py.h5s.SCALAR)


class ResultWriter:
    """Stores the variables of `VARIABLES`, each with its units and dimensions."""

    def __init__(self, file: h5py.File, output: Output) -> None:
        self.file = file
        self._compresses = output.compression != "none"
        self._field_type = np.float32 if output.precision == "single" else np.float64
        # Held open, because an error that HDF5 meets while it closes one is lost, and can crash it.
        self._datasets: dict[str, h5py.Dataset] = {}
        self._groups: dict[str, h5py.Group] = {"": file["/"]}

    def write(self, path: str, values: ArrayLike | Sequence[str]) -> None:
        """Stores a whole variable. A dimension that only counts rows is made along with its first variable."""
        array = np.asarray(values)
        if array.dtype.kind in "UO":
            array = np.array([storable(str(text)) for text in array], dtype=_TEXT)
        self._create(path, array.shape, array.dtype).id.write(h5py.h5s.ALL, h5py.h5s.ALL, np.ascontiguousarray(array))

    def store(self, piece: Piece) -> None:
        if piece.shape is None:
            self.write(piece.path, piece.values)
            return
        dataset = self._datasets[piece.path] if piece.path in self._datasets else self._reserve(piece.path, piece.shape)
        if piece.as_energy:
            dataset[piece.at] = np.hypot(dataset[piece.at], piece.values)
        elif piece.adds:
            dataset[piece.at] = np.add(dataset[piece.at], piece.values)
        else:
            dataset[piece.at] = piece.values

    def write_attributes(self, **texts: str) -> None:
        self.file.attrs.update(format_version=np.int32(FORMAT_VERSION), wavefield_version=__version__)
        self.file.attrs.update({name: text.replace("\0", " ") for name, text in texts.items()})

    def write_times(self, time: FloatArray, epoch: datetime | None) -> None:
        self.write("time", time)
        if epoch:
            self.write("date", time)
            self.file["date"].attrs["units"] = f"seconds since {epoch.astimezone(UTC).replace(tzinfo=None)}"
            self.file.attrs["coordinates"] = "date"

    def write_front(self, position: FloatArray | None) -> None:
        """Every result has both fronts, which are NaN where the waves have none."""
        if "front/predicted" not in self.file:
            self.write("front/predicted", np.full(self.file["time"].shape, np.nan))
        self.write(
            "front/position", np.full(self.file["front/predicted"].shape, np.nan) if position is None else position
        )

    def _reserve(self, path: str, shape: tuple[int, ...]) -> h5py.Dataset:
        """An empty variable to stream blocks into."""
        storage = VARIABLES[path].storage
        if storage is Storage.PICTURES:
            return self._create(path, shape, np.float32, (1, *shape[1:]), compressed=True)
        if path == "eta" and len(shape) == 3:
            frames = (_chunk_length(shape[0], CHUNK_FRAMES), *(_chunk_length(size, CHUNK_POINTS) for size in shape[1:]))
            return self._create(path, shape, self._field_type, frames, dimensions=("time", "y", "x"))
        chunks = (
            _chunk_length(shape[0], CHUNK_STEPS),
            *(1 for _ in shape[1:-1]),
            _chunk_length(shape[-1], CHUNK_POINTS),
        )
        if storage in CHUNK_SAMPLES:
            chunks = (_chunk_length(shape[0], CHUNK_SAMPLES[storage]), 1)
        dtype = np.float64 if storage is Storage.EXACT_TILES else self._field_type
        return self._create(path, shape, dtype, chunks if all(shape) else None)

    def write_findings(self, findings: Findings) -> None:
        for group, row_type in TABLES.items():
            if rows := getattr(findings, group):
                for column in dataclasses.fields(row_type):
                    cells = (getattr(row, column.name) for row in rows)
                    self.write(f"{group}/{column.name}", [math.nan if cell is None else cell for cell in cells])

    def _create(
        self,
        path: str,
        shape: tuple[int, ...],
        dtype: Any,
        chunks: Any = None,
        *,
        compressed: bool = False,
        dimensions: tuple[str, ...] = (),
    ) -> h5py.Dataset:
        variable = VARIABLES[path]
        scales = [self._scale(name, size) for name, size in zip(dimensions or variable.dimensions, shape, strict=False)]
        folder, _, name = path.rpartition("/")
        group = self._group(folder)
        filters = (
            {"compression": "gzip", "compression_opts": 1, "shuffle": True}
            if chunks and (compressed or self._compresses)
            else {}
        )
        dataset = group.create_dataset(name, shape, dtype, chunks=chunks, track_order=True, **filters)
        self._datasets[path] = dataset
        for key, text in variable.attributes.items():
            _label(dataset, key, text)
        if not variable.dimensions:
            dataset.make_scale(name)
        for axis, scale in enumerate(scales):
            h5py.h5ds.attach_scale(dataset.id, scale.id, axis)
        return dataset

    def _group(self, folder: str) -> h5py.Group:
        if folder not in self._groups:
            # netCDF can only add to groups that track their order.
            self._groups[folder] = self.file.create_group(folder, track_order=True)
        return self._groups[folder]

    def _scale(self, path: str, size: int) -> h5py.Dataset:
        if path == "clock":
            return self._datasets["fine_time" if "fine_time" in self._datasets else "time"]
        if path not in self._datasets:
            self.write(path, np.arange(size, dtype=np.int32))
        return self._datasets[path]


def _label(dataset: h5py.Dataset, key: str, text: str) -> None:
    """A new attribute. ``attrs`` takes several times as long, which adds up to a tenth of a small run."""
    attribute = h5py.h5a.create(dataset.id, key.encode(), _TEXT_IN_FILE, _ONE_VALUE)
    attribute.write(np.array(text, dtype=_TEXT), _TEXT_IN_MEMORY)
    attribute.close()


def storable(text: str) -> bytes:
    """HDF5 strings end at a NUL and must be valid UTF-8."""
    return text.replace("\0", " ").encode(errors="replace")


def _chunk_length(size: int, longest: int) -> int:
    """A chunk length that leaves little unused room in the last chunk."""
    return math.ceil(size / max(1, math.ceil(size / longest)))


@contextmanager
def in_memory(image: BinaryIO, output: Output) -> Iterator[ResultWriter]:
    with h5py.File(image, "w", **_FILE_OPTIONS) as file:
        yield ResultWriter(file, output)


@contextmanager
def on_disk(path: Path, output: Output) -> Iterator[ResultWriter]:
    # No other program knows this name, and HDF5's own lock would fail on a disk without locks.
    file = h5py.File(path, "x", locking=False, **_FILE_OPTIONS)
    writer = ResultWriter(file, output)
    try:
        yield writer
        file.flush()
    except BaseException as error:
        # HDF5 crashes on closing a file that it cannot write to, so the rest goes nowhere.
        with Path(os.devnull).open("r+b") as nowhere:
            os.dup2(nowhere.fileno(), file.id.get_vfd_handle())
        with suppress(OSError, RuntimeError):
            file.close()
        if isinstance(error, RuntimeError) and (number := re.search(r"errno = (\d+)", str(error))):
            raise OSError(int(number[1]), str(error)) from error
        raise
    file.close()
