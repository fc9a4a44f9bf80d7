"""Every output on a month with two ranks, two zones, a joiner and a pin that breaks a rule."""

import io
import json
import subprocess
import sys
from datetime import date, datetime

import openpyxl

from fairline.cli.closing import closing_lines
from fairline.files.writers.lines_table import lines_text
from fairline.files.writers.roster_workbook import roster_workbook
from fairline.files.writers.summary import summarise
from fairline.report import render_report
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.records import Activity, ActivityKind, BaseRules, Member, Pairing, Pin, Rules
from fairline_model.result import Result, Status, StopReason


def at(day, hour=0):
    return datetime(2026, 3, day, hour)


LATE = datetime.fromisoformat("2026-03-10T20:00+00:00")  # The 11th in Tokyo.
MONTH = Instance(
    Rules(date(2026, 3, 1), 30, min_credit=0, timezone="America/New_York"),
    [
        Pairing("P1", at(3, 8), at(4, 18), 600, "BOS", ranks=("CA", "FO")),
        Pairing("P2", at(20, 8), at(21, 18), 300, "BOS", ranks=("CA", "FO")),
        Pairing("T1", LATE, LATE.replace(hour=23), 180, "NRT"),
    ],
    [
        Member("ann", "BOS", rank="CA"),
        Member("joiner", "BOS", rank="FO"),
        Member("gone", "BOS", rank="FO"),
        Member("kei", "NRT"),
    ],
    [
        Activity("joiner", ActivityKind.ABSENT, at(1), at(16)),
        Activity("gone", ActivityKind.ABSENT, at(1), at(31)),
        Activity("ann", ActivityKind.UNAVAILABLE, at(3, 9), at(3, 12)),
        Activity("kei", ActivityKind.DUTY, at(5, 8), at(5, 12)),
        Activity("kei", ActivityKind.DUTY, at(5, 14), at(5, 16)),
    ],
    [Pin("P1", "ann")],
    base_rules=[BaseRules("NRT", timezone="Asia/Tokyo", min_days_off=8)],
)
ROSTER = (("P1", "ann"), ("P1", None), ("P2", "ann"), ("P2", "joiner"), ("T1", "kei"))
RESULT = Result(
    status=Status.PARTIAL,
    stop_reason=StopReason.CONVERGED,
    roster=ROSTER,
    audit=audit(MONTH, ROSTER),
    options=Options(),
    seconds=1,
)


def test_the_page():
    page = render_report(MONTH, RESULT)
    for text in (
        "Not legal",
        "1 of 2: FO",
        "Wed 11 Mar 05:00",
        "Rules at NRT",
        'id="warnings"',
        "<td>away</td>",
        "Limits: 0:00 to 42:30, at least 5 days off",
        "fair share 15:00 (0 min)",
    ):
        assert text in page


def test_the_summary_and_closing_words():
    summary = json.loads(json.dumps(summarise(MONTH, RESULT)))
    assert (summary["away"], summary["open_ranks"]) == (["gone"], {"P1": ["FO"]})
    assert summary["bases"]["BOS"]["ranks"]["CA"]["status"] == "partial"
    assert summary["bases"]["NRT"]["status"] == "complete"
    said = "\n".join(closing_lines(summary))
    for text in ("is not legal", "1 seat uncovered (1 FO)", "1 warning", "BOS FO"):
        assert text in said


def test_the_tables():
    assert "joiner,,BOS,300,13,P2,FO,15," in lines_text(MONTH, RESULT)
    book = openpyxl.load_workbook(io.BytesIO(roster_workbook(MONTH, RESULT)))
    assert [row[-1] for row in book["assignments"].values][:3] == ["rank", "CA", "FO"]
    assert (book["violations"]["A2"].value, book["warnings"]["A2"].value) == ("ann", "kei")
    month = book["month"]
    assert month.cell(5, 2 + 11).value == "T1"
    assert (month.page_setup.scale, month.print_title_cols) == (75, "$A:$B")


def test_check_warns_without_a_roster_and_still_succeeds(tmp_path):
    (tmp_path / "rules.toml").write_text("start = 2026-03-01\ndays = 30\nmin_credit = 0\n")
    (tmp_path / "pairings.csv").write_text("id,start,end,credit\nP,2026-03-20 08:00,2026-03-20 16:00,300\n")
    (tmp_path / "crew.csv").write_text("id\nkei\n")
    (tmp_path / "activities.csv").write_text(
        "crew,kind,start,end,credit\n"
        "kei,duty,2026-03-05 08:00,2026-03-05 12:00,120\n"
        "kei,duty,2026-03-05 14:00,2026-03-05 16:00,120\n"
    )
    command = [sys.executable, "-m", "fairline", "check", str(tmp_path), "--json"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    (warning,) = json.loads(ran.stdout)["warnings"]
    assert warning.startswith("kei: duty")
    assert f"warning: {warning}" in ran.stderr
