"""Legs, limits and the regulation in the result files and the terminal."""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import fairline
from fairline.cli.closing import closing_lines
from fairline.files.writers import sheets
from fairline.files.writers.roster_workbook import roster_workbook
from fairline.files.writers.summary import summarise
from fairline_model.records import Limit
from tests.fairline.folders import FAIREST, run, week
from tests.report import flown, months
from tests.report.flown import MONTH, SEATS, SHORT
from tests.report.months import FORTNIGHT, march, result_of


def tables(content: bytes) -> dict[str, list[tuple]]:
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_workbook_has_each_leg_with_its_duty_period():
    assert tables(roster_workbook(MONTH, flown.legal()))["legs"][1:] == [
        ("T1", "ann", 1, march(17, 6), "007", "BOS", "ORD", march(17, 7), march(17, 9), None, 120, None),
        ("T1", "ann", 1, None, "12", "ORD", "DEN", march(17, 10), march(17, 14), march(17, 16), 240, None),
        (
            *("T1", "ann", 2, march(18, 14), "=13", "DEN", "BOS"),
            *(march(18, 16), march(18, 21), march(18, 22), 0, "yes"),
        ),
    ]


def test_the_workbook_has_every_approach_with_the_least_room_first():
    result = flown.legal()
    header, *rows = tables(roster_workbook(MONTH, result))["limits"]
    closest = {"crew": "ann", "state": "tight", "amount": 6000, "most": 6000, "least": None, "room": 0}
    assert (
        dict(zip(header, rows[0], strict=True)).items() >= (closest | {"window_end": march(17, 14)}).items()
    )
    assert len(rows) == sum(len(line.approaches) for line in result.audit.lines)


def test_a_month_without_legs_or_limits_has_no_sheet_for_them():
    assert list(tables(roster_workbook(FORTNIGHT, months.complete()))) == [
        "lines",
        "assignments",
        "month",
        "ledger",
    ]


def test_a_long_table_keeps_text_as_it_is_and_goes_on_in_another_sheet(monkeypatch):
    monkeypatch.setattr(sheets, "_MOST_ROWS", 4)
    texts = ["=1+1", " a&b ", "<r>x</r>", "</sheetData>", "bell\a\r", "_x0041_", "é\U0001f6eb"]
    book = sheets.Book()
    book.long_sheets("long", [sheets.Heading("text")], [(text,) for text in texts])
    found = tables(book.content())
    assert [unescape(text) for name in ("long", "long 2") for (text,) in found[name][1:]] == texts


def test_lines_have_a_column_for_each_limited_measure_under_a_safe_name(tmp_path):
    own = {"=risk": -1.5, "Name": 2, "total_name": 3}
    month = replace(
        MONTH,
        pairings=[replace(pairing, amounts=own) for pairing in MONTH.pairings],
        limits=[Limit(measure, 1000) for measure in ("credit", "pairings", *own)],
    )
    fairline.save(month, result_of(month, SEATS), tmp_path)
    header, ann, *_ = csv.reader((tmp_path / "lines.csv").read_text().splitlines())
    assert header[5:] == [
        "pairings",
        "block",
        "fdp",
        "total_pairings",
        "'=risk",
        "total_total_Name",
        "total_name",
    ]
    assert ann[5:] == ["T1", "360", "480", "1", "-1.5", "2", "3"]
    header, ann, *_ = tables((tmp_path / "roster.xlsx").read_bytes())["lines"]
    assert dict(zip(header, ann, strict=True)).items() >= {"=risk": -1.5, "pairings": "T1"}.items()


@pytest.mark.parametrize(
    ("month", "seats", "regulation", "said"),
    [
        (MONTH, SEATS, "far117", "keeps the cumulative limits and rests of FAR 117. This is no regulatory"),
        (FORTNIGHT, months.LEGAL, None, "keeps no regulation"),
    ],
)
def test_a_result_names_its_regulation(month, seats, regulation, said):
    summary = json.loads(json.dumps(summarise(month, result_of(month, seats))))
    assert (summary["format_version"], summary["regulation"]) == (1, regulation)
    assert said in "\n".join(closing_lines(summary))


def test_a_total_under_its_least_makes_the_base_partial_and_is_told():
    summary = summarise(SHORT, result_of(SHORT, SEATS))
    assert (summary["bases"][""]["status"], summary["under_floor"]) == ("partial", [])
    assert [(total["crew"], total["amount"]) for total in summary["under_least"]] == [("ann", 0.5), ("cy", 0)]
    said = list(closing_lines(summary))
    assert "The best roster leaves 2 members under a limit's least, and breaks no other rule." in said
    assert "  - ann: standby is 0.5; the least is 0.75 (Agreement 5)." in said


def test_check_counts_illegal_lines_and_gives_each_violations_figures(tmp_path):
    folder = week(tmp_path, assignments=FAIREST.replace("T2,bob", "T2,ann").replace("T4,bob", "T4,"))
    said = run("check", folder, folder / "assignments.csv").stdout
    assert "Illegal lines: 1 of 2." in said and "checked against no regulation" in said
    facts = json.loads(run("check", folder, folder / "assignments.csv", "--json").stdout)
    assert (facts["regulation"], facts["illegal_lines"], len(facts["violations"])) == (None, 1, 2)
    figures = {"start": "2000-01-01T16:00", "end": "2000-01-01T20:00", "amount": 240, "limit": 720}
    assert facts["violations"][0].items() >= figures.items()
