"""Seconds to write report.html, and to open, search and sort it in Chromium, for 600 and 4,800 crew."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import fairline
from benchmarks.harness import parser
from benchmarks.targets import Targets, table
from fairline.report import render_report
from tests.report.chromium import MISSING, launch

CREWS = (600, 4800)
REPEATS = 3
# The second frame begins only once the first is painted.
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def main() -> int:
    data, targets = parser(__doc__).parse_args().data, Targets()
    month = fairline.load(data / "ladder-2924")
    solved = fairline.solve(month, time_limit=5)
    rows = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        if (browser := launch(playwright)) is None:
            sys.exit(MISSING)
        for crew in CREWS:
            instance, result = _repeated(month, solved, crew)
            runs = [_measure(browser, instance, result, Path(folder, "report.html")) for _ in range(REPEATS)]
            megabytes, render, opening, search, sort = map(statistics.median, zip(*runs, strict=True))
            rows.append((crew, len(instance.pairings), megabytes, render, opening, search, sort))
            if crew == CREWS[0]:
                targets.at_most(f"{crew} crew: seconds to open", opening, 2)
            targets.at_most(f"{crew} crew: seconds to search or sort", max(search, sort), 1)
    print(table(("Crew", "Pairings", "MB", "Render", "Open", "Search", "Sort"), rows))
    return targets.report()


def _repeated(
    month: fairline.Instance, solved: fairline.Result, size: int
) -> tuple[fairline.Instance, fairline.Result]:
    """Copies of the solved lines, so that a large roster needs no long search."""
    if solved.audit is None:
        sys.exit("the search found no roster to draw")
    by_id = {pairing.id: pairing for pairing in month.pairings}
    crew, pairings, activities, roster = [], [], [], []
    for number, (member, line) in zip(range(size), cycle(zip(month.crew, solved.audit.lines, strict=True))):
        copy = number // len(month.crew)
        name = f"{member.id}-{copy}"
        crew.append(replace(member, id=name))
        activities += [replace(own, crew=name) for own in month.activities if own.crew == member.id]
        pairings += [replace(by_id[pairing], id=f"{pairing}-{copy}") for pairing in line.pairings]
        roster += [fairline.Assignment(f"{pairing}-{copy}", name) for pairing in line.pairings]
    instance = fairline.Instance(month.rules, pairings, crew, activities)
    return instance, replace(solved, roster=roster, audit=fairline.audit(instance, roster))


def _measure(
    browser: Browser, instance: fairline.Instance, result: fairline.Result, file: Path
) -> tuple[float, ...]:
    began = time.perf_counter()
    text = render_report(instance, result)
    render = time.perf_counter() - began
    file.write_text(text, encoding="utf-8")
    page = browser.new_page(viewport={"width": 1440, "height": 900})

    def until_painted(action: Callable[[], object]) -> float:
        began = time.perf_counter()
        action()
        page.evaluate(PAINTED)
        return time.perf_counter() - began

    opening = until_painted(lambda: page.goto(file.as_uri()))
    page.focus("[data-sort=credit] button")
    sort = until_painted(lambda: page.keyboard.press("Enter"))
    page.focus("#search")
    search = until_painted(lambda: page.keyboard.insert_text(instance.pairings[-1].id))
    page.close()
    return file.stat().st_size / 1e6, render, opening, search, sort


if __name__ == "__main__":
    sys.exit(main())
