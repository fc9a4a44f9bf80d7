"""Runs the bases of a month at the same time, one for each worker, and shares out the time among them.

A base's search reads nothing of another's, so without a time limit the order of the turns changes no roster.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_coordinator.solver.parameters.turns import TurnParameters
from fairline_workers.problem.compiler import CompiledBase

_GLANCE_SECONDS = 0.05  # Between looks at the number of workers, and at the news.


@dataclass(eq=False)
class Base:
    compiled: CompiledBase
    search: BaseSearch
    turns: Iterator[None]
    seconds: float = 0.0  # Of its turns so far.


def fair_shares(
    weights: Sequence[float], spent: Sequence[float], seconds_left: float, at_once: int
) -> list[float]:
    """The further seconds for each base, so that its whole time follows its weight.

    No base can use more than the time left, so what it would get beyond that goes to the others.
    """
    shares, sharing = [seconds_left] * len(weights), list(range(len(weights)))
    while len(sharing) > at_once > 0 and math.isfinite(seconds_left):
        seconds = at_once * seconds_left + sum(spent[each] for each in sharing)
        per_weight = seconds / sum(weights[each] for each in sharing)
        for each in sharing:
            shares[each] = min(per_weight * weights[each] - spent[each], seconds_left)
        full = [each for each in sharing if shares[each] == seconds_left]
        if not full:
            break
        sharing, at_once = [each for each in sharing if each not in full], at_once - len(full)
    return shares


class Turns:
    """`deadline` is on time.monotonic(). `on_end` is told of each base whose search has ended."""

    def __init__(
        self, bases: Sequence[Base], deadline: float, tuning: TurnParameters, on_end: Callable[[Base], None]
    ) -> None:
        self._unfinished, self._deadline, self._tuning, self._on_end = list(bases), deadline, tuning, on_end
        self._running: dict[Future[bool], tuple[Base, float]] = {}
        self.cut_short = False  # Whether time or a signal has ended any base.

    def run(self, between: Callable[[], None]) -> None:
        """`between` is called in this thread, often."""
        threads = ThreadPoolExecutor(self._tuning.most_at_once, thread_name_prefix="fairline-base")
        try:
            while self._unfinished:
                if self._running or self._at_once() > 1:
                    self._run_side_by_side(threads)
                else:
                    base = self._next_base()
                    self._after_turn(base, _take_turn(base))
                between()
        except BaseException:
            for base in self._unfinished:
                base.search.halt()
            raise
        finally:
            threads.shutdown()

    def _at_once(self) -> int:
        workers = max(self._unfinished[0].search.team.workers, 1)
        return min(workers, len(self._unfinished), self._tuning.most_at_once)

    def _run_side_by_side(self, threads: ThreadPoolExecutor) -> None:
        while len(self._running) < self._at_once():
            base = self._next_base()
            self._running[threads.submit(_take_turn, base)] = base, time.monotonic()
        for turn in wait(self._running, _GLANCE_SECONDS, FIRST_COMPLETED).done:
            self._after_turn(self._running.pop(turn)[0], turn.result())

    def _weight(self, base: Base) -> float:
        size = len(base.compiled.pairings) + len(base.compiled.members)
        return size * self._tuning.idle_weight**base.search.idle_rounds

    def _next_base(self) -> Base:
        """The one that has had least of its share, with its deadlines set. Incomplete ones go first."""
        now, began, bases = time.monotonic(), dict(self._running.values()), self._unfinished
        weights = [self._weight(base) for base in bases]
        spent = [base.seconds + now - began.get(base, now) for base in bases]
        waiting = (index for index, base in enumerate(bases) if base not in began)
        left = self._deadline - now
        # A small base's share may be less than one wait for a worker.
        least = min(self._tuning.least_share * (left + sum(spent)), self._tuning.least_seconds)
        is_served = [base.search.best.legal or base.seconds >= least for base in bases]
        index = min(waiting, key=lambda index: (is_served[index], spent[index] / weights[index]))
        base, share = bases[index], fair_shares(weights, spent, left, self._at_once())[index]
        base.search.deadline = min(now + share, self._deadline)
        base.search.month_share = weights[index] / sum(weights)
        base.search.grace = min(now + least - base.seconds, self._deadline)
        return base

    def _after_turn(self, base: Base, goes_on: bool) -> None:
        if not goes_on:
            self._unfinished.remove(base)
            self.cut_short |= base.search.must_stop or base.search.hurried
            self._on_end(base)


def _take_turn(base: Base) -> bool:
    """Whether the base wants another."""
    began = time.monotonic()
    try:
        next(base.turns)
    except (StopIteration, OutOfTime):
        return False
    finally:
        base.seconds += time.monotonic() - began
    return True
