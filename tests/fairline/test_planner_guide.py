"""Follows docs/planner.md: adds its rows to the workbook, runs its commands, and looks for what it quotes."""

import re
import shlex
from pathlib import Path

import openpyxl

from tests.fairline.folders import run

GUIDE = (Path(__file__).resolve().parents[2] / "docs" / "planner.md").read_text(encoding="utf-8")
STEP = re.compile(
    r"```sh\n(?P<commands>.*?)```"
    r"|```text\n(?P<quoted>.*?)```"
    r"|to the sheet `(?P<sheet>\w+)`:\n\n(?P<table>\|.*?)\n\n"
    r"|In `(?P<workbook>\w+\.xlsx)`, set (?P<rules>.*?)\. ",
    re.DOTALL,
)


def add_rows(workbook: Path, name: str, table: str) -> None:
    columns, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    book = openpyxl.load_workbook(workbook)
    headings = [cell.value for cell in book[name][1]]
    for row in rows:
        book[name].append(
            {headings.index(column) + 1: cell for column, cell in zip(columns, row, strict=True)}
        )
    book.save(workbook)


def start_afresh(workbook: Path, rules: str) -> None:
    values = dict(re.findall(r"`(\w+)` to ([\d-]+)", rules))
    book = openpyxl.load_workbook(workbook)
    for name, value, _ in book["rules"]:
        value.value = values.get(name.value, value.value)
    for name, first in {"pairings": 2, "legs": 2, "activities": 2, "balance": 3}.items():
        book[name].delete_rows(first, book[name].max_row)
    book.save(workbook)


def run_line(line: str) -> str:
    program, *arguments = shlex.split(line, comments=True)
    done = run(*arguments)
    assert (program, done.exit_code) == ("fairline", 3 if line.endswith("# exit code 3") else 0), done.output
    return done.output


def test_the_guide_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output, workbook = "", tmp_path / "january.xlsx"
    for step in STEP.finditer(GUIDE):
        if step["commands"]:
            output = "".join(map(run_line, step["commands"].splitlines()))
        elif step["quoted"]:
            for line in step["quoted"].splitlines():
                assert line == "..." or line in output
        elif step["workbook"]:
            start_afresh(workbook := tmp_path / step["workbook"], step["rules"])
        else:
            add_rows(workbook, step["sheet"], step["table"])
    named = re.findall(r"`(\w+/\w+\.\w+)`", GUIDE)
    assert "replan/changes.csv" in named
    assert [name for name in named if not Path(name).is_file()] == []
    usual, fewest = (Path(out, "changes.csv").read_text().splitlines()[1:] for out in ("replan", "fewest"))
    assert 0 < len(fewest) <= len(usual)
