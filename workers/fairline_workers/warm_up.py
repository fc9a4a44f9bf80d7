"""Loads every kernel, compiling those that the cache lacks. Do it first, as only this locks the cache."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import numpy as np
from filelock import FileLock
from numba.core import event

from fairline_model.instance import Instance
from fairline_model.records import Member, Pairing, Rules
from fairline_workers import jit
from fairline_workers.pools.threads import usable_cores
from fairline_workers.pricing.attainable import AttainableTask
from fairline_workers.pricing.best_lines import legal_alone
from fairline_workers.pricing.mixes import MixTask, Stints
from fairline_workers.pricing.network import Parabola, Subproblem, open_network
from fairline_workers.pricing.potentials import feasible_potentials
from fairline_workers.pricing.task import PricingTask
from fairline_workers.pricing.volume import Columns, climb_lagrangian, new_climb
from fairline_workers.problem.arrays import Problem
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.problem.shared_days import most_shared
from fairline_workers.problem.tally import tally
from fairline_workers.problem.trimming import sound_part
from fairline_workers.search.annealing.bidding import BidPrices
from fairline_workers.search.annealing.task import AnnealTask, Penalties
from fairline_workers.search.inversions import InversionTask
from fairline_workers.search.tabu import warm_up_tabu


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, notify: Callable[[], None]) -> None:
        self._pending = [notify]

    def on_start(self, _event: Any) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _event: Any) -> None:
        """Required by Numba; the end of a compilation is of no interest."""


def _tiny_problem() -> Problem:
    pairings = [
        Pairing(str(day), datetime(2000, 1, day, 8), datetime(2000, 1, day, 16), 300) for day in (1, 3)
    ]
    rules = Rules(date(2000, 1, 1), 7, min_credit=0, min_days_off=0)
    return compile_instance(Instance(rules, pairings, [Member("a"), Member("b")]))[0].problem


def warm_up(on_compiling: Callable[[], None]) -> None:
    """With a second core, another process compiles half. No two kernels share a file of the cache."""
    problem, others = _tiny_problem(), list[subprocess.Popen[bytes]]()
    turn = FileLock(jit.cache_folder() / "compiling")

    def on_first_compilation() -> None:
        on_compiling()
        turn.acquire()
        if usable_cores() > 1 and not halfway:
            with suppress(OSError):  # Whatever the other process leaves undone, this one does.
                others.append(_compile_second_half_elsewhere())

    halfway = False
    try:
        with event.install_listener("numba:compile", _FirstCompilation(on_first_compilation)):
            _run_first_half(problem)
            halfway = True
            for process in others:
                process.wait()
            _run_second_half(problem)
    finally:
        for process in others:
            process.kill()
            process.wait()
        turn.release()


def _compile_second_half_elsewhere() -> subprocess.Popen[bytes]:
    code = f"import {__name__} as kernels; kernels._run_second_half(kernels._tiny_problem())"
    settings = {jit.CACHE_VARIABLE: str(jit.cache_root()), "PYTHONPATH": os.pathsep.join(sys.path)}
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-c", code], env=os.environ | settings, stdin=quiet, stdout=quiet, stderr=quiet
    )


def _run_first_half(problem: Problem) -> None:
    both = np.arange(2)
    warm_up_tabu(problem)
    tally(problem, sound_part(problem, both))
    feasible_potentials(2, both, both, np.zeros(2))
    legal_alone(problem, 0)
    most_shared(problem, 0)
    stints = Stints(both, both, np.ones((2, 1), np.uint8), both, both, both[:1])
    MixTask(stints, AttainableTask([0]).run(problem), np.zeros(1)).run(problem)
    columns = Columns(both[:1], np.zeros(1), np.zeros(1), both, both)
    climb_lagrangian(columns, both[1:], new_climb(np.zeros(3), 1), 1.0, 1.0, 1, np.zeros(1))


def _run_second_half(problem: Problem) -> None:
    both, zero, any_amount = np.arange(2), np.zeros(1), Parabola(0, 600, 0.0, 1.0, 1.0)
    annealing = AnnealTask(both, both, both, 6.0, 0.0, Penalties(1, 1, 1), np.ones(1), 0, 0)
    annealing.run(problem)
    prices = BidPrices(zero, zero, zero, zero, zero, np.ones(1, np.bool_), np.full((1, 1), -1), 0.0, 0.0)
    replace(annealing, bids=prices).run(problem)
    InversionTask(both, both, [0], False, 1).run(problem)
    PricingTask(open_network(np.zeros(2)), [Subproblem(0, any_amount, any_amount, 0.0, 1.0, 1)]).run(problem)
