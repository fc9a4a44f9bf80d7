"""Replacing a set of files so that no reader sees half a file, or old and new ones as one valid set."""

import os
import secrets
import tempfile
from collections.abc import Mapping
from pathlib import Path

from fairline.files.errors import InputError, InputFault


def prepare_folder(folder: Path) -> None:
    """Create the folder, and prove that files can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError([InputFault(str(folder), None, f"cannot write here: {reason}")]) from error


def replace_files(folder: Path, contents: Mapping[str, str | bytes | None], seal: str) -> None:
    """Write each content under its name, and remove the files whose content is None.

    `seal` names the file that vouches for the others: it goes first and comes back last. All the old
    files go before any new one appears, so even a crash leaves files of one set only.
    """
    prepare_folder(folder)
    others = [name for name in contents if name != seal]
    drafts: dict[str, Path] = {}
    try:
        for name in (*others, seal):
            if (content := contents[name]) is not None:
                drafts[name] = folder / f".{name}.{secrets.token_hex(4)}.tmp"
                _write_durably(drafts[name], content.encode() if isinstance(content, str) else content)
        for name in (seal, *others):
            (folder / name).unlink(missing_ok=True)
        for name, draft in drafts.items():
            draft.replace(folder / name)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _write_durably(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
