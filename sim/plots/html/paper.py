"""Graphs on squared paper, as SVG, for a student to read values from with a pencil and a ruler.

A class needs over a thousand graphs, and Matplotlib would take far longer to draw one than its simulation takes.
"""

import base64
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.plots.html.pages import page_text

# Lengths are in SVG units. A printed page is about 600 units wide.
LEFT_MARGIN = 62
TOP_MARGIN = 10
WIDTH = 520
BOTTOM_MARGIN = 44
RIGHT_MARGIN = 18
LABEL_SPACING = {"x": 45, "y": 28}
# The round steps between labelled lines, each with its number of fine divisions.
DIVISIONS = {1: 5, 2: 4, 5: 5, 10: 5}


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float

    def fraction(self, values: ArrayLike) -> FloatArray:
        return np.asarray((np.asarray(values, dtype=float) - self.low) / (self.high - self.low))

    def grid_lines(self, max_labels: float) -> tuple[FloatArray, FloatArray]:
        """The values of the labelled grid lines, which are round numbers, and of all the fine grid lines."""
        min_step = (self.high - self.low) / max_labels
        decade = 10.0 ** math.floor(math.log10(min_step))
        multiple = next(multiple for multiple in DIVISIONS if multiple * decade >= min_step)
        parts = DIVISIONS[multiple]
        fine = multiple * decade / parts
        numbers = np.arange(math.ceil(self.low / fine - 1e-9), math.floor(self.high / fine + 1e-9) + 1)
        return fine * numbers[numbers % parts == 0], fine * numbers


@dataclass(frozen=True)
class Trace:
    x: ArrayLike
    y: ArrayLike
    look: str = "data"
    """The line style: ``data``; or, in an answer key, ``answer``, ``secondary`` or ``dots``."""


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Graph:
    caption: str
    x: Axis
    y: Axis
    traces: Sequence[Trace] = ()
    labels: Sequence[Label] = ()
    shades: FloatArray | None = None
    """Grey levels from 0 for white to 1 for black, in equal cells that fill the axes. Shaped (x, y)."""
    height: int = 170

    @property
    def address(self) -> str:
        """The picture as a data URL."""
        return _data_url("image/svg+xml", self.svg().encode())

    def svg(self) -> str:
        x, fine_x = self.x.grid_lines(WIDTH / LABEL_SPACING["x"])
        y, fine_y = self.y.grid_lines(self.height / LABEL_SPACING["y"])
        return page_text(
            "graph.svg",
            graph=self,
            box=(LEFT_MARGIN, TOP_MARGIN, WIDTH, self.height),
            size=(LEFT_MARGIN + WIDTH + RIGHT_MARGIN, TOP_MARGIN + self.height + BOTTOM_MARGIN),
            shades=None if self.shades is None else _data_url("image/png", _png(self.shades)),
            rules={"fine": self._grid_path(fine_x, fine_y), "main": self._grid_path(x, y)},
            x_ticks=zip(self._svg_x(x), map(_number, x), strict=True),
            y_ticks=zip(self._svg_y(y), map(_number, y), strict=True),
            traces=[(trace.look, self._path(trace)) for trace in self.traces],
            labels=[(self._svg_x([at.x])[0], self._svg_y([at.y])[0], at.text) for at in self.labels],
        )

    def _svg_x(self, x: ArrayLike) -> list[float]:
        return list((WIDTH * self.x.fraction(x)).round(1).tolist())

    def _svg_y(self, y: ArrayLike) -> list[float]:
        return list((self.height * (1 - self.y.fraction(y))).round(1).tolist())

    def _grid_path(self, x: FloatArray, y: FloatArray) -> str:
        vertical = [f"M{each},0V{self.height}" for each in self._svg_x(x)]
        horizontal = [f"M0,{each}H{WIDTH}" for each in self._svg_y(y)]
        return "".join(vertical + horizontal)

    def _path(self, trace: Trace) -> str:
        points = [f"{x},{y}" for x, y in zip(self._svg_x(trace.x), self._svg_y(trace.y), strict=True)]
        if trace.look == "dots":
            # A stroke of zero length with round ends is a dot.
            return "".join(f"M{point}h0" for point in points)
        return "M" + " ".join(points)


def _number(value: float) -> str:
    return f"{value:z.6g}".replace("-", "−")


def _png(shades: FloatArray) -> bytes:
    from PIL import Image

    picture = io.BytesIO()
    Image.fromarray(np.rint(255 * (1 - shades.T[::-1])).astype(np.uint8)).save(picture, "png")
    return picture.getvalue()


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
