"""The stored table of steady trains against those that were asked."""

import math

import numpy as np

from sim.checks.reference.open_water.free_waves import WaveSum
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.results.findings import Check
from sim.results.result import Result


def components_check(result: Result, components: WaveSum) -> Check:
    if not result.has.components or result["components/period"].size != components.wavenumber.size:
        return Check.misfit("components", math.nan, SURFACE_TOLERANCE)
    column = {name: result[f"components/{name}"] for name in ("period", "wavenumber", "phase_speed", "group_speed")}
    column["amplitude"] = result["components/amplitude"] * np.exp(1j * np.radians(result["components/phase"]))
    k = components.wavenumber
    omega = components.frequencies
    asked = 2 * np.pi / omega, k, omega / k, components.water.group_speed(k), components.amplitudes
    stored_order = np.argsort(column["wavenumber"])
    asked_order = np.argsort(k)
    shares = (
        np.abs(stored[stored_order] / right[asked_order] - 1)
        for stored, right in zip(column.values(), asked, strict=True)
    )
    return Check.misfit("components", np.max(list(shares)), SURFACE_TOLERANCE)
