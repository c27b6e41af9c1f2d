"""Which files of a folder are as wavefield wrote them. Only those are ever replaced without being named, or removed."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sim.errors import print_warning
from sim.files.names import unused

LEDGER = ".wavefield"
EARLIER = "earlier"


@dataclass(frozen=True)
class Ledger:
    """Each file's digest is in a small file of its own, so that two commands at once need no lock."""

    folder: Path

    def lists(self, path: Path) -> bool:
        return self._entry(path).is_file() and self._entry(path).stat().st_size > 0

    def owns(self, path: Path) -> bool:
        with suppress(OSError):
            return not path.is_symlink() and self.lists(path) and _digest(path) in self._digests(path)
        return False

    def record(self, path: Path) -> None:
        self._store(path, [_digest(path)])

    def expect(self, path: Path, new: Path) -> None:
        """Lists ``new`` before it takes the name ``path``, so that a kill cannot make it pass for the user's file."""
        self._store(path, [*self._digests(path), _digest(new)])

    def confirm(self, path: Path) -> None:
        """Forgets the earlier file, once the expected one has replaced it."""
        self._store(path, self._digests(path)[-1:])

    def disown(self, path: Path) -> None:
        self._entry(path).unlink(missing_ok=True)

    def remove(self, path: Path) -> None:
        """A file that is not ours stays, as does one that Windows will not let go of."""
        with suppress(OSError):
            if self.owns(path):
                path.unlink()
                self.disown(path)

    def make_room(self, path: Path, new: Path) -> None:
        """Sets aside what would be lost if ``new`` took the name ``path``."""
        if path.is_file() and path.stat().st_size and not self.owns(path) and _digest(path) != _digest(new):
            self.set_aside(path)

    def set_aside(self, path: Path) -> None:
        kept = unused(self.folder / EARLIER / path.relative_to(self.folder))
        kept.parent.mkdir(parents=True, exist_ok=True)
        path.rename(kept)
        print_warning(f"{path} may be your own or hold your changes, so it is kept as {kept}.")

    def _digests(self, path: Path) -> list[bytes]:
        with suppress(FileNotFoundError):
            return self._entry(path).read_bytes().split()
        return []

    def _store(self, path: Path, digests: list[bytes]) -> None:
        self._entry(path).parent.mkdir(parents=True, exist_ok=True)
        # The entry is cut to length only after it is written, so that a kill never leaves it empty.
        with open(self._entry(path), "wb", opener=_without_truncating) as entry:
            entry.write(b"\n".join(digests))
            entry.truncate()

    def _entry(self, path: Path) -> Path:
        return self.folder / LEDGER / f"{path.relative_to(self.folder)}.sha256"


def _without_truncating(name: str, flags: int) -> int:
    return os.open(name, flags & ~os.O_TRUNC, 0o666)


def _digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest().encode()
