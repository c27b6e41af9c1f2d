"""One site's variables from a netCDF file, gzipped or not, with their sizes checked before they are loaded."""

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
from sim.readers.sea_states.building import require_few
from sim.readers.sea_states.sites import Sites
from sim.readers.sea_states.states import SeaStates

# What the library raises for a file that is damaged.
_DAMAGE = (OSError, RuntimeError, ValueError, IndexError, KeyError, AttributeError, TypeError, OverflowError)
# ERA5 holds its final and its provisional values side by side on this dimension, each missing where the other is not.
_RELEASE = "expver"
# A packed chunk is unpacked whole to read one site, but briefly, and at most as wide as a double.
_CHUNK_ALLOWANCE = 2


def variables_of(file_head: FileHead) -> frozenset[str]:
    """The glimpse's own, or those of a netCDF file that is gzipped."""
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

    def need(self, *names: str) -> str:
        if name := self.find(*names):
            return name
        raise InputError(f"{self.path}: the variable {names[0]} is missing. Download the file again, with it.")

    def attribute(self, name: str, attribute: str) -> str:
        return str(getattr(self.variables[name], attribute, ""))

    def axis(self, name: str) -> FloatArray:
        """A coordinate, as it was before it was stored in single precision."""
        values = self.values(name, name)
        return values.astype(np.float32).astype(str).astype(float) if self.variables[name].dtype == "f4" else values

    def values(self, name: str, *axes: str) -> FloatArray:
        """At the chosen site, with NaN for missing, and a dimension for each of the coordinates named in ``axes``."""
        variable = self.variables[self.need(name)]
        wanted = [next(iter(self.variables[axis].dimensions), None) for axis in axes]
        left = [each for each in variable.dimensions if each not in self.chosen]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        if odd := [each for each in left if each not in (*wanted, _RELEASE) and sizes[each] != 1] + [
            each for each in wanted if each and each not in left
        ]:
            raise InputError(
                f"{self.path}: {name} lies on ({', '.join(variable.dimensions)}), which does not fit the format as to "
                f"{odd[0]}. Cut the file to one member, level or run."
            )
        values = self._loaded(variable, tuple(self.chosen.get(each, slice(None)) for each in variable.dimensions))
        values = np.fmax.reduce(values, axis=tuple(at for at, each in enumerate(left) if each not in wanted))
        left = [each for each in left if each in wanted]
        values = np.transpose(values, [left.index(each) for each in wanted if each])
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
        except _DAMAGE:
            raise InputError(
                f"{self.path}: {name} is in {units!r} on the {calendar} calendar, which gives no real dates. "
                "Store it in a unit such as 'hours since 1970-01-01'."
            ) from None
        origin, next_one = (date.replace(tzinfo=UTC).timestamp() for date in dates)
        return np.asarray(np.round(origin + self.values(name, name) * (next_one - origin)))

    def texts(self, name: str | None) -> list[str]:
        """One for each site, from characters, strings or whole numbers."""
        if name is None:
            return []
        variable = self.variables[name]
        require_few(self.path, math.prod(variable.shape))
        stored = np.asarray(variable[...])
        if stored.dtype != "S1":
            return [str(each).strip() for each in stored.ravel()]
        rows = np.atleast_2d(stored.T if stored.ndim == 2 and variable.dimensions[0].startswith("string") else stored)
        return [row.tobytes().split(b"\0")[0].decode(errors="replace").strip() for row in rows]

    def middle(self, *names: str) -> float | None:
        """The median of the first of these variables at the chosen site, if it is there and known."""
        if (name := self.find(*names)) is None:
            return None
        variable = self.variables[name]
        values = self._loaded(variable, tuple(self.chosen.get(each, slice(None)) for each in variable.dimensions))
        return float(np.nanmedian(values)) if np.isfinite(values).any() else None

    def at_site(self, site: str | None, time: str, names: str | None = None) -> "Site":
        """One of a list of stations, or of the points of a grid."""
        timed = self.variables[time].dimensions
        places = [
            self.variables[name] for name in (self.find("latitude", "lat"), self.find("longitude", "lon")) if name
        ]
        if len(places) < 2:
            places = []
        spread = [*places, *([self.variables["station"]] if "station" in self.variables else [])]
        dimensions = list(
            dict.fromkeys(each for variable in spread for each in variable.dimensions if each not in timed)
        )
        shape = [len(self.dataset.dimensions[each]) for each in dimensions]
        require_few(self.path, count := math.prod(shape))
        if not count:
            raise InputError(f"{self.path}: the file holds no site. Download it again.")

        def at_every_site(variable: Any) -> FloatArray:
            # A model's station stays where it starts.
            first = self._loaded(variable, tuple(0 if each in timed else slice(None) for each in variable.dimensions))
            own = [each for each in variable.dimensions if each not in timed]
            first = first.transpose([own.index(each) for each in dimensions if each in own])
            spaced = first.reshape([size if each in own else 1 for each, size in zip(dimensions, shape, strict=True)])
            return np.round(np.broadcast_to(spaced, shape).ravel(), 5)

        latitude, longitude = map(at_every_site, places) if places else np.full((2, count), np.nan)
        texts = self.texts(names)
        sites = Sites(self.path, texts if len(texts) == count else [], latitude, longitude)
        index = sites.choose(site)
        chosen = dict(zip(dimensions, map(int, np.unravel_index(index, shape)), strict=True)) if shape else {}
        return Site(replace(self, chosen=chosen), sites, index, site)

    def _loaded(self, variable: Any, index: tuple[int | slice, ...]) -> FloatArray:
        """Decoded here, since the library's mask trusts a valid range that WAVEWATCH III misstates for logarithms."""
        import netCDF4

        sizes = (size for size, part in zip(variable.shape, index, strict=True) if isinstance(part, slice))
        require_few(self.path, math.prod(sizes))
        if isinstance(chunk := variable.chunking(), list):
            require_few(self.path, math.prod(chunk) // _CHUNK_ALLOWANCE)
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
    asked: str | None

    def label(self, states: SeaStates) -> SeaStates:
        return self.sites.label(states, self.index, self.asked)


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
    except _DAMAGE as error:
        raise InputError(f"{path}: the netCDF file cannot be read ({error}). Copy or download it again.") from None
