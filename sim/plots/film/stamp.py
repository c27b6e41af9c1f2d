"""Paints a film's artists. One that does not change is drawn once, and then its pixels are copied."""

from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from sim.plots.film.retrace import retracer

# A stamp takes about as long to make as this many drawings.
PATIENCE = 8

Painter = Callable[[RendererAgg], object]


class Stamp:
    """The pixels that something draws."""

    def __init__(self, draw: Painter, like: RendererAgg) -> None:
        draw(blank := RendererAgg(like.width, like.height, like.dpi))  # type: ignore[no-untyped-call]
        pixels = _pixels(blank)
        alpha = np.ascontiguousarray(pixels[:, 3])
        self._solid = np.flatnonzero(alpha == 255)
        self._edge = np.flatnonzero((alpha > 0) & (alpha < 255))
        self._colours = pixels.view(np.uint32)[self._solid, 0]
        cover = np.repeat(alpha[self._edge, None].astype(np.uint16), 4, axis=1)
        self._ink = (pixels[self._edge] | np.array([0, 0, 0, 255], np.uint8)) * cover + 127
        self._clear = 255 - cover

    def press(self, renderer: RendererAgg, right: int = 0, up: int = 0) -> None:
        """Moved by so many pixels, which must keep it within the picture."""
        pixels = _pixels(renderer).view(np.uint32)[:, 0]
        shift = right - up * int(renderer.width)
        pixels.put(self._solid + shift, self._colours, mode="clip")
        under = pixels.take(edge := self._edge + shift, mode="clip").view(np.uint8).reshape(-1, 4)
        pixels.put(edge, ((under * self._clear + self._ink) // 255).astype(np.uint8).view(np.uint32), mode="clip")


def _pixels(renderer: RendererAgg) -> NDArray[np.uint8]:
    return np.asarray(renderer.buffer_rgba()).reshape(-1, 4)  # type: ignore[no-untyped-call]


def painter_of(artist: Artist) -> Painter:
    """For a picture of one size. An artist may have a ``draw_quickly`` of its own."""
    stamp = None
    unchanged = 0
    draw: Painter = retracer(artist) if isinstance(artist, Line2D) else artist.draw

    def paint(renderer: RendererAgg) -> None:
        nonlocal stamp, unchanged
        stamp, unchanged = (None, 0) if artist.stale else (stamp, unchanged + 1)
        if unchanged == PATIENCE:
            stamp = Stamp(artist.draw, renderer)
        stamp.press(renderer) if stamp else draw(renderer)
        artist.stale = False

    return getattr(artist, "draw_quickly", paint)
