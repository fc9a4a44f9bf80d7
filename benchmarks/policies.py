"""One month with bids under each policy: what it grants, to whom, and at what inequity."""

import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import fairline
from benchmarks import harness
from benchmarks.cp_sat_rival import run_in_environment
from benchmarks.months import saved
from benchmarks.seniority import by_seniority
from benchmarks.targets import table
from fairline import BidPolicy, Instance

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "policies.png"
FIGURES = {
    "Points": "points",
    "Shortfall, %": "shortfall",
    "Mean satisfaction": "mean_satisfaction",
    "Least satisfaction": "least_satisfaction",
}


def solved(month: Instance, policy: BidPolicy, seconds: float) -> harness.Run:
    month = replace(month, rules=replace(month.rules, bid_policy=policy))
    with tempfile.TemporaryDirectory() as folder:
        written = saved(by_seniority(month) if policy == BidPolicy.SENIORITY else month, Path(folder))
        run = harness.solve(written, "--time-limit", seconds)
    if math.isinf(run.inequity):
        raise RuntimeError(f"no complete roster under the policy {policy.value}")
    return run


def main() -> int:
    arguments = harness.parser(__doc__)
    arguments.add_argument("--time-limit", type=float, default=30, help="for each policy")
    arguments.add_argument("--plot", type=Path, default=PICTURE, help="draw the members in this PNG file")
    options = arguments.parse_args()
    harness.warm_kernels()
    month = fairline.load(options.data / "bos-737-bids")
    seniority = {member.id: member.seniority for member in month.crew}
    rows, members = [], {}
    for policy in BidPolicy:
        run = solved(month, policy, options.time_limit)
        rows.append((policy.value, *(run.summary["bids"][name] for name in FIGURES.values()), run.inequity))
        members[policy.value] = [
            (seniority[row["crew"]], float(row["satisfaction"])) for row in run.table if row["satisfaction"]
        ]
    print(table(("Policy", *FIGURES, "Inequity"), rows))
    run_in_environment("plot_policies.py", members, options.plot)
    return 0


if __name__ == "__main__":
    sys.exit(main())
