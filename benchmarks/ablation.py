"""`auto` without each of its stages in turn, stopping by itself."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np

import fairline
from benchmarks.in_process import complete_inequity, search
from benchmarks.targets import figure, table
from fairline_coordinator.solver.annealing import candidates, hard_members
from fairline_coordinator.solver.auto import method, proof
from fairline_model.options import Options
from fairline_workers.pools.interface import Pool

MONTHS = ("ladder-506", "ladder-2165", "ladder-2924", "tight-974", "fleet-2")
WITHOUT: dict[str, Callable[[], AbstractContextManager[object]]] = {
    "nothing": nullcontext,
    "the tabu start": lambda: patch.object(method, "legal_start", lambda base: base.best.owner),
    "whole means of days off": lambda: patch.object(method, "target_means", lambda _, natural, __: [natural]),
    "column generation": lambda: patch.object(candidates, "hard_members", lambda *_: np.zeros(0, np.int64)),
    "the hard members' rivals": lambda: patch.object(hard_members, "_unusual_need", lambda *_: False),
    "fresh starts": lambda: patch.object(method, "restart", lambda *_: None),
    "the proof": lambda: patch.object(proof.Proof, "advance", lambda _: iter(())),
}


def ablation_table(data: Path, pool: Pool) -> str:
    months, rows = [fairline.load(data / name) for name in MONTHS], []
    for stage, removed in WITHOUT.items():
        with removed():
            results = [search(month, pool, Options(seed=1)) for month in months]
        cells = (
            f"{figure(complete_inequity(result))} ({figure(result.lower_bound)}), {result.seconds:.1f} s"
            for result in results
        )
        rows.append((stage, *cells, median(result.history[0].seconds for result in results)))
    return table(("Without", *MONTHS, "Median seconds to a legal roster"), rows)
