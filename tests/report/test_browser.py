import pytest
from playwright.sync_api import expect, sync_playwright

from fairline.report import render_report
from tests.report import bidding, flown, months
from tests.report.chromium import MISSING, launch
from tests.report.months import FORTNIGHT, HOSTILE


@pytest.fixture(scope="module")
def tab():
    with sync_playwright() as playwright:
        if (browser := launch(playwright)) is None:
            pytest.skip(MISSING)
        yield browser.new_page(offline=True)
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a report. The test fails if the page logs an error or asks for anything but itself."""
    file, heard = tmp_path / "report.html", []

    def listen(event):
        heard.append(getattr(event, "url", event))

    def open_report(instance, result, width=1280, media="screen"):
        file.write_text(render_report(instance, result), encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 720})
        tab.emulate_media(media=media)
        tab.goto(file.as_uri())
        return tab

    for event in ("request", "console", "pageerror"):
        tab.on(event, listen)
    yield open_report
    for event in ("request", "console", "pageerror"):
        tab.remove_listener(event, listen)
    assert heard == [file.as_uri()]


def listed(page):
    return page.locator("#members tr:visible").evaluate_all("rows => rows.map(row => row.dataset.member)")


def test_search_finds_names_bases_and_pairings(show):
    page = show(FORTNIGHT, months.complete())
    page.keyboard.press("/")
    page.keyboard.type("LEFEV")
    assert (listed(page), page.inner_text("#shown")) == (["ann"], "1 of 4 members")
    for query, found in {"ory": ["dee"], "nobody": [], "": ["ann", "bob", "cy", "dee"], "t5": ["cy"]}.items():
        page.fill("#search", query)
        assert listed(page) == found
    assert page.locator(".match").all_text_contents() == ["T5"]


def test_a_heading_sorts_up_then_down_then_not_at_all(show):
    page = show(FORTNIGHT, months.complete())
    for order in ("bob dee ann cy", "cy ann dee bob", "ann bob cy dee"):
        page.get_by_role("button", name="Credit").click()
        assert listed(page) == order.split()


def test_the_lists_and_the_filter_lead_to_the_rows(show):
    page = show(FORTNIGHT, months.partial())
    page.select_option("#filter", label="With a change")
    assert listed(page) == ["bob", "cy"]
    page.locator("#uncovered").get_by_role("button", name="T1").click()
    assert listed(page) == ["ann"], "cy flies T10, which is not T1"
    expect(page.locator("#open-time .match")).to_be_in_viewport()


def test_pointing_shows_details(show):
    page = show(FORTNIGHT, months.complete())
    page.locator("#members .duty").scroll_into_view_if_needed()
    page.evaluate("new Promise(requestAnimationFrame)")  # Scrolling hides the details, a frame later.
    page.locator("#members .duty").hover()
    expect(page.locator("#details")).to_be_in_viewport(ratio=1)
    assert "Tue 31 Mar 08:00 to Tue 31 Mar 16:00" in page.inner_text("#details")
    page.hover("h1")
    expect(page.locator("#details")).to_be_hidden()


def test_the_keyboard_reaches_the_details_with_one_tab_stop(show):
    page = show(FORTNIGHT, months.complete())
    page.focus("[data-sort=off] button")
    for key, heading in [
        ("Tab", "ann, Ann Lefèvre"),
        ("ArrowRight", "Carry-in"),
        ("ArrowRight", "Pairing T1"),
        ("ArrowDown", "Pairing T1"),
        ("Home", "bob"),
        ("PageDown", "dee"),
        ("End", "Vacation"),
        ("ArrowUp", "Pairing T5"),
    ]:
        page.keyboard.press(key)
        expect(page.locator("#details")).to_be_visible()
        assert page.inner_text("#details").splitlines()[0] == heading
    assert page.locator("#gantt [tabindex='0']").count() == 1
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_hidden()


def test_markup_in_ids_stays_text(show):
    page = show(*months.hostile())
    assert listed(page) == HOSTILE
    for position, name in enumerate(HOSTILE):
        page.locator("#uncovered .find").nth(position).click()
        assert listed(page) == [name]
        page.locator("#members .match").click()
        assert page.inner_text("#details").startswith(f"Pairing {name}\n")
    assert (page.title(), page.locator("img").count()) == ("Crew roster, 23 Mar to 5 Apr 2026", 0)


@pytest.mark.parametrize(("width", "media"), [(1280, "screen"), (380, "screen"), (1000, "print")])
def test_the_page_fits_and_bars_lie_under_their_dates(show, width, media):
    page = show(FORTNIGHT, months.partial(), width, media)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.is_visible("#search") == (media == "screen")
    for bar, date in {"#members .day_off": "Mon 30 Mar", "#open-time .open": "Tue 24 Mar"}.items():
        page.locator(bar).scroll_into_view_if_needed()
        column = page.locator(f".days [aria-label='{date}']").bounding_box()
        start = column["x"] + (column["width"] / 2 if "open" in bar else 0)
        assert page.locator(bar).bounding_box()["x"] == pytest.approx(start, abs=1)


def test_a_limit_sorts_the_lines_by_their_room_under_it(show):
    page = show(flown.MONTH, flown.legal())
    rooms = page.locator("#members .room")
    page.select_option("#filter", label="With little or no room")
    assert listed(page) == ["ann"]
    page.locator("#limits").get_by_role("button", name="pairings").click()
    assert (listed(page), rooms.all_text_contents()) == (["bob", "ann", "cy"], ["1", "", ""])
    page.select_option("#limit", "least")
    assert (listed(page), rooms.all_text_contents()) == (["ann", "bob", "cy"], ["0%", "50%", "100%"])


def test_zooming_widens_the_bars_within_the_page(show):
    page = show(flown.MONTH, flown.legal())
    bar = page.locator("#members .legs").first
    assert bar.evaluate("bar => getComputedStyle(bar).backgroundImage").count("linear-gradient") == 2
    before = bar.bounding_box()["width"]
    page.check("#zoom")
    assert bar.bounding_box()["width"] > 2 * before
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280


def test_a_page_without_a_roster_can_be_searched(show):
    page = show(FORTNIGHT, months.nothing())
    page.fill("#search", "T2")
    assert listed(page) == ["ann"]


def test_a_bidder_is_chosen_to_see_their_bids_and_best_line(show):
    page = show(*bidding.month())
    expect(page.locator("#bidder td:last-child")).to_have_text(
        ["It went to others.", "Met in full.", HOSTILE[0]]
    )
    expect(page.locator(".strip span")).to_have_text(["T10", "T5", "T1"])
    page.click("#awards button:text-is('ann')")
    expect(page.locator("#bidder td:first-child")).to_have_text(["Pairing T1", "Sat Sun off"])
    expect(page.locator(".strip .both")).to_have_text(["T1", "T2"] * 2)
    page.select_option("#bidder select", index=2)
    expect(page.locator(".strip")).to_have_text(["T3", "None was found."])


def test_bids_fit_a_phone(show):
    page = show(*bidding.month(), width=375)
    expect(page.locator("#bidder")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
