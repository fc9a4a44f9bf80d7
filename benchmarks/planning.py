"""Re-planning after an absence, and open time in an understaffed month."""

import sys
import tempfile
from pathlib import Path

import fairline
from benchmarks import months
from benchmarks.harness import parser, solve, warm_kernels
from benchmarks.targets import Targets, table
from fairline import ActivityKind


def main() -> int:
    data, targets = parser(__doc__).parse_args().data, Targets()
    warm_kernels()
    month, rows = fairline.load(data / "ladder-2924"), []
    with tempfile.TemporaryDirectory() as scratch:
        published = fairline.solve(month)
        fairline.save(month, published, Path(scratch, "published"))
        for seed, kind in enumerate([ActivityKind.VACATION] * 4 + [ActivityKind.DAY_OFF] * 2):
            folder = months.saved(months.with_absence(month, kind, 5, seed), Path(scratch, str(seed)))
            run = solve(folder, "--start-from", Path(scratch, "published", "assignments.csv"))
            before = {line.crew: line.pairings for line in published.audit.lines} if published.audit else {}
            changed = sum(line.pairings != before[line.crew] for line in run.lines)
            rows.append((str(kind), changed, run.inequity, run.seconds))
    print(table(("Five days of", "Lines changed", "Inequity", "Seconds"), rows))
    targets.at_most("Re-planning: most lines changed", max(row[1] for row in rows), 10)
    targets.at_most(
        "Re-planning: months with no legal roster", sum(row[2] == float("inf") for row in rows), 0
    )
    targets.at_most("Re-planning: most seconds", max(row[3] for row in rows), 10)
    targets.at_most("understaffed-291: uncovered", solve(data / "understaffed-291").summary["uncovered"], 20)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
