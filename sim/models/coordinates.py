"""The arguments of `Model.evaluate` as arrays, and its values as a labelled array."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray
from numpy.typing import ArrayLike, NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.models.quantities import AXES, Description, dated
from sim.parsing import units
from sim.parsing.dates import read_moment

if TYPE_CHECKING:
    from sim.models.base import Model

MAX_VALUES = 10**9


class Request:
    """It remembers each axis that is read from it, to label the values with."""

    def __init__(self, model: Model[Any], quantity: str, time: object, places: Mapping[str, object]) -> None:
        if quantity not in model.quantities:
            close = difflib.get_close_matches(str(quantity), model.quantities, n=1)
            remedy = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(model.quantities)}."
            raise InputError(f"{model.scenario.name} has no quantity {quantity!r}. {remedy}")
        self.quantity = quantity
        self._given = {name: value for name, value in {"time": time, **places}.items() if value is not None}
        for name in self._given.keys() - {"time", *model.axes}:
            remedy = (
                "For waves from above, add grid: {y: auto}." if name == "y" and model.scenario.kind == "group" else ""
            )
            raise InputError(
                f"{model.scenario.name} takes time, {', '.join(model.axes)}, and no {name}. {remedy}".strip()
            )
        self._epoch = model.settings.epoch
        self._axes: dict[str, NDArray[Any]] = {}
        self._single: list[str] = []
        self.time = self.axis("time", read=self._seconds)

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def axis(
        self, name: str, usual: Callable[[], ArrayLike] = list, read: Callable[[Any], object] = units.LENGTH.to_si
    ) -> NDArray[Any]:
        """The given values, or else the ``usual`` ones."""
        try:
            given = self._given[name] if name in self else usual()
            if np.ma.is_masked(given):
                raise ValueError("has masked values. Leave them out, with compressed().")
            unit = str(getattr(given, "units", ""))
            given = getattr(given, "magnitude", given)
            values = np.asarray(given, dtype=object if isinstance(given, list | tuple) else None)
            if values.ndim > 1:
                raise ValueError(f"has {values.ndim} dimensions. Give a list: every combination is evaluated.")
            if not values.size:
                raise ValueError("has no values. Give one, or a list of them.")
            self._single += [name] * (values.ndim == 0)
            values = values.ravel()
            if name in ("time", "x", "y", "z") and values.dtype.kind in "fiu" and np.abs(values).max() <= units.LARGEST:
                dimension = units.TIME if name == "time" else units.LENGTH
                self._axes[name] = values.astype(float) * dimension.size_of(unit or dimension.si)
            else:
                self._axes[name] = np.array([read(str(each) if isinstance(each, str) else each) for each in values])
        except ValueError as error:
            raise InputError(f"{name} {error}") from None
        if (count := math.prod(map(len, self._axes.values()))) > MAX_VALUES:
            raise InputError(f"That is {count:.1e} values, above the limit of {MAX_VALUES:.0e}. Ask for fewer at once.")
        return self._axes[name]

    def sites(self, names: Sequence[str]) -> list[int]:
        def known(name: object) -> str:
            if name not in names:
                raise ValueError(f"is {str(name)!r}, which is not one of the sites. Choose from {', '.join(names)}.")
            return str(name)

        return [names.index(name) for name in self.axis("site", lambda: names, known)]

    def refuse_both(self, one: str, other: str) -> None:
        if one in self and other in self:
            raise InputError(f"Both {one} and {other} say where. Leave one out.")

    def _seconds(self, moment: object) -> float:
        if isinstance(moment, np.timedelta64 | timedelta):
            return float(np.timedelta64(moment) / np.timedelta64(1, "s"))
        if isinstance(moment, np.datetime64):
            if np.isnat(moment):
                raise ValueError("has a missing date. Leave it out.")
            moment = moment.astype("datetime64[us]").item()
        read = read_moment(moment)
        if not isinstance(read, datetime):
            return read
        if self._epoch is None:
            raise ValueError("is a date, and this scenario has none. Give seconds.")
        return float((read - self._epoch).total_seconds())

    def labelled(self, values: FloatArray, described: Description, order: Sequence[str] = ()) -> xarray.DataArray:
        """``values`` have the axes in this ``order``, by default that in which they were read."""
        axes = {name: self._axes[name] for name in order or self._axes}
        coordinates: dict[str, Any] = {
            name: (name, points, AXES[name].attributes if name in AXES else {}) for name, points in axes.items()
        }
        if self._epoch:
            coordinates |= dated("time", self.time, self._epoch)
        shaped = values.reshape([len(points) for points in axes.values()])
        array = xarray.DataArray(shaped, coordinates, list(axes), self.quantity, described.attributes)
        return array.squeeze(self._single)
