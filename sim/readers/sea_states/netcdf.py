"""Reads one site's variables from a netCDF file, which may be gzipped. Sizes are checked before anything is loaded."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.text import is_gzipped, read_bytes
from sim.parsing.units import TIME
from sim.readers.format import MAX_BYTES, Variable, netcdf_variables, open_netcdf
from sim.readers.sea_states.building import require_within_limit
from sim.readers.sea_states.sites import Sites, at_median_position, at_only_site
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
# Dimensions along which only one entry has a value: ERA5's final and provisional releases, and a mooring's levels.
_SPARSE_DIMENSIONS = ("expver", "DEPTH")
_BAD_FLAG_MEANING = re.compile(r"bad|fail|suspect|questionable|doubtful|erroneous|invalid|missing")
_BAD_FLAGS = (3, 4, 9)  # questionable, bad and missing, in the schemes of OceanSITES, QARTOD and CDIP alike
_LATITUDES = ("latitude", "lat", "LATITUDE", "metaDeployLatitude", "metaStationLatitude", "metaLatitude", "gpsLatitude")
_LONGITUDES = (
    "longitude",
    "lon",
    "LONGITUDE",
    "metaDeployLongitude",
    "metaStationLongitude",
    "metaLongitude",
    "gpsLongitude",
)
_SITE_NAMES = ("station_name", "metaStationName", "metaSiteLabel", "station", "site")
# A compressed chunk is unpacked whole to read one site. That memory is held only briefly, so its limit is higher.
_CHUNK_ALLOWANCE = 2


@dataclass(frozen=True)
class NetcdfFile:
    path: Path
    dataset: Any
    chosen: dict[str, int] = field(default_factory=dict)
    """The index of the site on each of its dimensions."""
    flagged: dict[str, None] = field(default_factory=dict)
    """The variables, of those read so far, that lost values to their quality flags."""

    @cached_property
    def described(self) -> dict[str, Variable]:
        return netcdf_variables(self.dataset)

    @cached_property
    def variables(self) -> dict[str, Any]:
        return {name: self.dataset[name] for name in self.described}

    def with_standard_name(self, standard_name: str) -> list[str]:
        return [name for name, each in self.described.items() if each.standard_name == standard_name]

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

    def values(self, name: str, *axes: str | None) -> FloatArray:
        """A variable as `checked` gives it, with a dimension for each of ``axes``. An axis of None has length 1."""
        variable = self.variables[self.require(name)]
        wanted = [axis and next(iter(self.variables[axis].dimensions), None) for axis in axes]
        remaining = [each for each in variable.dimensions if each not in self.chosen]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        extra = [each for each in remaining if each not in (*wanted, *_SPARSE_DIMENSIONS) and sizes[each] != 1]
        absent = [each for each in wanted if each and each not in remaining]
        if mismatched := extra + absent:
            raise InputError(
                f"{self.path}: {name} lies on ({', '.join(variable.dimensions)}), which does not fit the format as to "
                f"{mismatched[0]}. Cut the file to one member, level or run."
            )
        values = np.fmax.reduce(
            self.checked(name), axis=tuple(at for at, each in enumerate(remaining) if each not in wanted)
        )
        remaining = [each for each in remaining if each in wanted]
        values = np.transpose(values, [remaining.index(each) for each in wanted if each])
        return np.expand_dims(values, tuple(at for at, each in enumerate(wanted) if not each))

    def checked(self, name: str) -> FloatArray:
        """A variable at the chosen site, with NaN for values that are missing, or flagged as questionable or bad."""
        variable = self.described[name]
        values = self._at_site(name)
        flag_names = str(variable.attributes.get("ancillary_variables", "")).replace(",", " ").split()
        flag_names += [name + suffix for suffix in ("_QC", "_qc", "_quality_control")]
        flag_names += ["waveFlagPrimary"] if name != "waveTime" else []
        for flag_name in filter(self.described.__contains__, flag_names):
            flag = self.described[flag_name]
            if flag.is_flag(flag_name) and {*flag.dimensions} <= {*variable.dimensions}:
                is_bad = np.isin(self._at_site(flag_name), _bad_flags(flag))
                own, all_dimensions = (
                    [d for d in each.dimensions if d not in self.chosen] for each in (flag, variable)
                )
                is_bad = is_bad.transpose([own.index(each) for each in all_dimensions if each in own])
                is_bad = np.expand_dims(is_bad, tuple(at for at, each in enumerate(all_dimensions) if each not in own))
                if (is_bad & np.isfinite(values)).any():
                    self.flagged[name] = None
                    values = np.where(is_bad, np.nan, values)
        return values

    def seconds(self, name: str) -> FloatArray:
        """The POSIX times of a coordinate, to the second."""
        origin, size = self.time_axis(name)
        return np.asarray(np.round(origin + self.values(name, name) * size))

    def time_axis(self, name: str) -> tuple[float, float]:
        """The POSIX time from which a coordinate counts, and the size of its unit in s."""
        import netCDF4

        units = self.attribute(name, "units")
        calendar = self.attribute(name, "calendar") or "standard"
        unit, _, start = units.partition(" since ")
        try:
            size = TIME.sizes[unit.strip().lower()]
            origin: Any = netCDF4.num2date(
                [0], f"seconds since {start}", calendar, only_use_cftime_datetimes=False, only_use_python_datetimes=True
            )
        except _DAMAGED_FILE_ERRORS:
            raise InputError(
                f"{self.path}: {name} is in {units!r} on the {calendar} calendar, which gives no real dates. "
                "Store it in a unit such as 'hours since 1970-01-01'."
            ) from None
        return origin[0].replace(tzinfo=UTC).timestamp(), size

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
        values = self._at_site(name)
        return float(np.nanmedian(values)) if np.isfinite(values).any() else None

    def at_site(self, site: str | None, name: str, time: str | None) -> "Site":
        """Chooses a station or a grid point of the variable ``name``, whose times are in the variable ``time``."""
        time_dimensions = self.variables[time].dimensions if time else ()
        latitude_name = self.find(*_LATITUDES, *self.with_standard_name("latitude"))
        longitude_name = self.find(*_LONGITUDES, *self.with_standard_name("longitude"))
        coordinates = [latitude_name, longitude_name] if latitude_name and longitude_name else []
        identifiers = [key for key, each in self.described.items() if each.attributes.get("cf_role") == "timeseries_id"]
        names = self.find(*identifiers, *_SITE_NAMES)
        site_dimensions = (
            each for key in filter(None, [*coordinates, names]) for each in self.variables[key].dimensions
        )
        own_dimensions = set(self.variables[name].dimensions) - set(time_dimensions)
        dimensions = [each for each in dict.fromkeys(site_dimensions) if each in own_dimensions]
        shape = [len(self.dataset.dimensions[each]) for each in dimensions]
        count = math.prod(shape)
        require_within_limit(self.path, count)
        if not count:
            raise InputError(f"{self.path}: the file holds no site. Download it again.")

        texts = self.texts(names)
        if count == 1:
            only_name = (
                texts[0] if texts else getattr(self.dataset, "station", getattr(self.dataset, "platform_code", ""))
            )
            track = [np.round(self.checked(each).ravel(), 5) for each in coordinates]

            def label_only_site(states: SeaStates) -> SeaStates:
                states = replace(states, site=str(only_name).strip())
                return at_only_site(self.path, at_median_position(states, *track) if track else states, site)

            return Site(self, label_only_site)

        def at_every_site(coordinate: str) -> FloatArray:
            variable = self.variables[coordinate]
            # A model's station does not move, so its first position is used.
            first = self._load(
                variable, tuple(0 if each in time_dimensions else slice(None) for each in variable.dimensions)
            )
            own = [each for each in variable.dimensions if each not in time_dimensions]
            first = first.transpose([own.index(each) for each in dimensions if each in own])
            spaced = first.reshape([size if each in own else 1 for each, size in zip(dimensions, shape, strict=True)])
            return np.round(np.broadcast_to(spaced, shape).ravel(), 5)

        latitude, longitude = map(at_every_site, coordinates) if coordinates else np.full((2, count), np.nan)
        sites = Sites(self.path, texts if len(texts) == count else [], latitude, longitude)
        index = sites.choose(site)
        chosen = dict(zip(dimensions, map(int, np.unravel_index(index, shape)), strict=True))
        return Site(replace(self, chosen=chosen), lambda states: sites.label(states, index, site))

    def _at_site(self, name: str) -> FloatArray:
        variable = self.variables[name]
        return self._load(variable, tuple(self.chosen.get(each, slice(None)) for each in variable.dimensions))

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


def _bad_flags(flag: Variable) -> list[float]:
    """The values of a quality flag that mean questionable, bad or missing."""
    meanings = str(flag.attributes.get("flag_meanings", "")).lower().split()
    codes = re.findall(r"-?[\d.]+", " ".join(map(str, np.ravel(flag.attributes.get("flag_values", [])))))
    if not meanings or len(codes) != len(meanings):
        return [] if "flag_masks" in flag.attributes else list(_BAD_FLAGS)
    return [float(code) for code, meaning in zip(codes, meanings, strict=True) if _BAD_FLAG_MEANING.search(meaning)]


class Site(NamedTuple):
    file: NetcdfFile
    label: Callable[[SeaStates], SeaStates]
    """Adds the site's name and position to its states."""


