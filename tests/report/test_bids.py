import re
from dataclasses import replace
from datetime import date

import pytest

import fairline
from fairline.report import render_audit, render_report
from fairline.report.awards import percent
from fairline.report.member_pages import render_member_pages
from fairline.report.wishes import wish_text
from fairline_model.records import Bid, BidPolicy, Member, Wish
from fairline_model.result import Status
from tests.report import bidding, months
from tests.report.markup import parse


def details(element):
    return [each.details for each in element.all() if "aria-label" in each.attributes]


def test_the_report_shows_satisfaction_and_each_line_beside_the_best():
    page = parse(render_report(*bidding.month(bound=40.09)))
    assert page.find("bid-figure").text == "Bids: shortfall 53.0% policy fair none below 40.0% is possible"
    assert "bids may take it up to 900.0" in page.find("figures").text
    assert "149.9" not in page.find("figures").text
    assert details(page.find("satisfaction")) == [
        ["1 member", "about 25% satisfied"],
        ["1 member", "about 100% satisfied"],
    ]
    dots = [(dot.attributes["cx"], dot.attributes["cy"]) for dot in page.find("by-seniority").all("circle")]
    assert dots == [("100.0%", "75.0%"), ("0.0%", "0.0%")]
    assert page.table("awards") == [
        ["cy", "3", "25%", "15", "75*", "-5*", "T10 T5", "T1"],
        ["ann", "1", "100%", "40", "40", "10", "T1 T2", "T1 T2"],
        ["dee", "4", "none", "0", "unknown", "unknown", "T3", ""],
    ]


def test_demand_counts_members_who_want_and_not_those_who_avoid():
    page = parse(render_report(*bidding.month()))
    assert details(page.find("days-in-demand")) == [
        ["Sat 28 Mar", "2 asked, and 1 of them do not work"],
        ["Sun 29 Mar", "1 asked, and 0 of them do not work"],
        ["Sat 4 Apr", "1 asked, and 1 of them do not work"],
        ["Sun 5 Apr", "1 asked, and 1 of them do not work"],
    ]
    assert page.table("trips-in-demand") == [["Pairing T1", "CDG", "2", "1", "2"]]


def test_ceilings_are_shown_under_seniority():
    instance, result = bidding.month(BidPolicy.SENIORITY)
    assert [row[6] for row in parse(render_report(instance, result)).table("awards")] == [
        "65",
        "40, proven",
        "",
    ]
    pages = render_member_pages(instance, result)
    assert "It is proven that you can have no more" in pages["ann"]
    assert "you could have at most 65" in pages["cy"]


def test_a_roster_made_elsewhere_shows_only_points():
    instance, result = bidding.month()
    page = parse(render_audit(instance, result.audit))
    assert (page.find("bid-figure").text, page.find("awards")) == ("Bids: points 55 from 6 bids", None)


def test_a_members_page_has_their_line_best_line_and_reasons():
    pages = render_member_pages(*bidding.month())
    page = parse(pages["cy"])
    assert [row for row in page.table("days") if any(row[1:])] == [
        ["Tue 24 Mar", "", "T1 from 12:00"],
        ["Wed 25 Mar", "T10 from 12:00", "T1 until 18:00"],
        ["Thu 26 Mar", "T10 until 12:00", ""],
        ["Tue 31 Mar", *["Duty from 08:00 until 16:00"] * 2],
        ["Sat 4 Apr", "T5 from 06:00", ""],
        ["Sun 5 Apr", "T5", ""],
        ["Mon 6 Apr", "T5 until 12:00", ""],
    ]
    assert [item.text for item in page.all("li")] == [
        "Pairing T1 Bid 50, earned 0 It went to others.",
        "Time off, Sat 28 Mar Bid 20, earned 20 Met in full.",
        f"Avoid 3-day pairings Bid -5, earned -5 {months.HOSTILE[0]}",
    ]
    assert "not proven" in page.find("range").text
    assert not page.all("script")
    assert parse(pages["bob"]).find("range").text == "You made no bids this month."
    assert "is not known" in pages["dee"]


def test_a_members_page_says_that_the_roster_is_partial():
    assert "may still change" in render_member_pages(*bidding.month(status=Status.PARTIAL))["ann"]
    assert "may still change" not in render_member_pages(*bidding.month())["ann"]


def test_no_page_of_a_solved_month_holds_anything_of_another_member():
    """All want the same pairing, two fly it together, and each has a wish that nobody else has."""
    crew = [Member(f"id-{n}x", "CDG", f"name-{n}x", qualifications=frozenset({"etops"})) for n in range(4)]
    bids = [Bid(member.id, Wish.PAIRING, 10, "T1") for member in crew]
    bids += [Bid(member.id, Wish.STARTS_BEFORE, 1, f"07:4{n}") for n, member in enumerate(crew)]
    pairings = [pairing for pairing in months.FORTNIGHT.pairings if pairing.base == "CDG"]
    instance = fairline.Instance(replace(months.FORTNIGHT.rules, min_credit=0), pairings, crew, bids=bids)
    pages = render_member_pages(instance, fairline.solve(instance, time_limit=2))
    for n, member in enumerate(crew):
        found = set(re.findall(r"id-\dx|name-\dx|07:4\d", pages[member.id]))
        assert found == {member.id, member.name, f"07:4{n}"}


@pytest.mark.parametrize(
    ("bid", "text"),
    [
        (Bid("a", Wish.OFF, 1), "The whole month off"),
        (Bid("a", Wish.OFF, 1, "sunday, FRI", end=date(2026, 4, 1)), "Fri Sun off, until Wed 1 Apr"),
        (Bid("a", Wish.LAYOVER, -1, "ORD", date(2026, 4, 1)), "Avoid layovers at ORD, from Wed 1 Apr"),
        (Bid("a", Wish.FLIGHT, 1, "AA1"), "Flight AA1"),
        (Bid("a", Wish.ENDS_AFTER, -1, "22:00"), "Avoid pairings that end after 22:00"),
        (Bid("a", Wish.NIGHT, -1), "Avoid nights"),
    ],
)
def test_wishes_in_words(bid, text):
    assert wish_text(bid) == text


def test_rounding_never_makes_all_or_nothing():
    assert list(map(percent, (0, 0.001, 0.999, 1))) == ["0%", "1%", "99%", "100%"]
