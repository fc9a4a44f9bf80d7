"""Files that take their name only once they are whole and on disk."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """An empty file that only its owner can read. It becomes `path` unless the block raises."""
    with tempfile.TemporaryDirectory(".partial", f".{path.name}.", path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(0o600)
        yield draft
        _sync(draft)
        draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