def _classic_header_bytes(dataset: Any) -> int:
    """The least size of a classic file's header. Each count takes 4 bytes, and each text is padded to 4 bytes."""

    def counted(value: Any) -> int:
        # The library replaces a character that it cannot decode, so only the number of characters is certain.
        return 4 + 4 * math.ceil((len(value) if isinstance(value, str) else np.asarray(value).nbytes) / 4)

    def attributes(owner: Any) -> int:
        return 8 + sum(counted(name) + 4 + counted(owner.getncattr(name)) for name in owner.ncattrs())

    offset = 4 if dataset.file_format == "NETCDF3_CLASSIC" else 8
    dimensions = sum(counted(name) + 4 for name in dataset.dimensions)
    variables = sum(
        counted(name) + 12 + 4 * each.ndim + attributes(each) + offset for name, each in dataset.variables.items()
    )
    return 24 + dimensions + attributes(dataset) + variables


@contextmanager
def opened(path: Path) -> Iterator[NetcdfFile]:
    unpacked = read_bytes(path, MAX_BYTES) if is_gzipped(path) else None
    try:
        with open_netcdf(path, unpacked) as dataset:
            dataset.set_auto_maskandscale(False)
            dataset.set_auto_chartostring(False)
            # The library reads zeros beyond the end of a classic file that is cut short.
            if dataset.file_format.startswith("NETCDF3"):
                size = path.stat().st_size if unpacked is None else len(unpacked)
                declared = sum(math.prod(each.shape) * each.dtype.itemsize for each in dataset.variables.values())
                if declared + _classic_header_bytes(dataset) > size:
                    raise InputError(f"{path}: the netCDF file is cut short. Copy or download it again.")
            yield NetcdfFile(path, dataset)
    except InputError:
        raise
    except _DAMAGED_FILE_ERRORS as error:
        raise InputError(f"{path}: the netCDF file cannot be read ({error}). Copy or download it again.") from None
