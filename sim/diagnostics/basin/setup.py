"""Warnings about a basin's bed, boundaries, incident waves and sampling, which need no solution."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from sim.diagnostics.basin.heights import place
from sim.diagnostics.tank.shoaling import MAX_MILD_SLOPE, MIN_DEPTH_CHANGE, SLOPE_ERROR_KH
from sim.diagnostics.validity import step_warnings
from sim.display import shown
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.entry import NORMAL_INCIDENCE, entry_of
from sim.engine.basin.open_sea import MIN_ENTRY_COSINE, OpenSea
from sim.models.basin.drive import ComponentDrive, FocusDrive
from sim.models.basin.layout import SHALLOW_QUANTILE
from sim.models.basin.model import BasinModel
from sim.scenario.waves import USUAL_SPREAD
from sim.theory.limits import capillary_warnings
from sim.theory.spreading import directional_density

STEP_FRACTION = 0.9  # A slope is a step if this fraction of its rise lies between two neighbouring samples of the bed.
MAX_CUT_VARIANCE = 0.05  # The fraction of a sea that may lie in directions which cannot enter.
DIRECTION_SAMPLES = 180
MIN_POINTS_PER_WAVE = 4  # A map of the surface needs this many, and the default grid has no fewer.
MAX_ENTRY_DEPTH_RATIO = 1.2  # along a side; the speed of long waves then varies by 10%


def slope_warnings(model: BasinModel) -> Iterator[str]:
    """Warns of the greatest change of depth that is too steep for the mild-slope equation, outside the surf zone."""
    basin = model.basin
    if basin.is_level:
        return
    points, depth = basin.sampled_bed
    depth = np.maximum(depth, basin.breaker_depth)
    slope = np.hypot(*np.gradient(depth, points[:, 0].imag, points[0].real))
    regions = ndimage.label((slope > MAX_MILD_SLOPE * (1 + 1e-6)) & np.isfinite(depth))[0]
    faults = []
    for label, box in enumerate(ndimage.find_objects(regions), 1):
        inside = regions[box] == label
        ends = np.array([depth[box][inside].min(), depth[box][inside].max()])
        kh = real_wavenumber(basin, model.sea.omega, ends) * ends
        if kh[1] > SLOPE_ERROR_KH[0] and kh[0] < SLOPE_ERROR_KH[1] and np.ptp(ends) > MIN_DEPTH_CHANGE * ends[1]:
            faults.append((float(np.ptp(ends)), label))
    if not faults:
        return
    rise, label = max(faults)
    steepest = np.argmax(np.where(regions == label, slope, 0).round(6))
    greatest = slope.ravel()[steepest]
    is_step = greatest * 2 * abs(points[0, 1] - points[0, 0]) > STEP_FRACTION * rise
    others = f" ({len(faults)} places are too steep)" if len(faults) > 1 else ""
    yield (
        f"The bed has {'a step' if is_step else f'a slope of 1:{1 / greatest:.2g}'} at "
        f"{place(points.ravel()[steepest], model)}{others}. The mild-slope equation is valid up "
        f"to 1:{1 / MAX_MILD_SLOPE:g}. Use a gentler slope, make a face that reaches the surface a structure, or treat "
        "the waves that it reflects as approximate."
    )


def surf_zone_warnings(model: BasinModel) -> Iterator[str]:
    """One notice of a shore's surf zone, and a warning of the gauges in it."""
    basin = model.basin
    if not basin.breaker_depth:
        return
    units = model.scenario.display_units
    limit = shown(basin.breaker_depth, "m", units, 3)
    yield (
        f"Breaking: real waves would break in less than {limit} of water, as expected on a shore, and are more peaked "
        "as they approach that depth. The simulated waves are absorbed from there on."
    )
    depths = basin.depth_at(model.gauge_points)
    inside = [
        f"{gauge.name} (in {shown(depth, 'm', units, 3)})"
        for gauge, depth in zip(model.layout.gauges, depths, strict=True)
        if depth < basin.breaker_depth
    ]
    if inside:
        yield (
            f"The surf zone contains {', '.join(inside)}. Heights there come from an absorbing layer, and do not "
            f"predict broken waves. Move each gauge into over {limit} of water."
        )


def surface_tension_warnings(model: BasinModel) -> Iterator[str]:
    water = model.scenario.water
    return capillary_warnings(model.sea.wavenumber, model.drive.depth, water.fluid, model.scenario.display_units)


