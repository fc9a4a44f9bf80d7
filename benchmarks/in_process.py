"""The solver without its process and files, for measuring its parts."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import fairline
from fairline_coordinator.solver import pipeline
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.parameters import Parameters
from fairline_model.options import Options
from fairline_workers.pools.interface import Pool
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.warm_up import warm_up


def load_kernels() -> None:
    warm_up(lambda: print("Compiling the kernels"))


def search(
    month: fairline.Instance, pool: Pool, options: Options, parameters: Parameters | None = None
) -> fairline.Result:
    return pipeline.solve(month, options, pool, threading.Event(), lambda _: None, parameters)


def complete_inequity(result: fairline.Result) -> float:
    return result.audit.equity.inequity if result.audit and result.audit.legal else math.inf


@contextmanager
def base_search(month: fairline.Instance, pool: Pool) -> Iterator[BaseSearch]:
    problem = compile_instance(month)[0].problem
    with pool.share(problem) as team:
        yield BaseSearch(problem, pool, team, Options(), threading.Event(), lambda _: None)
