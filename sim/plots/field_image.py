"""An image of a two-dimensional field that is quick to redraw with new values."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage
from numpy.typing import NDArray

from sim.arrays import BoolArray, FloatArray

COLOUR_LEVELS = 1024  # entries in the look-up table; more than the 256 colours of a colour map

Extent = tuple[float, float, float, float]


class _PixelMapping(NamedTuple):
    """How the cells of a field map to the pixels of a frame."""

    frame_shape: tuple[int, ...]
    region: tuple[slice, slice]
    row_weights: FloatArray
    column_weights: FloatArray
    colour_table: NDArray[np.uint32]
    visible: BoolArray | bool


class FieldImage(AxesImage):
    """A bilinear image that fills its axes. In a film it writes the pixels directly, ten times as fast as `imshow`."""

    def __init__(
        self,
        axes: Axes,
        values: FloatArray,
        extent: Extent,
        colours: Colormap | str,
        norm: Normalize,
        limits: Extent | None = None,
    ) -> None:
        """``limits`` are those of the axes, if they show only a part of the image."""
        super().__init__(
            axes, cmap=colours, norm=norm, origin="lower", interpolation="bilinear", interpolation_stage="data"
        )
        self.set_data(values)
        axes.add_image(self)
        self.set_extent(extent)
        self._limits = limits or extent
        axes.set(xlim=self._limits[:2], ylim=self._limits[2:], autoscale_on=False)
        self.is_covered: Callable[[FloatArray, FloatArray], BoolArray] | None = None
        """Tells at which x and y a static artist, such as land, lies over the image and must not be overwritten."""
        self._mapping: _PixelMapping | None = None

    def draw_quickly(self, renderer: RendererBase) -> None:
        """Writes the image over a background that is already drawn."""
        assert isinstance(renderer, RendererAgg)
        pixels = np.asarray(renderer.buffer_rgba()).view(np.uint32)[..., 0]  # type: ignore[no-untyped-call]
        if self._mapping is None or self._mapping.frame_shape != pixels.shape:
            self._mapping = self._map_to_pixels(pixels.shape)
        mapping = self._mapping
        low, high = self.get_clim()
        values = np.asarray(self.get_array(), dtype=np.float32)
        levels = np.clip((values - low) / (high - low), 0, 1) * (COLOUR_LEVELS - 1)
        pixel_levels = np.linalg.multi_dot([mapping.row_weights, levels.astype(np.float32), mapping.column_weights.T])
        colours = mapping.colour_table.take(pixel_levels.astype(np.intp), mode="clip")
        np.copyto(pixels[mapping.region], colours, where=mapping.visible)

    def _map_to_pixels(self, frame_shape: tuple[int, ...]) -> _PixelMapping:
        assert self.axes
        left, bottom, right, top = np.rint(self.axes.bbox.extents).astype(int)
        west, east, south, north = self.get_extent()
        x_range = (np.array(self._limits[:2]) - west) / (east - west)
        y_range = (np.array(self._limits[2:]) - south) / (north - south)
        x_fractions = np.interp(_inner_pixel_centres(left, right), (0, 1), x_range)
        # The rows of a frame run from the top down.
        y_fractions = np.interp(_inner_pixel_centres(bottom, top)[::-1], (0, 1), y_range)
        covered = np.zeros((y_fractions.size, x_fractions.size), dtype=bool)
        if self.is_covered:
            x = west + x_fractions * (east - west)
            y = south + y_fractions[:, None] * (north - south)
            covered |= self.is_covered(x, y)
        height = frame_shape[0]
        rows, columns = self.get_size()
        rgba = self.to_rgba(np.linspace(*self.get_clim(), COLOUR_LEVELS), bytes=True)
        return _PixelMapping(
            frame_shape,
            region=(slice(height - top + 1, height - bottom - 1), slice(left + 1, right - 1)),
            row_weights=_linear_weights(y_fractions, rows),
            column_weights=_linear_weights(x_fractions, columns),
            colour_table=rgba.view(np.uint32)[:, 0],
            visible=~covered if covered.any() else True,
        )


def _inner_pixel_centres(first: int, last: int) -> FloatArray:
    """The centres of the pixels inside the axes' frame, as fractions of the axes' size."""
    return np.asarray((np.arange(first + 1, last - 1) + 0.5 - first) / (last - first))


def _linear_weights(fractions: FloatArray, cells: int) -> FloatArray:
    """The weights of linear interpolation between cell centres, shaped (pixel, cell)."""
    index = np.clip(fractions * cells - 0.5, 0, cells - 1)
    return np.asarray(np.maximum(1 - np.abs(index[:, None] - np.arange(cells)), 0), dtype=np.float32)


def outer_edges(centres: FloatArray) -> FloatArray:
    """The first and the last edge of a row of evenly spaced cells."""
    return np.asarray(centres[[0, -1]] + np.array([-0.5, 0.5]) * (centres[1] - centres[0]))
