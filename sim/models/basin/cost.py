"""The work and the memory that solving a basin takes, estimated before it starts."""

import numpy as np

from sim.engine.basin.mesh import USUAL_SIDE, triangle_count
from sim.engine.basin.solver import Window
from sim.engine.summation.threads import THREADS
from sim.models.basin.drive import DIRECTIONS, STEADY_FREQUENCIES, BasinDrive
from sim.scenario.basin import BasinScenario

# Measured, for each triangle of a mesh.
SECONDS_PER_SOLVE = 2e-4  # of CPU time
SMALL_MESH = 3000  # In a larger mesh, the time for each triangle grows as the square root of their number.
BYTES_WHILE_SOLVING = 60e3
BYTES_PER_COMPONENT = 18 * 8  # 18 unknowns in single precision
MAX_TRIANGLES = 60_000  # in one mesh: about 120 × 120 wavelengths
MAX_SECONDS = 2 * 3600  # of CPU time
TYPICAL_SIDE = 1.0  # in wavelengths; the upper end of a band has coarser triangles than its peak
MESH_EXCESS = 1.35  # A mesh serves a range of frequencies, and is finer than most of them need.
_SMALLER = "Make the basin smaller, leave out its shallowest part, or use longer waves."


def require_meshable(scenario: BasinScenario, drive: BasinDrive, window: Window | None) -> None:
    """Refuses a basin whose finest mesh would be too large."""
    triangles = _triangles(drive, window, 1.0)
    if triangles > MAX_TRIANGLES:
        size = drive.maker.basin.size / drive.sea.wavelength
        steady = " time: steady needs a coarser mesh." if window else ""
        scenario.refuse(
            ("basin",),
            f"is {size.real:,.1f} × {size.imag:,.1f} wavelengths, and needs {triangles:,.0f} triangles, above the "
            f"limit of {MAX_TRIANGLES:,}. {_SMALLER}{steady}",
        )


def require_affordable(scenario: BasinScenario, drive: BasinDrive, window: Window | None) -> float:
    """Refuses a run that is too large, and otherwise returns the memory that it needs, in bytes."""
    require_meshable(scenario, drive, window)
    sea = drive.sea
    # At the middles of five equal parts of the band.
    mean = float(np.mean([_triangles(drive, window, fraction) for fraction in np.linspace(0.1, 0.9, 5)]))
    most = _triangles(drive, window, 1.0)
    if window:
        solves = components = window.frequency_count
    elif sea.is_random:
        solves = STEADY_FREQUENCIES
        components = solves * DIRECTIONS
    else:
        solves = components = len(drive.steady_cases())
    typical = MESH_EXCESS * mean if window or sea.is_random else most
    seconds = solves * typical * SECONDS_PER_SOLVE * max(1.0, typical / SMALL_MESH) ** 0.5
    if seconds > MAX_SECONDS:
        remedy = "Shorten time.duration, or use time: steady. " if window else "Use fewer components. "
        scenario.refuse(
            ("time",) if window else ("waves",),
            f"needs {solves:,} frequencies and about {seconds / 3600:,.1f} h of CPU time, above the limit of "
            f"{MAX_SECONDS / 3600:g} h. {remedy}{_SMALLER}",
        )
    return min(THREADS, solves) * most * BYTES_WHILE_SOLVING + components * typical * BYTES_PER_COMPONENT


def _triangles(drive: BasinDrive, window: Window | None, fraction: float) -> float:
    """In the mesh for this fraction of the highest frequency."""
    highest = window.band_edge if window else drive.sea.highest_omega
    side = TYPICAL_SIDE if window or drive.sea.is_random else USUAL_SIDE
    return triangle_count(drive.maker.basin, fraction * highest, side)
