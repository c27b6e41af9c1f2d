"""Arrows of a wind file's wind over the map of wave height."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path

from sim.display import shown
from sim.plots.maps.globe import WorldMap
from sim.plots.style import Palette
from sim.readers.land import is_land
from sim.results.result import Result

ARROWS_ACROSS = 34  # along the longer side of the map
MIN_SHOWN_WIND = 0.25  # of the strongest wind; arrows for lighter winds would hide the swell
LEGEND_ARROW = [(-8, -1), (2, -1), (2, -4), (8, 0), (2, 4), (2, 1), (-8, 1), (-8, -1)]


def legend_arrow(colour: str) -> Line2D:
    return Line2D([], [], color=colour, linestyle="", marker=Path(LEGEND_ARROW), markersize=20, markeredgewidth=0)


class WindArrows:
    def __init__(self, axes: Axes, result: Result, world: WorldMap, has_land: bool, colours: Palette) -> None:
        assert result.epoch
        spacing = max(axes.viewLim.size) / ARROWS_ACROSS
        rows, columns = (
            slice(stride // 2, None, stride)
            for name in ("latitude", "longitude")
            for stride in [max(round(spacing / np.diff(result[f"winds/{name}"][:2])[0]), 1)]
        )
        y, x = np.meshgrid(result["winds/latitude"][rows], result["winds/longitude"][columns], indexing="ij")
        at_sea = ~(is_land(y, x) & has_land)
        east, north = (result.dataset(f"winds/{side}")[:, rows, columns][:, at_sea] for side in ("east", "north"))
        self._wind = np.nan_to_num(east + 1j * north)
        self._time = result["winds/moment"] - result.epoch.timestamp()
        self._strongest = max(float(np.abs(self._wind).max(initial=0)), 1.0)
        self.key = {f"wind, to {shown(self._strongest, 'm/s', result.units, 2)}": legend_arrow(colours.ink)}
        self.arrows = axes.quiver(
            world.wrapped(x[at_sea]),
            y[at_sea],
            *np.zeros((2, np.count_nonzero(at_sea))),
            pivot="middle",
            scale_units="x",
            scale=self._strongest / (1.5 * spacing),
            width=0.004,
            headwidth=3.5,
            minlength=0,
            color=colours.ink,
            edgecolor=colours.paper,
            linewidth=0.3,
        )

    def show(self, time: float) -> None:
        row, weight = divmod(float(np.interp(time, self._time, np.arange(self._time.size))), 1)
        wind = (1 - weight) * self._wind[int(row)] + weight * self._wind[int(row) + (weight > 0)]
        wind = wind * (np.abs(wind) > MIN_SHOWN_WIND * self._strongest) * (self._time[0] <= time <= self._time[-1])
        self.arrows.set_UVC(wind.real, wind.imag)
