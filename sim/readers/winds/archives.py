"""Wind files that are compressed with gzip or bzip2, or packed in a zip archive."""

import bz2
import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from sim.errors import InputError
from sim.readers.format import FILE_HEAD_BYTES, FileHead, Format
from sim.readers.winds import grib, netcdf
from sim.readers.winds.grib_messages import MESSAGE_START
from sim.readers.winds.layers import Contents, WindReader

MAX_UNPACKED_BYTES = 8 * 2**30  # on disk; ten days of hourly global winds and waves at 0.25° take 3 GB
NETCDF_SIGNATURES = (b"CDF", b"\x89HDF")
_GZIP, _BZIP2, _ZIP = b"\x1f\x8b", b"BZh", b"PK\x03\x04"
_COPY_BYTES = 2**22
# An encrypted member raises RuntimeError, and an unknown compression raises NotImplementedError, which is one too.
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)


def is_archive(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_ZIP)).startswith((_GZIP, _BZIP2, _ZIP))


def _recognises(file_head: FileHead) -> bool:
    try:
        if not is_archive(file_head.path):
            return False
        heads = [stream.read(FILE_HEAD_BYTES) for stream in _streams(file_head.path)]
        if not any(head.startswith(NETCDF_SIGNATURES) for head in heads):
            return any(map(MESSAGE_START.search, heads))
        with ExitStack() as stack:
            return any(netcdf.FORMAT.recognises(FileHead(each)) for each in _unpacked(file_head.path, stack))
    except (InputError, *_UNPACKING_ERRORS):
        return False


def _read(path: Path, contents: Contents) -> None:
    for member in _unpacked(path, contents.open_files):
        file_head = FileHead(member)
        contents.open_files.enter_context(_named_as(path, member))
        # The waves may be in a netCDF file of their own, which is not a wind file by itself.
        if file_head.head.startswith(NETCDF_SIGNATURES):
            netcdf.FORMAT.read(member, contents)
        elif grib.FORMAT.recognises(file_head):
            grib.FORMAT.read(member, contents)


@contextmanager
def _named_as(archive: Path, member: Path) -> Iterator[None]:
    """Keeps the name of a temporary file out of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error).replace(str(member), str(archive))) from None


def _unpacked(path: Path, stack: ExitStack) -> list[Path]:
    """Unpacks into a temporary folder, which lasts as long as ``stack``. The names in the archive are not used."""
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="wavefield-")))
    members: list[Path] = []
    total = 0
    try:
        for stream in _streams(path):
            members.append(folder / f"{len(members)}.part")
            with members[-1].open("wb") as file:
                while block := stream.read(_COPY_BYTES):
                    total += file.write(block)
                    if total > MAX_UNPACKED_BYTES:
                        raise InputError(
                            f"{path}: it unpacks to over {MAX_UNPACKED_BYTES:,} bytes. Unpack it yourself, "
                            "or download a smaller area."
                        )
    except _UNPACKING_ERRORS as error:
        raise InputError(
            f"{path}: it cannot be unpacked ({error}). If it is damaged or cut short, download it again."
        ) from None
    return members


def _streams(path: Path) -> Iterator[IO[bytes]]:
    """The unpacked contents of each file in an archive. A file in a zip archive may itself be compressed."""
    with path.open("rb") as file:
        if _signature(file) != _ZIP:
            yield _decompressed(file)
            return
        with zipfile.ZipFile(file) as archive:
            for name in sorted(archive.namelist()):
                with archive.open(name) as member:
                    yield _decompressed(member)


def _decompressed(file: IO[bytes]) -> IO[bytes]:
    signature = _signature(file)
    if signature.startswith(_GZIP):
        return gzip.open(file)  # type: ignore[return-value]
    return bz2.open(file) if signature.startswith(_BZIP2) else file


def _signature(file: IO[bytes]) -> bytes:
    signature = file.read(len(_ZIP))
    file.seek(0)
    return signature


FORMAT: Format[WindReader] = Format("GRIB or netCDF in a zip, gzip or bzip2 archive", _recognises, _read)
