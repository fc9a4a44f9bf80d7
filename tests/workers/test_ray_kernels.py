"""Processes that share a kernel cache."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock, Timeout

from fairline_workers import jit
from fairline_workers.pools.ray import kernels as ray_kernels


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path / "cold")
    return tmp_path / "cold"


def test_one_fills_a_cold_cache_alone_and_the_rest_then_load_side_by_side(cache, monkeypatch):
    side_by_side, steps = threading.Barrier(3, timeout=120), []

    def warm_up():
        if steps:
            assert steps == ["compiling", "compiled"]
            side_by_side.wait()
            return
        steps.append("compiling")
        with pytest.raises(Timeout):
            FileLock(cache / "lock").acquire(blocking=False)
        steps.append("compiled")

    monkeypatch.setattr(ray_kernels, "_warm_up", warm_up)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda _: ray_kernels.load_kernels_in_turn(), range(4)))
    assert steps == ["compiling", "compiled"]


def test_a_compilation_that_was_cut_short_does_not_count(cache, monkeypatch):
    monkeypatch.setattr(ray_kernels, "_warm_up", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        ray_kernels.load_kernels_in_turn()
    assert not list(cache.glob("filled-*"))
