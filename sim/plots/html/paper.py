"""Graphs on squared paper, as SVG, for a student to read values from with a pencil and a ruler.

A class needs over a thousand, and Matplotlib would take many times longer over each than its simulation does.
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

# In the picture's own units, of which a printed page's width holds about 600.
LEFT = 62
TOP = 10
WIDTH = 520
BELOW = 44
RIGHT = 18
LABEL_SPACING = {"x": 45, "y": 28}


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float

    def share(self, values: ArrayLike) -> FloatArray:
        return np.asarray((np.asarray(values, dtype=float) - self.low) / (self.high - self.low))

    def rules(self, most: float) -> tuple[FloatArray, FloatArray]:
        """At most so many round values to label, and the finer ones between them."""
        least = (self.high - self.low) / most
        decade = 10.0 ** math.floor(math.log10(least))
        step, parts = next((n * decade, parts) for n, parts in ((1, 5), (2, 4), (5, 5), (10, 5)) if n * decade >= least)
        fine = step / parts
        numbers = np.arange(math.ceil(self.low / fine - 1e-9), math.floor(self.high / fine + 1e-9) + 1)
        return fine * numbers[numbers % parts == 0], fine * numbers


@dataclass(frozen=True)
class Trace:
    x: ArrayLike
    y: ArrayLike
    look: str = "data"
    """``data``; or, for a key, ``answer``, ``aside`` or ``dots``."""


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
    """From 0 for white to 1 for black, in even cells that fill the axes. Shaped (x, y)."""
    height: int = 170

    @property
    def address(self) -> str:
        """The picture as a data URL."""
        return _data_url("image/svg+xml", self.svg().encode())

    def svg(self) -> str:
        (x, fine_x) = self.x.rules(WIDTH / LABEL_SPACING["x"])
        (y, fine_y) = self.y.rules(self.height / LABEL_SPACING["y"])
        return page_text(
            "graph.svg",
            graph=self,
            box=(LEFT, TOP, WIDTH, self.height),
            size=(LEFT + WIDTH + RIGHT, TOP + self.height + BELOW),
            shades=None if self.shades is None else _data_url("image/png", _png(self.shades)),
            rules={"fine": self._ruled(fine_x, fine_y), "main": self._ruled(x, y)},
            x_ticks=zip(self._across(x), map(_number, x), strict=True),
            y_ticks=zip(self._down(y), map(_number, y), strict=True),
            traces=[(trace.look, self._path(trace)) for trace in self.traces],
            labels=[(self._across([at.x])[0], self._down([at.y])[0], at.text) for at in self.labels],
        )

    def _across(self, x: ArrayLike) -> list[float]:
        return list((WIDTH * self.x.share(x)).round(1).tolist())

    def _down(self, y: ArrayLike) -> list[float]:
        return list((self.height * (1 - self.y.share(y))).round(1).tolist())

    def _ruled(self, x: FloatArray, y: FloatArray) -> str:
        upright = (f"M{each},0V{self.height}" for each in self._across(x))
        return "".join([*upright, *(f"M0,{each}H{WIDTH}" for each in self._down(y))])

    def _path(self, trace: Trace) -> str:
        points = [f"{x},{y}" for x, y in zip(self._across(trace.x), self._down(trace.y), strict=True)]
        # A stroke of no length with round ends is a dot.
        return "".join(f"M{point}h0" for point in points) if trace.look == "dots" else "M" + " ".join(points)


def _number(value: float) -> str:
    return f"{value:z.6g}".replace("-", "−")


def _png(shades: FloatArray) -> bytes:
    from PIL import Image

    picture = io.BytesIO()
    Image.fromarray(np.rint(255 * (1 - shades.T[::-1])).astype(np.uint8)).save(picture, "png")
    return picture.getvalue()


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
