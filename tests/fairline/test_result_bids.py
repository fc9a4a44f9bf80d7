import csv
import json
from dataclasses import replace

import openpyxl
import pytest

from fairline.cli.closing import closing_lines
from fairline.files.writers.result import write_result
from fairline.files.writers.summary import summarise
from fairline_model.records import BidPolicy
from fairline_model.result import StopReason
from tests.fairline.folders import FAIREST, run, week
from tests.report import bidding, months


def rows(file):
    return list(csv.reader(file.read_text("utf-8-sig").splitlines()))


def test_lines_have_each_members_award(tmp_path):
    write_result(*bidding.month(), tmp_path)
    assert [row[6:] for row in rows(tmp_path / "lines.csv")] == [
        ["points", "best_points", "worst_points", "satisfaction", "best_line"],
        ["40", "40", "10", "1.0", "T1 T2"],
        ["0", "0", "0", "", ""],
        ["15", "75", "-5", "0.25", "T1"],
        ["0", "", "", "", ""],
    ]
    sheet = list(openpyxl.load_workbook(tmp_path / "roster.xlsx")["lines"].values)
    assert (sheet[0][-1], sheet[3][-5:]) == ("best_line", (15, 75, -5, 0.25, "T1"))


def test_seniority_adds_ceilings(tmp_path):
    write_result(*bidding.month(BidPolicy.SENIORITY), tmp_path)
    assert [row[-3:] for row in rows(tmp_path / "lines.csv")] == [
        ["seniority", "ceiling", "proven"],
        *(["1", "40", "yes"], ["2", "0", "yes"], ["3", "65", "no"], ["4", "", ""]),
    ]


def test_each_bid_has_a_row_in_the_csv_and_the_workbook(tmp_path):
    write_result(*bidding.month(), tmp_path)
    header, *body = rows(tmp_path / "bid_outcomes.csv")
    assert ",".join(header) == "crew,wish,value,start,end,points,earned,kind,reason"
    assert body[1] == ["cy", "pairing", "T1", "", "", "50", "0", "others", "It went to others."]
    assert body[5] == ["dee", "off", "", "2026-03-25", "2026-03-25", "-7", "0", "", ""]
    sheet = openpyxl.load_workbook(tmp_path / "roster.xlsx")["bid_outcomes"].values
    as_text = [["" if cell is None else str(cell).removesuffix(" 00:00:00") for cell in row] for row in sheet]
    assert as_text == [header, *body]


def test_the_summary_has_the_figures_of_the_month_and_each_base(tmp_path):
    write_result(*bidding.month(bound=40.0), tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    bases = summary["bids"].pop("bases")
    assert summary["bids"] == {
        "policy": "fair",
        "points": 55,
        "shortfall": pytest.approx(75 / 2**0.5),
        "mean_satisfaction": 0.625,
        "least_satisfaction": 0.25,
        "bound": 40.0,
        "inequity_limit": pytest.approx(900),
        "bidders": 3,
        "inexact_ranges": 2,
        "proven_members": None,
    }
    assert bases == {name: base["bids"] for name, base in summary["bases"].items()}
    assert (bases["CDG"]["bidders"], bases["ORY"]["shortfall"]) == (2, None)


def test_a_run_without_bids_leaves_no_file_about_them(tmp_path):
    write_result(*bidding.month(), tmp_path)
    pages = sorted(page.stem for page in (tmp_path / "members").glob("*.html"))
    assert pages == ["ann", "bob", "cy", "dee"]
    written = write_result(months.FORTNIGHT, months.complete(), tmp_path)
    assert not {"members", "bid_outcomes.csv"} & {*written.kept, *(path.name for path in tmp_path.iterdir())}
    assert "bids" not in json.loads((tmp_path / "summary.json").read_text())


def test_awards_that_differ_from_the_audit_are_not_written(tmp_path):
    instance, result = bidding.month()
    awards = (replace(bidding.AWARDS[0], points=41), *bidding.AWARDS[1:])
    with pytest.raises(ValueError, match="does not pass the audit"):
        write_result(instance, replace(result, bids=replace(result.bids, awards=awards)), tmp_path)


@pytest.mark.parametrize(
    ("policy", "bound", "words"),
    [
        (BidPolicy.FAIR, 53.03, "shortfall 53.0%; none below 53.0% is possible (policy fair)"),
        (BidPolicy.FAIR, 0.04, "shortfall 53.0%; no bound is proven (policy fair)"),
        (BidPolicy.TOTAL, 55.0, "points 55; none above 55 is possible (policy total)"),
        (BidPolicy.SENIORITY, None, "points 55; proven best for 1 of 3 bidders (policy seniority)"),
    ],
)
def test_the_closing_words_give_the_policys_figure(policy, bound, words):
    lines = list(closing_lines(summarise(*bidding.month(policy, bound, stop_reason=StopReason.OPTIMAL))))
    assert f"  Bids      {words}" in lines
    assert lines[2].endswith("; bids may take it up to 900.0 (minutes; 0 is equal)")
    assert lines[-1].endswith("the roster meets the proven bound on the bids.")


def test_check_gives_points_in_all_and_by_member(tmp_path):
    folder = week(tmp_path, assignments=FAIREST)
    bids = "ann,pairing,T1,,,30\nann,pairing,T2,,,9\nbob,pairing,T2,,,-4\n"
    (folder / "bids.csv").write_text(f"crew,wish,value,start,end,points\n{bids}")
    assert (
        "Bids earn 26 points:\n  ann 30, bob -4\n" in run("check", folder, folder / "assignments.csv").stdout
    )
    facts = json.loads(run("check", folder, folder / "assignments.csv", "--json").stdout)["bids"]
    assert (facts["points"], facts["members"]["ann"], facts["members"]["bob"]) == (26, 30, -4)
