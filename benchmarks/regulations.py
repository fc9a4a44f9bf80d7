"""Real months under FAR 117 and EASA: legal, complete and as fair as the best known."""

import sys

from benchmarks import harness
from benchmarks.targets import Targets, table

FAIREST = {"bos-737": 0.7, "lga-777": 18.5, "clt-320": 58.8, "mia-737-easa": 34.8}


def main() -> int:
    data = harness.parser(__doc__).parse_args().data
    harness.warm_kernels()
    runs = {name: harness.solve(data / name, "--time-limit", 30) for name in FAIREST}
    runs["network"] = harness.solve(data / "network", "--time-limit", 120)
    runs["bos-737, mpdca"] = harness.solve(data / "bos-737", "--method", "mpdca", "--time-limit", 60)
    rows = (
        (name, run.inequity, run.summary["lower_bound"], run.seconds, run.peak_bytes / harness.GIB)
        for name, run in runs.items()
    )
    print(table(("Month", "Inequity", "Bound", "Seconds", "GiB"), rows))
    targets = Targets()
    for name, inequity in FAIREST.items():
        targets.at_most(f"Inequity of {name}", runs[name].inequity, inequity)
    for name in ("network", "bos-737, mpdca"):
        targets.at_least(f"{name} is legal and complete", runs[name].inequity < float("inf"), 1)
    targets.at_most("GiB for network", runs["network"].peak_bytes / harness.GIB, 2)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
