"""The speed of pricing and annealing on ladder-2924, on threads and on Ray."""

import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from statistics import median
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numba
import numpy as np

import fairline
from benchmarks.harness import parser
from benchmarks.in_process import base_search, load_kernels, search
from benchmarks.targets import Targets, table
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.generation import ColumnGeneration
from fairline_coordinator.solver.columns.master import Solution
from fairline_coordinator.solver.columns.partial_pricing import choose_subproblems
from fairline_coordinator.solver.columns.pricer import Pricer
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_model.options import Method, Options
from fairline_workers.pools.interface import Pool
from fairline_workers.pools.opening import open_pool
from fairline_workers.pricing import completion
from fairline_workers.pricing.network import Network, Subproblem, open_network
from fairline_workers.pricing.slopes import choose_slopes
from fairline_workers.pricing.task import EXACT_STEPS, PricingTask
from fairline_workers.problem.arrays import OPEN, Floats, Problem
from fairline_workers.search.annealing.task import AnnealTask, Penalties

Round = tuple[Network, list[Subproblem]]


class OneAtATime:
    """A pool used as if it had one worker, since two embedded Rays cannot take turns in one process."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Any]:
        with self._pool.share(problem) as team:
            yield SimpleNamespace(workers=1, run=lambda tasks: [team.run([task])[0] for task in tasks])


def timed(work: Callable[[], object], repeats: int = 5) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return median(once() for _ in range(repeats))


def real_rounds(month: fairline.Instance, pool: Pool) -> list[Round]:
    """Every class and level on the full network, at the duals of each iteration of MPDCA's root."""
    rounds, stages = [], ColumnGeneration._pricing_stages

    def recording(generation: ColumnGeneration, solution: Solution, duals: Floats, *phase: Any) -> Any:
        if generation.master.decisions == Decisions():
            first, rest = choose_subproblems(generation.master, solution, 1, np.random.default_rng(0))
            rounds.append((open_network(duals), sorted(first + rest, key=lambda wanted: wanted[:4])))
        return stages(generation, solution, duals, *phase)

    with patch.object(ColumnGeneration, "_pricing_stages", recording):
        search(month, pool, Options(method=Method.MPDCA))
    return rounds


def round_seconds(month: fairline.Instance, pools: Sequence[Pool], rounds: list[Round]) -> Floats:
    """A row for each pool. They take turns, so that a drift in the machine's speed meets all alike."""
    with ExitStack() as stack:
        pricers = [Pricer(stack.enter_context(base_search(month, pool))) for pool in pools]
        seconds = [
            [timed(partial(pricer.price, *each, EXACT_STEPS), 1) for pricer in pricers]
            for each in (rounds[-1], *rounds)
        ]
    return np.array(seconds[1:]).T


def search_seconds(month: fairline.Instance, pools: Sequence[Pool]) -> Floats:
    seconds = [[search(month, pool, Options(seed=seed)).seconds for pool in pools] for seed in range(12)]
    return np.array(seconds).T


def sweep_figures(problem: Problem, network: Network) -> tuple[int, float]:
    """Vector instructions in its machine code, and the seconds of a whole sweep for the largest class."""
    seats, days = len(network.duals), round(problem.mean_days) - int(problem.classes.min_days_off.min()) + 1
    memory = np.zeros(completion.completion_size(seats, days, 1, 1))
    slopes, anonymous = choose_slopes(problem, network), int(problem.classes.size.argmax())
    fresh: Any = numba.njit(error_model="numpy", _nrt=False)(completion.sweep.py_func)  # type: ignore[attr-defined]

    def one_sweep() -> None:
        fresh(
            problem,
            network,
            completion.empty_completion(slopes, problem.seats, network, days, 1, memory),
            anonymous,
        )

    one_sweep()
    assembly = fresh.inspect_asm(fresh.signatures[0])
    packed = re.findall(r"\b(?:v?(?:min|add|mul)pd|f(?:min|add|mul)\w*\s+v\d+\.2d)\b", assembly)
    return len(packed), timed(one_sweep, 21)


def annealing_rate(base: BaseSearch) -> float:
    """Millions of pairs of lines for which one core seeks a better deal in a second. Most keep theirs."""
    owner, pairs, temperatures = base.best.owner, 100_000, np.geomspace(1e4, 1, 10)
    assert OPEN not in owner
    members, seats = np.arange(len(base.best.credit)), np.arange(len(owner))
    mean = round(base.best.mean_days_off)
    task = AnnealTask(members, seats, owner, mean, 0.0, Penalties(100, 2e4, 1e13), temperatures, pairs, 0)
    return pairs * len(temperatures) / timed(lambda: task.run(base.problem), 3) / 1e6


def main() -> int:
    month, targets = fairline.load(parser(__doc__).parse_args().data / "ladder-2924"), Targets()
    load_kernels()
    with open_pool(2, None) as pool, base_search(month, pool) as base:
        rounds = real_rounds(month, pool)[::2]
        outcomes = base.team.run([PricingTask(*each, EXACT_STEPS) for each in rounds])
        legal_start(base)
        pairs = annealing_rate(base)
        with open_pool(2, "local") as actors:
            threads, two_actors, one_actor = round_seconds(month, [pool, actors, OneAtATime(actors)], rounds)
            whole, whole_on_ray = search_seconds(month, [pool, actors])
    vector_instructions, sweep_seconds = sweep_figures(base.problem, rounds[0][0])
    seats, subproblems = len(base.problem.seats.credit), sum(len(wanted) for _, wanted in rounds)
    figures = {
        "Seats in the network": seats,
        "Pairs of seats that may follow each other": int((seats - base.problem.seats.follower).sum()),
        "Classes of members": len(base.problem.classes.size),
        "Rounds timed": len(rounds),
        "Subproblems in a round": len(outcomes[0]),
        "Slowest round on two threads, s": max(threads),
        "Subproblems priced exactly in a second, on two threads": subproblems / sum(threads),
        "One whole sweep of the network, ms": 1000 * sweep_seconds,
        "Seats in a line, on average": seats / len(base.problem.member_class),
        "Annealing on one core, million pairs of lines tried a second": pairs,
    }
    print(table(("Figure", "Measured"), figures.items()))
    targets.at_most("Subproblems not solved exactly", sum(not each.exact for each in chain(*outcomes)), 0)
    targets.at_most("Median exact round on two threads: seconds", median(threads), 1)
    targets.at_least("Vector instructions in the sweep", vector_instructions, 1)
    targets.at_least("Pricing: two Ray workers over one", sum(one_actor) / sum(two_actors), 1.7)
    targets.at_most("Pricing: Ray over threads", sum(two_actors) / sum(threads), 1.1)
    targets.at_most("A whole search: Ray over threads", sum(whole_on_ray) / sum(whole), 1.1)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
