"""Legs, rests, limits and the regulation on the page."""

from dataclasses import replace

import pytest

from fairline.report import render_audit, render_report
from fairline.report.phrases import MINUS, quantity
from fairline.report.room import share_left, state
from fairline_model.line import Approach
from fairline_model.records import Limit
from tests.report import flown, months
from tests.report.flown import MONTH, OVER, SEATS, SHORT
from tests.report.markup import parse
from tests.report.months import FORTNIGHT, HOSTILE, result_of


@pytest.fixture(scope="module")
def page():
    return parse(render_report(MONTH, flown.legal()))


def test_a_pairing_lists_its_duty_periods_and_legs(page):
    (bar,) = page.bars("ann", "legs")
    assert [line.replace("\N{EN DASH}", "-") for line in bar.details[3:]] == [
        "Rest until Thu 19 Mar 08:00 (10:00, 14 CFR 117.25(e))",
        "Duty Tue 17 Mar 06:00 to 16:00, block 6:00",
        "  07:00-09:00 BOS-ORD 007",
        "  10:00-14:00 ORD-DEN 12",
        "Layover of 22:00 in DEN",
        "Duty Wed 18 Mar 14:00 to 22:00, block 0:00",
        "  16:00-21:00 DEN-BOS =13 deadhead",
    ]


def test_a_bar_has_its_legs_and_layover_at_their_times(page):
    (bar,) = page.bars("ann", "legs")
    assert bar.attributes["style"].split(";")[2:] == [
        "--legs:#0000 0 2.5%,#fff 0 7.5%,#0000 0 10.0%,#fff 0 20.0%,#0000 0 85.0%,#000 0 97.5%",
        "--layovers:#0000 0 25.0%,#fff4 0 80.0%",
    ]
    assert not page.bars("bob", "legs")


def test_each_pairing_has_its_own_rest(page):
    widths = [rest.attributes["style"].rpartition(":")[2] for rest in page.find("members").all("i")]
    assert widths == [f"{100 * hours / 24 / 14:.2f}%" for hours in (10, 24)]


def test_the_overview_says_who_has_no_room(page):
    overview = {row[0]: row[1:] for row in page.table("limits")}
    assert overview["block in 672h"] == ["14 CFR 117.23(b)(1)", "at most 100:00", "1", "0", "1", "ann 0:00"]
    assert overview["standby"] == ["Agreement 4", "at most 4", "3", "0", "0", "bob 3 ann 3.5 cy 4"]
    (ann,) = page.find("ann", "data-member").all("th")
    assert ann.details[3] == "block in 672h: 100:00 of at most 100:00, 0:00 left"


def test_members_own_figures_share_a_row_in_which_each_counts_once():
    caps = [Limit("credit", 400, crew="ann"), Limit("credit", 600), Limit("credit", 120, crew="bob")]
    month = replace(MONTH, limits=caps)
    rows = parse(render_report(month, result_of(month, SEATS))).table("limits")
    assert ["credit", "", "at most 2:00 to 10:00", "3", "0", "1", "ann 0:00 bob 0:20 cy 10:00"] in rows


def test_one_minute_over_shows_the_article_window_amount_and_limit():
    page = parse(render_audit(OVER, result_of(OVER, SEATS).audit))
    ((*figures, _),) = page.table("broken")
    window = "Tue 17 Feb 14:00 to Tue 17 Mar 14:00"
    assert figures == ["ann", "limit", "14 CFR 117.23(b)(1)", window, "100:01", "100:00"]
    assert page.find("room room-broken", "class").text == f"{MINUS}1%"
    assert page.find("regulation").text.startswith("Checked against")
    assert "1 broken rule on 1 line" in page.find("verdict").text


def test_the_page_names_its_regulation_or_none(page):
    assert page.find("regulation").text == (
        "Keeps the cumulative limits and rests of FAR 117. This is no regulatory approval."
    )
    plain = parse(render_report(FORTNIGHT, months.complete()))
    assert plain.find("regulation").text.startswith("No regulation is kept")
    assert [plain.find(name) for name in ("limits", "limit", "zoom")] == [None] * 3


def test_a_total_under_its_least_is_not_called_the_credit_floor():
    page = parse(render_report(SHORT, result_of(SHORT, SEATS)))
    assert page.find("verdict").text.startswith("Partial roster 2 members under a limit's least. No other")
    assert ([row[0] for row in page.table("under-least")], page.find("under-floor")) == (["ann", "cy"], None)


def test_markup_in_legs_and_limits_stays_text():
    text = f"'{HOSTILE[0]}{HOSTILE[1]}"
    legs = [replace(leg, flight=text, origin=text, destination=text) for leg in MONTH.legs]
    month = replace(MONTH, legs=legs, limits=[Limit("standby", 0, name=text)])
    page = parse(render_audit(month, result_of(month, SEATS).audit))
    assert (len(page.all("script")), page.all("img")) == (1, [])
    assert text in page.bars("ann", "legs")[0].details[-1]


@pytest.mark.parametrize(
    ("amount", "limit", "at_least", "expected"),
    [
        (94, 100, False, (0.06, "clear")),
        (95, 100, False, (0.05, "tight")),
        (101, 100, False, (-0.01, "broken")),
        (99, 100, True, (-0.01, "broken")),
        (0, 0, False, (0, "tight")),
        (3, 0, False, (-1, "broken")),
    ],
)
def test_room_is_a_share_of_the_limit(amount, limit, at_least, expected):
    approach = Approach("limit", "standby", "", "", amount, limit, at_least)
    assert (share_left(approach), state(approach)) == expected


def test_a_quantity_hides_no_sign_or_fraction():
    figures = [(-61, "minutes"), (0.5, "minutes"), (1, "days"), (1000, ""), (0, "days")]
    assert [quantity(*each) for each in figures] == [f"{MINUS}1:01", "0.5 min", "1 day", "1,000", "0 days"]
