"""A whole airline, from files to files: fairness and bound, each base alone, its bids, and a huge base."""

import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import fairline
from benchmarks import harness
from benchmarks.harness import GIB, Run
from benchmarks.months import copied, one_base, saved
from benchmarks.targets import Targets, table

_SMALL_SECONDS, _COPIES, _LONGER = 10, 10, 12
_ALONE_SECONDS = 5


def _solved(month: fairline.Instance, *flags: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return harness.solve(saved(month, Path(folder)), *flags)


def network(data: Path, targets: Targets) -> None:
    run = harness.solve(data / "network")
    bound = run.summary["lower_bound"] or 0.0
    figures = (
        f"{run.inequity:.2f}",
        f"{bound:.2f}",
        run.seconds,
        run.summary["seconds"],
        run.peak_bytes / GIB,
    )
    print(table(("Month", "Inequity", "Bound", "Seconds", "Of search", "GiB"), [("network", *figures)]))
    targets.at_most("network: seconds", run.seconds, 60)
    targets.at_most("network: inequity", run.inequity, 60.2)
    targets.at_least("network: bound, % of the inequity", 100 * bound / run.inequity, 90)


def bases(data: Path, targets: Targets) -> None:
    month, rows = fairline.load(data / "network"), []
    for base in month.bases:
        run = _solved(one_base(month, base))
        bound = run.summary["lower_bound"] or 0.0
        rows.append((base, len(run.lines), run.inequity, bound, 100 * bound / run.inequity, run.seconds))
    print(table(("Base", "Crew", "Inequity", "Bound", "Bound, %", "Seconds"), rows))
    least = min((share for _, _, inequity, bound, share, _ in rows if inequity - bound > 1), default=100)
    targets.at_least("The weakest bound that is over a minute off, %", least, 85)
    run = harness.solve(data / "clt-320")
    targets.at_least("clt-320: bound, %", 100 * (run.summary["lower_bound"] or 0.0) / run.inequity, 99)
    targets.at_most("clt-320: seconds", run.seconds, 5)


def everything(data: Path, targets: Targets) -> None:
    run = harness.solve(data / "network-all", "--time-limit", 240)
    bids, searching = run.summary["bids"], run.log[0][0]  # The first line says that the search begins.
    legal = searching + min((point["seconds"] for point in run.summary["history"]), default=math.inf)
    figures = (bids["shortfall"], bids["bound"], bids["inexact_ranges"], run.inequity, legal, run.seconds)
    header = ("Month", "Shortfall", "Bound", "Inexact", "Inequity", "Legal, s", "Seconds")
    print(table(header, [("network-all", *figures)]))
    month = replace(fairline.load(data / "network-all"), bids=())
    most = month.rules.max_inequity or math.inf
    over = [
        (base, each["inequity"], _solved(one_base(month, base), "--time-limit", _ALONE_SECONDS).inequity)
        for base, each in run.summary["bases"].items()
        if each["inequity"] > most
    ]
    print(f"\n{table(('Base above max_inequity', 'Inequity', 'Alone, without bids'), over)}")
    targets.at_most("network-all: inequity", run.inequity, most)
    excess = max((100 * (inequity / max(alone, most) - 1) for _, inequity, alone in over), default=0)
    targets.at_most("network-all: % by which a base is above both max_inequity and its fairest", excess, 3)
    targets.at_most("network-all: seconds to a legal roster", legal, 20)
    targets.at_most("network-all: GiB", run.peak_bytes / GIB, 4)


def tenfold(data: Path, targets: Targets) -> None:
    """The large base gets twelve times the small one's whole time for its search."""
    small = harness.solve(data / "clt-320-bids", "--time-limit", _SMALL_SECONDS)
    large = _solved(
        copied(fairline.load(data / "clt-320-bids"), _COPIES), "--time-limit", _LONGER * small.seconds
    )
    bids = [run.summary["bids"] for run in (small, large)]
    rows = [
        (
            len(run.lines),
            each["shortfall"],
            each["inexact_ranges"],
            run.inequity,
            run.seconds,
            run.peak_bytes / GIB,
        )
        for run, each in zip((small, large), bids, strict=True)
    ]
    print(table(("Crew", "Shortfall", "Inexact", "Inequity", "Seconds", "GiB"), rows))
    targets.at_most("Tenfold: shortfall", bids[1]["shortfall"], bids[0]["shortfall"])
    targets.at_most("Tenfold: inequity", large.inequity, 90)
    targets.at_most("Tenfold: growth in time", large.seconds / small.seconds, 15)
    targets.at_most("Tenfold: growth in memory", large.peak_bytes / small.peak_bytes, 15)


PARTS = {part.__name__: part for part in (network, bases, everything, tenfold)}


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
