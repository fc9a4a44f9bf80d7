import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from hypothesis import given
from hypothesis import strategies as st

from fairline.report import render_audit, render_report
from fairline.report.charts import convergence, histogram
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.records import Member, Pairing, Rules
from fairline_model.result import Milestone, StopReason
from fairline_model.roster import Assignment
from tests.report import months
from tests.report.markup import parse
from tests.report.months import FORTNIGHT, HOSTILE, LEGAL, OVERLAPPING, result_of
from tests.strategies import instances

ROOT = Path(__file__).resolve().parents[2]
DAYS_SHOWN = 16  # From 22 March to 6 April.


@pytest.fixture(scope="module")
def page():
    return parse(render_report(FORTNIGHT, months.complete()))


def extent(element):
    """From and to, in days from the chart's left edge."""
    left, width = map(float, re.findall(r"([\d.]+)%", element.attributes["style"]))
    return pytest.approx((left * DAYS_SHOWN / 100, (left + width) * DAYS_SHOWN / 100), abs=0.002)


def test_a_row_has_the_audits_figures_and_the_distance_from_a_fair_share(page):
    # CDG has 3,840 minutes for 2.5 full-time members, so half time is due 768.
    rows = [[cell.text for cell in row.children[:5]] for row in page.find("members").all("tr")]
    assert rows[:2] == [
        ["ann Ann Lefèvre", "CDG", "25:00", "\N{MINUS SIGN}36", "9"],
        ["bob 50%", "CDG", "11:40", "\N{MINUS SIGN}68", "12"],
    ]
    assert page.find("verdict").text.startswith("Complete and legal")
    assert [page.find(name) for name in ("uncovered", "broken", "changes", "reasons")] == [None] * 4


def test_a_pairing_and_its_rest_lie_at_their_times(page):
    (bar,) = page.bars("bob", "pairing")
    (rest,) = page.find("bob", "data-member").all("i")
    assert (extent(bar), extent(rest)) == ((2.5, 3.75), (3.75, 4.25))
    assert bar.details[-1] == "2 seats: ann, bob"


def test_a_clock_change_shortens_the_day_but_not_the_rest(page):
    (bar,) = page.bars("ann", "pinned")
    assert extent(bar) == (6.5, 7 + 11 / 23)
    assert bar.details == [
        "Pairing T2",
        "Sat 28 Mar 12:00 to Sun 29 Mar 12:00",
        "Credit 10:00, lasts 23:00",
        "Rest until Mon 30 Mar 00:00",
        "Requires etops",
        "Pinned",
    ]
    assert page.find("Sun 29 Mar, 23 h long because the clocks change", "aria-label").text == "23 h 29"


def test_the_second_pass_through_a_repeated_hour_shows_its_offset():
    times = datetime(2026, 10, 25, 2, 30), datetime.fromisoformat("2026-10-25T02:30+01:00")
    rules = Rules(date(2026, 10, 19), 14, timezone="Europe/Paris")
    month = Instance(rules, [Pairing("T", *times, 60)], [Member("ann")])
    (bar,) = parse(render_report(month, result_of(month, [("T", "ann")]))).bars("ann", "pairing")
    assert bar.details[1] == "Sun 25 Oct 02:30 to Sun 25 Oct 02:30 (UTC+01:00)"


def test_activities_are_drawn_and_only_a_vacation_is_cut_at_the_edge(page):
    (carry_in,), (vacation,) = page.bars("ann", "carry_in"), page.bars("dee", "cut-end")
    assert (extent(carry_in), extent(vacation)) == ((0.5, 1.5), (12, DAYS_SHOWN))
    assert vacation.details == ["Vacation", "Fri 3 Apr to Sun 19 Apr, 17 days", "Credit 7:30"]
    assert extent(page.bars("cy", "pairing")[-1]) == (13.25, 15.5)
    assert page.bars("bob", "day_off")[0].details == ["Granted day off", "Mon 30 Mar"]
    assert [bar.text for bar in page.bars("cy", "duty")] == ["Duty"]


@given(instances(), st.randoms(use_true_random=False))
def test_any_roster_is_drawn_with_the_audits_pairings_and_free_days(instance, random):
    crew = [None, *(member.id for member in instance.crew)]
    verdict = audit(instance, [Assignment(pairing.id, random.choice(crew)) for pairing in instance.pairings])
    page = parse(render_audit(instance, verdict))
    for line in verdict.lines:
        assert sorted(bar.text for bar in page.bars(line.crew, "pairing")) == sorted(line.pairings)
        tasks = [pairing for pairing in instance.pairings if pairing.id in line.pairings]
        tasks += [activity for activity in instance.activities if activity.crew == line.crew]
        free = set(range(instance.rules.days)).difference(*map(instance.calendar.days_touched, tasks))
        rings = [int(bar.attributes["style"].rpartition(":")[2]) for bar in page.bars(line.crew, "off")]
        assert sum(rings) == len(free)


