"""A base's times are shown on its own clock in every file of a result, whatever the month's zone."""

import csv
import re
from datetime import UTC, date, datetime

import openpyxl

import fairline
from fairline import Assignment, BaseRules, Instance, Leg, Member, Pairing, Rules
from fairline_model.changes import Change, ChangeKind
from fairline_model.options import Options
from fairline_model.result import Result, Status, StopReason

ROSTER = (Assignment("T1", "ann"),)


def saved(folder, month_zone, start, end):
    rules = Rules(date(2024, 10, 1), 31, min_credit=0, timezone=month_zone)
    month = Instance(
        rules,
        [Pairing("T1", start, end, 300, "NRT")],
        [Member("ann", "NRT")],
        legs=[Leg("T1", "F1", "NRT", "NRT", start, end)],
        base_rules=[BaseRules("NRT", timezone="Asia/Tokyo")],
    )
    result = Result(
        status=Status.COMPLETE,
        stop_reason=StopReason.OPTIMAL,
        roster=ROSTER,
        audit=fairline.audit(month, ROSTER),
        options=Options(start_from=()),
        seconds=1.0,
        changes=(
            Change("T1", ChangeKind.ADDED, None, "ann"),
            Change("T0", ChangeKind.CANCELLED, "ann", None),
        ),
    )
    fairline.save(month, result, folder)
    texts = {
        path.name: path.read_text() for path in folder.rglob("*") if path.suffix in (".csv", ".html", ".ics")
    }
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(folder / "roster.xlsx")}
    return {name: re.sub(r"(DTSTAMP|SEQUENCE):.*", "", text) for name, text in texts.items()} | sheets


def test_a_time_with_an_offset_is_shown_as_its_bases_wall_clock_would_be(tmp_path):
    instants = datetime(2024, 10, 9, 22, tzinfo=UTC), datetime(2024, 10, 10, 3, tzinfo=UTC)
    written = saved(tmp_path / "instants", "America/Montreal", *instants)
    assert [row["date"] for row in csv.DictReader(written["changes.csv"].splitlines())] == ["2024-10-10", ""]
    assert written == saved(
        tmp_path / "wall", "America/Montreal", datetime(2024, 10, 10, 7), datetime(2024, 10, 10, 12)
    )
