"""Where the rays of a basin's main wave start."""

import math

import numpy as np

from sim.arrays import ComplexArray
from sim.engine.basin.rays import trace_rays
from sim.models.basin.drive import FocusDrive
from sim.models.basin.model import BasinModel

MIN_RAYS_PER_DIPPER = 8


def main_rays(model: BasinModel, count: int) -> list[ComplexArray]:
    """The rays of the main period and direction, as points x + iy. Dippers share the ``count`` among them."""
    rays = trace_rays(model.basin, model.sea.omega, *_launch(model, count))
    return [ray for ray in rays if ray.size > 1]


def _launch(model: BasinModel, count: int) -> tuple[ComplexArray, ComplexArray]:
    """The start and the heading of each ray."""
    drive = model.drive
    entry = drive.maker.entry_points(drive.heading)
    if model.settings.dippers:
        count = max(count // entry.size, MIN_RAYS_PER_DIPPER)
        return np.repeat(entry, count), np.tile(np.exp(2j * np.pi * (np.arange(count) + 0.5) / count), entry.size)
    first, last = entry[0], entry[-1]
    if not model.paddle:
        first, last = _widened(model, first, last)
    starts = first + (last - first) * (np.arange(count) + 0.5) / count
    if model.paddle and isinstance(drive, FocusDrive):
        return starts, np.exp(1j * np.angle(drive.focus - starts))
    return starts, np.full(starts.size, drive.heading)


def _widened(model: BasinModel, first: complex, last: complex) -> tuple[complex, complex]:
    """Oblique waves also enter by the open side next to their own, so their side is continued past that one."""
    basin = model.basin
    along = (last - first) / abs(last - first)
    relative = model.drive.heading / along
    is_along_x = math.isclose(along.real, 1)
    drift = (basin.size.imag if is_along_x else basin.size.real) * relative.real / abs(relative.imag)
    before, after = ("west", "east") if is_along_x else ("south", "north")
    if drift > 0 and basin.sides[before] is None:
        return first - drift * along, last
    if drift < 0 and basin.sides[after] is None:
        return first, last - drift * along
    return first, last
