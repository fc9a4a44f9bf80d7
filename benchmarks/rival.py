"""Fairline against CP-SAT under the same rules, with a tenth of its time. Times are of the search alone."""

import math
import os
import sys
from collections.abc import Sequence
from dataclasses import replace

import fairline
from benchmarks.cp_sat_rival import CpSat, Settings, first_legal_roster, within_cap
from benchmarks.cp_sat_settings import CHOSEN, TRIED
from benchmarks.harness import parser
from benchmarks.in_process import load_kernels, search
from benchmarks.targets import Targets, table
from fairline_model.audit import Audit
from fairline_model.options import Options
from fairline_model.records import BidPolicy
from fairline_model.roster import Roster
from fairline_workers.pools.interface import Pool
from fairline_workers.pools.opening import open_pool

CORES = 2
_HINT_SECONDS = 5


def hint_for(month: fairline.Instance, pool: Pool) -> Roster:
    """Our first legal roster. With bids that would break the cap on inequity, so a fair one without them."""
    if not month.bids:
        return first_legal_roster(month, pool)
    return search(replace(month, bids=()), pool, Options(time_limit=_HINT_SECONDS, seed=1)).roster


def figures(month: fairline.Instance, verdict: Audit | None) -> tuple[float | None, object]:
    """Inequity and points."""
    if not verdict:
        return None, None if month.bids else "-"
    return verdict.equity.inequity, verdict.points if month.bids else "-"


def cost(month: fairline.Instance, verdict: Audit | None) -> float:
    if not (verdict and verdict.legal and within_cap(month, verdict)):
        return math.inf
    return -verdict.points if month.bids else verdict.equity.inequity


def best_of(month: fairline.Instance, found: Sequence[tuple[float, Audit]]) -> Audit | None:
    return min((verdict for _, verdict in found), key=lambda verdict: cost(month, verdict), default=None)


def trial(name: str, month: fairline.Instance, pool: Pool, seconds: float, tried: Sequence[Settings]) -> None:
    rival, hint = CpSat(month), hint_for(month, pool)
    rows = [("The hint", *figures(month, fairline.audit(month, hint)), "-")]
    for settings in tried:
        if settings.exact or not month.bids:  # A cap is always exact.
            found = rival.search(settings, hint, seconds)
            rows.append((str(settings), *figures(month, best_of(month, found)), str(len(found))))
            print(rows[-1], file=sys.stderr)
    print(f"\n{table((f'CP-SAT on {name} for {seconds:g} s', 'Inequity', 'Points', 'Rosters'), rows)}")


def race(name: str, month: fairline.Instance, pool: Pool, seconds: float, targets: Targets) -> None:
    ours = search(month, pool, Options(time_limit=seconds / 10, seed=1))
    rival, hint = CpSat(month), hint_for(month, pool)
    theirs = best_of(month, rival.search(CHOSEN[name], hint, seconds))
    rows = [
        ("Fairline", ours.seconds, *figures(month, ours.audit)),
        (f"CP-SAT: {CHOSEN[name]}", seconds, *figures(month, theirs)),
        ("CP-SAT's hint", "-", *figures(month, fairline.audit(month, hint))),
    ]
    print(f"\n{table((name, 'Seconds', 'Inequity', 'Points'), rows)}")
    targets.at_least(f"{name}: CP-SAT's model allows our roster, at its value", rival.allows(ours.roster), 1)
    targets.at_least(f"{name}: our roster is the better", cost(month, ours.audit) < cost(month, theirs), 1)


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("--seconds", type=float, default=100, help="CP-SAT's time. Fairline has a tenth")
    arguments.add_argument("--only", choices=CHOSEN, help="one of the months")
    arguments.add_argument(
        "--trial",
        nargs="*",
        choices=TRIED,
        help="compare these of CP-SAT's settings, or all, instead of racing",
    )
    wanted, targets = arguments.parse_args(), Targets()
    if hasattr(os, "sched_setaffinity"):  # CP-SAT may run more threads than that.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    load_kernels()
    with open_pool(CORES, None) as pool:
        for name in [wanted.only] if wanted.only else CHOSEN:
            month = fairline.load(wanted.data / name)
            month = replace(month, rules=replace(month.rules, bid_policy=BidPolicy.TOTAL))
            if wanted.trial is None:
                race(name, month, pool, wanted.seconds, targets)
            else:
                trial(name, month, pool, wanted.seconds, [TRIED[each] for each in wanted.trial or TRIED])
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
