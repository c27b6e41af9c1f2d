"""Writing a file so that its name only ever holds a whole one."""

import glob
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from sim.errors import OutputError, print_warning
from sim.files.ledger import Ledger
from sim.files.lock import locked
from sim.files.names import require_not_input, unused

# The pictures that commands name themselves. A user who types any other name means to replace that file.
_DEFAULT_NAMES = ("summary.png", "animation.mp4", "report.html", "still.png", "compare.png", "*-locate.png")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Makes the file's folder, and gives a failure within the block its remedy."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise OutputError(
            f"Cannot write {path}: {os.strerror(error.errno) if error.errno else error}. "
            "Check that the folder is writable and has room, or choose another."
        ) from error


@contextmanager
def replacing(path: Path, obsolete: Sequence[Path] = ()) -> Iterator[Path]:
    """Gives another name to write to, and renames it to ``path`` if the block ends well.

    The ``obsolete`` files of the same folder go just before that, unless they are the user's.
    """
    partial = _partial(path)
    try:
        with writing(path):
            _require_file(path)
            _clear_leftovers(path)
            yield partial
            _put_in_place(path.parent, {path: partial}, obsolete, in_ledger=any(map(path.match, _DEFAULT_NAMES)))
    finally:
        _discard(partial)


@contextmanager
def replacing_set(
    folder: Path, names: Sequence[str], inputs: Sequence[object] = (), obsolete: Sequence[Path] = ()
) -> Iterator[Path]:
    """Gives another folder to write these files in. They move into ``folder`` only once all are whole.

    The earlier files of these names go just before that, as do the ``obsolete`` ones, unless they are the user's.
    """
    for name in names:
        require_not_input(folder / name, inputs)
    staging = _partial(folder / "set")
    try:
        with writing(folder / names[0]):
            for name in names:
                _require_file(folder / name)
            _clear_leftovers(folder / "set")
        try:
            yield staging
        except OutputError as error:
            raise OutputError(str(error).replace(str(staging), str(folder))) from error
        _put_in_place(folder, {folder / name: staging / name for name in names}, obsolete, in_ledger=True)
    finally:
        _discard(staging)


def _partial(path: Path) -> Path:
    return path.parent / f".{path.name}.{os.getpid()}.{secrets.token_hex(2)}.partial"


def _require_file(path: Path) -> None:
    if path.exists() and not path.is_file():
        what = "a folder" if path.is_dir() else "a device or a pipe"
        raise OutputError(f"Cannot write {path}: it is {what}. Give a file's name.")


def _put_in_place(folder: Path, new_files: Mapping[Path, Path], obsolete: Sequence[Path], *, in_ledger: bool) -> None:
    """Renames each new file to its key. No earlier file is ever beside a new one, wherever a kill falls."""
    ledger = Ledger(folder)
    if in_ledger:
        for path, new in new_files.items():
            with writing(path):
                ledger.make_room(path, new)
                ledger.expect(path, new)

    def rename(path: Path) -> None:
        with writing(path):
            _rename(new_files[path], path)
            if in_ledger:
                ledger.confirm(path)

    first, *others = new_files
    with _withdrawing(ledger, [*others, *obsolete], first):
        rename(first)
    # The earlier set has gone, so a file that cannot be replaced must not cost the rest of the new one.
    errors = []
    for path in others:
        try:
            rename(path)
        except OutputError as error:
            errors.append(str(error))
    for path in obsolete:
        if not path.exists():
            with suppress(OSError):
                ledger.disown(path)
    if errors:
        raise OutputError("\n".join(errors))


def _rename(new: Path, path: Path) -> None:
    try:
        new.replace(path)
    except PermissionError:
        # Windows cannot replace a file that a program has open.
        kept = new.replace(unused(path.with_stem(f"{path.stem}-new")))
        raise OutputError(f"Cannot replace {path}, which may be open. The new file is kept as {kept}.") from None


@contextmanager
def _withdrawing(ledger: Ledger, paths: Sequence[Path], replaced: Path) -> Iterator[None]:
    """Removes our files among ``paths`` before the block. They come back if it leaves ``replaced`` as it was."""
    if not paths:
        yield
        return
    _clear_leftovers(ledger.folder / "set")
    store = _partial(ledger.folder / "set")
    hidden = {path: store / str(number) for number, path in enumerate(paths) if ledger.owns(path)}
    before = _identity(replaced)
    try:
        with writing(replaced):
            store.mkdir()
        for path, place in hidden.items():
            try:
                path.rename(place)
            except OSError:
                print_warning(f"{path} is from the earlier run, and cannot be removed. It may be open.")
        yield
    except BaseException:
        if _identity(replaced) == before:
            for path, place in hidden.items():
                with suppress(OSError):
                    place.rename(path)
        raise
    finally:
        _discard(store)


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.lstat()
        return status.st_ino, status.st_mtime_ns
    return None


def _discard(partial: Path) -> None:
    with suppress(OSError):
        if partial.is_dir():
            shutil.rmtree(partial)
        else:
            partial.unlink()


@contextmanager
def holding(folder: Path, names: Sequence[str]) -> Iterator[None]:
    """Waits for any other run in the folder and keeps later ones out. Clears what killed ones left of these files."""
    with ExitStack() as held:
        with writing(folder / names[0]):
            held.enter_context(locked(folder))
        for name in names:
            _clear_leftovers(folder / name)
        yield


def _clear_leftovers(path: Path) -> None:
    for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.*.partial"):
        import psutil

        owner = leftover.name.split(".")[-3]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            _discard(leftover)
