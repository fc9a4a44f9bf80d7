"""Replacing a set of files so that no reader sees half a file, or old and new ones as one valid set."""

import os
import secrets
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from fairline.files.errors import InputError, InputFault

Content = str | bytes


def prepare_folder(folder: Path) -> None:
    """Create the folder, and prove that files can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError([InputFault(str(folder), None, f"cannot write here: {reason}")]) from error


def replace_files(folder: Path, contents: Mapping[str, Content | None], seal: str) -> None:
    """Write each content under its name, and remove the files whose content is None.

    `seal` names the file that vouches for the others: it goes first and comes back last. All the old
    files go before any new one appears, so even a crash leaves files of one set only. Any other file
    that already has its new content is left alone.
    """
    prepare_folder(folder)
    new = {name: as_bytes(content) for name, content in contents.items() if content is not None}
    others = [
        name for name in contents if name != seal and not (name in new and holds(folder / name, new[name]))
    ]
    drafts: dict[str, Path] = {}
    try:
        for name in (*others, seal):
            if name in new:
                drafts[name] = _draft_in(folder)
                # Waiting for the disk once for each member would take minutes in a large month.
                _write(drafts[name], new[name], durably="/" not in name)
        for name in (seal, *others):
            (folder / name).unlink(missing_ok=True)
        for name in list(drafts):
            drafts[name].replace(folder / name)
            del drafts[name]
        sync_folder(folder)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def overwrite(file: Path, content: Content) -> None:
    """At no moment is the file missing."""
    draft = _draft_in(file.parent)
    try:
        _write(draft, as_bytes(content), durably=True)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def as_bytes(content: Content) -> bytes:
    return content.encode() if isinstance(content, str) else content


def holds(file: Path, content: bytes) -> bool:
    """A link holds nothing: it may lead to a file that is about to change."""
    if file.is_symlink() or not file.is_file():
        return False
    return file.stat().st_size == len(content) and file.read_bytes() == content


def sync_folder(folder: Path) -> None:
    """Make the folder's names outlast a power cut, where the file system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One writer at a time, where the file system has locks."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _draft_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(8)}.tmp"


def _write(path: Path, content: bytes, *, durably: bool) -> None:
    with path.open("xb") as file:
        file.write(content)
        if durably:
            file.flush()
            os.fsync(file.fileno())