def test_a_partial_roster_lists_what_is_missing_and_why():
    page = parse(render_report(FORTNIGHT, months.partial()))
    assert "1 seat uncovered, 1 member under the credit floor" in page.find("verdict").text
    assert "proven impossible" in page.find("verdict").text
    assert page.table("reasons") == [["Three pairings fly at once.", "Add at least 1 more crew."]]
    assert page.table("uncovered") == [
        ["T1", "CDG", "Tue 24 Mar 12:00", "Wed 25 Mar 18:00", "11:40", "1 of 2", "All are flying. Move T10."]
    ]
    assert page.table("under-floor") == [["bob", "bob: credit is 0 minutes; the least is 300"]]
    assert [bar.text for bar in page.find("open-time").all("b")] == ["T1"]
    assert [row.attributes["data-member"] for row in page.all("tr") if "troubled" in row.classes] == ["bob"]
    assert "149.9" not in page.find("figures").text, "the bound holds only for complete rosters"


def test_changes_are_listed_and_marked():
    page = parse(render_report(FORTNIGHT, months.partial()))
    assert page.table("changes") == [
        ["T1", "Opened", "bob", ""],
        ["T5", "Moved", "bob", "cy"],
        ["T9", "Cancelled", "gone", ""],
    ]
    assert [bar.details[-1] for bar in page.bars("cy", "changed")] == ["Moved from bob"]
    unchanged = parse(render_report(FORTNIGHT, result_of(FORTNIGHT, LEGAL, changes=())))
    assert "Changes 0" in unchanged.find("figures").text


def test_without_a_roster_the_page_shows_the_reasons_and_what_is_fixed():
    page = parse(render_report(FORTNIGHT, months.nothing()))
    assert page.find("verdict").text.startswith("No roster")
    assert (page.find("figures"), len(page.table("reasons"))) == (None, 1)
    assert [bar.text for bar in page.find("ann", "data-member").all("b")] == ["Carry-in", "T2"]
    unproven = replace(months.nothing(), reasons=(), stop_reason=StopReason.TIME_LIMIT)
    assert "one may exist" in parse(render_report(FORTNIGHT, unproven)).find("verdict").text


def test_overlapping_pairings_are_marked_and_do_not_hide_each_other():
    page = parse(render_audit(FORTNIGHT, result_of(FORTNIGHT, OVERLAPPING).audit))
    assert page.table("broken") == [["ann", "overlap", "ann: T10 on 2026-03-25 overlaps T1"]]
    lanes = page.find("ann", "data-member").all("div")
    assert [[bar.text for bar in lane.all("b") if "broken" in bar.classes] for lane in lanes] == [
        ["T1"],
        ["T10"],
    ]
    assert not page.bars("bob", "broken")


def test_bounds_are_rounded_down_and_convergence_needs_a_history(page):
    assert "none below 149.9 is possible" in page.find("figures").text
    assert [(row[0], row[5]) for row in page.table("bases")] == [("CDG", "170.0"), ("ORY", "none")]
    assert [path.attributes["d"] for path in page.find("convergence").all("path")] == [
        "M10.00 0.00H50.00V25.00H80.00V50.00H100",
        "M50.00 75.00H80.00V62.50H100",
    ]
    assert parse(render_report(FORTNIGHT, result_of(FORTNIGHT, LEGAL))).find("convergence") is None


def test_convergence_can_reach_zero_at_once_or_on_a_log_scale():
    assert convergence([Milestone(0, 0, 0)], 0).inequity == "M0.00 100.00H100"
    steep = convergence([Milestone(0, 1000, None), Milestone(1, 0, None)], 2)
    assert ([level.label for level in steep.levels], steep.bound) == (["0", "1", "10", "100", "1,000"], "")


@given(st.lists(st.floats(-1e6, 1e6), min_size=1))
def test_a_histogram_counts_everyone_in_few_bins(values):
    chart = histogram(values, str)
    assert sum(bar.members for bar in chart.bins) == len(values)
    assert len(chart.bins) <= 22 and len(chart.ticks) >= 2


def test_markup_in_ids_stays_text_and_nothing_is_fetched():
    text = render_report(*months.hostile())
    page = parse(text)
    assert (len(page.all("script")), page.all("img"), page.all("u")) == (1, [], [])
    assert [page.bars(name, "pairing")[0].text for name in HOSTILE] == HOSTILE
    links = {element.attributes.get(name) for element in page.all() for name in ("href", "src")}
    assert links == {None, "data:,", "#month"}
    assert not re.search(r"://|url\(|@import", text)


def test_importing_the_report_does_not_load_jinja():
    code = "import sys, fairline, fairline.report; sys.exit('jinja2' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_wheel_holds_every_asset(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    assets = {path.relative_to(ROOT).as_posix() for path in (ROOT / "fairline/report/assets").iterdir()}
    with zipfile.ZipFile(wheel) as archive:
        assert assets and assets <= set(archive.namelist())
