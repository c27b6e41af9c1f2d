"""Where the waves in a basin are too high for linear theory: steepness, the Ursell number and breaking.

Waves are meant to steepen and break on a shore, so a region that adjoins the surf zone gets no warning of its own.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from sim.arrays import BoolArray, FloatArray
from sim.diagnostics.basin.heights import StoredHeights, place
from sim.display import shown, shown_at_most
from sim.engine.basin.coefficients import real_wavenumber
from sim.models.basin.model import BasinModel
from sim.results.result import Result
from sim.theory.limits import (
    STEEPNESS_LIMIT,
    URSELL_LIMIT,
    breaking_height,
    steepness_warnings,
    ursell_number,
    ursell_warnings,
)

# Refraction can make waves break outside the breaker line. Up to this many breaker depths, that is still the shore.
SHORE_DEPTH_RATIO = 2.0
MIN_LOCAL_EXCESS = 1.02  # A local maximum is named if it exceeds the incident wave's value by this factor.


def warnings(model: BasinModel, result: Result) -> Iterator[str]:
    sea = model.sea
    basin = model.basin
    scenario = model.scenario
    units = scenario.display_units
    stored = (StoredHeights.on_grid if result.has.height_map else StoredHeights.at_gauges)(model, result)
    is_used = stored.is_far_field & (stored.depth > basin.breaker_depth)
    depth = np.where(is_used, stored.depth, model.drive.depth)
    ratio = np.where(is_used, stored.height / sea.height, 0.0)
    k = real_wavenumber(basin, sea.omega, depth)

    def worst(incident: float, local: FloatArray, is_counted: BoolArray) -> tuple[float, str]:
        """The greatest value, and its place unless it is the incident wave's."""
        counted = np.where(is_counted, local, 0.0).ravel()
        if counted.max(initial=0.0) <= MIN_LOCAL_EXCESS * incident:
            return incident, ""
        index = np.argmax(counted)
        where = place(stored.points.ravel()[index], model)
        return float(counted[index]), f" The maximum is at {where}, where H/H₀ = {ratio.ravel()[index]:.3g}."

    local: FloatArray = sea.steepness * ratio * k / sea.wavenumber
    steepness, where = worst(sea.steepness, local, _offshore(model, stored, local > STEEPNESS_LIMIT))
    has_third_order = scenario.time.steady and scenario.waves.type == "regular" and not basin.capillary_area
    order = scenario.order if has_third_order else None
    for warning in steepness_warnings(sea.height, steepness, units, order, basin.capillary_area * sea.wavenumber**2):
        yield warning + where

    local = ursell_number(ratio * sea.height, k, depth)
    incident = float(ursell_number(sea.height, sea.wavenumber, model.drive.depth))
    ursell, where = worst(incident, local, _offshore(model, stored, local > URSELL_LIMIT))
    for warning in ursell_warnings(sea.height, ursell, units):
        yield warning + where

    local = ratio * sea.highest_height / breaking_height(k, depth)
    incident = sea.highest_height / float(breaking_height(sea.wavenumber, model.drive.depth))
    is_counted = _offshore(model, stored, local > 1) | (depth > SHORE_DEPTH_RATIO * basin.breaker_depth)
    excess, where = worst(incident, local, is_counted)
    if excess > 1:
        subject = "one wave in a hundred reaches" if sea.is_random else "the waves reach"
        yield (
            f"Breaking: {subject} {excess:.3g} times the breaking height{'' if where else ' at the source'}. Breaking "
            f"is not simulated, so the heights there and beyond are overestimated. Lower the height from "
            f"{shown(sea.height, 'm', units, 3)} to below {shown_at_most(sea.height / excess, 'm', units)}.{where}"
        )


def _offshore(model: BasinModel, stored: StoredHeights, exceeds: BoolArray) -> BoolArray:
    """The points that exceed a limit, except for regions that come within half a wavelength of the surf zone."""
    breaker_depth = model.basin.breaker_depth
    is_shore = stored.depth < breaker_depth
    if not is_shore.any() or exceeds.ndim == 1:
        return exceeds & (stored.depth > SHORE_DEPTH_RATIO * breaker_depth)
    spacings = (np.ptp(axis) / max(axis.size - 1, 1) or math.inf for axis in (model.layout.y, model.layout.x))
    window = [1 + math.ceil(model.sea.wavelength / 2 / spacing) for spacing in spacings]
    regions = ndimage.label(ndimage.maximum_filter(exceeds | is_shore, window))[0]
    return np.asarray(exceeds & ~np.isin(regions, regions[is_shore]))
