"""Converts the arguments of `Model.evaluate` to arrays in SI, and its values to a labelled array."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import xarray
from numpy.typing import ArrayLike, NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.models.quantities import AXES, Description, date_coordinates
from sim.parsing import units
from sim.parsing.dates import read_moment

MAX_EVALUATED_VALUES = 10**9  # 8 GB in double precision


class Request:
    """The quantity and the coordinates of one call of `Model.evaluate`.

    It records each axis that the model reads, in order to label the result. ``epoch`` is the date of t = 0, if any.
    """

    def __init__(self, quantity: str, time: object, places: Mapping[str, object], epoch: datetime | None) -> None:
        self.quantity = quantity
        self._given = {name: value for name, value in {"time": time, **places}.items() if value is not None}
        self._epoch = epoch
        self._axes: dict[str, NDArray[Any]] = {}
        self._scalar_axes: list[str] = []
        self.time = self.axis("time", parse=self._seconds)

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def axis(
        self, name: str, default: Callable[[], ArrayLike] = list, parse: Callable[[Any], object] = units.LENGTH.to_si
    ) -> NDArray[Any]:
        """The values of a coordinate as a 1-D array, or ``default()`` if the user gave none.

        ``parse`` converts one value, and is used unless the values are an array of plain times or lengths.
        """
        try:
            given = self._given[name] if name in self else default()
            self._axes[name] = self._as_array(name, given, parse)
        except ValueError as error:
            raise InputError(f"{name} {error}") from None
        count = math.prod(len(points) for points in self._axes.values())
        if count > MAX_EVALUATED_VALUES:
            raise InputError(
                f"That is {count:.1e} values, above the limit of {MAX_EVALUATED_VALUES:.0e}. Ask for fewer at once."
            )
        return self._axes[name]

    def site_indices(self, names: Sequence[str]) -> list[int]:
        """The index in ``names`` of each requested site. The default is all the sites."""

        def known_name(name: object) -> str:
            if name not in names:
                raise ValueError(f"is {str(name)!r}, which is not one of the sites. Choose from {', '.join(names)}.")
            return str(name)

        return [names.index(name) for name in self.axis("site", lambda: names, known_name)]

    def drop_time(self) -> None:
        """For a quantity that does not depend on time."""
        del self._axes["time"]
        self._scalar_axes = [name for name in self._scalar_axes if name != "time"]

    def refuse_both(self, one: str, other: str) -> None:
        if one in self and other in self:
            raise InputError(f"Both {one} and {other} give the position. Leave one out.")

    def labelled(self, values: FloatArray, description: Description) -> xarray.DataArray:
        """The values with their coordinates and units. Their axes must be in the order in which they were read."""
        coordinates: dict[str, Any] = {
            name: (name, points, AXES[name].attributes if name in AXES else {}) for name, points in self._axes.items()
        }
        if self._epoch:
            coordinates |= date_coordinates("time", self.time, self._epoch)
        shaped = values.reshape([len(points) for points in self._axes.values()])
        array = xarray.DataArray(shaped, coordinates, list(self._axes), self.quantity, description.attributes)
        return array.squeeze(self._scalar_axes)

    def _as_array(self, name: str, given: Any, parse: Callable[[Any], object]) -> NDArray[Any]:
        if np.ma.is_masked(given):
            raise ValueError("has masked values. Leave them out, with compressed().")
        # Arrays from xarray and pint carry their units.
        unit = str(getattr(given, "units", ""))
        given = getattr(given, "magnitude", given)
        values = np.asarray(given, dtype=object if isinstance(given, list | tuple) else None)
        if values.ndim > 1:
            raise ValueError(f"has {values.ndim} dimensions. Give a list: every combination is evaluated.")
        if not values.size:
            raise ValueError("has no values. Give one, or a list of them.")
        if values.ndim == 0:
            self._scalar_axes.append(name)
        values = values.ravel()
        is_numeric = values.dtype.kind in "fiu"
        if name in ("time", "x", "y", "z") and is_numeric and np.abs(values).max() <= units.MAX_MAGNITUDE:
            dimension = units.TIME if name == "time" else units.LENGTH
            return np.asarray(values.astype(float) * dimension.size_of(unit or dimension.si))
        # str() turns NumPy's strings into plain ones, which print without their type in a message.
        return np.array([parse(str(value) if isinstance(value, str) else value) for value in values])

    def _seconds(self, time: object) -> float:
        """A duration or a date, in seconds from t = 0."""
        if isinstance(time, np.timedelta64 | timedelta):
            return float(np.timedelta64(time) / np.timedelta64(1, "s"))
        if isinstance(time, np.datetime64):
            if np.isnat(time):
                raise ValueError("has a missing date. Leave it out.")
            time = time.astype("datetime64[us]").item()
        parsed = read_moment(time)
        if not isinstance(parsed, datetime):
            return parsed
        if self._epoch is None:
            raise ValueError("is a date, and this scenario has none. Give seconds.")
        return float((parsed - self._epoch).total_seconds())
