"""How kernels are compiled, and where the machine code is kept.

Kernels never allocate: callers pass in every array. That lets them run without Numba's reference
counting, whose atomic operations would otherwise dominate loops that pass tuples of arrays around.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.extending import register_jitable

from fairline_workers.unlinked import UnlinkedCompiler, without_literals

CACHE_VARIABLE = "FAIRLINE_CACHE_DIR"
_KERNELS_ONLY = {
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "error_model": "numpy",
    "pipeline_class": UnlinkedCompiler,
}

Function = TypeVar("Function", bound=Callable[..., object])


@cache
def cache_root() -> Path:
    """The first writable of $FAIRLINE_CACHE_DIR, the user's cache folder and a new temporary folder."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for folder in filter(None, (os.environ.get(CACHE_VARIABLE), f"{user_cache}/fairline")):
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return Path(folder).absolute()
    return Path(tempfile.mkdtemp(prefix="fairline-"))


@cache
def cache_folder() -> Path:
    """Named after all kernel sources, because Numba notices a change only in a kernel's own file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"fairline_workers.jit" in source or path.name in ("arrays.py", "jit.py", "unlinked.py"):
            digest.update(source)
    return cache_root() / digest.hexdigest()[:16]


def kernel(function: Function) -> Function:
    """A function that Python calls: cached on disk, and run without the GIL."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy", _nrt=False)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inline(function: Function) -> Function:
    """A function that only kernels call."""
    return cast(Function, without_literals(numba.njit(forceinline=True, **_KERNELS_ONLY)(function)))


def subroutine(function: Function) -> Function:
    """A function that only kernels call, and that is too long to be copied into each place that does."""
    return cast(Function, without_literals(numba.njit(**_KERNELS_ONLY)(function)))


def shared(function: Function) -> Function:
    """A function that kernels inline, and that Python may also call as it stands."""
    return cast(Function, register_jitable(forceinline=True, error_model="numpy", _nrt=False)(function))
