"""Chooses one wind and one wave height for each time, from a file with several grids, levels, runs or members."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sim.errors import InputError
from sim.parsing.dates import date_at
from sim.readers.winds.layers import ENSEMBLE_MEAN, WIND_HEIGHT, Contents, Grid, Layer, Level, Quantity

_PAIRS = ((Quantity.EAST, Quantity.NORTH), (Quantity.SPEED, Quantity.DIRECTION))
_MAX_LISTED = 12  # names in a message


@dataclass(frozen=True)
class Choice:
    grid: Grid
    winds: dict[float, tuple[Layer, Layer]]
    """By ascending time: the eastward and the northward wind, or else the speed and the direction."""
    heights: dict[float, Layer]


def choose(contents: Contents) -> Choice:
    """Adds a note to ``contents`` for each choice that a user might have made differently."""
    notes = contents.notes
    wind_layers = _first_member([each for each in contents.layers if each.quantity is not Quantity.HEIGHT], notes)
    pairs = _pairs(wind_layers)
    if not pairs:
        raise InputError(_no_wind(contents, wind_layers))

    # The main grid has the best level, then the most times, then the largest area.
    best_level = min(first.level for first, _ in pairs)
    times_on: dict[Grid, set[float]] = defaultdict(set)
    for first, _ in pairs:
        if first.level == best_level:
            times_on[first.grid].add(first.time)
    grid = max(times_on, key=lambda each: (len(times_on[each]), each.area, each.shape))

    def preference(layer: Layer) -> tuple[bool, int, float]:
        return layer.grid == grid, -layer.level, layer.run

    # Later entries replace earlier ones.
    winds = {pair[0].time: pair for pair in sorted(pairs, key=lambda pair: preference(pair[0]))}
    height_layers = _first_member([each for each in contents.layers if each.quantity is Quantity.HEIGHT], [])
    heights = {each.time: each for each in sorted(height_layers, key=preference) if each.time in winds}

    if (grids := len({first.grid for first, _ in pairs})) > 1:
        notes.append(
            f"The winds lie on {grids} grids. The grid with the most times, or else the largest, is used; "
            "the others only fill in the times that it lacks."
        )
    if any(first.run < winds[first.time][0].run for first, _ in pairs):
        notes.append("The file holds forecasts that overlap. At each time, the latest forecast is used.")
    if any(first.level is Level.UNSTATED for first, _ in winds.values()):
        notes.append(f"The file does not give the height of its wind, which is taken to be {WIND_HEIGHT} m.")
    if incomplete := sorted({each.time for each in wind_layers} - winds.keys()):
        notes.append(f"Only one component of the wind is given at {listed_times(incomplete)}, so it is not used.")
    return Choice(grid, dict(sorted(winds.items())), heights)


def listed_times(times: Sequence[float]) -> str:
    first = f"{date_at(times[0]):%Y-%m-%d %H:%M}"
    return first if len(times) == 1 else f"{len(times)} times from {first}"


def _first_member(layers: list[Layer], notes: list[str]) -> list[Layer]:
    members = np.unique([each.member for each in layers])
    if members.size and members[0] == ENSEMBLE_MEAN:
        notes.append("The wind is the mean of an ensemble, which weakens its storms. Use one member instead.")
    elif members.size > 1:
        notes.append(f"The file holds an ensemble of {members.size} members. Only member {members[0]} is used.")
    return [each for each in layers if each.member == members[0]]


def _pairs(layers: Iterable[Layer]) -> list[tuple[Layer, Layer]]:
    """The complete winds. Both parts of each come from the same forecast, level and grid."""
    groups: dict[object, dict[Quantity, Layer]] = defaultdict(dict)
    for layer in layers:
        groups[layer.time, layer.run, layer.level, layer.grid].setdefault(layer.quantity, layer)
    pairs = []
    for group in groups.values():
        complete = [(group[first], group[second]) for first, second in _PAIRS if first in group and second in group]
        pairs += complete[:1]
    return pairs


def _no_wind(contents: Contents, wind_layers: list[Layer]) -> str:
    names = list(dict.fromkeys([*(each.quantity.value for each in contents.layers), *contents.others]))
    listing = ", ".join(names[:_MAX_LISTED]) + (f" and {len(names) - _MAX_LISTED} more" if names[_MAX_LISTED:] else "")
    fault = "no time has both components of the wind on one grid" if wind_layers else f"it has no {WIND_HEIGHT} m wind"
    return (
        f"{contents.path}: {fault}. It holds {listing or 'no gridded fields'}. "
        f"Download it again with the u and v components of the wind at {WIND_HEIGHT} m."
    )
