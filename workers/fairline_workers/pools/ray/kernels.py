"""Loading the kernels in processes that share a cache, which Numba does not lock."""

import hashlib
import importlib

from filelock import FileLock
from llvmlite import binding

from fairline_workers import jit


def load_kernels_in_turn() -> None:
    """The first process on a cold cache compiles while the others wait. They then load side by side."""
    folder = jit.cache_folder()
    folder.mkdir(parents=True, exist_ok=True)
    filled = folder / f"filled-{_processor()}"
    with FileLock(folder / "lock"):
        if not filled.exists():
            _warm_up()
            filled.touch()
            return
    _warm_up()


def _warm_up() -> None:
    # Imported late, as a kernel's folder is fixed when it is defined.
    importlib.import_module("fairline_workers.warm_up").warm_up(on_compiling=lambda: None)


def _processor() -> str:
    """Numba keeps machine code for each kind of CPU, and nodes of several kinds may mount one cache."""
    kind = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    return hashlib.sha256(kind.encode()).hexdigest()[:16]
