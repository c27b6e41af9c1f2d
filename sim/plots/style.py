"""The colours, units and Matplotlib settings that all figures share."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import matplotlib
import numpy as np
from matplotlib import patheffects, rcsetup
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.figure import Figure

from sim.display import DisplayUnit, display_unit, length_unit, time_unit
from sim.errors import InputError
from sim.files import replacing
from sim.parsing.units import HOUR
from sim.plots.fonts import add_fallback_fonts, font_list_restored
from sim.plots.subject import plan_positions
from sim.positions import PositionFormat
from sim.results.result import Result

SMALL_FONT = 14  # points; the smallest text in a film, a fortieth of the film's height
PANEL_TITLE_FONT = 13  # points
STILL_FORMATS = ("png", "svg", "pdf")
KILOPASCAL_HEIGHT = 0.5  # m; the dynamic pressure under higher waves is shown in kPa
SURFACE_COLOURS = "Blues_r"
ENVELOPE_COLOURS = LinearSegmentedColormap.from_list("envelope", ["#FFFFFF", "#F6D384", "#E69F00"])

_DRAWING_LOCK = threading.RLock()


@dataclass(frozen=True)
class Palette:
    """The colours of a theme. A quantity has the same colour in every figure.

    The colours come from the palettes of Okabe and Ito and of Paul Tol, which colour-blind viewers can tell apart.
    """

    surface: str
    water: str
    envelope: str
    energy: str
    crest: str
    ink: str
    """Text, frames and theoretical curves."""
    solid: str
    """Walls and gauges."""
    sand: str
    clean: str
    """The shading of a clean window."""
    paper: str
    """The background."""
    land: str
    series: tuple[str, ...]
    """One colour for each wave component, period or site."""
    pressure_range: tuple[str, str]
    """The lowest and the highest dynamic pressure."""
    height_colours: str
    """The name of the colour map for Hs and spectra. It starts near the background colour."""

    @property
    def pressure_colours(self) -> Colormap:
        """The colour map for dynamic pressure, with the colour of water at zero."""
        lowest, highest = self.pressure_range
        return LinearSegmentedColormap.from_list("pressure", [lowest, self.water, highest])

    @property
    def label_box(self) -> dict[str, Any]:
        """The ``bbox`` that keeps a label legible over other artists."""
        return {"facecolor": self.paper, "edgecolor": "none", "pad": 1.5, "alpha": 0.85}


LIGHT = Palette(
    surface="#0072B2",
    water="#CDE6F5",
    envelope="#E69F00",
    energy="#D55E00",
    crest="#009E73",
    ink="#222222",
    solid="#777777",
    sand="#E8D9B0",
    clean="#FFF4C2",
    paper="#FFFFFF",
    land="#C9C5B9",
    series=("#332288", "#CC79A7", "#999933", "#882255", "#44AA99", "#555555"),
    pressure_range=("#9A86CC", "#F5A742"),
    height_colours="GnBu",
)
DARK = Palette(
    surface="#56B4E9",
    water="#17405E",
    envelope="#F0C442",
    energy="#FF7A33",
    crest="#2FD6A5",
    ink="#F2F2F2",
    solid="#9A9A9A",
    sand="#6B5E3C",
    clean="#4A4520",
    paper="#11161C",
    land="#5A5850",
    series=("#A99BFF", "#F09CCB", "#C9C95A", "#D96A96", "#88CCEE", "#CCCCCC"),
    pressure_range=("#7A55C8", "#B8791A"),
    height_colours="YlGnBu_r",
)
PALETTES = {"light": LIGHT, "dark": DARK}

# Short names for figures that have only the light theme. Code that a film uses takes a `Palette` instead.
SURFACE = LIGHT.surface
WATER = LIGHT.water
ENVELOPE = LIGHT.envelope
ENERGY = LIGHT.energy
CREST = LIGHT.crest
INK = LIGHT.ink
SOLID = LIGHT.solid
SAND = LIGHT.sand
SERIES = LIGHT.series


def outlined(width: float) -> dict[str, Any]:
    """The style of a line with a white outline, which stays visible over an image."""
    return {"linewidth": width, "path_effects": [patheffects.withStroke(linewidth=width + 2.5, foreground="white")]}


def pressure_unit(result: Result) -> DisplayUnit:
    """The unit for the dynamic pressure under the result's waves."""
    if result.units != "us" and result.facts.get("height", 1.0) >= KILOPASCAL_HEIGHT:
        return DisplayUnit("kPa", 1e3)
    return DisplayUnit(*display_unit("Pa", result.units))


