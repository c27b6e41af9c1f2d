"""The work and the memory that solving a basin takes, estimated before it starts."""

import numpy as np

from sim.engine.basin.mesh import USUAL_SIDE, triangle_count
from sim.engine.basin.solver import Window
from sim.engine.summation.threads import THREADS
from sim.models.basin.drive import DIRECTIONS, STEADY_FREQUENCIES, BasinDrive
from sim.scenario.basin import BasinScenario

# Measured, for each triangle of a mesh.
SECONDS_PER_SOLVE = 3e-4  # of CPU time
BYTES_WHILE_SOLVING = 60e3
BYTES_PER_COMPONENT = 18 * 8  # 18 unknowns in single precision
MAX_TRIANGLES = 60_000  # in one mesh: about 120 × 120 wavelengths
MAX_SECONDS = 2 * 3600  # of CPU time
TYPICAL_SIDE = 1.0  # in wavelengths; the upper end of a band has coarser triangles than its peak


def require_affordable(scenario: BasinScenario, drive: BasinDrive, window: Window | None) -> float:
    """Refuses a run that is too large, and otherwise returns the memory that it needs, in bytes."""
    basin = drive.maker.basin
    sea = drive.sea
    highest = window.band_edge if window else sea.highest_omega
    side = TYPICAL_SIDE if window or sea.is_random else USUAL_SIDE
    triangles = np.array([triangle_count(basin, each, side) for each in highest * np.linspace(0.2, 1, 5)])
    smaller = "Make the basin smaller, leave out its shallowest part, or use longer waves."
    if triangles[-1] > MAX_TRIANGLES:
        steady = " time: steady needs a coarser mesh." if window else ""
        scenario.refuse(
            ("basin",),
            f"is {basin.size.real / sea.wavelength:,.0f} × {basin.size.imag / sea.wavelength:,.0f} wavelengths, and "
            f"needs {triangles[-1]:,.0f} triangles, above the limit of {MAX_TRIANGLES:,}. {smaller}{steady}",
        )
    if window:
        solves = components = window.frequency_count
    elif sea.is_random:
        solves = STEADY_FREQUENCIES
        components = solves * DIRECTIONS
    else:
        solves = components = len(drive.steady_cases())
    typical = float(triangles.mean() if solves > 1 else triangles[-1])
    seconds = solves * typical * SECONDS_PER_SOLVE
    if seconds > MAX_SECONDS:
        remedy = "Shorten time.duration, or use time: steady. " if window else "Use fewer components. "
        scenario.refuse(
            ("time",) if window else ("waves",),
            f"needs {solves:,} frequencies and about {seconds / 3600:,.1f} h of CPU time, above the limit of "
            f"{MAX_SECONDS / 3600:g} h. {remedy}{smaller}",
        )
    return float(
        min(THREADS, solves) * triangles[-1] * BYTES_WHILE_SOLVING + components * typical * BYTES_PER_COMPONENT
    )
