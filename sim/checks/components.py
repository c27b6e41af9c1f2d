"""The check of the stored table of wave components."""

import math

import numpy as np

from sim.checks.reference.open_water.free_waves import WaveSum
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.results.findings import Check
from sim.results.result import Result


def components_check(result: Result, target: WaveSum) -> Check:
    """``components``: the largest relative error in the stored table, against the target components.

    The period, k, c, cg and complex amplitude are compared. The tolerance is the accuracy required of the surface.
    """
    if not result.has.components or result["components/period"].size != target.wavenumber.size:
        return Check.misfit("components", math.nan, SURFACE_TOLERANCE)
    k = target.wavenumber
    omega = target.frequencies
    amplitudes = result["components/amplitude"] * np.exp(1j * np.radians(result["components/phase"]))
    stored_and_expected = [
        (result["components/period"], 2 * np.pi / omega),
        (result["components/wavenumber"], k),
        (result["components/phase_speed"], omega / k),
        (result["components/group_speed"], target.water.group_speed(k)),
        (amplitudes, target.amplitudes),
    ]
    stored_order = np.argsort(result["components/wavenumber"])
    target_order = np.argsort(k)
    errors = [np.abs(stored[stored_order] / expected[target_order] - 1) for stored, expected in stored_and_expected]
    return Check.misfit("components", np.max(errors), SURFACE_TOLERANCE)
