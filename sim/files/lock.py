"""The lock by which commands that write into one folder take turns."""

import errno
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sim.errors import print_warning

LOCK = ".lock"
# What network and virtual disks answer if they have no lock service. 524 is the Linux kernel's own ENOTSUPP.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, 524)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Waits for the folder's lock, and holds it within the block. On a disk without locks, it warns and goes on."""
    from filelock import FileLock, Timeout

    if not _has_locks(folder):
        print_warning(
            f"The disk of {folder} has no file locks, so other runs are not kept out. "
            "Do not start another in this folder until this one ends."
        )
        yield
        return
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print(f"Waiting for another run that is writing into {folder}.", file=sys.stderr)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _has_locks(folder: Path) -> bool:
    """Tries a lock on a file of its own, because older versions of filelock take any refusal for another holder."""
    if sys.platform != "win32":
        import fcntl

        with tempfile.TemporaryFile(dir=folder, prefix=LOCK) as probe:
            try:
                fcntl.flock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                return error.errno not in _NO_LOCKS
    return True
