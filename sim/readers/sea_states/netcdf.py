"""Reads one site's variables from a netCDF file, which may be gzipped. Sizes are checked before anything is loaded."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.text import is_gzipped, read_bytes
from sim.readers.format import MAX_BYTES, FileHead
from sim.readers.sea_states.building import require_within_limit
from sim.readers.sea_states.sites import Sites
from sim.readers.sea_states.states import SeaStates

# What the library raises for a file that is damaged.
_DAMAGED_FILE_ERRORS = (
    OSError,
    RuntimeError,
    ValueError,
    IndexError,
    KeyError,
    AttributeError,
    TypeError,
    OverflowError,
)
# ERA5 holds its final and its provisional values side by side on this dimension, each missing where the other is not.
_RELEASE_DIMENSION = "expver"
# A compressed chunk is unpacked whole to read one site. That memory is held only briefly, so its limit is higher.
_CHUNK_ALLOWANCE = 2


def variables_of(file_head: FileHead) -> frozenset[str]:
    """The names of the variables of a netCDF file, even if it is gzipped."""
    if file_head.variables or not file_head.head.startswith((b"CDF", b"\x89HDF")) or not is_gzipped(file_head.path):
        return file_head.variables
    with opened(file_head.path) as file:
        return frozenset(file.variables)


@dataclass(frozen=True)
class NetcdfFile:
    path: Path
    dataset: Any
    chosen: dict[str, int] = field(default_factory=dict)
    """The index of the site on each of its dimensions."""

    @property
    def variables(self) -> dict[str, Any]:
        return dict(self.dataset.variables)

    def find(self, *names: str) -> str | None:
        return next((name for name in names if name in self.variables), None)

    def require(self, *names: str) -> str:
        if name := self.find(*names):
            return name
        raise InputError(f"{self.path}: the variable {names[0]} is missing. Download the file again, with it.")

    def attribute(self, name: str, attribute: str) -> str:
        return str(getattr(self.variables[name], attribute, ""))

    def axis(self, name: str) -> FloatArray:
        """The values of a coordinate. Single-precision values are restored to their shortest decimal form."""
        values = self.values(name, name)
        return values.astype(np.float32).astype(str).astype(float) if self.variables[name].dtype == "f4" else values

    def values(self, name: str, *axes: str) -> FloatArray:
        """A variable at the chosen site, with NaN for missing values and a dimension for each of ``axes``."""
        variable = self.variables[self.require(name)]
        wanted = [next(iter(self.variables[axis].dimensions), None) for axis in axes]
        remaining = [each for each in variable.dimensions if each not in self.chosen]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        extra = [each for each in remaining if each not in (*wanted, _RELEASE_DIMENSION) and sizes[each] != 1]
        absent = [each for each in wanted if each and each not in remaining]
        if mismatched := extra + absent:
            raise InputError(
                f"{self.path}: {name} lies on ({', '.join(variable.dimensions)}), which does not fit the format as to "
                f"{mismatched[0]}. Cut the file to one member, level or run."
            )
        values = self._load(variable, tuple(self.chosen.get(each, slice(None)) for each in variable.dimensions))
        values = np.fmax.reduce(values, axis=tuple(at for at, each in enumerate(remaining) if each not in wanted))
        remaining = [each for each in remaining if each in wanted]
        values = np.transpose(values, [remaining.index(each) for each in wanted if each])
        return np.expand_dims(values, tuple(at for at, each in enumerate(wanted) if not each))

    def optional(self, name: str | None, *axes: str) -> FloatArray | None:
        return self.values(name, *axes) if name and name in self.variables else None

    def seconds(self, name: str) -> FloatArray:
        """The POSIX times of a coordinate."""
        import netCDF4

        units = self.attribute(name, "units")
        calendar = self.attribute(name, "calendar") or "standard"
        try:
            dates: Any = netCDF4.num2date(
                [0, 1], units, calendar, only_use_cftime_datetimes=False, only_use_python_datetimes=True
            )
        except _DAMAGED_FILE_ERRORS:
            raise InputError(
                f"{self.path}: {name} is in {units!r} on the {calendar} calendar, which gives no real dates. "
                "Store it in a unit such as 'hours since 1970-01-01'."
            ) from None
        origin, next_one = (date.replace(tzinfo=UTC).timestamp() for date in dates)
        return np.asarray(np.round(origin + self.values(name, name) * (next_one - origin)))

    def texts(self, name: str | None) -> list[str]:
        """A variable as one string for each site. It may be stored as characters, strings or integers."""
        if name is None:
            return []
        variable = self.variables[name]
        require_within_limit(self.path, math.prod(variable.shape))
        stored = np.asarray(variable[...])
        if stored.dtype != "S1":
            return [str(each).strip() for each in stored.ravel()]
        rows = np.atleast_2d(stored.T if stored.ndim == 2 and variable.dimensions[0].startswith("string") else stored)
        return [row.tobytes().split(b"\0")[0].decode(errors="replace").strip() for row in rows]

    def median(self, *names: str) -> float | None:
        """The median at the chosen site of the first of these variables that exists; None if it has no values."""
        if (name := self.find(*names)) is None:
            return None
        variable = self.variables[name]
        values = self._load(variable, tuple(self.chosen.get(each, slice(None)) for each in variable.dimensions))
        return float(np.nanmedian(values)) if np.isfinite(values).any() else None

    def at_site(self, site: str | None, time: str, names: str | None = None) -> "Site":
        """Chooses a station or a grid point. ``time`` and ``names`` name the variables of time and of station names."""
        time_dimensions = self.variables[time].dimensions
        coordinates = [
            self.variables[name] for name in (self.find("latitude", "lat"), self.find("longitude", "lon")) if name
        ]
        if len(coordinates) < 2:
            coordinates = []
        site_variables = list(coordinates)
        if "station" in self.variables:
            site_variables.append(self.variables["station"])
        dimensions = list(
            dict.fromkeys(
                each for variable in site_variables for each in variable.dimensions if each not in time_dimensions
            )
        )
        shape = [len(self.dataset.dimensions[each]) for each in dimensions]
        count = math.prod(shape)
        require_within_limit(self.path, count)
        if not count:
            raise InputError(f"{self.path}: the file holds no site. Download it again.")

        def at_every_site(variable: Any) -> FloatArray:
            # A model's station does not move, so its first position is used.
            first = self._load(
                variable, tuple(0 if each in time_dimensions else slice(None) for each in variable.dimensions)
            )
            own = [each for each in variable.dimensions if each not in time_dimensions]
            first = first.transpose([own.index(each) for each in dimensions if each in own])
            spaced = first.reshape([size if each in own else 1 for each, size in zip(dimensions, shape, strict=True)])
            return np.round(np.broadcast_to(spaced, shape).ravel(), 5)

        latitude, longitude = map(at_every_site, coordinates) if coordinates else np.full((2, count), np.nan)
        texts = self.texts(names)
        sites = Sites(self.path, texts if len(texts) == count else [], latitude, longitude)
        index = sites.choose(site)
        chosen = dict(zip(dimensions, map(int, np.unravel_index(index, shape)), strict=True)) if shape else {}
        return Site(replace(self, chosen=chosen), sites, index, site)

    def _load(self, variable: Any, index: tuple[int | slice, ...]) -> FloatArray:
        """Loads a variable, and applies its fill value, scale and offset.

        The library's own masking is not used: it trusts a valid range that WAVEWATCH III misstates for logarithms.
        """
        import netCDF4

        sizes = (size for size, part in zip(variable.shape, index, strict=True) if isinstance(part, slice))
        require_within_limit(self.path, math.prod(sizes))
        if isinstance(chunk := variable.chunking(), list):
            require_within_limit(self.path, math.prod(chunk) // _CHUNK_ALLOWANCE)
        stored = np.asarray(variable[index or ...])
        fill = getattr(variable, "_FillValue", netCDF4.default_fillvals[stored.dtype.str[1:]])
        codes = np.r_[fill, getattr(variable, "missing_value", fill)].astype(stored.dtype)
        values = np.where(np.isin(stored, codes) | np.isinf(stored), np.nan, stored.astype(float))
        scale = getattr(variable, "scale_factor", 1.0)
        offset = getattr(variable, "add_offset", 0.0)
        return np.asarray(values * float(scale) + float(offset))


@dataclass(frozen=True)
class Site:
    file: NetcdfFile
    sites: Sites
    index: int
    requested: str | None

    def label(self, states: SeaStates) -> SeaStates:
        return self.sites.label(states, self.index, self.requested)


@contextmanager
def opened(path: Path) -> Iterator[NetcdfFile]:
    import netCDF4

    unpacked = read_bytes(path, MAX_BYTES) if is_gzipped(path) else None
    try:
        with netCDF4.Dataset(path if unpacked is None else "unpacked", memory=unpacked) as dataset:
            dataset.set_auto_maskandscale(False)
            dataset.set_auto_chartostring(False)
            # The library reads zeros beyond the end of a classic file that is cut short.
            if dataset.file_format.startswith("NETCDF3"):
                declared = sum(math.prod(each.shape) * each.dtype.itemsize for each in dataset.variables.values())
                if declared > (path.stat().st_size if unpacked is None else len(unpacked)):
                    raise InputError(f"{path}: the netCDF file is cut short. Copy or download it again.")
            yield NetcdfFile(path, dataset)
    except InputError:
        raise
    except _DAMAGED_FILE_ERRORS as error:
        raise InputError(f"{path}: the netCDF file cannot be read ({error}). Copy or download it again.") from None
