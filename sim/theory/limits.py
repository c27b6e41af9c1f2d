"""The limits of validity of linear wave theory, and the warnings for waves that exceed them."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.display import rounded_down, shown, shown_at_most
from sim.theory.constants import SURFACE_TENSION, Fluid
from sim.theory.dispersion import angular_frequency, capillary_area, group_speed, relative_depth, wavenumber

STEEPNESS_LIMIT = 0.1  # ka; amplitude dispersion adds (ka)²/2 = 0.5% to the deep-water phase speed here
THIRD_ORDER_LIMIT = 0.25  # ka; a little above the steepest measured waves used to validate the third order
URSELL_LIMIT = 26.0  # HL²/h³ = 8π²/3, at which a second-order Stokes wave grows a secondary crest in its trough
MAX_URSELL = 2 * URSELL_LIMIT  # at this Ursell number the second harmonic is half as high as the first
MICHE_STEEPNESS = 0.142  # H/L at breaking in deep water; Miche (1944)
DEPTH_LIMITED_HEIGHT = 0.78  # H/h at breaking in shallow water; the conventional breaker index
CAPILLARY_LIMIT = 0.01  # the relative error in c or cg above which neglected surface tension gets a warning
WILTON_BOND_NUMBER = 0.5  # σk²/ρg at Wilton's resonance, above which steepness lowers the phase speed
MIN_PRESSURE_RESPONSE = 0.1  # cosh k(z + h) / cosh kh below which pressure records are commonly cut off


def breaking_height(wavenumber: FloatArray | float, depth: FloatArray | float) -> FloatArray:
    """The wave height at breaking in m: the smaller of Miche's 0.142 L tanh kh and the depth limit 0.78 h."""
    miche = MICHE_STEEPNESS * 2 * np.pi / np.abs(wavenumber) * np.tanh(relative_depth(wavenumber, depth))
    return np.asarray(np.minimum(miche, DEPTH_LIMITED_HEIGHT * depth))


def ursell_number(height: FloatArray | float, wavenumber: FloatArray | float, depth: FloatArray | float) -> FloatArray:
    """The Ursell number HL²/h³."""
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
    """Warnings for the steepness ka, the Ursell number and breaking.

    ``height`` is the characteristic height, and ``highest`` is the height of the highest waves, both in m. They
    differ in a random sea. ``area`` is σ/ρg in m².
    """
    yield from steepness_warnings(height, steepness, units, order, area * k**2)
    yield from ursell_warnings(height, float(ursell_number(height, k, depth)), units, order)
    limit = float(breaking_height(k, depth))
    if highest > limit:
        if highest == height:
            subject = f"the height of {shown(highest, 'm', units, 3)}"
        else:
            subject = f"one wave in a hundred, with a height of {shown(highest, 'm', units, 3)},"
        yield (
            f"Breaking: {subject} is above the "
            f"{shown(limit, 'm', units, 3)} at which these waves break, which is not simulated. "
            f"{'It exceeds the depth, so check its unit. ' if height > depth else ''}"
            + _advice_to_lower(limit / highest, height, units)
        )


def steepness_warnings(
    height: float | None, steepness: float, units: str, order: int | None = None, tension: float = 0.0
) -> Iterator[str]:
    """A warning if ka is too high. ``order`` is None where the user cannot raise it, and ``tension`` is σk²/ρg."""
    limit = THIRD_ORDER_LIMIT if order == 3 else STEEPNESS_LIMIT
    if steepness > limit and not math.isclose(steepness, limit):
        if order == 3:
            outcome = "the third order has not been validated for such steep waves"
        elif tension > WILTON_BOND_NUMBER:
            outcome = "linear theory overestimates the phase speed"
        else:
            outcome = "linear theory underestimates the phase speed"
        remedy = _advice_to_lower(limit / steepness, height, units)
        if order in (1, 2):
            remedy += " Or use order: 3 to include amplitude dispersion."
        yield f"Steepness ka = {steepness:.3g} is above {limit}: {outcome}. {remedy}"


def ursell_warnings(height: float | None, ursell: float, units: str, order: int | None = None) -> Iterator[str]:
    if ursell > URSELL_LIMIT:
        if order in (2, 3):
            outcome = "the second order puts a false crest in each trough"
        else:
            outcome = "real waves will have sharper crests and flatter troughs"
        yield (
            f"The Ursell number HL²/h³ = {ursell:.3g} is above {URSELL_LIMIT:g}: {outcome}. "
            + _advice_to_lower(URSELL_LIMIT / ursell, height, units)
        )


def _advice_to_lower(factor: float, height: float | None, units: str) -> str:
    """``height`` is None if the user does not set one, as for a focused group or a record."""
    if height is None:
        return f"Lower the waves to {rounded_down(100 * factor):g}% of their present size, or less."
    return (
        f"Lower the height from {shown(height, 'm', units, 3)} to below {shown_at_most(factor * height, 'm', units)}."
    )


def capillary_warnings(k: float, depth: float, fluid: Fluid, units: str) -> Iterator[str]:
    """A warning if surface tension is left out, and would change c or cg at the same period by more than the limit."""
    k = abs(k)
    clean = Fluid(gravity=fluid["gravity"], surface_tension=SURFACE_TENSION, density=fluid["density"])
    # Most runs are far below the limit, and need not solve the capillary–gravity dispersion relation.
    if fluid["surface_tension"] or capillary_area(**clean) * k**2 < CAPILLARY_LIMIT / 10:
        return
    clean_k = float(wavenumber(angular_frequency(k, depth, **fluid), depth, **clean))
    clean_cg = float(group_speed(clean_k, depth, **clean))
    c_error = k / clean_k - 1
    cg_error = clean_cg / float(group_speed(k, depth, **fluid)) - 1
    if max(c_error, cg_error) > CAPILLARY_LIMIT:
        yield (
            f"Surface tension is left out. In clean water ({SURFACE_TENSION} N/m) a wave of this period is "
            f"{shown(2 * math.pi / clean_k, 'm', units, 3)} long, with cg = {shown(clean_cg, 'm/s', units, 3)}: "
            f"c is {c_error:.1%} and cg {cg_error:.1%} higher than here. In a group, a basin or a level tank, set "
            "water.surface_tension: water; in calc, add --surface-tension water. Or use longer waves."
        )


def pressure_warnings(response: float) -> Iterator[str]:
    """A warning if the pressure response factor at a gauge, ``response``, is too small to give a reliable height."""
    if response < MIN_PRESSURE_RESPONSE:
        yield (
            f"The gauge feels only {response:.2g} of this wave's pressure, less than {MIN_PRESSURE_RESPONSE}: "
            f"the reading and its noise are amplified {1 / response:,.0f} times, so the height cannot be trusted. "
            "Raise the gauge, or use it for longer waves."
        )
