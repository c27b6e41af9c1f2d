"""Drawing leaves Matplotlib's global state as it was, even from several threads."""

import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import get_named_colors_mapping, to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, fontManager, get_font
from matplotlib.image import imread
from matplotlib.lines import Line2D
from matplotlib.text import Text

import sim
from sim.plots import fonts
from sim.plots.style import DARK, LIGHT, styled
from tests.plots.layout import staged

SMALL_TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8},
    "waves": {"period": 1.5, "height": 0.02},
    "time": {"duration": 12},
}
# Matplotlib comes with fonts that have this character, but its default font does not.
HIRAGANA = "の"


def global_state():
    return {
        "rcParams": {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if key != "backend"},
        "named colours": dict(get_named_colors_mapping()),
        "colour maps": list(matplotlib.colormaps),
        "fonts": list(fontManager.ttflist),
        "warning filters": list(warnings.filters),
    }


@pytest.mark.slow
def test_runs_in_threads_leave_the_users_settings_alone(tmp_path, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "font.size", 17)
    # The first run imports libraries, which may add warning filters of their own.
    sim.run(SMALL_TANK, tmp_path / "alone", animation=False).close()
    before = global_state()
    folders = [tmp_path / f"thread{number}" for number in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda folder: sim.run(SMALL_TANK, folder, animation=False).close(), folders))
    assert global_state() == before
    expected = imread(tmp_path / "alone" / "summary.png")
    assert all(np.array_equal(imread(folder / "summary.png"), expected) for folder in folders)


@pytest.mark.slow
def test_a_dark_still_and_a_light_still_can_be_drawn_at_once(first_run, tmp_path):
    path = first_run(SMALL_TANK)

    def still(theme, name):
        with sim.open_result(path) as result:
            return imread(sim.animate(result, tmp_path / f"{name}.png", theme=theme, size="320x180"))

    themes = ["dark", "light"]
    expected = [still(theme, f"{theme}-alone") for theme in themes]
    before = global_state()
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(still, themes, themes))
    assert global_state() == before
    assert np.array_equal(found, expected)


@pytest.mark.slow
def test_importing_the_style_adds_no_named_colours():
    code = (
        "from matplotlib.colors import get_named_colors_mapping as colours; before = dict(colours()); "
        "import sim.plots.style; assert dict(colours()) == before"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tank-reflection", "group-deep", "orbits-shallow", "swell-300km", "swell-pacific"])
def test_a_dark_film_uses_no_colour_of_the_light_palette(named, name):
    with styled("dark"):
        stage = staged(named(name), theme="dark")
    artists = stage.figure.findobj(lambda artist: isinstance(artist, Line2D | Text))
    used = {to_hex(artist.get_color()).upper() for artist in artists}
    assert DARK.surface in used
    assert not used & {LIGHT.surface, LIGHT.envelope, LIGHT.energy, LIGHT.crest, LIGHT.ink, LIGHT.solid, *LIGHT.series}


@pytest.fixture
def unlisted_fonts(monkeypatch):
    """Makes it look as if every font with `HIRAGANA` was installed after Matplotlib first ran."""
    unlisted = {entry.fname for entry in fontManager.ttflist if get_font(entry.fname).get_char_index(ord(HIRAGANA))}
    monkeypatch.setattr(fontManager, "ttflist", [entry for entry in fontManager.ttflist if entry.fname not in unlisted])
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: sorted(unlisted))
    caches = (fonts._installed_fonts, fonts._font_with, fonts.text_width)
    for cached in caches:
        cached.cache_clear()
    yield
    for cached in caches:
        cached.cache_clear()


@pytest.mark.slow
def test_a_newly_installed_font_is_used_but_not_left_in_matplotlibs_list(result_of, unlisted_fonts):
    def has_hiragana(font):
        return bool(get_font(findfont(font)).get_char_index(ord(HIRAGANA)))

    result = result_of(SMALL_TANK | {"gauges": [{"name": HIRAGANA, "x": 4}]})
    before = list(fontManager.ttflist)
    with styled():
        stage = staged(result, title=HIRAGANA)
        assert has_hiragana(stage.figure.texts[0].get_fontfamily()[-1])
    assert stage.warnings == []
    axes = result.plot("record", Figure().subplots())
    (title,) = (text for text in axes.findobj(Text) if HIRAGANA in text.get_text())
    assert has_hiragana(title.get_fontproperties())
    assert fontManager.ttflist == before