@dataclass(frozen=True)
class Units:
    """The display units that suit the scale of a run. ``z`` is the unit of wave heights and elevations."""

    time: DisplayUnit
    x: DisplayUnit
    z: DisplayUnit

    @classmethod
    def of(cls, result: Result) -> "Units":
        system = result.units
        base_length = DisplayUnit(*display_unit("m", system))
        if result.has.sea_states:
            return cls(DisplayUnit("h", HOUR), length_unit(np.inf, system), base_length)
        # Round-off must not put a run of 1 s in milliseconds.
        time = time_unit(float(f"{np.abs(result.time[[0, -1]]).max():.9g}"))
        positions = [np.abs(result[path]).max() for path in ("x", "gauges/x", "sites/distance") if path in result]
        extent = float(max(positions, default=1.0))
        x = (plan_positions(result) or PositionFormat(extent, system)).unit
        height = result.facts.get("height")
        # The cap keeps a wave height out of kilometres.
        z = length_unit(min(height, 100.0), system) if height else base_length
        return cls(time, x, z)


@contextmanager
def plain_text() -> Iterator[None]:
    """Within the block, a ``$`` in a user's name is plain text and does not start a formula.

    All drawing happens inside this block. Matplotlib takes its defaults from one process-wide ``rcParams``, so the
    block changes them, holds a re-entrant lock, and restores them at its end, together with the font list and the
    warning filters. This has two limits. Threads draw one at a time, and a film or an open player window holds the
    lock until it ends. And a thread that uses Matplotlib directly during the block sees the block's settings, and
    loses any change that it makes to them.
    """
    settings: Any = {"text.parse_math": False, "text.usetex": False}
    with _DRAWING_LOCK, matplotlib.rc_context(settings), font_list_restored(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def styled(theme: str = "light", font_size: float = 12) -> Iterator[None]:
    """Applies a theme to text, frames and backgrounds within the block. `plain_text` states the limits on threads."""
    colours = PALETTES[theme]
    settings: Any = {
        "font.size": font_size,
        "legend.frameon": False,
        "xtick.major.pad": 0.45 * font_size,
        "axes.formatter.limits": (-9, 12),
        "axes.formatter.useoffset": False,
        "axes.titley": 1.0,
        "axes.prop_cycle": rcsetup.cycler(color=[colours.surface, *colours.series]),
        "savefig.bbox": "standard",
        "savefig.dpi": "figure",
        "figure.autolayout": False,
        "figure.constrained_layout.use": False,
    }
    for key in ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"):
        settings[key] = colours.ink
    for key in ("figure.facecolor", "axes.facecolor", "savefig.facecolor"):
        settings[key] = colours.paper
    with plain_text(), matplotlib.rc_context(settings):
        yield


@contextmanager
def drawing(width: float, height: float, font_size: float = 12) -> Iterator[Figure]:
    """A new figure in the light theme. ``width`` and ``height`` are in pixels."""
    with styled(font_size=font_size):
        figure = Figure(figsize=(width / 100, height / 100), dpi=100, layout="constrained")
        FigureCanvasAgg(figure)
        yield figure


def save(figure: Figure, path: Path | BinaryIO) -> None:
    """Writes a figure in the format that the path's suffix names, or as PNG to a stream."""
    file_format = path.suffix.lower().lstrip(".") if isinstance(path, Path) else "png"
    if file_format not in STILL_FORMATS:
        raise InputError(f"{path} is not a picture's name. Give one that ends in .png, .svg or .pdf.")
    add_fallback_fonts(figure)
    options: dict[str, Any] = {}
    if file_format == "png":
        options["pil_kwargs"] = {"compress_level": 2}
        if layout := figure.get_layout_engine():
            # Otherwise savefig would draw the whole figure twice, the first time only to lay it out.
            layout.execute(figure)
            figure.set_layout_engine(None)
    with replacing(path) if isinstance(path, Path) else nullcontext(path) as target:
        figure.savefig(target, format=file_format, **options)


def short_name(name: object, max_length: int = 40) -> str:
    """A user's name for something, on one line and short enough for a label."""
    text = " ".join(str(name).split())
    if len(text) > max_length:
        text = text[: max_length - 1] + "…"
    # A legend would leave out a label that starts with an underscore.
    return f" {text}" if text.startswith("_") else text
