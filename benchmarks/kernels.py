"""The speed of pricing and annealing on ladder-2924, on threads and on Ray."""

import re
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numba
import numpy as np

import fairline
from benchmarks.harness import parser
from benchmarks.in_process import base_search, load_kernels, search
from benchmarks.targets import Targets, table
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import columns_of
from fairline_coordinator.solver.columns.duals import disaggregate_duals
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.levels import step_costs
from fairline_coordinator.solver.columns.partial_pricing import choose_subproblems
from fairline_coordinator.solver.columns.pricer import Pricer
from fairline_coordinator.solver.tabu_method import tabu_method
from fairline_coordinator.solver.thesis_methods import SCHEMES, root_generation
from fairline_model.options import Method, Options
from fairline_workers.pools import open_pool
from fairline_workers.pricing import completion
from fairline_workers.pricing.network import Network, Subproblem, open_network
from fairline_workers.pricing.task import EXACT_STEPS, PricingTask
from fairline_workers.problem import OPEN, Problem, eligible_seats
from fairline_workers.search.annealing.task import AnnealTask, Penalties

Round = tuple[Network, list[Subproblem]]


def timed(work: Callable[[], object], repeats: int = 5) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return median(once() for _ in range(repeats))


def real_round(base: BaseSearch) -> Round:
    """Every class and level, at the duals that MPDCA has when it is a tenth above its optimum."""
    list(tabu_method(base, effort=0.2))
    problem = base.problem
    costs = step_costs(problem, round(base.best.mean_days_off))
    generation = root_generation(base, costs, columns_of(problem, base.best.owner), SCHEMES[Method.MPDCA])
    solution = generation.run(Ending(tolerance_share=0.1))
    duals = disaggregate_duals(solution, generation.master.partition, generation.pool, problem.seats.credit)
    first, rest = choose_subproblems(generation.master, solution, 1, base.random)
    return open_network(duals.duals), sorted(first + rest, key=lambda wanted: wanted.crew_class)


def round_seconds(
    month: fairline.Instance, priced: Round, workers: int, ray: str | None
) -> tuple[float, float]:
    """Of one exact round, and of a whole search by `auto`."""
    with open_pool(workers, ray) as pool, base_search(month, pool) as base:
        pricer = Pricer(base)
        pricer.price(*priced, EXACT_STEPS)
        pricing = timed(lambda: pricer.price(*priced, EXACT_STEPS))
        return pricing, timed(lambda: search(month, pool, Options()), 3) if workers > 1 else np.nan


def sweep_figures(problem: Problem, network: Network) -> list[tuple[str, object]]:
    seats, days = len(network.duals), problem.days - problem.min_days_off + 1
    memory = np.zeros(completion.completion_size(seats, days, 1))
    slopes, anonymous = completion.choose_slopes(problem, network), int(problem.classes.size.argmax())
    fresh: Any = numba.njit(error_model="numpy", _nrt=False)(completion.sweep.py_func)  # type: ignore[attr-defined]

    def one_sweep() -> None:
        fresh(problem, network, completion.empty_completion(slopes, seats, days, 1, memory), anonymous)

    one_sweep()
    assembly = fresh.inspect_asm(fresh.signatures[0])
    packed = re.findall(r"\b(?:v?(?:min|add|mul)pd|f(?:min|add|mul)\w*\s+v\d+\.2d)\b", assembly)
    cells = 3 * int(eligible_seats(problem, anonymous).sum()) * days * completion.LANES
    source, copy = np.ones(2**25), np.ones(2**25)
    return [
        ("Vector instructions in the sweep", len(packed)),
        ("Sweep, GB/s written", 8 * cells / timed(one_sweep, 21) / 1e9),
        ("Copy of 256 MiB, GB/s written", source.nbytes / timed(lambda: np.copyto(copy, source)) / 1e9),
    ]


def annealing_rates(base: BaseSearch) -> tuple[float, float]:
    """Millions of exchanges, and of pairs of lines, a second on one core."""
    owner, pairs, temperatures = base.best.owner, 100_000, np.geomspace(1e4, 1, 10)
    assert OPEN not in owner
    members, seats = np.arange(len(base.best.credit)), np.arange(len(owner))
    mean = round(base.best.mean_days_off)
    task = AnnealTask(members, seats, owner, mean, 0.0, Penalties(100, 2e4, 1e13), temperatures, pairs, 0)
    seconds = timed(lambda: task.run(base.problem), 3)
    return task.run(base.problem).exchanges / seconds / 1e6, pairs * len(temperatures) / seconds / 1e6


def main() -> int:
    month, targets = fairline.load(parser(__doc__).parse_args().data / "ladder-2924"), Targets()
    load_kernels()
    with open_pool(2, None) as pool, base_search(month, pool) as base:
        priced = real_round(base)
        exchanges, pairs = annealing_rates(base)
    outcomes = PricingTask(*priced, EXACT_STEPS).run(base.problem)
    figures = sweep_figures(base.problem, priced[0])
    threads, on_ray = round_seconds(month, priced, 2, None), round_seconds(month, priced, 2, "local")
    one_actor, _ = round_seconds(month, priced, 1, "local")
    counts = [
        ("Subproblems in a round", len(outcomes)),
        ("Of which with a column", sum(bool(o.lines) for o in outcomes)),
    ]
    print(
        table(
            ("Figure", "Measured"), [*counts, *figures, ("Annealing, million pairs of lines a second", pairs)]
        )
    )
    targets.at_most("Subproblems not solved exactly", sum(not outcome.exact for outcome in outcomes), 0)
    targets.at_most("One exact round on two threads: seconds", threads[0], 1)
    targets.at_least("Vector instructions in the sweep", dict(figures)["Vector instructions in the sweep"], 1)  # type: ignore[arg-type]
    targets.at_least("Annealing: million exchanges a second on a core", exchanges, 6)
    targets.at_least("Pricing: two Ray workers over one", one_actor / on_ray[0], 1.7)
    targets.at_most("Pricing: Ray over threads", on_ray[0] / threads[0], 1.1)
    targets.at_most("A whole search: Ray over threads", on_ray[1] / threads[1], 1.1)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
