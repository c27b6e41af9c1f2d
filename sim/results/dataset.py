"""A result as one xarray Dataset."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, Protocol, Self

import h5py
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from sim.models.quantities import date_coordinates
from sim.results.variables import VARIABLES

# Dimensions whose names would be ambiguous without their groups.
_DIMENSIONS = {"statistics/row": "statistics_row", "bed/point": "bed_point", "breaking/zone": "breaking_zone"}
_NAMED = {"gauge": "gauges/name", "site": "sites/name", "storm": "storms/name"}
_ATTRIBUTES = ("title", "wavefield_version", "scenario", "scenario_resolved")
_PLACES = ("gauges/x", "gauges/y", "gauges/z", "sites/distance", "sites/latitude", "sites/longitude")
_COORDINATES = (*_PLACES, "particles/rest_x", "particles/rest_y", "particles/rest_z", "segments/x", "segments/y")


class StoredVariables(Protocol):
    """The part of `Result` that the Dataset reads."""

    @property
    def epoch(self) -> datetime | None: ...

    @property
    def attributes(self) -> dict[str, Any]: ...

    def dataset(self, path: str) -> h5py.Dataset: ...

    def __getitem__(self, path: str) -> NDArray[Any]: ...

    def __contains__(self, path: str) -> bool: ...

    def __iter__(self) -> Iterator[str]: ...


class _LazyVariable(BackendArray):
    """A variable that is read only as it is indexed. It keeps its result open."""

    def __init__(self, result: StoredVariables, path: str) -> None:
        self._result = result
        self._path = path
        self.shape = result.dataset(path).shape
        self.dtype = result.dataset(path).dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        read = self._result.dataset(self._path).__getitem__
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER_1VECTOR, read)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the values."""
        return indexing.NumpyIndexingAdapter, (self._result[self._path],)


class _Backend(BackendEntrypoint):
    def open_dataset(self, filename_or_obj: Any, *, drop_variables: object = None) -> xarray.Dataset:
        result: StoredVariables = filename_or_obj
        # The dates are computed here, because older results do not store them.
        paths = (path for path in result if path in VARIABLES and path not in ("date", *_NAMED.values()))
        variables = {_name(path): _variable(result, path) for path in paths}
        for dimension, path in _NAMED.items():
            if path in result:
                variables[dimension] = xarray.Variable(dimension, result[path], {"long_name": f"{dimension} name"})
        coordinates = [_name(path) for path in _COORDINATES if path in result]
        for axis in ("time", "fine_time"):
            if result.epoch and axis in result:
                dates = date_coordinates(axis, result[axis], result.epoch)
                variables |= {name: xarray.Variable(*parts) for name, parts in dates.items()}
                coordinates += dates
        attributes = {key: value for key, value in result.attributes.items() if key in _ATTRIBUTES}
        return xarray.Dataset(variables, attrs=attributes).set_coords(coordinates)


def as_dataset(result: StoredVariables) -> xarray.Dataset:
    return xarray.open_dataset(result, engine=_Backend)  # type: ignore[arg-type]


def _name(path: str) -> str:
    group, _, name = path.rpartition("/")
    if not VARIABLES[path].dimensions:
        return _DIMENSIONS.get(path, name)
    return f"{group if group == 'statistics' else group.removesuffix('s')}_{name}" if group else name


def _variable(result: StoredVariables, path: str) -> xarray.Variable:
    dataset = result.dataset(path)
    described = VARIABLES[path]
    scales = [axis[0].name.lstrip("/") for axis in dataset.dims] if described.dimensions else [path]
    values = indexing.LazilyIndexedArray(_LazyVariable(result, path)) if dataset.ndim > 1 else result[path]
    return xarray.Variable([_name(scale) for scale in scales], values, described.attributes)
