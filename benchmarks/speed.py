"""Whole-process time and memory of `auto` as it stops by itself, as medians of three seeds."""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

import fairline
from benchmarks import months
from benchmarks.harness import FAIRLINE, GIB, Run, parser, solve, warm_kernels
from benchmarks.targets import Targets, table

SEEDS = (1, 2, 3)
FIGURES: dict[str, Callable[[Run], float]] = {
    "Legal, s": lambda run: seconds_to(run, math.inf),
    "≤ 3, s": lambda run: seconds_to(run, 3.0),
    "≤ 2, s": lambda run: seconds_to(run, 2.0),
    "≤ 1.2, s": lambda run: seconds_to(run, 1.2),
    "End, s": lambda run: run.seconds,
    "Inequity": lambda run: run.inequity,
    "Bound": lambda run: run.summary["lower_bound"],
    "GiB": lambda run: run.peak_bytes / GIB,
}


def seconds_to(run: Run, inequity: float) -> float:
    """As if the search had stopped there: starting up and writing the results both count."""
    reached = (point["seconds"] for point in run.summary["history"] if point["inequity"] <= inequity)
    return float(min(reached, default=math.inf) + run.seconds - run.summary["seconds"])


def measure(folders: Sequence[Path]) -> dict[str, float]:
    runs = [solve(folder, "--seed", seed) for folder, seed in zip(folders, SEEDS, strict=True)]
    return {name: median(map(figure, runs)) for name, figure in FIGURES.items()}


def start_seconds(*arguments: str) -> float:
    def once() -> float:
        began = time.monotonic()
        subprocess.run([*FAIRLINE, *arguments], check=True, stdout=subprocess.DEVNULL)
        return time.monotonic() - began

    return median(once() for _ in range(5))


def main() -> int:
    data, targets = parser(__doc__).parse_args().data, Targets()
    warm_kernels()
    ladder, figures = data / "ladder-2924", {}
    with tempfile.TemporaryDirectory() as scratch:

        def each_seed(name: str, make: Callable[[int], fairline.Instance]) -> None:
            figures[name] = measure([months.saved(make(n), Path(scratch, f"{name}-{n}")) for n in SEEDS])

        for size in (2924, 29240):
            figures[f"ladder-{size}"] = measure([data / f"ladder-{size}"] * len(SEEDS))
            each_seed(
                f"samples of {size}",
                lambda seed, size=size: months.sample(data / f"ladder-{size}", size, seed),
            )
        each_seed("no shared class", lambda seed: months.with_no_shared_class(fairline.load(ladder), seed))
    print(table(("Month", *FIGURES), [(name, *row.values()) for name, row in figures.items()]))
    for kind in ("ladder-", "samples of "):
        small, large = figures[f"{kind}2924"], figures[f"{kind}29240"]
        targets.at_most(f"{kind}2924: seconds to a legal roster", small["Legal, s"], 3)
        targets.at_most(f"{kind}2924: seconds to 2.0", small["≤ 2, s"], 15)
        targets.at_most(f"{kind}29240: seconds to 3.0", large["≤ 3, s"], 200)
        targets.at_most(f"{kind}29240: GiB", large["GiB"], 4)
        targets.at_most(f"{kind}29240: growth in time", large["End, s"] / small["End, s"], 15)
        targets.at_most(f"{kind}29240: growth in memory", large["GiB"] / small["GiB"], 15)
    slowdown = figures["no shared class"]["End, s"] / figures["ladder-2924"]["End, s"]
    targets.at_most("No shared class: time over ladder-2924's", slowdown, 3)
    for arguments in (("--help",), ("submit", "--help"), ("jobs", "--help")):
        targets.at_most(f"fairline {' '.join(arguments)}: seconds", start_seconds(*arguments), 0.5)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
