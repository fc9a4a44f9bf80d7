"""Inequity and its bound on every airline month with `--time-limit 60`, memory, and the first compilation."""

import sys
import tempfile

from benchmarks.harness import GIB, LADDER, parser, solve, warm_kernels
from benchmarks.targets import Targets, table

MONTHS = (*(f"ladder-{size}" for size in LADDER), "tight-974", *(f"fleet-{fleet}" for fleet in range(1, 8)))
USUAL_TARGET = 2.0
FLOORED_TARGETS = {"ladder-506": 4.3, "ladder-2165": 6.2, "fleet-1": 34.5, "fleet-3": 33.0}


def main() -> int:
    data, targets = parser(__doc__).parse_args().data, Targets()
    warm_kernels()
    runs = {month: solve(data / month, "--time-limit", 60) for month in MONTHS}
    rows = [
        (
            month,
            run.summary["pairings"],
            run.summary["crew"],
            run.inequity,
            run.summary["lower_bound"],
            run.seconds,
        )
        for month, run in runs.items()
    ]
    print(table(("Month", "Pairings", "Crew", "Inequity", "Proven bound", "Seconds"), rows))
    for month, run in runs.items():
        targets.at_most(f"{month}: inequity", run.inequity, FLOORED_TARGETS.get(month, USUAL_TARGET))
    for month in FLOORED_TARGETS:
        share = runs[month].summary["lower_bound"] / runs[month].inequity
        targets.at_least(f"{month}: bound, % of inequity", 100 * share, 80)
    on_ray = solve(data / "ladder-2924", "--time-limit", 60, "--ray", "local")
    targets.at_most("ladder-2924 on Ray: inequity", on_ray.inequity, USUAL_TARGET)
    targets.at_most("ladder-2924: GiB", runs["ladder-2924"].peak_bytes / GIB, 2)
    targets.at_most("ladder-2924 on Ray: GiB", on_ray.peak_bytes / GIB, 2)
    with tempfile.TemporaryDirectory() as cache:
        first = solve(data / "ladder-291", environment={"FAIRLINE_CACHE_DIR": cache})
    targets.at_most("First run: seconds outside the search", first.seconds - first.summary["seconds"], 45)
    notices = sum("compiling" in line.lower() for _, line in first.log)
    targets.at_least("First run: notices that it is compiling", notices, 1)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
