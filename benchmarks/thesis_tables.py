"""Rebuilds the thesis's tables 5.1 to 5.8 on the ladder, and checks the targets of its methods."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fairline
from benchmarks.harness import LADDER, Run, parser, solve, warm_kernels
from benchmarks.targets import Targets, figure, table

THESIS = json.loads(Path(__file__).with_name("thesis_figures.json").read_text())["tables"]
RUNS = {
    "cg": ("--method", "cg"),
    "tabu": ("--method", "tabu"),
    "truncated": ("--method", "cg", "--objective", "truncated"),
    "dca": ("--method", "dca"),
    "mpdca": ("--method", "mpdca"),
    "bdca": ("--method", "bdca"),
}
QUALITY = ("Least credit", "Most credit", "Credit sd", "Fewest days off", "Most days off", "Days off sd")
EFFORT = ("Seconds", "Master", "Pricing", "Subproblems", "Nodes", "Fractional", "Iterations")
Runs = dict[tuple[str, int], Run]


def quality(run: Run) -> list[object]:
    credit, days_off = [line.credit for line in run.lines], [line.days_off for line in run.lines]
    spread = run.summary["credit_sd"], run.summary["days_off_sd"]
    return [min(credit), max(credit), spread[0], min(days_off), max(days_off), spread[1]]


def effort(run: Run) -> list[object]:
    names = ("master_seconds", "pricing_seconds", "subproblems", "nodes", "root_fractional", "iterations")
    return [run.summary["seconds"], *(run.summary["statistics"][name] for name in names)]


def tabu_effort(run: Run) -> list[object]:
    names = ("iterations_to_legal", "seconds_to_legal", "iterations_to_best", "iterations", "seconds")
    figures = [run.summary["statistics"][f"tabu_{name}"] for name in names]
    return [*figures, figures[-2] / figures[-1]]


def tabu_quality(run: Run) -> list[object]:
    first = (run.summary["statistics"][f"tabu_first_{name}_squares"] for name in ("credit", "days_off"))
    return [*((squares / run.summary["crew"]) ** 0.5 for squares in first), *quality(run)]


def characteristics(folder: Path, tabu: Run) -> list[object]:
    month = fairline.load(folder)
    kinds = Counter(activity.kind for activity in month.activities)
    named = len({activity.crew for activity in month.activities})
    means = tabu.summary["credit_mean"], tabu.summary["days_off_mean"]
    sizes = len(month.crew), len(month.crew) - named, len(month.pairings) + named + 1
    return [kinds[fairline.ActivityKind.CARRY_IN], kinds[fairline.ActivityKind.VACATION], *sizes, *means]


def show(number: str, title: str, header: Sequence[str], ours: dict[int, list[object]]) -> None:
    """Each cell has our figure, then the thesis's in brackets."""
    rows = []
    for size in LADDER:
        theirs = THESIS[number][str(size)]
        cells = map(figure, ours[size]) if size in ours else ["-"] * len(theirs)
        rows.append([size, *(f"{cell} ({figure(other)})" for cell, other in zip(cells, theirs, strict=True))])
    print(f"### {number} {title}\n\n{table(('Pairings', *header), rows)}\n")


def show_tables(data: Path, runs: Runs) -> None:
    def each(name: str, cells: Callable[[Run], list[object]]) -> dict[int, list[object]]:
        return {size: cells(runs[name, size]) for size in LADDER if (name, size) in runs}

    months = {n: characteristics(data / f"ladder-{n}", run) for (m, n), run in runs.items() if m == "tabu"}
    crew = ("Carry-ins", "Vacations", "Crew", "Anonymous", "Master rows", "Mean credit", "Mean days off")
    tabu = (
        "Iterations to legal",
        "Seconds to legal",
        "Iterations to best",
        "Iterations",
        "Seconds",
        "A second",
    )
    show("5.1", "The instances", crew, months)
    show("5.2", "Tabu search: effort", tabu, each("tabu", tabu_effort))
    first = ("First credit sd", "First days off sd")
    show("5.3", "Tabu search: quality", (*first, *QUALITY), each("tabu", tabu_quality))
    show("5.4", "Column generation, step: effort", EFFORT, each("cg", effort))
    show("5.5", "Column generation, step: quality", QUALITY, each("cg", quality))
    show("5.6", "Column generation, truncated: quality", QUALITY, each("truncated", quality))
    show("5.7", "MPDCA, step: effort", EFFORT, each("mpdca", effort))
    show("5.8", "MPDCA, step: quality", QUALITY, each("mpdca", quality))
    rows = [
        [size, name, *effort(run)[:3], run.summary["statistics"]["clusters"], run.inequity]
        for (name, size), run in sorted(runs.items(), key=lambda entry: entry[0][1])
        if name in ("dca", "bdca")
    ]
    print(f"### DCA and BDCA\n\n{table(('Pairings', 'Method', *EFFORT[:3], 'Clusters', 'Inequity'), rows)}")


def check_targets(runs: Runs) -> int:
    targets = Targets()
    for name in ("tabu", "cg", "dca", "mpdca", "bdca"):
        targets.at_most(f"{name} on ladder-291: seconds", runs[name, 291].seconds, 60)
        targets.at_most(f"{name} on ladder-291: inequity", runs[name, 291].inequity, 200)
    if largest := runs.get(("mpdca", LADDER[-1])):
        levels = largest.summary["statistics"]["lines_per_level"]
        targets.at_most("mpdca on ladder-2924: seconds", largest.seconds, 300)
        targets.at_least("mpdca on ladder-2924: % in the tightest level", 100 * levels[0] / sum(levels), 98)
    size = max(size for name, size in runs if name == "cg")
    cg, mpdca, bdca = (runs[name, size].summary["statistics"] for name in ("cg", "mpdca", "bdca"))
    where = f"ladder-{size}"
    targets.at_least(
        f"{where}: cg's time over mpdca's", runs["cg", size].seconds / runs["mpdca", size].seconds, 3
    )
    targets.at_least(f"{where}: cg's master over mpdca's", cg["master_seconds"] / mpdca["master_seconds"], 30)
    targets.at_most(
        f"{where}: bdca's pricing over mpdca's", bdca["pricing_seconds"] / mpdca["pricing_seconds"], 1
    )
    return targets.report()


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("--minutes", type=float, default=20, help="a run that takes longer is left out")
    arguments.add_argument("--slow-up-to", type=int, default=LADDER[-1], help="for dca and truncated")
    arguments.add_argument(
        "--jobs", type=int, default=1, help="runs at a time, each with one worker if several"
    )
    wanted = arguments.parse_args()
    workers = ("--workers", 1) if wanted.jobs > 1 else ()
    warm_kernels()

    def measure(name: str, size: int) -> Run:
        run = solve(
            wanted.data / f"ladder-{size}", *RUNS[name], *workers, interrupt_after=60 * wanted.minutes
        )
        print(f"{name} on ladder-{size}: {run.summary['stop_reason']}, {run.seconds:.0f} s", file=sys.stderr)
        return run

    with ThreadPoolExecutor(wanted.jobs) as threads:
        started = {
            (name, size): threads.submit(measure, name, size)
            for name in RUNS
            for size in reversed(LADDER)
            if name not in ("dca", "truncated") or size <= wanted.slow_up_to
        }
    runs = {key: run.result() for key, run in started.items()}
    finished = {key: run for key, run in runs.items() if run.summary["stop_reason"] != "interrupted"}
    show_tables(wanted.data, finished)
    return check_targets(finished)


if __name__ == "__main__":
    sys.exit(main())
