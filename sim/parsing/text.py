"""Decodes every input file to text, whichever encoding an editor or a spreadsheet saved it in."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from sim.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_GZIP_SIGNATURE = b"\x1f\x8b"
# netCDF files and workbooks, which have no code page.
_BINARY_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_ASCII_EQUIVALENTS = dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-") | dict.fromkeys(
    "\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " "
)
# The Windows code pages for alphabets agree on ASCII and on these signs. Any other character may be misread.
_DEPENDS_ON_CODE_PAGE = re.compile(r"[^\x00-\x7f\u00a0°±µ©®«»·§–—‘’“”…•]")
_MAX_PORTABLE_BYTES = 500_000_000

_code_page: ContextVar[str | None] = ContextVar("code_page", default=None)


@contextmanager
def text_encoding(name: str) -> Iterator[None]:
    """Names the code page of the scenarios, lab files and tracks that are read within a ``with`` block.

    Args:
        name: Such as ``cp1250``, ``windows-1251`` or ``shift_jis``. Files in UTF-8 or UTF-16 are still read as such.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("fala.csv").write_text("time,Łeba\\n0,1.5\\n1,2.5", encoding="cp1250")
        >>> with sim.text_encoding("cp1250"):
        ...     sim.read_record("fala.csv").name
        'Łeba'
    """
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"The encoding {name!r} is not known. Give one such as cp1250, cp1251 or shift_jis.") from None
    token = _code_page.set(name)
    try:
        yield
    finally:
        _code_page.reset(token)


def read_text(path: Path, *, max_bytes: int, notes: list[str] | None = None) -> str:
    """The text of a file in UTF-8, UTF-16 or a code page, gzipped or not, with ``\\n`` for every line end.

    ``max_bytes`` limits the file both as stored and as unpacked. A guessed code page is reported in ``notes``.
    """
    return as_text(read_bytes(path, max_bytes), path, notes)


def as_text(data: bytes, path: Path, notes: list[str] | None = None) -> str:
    # Old DOS programs end a file with Ctrl-Z.
    text = _decode(data, path, [] if notes is None else notes).removesuffix("\x1a")
    if _CONTROL_CHARACTER.search(text):
        raise InputError(f"{path}: this is not a text file. Save or export it as plain text or CSV.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def portable_bytes(path: Path) -> bytes:
    """The contents of a file, for a process that does not inherit `text_encoding`: in UTF-8 if a code page is set."""
    if _code_page.get() and not opening_bytes(path, 4).startswith(_BINARY_SIGNATURES):
        return read_text(path, max_bytes=_MAX_PORTABLE_BYTES).encode()
    return path.read_bytes()


@contextmanager
def explained_by(notes: list[str]) -> Iterator[None]:
    """Appends ``notes`` to any InputError, because a wrong code page may be the reason why a name is not found."""
    try:
        yield
    except InputError as error:
        raise InputError("\n".join([str(error), *notes])) from None


def plain_number_text(text: str) -> str:
    """The text with typographic minus signs as ``-``, and non-breaking and thin spaces as plain spaces."""
    if not text.isascii():
        for typographic, plain in _ASCII_EQUIVALENTS.items():
            text = text.replace(typographic, plain)
    return text


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The contents of a file, unpacked if it is gzipped. ``max_bytes`` limits both the stored and the unpacked size."""
    data = opening_bytes(path, max_bytes + 1)
    if len(data) > max_bytes or path.stat().st_size > max_bytes:
        raise InputError(f"{path}: the file holds more than the limit of {max_bytes:,} bytes. Shorten it.")
    return data


def is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP_SIGNATURE)) == _GZIP_SIGNATURE


def opening_bytes(path: Path, count: int) -> bytes:
    """The first ``count`` bytes of a file, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            if not file.peek(2).startswith(_GZIP_SIGNATURE):
                return file.read(count)
            try:
                with gzip.GzipFile(fileobj=file) as packed:
                    return packed.read(count)
            except (OSError, EOFError, zlib.error):
                raise InputError(f"{path}: the gzip file is damaged or cut short. Copy or download it again.") from None
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        if isinstance(error, IsADirectoryError):
            raise InputError(f"{path}: this is a folder. Name a file in it.") from None
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its name and permissions.") from None
    except ValueError:
        raise InputError(f"{str(path)!r} cannot be the name of a file. Check it for stray characters.") from None


def _decode(data: bytes, path: Path, notes: list[str]) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{path}: the file is damaged, or is not text. Save it again as UTF-8 text.") from None
    if named := _code_page.get():
        try:
            return data.decode(named)
        except UnicodeError:
            raise InputError(
                f"{path}: the file is not in {named}. Name another encoding, or save it as UTF-8."
            ) from None
    # A few words are too little text to identify a code page, so the note shows one for the user to check.
    text = data.decode("cp1252", errors="replace")
    if (uncertain := _DEPENDS_ON_CODE_PAGE.search(text)) and not _CONTROL_CHARACTER.search(text.removesuffix("\x1a")):
        before = text[: uncertain.start()]
        after = text[uncertain.start() :]
        word = re.split(r"[\s,;]", before[-15:])[-1] + re.split(r"[\s,;]", after[:15])[0]
        line = before.count("\n") + 1
        notes.append(
            f"{path.name}:{line}: this is not UTF-8, and was read as Windows-1252, which gives {word!r}. If that is "
            "wrong, save it as UTF-8, or name its encoding, as in --encoding cp1250 (in Python, sim.text_encoding)."
        )
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Detects UTF-16 with no byte order mark: every second byte of mostly Latin text is then zero."""
    head = data[:4096]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 > low.count(0):
            return encoding
    return None
