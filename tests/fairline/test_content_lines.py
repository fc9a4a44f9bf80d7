"""Fairline spells its calendars' lines itself, and must do so as the icalendar library does."""

from datetime import UTC, date, datetime

from hypothesis import given
from hypothesis import strategies as st
from icalendar import vDate, vDatetime, vText
from icalendar.parser import Contentline

from fairline.files.writers.content_lines import day_line, text_line, time_line


@given(st.text("ab ;,\\^\n\té€😀", min_size=30, max_size=300))
def test_text_is_escaped_and_folded(text):
    line = Contentline(f"SUMMARY:{vText(text).to_ical().decode()}")
    assert text_line("SUMMARY", text) == line.to_ical() + b"\r\n"


def test_a_backslash_before_a_capital_n_is_no_line_break():
    assert text_line("SUMMARY", "A\\N\x00B") == b"SUMMARY:A\\\\N B\r\n"


def test_times_and_days():
    for moment in (datetime(1900, 1, 2, 3, 4), datetime(2027, 12, 31, 23, 59, 58, 7, tzinfo=UTC)):
        assert time_line("DTEND", moment) == b"DTEND:%b\r\n" % vDatetime(moment).to_ical()
    assert (
        day_line("DTEND", date(2027, 3, 4)) == b"DTEND;VALUE=DATE:%b\r\n" % vDate(date(2027, 3, 4)).to_ical()
    )
