"""Replaces a file all at once, so that a failure or a crash leaves what stood there before."""

import errno
import os
import secrets
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from depotplan.model.messages import OutputError
from depotplan.model.network import Network

_PREFIX = "~depotplan-"
_SUFFIX = ".part"
_ABANDONED_AFTER_SECONDS = 24 * 3600
_RENAME_PAUSES = (0.05, 0.1, 0.2)
_LONGEST_WINDOWS_PATH = 260

_FULL = "the disk is full. Free some space, or choose another drive."
_LOCKED = "it is open in another program, or read-only. Close it there, or choose another name."
_FORBIDDEN = "you may not write in that folder. Choose another folder."
_REASONS = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "it is too large for that disk. Choose another drive.",
    errno.EROFS: "the disk is read-only. Choose another drive.",
    errno.EACCES: _FORBIDDEN,
    errno.EPERM: _FORBIDDEN,
    errno.EBUSY: _LOCKED,
    errno.ENOENT: "its folder does not exist. Create the folder, or choose another.",
    errno.ENOTDIR: "its folder does not exist. Create the folder, or choose another.",
    errno.ENAMETOOLONG: "its name is too long. Choose a shorter one.",
}


def inputs_of(network: Network) -> tuple[Path, ...]:
    """What to pass as `protect` when writing anything that was made from this network."""
    return (network.source.path,) if network.source.path else ()


@contextmanager
def replacing(path: Path, protect: Iterable[Path | None] = ()) -> Iterator[Path]:
    """Yields an empty file beside `path`, which takes its place if the block ends well and is removed otherwise.

    Raises OutputError if the file cannot be written, or if it is, or would become a part of, an input in `protect`.
    """
    if "\0" in str(path):
        raise cannot_write(path, "that is not a valid name. Choose another.")
    temporary = None
    try:
        # A link is followed, so that it goes on pointing at the new contents.
        target = Path(os.path.realpath(path))
        _check_target(path, target, protect)
        _remove_abandoned(target.parent)
        name = target.with_name(f"{_PREFIX}{secrets.token_hex(6)}{_SUFFIX}")
        name.touch(exist_ok=False)
        temporary = name
        yield temporary
        _flush(temporary)
        _put_in_place(temporary, target)
    except OSError as error:
        raise cannot_write(path, _reason(error, path)) from error
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink()


def cannot_write(path: Path, reason: str) -> OutputError:
    return OutputError(f"Cannot write {path}: {reason}")


def _reason(error: OSError, path: Path) -> str:
    # Windows says that a path which is too long is not found or not valid, although its folder is there.
    longest = max(len(str(name)) for name in (path, error.filename, error.filename2))
    with suppress(OSError):
        if error.errno in (errno.ENOENT, errno.EINVAL) and longest >= _LONGEST_WINDOWS_PATH and path.parent.is_dir():
            return "its name and its folder's are too long together. Choose a shorter name, or another folder."
    return _REASONS.get(error.errno or 0, f"{error.strerror or error}. Try another name or folder.")


def _check_target(path: Path, target: Path, protect: Iterable[Path | None]) -> None:
    for source in filter(None, protect):
        if _same(target, source):
            raise cannot_write(path, "that is the input, which is never overwritten. Choose another name.")
        if any(_is_read_with(source, each) for each in (path, target)):
            raise cannot_write(path, "the CSV files in that folder are the input. Choose another folder.")
    if not target.exists():
        return
    if not target.is_file():
        raise cannot_write(path, "that is a folder or a device, not a file. Choose another name.")
    # A rename would go through all the same, since it asks only for the right to change the folder.
    if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise cannot_write(path, "it is read-only. Choose another name, or allow changes to it.")


def _is_read_with(folder: Path, file: Path) -> bool:
    return file.suffix.lower() in (".csv", ".tsv") and _same(file.parent, folder)


def _same(one: Path, other: Path) -> bool:
    try:
        if one.stat().st_ino and other.stat().st_ino:
            return one.samefile(other)
        # A WebDAV drive gives every file the number 0, which leaves only the names to go by.
        return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()
    except (OSError, ValueError):
        return False


def _flush(temporary: Path) -> None:
    with temporary.open("rb+") as file:
        if not os.fstat(file.fileno()).st_size:
            raise OSError("nothing could be written to the disk")
        os.fsync(file.fileno())


def _put_in_place(temporary: Path, target: Path) -> None:
    with suppress(OSError):
        temporary.chmod(stat.S_IMODE(target.stat().st_mode))
    # On Windows a virus scanner or a sync client may hold either file for a moment.
    for pause in (0, *_RENAME_PAUSES):
        time.sleep(pause)
        with suppress(PermissionError):
            temporary.replace(target)
            return
    raise cannot_write(target, _LOCKED)


def _remove_abandoned(folder: Path) -> None:
    """A process that was killed while writing leaves its temporary file behind."""
    with suppress(OSError):
        for leftover in folder.glob(f"{_PREFIX}{'[0-9a-f]' * 12}{_SUFFIX}"):
            if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                leftover.unlink()
