"""One look for every picture: colours, units and text."""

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
from matplotlib.colors import Colormap, LinearSegmentedColormap, get_named_colors_mapping, to_hex, to_rgb
from matplotlib.figure import Figure

from sim.display import DisplayUnit, display_unit, length_unit, time_unit
from sim.errors import InputError
from sim.files import replacing
from sim.parsing.units import HOUR
from sim.plots.fonts import lend_fonts
from sim.results.result import Result

# One quantity keeps one colour, from Okabe and Ito's palette and Paul Tol's, which colour-blind viewers can tell
# apart. Each has a name in Matplotlib, which stands for the light colour but within the dark theme.
_PALETTE = (
    ("#0072B2", "#56B4E9"),
    ("#CDE6F5", "#17405E"),
    ("#E69F00", "#F0C442"),
    ("#D55E00", "#FF7A33"),
    ("#009E73", "#2FD6A5"),
    ("#222222", "#F2F2F2"),
    ("#777777", "#9A9A9A"),
    ("#E8D9B0", "#6B5E3C"),
    ("#FFF4C2", "#4A4520"),
    ("#FFFFFF", "#11161C"),
    ("#C9C5B9", "#5A5850"),
    ("#332288", "#A99BFF"),
    ("#CC79A7", "#F09CCB"),
    ("#999933", "#C9C95A"),
    ("#882255", "#D96A96"),
    ("#44AA99", "#88CCEE"),
    ("#555555", "#CCCCCC"),
)
SURFACE, WATER, ENVELOPE, ENERGY, CREST, INK, SOLID, SAND, CLEAN, PAPER, LAND, *SERIES = (
    f"wavefield:{n}" for n in range(len(_PALETTE))
)
SURFACE_COLOURS = "Blues_r"
ENVELOPE_COLOURS = LinearSegmentedColormap.from_list("envelope", ["#FFFFFF", "#F6D384", "#E69F00"])
LABEL_BOX = {"facecolor": PAPER, "edgecolor": "none", "pad": 1.5, "alpha": 0.85}
# The least type in a film, in points: a fortieth of its height.
SMALL = 14
STILL_FORMATS = ("png", "svg", "pdf")


def _use_theme(theme: str) -> list[str]:
    colours = [pair[theme == "dark"] for pair in _PALETTE]
    for number, colour in enumerate(colours):
        get_named_colors_mapping()[f"wavefield:{number}"] = colour
    return colours


_use_theme("light")


def _is_dark() -> bool:
    return sum(to_rgb(PAPER)) < 1


def height_colours() -> Colormap:
    """For Hs and spectra: from near the background's colour to its opposite."""
    return matplotlib.colormaps["YlGnBu_r" if _is_dark() else "GnBu"]


def pressure_colours() -> Colormap:
    """Plain water at 0."""
    ends = ("#7A55C8", "#B8791A") if _is_dark() else ("#9A86CC", "#F5A742")
    return LinearSegmentedColormap.from_list("pressure", [ends[0], WATER, ends[1]])


def outlined(width: float) -> dict[str, Any]:
    """For a line that crosses an image."""
    return {"linewidth": width, "path_effects": [patheffects.withStroke(linewidth=width + 2.5, foreground="white")]}


def pressure_unit(result: Result) -> DisplayUnit:
    """For that of the waves."""
    is_high = result.units != "us" and result.facts.get("height", 1.0) >= 0.5
    return DisplayUnit("kPa", 1e3) if is_high else DisplayUnit(*display_unit("Pa", result.units))


@dataclass(frozen=True)
class Units:
    """Those that suit a run's scale. ``z`` is for the waves' heights."""

    time: DisplayUnit
    x: DisplayUnit
    z: DisplayUnit

    @classmethod
    def of(cls, result: Result) -> "Units":
        system = result.units
        plain = DisplayUnit(*display_unit("m", result.units))
        if result.has.sea_states:
            return cls(DisplayUnit("h", HOUR), length_unit(np.inf, system), plain)
        time = time_unit(float(np.abs(result.time[[0, -1]]).max()))
        places = [np.abs(result[path]).max() for path in ("x", "gauges/x", "sites/distance") if path in result]
        # A bench's length is still counted in millimetres, and a storm's distance in kilometres.
        reach = float(max(places, default=1.0))
        x = length_unit(reach / 5 if reach < 1 else reach, system)
        height = result.facts.get("height")
        return cls(time, x, length_unit(min(height, 100.0), system) if height else plain)


@contextmanager
def styled(theme: str = "light", font_size: float = 12) -> Iterator[None]:
    before = "dark" if _is_dark() else "light"
    colours = _use_theme(theme)
    ink = to_hex(INK)
    paper = to_hex(PAPER)
    settings: Any = {"font.size": font_size, "legend.frameon": False, "xtick.major.pad": 0.45 * font_size}
    settings |= {"axes.formatter.limits": (-9, 12), "axes.formatter.useoffset": False, "axes.titley": 1.0}
    settings |= {"axes.prop_cycle": rcsetup.cycler(color=colours), "savefig.bbox": "standard", "savefig.dpi": "figure"}
    settings |= dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), ink)
    settings |= dict.fromkeys(("figure.autolayout", "figure.constrained_layout.use"), False)
    settings |= dict.fromkeys(("figure.facecolor", "axes.facecolor", "savefig.facecolor"), paper)
    try:
        with matplotlib.rc_context(settings), plain_text():
            yield
    finally:
        _use_theme(before)


@contextmanager
def plain_text() -> Iterator[None]:
    """Within the block a name with $ in it is text, not a formula."""
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def drawing(width: float, height: float, font_size: float = 12) -> Iterator[Figure]:
    """A `styled` figure of this many pixels."""
    with styled(font_size=font_size):
        figure = Figure(figsize=(width / 100, height / 100), dpi=100, layout="constrained")
        FigureCanvasAgg(figure)
        yield figure


def save(figure: Figure, path: Path | BinaryIO) -> None:
    """A stream gets a PNG."""
    kind = path.suffix.lower().lstrip(".") if isinstance(path, Path) else "png"
    if kind not in STILL_FORMATS:
        raise InputError(f"{path} is not a picture's name. Give one that ends in .png, .svg or .pdf.")
    quickly: dict[str, Any] = {"pil_kwargs": {"compress_level": 2}} if kind == "png" else {}
    lend_fonts(figure)
    if kind == "png" and (layout := figure.get_layout_engine()):
        # Or else savefig would draw it all once more, only to lay it out.
        layout.execute(figure)
        figure.set_layout_engine(None)
    with replacing(path) if isinstance(path, Path) else nullcontext(path) as target:
        figure.savefig(target, format=kind, **quickly)


def brief(name: object, most: int = 40) -> str:
    """A user's name, short enough for a label."""
    text = " ".join(str(name).split())
    text = text if len(text) <= most else text[: most - 1] + "…"
    # A legend would leave out a label that starts with an underscore.
    return f" {text}" if text.startswith("_") else text
