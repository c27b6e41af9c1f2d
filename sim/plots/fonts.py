"""Finds the installed fonts that a user's text needs, and measures text."""

import contextlib
import re
from collections.abc import Iterator
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.font_manager import FontEntry, FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

POINTS_PER_INCH = 72
# Where a line may break, in order of preference: between listed quantities, outside a quantity, at any space.
LINE_BREAKS = (r"(?<=·) ", r"(?<![\d=]) (?!=)", " ")
HINTING_FACTOR = 1.03  # empirical; hinting makes drawn text up to this much wider than its outlines


@contextlib.contextmanager
def font_list_restored() -> Iterator[None]:
    """At the end of the block, removes any font that this module added to Matplotlib's global font list."""
    listed = list(fontManager.ttflist)
    try:
        yield
    finally:
        fontManager.ttflist[:] = listed


def add_fallback_fonts(artist: Artist) -> str:
    """Gives each text in an artist the fonts that it needs. Returns the characters that no installed font has."""
    texts = _non_ascii_texts(artist)
    for text in texts:
        text.set_fontfamily(_families(text.get_fontproperties(), text.get_text()))
    lacking = _lacking_characters(FontProperties(), "".join(text.get_text() for text in texts))
    return "".join(character for character in lacking if not _family_with(character))


def add_lasting_fallback_fonts(artist: Artist) -> None:
    """`add_fallback_fonts` for an artist that the user draws later, when the font list has been restored.

    Matplotlib cannot find an unlisted font by its family, so a text that needs one is set wholly in that font's file.
    """
    listed = {entry.fname for entry in fontManager.ttflist}
    for text in _non_ascii_texts(artist):
        font = text.get_fontproperties().copy()
        for character in _lacking_characters(font, text.get_text()):
            entry = _font_with(character)
            if entry is None:
                continue
            if entry.fname not in listed:
                font.set_file(entry.fname)
            elif entry.name not in font.get_family():
                font.set_family([*font.get_family(), entry.name])
        text.set_fontproperties(font)


def _non_ascii_texts(artist: Artist) -> list[Text]:
    return [text for text in artist.findobj(Text) if not text.get_text().isascii()]


def _lacking_characters(font: FontProperties, text: str) -> list[str]:
    """The distinct printable characters of a text for which a font has no glyph."""
    file = fontManager.findfont(font)
    return [character for character in dict.fromkeys(text) if character.isprintable() and not _has(file, character)]


def _families(font: FontProperties, text: str) -> list[str]:
    """The font's own families, followed by the fallback families that the text needs."""
    fallbacks = [_family_with(character) for character in _lacking_characters(font, text)]
    return list(dict.fromkeys([*font.get_family(), *filter(None, fallbacks)]))


@cache
def _has(file: str, character: str) -> bool:
    return bool(font_manager.get_font(file).get_char_index(ord(character)))


def _family_with(character: str) -> str | None:
    """The family of an installed font that has this character. The font is added to Matplotlib's list if need be."""
    entry = _font_with(character)
    if entry is None:
        return None
    if all(listed.fname != entry.fname for listed in fontManager.ttflist):
        fontManager.addfont(entry.fname)
    return entry.name


@cache
def _font_with(character: str) -> FontEntry | None:
    for entry in _installed_fonts():
        with contextlib.suppress(OSError, RuntimeError):
            font = FT2Font(entry.fname)
            if font.scalable and font.get_char_index(ord(character)):
                return entry
    return None


@cache
def _installed_fonts() -> list[FontEntry]:
    """All usable fonts, with upright sans-serif fonts first."""
    entries = list(fontManager.ttflist)
    # Matplotlib's list lacks any font that was installed after Matplotlib first ran.
    for file in set(font_manager.findSystemFonts()) - {entry.fname for entry in entries}:
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            entries.append(font_manager.ttfFontProperty(FT2Font(file)))
    # The Last Resort font has a box for every character, and TeX's fonts have symbols in the place of letters.
    usable = (entry for entry in entries if not re.match(r"(?i)\.?last ?resort|cm\w+10$", entry.name))
    return sorted(usable, key=lambda entry: (entry.style != "normal", "Sans" not in entry.name, entry.name))


@lru_cache(4096)
def text_width(text: str, size: float) -> float:
    """The width in inches of one line of text, at a font size in points."""
    font = FontProperties(size=size)
    font.set_family(_families(font, text))
    width = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
    return HINTING_FACTOR * width / POINTS_PER_INCH


def shortened(text: str, size: float, max_width: float) -> str:
    """The text as one line of at most ``max_width`` inches, cut with an ellipsis if it is too long."""
    text = " ".join(text.split())
    if _fitting_length(text, size, max_width) == len(text):
        return text
    ellipsis_width = size / POINTS_PER_INCH
    return text[: _fitting_length(text, size, max_width - ellipsis_width)] + "…"


def wrapped(text: str, size: float, max_width: float, max_lines: int) -> list[str]:
    """The text broken into lines: between words, or anywhere in a script that has no spaces."""
    lines: list[str] = []
    text = " ".join(text.split())
    while len(lines) < max_lines - 1:
        end = _fitting_length(text, size, max_width)
        if end >= len(text):
            break
        for pattern in LINE_BREAKS:
            spaces = [match.start() for match in re.finditer(pattern, text) if end // 2 < match.start() <= end]
            if spaces:
                end = spaces[-1]
                break
        lines.append(text[:end])
        text = text[end:].lstrip()
    if text:
        lines.append(shortened(text, size, max_width))
    return lines


def _fitting_length(text: str, size: float, max_width: float) -> int:
    """How many of the text's first characters fit in ``max_width`` inches."""
    # No character is narrower than a fifth of the font size.
    count = min(len(text), int(5 * POINTS_PER_INCH * max_width / size))
    while count > 0:
        width = text_width(text[:count], size)
        if width <= max_width:
            break
        count = min(count - 1, int(count * max_width / width) + 1)
    return max(count, 0)
