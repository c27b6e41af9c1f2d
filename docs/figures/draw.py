"""Draws the manual's figures into this folder. A tutorial's figure is made from the code in that tutorial."""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from matplotlib import pyplot
from PIL import Image

import sim
from sim.plots.style import CREST, ENERGY, INK, SAND, SOLID, SURFACE, WATER

HERE = Path(__file__).resolve().parent
MAX_PIXELS = 1100  # along the longer side


def code_blocks(page, language):
    text = (HERE.parent / "tutorials" / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def arrow(axes, start, end, style="->", colour=INK):
    axes.annotate("", end, start, arrowprops={"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0})


def coordinates(path):
    figure, (side, above) = pyplot.subplots(1, 2, figsize=(11, 3.7), width_ratios=(2.7, 1), layout="constrained")
    x = np.linspace(0, 10, 400)
    eta = 0.4 * np.cos(np.pi / 2 * (x - 2.5))
    bed = np.interp(x, [6.5, 8.5], [-3, -1.8])
    side.fill_between(x, bed, eta, color=WATER)
    side.fill_between(x, -3.3, bed, color=SAND)
    side.plot(x, eta, color=SURFACE)
    side.plot([0, 10], [0, 0], "--", color=SOLID, linewidth=0.8)
    side.plot([0, 0, np.nan, 10, 10], [-3, 0.6, np.nan, -1.8, 0.6], color=SOLID, linewidth=5)
    for start, end in [((0, 0), (0, 1.5)), ((0, 0), (1.2, 0)), ((2.5, 0), (2.5, 0.4)), ((0, -2), (0.9, -2))]:
        arrow(side, start, end)
    for start, end in [((2.5, 0.75), (6.5, 0.75)), ((5.6, 0), (5.6, -3)), ((8.5, -0.4), (8.5, 0.4))]:
        arrow(side, start, end, "<->")
    side.plot([6.5, 8.7], [0.4, 0.4], ":", color=SOLID, linewidth=0.8)
    arrow(side, (7, 1.1), (8.2, 1.1), colour=CREST)
    arrow(side, (3, -1.7), (3.8, -1.7))
    arrow(side, (3, -1.7), (3, -0.9))
    side.plot(3, -1.7, "o", color=INK)
    labels = {"z": (0.15, 1.35), "x": (1.2, 0.1), "η": (2.62, 0.08), "L = 2π/k": (4, 0.87), "h(x)": (5.7, -1.6)}
    labels |= {"H = 2a": (8.6, 0.1), "c, cg": (8.3, 1.03), "u": (3.85, -1.78), "w": (3.1, -1), "X(t)": (0.95, -2.08)}
    labels |= {"paddle, x = 0": (0.15, -2.85), "far end": (8.95, -1.65), "z = 0": (4.15, 0.08)}
    for text, place in labels.items():
        side.text(*place, text)
    side.set(title="From the side", xlim=(-0.2, 10.2), ylim=(-3.3, 1.6))

    bearing = np.radians(240)
    source = np.array([np.sin(bearing), np.cos(bearing)])
    for distance in (0.75, 0.95, 1.15):
        crest = distance * source + np.outer([-0.3, 0.3], [source[1], -source[0]])
        above.plot(crest[:, 0], crest[:, 1], color=SURFACE)
    arrow(above, 1.3 * source, (0, 0), colour=SURFACE)
    arrow(above, (0, 0), (1.1, 0))
    arrow(above, (0, 0), (0, 1.1))
    arc = np.linspace(0, bearing, 60)
    above.plot(0.4 * np.sin(arc), 0.4 * np.cos(arc), color=ENERGY)
    arrow(above, (0.4 * np.sin(arc[-3]), 0.4 * np.cos(arc[-3])), 0.4 * source, colour=ENERGY)
    above.text(0.6, 0.08, "x, east")
    above.text(0.07, 1, "y, north")
    above.text(-0.3, -0.85, "direction 240°:\nwhere they come from", color=ENERGY)
    above.set(title="From above", xlim=(-1.35, 1.35), ylim=(-1.5, 1.3), aspect=1, anchor="N")
    for axes in (side, above):
        axes.set_axis_off()
    figure.savefig(path)


def python(path):
    namespace = {}
    for text in code_blocks("python", "python"):
        exec(text, namespace)
    namespace["figure"].savefig(path)


def tank_test(path):
    result = sim.simulate(yaml.safe_load(code_blocks("tank-test", "yaml")[0]))
    figure, (top, bottom) = pyplot.subplots(2, figsize=(10, 4.4), height_ratios=(1, 2), layout="constrained")
    result.plot("bed", ax=top)
    result.plot("record", ax=bottom, gauge="model")
    figure.savefig(path)


def envelope(path):
    sim.envelope(yaml.safe_load(code_blocks("tank-test", "yaml")[0]) | {"name": "flume"}, out=path)


def harmonics(path):
    figure, panels = pyplot.subplots(1, 2, figsize=(11, 3), layout="constrained")
    for axes, correction in zip(panels, ("none", "second-order"), strict=True):
        sim.simulate("tank-harmonics", {"wavemaker.correction": correction}).plot("harmonics", ax=axes)
        axes.set(title=f"correction: {correction}", ylim=(0, 18))
    figure.savefig(path)


def forecast(path):
    result = sim.simulate(yaml.safe_load(code_blocks("forecast", "yaml")[0]))
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(11, 3.8), layout="constrained")
    result.plot("map", ax=left)
    result.plot("height", ax=right)
    figure.savefig(path)


def locate(path):
    sim.locate(sim.simulate("swell-two-storms", {"grid": "none", "ocean.records": False}), out=path)


def harbour(path):
    Path("harbour.yaml").write_text(code_blocks("harbour", "yaml")[0], encoding="utf-8")
    figure, panels = pyplot.subplots(1, 2, figsize=(11, 4.6), layout="constrained")
    for axes, reflection in zip(panels, (0.9, 0.3), strict=True):
        sim.simulate("harbour.yaml", {"structures[0].reflection": reflection}).plot("height-map", ax=axes)
        axes.set_title(f"Quays with reflection: {reflection}")
    figure.savefig(path)


def sweeps(path):
    vary = {"waves.period": "1:3:0.25", "water.depth": "80:160:80 cm"}
    sweep = sim.sweep("tank-flap", vary, "sweep", overrides={"grid": {}, "time": {}})
    (sweep.folder / "sweep.png").rename(path)


def teaching(path):
    sim.animate(sim.simulate("group-deep"), path, at=100)


def pictures(path):
    sim.animate(sim.simulate("tank-front"), path, at=16)


@contextlib.contextmanager
def opened_lab(width, height):
    sys.path.insert(0, str(HERE.parents[1]))
    from sim.lab.bench import builtin_benches
    from tests.chromium import Chromium
    from tests.lab_server import served

    with served(builtin_benches()) as address, Chromium(Path.cwd()) as browser:
        browser.open(address, width, height)
        yield browser


def lab(path):
    with opened_lab(1100, 750) as browser:
        browser.drag("#time", 0.3)
        browser.screenshot(path)


def ripple_tank(path):
    with opened_lab(1200, 700) as browser:
        for name in ("Basin", "Double slit"):
            browser.value(
                f"[...document.querySelectorAll('button')].find(each => each.textContent == '{name}').click()"
            )
            browser.settle()
        browser.screenshot(path)


def swell(path):
    scenario = yaml.safe_load(code_blocks("forecast", "yaml")[0])
    result = sim.simulate(scenario, {"ocean.records": False})
    sim.animate(result, path, at="66 h", size="768x432", layers={"diagram": False}, title="Swell from a gale")


def main():
    pyplot.switch_backend("agg")
    figures = (
        coordinates,
        python,
        tank_test,
        envelope,
        harmonics,
        forecast,
        harbour,
        locate,
        sweeps,
        teaching,
        pictures,
        lab,
        ripple_tank,
        swell,
    )
    requested = sys.argv[1:]
    for draw in figures:
        if requested and draw.__name__ not in requested:
            continue
        name = f"{draw.__name__.replace('_', '-')}.png"
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            draw(Path(name))
            with Image.open(name) as drawn:
                image = drawn.convert("RGB")
        image.thumbnail((MAX_PIXELS, MAX_PIXELS), Image.Resampling.LANCZOS)
        # A palette makes the file a third of the size, but would put bands in the lab's gradients.
        if draw is not lab:
            image = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        image.save(HERE / name, optimize=True)


if __name__ == "__main__":
    main()
