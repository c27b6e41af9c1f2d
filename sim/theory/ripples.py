"""The minimum phase speed and the minimum group speed of capillary–gravity waves."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sim.arrays import FloatArray
from sim.theory import dispersion
from sim.theory.constants import DENSITY, GRAVITY, SURFACE_TENSION, Fluid
from sim.theory.roots import solve_rising

# Both minima lie between these wavenumbers, in units of 1 / capillary length, where that length is √(σ/ρg).
_SEARCH_RANGE = (1e-4, 2.0)


class SlowestWaves(NamedTuple):
    """The minimum speeds in m/s, and the wavenumbers in rad/m at which they occur."""

    phase_speed: float
    phase_wavenumber: float
    group_speed: float
    group_wavenumber: float


def slowest_waves(
    depth: float = math.inf,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = SURFACE_TENSION,
    density: float = DENSITY,
) -> SlowestWaves:
    """The minimum phase speed (where cg = c) and group speed (where d²k/dω² = 0), by default on clean, deep water.

    In water shallower than √3 capillary lengths, both minima are the long-wave speed √(gh). Without surface tension
    both are 0, at an infinite wavenumber.

    Examples:
        >>> slowest = sim.theory.slowest_waves()
        >>> round(slowest.phase_speed, 2), round(slowest.group_speed, 2)
        (0.23, 0.18)
    """
    fluid = Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
    capillary_length = math.sqrt(dispersion.capillary_area(**fluid))
    if not capillary_length:
        return SlowestWaves(0.0, math.inf, 0.0, math.inf)

    def root_of(rising: Callable[[FloatArray], FloatArray]) -> float:
        if depth <= math.sqrt(3) * capillary_length:
            return 0.0
        return float(
            solve_rising(rising, 0.0, _SEARCH_RANGE[0] / capillary_length, _SEARCH_RANGE[1] / capillary_length)
        )

    phase_wavenumber = root_of(lambda k: dispersion.group_ratio(k, depth, **fluid) - 1)
    group_wavenumber = root_of(lambda k: -dispersion.delay_dispersion(k, depth, **fluid))
    return SlowestWaves(
        float(dispersion.phase_speed(phase_wavenumber, depth, **fluid)),
        phase_wavenumber,
        float(dispersion.group_speed(group_wavenumber, depth, **fluid)),
        group_wavenumber,
    )
