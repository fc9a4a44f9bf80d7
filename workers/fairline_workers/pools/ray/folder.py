"""The temporary folder of an embedded Ray. It goes with the context, or with the driver if that is killed."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

_PREFIX = "fairline-"
_LONGEST_PARENT = 20  # Bytes. A socket's path may have 107, of which Ray adds 68 and the folder's name 18.

# Its input ends when the driver does, even by SIGKILL. Ray's agents would then linger for a minute, trying
# to report it. A pidfd (Linux) cannot hit another process that has since been given the same id.
_JANITOR = """
import contextlib, os, shutil, signal, sys, time
processes = []
for pid in sys.stdin:
    with contextlib.suppress(AttributeError, OSError):
        processes.append(os.pidfd_open(int(pid)))
for process in processes:
    with contextlib.suppress(OSError):
        signal.pidfd_send_signal(process, signal.SIGKILL)
for _ in range(3):
    time.sleep(1)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
"""


@dataclass(frozen=True)
class PrivateFolder:
    path: Path
    _janitor: IO[bytes]

    def end_with_driver(self, pids: Iterable[int]) -> None:
        """Have these processes killed, before the folder goes, if the driver dies inside the context."""
        self._janitor.write("".join(f"{pid}\n" for pid in pids).encode())


@contextmanager
def private_folder() -> Iterator[PrivateFolder]:
    parent = tempfile.gettempdir()
    folder = tempfile.mkdtemp(
        prefix=_PREFIX, dir=parent if len(parent.encode()) <= _LONGEST_PARENT else "/tmp"
    )
    with subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", _JANITOR, folder],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Out of reach of signals to the driver's process group.
    ) as janitor:
        try:
            assert janitor.stdin is not None
            yield PrivateFolder(Path(folder), janitor.stdin)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            janitor.kill()
