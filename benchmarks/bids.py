"""Bids under `fair` and `total`: the figures, their bounds, and what the master adds to annealing alone."""

import sys
import threading
from contextlib import closing
from pathlib import Path

import fairline
from benchmarks import harness
from benchmarks.targets import Targets, table
from fairline_coordinator.solver import pipeline
from fairline_coordinator.solver.parameters import Parameters
from fairline_coordinator.solver.parameters.bidding import BiddingParameters
from fairline_model.options import Options
from fairline_workers.pools.threads import ThreadPool

FAIR = {"bos-737-bids": (30, 11.7), "clt-320-bids": (90, 17.3)}
BEST_KNOWN = dict(enumerate((40_600, 57_400, 71_700, 287_000, 395_200, 342_200, 479_100), start=1))
TIGHT_FLEETS = (5, 7)


def fair(data: Path, targets: Targets) -> None:
    for name, (seconds, shortfall) in FAIR.items():
        run = harness.solve(data / name, "--time-limit", seconds)
        bids = run.summary["bids"]
        figures = (bids["shortfall"], bids["bound"], bids["inexact_ranges"], run.inequity, run.seconds)
        print(table(("Month", "Shortfall", "Bound", "Inexact", "Inequity", "Seconds"), [(name, *figures)]))
        targets.at_most(f"Shortfall of {name}", bids["shortfall"], shortfall)
        targets.at_most(f"Inequity of {name}", run.inequity, 90)
        targets.at_most(f"GiB for {name}", run.peak_bytes / harness.GIB, 2)


def total(data: Path, targets: Targets) -> None:
    rows = []
    for fleet, best_known in BEST_KNOWN.items():
        run = harness.solve(data / f"fleet-{fleet}-bids", "--time-limit", 120)
        points, bound = (run.summary["bids"][name] for name in ("points", "bound"))
        rows.append((fleet, points, best_known, bound, run.seconds, run.peak_bytes / harness.GIB))
        print(rows[-1], file=sys.stderr)
        legal = run.inequity < float("inf")
        targets.at_least(f"Fleet {fleet}: % of the best known", legal * 100 * points / best_known, 99.8)
        targets.at_most(f"Fleet {fleet}: % from its bound", 100 * (bound / points - 1), 1.5)
        targets.at_most(f"Fleet {fleet}: GiB", run.peak_bytes / harness.GIB, 2)
    print(table(("Fleet", "Points", "Best known", "Bound", "Seconds", "GiB"), rows))


def master(data: Path, targets: Targets) -> None:
    """Annealing alone gets the seconds that the whole search took."""
    fairline.solve(fairline.load(data / "ladder-291"), time_limit=0.1)  # Loads the kernels.
    alone = Parameters(bidding=BiddingParameters(largest_master=0))
    for fleet in TIGHT_FLEETS:
        month, seconds, points = fairline.load(data / f"fleet-{fleet}-bids"), 120.0, []
        for parameters in (Parameters(), alone):
            with closing(ThreadPool()) as pool:
                options = Options(time_limit=seconds)
                result = pipeline.solve(month, options, pool, threading.Event(), lambda _: None, parameters)
            assert result.audit and result.audit.legal
            points.append(result.audit.points)
            seconds = result.seconds
        print(table(("Fleet", "With the master", "Annealing alone", "Seconds"), [(fleet, *points, seconds)]))
        targets.at_least(f"Fleet {fleet}: points that the master adds", points[0] - points[1], 1)


def ray(data: Path, targets: Targets) -> None:
    """With no time limit both do the same work, and must give the same roster."""
    threads, actors = (harness.solve(data / "fleet-4-bids", *flags) for flags in ((), ("--ray", "local")))
    print(table(("Threads, s", "Ray, s"), [(threads.seconds, actors.seconds)]))
    targets.at_most("Time on Ray over time on threads", actors.seconds / threads.seconds, 1.15)
    targets.at_least("The same roster on both", threads.lines == actors.lines, 1)


PARTS = {part.__name__: part for part in (fair, total, master, ray)}


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments, targets = parser.parse_args(), Targets()
    harness.warm_kernels()
    for name in arguments.only:
        PARTS[name](arguments.data, targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
