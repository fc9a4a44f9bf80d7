"""Takes a month at each of the service's limits through every stage but the search, under caps.

It measures each stage's processor time, and the longest that the stage goes without looking for a stop.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from benchmarks.limit_months import CASES, MOST, dealt_in_turn
from benchmarks.targets import Targets, table
from fairline_coordinator.service.api.sizes import check_size, check_work, work_counts
from fairline_model.audit import audit
from fairline_model.awards import Award
from fairline_model.bid_reasons import bid_outcomes
from fairline_model.freezing import freeze
from fairline_model.options import Options
from fairline_model.reasons import impossibilities, obstacles
from fairline_model.status import status_of
from fairline_model.stopping import Stopped, stop_when
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import TABLES, instance_from_proto, instance_to_proto
from fairline_workers.problem.compiler import compile_instance

GIB = 2**30
MOST_GIB, MOST_SECONDS, STOP_SECONDS = 4, 600, 5
STAGES = ("sizes", "reading", "freezing", "proofs", "compiling", "audit", "obstacles", "bid reasons")
_EXPLAINING_SECONDS = 3.0  # Then they are stopped, as a time limit would.

Answer = TypeVar("Answer")


class Trial(NamedTuple):
    seconds: dict[str, float]
    unwatched: dict[str, float]  # The longest time between two looks for a stop.
    listed: int
    peak_bytes: int


def _request(case: str) -> bytes:
    return instance_to_proto(CASES[case].build()).SerializeToString()


def _check_reach(case: str, message: pb.Instance) -> None:
    counts = dict(work_counts(message)) | {name: len(getattr(message, name)) for name in TABLES}
    most = MOST.counts() | {name: MOST.rows(name) for name in TABLES}
    if short := {name: counts[name] for name in CASES[case].reaches if counts[name] != most[name]}:
        raise ValueError(f"the month {case} is not at its limits: {short}")


def _try(case: str, request: bytes | None) -> Trial:
    seconds, unwatched = dict.fromkeys(STAGES, 0.0), dict.fromkeys(STAGES, 0.0)

    def stage(name: str, work: Callable[[], Answer], allowed: float = MOST_SECONDS) -> Answer:
        began = looked = time.process_time()

        def look() -> bool:
            nonlocal looked
            last, looked = looked, time.process_time()
            unwatched[name] = max(unwatched[name], looked - last)
            return looked - began > allowed

        with stop_when(look):
            answer = work()
        look()
        seconds[name] += looked - began
        return answer

    if request is None:
        month = CASES[case].build()
        month = stage("reading", partial(replace, month))
    else:
        message = pb.Instance.FromString(request)
        check_size(message, MOST)
        stage("sizes", lambda: check_work(message, MOST))
        _check_reach(case, message)
        month = stage("reading", lambda: instance_from_proto(message))
    roster = dealt_in_turn(month)
    options = Options(start_from=roster, freeze_before=month.pairings[-1].end)
    stage("freezing", lambda: freeze(month, options))
    stage("proofs", lambda: impossibilities(month))
    stage("compiling", lambda: compile_instance(month))
    verdict = stage("audit", lambda: audit(month, roster))
    stage("audit", lambda: status_of(month, verdict))
    stage("obstacles", lambda: obstacles(month, verdict), _EXPLAINING_SECONDS)
    awards = [Award(crew=line.crew, points=line.points) for line in verdict.lines]
    stage("bid reasons", lambda: bid_outcomes(month, verdict, awards, {}), _EXPLAINING_SECONDS)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    return Trial(seconds, unwatched, len(verdict.violations) + len(verdict.warnings), peak)


def _cap() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_GIB * GIB, MOST_GIB * GIB))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--only", nargs="+", choices=CASES, default=list(CASES), help="the months to try")
    arguments.add_argument("--no-wire", action="store_true", help="only validate, with no request to read")
    options, targets, rows = arguments.parse_args(), Targets(), []
    for case in options.only:
        trial = None
        # A process for each step, so that building the month is no part of the peak.
        with (
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _cap, max_tasks_per_child=1) as pool,
            suppress(MemoryError, BrokenProcessPool, Stopped),
        ):
            request = None if options.no_wire else pool.submit(_request, case).result()
            trial = pool.submit(_try, case, request).result()
        if trial is None:
            targets.at_least(f"{case}: ends within {MOST_GIB} GiB and {MOST_SECONDS} s", 0, 1)
            continue
        # Sizes are checked before there is a job to stop.
        slowest = max(STAGES[1:], key=trial.unwatched.__getitem__)
        targets.at_most(
            f"{case}: seconds to notice a stop ({slowest})", trial.unwatched[slowest], STOP_SECONDS
        )
        rows.append((case, *trial.seconds.values(), trial.listed, trial.peak_bytes / GIB))
        print(case, trial, file=sys.stderr, flush=True)
    print(table(("Month", *STAGES, "Listed", "GiB"), rows))
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
