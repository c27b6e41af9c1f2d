"""Draws a line that only moves. Matplotlib takes far longer to work out a line's style than to draw it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Transform

Stroke = Callable[[Path, Transform], object]


class _Recorder(RendererBase):
    """Notes how a line is drawn, to draw it so along other paths."""

    def __init__(self, real: RendererAgg) -> None:
        super().__init__()
        self._real: Any = real
        self.strokes: list[Stroke] = []

    def points_to_pixels(self, points: Any) -> Any:
        return self._real.points_to_pixels(points)

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        self.strokes.append(lambda *where: self._real.draw_path(gc, *where, rgbFace))

    def draw_markers(
        self, gc: Any, marker_path: Any, marker_trans: Any, path: Any, trans: Any, rgbFace: Any = None
    ) -> None:
        self.strokes.append(lambda *where: self._real.draw_markers(gc, marker_path, marker_trans, *where, rgbFace))


def retracer(line: Line2D) -> Callable[[RendererAgg], None]:
    """For one renderer, and a line on linear axes whose style stays as it is."""
    if line.get_markevery() is not None:
        # Its markers lie along another path than its line.
        return line.draw
    strokes: list[Stroke] = []

    def draw(renderer: RendererAgg) -> None:
        if not strokes:
            line.draw(recorder := _Recorder(renderer))
            strokes.extend(recorder.strokes)
        if line.get_visible():
            path = Path(np.column_stack(line.get_data()))
            transform = line.get_transform().get_affine()
            for stroke in strokes:
                stroke(path, transform)

    return draw
