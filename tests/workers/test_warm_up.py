"""Numba does not lock its cache, so a search must need no kernel that the warm-up has not compiled."""

import gc
from dataclasses import replace
from random import Random

import pytest
from filelock import FileLock, Timeout
from numba.core import event
from numba.core.registry import CPUDispatcher

from fairline.generator import generate
from fairline_model.records import BidPolicy
from fairline_workers import warm_up as warming
from fairline_workers.warm_up import warm_up
from tests.coordinator.solving import solved
from tests.strategies import with_balance, with_bids


def signatures():
    kernels = (each for each in gc.get_objects() if type(each) is CPUDispatcher)
    return {
        each.py_func.__name__: len(each.signatures) for each in kernels if each.targetoptions.get("nogil")
    }


def test_no_search_compiles_a_kernel_for_other_types():
    warm_up(lambda: None)
    before, random = signatures(), Random(2)
    month = with_bids(generate(40, seed=1), random)
    for policy in BidPolicy:
        month = replace(month, rules=replace(month.rules, bid_policy=policy))
        published = solved(month, time_limit=1).roster
    solved(with_balance(month, random), time_limit=1, start_from=published)
    solved(month, time_limit=1, method="mpdca")
    assert before
    assert signatures() == before


def test_only_a_process_that_compiles_holds_the_cache(tmp_path, monkeypatch):
    other, steps = FileLock(tmp_path / "compiling", blocking=False), []

    def first_half(_problem):
        with other:
            steps.append("loaded")
        with event.trigger_event("numba:compile"), pytest.raises(Timeout):
            other.acquire()

    monkeypatch.setattr(warming.jit, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(warming, "usable_cores", lambda: 1)
    monkeypatch.setattr(warming, "_run_first_half", first_half)
    monkeypatch.setattr(warming, "_run_second_half", lambda _: None)
    warm_up(lambda: steps.append("compiling"))
    with other:
        assert steps == ["loaded", "compiling"]
