"""The strongest wind of a wind file, as a map and against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from sim.arrays import edges_between
from sim.plots.maps.world import draw_land, label_degrees
from sim.plots.style import ENERGY, LIGHT, SURFACE
from sim.readers.winds.field import WindMaxima

_LAND_OPACITY = 0.8  # The wind over land shows faintly through it.


def draw_wind_maxima(part: SubFigure, maxima: WindMaxima) -> Axes:
    """Returns the axes of time, for the caller to label with dates."""
    chart, history = part.subplots(1, 2, width_ratios=[2, 1])
    west, east = edges_between(maxima.longitude)[[0, -1]]
    south, north = edges_between(maxima.latitude)[[0, -1]]
    extent = (west, east, south, north)
    image = chart.imshow(maxima.at_each_point, origin="lower", extent=extent, cmap=LIGHT.height_colours, vmin=0)
    draw_land(chart, *extent, LIGHT)
    chart.images[-1].set_alpha(_LAND_OPACITY)
    label_degrees(chart)
    chart.locator_params(nbins=7, steps=[1, 2, 3, 6, 10])
    chart.set_title("The strongest wind at each point", fontsize=12)
    part.colorbar(image, ax=chart, label="wind at 10 m (m/s)", location="bottom", shrink=0.6, aspect=35)
    row, column = np.unravel_index(np.nanargmax(maxima.at_each_point), maxima.at_each_point.shape)
    ring: dict[str, Any] = {"marker": "o", "markersize": 11, "markerfacecolor": "none", "mew": 2, "color": ENERGY}
    chart.plot(maxima.longitude[column], maxima.latitude[row], **ring)

    time = np.round(maxima.time).astype("datetime64[s]")
    peak = np.argmax(maxima.at_each_time)
    history.plot(time, maxima.at_each_time, color=SURFACE, marker=".")
    history.plot(time[peak], maxima.at_each_time[peak], **ring)
    history.set(xlabel="UTC", ylabel="wind at 10 m (m/s)", ylim=(0, 1.1 * max(maxima.at_each_time[peak], 1)))
    history.set_title("The strongest wind at each time", fontsize=12)
    return history  # type: ignore[no-any-return]
