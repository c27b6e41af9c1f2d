"""Where linear gravity waves stop being real ones, and the warnings that say so."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.display import shown
from sim.theory.constants import SURFACE_TENSION, Fluid
from sim.theory.dispersion import angular_frequency, capillary_area, group_speed, relative_depth, wavenumber

STEEPNESS_LIMIT = 0.1
# A little above the steepest measured waves that the third order has been held against.
THIRD_ORDER_LIMIT = 0.25
# Where Stokes's second-order wave grows a second crest in its trough: 8π²/3.
URSELL_LIMIT = 26.0
MICHE_STEEPNESS = 0.142
DEPTH_LIMITED_HEIGHT = 0.78
CAPILLARY_LIMIT = 0.01
# Beyond this σk²/ρg, Wilton's resonance, steepness slows a wave down.
WILTON = 0.5
# Below this pressure response factor, processors of pressure records commonly cut the spectrum off.
MIN_PRESSURE_RESPONSE = 0.1


def breaking_height(wavenumber: FloatArray | float, depth: FloatArray | float) -> FloatArray:
    miche = MICHE_STEEPNESS * 2 * np.pi / np.abs(wavenumber) * np.tanh(relative_depth(wavenumber, depth))
    return np.asarray(np.minimum(miche, DEPTH_LIMITED_HEIGHT * depth))


def ursell_number(height: FloatArray | float, wavenumber: FloatArray | float, depth: FloatArray | float) -> FloatArray:
    return np.asarray(height * (2 * np.pi / wavenumber) ** 2 / depth**3)


def nonlinearity_warnings(
    height: float,
    steepness: float,
    highest: float,
    k: float,
    depth: float,
    units: str,
    order: int | None = None,
    area: float = 0.0,
) -> Iterator[str]:
    """``height`` is the one that the user sets, and ``highest`` that of the highest waves among them."""
    yield from steepness_warnings(height, steepness, units, order, area * k**2)
    yield from ursell_warnings(height, float(ursell_number(height, k, depth)), units, order)
    if highest > (limit := float(breaking_height(k, depth))):
        which = "the height" if highest == height else "one wave in a hundred, with a height"
        yield (
            f"Breaking: {which} of {shown(highest, 'm', units, 3)}{',' * (highest != height)} is above the "
            f"{shown(limit, 'm', units, 3)} at which these waves break, which is not simulated. Lower the height."
        )


def steepness_warnings(
    height: float, steepness: float, units: str, order: int | None = None, tension: float = 0.0
) -> Iterator[str]:
    """``order`` is that of the run, where it could be raised, and ``tension`` is σk²/ρg."""
    limit = THIRD_ORDER_LIMIT if order == 3 else STEEPNESS_LIMIT
    if steepness > limit and not math.isclose(steepness, limit):
        drift = "fall behind" if tension > WILTON else "run ahead of"
        outcome = "the third order is untried there" if order == 3 else f"real crests will {drift} these"
        remedy = _lower(height, limit / steepness, units) + " Or set order: 3, which lets them." * (order in (1, 2))
        yield f"Steepness ka = {steepness:.3g} is above {limit}: {outcome}. {remedy}"


def ursell_warnings(height: float, ursell: float, units: str, order: int | None = None) -> Iterator[str]:
    if ursell > URSELL_LIMIT:
        outcome = "real waves will have sharper crests and flatter troughs"
        outcome = "the second order puts a false crest in each trough" if order in (2, 3) else outcome
        yield (
            f"The Ursell number HL²/h³ = {ursell:.3g} is above {URSELL_LIMIT:g}: {outcome}. "
            + _lower(height, URSELL_LIMIT / ursell, units)
        )


def _lower(height: float, share: float, units: str) -> str:
    return f"Lower the height from {shown(height, 'm', units, 3)} to below {shown(share * height, 'm', units, 3)}."


def capillary_warnings(k: float, depth: float, fluid: Fluid, units: str) -> Iterator[str]:
    """Where surface tension is left out, and would change a wave of the same period."""
    k = abs(k)
    clean = Fluid(gravity=fluid["gravity"], surface_tension=SURFACE_TENSION, density=fluid["density"])
    # Far below the limit, which spares most runs the search.
    if fluid["surface_tension"] or capillary_area(**clean) * k**2 < CAPILLARY_LIMIT / 10:
        return
    real = float(wavenumber(angular_frequency(k, depth, **fluid), depth, **clean))
    real_speed = float(group_speed(real, depth, **clean))
    crests = k / real - 1
    energy = real_speed / float(group_speed(k, depth, **fluid)) - 1
    if max(crests, energy) > CAPILLARY_LIMIT:
        yield (
            f"Surface tension is left out. In clean water ({SURFACE_TENSION} N/m) a wave of this period is "
            f"{shown(2 * math.pi / real, 'm', units, 3)} long, with cg = {shown(real_speed, 'm/s', units, 3)}: "
            f"c is {crests:.1%} and cg {energy:.1%} higher than here. In a group or a level tank, set "
            "water.surface_tension: water; in calc, add --surface-tension water. Or use longer waves."
        )


def pressure_warnings(response: float) -> Iterator[str]:
    """``response`` is the share of the wave's pressure that reaches the gauge."""
    if response < MIN_PRESSURE_RESPONSE:
        yield (
            f"The gauge feels only {response:.2g} of this wave's pressure, less than {MIN_PRESSURE_RESPONSE}: "
            f"the reading and its noise are amplified {1 / response:,.0f} times, so the height cannot be trusted. "
            "Raise the gauge, or use it for longer waves."
        )