def direction_warnings(model: BasinModel) -> Iterator[str]:
    """Warns if a part of a directional spectrum cannot enter the basin."""
    drive = model.drive
    if isinstance(drive, ComponentDrive):
        return
    spread = getattr(model.scenario.waves, "spread", None) or USUAL_SPREAD
    angle = math.tau * ((np.arange(DIRECTION_SAMPLES) + 0.5) / DIRECTION_SAMPLES - 0.5)
    density = directional_density(angle, spread)
    is_cut = ~drive.maker.can_make(drive.heading * np.exp(1j * angle))
    cut = float(density[is_cut].sum() / density.sum())
    if cut > MAX_CUT_VARIANCE:
        turn = abs(np.angle(np.sum((density * np.exp(1j * angle))[~is_cut]), deg=True))
        remedy = "turn waves.direction to face the paddle" if model.paddle else "open another of basin.sides"
        yield (
            f"{cut:.0%} of the directional spectrum cannot enter the basin. The other directions take its energy, "
            f"which narrows the spread and turns the mean direction by {turn:.0f}°. Lower waves.spread, or {remedy}."
        )


def has_loss(model: BasinModel) -> bool:
    """Whether any boundary absorbs waves or lets them out."""
    basin = model.basin
    reflections = [*basin.sides.values(), *(barrier.reflection for barrier in basin.barriers)]
    return bool(basin.breaker_depth) or any(reflection != 1 for reflection in reflections)


def entry_warnings(model: BasinModel) -> Iterator[str]:
    """Warns where the open sea has no exact incident wave, so that the heights depend on where the basin is cut."""
    if not isinstance(model.drive.source, OpenSea):
        return
    entry = entry_of(model.basin, model.drive.heading)
    if entry is None:
        return
    shallowest, deepest = entry.front_depths.min(), entry.front_depths.max()
    is_uneven = deepest > MAX_ENTRY_DEPTH_RATIO * shallowest
    if entry.is_from_corner:
        if is_uneven and entry.sine < MIN_ENTRY_COSINE:
            yield (
                f"The waves travel within {math.degrees(math.asin(entry.sine)):.2g}° of the depth contours. They have "
                f"their given height at the {entry.near} side, and refraction makes them far lower in shallower water. "
                "Check the direction."
            )
        return
    consequence = "so the heights depend on where the basin is cut"
    if not entry.is_corner_open and entry.sine >= NORMAL_INCIDENCE:
        yield (
            f"The waves come from behind the land or the wall at the {entry.near} end of the {entry.front} side, "
            f"{consequence}. Extend the basin until that end is open sea, or turn the waves."
        )
    if is_uneven:
        depths = " to ".join(shown(float(each), "m", model.scenario.display_units, 3) for each in (shallowest, deepest))
        yield (
            f"The waves are given one height and direction all along the {entry.front} side, where the depth varies "
            f"from {depths}, {consequence}. Let them enter from level water offshore."
        )


def resonance_warnings(model: BasinModel) -> Iterator[str]:
    if has_loss(model) or isinstance(model.drive, FocusDrive):
        return
    absorption = ", or set wavemaker.absorption" if model.paddle else ""
    yield (
        "Every boundary reflects fully, so the waves never settle. The steady heights are unbounded at each natural "
        "period, and very sensitive to the period between them. Give one of basin.sides a reflection coefficient below "
        f"1, such as 0.9{absorption}."
    )


def sampling_warnings(model: BasinModel) -> Iterator[str]:
    sea = model.sea
    layout = model.layout
    yield from step_warnings("time.step", layout.clock.step, min(sea.period, 2 * sea.shortest_period))
    depths = model.basin.sampled_bed[1]
    shallow = np.quantile(depths[depths > model.basin.breaker_depth], SHALLOW_QUANTILE, method="higher")
    wavelength = math.tau / float(real_wavenumber(model.basin, sea.omega, float(shallow)))
    for name, key, axis in (("x", "grid.points", layout.x), ("y", "grid.y.points", layout.y)):
        intervals_needed = MIN_POINTS_PER_WAVE * np.ptp(axis) / wavelength if axis.size else 0.0
        if axis.size > 1 and axis.size < intervals_needed:
            yield (
                f"The grid is coarse along {name}: it has {wavelength / (axis[1] - axis[0]):.3g} points for the "
                f"{shown(wavelength, 'm', model.scenario.display_units, 3)} wave (the minimum is "
                f"{MIN_POINTS_PER_WAVE}). Each value is accurate, but maps can miss the crests and the maximum height. "
                f"Raise {key} to {math.ceil(intervals_needed) + 1} or more."
            )
