"""An image that is quick to draw again with new values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage

from sim.arrays import BoolArray, FloatArray

SHADES = 1024

Extent = tuple[float, float, float, float]


class FieldImage(AxesImage):
    """Fills its axes, smoothly. In a film it goes straight into the pixels, ten times as fast as by `imshow`."""

    def __init__(
        self, axes: Axes, values: FloatArray, extent: Extent, colours: Colormap | str, norm: Normalize
    ) -> None:
        super().__init__(
            axes, cmap=colours, norm=norm, origin="lower", interpolation="bilinear", interpolation_stage="data"
        )
        self.set_data(values)
        axes.add_image(self)
        self.set_extent(extent)
        axes.set(xlim=extent[:2], ylim=extent[2:], autoscale_on=False)
        self.is_covered: Callable[[FloatArray, FloatArray], BoolArray] | None = None
        """Tells at which x and y something that stands still lies over the image, and must be left alone."""
        self._prepared: tuple[Any, ...] = ()

    def draw_quickly(self, renderer: RendererBase) -> None:
        """Over a background that is already drawn."""
        assert isinstance(renderer, RendererAgg)
        pixels = np.asarray(renderer.buffer_rgba()).view(np.uint32)[..., 0]  # type: ignore[no-untyped-call]
        if self._prepared[:1] != (pixels.shape,):
            self._prepared = pixels.shape, *self._prepare(len(pixels))
        _, region, down, across, shades, showing = self._prepared
        low, high = self.get_clim()
        levels = np.clip((np.asarray(self.get_array(), dtype=np.float32) - low) / (high - low), 0, 1) * (SHADES - 1)
        smooth = np.linalg.multi_dot([down, levels.astype(np.float32), across.T])
        np.copyto(pixels[region], shades.take(smooth.astype(np.intp), mode="clip"), where=showing)

    def _prepare(self, height: int) -> tuple[Any, ...]:
        assert self.axes
        (left, bottom, right, top) = np.rint(self.axes.bbox.extents).astype(int)
        (west, east, south, north) = self.get_extent()
        across, up = (
            (np.arange(first + 1, last - 1) + 0.5 - first) / (last - first)
            for first, last in ((left, right), (bottom, top))
        )
        rows, columns = self.get_size()
        shades = self.to_rgba(np.linspace(*self.get_clim(), SHADES), bytes=True).view(np.uint32)[:, 0]
        covered = np.zeros((up.size, across.size), dtype=bool)
        if self.is_covered:
            covered |= self.is_covered(west + across * (east - west), south + up[::-1, None] * (north - south))
        region = slice(height - top + 1, height - bottom - 1), slice(left + 1, right - 1)
        return region, _weights(up[::-1], rows), _weights(across, columns), shades, ~covered if covered.any() else True


def _weights(shares: FloatArray, cells: int) -> FloatArray:
    """For straight lines between the cells' middles, shaped (pixel, cell)."""
    place = np.clip(shares * cells - 0.5, 0, cells - 1)
    return np.asarray(np.maximum(1 - np.abs(place[:, None] - np.arange(cells)), 0), dtype=np.float32)


def outer_edges(middles: FloatArray) -> FloatArray:
    """Of a row of even cells."""
    return np.asarray(middles[[0, -1]] + np.array([-0.5, 0.5]) * (middles[1] - middles[0]))
