"""The temporary folder of an embedded Ray. It goes with the context, or with the driver if that is killed."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PREFIX = "fairline-"
_LONGEST_PARENT = 20  # Bytes. A socket's path may have 107, of which Ray adds 68 and the folder's name 18.

# Its input ends when the driver does, even by SIGKILL. Ray's processes follow, but may still be logging.
_JANITOR = """
import shutil, sys, time
sys.stdin.read()
for _ in range(3):
    time.sleep(1)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
"""


@contextmanager
def private_folder() -> Iterator[Path]:
    parent = tempfile.gettempdir()
    folder = tempfile.mkdtemp(
        prefix=_PREFIX, dir=parent if len(parent.encode()) <= _LONGEST_PARENT else "/tmp"
    )
    with subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", _JANITOR, folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Out of reach of signals to the driver's process group.
    ) as janitor:
        try:
            yield Path(folder)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            janitor.kill()
