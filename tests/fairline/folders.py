"""A week small enough to check by hand, and ways to run the command line on it."""

import sys
from pathlib import Path

from typer.testing import CliRunner, Result

from fairline.cli import app

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "month"
COMMAND = [sys.executable, "-m", "fairline"]

RULES = "start = 2000-01-01\ndays = 7\nmin_credit = 0\nmin_days_off = 2\n"
PAIRINGS = """id,start,end,credit
T1,2000-01-01 08:00,2000-01-01 16:00,300
T2,2000-01-01 20:00,2000-01-02 00:00,200
T3,2000-01-04 08:00,2000-01-04 18:00,400
T4,2000-01-06 08:00,2000-01-06 18:00,480
"""
ACTIVITIES = "crew,kind,start,end,credit\n"
# Credits of 700 and 680 with five days off each: inequity 10, and no roster is fairer.
FAIREST = "pairing,crew\nT1,ann\nT2,bob\nT3,ann\nT4,bob\n"


def week(parent: Path, **changes: str | bytes | None) -> Path:
    """Each change is a file's content under the stem of its name, or None to leave the file out."""
    folder = parent / "week"
    folder.mkdir()
    contents = {"rules": RULES, "pairings": PAIRINGS, "crew": "id\nann\nbob\n", **changes}
    for stem, content in contents.items():
        if content is not None:
            path = folder / f"{stem}.{'toml' if stem == 'rules' else 'csv'}"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def run(*arguments: object) -> Result:
    """An exception that would reach the user as a traceback fails the test."""
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}
