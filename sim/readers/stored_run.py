"""Reads a result file as an input: the scenario that produced it, and the stored contents of that scenario's files."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError

INPUT_GROUPS = ("record", "tracks", "winds", "bed_file")
FORMAT_VERSION = 1


def is_result(path: Path) -> bool:
    """Whether a path is meant as a result. An unreadable path gives False, so that the text reader reports why."""
    try:
        return path.is_dir() or path.suffix.lower() == ".h5" or bool(h5py.is_hdf5(path))
    except (OSError, ValueError):
        return False


def is_stored_run(path: Path) -> bool:
    """Whether a file, or a run's folder, is a result by its content, and not some other HDF5 file."""
    try:
        with result_file(path).open("rb") as stream, h5py.File(stream, "r") as file:
            return "scenario_resolved" in file.attrs
    except (OSError, ValueError, OverflowError):
        return False


@contextmanager
def opened_run(path: Path, stream: BinaryIO | None = None) -> Iterator[tuple[h5py.File, BinaryIO]]:
    """Opens and validates the result at ``path``, or in ``stream``. Yields the HDF5 file and the stream under it."""
    with ExitStack() as resources:
        try:
            # Through a Python file, HDF5 takes no lock, so reading never blocks another program.
            stream = resources.enter_context(stream or path.open("rb"))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Give the result.h5 of a run.") from None
        try:
            file = resources.enter_context(h5py.File(stream, "r", rdcc_nbytes=2**24))
        except (OSError, ValueError, OverflowError):
            if path.suffix.lower() in (".yaml", ".yml"):
                raise InputError(f"{path} is a scenario. Run it, and then give the folder of its result.") from None
            raise InputError(f"{path} is not a whole HDF5 file. Give the result.h5 of a finished run.") from None
        try:
            _check_format(file, path)
            scenario = stored_scenario(file)
            # Reading these three raises an error if the file is damaged.
            scenario["kind"], scenario["output"]["units"], file["time"][...]
        except (OSError, KeyError, TypeError, RuntimeError, json.JSONDecodeError, UnicodeError):
            raise InputError(f"{path} is damaged. Copy it again, or run its scenario again.") from None
        yield file, stream


def result_file(path: Path) -> Path:
    return path / "result.h5" if path.is_dir() else path


def stored_scenario(file: h5py.File) -> dict[str, Any]:
    scenario = dict(json.loads(file.attrs["scenario_resolved"]))
    for storm in scenario.get("storms", ()):
        if ("track" in storm or "wind" in storm) and "sea" not in storm:
            # A result without this key was computed with the disc model.
            storm["sea"] = "disc"
    return scenario


def stored_inputs(file: h5py.File) -> dict[str, FloatArray]:
    """The stored input arrays, keyed by their HDF5 paths."""
    return {f"{group}/{name}": values[...] for group in INPUT_GROUPS for name, values in file.get(group, {}).items()}


def _check_format(file: h5py.File, path: Path) -> None:
    version = file.attrs.get("format_version")
    if not isinstance(version, int | np.integer) or "scenario_resolved" not in file.attrs:
        raise InputError(f"{path} is an HDF5 file, but not a wavefield result. Give the result.h5 of a run.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this wavefield reads up to {FORMAT_VERSION}. Upgrade wavefield."
        )
