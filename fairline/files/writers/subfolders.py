"""Which files in a result's subfolders are Fairline's own, and so may be removed.

Each subfolder has a hidden list of the digests of what Fairline wrote there. Any other file is the user's.
"""

from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from fairline.files.writers.atomic import Content, as_bytes, overwrite

_LIST = ".fairline-files"


def own_files(subfolder: Path) -> dict[str, bytes]:
    """By name, the files that are still as Fairline wrote them."""
    if not (subfolder / _LIST).is_file():
        return {}
    listed = set((subfolder / _LIST).read_text("ascii", errors="replace").split())
    files = ((path.name, path.read_bytes()) for path in subfolder.iterdir() if path.is_file())
    return {name: content for name, content in files if _digest(name, content) in listed}


def claim(subfolder: Path, files: Iterable[tuple[str, Content]]) -> None:
    """Record these as Fairline's own. With none, the subfolder goes, unless the user has files in it."""
    if digests := sorted({_digest(name, as_bytes(content)) for name, content in files}):
        subfolder.mkdir(exist_ok=True)
        overwrite(subfolder / _LIST, "\n".join(digests) + "\n")
    elif (subfolder / _LIST).is_file():
        (subfolder / _LIST).unlink()
        with suppress(OSError):
            subfolder.rmdir()


def _digest(name: str, content: bytes) -> str:
    return sha256(name.encode(errors="replace") + b"\0" + content).hexdigest()
