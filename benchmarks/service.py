"""The service under load, its time against `solve`, and how soon a cancel takes effect."""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.harness import FAIRLINE, parser, solve, warm_kernels
from benchmarks.service_load import run_load
from benchmarks.targets import Targets, table
from fairline import Instance, audit, load, load_roster
from fairline.client import Client, JobState

MIB = 2**20
CANCEL_MOMENTS = (0.2, 2.0, 5.0, 10.0, 15.0)  # Seconds into a job, so as to meet several stages.
SETTLING_SECONDS = 10
REPEATS = 5


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("--month", default="ladder-2924", help="the month to time")
    arguments.add_argument("--cancelled", default="ladder-29240", help="the month to cancel")
    arguments.add_argument(
        "--jobs", type=int, default=200, help="a tenth as many clients, half as many watchers"
    )
    chosen, targets = arguments.parse_args(), Targets()
    month = chosen.data / chosen.month
    warm_kernels()
    with serving() as (address, coordinator):
        measure_load(address, coordinator, chosen.jobs, targets)
        measure_time(address, month, targets)
        measure_cancels(address, load(chosen.data / chosen.cancelled), targets)
    return targets.report()


@contextmanager
def serving() -> Iterator[tuple[str, psutil.Process]]:
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as errors:
        command = [*FAIRLINE, "serve", "--listen", "127.0.0.1:0", "--data", str(Path(folder, "data"))]
        with subprocess.Popen(command, stderr=errors) as server:
            try:
                while not (ready := [line for line in log.read_text().splitlines() if '"serving"' in line]):
                    if server.poll() is not None:
                        raise RuntimeError(log.read_text())
                    time.sleep(0.1)
                yield json.loads(ready[0])["address"], psutil.Process(server.pid)
            finally:
                server.terminate()


def measure_load(address: str, coordinator: psutil.Process, jobs: int, targets: Targets) -> None:
    """A smaller load goes first, so that what is allocated only once does not count as growth."""
    run_load(address, max(jobs // 10, 2))
    before = settled_mib(coordinator)
    outcome = run_load(address, jobs)
    after = settled_mib(coordinator)
    percentiles = statistics.quantiles(outcome.status_milliseconds, n=100, method="inclusive")
    header = ("Jobs", "Seconds", "Status calls", "Median ms", "MiB before", "MiB after")
    row = (jobs, outcome.seconds, len(outcome.status_milliseconds), percentiles[49], before, after)
    print(table(header, [row]), end="\n\n")
    targets.at_most("Jobs lost, or without a complete legal roster", outcome.lost, 0)
    targets.at_most("Jobs run twice", outcome.repeated, 0)
    targets.at_most("Watches that missed or repeated an event", outcome.broken_watches, 0)
    targets.at_least("Watches open at once", outcome.most_watches, jobs // 2)
    targets.at_most("Status calls: ms at the 99th percentile", percentiles[98], 100)
    targets.at_most("Coordinator's memory: after over before", after / before, 1.1)


def settled_mib(process: psutil.Process) -> float:
    time.sleep(SETTLING_SECONDS)
    return float(process.memory_info().rss / MIB)


def measure_time(address: str, month: Path, targets: Targets) -> None:
    """The two take turns, so that a drift in the machine's speed meets both alike."""
    runs = []
    for _ in range(REPEATS):
        alone = solve(month)
        runs.append((alone.seconds, alone.inequity, *through_the_service(address, month)))
    seconds, inequity, served_seconds, served_inequity = map(statistics.median, zip(*runs, strict=True))
    rows = [("solve", seconds, inequity), ("submit and watch", served_seconds, served_inequity)]
    print(table((month.name, "Seconds", "Inequity"), rows))
    targets.at_most(f"{month.name}: time over that of solve", served_seconds / seconds, 1.2)
    targets.at_most(f"{month.name}: inequity above that of solve", served_inequity - inequity, 0)


def through_the_service(address: str, month: Path) -> tuple[float, float]:
    """Seconds and audited inequity, from files to files. Without a time limit, both do the same search."""

    def command(*words: object) -> str:
        line = [*FAIRLINE, *map(str, words), "--server", address]
        return subprocess.run(line, check=True, capture_output=True, text=True).stdout

    with tempfile.TemporaryDirectory() as out:
        began = time.monotonic()
        command("watch", command("submit", month).strip(), "--out", out)
        seconds, instance = time.monotonic() - began, load(month)
        verdict = audit(instance, load_roster(instance, Path(out, "assignments.csv")))
    return seconds, verdict.equity.inequity if verdict.legal else math.inf


def measure_cancels(address: str, month: Instance, targets: Targets) -> None:
    waits, rosters_lost = [], 0
    with Client(address) as client:
        for moment in CANCEL_MOMENTS:
            job_id = client.submit(month).id
            time.sleep(moment)
            before, began = client.job(job_id), time.monotonic()
            client.cancel(job_id)
            after = client.wait(job_id)
            if after.state == JobState.CANCELLED:  # A small month may have finished first.
                waits.append(time.monotonic() - began)
                rosters_lost += bool(before.incumbent and not after.incumbent)
    targets.at_most(f"Cancel: seconds, slowest of {len(waits)}", max(waits, default=math.inf), 2)
    targets.at_most("Cancel: rosters lost", rosters_lost, 0)


if __name__ == "__main__":
    sys.exit(main())
