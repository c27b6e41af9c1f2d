"""Hides the part of a panel that is still to come."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from sim.plots.style import PAPER

# In pixels: what is drawn in a panel may reach this far out of it.
MARGIN = 2


class Cover(Rectangle):
    """Its bounds are shares of the axes, up to their top right corner. It leaves their frame."""

    def __init__(self, axes: Axes) -> None:
        super().__init__((0, 0), 1, 1, facecolor=PAPER, edgecolor=PAPER, transform=axes.transAxes, clip_on=False)
        axes.add_artist(self)
        self._panel = axes
        self._edges = axes.bbox.extents
        self._empty: NDArray[np.uint8] | None = None

    def draw(self, renderer: RendererBase) -> None:
        super().draw(renderer)
        for spine in self._panel.spines.values() if self.get_visible() else ():
            spine.draw(renderer)

    def draw_quickly(self, renderer: RendererAgg) -> None:
        """Copies from a picture of the empty panel."""
        pixels = np.asarray(renderer.buffer_rgba())  # type: ignore[no-untyped-call]
        if self._empty is None:
            self._empty = self._emptied(renderer, pixels)
        (x, y) = self.get_xy()
        (left, bottom, right, top) = self._edges
        left = left + (x * (right - left) or -MARGIN)
        bottom = bottom + (y * (top - bottom) or -MARGIN)
        hidden = np.s_[
            round(len(pixels) - top - MARGIN) : round(len(pixels) - bottom), round(left) : round(right + MARGIN)
        ]
        pixels[hidden] = self._empty[hidden]

    def _emptied(self, renderer: RendererAgg, pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        before = pixels.copy()
        bounds = self.get_bbox().bounds
        self.set_bounds(0, 0, 1, 1)
        self.draw(renderer)
        self.set_bounds(*bounds)
        empty = pixels.copy()
        pixels[:] = before
        return empty
