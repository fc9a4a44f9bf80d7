"""Balanced months as fair as the best known, and six months in a row with and without a ledger."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import fairline
from benchmarks import harness, months
from benchmarks.cp_sat_rival import run_in_environment
from benchmarks.targets import Targets, table
from fairline import Instance
from fairline_model.carry_over import carry_over
from fairline_model.roster import Roster

FAIREST = {"bos-737-balanced": 53.5, "clt-320-balanced": 120.0}
MONTHS = 6
MOST_GROWTH = 1.2


def solved(month: Instance, seconds: float) -> Roster:
    result = fairline.solve(month, time_limit=seconds)
    if result.status != "complete":
        raise RuntimeError(f"no complete roster for the month from {month.rules.start}")
    return result.roster


def running_inequities(
    chain: Sequence[Instance], first_roster: Roster, seconds: float, with_ledger: bool
) -> Iterator[float]:
    """After each month, over all months so far. The ledger is always kept, but the solver may not see it."""
    month, roster = chain[0], first_roster
    yield fairline.audit(month, roster).equity.inequity
    for following in chain[1:]:
        month, _ = carry_over(month, roster, following)
        roster = solved(month if with_ledger else replace(month, ledger=()), seconds)
        yield fairline.audit(month, roster).equity.inequity


def main() -> int:
    arguments = harness.parser(__doc__)
    arguments.add_argument("--time-limit", type=float, default=20, help="for each month of the chain")
    arguments.add_argument("--chain-only", action="store_true", help="skip the two single months")
    arguments.add_argument("--plot", type=Path, help="draw the chain in this PNG file")
    options, targets = arguments.parse_args(), Targets()
    harness.warm_kernels()
    for name, fairest in () if options.chain_only else FAIREST.items():
        run = harness.solve(options.data / name, "--time-limit", 60)
        targets.at_most(f"Inequity of {name}", run.inequity, fairest)

    chain = months.in_a_row(fairline.load(options.data / "bos-737-balanced"), MONTHS, seed=1)
    first_roster = solved(chain[0], options.time_limit)
    kept, forgotten = (
        list(running_inequities(chain, first_roster, options.time_limit, with_ledger))
        for with_ledger in (True, False)
    )
    curves = {"With the ledger": kept, "Without": forgotten}
    print(table(("Month", *curves), zip(range(1, MONTHS + 1), kept, forgotten, strict=True)))
    growth = max(kept[1:]) / kept[0] if kept[0] else math.inf
    targets.at_most("Most inequity with the ledger, over the first month's", growth, MOST_GROWTH)
    if options.plot:
        run_in_environment("plot_ledger.py", curves, options.plot)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
