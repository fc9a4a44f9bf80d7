"""Time and memory to read and audit the largest real month, and five copies of it as one month."""

import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from csv import reader
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import fairline
from benchmarks import months
from benchmarks.harness import parser
from benchmarks.targets import Targets, table
from fairline import Assignment, Instance
from fairline.files.writers.sheets import Book, Heading
from fairline_model.records import Wish

COPIES = 5
SLACK = 1.3  # For noise, and for caches that a larger month outgrows.


class Cost(NamedTuple):
    read_seconds: float
    audit_seconds: float
    mebibytes: float


def repeated(month: Instance, copies: int) -> Instance:
    """Each copy has bases and ids of its own."""

    def copied(records: Sequence[Any], *names: str) -> list[Any]:
        return [
            replace(record, **{name: f"{getattr(record, name)}-{copy}" for name in names})
            for copy in range(copies)
            for record in records
        ]

    return replace(
        month,
        pairings=copied(month.pairings, "id", "base"),
        crew=copied(month.crew, "id", "base"),
        activities=copied(month.activities, "crew"),
        legs=copied(month.legs, "pairing"),
        history=copied(month.history, "crew"),
        base_rules=copied(month.base_rules, "base"),
        ledger=copied(month.ledger, "crew"),
        bids=[
            replace(bid, value=f"{bid.value}-{at // len(month.bids)}") if bid.wish == Wish.PAIRING else bid
            for at, bid in enumerate(copied(month.bids, "crew"))
        ],
    )


def as_workbook(folder: Path) -> Path:
    book, path = Book(), folder.with_suffix(".xlsx")
    rules = (line.replace('"', "").split(" = ") for line in (folder / "rules.toml").read_text().splitlines())
    book.sheet("rules", [Heading("rule"), Heading("value")], rules)
    for file in sorted(folder.glob("*.csv")):
        header, *rows = reader(file.read_text("utf-8-sig").splitlines())
        book.sheet(file.stem, list(map(Heading, header)), rows)
    path.write_bytes(book.content())
    return path


def dealt_in_turn(month: Instance) -> Iterator[Assignment]:
    """Full lines to audit, legal or not, with no need to solve."""
    for base in month.bases:
        crew = [member.id for member in month.crew if member.base == base]
        for turn, pairing in enumerate(each for each in month.pairings if each.base == base):
            yield Assignment(pairing.id, crew[turn % len(crew)])


def prepare(source: Path, copies: int, folder: Path, workbook: bool) -> list[Path]:
    warnings.simplefilter("ignore", fairline.InputWarning)
    months.saved(repeated(fairline.load(source), copies), folder)
    return [folder, as_workbook(folder)] if workbook else [folder]


def measure(path: Path) -> Cost:
    warnings.simplefilter("ignore", fairline.InputWarning)
    idle, began = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    month = fairline.load(path)
    read = time.process_time() - began
    roster, began = list(dealt_in_turn(month)), time.process_time()
    fairline.audit(month, roster)
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - idle
    return Cost(read, time.process_time() - began, grown / (2**20 if sys.platform == "darwin" else 2**10))


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("--month", default="network-all")
    arguments.add_argument("--workbook", action="store_true", help="read workbooks too, which takes minutes")
    options, targets = arguments.parse_args(), Targets()
    costs: dict[str, dict[int, Cost]] = {}
    # A process for each step, so that none inherits another's peak of memory.
    processes = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as scratch, processes:
        for copies in (1, COPIES):
            source, folder = options.data / options.month, Path(scratch, str(copies))
            for path in processes.submit(prepare, source, copies, folder, options.workbook).result():
                form = "workbook" if path.is_file() else "folder"
                costs.setdefault(form, {})[copies] = processes.submit(measure, path).result()
    rows = [(form, copies, *cost) for form, sizes in costs.items() for copies, cost in sizes.items()]
    print(table(("Form", "Copies", "Reading, CPU s", "Audit, CPU s", "Memory, MiB"), rows))
    for form, sizes in costs.items():
        for what, small, large in zip(("reading", "audit", "memory"), sizes[1], sizes[COPIES], strict=True):
            targets.at_most(f"Growth of {what}, {COPIES} copies in a {form}", large / small, COPIES * SLACK)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
