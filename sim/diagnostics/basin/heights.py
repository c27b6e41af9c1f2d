"""The wave heights that a basin's result stores, on its grid and at its gauges."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.geometry import NORMALS
from sim.models.basin.model import BasinModel
from sim.positions import position_format
from sim.results.findings import GaugeHeight
from sim.results.result import Result

# The extent of a source's near field, in wavelengths. At a dipper the height is infinite.
DIPPER_NEAR_FIELD = 1.0
PADDLE_NEAR_FIELD = 0.25


@dataclass(frozen=True)
class StoredHeights:
    """Arrays of one shape: (y, x) or (gauge,). They are empty if the result has no such points."""

    points: ComplexArray
    depth: FloatArray
    height: FloatArray
    is_far_field: BoolArray
    """Whether a point is in the water, and outside the near field of the source."""

    @classmethod
    def on_grid(cls, model: BasinModel, result: Result) -> Self:
        if not result.has.height_map:
            return cls._of(model, np.empty(0, dtype=complex), np.empty(0))
        return cls._of(model, model.grid_points, result["basin/height"])

    @classmethod
    def at_gauges(cls, model: BasinModel, result: Result) -> Self:
        return cls._of(model, model.gauge_points, result["gauges/height"] if result.has.gauges else np.empty(0))

    @classmethod
    def _of(cls, model: BasinModel, points: ComplexArray, height: FloatArray) -> Self:
        wavelength = model.sea.wavelength
        is_far_field = np.isfinite(height)
        for dipper in model.scenario.dippers:
            is_far_field &= np.abs(points - complex(dipper.x, dipper.y)) >= DIPPER_NEAR_FIELD * wavelength
        if paddle := model.paddle:
            is_far_field &= ((paddle.centres[0] - points) / NORMALS[paddle.side]).real >= PADDLE_NEAR_FIELD * wavelength
        return cls(points, model.basin.depth_at(points), height.astype(float), is_far_field)


def gauge_heights(model: BasinModel, result: Result) -> tuple[GaugeHeight, ...]:
    stored = StoredHeights.at_gauges(model, result)
    rows = zip(model.layout.gauges, stored.points.tolist(), stored.height.tolist(), strict=True)
    return tuple(
        GaugeHeight(str(gauge.name), point.real, point.imag, height, height / model.sea.height)
        for gauge, point, height in rows
    )


def place(point: complex, model: BasinModel) -> str:
    scenario = model.scenario
    positions = position_format(scenario.basin.x, scenario.basin.y, scenario.display_units)
    return f"x = {positions.text(point.real)}, y = {positions.text(point.imag)}"
