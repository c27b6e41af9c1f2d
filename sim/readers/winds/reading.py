"""Reads a wind file one time after another, so that only the coarsened fields are ever held together."""

import math
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim.arrays import BoolArray, SingleArray
from sim.errors import InputError
from sim.parsing.dates import date_at
from sim.parsing.plausible import PLAUSIBLE_RANGES
from sim.parsing.units import HOUR
from sim.readers import registry
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.reading import holds_sea_states
from sim.readers.winds import archives, grib, netcdf
from sim.readers.winds.choice import choose, listed_times
from sim.readers.winds.field import WindField
from sim.readers.winds.layers import Contents, Grid, Layer, Quantity, WindReader
from sim.readers.winds.resampling import Resampler, even_grid

MAX_VALUES = 150_000_000  # of one quantity, which is 600 MB
_MAX_SPEED = PLAUSIBLE_RANGES["wind"].most
_MAX_HEIGHT = PLAUSIBLE_RANGES["swell height"].most
_MAX_DIRECTION = 540  # degrees; 360, and the half turn of a direction that was given as "towards"
_LONG_STEP = 12 * HOUR  # the longest step of a global forecast


class Snapshot(NamedTuple):
    """The fields at one time, shaped (latitude, longitude)."""

    time: float
    east: SingleArray
    north: SingleArray
    height: SingleArray | None


def read_winds(path: str | os.PathLike[str], *, spacing: float | None = None) -> WindField:
    """Reads the 10 m wind, and any total Hs. A finer grid is averaged to a step of about ``spacing`` degrees."""
    with open_winds(Path(path), spacing=spacing) as file:
        shape = (len(file.choice.winds), *file.grid.shape)
        if math.prod(shape) > MAX_VALUES:
            raise InputError(
                f"{path}: {shape[0]:,} times of {shape[1]} by {shape[2]} points are too many to hold in memory. "
                "Download fewer days or a smaller area."
            )
        times: list[float] = []
        east, north = np.empty(shape, np.float32), np.empty(shape, np.float32)
        height = None
        for row, snapshot in enumerate(file.snapshots()):
            times.append(snapshot.time)
            east[row], north[row] = snapshot.east, snapshot.north
            if snapshot.height is not None:
                height = np.full(shape, np.nan, np.float32) if height is None else height
                height[row] = snapshot.height
    used = slice(len(times))
    return WindField(
        time=np.array(times),
        latitude=file.grid.latitude,
        longitude=file.grid.longitude,
        wraps=file.grid.wraps,
        east=east[used],
        north=north[used],
        height=None if height is None else height[used],
        notes=file.notes,
    )


@contextmanager
def open_winds(path: Path, *, spacing: float | None = None) -> Iterator["WindFile"]:
    file_format = _format_of(path)
    with ExitStack() as open_files:
        contents = Contents(path, open_files)
        file_format.read(path, contents)
        yield WindFile(file_format.name, contents, spacing)


def _format_of(path: Path) -> Format[WindReader]:
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Pack its wind files in one zip archive, and name the archive.")
    file_head = FileHead(path)
    is_netcdf = file_head.head.startswith(archives.NETCDF_SIGNATURES)
    # An archive or a netCDF file is opened even if it has no winds, so that the error can list what it has.
    if not file_head.lines and archives.is_archive(path):
        return archives.FORMAT
    if is_netcdf and (netcdf.FORMAT.recognises(file_head) or not holds_sea_states(path)):
        return netcdf.FORMAT
    if grib.FORMAT.recognises(file_head):
        return grib.FORMAT
    with registry.reading(path, registry.WIND_FORMATS) as found:
        return found


def holds_winds(path: Path) -> bool:
    """Whether a file has gridded winds. A file from ERA5 may hold sea states as well."""
    file_head = FileHead(path)
    return any(each.recognises(file_head) for each in registry.WIND_FORMATS.formats())


class WindFile:
    """An open wind file. Its `notes` are complete only when all its `snapshots` have been read."""

    def __init__(self, file_format: str, contents: Contents, spacing: float | None) -> None:
        self.format = file_format
        self.choice = choose(contents)
        self.grid = even_grid(self.choice.grid, spacing)
        self._contents = contents
        self._resamplers: dict[Grid, Resampler] = {}

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._contents.notes))

    def snapshots(self) -> Iterator[Snapshot]:
        """The fields in order of time, without the times at which every wind is missing."""
        used, empty = [], []
        for time, pair in self.choice.winds.items():
            east, north = self._wind(*pair)
            if np.isnan(east).all():
                empty.append(time)
                continue
            used.append(time)
            layer = self.choice.heights.get(time)
            yield Snapshot(time, east, north, None if layer is None else self._height(layer))
        if not used:
            raise InputError(f"{self._contents.path}: every value of its wind is missing. Download it again.")
        if empty:
            self._contents.notes.append(f"Every value of the wind is missing at {listed_times(empty)}.")
        self._contents.notes += _gaps(used)

    def _wind(self, first: Layer, second: Layer) -> tuple[SingleArray, SingleArray]:
        if first.quantity is Quantity.SPEED:
            speed, direction = first.load(), second.load()
            is_impossible = (speed < 0) | (speed > _MAX_SPEED) | (np.abs(direction) > _MAX_DIRECTION)
            angle = np.radians(np.where(is_impossible, np.float32(0), direction))
            east, north = -speed * np.sin(angle), -speed * np.cos(angle)
        else:
            east, north = first.load(), second.load()
            is_impossible = (np.abs(east) > _MAX_SPEED) | (np.abs(north) > _MAX_SPEED)
        self._note_impossible(is_impossible, f"winds are outside 0 to {_MAX_SPEED:g} m/s")
        is_missing = is_impossible | np.isnan(east) | np.isnan(north)
        east[is_missing] = north[is_missing] = np.nan
        return self._resampler(first.grid).wind(east, north)

    def _height(self, layer: Layer) -> SingleArray | None:
        height = layer.load()
        # Packing can leave a calm sea slightly below zero.
        is_impossible = (height < -0.01) | (height > _MAX_HEIGHT)
        self._note_impossible(is_impossible, f"wave heights are outside 0 to {_MAX_HEIGHT:g} m")
        height[is_impossible] = np.nan
        height = self._resampler(layer.grid).scalar(np.maximum(height, 0))
        return None if np.isnan(height).all() else height

    def _note_impossible(self, is_impossible: BoolArray, statement: str) -> None:
        if is_impossible.any():
            self._contents.notes.append(f"Some {statement}, and are treated as missing. Check the file's units.")

    def _resampler(self, source: Grid) -> Resampler:
        if source not in self._resamplers:
            self._resamplers[source] = Resampler(source, self.grid)
        return self._resamplers[source]


def _gaps(times: list[float]) -> list[str]:
    """A note of missing times. The steps of a forecast lengthen with time, so a longer step alone is not a gap."""
    steps = np.diff(times)
    if steps.size < 2:
        return []
    shortest_later = np.minimum.accumulate(steps[::-1])[::-1]
    shortest_later[-1] = steps[-2]
    is_gap = (steps > 1.5 * shortest_later) | ((steps > _LONG_STEP) & (steps > 1.5 * steps.min()))
    if not is_gap.any():
        return []
    longest = int(np.argmax(steps * is_gap))
    count = "one gap" if is_gap.sum() == 1 else f"{is_gap.sum()} gaps, the longest"
    after = f"{date_at(times[longest]):%Y-%m-%d %H:%M}"
    return [f"Times are missing: the file has {count} of {steps[longest] / HOUR:g} h after {after}."]
