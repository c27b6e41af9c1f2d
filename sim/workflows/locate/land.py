"""A check for land on the great circle from a buoy to a located storm."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import BoolArray
from sim.readers.land import is_land
from sim.theory.sphere import destination

COASTAL_RADIUS = 30e3  # m; nearer land is ignored, because the mask is coarse and swell refracts around headlands.
PATH_STEP = 5e3  # m; about half a cell of the land mask.


@dataclass(frozen=True)
class Obstruction:
    land: Literal["on", "behind"]
    """Whether the storm's position is on land, or at sea behind land."""
    remark: str
    """The text of a warning, which follows the words "Storm 1"."""


def find_obstruction(
    buoy: tuple[float, float], bearing: float, bearing_error: float, distance: float, distance_error: float
) -> Obstruction | None:
    """The land that blocks the path, or None over open water. Bearings are in degrees, and distances in m.

    If the path is blocked, each degree within the bearing's uncertainty is tried for an open path.
    """
    path = np.append(np.arange(COASTAL_RADIUS, distance, PATH_STEP), distance)

    def is_land_at(bearings: ArrayLike, distances: ArrayLike) -> BoolArray:
        latitude, longitude, _ = destination(*buoy, bearings, distances)
        return is_land(latitude, longitude)

    def distance_to_land(offset: int) -> float:
        on_land = is_land_at(bearing + offset, path)
        return float(path[on_land.argmax()]) if on_land.any() else np.inf

    coast = distance_to_land(0)
    if np.isinf(coast):
        return None
    land: Literal["on", "behind"] = "on" if is_land_at(bearing, distance) else "behind"
    if coast == COASTAL_RADIUS and is_land_at(np.arange(0.0, 360, 10), COASTAL_RADIUS).all():
        return Obstruction(
            land, f"falls {land} land, and the buoy is inland. Check its position: south and west are negative."
        )
    where = f"falls {land} land, which its path meets {coast / 1e3:,.0f} km from the buoy."
    farthest = coast
    offsets = sorted(range(-int(bearing_error), int(bearing_error) + 1), key=abs)
    for offset in offsets[1:]:
        farthest = max(farthest, distance_to_land(offset))
        if np.isinf(farthest):
            open_bearing = round(bearing + offset) % 360
            return Obstruction(land, f"{where} The path is open at {open_bearing}°, within the bearing's uncertainty.")
    if farthest >= distance - distance_error:
        return Obstruction(
            land, f"{where} Within the bearing's uncertainty, the sea ends within {farthest / 1e3:,.0f} km."
        )
    return Obstruction(
        land,
        f"{where} No open water leads to any point within the uncertainties, so do not trust the position: a coast may "
        "have refracted the swell, the ridge may join two seas, or the buoy's position may be wrong.",
    )
