"""Strict seniority on the real months with bids, judged by the audit's own search for inversions."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import fairline
from benchmarks import harness
from benchmarks.months import one_base, saved
from benchmarks.targets import Targets, table


def by_seniority(month: fairline.Instance) -> fairline.Instance:
    return replace(
        month, rules=replace(month.rules, bid_policy=fairline.BidPolicy.SENIORITY, max_inequity=None)
    )


def base_of_about(month: fairline.Instance, crew: int) -> fairline.Instance:
    """The base whose crew is nearest that size, without the balanced measures."""
    base = min(month.bases, key=lambda base: abs(sum(each.base == base for each in month.crew) - crew))
    return replace(one_base(month, base), balance=())


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--large-seconds", type=float, default=300, help="the time limit for clt-320-bids")
    arguments, targets, rows = parser.parse_args(), Targets(), []
    harness.warm_kernels()
    months = {
        "bos-737-bids": (fairline.load(arguments.data / "bos-737-bids"), 60),
        "a base of about 150": (base_of_about(fairline.load(arguments.data / "network-all"), 150), 60),
        "clt-320-bids": (fairline.load(arguments.data / "clt-320-bids"), arguments.large_seconds),
    }
    for name, (month, seconds) in months.items():
        month = by_seniority(month)
        with tempfile.TemporaryDirectory() as folder:
            run = harness.solve(saved(month, Path(folder)), "--time-limit", seconds)
        lines = sorted(run.table, key=lambda row: int(row["seniority"]))
        shares = [float(row["satisfaction"]) for row in lines if row["satisfaction"]]
        quarter = shares[: len(shares) // 4]
        roster = [fairline.Assignment(pairing, line.crew) for line in run.lines for pairing in line.pairings]
        inversions, proven = (
            len(fairline.inversions(month, roster)),
            run.summary["bids"]["proven_members"] / len(lines),
        )
        rows.append((name, len(lines), run.seconds, inversions, sum(quarter) / len(quarter), 100 * proven))
        print(rows[-1], file=sys.stderr)
        targets.at_least(f"{name} is legal and complete", run.inequity < float("inf"), 1)
        targets.at_most(f"Inversions in {name}", inversions, 0)
        targets.at_least(f"The most senior's satisfaction in {name}", shares[0], 1)
        targets.at_least(f"The senior quarter's in {name}", sum(quarter) / len(quarter), 0.96)
        if name == "bos-737-bids":
            targets.at_least(f"Share proven in {name}", proven, 0.5)
    print(table(("Month", "Crew", "Seconds", "Inversions", "Senior quarter", "Proven, %"), rows))
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
