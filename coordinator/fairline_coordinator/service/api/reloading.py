"""Takes up changes to the files of tokens and certificates while the server runs."""

import asyncio
from collections.abc import Callable, Sequence
from pathlib import Path

from fairline_coordinator.service import logs
from fairline_coordinator.service.errors import Misconfigured


class WatchedFiles:
    """Files that are loaded together. `load` raises Misconfigured, and then has changed nothing.

    Contents are compared, as times and inodes mislead when a link to the files' folder is swapped.
    `seen` is what `read_files` gave before the first load, so that no change falls between the two.
    """

    def __init__(
        self, what: str, paths: Sequence[Path], load: Callable[[], None], seen: Sequence[bytes | None]
    ) -> None:
        self._what, self._paths, self._load = what, paths, load
        self._seen = self._judged = seen
        self.is_refused = False

    def look(self) -> None:
        """A change counts once two looks agree, so that a writer may finish, and a key join its chain."""
        before, self._seen = self._seen, read_files(self._paths)
        if self._seen != before or self._seen == self._judged:
            return
        self._judged = self._seen
        try:
            self._load()
        except Misconfigured as error:
            self.is_refused = True
            logs.error(f"kept the old {self._what}", reason=str(error))
        else:
            self.is_refused = False
            logs.info(f"reloaded the {self._what}")


async def keep_reloading(files: WatchedFiles, seconds: float) -> None:
    while True:
        await asyncio.sleep(seconds)
        try:
            await asyncio.to_thread(files.look)
        except Exception as error:  # Or no later revocation would take effect.
            files.is_refused = True
            logs.error("cannot reload", error)


def read_files(paths: Sequence[Path]) -> list[bytes | None]:
    return list(map(_content, paths))


def _content(path: Path) -> bytes | None:
    """None for a pipe too, which can be read only once."""
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None
